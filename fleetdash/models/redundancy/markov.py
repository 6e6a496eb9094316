"""Memoryless elements as a Markov chain. A state says which elements are down and which switches are stuck.

With Q the rates between states, the chances at t are the first row of exp(Qt). It is found from sums and products of
numbers that are not negative (uniformisation, then squaring), so that a chance of 10⁻²⁰ keeps its digits.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray
from fleetdash.caching import frozen_property
from fleetdash.models.redundancy.wiring import States, Switching
from fleetdash.models.reliability.block_diagram import Group
from fleetdash.progress import advance

SPARE_TERMS = 14  # of the series, beyond those needed to reach every state


@dataclass(frozen=True, eq=False)
class Chain:
    """State 0 is the sound one."""

    moves: FloatArray  # per hour, from each state to each other
    is_lost: BoolArray
    losses: FloatArray  # per hour, by whether a switch failed, by the element that failed last, and by state

    def absorbing(self) -> "Chain":
        """For a chain with no lost states: one more state for each way to be lost, in the order of `losses`."""
        count, ways = len(self.moves), self.losses.reshape(-1, len(self.moves))
        ways = ways[ways.any(axis=1)]
        moves = np.zeros((count + len(ways), count + len(ways)))
        moves[:count] = np.hstack([self.moves, ways.T])
        return Chain(moves, np.arange(len(moves)) >= count, self.losses)

    @frozen_property
    def _tick(self) -> tuple[float, FloatArray]:
        """A rate above any state's, and the chances of each move when a clock of that rate ticks."""
        leaving = self.moves.sum(axis=1)
        rate = 1.01 * float(leaving.max())
        return rate, self.moves / rate + np.diag(1 - leaving / rate)

    def _briefly(self, start: FloatArray, ticks: FloatArray) -> FloatArray:
        total = term = start * np.exp(-ticks)[:, None]
        for count in range(1, min(len(self.moves), 60) + SPARE_TERMS):
            term = term @ self._tick[1] * (ticks / count)[:, None]
            total = total + term
        return total

    def at(self, time: FloatArray) -> FloatArray:
        """A row of chances for each time."""
        whole, rest = np.divmod(np.minimum(time * self._tick[0], 2.0**70), 1)
        identity = np.eye(len(self.moves))
        chances = self._briefly(identity[:1], rest)
        leap = self._briefly(identity, np.ones(len(identity)))
        while whole.any():
            whole, is_odd = np.divmod(whole, 2)
            chances[is_odd > 0] = chances[is_odd > 0] @ leap
            leap = leap @ leap
            leap /= leap.sum(axis=1, keepdims=True)
        return chances


def mean_time_to_loss(moves: FloatArray, lost: FloatArray) -> float:
    """States are folded away with no subtraction (Grassmann, Taksar and Heyman), so rare losses stay exact."""
    moves, lost, stay = moves.copy(), lost.copy(), np.ones(len(lost))
    for last in range(len(lost) - 1, 0, -1):
        share = moves[:last, last] / (moves[last, :last].sum() + lost[last])
        moves[:last, :last] += np.outer(share, moves[last, :last])
        lost[:last] += share * lost[last]
        stay[:last] += share * stay[last]
    return float(stay[0] / max(lost[0], 1e-290))


def chain_of(diagram: Group, means: Sequence[float], delay: float, most: int, until_lost: bool) -> Chain | None:
    """None if it has more than `most` states. The mean `delay` of repair is infinite if there is none."""
    switching = Switching(diagram)
    alike = _alike(diagram, means)
    states = [switching.sound(1)]
    numbers = {_key(states[0]): 0}
    moves, losses, is_lost = np.zeros((most, most)), np.zeros((2, len(means), most)), []
    for number, state in enumerate(states):
        advance()
        is_lost.append(bool(switching.lost(diagram, state)[0]))
        for element, rate, after in _moves(switching, state, means, delay):
            if switching.lost(diagram, after)[0] and not is_lost[number]:
                losses[int(after.stuck.any()), element, number] += rate
                if until_lost:
                    continue
            for members in alike:
                after.down[members] = np.sort(after.down[members], axis=0)[::-1]
            if _key(after) not in numbers:
                if len(states) == most:
                    return None
                numbers[_key(after)] = len(states)
                states.append(after)
            moves[number, numbers[_key(after)]] += rate
    count = len(states)
    return Chain(moves[:count, :count], np.array(is_lost), losses[:, :, :count])


def _key(state: States) -> bytes:
    return state.down.tobytes() + state.stuck.tobytes()


def _alike(diagram: Group, means: Sequence[float]) -> list[list[int]]:
    """The groups of single elements with one rate, in which it matters only how many are down."""
    flat = [list(group.elements) for group in diagram.groups() if group.members == group.elements]
    return [each for each in flat if len({means[n] for n in each}) == 1 and max(map(diagram.elements.count, each)) == 1]


def _moves(
    switching: Switching, state: States, means: Sequence[float], delay: float
) -> Iterator[tuple[int, float, States]]:
    for element in np.flatnonzero(switching.running(state)).tolist():
        if element not in switching.diagram.elements:
            continue
        outcomes = [(1 / means[element], state.copy())]
        outcomes[0][1].down[element] = True
        for number, group in enumerate(switching.groups):
            for place, (rate, after) in enumerate(outcomes.copy()):
                if switching.is_called(group, state, after)[0]:
                    stuck = after.copy()
                    stuck.stuck[number] = True
                    outcomes[place] = rate * group.switch_chance, after
                    outcomes.append((rate * (1 - group.switch_chance), stuck))
        yield from ((element, rate, after) for rate, after in outcomes if rate)
    if math.isfinite(delay):
        for element in np.flatnonzero(state.down).tolist():
            after = state.copy()
            after.down[element] = False
            after.stuck[[n for n, group in enumerate(switching.groups) if element in group.elements]] = False
            yield element, 1 / delay, after
