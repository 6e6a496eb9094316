"""What redundancy and repair buy, as a Report."""

import math

from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.redundancy.analysis import Redundancy
from fleetdash.analyses.redundancy.sweeps import SWEEP_RUNS, Variant
from fleetdash.phrases import amount, as_given, counted, digits_apart, figure, in_words, one_in, percent, rounded_down
from fleetdash.reports.chart import Chart
from fleetdash.reports.redundancy import charts, dependence
from fleetdash.reports.reliability.block_diagram import Marks, diagram_chart
from fleetdash.reports.report import Column, KeyFigure, Point, Report, ReportTable, Risk

METHOD_WORDS = {
    "exact": "exact",
    "simulated": "simulated",
    "rare-event": "by the formula for rare losses",
    "bound": "a lower bound",
}
METHOD = r"""
**No repair.** The block diagram gives the exact chance $R(t)$ that the system works, and the MTTF is $\int R\,dt$.

**Repair.** A failed element is as new after the delay, or at the next landing. The MTTF is exact for a system in
series, and for exponential elements that are repaired after landing, that have one spare, or whose repair is
exponential too. After landing, with flights of length $T$,

$$
\text{MTTF} = \frac{\int_0^T R\,dt}{1 - R(T)}.
$$

Otherwise histories are simulated. Each simulated history stops after 1,000 element failures, and the whole run after
10⁹, or sooner with a standby group. A system that still works when its history stops counts as having lasted at least
that long (censored).

**Rare losses.** The renewal equation gives each element's chance of being down, and the diagram turns those into the
availability and the rate of losses, however small. With $W(t)$ the losses expected by $t$, the chance of none is at
least $1 - W(t)$, and about $e^{-W(t)}$ (Vesely, 1970). That formula is used where its estimated error is less than the
simulation's. Where neither will do, only the bound is given.

**Dependence.** A shared element is one and the same wherever it is drawn (a binary decision diagram). A common cause
of share $\beta$ is one more shared element, in series with each copy, which keeps $1 - \beta$ of its failures (the
beta-factor model). A cold standby group is a Markov chain, or with no repair a sum of lives. Waiting members do not
fail, and a switch that fails loses the group.

**Hidden failures.** An inspection renews what has failed since the last one. The loss is worked out flight by flight
until the inspections fall due together again, which gives its mean and the worst flight.

**The target** is judged on the worst flight, or stretch, from new onwards. With a horizon and no hidden failures it is
judged on the worse of the horizon's mean and the long run's.

**Assumptions.** Elements otherwise fail independently, and run on while the system is down. A failure that is not
hidden is noticed at once, and no repair waits for another.

**Source.** Boyko and Achkasova, *Siberian Journal of Science and Technology* 18(4), 2017.
"""


def report(result: Redundancy) -> Report:
    scenario, life = result.scenario, result.life
    gamma_life, gamma_method = life.gamma_life(scenario.gamma)
    error = f"± {in_words(life.error, 1)} h, " if life.mean / 200 < life.error < math.inf else ""
    figures = [
        KeyFigure("Mean life (MTTF)", _hours(life.mean, life.mean_method), error + METHOD_WORDS[life.mean_method]),
        KeyFigure(
            f"{percent(scenario.gamma)} of systems last",
            _hours(rounded_down(gamma_life), gamma_method),
            f"the γ-life, {METHOD_WORDS[gamma_method]}",
        ),
        *_rates(result),
    ]
    simulated = f" {scenario.runs:,} runs, seed {scenario.seed}." if life.simulated else ""
    answer, *statements = _statements(result)
    points = [*dependence.verdict_points(result), *dependence.inspection_points(result)]
    points += [*dependence.single_point_points(result), *dependence.copy_points(result)]
    marks = Marks(scenario.shared, scenario.inspected_every, scenario.common_cause)
    return Report(
        title="Redundancy",
        answer=answer,
        points=[*points, *map(Point, statements)],
        basis=f"{counted(round(result.system.counts.sum()), 'element')}, {_rule(result)}.{simulated}",
        figures=figures,
        charts=[diagram_chart(result.system.diagram, result.names, marks=marks), *_charts(result)],
        tables=[
            dependence.cut_set_table(result),
            _sweeps(result),
            *([] if result.failure_times is None else [_failures(result)]),
        ],
        script_table_key="sweeps",
        caution=dependence.caution(result),
        notes=result.warnings,
        method=METHOD,
    )


def _hours(hours: float, method: str) -> str:
    return f"At least {in_words(rounded_down(hours))} h" if method == "bound" else f"{in_words(hours)} h"


def _rule(result: Redundancy) -> str:
    repair = result.system.repair
    time = amount(repair.time, "h")
    return {
        "none": "never repaired",
        "delay": f"repaired after {time}" + " on average" * bool(repair.law),
        "landing": f"repaired after each {time} flight",
    }[repair.rule]


def _rates(result: Redundancy) -> list[KeyFigure]:
    figures, horizon, target = [], result.scenario.horizon_hours, result.scenario.target_per_hour
    over = f"over {amount(horizon, 'h')}" if horizon else "in the long run"
    if (loss := result.mean_loss) is not None:
        worst = result.worst.loss_per_hour if result.worst else loss
        decides = target is not None and loss <= target < worst
        when = over if loss == result.horizon_loss_per_hour else "in the long run"
        # A mean that the verdict does not rest on is not said to meet the target.
        judged = None if decides and not result.target_met else target
        figures.append(_loss_figure("Losses of the system", loss, when, judged))
        if decides or worst > charts.NOTABLY_WORSE * loss:
            label = dependence.worst_noun(result).capitalize()
            figures.append(_loss_figure(label, worst, dependence.worst_when(result), target))
    if (availability := result.availability) is not None:
        figures.append(KeyFigure("Share of time working", _availability(availability), f"availability {over}"))
    return figures


