"""The paper on residual life. It prints no numbers, so its formulas are held against the general solver."""

import math
from dataclasses import replace

import numpy as np

from fleetdash.analyses.residual_life import analysis as residual_life
from fleetdash.analyses.residual_life.paper import EXPONENTIAL, NORMAL, closed_forms, unit_of
from fleetdash.models.residual_life.repairs import draw_failures
from fleetdash.phrases import amount
from fleetdash.reports.chart import Chart, Points, Rule, Series, Spans
from fleetdash.reports.paper_checks import Check, agreeing, check_table
from fleetdash.reports.report import Report
from fleetdash.reports.residual_life.charts import timeline_chart
from fleetdash.reports.residual_life.report import METHOD


def report() -> Report:
    checks = [Check(name, formula, solved, 1e-3 * formula) for name, (formula, solved) in closed_forms().items()]
    mixed = residual_life.run(unit_of(NORMAL | {"count": 2}, EXPONENTIAL | {"max_repairs": 5}))
    assert mixed.papers_extension is not None and math.isfinite(mixed.extension)
    checks.append(Check("Eq. 25: γ residual life of two kinds (h)", mixed.papers_extension, mixed.extension, 1))
    caption = (
        "For units of ours at 2,500 h, with a mission of 300 h and γ = 90 %. Eq. 24 and 25 call the least life among "
        "the kinds of position a lower bound. Any kind's failure ends the unit, so it is an upper bound."
    )
    table = check_table("values", "The paper's formulas against the general solver", checks, caption)
    columns = [replace(c, label="The formula") if c.key == "printed" else c for c in table.columns]
    single = residual_life.run(unit_of(NORMAL | {"name": "The position"}))
    return Report(
        title="The residual life of recoverable components",
        answer=f"{agreeing(checks)} formulas agree with the general solver. The other is too optimistic: "
        f"{amount(mixed.papers_extension, 'h')} against a true {amount(mixed.extension, 'h')}.",
        basis="Mathematical models for calculating the residual life of the recoverable components of the aircraft "
        "electronic system.",
        charts=[
            *timeline_chart(single, "Figures 1 and 2. The residual life, and the time to the next failure"),
            _figure_3(single),
        ],
        tables=[replace(table, columns=columns)],
        method=METHOD,
        tables_first=True,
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
