"""A redundant system as it is given, and the order in which its elements fail when none is repaired."""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import FloatArray
from fleetdash.caching import cached_property, frozen_property
from fleetdash.models.redundancy.layout import Layout, checked_layout
from fleetdash.models.redundancy.parts import NO_REPAIR, Part, Repair
from fleetdash.models.redundancy.wiring import Block, in_series, rewritten
from fleetdash.models.reliability.block_diagram import Chances, Group
from fleetdash.models.reliability.lattice import survival_of
from fleetdash.models.reliability.life_laws import LifeLaw
from fleetdash.models.reliability.survival import Survival, gauss_points

LEAST_SHARE = 1e-30  # a part with less of an element's failures is left out, before its life overflows


@dataclass(frozen=True)
class System:
    diagram: Group
    laws: tuple[LifeLaw, ...]
    repair: Repair = NO_REPAIR
    shared: frozenset[int] = frozenset()
    inspected_every: tuple[tuple[int, float], ...] = ()  # by kind
    common_cause: tuple[tuple[int, float], ...] = ()

    @frozen_property
    def counts(self) -> FloatArray:
        """The copies of each kind."""
        counts = np.bincount(self.diagram.elements, minlength=len(self.laws)).astype(float)
        counts[list(self.shared)] = np.minimum(counts[list(self.shared)], 1)
        return counts

    def common_share(self, kind: int) -> float:
        share = dict(self.common_cause).get(kind, 0.0)
        return share if self.counts[kind] > 1 and share > LEAST_SHARE else 0.0

    @property
    def has_common_cause(self) -> bool:
        return any(self.common_share(kind) for kind, _ in self.common_cause)

    @cached_property
    def layout(self) -> Layout:
        """Part k is kind k's own, and the common causes follow. Raises UnsolvableError."""
        parts = [Part(kind, law, self._hidden_for(kind)) for kind, law in enumerate(self.laws)]
        common: dict[int, int] = {}
        for kind, part in enumerate(parts.copy()):
            if share := self.common_share(kind):
                common[kind] = len(parts)
                parts.append(part.split(share, is_common=True))
                parts[kind] = part.split(1 - share, is_common=False) if share < 1 else part
        elements: list[int] = []

        def element(part: int, is_one: bool) -> int:
            if is_one and part in elements:
                return elements.index(part)
            elements.append(part)
            return len(elements) - 1

        def mention(kind: int) -> Block:
            if kind not in common:
                return element(kind, kind in self.shared)
            cause = element(common[kind], True)
            return cause if self.common_share(kind) == 1 else in_series(cause, element(kind, False))

        return checked_layout(rewritten(self.diagram, mention), elements, parts, self.repair)

    def _hidden_for(self, kind: int) -> float:
        """What is inspected after every flight is as good as seen."""
        interval = dict(self.inspected_every).get(kind, 0.0)
        return 0.0 if self.repair.rule == "landing" and interval <= self.repair.time else interval

    @property
    def unrepaired(self) -> Survival:
        return self.layout.unrepaired


def successive_failures(system: System, time: FloatArray) -> FloatArray:
    """Row k − 1 is the chance that k or more elements have failed, with no repair and none on standby."""
    counts = np.zeros((int(system.counts.sum()) + 1, len(time)))
    counts[0] = 1
    for kind, law in enumerate(system.laws):
        share, copies, log_works = system.common_share(kind), int(system.counts[kind]), law.log_survival(time)
        own, common = Chances.from_log((1 - share) * log_works), Chances.from_log(share * log_works)
        all_at_once = np.roll(counts, copies, axis=0)
        for _ in range(copies):
            counts = counts * own.works + np.roll(counts, 1, axis=0) * own.failed
        counts = counts * common.works + all_at_once * common.failed
    return np.minimum(np.cumsum(counts[::-1], axis=0)[::-1][1:], 1)


def mean_failure_times(system: System) -> FloatArray:
    def log_share_working(time: FloatArray) -> FloatArray:
        works = system.counts @ np.array([law.survival(time) for law in system.laws])
        return np.log(np.maximum(works / system.counts.sum(), 1e-300))

    marks = Survival(log_share_working, system.laws[0].mean).landmarks
    # The ends of a uniform law are corners.
    corners = [survival_of(law).rough_life(hazard) for law in system.laws for hazard in (1e-13, 99)]
    points, weights = gauss_points(np.union1d(marks, np.minimum(corners, marks[-1])))
    return (1 - successive_failures(system, points.ravel())) @ weights.ravel()


def stepwise_times(system: System) -> FloatArray:
    """The paper's eq. 4–7: failure k comes by 1 / Σ f over the elements left, with f = 1 / (2 × the mean life)."""
    densities = np.sort(np.repeat([0.5 / law.mean for law in system.laws], system.counts.astype(int)))
    return 1 / np.cumsum(densities)[::-1]
