"""A system rewritten as independent sources of failure, which is what the solvers work on.

A shared element is one number that stands in several places, and so is a common cause. One that loses the system on
its own is moved to the front, in series, which often leaves a plain tree. A standby group is one source.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

import numpy as np

from fleetdash.arrays import FloatArray
from fleetdash.caching import cached, cached_property, frozen_property
from fleetdash.models.redundancy.decision_diagram import MOST_NODES, DecisionDiagram, TooLargeError, decision_diagram
from fleetdash.models.redundancy.parts import NO_REPAIR, Part, Repair, UnsolvableError
from fleetdash.models.redundancy.standby import Member, Standby, solved_standby
from fleetdash.models.redundancy.wiring import Block, elements_of, in_series, is_lost, rewritten, without
from fleetdash.models.reliability.block_diagram import Chances, Group, chances, criticality
from fleetdash.models.reliability.life_laws import is_memoryless
from fleetdash.models.reliability.survival import Survival


class Moments(NamedTuple):
    """Instants that stand for a stretch of time. By source: its state, and its failures around each instant."""

    states: list[Chances]
    failures: FloatArray
    causes: list[FloatArray]  # of each standby group's failures


@dataclass(frozen=True)
class Layout:
    wiring: Group  # each number is one element
    elements: tuple[int, ...]  # the part that each is a copy of
    parts: tuple[Part, ...]
    repair: Repair

    @cached_property
    def standby_groups(self) -> list[Group]:
        """The outermost ones."""
        groups = [group for group in self.wiring.groups() if group.standby]
        return [each for each in groups if not any(each in list(other.groups())[1:] for other in groups)]

    @cached_property
    def standbys(self) -> list[Standby]:
        def solved(group: Group) -> Standby:
            of_parts = rewritten(group, self.elements.__getitem__)
            return solved_standby(of_parts, self.parts, self.repair, lambda n: _member(of_parts.members[n], self.parts))

        return [solved(group) for group in self.standby_groups]

    @cached_property
    def top(self) -> Group:
        """The wiring with each standby group as one more element, numbered after the others."""

        def folded(block: Block) -> Block:
            if isinstance(block, int):
                return block
            if block.standby:
                return len(self.elements) + self.standby_groups.index(block)
            return replace(block, members=tuple(map(folded, block.members)))

        top = folded(self.wiring)
        return in_series(top) if isinstance(top, int) else top

    @cached_property
    def source_of(self) -> tuple[int, ...]:
        """Sources are the parts, and then the standby groups."""
        return (*self.elements, *range(len(self.parts), len(self.parts) + len(self.standby_groups)))

    @cached_property
    def diagram(self) -> Group:
        """Of sources. It is the whole truth only for a tree."""
        return rewritten(self.top, self.source_of.__getitem__)

    @cached_property
    def is_tree(self) -> bool:
        return len(set(self.top.elements)) == len(self.top.elements)

    @cached_property
    def decisions(self) -> DecisionDiagram:
        kinds = [self.parts[part].kind for part in self.elements] + [-1] * len(self.standby_groups)
        return decision_diagram(self.top, kinds)

    @frozen_property
    def counts(self) -> FloatArray:
        return np.bincount([self.elements[n] for n in set(self.wiring.elements)], minlength=len(self.parts)) * 1.0

    @cached_property
    def used_parts(self) -> list[Part]:
        return [part for part, copies in zip(self.parts, self.counts, strict=True) if copies]

    @property
    def is_memoryless(self) -> bool:
        return all(is_memoryless(part.law) for part in self.used_parts)

    @cached_property
    def intervals(self) -> list[float]:
        return sorted({part.interval for part in self.used_parts if part.interval})

    @property
    def is_lost_unseen(self) -> bool:
        """Whether hidden failures alone can bring it down."""
        return is_lost(self.wiring, [number for number, part in enumerate(self.elements) if self.parts[part].interval])

    @frozen_property
    def cycles(self) -> FloatArray:
        """A typical time from one renewal of each part to the next. A heavy tail's mean would overstate it."""
        lives = [min(part.law.mean, 5 * float(part.law.quantile(0.5))) + part.interval / 2 for part in self.parts]
        return np.array(lives) + self.repair.time

    @property
    def event_rate(self) -> float:
        """Roughly, element failures per hour."""
        return float((self.counts / self.cycles).sum())

    def chances(self, sources: Sequence[Chances]) -> Chances:
        if self.is_tree:
            return chances(self.diagram, sources)
        return self.chances_by_element([sources[each] for each in self.source_of])

    def chances_by_element(self, elements: Sequence[Chances]) -> Chances:
        """Of `top`, when the copies of a source differ."""
        return chances(self.top, elements) if self.is_tree else self.decisions.chances(elements)

    def criticality(self, sources: Sequence[Chances]) -> FloatArray:
        """For each source, summed over its copies: the chance that the system hangs on that one."""
        if self.is_tree:
            return criticality(self.diagram, sources)
        total = np.zeros((len(sources), *sources[0].works.shape))
        np.add.at(total, list(self.source_of), self.decisions.criticality([sources[each] for each in self.source_of]))
        return total

    def unrepaired_at(self, time: FloatArray) -> list[Chances]:
        sources: list[Part | Standby] = [*self.parts, *self.standbys]
        return [source.unrepaired(time) for source in sources]

    @cached_property
    def unrepaired(self) -> Survival:
        return Survival(lambda time: self.chances(self.unrepaired_at(time)).log, self.parts[0].law.mean)

    def unrepaired_moments(self, until: float) -> Moments:
        marks = self.unrepaired.landmarks
        edges = np.union1d(marks[marks < until], min(until, marks[-1]) * np.linspace(0, 1, 101))
        failures = np.diff([source.failed for source in self.unrepaired_at(edges)])
        causes = [np.diff(each.lost_by(edges)[1]) for each in self.standbys]
        return Moments(self.unrepaired_at((edges[1:] + edges[:-1]) / 2), failures, causes)

    def losses_by_part(self, moments: Moments) -> FloatArray:
        """By the part whose failure brings the system down."""
        hangs_on, parts = self.criticality(moments.states), len(self.parts)
        losses = (hangs_on * moments.failures).sum(axis=1)[:parts]
        for on_group, causes in zip(hangs_on[parts:], moments.causes, strict=True):
            losses += causes.sum(axis=0) @ on_group
        return losses


