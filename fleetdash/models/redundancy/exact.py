"""The repaired systems whose life, or at least its mean, is known exactly."""

import math
from collections.abc import Iterator

import numpy as np

from fleetdash.arrays import FloatArray
from fleetdash.models.redundancy.system import System
from fleetdash.models.reliability.block_diagram import Group
from fleetdash.models.reliability.lattice import survival_of
from fleetdash.models.reliability.life_laws import is_memoryless
from fleetdash.models.reliability.survival import Survival, gauss_points

MOST_STATES = 300
State = tuple[int, ...]  # how many are down in each set of like elements in one group


def exact_life(system: System) -> tuple[Survival, float] | None:
    """The curve and its mean."""
    once, flight = system.unrepaired, system.repair.time
    if system.repair.rule == "none" or system.diagram.is_series:
        return once, once.mean
    if system.repair.rule != "landing" or not system.is_memoryless:
        return None
    # Every flight starts as new.
    each_flight = min(float(once.log_survival(np.array([flight]))[0]), -1e-290)

    def log_survival(time: FloatArray) -> FloatArray:
        flights, rest = np.divmod(time, flight)
        return flights * each_flight + once.log_survival(rest)

    mean = _hours_up(system, flight) / -math.expm1(each_flight)
    return Survival(log_survival, mean), mean


def landing_availability(system: System, horizon: float) -> float:
    """For memoryless elements."""
    flights, rest = divmod(horizon, system.repair.time)
    return min((flights * _hours_up(system, system.repair.time) + _hours_up(system, rest)) / horizon, 1.0)


def unrepaired_availability(system: System, horizon: float) -> float:
    return min(_hours_up(system, horizon) / horizon, 1.0)


def unrepaired_loss_per_hour(system: System, horizon: float) -> float:
    """Per hour that it works: one that is lost flies no more."""
    return -math.expm1(system.unrepaired.log_survival(np.array([horizon]))[0]) / max(_hours_up(system, horizon), 1e-290)


def exact_mean(system: System) -> float | None:
    """With repair after a delay."""
    if system.repair.rule != "delay" or not system.is_memoryless:
        return None
    if system.diagram.spare == 1 and all(isinstance(member, int) for member in system.diagram.members):
        return _with_one_spare(system)
    return _by_markov_chain(system) if system.repair.law and is_memoryless(system.repair.law) else None


def _hours_up(system: System, until: float) -> float:
    marks = system.unrepaired.landmarks
    points, weights = gauss_points(np.append(marks[marks < until], min(until, marks[-1])))
    return float(system.unrepaired(points.ravel()) @ weights.ravel()) if until > 0 else 0.0


def _with_one_spare(system: System) -> float:
    """All are sound until one fails; the system is lost if any other fails before that one is back."""
    rates = np.array([1 / system.laws[kind].mean for kind in system.diagram.elements])
    others = np.array([np.delete(rates, index).sum() for index in range(len(rates))])
    if system.repair.law is None:
        lost = -np.expm1(-others * system.repair.time)
    else:
        delay = survival_of(system.repair.law)
        edges = np.union1d(delay.landmarks, np.minimum(np.geomspace(1e-3, 50, 60) / others.max(), delay.landmarks[-1]))
        points, weights = (each.ravel() for each in gauss_points(edges))
        lost = others * (np.exp(-others[:, None] * points) @ (delay(points) * weights))
    return float((1 + (rates * lost / others).sum()) / (rates * lost).sum())


def _by_markov_chain(system: System) -> float | None:
    groups = list(system.diagram.groups())
    sets = [(kind, count) for group in groups for kind, count in group.tally.items() if isinstance(kind, int)]
    number: dict[State, int] = {(0,) * len(sets): 0}
    states, moves, lost = list(number), np.zeros((MOST_STATES, MOST_STATES)), np.zeros(MOST_STATES)
    for state in states:
        for place, (kind, count) in enumerate(sets):
            down = state[place]
            for change, rate in ((1, (count - down) / system.laws[kind].mean), (-1, down / system.repair.time)):
                after = (*state[:place], down + change, *state[place + 1 :])
                if rate and after not in number and not _works(system.diagram, iter(after)):
                    lost[number[state]] += rate
                elif rate:
                    if after not in number:
                        if len(states) == MOST_STATES:
                            return None
                        number[after] = len(states)
                        states.append(after)
                    moves[number[state], number[after]] += rate
    # States are folded away one by one with no subtraction (Grassmann, Taksar and Heyman), so rare losses stay exact.
    stay = np.ones(MOST_STATES)
    for last in range(len(states) - 1, 0, -1):
        share = moves[:last, last] / (moves[last, :last].sum() + lost[last])
        moves[:last, :last] += np.outer(share, moves[last, :last])
        lost[:last] += share * lost[last]
        stay[:last] += share * stay[last]
    return float(stay[0] / max(lost[0], 1e-290))


def _works(group: Group, down: Iterator[int]) -> bool:
    failed = sum(next(down) for member in group.tally if isinstance(member, int))
    return failed + sum(not _works(each, down) for each in group.members if isinstance(each, Group)) <= group.spare
