"""The charts of a fitted life law."""

import numpy as np

from fleetdash.analyses.early_failures.analysis import LAW_WORDS, EarlyFailures
from fleetdash.arrays import FloatArray, sample
from fleetdash.phrases import amount, percent
from fleetdash.reports.chart import STROKES, Band, Chart, Line, Points, Rule, Series

CURVE_POINTS = 120
PLOT_SHARES = np.array([1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 0.63, 0.9, 0.99])


def life_charts(result: EarlyFailures) -> list[Chart]:
    charts = [_reliability(result)]
    if result.lives.survivors.total:
        charts.append(_failures_ahead(result))
    if result.lives.failures.total:
        charts.append(_probability_plot(result))
    return charts


def _band_name(result: EarlyFailures) -> str:
    return f"{percent(result.scenario.confidence)} {'bound' if result.chosen.lower_only else 'bounds'}"


def _reliability(result: EarlyFailures) -> Chart:
    fit, unit = result.chosen, result.table.time_unit
    law = fit.law or fit.edge[0]
    end = max(min(float(law.quantile(0.95)), 4 * float(law.quantile(0.5))), 1.1 * result.lives.span[1])
    times = np.linspace(0, end, CURVE_POINTS)
    low, high = fit.envelope(lambda each: each.survival(times))
    series: list[Series] = [Line(_band_name(result), times, low, stroke="dash")]
    if fit.law is not None:
        series = [Band(_band_name(result), times, low, high), Line("Estimate", times, law.survival(times))]
    series.append(Rule("Oldest unit so far", "x", result.lives.span[1], "muted", "solid"))
    if (life := result.gamma_life.estimate) is not None and life <= end:
        series.append(Rule(f"{percent(result.scenario.gamma)} life", "x", life))
    caption = "Everything to the right of the oldest unit is extrapolated."
    return Chart(
        "reliability", "Reliability", f"Age ({unit})", "Share still working", series, caption, y_is_chance=True
    )


def _failures_ahead(result: EarlyFailures) -> Chart:
    fit, unit, further = result.chosen, result.table.time_unit, np.linspace(0, 2 * result.ahead, 21)
    low, high = fit.envelope(lambda law: result.failures_within(law, further))
    series: list[Series] = [Line(_band_name(result), further, high, stroke="dash")]
    if fit.law is not None:
        series = [
            Band(_band_name(result), further, low, high),
            Line("Expected", further, result.failures_within(fit.law, further)),
        ]
    return Chart(
        "ahead",
        f"Failures to expect among the {result.lives.survivors.total:,} survivors",
        f"From today ({unit})",
        "Failures",
        [*series, Rule(amount(result.ahead, unit), "x", result.ahead)],
        "The bounds are on the average. The actual count will scatter around it.",
        y_from_zero=True,
    )


def _on_weibull_paper(log_survival: FloatArray) -> FloatArray:
    return np.log(np.maximum(-log_survival, 1e-30))


def _probability_plot(result: EarlyFailures) -> Chart:
    lives = result.lives
    at = sample(len(lives.failures.time))
    times, heights = lives.failures.time[at], _on_weibull_paper(np.log1p(-lives.plotting_positions()[at]))
    ages = np.geomspace(times[0] / 1.6, 1.6 * lives.span[1], CURVE_POINTS // 2)
    fitted = [(name, fit.law) for name, fit in result.fits.items() if fit.law is not None]
    series: list[Series] = [
        Line(LAW_WORDS[name], ages, _on_weibull_paper(law.log_survival(ages)), i, STROKES[i], 2)
        for i, (name, law) in enumerate(fitted)
    ]
    ticks = zip(_on_weibull_paper(np.log1p(-PLOT_SHARES)).tolist(), map(percent, PLOT_SHARES), strict=True)
    return Chart(
        "probability",
        "Probability plot",
        f"Age ({result.table.time_unit})",
        "Share failed",
        [*series, Points("Failures", times, heights)],
        "On Weibull paper, with survivors allowed for by Kaplan–Meier. A law that fits runs through the points.",
        y_range=(float(heights[0]) - 1.5, float(heights[-1]) + 1.5),
        y_ticks=dict(ticks),
        x_is_log=True,
        wide=True,
    )
