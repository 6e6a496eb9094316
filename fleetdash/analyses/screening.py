"""Readings that the fleet method should not take at face value: wild ones, and resets that nobody marked."""

from dataclasses import dataclass

import numpy as np

from fleetdash.analyses.episodes import BACK_TO, step_noise
from fleetdash.arrays import BoolArray, run_ends, run_starts
from fleetdash.models.drift import Paths

# An odd step is this many standard deviations of a step, and this share of the way to the limit.
ODD_STEP, LEAST_ODD = 6, 0.12


@dataclass(frozen=True)
class Oddities:
    """By reading."""

    wild: BoolArray  # to be left out
    reset: BoolArray  # the first of a new part
    leap: BoolArray  # a latest reading far ahead, which is kept, since nothing yet says that it is wrong


def screen(paths: Paths) -> Oddities:
    """The values are wear, from 0 when new to 1 at the limit."""
    first, last, wear = run_starts(paths.path), run_ends(paths.path), paths.value
    into = np.where(first, 0, np.diff(wear, prepend=0))
    usual = float(np.median(into[~first])) if not first.all() else 0.0
    odd = max(ODD_STEP * step_noise(into[~first]), LEAST_ODD)
    out = np.where(last, 0, np.roll(into, -1))
    wild = (into * out < 0) & (np.minimum(np.abs(into - usual), np.abs(out - usual)) > odd)
    wild &= np.abs(into + out - 2 * usual) < np.maximum(np.abs(into), np.abs(out)) / 2
    # Between two wild readings, a sound one looks wild too.
    wild &= ~(np.roll(wild, 1) & np.roll(wild, -1))
    fell = (into < -odd) & (wear < BACK_TO * (wear - into)) & ~np.roll(wild, 1) & ~wild
    # A low latest reading may be a new part or a slip. The safe reading is a slip.
    return Oddities(wild | (fell & last), fell & ~last, last & (into - usual > odd) & ~np.roll(wild, 1))
