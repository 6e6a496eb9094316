"""The paper on redundant systems. Its text gives no table of results, so its formulas and claims are checked."""

import math
from dataclasses import replace

import numpy as np

from fleetdash.analyses.redundancy import paper
from fleetdash.analyses.redundancy.analysis import Redundancy
from fleetdash.models.redundancy.element_renewal import renewal
from fleetdash.models.redundancy.system import stepwise_times, successive_failures
from fleetdash.models.redundancy.system_life import Simulated
from fleetdash.phrases import amount, chance, figure
from fleetdash.reports.chart import Chart, Line, Points, Series
from fleetdash.reports.paper_checks import Check, agreeing, check_table, labelled
from fleetdash.reports.redundancy import charts
from fleetdash.reports.redundancy.report import METHOD
from fleetdash.reports.reliability.block_diagram import diagram_chart
from fleetdash.reports.report import Point, Report

CITATION = (
    "O. G. Boyko and E. A. Achkasova, “Modeling of the failure formation mechanism in non-recoverable and "
    "recoverable systems” (in Russian), Siberian Journal of Science and Technology 18(4), 2017, 834–840."
)
CHECKED_HOURS = 500
STANDARD_ERRORS = 3  # allowed to a simulated share
SIMULATED_POINTS = 21
FIVE = f"The paper's {paper.ELEMENTS} elements, with f = {paper.DENSITY} per hour."
OUR_LAMPS = "Our layout of figure 4, not the paper's measurements."
OUR_LAYOUT = (
    f"This layout is ours: {paper.LAMPS} lamps in parallel, the system of figures 5 to 7. Our copy lacks the paper's "
    "diagram, whose caption speaks of a series connection while the text speaks of redundancy. The paper gives "
    f"f = {paper.LAMP_DENSITY} per minute, which we take as uniform, and {paper.LAMP_DELAY} minutes to a replacement."
)


def report() -> Report:
    five, lamps = paper.five_elements(), paper.lamps()
    failures = paper.simulated_failures(five)
    first_bound = paper.stepwise_bounds()[0]
    by_bound, by_claim = successive_failures(five.system, np.array([first_bound, paper.CLAIMED_FIRST_FAILURE]))[0]
    checks = [
        *_formula_checks(five, failures[-1]),
        Check("claim", f"First failure by {figure(first_bound)} h (%)", 100, 100 * by_bound, 0.5, "Certain, by eq. 5"),
        Check(
            "claim",
            f"First failure within {paper.CLAIMED_FIRST_FAILURE} h (%)",
            100,
            100 * by_claim,
            0.5,
            "Said of its figure 2",
        ),
    ]
    caption = (
        "None of these values is printed in the paper's text. We work a formula's value out from its equations, and "
        "read a claim as 100 %. The stepwise rows show only that FleetDash follows the authors' method, not that the "
        "method is right. Eq. 6 and 7 print f_Σ − 1 for f_Σ − f."
    )
    figures = [
        labelled(diagram_chart(five.system.diagram, five.names, "Elements in parallel"), FIVE),
        _figure_2(five, failures),
        _figure_3(five, failures),
        replace(diagram_chart(lamps.system.diagram, lamps.names, "The lamps, in a layout of ours"), caption=OUR_LAYOUT),
        _of_lamps(charts.distribution_chart(lamps), f"Lamps replaced after {paper.LAMP_DELAY} min"),
        _of_lamps(_densities(lamps), "Densities of failure"),
        _of_lamps(_gaps(lamps), "Gaps between the lamps' failures"),
    ]
    return Report(
        title="How redundant systems fail",
        citation=CITATION,
        answer=f"{agreeing(checks, 'formula')} checks of the paper's formulas agree, and {agreeing(checks, 'claim')} "
        "of its claims hold.",
        points=[
            Point(
                f"The claims are about the first failure, which comes after {amount(first_bound, 'h')} in "
                f"{chance(1 - by_bound)} of systems."
            )
        ],
        basis="Boyko and Achkasova (2017), recomputed by FleetDash.",
        charts=[replace(c, key=f"figure-{n}", title=f"Figure {n}. {c.title}") for n, c in enumerate(figures, 1)],
        tables=[check_table("values", "The paper's formulas and claims against FleetDash", checks, caption)],
        method=METHOD,
        tables_first=True,
    )


