"""A cold standby group, solved apart so that the rest of the diagram can treat it as one element.

Memoryless members make a Markov chain. Members that age are solved with no repair, with p the switch's chance:

- One runs at a time. The group ends with member k with chance p^(k−1) (1 − p), or with the last, and its life is then
  the sum of the first k lives.
- Several run, and all are alike. Each place is a renewal process; with N(t) their failures in all, the group works
  with chance Σ pⁿ P(N = n) over n up to the spares.

`causes` are always by whether a switch failed, by the part that failed last, and by time.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import numpy as np

from fleetdash.arrays import FloatArray
from fleetdash.caching import cached
from fleetdash.models.redundancy.element_renewal import Renewal
from fleetdash.models.redundancy.markov import Chain, chain_of
from fleetdash.models.redundancy.parts import Part, Repair, UnsolvableError
from fleetdash.models.redundancy.wiring import rewritten
from fleetdash.models.reliability.block_diagram import Chances, Group
from fleetdash.models.reliability.life_laws import is_memoryless
from fleetdash.models.reliability.life_sums import convolved
from fleetdash.models.reliability.survival import Survival

MOST_STATES, MOST_AGEING_SPARES = 150, 10
CELLS = 1024  # of a convolution: its mean is then right to about 10⁻⁵
SETTLED_DELAYS = 60


@dataclass(frozen=True)
class Standby(ABC):
    group: Group  # of parts, each mention one more
    parts: tuple[Part, ...]

    def unrepaired(self, time: FloatArray) -> Chances:
        return self.lost_by(time)[0]

    @abstractmethod
    def lost_by(self, time: FloatArray) -> tuple[Chances, FloatArray]:
        """With no repair: its state, and the causes so far."""

    def repaired(self, delay: float, time: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Its chance of being down and its causes per hour, if the delay is exponential with that mean."""
        chain = _chain(self.group, self.parts, delay)
        if chain is None:
            raise UnsolvableError("structure", _TOO_LARGE)
        states = chain.at(time)
        return states @ chain.is_lost, _by_part(self, chain.losses @ states.T)

    def settled(self, delay: float) -> tuple[FloatArray, FloatArray]:
        return self.repaired(delay, np.array([SETTLED_DELAYS * delay]))

    def renewal(self, repair: Repair) -> Renewal:
        if repair.rule == "landing":
            flight = np.array([repair.time])
            return Renewal(flight, self.unrepaired(flight).failed, self.unrepaired(flight).failed / flight)
        time = repair.time * np.append(0, np.geomspace(1e-3, SETTLED_DELAYS, 200))
        down, causes = self.repaired(repair.time, time)
        return Renewal(time, down, causes.sum(axis=(0, 1)))


@dataclass(frozen=True, eq=False)
class Member:
    life: Survival
    last: FloatArray  # by part, the chance that it is the last to fail


@dataclass(frozen=True)
class _Memoryless(Standby):
    def lost_by(self, time: FloatArray) -> tuple[Chances, FloatArray]:
        chain = _chain(self.group, self.parts, math.inf)
        assert chain is not None
        states = chain.at(time)
        causes = np.zeros((*chain.losses.shape[:2], len(time)))
        causes[chain.losses.any(axis=2)] = states[:, chain.is_lost].T
        found = Chances(np.minimum(states @ ~chain.is_lost, 1), np.minimum(states @ chain.is_lost, 1))
        return found, _by_part(self, causes)


@dataclass(frozen=True)
class _Ageing(Standby):
    members: tuple[Member, ...]
    sums: tuple[Survival, ...]  # of the first 1, 2, … lives

    def lost_by(self, time: FloatArray) -> tuple[Chances, FloatArray]:
        sums = [Chances.from_log(each.log_survival(time)) for each in self.sums]
        chance, spare = self.group.switch_chance, self.group.spare
        ended = sums if self.group.need == 1 else _pooled(sums, self.group.need)
        works, causes = np.zeros_like(time), np.zeros((2, len(self.parts), len(time)))
        for switches, (member, end) in enumerate(zip(self.members, ended, strict=False)):
            is_last = switches == spare
            weight = chance**switches * (1 if is_last else 1 - chance)
            works = works + weight * end.works
            causes[int(not is_last)] += weight * np.outer(member.last, end.failed)
        return Chances(np.minimum(works, 1), np.minimum(causes.sum(axis=(0, 1)), 1)), causes


_TOO_LARGE = f"a standby group may have up to {MOST_STATES} states of its members. Give it fewer, or like, members"


def solved_standby(group: Group, parts: tuple[Part, ...], repair: Repair, member: Callable[[int], Member]) -> Standby:
    """`member` gives the life of the member at a place in the group."""
    ageing = [parts[part].kind for part in group.elements if not is_memoryless(parts[part].law)]
    if ageing and repair.rule != "none":
        reason = "a standby group that is repaired can be solved only for exponential lives, which {} has not"
        raise UnsolvableError("structure", reason, ageing[0])
    if hidden := [parts[part].kind for part in group.elements if parts[part].interval]:
        reason = "{} is in a standby group, where hidden failures cannot be solved. Make it a group that all run"
        raise UnsolvableError("inspected_every", reason, hidden[0])
    if not ageing and _chain(group, parts, math.inf):
        return _Memoryless(group, parts)
    if repair.rule != "none":
        raise UnsolvableError("structure", _TOO_LARGE)
    if group.need > 1 and len(group.tally) > 1:
        reason = (
            "a standby group that needs several members can be solved only if they are alike, or few and exponential"
        )
        raise UnsolvableError("structure", reason)
    if group.spare > MOST_AGEING_SPARES:
        reason = f"a standby group whose members age may have up to {MOST_AGEING_SPARES} of them waiting"
        raise UnsolvableError("structure", reason)
    members = tuple(member(group.members.index(each)) for each in group.members[: group.spare + 1])
    return _Ageing(group, parts, members, tuple(_sum(members[: end + 1]) for end in range(len(members))))


@cached(64)
def _sum(members: tuple[Member, ...]) -> Survival:
    lives = [each.life for each in members]
    return convolved([(life, lives.count(life)) for life in dict.fromkeys(lives)], CELLS)


def _pooled(sums: list[Chances], places: int) -> list[Chances]:
    """From the time of one place's 1st, 2nd, … failure to that of the 1st, 2nd, … among all places."""
    at_least = np.array([np.ones_like(sums[0].failed), *(each.failed for each in sums)])
    at_most = np.array([np.zeros_like(sums[0].works), *(each.works for each in sums)])
    exactly = np.maximum(np.where(at_least[:-1] < 0.5, -np.diff(at_least, axis=0), np.diff(at_most, axis=0)), 0)
    total, beyond = exactly, at_least[-1]
    for _ in range(places - 1):
        beyond = beyond + (total * at_least[:0:-1]).sum(axis=0)
        total = np.array([(total[: n + 1] * exactly[n::-1]).sum(axis=0) for n in range(len(total))])
    return [Chances(total[: n + 1].sum(axis=0), beyond + total[n + 1 :].sum(axis=0)) for n in range(len(total))]


@cached(64)
def _chain(group: Group, parts: tuple[Part, ...], delay: float) -> Chain | None:
    numbers, means = count(), [parts[part].law.mean for part in group.elements]
    chain = chain_of(rewritten(group, lambda _: next(numbers)), means, delay, MOST_STATES, math.isinf(delay))
    return chain.absorbing() if chain and math.isinf(delay) else chain


def _by_part(standby: Standby, by_element: FloatArray) -> FloatArray:
    return np.eye(len(standby.parts))[:, list(standby.group.elements)] @ by_element
