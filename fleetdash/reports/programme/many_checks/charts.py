"""The programme's charts, on real dates."""

import numpy as np

from fleetdash.analyses.programme.many_checks.result import Programme
from fleetdash.arrays import FloatArray
from fleetdash.phrases import date_words
from fleetdash.reports.chart import Chart, Line, Series, Spans, Tone
from fleetdash.reports.programme.many_checks.grid import grid_rows
from fleetdash.reports.programme.many_checks.words import Words, forecast_remarks, short_label
from fleetdash.tables.cells.dates import day_of

MOST_ROWS, MOST_TICKS = 60, 7
PLAN_CHART = "gantt"
TONES: dict[str, Tone] = {
    "Check": 3,
    "From a wear forecast": 1,
    "Pinned": 2,
    "Under way": 6,
    "Overdue": "warning",
    "Grounded": "risk",
}


def programme_charts(result: Programme) -> list[Chart]:
    return [_gantt(result), _ready(result), _flown(result)]


def _days(result: Programme) -> list[int]:
    return [day_of(date) for date in result.dates]


def _gantt(result: Programme) -> Chart:
    rows, days, length = grid_rows(result), _days(result), result.inputs.period_days
    stretches: dict[str, list[tuple[int, int, int]]] = {name: [] for name in TONES}
    labels: dict[str, list[str]] = {name: [] for name in TONES}
    for place, row in enumerate(rows[:MOST_ROWS]):
        for cell in row.cells:
            first, visit = days[cell.period], cell.visit
            if visit and cell.shape != "tail":
                name = "From a wear forecast" if forecast_remarks(visit) else "Check"
                name = "Under way" if visit.under_way else "Pinned" if visit.pinned else name
                stretches[name].append((place, first, first + visit.days))
                labels[name].append(short_label(visit))
            if cell.state and cell.shape != "block":
                out = day_of(visit.end) + 1 if visit else first
                stretches[cell.state.capitalize()].append((place, out, first + length))
    series: list[Series] = []
    for name, found in stretches.items():
        if found or name == "Check":
            places, starts, ends = np.array(found, dtype=float).reshape(-1, 3).T
            series.append(Spans(name, places, starts, ends, TONES[name], labels[name]))
    stride = -(-len(days) // MOST_TICKS)
    return Chart(
        PLAN_CHART,
        "Who is in the hangar when",
        "Date",
        "",
        series,
        f"The first {MOST_ROWS} of {len(rows)} aircraft." if len(rows) > MOST_ROWS else "",
        (days[0], days[-1] + length),
        wide=True,
        rows=[row.name for row in rows[:MOST_ROWS]],
        x_ticks={day_of(date): date_words(date) for date in result.dates[::stride]},
        x_is_date=True,
    )


def _compared(result: Programme, own: FloatArray, even: FloatArray | None, asked: FloatArray) -> list[Series]:
    days = _days(result)
    series: list[Series] = [Line("This plan", days, own, markers=len(days) == 1)]
    if even is not None:
        series.append(Line("If all fly equally", days, even, 2, "dash", 1.5))
    if asked.any():
        series.append(Line("Asked for", days, asked, "ink", "dot", 1.5))
    return series


def _ready(result: Programme) -> Chart:
    even = result.even.ready.sum(axis=0) if result.even else None
    series = _compared(result, result.found.ready.sum(axis=0), even, np.array(result.inputs.min_ready))
    caption = f"Ready is out of the hangar for the whole {Words(result.inputs).period}, and allowed to fly."
    return Chart("ready", "Aircraft ready", "Date", "Aircraft", series, caption, y_from_zero=True, x_is_date=True)


def _flown(result: Programme) -> Chart:
    even = result.even.plan.hours.sum(axis=0) if result.even else None
    series = _compared(result, result.hours.sum(axis=0), even, np.sum(list(result.inputs.demand.values()), axis=0))
    label = f"Hours a {Words(result.inputs).period}"
    return Chart("flown", "Flying", "Date", label, series, y_from_zero=True, x_is_date=True)
