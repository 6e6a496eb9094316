"""Block diagrams whose numbers are single elements: rewriting them, and which elements run in a given state.

In a standby group the first `need` sound members run, so one that is repaired takes over again. When a running member
fails the next is called on. If the switch then fails the group is stuck: it is lost, and stands still until one of its
elements is repaired.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fleetdash.arrays import BoolArray
from fleetdash.caching import frozen_property
from fleetdash.models.reliability.block_diagram import Group

Block = Group | int


def rewritten(group: Group, element: Callable[[int], Block]) -> Group:
    """With each mention replaced, in reading order."""
    members = (element(each) if isinstance(each, int) else rewritten(each, element) for each in group.members)
    return replace(group, members=tuple(members))


def elements_of(block: Block) -> tuple[int, ...]:
    return (block,) if isinstance(block, int) else block.elements


def in_series(*blocks: Block) -> Group:
    return Group(len(blocks), blocks)


def is_lost(block: Block, failed: Collection[int]) -> bool:
    """If every switch works."""
    if isinstance(block, int):
        return block in failed
    return sum(is_lost(member, failed) for member in block.members) > block.spare


def without(block: Block, sound: Collection[int]) -> Block | None:
    """What is left to fail if those elements never do."""
    if isinstance(block, int):
        return None if block in sound else block
    members = tuple(left for each in block.members if (left := without(each, sound)) is not None)
    need = len(members) - block.spare
    if need <= 0:
        return None
    return members[0] if len(members) == 1 else replace(block, need=need, members=members)


class States(NamedTuple):
    """A column for each state."""

    down: BoolArray  # by element
    stuck: BoolArray  # by standby group

    def copy(self) -> "States":
        return States(self.down.copy(), self.stuck.copy())


@dataclass(frozen=True)
class Switching:
    diagram: Group

    @frozen_property
    def groups(self) -> list[Group]:
        """The standby groups, each before any that it lies in."""
        return [group for group in self.diagram.groups() if group.standby][::-1]

    def sound(self, count: int) -> States:
        return States(
            np.zeros((max(self.diagram.elements) + 1, count), bool), np.zeros((len(self.groups), count), bool)
        )

    def lost(self, block: Block, states: States) -> BoolArray:
        if isinstance(block, int):
            return states.down[block]
        lost: BoolArray = self._failed_members(block, states) > block.spare
        return lost | states.stuck[self.groups.index(block)] if block.standby else lost

    def running(self, states: States) -> BoolArray:
        runs = ~states.down
        for number, group in enumerate(self.groups):
            sound_before = np.zeros(runs.shape[1], int)
            for member in group.members:
                runs[list(elements_of(member))] &= (sound_before < group.need) & ~states.stuck[number]
                sound_before += ~self.lost(member, states)
        return runs

    def is_called(self, group: Group, before: States, after: States) -> BoolArray:
        """Whether its switch has to work."""
        failed = self._failed_members(group, after)
        return (failed > self._failed_members(group, before)) & (failed <= group.spare)

    def _failed_members(self, group: Group, states: States) -> np.ndarray:
        return np.asarray(sum(self.lost(member, states) for member in group.members))
