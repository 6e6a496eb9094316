"""Who flies how much, once the checks are fixed. Each stretch between checks has its hours to give: a flow problem."""

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.models.programme.linear import Linear, Term
from fleetdash.models.programme.one_check.rules import Checked, Plan, Problem

# In a flow an hour trades for an hour, so these keep the aims in their order.
WEIGHTS = (1000.0, 100.0, 10.0, 1.0)
# A change of hours from one period to the next costs 1. Each hour short of these shares of an even load costs this.
UNDERWORK = {1.0: 0.3, 0.4: 1.0}


class _Flow:
    def __init__(
        self, fleet: Problem, starts: BoolArray, low: FloatArray | float = 0.0, high: FloatArray | float = np.inf
    ) -> None:
        count, periods = fleet.shape
        self.flies = ~fleet.in_check(starts)
        own = np.cumsum(starts, axis=1)
        stretches = own[:, -1] + 1
        first = np.cumsum(stretches) - stretches
        self.stretch: IntArray = first[:, None] + own
        life, is_last = np.full(stretches.sum(), fleet.life), np.isin(np.arange(stretches.sum()), self.stretch[:, -1])
        life[first] = fleet.first_hours
        # A check that is still running at the end has given nothing yet.
        unfinished = starts[:, max(periods - fleet.check_periods + 1, 0) :].any(axis=1) | (fleet.in_hangar > periods)
        life[self.stretch[unfinished, -1]] = 0

        self.problem = problem = Linear()
        self.hours = problem.variables((count, periods), low, np.minimum(fleet.most_hours * self.flies, high))
        short, unused, short_in_hand = (
            problem.variables((periods,)),
            problem.variables(life.shape),
            problem.variables((1,)),
        )
        problem.put(problem.rows((periods,), fleet.demand, fleet.demand), (self.hours, 1), (short, 1))
        given = problem.rows(life.shape, life, life)
        problem.put(given[self.stretch], (self.hours, 1))
        problem.put(given, (unused, 1))
        problem.put(problem.rows((1,), fleet.in_hand), (unused[is_last], 1), (short_in_hand, 1))
        # An aircraft stays ready to the end of a stretch if it keeps a little for the last period.
        spent = problem.variables(life.shape)
        goes_on = np.pad(self.flies[:, 1:], ((0, 0), (0, 1)))
        kept = problem.rows(life.shape, high=np.maximum(life - fleet.least_hours * fleet.min_ready.any(), 0))
        problem.put(kept[self.stretch[goes_on]], (self.hours[goes_on], 1))
        problem.put(kept, (spent, -1))
        self.aims = short, spent, short_in_hand, unused[~is_last]


def best_hours(fleet: Problem, starts: BoolArray) -> Plan:
    return _solved(fleet, starts, _Flow(fleet, starts)) or Plan(np.zeros(fleet.shape), starts)


def steadied(fleet: Problem, best: Checked, seconds: float) -> list[Plan]:
    """With the same checks and no worse aims: the steadiest plan in whole hours, and the same unrounded."""
    flow, starts = _Flow(fleet, best.plan.starts), best.plan.starts
    problem, hours = flow.problem, flow.hours
    short, _, short_in_hand, thrown_away = flow.aims
    reached = (
        fleet.demand.sum() - best.plan.hours.sum(),
        fleet.in_hand - best.remaining[:, -1].sum(),
        (best.remaining[:, :-1] * starts).sum(),
    )
    for variables, miss in zip((short, short_in_hand, thrown_away), reached, strict=True):
        problem.put(problem.rows((1,), high=max(miss, 0) + 1e-7), (variables, 1))
    # Whoever was ready in a period stays so.
    last_ready = best.ready & ~np.pad(best.ready[:, 1:], ((0, 0), (0, 1))) & fleet.min_ready.any()
    for aircraft, period in np.argwhere(last_ready).tolist():
        before = np.flatnonzero(flow.stretch[aircraft, :period] == flow.stretch[aircraft, period])
        spare = best.plan.hours[aircraft, before].sum() + max(best.remaining[aircraft, period] - fleet.least_hours, 0)
        problem.put(problem.rows((1,), high=spare), (hours[aircraft, before], 1))
    follows = flow.flies[:, 1:] & flow.flies[:, :-1]
    up, down = problem.variables((2, int(follows.sum())))
    problem.put(
        problem.rows(up.shape, 0, 0), (hours[:, 1:][follows], 1), (hours[:, :-1][follows], -1), (up, -1), (down, 1)
    )
    costs: list[Term] = [(up, 1), (down, 1)]
    for share, cost in UNDERWORK.items():
        costs.append((below := problem.variables(hours.shape), cost))
        problem.put(problem.rows(hours.shape, share * _even_load(fleet, flow.flies)), (hours, 1), (below, 1))
    found = problem.solve(*costs, time_limit=seconds)
    if found.status != 0:
        return []
    steady = np.clip(found.x[hours], 0, fleet.most_hours) * flow.flies
    unit = fleet.step
    near = _Flow(
        fleet, starts, np.floor(steady / unit + 1e-3) * unit * (steady > unit), np.ceil(steady / unit - 1e-3) * unit
    )
    return [*filter(None, [_solved(fleet, starts, near)]), Plan(steady, starts)]


def roughness(fleet: Problem, found: Checked) -> float:
    """What `steadied` makes least."""
    hours, flies = found.plan.hours, ~found.in_check
    changes = np.abs(np.diff(hours))[flies[:, 1:] & flies[:, :-1]].sum()
    even = _even_load(fleet, flies)
    return float(changes + sum(cost * np.maximum(share * even - hours, 0).sum() for share, cost in UNDERWORK.items()))


def _even_load(fleet: Problem, flies: BoolArray) -> FloatArray:
    return flies * np.minimum(fleet.demand / np.maximum(flies.sum(axis=0), 1), fleet.most_hours)


def _solved(fleet: Problem, starts: BoolArray, flow: _Flow) -> Plan | None:
    found = flow.problem.solve(*zip(flow.aims, WEIGHTS, strict=True))
    return (
        Plan(np.clip(found.x[flow.hours].round(9), 0, fleet.most_hours) * flow.flies, starts)
        if found.status == 0
        else None
    )
