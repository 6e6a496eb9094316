"""The ranking's charts, thinned so that they stay legible for thousands of aircraft."""

from typing import Any

import numpy as np

from fleetdash.analyses.forecast.health_index import Health
from fleetdash.analyses.forecast.ranking import Clock, Curves, Ranking
from fleetdash.analyses.forecast.standing import AircraftStatus
from fleetdash.arrays import FloatArray, sample
from fleetdash.phrases import listed
from fleetdash.reports.chart import STROKES, Bars, Bundle, Chart, Line, Rule, Series
from fleetdash.reports.forecast.words import CHANCE_AXIS, Words, on_date

MOST_BARS = 25
MOST_SPENT_BARS = 5
MOST_CURVES = 60
MOST_NAMED_CURVES = 5
MOST_GROUPS = 7
CURVE_POINTS = 200
SPREAD_POINTS = 300
MIXED_AGES = " These airframes are not as old as their parts, so this shows their ages more than their wear."

Row = dict[str, Any]


def ranking_charts(result: Ranking, rows: list[Row], words: Words, ages_compare: bool) -> list[Chart]:
    ranked = [row for row in rows if row["rank"] is not None]
    if not ranked:
        return []
    positions = sample(len(ranked), MOST_CURVES)
    shown, names = result.aircraft.index.to_numpy()[positions], [ranked[at]["aircraft"] for at in positions]
    by_age, from_today = (result.curves(clock, _times(result, clock), shown) for clock in ("age", "today"))
    thinned = ""
    if len(shown) < len(ranked):
        thinned = f" Of {len(ranked):,} aircraft, {len(shown)} are drawn, evenly spread by rank."
    charts = [
        hours_left_chart(ranked, words),
        _fleet_curves(from_today, names, "today", words, thinned),
        _expected_due(result, from_today, words),
        _fleet_curves(by_age, names, "age", words, thinned if ages_compare else MIXED_AGES + thinned),
    ]
    if result.forecast.health:
        charts.insert(1, drivers_chart(result.forecast.health))
    if result.group_by:
        charts.append(_groups(result, by_age if ages_compare else from_today, words, ages_compare))
    if len(ranked) > MOST_BARS:
        charts.append(_whole_fleet(ranked, words))
    return charts


def drivers_chart(health: Health) -> Chart:
    drivers = health.drivers[:MOST_BARS]
    shares = [100 * each.share for each in drivers]
    texts = [f"{100 * each.share:.0f} %, {'rises' if each.change > 0 else 'falls'}" for each in drivers]
    bars = Bars([each.parameter for each in drivers], shares, texts, [0] * len(drivers))
    caption = "Each one's share of the index's rise over a life."
    caption += f" Ignored, as constant or of no use: {listed(health.ignored, most=12)}." * bool(health.ignored)
    x_range = min(*shares, 0), 1.3 * max(shares)
    return Chart("drivers", "What drives the health index", "Share (%)", "", [bars], caption, x_range, wide=True)


def _times(result: Ranking, clock: Clock) -> FloatArray:
    """The span in which most of the fleet comes due. One very slow aircraft must not squeeze the rest."""
    forecast = result.forecast
    ranked = forecast.is_ranked
    lives = np.fmin(forecast.median_life, 2 * forecast.gamma_life)[ranked]
    if clock == "today":
        lives = lives - forecast.hours[ranked]
    end = 1.2 * min(float(np.quantile(lives, 0.95)), 4 * max(float(np.median(lives)), forecast.time_scale))
    if clock == "today":
        return np.union1d(np.linspace(0, max(end, 1.5 * result.horizon), CURVE_POINTS), [result.horizon])
    start = 0.7 * float(forecast.gamma_life[ranked].min())
    return np.linspace(start, max(end, 1.5 * start) or forecast.time_scale, CURVE_POINTS)


