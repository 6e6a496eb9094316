"""Why a plan leaves hours unflown, or a check overdue.

Hours beyond what a type could fly with every aircraft in service are put down to the demand. For the rest, each
aircraft that flies less than its most in that period has a reason, and the period's shortfall goes to the reason that
costs most hours. A cause describes this plan: it does not say that no other plan could avoid it.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from fleetdash.arrays import any_along
from fleetdash.models.programme.many_checks.problem import Problem, Visit
from fleetdash.models.programme.many_checks.rules import TINY, Checked

Kind = Literal[
    "overasked",  # more is asked than the type could fly with every aircraft in service
    "in_hangar",  # the aircraft are in `hangar`, for `check` if it is the same for all
    "under_way",  # they are still in `hangar` for the check that was under way at the start
    "pinned",  # their pinned `check` has them in `hangar`, or stands in the way of the check that they need
    "hangar_shut",  # they need `check`, and `hangar` has no slots for some of the time that it would take
    "hangar_full",  # they need `check`, and others have `hangar`'s slots for some of that time
    "no_time",  # they need `check`, which would not end in time to fly again within the programme
    "no_job",  # they need `check`, and nothing that they can go in for resets it
    "runs_out",  # they reach the limit of `check`, and the plan does it later or not at all, though a slot is free
    "unflown",  # no limit is in the way: the hours are less than a step, or the plan just does not fly them
]
Aim = Literal["shortfall", "overdue"]


@dataclass(frozen=True)
class Cause:
    aim: Aim
    kind: Kind
    type: int
    periods: range
    hangar: int | None
    check: int | None  # where the aim is "overdue", always the check that is overdue, whatever the kind
    aircraft: tuple[int, ...]
    amount: float  # hours short, or aircraft-periods overdue; over all causes they add up to the plan's aims


class _Reason(NamedTuple):
    kind: Kind
    hangar: int | None = None
    check: int | None = None


def causes(problem: Problem, found: Checked) -> list[Cause]:
    """Shortfalls and then overdue checks, the largest first. Periods in a row with the same cause are one entry."""
    reasons = _Reasons(problem, found)
    runs: dict[tuple[Aim, int, _Reason], list[Cause]] = defaultdict(list)
    for cause in (*_shortfalls(problem, found, reasons), *_overdue(problem, found, reasons)):
        check = None if (cause.aim, cause.kind) == ("shortfall", "in_hangar") else cause.check
        alike = runs[cause.aim, cause.type, _Reason(cause.kind, cause.hangar, check)]
        if alike and cause.periods.start <= alike[-1].periods.stop:
            alike[-1] = _joined(alike[-1], cause)
        else:
            alike.append(cause)
    merged = [replace(cause, amount=round(cause.amount, 3)) for alike in runs.values() for cause in alike]
    return sorted(merged, key=lambda cause: (cause.aim != "shortfall", -cause.amount, cause.periods.start))


def hangars_worth_a_slot(problem: Problem, found: Checked) -> list[int]:
    """Those in which one more slot might help, the likeliest first. Only planning with it can tell."""
    blamed = [cause for cause in causes(problem, found) if cause.kind not in ("overasked", "unflown")]
    named = [cause.hangar for cause in blamed if cause.kind in ("hangar_shut", "hangar_full")]
    # With another slot, checks that now get in the way might have been done at a quieter time.
    ever_full = any_along(found.slots_used >= problem.slots, axis=1)
    others = [cause.hangar for cause in blamed if cause.kind in ("in_hangar", "no_time", "runs_out")]
    return [hangar for hangar in dict.fromkeys(named + others) if hangar is not None and ever_full[hangar]]


def _joined(first: Cause, second: Cause) -> Cause:
    return replace(
        first,
        periods=range(first.periods.start, second.periods.stop),
        check=first.check if first.check == second.check else None,
        aircraft=tuple(sorted({*first.aircraft, *second.aircraft})),
        amount=first.amount + second.amount,
    )


class _Reasons:
    def __init__(self, problem: Problem, found: Checked) -> None:
        self.problem, self.found = problem, found
        self.visits: list[list[Visit]] = [[] for _ in problem.aircraft]
        for visit in sorted(found.plan.visits):
            self.visits[visit.aircraft].append(visit)

    def for_being_in(self, number: int, period: int) -> _Reason:
        aircraft = self.problem.aircraft[number]
        begun = [visit for visit in self.visits[number] if visit.period <= period]
        if not begun:
            return _Reason("under_way", aircraft.busy_hangar)
        job = aircraft.jobs[begun[-1].job]
        for pin in aircraft.pins:
            if pin.period == begun[-1].period:
                return _Reason("pinned", job.hangar, pin.check)
        return _Reason("in_hangar", job.hangar, job.checks[0])

    def for_flying_less(self, number: int, period: int) -> _Reason:
        """Of an aircraft with days to spare. It may be keeping its last hours for a later period."""
        aircraft, step = self.problem.aircraft[number], self.problem.step
        limits = []
        for clock, left in zip(aircraft.clocks, self.found.courses[number].left, strict=True):
            rate, reset = aircraft.use_per_hour(clock), self._next_reset(number, period, clock.check)
            ahead = left[period : reset if rate else period + 1]
            # A clock with no tolerance left comes before one that the plan only keeps from running overdue.
            for rank, allowance in enumerate((clock.tolerance, 0)):
                spent = np.flatnonzero(ahead + allowance < step * rate - TINY)
                if len(spent):
                    limits.append((rank, int(spent[0]), -reset, clock.check))
        if not limits:
            return _Reason("unflown")
        return self.for_not_doing(number, period, min(limits)[-1])

    def for_not_doing(self, number: int, period: int, check: int) -> _Reason:
        problem, aircraft = self.problem, self.problem.aircraft[number]
        job = aircraft.shortest_job(check)
        if job is None:
            return _Reason("no_job", None, check)
        span = math.ceil(job.days / problem.period_days)
        start = min(period, problem.periods - span)
        if start < 0:
            return _Reason("no_time", job.hangar, check)
        during = slice(start, start + span)
        slots = problem.slots[job.hangar, during]
        others = self.found.slots_used[job.hangar, during] - (self.found.courses[number].hangar[during] == job.hangar)
        if (slots == 0).any():
            return _Reason("hangar_shut", job.hangar, check)
        if (others >= slots).any():
            return _Reason("hangar_full", job.hangar, check)
        for pin in aircraft.pins:
            if period < pin.period < period + span:
                return self.for_being_in(number, pin.period)
        if period * problem.period_days + job.days >= problem.periods * problem.period_days:
            return _Reason("no_time", job.hangar, check)
        return _Reason("runs_out", job.hangar, check)

    def _next_reset(self, number: int, period: int, check: int) -> int:
        jobs = self.problem.aircraft[number].jobs
        later = (visit for visit in self.visits[number] if visit.period > period and check in jobs[visit.job].resets)
        return next((visit.period for visit in later), self.problem.periods)


def _shortfalls(problem: Problem, found: Checked, reasons: _Reasons) -> Iterator[Cause]:
    full = float(problem.pro_rata(problem.most_hours, problem.period_days))
    for kind, period in np.argwhere(found.short > TINY).tolist():
        ours = [number for number, aircraft in enumerate(problem.aircraft) if aircraft.type == kind]
        when = range(period, period + 1)
        beyond = max(float(problem.demand[kind, period]) - full * len(ours), 0)
        if beyond > TINY:
            yield Cause("shortfall", "overasked", kind, when, None, None, (), beyond)
        rest = float(found.short[kind, period]) - beyond
        if rest <= TINY:
            continue
        if rest < problem.step - TINY:
            yield Cause("shortfall", "unflown", kind, when, None, None, (), rest)
            continue
        losses: dict[_Reason, list[tuple[float, int, _Reason]]] = defaultdict(list)
        for number in ours:
            most = float(problem.pro_rata(problem.most_hours, int(found.courses[number].free_days[period])))
            if most < full:
                reason = reasons.for_being_in(number, period)
                shared = reason._replace(check=None) if reason.kind == "in_hangar" else reason
                losses[shared].append((full - most, number, reason))
            if (spare := most - float(found.plan.hours[number, period])) > TINY:
                reason = reasons.for_flying_less(number, period)
                losses[reason].append((spare, number, reason))
        main = max(losses, key=lambda reason: sum(hours for hours, _, _ in losses[reason]))
        checks = {reason.check for _, _, reason in losses[main]}
        check = checks.pop() if len(checks) == 1 else None
        at_fault = tuple(sorted({number for _, number, _ in losses[main]}))
        yield Cause("shortfall", main.kind, kind, when, main.hangar, check, at_fault, rest)


def _overdue(problem: Problem, found: Checked, reasons: _Reasons) -> Iterator[Cause]:
    """Each overdue period goes to the check that has been past due for longest."""
    for period, number in np.argwhere(np.array([course.overdue for course in found.courses]).T).tolist():
        aircraft, course = problem.aircraft[number], found.courses[number]
        past = course.left[:, : period + 1] < -TINY
        check = aircraft.clocks[int(np.cumprod(past[:, ::-1], axis=1).sum(axis=1).argmax())].check
        if course.hangar[period] >= 0:
            reason = reasons.for_being_in(number, period)
        else:
            reason = reasons.for_not_doing(number, period, check)
        when = range(period, period + 1)
        yield Cause("overdue", reason.kind, aircraft.type, when, reason.hangar, check, (number,), 1)
