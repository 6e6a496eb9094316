"""A planner's changes to a fleet's status table and due list."""

import datetime
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from fleetdash.analyses.due.aircraft_status import fleet_status, present_status
from fleetdash.analyses.due.scheduled import anchored
from fleetdash.errors import InputError
from fleetdash.phrases import counted, date_words, listed, quoted
from fleetdash.tables import sizes
from fleetdash.tables.cells.dates import date_of, day_of
from fleetdash.tables.cells.names import name_key
from fleetdash.tables.kinds.edit_checks import Doubt, When, check_course, check_not_future, place_of
from fleetdash.tables.kinds.readings import Changed, DataSet
from fleetdash.tables.kinds.schedule.tables import StatusTable, TaskTable
from fleetdash.tables.kinds.schedule.typed import status_table, task_table

Part = Literal["status", "tasks"]
Row = dict[str, Any]
KEYS: dict[Part, list[str]] = {"status": ["aircraft"], "tasks": ["aircraft", "task"]}
TITLES: dict[Part, str] = {"status": "status table", "tasks": "due list"}
_INTERVALS = ("every_hours", "every_cycles", "every_days", "every_months")


def rows_of(data: DataSet, part: Part) -> pd.DataFrame:
    if part == "status":
        return (data.status or status_table([])).rows
    return (data.tasks or task_table([])).rows


def row_named(data: DataSet, part: Part, aircraft: str, task: str = "") -> Row | None:
    rows = rows_of(data, part)
    found = rows[_keys(rows, part).isin([_key(part, {"aircraft": aircraft, "task": task})])]
    return {str(key): value for key, value in found.iloc[0].items()} if len(found) else None


def status_of(data: DataSet, aircraft: str) -> Row:
    status = present_status(data)
    row = status.iloc[place_of(aircraft, list(status.aircraft), "aircraft")]
    return {str(key): value for key, value in row.items()}


def is_one_off(task: Row) -> bool:
    return all(math.isnan(task[key]) for key in _INTERVALS)


def with_table(data: DataSet, table: StatusTable | TaskTable, replaces: bool) -> Changed:
    """Unless it `replaces` the whole, it updates the rows that it names."""
    part: Part = "status" if isinstance(table, StatusTable) else "tasks"
    rows, is_whole = table.rows, replaces or not len(rows_of(data, part))
    if is_whole:
        data = replace(data, status=table) if isinstance(table, StatusTable) else replace(data, tasks=table)
    else:
        if part == "status":
            rows = _with_standing_facts(rows, rows_of(data, part))
        data = _with_rows(data, part, _updated(rows_of(data, part), rows, part))
        synthetic = table.synthetic or getattr(data, part).synthetic
        data = replace(data, **{part: replace(getattr(data, part), notes=table.notes, synthetic=synthetic)})
    verb = "Loaded" if is_whole else "Updated"
    return Changed(_anchored(data), f"{verb} the {TITLES[part]}: {counted(len(rows), 'row')}")


def set_row(data: DataSet, part: Part, seen: Row | None, typed: Row, today: datetime.date, is_sure: bool) -> Changed:
    """`seen` is the row that the planner began from. Only what they changed in it is changed in `data`."""
    now = row_named(data, part, seen["aircraft"], seen.get("task", "")) if seen else None
    if seen and not now:
        raise InputError("Someone else has removed this row. Nothing was saved.")
    row = _checked(part, typed)
    if seen and now:
        row = _checked(part, _three_ways(seen, row, now))
    is_renamed = not seen or _key(part, seen) != _key(part, row)
    if is_renamed and row_named(data, part, row["aircraft"], row.get("task", "")):
        raise InputError(f"The {TITLES[part]} has that row already. Edit it there.", KEYS[part][-1])
    if part == "tasks":
        _check_task(data, row, today, is_sure)
    elif not is_sure:
        _check_status(data, row, today)
    rows = rows_of(data, part)
    if seen and is_renamed:
        rows = rows[_keys(rows, part) != _key(part, seen)]
    data = _anchored(_with_rows(data, part, _updated(rows, pd.DataFrame([row]), part)))
    return Changed(data, f"{'Edited' if seen else 'Added'} {_row_words(row)}")


def remove_row(data: DataSet, part: Part, aircraft: str, task: str = "") -> Changed:
    if (row := row_named(data, part, aircraft, task)) is None:
        raise InputError("That row has been removed already.")
    rows = rows_of(data, part)
    return Changed(_with_rows(data, part, rows[_keys(rows, part) != _key(part, row)]), f"Removed {_row_words(row)}")


