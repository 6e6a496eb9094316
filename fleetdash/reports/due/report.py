"""The due list: one line, a few counts, and every item."""

import datetime
from typing import Any

import pandas as pd

from fleetdash.analyses.due.analysis import DueList
from fleetdash.phrases import counted, date_words, percent
from fleetdash.reports.due.calendar import DueEntries
from fleetdash.reports.due.words import PLANNING_AID, standing, wear_left
from fleetdash.reports.report import Column, Control, KeyFigure, Point, Report, ReportTable

METHOD = """\
A task falls due at the first of its limits. On each clock the next due is the last done plus the interval, or is given,
or is the status plus what remains; where several are given, the earliest counts. Hours and cycles become a date at the
aircraft's use, counted from its status date and rounded down. Tolerances are not used.

A wear forecast falls due on the day up to which the parameter stays within its limit with probability γ.
"""
_CLOCK_WORDS = {"hours": "Hours", "cycles": "Cycles", "days": "Calendar"}
_LEFT = {"remaining_hours": "Hours left", "remaining_cycles": "Cycles left", "remaining_days": "Days left"}


def report(result: DueList) -> Report:
    rows, columns = _rows(result), _columns(result.items)
    details = [column for column in columns if column.key not in ("aircraft", "base", "check")]
    caption = "Hours and cycles left are as of each aircraft's status, and days left count to a calendar limit."
    return Report(
        title="Due list",
        answer=_headline(result),
        basis=_basis(result),
        figures=_figures(result) if rows else (),
        tables=[ReportTable("due", "What falls due", columns, rows, caption)],
        caution=result.caution,
        notes=result.warnings,
        method=METHOD,
        synthetic=result.data.synthetic,
        tables_first=True,
        points=[*_left_out(result), *_points(result)],
        calendar=DueEntries(rows, details, result.today, result.data.synthetic),
    )


def _rows(result: DueList) -> list[dict[str, Any]]:
    rows = result.rows()
    for row in rows:
        row["standing"], row["risk"] = standing(row)
        row["control"] = _control(row)
        row["limit"] = "Wear" if row["kind"] == "forecast" else _CLOCK_WORDS.get(row["limited_by"])
        if row["kind"] == "forecast":
            row["shown"] = {key: wear_left(row, row[key]) for key in ("remaining_hours", "remaining_cycles")}
    return rows


def _control(row: dict[str, Any]) -> Control | None:
    if not row["aircraft"]:
        return Control("Correct", "tasks")
    if row["kind"] == "scheduled":
        return Control("Mark done", "task-done", row["aircraft"], row["check"])
    if row["status"] == "unknown":
        return Control("See readings", "readings", row["aircraft"])
    if row["status"] == "overdue" and not row["exceeded"]:
        return Control("Add a reading", "reading", row["aircraft"])
    return Control("Record a repair", "replacement", row["aircraft"], row["check"])


def _columns(items: pd.DataFrame) -> list[Column]:
    """One that is empty throughout is left to the downloads."""
    return [
        Column("aircraft", "Aircraft", "text", links=True),
        Column("base", "Base", "text", download_only=not (items.base != "").any()),
        Column("check", "Task or parameter", "text"),
        Column("standing", "Status", "text"),
        Column("due_date", "Due", "date"),
        Column("limit", "Limited by", "text"),
        *(Column(key, label, "left", 0, download_only=bool(items[key].isna().all())) for key, label in _LEFT.items()),
        Column("late_date", "Limit likely reached by", "date", download_only=True),
        Column("note", "Note", "text", download_only=not (items.note != "").any()),
    ]


def _count(result: DueList, status: str) -> int:
    return int((result.items.status == status).sum())


def _is(count: int) -> str:
    return "is" if count == 1 else "are"


def _soon(result: DueList) -> str:
    """An item with no date is due soon by its hours, not within any number of days."""
    scenario, soon = result.scenario, result.items[result.items.status == "due-soon"]
    if soon.due_day.isna().any() or result.items.due_day.isna().all():
        return "soon"
    days = scenario.soon_days if scenario.within_days is None else min(scenario.soon_days, scenario.within_days)
    return f"within {counted(days, 'day')}" if days else "today"


