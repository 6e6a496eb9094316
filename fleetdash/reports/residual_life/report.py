"""How far a unit's life can be extended, as a Report."""

import math

from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.residual_life.analysis import ResidualLife
from fleetdash.phrases import NO_VALUE, amount, chance, counted, percent
from fleetdash.reports.reliability.block_diagram import diagram_chart
from fleetdash.reports.report import Column, KeyFigure, Report, ReportTable
from fleetdash.reports.residual_life import charts

METHOD = r"""
**Residual life.** A position may be repaired $l$ times: the least of its technical, safety, economic and reliability
limits. Failure $l + 1$ ends its life, and $S_p$ is the survival of that failure. At the age $\tau$ the chance of
lasting $t$ more is $S_p(\tau + t) / S_p(\tau)$. The extension is the $t$ at which that chance, for the whole unit,
falls to $\gamma$.

**Readiness** is the chance of no failure at all in a mission of length $y$. With $S_k$ the survival of life $k$, and
$f_k$ the density of failure $k$,

$$
K(\tau, y) = S_1(\tau + y) + \sum_{k=1}^{l} \int_0^\tau S_{k+1}(\tau + y - u)\, f_k(u)\, du.
$$

A full repair restores the first law. An imperfect one scales each life by a factor. A minimal one leaves the age as it
was. $K$ also counts units that are already worn out, so for a unit known to work, read $K(\tau, y) / K(\tau, 0)$.
Repairs on record take the place of the sum.

**The unit** is its block diagram at the positions' values. The paper takes the least life among the kinds of position
as a lower bound. It is an upper bound, and is shown only for comparison.

**Accuracy.** Closed forms are used where they exist. Otherwise lives are convolved on a grid, which is halved until no
figure moves by 0.05 %.

**Assumptions.** Positions fail independently, repairs take no time, and the laws are known exactly. Within a mission,
a redundant position that fails stays failed.

**Source.** "Mathematical models for calculating the residual life of the recoverable components of the aircraft
electronic system".
"""


def report(result: ResidualLife) -> Report:
    scenario, unit = result.scenario, result.unit
    gamma, mission = percent(scenario.gamma), amount(scenario.mission_hours, "h")
    ready, is_bounded = unit.working_readiness.at(scenario.mission_hours), math.isfinite(result.extension)
    figures = [
        KeyFigure(f"{gamma} residual life", _hours(result.extension), "the longest extension"),
        KeyFigure("Mean residual life", _hours(unit.residual.mean)),
        KeyFigure(
            f"No failure in {mission}",
            chance(ready),
            f"the paper's K is {chance(unit.readiness.at(scenario.mission_hours))}",
        ),
        KeyFigure("Mean time to next failure", _hours(unit.working_readiness.mean), "if working today"),
    ]
    diagram = [diagram_chart(unit.diagram, scenario.names)] if scenario.structure else []
    return Report(
        title="Residual life",
        answer=_answer(result, f"The chance of no failure at all in the next {mission} is {chance(ready)}."),
        basis=f"{counted(len(unit.diagram.elements), 'position')} at {amount(unit.age, 'h')}, γ = {gamma}.",
        figures=figures,
        charts=[
            *([charts.extension_chart(result)] if is_bounded else []),
            charts.readiness_chart(result),
            *diagram,
            *charts.age_charts(result),
            *charts.kinds_chart(result),
            *charts.gain_chart(result),
            *charts.timeline_chart(result),
        ],
        tables=[_quantities(result), _positions(result)],
        caution="The laws are taken as known. An extension is no surer than they are.",
        notes=result.warnings,
        method=METHOD,
    )


def _hours(hours: float) -> str:
    return amount(hours, "h") if math.isfinite(hours) else "Unlimited"


def _answer(result: ResidualLife, readiness: str) -> str:
    if result.limiting is None:
        return f"Repairs never run out, so they set no limit to this unit's life. {readiness}"
    age, extension = result.unit.age, result.extension
    return (
        f"With {percent(result.scenario.gamma)} probability this unit lasts another {amount(extension, 'h')}, to "
        f"{amount(age + extension, 'h')}, limited by {result.positions[result.limiting].name}. {readiness}"
    )


def _quantities(result: ResidualLife) -> ReportTable:
    unit, gamma = result.unit, result.scenario.gamma
    curves = {
        "Residual life": unit.residual,
        **{
            f"The same, if all repairs were {kind}": u.residual for kind, u in result.kinds.items() if not u.is_worn_out
        },
        "To the next failure, if working today": unit.working_readiness,
        "The same by the paper's K (eq. 6–9)": unit.readiness,
        "The same in the steady state (eq. 10, 11)": result.steady,
        "The same for failures of any kind (eq. 12)": result.equipment,
    }
    figures = {name: result.curve_figures(curve) for name, curve in curves.items() if curve}
    figures["Life from new"] = (None, unit.whole.mean, unit.whole.life(gamma))
    if result.papers_extension is not None:
        figures["Residual life by the paper's eq. 25 (too high)"] = (None, None, result.papers_extension)
    columns = [
        Column("quantity", "Quantity", "text"),
        Column("chance", "Outlasts the mission", "chance"),
        Column("mean", "Mean (h)"),
        Column("gamma", f"{percent(gamma)} value (h)"),
    ]
    rows = [dict(zip((c.key for c in columns), (name, *each), strict=True)) for name, each in figures.items()]
    return ReportTable(
        "quantities", "The unit", columns, strict_json(rows), f"{NO_VALUE} is unlimited, or does not apply."
    )


def _positions(result: ResidualLife) -> ReportTable:
    columns = [
        Column("name", "Position", "text"),
        Column("count", "Count", "count"),
        Column("allowed", "Repairs allowed", "text"),
        Column("gamma_residual_life", f"{percent(result.scenario.gamma)} residual life (h)"),
        Column("working_readiness", "No failure in mission", "chance"),
        Column("steady_mean_time_to_next_failure", "Steady time to failure (h)"),
        Column("gain_from_one_more_repair", "One more repair (h)"),
    ]
    rows = [
        strict_json(each)
        | {"allowed": f"{each.allowed_repairs} ({each.limit_cause})" if each.limit_cause else "unlimited"}
        for each in result.positions
    ]
    copies = "one copy" if result.scenario.structure else "all copies together"
    caption = f"Life and readiness are for {copies}. The steady time is for one copy, fully repaired without limit."
    return ReportTable("positions", "The positions", columns, rows, caption)