def checked_layout(wiring: Group, elements: Sequence[int], parts: Sequence[Part], repair: Repair) -> Layout:
    """Raises UnsolvableError for what no solver can do."""
    repeated = [element for element, mentions in Counter(wiring.elements).items() if mentions > 1]
    apart = _standbys_apart(wiring, {element: parts[elements[element]] for element in repeated})
    assert isinstance(apart, Group)
    single_points = [element for element in repeated if is_lost(apart, [element])]
    if single_points:
        rest = without(apart, single_points)
        apart = in_series(*single_points, *([] if rest is None else [rest]))
    layout = Layout(apart, tuple(elements), tuple(parts), repair)
    for part in layout.used_parts:
        if part.interval and repair.rule == "none":
            reason = "with no repair, an inspection of {} mends nothing. Choose a rule of repair"
            raise UnsolvableError("inspected_every", reason, part.kind)
        if part.interval and repair.rule == "delay" and part.interval < repair.time:
            reason = "{} cannot be solved with inspections closer together than the delay of repair"
            raise UnsolvableError("inspected_every", reason, part.kind)
    try:
        if layout.standbys or not layout.is_tree:
            layout.chances(layout.unrepaired_at(np.zeros(1)))
    except TooLargeError:
        key = "common_cause" if all(parts[elements[each]].is_common for each in repeated) else "shared"
        reason = f"these elements tie the diagram together too closely to solve: the limit is {MOST_NODES:,} decisions"
        raise UnsolvableError(key, reason) from None
    return layout


def _standbys_apart(block: Block, repeated: dict[int, Part]) -> Block:
    """What a standby group shares is put in series with it, which is right only if that takes the whole group."""
    if isinstance(block, int):
        return block
    if not block.standby or not block.spare:
        return Group(block.need, tuple(_standbys_apart(each, repeated) for each in block.members))
    inside = [element for element in repeated if element in block.elements]
    if set(inside) == set(block.elements) and len(block.tally) == 1 and all(is_lost(block, [n]) for n in inside):
        return in_series(*inside)
    for element in inside:
        if not all(is_lost(member, [element]) and without(member, inside) is not None for member in block.members):
            part = repeated[element]
            if part.is_common:
                reason = "a common cause in a standby group can be solved only if it takes every member, and leaves "
                raise UnsolvableError(
                    "common_cause", reason + "each some failures of its own. That of {} does not", part.kind
                )
            reason = "{} is in a standby group, where it can be shared only in series with the rest of every member"
            raise UnsolvableError("shared", reason, part.kind)
    own = without(block, inside)
    assert isinstance(own, Group)
    own = replace(own, members=tuple(_standbys_apart(each, {}) for each in own.members))
    return in_series(*inside, own) if inside else own


@cached(64)
def _member(block: Block, parts: tuple[Part, ...]) -> Member:
    numbers = count()
    layout = Layout(rewritten(in_series(block), lambda _: next(numbers)), elements_of(block), parts, NO_REPAIR)
    last = layout.losses_by_part(layout.unrepaired_moments(np.inf))
    return Member(replace(layout.unrepaired, depth=100), last / last.sum())
