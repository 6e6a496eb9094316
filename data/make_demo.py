"""Write the synthetic demo fleet. No real aircraft, readings, limits or tasks are in it.

It has what real records have: dates, airframes of mixed ages, replaced parts, gauges with steps, and a few stories
for the overview to tell. The first demo fleet, in demo-readings.csv and demo-limits.csv, never changes.

Usage: python data/make_demo.py [FOLDER]
"""

import csv
import datetime
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fleetdash.arrays import FloatArray
from fleetdash.tables.kinds.demo import DEMO_ID, DEMO_TODAY

SEED = 226
AIRCRAFT = 24
TITLE = "Synthetic demo fleet: invented helicopters, readings and tasks"
INSPECTIONS, INSPECTION_HOURS = 20, 80
Rows = list[list[object]]


@dataclass(frozen=True)
class Parameter:
    name: str
    unit: str
    nominal: float
    limit: float
    typical_life: float
    step: float  # of the gauge
    curvature: float = 1.0  # above 1, wear quickens with age


VIBRATION = Parameter("Tail rotor vibration", "IPS", 0.04, 0.20, 1500, 0.01, 1.3)
PLAY = Parameter("Swashplate play", "mm", 0.05, 0.45, 2100, 0.01)
IRON = Parameter("Gearbox oil iron", "ppm", 2, 20, 2600, 0.5)
MARGIN = Parameter("Engine temperature margin", "°C", 45, 10, 3200, 1)
PRESSURE = Parameter("Hydraulic pressure", "bar", 207, 180, 5500, 1)
PARAMETERS = (VIBRATION, PLAY, IRON, MARGIN, PRESSURE)

# The share of its life that a part has used at the latest reading. Others are drawn, and are less worn.
WORN = {
    ("H-11", VIBRATION): 1.03,
    ("H-03", PLAY): 0.975,
    ("H-10", MARGIN): 0.95,
    ("H-06", VIBRATION): 0.91,
    ("H-16", PLAY): 0.9,
    ("H-18", IRON): 0.62,
    ("H-05", PLAY): 0.06,
}
QUICKENING = ("H-18", IRON)  # wears three times as fast over its last four intervals
UNRECORDED = ("H-05", PLAY)  # was replaced, and nobody wrote that down
NOT_READ_FOR_DAYS = {"H-20": 74}
NEWLY_DELIVERED = "H-24"


@dataclass(frozen=True)
class Task:
    name: str
    hours: int | None = None
    cycles: int | None = None
    months: int | None = None
    takes_days: int = 0
    tolerance: str = ""
    hangar: str = ""
    includes: str = ""


TASKS = (
    Task("200 h inspection", hours=200, takes_days=2, tolerance="10 %", hangar="Line"),
    Task("600 h inspection", hours=600, months=24, takes_days=12, tolerance="10 %", includes="200 h inspection"),
    Task("Annual inspection", months=12, takes_days=5),
    Task("Mast nut life limit", cycles=6000, takes_days=3, hangar="Line"),
    Task("Cargo hook test", months=12),
    Task("Beacon battery", months=36),
)
# Nothing else is scheduled sooner than this, so that the demo opens on a few things to do.
CLEAR_DAYS = 34
DUE_IN_DAYS = {("H-07", "200 h inspection"): 12}


@dataclass(frozen=True)
class Aircraft:
    name: str
    base: str
    hours: float  # today
    hours_per_day: float
    cycles_per_hour: float

    @property
    def cycles(self) -> int:
        return round(self.hours * self.cycles_per_hour)


def fleet(random: np.random.Generator) -> list[Aircraft]:
    aircraft = []
    for number in range(1, AIRCRAFT + 1):
        name = f"H-{number:02}"
        hours = 290.0 if name == NEWLY_DELIVERED else round(random.uniform(1900, 9500), 1)
        use, cycles = round(random.uniform(1.4, 2.6), 1), round(random.uniform(1.8, 3.2), 1)
        aircraft.append(Aircraft(name, ("Highland", "Coast")[number % 2], hours, use, cycles))
    return aircraft


def wear(
    random: np.random.Generator, aircraft: Aircraft, parameter: Parameter, hours: FloatArray
) -> tuple[FloatArray, list[int]]:
    """The share of its life that the part on board had used at each inspection, and where a new part is first read.

    It is drawn from today backwards. A part was replaced at an inspection, shortly before it would reach its limit.
    """
    used, replaced_at = np.zeros(len(hours)), []
    last = len(hours) - 1
    share = WORN.get((aircraft.name, parameter), random.uniform(0.08, 0.68))
    while last >= 0:
        life = parameter.typical_life * random.lognormal(0, 0.15)
        if aircraft.name == NEWLY_DELIVERED:
            share = hours[last] / life
        fitted = hours[last] - share * life
        first = int(np.searchsorted(hours, fitted))
        if first > 0:
            fitted = hours[first]
            replaced_at.append(first)
        used[first : last + 1] = share * (hours[first : last + 1] - fitted) / max(hours[last] - fitted, 1)
        last, share = first - 1, random.uniform(0.86, 0.97)
    if (aircraft.name, parameter) == QUICKENING:
        used += 2 * np.maximum(hours - hours[-5], 0) / parameter.typical_life * 1.3
    return used, replaced_at


