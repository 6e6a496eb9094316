"""What redundancy and repair buy, as a Report."""

import math

from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.redundancy.analysis import Redundancy
from fleetdash.analyses.redundancy.sweeps import SWEEP_RUNS, Variant
from fleetdash.models.redundancy.system import stepwise_times
from fleetdash.phrases import amount, counted, figure, percent
from fleetdash.reports.chart import Chart
from fleetdash.reports.redundancy import charts
from fleetdash.reports.reliability.block_diagram import diagram_chart
from fleetdash.reports.report import Column, KeyFigure, Report, ReportTable

METHOD_WORDS = {
    "exact": "exact",
    "simulated": "simulated",
    "rare-event": "rare-event formula",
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

Otherwise histories are simulated, each for up to 1,000 failures of elements. One that is still sound then is censored.

**Rare losses.** The renewal equation gives each element's chance of being down, and the diagram turns those into the
availability and the rate of losses, however small. With $W(t)$ the losses expected by $t$, the chance of none is at
least $1 - W(t)$, and about $e^{-W(t)}$ (Vesely, 1970). That formula is used where its estimated error is less than the
simulation's. Where neither will do, only the bound is given.

**Assumptions.** Elements fail independently, and run on while the system is down. Every failure is noticed at once,
switching never fails, and no repair waits for another.

**Source.** Boyko and Achkasova, *Siberian Journal of Science and Technology* 18(4), 2017.
"""


def report(result: Redundancy) -> Report:
    scenario, life = result.scenario, result.life
    gamma_life, gamma_method = life.gamma_life(scenario.gamma)
    error = f"± {figure(life.error, 2)} h, " if 0 < life.error < math.inf else ""
    figures = [
        KeyFigure("Mean life (MTTF)", _hours(life.mean, life.mean_method), error + METHOD_WORDS[life.mean_method]),
        KeyFigure(f"{percent(scenario.gamma)} life", _hours(gamma_life, gamma_method), METHOD_WORDS[gamma_method]),
        *_rates(result),
    ]
    simulated = f" {scenario.runs:,} runs, seed {scenario.seed}." * bool(life.simulated)
    return Report(
        title="Redundancy",
        answer=_answer(result),
        basis=f"{counted(len(result.system.diagram.elements), 'element')}, {_rule(result)}.{simulated}",
        figures=figures,
        charts=[diagram_chart(result.system.diagram, result.names), *_charts(result)],
        tables=[_sweeps(result), *([] if result.failure_times is None else [_failures(result)])],
        caution="Elements are taken to fail independently. A common cause, such as shared power, can undo the gain.",
        notes=result.warnings,
        method=METHOD,
    )


def _hours(hours: float, method: str) -> str:
    return "≥ " * (method == "bound") + f"{figure(hours, 4 if method == 'exact' else 3)} h"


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
    if (loss := result.judged_loss) is not None:
        when = over if loss == result.horizon_loss_per_hour else "in the long run"
        verdict = "" if target is None else f"; {'meets' if result.target_met else 'misses'} {target:g}"
        risk = result.target_met is False
        figures.append(KeyFigure("Loss per flight hour", f"{loss:.2e}", when + verdict, "risk" if risk else None))
    if (availability := result.availability) is not None:
        nines = min(max(2 - math.floor(math.log10(max(1 - availability, 1e-12))), 4), 9)
        shown = "> 99.9999999 %" if availability > 1 - 1e-9 else f"{100 * availability:.{nines - 2}f} %"
        figures.append(KeyFigure("Availability", shown, over))
    return figures


def _answer(result: Redundancy) -> str:
    life = result.life
    about = {"exact": "", "bound": "at least "}.get(life.mean_method, "about ")
    hours = _hours(life.mean, life.mean_method).removeprefix("≥ ")
    words = [f"{_rule(result).capitalize()}, this system lasts {about}{hours} on average."]
    gains = [
        f"{change} {gain}"
        for change, gain in (
            ("one more channel", _gain(result.channels, 1)),
            ("repair in half the time", _gain(result.delays, -1)),
        )
        if gain
    ]
    words += [f"{'; '.join(gains).capitalize()}."] * bool(gains)
    if result.target_met is not None:
        target = f"{result.scenario.target_per_hour:g}"
        words.append(f"The target of {target} losses an hour is {'met' if result.target_met else 'not met'}.")
    return " ".join(words)


def _gain(variants: list[Variant], step: int) -> str:
    place = next((number for number, each in enumerate(variants) if each.is_given), -2) + step
    if not 0 <= place < len(variants) or "bound" in (variants[place].method, variants[place - step].method):
        return ""
    ratio = variants[place].mttf / variants[place - step].mttf
    is_rough = "simulated" in (variants[place].method, variants[place - step].method)
    # A sweep's own scatter is some 3 %.
    if ratio < (1.1 if is_rough else 1.005):
        return "adds little"
    return (
        f"multiplies that by {figure(ratio, 2)}"
        if ratio >= 1.5
        else f"adds {'about ' * is_rough}{100 * (ratio - 1):.0f} %"
    )


def _charts(result: Redundancy) -> list[Chart]:
    importance = [charts.importance_chart(result)] if len(result.names) > 1 else []
    first = [charts.distribution_chart(result), charts.channel_chart(result)]
    if result.rates is None:
        return [*first, charts.successive_chart(result), charts.stepwise_chart(result), *importance]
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
        Column("mttf", "MTTF (h)", digits=3),
        Column("method", "Method", "text"),
    ]
    if result.rates is None:
        return ReportTable("sweeps", "What a change would buy", columns, rows)
    columns.append(Column("loss_per_hour", "Loss per hour", digits=3))
    caption = f"Simulated changes have {SWEEP_RUNS:,} runs, and so an error of 3 % or more. The loss per hour is exact."
    return ReportTable("sweeps", "What a change would buy", columns, rows, caption)


def _failures(result: Redundancy) -> ReportTable:
    assert result.failure_times is not None
    times = zip(result.failure_times, stepwise_times(result.system), strict=True)
    rows = [{"failure": number, "mean": mean, "stepwise": step} for number, (mean, step) in enumerate(times, 1)]
    columns = [
        Column("failure", "Failure", "count"),
        Column("mean", "Exact mean time (h)"),
        Column("stepwise", "The authors' stepwise time (h)"),
    ]
    return ReportTable("failures", "Successive failures of elements", columns, strict_json(rows))
