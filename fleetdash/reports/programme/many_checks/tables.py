"""The programme's tables."""

import datetime
from collections import Counter
from typing import Any, get_args

from fleetdash.analyses.programme.many_checks.findings import Aim, Move, Visit
from fleetdash.analyses.programme.many_checks.result import Programme
from fleetdash.phrases import date_words
from fleetdash.reports.programme.many_checks.headline import MOST_CAUSES
from fleetdash.reports.programme.many_checks.words import KINDS, Words, left_words
from fleetdash.reports.report import Column, ReportTable

AIRCRAFT = Column("aircraft", "Aircraft", "text")


def programme_tables(result: Programme) -> list[ReportTable]:
    if_any = [_flown(result), _moved(result), _causes(result), _line_work(result), _against_even(result)]
    return [_visits(result), *(table for table in if_any if table.rows), _hours(result), _inputs(result)]


def _iso(date: datetime.date | None) -> str | None:
    return date.isoformat() if date else None


def _visits(result: Programme) -> ReportTable:
    columns = [
        AIRCRAFT,
        Column("check", "Check", "text"),
        Column("start", "In", "date"),
        Column("end", "Last day", "date"),
        Column("days", "Days", "count"),
        Column("hangar", "Hangar", "text"),
        Column("left", "Left at entry", "text"),
        Column("remark", "Remark", "text"),
        Column("includes", "Includes", "text", download_only=True),
        Column("tasks", "Tasks", "text"),
    ]
    rows = [row for visit in result.visits for row in _visit_rows(visit)]
    caption = "A task that takes no hangar time is listed under the last visit before it falls due."
    return ReportTable("visits", "Visits, with their tasks", columns, rows, caption)


def _visit_rows(visit: Visit) -> list[dict[str, Any]]:
    """Work that is done alongside has a row of its own, with no days, so that the days add up."""
    first = {
        "aircraft": visit.aircraft,
        "check": visit.check,
        "start": _iso(visit.start),
        "end": _iso(visit.end),
        "days": visit.days,
        "hangar": visit.hangar,
        "left": "",
        "remark": "Under way",
        "includes": "; ".join(visit.includes),
        "tasks": "; ".join(visit.tasks),
    }
    if visit.under_way:
        return [first]
    alongside = first | {"days": None, "includes": "", "tasks": ""}
    rows: list[dict[str, Any]] = []
    for work in visit.work:
        remarks = ["Same visit" if rows else "", "Pinned" if work.pinned else "", KINDS.get(work.kind, "")]
        own = {"check": work.check, "left": left_words(work), "remark": ". ".join(filter(None, remarks))}
        rows.append((alongside if rows else first) | own)
    return rows


def _line_work(result: Programme) -> ReportTable:
    columns = [
        AIRCRAFT,
        Column("task", "Task", "text"),
        Column("date", f"{Words(result.inputs).period.capitalize()} of", "date"),
        Column("times", "Times", "count"),
        Column("remark", "Remark", "text"),
    ]
    rows = [
        {
            "aircraft": each.aircraft,
            "task": each.task,
            "date": _iso(each.date),
            "times": each.times,
            "remark": "Overdue: do it before flying" if each.overdue else "",
            "risk": "risk" if each.overdue else None,
        }
        for each in result.line_work
    ]
    caption = "Tasks that take no hangar time, and for which no visit comes in time."
    return ReportTable("line-work", "Line work", columns, rows, caption)


def _causes(result: Programme) -> ReportTable:
    """Only where the points cannot hold them all."""
    rows = [{"cause": cause.text} for cause in result.causes if len(result.causes) > MOST_CAUSES]
    return ReportTable("causes", "Why the plan falls short", [Column("cause", "Cause", "text")], rows)


def _moved(result: Programme) -> ReportTable:
    columns = [
        AIRCRAFT,
        Column("check", "Check", "text"),
        Column("change", "Change", "text"),
        Column("before", "Was", "date"),
        Column("after", "Now", "date"),
    ]
    rows = [
        {
            "aircraft": move.aircraft,
            "check": move.check,
            "change": move.change.capitalize(),
            "before": _iso(move.before),
            "after": _iso(move.after),
        }
        for move in result.moved or ()
        # On a plan that is out of date, they would be taken for moves since it was saved.
        if not result.is_outdated
    ]
    return ReportTable("moved", "What moved", columns, rows)


def _flown(result: Programme) -> ReportTable:
    def visits(moves: tuple[Move, ...]) -> str:
        return "; ".join(f"{move.check}, {date_words(move.before)}" for move in moves if move.before)

    columns = [
        AIRCRAFT,
        Column("since", "From", "date"),
        Column("until", "To", "date"),
        Column("planned", "Planned (h)"),
        Column("flown", "Flown (h)"),
        Column("more", "More than planned (h)"),
        Column("done", "Done", "text"),
        Column("not_done", "Not recorded as done", "text"),
    ]
    rows = [
        {
            "aircraft": each.aircraft,
            "since": _iso(each.since),
            "until": _iso(each.until),
            "planned": round(each.planned_hours, 1),
            "flown": round(each.flown_hours, 1),
            "more": round(each.flown_hours - each.planned_hours, 1),
            "done": visits(each.done),
            "not_done": visits(each.not_done),
        }
        for each in sorted(result.flown, key=lambda each: -abs(each.flown_hours - each.planned_hours))
    ]
    caption = "The furthest from the plan first. Before the plan's start, an aircraft's usual use counts as planned."
    return ReportTable("flown", "Planned against flown", columns, rows, caption)


def _against_even(result: Programme) -> ReportTable:
    words = Words(result.inputs)
    columns = [
        Column("aim", "Aim", "text"),
        Column("plan", "This plan", digits=7),
        Column("even", "If all fly equally", digits=7),
    ]
    rows = [
        {"aim": words.aim_label(aim), "plan": getattr(result.aims, aim), "even": getattr(result.even.aims, aim)}
        for aim in get_args(Aim)
        if result.even
    ]
    caption = "In order of importance: no aim is given up for one below it."
    return ReportTable("even", "Against flying all aircraft equally", columns, rows, caption)


def _hours(result: Programme) -> ReportTable:
    dates = [date.isoformat() for date in result.dates]
    columns = [
        AIRCRAFT,
        Column("type", "Type", "text"),
        Column("hours", "Hours", digits=6),
        Column("visits", "Visits", "count"),
        Column("days", "Days in the hangar", "count"),
        *(Column(date, date, download_only=True) for date in dates),
    ]
    visits: Counter[str] = Counter()
    days: Counter[str] = Counter()
    for visit in result.visits:
        if not visit.under_way:
            visits[visit.aircraft] += 1
            days[visit.aircraft] += visit.days
    rows = [
        {"aircraft": tail.name, "type": tail.type, "hours": round(sum(hours), 6)}
        | {"visits": visits[tail.name], "days": days[tail.name]}
        | dict(zip(dates, hours, strict=True))
        for tail, hours in zip(result.inputs.aircraft, result.hours.round(6).tolist(), strict=True)
    ]
    caption = f"The downloads also have each {Words(result.inputs).period}'s hours."
    return ReportTable("plan", "Each aircraft's share", columns, rows, caption)


def _inputs(result: Programme) -> ReportTable:
    columns = [Column("input", "Input", "text"), Column("value", "Value", "text"), Column("source", "From", "text")]
    rows = [
        {"input": each.label, "value": each.value, "source": "Given" if each.is_given else f"Assumed: {each.source}"}
        for each in result.inputs.settings
    ]
    return ReportTable("inputs", "Inputs", columns, rows)
