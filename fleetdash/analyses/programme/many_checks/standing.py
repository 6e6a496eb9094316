"""How each aircraft stands at the start: durations, checks under way, what is unknown, and what is already past."""

import math
from collections.abc import Sequence

from fleetdash.analyses.programme.many_checks.drafts import DraftItem, DraftTail, Notes
from fleetdash.analyses.programme.many_checks.inputs import MAIN_HANGAR
from fleetdash.analyses.programme.many_checks.scenario import Aircraft, Due
from fleetdash.analyses.programme.many_checks.typed_rows import unknown
from fleetdash.models.programme.many_checks.problem import Unit
from fleetdash.phrases import counted, date_words, quoted
from fleetdash.tables.cells.names import name_key

# Where nothing says how long they take. They are said, and a row of `checks` changes them.
FORECAST_DAYS = {"replacement": 3, "inspection": 1}


def settle_durations(tails: Sequence[DraftTail], notes: Notes) -> None:
    """The fleet's tasks that give no days become line work."""
    tasks = [item for tail in tails for item in tail.items.values() if item.is_from_fleet and item.kind == "check"]
    mend = "Add a column “Takes days” to the due list, or give the days under checks."
    if tasks and all(item.days is None for item in tasks):
        notes.alert(
            "no_durations",
            "The due list does not say how long any task takes, so EVERY task is taken as line work, and this plan "
            f"has NO hangar time for scheduled checks. {mend}",
        )
    else:
        for item in (item for item in tasks if item.days is None):
            notes.warn("No days in the hangar are given, so these are taken as line work: ", item.check, f". {mend}")
    for item in tasks:
        item.days = item.days or 0


def without_strangers(tails: dict[str, DraftTail], rows: Sequence[Due], notes: Notes) -> dict[str, DraftTail]:
    """Leaves out each aircraft that has no status where others do, unless its forecasts or typed rows stand in."""
    kept, typed = {}, {name_key(row.aircraft) for row in rows}
    for key, tail in tails.items():
        has_only_wear = tail.items and all(item.kind != "check" for item in tail.items.values())
        if tail.lacks_status and not has_only_wear and key not in typed:
            closing = ". Add each to the status table, or type what it has left in due."
            notes.alert("left_out", "Left out of the plan, since there is no status for ", tail.name, closing)
        else:
            kept[key] = tail
    return kept


def settle_forecast_visits(tails: Sequence[DraftTail], hangars: Sequence[str], notes: Notes) -> None:
    """A forecast with no hangar of its own goes to the main one, or else to that of the longest check."""
    items = [item for tail in tails for item in tail.items.values()]
    checks = [item for item in items if item.kind == "check" and item.days]
    in_use = [item.hangar or MAIN_HANGAR for item in sorted(checks, key=lambda item: -(item.days or 0))]
    choices = hangars if hangars and not {*map(name_key, in_use)} & {*map(name_key, hangars)} else in_use
    hangar = MAIN_HANGAR if not choices or MAIN_HANGAR in map(name_key, choices) else choices[0]
    said = set()
    for item in items:
        if item.kind != "check" and item.days is None:
            item.days, item.hangar = FORECAST_DAYS[item.kind], item.hangar or hangar
            if item.kind not in said:
                value = f"{counted(item.days, 'day')} in the hangar {quoted(hangar)}"
                source = "a default; a row of checks named for the parameter changes it"
                notes.setting("checks", f"Each {item.kind} from a forecast", value, source)
            said.add(item.kind)
        item.hangar = item.hangar or (MAIN_HANGAR if item.kind == "check" else hangar)


def settle_under_way(tails: dict[str, DraftTail], rows: Sequence[Aircraft], notes: Notes) -> None:
    for row in {name_key(row.name): row for row in rows}.values():
        if (tail := tails.get(name_key(row.name))) is None:
            continue
        item = tail.items.get(name_key(row.check)) if row.check else None
        if row.check and item is None:
            name = f"{unknown(row.check, (each.check for each in tail.items.values()))} on {tail.name}"
            notes.warn("The check under way resets nothing, since there is no ", name, ".")
        if row.in_hangar_days is not None:
            tail.busy_days = math.ceil(row.in_hangar_days)
        elif item:
            tail.busy_days = item.days or 0
            notes.warn("No in_hangar_days are given, so the check under way takes all its days on ", tail.name, ".")
        tail.busy_hangar = row.hangar or (item.hangar if item else MAIN_HANGAR)
        if item:
            tail.busy_check = item.check
            for name in (item.check, *item.includes):
                _reset(tail.items[name_key(name)], tail.busy_days)
        elif tail.busy_days and not row.check:
            notes.warn("No check is named as under way, so the time in the hangar resets nothing on ", tail.name, ".")


def _reset(item: DraftItem, days: int) -> None:
    left: dict[Unit, float] = {}
    for unit, every in item.every.items():
        past = -item.left.get(unit, 0.0)
        borrowed = min(past, item.tolerance * every) if past > 0 else 0.0
        left[unit] = every - borrowed + (days if unit == "days" else 0)
    item.left, item.due_before_start = left, None
    item.is_unknown = item.is_exceeded = False


def settle_unknown(tail: DraftTail, notes: Notes) -> None:
    """An item whose status is unknown allows no flying until it is done."""
    for item in tail.items.values():
        item.is_unknown |= any(map(math.isnan, item.left.values()))
        if not item.is_unknown:
            continue
        closing = ". Mend the due list, or type what is left in due."
        opening = "The status is unknown, so each is done before its aircraft flies: "
        notes.alert("grounded", opening, f"{item.check} of {tail.name}", closing)
        known = {unit: left for unit, left in item.left.items() if not math.isnan(left)}
        item.left = {unit: every for unit, every in item.every.items() if unit in item.left} | known
        holding: Unit = "hours" if "hours" in item.left else "cycles"
        item.left[holding] = min(item.left.get(holding, 0.0), 0.0)
        item.tolerance, item.due_before_start = 0.0, None


def say_what_is_past(tail: DraftTail, notes: Notes) -> None:
    for item in tail.items.values():
        which = f"{item.check} of {tail.name}"
        is_beyond = any(left < -item.tolerance * item.every.get(unit, 0) for unit, left in item.left.items())
        if item.is_exceeded:
            notes.warn("Over its limit, so the aircraft is grounded until it is put right: ", which, ".")
        elif item.due_before_start:
            closing = ". The plan takes each as not done by then. Record any that is, or start sooner."
            notes.warn("These fall due before the start: ", f"{which} on {date_words(item.due_before_start)}", closing)
        elif is_beyond and item.days == 0:
            notes.warn("Line work that is past due and beyond any tolerance, to be done before flying: ", which, ".")
        elif is_beyond:
            opening = "Already past due and beyond any tolerance, so the aircraft is grounded until it is done: "
            notes.alert("grounded", opening, which, ".")
        elif any(left < 0 for left in item.left.values()):
            notes.warn("Already past due at the start, within its tolerance: ", which, ".")
