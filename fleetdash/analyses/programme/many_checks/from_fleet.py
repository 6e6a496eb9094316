"""What a fleet's own status, due list, use and forecasts give a programme."""

import datetime
import math
from dataclasses import dataclass, field

import numpy as np

from fleetdash.analyses.due.aircraft_status import CLOCK_OF_UNIT
from fleetdash.analyses.due.items import due_items
from fleetdash.analyses.forecast.analysis import Forecast
from fleetdash.analyses.forecast.cautions import caution
from fleetdash.analyses.forecast.scenario import ForecastScenario
from fleetdash.analyses.programme.many_checks.drafts import DraftTail, Notes, check_size
from fleetdash.analyses.programme.many_checks.fleet_aircraft import Days, fill_in_cycles, fill_in_use, fleet_tails
from fleetdash.analyses.programme.many_checks.fleet_tasks import add_tasks, task_rows
from fleetdash.analyses.programme.many_checks.fleet_wear import Wear, add_wear, wear_records
from fleetdash.analyses.programme.many_checks.inputs import Kind
from fleetdash.analyses.programme.many_checks.scenario import PlanScenario
from fleetdash.analyses.scenario import refusal
from fleetdash.phrases import date_words
from fleetdash.tables.cells.dates import date_of, day_of
from fleetdash.tables.cells.names import name_key
from fleetdash.tables.kinds.readings import DataSet

MOST_TASKS = 100_000
# The name keys of an aircraft and a check, and its kind.
RecordKey = tuple[str, str, Kind]


@dataclass(frozen=True)
class Gathered:
    tails: dict[str, DraftTail] = field(default_factory=dict)  # by name key
    wear: tuple[Wear, ...] = ()
    forecast: Forecast | None = None
    caution: str = ""
    warnings: tuple[str, ...] = ()  # of the due list and the forecast


@dataclass(frozen=True)
class Records:
    """What a fleet shows to have been flown and done."""

    tails: dict[str, DraftTail]
    marks: dict[RecordKey, float]  # as `Item.record`; NaN if unknown
    done_on: dict[RecordKey, datetime.date]
    has_tasks: bool


def gathered(
    data: DataSet, scenario: PlanScenario, today: datetime.date, start: datetime.date, notes: Notes
) -> Gathered:
    tails, days = fleet_tails(data, notes), Days(day_of(today), day_of(start))
    check_size(len(tails), scenario.periods)
    if data.tasks and len(data.tasks.rows) > MOST_TASKS:
        raise refusal("data", f"its due list has {len(data.tasks.rows):,} rows, and a programme takes {MOST_TASKS:,}")
    for row in scenario.aircraft:
        if tail := tails.get(name_key(row.name)):
            tail.type = row.type or tail.type
            tail.cycles_per_hour = row.cycles_per_hour or tail.cycles_per_hour
    settings = _settings(scenario)
    due = due_items(data, scenario.gamma, today, settings=settings)
    rows = task_rows(data.tasks, due, days.today) if data.tasks and len(data.tasks.rows) else []
    counts_cycles = {name_key(row["aircraft"]) for row in rows if not math.isnan(row["remaining_cycles"])}
    if data.has_readings and CLOCK_OF_UNIT.get(data.readings.time_unit) == "cycles":
        counts_cycles = set(tails)
    fill_in_use(list(tails.values()), _asked_per_day(scenario), notes)
    fill_in_cycles(list(tails.values()), counts_cycles, notes)
    if not rows:
        notes.alert("no_due_list", "This fleet has no due list, so the plan has none of its scheduled checks.")
    add_tasks(tails, rows, days, notes)
    wear = add_wear(tails, data, due, days, notes)
    for tail in tails.values():
        if tail.status_date and tail.status_date > start:
            opening = f"The programme starts on {date_words(start)}, before the status of "
            notes.warn(opening, tail.name, ". Hours flown since then count twice: start it later.")
    read = [note for table in (data.status, data.tasks) if table for note in table.notes]
    careful = caution(data, settings, due.forecast) if due.forecast else ""
    return Gathered(tails, tuple(wear), due.forecast, careful, (*due.warnings, *read, *data.notes))


def records_of(data: DataSet, scenario: PlanScenario, today: datetime.date) -> Records:
    """`today` may be that of an earlier plan. The fleet's latest status counts if it is later."""
    tails = fleet_tails(data, Notes())
    today = max([today, *(tail.status_date for tail in tails.values() if tail.status_date)])
    due = due_items(data, scenario.gamma, today, settings=_settings(scenario))
    rows = task_rows(data.tasks, due, day_of(today)) if data.tasks and len(data.tasks.rows) else []
    add_tasks(tails, rows, Days(day_of(today), day_of(today)), Notes())
    marks = wear_records(tails, due.forecast) if due.forecast else {}
    done_on = {}
    for row in rows:
        key: RecordKey = (name_key(row["aircraft"]), name_key(row["task"]), "check")
        marks[key] = row["record"]
        if row["done_day"] <= day_of(today):
            done_on[key] = date_of(row["done_day"])
    return Records(tails, marks, done_on, bool(rows))


def _settings(scenario: PlanScenario) -> ForecastScenario:
    return ForecastScenario(**scenario.model_dump(include={"method", "recent_intervals", "significance", "gamma"}))


def _asked_per_day(scenario: PlanScenario) -> float | None:
    if (asked := scenario.hours_per_period) is None:
        return None
    by_type = asked.values() if isinstance(asked, dict) else [asked]
    return sum(float(np.mean(each)) for each in by_type) / scenario.period_days
