"""When a task falls due on each of its clocks. Arrays have one entry for each task, and NaN is unknown.

On any clock the next due is last done + interval, or is given, or is the status + what remains. Hours and cycles
become a day at the aircraft's use: status day + floor(left / use per day). Days are numbered as a spreadsheet does.
"""

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray

DAY_ZERO = np.datetime64("1899-12-30")
LAST_DAY = 2_958_465  # 31 December 9999
# Hours are kept to minutes at best, so anything beyond this is rounding error: 0.3 / 0.1 is 3, not 2.999…
PLACES = 6
DAYS_IN_PART_MONTH = 30


def add_months(day: FloatArray, months: FloatArray) -> FloatArray:
    """Keeps the day of the month, or takes the month's last."""
    known = ~np.isnan(day + months)
    months = np.round(np.where(known, months, 0), PLACES)
    date = DAY_ZERO + np.where(known, day, 0).astype("timedelta64[D]")
    month = date.astype("datetime64[M]")
    later = month + np.floor(months).astype("timedelta64[M]")
    same_day = later.astype("datetime64[D]") + (date - month.astype("datetime64[D]"))
    last_day = (later + np.timedelta64(1, "M")).astype("datetime64[D]") - np.timedelta64(1, "D")
    whole = (np.minimum(same_day, last_day) - DAY_ZERO).astype(float)
    return np.where(known, whole + np.floor(months % 1 * DAYS_IN_PART_MONTH), np.nan)


def earliest(*candidates: FloatArray, slack: float) -> tuple[FloatArray, BoolArray]:
    """The least of those that are known, and where they differ by more than `slack`."""
    least = np.fmin.reduce(candidates)
    return least, np.fmax.reduce(candidates) - least > slack


def left_until(due: FloatArray, now: FloatArray) -> FloatArray:
    return np.round(due - now, PLACES) + 0.0


def projected(day: FloatArray, left: FloatArray, per_day: FloatArray) -> FloatArray:
    """The last day that begins within the limit. Infinite for an aircraft that does not fly, or hardly."""
    flies = per_day > 0
    days = np.floor(np.round(left / np.where(flies, per_day, np.nan), PLACES))
    due = np.where((per_day == 0) & (left >= 0), np.inf, day + days)
    return np.where(due > LAST_DAY, np.inf, np.where(due < 1, np.nan, due))