def readings(random: np.random.Generator, aircraft: Aircraft) -> Rows:
    unread_days = NOT_READ_FOR_DAYS.get(aircraft.name, int(random.integers(0, 22)))
    count = 3 if aircraft.name == NEWLY_DELIVERED else INSPECTIONS
    gaps = np.append(0, random.uniform(0.8, 1.2, count - 1)) * INSPECTION_HOURS
    hours = np.round(aircraft.hours - unread_days * aircraft.hours_per_day - np.cumsum(gaps)[::-1], 1)
    days_ago = unread_days + np.round(np.cumsum(gaps * random.uniform(0.8, 1.2, count)) / aircraft.hours_per_day)[::-1]
    columns, events = [], [list[str]() for _ in hours]
    for parameter in PARAMETERS:
        used, replaced_at = wear(random, aircraft, parameter, hours)
        true = parameter.nominal + (parameter.limit - parameter.nominal) * used**parameter.curvature
        steps = np.round(random.normal(true, 0.4 * parameter.step) / parameter.step)
        columns.append([f"{value:.4g}" for value in steps * parameter.step])
        for at in replaced_at[1:] if (aircraft.name, parameter) == UNRECORDED else replaced_at:
            events[at].append(parameter.name)
    dates = [DEMO_TODAY - datetime.timedelta(days=int(days)) for days in days_ago]
    entries = [f"Replaced {', '.join(names)}" if names else "" for names in events]
    return [
        [date, aircraft.name, aircraft.base, time, *rest]
        for date, time, *rest in zip(dates, hours.tolist(), *columns, entries, strict=True)
    ]


def due_row(random: np.random.Generator, aircraft: Aircraft, task: Task) -> list[object]:
    in_days = (
        (task.hours or np.inf) / aircraft.hours_per_day,
        (task.cycles or np.inf) / aircraft.cycles_per_hour / aircraft.hours_per_day,
        (task.months or np.inf) * 30,
    )
    # Where wear is the story, the checks are further off.
    soonest = min(0.9 * min(in_days), 130) if any(name == aircraft.name for name, _ in WORN) else CLEAR_DAYS
    days_left = DUE_IN_DAYS.get((aircraft.name, task.name), random.uniform(soonest, min(in_days)))
    days_ago = int(min(min(in_days) - days_left, aircraft.hours / aircraft.hours_per_day))
    hours = round(aircraft.hours - days_ago * aircraft.hours_per_day, 1)
    done = [DEMO_TODAY - datetime.timedelta(days=days_ago), hours, round(hours * aircraft.cycles_per_hour)]
    intervals = [task.hours, task.cycles, task.months]
    return [aircraft.name, task.name, *intervals, *done, task.tolerance, task.takes_days, task.hangar, task.includes]


def tables() -> dict[str, Rows]:
    random = np.random.default_rng(SEED)
    aircraft = fleet(random)
    labels = [f"{each.name} ({each.unit})" for each in PARAMETERS]
    inspections = sorted((row for each in aircraft for row in readings(random, each)), key=lambda row: str(row[0]))
    limits: Rows = [
        [label, each.nominal, *((each.limit, "") if each.limit < each.nominal else ("", each.limit))]
        for label, each in zip(labels, PARAMETERS, strict=True)
    ]
    status: Rows = [
        [each.name, DEMO_TODAY, each.hours, each.cycles, each.hours_per_day, each.cycles_per_hour, each.base]
        for each in aircraft
    ]
    task_headings = [
        *("Aircraft", "Task", "Interval hours", "Interval cycles", "Interval months"),
        *("Last done date", "Last done hours", "Last done cycles", "Tolerance", "Takes days", "Hangar", "Includes"),
    ]
    return {
        "readings": [["Date", "Aircraft", "Base", "Airframe hours", *labels, "Event"], *inspections],
        "limits": [["Parameter", "Nominal", "Lower", "Upper"], *limits],
        "status": [["Aircraft", "Date", "Hours", "Cycles", "Hours per day", "Cycles per hour", "Base"], *status],
        "due-list": [[*task_headings], *(due_row(random, each, task) for each in aircraft for task in TASKS)],
    }


def write(folder: Path) -> None:
    for name, rows in tables().items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows([[TITLE], *rows])


if __name__ == "__main__":
    write(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / DEMO_ID)