def mark_done(
    data: DataSet, aircraft: str, task: str, when: When, cycles: float | None, today: datetime.date
) -> Changed:
    status, rows = status_of(data, aircraft), rows_of(data, "tasks")
    own = rows[_keys(rows, "status") == name_key(aircraft)].to_dict("records")
    tasks = {name_key(row["task"]): {str(key): value for key, value in row.items()} for row in own}
    if name_key(task) not in tasks:
        raise InputError(f"{status['aircraft']} has no open task {quoted(task)}. It may have been closed.", "task")
    if when.day is None:
        raise InputError("This is needed.", "day")
    check_not_future(when.day, today, InputError)
    check_course(when, np.array([status["hours"]]), np.array([status["day"]]), "h")
    done = {"hours": _or_nan(when.clock), "cycles": _or_nan(cycles), "day": when.day}
    first, *others = _with_included(tasks, name_key(task))
    if not _is_news(first, done):
        raise InputError("It was last done then or later. To correct that, edit its row on the Data page.", "day")
    others = [row for row in others if _is_news(row, done)]
    renewed = [_renewed(row, done) for row in (first, *others)]
    closed = [_key("tasks", row) for row in renewed if is_one_off(row)]
    rows = _updated(rows, pd.DataFrame(renewed), "tasks")
    data = _moved_on(_with_rows(data, "tasks", rows[~_keys(rows, "tasks").isin(closed)]), status, done, when.is_sure)
    what = f"Marked {_row_words(first)} done on {date_words(date_of(when.day))}"
    return Changed(data, what + (f", with {listed([row['task'] for row in others], most=3)}" if others else ""))


def _with_included(tasks: Mapping[str, Row], first: str) -> list[Row]:
    names = [first]
    for name in names:
        included = [name_key(each.strip()) for each in tasks[name]["includes"].split(";")]
        names.extend(each for each in included if each in tasks and each not in names)
    return [tasks[name] for name in names]


def _is_news(row: Row, done: Row) -> bool:
    is_later = done["hours"] > row["done_hours"] or done["cycles"] > row["done_cycles"]
    return not (done["day"] < row["done_day"] or (done["day"] == row["done_day"] and not is_later))


def _renewed(row: Row, done: Row) -> Row:
    """Tolerance that was used comes off the next interval."""
    if row["fault"]:
        raise InputError(f"First correct the row of {quoted(row['task'])} on the Data page: {row['fault']}")
    renewed = row | dict.fromkeys(("left_hours", "left_cycles", "left_days"), math.nan)
    for clock, now in done.items():
        if math.isnan(now) and row[f"every_{clock}"] > 0:
            raise InputError(f"{quoted(row['task'])} is counted in {clock}, so this is needed.", _field(clock))
        if now < 0:
            raise InputError("It cannot be negative.", _field(clock))
        was_due = np.fmin(row[f"next_{clock}"], _interval_after(row, clock, row[f"done_{clock}"]))
        due = _interval_after(row, clock, now)
        used = np.minimum(now - was_due, row["tolerance"] * (due - now))
        renewed[f"done_{clock}"], renewed[f"next_{clock}"] = now, math.nan
        if used > 0:
            renewed[f"next_{clock}"] = math.floor(due - used) if clock == "day" else due - used
    return renewed


def _interval_after(row: Row, clock: str, start: float) -> float:
    if clock != "day":
        return float(start + row[f"every_{clock}"])
    by_months = math.nan
    if not math.isnan(start + row["every_months"]):
        by_months = day_of(pd.Timestamp(date_of(start)) + pd.DateOffset(months=int(row["every_months"])))
    return float(np.fmin(start + row["every_days"], by_months))


def _moved_on(data: DataSet, status: Row, done: Row, is_sure: bool) -> DataSet:
    """Otherwise the task would have been done in the aircraft's future."""
    counters = ("hours", "cycles")
    if not any(not math.isnan(done[key]) and not done[key] <= status[key] for key in counters):
        return data
    for key in counters:
        if math.isnan(done[key]) and not math.isnan(status[key]):
            raise InputError("The aircraft has flown since its status, so this is needed too.", _field(key))
        if done[key] <= status[key] and not is_sure:
            raise Doubt(f"The aircraft has flown since its status, where this was {status[key]:,.10g}.", _field(key))
    row = row_named(data, "status", status["aircraft"]) or _checked("status", {"aircraft": status["aircraft"]})
    row |= {key: float(np.fmax(done[key], status[key])) for key in (*counters, "day")}
    return _with_rows(data, "status", _updated(rows_of(data, "status"), pd.DataFrame([row]), "status"))


