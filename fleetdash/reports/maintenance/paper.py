"""The maintenance paper's tables and figures, recomputed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.maintenance import paper
from fleetdash.analyses.maintenance.cost import WearCost
from fleetdash.analyses.maintenance.policy import PolicyChoice
from fleetdash.phrases import chance, figure
from fleetdash.reports.chart import STROKES, Chart, Edge, Line, Network, Node, Points, Series
from fleetdash.reports.maintenance import cost as wear_cost
from fleetdash.reports.maintenance import policy as maintenance_policy
from fleetdash.reports.maintenance.cost_charts import cost_by_start
from fleetdash.reports.paper_checks import Check, agreeing, check_table, verdict
from fleetdash.reports.report import Column, Point, Report, ReportTable

CITATION = (
    "Yu. M. Chinyuchin and A. S. Solov'ev, “Application of Markov processes for analysis and control of aircraft "
    "maintainability” (in Russian), Civil Aviation High Technologies 23(1), 2020, 71–83, "
    "doi 10.26467/2079-0619-2020-23-1-71-83."
)
# Both tables are printed to one decimal. The method gives only some of Table 4 so closely, and its caption counts them.
ONE_DECIMAL, TABLE_4_TOLERANCE = 0.0501, 0.15
TORSION_STATES = ("1. Sound", "2. One plate", "3. Two plates", "4. Three plates", "5. Replace")
MATRIX_15 = (
    ("1 − the rest", "p₁₂", "p₁₃", "p₁₄", "p₁₅"),
    ("0", "1 − the rest", "p₁₂", "p₁₃", "p₁₄ + p₁₅"),
    ("0", "0", "1 − the rest", "p₁₂", "p₁₃ + p₁₄ + p₁₅"),
    ("0", "0", "0", "1 − the rest", "p₁₂ + … + p₁₅"),
    ("1 − the rest", "p₁₂", "p₁₃", "p₁₄", "p₁₅"),
)
BANDS = [f"{n * paper.BAND_HOURS}–{(n + 1) * paper.BAND_HOURS} h" for n in range(len(paper.TABLE_3))]


def report() -> Report:
    policy, long = paper.three_states(), paper.torsions(400)
    second, fourth = _table_2_checks(), _table_4_checks(long)
    misprints = np.count_nonzero(paper.corrected_costs() != paper.TABLE_1_COSTS)
    return Report(
        title="Markov processes for the analysis of maintainability",
        citation=CITATION,
        answer=f"{agreeing(second, 'printed')} values of Table 2 are reproduced once {misprints} misprints are mended.",
        points=[
            Point(
                f"So are {agreeing(fourth, 'printed')} of Table 4 within {TABLE_4_TOLERANCE} man-hours, "
                "by the paper's own method."
            )
        ],
        basis="Chinyuchin and Solov'ev (2020), recomputed by FleetDash.",
        charts=[_figure_1(policy), _figure_2(), _figure_3(long), _table_2_chart(policy), _table_4_chart(long)],
        # The first table is the one that the command writes as CSV.
        tables=[
            _table_2(second, policy),
            _table_1(),
            _table_3(),
            _matrix_15_in_symbols(),
            _matrix_15(long),
            _table_4(fourth),
            _spares(paper.torsions(100)),
        ],
        method=maintenance_policy.METHOD.removesuffix(maintenance_policy.SOURCE) + wear_cost.METHOD,
        tables_first=True,
    )


def _table_1() -> ReportTable:
    corrected, rows = paper.corrected_costs(), []
    for i, s in np.ndindex(len(paper.STATES), len(paper.STRATEGIES)):
        chances, costs = paper.TABLE_1_CHANCES[s, i].tolist(), paper.TABLE_1_COSTS[s, i].tolist()
        rows.append(
            {
                "state": paper.STATES[i],
                "strategy": f"{s + 1}. {paper.STRATEGIES[s]}",
                **dict(zip(("p1", "p2", "p3", "r1", "r2", "r3"), chances + costs, strict=True)),
                "corrected_r2": float(corrected[s, i, 1]),
                "remark": "" if corrected[s, i, 1] == costs[1] else "Misprint",
            }
        )
    columns = [
        Column("state", "State", "text"),
        Column("strategy", "Strategy", "text"),
        *(Column(key, key) for key in ("p1", "p2", "p3", "r1")),
        Column("r2", "r2 as printed"),
        Column("corrected_r2", "r2 corrected"),
        Column("r3", "r3"),
        Column("remark", "Remark", "text"),
    ]
    caption = (
        "p is the chance of being serviceable (1), damaged (2) or failed (3) one step later, and r the man-hours that "
        "this costs. The correction is ours: a strategy pays the same for reaching a state, wherever from."
    )
    return ReportTable("table-1", "Table 1: the inputs to Table 2, as printed and corrected", columns, rows, caption)


def _table_2_checks() -> list[Check]:
    recomputed, checks = paper.table_2(paper.corrected_costs()), []
    for (s, i, n), printed in np.ndenumerate(paper.TABLE_2):
        name = f"{paper.STRATEGIES[s]}, from {paper.STATES[i]}, {paper.TABLE_2_HOURS[n]} h"
        checks.append(Check("printed", name, printed, float(recomputed[s, i, n]), ONE_DECIMAL))
    return checks


def _table_2(checks: list[Check], policy: PolicyChoice) -> ReportTable:
    as_printed = np.abs(paper.table_2(paper.TABLE_1_COSTS) - paper.TABLE_2) <= ONE_DECIMAL
    caption = (
        f"By eq. 3 and 4, from Table 1 as corrected below. From Table 1 as printed, only {as_printed.sum()} of these "
        "values follow. A trap in eq. 9: minimising row by row takes the adjustment unpaid, and gives an impossible "
        f"{figure(paper.eq_9_as_printed(), 3)} man-hours for 100 h from a serviceable start. The true optimum is "
        f"{figure(policy.optimal_cost[-1, 0])}. The paper prints neither figure."
    )
    return check_table("table-2", "Table 2: fixed strategies (man-hours)", checks, caption)


def _table_3() -> ReportTable:
    events = ("No break", "One plate breaks", "Two plates", "Three plates", "Four or more, or at the attachment")
    keys = [f"band_{number}" for number in range(1, len(BANDS) + 1)]
    rows = [
        {"event": f"{number}. {event}", **dict(zip(keys, chances, strict=True))}
        for number, (event, chances) in enumerate(zip(events, paper.TABLE_3.T.tolist(), strict=True), 1)
    ]
    columns = [Column("event", "Event", "text"), *map(Column, keys, BANDS)]
    caption = f"The chance of each event in a step of {paper.STEP_HOURS} h, by age. These are inputs, and not checked."
    return ReportTable("table-3", "Table 3: breaks in a Ka-226 torsion, as printed", columns, rows, caption)


def _matrix_row(state: str, cells: Sequence[str | float]) -> dict[str, str | float]:
    return {"state": state, **{f"to_{number}": cell for number, cell in enumerate(cells, 1)}}


def _matrix_columns() -> list[Column]:
    onward = [Column(f"to_{number}", f"To {number}") for number in range(1, len(TORSION_STATES) + 1)]
    return [Column("state", "From", "text"), *onward]


def _matrix_15_in_symbols() -> ReportTable:
    rows = list(map(_matrix_row, TORSION_STATES, MATRIX_15))
    caption = "p₁₂ to p₁₅ are rows 2 to 5 of Table 3. Breaks add up, and a replaced torsion goes on as a sound one."
    return ReportTable("matrix-15-symbols", "Matrix 15: from state to state", _matrix_columns(), rows, caption)


def _matrix_15(result: WearCost) -> ReportTable:
    rows = []
    for band, chances, solved in zip(BANDS, paper.TABLE_3, paper.solvers_matrices(result), strict=True):
        for state, ours, theirs in zip(TORSION_STATES, solved, paper.matrix_15_as_printed(chances), strict=True):
            agrees = np.allclose(ours, theirs, rtol=0, atol=1e-9)
            rows.append({"band": band, **_matrix_row(state, strict_json(ours)), "verdict": verdict(agrees)})
    columns = [Column("band", "Age", "text"), *_matrix_columns(), Column("verdict", "Verdict", "text")]
    caption = (
        "The paper prints only the symbols. These numbers are ours, from the solver; the verdict holds each row "
        "against the symbols, filled in from Table 3."
    )
    return ReportTable("matrix-15", "Matrix 15 in numbers, for each band of age", columns, rows, caption)


def _table_4_checks(result: WearCost) -> list[Check]:
    assert result.paper_cost_by_start is not None
    checks = []
    for (damage, n), printed in np.ndenumerate(paper.TABLE_4):
        hours = paper.TABLE_4_HOURS[n]
        at = hours // paper.STEP_HOURS, damage
        recomputed, remark = float(result.paper_cost_by_start[at]), f"exact: {figure(float(result.cost_by_start[at]))}"
        checks.append(Check("printed", f"{damage} broken, {hours} h", printed, recomputed, TABLE_4_TOLERANCE, remark))
    return checks


def _table_4(checks: list[Check]) -> ReportTable:
    closely = agreeing([replace(check, tolerance=ONE_DECIMAL) for check in checks], "printed")
    caption = (
        f"The margin is ours; {closely} agree to the printed decimal. The paper's fifth row repeats its first, and is "
        "left out. Eq. 13 prints the serviceable row for the restart, but the table uses the part's own row. The "
        "method applies the age bands in reverse order, so it leaves the exact value after 100 h."
    )
    return check_table("table-4", "Table 4: one torsion (man-hours)", checks, caption)


def _spares(result: WearCost) -> ReportTable:
    assert result.paper_cost is not None
    spares = float(result.paper_cost[-1]) / paper.REPLACEMENT_COST
    check = Check("printed", "Spares for ten helicopters, 100 h", paper.PRINTED_SPARES, spares, 0.5)
    caption = (
        f"That is the average. By our exact method, a stock of {paper.PRINTED_SPARES} is enough only "
        f"{chance(result.demand.chance_lasts(paper.PRINTED_SPARES))} of the time. To be 95 % sure takes "
        f"{result.demand.stock_for(0.95)}."
    )
    return check_table("spares", "Eq. 17: spares", [check], caption)


def _table_2_chart(policy: PolicyChoice) -> Chart:
    chart = maintenance_policy.cost_chart(policy)
    printed = Points("Printed", np.tile(paper.TABLE_2_HOURS, len(paper.STRATEGIES)), paper.TABLE_2[:, 0].ravel())
    caption = f"The points are Table 2, and the lines are ours. {chart.caption}"
    return replace(chart, title="Table 2, with the true optimum", series=[*chart.series, printed], caption=caption)


def _table_4_chart(result: WearCost) -> Chart:
    chart = cost_by_start(result)
    printed = Points("Printed", np.tile(paper.TABLE_4_HOURS, len(paper.TABLE_4)), paper.TABLE_4.ravel())
    caption = "The points are Table 4. The lines are ours: dotted by the paper's method, and solid by the exact one."
    title = "Table 4 against the exact method"
    return replace(chart, title=title, series=[*chart.series, printed], caption=caption, wide=True)


def _figure_1(policy: PolicyChoice) -> Chart:
    moves, places = policy.actions.next[[0, 2, -1]], [(0.15, 0.85), (0.5, 0.1), (0.85, 0.85)]
    nodes = [Node(f"{state} (stays: {moves[i, i]:g})", *places[i]) for i, state in enumerate(policy.scenario.states)]
    edges = [Edge(i, j, f"{share:g}", float(share)) for (i, j), share in np.ndenumerate(moves) if i != j and share]
    caption = "The layout is ours, and so is the choice of labels: Table 1's chances for the strategy of adjusting."
    return Chart("figure-1", "Figure 1. The graph of states", "", "", [Network(nodes, edges, 5)], caption, wide=True)


def _figure_2() -> Chart:
    edges, ages = np.linspace(0, 400, 5), np.linspace(0, 400, 81)
    cumulative = 0.001 * edges + 0.008 * 400 / 3 * (edges / 400) ** 3
    series: list[Series] = [
        Line("The rate", ages, 0.001 + 0.008 * (ages / 400) ** 2, "ink"),
        Line("Its mean in each band", edges.repeat(2)[1:-1], (np.diff(cumulative) / np.diff(edges)).repeat(2)),
    ]
    caption = "Our copy lacks the paper's picture; this synthetic curve is ours."
    return Chart(
        "figure-2", "Figure 2. A rate cut into steps", "Age (h)", "Rate (per h)", series, caption, y_from_zero=True
    )


def _figure_3(result: WearCost) -> Chart:
    gains, scenario = result.inputs.wear.gains, result.scenario
    edges, rates = scenario.band_hours * np.arange(len(gains) + 1), -np.log1p(-gains[:, 1:]) / scenario.step_hours
    names = ("1 plate", "2 plates", "3 plates", "4 or more, or at the attachment")
    series = [Line(name, edges.repeat(2)[1:-1], rates[:, i].repeat(2), i, STROKES[i]) for i, name in enumerate(names)]
    caption = "These steps are ours, worked back from Table 3 by eq. 8. The paper does not list its 198 cases."
    return Chart("figure-3", "Figure 3. Rates by kind of break", "Age (h)", "Rate (per h)", series, caption)
