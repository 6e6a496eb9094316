"""Nested groups of independent elements, of which `need` must work. Series and parallel are the two extremes.

The chances of working and of having failed travel as a pair, and nothing is subtracted, so 1e-20 keeps its digits.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from fleetdash.arrays import FloatArray, log_chance
from fleetdash.caching import frozen_property


class Chances(NamedTuple):
    works: FloatArray
    failed: FloatArray

    @classmethod
    def from_log(cls, log_works: FloatArray) -> "Chances":
        return cls(np.exp(log_works), -np.expm1(log_works))

    @property
    def log(self) -> FloatArray:
        return log_chance(self.works, self.failed)

    @property
    def opposite(self) -> "Chances":
        return Chances(self.failed, self.works)


@dataclass(frozen=True)
class Group:
    """A member is a group, or the number of a kind of element. Each mention is one more element.

    In a `standby` group the first `need` members run, and the rest wait unused. The functions here are for groups
    whose members all run.
    """

    need: int
    members: tuple["Group | int", ...]
    standby: bool = False
    switch_chance: float = 1.0  # that a waiting member takes over when it is called on

    @property
    def spare(self) -> int:
        return len(self.members) - self.need

    @frozen_property
    def tally(self) -> Counter["Group | int"]:
        return Counter(self.members)

    @frozen_property
    def elements(self) -> tuple[int, ...]:
        """The kind of each element, in reading order."""
        return tuple(kind for each in self.members for kind in ((each,) if isinstance(each, int) else each.elements))

    def groups(self) -> Iterator["Group"]:
        yield self
        for member in self.members:
            yield from () if isinstance(member, int) else member.groups()

    @property
    def is_series(self) -> bool:
        return not any(group.spare for group in self.groups())


def chances(block: Group | int, kinds: Sequence[Chances]) -> Chances:
    if isinstance(block, int):
        return kinds[block]
    members = {member: chances(member, kinds) for member in block.tally}
    if block.spare == 0:
        return Chances.from_log(np.sum([count * members[each].log for each, count in block.tally.items()], axis=0))
    counted, most = _fewer_to_count(block, [members[each] for each in block.members])
    failures = _running_counts(counted, most)[-1]
    found = Chances(np.minimum(failures[:-1].sum(axis=0), 1), np.minimum(failures[-1], 1))
    return found if most == block.spare else found.opposite


def criticality(block: Group | int, kinds: Sequence[Chances]) -> FloatArray:
    """For each kind, summed over its elements: the chance that the system hangs on that one (Birnbaum's importance)."""
    total = np.zeros((len(kinds), *kinds[0].works.shape))
    if isinstance(block, int):
        total[block] = 1
        return total
    members = {member: chances(member, kinds) for member in block.tally}
    counted, most = _fewer_to_count(block, [members[each] for each in block.members])
    before, after = _running_counts(counted, most), _running_counts(counted[::-1], most)[::-1]
    for member, count in block.tally.items():
        place = block.members.index(member)
        no_spare_left = (before[place][:-1] * after[place + 1][-2::-1]).sum(axis=0)
        total += count * no_spare_left * criticality(member, kinds)
    return total


def _fewer_to_count(group: Group, members: list[Chances]) -> tuple[list[Chances], int]:
    """Counting failures up to the spare ones, or working members up to the need, whichever is the shorter job."""
    if group.spare < group.need:
        return members, group.spare
    return [member.opposite for member in members], group.need - 1


def _running_counts(members: Sequence[Chances], most: int) -> list[FloatArray]:
    """Among the first 0, 1, … members: the chance of 0 to `most` failures, and last of more."""

    def with_one_more(counts: FloatArray, member: Chances) -> FloatArray:
        following = counts * member.works
        following[1:] += counts[:-1] * member.failed
        following[-1] += counts[-1] * member.failed
        return following

    none: FloatArray = np.zeros((most + 2, *members[0].works.shape))
    none[0] = 1
    return list(accumulate(members, with_one_more, initial=none))
