"""One aircraft as a Report."""

from typing import Any

from fleetdash.analyses.forecast.aircraft_wear import Wear
from fleetdash.analyses.forecast.one_aircraft import OneAircraft
from fleetdash.phrases import NO_VALUE, chance, date_words
from fleetdash.reports.chart import Chart
from fleetdash.reports.forecast.aircraft_points import due_points, task_points, without_forecast
from fleetdash.reports.forecast.aircraft_tables import due_rows, due_table, parameter_rows, parameter_table
from fleetdash.reports.forecast.distribution_charts import distribution_charts
from fleetdash.reports.forecast.methods import SCHEDULE_METHOD, method
from fleetdash.reports.forecast.reading_charts import readings_chart, small_multiples
from fleetdash.reports.forecast.time_axis import TimeAxis
from fleetdash.reports.forecast.words import Words, called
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
        points=points,
        basis=words.basis + as_of,
        figures=_key_figures(wear, parameters, words),
        charts=_charts(wear, parameters, words),
        tables=[parameter_table(wear, parameters, words), *due_tables],
        caution=result.caution,
        notes=[*unread, *filter(None, [wear.summary["note"]]), *result.warnings],
        method=method(wear.forecast),
        synthetic=result.data.synthetic,
    )


def _charts(wear: Wear, parameters: list[Row], words: Words) -> list[Chart]:
    axis = TimeAxis(wear, words)
    if wear.shown is not None:
        return [readings_chart(wear, wear.shown, axis), *distribution_charts(wear, wear.shown, axis)]
    return small_multiples(wear, parameters, axis) if parameters else []


def _key_figures(wear: Wear, parameters: list[Row], words: Words) -> list[KeyFigure]:
    summary = wear.summary
    standing, risk = words.status(summary)
    if summary["due_date"] and summary["remaining"]:
        # On the calendar, "soon" is the due list's 30 days, and not the look-ahead.
        standing, risk = "From the latest reading", parameters[0]["urgency"]
    return [
        KeyFigure(
            f"{words.left} by wear",
            words.time_left(summary["remaining"]),
            f"{standing}; age {words.clock(summary['hours'])}",
            risk,
        ),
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
