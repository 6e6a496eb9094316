"""A redundant system: a block diagram, its elements' laws and a rule of repair, and what is exact without repair."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from fleetdash.arrays import FloatArray
from fleetdash.caching import frozen_property
from fleetdash.models.reliability.block_diagram import Chances, Group, chances, criticality, failure_counts
from fleetdash.models.reliability.lattice import survival_of
from fleetdash.models.reliability.life_laws import LifeLaw, is_memoryless
from fleetdash.models.reliability.survival import Survival, gauss_points

Rule = Literal["none", "delay", "landing"]


@dataclass(frozen=True)
class Repair:
    rule: Rule = "none"
    time: float = 0.0  # the delay, or its mean, or the length of a flight
    law: LifeLaw | None = None  # of a random delay

    def scaled(self, factor: float) -> "Repair":
        return Repair(self.rule, self.time * factor, self.law and self.law.scaled(factor))


@dataclass(frozen=True)
class System:
    diagram: Group
    laws: tuple[LifeLaw, ...]
    repair: Repair = Repair()

    @frozen_property
    def counts(self) -> FloatArray:
        return np.bincount(self.diagram.elements, minlength=len(self.laws)).astype(float)

    @property
    def is_memoryless(self) -> bool:
        return all(is_memoryless(self.laws[kind]) for kind in set(self.diagram.elements))

    @frozen_property
    def cycles(self) -> FloatArray:
        """A typical time from one renewal of each kind to the next. A heavy tail's mean would overstate it."""
        return np.array([min(law.mean, 5 * float(law.quantile(0.5))) + self.repair.time for law in self.laws])

    @property
    def event_rate(self) -> float:
        """Roughly, element failures per hour."""
        return float((self.counts / self.cycles).sum())

    def elements_at(self, time: FloatArray) -> list[Chances]:
        """Each kind, if never repaired."""
        return [Chances.from_log(law.log_survival(time)) for law in self.laws]

    @frozen_property
    def unrepaired(self) -> Survival:
        return Survival(lambda time: chances(self.diagram, self.elements_at(time)).log, self.laws[0].mean)


def triggers(system: System, until: float) -> FloatArray:
    """For each kind, the chance that its failure is the one that brings an unrepaired system down by `until`."""
    marks = system.unrepaired.landmarks
    edges = np.union1d(marks[marks < until], min(until, marks[-1]) * np.linspace(0, 1, 101))
    hangs_on = criticality(system.diagram, system.elements_at((edges[1:] + edges[:-1]) / 2))
    return (hangs_on * np.diff([kind.failed for kind in system.elements_at(edges)])).sum(axis=1)


def successive_failures(system: System, time: FloatArray) -> FloatArray:
    """Row k − 1 is the chance that k or more elements have failed, with no repair."""
    kinds = system.elements_at(time)
    counts = failure_counts([kinds[kind] for kind in system.diagram.elements])
    return np.minimum(np.cumsum(counts[::-1], axis=0)[::-1][1:], 1)


def mean_failure_times(system: System) -> FloatArray:
    def log_share_working(time: FloatArray) -> FloatArray:
        works = system.counts @ np.array([kind.works for kind in system.elements_at(time)])
        return np.log(np.maximum(works / system.counts.sum(), 1e-300))

    marks = Survival(log_share_working, system.laws[0].mean).landmarks
    # The ends of a uniform law are corners.
    corners = [survival_of(law).rough_life(hazard) for law in system.laws for hazard in (1e-13, 99)]
    points, weights = gauss_points(np.union1d(marks, np.minimum(corners, marks[-1])))
    return (1 - successive_failures(system, points.ravel())) @ weights.ravel()


def stepwise_times(system: System) -> FloatArray:
    """The paper's eq. 4–7: failure k comes by 1 / Σ f over the elements left, with f = 1 / (2 × the mean life)."""
    densities = np.sort([0.5 / system.laws[kind].mean for kind in system.diagram.elements])
    return 1 / np.cumsum(densities)[::-1]