def _checked(part: Part, typed: Row) -> Row:
    try:
        rows = status_table([typed]).rows if part == "status" else task_table([typed]).rows
    except InputError as error:
        reason = str(error).partition(": ")[2]
        raise InputError(reason[:1].upper() + reason[1:], error.field) from None
    if not len(rows):
        raise InputError("Name the aircraft.", "aircraft")
    return {str(key): value for key, value in rows.iloc[0].items()}


def _three_ways(seen: Row, typed: Row, now: Row) -> Row:
    def same(one: Any, other: Any) -> bool:
        if isinstance(one, str):
            return bool(one == other)
        return bool(np.isclose(one, other, rtol=1e-9, atol=0, equal_nan=True))

    changes = {key: value for key, value in typed.items() if not same(value, seen[key])}
    if not changes:
        raise InputError("Nothing has been changed.")
    for key, value in changes.items():
        if not same(now[key], seen[key]) and not same(now[key], value):
            raise InputError("Someone else has just changed this. Reload the page to see their value.", key)
    return now | changes


def _check_status(data: DataSet, row: Row, today: datetime.date) -> None:
    check_not_future(row["day"], today)
    status = present_status(data)
    known = status[_keys(status, "status") == name_key(row["aircraft"])]
    # On the same date it is a correction.
    known = known[known.day != row["day"]]
    check_course(When(row["hours"], row["day"]), known.hours.to_numpy(), known.day.to_numpy(), "h", "hours")


def _check_task(data: DataSet, row: Row, today: datetime.date, is_sure: bool) -> None:
    if all(math.isnan(value) for key, value in row.items() if key.startswith(("every_", "next_", "left_"))):
        raise InputError("Give an interval, or when it is next due.", "every_hours")
    if row["done_day"] > day_of(today):
        raise InputError(f"That is after today, {date_words(today)}.", "done_day")
    known = list(present_status(data).aircraft)
    if not is_sure and known and name_key(row["aircraft"]) not in map(name_key, known):
        raise Doubt(f"This fleet has no aircraft {quoted(row['aircraft'])}. It has {listed(known)}.", "aircraft")


def _with_standing_facts(new: pd.DataFrame, old: pd.DataFrame) -> pd.DataFrame:
    """A later table of hours alone does not take away an aircraft's base or rate of use."""
    earlier = old.set_index(_keys(old, "status")).reindex(_keys(new, "status")).set_index(new.index)
    facts = {key: new[key].where(new[key] != "", earlier[key].fillna("")) for key in ("type", "base")}
    return new.assign(**facts, **{key: new[key].fillna(earlier[key]) for key in ("hours_per_day", "cycles_per_hour")})


def _updated(old: pd.DataFrame, new: pd.DataFrame, part: Part) -> pd.DataFrame:
    """A row keeps its place, and a new one goes last."""
    both = pd.concat([old, new.astype(old.dtypes)], ignore_index=True)
    keys = _keys(both, part)
    is_kept = ~keys.isin(keys[len(old) :]).to_numpy() | (np.arange(len(both)) >= len(old))
    return both[is_kept].iloc[np.argsort(pd.factorize(keys)[0][is_kept], kind="stable")]


def _with_rows(data: DataSet, part: Part, rows: pd.DataFrame) -> DataSet:
    sizes.check_tasks(len(rows))
    rows = rows.reset_index(drop=True)
    if part == "status":
        return replace(data, status=replace(data.status or status_table([]), rows=rows) if len(rows) else None)
    return replace(data, tasks=replace(data.tasks or task_table([]), rows=rows) if len(rows) else None)


def _anchored(data: DataSet) -> DataSet:
    """What remains is counted from the status as it is stated, and must not move with a later one."""
    return replace(data, tasks=anchored(data.tasks, fleet_status(data).stated)) if data.tasks else data


def _keys(rows: pd.DataFrame, part: Part) -> "pd.Series[Any]":
    keys = np.full(len(rows), "", dtype=object)
    for place, column in enumerate(KEYS[part]):
        codes, names = pd.factorize(rows[column])
        keys += np.array([("\n" if place else "") + name_key(name) for name in names], dtype=object)[codes]
    return pd.Series(keys, rows.index, dtype=object)


def _key(part: Part, row: Row) -> str:
    return "\n".join(name_key(row[column]) for column in KEYS[part])


def _row_words(row: Row) -> str:
    return f"{row['aircraft']}'s {row.get('task', 'status')}"


def _field(clock: str) -> str:
    return "clock" if clock == "hours" else clock


def _or_nan(value: float | None) -> float:
    return math.nan if value is None else value
