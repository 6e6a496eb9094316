"""The best programme that a budget of time allows. Staggered checks give a start, and HiGHS improves on it."""

import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import numpy as np

from fleetdash.arrays import BoolArray
from fleetdash.models.programme.one_check.exact import MARGIN, least_miss, least_shortfall, part_of
from fleetdash.models.programme.one_check.habits import even_flying, staggers
from fleetdash.models.programme.one_check.hours import best_hours, roughness, steadied
from fleetdash.models.programme.one_check.rules import BrokenRuleError, Checked, Plan, Problem, checked
from fleetdash.progress import advance

# In aircraft-periods: a fleet that is solved whole, a part of a larger one, and the largest fleet to seek a bound for.
SMALL, PART, BOUNDED = 80, 80, 1200
PART_SECONDS = 0.25
STEADIER_TRIES = 24


@dataclass(frozen=True)
class Best:
    found: Checked
    open_aim: int | None  # the first that might still be bettered; None if the plan is proven best
    bound: float  # no plan that does as well on earlier aims misses that one by less


def best_programme(
    fleet: Problem, seconds: float, known: Iterable[Plan] = (), polish: bool = True, steady: bool = False
) -> Best:
    """Without `polish`, no bound is sought, and hours are steadied only if asked."""
    search = _Search(fleet, seconds)
    for plan in (*known, even_flying(fleet)):
        search.try_checks(
            plan.starts & (fleet.pinned | (np.arange(fleet.shape[1]) + fleet.check_periods <= fleet.shape[1]))
        )
        search.offer(plan)
    for starts in staggers(fleet):
        if search.open_aim is None or search.spent > 0.45:
            break
        search.try_checks(starts)
    size = fleet.remaining.size * fleet.demand.size
    if size > SMALL:
        search.shift_checks(until=0.6)
        search.improve_parts(until=0.8 if polish and size <= BOUNDED else 1)
    if size <= SMALL or (polish and size <= BOUNDED):
        search.solve_whole()
    if polish or steady:
        search.steady()
    if polish and size <= BOUNDED:
        search.try_steadier_checks()
    aim = search.open_aim
    return Best(search.best, aim, 0.0 if aim is None else search.bounds[aim])


class _Search:
    def __init__(self, fleet: Problem, seconds: float) -> None:
        self.fleet, self.seconds, self.began = fleet, seconds, time.monotonic()
        self.best = checked(fleet, Plan(np.zeros(fleet.shape), fleet.pinned))
        self.bounds, self.random = [least_shortfall(fleet), 0.0, 0.0, 0.0], np.random.default_rng(1)

    @property
    def spent(self) -> float:
        advance(0.6 * min(share := (time.monotonic() - self.began) / self.seconds, 1))
        return share

    @property
    def open_aim(self) -> int | None:
        pairs = enumerate(zip(self.best.aims, self.bounds, strict=True))
        return next((aim for aim, (miss, bound) in pairs if miss > bound + 10 * MARGIN), None)

    def offer(self, plan: Plan, if_equal: bool = False) -> bool:
        """A solver's rounding may break a rule, and then the plan is not taken."""
        with suppress(BrokenRuleError):
            found = checked(self.fleet, plan)
            if found.aims < self.best.aims or (if_equal and found.aims == self.best.aims):
                self.best = found
                return True
        return False

    def try_checks(self, starts: BoolArray) -> bool:
        return self.offer(best_hours(self.fleet, starts))

    def shift_checks(self, until: float) -> None:
        """Move checks that throw life away, or that an aircraft waits for, by a period; or drop them."""
        while self.open_aim is not None:
            now, periods = self.best, self.fleet.shape[1]
            free = now.plan.starts & ~self.fleet.pinned
            early, late = free & (now.remaining[:, :-1] > 0), free & ~np.roll(now.ready, 1, axis=1)
            moves = [
                (*at, step)
                for mask, steps in ((early, (1, periods)), (late, (-1,)))
                for at in np.argwhere(mask)
                for step in steps
            ]
            improved = False
            for aircraft, period, step in self.random.permutation(moves).tolist() if moves else []:
                if self.spent > until or self.open_aim is None:
                    return
                starts = self.best.plan.starts.copy()
                starts[aircraft, period] = False
                if 0 <= period + step <= periods - self.fleet.check_periods:
                    starts[aircraft, period + step] = True
                improved |= bool(
                    (self.fleet.in_check(starts).sum(axis=0) <= self.fleet.slots).all()
                ) and self.try_checks(starts)
            if not improved:
                return

    def improve_parts(self, until: float) -> None:
        """A few aircraft at a time are planned afresh, among the others as they stand."""
        count, periods = self.fleet.shape
        while self.open_aim is not None and self.spent < until:
            now = self.best
            idle = (now.remaining[:, :-1] * now.plan.starts).any(axis=1) | (~now.ready & ~now.in_check).any(axis=1)
            weight = 1 + 4.0 * idle
            chosen = self.random.choice(
                count, min(max(PART // periods, 2), count), replace=False, p=weight / weight.sum()
            )
            part = part_of(self.fleet, now, chosen)
            reached = checked(part, Plan(now.plan.hours[chosen], now.plan.starts[chosen])).aims
            missed = [aim for aim in range(self.open_aim, len(reached)) if reached[aim] > 0]
            if missed and (plan := least_miss(part, int(self.random.choice(missed)), reached, PART_SECONDS)[0]):
                hours, starts = now.plan.hours.copy(), now.plan.starts.copy()
                hours[chosen], starts[chosen] = plan.hours, plan.starts
                if not self.try_checks(starts):
                    self.offer(Plan(hours, starts))

    def solve_whole(self) -> None:
        """Aim by aim, for as long as each is settled."""
        tried = None
        while (aim := self.open_aim) not in (None, tried) and aim is not None:
            plan, bound = least_miss(self.fleet, aim, self.best.aims, max(1 - self.spent, 0.2) * self.seconds)
            self.bounds[aim], tried = max(self.bounds[aim], bound), aim
            if plan:
                self.try_checks(plan.starts)
                self.offer(plan)

    def steady(self) -> None:
        advance(0.6)
        for plan in steadied(self.fleet, self.best, max(self.seconds / 2, 1)):
            if self.offer(plan, if_equal=True):
                return

    def try_steadier_checks(self) -> None:
        """Where the aims are easily met, many staggers meet them, and the first need not be the steadiest."""
        for starts in islice(staggers(self.fleet), STEADIER_TRIES):
            kept = self.best
            if self.spent > 0.7:
                return
            if self.offer(best_hours(self.fleet, starts), if_equal=True):
                self.steady()
                if self.best.aims == kept.aims and roughness(self.fleet, self.best) >= roughness(self.fleet, kept):
                    self.best = kept
