"""The charts of spares."""

import math

import numpy as np

from fleetdash.analyses.spares.analysis import PartSpares
from fleetdash.analyses.spares.scenario import SparesScenario
from fleetdash.arrays import sample
from fleetdash.models.spares.replacement_age import Replacement
from fleetdash.models.spares.shelf import Shelf
from fleetdash.phrases import amount, percent
from fleetdash.reports.chart import Chart, Columns, Line, Rule, Series
from fleetdash.reports.spares.words import whole_span
from fleetdash.tables.cells.dates import day_of

MOST_COLUMNS, MOST_POINTS = 80, 200
TAIL = 0.002


def spares_charts(scenario: SparesScenario, part: PartSpares) -> list[Chart]:
    shelf = part.stock.shelf
    charts = [_over_time(scenario, part), _met(scenario, part, shelf) if shelf else _demand(scenario, part)]
    if part.replacement:
        charts.append(_costs(part, part.replacement))
    return charts


def _stock_rules(scenario: SparesScenario, part: PartSpares, least: int, most: int) -> list[Series]:
    needed, held = part.stock.needed, scenario.stock
    rules: list[Series] = [Rule(f"{percent(scenario.service_level)}: {needed:,}", "x", needed, stroke="dash")]
    if held is not None and least <= held <= most:
        rules.append(Rule(f"You hold: {held:,}", "x", held))
    return rules


def _over_time(scenario: SparesScenario, part: PartSpares) -> Chart:
    periods, start, level = part.stock.periods, part.outlook.start, percent(scenario.service_level)
    origin = day_of(start) if start else 0
    series: list[Series]
    if part.stock.shelf:
        title = "Stock that each period needs"
        edges = [origin + edge for each in periods for edge in (each.start, each.end)]
        series = [Line(f"To meet {level} from the shelf", edges, np.repeat([each.stock for each in periods], 2))]
    else:
        title = "Spares needed as time goes on"
        ends = [origin, *(origin + each.end for each in periods)]
        series = [
            Line(f"Stock to be {level} sure", ends, [0, *(each.stock for each in periods)], markers=True),
            Line("Expected removals", ends, [0, *(each.expected_so_far for each in periods)], 1, "dash"),
        ]
    if scenario.stock is not None:
        series.append(Rule(f"You hold: {scenario.stock:,}", "y", scenario.stock))
    x_label = "Date" if start else "Further flying (h)"
    return Chart("over-time", title, x_label, "Spares", series, y_from_zero=True, x_is_date=bool(start))


def _demand(scenario: SparesScenario, part: PartSpares) -> Chart:
    demand, tail = part.stock.demand, min(TAIL, (1 - scenario.service_level) / 2)
    first, last = np.searchsorted(demand.lasting, [tail, 1 - tail])
    spares, chance = demand.spares[first : last + 2], demand.chance[first : last + 2]
    width = math.ceil(len(spares) / MOST_COLUMNS)
    starts = np.arange(0, len(spares), width)
    columns = Columns("Chance (%)", spares[starts] + (width - 1) / 2, 100 * np.add.reduceat(chance, starts))
    return Chart(
        "demand",
        f"Spares that may be needed {whole_span(part.outlook)}",
        "Spares needed",
        "Chance (%)",
        [columns, *_stock_rules(scenario, part, spares[0], spares[-1])],
        caption=f"Each column holds {width:,} numbers of spares." if width > 1 else "",
        x_is_whole=True,
    )


def _met(scenario: SparesScenario, part: PartSpares, shelf: Shelf) -> Chart:
    met = shelf.met
    stocks = sample(min(shelf.stock_for(max(1 - TAIL, scenario.service_level)) + 2, len(met)), MOST_POINTS)
    line = Line("Met from the shelf", stocks, met[stocks], markers=len(stocks) < 40)
    series = [line, *_stock_rules(scenario, part, 0, stocks[-1])]
    title = "Demands met from the shelf"
    return Chart("demand", title, "Spares owned", "Share of demands", series, y_is_chance=True, x_is_whole=True)


def _costs(part: PartSpares, found: Replacement) -> Chart:
    top = max(float(part.life.law.quantile(0.99)), 1.5 * (found.best_age or 0))
    ages = np.linspace(0, min(top, found.ages[-1]), MOST_POINTS)[1:]
    series: list[Series] = [
        Line("Replacing at this age", ages, np.interp(ages, found.ages, found.costs)),
        Rule("As now", "y", found.present_cost),
    ]
    if found.best_age:
        series.append(Rule(f"Best: {amount(found.best_age, 'h', 2)}", "x", found.best_age, stroke="dash"))
    return Chart(
        "replacement-age",
        "Cost of replacing parts before they fail",
        "Age at planned replacement (h)",
        "Cost per flying hour of one part",
        series,
        y_range=(0, 2 * found.present_cost),
    )
