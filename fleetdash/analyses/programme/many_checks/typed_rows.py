"""The rows of `aircraft`, `checks` and `due`: the whole fleet, or changes by name to one that was gathered."""

import difflib
import math
from collections.abc import Iterable, Sequence
from typing import TypeVar

from fleetdash.analyses.programme.many_checks.drafts import DraftItem, DraftTail, Notes, check_size
from fleetdash.analyses.programme.many_checks.fleet_wear import parameter_of
from fleetdash.analyses.programme.many_checks.inputs import UNITS
from fleetdash.analyses.programme.many_checks.scenario import Aircraft, Check, Due, PlanScenario
from fleetdash.analyses.scenario import refusal
from fleetdash.phrases import quoted
from fleetdash.tables.cells.names import name_key

Row = TypeVar("Row", Aircraft, Check)


def by_name(rows: Sequence[Row], key: str) -> dict[str, Row]:
    """An exact repeat counts once."""
    found: dict[str, Row] = {}
    for row in rows:
        if found.setdefault(name_key(row.name), row) != row:
            raise refusal(key, f"{quoted(row.name)} is listed twice, and the rows differ. Keep one")
    return found


def unknown(name: str, known: Iterable[str]) -> str:
    """The name, with one that may have been meant."""
    alike = difflib.get_close_matches(name, sorted(set(known)), n=1, cutoff=0.8)
    return f"{quoted(name)} (is it {quoted(alike[0])}?)" if alike else quoted(name)


def apply_rows(tails: dict[str, DraftTail], scenario: PlanScenario, notes: Notes) -> None:
    checks = by_name(scenario.checks, "checks")
    _add_aircraft(tails, scenario, notes)
    check_size(len(tails), scenario.periods)
    of_fleet = {key: item for tail in tails.values() for key, item in tail.items.items()}
    for tail in tails.values():
        for key, item in tail.items.items():
            general = checks.get(name_key(parameter_of(item.check))) if item.kind != "check" else None
            if check := checks.get(key, general):
                _change(item, check)
    seen: set[tuple[str, str]] = set()
    strangers: dict[str, None] = {}
    for row in scenario.due:
        place = name_key(row.aircraft), name_key(row.check)
        if place[0] not in tails:
            strangers[row.aircraft] = None
            continue
        tail = tails[place[0]]
        if place[1] not in tail.items:
            tail.items[place[1]] = _new_item(row, of_fleet.get(place[1]), checks.get(place[1]))
        if place in seen:
            notes.warn("Listed twice in due, so the least that is left is used: ", f"{row.check} of {tail.name}", ".")
        _set_left(tail.items[place[1]], row, is_repeat=place in seen)
        seen.add(place)
    for name in strangers:
        notes.alert("left_out", "Rows of due are left out, since there is no aircraft ", quoted(name), ".")
    _say_what_is_missing(tails, checks, notes)


def _add_aircraft(tails: dict[str, DraftTail], scenario: PlanScenario, notes: Notes) -> None:
    rows = by_name(scenario.aircraft, "aircraft")
    if not rows and not tails:
        rows = {name_key(row.aircraft): Aircraft(name=row.aircraft) for row in scenario.due}
    has_due = {name_key(row.aircraft) for row in scenario.due}
    counts_cycles = {name_key(row.aircraft) for row in scenario.due if row.remaining_cycles is not None}
    of_fleet = [tail.name for tail in tails.values()]
    for key, row in rows.items():
        if key in tails:
            continue
        if scenario.data is not None and key not in has_due:
            opening = "Left out, since they are not in service in the fleet and have no rows in due: "
            notes.warn(opening, unknown(row.name, of_fleet), ".")
            continue
        if scenario.data is not None:
            notes.warn("Not in service in the fleet, and added to the plan: ", unknown(row.name, of_fleet), ".")
        if row.cycles_per_hour is None and key in counts_cycles:
            notes.warn("No cycles_per_hour is given for ", row.name, ", so 1 is used.")
        tails[key] = DraftTail(row.name, row.type or "", row.cycles_per_hour or 1.0)


def _new_item(row: Due, like: DraftItem | None, check: Check | None) -> DraftItem:
    item = DraftItem(check.name if check else row.check)
    if like and like.kind == "check":
        item = DraftItem(like.check, "check", like.days, like.hangar, {}, dict(like.every), like.tolerance)
        item.includes, item.is_from_fleet = like.includes, True
    elif like:
        item = DraftItem(like.check, "replacement", is_from_fleet=True)
    if check:
        _change(item, check)
    return item


def _change(item: DraftItem, check: Check) -> None:
    if check.takes_days is not None:
        item.days = math.ceil(check.takes_days)
    if check.tolerance is not None:
        item.tolerance = check.tolerance
    if check.includes is not None:
        item.includes = tuple(check.includes)
    item.hangar = check.hangar or item.hangar
    for unit in UNITS:
        if (every := getattr(check, f"every_{unit}")) is None:
            continue
        # A shorter interval counts from when it was last done. A longer one begins with the next.
        if item.kind == "check" and unit in item.left and every < item.every.get(unit, 0):
            item.left[unit] -= item.every[unit] - every
        item.every[unit] = every


def _set_left(item: DraftItem, row: Due, is_repeat: bool) -> None:
    if row.takes_days is not None:
        item.days = math.ceil(row.takes_days)
    for unit in UNITS:
        if (left := getattr(row, f"remaining_{unit}")) is not None:
            item.left[unit] = min(left, item.left.get(unit, left)) if is_repeat else left
            item.is_unknown = item.is_exceeded = False
            item.due_before_start = None


def _say_what_is_missing(tails: dict[str, DraftTail], checks: dict[str, Check], notes: Notes) -> None:
    used = {name_key(name) for check in checks.values() for name in check.includes or ()}
    undescribed: dict[str, None] = {}
    for tail in tails.values():
        for key, item in tail.items.items():
            used |= {key, name_key(parameter_of(item.check))}
            which = f"{item.check} of {tail.name}"
            if not item.left and not item.is_unknown:
                opening = "Nothing is given as remaining, so these never fall due in this plan: "
                notes.alert("left_out", opening, which, ".")
            elif not item.is_unknown:
                for unit in (unit for unit in UNITS if unit in item.every and unit not in item.left):
                    opening = f"With no remaining_{unit}, the plan does NOT count the interval in {unit} of "
                    notes.alert("left_out", opening, which, ".")
            if item.is_from_fleet:
                continue
            if item.days is None and key in checks:
                raise refusal("checks", f"{quoted(item.check)} needs takes_days. Give 0 if it takes no hangar time")
            if item.days is None:
                undescribed[item.check] = None
            elif key not in checks:
                notes.warn("Not among the checks, and so done once: ", quoted(item.check), ".")
    names = [check.name for check in checks.values()]
    for number, name in enumerate(undescribed):
        closing = ". It is not planned, so its aircraft stop when it falls due. Add it to checks."
        notes.warn("Rows of due name no known check: ", unknown(name, names if number < 10 else ()), closing)
    for key, check in checks.items():
        if key not in used:
            notes.warn("No aircraft has these checks, so their rows do nothing: ", quoted(check.name), ".")