def _loss_figure(label: str, loss: float, when: str, target: float | None) -> KeyFigure:
    detail = f"{figure(loss, digits_apart(loss, target))} per flight hour {when}"
    risk: Risk | None = None
    if target is not None:
        detail += f"; {'meets' if loss <= target else 'misses'} {as_given(target)}"
        risk = None if loss <= target else "risk"
    digits = digits_apart(1 / loss, 1 / target) if loss and target else 2
    return KeyFigure(label, one_in(loss, digits), detail, risk)


def _availability(share: float) -> str:
    """Rounded down, to two digits of the share that is lost."""
    if share > 1 - 1e-9:
        return "> 99.9999999 %"
    places = max(-1 - math.floor(math.log10(1 - share)), 0)
    return f"{math.floor(100 * share * 10**places) / 10**places:.{places}f} %"


def _statements(result: Redundancy) -> list[str]:
    """The headline first: the verdict on the target, if there is one."""
    life, target = result.life, result.scenario.target_per_hour
    hours = _hours(life.mean, life.mean_method)
    hours = hours.lower() if life.mean_method == "bound" else f"about {hours}"
    statements = [f"{_rule(result).capitalize()}, this system lasts {hours} on average."]
    if target and result.target_met is not None:
        verdict = "met" if result.target_met else "not met"
        statements.insert(0, f"The target of {one_in(target, 4, 'loss')} is {verdict}.")
    sooner = "Flights half as long" if result.system.repair.rule == "landing" else "Repair in half the time"
    for change, gain in (("One more channel", _gain(result.channels, 1)), (sooner, _gain(result.delays, -1))):
        if gain:
            statements.append(f"{change} would {gain}.")
    return statements


def _gain(variants: list[Variant], step: int) -> str:
    place = next((number for number, each in enumerate(variants) if each.is_given), -2) + step
    if not 0 <= place < len(variants) or "bound" in (variants[place].method, variants[place - step].method):
        return ""
    ratio = variants[place].mttf / variants[place - step].mttf
    is_rough = "simulated" in (variants[place].method, variants[place - step].method)
    # A sweep's own scatter is some 3 %.
    if ratio < (1.1 if is_rough else 1.005):
        return "add little to the mean life"
    if ratio >= 1.5:
        times = in_words(ratio)
        return f"make it last about {'twice' if times == '2' else f'{times} times'} as long"
    return f"make it last about {100 * (ratio - 1):.0f} % longer"


def _charts(result: Redundancy) -> list[Chart]:
    importance = [charts.importance_chart(result)] if len(result.names) > 1 else []
    first = [charts.distribution_chart(result), charts.channel_chart(result)]
    if result.rates is None:
        successive = [] if result.failure_times is None else [charts.successive_chart(result)]
        stepwise = [] if result.stepwise_times is None else [charts.stepwise_chart(result)]
        return [*first, *successive, *stepwise, *importance]
    history = charts.long_history(result)
    density = [] if result.life.curve_method == "bound" else [charts.density_chart(result)]
    later = [charts.gaps_chart(result, history), *importance, charts.history_chart(result, history)]
    return [*first, charts.delay_chart(result), charts.loss_chart(result), *density, *later]


def _sweeps(result: Redundancy) -> ReportTable:
    noun = "Flights of" if result.system.repair.rule == "landing" else "A delay of"
    labelled = [(counted(round(each.value), "channel"), each) for each in result.channels]
    labelled += [(f"{noun} {amount(each.value, 'h')}", each) for each in result.delays]
    rows = [
        strict_json(each) | {"change": label + " (as given)" * each.is_given, "method": METHOD_WORDS[each.method]}
        for label, each in labelled
    ]
    columns = [
        Column("change", "With", "text"),
        Column("mttf", "Mean life, MTTF (h)", digits=2),
        Column("method", "Method", "text"),
    ]
    if result.rates is None:
        return ReportTable("sweeps", "What a change would bring", columns, rows)
    for row in rows:
        row["one_in"] = one_in(row["loss_per_hour"]) if row["loss_per_hour"] else None
    columns.append(Column("one_in", "Losses", "text"))
    columns.append(Column("loss_per_hour", "The same, per hour", digits=2))
    caption = (
        f"Simulated changes have {SWEEP_RUNS:,} runs, and so an error of 3 % or more. "
        "The losses per hour are computed, and are the long run's mean."
    )
    return ReportTable("sweeps", "What a change would bring", columns, rows, caption)


def _failures(result: Redundancy) -> ReportTable:
    assert result.failure_times is not None
    rows = [{"failure": number, "mean": mean} for number, mean in enumerate(result.failure_times, 1)]
    columns = [
        Column("failure", "Failure", "count"),
        Column("mean", "Comes on average at (h)", digits=2),
    ]
    if result.stepwise_times is not None:
        rows = [row | {"stepwise": step} for row, step in zip(rows, result.stepwise_times, strict=True)]
        columns.append(Column("stepwise", "The authors' stepwise time (h)", digits=2))
    return ReportTable("failures", "Successive failures of elements", columns, strict_json(rows))
