"""From parameters to aircraft, and from aircraft to groups.

    one aircraft                 G_c = 1 − Π (1 − G_i) over its parameters   (eq. 9)
    an aircraft drawn at random  the mean of the G_c                         (eq. 10)
    the first in a group         1 − Π (1 − G_c)

The γ-life of any of these is the time at which it equals 1 − γ.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray, ratio, sum_by
from fleetdash.caching import frozen_property
from fleetdash.models.forecast.time_left import TimeLeft
from fleetdash.models.forecast.time_to_limit import TimeToLimit
from fleetdash.progress import advance

Distribution = Callable[[FloatArray], FloatArray]

# A life outside this factor of the time scale counts as zero or unbounded.
SEARCH_SPAN = 1e9
FIRST_HALVINGS = 12  # narrow that span to 1 %, within which a distribution is nearly straight
SECANT_STEPS, LAST_HALVINGS = 12, 32
TOLERANCE = 1e-11
NO_JUMPS = np.zeros(0)


def gamma_life(
    probability: Distribution,
    shape: int | tuple[int, ...],
    gamma: float | FloatArray,
    time_scale: float | FloatArray,
    jumps: FloatArray = NO_JUMPS,
) -> FloatArray:
    """For an array of distributions at once, the time that each outlasts with probability `gamma`.

    Infinite where the chance of reaching a limit never gets to 1 − γ. Each life is kept between two times, which close
    in by halving and then by the Illinois method. Naming the times at which a distribution may jump only saves steps.
    """
    shortest, longest = np.full(shape, time_scale / SEARCH_SPAN), np.full(shape, time_scale * SEARCH_SPAN)
    low, high = shortest, longest
    below, above, was_reached = np.full(shape, -1.0), np.full(shape, 1.0), np.full(shape, False)
    jumps = np.sort(np.append(jumps, np.inf))
    for step in range(FIRST_HALVINGS + SECANT_STEPS + LAST_HALVINGS):
        advance()
        if step >= FIRST_HALVINGS and ((high - low <= TOLERANCE * high) | (low == shortest) | (high == longest)).all():
            break
        is_secant = FIRST_HALVINGS <= step < FIRST_HALVINGS + SECANT_STEPS
        trial = _secant(low, high, below, above, jumps) if is_secant else np.sqrt(low * high)
        excess = probability(trial) - (1 - gamma)
        reached = excess >= 0
        # An end that stays put twice running has its weight halved, so that it moves too.
        weight = np.where(reached == was_reached, 0.5, 1.0) if step > FIRST_HALVINGS else 1.0
        low, below = np.where(reached, low, trial), np.where(reached, weight * below, excess)
        high, above = np.where(reached, trial, high), np.where(reached, excess, weight * above)
        was_reached = reached
    return np.select([high == longest, low == shortest], [np.inf, 0.0], low)


def _secant(low: FloatArray, high: FloatArray, below: FloatArray, above: FloatArray, jumps: FloatArray) -> FloatArray:
    """The next time to try. It lies a little inside the ends, so that they close on a life that is already found."""
    share = np.nan_to_num(ratio(-below, above - below), nan=0.5)
    jump = jumps[np.searchsorted(jumps, low, "right")]
    margin = np.minimum(TOLERANCE * high, high - low) / 2
    inside = np.clip(np.where(jump <= high, jump, low + share * (high - low)), low + margin, high - margin)
    return np.where(jump < high, jump, inside)


def path_lives(law: TimeToLimit | TimeLeft, gamma: float, time_scale: float) -> FloatArray:
    """`gamma_life` of each path. A table of quantiles needs no search."""
    if isinstance(law, TimeToLimit):
        return gamma_life(law.probability, len(law.rate), gamma, time_scale)
    life = law.life(gamma)
    return np.select([life >= time_scale * SEARCH_SPAN, life <= time_scale / SEARCH_SPAN], [np.inf, 0.0], life)


def any_of(probability: FloatArray, group: IntArray, count: int) -> FloatArray:
    """For each group, the chance that at least one of its independent members has reached a limit."""
    with np.errstate(divide="ignore"):
        return 0.0 - np.expm1(sum_by(group, np.log1p(-probability), count))


def mean_of(probability: FloatArray, group: IntArray, count: int) -> FloatArray:
    """For each group, the chance that a member drawn at random has reached a limit."""
    return ratio(sum_by(group, probability, count), np.bincount(group, minlength=count).astype(float))


@dataclass(frozen=True)
class FleetLife:
    """The laws of all paths, and the aircraft that each belongs to. See `dependence` for the last two."""

    paths: TimeToLimit | TimeLeft
    aircraft: IntArray
    count: int
    cluster: IntArray
    theta: FloatArray

    @classmethod
    def independent(cls, paths: TimeToLimit | TimeLeft, aircraft: IntArray, count: int) -> "FleetLife":
        return cls(paths, aircraft, count, np.arange(len(aircraft)), np.ones(len(aircraft)))

    @classmethod
    def joined(cls, lives: Sequence["FleetLife"]) -> "FleetLife":
        """The aircraft of each in turn, as one fleet. Their laws are of one kind."""
        kind, starts = type(lives[0].paths), np.cumsum([0, *(life.count for life in lives)])
        law = (np.concatenate([getattr(life.paths, field.name) for life in lives], axis=-1) for field in fields(kind))
        return cls(
            paths=kind(*law),
            aircraft=np.concatenate([life.aircraft + start for life, start in zip(lives, starts[:-1], strict=True)]),
            count=int(starts[-1]),
            cluster=np.concatenate([life.cluster for life in lives]),
            theta=np.concatenate([life.theta for life in lives]),
        )

    def of_aircraft(self, chosen: BoolArray) -> "FleetLife":
        kept = chosen[self.aircraft]
        aircraft = (np.cumsum(chosen) - 1)[self.aircraft[kept]]
        return FleetLife(self.paths.take(kept), aircraft, int(chosen.sum()), self.cluster[kept], self.theta[kept])

    def probability(self, age: FloatArray) -> FloatArray:
        """The chance that each aircraft has reached a limit by its own `age`. Aircraft are the last axis."""
        each = self.paths.probability(age[..., self.aircraft])
        if (self.theta == 1).all():
            return any_of(each, self.aircraft, self.count)
        first, which = self._clusters
        hazard = -np.log1p(-np.minimum(each, 1 - 1e-16))
        together = sum_by(which, hazard**self.theta, len(first)) ** (1 / self.theta[first])
        return -np.expm1(-sum_by(self.aircraft[first], together, self.count))

    def of_one(self, paths: IntArray) -> "FleetLife":
        """For the one aircraft that has these paths."""
        return FleetLife(self.paths.take(paths), np.zeros_like(paths), 1, self.cluster[paths], self.theta[paths])

    @frozen_property
    def _clusters(self) -> tuple[IntArray, IntArray]:
        keys = self.aircraft * (self.cluster.max() + 1) + self.cluster
        return np.unique(keys, return_index=True, return_inverse=True)[1:]
