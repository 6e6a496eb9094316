"""The charts of the programme."""

import numpy as np

from fleetdash.analyses.programme.one_check.analysis import Programme, required_ready
from fleetdash.arrays import BoolArray, sample
from fleetdash.phrases import percent
from fleetdash.reports.chart import STROKES, Chart, Line, Series, Spans, Tone

MOST_ROWS, MOST_MONTHS = 60, 7


def programme_charts(result: Programme, unit: str) -> list[Chart]:
    return [_gantt(result), _ready(result), _flown(result, unit), _sliding_scale(result, unit), *_risk(result)]


def _calendar(result: Programme, offset: float = 0.0) -> dict[float, str]:
    months = result.scenario.months
    stride = next(n for n in (1, 2, 3, 4, 6, 12, 24) if len(months) <= n * MOST_MONTHS)
    return {period + offset: months[period] for period in range(0, len(months), stride)}


def _gantt(result: Programme) -> Chart:
    found, periods = result.best.found, result.scenario.periods
    order = np.lexsort(
        (found.remaining[:, 0], np.where(found.in_check.any(axis=1), found.in_check.argmax(axis=1), periods))
    )
    shown, hours = order[:MOST_ROWS], found.plan.hours
    states: list[tuple[str, BoolArray, Tone]] = [
        ("Flies", hours > 0, 4),
        ("In check", found.in_check, 3),
        ("Ready, not flown", found.ready & (hours == 0), "muted"),
        ("Out of hours", ~found.ready & ~found.in_check & (hours == 0), "warning"),
    ]
    series: list[Series] = []
    for name, state, tone in states:
        edges = np.diff(state[shown].astype(int), prepend=0, append=0)
        (rows, start), (_, end) = np.nonzero(edges > 0), np.nonzero(edges < 0)
        series += [Spans(name, rows, start, end, tone)] * bool(len(rows))
    caption = "In order of their first check." + f" The first {MOST_ROWS} are drawn." * (len(order) > MOST_ROWS)
    names = [result.inputs.names[number] for number in shown]
    return Chart(
        "gantt",
        "The programme",
        "Month",
        "",
        series,
        caption,
        (0, periods),
        wide=True,
        rows=names,
        x_ticks=_calendar(result),
    )


def _ready(result: Programme) -> Chart:
    periods, fleet = np.arange(result.scenario.periods), result.inputs.fleet
    series = [
        Line("This plan", periods, result.best.found.ready.sum(axis=0), markers=True),
        Line("If all fly equally", periods, result.even.ready.sum(axis=0), 2, "dash"),
        Line("Required", periods, required_ready(fleet), "ink", "dot", 1.5),
    ]
    caption = "Required is the number that you set, or as many as the month's flying needs if that is more."
    return Chart(
        "ready", "Aircraft ready", "Month", "Aircraft", series, caption, y_from_zero=True, x_ticks=_calendar(result)
    )


def _flown(result: Programme, unit: str) -> Chart:
    periods = np.arange(result.scenario.periods)
    series = [
        Line("This plan", periods, result.best.found.plan.hours.sum(axis=0), markers=True),
        Line("If all fly equally", periods, result.even.plan.hours.sum(axis=0), 2, "dash"),
        Line("Required", periods, result.inputs.fleet.demand, "ink", "dot", 1.5),
    ]
    return Chart(
        "flown", "Flying done", "Month", f"Flown ({unit})", series, y_from_zero=True, x_ticks=_calendar(result)
    )


def _sliding_scale(result: Programme, unit: str) -> Chart:
    remaining, count = result.best.found.remaining, len(result.inputs.names)
    edges = np.repeat(np.arange(count + 1), 2)[1:-1]
    stairs = {
        "Today": remaining[:, 0],
        "At the end": remaining[:, -1],
        "At the end, if all fly equally": result.even.remaining[:, -1],
    }
    series = [
        Line(name, edges, np.repeat(np.sort(left), 2), tone, STROKES[n])
        for n, ((name, left), tone) in enumerate(zip(stairs.items(), (1, 0, 2), strict=True))
    ]
    series.append(Line("Evenly spaced", [0, count], [0, result.inputs.fleet.life], "muted", "dot"))
    caption = "On the dotted line, aircraft fall due one at a time. A flat stretch falls due together."
    return Chart(
        "sliding-scale",
        "How the checks are spaced (the sliding scale)",
        "Aircraft, from least life left to most",
        f"Life left ({unit})",
        series,
        caption,
        y_from_zero=True,
    )


def _risk(result: Programme) -> list[Chart]:
    if not result.by_gamma:
        return []
    periods, own = np.arange(result.scenario.periods), result.scenario.gamma
    shown = [result.by_gamma[n] for n in sample(len(result.by_gamma), 6)]
    lines = [
        Line(
            f"γ = {percent(each.gamma)}",
            periods,
            each.risk.holds,
            *((0, "solid", 3.5) if each.gamma == own else (n + 1, STROKES[n % 4 + 1], 1.5)),
        )
        for n, each in enumerate(shown)
    ]
    caption = "Each confidence γ has a plan of its own, flown against the same forecasts."
    title = "The chance that enough aircraft are ready"
    return [Chart("risk", title, "Month", "Chance", lines, caption, y_is_chance=True, x_ticks=_calendar(result))]