def hours_left_chart(ranked: list[Row], words: Words, most: int = MOST_BARS) -> Chart:
    # Aircraft with nothing left must not crowd out those that come next.
    spent = sum(row["remaining"] == 0 for row in ranked)
    hidden = max(spent - MOST_SPENT_BARS, 0) if most < len(ranked) > spent else 0
    top = (ranked[: spent - hidden] + ranked[spent:])[:most]
    values = [row["remaining"] for row in top]

    bars = Bars(
        labels=[row["aircraft"] for row in top],
        values=values,
        texts=[_bar_text(row, words) for row in top],
        tones=[row["risk"] or 0 for row in top],
        links=True,
        alarms=[place for place, row in enumerate(top) if row["risk"] == "risk"],
    )
    title = f"{words.left} at {words.confidence} confidence"
    caption = f"“Due soon” is within {words.ahead}."
    return Chart(
        "hours-left",
        f"{title}: {len(top)} of {len(ranked):,} aircraft" if len(top) < len(ranked) else title,
        words.left_axis,
        "",
        [bars],
        caption=f"{hidden:,} more with nothing left are in the table. {caption}" if hidden else caption,
        x_range=(0, 1.03 * (max(values) or words.horizon)),
        wide=True,
    )


def _bar_text(row: Row, words: Words) -> str:
    parts = [row["standing"]] if row["risk"] or row["extrapolated"] else []
    if row["remaining"]:
        parts.append(words.time_left(row["remaining"]))
    if row["due_date"] and row["status"] != AircraftStatus.EXCEEDED:
        parts.append(on_date(row["due_date"]))
    return " · ".join([*parts, row["limiting_parameter"]])


def _fleet_curves(curves: Curves, names: list[str], clock: Clock, words: Words, thinned: str) -> Chart:
    each: list[Series] = [Bundle("Each aircraft", names, curves.times, curves.aircraft)]
    if len(names) <= MOST_NAMED_CURVES:
        each = [Line(name, curves.times, curves.aircraft[:, i], tone=i + 1, width=1.5) for i, name in enumerate(names)]
    series = [
        *each,
        Line("Random aircraft", curves.times, curves.random_aircraft, width=3),
        Line("First in the fleet", curves.times, curves.first_failure, "ink", "dash"),
        Rule(words.life, "y", 1 - words.scenario.gamma),
    ]
    if clock == "today":
        caption = "Every aircraft flies the same further time from its latest reading."
        return Chart(
            "from-today", "From today", _further(words), CHANCE_AXIS, series, caption + thinned, y_is_chance=True
        )
    caption = "Each aircraft on its own clock."
    return Chart("by-age", "By age", words.age_axis, CHANCE_AXIS, series, caption + thinned, y_is_chance=True)


def _further(words: Words) -> str:
    return f"From today ({words.unit})"


def _expected_due(result: Ranking, from_today: Curves, words: Words) -> Chart:
    due = from_today.random_aircraft * result.forecast.has_law.sum()
    series: list[Series] = [Line("Expected number due", from_today.times, due), Rule(words.ahead, "x", words.horizon)]
    caption = "Includes any aircraft already over a limit."
    return Chart(
        "expected-due",
        "How many will be due",
        _further(words),
        "Aircraft (expected number)",
        series,
        caption,
        y_from_zero=True,
    )


def _groups(result: Ranking, curves: Curves, words: Words, is_by_age: bool) -> Chart:
    lives = result.groups["random_aircraft_gamma_life" if is_by_age else "random_aircraft_remaining"]
    groups = np.sort(np.argsort(lives.to_numpy(), kind="stable")[:MOST_GROUPS])
    lines: list[Series] = [
        Line(result.grouping.names[group], curves.times, curves.groups[:, group], i, STROKES[i % len(STROKES)])
        for i, group in enumerate(groups)
    ]
    caption = "An aircraft drawn at random from each group. A curve further left wears out sooner."
    if len(groups) < len(result.groups):
        caption += f" The {len(groups)} shortest-lived of {len(result.groups):,} groups are drawn."
    series = [*lines, Rule(words.life, "y", 1 - words.scenario.gamma)]
    x_label = words.age_axis if is_by_age else _further(words)
    return Chart("groups", f"By {result.group_by}", x_label, CHANCE_AXIS, series, caption, y_is_chance=True)


def _whole_fleet(ranked: list[Row], words: Words) -> Chart:
    rows = [ranked[at] for at in sample(len(ranked), SPREAD_POINTS)]
    left = [row["remaining"] for row in rows]
    series: list[Series] = [
        Line(words.left, [row["rank"] for row in rows], left),
        Rule(words.ahead, "y", words.horizon),
    ]
    top = max(min(max(left), 3 * float(np.quantile(left, 0.9))), words.horizon)
    y_label = words.left_axis
    return Chart("whole-fleet", "The whole fleet, in order", "Rank", y_label, series, y_range=(-0.02 * top, 1.05 * top))
