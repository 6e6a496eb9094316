"""The ranking as a Report."""

from typing import Any

import numpy as np

from fleetdash.analyses.forecast.analysis import Forecast
from fleetdash.analyses.forecast.ranking import Ranking
from fleetdash.analyses.forecast.standing import AircraftStatus
from fleetdash.analyses.json_values import json_number, json_rows
from fleetdash.arrays import run_starts
from fleetdash.phrases import NO_VALUE, figure, listed
from fleetdash.reports.forecast.methods import method
from fleetdash.reports.forecast.moves import greatest_loss, move_rows, moves_table
from fleetdash.reports.forecast.ranking_charts import ranking_charts
from fleetdash.reports.forecast.words import Words, called, on_date, without_cause
from fleetdash.reports.report import Column, Control, KeyFigure, Point, Report, ReportTable

Row = dict[str, Any]


def report(result: Ranking) -> Report:
    words = Words(result.forecast.data, result.scenario, result.horizon)
    rows = json_rows(result.aircraft)
    for row in rows:
        row["standing"], row["risk"] = words.status(row)
        row["control"] = _control(row)
    flying = [row for row in rows if row["status"] != AircraftStatus.REMOVED]
    answer, *points = _most_urgent(flying, words)
    moves, ages_compare = move_rows(result), _ages_compare(result.forecast)
    tables = [_aircraft_table(result, rows, words)]
    if moves:
        tables.append(moves_table(moves, words))
    if result.group_by:
        tables.append(_group_table(result, words, ages_compare))
    return Report(
        title="Ranking",
        answer=answer.text,
        short_answer=_short_answer(answer.text, flying),
        points=[*points, *greatest_loss(moves, words), *_doubts(flying), *_gaps(flying)],
        basis=words.basis,
        figures=_key_figures(result, flying, words, ages_compare) if flying else [],
        charts=ranking_charts(result, rows, words, ages_compare),
        tables=tables,
        tables_first=True,
        caution=result.caution,
        notes=result.warnings,
        method=method(result.forecast),
        synthetic=words.data.readings.synthetic,
    )


def _ages_compare(result: Forecast) -> bool:
    """An airframe's clock is its parts' age only if none was replaced, and the records began at much the same age."""
    readings = result.data.readings
    if any(event.kind == "replaced" for event in readings.events):
        return False
    starts = np.flatnonzero(run_starts(readings.aircraft))
    first, last = np.minimum.reduceat(readings.time, starts), np.maximum.reduceat(readings.time, starts)
    return bool(np.ptp(first) <= np.max(last - first))


def _most_urgent(rows: list[Row], words: Words) -> list[Point]:
    """The first of these is the headline."""
    over = [row for row in rows if row["status"] == AircraftStatus.EXCEEDED]
    leader = next((row for row in rows if row["status"] == AircraftStatus.OK), None)
    points = []
    if len(over) == 1:
        points.append(Point(f"{called(over[0]['aircraft'])} is over its limit for {over[0]['limiting_parameter']}."))
    elif over:
        points.append(Point(f"{len(over):,} aircraft are over a limit: {_names(over)}."))
    if leader:
        place = f"{called(leader['aircraft'])} is {'next' if over else 'first'}"
        points.append(Point(f"{place}: {_outlook(leader, words)}.", _see(leader)))
    if not points:
        return [Point("No aircraft has a forecast; the table says why." if rows else "Every aircraft is removed.")]
    return points


def _short_answer(answer: str, rows: list[Row]) -> str:
    over = sum(row["status"] == AircraftStatus.EXCEEDED for row in rows)
    if over > 1:
        return f"{over:,} aircraft are over a limit."
    return without_cause(answer, {row["limiting_parameter"] for row in rows})


def _outlook(row: Row, words: Words) -> str:
    left, cause = words.about_left(row["remaining"]), row["limiting_parameter"]
    date = on_date(row["due_date"]) if row["due_date"] and row["remaining"] else ""
    if row["extrapolated"] and row["remaining"]:
        when = f"by {date}" if date else f"within {left}"
        return f"inspect it again {when}, for {cause}, to be {words.confidence} sure"
    if date:
        return f"due for {cause} by {date}, at {words.confidence} confidence"
    return f"with {words.confidence} confidence it has {left} left, limited by {cause}"


def _doubts(rows: list[Row]) -> list[Point]:
    flagged = [row for row in rows if row["poor_fit"] and row["status"] == AircraftStatus.OK]
    points = []
    if faster := [row for row in flagged if row["wearing_faster"]]:
        verb = "has" if len(faster) == 1 else "have"
        points.append(Point(f"{_names(faster)} {verb} begun to wear faster.", _see(faster[0]), "warning"))
    if doubtful := [row for row in flagged if not row["wearing_faster"]]:
        points.append(Point(f"Some readings of {_names(doubtful)} do not fit their trend.", _see(doubtful[0])))
    return points


