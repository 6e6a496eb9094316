"""Steady hours, in whole steps, for visits that are already chosen.

With f[a, t] the hours that aircraft a would fly if nothing stood in its way, the steadiest hours minimise
sum (x - f)^2 / f within each aircraft's limits. They are x = f (1 + p[t] - q[stretch]), cut to the least and the most:
level within a stretch, and following the demand. An ascent on the prices p and q finds them nearly. A linear programme
then finds the whole steps closest to those, among the hours that best meet the aims.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from fleetdash import progress
from fleetdash.arrays import FloatArray
from fleetdash.models.programme.many_checks.limits import Limits, least_steps, plan_of, whole_steps
from fleetdash.models.programme.many_checks.problem import Problem
from fleetdash.models.programme.many_checks.rules import Checked, checked
from fleetdash.models.programme.many_checks.sharing import Penalties, Sharing, endless, penalties

ASCENT_STEPS = 400  # more changes no hour by a whole step on a year of 30 or 44 aircraft
DEAREST = 6.0  # a price above this belongs to a demand that cannot be met
ROUNDING_NODES = 20


def with_steady_hours(
    problem: Problem, fleet: Sequence[Limits], wished: FloatArray, last_resort: bool = False
) -> Checked:
    """With `last_resort`, tolerance is used for the demand alone, and not for any later aim."""
    penalty = penalties(problem)
    if last_resort:
        penalty = penalty._replace(tolerance=penalty.overdue)
    least = np.array([np.minimum(least_steps(problem, limits.free_days), limits.most) for limits in fleet])
    steady = _steadiest(problem, fleet, wished, least)
    progress.advance()
    below = np.floor(steady)
    ends = np.array([least, np.floor(0.8 * steady), below, below + 1, np.ceil(1.2 * steady) + 1, below + np.inf])
    # Costs of this size never outweigh an aim, however many aircraft a change passes through.
    slopes = 0.01 * np.array(np.broadcast_arrays(-3, -3, -1, 1 - 2 * (steady - below), 1, 3))
    slopes[0] -= penalty.idle
    steps = _cheapest(problem, penalty, fleet, np.maximum(ends, least), slopes)
    if np.abs(steps - steps.round()).max() > 1e-6:
        steps = _rounded(problem, penalty, fleet, steps, least)
    hours = (steps.round() * problem.step).round(9) + 0.0
    return checked(problem, plan_of(np.array([limits.begins for limits in fleet]), hours))


def _cheapest(
    problem: Problem, penalty: Penalties, fleet: Sequence[Limits], ends: FloatArray, slopes: FloatArray
) -> FloatArray:
    sharing = Sharing(problem, penalty)
    for number, limits in enumerate(fleet):
        sharing.add(number, limits, ends[:, number], slopes[:, number])
    solution = sharing.linear.solve(*sharing.costs, presolve=False).x
    if solution is None:
        return np.zeros(problem.shape)
    return np.array([sharing.steps(solution, number) for number in range(len(fleet))])


def _rounded(
    problem: Problem, penalty: Penalties, fleet: Sequence[Limits], steps: FloatArray, least: FloatArray
) -> FloatArray:
    """Each figure up or down. All down keeps every rule, since flying less always does."""
    below, above = np.floor(steps + 1e-7), np.ceil(steps - 1e-7)
    sharing = Sharing(problem, penalty)
    for number, limits in enumerate(fleet):
        up = np.where(above[number] <= least[number], -penalty.idle, 0.0)
        sharing.add(number, limits, above[None, number], up[None], whole_from=below[number])
    solution = sharing.linear.solve(*sharing.costs, node_limit=ROUNDING_NODES).x
    if solution is None:
        return below
    return np.array([sharing.steps(solution, number) for number in range(len(fleet))])


def _steadiest(problem: Problem, fleet: Sequence[Limits], wished: FloatArray, least: FloatArray) -> FloatArray:
    most = np.array([limits.most for limits in fleet]).ravel()
    free = np.array([limits.free_days for limits in fleet]) / problem.period_days
    aim = (wished * free).ravel()
    weight = aim + 0.05 * wished.mean() + 1e-3
    sums, rooms = _sums(problem, fleet)
    spread = sums.T.tocsr()
    # Each price moves by no more than the curvature of all the sums that share its hours allows.
    stride = 1 / np.maximum(sums @ (weight * (spread @ np.ones(len(rooms)))), 1e-9)
    lowest = np.where(np.arange(len(rooms)) < problem.demand.size, -DEAREST, 0)
    prices = ahead = np.zeros(len(rooms))
    steps = aim
    for done in range(ASCENT_STEPS):
        steps = np.minimum(np.maximum(aim - weight * (spread @ ahead), least.ravel()), most)
        moved = np.clip(ahead + stride * (sums @ steps - rooms), lowest, 3 * DEAREST)
        ahead = moved + done / (done + 3) * (moved - prices)
        prices = moved
    return steps.reshape(problem.shape).round(3)


def _sums(problem: Problem, fleet: Sequence[Limits]) -> tuple[csr_array, FloatArray]:
    """Which hours add up to each demand, to each stretch and to what comes off the hours in hand; and their limits."""
    cells = np.arange(len(fleet) * problem.periods).reshape(problem.shape)
    types = np.array([aircraft.type for aircraft in problem.aircraft])
    members = [cells[types == kind, period] for kind, period in np.ndindex(problem.demand.shape)]
    rooms = whole_steps(problem.demand / problem.step).ravel().tolist()
    for own, limits in zip(cells, fleet, strict=True):
        for limit in limits.stretches:
            members.append(own[limit.start : limit.end])
            rooms.append(limit.room + sum(limits.allowances[k] for k, factor in limit.allowances.items() if factor < 0))
    for check, wanted in problem.in_hand.items():
        lasts = [(own, each.in_hand[check]) for own, each in zip(cells, fleet, strict=True) if check in each.in_hand]
        if lasts:
            members.append(np.concatenate([own[last.start :] for own, last in lasts]))
            rooms.append(sum(min(last.room, endless(problem)) for _, last in lasts) - wanted / problem.step)
    starts = np.cumsum([0, *map(len, members)])
    return csr_array((np.ones(starts[-1]), np.concatenate(members), starts), (len(rooms), cells.size)), np.array(rooms)
