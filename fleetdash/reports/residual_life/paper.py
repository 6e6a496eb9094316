"""The paper on residual life. It has no numerical example, so its formulas are held against the solver."""

from dataclasses import replace

import numpy as np

from fleetdash.analyses.residual_life import analysis as residual_life
from fleetdash.analyses.residual_life import paper
from fleetdash.models.residual_life.repairs import draw_failures
from fleetdash.phrases import amount, percent
from fleetdash.reports.chart import Chart, Points, Rule, Series, Spans
from fleetdash.reports.paper_checks import Check, agreeing, check_table, labelled
from fleetdash.reports.report import Point, Report
from fleetdash.reports.residual_life.charts import timeline_chart
from fleetdash.reports.residual_life.report import METHOD

CITATION = (
    "“Mathematical models for calculating the residual life of the recoverable components of the aircraft "
    "electronic system”. Our copy names no authors, journal or year."
)
TOLERANCE = 1e-3  # the solver's own aim, as a share
OUR_SKETCH = "The paper's figure is a diagram of terms; this drawing and its times are ours."


def report() -> Report:
    checks = [
        Check("formula", each.quantity, each.by_formula, each.by_solver, TOLERANCE * each.by_formula, each.solver)
        for each in paper.comparisons()
    ]
    mixed = residual_life.run(paper.unit_of(*paper.TWO_KINDS))
    least, true = mixed.papers_extension, mixed.extension
    assert least is not None
    name = "Eq. 25: γ residual life of two kinds (h)"
    checks.append(Check("formula", name, least, true, TOLERANCE * least, "The whole unit"))
    single = residual_life.run(paper.unit_of(paper.NORMAL | {"name": "The position"}))
    timelines = timeline_chart(single, "Figures 1 and 2. The residual life, and the time to the next failure")
    return Report(
        title="The residual life of recoverable components",
        citation=CITATION,
        answer=f"{agreeing(checks, 'formula')} checks of the paper's formulas agree, on inputs of ours.",
        points=[
            Point(f"Its “lower estimate”, eq. 25, gives {amount(least, 'h', 3)} against a true {amount(true, 'h', 3)}.")
        ],
        basis="The paper on the residual life of recoverable components, recomputed by FleetDash.",
        charts=[labelled(chart, OUR_SKETCH) for chart in (*timelines, _figure_3(single))],
        tables=[check_table("values", "The paper's formulas against FleetDash's solver", checks, _caption())],
        method=METHOD,
        tables_first=True,
    )


def _caption() -> str:
    normal, exponential = paper.TWO_KINDS
    return (
        "The paper has no numerical example, and the formulas are garbled in our copy, so we restored them. All the "
        f"inputs are ours: an age of {paper.AGE:,} h, a mission of {paper.MISSION} h, γ = {percent(paper.GAMMA)} and "
        f"{paper.REPAIRS} repairs; normal lives of {paper.MEAN:,} ± {paper.SD} h (not truncated), exponential ones of "
        f"{paper.MEAN:,} h, and for eq. 11, 21 and 22 Weibull ones of scale {paper.SCALE:,} h and shape {paper.SHAPE}. "
        "The remark says how the solver works. For minimal repair it rests on eq. 22, so that row checks the code, and "
        f"eq. 21's integrals check the formula. Eq. 25 has {normal['count']} normal positions and an exponential one "
        f"of {exponential['law']['mean']:,} h with {exponential['max_repairs']} repairs. It takes the least life among "
        "the kinds, but any kind's failure ends the unit, so that is an upper bound. "
        "Eq. 12 and 23 are not checked here."
    )


def _figure_3(result: residual_life.ResidualLife) -> Chart:
    own, position, age = result.timeline(), result.unit.positions[0], result.unit.age
    assert own is not None
    others = draw_failures(replace(position, law=position.law.scaled(0.7), allowed=None), np.random.default_rng(2), 20)
    failures = np.union1d(own, others[others < own[-1]])
    series: list[Series] = [
        Spans("In service", [0, 1], [0, 0], [own[-1]] * 2, "muted"),
        Points("Failure", [*own, *failures], [0] * len(own) + [1] * len(failures)),
        Spans("Time to the next failure of any kind", [2], [age], [failures[failures > age][0]]),
        Rule("Today (τ)", "x", age),
    ]
    rows = ["The limiting position", "The equipment", "To the next failure"]
    title = "Figure 3. Equipment whose other parts fail too"
    return Chart("figure-3", title, "Age (h)", "", series, "A synthetic history.", wide=True, rows=rows)
