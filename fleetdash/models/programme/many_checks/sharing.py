"""The linear programme that shares out the flying among aircraft whose visits are chosen. All is counted in steps.

An aircraft's hours in a period are a sum of pieces, each dearer than the last, which makes their cost convex. Demand,
readiness and hours in hand may be missed at a price, and the prices are far enough apart to keep the aims in order.
"""

from typing import NamedTuple

import numpy as np

from fleetdash.arrays import FloatArray, IntArray
from fleetdash.models.programme.linear import Linear, Term
from fleetdash.models.programme.many_checks.limits import Limit, Limits, least_steps, whole_steps
from fleetdash.models.programme.many_checks.problem import Problem


class Penalties(NamedTuple):
    """For a step or an aircraft-period by which an aim is missed, in hangar days."""

    shortfall: float
    overdue: float
    unready: float
    idle: float
    in_hand: float
    tolerance: float = 0.1  # a step of it, in periods that may be overdue: enough that steadiness never takes any


def penalties(problem: Problem, in_hand: float = 30.0) -> Penalties:
    idle = 4 * in_hand + 800
    unready = idle * (2 + min(float(least_steps(problem, np.array(problem.period_days))), 50))
    return Penalties(8 * unready, 2 * unready, unready, idle, in_hand)


class Sharing:
    def __init__(self, problem: Problem, penalty: Penalties) -> None:
        self.problem = problem
        self.penalty = penalty
        self.linear = Linear()
        self.costs: list[Term] = []
        self.pieces: dict[int, IntArray] = {}
        demand = whole_steps(problem.demand / problem.step)
        self.wanted_in_hand = np.array(list(problem.in_hand.values())) / problem.step
        self.demand = self.linear.rows(demand.shape, demand, demand)
        self.ready = self.linear.rows((problem.periods,), low=problem.min_ready)
        self.in_hand = self.linear.rows(self.wanted_in_hand.shape, low=self.wanted_in_hand)
        self.may_miss(self.demand, penalty.shortfall)
        self.may_miss(self.ready, penalty.unready)
        self.may_miss(self.in_hand, penalty.in_hand)
        self.one = self.linear.variables((), low=1, high=1)

    def may_miss(self, rows: IntArray, penalty: FloatArray | float, sign: int = 1) -> None:
        missed = self.linear.variables(rows.shape)
        self.linear.put(rows, (missed, sign))
        self.costs.append((missed, penalty))

    def add(
        self, number: int, limits: Limits, ends: FloatArray, slopes: FloatArray, whole_from: FloatArray | None = None
    ) -> None:
        """An aircraft. By piece and period, `ends` says where each piece ends, and `slopes` what a step costs.

        With `whole_from`, the pieces are whole numbers, and at least that.
        """
        linear = self.linear
        widths = np.diff(np.minimum(ends, limits.most), axis=0, prepend=0)
        low = 0 if whole_from is None else whole_from
        pieces = self.pieces[number] = linear.variables(widths.shape, low, widths, whole=whole_from is not None)
        self.costs.append((pieces, slopes))
        allowances = linear.variables((len(limits.allowances),), high=limits.allowances)
        self.costs.append((np.delete(allowances, list(limits.last_steps)), self.penalty.tolerance))
        exists = widths > 0

        def put(rows: IntArray, each: list[Limit], sign: int) -> None:
            spans = np.array([(limit.start, limit.end) for limit in each], dtype=np.intp).reshape(-1, 2, 1, 1)
            periods = np.arange(self.problem.periods)
            row, piece, period = np.nonzero((spans[:, 0] <= periods) & (periods < spans[:, 1]) & exists)
            linear.put(rows[row], (pieces[piece, period], sign))
            for own_row, limit in zip(rows, each, strict=True):
                for allowance, factor in limit.allowances.items():
                    linear.put(own_row, (allowances[allowance], sign * factor))

        linear.put(self.demand[self.problem.aircraft[number].type], (pieces, 1))
        put(linear.rows((len(limits.stretches),), high=[limit.room for limit in limits.stretches]), limits.stretches, 1)
        for place, check in enumerate(self.problem.in_hand):
            if (last := limits.in_hand.get(check)) is not None:
                linear.put(self.in_hand[place], (self.one, min(last.room, endless(self.problem))))
                put(self.in_hand[place, None], [last], -1)
        if self.problem.min_ready.any():
            linear.put(self.ready[limits.ready], (self.one, 1))
            for allowance, periods in limits.last_steps.items():
                linear.put(self.ready[periods][limits.ready[periods]], (allowances[allowance], -1))

    def steps(self, solution: FloatArray, number: int) -> FloatArray:
        return np.asarray(solution[self.pieces[number]].sum(axis=0))


def endless(problem: Problem) -> float:
    """So many steps in hand that they stand for a check that never falls due again."""
    return (max(problem.in_hand.values(), default=0) + 2 * problem.demand.sum()) / problem.step
