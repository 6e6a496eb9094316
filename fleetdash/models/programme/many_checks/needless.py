"""Work that the aims allow, or even reward, and that no planner would order."""

from collections.abc import Collection
from contextlib import suppress

from fleetdash import progress
from fleetdash.models.programme.many_checks.problem import Plan, Problem, Visit
from fleetdash.models.programme.many_checks.rules import Aims, BrokenRuleError, Checked, checked


def without_needless_work(problem: Problem, found: Checked, agreed: Collection[Visit]) -> Checked:
    """Work alongside a longer visit costs no days, so the aims alone would replace a sound part."""
    for place, visit in enumerate(found.plan.visits):
        if visit in agreed:
            continue
        jobs = problem.aircraft[visit.aircraft].jobs
        own = set(jobs[visit.job].checks)
        lesser = sorted((len(job.checks), number) for number, job in enumerate(jobs) if set(job.checks) < own)
        for _, job in lesser:
            visits = (*found.plan.visits[:place], visit._replace(job=job), *found.plan.visits[place + 1 :])
            with suppress(BrokenRuleError):
                if (trial := checked(problem, Plan(found.plan.hours, visits))).aims <= found.aims:
                    found = trial
                    break
    return found


def without_parking(problem: Problem, found: Checked, to_match: Aims) -> Checked:
    """Days in a hangar are not idle, so the aims alone would give a grounded aircraft checks that it does not need.

    Those go, where the plan stays as good as `to_match`.
    """
    for visit in found.plan.visits:
        if not _stays_grounded(problem, found, visit):
            continue
        progress.advance()
        others = tuple(each for each in found.plan.visits if each != visit)
        with suppress(BrokenRuleError):
            trial = checked(problem, Plan(found.plan.hours, others))
            others_hold = trial.aims._replace(idle_hours=found.aims.idle_hours) <= found.aims
            if others_hold and trial.aims <= to_match:
                found = trial
    return found


def _stays_grounded(problem: Problem, found: Checked, visit: Visit) -> bool:
    """By a limit that the visit does not reset."""
    aircraft = problem.aircraft[visit.aircraft]
    resets = aircraft.jobs[visit.job].resets
    needed = {"hours": problem.step, "cycles": problem.step * aircraft.cycles_per_hour, "days": 0}
    lefts = zip(aircraft.clocks, found.courses[visit.aircraft].left[:, visit.period], strict=True)
    return any(clock.check not in resets and left + clock.tolerance < needed[clock.unit] for clock, left in lefts)
