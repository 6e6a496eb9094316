"""The paper on redundant systems: its figures redrawn, and its claims checked."""

from dataclasses import replace

import numpy as np

from fleetdash.analyses.examples import example
from fleetdash.analyses.redundancy import analysis as redundancy
from fleetdash.analyses.redundancy.scenario import RedundancyScenario
from fleetdash.models.redundancy.element_renewal import renewal
from fleetdash.models.redundancy.system import stepwise_times, successive_failures
from fleetdash.models.reliability.block_diagram import Group
from fleetdash.phrases import chance
from fleetdash.reports.chart import Chart, Line
from fleetdash.reports.paper_checks import Check, agreeing, check_table
from fleetdash.reports.redundancy import charts
from fleetdash.reports.redundancy.report import METHOD
from fleetdash.reports.reliability.block_diagram import diagram_chart
from fleetdash.reports.report import Report

PRINTED_STEPS = (200, 250, 333, 500, 1000)
CLAIMED_FIRST_FAILURE = 40
OUR_LAYOUT = (
    "The bench's layout and measured curves are not in our copy. This is a simulation of two lamps in parallel."
)


def report() -> Report:
    five, lamps = (redundancy.run(RedundancyScenario(**example(f"redundancy-{name}"))) for name in ("five", "lamps"))
    steps, hours = stepwise_times(five.system), charts.hours_of(five)
    by_claim, by_step = successive_failures(five.system, np.array([CLAIMED_FIRST_FAILURE, steps[0]]))[0].tolist()
    checks = [
        Check("Eq. 1: Q at 500 h is (f t)⁵", 0.5**5, 1 - five.life.curve.at(500), 1e-9),
        *(
            Check(f"Stepwise time {k} (h)", *pair, 0.5)
            for k, pair in enumerate(zip(PRINTED_STEPS, steps, strict=True), 1)
        ),
        Check("First failure by 200 h (%)", 100, 100 * by_step, 0.5, "The stepwise times are not bounds"),
        Check(f"First failure within {CLAIMED_FIRST_FAILURE} h (%)", 100, 100 * by_claim, 0.5, "Stated in the text"),
    ]
    caption = "Eq. 6 and 7 print f_Σ − 1 for f_Σ − f."
    classical = charts.distribution_chart(five)
    first = Line("The first failure", hours, successive_failures(five.system, hours)[0], 1, "dash")
    figures = [
        diagram_chart(five.system.diagram, five.names, "Elements in parallel"),
        replace(classical, title="Five elements, never repaired", series=[*classical.series[:-1], first]),
        charts.stepwise_chart(five),
        diagram_chart(Group(5, (0,) * 5), five.names, "Elements in series"),
        _in_minutes(charts.distribution_chart(lamps), "Lamps replaced after 4 min"),
        _in_minutes(_densities(lamps), "Densities of failure"),
        _in_minutes(charts.gaps_chart(lamps, charts.long_history(lamps)), "Gaps between the lamps' failures"),
    ]
    return Report(
        title="How redundant systems fail",
        answer=f"{agreeing(checks)} printed values are reproduced. The authors' stepwise times are not bounds: "
        f"the first failure comes after 200 h in {chance(1 - by_step)} of systems.",
        basis="Boyko and Achkasova, Siberian Journal of Science and Technology 18(4), 2017.",
        charts=[replace(c, key=f"figure-{n}", title=f"Figure {n}. {c.title}") for n, c in enumerate(figures, 1)],
        tables=[check_table("values", "Printed against recomputed", checks, caption)],
        method=METHOD,
        tables_first=True,
    )


def _in_minutes(chart: Chart, title: str) -> Chart:
    return replace(chart, title=title, x_label=chart.x_label.replace("(h)", "(min)"), caption=OUR_LAYOUT)


def _densities(lamps: redundancy.Redundancy) -> Chart:
    edges, law = np.linspace(0, 300, 61), lamps.system.laws[0]
    middles = (edges[1:] + edges[:-1]) / 2
    series = [
        Line("The system", middles, -np.diff(lamps.life.curve(edges)) / np.diff(edges)),
        Line("One lamp", middles, -np.diff(law.survival(edges)) / np.diff(edges), 1, "dash"),
        Line("One lamp, renewed", middles, renewal(law, lamps.system.repair).at(middles)[1], 2, "dashdot"),
    ]
    return Chart("densities", "", "Time (h)", "Failures per min", series, y_from_zero=True)
