"""The paper on the quantile method: its listings and figures, recomputed."""

import numpy as np

from fleetdash.analyses.early_failures import analysis as early_failures
from fleetdash.analyses.early_failures.quantile_study import Study
from fleetdash.analyses.early_failures.scenario import EarlyFailuresScenario
from fleetdash.models.early_failures.quantile_method import accuracy, mean_first_failures, quantile_mttf, reduced_lives
from fleetdash.phrases import figure
from fleetdash.reports.chart import Chart, Edge, Network, Node
from fleetdash.reports.early_failures.quantile_study import study_charts, within_tolerance
from fleetdash.reports.early_failures.report import METHOD
from fleetdash.reports.paper_checks import Check, agreeing, check_table, labelled
from fleetdash.reports.report import Point, Report

CITATION = (
    "“Statistical assessment of the accuracy of the quantile method in information support of avionics operation” "
    "(in Russian; the translation is ours), received in 2016. Our copy names no authors or journal."
)
UNITS, VARIATION, FAILURE_HOURS = 50, 0.8, (2010, 2580, 3000)
PRINTED_QUANTILES = (0.196125, 0.233761, 0.263144)
PRINTED_MTTF = 10896
PRINTED_MEAN_FAILURES = (2019, 2474, 2811)
PRINTED_SECOND_MTTF, PRINTED_BIAS = 10520, 3.451
PRINTED_TRIALS = 98
CLAIMED_BIAS = 5  # per cent at most, for K ≥ 2 and N > 10
# Two standard deviations of the difference between two counts of 100 trials.
TRIALS_TOLERANCE = 4
OUR_STUDY = "Our copy lacks the paper's picture; this simulation is ours."


def report() -> Report:
    scenario = {"units": UNITS, "failure_hours": FAILURE_HOURS, "variation": VARIATION, "accuracy_study": True}
    result = early_failures.run(EarlyFailuresScenario.model_validate(scenario))
    assert result.study and result.quantile and result.mttf.estimate
    found = result.quantile.accuracy
    second = quantile_mttf(np.array(PRINTED_MEAN_FAILURES, dtype=float), UNITS, VARIATION)
    checks = [
        *_estimate(result.mttf.estimate),
        *_mean_failures(),
        Check("printed", "MTTF in listing 3 (h)", PRINTED_SECOND_MTTF, second, 5, "From its own means"),
        Check("printed", "Error δ (%)", PRINTED_BIAS, 100 * found.bias, 0.001, "From our exact means"),
        *_claimed_bias(),
        *_generator(result.study),
    ]
    caption = (
        f"The paper's example: {len(FAILURE_HOURS)} of {UNITS} units have failed, and ν = {VARIATION}. It claims "
        f"δ ≤ {CLAIMED_BIAS} % for K ≥ 2 and N > 10; the two cases tried are our choice. Its mean failures are "
        "simulated, in a number of runs that it does not give; from them, δ comes to "
        f"{figure(100 * (1 - second / PRINTED_MTTF), 3)} %. "
        f"δ is a bias, not the error of one fleet's estimate. That scatters by {100 * found.scatter:.0f} %, and lands "
        f"within 5 % of the truth in {100 * found.within_5_percent:.0f} % of fleets, so always read the interval."
    )
    study = study_charts(result.study, ("Figure 2. ", "Figure 3. ", "Figure 4. "))
    return Report(
        title="The accuracy of the quantile method",
        citation=CITATION,
        answer=f"{agreeing(checks, 'printed')} printed values are reproduced.",
        points=[
            Point(f"The claim of an error within {CLAIMED_BIAS} % holds in {agreeing(checks, 'claim')} cases tried."),
            Point(f"From one fleet to the next, the estimate scatters by {figure(100 * found.scatter, 2)} %."),
        ],
        basis="The paper on the accuracy of the quantile method (2016), recomputed by FleetDash.",
        charts=[_figure_1(), *(labelled(chart, OUR_STUDY) for chart in study)],
        tables=[check_table("values", "The paper's values and claims against FleetDash", checks, caption)],
        method=METHOD,
        tables_first=True,
    )


def _estimate(mttf: float) -> list[Check]:
    """Listing 1, and the quantiles as listing 3 prints them."""
    quantiles = zip(PRINTED_QUANTILES, reduced_lives(len(FAILURE_HOURS), UNITS, VARIATION), strict=True)
    return [
        *(Check("printed", f"Quantile x{k}", *pair, 1e-6) for k, pair in enumerate(quantiles, 1)),
        Check("printed", "MTTF (h)", PRINTED_MTTF, mttf, 1, "Its quantiles are rounded"),
    ]


def _mean_failures() -> list[Check]:
    """Listing 2."""
    exact = PRINTED_MTTF * mean_first_failures(len(FAILURE_HOURS), UNITS, VARIATION)
    pairs = zip(PRINTED_MEAN_FAILURES, exact, strict=True)
    return [Check("printed", f"Mean failure {k} (h)", *pair, 1, "By quadrature") for k, pair in enumerate(pairs, 1)]


def _claimed_bias() -> list[Check]:
    checks = []
    for units in (11, UNITS):
        bias = 100 * accuracy(2, units, VARIATION, 0.9, 1000).bias
        name = f"δ at K = 2, N = {units} (%)"
        checks.append(Check("claim", name, CLAIMED_BIAS, bias, 0, f"At most {CLAIMED_BIAS}", at_most=True))
    return checks


def _generator(study: Study) -> list[Check]:
    counts = zip(("mean", "variation"), within_tolerance(study), strict=True)
    remark = "Of 100 trials of ours"
    return [
        Check("printed", f"Generator: {name} within 0.5 %", PRINTED_TRIALS, count, TRIALS_TOLERANCE, remark)
        for name, count in counts
    ]


def _figure_1() -> Chart:
    steps = ("1. Estimate the mean life", "2. Simulate the first failures", "3. Estimate it again", "4. Compare: δ")
    places = ((0.2, 0.15), (0.8, 0.15), (0.8, 0.85), (0.2, 0.85))
    nodes = [Node(step, *place, is_action=True) for step, place in zip(steps, places, strict=True)]
    network = Network(nodes, [Edge(0, 1), Edge(1, 2), Edge(2, 3), Edge(0, 3)], 3)
    caption = "The four procedures of the paper's text, in a layout of ours."
    return Chart("figure-1", "Figure 1. The plan of the study", "", "", [network], caption, wide=True)
