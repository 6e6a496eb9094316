"""Readings that the fleet method should not take at face value: wild ones, and resets that nobody marked."""

from dataclasses import dataclass

import numpy as np

from fleetdash.analyses.forecast.episodes import BACK_TO, step_noise
from fleetdash.arrays import BoolArray, ratio, run_ends, run_starts
from fleetdash.models.forecast.paths import Paths

# An odd step is this many standard deviations of a step, and this share of the way to the limit.
ODD_STEP, LEAST_ODD = 6, 0.12
FAR_SHORT = 0.5
SPEEDING = 1.5  # from one step to the next


@dataclass(frozen=True)
class Oddities:
    """By reading."""

    wild: BoolArray  # to be left out
    reset: BoolArray  # the first of a new part
    leap: BoolArray  # a latest reading far ahead, which is kept, since nothing yet says that it is wrong


def screen(paths: Paths) -> Oddities:
    """The values are wear, from 0 when new to 1 at the limit."""
    first, last, wear = run_starts(paths.path), run_ends(paths.path), paths.value
    into, gap = (np.where(first, 0, np.diff(each, prepend=0)) for each in (wear, paths.time))
    rate, usual_gap = (float(np.median(each[gap > 0])) if gap.any() else 1.0 for each in (ratio(into, gap), gap))
    ahead = into - rate * gap
    # A long gap leaves room for a rate of the path's own.
    odd = max(ODD_STEP * step_noise(ahead[~first]), LEAST_ODD) + abs(rate) * np.maximum(gap - usual_gap, 0)
    is_odd, out = np.abs(ahead) > odd, np.where(last, 0, np.roll(ahead, -1))
    wild = is_odd & np.roll(is_odd, -1) & (np.abs(ahead + out) < np.maximum(np.abs(ahead), np.abs(out)) / 2)
    # Far short of new, on a path that is not: a zero typed for a reading that was not taken.
    is_short = wear < -FAR_SHORT
    wild |= (
        is_short
        & (paths.total(is_short) <= paths.total(~is_short) / 2)[paths.path]
        & paths.total(is_odd).astype(bool)[paths.path]
    )
    # Between two wild readings, a sound one looks wild too.
    wild &= is_short | ~(np.roll(wild, 1) & np.roll(wild, -1))
    fell = (into < -odd) & (wear < BACK_TO * (wear - into)) & ~np.roll(wild, 1) & ~wild
    # Wear that has been speeding up for a while is no leap.
    own_pace = np.maximum(np.roll(ratio(into, gap, 0), 1), 0) * gap
    leap = last & (ahead > odd) & (into - SPEEDING * own_pace > odd) & ~np.roll(wild, 1)
    # A low latest reading may be a new part or a slip. The safe reading is a slip.
    return Oddities(wild | (fell & last), fell & ~last, leap)
