"""A block diagram in which an element may stand in several places, as a binary decision diagram (Bryant 1986).

A node asks whether one element has failed. Every path asks about an element at most once, so the chance of a loss
below a node is F = p F(if it works) + q F(if it has failed), with nothing subtracted. The chance that the system hangs
on an element is the sum over its nodes of the chance of coming there, times the difference of the two branches.
"""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from fleetdash.arrays import FloatArray
from fleetdash.models.reliability.block_diagram import Chances, Group
from fleetdash.progress import advance

WORKS, LOST = 0, 1
MOST_NODES, MOST_STEPS = 5000, 150_000
BATCH_VALUES = 2_000_000
Node = tuple[int, int, int]  # an element, the next node if it works, and the next if it has failed


class TooLargeError(Exception):
    pass


@dataclass(frozen=True)
class DecisionDiagram:
    nodes: tuple[Node, ...]  # the two ends, then each node after those it leads to, and the root last
    order: tuple[int, ...]  # in which the elements are asked about

    def chances(self, elements: Sequence[Chances]) -> Chances:
        roots = [[each[-1] for each in self._below(batch)] for batch in self._batches(elements)]
        return Chances(*np.minimum(np.concatenate(roots, axis=1), 1).reshape(2, *elements[0].works.shape))

    def criticality(self, elements: Sequence[Chances]) -> FloatArray:
        found = np.concatenate([self._hangs_on(batch) for batch in self._batches(elements)], axis=1)
        return found.reshape(len(elements), *elements[0].works.shape)

    def cut_sets(self, costs: Sequence[int], most: int) -> tuple[list[frozenset[int]], bool]:
        """The cheapest minimal sets of failures that lose the system, by A*, and whether they are all there are."""
        nodes, root = self._minimal_sets()
        least = [np.inf, 0]
        for element, without, with_it in nodes[2:]:
            least.append(min(least[without], least[with_it] + costs[element]))
        found: list[frozenset[int]] = []
        # Among equals the node nearest the end goes first, so that one set is finished before the next is begun.
        waiting: list[tuple[float, int, tuple[int, ...]]] = [(least[root], root, ())]
        while waiting and len(found) < most:
            cost, node, failed = heapq.heappop(waiting)
            if node == LOST:
                found.append(frozenset(failed))
                continue
            element, without, with_it = nodes[node]
            spent = cost - least[node]
            if without != WORKS:
                heapq.heappush(waiting, (spent + least[without], without, failed))
            heapq.heappush(waiting, (spent + costs[element] + least[with_it], with_it, (*failed, element)))
        return found, not waiting

    def _minimal_sets(self) -> tuple[list[Node], int]:
        """A diagram, and its root, in which the failures on each path to a loss are one minimal set (Rauzy 1993).

        Below a node they are those without its element, and with it those that are not enough without it.
        """
        nodes = list(self.nodes[:2])
        place = {element: number for number, element in enumerate((*self.order, -1))}
        steps = iter(range(MOST_STEPS))

        @cache
        def node(element: int, without: int, with_it: int) -> int:
            if with_it == WORKS:
                return without
            nodes.append((element, without, with_it))
            return len(nodes) - 1

        @cache
        def less(sets: int, others: int) -> int:
            if sets in (WORKS, others):
                return WORKS
            if others == WORKS:
                return sets
            if next(steps, None) is None:
                raise TooLargeError
            element = min(nodes[sets][0], nodes[others][0], key=place.__getitem__)
            mine, theirs = (nodes[n][1:] if nodes[n][0] == element else (n, WORKS) for n in (sets, others))
            return node(element, less(mine[0], theirs[0]), less(mine[1], theirs[1]))

        minimal = [WORKS, LOST]
        for element, if_works, if_failed in self.nodes[2:]:
            minimal.append(node(element, minimal[if_works], less(minimal[if_failed], minimal[if_works])))
        return nodes, minimal[-1]

    def _batches(self, elements: Sequence[Chances]) -> Iterator[list[Chances]]:
        flat = [Chances(each.works.ravel(), each.failed.ravel()) for each in elements]
        size = BATCH_VALUES // len(self.nodes)
        for start in range(0, max(len(flat[0].works), 1), size):
            advance()
            yield [Chances(each.works[start : start + size], each.failed[start : start + size]) for each in flat]

    def _below(self, elements: Sequence[Chances]) -> tuple[list[FloatArray], list[FloatArray]]:
        always, never = np.ones_like(elements[0].works), np.zeros_like(elements[0].works)
        works, lost = [always, never], [never, always]
        for element, if_works, if_failed in self.nodes[2:]:
            up, down = elements[element]
            works.append(up * works[if_works] + down * works[if_failed])
            lost.append(up * lost[if_works] + down * lost[if_failed])
        return works, lost

    def _hangs_on(self, elements: Sequence[Chances]) -> FloatArray:
        works, lost = self._below(elements)
        reached = np.zeros((len(self.nodes), len(works[0])))
        reached[-1] = 1
        total = np.zeros((len(elements), len(works[0])))
        for node in range(len(self.nodes) - 1, LOST, -1):
            element, if_works, if_failed = self.nodes[node]
            reached[if_works] += reached[node] * elements[element].works
            reached[if_failed] += reached[node] * elements[element].failed
            is_rare = lost[if_failed] < 0.5
            change = np.where(is_rare, lost[if_failed] - lost[if_works], works[if_works] - works[if_failed])
            total[element] += reached[node] * np.maximum(change, 0)
        return total