def _headline(result: DueList) -> str:
    overdue, soon, unknown = (_count(result, status) for status in ("overdue", "due-soon", "unknown"))
    if result.whole.items.empty:
        return "There is nothing to list: this fleet has no due list and no wear forecast."
    if result.items.empty:
        days = result.scenario.within_days
        return (
            "Nothing is listed for this choice."
            if days is None
            else f"Nothing falls due within {counted(days, 'day')}."
        )
    if unknown == len(result.items):
        return f"The status of {'the one item' if unknown == 1 else f'all {unknown:,} items'} is unknown."
    rest = f"; {unknown:,} {_is(unknown)} unknown." if unknown else "."
    if overdue:
        more = f", and {soon:,} more {_is(soon)} due {_soon(result)}" if soon else ""
        return f"{counted(overdue, 'item')} {_is(overdue)} overdue{more}{rest}"
    nothing = "Nothing is known to be" if unknown else "Nothing is"
    if soon:
        return f"{nothing} overdue, and {counted(soon, 'item')} {_is(soon)} due {_soon(result)}{rest}"
    return f"{nothing} overdue or due {_soon(result)}{rest}"


def _figures(result: DueList) -> list[KeyFigure]:
    items = result.items

    def on_aircraft(status: str) -> str:
        count = items.aircraft[items.status == status].nunique()
        return f"on {count:,} aircraft" if count else ""

    overdue, soon, unknown = (_count(result, status) for status in ("overdue", "due-soon", "unknown"))
    figures = [
        KeyFigure("Overdue", f"{overdue:,}", on_aircraft("overdue"), "risk" if overdue else None),
        KeyFigure("Due soon", f"{soon:,}", on_aircraft("due-soon"), "warning" if soon else None),
    ]
    if unknown:
        figures.append(KeyFigure("Unknown", f"{unknown:,}", on_aircraft("unknown"), "warning"))
    ahead = items[items.due_day.notna() & (items.status != "overdue")]
    if len(ahead):
        first = ahead.iloc[0]
        day = date_words(datetime.date.fromisoformat(first.due_date), result.today)
        figures.append(KeyFigure("Next due", day, f"{first.aircraft}, {first.check}"))
    return figures


def _left_out(result: DueList) -> list[Point]:
    """Filters are remembered from one visit to the next, so the list says that it is not the whole."""
    every = result.whole.items
    if len(result.items) == len(every):
        return []
    words = f"Listed for {_choice(result)}: {len(result.items):,} of {counted(len(every), 'item')}."
    if hidden := int((every.status == "overdue").sum()) - _count(result, "overdue"):
        return [Point(f"{words} Of the rest, {hidden:,} {_is(hidden)} overdue.", risk="risk")]
    return [Point(words)]


def _choice(result: DueList) -> str:
    scenario = result.scenario
    only = [f"{key} {name}" for key, name in (("aircraft", scenario.aircraft), ("base", scenario.base)) if name]
    if scenario.only:
        only.append(f"{scenario.only} items only")
    if scenario.within_days is not None:
        only.append(f"the next {counted(scenario.within_days, 'day')}")
    return ", ".join(only)


def _points(result: DueList) -> list[Point]:
    data = result.data
    if data.tasks is None:
        return [Point("This fleet has no scheduled tasks yet.", Control("Add a due list", "tasks"))]
    if result.whole.status[["hours", "cycles"]].isna().all(axis=None) and _count(result, "unknown"):
        return [Point("No aircraft's present hours are known.", Control("Add a status table", "status"), "warning")]
    return []


def _basis(result: DueList) -> str:
    scenario, whole = result.scenario, result.whole
    size = f"{counted(len(whole.items), 'item')} on {len(whole.status):,} aircraft"
    sentences = [f"{result.data.title}: {size}, as of {date_words(result.today)}."]
    if choice := _choice(result):
        sentences.append(f"Listed for {choice}.")
    if whole.forecast:
        sentences.append(f"Wear is forecast at γ = {percent(scenario.gamma)}.")
    return " ".join([*sentences, PLANNING_AID])
