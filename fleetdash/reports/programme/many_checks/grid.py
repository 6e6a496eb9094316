"""The plan as a grid of aircraft by period, which the page and the workbook both draw."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from fleetdash.analyses.programme.many_checks.findings import Visit
from fleetdash.analyses.programme.many_checks.result import Programme
from fleetdash.arrays import FloatArray


@dataclass(frozen=True)
class Cell:
    """A visit is a block over the periods that it fills. Where it leaves hours to fly, those are shown, with a mark."""

    period: int
    hours: float
    span: int = 1
    visit: Visit | None = None
    shape: Literal["block", "short", "tail"] | None = None  # a tail ends a block
    state: Literal["overdue", "grounded"] | None = None  # grounded: out of the hangar, and not allowed to fly


@dataclass(frozen=True)
class Row:
    number: int  # among the result's aircraft
    name: str
    type: str
    cells: list[Cell]


@dataclass(frozen=True)
class Total:
    label: str
    values: list[float]
    misses: list[bool]


def grid_rows(result: Programme) -> list[Row]:
    """By type, and otherwise in the fleet's own order, so that no row moves when a check does."""
    visits: dict[str, dict[int, Visit]] = {name: {} for name in result.names}
    for visit in result.visits:
        visits[visit.aircraft][visit.period] = visit
    rows = [
        Row(number, tail.name, tail.type, _cells(result, number, visits[tail.name]))
        for number, tail in enumerate(result.inputs.aircraft)
    ]
    types = list(dict.fromkeys(row.type for row in rows))
    return sorted(rows, key=lambda row: types.index(row.type))


def _cells(result: Programme, number: int, visits: dict[int, Visit]) -> list[Cell]:
    course, hours = result.found.courses[number], result.hours[number].tolist()
    length, periods = result.inputs.period_days, result.inputs.periods

    def state(period: int) -> Literal["overdue", "grounded"] | None:
        if course.hangar[period] < 0 and not course.ready[period]:
            return "grounded"
        return "overdue" if course.overdue[period] else None

    cells: list[Cell] = []
    period = 0
    while period < periods:
        if (visit := visits.get(period)) is None:
            cells.append(Cell(period, hours[period], state=state(period)))
            period += 1
            continue
        last = min(period + (visit.days - 1) // length, periods - 1)
        fills_last = hours[last] == 0 and 2 * visit.days > length
        span = last - period + 1 if fills_last else last - period
        if span:
            is_overdue = course.overdue[period : period + span].any()
            cells.append(Cell(period, 0, span, visit, "block", "overdue" if is_overdue else None))
        if not fills_last:
            cells.append(Cell(last, hours[last], 1, visit, "tail" if span else "short", state(last)))
        period = last + 1
    return cells


def grid_totals(result: Programme) -> list[Total]:
    found, never = result.found, [False] * result.inputs.periods
    short: FloatArray = found.short.sum(axis=0).round(3)
    totals = [Total("Flown", result.hours.sum(axis=0).tolist(), never)]
    if short.any():
        totals.append(Total("Not flown", short.tolist(), (short > 0).tolist()))
    totals.append(Total("In the hangar", found.slots_used.sum(axis=0).tolist(), never))
    if any(result.inputs.min_ready):
        ready = found.ready.sum(axis=0)
        totals.append(Total("Ready", ready.tolist(), (ready < np.array(result.inputs.min_ready)).tolist()))
    return totals
