"""Settled inputs in the model's numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fleetdash.analyses.programme.many_checks.hangars import periods_left, pool_of
from fleetdash.analyses.programme.many_checks.inputs import WHOLE_FLEET, Inputs, Item, Tail
from fleetdash.models.programme.many_checks.problem import Aircraft, Clock, Job, Pin, Problem

# Of an aircraft's forecasts, only the first few to fall due may go alongside another visit. Each multiplies its jobs.
MOST_ALONGSIDE, MOST_HOSTS = 3, 4


@dataclass(frozen=True, eq=False)
class Numbered:
    inputs: Inputs
    problem: Problem
    checks: list[str]  # by number; line work has numbers too

    def job_of(self, aircraft: int, checks: Sequence[str]) -> int | None:
        for number, job in enumerate(self.problem.aircraft[aircraft].jobs):
            if [self.checks[check] for check in job.checks] == list(checks):
                return number
        return None


def clocks_of(item: Item, check: int) -> list[Clock]:
    return [Clock(check, limit.unit, limit.left, limit.every or math.inf, limit.tolerance) for limit in item.limits]


def numbered(inputs: Inputs, also: Sequence[tuple[str, tuple[str, ...]]] = ()) -> Numbered:
    """`also` has aircraft, each with checks that an earlier plan did together, and which so stay a job."""
    names = list(dict.fromkeys(item.check for tail in inputs.aircraft for item in tail.items))
    numbers = {name: number for number, name in enumerate(names)}
    demand = np.array(list(inputs.demand.values()), dtype=float)
    problem = Problem(
        aircraft=tuple(
            _aircraft(inputs, tail, numbers, [checks for name, checks in also if name == tail.name])
            for tail in inputs.aircraft
        ),
        period_days=inputs.period_days,
        demand=demand,
        slots=np.array(list(inputs.slots.values()), dtype=np.intp),
        min_ready=np.array(inputs.min_ready, dtype=np.intp),
        most_hours=inputs.most_hours,
        least_hours=inputs.least_hours,
        in_hand={numbers[check]: hours for check, hours in inputs.in_hand.items()},
        step=next((step for step in (1.0, 0.1) if np.allclose(demand / step, np.round(demand / step), 0, 1e-6)), 0.01),
    )
    return Numbered(inputs, problem, names)


def _aircraft(inputs: Inputs, tail: Tail, numbers: dict[str, int], also: list[tuple[str, ...]]) -> Aircraft:
    hangars = list(inputs.slots)
    doable = {item.check: item for item in tail.items if item.days and item.days <= inputs.periods * inputs.period_days}
    groups = [(check,) for check in doable] + _together(inputs, tail, list(doable.values()))
    groups += [checks for checks in also if all(check in doable for check in checks)]
    jobs = []
    for group in dict.fromkeys(groups):
        items = [doable[check] for check in group]
        longest = max(items, key=lambda item: item.days or 0)
        resets = frozenset(numbers[name] for item in items for name in (item.check, *item.includes))
        hangar = hangars.index(pool_of(longest.hangar, inputs.slots))
        jobs.append(Job(tuple(numbers[check] for check in group), resets, longest.days or 0, hangar))
    return Aircraft(
        type=0 if WHOLE_FLEET in inputs.demand else list(inputs.demand).index(tail.type),
        cycles_per_hour=tail.cycles_per_hour,
        clocks=tuple(clock for item in tail.items if item.days != 0 for clock in clocks_of(item, numbers[item.check])),
        jobs=tuple(jobs),
        pins=tuple(sorted(Pin(pin.period, numbers[pin.check]) for pin in inputs.pins if pin.aircraft == tail.name)),
        busy_days=tail.busy_days,
        busy_hangar=hangars.index(pool_of(tail.busy_hangar, inputs.slots)) if tail.busy_days else 0,
    )


def _together(inputs: Inputs, tail: Tail, items: list[Item]) -> list[tuple[str, ...]]:
    """Each of the first scheduled checks with the first forecasts, and those forecasts with one another."""

    def due(item: Item) -> float:
        return periods_left(item, tail, inputs.most_hours, inputs.period_days)[0]

    forecasts = [item.check for item in sorted(items, key=due) if item.is_likely][:MOST_ALONGSIDE]
    hosts = [item.check for item in sorted(items, key=due) if item.kind == "check" and due(item) < inputs.periods]
    firsts = [tuple(forecasts[: count + 1]) for count in range(len(forecasts))]
    groups = [(host, *group) for host in hosts[:MOST_HOSTS] for group in firsts + [(each,) for each in forecasts[1:]]]
    return groups + firsts[1:]
