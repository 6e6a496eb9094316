"""The ranking as a Report."""

from typing import Any

from fleetdash.analyses.forecast.ranking import Ranking
from fleetdash.analyses.forecast.standing import AircraftStatus
from fleetdash.analyses.json_values import json_number, json_rows
from fleetdash.phrases import NO_VALUE, figure, listed
from fleetdash.reports.forecast.methods import method
from fleetdash.reports.forecast.ranking_charts import ranking_charts
from fleetdash.reports.forecast.words import Words, called
from fleetdash.reports.report import Column, KeyFigure, Report, ReportTable

Row = dict[str, Any]


def report(result: Ranking) -> Report:
    words = Words(result.forecast.data, result.scenario, result.horizon)
    rows = json_rows(result.aircraft)
    for row in rows:
        row["standing"], row["risk"] = words.status(row)
    flying = [row for row in rows if row["status"] != AircraftStatus.REMOVED]
    return Report(
        title="Ranking",
        answer=" ".join(filter(None, (_first(flying, words), _moved(result, words), _gaps(flying))))
        if flying
        else "Every aircraft is removed.",
        basis=words.basis,
        figures=_key_figures(result, flying, words) if flying else [],
        charts=ranking_charts(result, rows, words),
        tables=[
            _aircraft_table(result, rows, words),
            *_moves_table(result, words),
            *([_group_table(result, words)] if result.group_by else []),
        ],
        caution=result.caution,
        notes=result.warnings,
        method=method(result.forecast),
        synthetic=words.data.readings.synthetic,
    )


def _first(rows: list[Row], words: Words) -> str:
    over = [row for row in rows if row["status"] == AircraftStatus.EXCEEDED]
    leader = next((row for row in rows if row["status"] == AircraftStatus.OK), None)
    sentences = []
    if len(over) == 1:
        sentences.append(f"{called(over[0]['aircraft'])} has reached its limit for {over[0]['limiting_parameter']}.")
    elif over:
        sentences.append(f"{len(over):,} aircraft have reached a limit: {_names(over)}.")
    if leader:
        place, cause = f"{called(leader['aircraft'])} is {'next' if over else 'first'}", leader["limiting_parameter"]
        left = f"{words.time(leader['remaining'])} left" if leader["remaining"] else f"no {words.noun} left"
        if leader["extrapolated"] and leader["remaining"]:
            within = words.time(leader["remaining"])
            sentences.append(f"{place}: inspect it again within {within}, for {cause}, to be {words.confidence} sure.")
        else:
            sentences.append(f"{place}: with {words.confidence} confidence it has {left}, limited by {cause}.")
    return " ".join(sentences)


def _last(words: Words) -> str:
    return "the last version" if words.data.previous else "its previous inspection"


def _moved(result: Ranking, words: Words) -> str:
    if result.moves is None:
        return ""
    worst = next(iter(json_rows(result.moves[:1])), None)
    if worst is None or not (worst["life_change"] or 0) < 0:
        return f"No aircraft has lost life since {_last(words)}."
    places = f", from rank {worst['previous_rank']} to {worst['rank']}" * (worst["rank"] != worst["previous_rank"])
    return (
        f"{called(worst['aircraft'])} lost most life since {_last(words)}: {words.time(-worst['life_change'])}{places}."
    )


def _moves_table(result: Ranking, words: Words) -> list[ReportTable]:
    if result.moves is None or result.moves.empty:
        return []
    columns = [
        Column("aircraft", "Aircraft", "text", links=True),
        Column("previous_rank", "Rank before", "count"),
        Column("rank", "Rank now", "count"),
        Column("life_change", f"Change of {words.life} ({words.unit})"),
        Column("previous_status", "Status before", "text"),
        Column("status", "Status now", "text"),
    ]
    caption = "Flying alone does not change a life: a change means that the forecast has."
    return [
        ReportTable(
            "moves",
            "Who moved since the last " + ("version" if words.data.previous else "inspection"),
            columns,
            json_rows(result.moves),
            caption,
        )
    ]


