"""Small synthetic fleets, and their best aims by trying everything. The trial shares no code with the product."""

import itertools
import math
import random

import numpy as np

from fleetdash.models.programme.many_checks.problem import Aircraft, Clock, Job, Pin, Plan, Problem, Visit
from fleetdash.models.programme.many_checks.rules import checked

INF = math.inf


def job(check, days=7, hangar=0, includes=()):
    return Job((check,), frozenset({check, *includes}), days, hangar)


def aircraft(clocks=(), jobs=(), type=0, cycles_per_hour=1, **more):
    return Aircraft(type, cycles_per_hour, tuple(clocks), tuple(jobs), **more)


def programme(fleet, periods, demand, slots=(1,), most=20, least=0, in_hand=None, min_ready=0, step=1.0, days=7):
    """`demand` has an entry for each type and `slots` for each hangar: one figure, or one for each period."""

    def table(rows, kind):
        return np.array([np.broadcast_to(row, periods) for row in rows], dtype=kind)

    ready = table([min_ready], int)[0]
    return Problem(tuple(fleet), days, table(demand, float), table(slots, int), ready, most, least, in_hand or {}, step)


def flown(problem, hours, *visits):
    return checked(problem, Plan(np.array(hours, dtype=float), tuple(Visit(*visit) for visit in visits)))


def random_fleet(seed, count=2, periods=4, easy=False):
    """Every rule turns up in some. An `easy` one can often meet all its aims but the hangar days."""
    draw = random.Random(seed)
    pick, chance = draw.choice, lambda share: draw.random() < share
    step = pick([1, 1, 2, 5])
    types, hangars = pick([1, 1, 2]), pick([1, 2])
    checks = []
    for check in range(pick([1, 2, 2, 3])):
        units = pick([["hours"], ["hours"], ["cycles"], ["days"], ["hours", "days"], ["hours", "cycles", "days"]])
        every = {"hours": pick([2, 3, 4, 5.5]) * step, "cycles": pick([4, 7]) * step, "days": pick([10, 14, 20, 25])}
        once, share = chance(0.2), pick([0, 0, 0.25, 0.5])
        limits = {unit: (INF, 0) if once else (every[unit], share * every[unit]) for unit in units}
        includes = [other for other in range(check) if chance(0.5)]
        checks.append((limits, includes, pick([1, 3, 3] if easy else [2, 4, 7, 10]), draw.randrange(hangars)))
    fleet = []
    for _ in range(count):
        clocks, jobs = [], []
        for check, (limits, includes, days, hangar) in enumerate(checks):
            if chance(0.85):
                for unit, (every, tolerance) in limits.items():
                    left = (
                        pick([-8, -2, 6, 7, 13, 15, 22, 40]) if unit == "days" else pick([-3, -1, 0, 1, 2, 2.5, 4, 7])
                    )
                    clocks.append(Clock(check, unit, left * (1 if unit == "days" else step), every, tolerance))
                jobs.append(job(check, days + pick([0, 0, 1]), hangar, includes))
        if len(jobs) == 2 and chance(0.3):
            first, second = jobs
            jobs.append(Job(first.checks + second.checks, first.resets | second.resets, first.days + 1, first.hangar))
        pins = (Pin(draw.randrange(periods), pick(jobs).checks[0]),) if jobs and chance(0.15) else ()
        busy = {"busy_days": pick([3, 7, 9]), "busy_hangar": draw.randrange(hangars)} if chance(0.15) else {}
        fleet.append(aircraft(clocks, jobs, draw.randrange(types), pick([0, 0.5, 1, 1, 1.5, 2]), pins=pins, **busy))
    asked = [0, 1, 1, 2] if easy else [0, 1, 2, 2.5, 3, 4]
    has = [any(each.type == kind for each in fleet) or not easy for kind in range(types)]
    return programme(
        fleet,
        periods,
        demand=[[pick(asked) * step * has[kind] for _ in range(periods)] for kind in range(types)],
        slots=[[pick([1, 2, 2] if easy else [0, 1, 1, 1, 2]) for _ in range(periods)] for _ in range(hangars)],
        most=pick([2, 2, 3]) * step,
        least=0 if easy and chance(0.8) else pick([0, 1, 1.5]) * step,
        in_hand={check: pick([1, 3, 6, 9]) * step for check in range(len(checks)) if chance(0.3)},
        min_ready=[pick([0, 1, 2]) for _ in range(periods)] if chance(0.1 if easy else 0.4) else 0,
        step=step,
    )