def _formula_checks(five: Redundancy, losses: Simulated) -> list[Check]:
    lost, name = paper.chance_of_loss(CHECKED_HOURS), f"Eq. 1: Q at {CHECKED_HOURS} h"
    seen = float(losses.failed_by(np.array([CHECKED_HOURS]))[0])
    scatter = math.sqrt(lost * (1 - lost) / losses.plan.runs)
    steps = zip(paper.stepwise_bounds(), stepwise_times(five.system), strict=True)
    return [
        Check("formula", f"{name} is (f t)⁵", lost, 1 - five.life.curve.at(CHECKED_HOURS), 1e-5, "The block diagram"),
        Check("formula", f"{name}, simulated", lost, seen, STANDARD_ERRORS * scatter, _histories(losses)),
        *(Check("formula", f"Stepwise time {k} (h)", *pair, 0.5, "Eq. 4–7") for k, pair in enumerate(steps, 1)),
    ]


def _histories(simulated: Simulated) -> str:
    return f"{simulated.plan.runs:,} histories"


def _simulated(name: str, five: Redundancy, simulated: Simulated, hollow: bool = False) -> Points:
    hours = charts.hours_of(five, SIMULATED_POINTS)
    return Points(name, hours, simulated.failed_by(hours), hollow=hollow)


def _figure_2(five: Redundancy, failures: list[Simulated]) -> Chart:
    hours = charts.hours_of(five)
    series: list[Series] = [
        Line("Loss, exact", hours, 1 - five.life.curve(hours)),
        _simulated("Loss, simulated", five, failures[-1]),
        Line("First failure, exact", hours, successive_failures(five.system, hours)[0], 1, "dash"),
        _simulated("First failure, simulated", five, failures[0], hollow=True),
    ]
    caption = f"{FIVE} The simulation is ours, of {_histories(failures[0])}."
    title = "Five elements, never repaired"
    return Chart("classical", title, "Time (h)", "Chance that it has come", series, caption, y_is_chance=True)


def _figure_3(five: Redundancy, failures: list[Simulated]) -> Chart:
    """The paper does not say which statistic its simulated curve shows, so both candidates are drawn."""
    chart = charts.stepwise_chart(five)
    means = [0.0, *(each.totals.hours / each.plan.runs for each in failures)]
    series = [
        *chart.series,
        _simulated("Simulated chance of loss", five, failures[-1]),
        Line("Simulated mean time of each failure", means, np.linspace(0, 1, len(means)), 1, "dot", markers=True),
    ]
    return labelled(replace(chart, series=series), f"{FIVE} The simulation is ours.")


def _of_lamps(chart: Chart, title: str) -> Chart:
    return labelled(replace(chart, title=title, x_label=chart.x_label.replace("(h)", "(min)")), OUR_LAMPS)


def _gaps(lamps: Redundancy) -> Chart:
    chart = charts.gaps_chart(lamps, charts.long_history(lamps))
    return replace(chart, caption=f"The delay is {paper.LAMP_DELAY} min. {chart.caption}", wide=True)


def _densities(lamps: Redundancy) -> Chart:
    edges, law = np.linspace(0, 300, 61), lamps.system.laws[0]
    middles = (edges[1:] + edges[:-1]) / 2
    series = [
        Line("The system", middles, -np.diff(lamps.life.curve(edges)) / np.diff(edges)),
        Line("One lamp", middles, -np.diff(law.survival(edges)) / np.diff(edges), 1, "dash"),
        Line("One lamp, renewed", middles, renewal(law, lamps.system.repair).at(middles)[1], 2, "dashdot"),
    ]
    caption = "The system's curve is simulated, and the lamp's are computed."
    return Chart("densities", "", "Time (h)", "Failures per min", series, caption, y_from_zero=True)
