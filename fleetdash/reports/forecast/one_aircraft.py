"""One aircraft's drift as a Report."""

from fleetdash.analyses.forecast.one_aircraft import OneAircraft
from fleetdash.analyses.forecast.standing import STATE_WORDS, AircraftStatus, PathState
from fleetdash.analyses.json_values import json_rows
from fleetdash.phrases import NO_VALUE, chance, listed
from fleetdash.reports.forecast.methods import method
from fleetdash.reports.forecast.one_aircraft_charts import one_aircraft_charts
from fleetdash.reports.forecast.words import Words, called
from fleetdash.reports.report import Column, KeyFigure, Report, ReportTable, Risk

_RISKS: dict[int, Risk] = {
    PathState.EXCEEDED: "risk",
    PathState.EXCEEDED_EARLIER: "risk",
    PathState.NO_LIMIT: "warning",
    PathState.TOO_FEW_READINGS: "warning",
    PathState.SPED_UP: "warning",
    PathState.AHEAD_OF_LINE: "warning",
    PathState.JUMPS_BACK: "warning",
    PathState.WILD: "warning",
    PathState.STALE: "warning",
    PathState.RATE_CHANGED: "warning",
}


def report(result: OneAircraft) -> Report:
    words = Words(result.forecast.data, result.scenario, result.horizon)
    summary = result.summary
    unread = [f"{summary['aircraft']} has no readings of that parameter."] if result.shown is None else []
    return Report(
        title=f"Drift of {called(summary['aircraft'])}",
        answer=_answer(result, words),
        basis=words.basis,
        figures=_key_figures(result, words),
        charts=one_aircraft_charts(result, words),
        tables=[_parameter_table(result, words)],
        caution=result.caution,
        notes=[*unread, *filter(None, [summary["note"]]), *result.warnings],
        method=method(result.forecast),
        synthetic=words.data.readings.synthetic,
    )


def _answer(result: OneAircraft, words: Words) -> str:
    summary = result.summary
    name, cause = summary["aircraft"], summary["limiting_parameter"]
    if summary["status"] == AircraftStatus.EXCEEDED:
        path = result.forecast.limiting_path[result.forecast.paths.aircraft[result.paths[0]]]
        found_at = words.time(result.forecast.paths.exceeded_at[path])
        answer = f"{called(name)} was found at or past its limit for {cause} at {found_at}."
        if result.forecast.path_state[path] == PathState.EXCEEDED_EARLIER:
            answer += " The latest reading is back within it: if the part was replaced, mark that event."
        return answer
    if summary["status"] == AircraftStatus.REMOVED:
        return f"{called(name)} is out of service. {summary['note']}"
    if name in words.data.readings.faults:
        return f"{called(name)} has no forecast. {summary['note']}"
    if summary["status"] == AircraftStatus.NO_DRIFT:
        return f"{called(name)} has no forecast: nothing drifts towards a limit. That does not show it to be safe."
    if summary["status"] == AircraftStatus.TOO_FEW_READINGS:
        if result.forecast.paths.fleet:
            return (
                f"{called(name)} has no forecast: a parameter needs a limit, and some aircraft must have two readings."
            )
        return f"{called(name)} has no forecast: a parameter needs a limit, a start value and two later readings."
    left = words.time(summary["remaining"]) if summary["remaining"] else f"no {words.noun}"
    if summary["extrapolated"] and summary["remaining"]:
        answer = f"Inspect {called(name)} again within {left}, for {cause}, to be {words.confidence} sure."
        answer += " The forecast goes beyond the fleet's experience."
    else:
        answer = f"With {words.confidence} confidence {called(name)} has {left} left, limited by {cause}."
        answer += f" That rests on {summary['basis']}."
    if summary["wearing_faster"]:
        answer += " It has begun to wear faster."
    elif summary["poor_fit"]:
        answer += " Some of its readings do not fit: check them before relying on it."
    if summary["not_forecast"]:
        answer += f" There is no forecast for {listed(summary['not_forecast'], most=3)}."
    return answer


def _key_figures(result: OneAircraft, words: Words) -> list[KeyFigure]:
    summary = result.summary
    standing, risk = words.status(summary)
    ranked = f"of {result.forecast.is_ranked.sum():,}; 1 is the most urgent"
    return [
        KeyFigure(
            words.left, words.time(summary["remaining"]), f"{standing}; age {words.time(summary['hours'])}", risk
        ),
        KeyFigure(
            f"{words.life} (γ-resource)",
            words.time(summary["gamma_life"]),
            f"median {words.time(summary['median_life'])}",
        ),
        KeyFigure(
            f"Chance of lasting {words.ahead}", chance(summary["chance_through_horizon"]), "from the latest reading"
        ),
        KeyFigure("Rank", f"{summary['rank']:,}" if summary["rank"] else NO_VALUE, ranked),
    ]


def _parameter_table(result: OneAircraft, words: Words) -> ReportTable:
    withheld = result.summary["aircraft"] in words.data.readings.faults
    rows = json_rows(result.parameters.sort_values("gamma_life", kind="stable"))
    for row in rows:
        is_withheld = withheld and row["state"] == PathState.TOO_FEW_READINGS
        row["standing"] = "Withheld: bad cell" if is_withheld else STATE_WORDS[row["state"]]
        row["risk"] = _RISKS.get(row["state"])
    per_time = f"per {words.unit.removesuffix('s') or words.unit}"
    line = [Column("rate", f"Rate {per_time}", digits=3), Column("rate_sd", "Its standard error", digits=2)]
    columns = [
        Column("parameter", "Parameter", "text", links=True),
        Column("standing", "Fit", "text"),
        Column("remaining", words.left),
        Column("gamma_life", f"{words.life} ({words.unit})"),
        Column("median_life", f"Median life ({words.unit})"),
        Column("unit", "Unit", "text"),
        Column("start", "Start", digits=6),
        Column("latest", "Latest", digits=6),
        Column("lower", "Lower limit", digits=6),
        Column("upper", "Upper limit", digits=6),
        *([Column("basis", "Basis", "text")] if result.forecast.paths.fleet else line),
        Column("readings", "Readings", "count"),
    ]
    return ReportTable("parameters", f"Parameters of {called(result.summary['aircraft'])}", columns, rows)