def _moves(problem, plane, period, state):
    """All that one aircraft can do in a period: (state after, hours, hangar, overdue, ready, idle, hangar days)."""
    length = problem.period_days
    pinned = {check for when, check in plane.pins if when == period}
    for choice in (None, *plane.jobs):
        left, busy, hangar = state
        if not pinned <= set(choice.checks if choice else ()):
            continue
        if choice:
            if busy or choice.days > (problem.periods - period) * length:
                continue
            busy, hangar = choice.days, choice.hangar
            left = [
                clock.every + max(min(value, 0), -clock.tolerance) + busy * (clock.unit == "days")
                if clock.check in choice.resets
                else value
                for clock, value in zip(plane.clocks, left, strict=True)
            ]
        free, options = max(length - busy, 0), []
        for hours in np.arange(0, problem.most_hours * free // length + 1e-9, problem.step).tolist():
            used = {"hours": hours, "cycles": hours * plane.cycles_per_hour, "days": length}
            after = tuple(value - used[clock.unit] for clock, value in zip(plane.clocks, left, strict=True))
            if not hours or all(value + clock.tolerance >= 0 for clock, value in zip(plane.clocks, after, strict=True)):
                options.append((hours, after))
        for hours, after in options:
            yield (
                (after, max(busy - length, 0), hangar if busy > length else None),
                hours,
                hangar if busy else None,
                min(after, default=0) < 0,
                not busy and len(options) > 1,
                max(problem.least_hours * free // length - hours, 0),
                choice.days if choice else 0,
            )


def best_by_trial(problem):
    """The least aims, in their order, or None if no plan keeps the rules."""
    fleet = problem.aircraft
    start = tuple((tuple(clock.left for clock in each.clocks), each.busy_days, each.busy_hangar) for each in fleet)
    best = {start: (0, 0, 0, 0, 0)}
    for period in range(problem.periods):
        before, best = best, {}
        moves = [
            {state: list(_moves(problem, each, period, state)) for state in {states[number] for states in before}}
            for number, each in enumerate(fleet)
        ]
        asked, slots = problem.demand[:, period].tolist(), problem.slots[:, period].tolist()
        for states, so_far in before.items():
            for chosen in itertools.product(*(each[state] for each, state in zip(moves, states, strict=True))):
                after, hours, hangars, overdue, ready, idle, days = zip(*chosen, strict=True)
                short = asked.copy()
                for each, amount in zip(fleet, hours, strict=True):
                    short[each.type] -= amount
                if min(short) < 0 or any(hangars.count(hangar) > most for hangar, most in enumerate(slots)):
                    continue
                more = (sum(short), sum(overdue), max(problem.min_ready[period] - sum(ready), 0), sum(idle), sum(days))
                total = tuple(map(sum, zip(so_far, more, strict=True)))
                best[after] = min(best.get(after, total), total)

    def lacking(states):
        kept = dict.fromkeys(problem.in_hand, 0)
        for each, (left, _, _) in zip(fleet, states, strict=True):
            for clock, value in zip(each.clocks, left, strict=True):
                if clock.unit == "hours" and clock.check in kept:
                    kept[clock.check] += value
        return sum(max(problem.in_hand[check] - kept[check], 0) for check in kept)

    return min(((*aims[:4], lacking(states), aims[4]) for states, aims in best.items()), default=None)
