"""Who flies how much, once the checks are fixed.

Each stretch between an aircraft's checks has its hours to give, and each period its hours to take. That is a flow
problem, so where the inputs are whole hours the plan is too.

The steadiest plan has hours[aircraft, period] = min(most, share[stretch] × pace[period]): each stretch keeps one share
of the fleet's pace. Shares are equal, except where a stretch must use up or spare its hours. They are found by scaling
stretches and periods in turn, and the flow then comes as near to that as the aims allow.
"""

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.models.programme.linear import Linear
from fleetdash.models.programme.one_check.rules import Checked, Plan, Problem

# In a flow an hour trades for an hour, so these keep the aims in their order.
WEIGHTS = (1000.0, 100.0, 10.0, 1.0)
SCALINGS = 300  # enough for a smooth grid on the benchmark's fleets
SETTLED = 0.002  # of a step
# An hour's distance from the steadiest plan costs more beyond each of these shares of the most that an aircraft flies.
BANDS = (0.03, 0.1, 0.3)


class _Flow:
    def __init__(self, fleet: Problem, starts: BoolArray) -> None:
        periods = fleet.shape[1]
        self.fleet, self.starts = fleet, starts
        self.flies = ~fleet.in_check(starts)
        own = np.cumsum(starts, axis=1)
        stretches = own[:, -1] + 1
        first = np.cumsum(stretches) - stretches
        self.stretch: IntArray = first[:, None] + own
        self.is_last = np.isin(np.arange(stretches.sum()), self.stretch[:, -1])
        self.life = life = np.full(stretches.sum(), fleet.life)
        life[first] = fleet.first_hours
        # A check that is still running at the end has given nothing yet.
        unfinished = starts[:, max(periods - fleet.check_periods + 1, 0) :].any(axis=1) | (fleet.in_hangar > periods)
        life[self.stretch[unfinished, -1]] = 0

        self.model = model = Linear()
        self.short = model.variables((periods,))
        self.short_in_hand = model.variables((1,))
        unused = model.variables(life.shape)
        self.thrown_away = unused[~self.is_last]
        self._asked = model.rows((periods,), fleet.demand, fleet.demand)
        self._given = model.rows(life.shape, life, life)
        model.put(self._asked, (self.short, 1))
        model.put(self._given, (unused, 1))
        model.put(model.rows((1,), fleet.in_hand), (unused[self.is_last], 1), (self.short_in_hand, 1))

    def add_hours(self, high: FloatArray) -> IntArray:
        """Variables by part, aircraft and period. The hours flown are the sum of the parts."""
        self.hours = self.model.variables(high.shape, high=high * self.flies)
        self.model.put(self._asked, (self.hours, 1))
        self.model.put(self._given[self.stretch], (self.hours, 1))
        return self.hours

    def add_reserves(self, ready: BoolArray, spare: FloatArray) -> IntArray:
        """Rows that let each stretch fly only its spare hours before the last period in which it is to be ready."""
        goes_on = self.flies & np.pad(ready[:, 1:], ((0, 0), (0, 1)))
        rows = self.model.rows(spare.shape, high=spare)
        self.model.put(rows[self.stretch[goes_on]], (self.hours[:, goes_on], 1))
        return rows

    def by_stretch(self, hours: FloatArray) -> FloatArray:
        return np.bincount(self.stretch.ravel(), hours.ravel(), len(self.life)).astype(float)

    def plan(self, values: FloatArray) -> Plan:
        hours = np.clip(values[self.hours].sum(axis=0).round(9), 0, self.fleet.most_hours)
        return Plan(hours * self.flies, self.starts)


def best_hours(fleet: Problem, starts: BoolArray, ready: BoolArray | None = None) -> Plan:
    """As far as the flying allows, aircraft keep enough hours to be `ready` in those periods."""
    flow = _Flow(fleet, starts)
    flow.add_hours(np.full((1, *fleet.shape), fleet.most_hours))
    spent = flow.model.variables(flow.life.shape)
    if ready is not None:
        flow.model.put(flow.add_reserves(ready, np.maximum(flow.life - fleet.least_hours, 0)), (spent, -1))
    found = flow.model.solve(*zip((flow.short, spent, flow.short_in_hand, flow.thrown_away), WEIGHTS, strict=True))
    return Plan(np.zeros(fleet.shape), starts) if found.x is None else flow.plan(found.x)


def steadied(fleet: Problem, best: Checked) -> Plan:
    """With the same checks, and no worse aims."""
    flow = _Flow(fleet, best.plan.starts)
    steadiest = _steadiest(flow) / fleet.step
    bands = np.round(np.array(BANDS) * fleet.most_hours / fleet.step)[:, None, None]
    below = np.floor(steadiest)[None]
    edges = np.vstack([below - bands[::-1], below, below + 1, below + 1 + bands]) * fleet.step
    edges = np.clip(edges, 0, fleet.most_hours)
    hours = flow.add_hours(np.diff(edges, axis=0, prepend=0, append=fleet.most_hours))
    costs = np.arange(-len(BANDS) - 1, len(BANDS) + 2)[:, None, None] + np.zeros(fleet.shape)
    costs[len(BANDS) + 1] = 1 - 2 * (steadiest - below[0])

    reached = (
        fleet.demand.sum() - best.plan.hours.sum(),
        fleet.in_hand - best.remaining[:, -1].sum(),
        (best.remaining[:, :-1] * best.plan.starts).sum(),
    )
    for variables, miss in zip((flow.short, flow.short_in_hand, flow.thrown_away), reached, strict=True):
        flow.model.put(flow.model.rows((1,), high=max(miss, 0)), (variables, 1))
    if fleet.min_ready.any():
        so_far = flow.by_stretch(best.plan.hours * np.pad(best.ready[:, 1:], ((0, 0), (0, 1))))
        flow.add_reserves(best.ready, np.maximum(flow.life - fleet.least_hours, so_far))
    found = flow.model.solve((hours, costs))
    return best.plan if found.x is None else flow.plan(found.x)


def _steadiest(flow: _Flow) -> FloatArray:
    fleet = flow.fleet
    share, pace = np.ones(flow.life.shape), fleet.demand / np.maximum(flow.flies.sum(axis=0), 1)
    # A stretch that ends in a check flies harder to use up its hours. The last has no need to.
    highest = np.where(flow.is_last, 1, 1e6)

    def hours() -> FloatArray:
        return np.minimum(share[flow.stretch] * pace, fleet.most_hours) * flow.flies

    now = hours()
    for _ in range(SCALINGS):
        before = now
        pace = np.minimum(pace * fleet.demand / np.maximum(now.sum(axis=0), 1e-200), 1e80)
        share = np.minimum(share * flow.life / np.maximum(flow.by_stretch(hours()), 1e-200), highest)
        now = hours()
        if np.abs(now - before).max() < SETTLED * fleet.step:
            break
    return now
