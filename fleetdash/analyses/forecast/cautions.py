"""What must be known before acting on a forecast, and what was noticed in its data."""

import numpy as np

from fleetdash.analyses.forecast.aircraft_table import experience_words
from fleetdash.analyses.forecast.analysis import Forecast
from fleetdash.analyses.forecast.backtest import track_record
from fleetdash.analyses.forecast.scenario import ForecastScenario
from fleetdash.analyses.forecast.standing import AircraftStatus
from fleetdash.phrases import listed, percent, quoted
from fleetdash.tables.kinds.readings import DataSet

FEW_AIRCRAFT, FEW_FAILURES = 5, 10

PAPER_CAUTION = (
    "The paper's method assumes straight wear and counts only the uncertainty of the fitted line. On real wear it is "
    "overconfident: read these lives as an order of urgency, not as clearance to fly."
)


def caution(data: DataSet, scenario: ForecastScenario, result: Forecast, of_whole_fleet: bool = True) -> str:
    """It stands beside the answer. One aircraft's answer says for itself whether it is extrapolated."""
    return " ".join([*_of_the_record(data, scenario), *of_the_method(result, of_whole_fleet)])


def forecast_warnings(scenario: ForecastScenario, result: Forecast) -> list[str]:
    warnings, data = list(result.notes), result.data
    over = set(result.paths.aircraft[np.isfinite(result.paths.exceeded_at)].tolist())
    unforeseen = sum(event.kind == "failed" and number not in over for number, event in result.ended.items())
    if unforeseen and not result.health:
        warnings.append(f"{unforeseen:,} aircraft failed within the limits. Forecasts are of limits, not of failures.")
    if scenario.gamma < 0.5:
        warnings.append(f"A confidence of {percent(scenario.gamma)} is below one half: most aircraft will fall short.")
    if unlimited := [quoted(limit.parameter) for limit in data.limits if not limit.is_set]:
        warnings.append(f"Not forecast, for want of a limit: {listed(unlimited)}. Any of these may run out sooner.")
    for limit, course, unit in zip(data.limits, data.readings.courses, data.readings.parameter_units, strict=True):
        start = course.typical_start
        if unit == "%" and 0 < course.highest_start + course.change <= 1 and (limit.upper or 0) >= 20:
            warnings.append(f"{quoted(limit.parameter)} is in per cent and stays below 1. Is it stored as a fraction?")
        if (limit.upper is not None and start > limit.upper) or (limit.lower is not None and start < limit.lower):
            warnings.append(f"Most first readings of {quoted(limit.parameter)} are past its limit. Check the limit.")
    return warnings


def _of_the_record(data: DataSet, scenario: ForecastScenario) -> list[str]:
    record = track_record(data, scenario)
    if record.verdict != "overconfident" or record.at_gamma.share is None:
        return []
    remedy = "Use the fleet method." if scenario.method == "paper" else "Plan with a higher γ."
    return [
        f"The track record finds these forecasts overconfident: on this fleet's own history, the "
        f"{percent(scenario.gamma)} life held {100 * record.at_gamma.share:.0f} % of the time. {remedy}"
    ]


def of_the_method(result: Forecast, of_whole_fleet: bool = True) -> list[str]:
    if (fleet := result.paths.fleet) is None:
        return [PAPER_CAUTION]
    if result.health:
        few = ", and those are few" if result.health.learned.teachers < FEW_FAILURES else ""
        return [f"The health index knows only the kinds of failure on record{few}."]
    readings, sentences = result.data.readings, []
    limiting = result.limiting_path[result.status == AircraftStatus.OK]
    if of_whole_fleet and len(beyond := limiting[fleet.is_extrapolated[limiting]]):
        commonest = fleet.fits[np.bincount(fleet.fit_of[beyond]).argmax()]
        reach = experience_words(result, commonest)
        sentences.append(
            f"For {len(beyond):,} aircraft the time given is a time to inspect again, since it goes beyond the fleet's "
            f"experience. For {readings.parameter_names[commonest.parameter]}, that ends at {reach}."
        )
    if any(fleet.fits[place].aircraft_count < FEW_AIRCRAFT for place in set(fleet.fit_of[limiting])):
        sentences.append("So few aircraft say little about the course of wear.")
    return sentences
