"""The track record as a Report."""

from typing import Any

import numpy as np

from fleetdash.analyses.forecast.backtest import FEWEST_OUTCOMES, Backtest, Held, Record
from fleetdash.analyses.json_values import json_rows
from fleetdash.arrays import sample
from fleetdash.phrases import NO_VALUE, amount, counted, listed, percent
from fleetdash.reports.chart import Band, Chart, Line, Points, Series
from fleetdash.reports.forecast.words import METHOD_NAMES
from fleetdash.reports.report import Column, KeyFigure, Point, Report, ReportTable, Risk

RISKS: dict[str, Risk] = {"overconfident": "risk", "too thin to tell": "warning"}
VERDICTS = {
    "holds": "fits the promise",
    "overconfident": "is overconfident",
    "cautious": "errs on the safe side",
}
MOST_POINTS = 600
METHOD = r"""
**The replay.** Each aircraft is forecast from 30, 55 and 80 % of its own record, with its later readings and events
hidden. Meanwhile two aircraft in five keep their whole history, so that the forecast knows about as much as today's.
The outcome is the age at which a reading first reached a limit, between inspections, or else the age of failure.

**The share held** is that of the forecasts whose life was outlived. An aircraft that is still within limits has
outlived some lives and says nothing of others; a Kaplan–Meier estimate, on how far into its record each was
settled, allows for that. The 90 % interval counts each aircraft once, since its forecasts err together.

**Lower levels.** Where fewer than five aircraft have reached a limit, all limits are moved in by the same share, until
about half the fleet has reached one. That tests the method on later readings, but not on wear that nobody has seen.

**The verdict** is "overconfident" if the whole interval lies below $\gamma$, and "cautious" if it lies above.
"""


def report(result: Backtest) -> Report:
    readings, gamma = result.data.readings, percent(result.scenario.gamma)
    tested = [record for record in result.methods.values() if record.at_gamma.share is not None]
    fleet = result.methods["fleet"]
    figures = [
        KeyFigure(
            f"Held, by {METHOD_NAMES[name].lower()}",
            share_words(each.at_gamma.share),
            _detail(each),
            RISKS.get(each.verdict),
        )
        for name, each in result.methods.items()
        if len(each.forecasts) or name == "fleet"
    ]
    aircraft = f"of {fleet.forecasts.aircraft.nunique():,} aircraft; {len(fleet.outcomes):,} have a known outcome"
    return Report(
        title="Track record",
        answer=_answer(result),
        points=_points(result),
        basis=f"{result.data.title}, γ = {gamma}. Each aircraft is replayed at up to three points of its own record.",
        figures=[*figures, KeyFigure("Past forecasts tested", f"{len(fleet.forecasts):,}", aircraft)],
        charts=[_calibration(tested), _against_outcome(result)] if tested else [],
        tables=[_by_gamma(result), _forecasts(result)],
        caution=_caution(result),
        notes=result.warnings,
        method=METHOD,
        synthetic=readings.synthetic,
    )


def _answer(result: Backtest) -> str:
    fleet = result.methods["fleet"]
    if fleet.at_gamma.share is None:
        return f"Too little history to test forecasts: {FEWEST_OUTCOMES} aircraft must have flown past one."
    where = "Tested on lower levels than the limits" if result.tested_on == "lower levels" else "On this fleet"
    held = f"past {percent(result.scenario.gamma)} forecasts held {share_words(fleet.at_gamma.share)} of the time"
    return f"{where}, {held}, which {VERDICTS[fleet.verdict]}."


def _points(result: Backtest) -> list[Point]:
    """The control for this one is the page's own input."""
    if result.methods["fleet"].verdict != "overconfident":
        return []
    return [Point("Plan with a higher confidence. The table shows how often each one held.", risk="warning")]


def share_words(share: float | None) -> str:
    return NO_VALUE if share is None else f"{100 * share:.0f} %"


def _interval(held: Held) -> str:
    return NO_VALUE if held.low is None else f"{100 * held.low:.0f} to {share_words(held.high)}"


def _detail(record: Record) -> str:
    return (
        record.verdict
        if record.at_gamma.share is None
        else f"likely {_interval(record.at_gamma)}, which {VERDICTS[record.verdict]}"
    )


