"""The repaired systems whose life, or at least its mean, is known exactly."""

import math
from collections.abc import Iterator

import numpy as np

from fleetdash.arrays import FloatArray, log_chance
from fleetdash.models.redundancy.layout import Layout
from fleetdash.models.redundancy.markov import chain_of, mean_time_to_loss
from fleetdash.models.redundancy.timetable import Timetable
from fleetdash.models.reliability.block_diagram import Chances, Group
from fleetdash.models.reliability.lattice import survival_of
from fleetdash.models.reliability.life_laws import is_memoryless
from fleetdash.models.reliability.survival import Survival, gauss_points

MOST_STATES = 300
MOST_HIDDEN, LONGEST_PERIOD = 6, 20_000  # elements, and flights
State = tuple[int, ...]  # how many are down in each set of like elements in one group


def exact_life(layout: Layout) -> tuple[Survival, float] | None:
    """The curve and its mean."""
    once, flight = layout.unrepaired, layout.repair.time
    is_whole = all(part.share == 1 for part in layout.used_parts)
    if layout.repair.rule == "none" or (layout.wiring.is_series and is_whole):
        return once, once.mean
    if layout.repair.rule != "landing" or not layout.is_memoryless:
        return None
    if layout.intervals:
        return _with_hidden_failures(layout)
    # Every flight starts as new.
    each_flight = min(float(once.log_survival(np.array([flight]))[0]), -1e-290)

    def log_survival(time: FloatArray) -> FloatArray:
        flights, rest = np.divmod(time, flight)
        return flights * each_flight + once.log_survival(rest)

    mean = _hours_up(layout, flight) / -math.expm1(each_flight)
    return Survival(log_survival, mean), mean


def landing_availability(layout: Layout, horizon: float) -> float:
    """For memoryless elements, none of them hidden."""
    flights, rest = divmod(horizon, layout.repair.time)
    return min((flights * _hours_up(layout, layout.repair.time) + _hours_up(layout, rest)) / horizon, 1.0)


def unrepaired_availability(layout: Layout, horizon: float) -> float:
    return min(_hours_up(layout, horizon) / horizon, 1.0)


def unrepaired_loss_per_hour(layout: Layout, horizon: float) -> float:
    """Per hour that it works: one that is lost flies no more."""
    return -math.expm1(layout.unrepaired.log_survival(np.array([horizon]))[0]) / max(_hours_up(layout, horizon), 1e-290)


def exact_mean(layout: Layout) -> float | None:
    """With repair after a delay."""
    if layout.repair.rule != "delay" or not layout.is_memoryless or layout.intervals:
        return None
    is_plain = layout.is_tree and not layout.standbys
    if is_plain and layout.diagram.spare == 1 and layout.diagram.members == layout.diagram.elements:
        return _with_one_spare(layout)
    if not layout.repair.law or not is_memoryless(layout.repair.law):
        return None
    if is_plain:
        return _by_markov_chain(layout)
    means = [layout.parts[part].law.mean for part in layout.elements]
    chain = chain_of(layout.wiring, means, layout.repair.time, MOST_STATES, until_lost=True)
    return None if chain is None else mean_time_to_loss(chain.moves, chain.losses.sum(axis=(0, 1)))


