"""How often a repaired system is lost, however rare that is.

Elements fail and are repaired independently, so the block diagram turns their renewal curves into the system's exact
availability and rate of losses. With W(t) the losses expected by t, the chance of none is at least 1 − W(t), and about
exp(−W(t)) where they are rare (Vesely 1970).
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.integrate import cumulative_trapezoid

from fleetdash.arrays import FloatArray, log_chance
from fleetdash.caching import frozen_property
from fleetdash.models.redundancy.element_renewal import by_flights, mean_cycle, renewal
from fleetdash.models.redundancy.system import System, triggers
from fleetdash.models.reliability.block_diagram import Chances, Group, chances, criticality
from fleetdash.models.reliability.life_laws import Exponential
from fleetdash.models.reliability.survival import Survival, gauss_points
from fleetdash.progress import advance

POINTS, MOST_EVEN_POINTS, BATCH = 700, 3000, 400
LEAST_RATE = 1e-290


@dataclass(frozen=True)
class Rates:
    """Against time. The last entries are the steady state, and hold from there on."""

    time: FloatArray
    down: FloatArray
    losses: FloatArray  # per hour
    hazard: FloatArray  # per hour of working

    def total(self, values: FloatArray, time: FloatArray) -> FloatArray:
        """The integral of one of the curves up to each time."""
        so_far, last = cumulative_trapezoid(values, self.time, initial=0), np.searchsorted(self.time, time, "right") - 1
        return so_far[last] + (values[last] + np.interp(time, self.time, values)) / 2 * (time - self.time[last])

    def average(self, values: FloatArray, horizon: float) -> float:
        return float(self.total(values, np.array([horizon]))[0]) / horizon


def rates(system: System) -> Rates:
    renewals = [renewal(law, system.repair) for law in system.laws]
    first, last = min(each.time[each.time > 0][0] for each in renewals), max(each.time[-1] for each in renewals)
    longest = max((each.time for each in renewals), key=len)
    time = np.concatenate([[0], np.geomspace(first, last, POINTS), longest[:: 1 + len(longest) // MOST_EVEN_POINTS]])
    time = np.unique(time if first < last else [0, last])
    down, rate = np.array([each.at(time) for each in renewals]).transpose(1, 0, 2)
    parts = [_system_rates(system, down[:, n : n + BATCH], rate[:, n : n + BATCH]) for n in range(0, len(time), BATCH)]
    return Rates(time, *np.concatenate(parts, axis=1))


def losses_over_flights(system: System, flights: int) -> float:
    """Per hour over the first flights, with repair after landing."""
    down = [by_flights(law, system.repair.time, flights + 1)[1, :flights].clip(0, 1) for law in system.laws]
    return float(chances(system.diagram, [Chances(1 - each, each) for each in down]).failed.mean()) / system.repair.time


def steady_losses(system: System) -> FloatArray:
    """Per hour in the long run, by the kind of element whose failure brings the system down."""
    time, cycles = system.repair.time, np.array([mean_cycle(law, system.repair) for law in system.laws])
    down = (time / cycles)[:, None]
    kinds = [Chances(1 - each, each) for each in down]
    if system.repair.rule == "delay":
        return criticality(system.diagram, kinds)[:, 0] / cycles
    # Within a flight, failures are taken to come at a steady rate. That affects only who comes last.
    laws = tuple(Exponential(-time / np.log1p(-min(each, 1 - 1e-12))) for each in down[:, 0])
    shares = triggers(System(system.diagram, laws), time)
    return shares / max(shares.sum(), LEAST_RATE) * chances(system.diagram, kinds).failed[0] / time


@dataclass(frozen=True)
class RareLosses:
    """The life from the rate of losses. Single points of failure are taken apart, since their life is known exactly."""

    system: System

    @frozen_property
    def _parts(self) -> tuple[System | None, System]:
        members = _in_series(self.system.diagram)
        alone, rest = (tuple(each for each in members if isinstance(each, int) == is_alone) for is_alone in (1, 0))
        singles = System(Group(len(alone), alone), self.system.laws) if alone else None
        return singles, replace(self.system, diagram=Group(len(rest), rest))

    @frozen_property
    def rates(self) -> Rates:
        return rates(self._parts[1])

    def _log_singles(self, time: FloatArray) -> FloatArray:
        singles = self._parts[0]
        return np.zeros_like(time) if singles is None else singles.unrepaired.log_survival(time)

    def life(self, hazard: FloatArray | None = None) -> Survival:
        """With another `hazard` for the redundant part, if given."""
        rate = self.rates.hazard if hazard is None else hazard
        return Survival(lambda time: self._log_singles(time) - self.rates.total(rate, time), self._scale)

    @frozen_property
    def least_life(self) -> Survival:
        def log_survival(time: FloatArray) -> FloatArray:
            expected = np.minimum(self.rates.total(self.rates.losses, time), 1)
            return self._log_singles(time) + log_chance(1 - expected, expected)

        return Survival(log_survival, self._scale)

    @property
    def _scale(self) -> float:
        singles, redundant = self._parts[0], 1 / max(self.rates.hazard[-1], 1e-270)
        return redundant if singles is None else min(redundant, singles.unrepaired.mean)

    @frozen_property
    def error(self) -> float:
        """Relative. Losses are not quite a Poisson stream: another element may fail before all have recovered."""
        rest, found = self._parts[1], self.rates
        peaks = np.array([renewal(law, rest.repair).down.max() for law in rest.laws]) * (rest.counts > 0)
        outage = found.down[-1] / max(found.losses[-1], LEAST_RATE)
        # Elements that start together may also fail together, again and again, before they drift apart.
        early_excess = (found.total(found.hazard, found.time) - found.hazard[-1] * found.time).max()
        return float(max(peaks.max(), peaks @ rest.counts * outage / rest.repair.time) + early_excess)


def _in_series(block: Group | int) -> list[Group | int]:
    if isinstance(block, int) or block.spare:
        return [block]
    return [each for member in block.members for each in _in_series(member)]


def _system_rates(system: System, down: FloatArray, rate: FloatArray) -> FloatArray:
    advance()
    kinds = [Chances(1 - each, each) for each in down]
    state = chances(system.diagram, kinds)
    if system.repair.rule == "delay":
        losses = (criticality(system.diagram, kinds) * rate).sum(axis=0)
        return np.array([state.failed, losses, losses / np.maximum(state.works, 1e-100)])
    shares, weights = (each.ravel() for each in gauss_points(np.linspace(0, 1, 3)))
    in_flight = chances(system.diagram, [Chances.from_log(np.outer(shares, kind.log)) for kind in kinds])
    return np.array([weights @ in_flight.failed, state.failed / system.repair.time, -state.log / system.repair.time])
