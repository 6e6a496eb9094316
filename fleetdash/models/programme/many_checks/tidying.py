"""The last touches: no check is done early, or at all, where later or never costs nothing.

Each aircraft tries dropping a visit, putting it off, and leaving an item that rides along to a later visit. It takes
the best of those that let it fly as many hours as before, and tries again.
"""

from collections.abc import Iterator

import numpy as np

from fleetdash import progress
from fleetdash.arrays import FloatArray, IntArray
from fleetdash.models.programme.many_checks.costs import Costs
from fleetdash.models.programme.many_checks.courses import Courses, Wishes, flown, pace_of, stays
from fleetdash.models.programme.many_checks.limits import NO_JOB, begins_of
from fleetdash.models.programme.many_checks.problem import Aircraft
from fleetdash.models.programme.many_checks.rules import Checked

ROUNDS = 12
DELAYS = (1, 2, 3, 5, 8, 13, 21, 34)
NOTHING = 0.02  # of a hangar day, in unfairness


def tidied(costs: Costs, found: Checked, same_hours: bool) -> IntArray:
    """The job that begins, by aircraft and period. Unless `same_hours`, others make up for a moved visit."""
    problem = costs.tables.problem
    begins, steps = begins_of(problem, found.plan.visits), found.plan.hours / problem.step
    pace, overdue = pace_of(costs, found), np.array([course.overdue for course in found.courses])
    anywhere = np.ones((len(begins), *problem.slots.shape), dtype=bool)

    def followed(owners: IntArray, visits: IntArray) -> Courses:
        free = stays(costs.tables, owners, visits)[0] / problem.period_days
        if same_hours:
            speed = steps[owners] / np.maximum(free, 1e-9)
        else:
            speed = pace[owners] * (steps[owners].sum(axis=1) / ((pace[owners] * free).sum(axis=1) + 1e-9))[:, None]
        return flown(costs, anywhere, Wishes(owners, visits, speed, overdue[owners]))

    free_slots = problem.slots - found.slots_used
    spare = np.array([max(found.in_hand.get(check, 0) - wanted, 0) for check, wanted in problem.in_hand.items()])
    spare = spare / problem.step
    active = list(range(len(begins)))
    for _ in range(ROUNDS):
        progress.advance()
        edits = [(number, edit) for number in active for edit in _edits(problem.aircraft[number], begins[number])]
        if not edits:
            break
        now = followed(np.arange(len(begins)), begins)
        tried = followed(np.array([number for number, _ in edits]), np.array([edit for _, edit in edits]))
        saving = _saving(costs, now[tried.owners], tried, steps[tried.owners] if same_hours else None)
        active = []
        for course in np.argsort(-saving, kind="stable")[: (saving > 0).sum()].tolist():
            number = int(tried.owners[course])
            hangars = np.arange(len(free_slots))[:, None]
            slots = free_slots + (now.hangar[number] == hangars) - (tried.hangar[course] == hangars)
            left = spare + tried.in_hand[course] - now.in_hand[number]
            if number not in active and slots.min() >= 0 and (left > -0.01).all():
                begins[number], free_slots, spare = tried.begins[course], slots, left
                active.append(number)
    return begins


def _saving(costs: Costs, before: Courses, after: Courses, same_steps: FloatArray | None) -> FloatArray:
    """In the cost of the visits, or 0 where anything else would suffer."""
    saving = costs.of_visits(before.owners, before.begins) - costs.of_visits(after.owners, after.begins)
    harmless = after.cost + saving < before.cost + np.maximum(NOTHING, saving / 2)
    harmless &= after.steps.sum(axis=1) > before.steps.sum(axis=1) - 0.05
    harmless &= ~(before.ready & ~after.ready & (costs.tables.problem.min_ready > 0)).any(axis=1) | (same_steps is None)
    if same_steps is not None:
        harmless &= np.abs(after.steps - same_steps).max(axis=1, initial=0) < 0.01
    return np.asarray(saving * harmless).round(6)


def _edits(aircraft: Aircraft, begins: IntArray) -> Iterator[IntArray]:
    job_for = {frozenset(job.checks): number for number, job in enumerate(aircraft.jobs)}
    job_for[frozenset()] = NO_JOB
    visits = {
        period: frozenset(aircraft.jobs[job].checks) for period, job in enumerate(begins.tolist()) if job != NO_JOB
    }

    def edited(changes: dict[int, int]) -> IntArray:
        edit = begins.copy()
        edit[list(changes)] = list(changes.values())
        return edit

    for period, checks in visits.items():
        yield edited({period: NO_JOB})
        for later in (period + delay for delay in DELAYS):
            if later < len(begins) and later not in visits:
                yield edited({period: NO_JOB, later: begins[period]})
        for check in sorted(checks):
            if (without := job_for.get(checks - {check})) is None:
                continue
            if without != NO_JOB:
                yield edited({period: without})
            for other, its_checks in visits.items():
                if check not in its_checks and (joined := job_for.get(its_checks | {check})) is not None:
                    yield edited({period: without, other: joined})