def _with_hidden_failures(layout: Layout) -> tuple[Survival, float] | None:
    """From flight to flight only the hidden elements' states carry over, and after a period all are as new."""
    timetable, flight = Timetable(layout), layout.repair.time
    parts = {n: layout.parts[layout.elements[n]] for n in sorted(set(layout.wiring.elements))}
    hidden = [n for n, part in parts.items() if part.interval]
    if len(hidden) > MOST_HIDDEN or timetable.period > LONGEST_PERIOD:
        return None
    # Bit b of a state says that hidden element b is down.
    states = np.arange(2 ** len(hidden))
    is_down = (states >> np.arange(len(hidden))[:, None]) % 2 == 1

    def in_flight(time: FloatArray, hidden_fail: bool = True) -> Chances:
        """The system, by the state at take-off and by time."""
        sources = [Chances(*np.tile(np.array(each)[:, None], (len(states), 1))) for each in layout.unrepaired_at(time)]
        elements = [sources[source] for source in layout.source_of]
        for element, down in zip(hidden, is_down[:, :, None], strict=True):
            works, failed = elements[element] if hidden_fail else (np.ones_like(sources[0].works), 0 * sources[0].works)
            elements[element] = Chances(np.where(down, 0, works), np.where(down, 1, failed))
        return layout.chances_by_element(elements)

    moves, inspected = np.ones((1, 1)), np.zeros(timetable.period, int)
    for bit, element in enumerate(hidden):
        works, failed = parts[element].unrepaired(np.array([flight]))
        moves = np.kron([[works[0], failed[0]], [0, 1]], moves)
        age = timetable.since_inspection(parts[element].interval, np.arange(1, timetable.period + 1))[1]
        inspected += (age == 0) << bit
    landed = in_flight(np.array([flight]), hidden_fail=False)
    surviving, losing = moves * landed.works[:, 0], moves @ landed.failed[:, 0]
    taking_off = np.zeros((timetable.period + 1, len(states)))
    taking_off[0, 0] = 1
    for number, mended in enumerate(inspected):
        after = taking_off[number] @ surviving
        taking_off[number + 1] = np.bincount(states & ~mended, after, len(states)) if mended else after
    lost = np.append(0, np.cumsum(taking_off[:-1] @ losing))
    each_period = min(float(log_chance(taking_off[-1:, 0], lost[-1:])[0]), -1e-290)

    def log_survival(time: FloatArray) -> FloatArray:
        flights, rest = np.divmod(time, flight)
        periods, number = np.divmod(flights, timetable.period)
        start = number.astype(int)
        works, failed = ((taking_off[start].T * each).sum(axis=0) for each in in_flight(rest))
        return periods * each_period + log_chance(works, lost[start] + failed)

    marks = layout.unrepaired.landmarks
    points, weights = gauss_points(np.union1d(marks[marks < flight], np.linspace(0, flight, 9)))
    hours_up = taking_off[:-1].sum(axis=0) @ in_flight(points.ravel()).works @ weights.ravel()
    mean = float(hours_up / -math.expm1(each_period))
    return Survival(log_survival, mean), mean


def _hours_up(layout: Layout, until: float) -> float:
    marks = layout.unrepaired.landmarks
    points, weights = gauss_points(np.append(marks[marks < until], min(until, marks[-1])))
    return float(layout.unrepaired(points.ravel()) @ weights.ravel()) if until > 0 else 0.0


def _with_one_spare(layout: Layout) -> float:
    """All are sound until one fails; the system is lost if any other fails before that one is back."""
    rates = np.array([1 / layout.parts[kind].law.mean for kind in layout.diagram.elements])
    others = np.array([np.delete(rates, index).sum() for index in range(len(rates))])
    if layout.repair.law is None:
        lost = -np.expm1(-others * layout.repair.time)
    else:
        delay = survival_of(layout.repair.law)
        edges = np.union1d(delay.landmarks, np.minimum(np.geomspace(1e-3, 50, 60) / others.max(), delay.landmarks[-1]))
        points, weights = (each.ravel() for each in gauss_points(edges))
        lost = others * (np.exp(-others[:, None] * points) @ (delay(points) * weights))
    return float((1 + (rates * lost / others).sum()) / (rates * lost).sum())


def _by_markov_chain(layout: Layout) -> float | None:
    groups = list(layout.diagram.groups())
    sets = [(kind, count) for group in groups for kind, count in group.tally.items() if isinstance(kind, int)]
    number: dict[State, int] = {(0,) * len(sets): 0}
    states, moves, lost = list(number), np.zeros((MOST_STATES, MOST_STATES)), np.zeros(MOST_STATES)
    for state in states:
        for place, (kind, count) in enumerate(sets):
            down = state[place]
            for change, rate in ((1, (count - down) / layout.parts[kind].law.mean), (-1, down / layout.repair.time)):
                after = (*state[:place], down + change, *state[place + 1 :])
                if rate and after not in number and not _works(layout.diagram, iter(after)):
                    lost[number[state]] += rate
                elif rate:
                    if after not in number:
                        if len(states) == MOST_STATES:
                            return None
                        number[after] = len(states)
                        states.append(after)
                    moves[number[state], number[after]] += rate
    return mean_time_to_loss(moves[: len(states), : len(states)], lost[: len(states)])


def _works(group: Group, down: Iterator[int]) -> bool:
    failed = sum(next(down) for member in group.tally if isinstance(member, int))
    return failed + sum(not _works(each, down) for each in group.members if isinstance(each, Group)) <= group.spare
