"""The charts of wear and spares."""

import numpy as np

from fleetdash.analyses.maintenance.cost import WearCost
from fleetdash.arrays import sample
from fleetdash.models.maintenance.damage import EarlyReplacement
from fleetdash.phrases import amount, counted, figure, percent
from fleetdash.reports.chart import STROKES, Chart, Columns, Line, Points, Rule, Series, Tiles

MOST_LEVELS_DRAWN = 5
MOST_COLUMNS = 80
SIMULATED_POINTS = 20
TIME_AXIS = "Further flying (h)"


def wear_charts(result: WearCost) -> list[Chart]:
    early = [_early_map(result, result.early)] if result.early else []
    return [
        _spares(result),
        _lasting(result),
        *early,
        _fleet_cost(result),
        cost_by_start(result),
        _states(result),
        _periods(result),
    ]


def _levels(result: WearCost) -> list[int]:
    return sample(result.inputs.wear.levels, MOST_LEVELS_DRAWN).tolist()


def _stock_rules(result: WearCost) -> list[Series]:
    stock, held = result.periods[-1].spares_to_stock, result.scenario.stock
    rules: list[Series] = [Rule(f"{percent(result.scenario.service_level)} sure: {stock:,}", "x", stock, stroke="dash")]
    if held is not None and result.demand.spares[0] <= held <= result.demand.spares[-1]:
        rules.append(Rule(f"You hold: {held:,}", "x", held))
    return rules


def _likely(result: WearCost) -> slice:
    tail = min(1e-4, (1 - result.scenario.service_level) / 2)
    first, last = np.searchsorted(result.demand.lasting, [tail, 1 - tail])
    return slice(first, last + 2)


def _spares(result: WearCost) -> Chart:
    spares, chances = result.demand.spares[_likely(result)], result.demand.chance[_likely(result)]
    width = len(spares) // MOST_COLUMNS + 1
    edges = np.arange(spares[0], spares[-1] + width + 1, width) - 0.5
    middles = edges[:-1] + width / 2
    name = "With the doubt in the records" if result.inputs.estimate else "Exact"
    series: list[Series] = [Columns(name, middles, 100 * np.histogram(spares, edges, weights=chances)[0])]
    if simulation := result.simulation_in_doubt or result.simulation:
        runs = simulation.spares
        series.append(
            Points(f"Simulated, {counted(len(runs), 'run')}", middles, 100 * np.histogram(runs, edges)[0] / len(runs))
        )
    title = f"Spares needed in {amount(result.scenario.horizon_hours, 'h')}"
    caption = f"Each column covers {width:,} values." * (width > 1)
    return Chart("spares", title, "Spares", "Chance (%)", [*series, *_stock_rules(result)], caption, x_is_whole=True)


def _lasting(result: WearCost) -> Chart:
    spares, lasting = result.demand.spares[_likely(result)], result.demand.lasting[_likely(result)]
    at = sample(len(spares))
    series = [Line("Chance that it is enough", spares[at], lasting[at], markers=len(at) <= 40), *_stock_rules(result)]
    return Chart(
        "lasting", "Will the stock be enough?", "Spares in stock", "Chance", series, y_is_chance=True, x_is_whole=True
    )


def _fleet_cost(result: WearCost) -> Chart:
    hours, price, at = result.hours, result.scenario.replacement_cost, sample(len(result.hours))
    series: list[Series] = [Line("Exact", hours[at], price * np.cumsum(result.projection.replaced)[at])]
    if (paper := result.paper_cost) is not None:
        series.append(Line("The paper's method", hours[at], paper[at], 2, "dash"))
    if result.simulation:
        few = sample(len(hours), SIMULATED_POINTS)
        series.append(Points("Simulated", hours[few], price * np.cumsum(result.simulation.projection.replaced)[few]))
    return Chart("fleet-cost", "The fleet's cost", TIME_AXIS, f"Expected cost ({result.scenario.cost_unit})", series)


def cost_by_start(result: WearCost) -> Chart:
    hours, at, paper = result.hours, sample(len(result.hours)), result.paper_cost_by_start
    series: list[Series] = []
    for i, damage in enumerate(_levels(result)):
        stroke = "solid" if paper is not None else STROKES[i]
        series.append(Line(f"Damage {damage}", hours[at], result.cost_by_start[at, damage], i, stroke))
        if paper is not None:
            series.append(Line(f"{damage}, paper", hours[at], paper[at, damage], i, "dot", 1.5))
    y_label = f"Expected cost ({result.scenario.cost_unit})"
    return Chart(
        "cost-by-start",
        "One part's cost, by its starting damage",
        TIME_AXIS,
        y_label,
        series,
        "For a part whose age is zero today.",
    )


def _states(result: WearCost) -> Chart:
    hours, at, ahead, levels = result.hours, sample(len(result.hours)), result.projection, _levels(result)
    series: list[Series] = [
        Line(f"Damage {d}", hours[at], ahead.at_damage[at, d], i, STROKES[i]) for i, d in enumerate(levels)
    ]
    series.append(
        Line("Just replaced", hours[at], ahead.replaced[at] / result.inputs.installed.count.sum(), "ink", width=1.5)
    )
    if result.simulation:
        few = sample(len(hours), SIMULATED_POINTS)
        shares = result.simulation.projection.at_damage[few][:, levels]
        series.append(Points("Simulated", np.repeat(hours[few], len(levels)), shares.ravel()))
    caption = "After each inspection. A part just replaced also counts as undamaged."
    return Chart(
        "states", "How damaged the parts will be", TIME_AXIS, "Share of parts", series, caption, y_is_chance=True
    )


def _periods(result: WearCost) -> Chart:
    ends = [period.to_hours for period in result.periods]
    columns = Columns("Spares expected in the period", ends, [period.expected_spares for period in result.periods])
    return Chart("periods", "Spares needed in each period", "End of the period (h)", "Spares", [columns])


def _early_map(result: WearCost, early: EarlyReplacement) -> Chart:
    wear, scenario = result.inputs.wear, result.scenario
    ages = sample(wear.oldest + wear.band_steps, 200)
    states = np.minimum(ages, wear.oldest)
    kinds = np.where(early.replace_now[states].T, "replace now", "keep").tolist()
    details = [
        [f"saves {amount(gain, scenario.cost_unit, 2)}" if gain > 0 else "" for gain in row]
        for row in early.gain[states].T
    ]
    tiles = Tiles(ages * scenario.step_hours, [f"Damage {damage}" for damage in range(wear.levels)], kinds, details)
    today = counted(round(result.fleet_total(early.replace_now)), "part")
    caption = (
        f"With {amount(scenario.horizon_hours, 'h')} to go: {today} to replace today. The best rule costs "
        f"{figure(result.fleet_total(early.cost), 3)} against {amount(result.expected_cost, scenario.cost_unit, 3)}. "
        "It changes as time runs out, so look again at each inspection. The stock and the other charts assume no "
        "early replacement."
    )
    return Chart("replace-early", "When to replace early", "Age of the part (h)", "", [tiles], caption, wide=True)
