"""A fleet's aircraft in service, with their use, and their clocks carried to the start of a programme."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from fleetdash.analyses.due.aircraft_status import fleet_status
from fleetdash.analyses.forecast.episodes import episodes
from fleetdash.analyses.programme.many_checks.drafts import DraftTail, Notes
from fleetdash.phrases import figure
from fleetdash.tables.cells.dates import date_of
from fleetdash.tables.cells.names import name_key
from fleetdash.tables.kinds.readings import DataSet


@dataclass(frozen=True)
class Days:
    """As a spreadsheet numbers them."""

    today: int
    start: int

    def carried(self, left: float, since: float, per_day: float) -> tuple[float, float | None]:
        """What is left at the start, of what was left on the day `since`; and the day it runs out, if that is before.

        An aircraft is taken to stop at a limit that it has not reached by today.
        """
        since = self.today if math.isnan(since) else since
        by_start = left - per_day * max(self.start - since, 0)
        if not by_start < 0:
            return by_start, None
        by_today = left - per_day * max(min(self.today, self.start) - since, 0)
        if by_today < 0:
            return by_today, None
        return 0.0, since + left // per_day


def owner_of(name: str) -> tuple[str, str]:
    """The aircraft and the position, of readings that are named as in "A-1 / 2"."""
    aircraft, _, position = name.partition(" / ")
    return aircraft, position


def fleet_tails(data: DataSet, notes: Notes) -> dict[str, DraftTail]:
    """By name key. What is not known of an aircraft's use is None or NaN."""
    status = fleet_status(data)
    listed = {name_key(name) for table in (data.status, data.tasks) if table for name in table.rows.aircraft.unique()}
    ended = episodes(data).ended if data.has_readings else {}
    removed = {name_key(data.readings.aircraft_names[number]) for number in ended}
    has_status = status.present[["day", "hours", "cycles"]].notna().any(axis=1)
    tails: dict[str, DraftTail] = {}
    # An aircraft's own row sorts before those of its engines.
    for number, row in enumerate(status.present.to_dict("records")):
        if (key := name_key(row["aircraft"])) in removed:
            notes.warn("Removed from service, and left out: ", row["aircraft"], ".")
            continue
        name = row["aircraft"] if key in listed else owner_of(row["aircraft"])[0]
        tail = tails.setdefault(name_key(name), DraftTail(name, row["type"], row["cycles_per_hour"]))
        if tail.name == row["aircraft"]:
            tail.lacks_status = bool(has_status.any() and not has_status.iloc[number])
        if tail.status_date is None and not math.isnan(row["day"]):
            tail.status_date = date_of(row["day"])
            tail.status_hours = None if math.isnan(row["hours"]) else row["hours"]
        if not tail.cycles_per_hour > 0:
            is_known = row["hours"] > 0 and row["cycles"] > 0
            tail.cycles_per_hour = row["cycles"] / row["hours"] if is_known else math.nan
        if tail.hours_per_day is None and not math.isnan(row["hours_per_day"]):
            tail.hours_per_day = row["hours_per_day"]
        elif tail.hours_per_day is None and not math.isnan(per_day := float(status.cycles_per_day[number])):
            if math.isnan(tail.cycles_per_hour):
                tail.cycles_per_hour = 1.0
                notes.warn("A cycle counts as an hour, since no cycles per hour are known, for ", tail.name, ".")
            tail.hours_per_day = per_day / tail.cycles_per_hour
    return tails


def fill_in_use(tails: Sequence[DraftTail], asked_per_day: float | None, notes: Notes) -> None:
    """From others of its type, or of the fleet; or else an equal share of the hours asked."""
    known = [(tail.type, tail.hours_per_day) for tail in tails if tail.hours_per_day is not None]
    for tail in tails:
        if tail.hours_per_day == 0:
            notes.warn("These have not been flying, and the plan takes them as fit to fly: ", tail.name, ".")
        if tail.hours_per_day is not None:
            continue
        if known:
            tail.hours_per_day = _usual(known, tail.type)
            basis = "the fleet's usual"
        elif asked_per_day is not None:
            tail.hours_per_day = asked_per_day / len(tails)
            basis = "an equal share of the hours asked,"
        else:
            continue
        closing = f", so it is taken as {basis} {figure(tail.hours_per_day, 2)} h a day."
        notes.warn("No daily use is known for ", tail.name, closing)


def fill_in_cycles(tails: Sequence[DraftTail], counts_cycles: set[str], notes: Notes) -> None:
    """`counts_cycles` has the name keys of the aircraft for which it matters."""
    known = [(tail.type, tail.cycles_per_hour) for tail in tails if not math.isnan(tail.cycles_per_hour)]
    for tail in tails:
        if math.isnan(tail.cycles_per_hour):
            tail.cycles_per_hour = _usual(known, tail.type) if known else 1.0
            if name_key(tail.name) in counts_cycles:
                closing = f", so {figure(tail.cycles_per_hour, 2)} is used. Give it in the status table or in aircraft."
                notes.warn("No cycles per hour are known for ", tail.name, closing)


def _usual(known: Sequence[tuple[str, float]], of_type: str) -> float:
    return median([value for kind, value in known if kind == of_type] or [value for _, value in known])
