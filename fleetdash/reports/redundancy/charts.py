"""The charts of the redundancy question."""

import numpy as np
from scipy.special import betaincinv

from fleetdash.analyses.redundancy.analysis import Redundancy
from fleetdash.analyses.redundancy.sweeps import Variant, can_add_channel, swept_group
from fleetdash.arrays import FloatArray, sample
from fleetdash.models.redundancy.cut_sets import failure_of
from fleetdash.models.redundancy.loss_rates import DRAWN_INTERVALS
from fleetdash.models.redundancy.simulation import History, can_draw_ahead, one_history
from fleetdash.models.redundancy.system import stepwise_times, successive_failures
from fleetdash.models.redundancy.system_life import Simulated
from fleetdash.phrases import chance, in_words, percent
from fleetdash.reports.chart import STROKES, Band, Bars, Chart, Line, Points, Rule, Series, Spans

CURVE_NAMES = {"exact": "Exact", "simulated": "Simulated", "rare-event": "Formula for rare losses", "bound": "At most"}
HISTORY_CYCLES, SHOWN_CYCLES, MOST_SHOWN_ELEMENTS = 20_000, 6, 16
NOTABLY_WORSE = 1.1  # than the mean: the worst flight is then shown beside it
STEPPED_CYCLES = 1500  # where a history must be simulated event by event


def hours_of(result: Redundancy, points: int = 161) -> FloatArray:
    curve = result.life.curve
    return np.linspace(0, min(curve.life(0.002), 6 * curve.life(0.5)) or 1, points)


def distribution_chart(result: Redundancy) -> Chart:
    life, hours, gamma = result.life, hours_of(result), result.scenario.gamma
    series: list[Series] = [Line(CURVE_NAMES[life.curve_method], hours, 1 - life.curve(hours))]
    caption = ""
    if life.simulated and (life.curve_method == "simulated" or result.rates is None):
        seen = hours[hours <= life.simulated.plan.cut_off]
        series.insert(0, _band(life.simulated, seen))
        if life.curve_method == "exact":
            series.append(Points("Simulated", seen[::8], life.simulated.failed_by(seen[::8])))
        caption = f"{life.simulated.plan.runs:,} simulated histories."
    if result.rates is not None:
        series.append(Line("If never repaired", hours, 1 - result.system.unrepaired(hours), "muted", "dash"))
    series.append(Rule(f"{percent(gamma)} life", "x", life.gamma_life(gamma)[0]))
    title = "Chance that the system has been lost"
    return Chart("distribution", title, "Time (h)", "Chance of loss", series, caption, y_is_chance=True)


def _band(simulated: Simulated, hours: FloatArray) -> Band:
    """Jeffreys' interval at each time."""
    runs = simulated.plan.runs
    failed = np.minimum(simulated.failed_by(hours), 1) * runs
    low, high = (betaincinv(failed + 0.5, runs - failed + 0.5, share) for share in (0.025, 0.975))
    return Band("95 % band", hours, low, high)


def density_chart(result: Redundancy) -> Chart:
    edges = hours_of(result, 41 if result.life.curve_method == "simulated" else 161)
    line = Line("The system", (edges[1:] + edges[:-1]) / 2, -np.diff(result.life.curve(edges)) / np.diff(edges))
    return Chart(
        "density", "When a loss is likeliest (density)", "Time (h)", "Chance per hour", [line], y_from_zero=True
    )


def successive_chart(result: Redundancy) -> Chart:
    assert result.failure_times is not None
    hours = np.linspace(0, 1.3 * result.failure_times[-1], 161)
    curves = successive_failures(result.system, hours)
    lines = [
        Line(f"Failure {k + 1}", hours, curves[k], n, STROKES[n % 5]) for n, k in enumerate(sample(len(curves), 6))
    ]
    title = "Each successive failure of an element"
    return Chart("successive", title, "Time (h)", "Chance that it has come", lines, "Exact.", y_is_chance=True)


def stepwise_chart(result: Redundancy) -> Chart:
    steps = np.append(0, stepwise_times(result.system))
    hours = np.linspace(0, steps[-1], 161)
    series = [
        Line("Exact chance of loss", hours, 1 - result.life.curve(hours)),
        Line("The authors' stepwise method", steps, np.linspace(0, 1, len(steps)), 2, "dash", markers=len(steps) < 30),
    ]
    caption = (
        "The stepwise curve counts lost elements. It is not the chance that the system has failed, and its times are "
        "not bounds, so plan on the exact curve. It treats each life as uniform from zero, with the same mean."
    )
    return Chart(
        "stepwise", "The authors' own method", "Time (h)", "Chance, or share lost", series, caption, y_is_chance=True
    )