def _gaps(rows: list[Row]) -> str:
    unknown = [row for row in rows if row["rank"] is None]
    if len(unknown) == len(rows):
        return "No aircraft has a forecast; the table says why."
    partly = sum(row["status"] == AircraftStatus.OK and bool(row["not_forecast"]) for row in rows)
    sentences = [f"There is no forecast for {_names(unknown)}."] if unknown else []
    flagged = [row for row in rows if row["poor_fit"] and row["status"] == AircraftStatus.OK]
    if faster := [row for row in flagged if row["wearing_faster"]]:
        sentences.append(f"{_names(faster)} {'has' if len(faster) == 1 else 'have'} begun to wear faster.")
    if doubtful := [row for row in flagged if not row["wearing_faster"]]:
        sentences.append(f"Look at the readings of {_names(doubtful)}: some do not fit.")
    return " ".join(sentences + [f"Some parameters have no forecast on {partly:,} aircraft."] * bool(partly))


def _names(rows: list[Row]) -> str:
    return listed([called(row["aircraft"]) for row in rows], most=3)


def _key_figures(result: Ranking, rows: list[Row], words: Words) -> list[KeyFigure]:
    fleet, first = {key: json_number(value) for key, value in result.fleet.items()}, rows[0]
    over, unknown, due = fleet["exceeded_count"], fleet["no_forecast_count"], fleet["expected_due"]
    return [
        KeyFigure(
            f"Least {words.noun} left",
            words.time(first["remaining"]),
            f"{called(first['aircraft'])}: {first['standing'].lower()}",
            first["risk"],
        ),
        KeyFigure(
            f"Due within {words.ahead}",
            NO_VALUE if due is None else figure(round(due, 1)),
            f"expected, of {len(rows) - unknown:,} with a forecast",
        ),
        KeyFigure(
            "Over a limit",
            f"{over:,}",
            f"{unknown:,} more with no forecast" if unknown else f"of {len(rows):,} aircraft",
            "risk" if over else "warning" if unknown else None,
        ),
        KeyFigure(
            f"{words.life} (γ-resource)",
            words.time(fleet["random_aircraft_gamma_life"]),
            "of an aircraft drawn at random",
        ),
    ]


def _aircraft_table(result: Ranking, rows: list[Row], words: Words) -> ReportTable:
    columns = [
        Column("rank", "Rank", "count"),
        Column("aircraft", "Aircraft", "text", links=True),
        Column("standing", "Status", "text"),
        Column("remaining", words.left),
        Column("limiting_parameter", "Limited by", "text"),
        Column("chance_through_horizon", f"Chance of lasting {words.ahead}", "chance"),
        Column("note", "Notes", "text"),
        Column("basis", "Basis", "text"),
        Column("hours", words.age_axis, digits=6),
        Column("gamma_life", f"{words.life} ({words.unit})"),
        Column("median_life", f"Median life ({words.unit})"),
        *([Column("group", result.group_by, "text")] if result.group_by else []),
    ]
    return ReportTable("aircraft", "All aircraft", columns, rows)


def _group_table(result: Ranking, words: Words) -> ReportTable:
    columns = [
        Column("group", result.group_by or "", "text"),
        Column("aircraft_count", "Aircraft", "count"),
        Column("exceeded_count", "Over a limit", "count"),
        Column("no_forecast_count", "No forecast", "count"),
        Column("expected_due", f"Due within {words.ahead}"),
        Column("random_aircraft_gamma_life", f"{words.life}, random aircraft ({words.unit})"),
        Column("first_failure_gamma_life", f"{words.life}, first in group ({words.unit})"),
        Column("first_failure_remaining", f"{words.left} to the first"),
    ]
    rows = [
        row | {"expected_due": row["expected_due"] and round(row["expected_due"], 2)}
        for row in json_rows(result.groups)
    ]
    return ReportTable("groups", f"Groups compared by {result.group_by}", columns, rows)
