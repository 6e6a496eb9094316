"""Each parameter's start value and limits: from a table, a grid on the page, or one figure."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from fleetdash.arrays import FloatArray, IntArray, run_ends, run_starts
from fleetdash.errors import InputError
from fleetdash.phrases import figure, listed, quoted
from fleetdash.tables.cells.names import name_key
from fleetdash.tables.cells.units import same_unit, split_unit, without_brackets
from fleetdash.tables.columns.vocabulary import meaning
from fleetdash.tables.options import Role

LIMIT_ROLES: tuple[Role, ...] = ("nominal", "lower", "upper", "limit")
# A first reading is odd if it is this many usual steps from the second.
ODD_FIRST_STEP = 3


@dataclass(frozen=True)
class Limit:
    parameter: str
    nominal: float | None = None
    lower: float | None = None
    upper: float | None = None

    def __post_init__(self) -> None:
        low, high = -math.inf if self.lower is None else self.lower, math.inf if self.upper is None else self.upper
        subject = f"For {quoted(self.parameter)}, the"
        if low >= high:
            raise InputError(
                f"{subject} lower limit {figure(low)} is not below the upper limit {figure(high)}. Correct them."
            )
        on_sole_limit = self.nominal in (low, high) and math.isinf(high - low)
        if self.nominal is not None and (on_sole_limit or not low <= self.nominal <= high):
            raise InputError(
                f"{subject} nominal {figure(self.nominal)} is not within the limits. The nominal is the value when "
                "new; check that each limit is in the right column."
            )

    @property
    def is_set(self) -> bool:
        return self.lower is not None or self.upper is not None


@dataclass(frozen=True)
class StatedLimit:
    """A limit as it was written, before it is matched with the readings."""

    limit: Limit
    unit: str = ""
    either_side: float | None = None
    note: str = ""


@dataclass(frozen=True)
class Course:
    """How one parameter runs across the fleet. All NaN if it has no readings.

    Except in `typical_start`, a path whose first reading is odd counts from its second.
    """

    lowest_start: float
    typical_start: float
    highest_start: float
    change: float  # the mean, from first reading to last


def course_of(aircraft: IntArray, value: FloatArray) -> Course:
    """From one parameter's readings, in order of aircraft and time."""
    if not len(value):
        return Course(math.nan, math.nan, math.nan, math.nan)
    first, last = np.flatnonzero(run_starts(aircraft)), np.flatnonzero(run_ends(aircraft))
    second = np.minimum(first + 1, last)
    steps = np.abs(np.diff(value, prepend=0))
    is_later = np.ones(len(value), dtype=bool)
    is_later[first] = is_later[second] = False
    first_steps = steps[second[second > first]]
    # A run-in makes every first step large, and then none is odd.
    usual = [np.median(steps[is_later])] if is_later.any() else []
    if len(first_steps) > 1:
        usual.append(np.quantile(first_steps, 0.5, method="lower"))
    is_odd = np.abs(value[second] - value[first]) > ODD_FIRST_STEP * max(usual, default=math.inf)
    starts = value[np.where(is_odd, second, first)]
    change = np.mean(value[last] - starts)
    return Course(float(starts.min()), float(np.median(value[first])), float(starts.max()), float(change))


@lru_cache(maxsize=4096)
def parameter_key(name: str) -> str:
    return name_key(split_unit(name)[0].replace("_", " "))


def limit_for(name: str, stated: Sequence[StatedLimit], is_sole: bool) -> StatedLimit | None:
    """A sole limit also serves a sole column with a heading such as "Value"."""
    by_key = {parameter_key(entry.limit.parameter): entry for entry in stated}
    entry = by_key.get(parameter_key(name)) or by_key.get(parameter_key(without_brackets(name)))
    if entry is None and is_sole and len(stated) == 1 and meaning(name):
        return stated[0]
    return entry


def match_limits(
    stated: Sequence[StatedLimit], parameters: Sequence[str], units: Sequence[str], courses: Iterable[Course]
) -> tuple[list[Limit], list[str]]:
    """One Limit for each parameter, and notes."""
    limits, notes, unused = [], [*{entry.note for entry in stated} - {""}], list(stated)
    for name, unit, course in zip(parameters, units, courses, strict=True):
        entry = limit_for(name, stated, is_sole=len(parameters) == 1)
        if entry is not None and limit_for(name, stated, is_sole=False) is None:
            notes.append(f"The limit for {quoted(entry.limit.parameter)} was applied to the only column of readings.")
        if entry is None:
            limits.append(Limit(name))
            continue
        if unit and entry.unit and not same_unit(unit, entry.unit):
            raise InputError(
                f"{quoted(name)} is read in {unit}, and its limit is in {entry.unit}. Nothing is converted: "
                "give both in one unit, spelled alike."
            )
        unused = [other for other in unused if other is not entry]
        limit = replace(entry.limit, parameter=name)
        if entry.either_side is not None:
            limit, side_notes = _on_its_side(limit, entry.either_side, course)
            notes += side_notes
        limits.append(limit)
    if unused:
        names = listed([quoted(entry.limit.parameter) for entry in unused])
        notes.append(f"There is a limit but no readings for {names}. If that is a surprise, check the spelling.")
    return limits, notes


def _on_its_side(limit: Limit, level: float, course: Course) -> tuple[Limit, list[str]]:
    """A limit of no stated side is an upper one if it lies above the start values, or where they rise through it."""
    low, high = (course.lowest_start, course.highest_start) if limit.nominal is None else (limit.nominal,) * 2
    straddled = low <= level <= high
    if straddled and (low == high or not course.change):
        raise InputError(
            f"The limit {figure(level)} is neither above nor below the start values of {quoted(limit.parameter)}. "
            "Give it under “Lower” or “Upper” in a table of limits."
        )
    is_lower = course.change < 0 if straddled else level < low
    side = "lower" if is_lower else "upper"
    if getattr(limit, side) not in (None, level):
        raise InputError(f"{quoted(limit.parameter)} has two {side} limits. Keep one.")
    moves_away = course.change > 0 if is_lower else course.change < 0
    doubt = "some first readings are past it" if straddled else "the readings move away from it" * moves_away
    notes = [f"{figure(level)} was taken as the {side} limit of {quoted(limit.parameter)}, though {doubt}."] * bool(
        doubt
    )
    return replace(limit, lower=level) if is_lower else replace(limit, upper=level), notes
