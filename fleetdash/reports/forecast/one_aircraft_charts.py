"""The charts of one aircraft, and of its chosen parameter."""

import numpy as np
from scipy.special import ndtri

from fleetdash.analyses.forecast.one_aircraft import OneAircraft, Replay, path_readings
from fleetdash.analyses.forecast.standing import AircraftStatus
from fleetdash.arrays import FloatArray
from fleetdash.models.forecast.fleet_life import gamma_life
from fleetdash.phrases import amount, figure, percent
from fleetdash.reports.chart import STROKES, Band, Chart, Line, Points, Rule, Series
from fleetdash.reports.forecast.words import CHANCE_AXIS, Words

CURVE_POINTS = 200
MOST_POINTS = 5000
MOST_PARAMETER_CURVES = 7


def one_aircraft_charts(result: OneAircraft, words: Words) -> list[Chart]:
    charts = []
    if (path := result.shown) is not None:
        name = words.data.readings.parameter_names[result.forecast.paths.parameter[path]]
        charts.append(_readings(result, path, name, words))
        if result.replay is not None and np.isfinite(result.forecast.path_life[path]) and result.summary["rank"]:
            charts += _time_to_limit(result, path, name, words)
            charts += [_narrowing(result.replay, name, words)] if np.isfinite(result.replay.gamma_life).any() else []
    if result.summary["rank"] is not None:
        charts.append(_aircraft(result, words))
    return charts


def _readings(result: OneAircraft, path: int, name: str, words: Words) -> Chart:
    paths, life = result.forecast.paths, float(result.forecast.path_life[path])
    unit = words.data.readings.parameter_units[paths.parameter[path]]
    time, value = path_readings(result.forecast, path)
    # The fleet method assumes nothing of the time before the first reading, which may be most of an airframe's.
    begin = float(time[0] if paths.fleet else paths.fit.start_time[path])
    span = 1.12 * (max(time[-1], life) - begin) if np.isfinite(life) else 1.5 * (time[-1] - begin)
    if paths.fleet and np.isfinite(life):
        median = result.parameters.median_life[result.paths == path].iloc[0]
        span = max(span, min(1.1 * (median - begin), 2 * (life - begin)))
    end = begin + (span or 1.0)
    limits = [
        (side, at[path]) for side, at in (("Lower", paths.lower), ("Upper", paths.upper)) if not np.isnan(at[path])
    ]
    step = len(time) // MOST_POINTS + 1
    series: list[Series] = [
        *_fitted_line(result, path, end, words),
        Points("Readings", time[::-step], value[::-step]),
        *(
            Rule(
                f"{'Usual failure level' if result.forecast.health else side + ' limit'} {amount(at, unit)}",
                "y",
                at,
                "risk",
                "dash",
            )
            for side, at in limits
        ),
        *([Rule(f"{words.life} {words.time(life)}", "x", life)] if np.isfinite(life) else []),
    ]
    levels = [value.min(), value.max(), paths.fit.start_value[path], *(at for _, at in limits)]
    pad = 0.1 * (max(levels) - min(levels)) or 1.0
    return Chart(
        "readings",
        f"{name}: readings and forecast",
        words.age_axis,
        f"{name} ({unit})" if unit else name,
        series,
        _fit_caption(result, path, words) + f" One reading in {step} is drawn." * (step > 1),
        x_range=(begin - 0.01 * (end - begin), end),
        y_range=(min(levels) - pad, max(levels) + pad),
        wide=True,
    )


def _fitted_line(result: OneAircraft, path: int, end: float, words: Words) -> list[Series]:
    """The band's edge meets the limit at the γ-life."""
    fit, gamma = result.forecast.paths.fit, words.scenario.gamma
    band = f"{percent(round(abs(2 * gamma - 1), 8))} band"
    if result.forecast.paths.fleet:
        if (fan := result.fan(end)) is None or result.summary["status"] == AircraftStatus.REMOVED:
            return []
        ages, (low, centre, high) = fan
        # The fan stops at the limit, and the line must not seem to level off there.
        has_stopped = np.append(False, (np.diff(centre) == 0) & (centre[1:] == centre[-1]))
        return [Band(band, ages, low, high), Line("Forecast", ages[~has_stopped], centre[~has_stopped])]
    if not fit.fitted[path]:
        return []
    origin, level = fit.origin_time[path], fit.origin_value[path]
    span = np.array([0.0, end - origin])
    middle, half_width = level + fit.rate[path] * span, abs(ndtri(gamma)) * fit.rate_sd[path] * span
    series: list[Series] = [
        Band(band, origin + span, middle - half_width, middle + half_width),
        Line("Fitted line", [fit.start_time[path], *(origin + span)], [fit.start_value[path], *middle]),
    ]
    if fit.rate_changed[path]:
        series.append(Rule(f"Rate changed at {words.time(origin)}", "x", origin, "warning", "dashdot"))
    return series


