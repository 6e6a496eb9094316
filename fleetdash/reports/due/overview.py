"""The overview as a Report: one line, each aircraft's first item, what to do, and what changed."""

import datetime
from typing import Any

import numpy as np

from fleetdash.analyses.due.overview import Overview
from fleetdash.analyses.forecast.analysis import Forecast
from fleetdash.analyses.forecast.use import NO_RECENT_READING_DAYS, use_of
from fleetdash.analyses.json_values import json_rows
from fleetdash.phrases import NO_VALUE, amount, counted, date_words, percent
from fleetdash.reports.chart import Band, Chart, Line, Series
from fleetdash.reports.due.changes import changes_table
from fleetdash.reports.due.first_items import first_items_table
from fleetdash.reports.due.report import METHOD
from fleetdash.reports.due.to_do import to_do, undated_tasks
from fleetdash.reports.due.words import PLANNING_AID
from fleetdash.reports.forecast import backtest
from fleetdash.reports.forecast.words import called, without_cause
from fleetdash.reports.report import KeyFigure, Report
from fleetdash.tables.cells.dates import date_of

# Of a normal variate, to either side, for 80 %.
BAND = 1.2816
UNTESTED = "The track record is still being worked out, and may call for more caution."
Row = dict[str, Any]


def report(result: Overview) -> Report:
    due, rows = result.due, json_rows(result.aircraft)
    confidence = f", wear at {percent(result.scenario.gamma)} confidence" if result.forecast else ""
    has_outlook = result.forecast is not None and result.forecast.is_ranked.any() and not result.scenario.base
    return Report(
        title=f"Overview of {due.data.name}",
        answer=(answer := _headline(result, rows)),
        short_answer=without_cause(answer, [row["check"] for row in rows[:1]]),
        subtitle=_subtitle(result),
        basis=f"{due.data.title}, on {date_words(due.today)}{confidence}. {PLANNING_AID}",
        figures=_key_figures(result, rows),
        points=to_do(result),
        charts=[_outlook(result.forecast, result.horizon)] if result.forecast and has_outlook else [],
        tables=[first_items_table(result, rows), *([changes_table(result, result.changes)] if result.changes else [])],
        caution=f"{due.caution} {UNTESTED}".strip() if result.is_provisional else due.caution,
        notes=list(due.warnings),
        method=METHOD,
        synthetic=due.data.synthetic,
        tables_first=True,
        lead="table-first",
    )


def _is_dated(result: Overview) -> bool:
    return bool(result.due.items.due_day.notna().any()) or result.forecast is None


def _period(result: Overview, on_the_calendar: str) -> str:
    """What "due soon" means here. A task with no date is due soon by its interval, and in no one period."""
    items = result.due.items
    is_undated = items.due_day.isna() & items.status.isin(["ok", "due-soon"])
    if result.forecast and not _is_dated(result) and not len(undated_tasks(items)):
        return f"within {amount(result.horizon, result.due.data.readings.time_unit)}"
    if (is_undated & (items.status == "due-soon")).any() or (is_undated.any() and items.due_day.isna().all()):
        return "soon"
    return on_the_calendar


def _when(row: Row, today: datetime.date, preposition: str) -> str:
    return f"{preposition} {date_words(date_of(row['due_day']), today, in_full=True)}" if row["due_day"] else ""


def _headline(result: Overview, rows: list[Row]) -> str:
    if not rows:
        return "No aircraft is in service."
    overdue, soon = ([row for row in rows if row["status"] == status] for status in ("overdue", "due-soon"))
    today = result.due.today
    last_day = today + datetime.timedelta(result.scenario.soon_days)
    period = _period(result, f"by {date_words(last_day, today, in_full=True)}")
    if overdue and soon:
        return f"{_overdue(overdue)}, and {len(soon):,} more {'falls' if len(soon) == 1 else 'fall'} due {period}."
    if len(soon) > 1:
        return f"{len(soon):,} aircraft fall due {period}, and {called(soon[0]['aircraft'])} is first."
    if soon:
        when = _when(soon[0], today, "by") or period
        return f"{called(soon[0]['aircraft'])} falls due {when}, for {soon[0]['check']}."
    unknown = sum(row["unknown_count"] > 0 for row in rows[len(overdue) :])
    if unknown and overdue:
        return f"{_overdue(overdue)}, and {unknown:,} more cannot be judged."
    if unknown:
        return f"Nothing is known to fall due {period}, but {unknown:,} aircraft cannot be judged."
    if period.startswith("by") and len(undated := undated_tasks(result.due.items)):
        known = _overdue(overdue) if overdue else f"Nothing is known to fall due {period}"
        return f"{known}; {undated.aircraft.nunique():,} aircraft cannot be dated without daily use."
    if overdue:
        return (
            f"{_overdue(overdue)}." if len(overdue) == len(rows) else f"{_overdue(overdue)}; no other is due {period}."
        )
    first = rows[0]
    when = _when(first, today, ", on")
    return f"Nothing falls due {period}; {called(first['aircraft'])} is next{when}."


