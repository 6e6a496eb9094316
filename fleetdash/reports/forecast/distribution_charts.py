"""How sure one parameter's forecast is, how it narrowed, and how it adds to the aircraft's."""

import numpy as np

from fleetdash.analyses.forecast.aircraft_wear import Replay, Wear
from fleetdash.arrays import FloatArray
from fleetdash.models.forecast.fleet_life import gamma_life
from fleetdash.phrases import percent
from fleetdash.reports.chart import STROKES, Band, Chart, Line, Rule, Series
from fleetdash.reports.forecast.time_axis import TimeAxis
from fleetdash.reports.forecast.words import CHANCE_AXIS

CURVE_POINTS = 200
MOST_PARAMETER_CURVES = 7


def distribution_charts(wear: Wear, path: int, axis: TimeAxis) -> list[Chart]:
    if wear.summary["rank"] is None:
        return []
    charts = []
    if wear.replay is not None and np.isfinite(wear.forecast.path_life[path]):
        charts += _time_to_limit(wear, path, axis)
        if np.isfinite(wear.replay.gamma_life).any():
            charts.append(_narrowing(wear.replay, wear.name_of(path), axis))
    return [*charts, _aircraft(wear, axis)]


def _span(wear: Wear, path: int) -> FloatArray:
    """The ages over which the path's law rises. Its tail is cut by the part's own record, not the airframe's age."""
    law, life = wear.forecast.paths.law.take(np.array([path])), wear.forecast.path_life[path]
    readings = wear.forecast.paths.readings
    length = max(life - readings.time[readings.first[path]], wear.horizon)
    early, late = gamma_life(law.probability, 2, np.array([0.998, 0.005]), wear.forecast.time_scale)
    early, late = min(early, life), max(min(late, life + 2 * length), life)
    pad = 0.15 * (late - early) + 0.002 * length
    return np.linspace(max(early - pad, 0), late + pad, CURVE_POINTS)


def _time_to_limit(wear: Wear, path: int, axis: TimeAxis) -> list[Chart]:
    law, words, name = wear.forecast.paths.law.take(np.array([path])), axis.words, wear.name_of(path)
    times, mark = _span(wear, path), axis.life_mark(wear.forecast.path_life[path])
    density, probability = law.density(times[:, None])[:, 0], law.probability(times[:, None])[:, 0]
    caption = "Likeliest at the peak."
    if np.diff(probability).max() > 0.5:
        density, caption = np.zeros(len(times)), "The method leaves no doubt, so there is no density."
    x = axis.places(times)
    return [
        Chart(
            "density",
            "When the limit is reached",
            axis.label,
            "Chance per day (density)" if axis.is_date else f"Density (1/{words.unit})",
            [Line("Density", x, density * axis.per_day if axis.is_date else density), mark],
            f"{name}. {caption}",
            x_is_date=axis.is_date,
        ),
        Chart(
            "distribution",
            "Chance by date" if axis.is_date else "Chance by age",
            axis.label,
            CHANCE_AXIS,
            [Line("Distribution", x, probability), mark],
            f"{name}. It passes {percent(round(1 - words.scenario.gamma, 8))} at the {words.life}.",
            y_is_chance=True,
            x_is_date=axis.is_date,
        ),
    ]


def _narrowing(replay: Replay, name: str, axis: TimeAxis) -> Chart:
    words, first, x = axis.words, replay.times[0], axis.places(replay.times)
    lives = np.concatenate([replay.gamma_life, replay.median_life, replay.long_life])
    usual = float(np.median(replay.gamma_life[np.isfinite(replay.gamma_life)]))
    low, high = lives.min(), min(lives[np.isfinite(lives)].max(), usual + 2 * abs(usual - first))
    pad = 0.06 * (high - low) + 0.001 * high or 1.0
    below, above = (np.minimum(edge, high + 2 * pad) for edge in (replay.gamma_life, replay.long_life))
    series: list[Series] = [
        Band(f"{percent(round(abs(2 * words.scenario.gamma - 1), 8))} range", x, below, above),
        Line("Median life", x, replay.median_life, "ink", "dash", 1.5),
        Line(words.life, x, replay.gamma_life, markers=True),
    ]
    taught = ", and what the fleet has taught by today" if words.scenario.method == "fleet" else ""
    return Chart(
        "narrowing",
        "How the forecast narrowed",
        "Date of the inspection" if axis.is_date else f"Age at the inspection ({words.unit})",
        f"Forecast life ({words.unit})",
        series,
        f"{name}. Each point uses its readings up to that inspection{taught}.",
        y_range=(low - pad, high + pad),
        x_is_date=axis.is_date,
    )


def _aircraft(wear: Wear, axis: TimeAxis) -> Chart:
    summary, table = wear.summary, wear.parameters
    life, latest = summary["gamma_life"], summary["hours"]
    lives = table["gamma_life"].to_numpy()
    drawn = np.argsort(lives, kind="stable")[: min(MOST_PARAMETER_CURVES, np.isfinite(lives).sum())]
    start = min(latest, life)
    length = max(life - start, wear.horizon)
    median = min(summary["median_life"] or np.inf, life + 3 * length)
    end = max(start + 1.8 * (median - start), latest + wear.horizon)
    # A narrow law needs points of its own.
    steep = np.linspace(life - 0.05 * length, median + 0.05 * length, CURVE_POINTS)
    times = np.union1d(np.linspace(start - 0.05 * (end - start), end, CURVE_POINTS), steep).clip(0)
    x, each = axis.places(times), wear.life.paths.probability(times[:, None])
    series: list[Series] = [
        Line("Whole aircraft", x, wear.life.probability(times[:, None])[:, 0], "ink", width=4),
        *(
            Line(table["parameter"].iloc[row], x, each[:, row], i, STROKES[(i + 1) % len(STROKES)], 2)
            for i, row in enumerate(drawn)
            if each[-1, row] > 0.005
        ),
        Rule("Latest reading", "x", axis.place(latest), "muted", "solid"),
        axis.life_mark(life),
    ]
    caption = "The aircraft is due when any one parameter is. Those that stay near zero are not drawn."
    return Chart(
        "aircraft",
        "The whole aircraft",
        axis.label,
        CHANCE_AXIS,
        series,
        caption,
        y_is_chance=True,
        x_is_date=axis.is_date,
    )
