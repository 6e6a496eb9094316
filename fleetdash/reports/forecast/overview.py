"""The overview as a Report: the most urgent part of the ranking's, with the outlook and the track record."""

from dataclasses import replace

import numpy as np

from fleetdash.analyses.forecast.overview import Overview
from fleetdash.analyses.forecast.ranking import Ranking
from fleetdash.reports.chart import Band, Chart, Line, Rule, Series
from fleetdash.reports.forecast import backtest, ranking
from fleetdash.reports.forecast.ranking_charts import hours_left_chart
from fleetdash.reports.forecast.words import Words
from fleetdash.reports.report import KeyFigure, Report

MOST_URGENT = 6
SHOWN = ("aircraft", "standing", "remaining", "limiting_parameter", "chance_through_horizon", "note")
# Of a normal variate, to either side, for 80 %.
BAND = 1.2816


def report(result: Overview) -> Report:
    whole, record = ranking.report(result.ranking), result.record.methods["fleet"]
    words, table = Words(result.ranking.forecast.data, result.ranking.scenario, result.ranking.horizon), whole.tables[0]
    share = record.at_gamma.share
    detail = record.verdict + ", on lower levels" * (share is not None and result.record.tested_on == "lower levels")
    held = KeyFigure(f"{words.life} has held", backtest.share_words(share), detail, backtest.RISKS.get(record.verdict))
    watched = replace(
        table,
        title="Needs attention",
        columns=[column for column in table.columns if column.key in SHOWN],
        rows=[row for row in table.rows if row["risk"]],
        caption=f"Over a limit, due within {words.ahead}, without a forecast, or with doubtful readings.",
    )
    ranked = [row for row in table.rows if row["rank"] is not None]
    charts = (
        [replace(hours_left_chart(ranked, words, MOST_URGENT), caption=""), _outlook(result.ranking, words)]
        if ranked
        else []
    )
    return replace(
        whole,
        title=f"Overview of {words.data.name}",
        figures=[*whole.figures[:3], held],
        charts=charts,
        tables=[
            *[watched] * bool(watched.rows),
            *(
                replace(each, rows=each.rows[:MOST_URGENT], title=f"{each.title}: the greatest losses")
                for each in whole.tables
                if each.key == "moves"
            ),
        ],
    )


def _outlook(result: Ranking, words: Words) -> Chart:
    lives, further = result.forecast, np.linspace(0, 3 * result.horizon, 31)
    within = np.array([1 - lives.due_within(each)[lives.has_law] for each in further.tolist()])
    mean, spread = within.sum(axis=1), BAND * np.sqrt((within * (1 - within)).sum(axis=1))
    series: list[Series] = [
        Band("80 % range", further, np.maximum(mean - spread, 0), np.minimum(mean + spread, within.shape[1])),
        Line("Expected", further, mean),
        Rule(words.ahead, "x", words.horizon),
    ]
    caption = "If each aircraft flies that much further and none is serviced. The programme plans the checks."
    labels = f"Further flying for each ({words.unit})", "Aircraft within limits"
    return Chart("outlook", "Readiness outlook", *labels, series, caption, y_from_zero=True, wide=True)
