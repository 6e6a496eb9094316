"""The best programme that a budget of work allows.

It starts from flying all aircraft equally, or from an earlier plan. A small problem is solved exactly. The whole fleet
is planned in one dive, and then a few aircraft at a time, keeping each plan that is better, until a floor is met, the
budget is spent or nothing helps any more. Work is counted and never timed, and the random numbers are seeded.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fleetdash import progress
from fleetdash.arrays import FloatArray, IntArray, any_along
from fleetdash.models.programme.many_checks import bound, exact
from fleetdash.models.programme.many_checks.costs import costs_of
from fleetdash.models.programme.many_checks.dive import OVERRUN, Dive, Work
from fleetdash.models.programme.many_checks.habits import even_flying
from fleetdash.models.programme.many_checks.hours import with_steady_hours
from fleetdash.models.programme.many_checks.limits import Limits, begins_of, limits_of
from fleetdash.models.programme.many_checks.master import NoMixtureError
from fleetdash.models.programme.many_checks.needless import without_needless_work, without_parking
from fleetdash.models.programme.many_checks.overdue import done_in_time, overdue_stretches
from fleetdash.models.programme.many_checks.problem import Earlier, Plan, Problem
from fleetdash.models.programme.many_checks.rules import Aims, BrokenRuleError, Checked, checked
from fleetdash.models.programme.many_checks.starts import earlier_that_fits
from fleetdash.models.programme.many_checks.tables import tables_of
from fleetdash.models.programme.many_checks.tidying import tidied

# Tuned on years of 30 helicopters and 44 airliners, and on half a year of 24 aircraft.
GROUP = 8  # aircraft that are planned again together
HELPER_CELLS = 600  # aircraft-periods of others whose hours may change with them
PATIENCE = 3  # groups in a row that may fail to help, for each GROUP aircraft
LONGER = 1.5  # times the usual budget, where hours are short or checks overdue
NEARLY = 1.005  # times the floor, within which only PATIENCE groups may fail
MENDINGS = 4  # groups planned again, at most, in a dive that missed an aim
AFTER_PROOF = 0.4  # of budget, for a fairer plan with the same aims
MOST_STRETCHES = 12  # overdue ones that are tried again at the end; the first are mostly a backlog
MET = 0.0005  # aims are stated to three decimals


@dataclass(frozen=True)
class Best:
    found: Checked
    open_aim: int | None  # the first of `Aims` that might still be bettered; None if the plan is proven best
    bound: float  # no plan that does as well on earlier aims misses that one by less


def usual_budget(problem: Problem) -> float:
    """Half a year of 24 aircraft is answered while the planner waits. A year of 44 gets about 20 seconds."""
    cells = math.prod(problem.shape)
    return max(1.5, min((cells / 390) ** 2, 10 + cells / 220))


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
    search = _Search(problem, budget, earlier, on_better)
    search.run()
    aims = search.best.aims
    floors = search.floors()
    open_aim = next((aim for aim, floor in enumerate(floors) if aims[aim] > floor + MET), None)
    return Best(search.best, open_aim, aims.hangar_days if open_aim is None else floors[open_aim])


class _Search:
    best: Checked

    def __init__(
        self,
        problem: Problem,
        budget: float | None,
        earlier: Earlier | None,
        on_better: Callable[[Checked], None] | None,
    ) -> None:
        self.problem, self.earlier, self.on_better = problem, earlier, on_better
        self.costs = costs_of(tables_of(problem), earlier)
        self.work = Work(usual_budget(problem) if budget is None else max(budget, 0.01))
        self.may_take_longer = budget is None
        self.random = np.random.default_rng(0)
        self.rank: tuple[float, ...] = (math.inf,)
        self.to_match = Aims(*[math.inf] * len(Aims._fields))  # no plan is made fairer by falling behind these
        self.exact_floors = Aims(*[0.0] * len(Aims._fields))
        self.least_shortfall: float | None = None
        self.least_days: float | None = None
        self.squeezed: list[int] = []  # settled last in the first dive, so it took whatever was left
        self.tried: Checked | None = None  # the last plan that was offered tolerance

    def run(self) -> None:
        start = self._start()
        if self._nothing_to_change():
            return
        if exact.is_small(self.problem):
            self._solve_exactly()
        dived = self._plan_everyone(start)
        if self.may_take_longer and any(self.best.aims[:2]) and self.best.aims[:2] > self.exact_floors[:2]:
            self.work.budget *= LONGER
        self._improve(dived)
        self._use_tolerance()
        self._end_overdue()
        self._tidy()
        self.best = without_parking(self.problem, self.best, self.to_match)
        self.best = without_needless_work(self.problem, self.best, self.earlier.visits if self.earlier else ())

    def _plan_everyone(self, start: Checked) -> Checked | None:
        everyone = list(range(len(self.problem.aircraft)))
        with suppress(NoMixtureError):
            dive = Dive(self.costs, start, self._limits(start), everyone, [], self.random, self.work)
            self._considered(dive.hurried())
            found = self._considered(dive.finished(thorough=True))
            self.squeezed = dive.open
            return found
        return None

    def _improve(self, dived: Checked | None) -> None:
        """A dive that just misses an aim is mended first: it is nearer to a good plan than a wasteful one is."""
        for _ in range(MENDINGS):
            if dived is None or self._rank(dived) <= self.rank or self.work.left < -OVERRUN * self.work.budget / 2:
                break
            dived = min(dived, self._plan_some(dived) or dived, key=self._rank)
        failures, patience = 0, PATIENCE * math.ceil(len(self.problem.aircraft) / GROUP)
        while self.work.left > 0 and failures < patience and not self._finished():
            before = self.rank
            self._use_tolerance()
            self._plan_some(self.best)
            failures = 0 if self.rank < (*before[:-1], before[-1] - 0.5) else failures + 1
            if self._little_to_gain():
                patience = PATIENCE

    def _plan_some(self, plan: Checked) -> Checked | None:
        group, helpers = self._some_aircraft(plan)
        with suppress(NoMixtureError):
            dive = Dive(self.costs, plan, self._limits(plan), group, helpers, self.random, self.work)
            return self._considered(dive.finished(thorough=False))
        return None

    def floors(self) -> Aims:
        """Each holds for plans that do as well as the best one on the earlier aims."""
        aims, floors = self.best.aims, self.exact_floors
        if aims.shortfall_hours > floors.shortfall_hours + MET:
            if self.least_shortfall is None:
                self.least_shortfall = bound.least_shortfall(self.problem)
            floors = floors._replace(shortfall_hours=max(floors.shortfall_hours, self.least_shortfall))
        if not any(aims[:-1]) and aims.hangar_days > floors.hangar_days + MET:
            if self.least_days is None:
                self.least_days = bound.least_hangar_days(self.problem)
            floors = floors._replace(hangar_days=max(floors.hangar_days, self.least_days))
        return floors

    def _start(self) -> Checked:
        """Considers the plans that need no search, and gives the one to search from."""
        start = None
        if self.earlier is not None:
            if not np.isnan(self.earlier.hours).any():
                with suppress(BrokenRuleError):
                    self._consider(checked(self.problem, Plan(self.earlier.hours, self.earlier.visits)))
                    if self._nothing_to_change():
                        return self.best
            start = self._flown(earlier_that_fits(self.costs))
            self._consider(start)
        try:
            even = checked(self.problem, even_flying(self.problem))
        except BrokenRuleError:  # it takes the first job for each pin, and those need not fit together
            even = self._flown(self.costs.tables.pinned)
        self._match(even)
        return start or self.best

    def _solve_exactly(self) -> None:
        found, self.exact_floors = exact.solved(self.problem, known=self.best)
        if found is not None:
            self._match(found)
            if found.aims <= self.exact_floors:
                self.work.budget = min(self.work.budget, self.work.done + AFTER_PROOF)

    def _match(self, found: Checked) -> None:
        """The answer must be no worse than this plan in its aims, and should be steadier."""
        if self.earlier is None:
            self.to_match = min(self.to_match, found.aims)
            if self.rank != (math.inf,):
                self.rank = self._rank(self.best)
        steadied = self._steadied(self._limits(found))
        self._consider(steadied if steadied.aims <= found.aims else found)

    def _nothing_to_change(self) -> bool:
        return self.earlier is not None and not any(self.rank[:-1])

    def _finished(self) -> bool:
        if self.earlier is not None:
            return self._nothing_to_change()
        # The floor under a shortfall is slow to find, and seldom the last word.
        floors = self.exact_floors if any(self.best.aims[:-1]) else self.floors()
        return all(aim <= floor + MET for aim, floor in zip(self.best.aims, floors, strict=True))

    def _little_to_gain(self) -> bool:
        if any(self.best.aims[:-1]):
            return False
        return self.earlier is not None or self.best.aims.hangar_days <= NEARLY * self.floors().hangar_days

    def _rank(self, found: Checked) -> tuple[float, ...]:
        return found.aims > self.to_match, *self.costs.rank(found)

    def _consider(self, found: Checked) -> None:
        if (rank := self._rank(found)) < self.rank:
            self._take(found, rank)

    def _take(self, found: Checked, rank: tuple[float, ...]) -> None:
        self.best, self.rank = found, rank
        if self.on_better is not None:
            self.on_better(found)

    def _considered(self, fleet: list[Limits] | None) -> Checked | None:
        if fleet is None:
            return None
        self._consider(found := self._steadied(fleet))
        return found

    def _limits(self, found: Checked, begins: IntArray | None = None) -> list[Limits]:
        if begins is None:
            begins = begins_of(self.problem, found.plan.visits)
        return [limits_of(self.problem, n, begins[n], course.overdue) for n, course in enumerate(found.courses)]

    def _flown(self, begins: IntArray, lenient: bool = False) -> Checked:
        overdue = np.full(self.problem.periods, lenient)
        return self._steadied([limits_of(self.problem, n, own, overdue) for n, own in enumerate(begins)], lenient)

    def _steadied(self, fleet: list[Limits], last_resort: bool = False) -> Checked:
        self.work.add(0.03 + 1e-4 * math.prod(self.problem.shape))
        return with_steady_hours(self.problem, fleet, self.costs.wished, last_resort)

    def _use_tolerance(self) -> None:
        """Wherever it would fly more of the demand."""
        has_tolerance = self.costs.tables.flying.tolerance.any()
        if (
            has_tolerance
            and self.best.aims.shortfall_hours > (self.least_shortfall or 0)
            and self.best is not self.tried
        ):
            self._consider(self._flown(begins_of(self.problem, self.best.plan.visits), lenient=True))
            self.tried = self.best

    def _end_overdue(self) -> None:
        """While hours are short the dives attend to little else, and may leave a check late with a slot free."""
        if self.best.aims[:2] <= self.exact_floors[:2]:
            return
        for number, first in overdue_stretches(self.best)[-MOST_STRETCHES:]:
            for begins in done_in_time(self.problem, self.best, number, first):
                progress.advance()
                before, allowed = self.rank, np.array([course.overdue for course in self.best.courses])
                allowed[number, first : first + np.argmin(np.append(allowed[number, first:], False))] = False
                self._consider(
                    self._steadied([limits_of(self.problem, n, begins[n], own) for n, own in enumerate(allowed)])
                )
                if self.rank < before:
                    break

    def _some_aircraft(self, plan: Checked) -> tuple[list[int], list[int]]:
        """A group to plan again, mostly of one type and with the worst off in it; and others to help with the hours."""
        types = self.costs.tables.types
        trouble = self._trouble(plan)
        trouble[self.squeezed] += 1000
        self.squeezed = []
        chosen_type = types[np.argmax(trouble * self.random.random(len(types)))]
        liking = np.where(types == chosen_type, self.random.choice([1, 10, 100]), 1)
        group = np.argsort(self.random.random(len(types)) / (liking * trouble), kind="stable")[:GROUP].tolist()
        others = [
            n for n in self.random.permutation(len(types)).tolist() if n not in group and types[n] in types[group]
        ]
        others.sort(key=lambda number: bool(types[number] != chosen_type))
        return sorted(group), others[: max(HELPER_CELLS // self.problem.periods, GROUP)]

    def _trouble(self, plan: Checked) -> FloatArray:
        """From 1 up, by aircraft."""
        problem = self.problem
        free_days = np.array([course.free_days for course in plan.courses])
        everyone, hours = np.arange(len(free_days)), plan.plan.hours
        overdue = np.array([course.overdue.any() for course in plan.courses])
        idle = (hours < problem.pro_rata(problem.least_hours, free_days)).any(axis=1)
        short = any_along(plan.short > 0, axis=1)[self.costs.tables.types]
        lacking = np.array([plan.in_hand.get(check, 0) < hand - MET for check, hand in problem.in_hand.items()], bool)
        drained = (self.costs.tables.hand_place[lacking] >= 0).any(axis=0)
        changed = self.costs.of_changes(everyone, begins_of(problem, plan.plan.visits)) > 0
        unfair = self.costs.of_unfairness(everyone, free_days, hours / problem.step)
        misses = 20 * overdue + 15 * idle + 5 * short + 5 * drained + 5 * changed
        return np.asarray(1 + misses + unfair / (unfair.mean() + 1e-9)).round(3)

    def _tidy(self) -> None:
        for same_hours in (False, True):
            begins = tidied(self.costs, self.best, same_hours)
            if (begins == begins_of(self.problem, self.best.plan.visits)).all():
                continue
            found = self._steadied(self._limits(self.best, begins))
            rank = self._rank(found)
            if found.aims <= self.best.aims and rank < (*self.rank[:-1], self.rank[-1] + 1):
                self._take(found, rank)
