"""The charts of a fitted life law."""

import math
from collections.abc import Callable

import numpy as np

from fleetdash.analyses.early_failures.analysis import LAW_WORDS, EarlyFailures
from fleetdash.arrays import FloatArray, sample
from fleetdash.models.early_failures.empirical import empirical_steps
from fleetdash.models.reliability.life_laws import FITTABLE, FittableLaw
from fleetdash.phrases import amount, figure, listed, percent
from fleetdash.reports.chart import STROKES, Band, Chart, Line, Points, Rule, Series

CURVE_POINTS = 120
PLOT_SHARES = np.array([1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 0.63, 0.9, 0.99])


def life_charts(result: EarlyFailures) -> list[Chart]:
    ages, surviving = _observed(result)
    charts = [_reliability(result, ages, surviving)]
    if result.records.running.total:
        charts.append(_failures_ahead(result))
    if len(ages):
        charts.append(_probability_plot(result, ages, surviving))
    return charts


def _observed(result: EarlyFailures) -> tuple[FloatArray, FloatArray]:
    """Ages and shares surviving, from the data alone, but for the share that fails before the record begins."""
    lives, law = result.lives, result.chosen.law
    if not lives.failures:
        return np.empty(0), np.empty(0)
    ages, surviving = empirical_steps(lives).plotting_positions()
    if lives.watched_from and law is not None:
        surviving = surviving * law.survival(np.array([lives.watched_from]))
    at = sample(len(ages))
    return ages[at], surviving[at]


def _estimator(result: EarlyFailures) -> str:
    return "Turnbull" if result.lives.found.total else "Kaplan–Meier"


def _law_line(name: str, x: FloatArray, y: FloatArray) -> Line:
    """Each law keeps its colour and stroke from chart to chart."""
    place = list(FITTABLE).index(name)
    return Line(LAW_WORDS[name], x, y, place, STROKES[place], 2)


def _curves(
    result: EarlyFailures, name: str, x: FloatArray, curve: Callable[[FittableLaw], FloatArray], rises: bool
) -> list[Series]:
    """The bounds over all the plausible laws, and the estimate: one for each law where the mean is in doubt."""
    lows, highs = zip(*(fit.envelope(curve) for fit in result.plausible), strict=True)
    low, high = np.min(lows, axis=0), np.max(highs, axis=0)
    confidence = percent(result.scenario.confidence)
    if result.chosen.lower_only:
        return [Line(f"{confidence} bound", x, high if rises else low, stroke="dash")]
    laws = [fit.law for fit in result.plausible if fit.law is not None]
    if result.mean_is_in_doubt:
        lines = [_law_line(law.name, x, curve(law)) for law in laws]
        return [Band(f"{confidence} bounds", x, low, high, "muted"), *lines]
    return [Band(f"{confidence} bounds", x, low, high), *(Line(name, x, curve(law)) for law in laws[:1])]


def _reliability(result: EarlyFailures, ages: FloatArray, surviving: FloatArray) -> Chart:
    fit, oldest = result.chosen, result.lives.span[1]
    law = fit.law or fit.edge[-1]
    end = max(min(float(law.quantile(0.95)), 4 * float(law.quantile(0.5))), 1.1 * oldest)
    if result.mean_is_in_doubt:
        end = min(end, result.reach)
    times = np.linspace(0, end, CURVE_POINTS)
    series = _curves(result, "Estimate", times, lambda each: each.survival(times), rises=False)
    if len(ages):
        shown = sample(len(ages), most=40)
        series.append(Points("Observed", ages[shown], surviving[shown]))
    series.append(Rule("Oldest unit", "x", oldest, "muted", "solid"))
    life = result.gamma_spread
    if life.estimate is not None and life.estimate <= end and life.laws_agree and not result.is_fallback:
        series.append(Rule(f"{percent(result.scenario.gamma)} life", "x", life.estimate))
    caption = "Everything to the right of the oldest unit goes beyond the data (extrapolated)."
    if len(ages):
        caption += f" The points come from the records alone ({_estimator(result)})."
    age = f"Age ({result.table.time_unit})"
    return Chart(
        "reliability",
        "How many still work, by age (reliability)",
        age,
        "Share still working",
        series,
        caption,
        y_is_chance=True,
    )


def _failures_ahead(result: EarlyFailures) -> Chart:
    unit, further = result.table.time_unit, np.linspace(0, 2 * result.ahead, 21)
    series = _curves(result, "Expected", further, lambda law: result.failures_within(law, further), rises=True)
    return Chart(
        "ahead",
        f"Failures to expect among the {result.records.running.total:,} still working",
        f"From today ({unit})",
        "Failures",
        [*series, Rule(amount(result.ahead, unit), "x", result.ahead)],
        "The bounds are on the average. The actual count will scatter around it.",
        y_from_zero=True,
    )


def _on_weibull_paper(log_survival: FloatArray) -> FloatArray:
    return np.log(np.maximum(-log_survival, 1e-30))


def _age_ticks(youngest: float, oldest: float) -> dict[float, str]:
    powers = range(math.floor(math.log10(youngest)), math.ceil(math.log10(oldest)) + 1)
    steps = (1, 2, 3, 5, 7) if len(powers) <= 3 else (1, 2, 5) if len(powers) <= 5 else (1,)
    ages = (step * 10.0**power for power in powers for step in steps)
    return {age: figure(age) for age in ages if youngest <= age <= oldest}


def _probability_plot(result: EarlyFailures, times: FloatArray, surviving: FloatArray) -> Chart:
    lives = result.lives
    heights = _on_weibull_paper(np.log(np.maximum(surviving, 1e-300)))
    ages = np.geomspace(times[0] / 1.6, 1.6 * lives.span[1], CURVE_POINTS // 2)
    series: list[Series] = [
        _law_line(name, ages, _on_weibull_paper(fit.law.log_survival(ages)))
        for name, fit in result.fits.items()
        if fit.law is not None
    ]
    allowed_for = ["survivors"]
    if lives.found.total:
        allowed_for.append("inspections")
    if lives.entries.total:
        allowed_for.append("late entry")
    caption = (
        f"On Weibull paper, with {listed(allowed_for)} allowed for by {_estimator(result)}. "
        "A law that fits runs through the points."
    )
    if lives.entries.total:
        caption += " Where few units were yet in the record, one failure moves all the later points."
    if lives.watched_from and result.chosen.law is not None:
        start = amount(lives.watched_from, result.table.time_unit)
        caption += f" They start from the share that the {LAW_WORDS[result.chosen.law.name]} law has failed by {start}."
    ticks = zip(_on_weibull_paper(np.log1p(-PLOT_SHARES)).tolist(), map(percent, PLOT_SHARES), strict=True)
    return Chart(
        "probability",
        "Which law fits the failures (probability plot)",
        f"Age ({result.table.time_unit})",
        "Share failed",
        [*series, Points("Failures", times, heights)],
        caption,
        y_range=(float(heights[0]) - 1.5, float(heights[-1]) + 1.5),
        y_ticks=dict(ticks),
        x_is_log=True,
        x_ticks=_age_ticks(ages[0], ages[-1]),
        wide=True,
    )