def loss_chart(result: Redundancy) -> Chart:
    assert result.rates is not None and result.loss_per_hour is not None
    end = result.scenario.horizon_hours or 5 * result.system.layout.cycles[: len(result.names)].max()
    if intervals := result.system.layout.intervals:
        end = min(result.scenario.horizon_hours or np.inf, DRAWN_INTERVALS * intervals[-1])
    edges = np.linspace(0, end, 201)
    losses = np.diff(result.rates.total(result.rates.losses, edges)) / np.diff(edges)
    marks = [result.loss_per_hour, *filter(None, [result.scenario.target_per_hour])]
    series: list[Series] = [Line("At that age", (edges[1:] + edges[:-1]) / 2, losses), Rule("Long run", "y", marks[0])]
    series += [Rule("Target", "y", target, "ink" if result.target_met else "risk", "dash") for target in marks[1:]]
    if result.worst and result.worst.loss_per_hour > NOTABLY_WORSE * result.loss_per_hour:
        marks.append(result.worst.loss_per_hour)
        series.append(Rule("Worst", "y", marks[-1], "muted", "dot"))
    y_range = min(marks) / 30, 4 * max(*marks, losses.max())
    caption = "All elements start new."
    return Chart(
        "losses", "Loss per flight hour", "Time (h)", "Losses per hour", series, caption, y_range=y_range, y_is_log=True
    )


def importance_chart(result: Redundancy) -> Chart:
    order, counts = np.argsort(-result.shares)[:12].tolist(), result.system.counts
    names = [result.names[kind] + f" (× {counts[kind]:.0f})" * int(counts[kind] > 1) for kind in order]
    bars = Bars(names, (100 * result.shares[order]).tolist(), [chance(result.shares[kind]) for kind in order], order)
    caption = "The share of losses in which that element is the last to fail."
    return Chart("importance", "Which element matters most", "Share of losses (%)", "", [bars], caption, (0, 125))


def delay_chart(result: Redundancy) -> Chart:
    label = "Length of a flight (h)" if result.system.repair.rule == "landing" else "Delay of repair (h)"
    series = _sweep(result.delays)
    return Chart(
        "delays", "Repairing sooner or later", label, "Mean life, MTTF (h)", series, x_is_log=True, y_is_log=True
    )


def channel_chart(result: Redundancy) -> Chart:
    need = swept_group(result.system.diagram).need
    caption = (
        f"{need} of the channels must work. Each added one is a copy of the last in the first group that has a spare."
    )
    caption = "Copies of the whole system, in parallel." if result.system.diagram.is_series else caption
    if result.system.shared:
        caption += " A shared element is not copied."
    if result.system.common_cause:
        caption += " A common cause takes the added copies too."
    if not can_add_channel(result.system):
        caption = "The last channel is all shared, so there is nothing to copy. Draw another to see what it brings."
    series, is_log = _sweep(result.channels), result.rates is not None
    return Chart(
        "channels",
        "More or fewer channels",
        "Channels",
        "Mean life, MTTF (h)",
        series,
        caption,
        x_is_whole=True,
        y_is_log=is_log,
    )


def _sweep(variants: list[Variant]) -> list[Series]:
    series: list[Series] = [Line("Mean life", [v.value for v in variants], [v.mttf for v in variants], markers=True)]
    marked = {
        "As given": [v for v in variants if v.is_given],
        "A lower bound": [v for v in variants if v.method == "bound"],
    }
    for name, each in marked.items():
        series += [Points(name, [v.value for v in each], [v.mttf for v in each], hollow=name != "As given")] * bool(
            each
        )
    return series


def long_history(result: Redundancy) -> History:
    layout = result.system.layout
    cycles = HISTORY_CYCLES if can_draw_ahead(layout) else STEPPED_CYCLES
    return one_history(layout, cycles / layout.event_rate, result.scenario.seed)


def gaps_chart(result: Redundancy, history: History) -> Chart:
    gaps = np.diff(np.sort(np.concatenate([fail for fail, _ in history.elements.values()])))
    shares = np.linspace(0, 0.99, 100)
    line = Line("Simulated", np.quantile(gaps, shares) if len(gaps) else shares * np.nan, shares)
    delay = result.system.repair.time
    shorter = float(np.mean(gaps < delay)) if len(gaps) else None
    caption = f"{chance(shorter)} of {len(gaps):,} gaps are shorter than the marked time."
    series: list[Series] = [
        line,
        Rule("One flight" if result.system.repair.rule == "landing" else "The delay", "x", delay),
    ]
    return Chart(
        "gaps", "Gaps between failures of elements", "Gap (h)", "Share shorter", series, caption, y_is_chance=True
    )


def history_chart(result: Redundancy, history: History) -> Chart:
    layout = result.system.layout
    length = SHOWN_CYCLES * result.system.counts.sum() / layout.event_rate
    lost = history.system[0]
    start = max(lost[0] - 0.7 * length, 0) if len(lost) else 0.0
    elements = sorted(history.elements)[:MOST_SHOWN_ELEMENTS]
    shown = [history.system, *(history.elements[each] for each in elements)]
    row, fail, back = np.hstack([[np.full(len(each[0]), n), *each] for n, each in enumerate(shown)])
    inside = (back > start) & (fail < start + length)
    rows = ["The system", *(result.failure_words(failure_of(layout, each)) for each in elements)]
    series: list[Series] = [
        Spans(name, row[chosen], fail[chosen], back[chosen], "risk" if name == "System lost" else 0)
        for name, chosen in (("Element down", inside & (row > 0)), ("System lost", inside & (row == 0)))
    ]
    failures = in_words(sum(len(fail) for fail, _ in history.elements.values()), 1)
    caption = "Around its first loss." if len(lost) else f"It saw no loss in about {failures} failures of elements."
    return Chart(
        "history",
        "One simulated history",
        "Time (h)",
        "",
        series,
        caption,
        (start, start + length),
        wide=True,
        rows=rows,
    )
