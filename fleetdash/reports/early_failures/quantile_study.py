"""The accuracy of the quantile method, as charts."""

import numpy as np

from fleetdash.analyses.early_failures.quantile_study import Study, StudyPoint
from fleetdash.phrases import percent
from fleetdash.reports.chart import Band, Chart, Line, Points, Rule, Series

GENERATOR_TOLERANCE = 0.005


def study_charts(study: Study, prefixes: tuple[str, str, str] = ("", "", "")) -> list[Chart]:
    by_failures, by_units = study.by_failures, study.by_units
    return [
        Chart(
            "accuracy-by-failures",
            f"{prefixes[0]}Error against failures, of {by_failures[0].units:,} units",
            "Failures K",
            "Estimate too low by (%)",
            _errors(study, by_failures, [point.failures for point in by_failures]),
            "The bias is the paper's δ. One fleet's estimate lands anywhere in the band.",
            x_is_whole=True,
        ),
        Chart(
            "accuracy-by-units",
            f"{prefixes[1]}Error against units, with {by_units[0].failures:,} failed",
            "Units N",
            "Estimate too low by (%)",
            _errors(study, by_units, [point.units for point in by_units]),
            f"Simulated DN lives with a variation of {study.variation:g}.",
            x_is_log=True,
        ),
        _generator(study, prefixes[2]),
    ]


def within_tolerance(study: Study) -> tuple[int, int]:
    """The generator's trials that return the mean, and the variation, within the paper's 0.5 %."""
    means, variations = (np.abs(each) <= GENERATOR_TOLERANCE for each in (study.mean_errors, study.variation_errors))
    return int(means.sum()), int(variations.sum())


def _errors(study: Study, points: list[StudyPoint], x: list[int]) -> list[Series]:
    return [
        Band(
            f"{percent(study.confidence)} of fleets", x, [p.error_low for p in points], [p.error_high for p in points]
        ),
        Line("Bias", x, [point.bias for point in points], markers=True),
        Line("Scatter (s.d.)", x, [point.scatter for point in points], 2, "dash"),
        Rule("5 %", "y", 5),
    ]


def _generator(study: Study, prefix: str) -> Chart:
    trials, (means, variations) = np.arange(len(study.mean_errors)) + 1, within_tolerance(study)
    series: list[Series] = [
        Band(
            "Within 0.5 %",
            [0, len(trials) + 1],
            [-100 * GENERATOR_TOLERANCE] * 2,
            [100 * GENERATOR_TOLERANCE] * 2,
            "muted",
        ),
        Points("Mean", trials, 100 * study.mean_errors, 0),
        Points("Variation", trials, 100 * study.variation_errors, 2, hollow=True),
    ]
    caption = (
        f"Each trial is 100,000 draws. Of {len(trials)}, {means} return the mean within 0.5 %, and {variations} the "
        "variation. The rest is sampling error, which no generator avoids."
    )
    return Chart("generator", f"{prefix}Check of the generator", "Trial", "Error (%)", series, caption, wide=True)
