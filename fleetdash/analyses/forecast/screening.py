"""Readings that the fleet method should not take at face value: wild ones, and resets that nobody marked.

A step from one reading to the next is *odd* if it differs from the path's usual step by far more than steps do. Nothing
here knows the limit, so that moving a limit cannot change which readings are used.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetdash.analyses.forecast.episodes import BACK_TO, step_noise
from fleetdash.arrays import BoolArray, FloatArray, ratio, run_ends, run_starts
from fleetdash.models.forecast.paths import Paths

# An odd step is at least this many standard deviations of a step, this share of the range, and this many gauge steps.
ODD_DEVIATIONS, ODD_SHARE, ODD_GAUGE_STEPS = 6, 0.15, 2.5
# This many ranges short of new, a reading is no new part's. It is a zero typed for one that was not taken.
FAR_SHORT = 3
# With fewer steps, a path goes by the fleet's usual rate.
FEWEST_OWN_STEPS = 4
# A step may be this many times the one before without being a leap.
SPEEDING = 1.5


@dataclass(frozen=True)
class Oddities:
    """By reading."""

    wild: BoolArray  # to be left out
    reset: BoolArray  # the first of a new part
    leap: BoolArray  # a latest reading far ahead, which is kept, since nothing yet says that it is wrong


def screen(paths: Paths, gauge_step: float) -> Oddities:
    """The values are wear from new, in units of the range of the readings."""
    first, last, wear = run_starts(paths.path), run_ends(paths.path), paths.value
    rise = np.where(first, 0, np.diff(wear, prepend=0))
    gap = paths.gaps
    rate = _usual_rate(paths, ratio(rise, gap))
    ahead = rise - rate * gap
    usual_gap = float(np.median(gap[gap > 0])) if gap.any() else 0.0
    least_odd = max(ODD_DEVIATIONS * step_noise(ahead[~first]), ODD_SHARE, ODD_GAUGE_STEPS * gauge_step)
    # A long gap leaves room for another rate.
    odd = least_odd + np.abs(rate) * np.maximum(gap - usual_gap, 0)
    is_odd = np.abs(ahead) > odd

    next_ahead = np.where(last, 0, np.roll(ahead, -1))
    comes_back = np.abs(ahead + next_ahead) < np.maximum(np.abs(ahead), np.abs(next_ahead)) / 2
    wild = is_odd & np.roll(is_odd, -1) & comes_back
    is_short = wear < -FAR_SHORT
    has_few_short = (paths.total(is_short) <= paths.total(~is_short) / 2) & (paths.total(is_odd) > 0)
    wild |= is_short & has_few_short[paths.path]
    # Between two wild readings, a sound one looks wild too.
    wild &= is_short | ~(np.roll(wild, 1) & np.roll(wild, -1))

    follows_sound = ~np.roll(wild, 1)
    fell = (np.maximum(rise, ahead) < -odd) & (wear < BACK_TO * (wear - rise)) & follows_sound & ~wild
    # Only a worn part can fall back to new. One that was near new and falls is moving the other way.
    fell &= (wear - rise > odd) | is_short
    own_pace = np.maximum(np.roll(ratio(rise, gap, 0), 1), 0) * gap
    leap = last & (ahead > odd) & (rise - SPEEDING * own_pace > odd) & follows_sound
    # A low latest reading may be a new part or a slip, and a slip is the safe guess.
    return Oddities(wild | (fell & last), fell & ~last, leap)


def _usual_rate(paths: Paths, rates: FloatArray) -> FloatArray:
    """For each reading, the median rate of its path. `rates` is NaN where there is no step."""
    if np.isnan(rates).all():
        return np.zeros_like(rates)
    by_path = pd.Series(rates).groupby(paths.path)
    return np.where(by_path.count() >= FEWEST_OWN_STEPS, by_path.median(), np.nanmedian(rates))[paths.path]
