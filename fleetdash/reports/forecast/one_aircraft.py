"""One aircraft as a Report."""

from typing import Any

from fleetdash.analyses.forecast.aircraft_wear import Wear
from fleetdash.analyses.forecast.one_aircraft import OneAircraft
from fleetdash.analyses.forecast.standing import STATE_WORDS, PathState
from fleetdash.phrases import NO_VALUE, chance, date_words
from fleetdash.reports.chart import Chart
from fleetdash.reports.forecast.aircraft_points import due_points, task_points, without_forecast
from fleetdash.reports.forecast.aircraft_tables import due_rows, due_table, parameter_rows, parameter_table
from fleetdash.reports.forecast.distribution_charts import distribution_charts
from fleetdash.reports.forecast.methods import SCHEDULE_METHOD, method
from fleetdash.reports.forecast.reading_charts import readings_chart, small_multiples
from fleetdash.reports.forecast.time_axis import TimeAxis
from fleetdash.reports.forecast.words import Words, called, without_cause
from fleetdash.reports.report import KeyFigure, Report

Row = dict[str, Any]


def report(result: OneAircraft) -> Report:
    due, wear = due_rows(result), result.wear
    due_tables = [due_table(result, due)] if due else []
    as_of = f" Today is {date_words(result.today)}." if any(row["due_date"] for row in due) else ""
    if wear is None:
        answer, *points = *task_points(result, due), *without_forecast(result)
        return Report(
            title=called(result.name),
            answer=answer.text,
            points=points,
            basis=f"{result.data.title}.{as_of}",
            tables=due_tables,
            method=SCHEDULE_METHOD,
            synthetic=result.data.synthetic,
        )
    words = Words(wear.forecast.data, result.scenario, wear.horizon)
    parameters = parameter_rows(wear, due, words)
    headline, points = due_points(result, wear, due, parameters, words)
    unread = []
    if result.scenario.parameter and wear.shown is None:
        unread.append(f"{called(result.name)} has no readings of that parameter.")
    return Report(
        title=called(result.name),
        answer=headline,
        short_answer=without_cause(headline, [wear.summary["limiting_parameter"], *(row["check"] for row in due)]),
        points=points,
        basis=words.basis + as_of,
        figures=_key_figures(wear, due, words),
        charts=_charts(wear, parameters, words),
        tables=[*due_tables, parameter_table(wear, parameters, words)],
        script_table_key="parameters",
        caution=result.caution,
        notes=[*unread, *_own_note(wear.summary, headline), *result.warnings],
        method=method(wear.forecast),
        synthetic=result.data.synthetic,
    )


def _charts(wear: Wear, parameters: list[Row], words: Words) -> list[Chart]:
    axis = TimeAxis(wear, words)
    if wear.shown is not None:
        return [readings_chart(wear, wear.shown, axis), *distribution_charts(wear, wear.shown, axis)]
    return small_multiples(wear, parameters, axis) if parameters else []


def _key_figures(wear: Wear, due: list[Row], words: Words) -> list[KeyFigure]:
    summary = wear.summary
    return [
        _time_left(summary, due, words),
        KeyFigure(
            f"{words.life} (γ-resource)",
            words.life_at(summary["gamma_life"]),
            f"best guess (median) {words.life_at(summary['median_life'])}",
        ),
        KeyFigure(
            f"Chance of lasting {words.ahead}", chance(summary["chance_through_horizon"]), "from the latest reading"
        ),
        KeyFigure(
            "Rank",
            f"{summary['rank']:,}" if summary["rank"] else NO_VALUE,
            f"of {wear.forecast.is_ranked.sum():,}; 1 is the most urgent",
        ),
    ]


def _time_left(summary: Row, due: list[Row], words: Words) -> KeyFigure:
    left, (standing, risk) = summary["remaining"], words.status(summary)
    detail = f"{standing}; age {words.clock(summary['hours'])}"
    item = next((row for row in due if row["kind"] == "forecast"), None)
    if left and item and item["due_date"]:
        # On the calendar, "soon" is the due list's 30 days, and not the look-ahead.
        detail, risk = f"{item['standing']}; age {words.clock(summary['hours'])}", item["risk"]
        if item["extrapolated"] and item["status"] != "overdue":
            detail = f"Then inspect again; age {words.clock(summary['hours'])}"
    now = item["remaining_hours" if words.unit == "h" else "remaining_cycles"] if item else None
    if left and item and item["status"] == "overdue":
        left, detail, risk = 0, f"{words.time_left(left)} at the latest reading, likely flown since", "risk"
    elif left and now is not None and now < left:
        left, detail = now, f"{words.time_left(left)} at the latest reading, less flying since"
    return KeyFigure(f"{words.left} by wear", words.time_left(left), detail, risk)


def _own_note(summary: Row, headline: str) -> list[str]:
    """Unless the headline has said it."""
    note = summary["note"]
    is_said = note in headline or note == f"{STATE_WORDS[PathState.EXCEEDED]}: {summary['limiting_parameter']}."
    return [] if is_said else [note]
