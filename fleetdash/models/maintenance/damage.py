"""A part whose damage adds up, at chances that depend on its age, until it must be replaced.

In a step, a part gains 0, 1, … or "L or more" units of damage. At a total of L it is replaced by a new one. The state
is (damage, age), with age in steps; all ages from the start of the last band on are one state, as nothing changes
after it. Arrays over states are ages by damage.

Chinyuchin and Solov'ev (2020), doi 10.26467/2079-0619-2020-23-1-71-83, whose own method is `papers_costs`.
"""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.caching import frozen_property


def compounded_gains(events: FloatArray) -> FloatArray:
    """The chances of 0, 1, … "L or more" new damage, from each band's mean numbers of events of size 1 to L in a step.

    Any number of events may fall in one step, so their total is compound Poisson. Panjer's recursion gives it:
    p(0) = exp(−Σ m_j), and n p(n) = Σ j m_j p(n − j).
    """
    levels = events.shape[1]
    damage = events * np.arange(1, levels + 1)
    gains = np.zeros((len(events), levels + 1))
    gains[:, 0] = np.exp(-events.sum(axis=1))
    for total in range(1, levels):
        gains[:, total] = (damage[:, :total] * gains[:, total - 1 :: -1]).sum(axis=1) / total
    gains[:, -1] = np.maximum(-np.expm1(-events.sum(axis=1)) - gains[:, 1:].sum(axis=1), 0)
    return gains


def papers_gains(events: FloatArray) -> FloatArray:
    """The paper's eq. 8, which allows one event in a step, and its eq. 14 for what is left, which may be negative."""
    chances = -np.expm1(-events)
    return np.column_stack([1 - chances.sum(axis=1), chances])


def damage_matrices(gains: FloatArray) -> FloatArray:
    """For each band, the chances of going from each damage to each, with L for "to be replaced" (matrix 15)."""
    levels = gains.shape[1] - 1
    matrices = np.zeros((len(gains), levels, levels + 1))
    for damage in range(levels):
        matrices[:, damage, damage:levels] = gains[:, : levels - damage]
        matrices[:, damage, levels] = gains[:, levels - damage :].sum(axis=1)
    return matrices


@dataclass(frozen=True, eq=False)
class DamageChain:
    gains: FloatArray  # bands by new damage; each row sums to 1
    band_steps: int

    @property
    def levels(self) -> int:
        return self.gains.shape[1] - 1

    @property
    def oldest(self) -> int:
        return (len(self.gains) - 1) * self.band_steps

    @frozen_property
    def _by_age(self) -> FloatArray:
        return damage_matrices(self.gains)[np.arange(self.oldest + 1) // self.band_steps]

    @frozen_property
    def failing(self) -> FloatArray:
        return self._by_age[:, :, -1].copy()

    def carried_back(self, values: FloatArray) -> FloatArray:
        """The expectation of `values` one step on, counting nothing for a part that fails in it."""
        older = np.concatenate([values[1:], values[-1:]])
        return np.einsum("aij,aj->ai", self._by_age[:, :, :-1], older)

    def carried_on(self, parts: FloatArray) -> FloatArray:
        """The parts in each state one step on, with those that failed replaced."""
        moved = np.einsum("ai,aij->aj", parts, self._by_age)
        after = np.zeros_like(parts)
        after[1:] = moved[:-1, :-1]
        after[-1] += moved[-1, :-1]
        after[0, 0] += moved[:, -1].sum()
        return after


@dataclass(frozen=True)
class Installed:
    """Distinct states, and the number of parts in each."""

    age: IntArray
    damage: IntArray
    count: IntArray

    def by_state(self, wear: DamageChain) -> FloatArray:
        parts = np.zeros((wear.oldest + 1, wear.levels))
        parts[self.age, self.damage] = self.count
        return parts


@dataclass(frozen=True)
class Projection:
    """By step, from 0."""

    replaced: FloatArray  # expected in that step
    at_damage: FloatArray  # steps by damage: the share of parts, after any replacement


@dataclass(frozen=True)
class EarlyReplacement:
    """By state, with the whole horizon ahead."""

    cost: FloatArray
    spares: FloatArray
    gain: FloatArray  # from replacing now, against keeping the part and following the best rule afterwards
    replace_now: BoolArray


def project(wear: DamageChain, installed: Installed, steps: int) -> Projection:
    parts = installed.by_state(wear)
    replaced, at_damage = [0.0], [parts.sum(axis=0)]
    for _ in range(steps):
        replaced.append(float(np.vdot(parts, wear.failing)))
        parts = wear.carried_on(parts)
        at_damage.append(parts.sum(axis=0))
    return Projection(np.array(replaced), np.array(at_damage) / installed.count.sum())


def replacements_by_start(wear: DamageChain, steps: int) -> FloatArray:
    """Expected replacements of a part of age 0, by step and starting damage."""
    expected = np.zeros_like(wear.failing)
    history = [expected[0]]
    for _ in range(steps):
        expected = wear.carried_back(expected) + wear.failing * (1 + expected[0, 0])
        history.append(expected[0].copy())
    return np.array(history)


def first_failures(wear: DamageChain, age: IntArray, damage: IntArray, steps: int) -> FloatArray:
    """For each starting state, the chance of its first failure falling in each step from 0."""
    chances, history = wear.failing, np.zeros((len(age), steps + 1))
    for step in range(1, steps + 1):
        history[:, step] = chances[age, damage]
        chances = wear.carried_back(chances)
    return history


def early_replacement(wear: DamageChain, steps: int, failure_cost: float, planned_cost: float) -> EarlyReplacement:
    """The best rule, by backward induction, where any inspection may swap the part for `planned_cost`."""
    cost, spares, gain = np.zeros((3, *wear.failing.shape))
    replace = np.zeros(cost.shape, dtype=bool)
    for _ in range(steps):
        keeping = wear.carried_back(cost) + wear.failing * (failure_cost + cost[0, 0])
        spares = wear.carried_back(spares) + wear.failing * (1 + spares[0, 0])
        gain = keeping - (planned_cost + keeping[0, 0])
        replace = gain > 1e-9 * failure_cost
        cost, spares = keeping - gain * replace, np.where(replace, 1 + spares[0, 0], spares)
    return EarlyReplacement(cost, spares, gain, replace)


def papers_costs(wear: DamageChain, steps: int) -> FloatArray:
    """The paper's method, in replacements, by step and starting damage.

    v(n) = q(n) + P(n) v(n − 1) takes P from the band of step n, which applies the bands in reverse order. Once v_i
    reaches one replacement at step m, it starts again: v_i(m + n) = v_i(m) + v_i(n).
    """
    matrices, values = damage_matrices(wear.gains), np.zeros((steps + 1, wear.levels))
    for step in range(steps):
        moves = matrices[min(step // wear.band_steps, len(matrices) - 1)]
        values[step + 1] = moves[:, :-1] @ values[step] + moves[:, -1] * (1 + values[step, 0])
    for column in values.T:
        if column[-1] >= 1:
            restart = int(np.argmax(column >= 1))
            cycles, rest = np.divmod(np.arange(steps + 1), restart)
            column[:] = cycles * column[restart] + column[rest]
    return values
