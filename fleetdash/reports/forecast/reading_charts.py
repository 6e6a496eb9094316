"""One aircraft's readings, with their limits, replacements and forecasts: all parameters small, or one large."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from fleetdash.analyses.forecast.aircraft_wear import Wear
from fleetdash.analyses.forecast.standing import AircraftStatus
from fleetdash.arrays import sample
from fleetdash.phrases import amount, figure, percent
from fleetdash.reports.chart import Band, Chart, Line, Panels, Points, Rule, Series
from fleetdash.reports.forecast.time_axis import TimeAxis
from fleetdash.reports.forecast.words import Words

MOST_POINTS = 5000
# Six fill a slide, and a report has room for eight such figures.
PANELS_A_FIGURE, MOST_PANELS = 6, 48
# How far a chart looks ahead, as a share of the time that its readings span.
LEAST_AHEAD, MOST_AHEAD_SMALL, MOST_AHEAD_LARGE = 0.15, 0.75, 2.0

Row = dict[str, Any]


def small_multiples(wear: Wear, rows: Sequence[Row], axis: TimeAxis) -> list[Chart]:
    """`rows` are the parameters, most urgent first. They share one span of time."""
    drawn = rows[:MOST_PANELS]
    paths = [row["path"] for row in drawn]
    begin, last = _recorded(wear, paths)
    lives = wear.forecast.path_life[paths]
    # A forecast that would lie beyond the edge anyway is no reason to leave room.
    in_reach = lives[lives <= last + MOST_AHEAD_SMALL * (last - begin)]
    wanted = 1.15 * (in_reach.max() - last) if len(in_reach) else math.inf
    end = last + _ahead(wanted, last - begin, MOST_AHEAD_SMALL, axis.words)
    panels = [replace(_panel(wear, row["path"], begin, end, axis), caption=row["outlook"]) for row in drawn]
    columns = {1: 1, 2: 2, 4: 2}.get(len(drawn), 3)
    charts = []
    for first in range(0, len(drawn), PANELS_A_FIGURE):
        some = slice(first, first + PANELS_A_FIGURE)
        series = Panels(panels[some], [row["urgency"] or "ink" for row in drawn[some]], columns, links=True)
        title = "Readings and forecasts, most urgent first"
        if len(rows) > PANELS_A_FIGURE:
            title += f": {first + 1} to {first + len(series.charts)} of {len(rows):,}"
        key = f"parameters-{first // PANELS_A_FIGURE + 1}" if first else "parameters"
        charts.append(Chart(key, title, "", "", [series], "" if first else _key_to_panels(wear, rows, axis), wide=True))
    return charts


def readings_chart(wear: Wear, path: int, axis: TimeAxis) -> Chart:
    begin, last = _recorded(wear, [path])
    life, median = wear.forecast.path_life[path], wear.parameters.median_life[wear.paths == path].iloc[0]
    wanted = 1.15 * (np.fmin(median, life + (life - last)) - last)
    chart = _panel(wear, path, begin, last + _ahead(wanted, last - begin, MOST_AHEAD_LARGE, axis.words), axis, True)
    caption = _fit_caption(wear, path, axis.words) + _thinning(wear, [path])
    return replace(chart, key="readings", title=f"{wear.name_of(path)}: readings and forecast", caption=caption)


def _key_to_panels(wear: Wear, rows: Sequence[Row], axis: TimeAxis) -> str:
    along = "By date" if axis.is_date else f"By age ({axis.words.unit})"
    caption = f"{along}. A parameter is due where the band around its forecast meets the red limit."
    if len(rows) > MOST_PANELS:
        caption += f" The {MOST_PANELS} most urgent are drawn; the table leads to the rest."
    return caption + _thinning(wear, [row["path"] for row in rows[:MOST_PANELS]])


def _thinning(wear: Wear, paths: Sequence[int]) -> str:
    if max(len(wear.history(path).time) for path in paths) <= MOST_POINTS:
        return ""
    return f" A chart shows up to {MOST_POINTS:,} readings, evenly spread."


def _recorded(wear: Wear, paths: Sequence[int]) -> tuple[float, float]:
    """From the first reading, which may be late in an airframe's life, to the aircraft's latest."""
    latest = float(wear.summary["hours"])
    return min(float(wear.history(path).time.min(initial=latest)) for path in paths), latest


def _ahead(wanted: float, span: float, most: float, words: Words) -> float:
    """One very long forecast must not squeeze the readings."""
    if span <= 0:
        return words.horizon
    return float(np.clip(np.nan_to_num(wanted, nan=math.inf), LEAST_AHEAD * span, most * span))


def _panel(wear: Wear, path: int, begin: float, end: float, axis: TimeAxis, is_large: bool = False) -> Chart:
    paths, history, life = wear.forecast.paths, wear.history(path), float(wear.forecast.path_life[path])
    unit = wear.forecast.data.readings.parameter_units[paths.parameter[path]]
    x = axis.places(history.time)
    drawn = sample(len(x), MOST_POINTS)
    series = [*_forecast(wear, path, end, axis), Points("Readings", x[drawn], history.value[drawn])]
    # A part that was replaced and never measured has only its assumed start.
    levels = [*history.value, paths.readings.value[paths.readings.last[path]]]
    for side, at in (("Lower", paths.lower[path]), ("Upper", paths.upper[path])):
        if not np.isnan(at):
            name = "Usual failure level" if wear.forecast.health else f"{side} limit" if is_large else "Limit"
            series.append(Rule(f"{name} {amount(at, unit)}" if is_large else name, "y", at, "risk", "dash"))
            levels.append(at)
    series += [Rule("Replaced", "x", axis.place(at), 1, "solid") for at in history.replaced_at if at >= begin]
    if begin <= life < math.inf and np.isinf(paths.exceeded_at[path]) and wear.summary["rank"]:
        mark = axis.life_mark(life)
        series.append(mark if is_large else replace(mark, name=axis.words.life))
    if paths.fleet is None and paths.fit.rate_changed[path]:
        origin = paths.fit.origin_time[path]
        name = f"Rate changed at {axis.words.clock(origin)}" if is_large else "Rate changed"
        series.append(Rule(name, "x", axis.place(origin), "warning", "dashdot"))
    left, latest, right = axis.places([begin, wear.summary["hours"], end]).tolist()
    if latest > left:
        # On the calendar, an aircraft that now flies little would stretch the same hours over years.
        right = min(right, latest + (MOST_AHEAD_LARGE if is_large else MOST_AHEAD_SMALL) * (latest - left))
    series = [each for each in series if not (isinstance(each, Rule) and each.axis == "x" and each.at > right)]
    pad = 0.1 * (max(levels) - min(levels)) or 1.0
    name = wear.name_of(path)
    return Chart(
        "",
        name,
        axis.label,
        f"{name} ({unit})" if unit else name,
        series,
        x_range=(left - 0.02 * (right - left), right),
        y_range=(min(levels) - pad, max(levels) + pad),
        wide=True,
        x_is_date=axis.is_date,
    )


def _forecast(wear: Wear, path: int, end: float, axis: TimeAxis) -> list[Series]:
    """The band's edge meets the limit at the γ-life."""
    paths, gamma = wear.forecast.paths, wear.scenario.gamma
    band = f"{percent(round(abs(2 * gamma - 1), 8))} band"
    if paths.fleet:
        has_ended = wear.summary["status"] == AircraftStatus.REMOVED or np.isfinite(paths.exceeded_at[path])
        if has_ended or (fan := wear.fan(path, end)) is None:
            return []
        ages, (low, centre, high) = fan
        x = axis.places(ages)
        # The fan stops at the limit, and the line must not seem to level off there.
        has_stopped = np.append(False, (np.diff(centre) == 0) & (centre[1:] == centre[-1]))
        return [Band(band, x, low, high), Line("Forecast", x[~has_stopped], centre[~has_stopped])]
    fit = paths.fit
    if not fit.fitted[path]:
        return []
    origin, level = fit.origin_time[path], fit.origin_value[path]
    # A line that is straight on the clock bends on the calendar, wherever the aircraft's use changed.
    ages = np.linspace(max(fit.start_time[path], wear.history(path).time[0]), end, 120)
    ages = np.union1d(ages, [origin] if origin > ages[0] else [])
    at_end = level + fit.rate[path] * (end - origin)
    middle = np.interp(ages, [fit.start_time[path], origin, end], [fit.start_value[path], level, at_end])
    half_width = abs(ndtri(gamma)) * fit.rate_sd[path] * np.maximum(ages - origin, 0)
    x = axis.places(ages)
    return [Band(band, x, middle - half_width, middle + half_width), Line("Fitted line", x, middle)]


def _fit_caption(wear: Wear, path: int, words: Words) -> str:
    fit, fleet = wear.forecast.paths.fit, wear.forecast.paths.fleet
    if fleet:
        changed = " It has sped up, so the forecast runs on at the later rate." if fleet.has_sped_up[path] else ""
        basis = wear.forecast.basis_of(path)
        if fleet.is_extrapolated[path]:
            changed += " Where the forecast bends with no sign in the readings, that is the allowance for unseen wear."
        if wear.forecast.data.readings.conditions:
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
