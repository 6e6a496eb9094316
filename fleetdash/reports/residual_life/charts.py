"""The charts of the residual-life question."""

import math

import numpy as np

from fleetdash.analyses.residual_life.analysis import USUAL_LIFE_FACTOR, ResidualLife
from fleetdash.arrays import FloatArray
from fleetdash.models.reliability.survival import Survival
from fleetdash.models.residual_life.unit_life import by_age
from fleetdash.phrases import amount, percent, rounded_down
from fleetdash.reports.chart import STROKES, Bars, Chart, Heat, Line, Points, Rule, Series, Spans

MOST_POSITION_CURVES = 5
AGES, MISSIONS = 40, 24


def _hours(*curves: Survival, least: float = 0.0) -> FloatArray:
    ends = [min(curve.life(0.02), 5 * curve.life(0.5)) for curve in curves if curve.ends]
    return np.linspace(0, max([*ends, 1.1 * least]) or 1, 161)


def extension_chart(result: ResidualLife) -> Chart:
    unit, gamma = result.unit, result.scenario.gamma
    hours = _hours(unit.residual, least=result.extension)
    series: list[Series] = [Line("The unit", hours, unit.residual(hours), "ink", width=3)]
    weakest = sorted(range(len(unit.positions)), key=lambda number: result.positions[number].gamma_residual_life)
    for order, number in enumerate(weakest[:MOST_POSITION_CURVES] if len(unit.diagram.elements) > 1 else []):
        if unit.curves_by_position[number].residual.ends and unit.curves_by_position[number].reached > -math.inf:
            name, curve = f"One {result.positions[number].name}", unit.curves_by_position[number].residual(hours)
            series.append(Line(name, hours, curve, number, STROKES[order], 1.5))
    series.append(Rule(f"{percent(gamma)} at {amount(rounded_down(result.extension), 'h')}", "x", result.extension))
    caption = "A life ends at a failure for which no repair is left."
    return Chart(
        "extension",
        "How much longer it lasts (residual life)",
        "Extension (h)",
        "Chance of lasting",
        series,
        caption,
        y_is_chance=True,
    )


def readiness_chart(result: ResidualLife) -> Chart:
    unit, mission = result.unit, result.scenario.mission_hours
    hours = _hours(unit.working_readiness, least=mission)
    curves = {
        "Working today": unit.working_readiness,
        "The paper's K": unit.readiness,
        "In the long run": result.steady,
        "Failures of any kind": result.equipment,
    }
    lines = [Line(name, hours, curve(hours), n, STROKES[n]) for n, (name, curve) in enumerate(curves.items()) if curve]
    series: list[Series] = [*lines, Rule("The mission", "x", mission)]
    caption = "The paper's K also counts units that were worn out before today."
    return Chart(
        "readiness",
        "Getting through a mission (readiness)",
        "Mission length (h)",
        "Chance of no failure",
        series,
        caption,
        y_is_chance=True,
    )


def age_charts(result: ResidualLife) -> list[Chart]:
    unit, mission = result.unit, result.scenario.mission_hours
    typical = unit.working_readiness.life(0.5)
    oldest = 1.5 * unit.age or (unit.whole.life(0.5) if unit.whole.ends else 4 * typical)
    ages = np.linspace(0, oldest, AGES + 1)[1:]
    missions = np.union1d(np.linspace(0, 2 * max(mission, typical), MISSIONS), mission)
    no_failure, life_left = by_age(unit, ages, missions)
    column, today = np.searchsorted(missions, mission), Rule("Today", "x", unit.age)
    series: list[Series] = [
        Line("No failure", ages, no_failure[:, column]),
        Line("Its life does not end", ages, life_left[:, column], 1, "dash"),
        today,
    ]
    is_known = any(position.used is not None or position.since is not None for position in unit.positions)
    caption = "For a unit that works at that age." + " The repairs on record are not used here." * is_known
    return [
        Chart(
            "by-age",
            f"A mission of {amount(mission, 'h')}, by age",
            "Age (h)",
            "Chance",
            series,
            caption,
            y_is_chance=True,
        ),
        Chart(
            "map",
            "Chance of no failure, by age and mission",
            "Age (h)",
            "Mission length (h)",
            [Heat(ages, missions, no_failure.T), today],
            caption,
        ),
    ]


def kinds_chart(result: ResidualLife) -> list[Chart]:
    kinds = {kind: unit.residual for kind, unit in result.kinds.items() if not unit.is_worn_out}
    if not any(curve.ends for curve in kinds.values()):
        return []
    hours = _hours(*kinds.values())
    lines = [
        Line(kind.capitalize(), hours, curve(hours), n, STROKES[n]) for n, (kind, curve) in enumerate(kinds.items())
    ]
    caption = (
        "As if every repair, past and future, were of that kind. Where no factor is given, an imperfect repair "
        f"leaves {percent(USUAL_LIFE_FACTOR)} of the life before."
    )
    title = "The three kinds of repair"
    return [Chart("kinds", title, "Extension (h)", "Chance of lasting", lines, caption, y_is_chance=True)]


def gain_chart(result: ResidualLife) -> list[Chart]:
    gains = {p.name: gain for p in result.positions if (gain := p.gain_from_one_more_repair) is not None}
    names = sorted((name for name in gains if math.isfinite(gains[name])), key=lambda name: -gains[name])[:12]
    if not names:
        return []
    values = [gains[name] for name in names]
    bars = Bars(
        names,
        values,
        [f"+{amount(rounded_down(value), 'h')}" for value in values],
        [0] * len(names),
    )
    caption = "For every copy of that position, granted today."
    title, x_range = "One more allowed repair would add", (0, 1.3 * max(values) or 1)
    return [Chart("gain", title, "Further extension (h)", "", [bars], caption, x_range)]


def timeline_chart(result: ResidualLife, title: str = "What the terms mean, on one simulated history") -> list[Chart]:
    if (failures := result.timeline()) is None:
        return []
    age, number = result.unit.age, result.limiting or 0
    upcoming = int(np.searchsorted(failures, age, side="right"))
    ends = len(failures) == result.unit.positions[number].lives
    failures = failures if ends else failures[: upcoming + 2]
    repaired = failures[:-1] if ends else failures
    series: list[Series] = [
        Spans("In service", [0], [0], [failures[-1]], "muted"),
        Spans("Time to the next failure", [1], [age], [failures[upcoming]], 0),
        Points("Failure, repaired", repaired, np.zeros(len(repaired))),
        Rule("Today (τ)", "x", age),
    ]
    if ends:
        series += [
            Spans("Residual life", [2], [age], [failures[-1]], 1),
            Points("Last failure", failures[-1:], [0], "risk", True),
        ]
    rows = [result.positions[number].name, "To the next failure", "Residual life"][: 2 + ends]
    caption = "One synthetic history from new, among many possible. It is no forecast."
    return [Chart("timeline", title, "Age (h)", "", series, caption, wide=True, rows=rows)]
