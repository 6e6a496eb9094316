"""Where readings step back towards new, and which entries of a column of text stand there."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetdash.arrays import FloatArray, IntArray
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.kinds.event_phrases import denies_replacement
from fleetdash.tables.table import Table

# A step back undoes at least this share of the wear, and is this many times the scatter of the ordinary steps.
UNDONE = 0.5
SCATTERS = 3
# Fewer steps than this show no scatter.
FEWEST_STEPS = 4


@dataclass(frozen=True)
class StepBack:
    aircraft: int
    parameter: int
    worn_at: float
    new_at: float

    def spans(self, time: float) -> bool:
        return self.worn_at <= time <= self.new_at


def step_backs(aircraft: IntArray, parameter: IntArray, time: FloatArray, value: FloatArray) -> list[StepBack]:
    """The arrays have an entry for each reading, and a parameter's are in order of aircraft and time."""
    known = np.flatnonzero((aircraft >= 0) & (parameter >= 0) & ~np.isnan(value))
    found = []
    for own in pd.Series(known).groupby(parameter[known]).indices.values():
        rows = known[own]
        for worn, new in zip(*_steps_back(aircraft[rows], time[rows], value[rows]), strict=True):
            before, after = rows[worn], rows[new]
            found.append(StepBack(int(aircraft[after]), int(parameter[after]), float(time[before]), float(time[after])))
    return found


def _steps_back(aircraft: IntArray, time: FloatArray, value: FloatArray) -> tuple[IntArray, IntArray]:
    earlier = np.flatnonzero((aircraft[:-1] == aircraft[1:]) & (time[:-1] < time[1:]))
    later = earlier + 1
    if len(later) < FEWEST_STEPS or np.ptp(value) == 0:
        return earlier[:0], later[:0]
    is_first = np.append(True, aircraft[earlier[1:]] != aircraft[earlier[:-1]])
    is_last = np.append(is_first[1:], True)
    wear = np.abs(value - np.median(value[earlier[is_first]]))
    steps = value[later] - value[earlier]
    # Coarsely rounded readings scatter by at least their last digit.
    scatter = max(1.48 * np.median(np.abs(steps - np.median(steps))), np.diff(np.unique(value)).min())
    undone = wear[earlier] - wear[later]
    is_back = (undone > UNDONE * wear[earlier]) & (undone >= SCATTERS * scatter)
    # One stray reading, high or low, is no step.
    was_worn = ~is_first & (np.roll(wear[earlier], 1) > wear[later] + scatter)
    stays_new = is_last | (np.roll(wear[later], -1) < wear[earlier] - scatter)
    is_back &= was_worn & stays_new
    return earlier[is_back], later[is_back]


def entries_at(
    steps: list[StepBack], table: Table, column: SheetColumn, aircraft: IntArray, time: FloatArray
) -> dict[StepBack, int]:
    """The row whose text marks each step back, if any does. The arrays have an entry for each of the first rows."""
    if not steps:
        return {}
    rows = np.flatnonzero(table.kinds[: len(time), column.position] == Kind.TEXT)
    of_aircraft = pd.Series(rows).groupby(aircraft[rows]).indices
    near = {}
    for step in steps:
        own = rows[of_aircraft.get(step.aircraft, slice(0))]
        near[step] = own[(step.worn_at <= time[own]) & (time[own] <= step.new_at)]
    is_near = np.zeros(len(time), dtype=bool)
    is_near[np.concatenate(list(near.values()))] = True
    if not is_near.any():
        return {}

    # Entries that differ only in their figures, as work orders do, say the same.
    which, codes = pd.factorize(table.codes_of(column)[rows])
    wordings = [re.sub(r"\d+", "", clean_text(cell).casefold()) for cell in table.cells[codes]]
    wording = pd.factorize(np.array(wordings, dtype=object))[0][which]
    uses = np.bincount(wording)
    # If most rows have words of their own, some fall on a step by chance.
    if 2 * (uses[wording] == 1)[~is_near[rows]].sum() > (~is_near).sum():
        return {}
    # A remark that is as often made on ordinary rows is an ordinary remark.
    marks = np.zeros(len(time), dtype=bool)
    marks[rows] = (2 * np.bincount(wording, is_near[rows]) > uses)[wording]
    found = {}
    for step, own in near.items():
        marking = [row for row in own[marks[own]].tolist() if not denies_replacement(table.text(row, column))]
        if marking:
            found[step] = max(marking, key=lambda row: time[row])
    return found
