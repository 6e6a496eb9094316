"""The same system with another delay, or with more or fewer channels."""

from dataclasses import dataclass, replace

from fleetdash.analyses.reliability.structure import MOST_ELEMENTS
from fleetdash.models.redundancy.loss_rates import steady_losses
from fleetdash.models.redundancy.system import System
from fleetdash.models.redundancy.system_life import Method, system_life
from fleetdash.models.reliability.block_diagram import Group
from fleetdash.progress import advance

DELAY_FACTORS = (0.125, 0.25, 0.5, 1, 2, 4)
SWEEP_RUNS = 1000


@dataclass(frozen=True)
class Variant:
    value: float  # the delay, or the number of channels
    mttf: float  # a lower bound, if the method is "bound"
    method: Method
    loss_per_hour: float | None
    is_given: bool


def delay_sweep(system: System, seed: int, given: tuple[float, Method]) -> list[Variant]:
    repairs = [system.repair.scaled(factor) for factor in DELAY_FACTORS if system.repair.rule != "none"]
    return _sweep({each.time: replace(system, repair=each) for each in repairs}, system.repair.time, seed, given)


def swept_group(diagram: Group) -> Group:
    """The first with a spare member. Where none has one, the whole system is a single channel."""
    return next((group for group in diagram.groups() if group.spare), Group(1, (diagram,)))


def channel_sweep(system: System, seed: int, given: tuple[float, Method]) -> list[Variant]:
    """Channels are taken from the end of the group, and added as copies of its last. Like groups change alike."""
    group = swept_group(system.diagram)
    count, whole = len(group.members), group if system.diagram.is_series else system.diagram
    diagrams = {
        number: _with(whole, group, Group(group.need, (*group.members, *group.members[-1:] * 2)[:number]))
        for number in range(max(group.need, count - 2), count + 3)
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
    return Group(block.need, tuple(each if isinstance(each, int) else _with(each, old, new) for each in block.members))


def _sweep(systems: dict[float, System], own: float, seed: int, given: tuple[float, Method]) -> list[Variant]:
    found = []
    for value, system in systems.items():
        advance(0.9)
        life = None if value == own else system_life(system, SWEEP_RUNS, seed, mean_only=True)
        mean, method = (life.mean, life.mean_method) if life else given
        losses = None if system.repair.rule == "none" else float(steady_losses(system).sum())
        found.append(Variant(value, mean, method, losses, value == own))
    return found