def _overdue(rows: list[Row]) -> str:
    def state(row: Row) -> str:
        if row["exceeded"]:
            return "over a limit"
        return "overdue" if row["kind"] == "scheduled" else "due for inspection"

    states = set(map(state, rows))
    if len(rows) == 1:
        return f"{called(rows[0]['aircraft'])} is {state(rows[0])}"
    if len(states) == 1:
        return f"{len(rows):,} aircraft are {state(rows[0])}"
    return f"{len(rows):,} aircraft are {'over a limit or overdue' if 'over a limit' in states else 'overdue'}"


def _subtitle(result: Overview) -> str:
    data, at_base = result.due.data, f" at {result.scenario.base}" if result.scenario.base else ""
    parts = [f"{len(result.aircraft):,} aircraft{at_base}"]
    if _is_dated(result):
        parts.append(f"as of {date_words(result.due.today)}")
    if not np.isnan(last_days := use_of(data).last_day).all():
        parts.append(f"readings to {date_words(date_of(float(np.nanmax(last_days))), result.due.today)}")
    elif data.has_readings:
        parts.append("the readings have no dates")
    return " · ".join(parts)


def _key_figures(result: Overview, rows: list[Row]) -> list[KeyFigure]:
    overdue, soon = (sum(row["status"] == status for row in rows) for status in ("overdue", "due-soon"))
    unknown = sum(row["unknown_count"] > 0 and row["status"] != "overdue" for row in rows)
    period = _period(result, f"in {counted(result.scenario.soon_days, 'day')}")
    figures = [
        KeyFigure(
            "Within limits today",
            f"{len(rows) - overdue - unknown:,} of {len(rows):,}",
            f"{unknown:,} more cannot be judged" if unknown else "",
        ),
        KeyFigure(f"Aircraft due {period}", f"{soon:,}", risk="warning" if soon else None),
    ]
    if unread := [row["unread_days"] for row in rows if row["unread_days"] is not None]:
        count = sum(days > NO_RECENT_READING_DAYS for days in unread)
        figures.append(KeyFigure(f"No reading in {NO_RECENT_READING_DAYS} days", f"{count:,}"))
    label = f"Past {percent(result.scenario.gamma)} forecasts that held"
    if result.is_provisional:
        figures.append(KeyFigure(label, NO_VALUE, "being worked out"))
    if result.record:
        record = result.record.methods["fleet"]
        if record.at_gamma.share is None:
            return [*figures, KeyFigure(label, NO_VALUE, "too few to tell yet")]
        doubts = ["overconfident"] if record.verdict == "overconfident" else []
        doubts += ["tested short of the limits"] if result.record.tested_on == "lower levels" else []
        risk = backtest.RISKS.get(record.verdict)
        figures.append(KeyFigure(label, backtest.share_words(record.at_gamma.share), ", ".join(doubts), risk))
    return figures


def _outlook(lives: Forecast, horizon: float) -> Chart:
    further = np.linspace(0, 3 * horizon, 31)
    within = np.array([1 - lives.due_within(each)[lives.has_law] for each in further.tolist()])
    mean, spread = within.sum(axis=1), BAND * np.sqrt((within * (1 - within)).sum(axis=1))
    within_today = np.count_nonzero(within[0])
    series: list[Series] = [
        Band("80 % range", further, np.maximum(mean - spread, 0), np.minimum(mean + spread, within_today)),
        Line("Expected", further, mean),
    ]
    caption = "If each aircraft flies that much further and no part is replaced. Scheduled checks are not counted."
    labels = f"Further flying for each ({lives.data.readings.time_unit})", "Aircraft within wear limits"
    return Chart(
        "outlook", "How many stay within their wear limits", *labels, series, caption, y_from_zero=True, wide=True
    )
