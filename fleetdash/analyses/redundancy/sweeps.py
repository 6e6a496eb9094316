"""The same system with one thing changed: the delay, the channels, an inspection, or copies that are really one."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from fleetdash.analyses.reliability.structure import MOST_ELEMENTS
from fleetdash.caching import cached
from fleetdash.models.redundancy.exact import unrepaired_loss_per_hour
from fleetdash.models.redundancy.loss_rates import rates, steady_loss, worst_loss
from fleetdash.models.redundancy.parts import UnsolvableError
from fleetdash.models.redundancy.system import System
from fleetdash.models.redundancy.system_life import Method, system_life
from fleetdash.models.redundancy.timetable import Timetable
from fleetdash.models.redundancy.wiring import elements_of
from fleetdash.models.reliability.block_diagram import Group
from fleetdash.phrases import rounded_down
from fleetdash.progress import advance

DELAY_FACTORS = (0.125, 0.25, 0.5, 1, 2, 4)
SWEEP_RUNS = 1000
MOST_SEARCHED, MOST_DOUBTED = 4, 12  # names
SEARCH_STEPS = 10_000  # of the timetable, while searching
LONGEST_IN_LIVES = 20  # an element that is inspected more rarely than this is as good as never inspected
# Sharing matters if it multiplies the losses by this; or, with no repair and no horizon, divides the mean life by that.
MORE_LOSSES, SHORTER_LIFE = 1.5, 1.05


@dataclass(frozen=True)
class Variant:
    value: float  # the delay, or the number of channels
    mttf: float  # a lower bound, if the method is "bound"
    method: Method
    loss_per_hour: float | None
    is_given: bool


@dataclass(frozen=True)
class LongestInterval:
    """That meets the target, the other intervals staying as they are: 0 if none does, and infinite if any does."""

    kind: int
    on_worst: float
    on_mean: float


@dataclass(frozen=True)
class IfShared:
    kind: int
    loss_per_hour: float  # with no repair and no horizon, 1 / MTTF


def delay_sweep(system: System, seed: int, given: tuple[float, Method]) -> list[Variant]:
    repairs = [system.repair.scaled(factor) for factor in DELAY_FACTORS if system.repair.rule != "none"]
    return _sweep({each.time: replace(system, repair=each) for each in repairs}, system.repair.time, seed, given)


def swept_group(diagram: Group) -> Group:
    """The first with a spare member. Where none has one, the whole system is a single channel."""
    return next((group for group in diagram.groups() if group.spare), Group(1, (diagram,)))


def can_add_channel(system: System) -> bool:
    return not system.shared.issuperset(elements_of(swept_group(system.diagram).members[-1]))


def channel_sweep(system: System, seed: int, given: tuple[float, Method]) -> list[Variant]:
    """Channels are taken from the end of the group, and added as copies of its last. Like groups change alike.

    A shared element stays one, and a common cause takes the new copies too. A channel that is all shared is not added:
    it would be the same one, counted twice.
    """
    group = swept_group(system.diagram)
    count, whole = len(group.members), group if system.diagram.is_series else system.diagram
    diagrams = {
        number: _with(whole, group, replace(group, members=(*group.members, *group.members[-1:] * 2)[:number]))
        for number in range(max(group.need, count - 2), count + (3 if can_add_channel(system) else 1))
    }
    systems: dict[float, System] = {
        number: replace(system, diagram=each)
        for number, each in diagrams.items()
        if len(each.elements) <= MOST_ELEMENTS + 20 and len(list(each.groups())) <= MOST_ELEMENTS + 20
    }
    return _sweep(systems, count, seed, given)


def _with(block: Group, old: Group, new: Group) -> Group:
    if block == old:
        return new
    return replace(block, members=tuple(n if isinstance(n, int) else _with(n, old, new) for n in block.members))


def _sweep(systems: dict[float, System], own: float, seed: int, given: tuple[float, Method]) -> list[Variant]:
    """A change that cannot be solved is left out."""
    found = []
    for value, system in systems.items():
        advance(0.9)
        with suppress(UnsolvableError):
            mean, method = given if value == own else _mean_life(system, seed)
            losses = None if system.repair.rule == "none" else steady_loss(system.layout)
            found.append(Variant(value, mean, method, losses, value == own))
    return found


@cached(64)
def _mean_life(system: System, seed: int) -> tuple[float, Method]:
    life = system_life(system, SWEEP_RUNS, seed, mean_only=True)
    return life.mean, life.mean_method


def longest_intervals(system: System, target: float, order: list[int]) -> list[LongestInterval]:
    """For the first few inspected kinds in `order`."""
    inspected = [kind for kind in order if kind in dict(system.inspected_every)][:MOST_SEARCHED]

    def worst(changed: System) -> float:
        layout = changed.layout
        return Timetable(layout).worst(SEARCH_STEPS)[0] if layout.intervals else worst_loss(layout, rates(layout))[0]

    def mean(changed: System) -> float:
        return steady_loss(changed.layout)

    return [
        LongestInterval(kind, *(_longest(system, kind, each, target) for each in (worst, mean))) for kind in inspected
    ]


def _longest(system: System, kind: int, loss: Callable[[System], float], target: float) -> float:
    """In whole flights, or to three digits, and from the given interval outwards.

    Inspections that fall out of step can lower the mean a little, so a somewhat longer one may meet the target too.
    """
    intervals, shortest = dict(system.inspected_every), system.repair.time

    def rounded(hours: float) -> float:
        if system.repair.rule == "landing":
            return max(math.floor(rounded_down(hours / shortest, 3)), 1) * shortest
        return max(rounded_down(hours, 3), shortest)

    def meets(hours: float) -> bool:
        advance(0.9)
        try:
            return loss(replace(system, inspected_every=tuple((intervals | {kind: hours}).items()))) <= target
        except UnsolvableError:
            return False

    low = high = max(intervals[kind], shortest)
    if meets(low):
        while meets(high := rounded(4 * low)):
            if high > LONGEST_IN_LIVES * system.laws[kind].mean:
                return math.inf
            low = high
    elif not meets(low := shortest):
        return 0.0
    while True:
        middles = (rounded(math.sqrt(low * high)), rounded((low + high) / 2), rounded(high * (1 - 1e-6)))
        middle = next((each for each in middles if low < each < high), None)
        if middle is None:
            return low
        low, high = (middle, high) if meets(middle) else (low, middle)


def if_shared(system: System, horizon: float | None) -> list[IfShared]:
    """The names drawn in several groups whose copies, if they were one element, would change the answer much.

    Copies side by side in one group are plainly meant as copies, and so are those with a common cause, and those
    without which no redundancy would be left.
    """

    def loss(changed: System) -> float:
        if system.repair.rule != "none":
            return steady_loss(changed.layout)
        return unrepaired_loss_per_hour(changed.layout, horizon) if horizon else 1 / changed.unrepaired.mean

    places = [kind for group in system.diagram.groups() for kind in group.tally if isinstance(kind, int)]
    settled = {*system.shared, *dict(system.common_cause)}
    doubted = [kind for kind in dict.fromkeys(places) if places.count(kind) > 1 and kind not in settled]
    doubted.sort(key=lambda kind: system.laws[kind].mean)
    found = []
    for kind in doubted[:MOST_DOUBTED]:
        advance(0.9)
        with suppress(UnsolvableError):
            changed = replace(system, shared=system.shared | {kind})
            if not changed.layout.wiring.is_series:
                found.append(IfShared(kind, loss(changed)))
    if not found:
        return []
    least = loss(system) * (SHORTER_LIFE if system.repair.rule == "none" and not horizon else MORE_LOSSES)
    return sorted((each for each in found if each.loss_per_hour > least), key=lambda each: -each.loss_per_hour)
