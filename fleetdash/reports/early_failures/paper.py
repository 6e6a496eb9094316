"""The paper on the quantile method: its listings and figures, recomputed."""

from fleetdash.analyses.early_failures import analysis as early_failures
from fleetdash.analyses.early_failures.scenario import EarlyFailuresScenario
from fleetdash.analyses.examples import example
from fleetdash.models.early_failures.quantile_method import accuracy, mean_first_failures, reduced_lives
from fleetdash.reports.chart import Chart, Edge, Network, Node
from fleetdash.reports.early_failures.quantile_study import study_charts, within_tolerance
from fleetdash.reports.early_failures.report import METHOD
from fleetdash.reports.paper_checks import Check, agreeing, check_table
from fleetdash.reports.report import Report

PRINTED_QUANTILES = (0.196125, 0.233761, 0.263144)
PRINTED_MTTF = 10896
PRINTED_MEAN_FAILURES = (2019, 2474, 2811)
PRINTED_BIAS, CLAIMED_BIAS, PRINTED_TRIALS = 3.451, 5, 98
# Two standard deviations of a count of 100 trials.
TRIALS_TOLERANCE = 4


def report() -> Report:
    scenario = EarlyFailuresScenario(**example("early-failures"), accuracy_study=True)
    result = early_failures.run(scenario)
    assert result.study and result.quantile and result.mttf.estimate and scenario.variation and scenario.units
    setting, found = (len(scenario.failure_hours), scenario.units, scenario.variation), result.quantile.accuracy
    means, variations = within_tolerance(result.study)
    quantiles = zip(PRINTED_QUANTILES, reduced_lives(*setting), strict=True)
    failures = zip(PRINTED_MEAN_FAILURES, PRINTED_MTTF * mean_first_failures(*setting), strict=True)
    two_failed = {units: 100 * accuracy(2, units, scenario.variation, 0.9, 1000).bias for units in (11, 50)}
    checks = [
        *(Check(f"Quantile x{k}", printed, ours, 1e-6) for k, (printed, ours) in enumerate(quantiles, 1)),
        Check("MTTF (h)", PRINTED_MTTF, result.mttf.estimate, 1),
        *(
            Check(f"Mean failure {k} (h)", *pair, 1, "Simulated there; quadrature here")
            for k, pair in enumerate(failures, 1)
        ),
        Check("Error δ (%)", PRINTED_BIAS, 100 * found.bias, 0.001, "Follows from its three simulated means"),
        *(
            Check(
                f"δ at K = 2, N = {units} (%)",
                CLAIMED_BIAS,
                bias,
                0 if bias > CLAIMED_BIAS else 5,
                "Claimed to be at most 5",
            )
            for units, bias in two_failed.items()
        ),
        Check("Generator: mean within 0.5 %", PRINTED_TRIALS, means, TRIALS_TOLERANCE, "Trials, of 100"),
        Check(
            "Generator: variation within 0.5 %",
            PRINTED_TRIALS,
            variations,
            TRIALS_TOLERANCE,
            "Sampling error rules it out",
        ),
    ]
    caption = (
        f"δ is a bias, not the error of one fleet's estimate. That scatters by {100 * found.scatter:.0f} %, and lands "
        f"within 5 % of the truth in {100 * found.within_5_percent:.0f} % of fleets, so always read the interval."
    )
    return Report(
        title="The accuracy of the quantile method",
        answer=f"{agreeing(checks)} printed values are reproduced, the mean life among them. The paper overstates the "
        "method's accuracy.",
        basis="Statistical assessment of the accuracy of the quantile method in information support of avionics "
        "operation (in Russian), 2016.",
        charts=[_figure_1(), *study_charts(result.study, ("Figure 2. ", "Figure 3. ", "Figure 4. "))],
        tables=[check_table("values", "Printed against recomputed", checks, caption)],
        method=METHOD,
        tables_first=True,
    )


def _figure_1() -> Chart:
    steps = ("1. Estimate the mean life", "2. Simulate the first failures", "3. Estimate it again", "4. Compare: δ")
    places = ((0.2, 0.15), (0.8, 0.15), (0.8, 0.85), (0.2, 0.85))
    nodes = [Node(step, *place, is_action=True) for step, place in zip(steps, places, strict=True)]
    network = Network(nodes, [Edge(0, 1), Edge(1, 2), Edge(2, 3), Edge(0, 3)], 3)
    return Chart("figure-1", "Figure 1. The plan of the study", "", "", [network], "Redrawn from the text.", wide=True)