def decision_diagram(diagram: Group, kinds: Sequence[int]) -> DecisionDiagram:
    """Each number in the diagram is one element. They are asked about in reading order, or failing that by kind."""
    order = list(dict.fromkeys(diagram.elements))
    try:
        return _built(diagram, order)
    except TooLargeError:
        return _built(diagram, sorted(order, key=kinds.__getitem__))


def _built(diagram: Group, order: list[int]) -> DecisionDiagram:
    nodes: list[Node] = [(len(order), WORKS, WORKS), (len(order), LOST, LOST)]  # by place in the order
    steps = iter(range(MOST_STEPS))

    @cache
    def node(place: int, if_works: int, if_failed: int) -> int:
        if if_works == if_failed:
            return if_works
        nodes.append((place, if_works, if_failed))
        return len(nodes) - 1

    @cache
    def choose(member: int, if_works: int, if_lost: int) -> int:
        if member == WORKS or if_works == if_lost:
            return if_works
        if member == LOST:
            return if_lost
        if next(steps, None) is None:
            raise TooLargeError
        place = min(nodes[member][0], nodes[if_works][0], nodes[if_lost][0])
        branches = [nodes[n][1:] if nodes[n][0] == place else (n, n) for n in (member, if_works, if_lost)]
        return node(place, *(choose(*each) for each in zip(*branches, strict=True)))

    def build(block: Group | int) -> int:
        if isinstance(block, int):
            return node(order.index(block), WORKS, LOST)
        members = [build(each) for each in block.members]
        # Entry k: the group from this member on, when k of those before it have failed.
        rest = [WORKS] * (block.spare + 1) + [LOST]
        for place in reversed(range(len(members))):
            for failed in range(max(place + 1 - block.need, 0), min(place, block.spare) + 1):
                rest[failed] = choose(members[place], rest[failed], rest[failed + 1])
        return rest[0]

    used = {WORKS, LOST, build(diagram)}
    for number in range(len(nodes) - 1, LOST, -1):
        if number in used:
            used.update(nodes[number][1:])
    if len(used) > MOST_NODES:
        raise TooLargeError
    renumbered = {old: new for new, old in enumerate(sorted(used))}
    elements = [*order, -1]
    kept = (nodes[old] for old in renumbered)
    return DecisionDiagram(
        tuple((elements[place], renumbered[up], renumbered[down]) for place, up, down in kept), tuple(order)
    )
