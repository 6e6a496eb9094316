"""The straight line, or broken line, that the drift paper fits to each parameter of each aircraft.

With x a path's distance from the start value at time t,

    rate = Σ x t / Σ t²                          (eq. 2)
    rate_sd² = Σ (x − rate t)² / ((n − 1) Σ t²)  (eq. 5)

The paper asks for a test of whether the rate has changed, but gives none. Ours fits
x = a min(t, b) + c max(t − b, 0), with the break b a set number of intervals before the last reading, and
t-tests c − a on n − 2 degrees of freedom.

Buryak, Skrynnikov, Khrulin and Shaginova (2022), doi 10.17587/mau.23.496-503.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from fleetdash.arrays import BoolArray, FloatArray, ratio, run_starts
from fleetdash.models.forecast.paths import Paths

MIN_INSPECTIONS = 2
MIN_READINGS_BEFORE_BREAK = 3
# Scatter below this share of the readings is floating-point error, and must not pass the t-test.
ROUNDING_ERROR = 1e-10


@dataclass(frozen=True)
class LineFit:
    """Each path's line. The forecast runs on from the origin: the start, or the break if the rate changed."""

    start_time: FloatArray
    start_value: FloatArray
    origin_time: FloatArray
    origin_value: FloatArray
    rate: FloatArray  # NaN where there are too few readings
    rate_sd: FloatArray
    rate_changed: BoolArray
    change_p_value: FloatArray  # NaN where the test was skipped

    @property
    def fitted(self) -> BoolArray:
        return ~np.isnan(self.rate)


@dataclass(frozen=True)
class _BrokenLine:
    early_rate: FloatArray
    late_rate: FloatArray
    late_rate_sd: FloatArray
    p_value: FloatArray


def fit_line(paths: Paths, nominal: FloatArray, recent_intervals: int = 5, significance: float = 0.05) -> LineFit:
    """Fit every path at once. Where `nominal` is NaN, a path starts from its first reading."""
    from_reading = np.isnan(nominal)
    start_time = np.where(from_reading, paths.time[paths.first], 0.0)
    elapsed = paths.time - start_time[paths.path]
    is_start = from_reading[paths.path] & (elapsed == 0)
    start_value = np.where(from_reading, _start_reading(paths, is_start), nominal)
    drift = np.where(is_start, 0.0, paths.value - start_value[paths.path])
    readings = paths.total(~is_start)

    new_inspection = run_starts(paths.path, paths.time)
    enough = paths.total(new_inspection & (elapsed > 0)) >= MIN_INSPECTIONS
    time_squares = paths.total(elapsed**2) * enough
    rate = ratio(paths.total(drift * elapsed), time_squares)
    scatter = paths.total((drift - rate[paths.path] * elapsed) ** 2)
    rate_sd = np.sqrt(ratio(scatter, (readings - 1) * time_squares))

    break_at = _break_times(paths, elapsed, new_inspection, recent_intervals)
    testable = paths.total(elapsed < break_at[paths.path]) >= MIN_READINGS_BEFORE_BREAK
    broken = _fit_broken_line(paths, elapsed, drift, break_at, (readings - 2) * testable)
    changed = broken.p_value < significance
    return LineFit(
        start_time=start_time,
        start_value=start_value,
        origin_time=np.where(changed, start_time + break_at, start_time),
        origin_value=np.where(changed, start_value + broken.early_rate * break_at, start_value),
        rate=np.where(changed, broken.late_rate, rate),
        rate_sd=np.where(changed, broken.late_rate_sd, rate_sd),
        rate_changed=changed,
        change_p_value=broken.p_value,
    )


def _start_reading(paths: Paths, is_start: BoolArray) -> FloatArray:
    """The first reading, or the mean of several taken at that time."""
    return ratio(paths.total(paths.value * is_start), paths.total(is_start))


def _break_times(paths: Paths, elapsed: FloatArray, new_inspection: BoolArray, intervals: int) -> FloatArray:
    inspection = np.cumsum(new_inspection) - 1
    wanted = np.maximum(inspection[paths.last] - intervals, inspection[paths.first])
    return elapsed[new_inspection][wanted]


def _fit_broken_line(
    paths: Paths, elapsed: FloatArray, drift: FloatArray, break_at: FloatArray, freedom: FloatArray
) -> _BrokenLine:
    """Least squares on the time spent before and after the break. All NaN where `freedom` is zero."""
    early = np.minimum(elapsed, break_at[paths.path])
    late = elapsed - early
    early_squares, late_squares, cross = paths.total(early**2), paths.total(late**2), paths.total(early * late)
    early_drift, late_drift = paths.total(early * drift), paths.total(late * drift)
    determinant = (early_squares * late_squares - cross**2) * (freedom > 0)
    early_rate = ratio(late_squares * early_drift - cross * late_drift, determinant)
    late_rate = ratio(early_squares * late_drift - cross * early_drift, determinant)

    scatter = paths.total((drift - early_rate[paths.path] * early - late_rate[paths.path] * late) ** 2)
    least_scatter = ROUNDING_ERROR**2 * paths.total(paths.value**2)
    scale = ratio(np.maximum(scatter, least_scatter), freedom * determinant)
    change_sd = np.sqrt(scale * (early_squares + late_squares + 2 * cross))
    p_value = 2 * stdtr(freedom, -ratio(np.abs(late_rate - early_rate), change_sd))
    return _BrokenLine(early_rate, late_rate, np.sqrt(scale * early_squares), p_value)
