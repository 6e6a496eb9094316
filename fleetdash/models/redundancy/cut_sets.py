"""The smallest sets of failures that lose the system (minimal cut sets), and each one's share of the losses.

A set's share is the chance that all of it has failed at the moment of a loss: the sum over its members i of
(i's failures) × P(the others are down) × P(the system works | they are down and i is not). One failure may complete two
sets, so the shares can sum to more than 1. A standby group's share is divided between its switch and its running out
of members, and within each in proportion to the rates of failure.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fleetdash.models.redundancy.decision_diagram import TooLargeError, decision_diagram
from fleetdash.models.redundancy.layout import Layout, Moments
from fleetdash.models.redundancy.wiring import Block, in_series, is_lost
from fleetdash.models.reliability.block_diagram import Chances, Group

MOST_SETS = 100
# Nodes times instants times members of sets: about a tenth of a second.
MOST_WORK = 1e7
RARE = 0.01
ONE_MORE_FAILURE = 10**7  # in the costs that order the sets, this outweighs any difference in chance


@dataclass(frozen=True)
class Failure:
    what: Literal["element", "common cause", "switch"]
    kind: int | None
    number: int  # of the copy, or of the standby group, from 1 in reading order


@dataclass(frozen=True)
class CutSet:
    failures: tuple[Failure, ...]
    share: float | None


@dataclass(frozen=True)
class CutSets:
    sets: list[CutSet]  # the smallest first, and among those the likeliest
    is_complete: bool

    def share_with(self, kind: int) -> float:
        return sum(each.share or 0 for each in self.sets if any(failure.kind == kind for failure in each.failures))


def failure_of(layout: Layout, number: int) -> Failure:
    """Switches are numbered after the elements."""
    if number >= len(layout.elements):
        return Failure("switch", None, number - len(layout.elements) + 1)
    part = layout.parts[layout.elements[number]]
    copy = layout.elements[: number + 1].count(layout.elements[number])
    return Failure("common cause" if part.is_common else "element", part.kind, copy)


def cut_sets(layout: Layout, moments: Moments) -> CutSets:
    switches = [group for group in layout.wiring.groups() if group.standby]
    count = len(layout.elements)

    def with_switches(block: Block) -> Block:
        if isinstance(block, int):
            return block
        plain = Group(block.need, tuple(map(with_switches, block.members)))
        first = in_series(*plain.members[: block.need])
        if not block.standby or block.switch_chance == 1:
            return plain
        if block.switch_chance == 0:
            return first
        return in_series(plain, Group(1, (count + switches.index(block), first)))

    diagram = in_series(with_switches(layout.wiring))
    likelihood = [moments.states[part].failed.mean() for part in layout.elements]
    likelihood += [1 - group.switch_chance for group in switches]
    costs = [ONE_MORE_FAILURE - round(100 * math.log(max(each, 1e-200))) for each in likelihood]
    try:
        found, is_complete = decision_diagram(diagram, [*layout.elements, *[-1] * len(switches)]).cut_sets(
            costs, MOST_SETS
        )
    except TooLargeError:
        found, is_complete = [frozenset([n]) for n in sorted(set(diagram.elements)) if is_lost(diagram, [n])], False

    shares = _shares(layout, moments, found, switches, is_complete)
    sets = [
        CutSet(tuple(failure_of(layout, n) for n in sorted(each)), share)
        for each, share in zip(found, shares, strict=True)
    ]
    sets.sort(key=lambda each: (len(each.failures), -float(f"{each.share or 0:.6g}"), _reading_order(each)))
    return CutSets(sets, is_complete)


def _reading_order(cut: CutSet) -> list[tuple[int, int]]:
    return [(each.kind or 0, each.number) for each in cut.failures]


def _shares(
    layout: Layout, moments: Moments, found: list[frozenset[int]], switches: list[Group], is_complete: bool
) -> list[float | None]:
    count, hangs_on = len(layout.elements), layout.criticality(moments.states)
    total = max(float((hangs_on * moments.failures).sum()), 1e-300)
    folded, fractions = list(found), np.ones(len(found))
    for number, group in enumerate(layout.standby_groups):
        inside = {*group.elements, *(count + switches.index(each) for each in group.groups() if each.standby)}
        by_way = moments.causes[number].sum(axis=1) @ hangs_on[len(layout.parts) + number]
        pieces = {each & inside for each in found} - {frozenset()}
        split = _split(layout, pieces, by_way[1] / max(by_way.sum(), 1e-300))
        for place, each in enumerate(found):
            if piece := each & inside:
                # Negative for now, so as not to be taken for a switch.
                folded[place] = folded[place] - inside | {-1 - number}
                fractions[place] *= split[piece] if is_complete else np.nan
    tops = [frozenset(n if n >= 0 else count - 1 - n for n in each) for each in folded]
    losses = _losses(layout, moments, set(tops))
    shares = [losses.get(each, np.nan) / total * fraction for each, fraction in zip(tops, fractions, strict=True)]
    return [None if np.isnan(share) else min(float(share), 1.0) for share in shares]


def _split(layout: Layout, pieces: set[frozenset[int]], by_switch: float) -> dict[frozenset[int], float]:
    """Of one standby group's losses. Sets of unlike size cannot be weighed by their rates alone."""
    count = len(layout.elements)
    ways = defaultdict(list)
    for piece in sorted(pieces, key=sorted):
        ways[max(piece) >= count].append(piece)
    split: dict[frozenset[int], float] = {}
    for has_switch, alike in ways.items():
        share = 1.0 if len(ways) == 1 else by_switch if has_switch else 1 - by_switch
        logs = [-sum(math.log(layout.parts[layout.elements[n]].law.mean) for n in each if n < count) for each in alike]
        weights = np.exp(np.array(logs) - max(logs))
        is_even = (
            len(set(map(len, alike))) == 1 and len({frozenset(n for n in each if n >= count) for each in alike}) == 1
        )
        split |= dict(zip(alike, weights / weights.sum() * (share if is_even else np.nan), strict=True))
    return split


def _losses(layout: Layout, moments: Moments, sets: set[frozenset[int]]) -> dict[frozenset[int], float]:
    """For sets of `layout.top`'s elements. In a large diagram only where losses are rare, as if none overlapped."""
    states = [moments.states[source] for source in layout.source_of]
    instants = len(states[0].works)
    try:
        is_exact = len(layout.decisions.nodes) * (instants + 500) * sum(map(len, sets)) <= MOST_WORK
    except TooLargeError:
        is_exact = False
    if not is_exact and layout.chances(moments.states).failed.max() > RARE:
        return {}
    up = Chances(np.ones(instants), np.zeros(instants))
    losses = dict.fromkeys(sets, 0.0)
    for members in sets:
        for last in members:
            others = members - {last}
            completing = math.prod((states[n].failed for n in others), start=moments.failures[layout.source_of[last]])
            if is_exact:
                given = [up if n == last else up.opposite if n in others else each for n, each in enumerate(states)]
                completing = completing * layout.decisions.chances(given).works
            losses[members] += float(completing.sum())
    return losses
