"""The maintenance paper's tables and figures, recomputed."""

from dataclasses import replace

import numpy as np

from fleetdash.analyses.maintenance import paper
from fleetdash.analyses.maintenance.cost import WearCost
from fleetdash.analyses.maintenance.policy import PolicyChoice
from fleetdash.phrases import chance, figure
from fleetdash.reports.chart import STROKES, Chart, Edge, Line, Network, Node, Series
from fleetdash.reports.maintenance import cost as wear_cost
from fleetdash.reports.maintenance import policy as maintenance_policy
from fleetdash.reports.maintenance.cost_charts import cost_by_start
from fleetdash.reports.paper_checks import Check, agreeing, check_table
from fleetdash.reports.report import Report

# Table 2 is printed to one decimal. Table 4 comes from chances that Table 3 prints rounded.
TABLE_2_TOLERANCE, TABLE_4_TOLERANCE = 0.0501, 0.15


def report() -> Report:
    policy, long, short = paper.three_states(), paper.torsions(400), paper.torsions(100)
    second, fourth = _table_2(policy), _table_4(long)
    as_printed = np.abs(paper.table_2(paper.PRINTED_ARRIVAL_COSTS) - paper.TABLE_2) <= TABLE_2_TOLERANCE
    spares = Check("Spares for ten helicopters, 100 h", paper.PRINTED_SPARES, short.expected_spares, 0.5)
    captions = (
        "Misprints in Table 1: the cost of arriving in the damaged state is 30 for failed under strategy 1, and 0 "
        "for damaged under strategy 3; they should be 0 and 30. "
        f"As printed, only {as_printed.sum()} of these values follow. "
        f"A trap in eq. 9: minimising row by row takes the adjustment unpaid, and gives an impossible "
        f"{figure(paper.eq_9_as_printed(), 3)} man-hours. The true optimum is {figure(policy.optimal_cost[-1, 0])}.",
        f"Agreement is within {TABLE_4_TOLERANCE} man-hours. Eq. 13 prints the serviceable row for the restart, but "
        "the table uses the part's own row. The method applies the age bands in reverse order, so it leaves the exact "
        "value after 100 h.",
        f"That is the average, and a stock of {paper.PRINTED_SPARES} lasts only "
        f"{chance(short.demand.chance_lasts(paper.PRINTED_SPARES))} of the time. To be 95 % sure takes "
        f"{short.demand.stock_for(0.95)}.",
    )
    return Report(
        title="Markov processes for the analysis of maintainability",
        answer=f"{agreeing(second)} values of Table 2 are reproduced once two misprints are mended, and "
        f"{agreeing(fourth)} of Table 4 by the paper's own method.",
        basis="Chinyuchin and Solov'ev, Civil Aviation High Technologies 23(1), 2020.",
        charts=[
            _figure_1(policy),
            _figure_2(),
            _figure_3(long),
            replace(maintenance_policy.cost_chart(policy), title="Table 2, with the true optimum", wide=False),
            replace(cost_by_start(long), title="Table 4 against the exact method", wide=True),
        ],
        tables=[
            check_table("table-2", "Table 2: fixed strategies (man-hours)", second, captions[0]),
            check_table("table-4", "Table 4: one torsion (man-hours)", fourth, captions[1]),
            check_table("spares", "Eq. 17: spares", [spares], captions[2]),
        ],
        method=maintenance_policy.METHOD.removesuffix(maintenance_policy.SOURCE) + wear_cost.METHOD,
        tables_first=True,
    )


def _table_2(policy: PolicyChoice) -> list[Check]:
    recomputed, states = paper.table_2(paper.corrected_arrival_costs()).tolist(), policy.scenario.states
    return [
        Check(
            f"{paper.STRATEGIES[s]}, from {states[i]}, {10 * (n + 1)} h",
            printed,
            recomputed[s][i][n],
            TABLE_2_TOLERANCE,
        )
        for (s, i, n), printed in np.ndenumerate(paper.TABLE_2)
    ]


def _table_4(result: WearCost) -> list[Check]:
    assert result.paper_cost_by_start is not None
    recomputed, exact = (costs[5::5].T.tolist() for costs in (result.paper_cost_by_start, result.cost_by_start))
    return [
        Check(
            f"{d} broken, {50 * (n + 1)} h",
            printed,
            recomputed[d][n],
            TABLE_4_TOLERANCE,
            f"exact: {figure(exact[d][n])}",
        )
        for (d, n), printed in np.ndenumerate(paper.TABLE_4)
    ]


def _figure_1(policy: PolicyChoice) -> Chart:
    moves, places = policy.actions.next[[0, 2, -1]], [(0.15, 0.85), (0.5, 0.1), (0.85, 0.85)]
    nodes = [Node(f"{state} (stays: {moves[i, i]:g})", *places[i]) for i, state in enumerate(policy.scenario.states)]
    edges = [Edge(i, j, f"{share:g}", float(share)) for (i, j), share in np.ndenumerate(moves) if i != j and share]
    caption = "With Table 1's probabilities for the strategy of adjusting."
    return Chart("figure-1", "Figure 1. The graph of states", "", "", [Network(nodes, edges, 5)], caption, wide=True)


def _figure_2() -> Chart:
    edges, ages = np.linspace(0, 400, 5), np.linspace(0, 400, 81)
    cumulative = 0.001 * edges + 0.008 * 400 / 3 * (edges / 400) ** 3
    series: list[Series] = [
        Line("The rate", ages, 0.001 + 0.008 * (ages / 400) ** 2, "ink"),
        Line("Its mean in each band", edges.repeat(2)[1:-1], (np.diff(cumulative) / np.diff(edges)).repeat(2)),
    ]
    caption = "The paper's figure is a sketch; this curve is synthetic."
    return Chart(
        "figure-2", "Figure 2. A rate cut into steps", "Age (h)", "Rate (per h)", series, caption, y_from_zero=True
    )


def _figure_3(result: WearCost) -> Chart:
    gains, scenario = result.inputs.wear.gains, result.scenario
    edges, rates = scenario.band_hours * np.arange(len(gains) + 1), -np.log1p(-gains[:, 1:]) / scenario.step_hours
    names = ("1 plate", "2 plates", "3 plates", "4 or more")
    series = [Line(name, edges.repeat(2)[1:-1], rates[:, i].repeat(2), i, STROKES[i]) for i, name in enumerate(names)]
    caption = "Redrawn from Table 3: the 198 cases behind it are not published."
    return Chart("figure-3", "Figure 3. Rates by kind of break", "Age (h)", "Rate (per h)", series, caption)