def _fit_caption(result: OneAircraft, path: int, words: Words) -> str:
    fit, fleet = result.forecast.paths.fit, result.forecast.paths.fleet
    if fleet:
        changed = " It has sped up, so the forecast runs on at the later rate." if fleet.has_sped_up[path] else ""
        basis = result.forecast.basis_of(path)
        if fleet.is_extrapolated[path]:
            changed += " Where the forecast bends with no sign in the readings, that is the allowance for unseen wear."
        if result.forecast.data.readings.conditions:
            changed += " Readings are drawn as taken, and the forecast is for the conditions that the notes name."
        return f"Basis: {basis}.{changed}" if fleet.fitted[path] else "There is no forecast."
    if not fit.fitted[path]:
        return "No line is fitted."
    p_value = fit.change_p_value[path]
    tested = "p < 0.001" if p_value < 0.001 else f"p = {figure(p_value, 2)}"
    if fit.rate_changed[path]:
        return f"Broken line: the rate changed ({tested}), so the forecast runs on at the later rate."
    if np.isnan(p_value):
        return "Straight line. There are too few readings to test for a change of rate."
    return f"Straight line: no change of rate in the last {words.scenario.recent_intervals} intervals ({tested})."


def _span(result: OneAircraft, path: int) -> FloatArray:
    """The ages over which the path's law rises."""
    law, life = result.forecast.paths.law.take(np.array([path])), result.forecast.path_life[path]
    early, late = gamma_life(law.probability, 2, np.array([0.998, 0.005]), result.forecast.time_scale)
    early, late = min(early, life), max(min(late, 3 * life), life)
    pad = 0.15 * (late - early) + 0.002 * life or 1.0
    return np.linspace(max(early - pad, 0), late + pad, CURVE_POINTS)


def _time_to_limit(result: OneAircraft, path: int, name: str, words: Words) -> list[Chart]:
    law, life = result.forecast.paths.law.take(np.array([path])), result.forecast.path_life[path]
    times, mark = _span(result, path), Rule(f"{words.life} {words.time(life)}", "x", life)
    density, probability = law.density(times[:, None])[:, 0], law.probability(times[:, None])[:, 0]
    is_step = np.diff(probability).max() > 0.5
    return [
        Chart(
            "density",
            "When the limit is reached",
            words.age_axis,
            f"Density (1/{words.unit})",
            [Line("Density", times, density * (not is_step)), mark],
            f"{name}. "
            + ("The method leaves no doubt, so there is no density." if is_step else "Likeliest at the peak."),
        ),
        Chart(
            "distribution",
            "Chance by age",
            words.age_axis,
            CHANCE_AXIS,
            [Line("Distribution", times, probability), mark],
            f"{name}. It passes {percent(round(1 - words.scenario.gamma, 8))} at the {words.life}.",
            y_is_chance=True,
        ),
    ]


def _narrowing(replay: Replay, name: str, words: Words) -> Chart:
    lives = np.concatenate([replay.gamma_life, replay.median_life, replay.long_life])
    low, high = (
        lives.min(),
        min(lives[np.isfinite(lives)].max(), 3 * float(np.median(replay.gamma_life[np.isfinite(replay.gamma_life)]))),
    )
    pad = 0.06 * (high - low) + 0.001 * high or 1.0
    below, above = (np.minimum(edge, high + 2 * pad) for edge in (replay.gamma_life, replay.long_life))
    series: list[Series] = [
        Band(f"{percent(round(abs(2 * words.scenario.gamma - 1), 8))} range", replay.times, below, above),
        Line("Median life", replay.times, replay.median_life, "ink", "dash", 1.5),
        Line(words.life, replay.times, replay.gamma_life, markers=True),
    ]
    return Chart(
        "narrowing",
        "How the forecast narrowed",
        f"Age at the inspection ({words.unit})",
        f"Forecast life ({words.unit})",
        series,
        f"{name}. Each point uses its readings up to that inspection"
        + ", and what the fleet has taught by today" * (words.scenario.method == "fleet")
        + ".",
        y_range=(low - pad, high + pad),
        wide=True,
    )


def _aircraft(result: OneAircraft, words: Words) -> Chart:
    summary, table = result.summary, result.parameters
    life, today = summary["gamma_life"], summary["hours"]
    lives = table["gamma_life"].to_numpy()
    drawn = np.argsort(lives, kind="stable")[: min(MOST_PARAMETER_CURVES, np.isfinite(lives).sum())]
    median = min(summary["median_life"] or np.inf, 2 * life)
    start, end = 0.9 * min(today, life), max(1.35 * median, 1.05 * (today + words.horizon))
    times = np.union1d(np.linspace(start, end, CURVE_POINTS), np.linspace(0.95 * life, 1.05 * median, CURVE_POINTS))
    each = result.life.paths.probability(times[:, None])
    series: list[Series] = [
        Line("Whole aircraft", times, result.life.probability(times[:, None])[:, 0], "ink", width=4),
        *(
            Line(table["parameter"].iloc[row], times, each[:, row], i, STROKES[(i + 1) % len(STROKES)], 2)
            for i, row in enumerate(drawn)
            if each[-1, row] > 0.005
        ),
        Rule("Today", "x", today, "muted", "solid"),
        Rule(f"{words.life} {words.time(life)}", "x", life),
    ]
    title = "The whole aircraft"
    caption = "The aircraft is due when any one parameter is. Those that stay near zero are not drawn."
    return Chart("aircraft", title, words.age_axis, CHANCE_AXIS, series, caption, y_is_chance=True, wide=True)
