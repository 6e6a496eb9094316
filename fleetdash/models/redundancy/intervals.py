"""An element that is renewed only at landings or inspections: its chance of being down between two of them.

With τ the interval and u(i) the chance of a renewal at iτ, it is down at s hours into interval j with chance

    D(j, s) = Σ u(i) [S((j − i)τ) − S((j − i)τ + s)]   over i ≤ j,   where u(0) = 1 and u(i + 1) = D(i, τ).

In the long run u is constant. The first intervals are tabulated; later ones have the long run's shape in s.
"""

from dataclasses import dataclass

import numpy as np
from scipy.fft import irfft, rfft

from fleetdash.arrays import FloatArray, IntArray
from fleetdash.caching import cached
from fleetdash.models.redundancy.element_renewal import by_flights, mean_cycle, renewal
from fleetdash.models.redundancy.parts import Repair
from fleetdash.models.reliability.life_laws import LifeLaw, is_memoryless

TABULATED = 512


@dataclass(frozen=True)
class _Table:
    log_share: FloatArray  # of the interval
    log_down: FloatArray  # a row for each of the first intervals, and a last one for the long run


def shares_of_interval(law: LifeLaw, interval: float) -> FloatArray:
    """Points up to 1 between which the chance of being down is plain."""
    is_brief = interval < law.mean * min(law.variation, 1) / 20
    even, early = (16, 12) if is_brief else (256, 48)
    return np.union1d(np.geomspace(1e-7, 1, early), np.arange(1, even + 1) / even)


def down_within(law: LifeLaw, interval: float, number: IntArray | None, hours: FloatArray) -> FloatArray:
    """D(`number`, `hours`), in the shape of `hours`. With no number, in the long run."""
    if is_memoryless(law):
        return -np.expm1(-hours / law.mean)
    table = _table(law, interval)
    row = TABULATED if number is None else np.minimum(number, TABULATED)
    # Straight lines in log against log, where a young Weibull element is exact.
    place = np.log(np.maximum(hours / interval, 1e-300))
    left = np.clip(np.searchsorted(table.log_share, place) - 1, 0, len(table.log_share) - 2)
    along = (place - table.log_share[left]) / np.diff(table.log_share)[left]
    low, high = table.log_down[row, left], table.log_down[row, left + 1]
    down = np.exp(np.minimum(low + along * (high - low), 0)) * (hours > 0)
    if number is not None and (number >= TABULATED).any():
        level = renewal(law, Repair("landing", interval)).at((number + 0.5) * interval)[0]
        down *= np.where(number < TABULATED, 1, level / np.exp(table.log_down[-1, -1]))
    return np.minimum(down, 1)


@cached(128)
def _table(law: LifeLaw, interval: float) -> _Table:
    shares = shares_of_interval(law, interval)
    ages = np.arange(TABULATED + 1.0) * interval
    log_alive = np.append(0, law.log_survival(ages[1:]))[:, None]
    log_later = law.log_survival(ages[:, None] + shares * interval)
    failing = (np.exp(log_alive) * -np.expm1(np.minimum(log_later - log_alive, 0)))[:-1]
    renewed = np.append(0, by_flights(law, interval, TABULATED)[1, :-1].clip(0, 1))
    spectrum = rfft(renewed, 2 * TABULATED)[:, None] * rfft(failing, 2 * TABULATED, axis=0)
    first = failing + np.maximum(irfft(spectrum, axis=0)[:TABULATED], 0)
    # The old ones fail evenly over an interval.
    settled = (failing.sum(axis=0) + np.exp(log_alive[-1]) * shares) * interval
    settled /= mean_cycle(law, Repair("landing", interval))
    down = np.maximum.accumulate(np.vstack([first, settled]), axis=1)
    return _Table(np.log(shares), np.log(np.maximum(down, 1e-300)))
