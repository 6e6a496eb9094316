"""The linear programme that chooses among courses, and prices what they share.

An open aircraft follows a mixture of courses, with weights that add up to one. A settled aircraft has its visits and
may still change its hours. The rest keep their hours too. Together they must fly the demand, fit the hangars, be ready,
and leave hours in hand. A course is worth adding if it costs less than what it gives, at these rows' prices.
"""

from typing import NamedTuple

import numpy as np

from fleetdash.arrays import FloatArray, IntArray
from fleetdash.models.programme.many_checks.costs import Costs
from fleetdash.models.programme.many_checks.courses import Courses
from fleetdash.models.programme.many_checks.limits import Limits, least_steps
from fleetdash.models.programme.many_checks.rules import Checked
from fleetdash.models.programme.many_checks.sharing import Sharing, endless

SHIFTED = 0.5  # of the hours between an aircraft's share and its least or most
SHIFT_COST = 0.15


class NoMixtureError(ArithmeticError):
    """HiGHS gave up. There is always a mixture, so this is rare."""


class Prices(NamedTuple):
    demand: FloatArray  # by type and period
    slots: FloatArray  # by hangar and period, with a last row of zeros for being in none
    ready: FloatArray
    in_hand: FloatArray
    resets: FloatArray  # by family

    def net_cost(self, types: IntArray, courses: Courses) -> FloatArray:
        gives = self.demand[types[courses.owners]] * courses.steps + self.ready * courses.ready
        gives += self.slots[courses.hangar, np.arange(len(self.ready))]
        leaves = (self.in_hand * courses.in_hand).sum(axis=1) + (self.resets * courses.resets).sum(axis=1)
        return np.asarray(courses.cost - gives.sum(axis=1) - leaves).round(5)


class Mixture(NamedTuple):
    weights: FloatArray
    prices: Prices
    cost: float


def best_mixture(
    costs: Costs,
    pool: Courses,
    free_slots: IntArray,
    resets: FloatArray,
    settled: dict[int, Limits],
    held: Courses,
    plan: Checked,
) -> Mixture:
    """`resets` has the fewest and the most of each family in the pool's mixture.

    The `settled` may change their hours, the `held` fly their courses, and the rest fly as in `plan`.
    """
    problem, types = costs.tables.problem, costs.tables.types
    sharing = Sharing(problem, costs.penalty)
    linear = sharing.linear
    # A course's hours are only a proposal, and flying less is always possible.
    sharing.may_miss(sharing.demand, -costs.slopes[1], sign=-1)
    _allow_shifts(sharing, costs, np.union1d(pool.owners, held.owners))
    slots = linear.rows(free_slots.shape, high=free_slots)

    owners, owner = np.unique(pool.owners, return_inverse=True)
    weights = linear.variables((len(pool),))
    sharing.costs.append((weights, pool.cost))
    linear.put(linear.rows(owners.shape, 1, 1)[owner], (weights, 1))
    linear.put(sharing.demand[types[pool.owners]], (weights[:, None], pool.steps))
    linear.put(sharing.in_hand, (weights[:, None], pool.in_hand))
    course, period = np.nonzero(pool.hangar >= 0)
    linear.put(slots[pool.hangar[course, period], period], (weights[course], 1))
    counts = np.array([linear.rows(resets[0].shape, low=resets[0]), linear.rows(resets[1].shape, high=resets[1])])
    sharing.may_miss(counts[0], 2 * costs.tables.family_days)
    sharing.may_miss(counts[1], 2 * costs.tables.family_days, sign=-1)
    course, family = np.nonzero(pool.resets)
    linear.put(counts[:, family], (weights[course], pool.resets[course, family]))
    if problem.min_ready.any():
        linear.put(sharing.ready, (sharing.one, len(owners)))
        course, period = np.nonzero(~pool.ready)
        linear.put(sharing.ready[period], (weights[course], -1))

    slopes = np.array([costs.slopes[0] - costs.penalty.idle, *costs.slopes])[:, None]
    for number, limits in settled.items():
        least = np.minimum(least_steps(problem, limits.free_days), costs.least[number])
        ends = np.maximum(costs.ends(np.array([number]), limits.free_days[None])[:, 0], least)
        sharing.add(number, limits, np.array([least, *ends]), slopes)
        owner = np.array([number])
        unflown = costs.of_unfairness(owner, limits.free_days[None], np.minimum(least, limits.most)[None])[0]
        unflown += costs.penalty.idle * least.sum() - costs.slopes[0] * np.minimum(least, limits.most).sum()
        fixed = costs.of_visits(owner, limits.begins[None])[0] + costs.penalty.overdue * limits.overdue.sum()
        sharing.costs.append((sharing.one, fixed + unflown))
    linear.put(sharing.demand[types[held.owners]], (sharing.one, held.steps))
    linear.put(sharing.ready, (sharing.one, held.ready.sum(axis=0)))
    linear.put(sharing.in_hand, (sharing.one, held.in_hand.sum(axis=0)))
    sharing.costs.append((sharing.one, held.cost.sum()))
    for number in sorted(set(range(len(types))) - set(settled) - {*owners.tolist(), *held.owners.tolist()}):
        _keep(sharing, number, plan)

    solved = linear.priced(*sharing.costs, presolve=False)
    if solved is None:
        raise NoMixtureError
    solution, prices = solved[0], solved[1].round(6)
    value = sum(float((solution[variables] * np.asarray(factors)).sum()) for variables, factors in sharing.costs)
    slot_prices = np.vstack([prices[slots], np.zeros(problem.periods)])
    return Mixture(
        solution[weights].round(6),
        Prices(
            prices[sharing.demand],
            slot_prices,
            prices[sharing.ready],
            prices[sharing.in_hand],
            prices[counts].sum(axis=0),
        ),
        round(value, 3),
    )


def _allow_shifts(sharing: Sharing, costs: Costs, aircraft: IntArray) -> None:
    """These aircraft fly courses, but will be free to move some hours to the next period or the one before."""
    problem = sharing.problem
    share = costs.wished[aircraft]
    leeway = np.minimum(share - costs.least[aircraft], problem.most_hours / problem.step - share)
    by_type = np.zeros(problem.demand.shape)
    np.add.at(by_type, costs.tables.types[aircraft], SHIFTED * np.maximum(leeway, 0))
    most = np.minimum(by_type[:, 1:], by_type[:, :-1])
    for sign in (1, -1):
        shifted = sharing.linear.variables(most.shape, high=most)
        sharing.linear.put(sharing.demand[:, 1:], (shifted, sign))
        sharing.linear.put(sharing.demand[:, :-1], (shifted, -sign))
        sharing.costs.append((shifted, -SHIFT_COST * costs.slopes[1]))


def _keep(sharing: Sharing, number: int, plan: Checked) -> None:
    problem, course = sharing.problem, plan.courses[number]
    aircraft = problem.aircraft[number]
    sharing.linear.put(sharing.demand[aircraft.type], (sharing.one, plan.plan.hours[number] / problem.step))
    sharing.linear.put(sharing.ready[course.ready], (sharing.one, 1))
    for clock, left in zip(aircraft.clocks, course.left[:, -1], strict=True):
        if clock.unit == "hours" and clock.check in problem.in_hand:
            row = sharing.in_hand[list(problem.in_hand).index(clock.check)]
            sharing.linear.put(row, (sharing.one, min(left / problem.step, endless(problem))))
