"""How far a unit's life can be extended, as a Report."""

import math

from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.residual_life.analysis import ResidualLife
from fleetdash.phrases import NO_VALUE, amount, as_given, chance, counted, figure, percent, rounded_down
from fleetdash.reports.reliability.block_diagram import diagram_chart
from fleetdash.reports.report import Column, KeyFigure, Point, Report, ReportTable
from fleetdash.reports.residual_life import charts

LIMIT_WORDS = {
    "technical": "technical limit",
    "safety": "safety limit",
    "economic": "budget",
    "reliability": "least mean life",
}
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
    gamma, mission = percent(scenario.gamma), f"{as_given(scenario.mission_hours)} h"
    ready, is_bounded = unit.working_readiness.at(scenario.mission_hours), math.isfinite(result.extension)
    figures = [
        KeyFigure("Longest extension", _hours(result.extension), f"the {gamma} residual life"),
        KeyFigure("Life left on average", _average(unit.residual.mean), "the mean residual life"),
        KeyFigure(
            f"Chance of no failure in {mission}",
            chance(ready),
            "readiness, if working today",
        ),
        KeyFigure("Time to the next failure", _average(unit.working_readiness.mean), "on average, if working today"),
    ]
    diagram = [diagram_chart(unit.diagram, scenario.names)] if scenario.structure else []
    return Report(
        title="Residual life",
        answer=_answer(result),
        points=[*_limit(result), Point(f"The chance of no failure at all in the next {mission} is {chance(ready)}.")],
        basis=f"{counted(len(unit.diagram.elements), 'position')} at an age of {as_given(unit.age)} h, γ = {gamma}.",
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
        caution="Each part's life law is taken as known. The extension is no surer than those laws.",
        notes=result.warnings,
        method=METHOD,
    )


def _hours(hours: float) -> str:
    return amount(rounded_down(hours), "h") if math.isfinite(hours) else "Unlimited"


def _average(hours: float) -> str:
    return amount(hours, "h", 2) if math.isfinite(hours) else "Unlimited"


def _answer(result: ResidualLife) -> str:
    if result.limiting is None:
        return "Repairs never run out, so they set no limit to this unit's life."
    return f"With {percent(result.scenario.gamma)} probability this unit lasts another {_hours(result.extension)}."


def _limit(result: ResidualLife) -> list[Point]:
    if result.limiting is None:
        return []
    position = result.positions[result.limiting]
    if position.allowed_repairs is None:
        repairs = "whose life shortens with each repair"
    elif position.allowed_repairs:
        repairs = f"which is allowed {counted(position.allowed_repairs, 'repair')} in all"
    else:
        repairs = "which is not repaired"
    age = rounded_down(result.unit.age + rounded_down(result.extension), 7)
    return [Point(f"That is to an age of {figure(age, 7)} h. It is limited by {position.name}, {repairs}.")]


def _quantities(result: ResidualLife) -> ReportTable:
    unit, gamma = result.unit, result.scenario.gamma
    curves = {
        "Until the life ends (residual life)": unit.residual,
        **{
            f"The same, if all repairs were {kind}": u.residual for kind, u in result.kinds.items() if not u.is_worn_out
        },
        "Until the next failure, if working today": unit.working_readiness,
        "The same, counting worn-out units (the paper's K)": unit.readiness,
        "The same in the long run (steady state)": result.steady,
        "The same for failures of any kind": result.equipment,
    }
    figures = {name: result.curve_figures(curve) for name, curve in curves.items() if curve}
    figures["Life from new"] = (None, unit.whole.mean, unit.whole.life(gamma))
    if result.papers_extension is not None:
        figures["Residual life by the paper's shortcut (too high)"] = (None, None, result.papers_extension)
    columns = [
        Column("quantity", "Time", "text"),
        Column("chance", "Chance of outlasting the mission", "chance"),
        Column("mean", "On average (h)", digits=2),
        Column("gamma", f"With {percent(gamma)} probability (h)", "left", 2),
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
        Column("gamma_residual_life", f"{percent(result.scenario.gamma)} residual life (h)", "left", 2),
        Column("working_readiness", "Chance of no failure in the mission", "chance"),
        Column("steady_mean_time_to_next_failure", "Long-run time to failure (h)", digits=2),
        Column("gain_from_one_more_repair", "One more repair adds (h)", "left", 2),
    ]
    rows = [
        strict_json(each)
        | {
            "allowed": f"{each.allowed_repairs} ({LIMIT_WORDS.get(each.limit_cause, each.limit_cause)})"
            if each.limit_cause
            else "unlimited"
        }
        for each in result.positions
    ]
    copies = "one copy" if result.scenario.structure else "all copies together"
    caption = (
        f"The life and the chance are for {copies}. The long-run time is for one copy, fully repaired without limit."
    )
    return ReportTable("positions", "The positions", columns, rows, caption)