def _gaps(rows: list[Row]) -> list[Point]:
    unknown = [row for row in rows if row["rank"] is None]
    points = []
    if 0 < len(unknown) < len(rows):
        points.append(Point(f"There is no forecast for {_names(unknown)}.", _see(unknown[0])))
    if partly := [row for row in rows if row["status"] == AircraftStatus.OK and row["not_forecast"]]:
        points.append(Point(f"Some parameters have no forecast on {len(partly):,} aircraft.", _see(partly[0])))
    return points


def _names(rows: list[Row]) -> str:
    return listed([called(row["aircraft"]) for row in rows], most=3)


def _see(row: Row) -> Control:
    return Control(f"See {called(row['aircraft'])}", "aircraft", row["aircraft"])


def _control(row: Row) -> Control | None:
    if row["status"] == AircraftStatus.EXCEEDED:
        return Control("Record a replacement", "replacement", row["aircraft"], row["limiting_parameter"])
    # That it is to be inspected again, its status already says.
    if row["note"] and not row["note"].startswith("Inspect again"):
        return Control("See its notes", "aircraft", row["aircraft"])
    return None


def _key_figures(result: Ranking, rows: list[Row], words: Words, ages_compare: bool) -> list[KeyFigure]:
    fleet, first = {key: json_number(value) for key, value in result.fleet.items()}, rows[0]
    over, unknown, due = fleet["exceeded_count"], fleet["no_forecast_count"], fleet["expected_due"]
    if ages_compare:
        resource = f"{words.life} (γ-resource)", words.life_at(fleet["random_aircraft_gamma_life"])
    else:
        resource = f"{words.life} from today (γ-resource)", words.time_left(fleet["random_aircraft_remaining"])
    return [
        KeyFigure(
            f"Least {words.noun} left",
            words.time_left(first["remaining"]),
            f"{called(first['aircraft'])}: {first['standing'].lower()}",
            first["risk"],
        ),
        KeyFigure(
            f"Due within {words.ahead}",
            NO_VALUE if due is None else figure(round(due, 1 if due < 10 else 0)),
            f"expected, of {len(rows) - unknown:,} with a forecast",
        ),
        KeyFigure(
            "Over a limit",
            f"{over:,}",
            f"{unknown:,} more with no forecast" if unknown else f"of {len(rows):,} aircraft",
            "risk" if over else "warning" if unknown else None,
        ),
        KeyFigure(*resource, "of an aircraft drawn at random"),
    ]


def _aircraft_table(result: Ranking, rows: list[Row], words: Words) -> ReportTable:
    """Scripts read its download by position, so new columns go last."""
    digits = words.life_digits(max(row["gamma_life"] or 0 for row in rows))
    all_forecast = all(row["rank"] or row["status"] == AircraftStatus.REMOVED for row in rows)
    columns = [
        Column("rank", "Rank", "count"),
        Column("aircraft", "Aircraft", "text", links=True),
        Column("standing", "Status", "text"),
        Column("remaining", words.left, "left", 2),
        Column("limiting_parameter", "Limited by", "text"),
        Column("chance_through_horizon", f"Chance of lasting {words.ahead}", "chance"),
        Column("note", "Notes", "text", download_only=all_forecast),
        Column("basis", "Basis", "text", download_only=True),
        Column("hours", words.age_axis, digits=6, download_only=True),
        Column("gamma_life", f"{words.life} ({words.unit})", "left", digits),
        Column("median_life", f"Median life ({words.unit})", download_only=True),
    ]
    if result.group_by:
        columns.append(Column("group", result.group_by, "text", download_only=True))
    if any(row["last_date"] for row in rows):
        columns += [
            Column("due_date", "Due by", "date"),
            Column("last_date", "Latest reading", "date", download_only=True),
            Column("use_per_day", f"Use ({words.unit} a day)", download_only=True),
        ]
    caption = (
        f"{words.left} count from each aircraft's latest reading, and the {words.life} (γ-resource) is on its own "
        f"clock; both are rounded down. “Due soon” here is within {words.ahead}. Downloads have every digit."
    )
    return ReportTable("aircraft", "All aircraft, most urgent first", columns, rows, caption)


def _group_table(result: Ranking, words: Words, ages_compare: bool) -> ReportTable:
    by_age: dict[str, Any] = {"kind": "left", "digits": 3, "download_only": not ages_compare}
    columns = [
        Column("group", result.group_by or "", "text"),
        Column("aircraft_count", "Aircraft", "count"),
        Column("exceeded_count", "Over a limit", "count"),
        Column("no_forecast_count", "No forecast", "count"),
        Column("expected_due", f"Due within {words.ahead}", digits=2),
        Column("random_aircraft_gamma_life", f"{words.life}, random aircraft ({words.unit})", **by_age),
        Column("first_failure_gamma_life", f"{words.life}, first in group ({words.unit})", **by_age),
        Column("first_failure_remaining", f"{words.left} until the first is due", "left", 2),
        Column("random_aircraft_remaining", f"{words.left}, random aircraft", "left", 2),
    ]
    rows = [
        row | {"expected_due": row["expected_due"] and round(row["expected_due"], 2)}
        for row in json_rows(result.groups)
    ]
    return ReportTable("groups", f"Groups compared by {result.group_by}", columns, rows)
