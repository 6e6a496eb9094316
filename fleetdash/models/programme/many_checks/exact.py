"""The whole of a small programme as one mixed-integer model, solved aim by aim.

For one aircraft, x[j, t] is 1 if job j begins in period t, and h[t] is its hours, a whole number of steps. Jobs that
touch the same period exclude one another, so that period's most and least hours are linear in x.

A clock of hours or cycles, with r[t] the sum of x over the jobs that reset it, has p[t] - b[t] left at the end of t,
where p >= 0 and 0 <= b <= tolerance is what has been borrowed. With u its use in an hour and E its interval,

    p[t] - b[t] + u h[t] <= p[t-1] - b[t-1] + E r[t]      it gains nothing without a reset,
    p[t] - b[t] + u h[t] <= E - b[t-1]   if r[t] = 1      and a reset gives the interval, less what was borrowed.

Inequalities are enough, because having more left never harms an aim. A calendar clock does not depend on the flying,
so its few possible readings are the nodes of a network, through which the jobs steer one unit of flow.

"Best" means among plans whose hours are multiples of the problem's step. Each aim is first solved with fractions of a
step allowed, which is several times quicker and gives a valid floor. Whole steps nearly always reach that floor.
"""

import math
from dataclasses import dataclass

import numpy as np

from fleetdash import progress
from fleetdash.arrays import FloatArray, IntArray
from fleetdash.models.programme.linear import Linear, Term
from fleetdash.models.programme.many_checks.bound import least_hangar_days
from fleetdash.models.programme.many_checks.jobs import PROVING, Jobs, add_jobs, free_slots
from fleetdash.models.programme.many_checks.problem import Aircraft, Clock, Plan, Problem, Visit
from fleetdash.models.programme.many_checks.rules import TINY, Aims, BrokenRuleError, Checked, checked

# Jobs times periods, over the fleet. Tuned on random fleets: beyond it, proofs are rare and slow.
MOST_CHOICES = 150
MOST_CELLS = 60  # aircraft times periods
NODES = 2000  # for each aim
ROUNDING = 0.0005  # aims are stated to three decimals


def is_small(problem: Problem) -> bool:
    choices = sum(len(aircraft.jobs) for aircraft in problem.aircraft) * problem.periods
    return choices <= MOST_CHOICES and math.prod(problem.shape) <= MOST_CELLS


def solved(
    problem: Problem, nodes: int = NODES, known: Checked | None = None, aims: int = len(Aims._fields)
) -> tuple[Checked | None, Aims]:
    """The best plan found, which is `known` unless one is better, and a floor under each of the first `aims`.

    Each floor holds for plans that do as well as this one on the earlier aims. The plan is proven best where all its
    aims equal their floors. There is no plan only if none is known and none was found within `nodes` a solve.
    """
    loose, strict = _Model(problem, whole_steps=False), _Model(problem, whole_steps=True)
    best, floors = known, [0.0] * len(Aims._fields)
    for place, name in enumerate(Aims._fields[:aims]):
        if name == "hangar_days" and best is not None and not any(best.aims[:place]):
            floors[place] = least_hangar_days(problem)
        for model in (loose, strict):
            if best is not None and best.aims[place] <= floors[place] + 2 * ROUNDING:
                break
            progress.advance()
            values, floor, finished = model.minimised(place, nodes, floors[place])
            floors[place] = max(floors[place], floor)
            if values is not None:
                best = _better(best, model.plan(values))
                if model is loose and (best is None or best.aims[place] > floor + 2 * ROUNDING):
                    best = _better(best, strict.plan_with_jobs(place, nodes, values))
            if best is not None and not finished:
                break  # whole steps would only be harder
        if best is None:
            return None, Aims(*[0.0] * len(floors))
        reached = best.aims[place]
        if floors[place] > reached + 2 * ROUNDING:
            floors[place] = 0.0  # a plan in hand contradicts it, so it is not to be trusted
        elif floors[place] >= reached - 2 * ROUNDING:
            floors[place] = reached
        for model in (loose, strict):
            model.hold(place, reached)
    return best, Aims(*(round(float(floor), 3) for floor in floors))


