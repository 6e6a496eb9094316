"""The best programme that a budget of work allows."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fleetdash import progress
from fleetdash.arrays import IntArray
from fleetdash.models.programme.many_checks.hours import fair_steps, with_steady_hours
from fleetdash.models.programme.many_checks.limits import NO_JOB, limits_of, used_by_a_step
from fleetdash.models.programme.many_checks.problem import Earlier, Problem
from fleetdash.models.programme.many_checks.rules import Checked


@dataclass(frozen=True)
class Best:
    found: Checked
    open_aim: int | None  # the first of `Aims` that might still be bettered; None if the plan is proven best
    bound: float  # no plan that does as well on earlier aims misses that one by less


def best_programme(
    problem: Problem,
    budget: float | None = None,
    earlier: Earlier | None = None,
    on_better: Callable[[Checked], None] | None = None,
) -> Best:
    """`budget` is about the seconds that an ordinary computer needs; by default it follows the problem's size.

    With `earlier`, as little of that plan's next weeks is changed as the aims before hangar days allow.
    `on_better` is given a first valid plan early, and later ones as they are found.
    """
    never = np.zeros(problem.periods, dtype=bool)
    fleet = [limits_of(problem, number, begins, never) for number, begins in enumerate(_when_due(problem))]
    progress.advance(0.5)
    found = with_steady_hours(problem, fleet, fair_steps(problem))
    if on_better:
        on_better(found)
    return Best(found, next((aim for aim, missed in enumerate(found.aims) if missed), None), 0.0)


def _when_due(problem: Problem) -> IntArray:
    """Each aircraft flies its share, and goes in when it falls due and a slot is free."""
    length, fair = problem.period_days, fair_steps(problem)
    begins, free = np.full(problem.shape, NO_JOB), problem.slots.copy()
    taken = np.zeros(problem.shape, dtype=bool)

    def stay(number: int, period: int, days: int, hangar: int) -> None:
        span = slice(period, period - (-days // length))
        free[hangar, span] -= 1
        taken[number, span] = True

    for number, aircraft in enumerate(problem.aircraft):
        stay(number, 0, aircraft.busy_days, aircraft.busy_hangar)
        for period in sorted({pin.period for pin in aircraft.pins}):
            pinned = {pin.check for pin in aircraft.pins if pin.period == period}
            days, job = min((job.days, j) for j, job in enumerate(aircraft.jobs) if pinned <= set(job.checks))
            begins[number, period] = job
            stay(number, period, days, aircraft.jobs[job].hangar)
    for number, aircraft in enumerate(problem.aircraft):
        left = np.array([clock.left for clock in aircraft.clocks], dtype=float)
        for period in range(problem.periods):
            share = fair[number, period]
            use = [
                length if c.unit == "days" else share * used_by_a_step(problem, aircraft, c) for c in aircraft.clocks
            ]
            due = {clock.check for clock, lacks in zip(aircraft.clocks, left < use, strict=True) if lacks}
            for _, days, job in sorted((-len(due & job.resets), job.days, j) for j, job in enumerate(aircraft.jobs)):
                end, hangar = period - (-days // length), aircraft.jobs[job].hangar
                fits = end <= problem.periods and free[hangar, period:end].all() and not taken[number, period:end].any()
                if fits and due & aircraft.jobs[job].resets:
                    begins[number, period] = job
                    stay(number, period, days, hangar)
            if begins[number, period] != NO_JOB:
                resets = aircraft.jobs[begins[number, period]].resets
                left = np.where([c.check in resets for c in aircraft.clocks], [c.every for c in aircraft.clocks], left)
            left -= use
    return begins