def _caution(result: Backtest) -> str:
    if result.tested_on != "lower levels":
        return ""
    units = result.data.readings.parameter_units
    levels = [
        f"{limit.parameter} {amount(limit.upper if limit.lower is None else limit.lower, unit)}"
        for limit, unit in zip(result.limits, units, strict=True)
        if limit.is_set and None in (limit.lower, limit.upper)
    ]
    named = f" ({listed(levels, most=2)})" if levels else ""
    return f"Too few aircraft have reached a limit, so later readings were tested against lower levels{named}."


def _calibration(tested: list[Record]) -> Chart:
    series: list[Series] = [Line("As promised", [50, 100], [0.5, 1], "muted", "dot")]
    for tone, record in enumerate(tested):
        gamma, share, low, high = np.array([list(vars(held).values()) for held in record.held], dtype=float).T
        known = ~np.isnan(share)
        series += [Band("Likely range (90 % interval)", 100 * gamma[known], low[known], high[known])] * (tone == 0)
        series.append(
            Line(METHOD_NAMES[record.method], 100 * gamma, share, 2 * tone, "dash" if tone else "solid", markers=True)
        )
    caption = "Below the dotted line, forecasts promised more than they kept."
    return Chart(
        "held",
        "How often forecasts held",
        "Confidence promised, γ (%)",
        "Share that held",
        series,
        caption,
        y_is_chance=True,
    )


def _against_outcome(result: Backtest) -> Chart:
    unit, life = result.data.readings.time_unit, f"{percent(result.scenario.gamma)} life"
    series: list[Series] = []
    longest = 0.0
    for number, (name, record) in enumerate(result.methods.items()):
        if len(record.outcomes):
            rows = record.outcomes.iloc[sample(len(record.outcomes), MOST_POINTS)]
            left = rows.outcome - rows.made_at
            series.append(
                Points(METHOD_NAMES[name], left, rows.gamma_life - rows.made_at, 2 * number, hollow=bool(number))
            )
            longest = max(longest, float(left.max()))
    series.append(Line("Exactly right", [0, longest], [0, longest], "muted", "dot"))
    caption = f"A point above the line is a {life} that did not hold."
    labels = f"Actually left ({unit})", f"Forecast to be left ({unit})"
    return Chart("outcomes", "Forecast against outcome", *labels, series, caption, y_range=(0, 1.6 * longest or 1))


def _by_gamma(result: Backtest) -> ReportTable:
    rows = [
        {"gamma": percent(fleet.gamma), "fleet": share_words(fleet.share), "paper": share_words(paper.share)}
        | {"fleet_interval": _interval(fleet), "paper_interval": _interval(paper)}
        for fleet, paper in zip(result.methods["fleet"].held, result.methods["paper"].held, strict=True)
    ]
    columns = [Column("gamma", "Stated γ", "text")]
    for name in result.methods:
        columns += [Column(name, METHOD_NAMES[name], "text"), Column(f"{name}_interval", "90 % interval", "text")]
    misses = [
        f"{share_words(each.error)} with {METHOD_NAMES[name].lower()}"
        for name, each in result.methods.items()
        if each.error is not None
    ]
    caption = f"On average the best guess (median life) missed by {listed(misses)}." if misses else ""
    return ReportTable("held", "How often forecasts held, at each confidence", columns, rows, caption)


def _forecasts(result: Backtest) -> ReportTable:
    unit = result.data.readings.time_unit
    rows: list[dict[str, Any]] = []
    for name, record in result.methods.items():
        rows += [row | {"method": name} for row in json_rows(record.forecasts)]
    for row in rows:
        outlived = row["gamma_life"] is not None and row["gamma_life"] <= row["outcome"]
        row["standing"] = "Held" if outlived else "Fell short" if row["reached"] else "Not known yet"
        row["risk"] = "risk" if row["standing"] == "Fell short" else None
    # Whole hours, unless the clock's unit is too coarse for that.
    digits = 0 if max((row["outcome"] for row in rows), default=0) >= 100 else 3
    columns = [
        Column("aircraft", "Aircraft", "text"),
        Column("method", "Method", "text"),
        Column("made_at", f"Forecast at ({unit})", "left", digits),
        Column("gamma_life", f"{percent(result.scenario.gamma)} life ({unit})", "left", digits),
        Column("median_life", f"Median life ({unit})", "left", digits),
        Column("outcome", f"Reached, or seen until ({unit})", "left", digits),
        Column("standing", "Result", "text"),
    ]
    return ReportTable("forecasts", counted(len(rows), "past forecast") + ", by both methods", columns, rows)