def _better(best: Checked | None, found: Checked | None) -> Checked | None:
    return min(filter(None, (best, found)), key=lambda each: each.aims, default=None)


class _Aim:
    """Its value is `least` plus `unit` times the variable `count`, which is whole if the aim moves in whole units."""

    def __init__(self, linear: Linear, unit: float = 1, whole: bool = True, least: float = 0) -> None:
        self.unit, self.whole, self.least = unit, whole, least
        self.count = linear.variables((), whole=whole)
        self.row = linear.rows((), high=0)  # takes the aim's terms, in units
        linear.put(self.row, (self.count, -1))

    def count_at(self, value: float) -> float:
        count = (value - self.least) / self.unit
        return round(count) if self.whole else count + ROUNDING

    def floor_at(self, count: float) -> float:
        return self.least + self.unit * max(math.ceil(count - ROUNDING) if self.whole else count, 0)


@dataclass(frozen=True)
class _Flying:
    """One aircraft's variables, by period."""

    aircraft: Aircraft
    jobs: Jobs
    steps: IntArray
    overdue: IntArray
    ready: IntArray


class _Model:
    def __init__(self, problem: Problem, whole_steps: bool) -> None:
        self.problem, self.whole_steps = problem, whole_steps
        self.linear = linear = Linear()
        periods = (problem.periods,)
        asked = np.floor(problem.demand / problem.step + TINY)
        self.aims = [
            _Aim(linear, problem.step, least=float(problem.demand.sum() - asked.sum() * problem.step)),
            _Aim(linear),
            _Aim(linear),
            _Aim(linear, whole=problem.step == 1),
            _Aim(linear, whole=False),
            _Aim(linear),
        ]
        shortfall, overdue, readiness, idle, in_hand, hangar_days = (aim.row for aim in self.aims)

        self.most_steps = math.floor(problem.pro_rata(problem.most_hours, problem.period_days) / problem.step + TINY)
        demand_rows, unflown = linear.rows(asked.shape, low=asked, high=asked), linear.variables(asked.shape)
        linear.put(demand_rows, (unflown, 1))
        linear.put(shortfall, (unflown, 1))
        slot_rows = linear.rows(problem.slots.shape, high=free_slots(problem))
        ready_rows = linear.rows(periods, low=problem.min_ready)
        unready = linear.variables(periods, whole=True)
        linear.put(ready_rows, (unready, 1))
        linear.put(readiness, (unready, 1))

        self.in_hand_rows = {check: linear.rows((), low=wanted) for check, wanted in problem.in_hand.items()}
        for row in self.in_hand_rows.values():
            lacking = linear.variables(())
            linear.put(row, (lacking, 1))
            linear.put(in_hand, (lacking, 1))

        self.fleet: list[_Flying] = []
        for aircraft in problem.aircraft:
            flying = self._add_aircraft(aircraft, asked[aircraft.type], slot_rows)
            self.fleet.append(flying)
            linear.put(demand_rows[aircraft.type], (flying.steps, 1))
            linear.put(ready_rows, (flying.ready, 1))
            linear.put(overdue, (flying.overdue, 1))
            linear.put(hangar_days, (flying.jobs.begins, flying.jobs.days[:, None]))
            if problem.least_hours:
                linear.put(idle, (self._add_idle_hours(flying), 1))

    def hold(self, place: int, value: float) -> None:
        aim = self.aims[place]
        self.linear.put(self.linear.rows((), high=aim.count_at(value)), (aim.count, 1))

    def minimised(self, place: int, nodes: int, floor: float) -> tuple[FloatArray | None, float, bool]:
        """For one aim with a known floor: the best solution found, a new floor, and whether the solver finished."""
        aim = self.aims[place]
        if floor and aim.whole:
            self.linear.put(self.linear.rows((), low=aim.count_at(floor)), (aim.count, 1))
        result = self.linear.solve((aim.count, 1), node_limit=nodes, **PROVING)
        bound = result.get("mip_dual_bound")
        if bound is None or not math.isfinite(bound):
            bound = self.linear.solve((aim.count, 1), relaxed=True, presolve=False).fun or 0.0
        return result.x, aim.floor_at(bound), result.success

    def plan_with_jobs(self, place: int, nodes: int, values: FloatArray) -> Checked | None:
        """The best for one aim with no jobs but those of another solution."""
        begins = np.concatenate([flying.jobs.begins.ravel() for flying in self.fleet])
        only = (begins, values[begins].round())
        result = self.linear.solve((self.aims[place].count, 1), at_most=only, node_limit=nodes, **PROVING)
        return None if result.x is None else self.plan(result.x)

    def plan(self, values: FloatArray) -> Checked | None:
        """With its hours rounded to whole steps; None if that breaks a rule."""
        hours = np.array([np.abs(values[flying.steps].round()) for flying in self.fleet]) * self.problem.step
        visits = [
            Visit(number, period, job)
            for number, flying in enumerate(self.fleet)
            for period, job in np.argwhere(values[flying.jobs.begins].T > 0.5).tolist()
        ]
        try:
            return checked(self.problem, Plan(hours, tuple(visits)))
        except BrokenRuleError:
            return None

    def _add_aircraft(self, aircraft: Aircraft, asked: FloatArray, slot_rows: IntArray) -> _Flying:
        problem, linear, periods = self.problem, self.linear, (self.problem.periods,)
        jobs = add_jobs(linear, problem, aircraft, slot_rows, whole=True)
        most = np.minimum(asked, self.most_steps)
        flying = _Flying(
            aircraft,
            jobs,
            steps=linear.variables(periods, high=most, whole=self.whole_steps),
            overdue=linear.variables(periods, high=1, whole=True),
            ready=linear.variables(periods, high=problem.min_ready > 0, whole=True),
        )

        def steps_allowed(free_days: IntArray) -> FloatArray:
            return np.minimum(np.floor(problem.pro_rata(problem.most_hours, free_days) / problem.step + TINY), most)

        linear.put(jobs.rows_at_most(steps_allowed), (flying.steps, 1))
        linear.put(jobs.rows_at_most(lambda free_days: 1.0 * (free_days == problem.period_days)), (flying.ready, 1))
        for clock in aircraft.clocks:
            if clock.unit == "days":
                self._add_calendar(flying, clock, most)
            else:
                self._add_usage(flying, clock, most)
        return flying

    def _add_idle_hours(self, flying: _Flying) -> IntArray:
        problem = self.problem
        idle = self.linear.variables((problem.periods,))
        rows = flying.jobs.rows_at_most(lambda free_days: -np.asarray(problem.pro_rata(problem.least_hours, free_days)))
        self.linear.put(rows, (flying.steps, -problem.step), (idle, -1))
        return idle

    def _add_usage(self, flying: _Flying, clock: Clock, most: FloatArray) -> None:
        problem, linear, periods = self.problem, self.linear, self.problem.periods
        use = flying.aircraft.use_per_hour(clock) * problem.step
        resets = flying.jobs.resetting(clock.check)
        is_kept = clock.unit == "hours" and clock.check in problem.in_hand
        # More than this is as good as no limit, which keeps infinities and large factors out of the model.
        plenty = use * (most.sum() + 1) + (self._most_wanted_of_one(clock.check) if is_kept else 0)
        first, every = min(max(clock.left, -clock.tolerance), plenty), min(clock.every, plenty + clock.tolerance)
        if use and not clock.tolerance and not is_kept:
            first, every = (use * math.floor((value + TINY) / use) for value in (first, every))
        top = max(first, every)

        # Entry 0 is the start, and entry t + 1 the end of period t.
        spare = linear.variables((periods + 1,), high=np.append(max(first, 0), np.full(periods, top)))
        borrowed = linear.variables(
            (periods + 1,), low=np.append(max(-first, 0), np.zeros(periods)), high=clock.tolerance
        )
        at_start: list[Term] = [(spare[1:], 1), (borrowed[1:], -1), (flying.steps, use)]
        linear.put(linear.rows((periods,), high=0), *at_start, (spare[:-1], -1), (borrowed[:-1], 1), (resets, -every))
        linear.put(linear.rows((periods,), high=top), *at_start, (borrowed[:-1], 1), (resets, top - every))
        if clock.tolerance:
            linear.put(linear.rows((periods,), high=0), (borrowed[1:], 1), (flying.overdue, -clock.tolerance))
        if problem.min_ready.any():
            linear.put(linear.rows((periods,), low=-clock.tolerance), *at_start, (flying.ready, -use))
        if is_kept:
            linear.put(self.in_hand_rows[clock.check], (spare[-1], 1), (borrowed[-1], -1))

        if clock.left < -clock.tolerance - TINY:
            # Past its tolerance at the start: grounded until the first reset, with a debt that `borrowed` cannot hold.
            grounded = linear.variables((periods,), high=1)
            so_far = np.tri(periods)[:, None, :]
            rows = linear.rows((periods,), low=1)
            linear.put(rows, (grounded, 1))
            linear.put(rows[:, None, None], (resets, so_far))
            self._ground(flying, np.arange(periods), grounded, most)
            linear.put(linear.rows((periods,), high=0), (grounded, 1), (flying.overdue, -1))
            if is_kept:
                linear.put(self.in_hand_rows[clock.check], (grounded[-1], clock.left + clock.tolerance))

    def _most_wanted_of_one(self, check: int) -> float:
        """Hours in hand with which one aircraft meets the fleet's target, however far past due the others are."""
        clocks = (clock for aircraft in self.problem.aircraft for clock in aircraft.clocks)
        debts = (max(clock.tolerance, -clock.left) for clock in clocks if (clock.check, clock.unit) == (check, "hours"))
        return max(self.problem.in_hand[check], 0) + sum(debts)

    def _add_calendar(self, flying: _Flying, clock: Clock, most: FloatArray) -> None:
        problem, linear, length = self.problem, self.linear, self.problem.period_days
        horizon = problem.periods * length
        if min(clock.left, clock.every - clock.tolerance) >= horizon:
            return
        jobs = [number for number, job in enumerate(flying.aircraft.jobs) if clock.check in job.resets]
        nodes = {clock.left: linear.rows((), low=-1, high=-1)}  # by days left: flow in, less flow out
        for period in range(problem.periods):
            arcs = [(left, job) for left in nodes for job in (None, *jobs)]
            flows = linear.variables((len(arcs),), high=1)
            linear.put(np.array([nodes[left] for left, _ in arcs]), (flows, -1))
            for job in jobs:
                taken = flows[[each == job for _, each in arcs]]
                linear.put(linear.rows((), low=0, high=0), (taken, 1), (flying.jobs.begins[job, period], -1))
            starts = [
                left if job is None else clock.after_reset(left, flying.aircraft.days_of(job)) for left, job in arcs
            ]
            # Readings that last to the end are all alike, and so are those past the tolerance.
            ends = np.clip(np.array(starts) - length, -clock.tolerance - 1, horizon - (period + 1) * length)
            linear.put(linear.rows((), high=0), (flows[ends < -TINY], 1), (flying.overdue[period], -1))
            stopped = flows[ends < -clock.tolerance - TINY]
            if len(stopped):
                self._ground(flying, np.array(period), stopped, most)
            if period + 1 < problem.periods:
                nodes = {left: linear.rows((), low=0, high=0) for left in np.unique(ends).tolist()}
                linear.put(np.array([nodes[left] for left in ends.tolist()]), (flows, 1))

    def _ground(self, flying: _Flying, periods: IntArray, grounded: IntArray, most: FloatArray) -> None:
        """No flying and no readiness in those periods, as far as `grounded` is 1."""
        linear = self.linear
        linear.put(
            linear.rows(periods.shape, high=most[periods]), (flying.steps[periods], 1), (grounded, most[periods])
        )
        linear.put(linear.rows(periods.shape, high=1), (flying.ready[periods], 1), (grounded, 1))
