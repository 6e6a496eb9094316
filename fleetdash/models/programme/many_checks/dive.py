"""New visits for a group of aircraft, while the others keep theirs.

Courses are bred and mixed in turn: the master programme prices flying and slots, and the courses that are cheapest at
those prices are varied to give more (column generation). The aircraft that the mixture is surest of are then settled, a
few at a time, and the others are bred again around them, until each has one set of visits.
"""

import math
from copy import copy
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from fleetdash import progress
from fleetdash.arrays import BoolArray, FloatArray, IntArray, run_starts
from fleetdash.models.programme.many_checks.costs import Costs
from fleetdash.models.programme.many_checks.courses import Courses, Wishes, fits, flown, pace_of, stays
from fleetdash.models.programme.many_checks.limits import NO_JOB, Limits, limits_of
from fleetdash.models.programme.many_checks.master import Mixture, Prices, best_mixture
from fleetdash.models.programme.many_checks.rules import Checked
from fleetdash.models.programme.many_checks.variations import varied

# Tuned on years of 30 helicopters and 44 airliners.
KEPT = 12  # courses of each aircraft in the master programme, besides those in use
PARENTS = 6
BROOD = 100  # new courses of each aircraft in a generation
LEAST_BROOD = 1000  # of all together: fewer take hardly less time
FIRST_ROUNDS = 7  # of breeding, before the first aircraft of a whole fleet is settled
SETTLED_AT_ONCE = 0.3
RECOVERIES = 3  # more rounds, where settling has cost an aim
FEW, MANY = 10, 45  # open aircraft, from which on all families are made whole, and the long ones
LONG_DAYS = 5
MOST_FAMILIES = 8
FREE_CELLS = 1300  # aircraft-periods of the settled whose hours may still change
LAST_PRICES = (0, 0, 2, 6, 30, 1e6)  # the most that each try breeds at, in prices of unfairness; 0 is no breeding
WORTH_HAVING = 0.3  # hangar days
OVERRUN = 0.25  # of the budget, to finish a dive


@dataclass
class Work:
    """Counted from the sizes of what is done, in about the seconds of an ordinary computer."""

    budget: float
    done: float = 0.0

    def add(self, seconds: float) -> None:
        self.done += seconds
        progress.advance(0.9 * min(self.done / self.budget, 1))

    @property
    def left(self) -> float:
        return self.budget - self.done


class Dive:
    def __init__(
        self,
        costs: Costs,
        plan: Checked,
        fleet: list[Limits],
        group: list[int],
        helpers: list[int],
        random: Generator,
        work: Work,
    ) -> None:
        """`fleet` has the limits of `plan`. The `helpers` keep their visits but may change their hours."""
        self.costs, self.plan, self.random, self.work = costs, plan, random, work
        self.fleet = list(fleet)
        self.open = list(group)
        self.helpers = helpers
        self.free_cells = FREE_CELLS
        self.prices: Prices | None = None
        tables, owners = costs.tables, np.array(group)
        begins = np.array([limits.begins for limits in fleet])
        self._pinned = np.where(tables.pinned == NO_JOB, NO_JOB, begins)
        self._pinned_hangar = stays(tables, np.arange(len(fleet)), self._pinned)[1]
        self._resets = np.outer([0, len(group) * tables.problem.periods], np.ones(len(tables.family_days)))

        # Courses of nothing but the pins always fit, so with them in the pool there is always a mixture.
        seeds = np.concatenate([self._pinned[owners], begins[owners], costs.earlier[owners]])
        pace = np.concatenate([costs.wished[owners], pace_of(costs, plan)[owners], costs.wished[owners]])
        lenient = np.array([fleet[number].overdue for number in group])
        self.pool = flown(costs, self._room(), Wishes(np.tile(owners, 3), seeds, pace, np.tile(lenient, (3, 1))))
        self.settled = self.pool[:0]
        self._breed(afresh=0.8)
        self._mix()
        self.mixture = self._improve()

    def hurried(self) -> list[Limits]:
        """With half of the aircraft settled at a time, and little breeding. This dive is left as it was."""
        dive = copy(self)
        dive.fleet, dive.open = list(self.fleet), list(self.open)
        dive.helpers, dive.free_cells = [], 0
        dive._settle(dive.mixture.weights, share=0.5)
        while dive.open:
            if len(dive.open) <= FEW:
                dive._breed(afresh=0.3, generations=1)
            dive._settle(dive._mix().weights, share=0.5 if len(dive.open) > 3 else 1)
        return dive.fleet

    def finished(self, thorough: bool) -> list[Limits] | None:
        """None as soon as nothing better than the plan is in sight."""
        to_beat = math.inf if thorough else self._with({number: self.fleet[number] for number in self.open}).cost
        mixture = self.mixture
        for _ in range(FIRST_ROUNDS if thorough else 1):
            before, mixture = mixture, self._improve()
            if thorough and (self.work.left < 0.55 * self.work.budget or mixture.cost > before.cost - WORTH_HAVING):
                break
        while True:
            if self.work.left < -OVERRUN * self.work.budget:
                return self.hurried()
            mixture = self._with_whole_resets(mixture)
            if mixture.cost > to_beat - WORTH_HAVING:
                return None
            if len(self.open) == 1:
                return self._with_last(mixture, to_beat)
            self._settle(mixture.weights, SETTLED_AT_ONCE)
            if not self.open:
                return self.fleet
            before, mixture = mixture, self._mix()
            if (
                len(self.open) > FEW and self.work.left > 0.3 * self.work.budget
            ) or mixture.cost > before.cost + WORTH_HAVING:
                mixture = self._improve()
            for _ in range(RECOVERIES):
                if mixture.cost < 1.02 * before.cost + self.costs.penalty.idle or self.work.left < 0:
                    break
                mixture = self._improve()

    def _improve(self) -> Mixture:
        self._breed(afresh=0.3)
        return self._mix()

    def _with_whole_resets(self, mixture: Mixture) -> Mixture:
        """The last aircraft cannot do half a check, so each family's count is made whole: the long ones at once."""
        days = self.costs.tables.family_days
        if mixture.prices.demand.max() > self.costs.penalty.overdue:
            return mixture  # hours are short, so days hardly count
        for family in np.argsort(-days, kind="stable")[:MOST_FAMILIES].tolist():
            if len(self.open) > FEW and (days[family] < LONG_DAYS or len(self.open) > MANY):
                break
            count = round(float((mixture.weights * self.pool.resets[:, family]).sum()), 3)
            part = count % 1
            if not 0.01 < part < 0.99:
                continue
            if part < 0.5:
                most, self._resets[1, family] = self._resets[1, family], math.floor(count)
                fewer = self._improve()
                if fewer.cost < mixture.cost + (1 - part) * days[family] / 2:
                    mixture = fewer
                    continue
                self._resets[1, family] = most
            self._resets[0, family] = math.ceil(count)
            before, mixture = mixture, self._mix()
            if mixture.cost > before.cost + max((1 - part) * days[family], 2):
                mixture = self._improve()
        return mixture

    def _with_last(self, mixture: Mixture, to_beat: float) -> list[Limits] | None:
        """The last aircraft's likeliest courses are tried. If those miss an aim, so are some bred to make up for it."""
        (number,) = self.open
        tried: dict[int, tuple[Mixture, Limits]] = {}
        order = np.lexsort((self._net_cost(self.pool), -mixture.weights))
        for dearest in LAST_PRICES:
            if tried and dearest:
                missed = min(tried.values(), key=lambda each: each[0].cost)[0].prices
                cap = dearest * self.costs.slopes[-1]
                self.prices = Prices(*(np.clip(each, -cap, cap) for each in missed))._replace(ready=missed.ready)
                self._breed(afresh=0.3)
                order = np.argsort(self._net_cost(self.pool), kind="stable")
            keys = _visits_key(self.pool).tolist()
            if (course := next((each for each in order.tolist() if keys[each] not in tried), None)) is not None:
                limits = self._limits(course)
                tried[keys[course]] = self._with({number: limits}), limits
            outcome, best = min(tried.values(), key=lambda each: each[0].cost)
            if outcome.cost < mixture.cost + len(tried):
                break
        return [*self.fleet[:number], best, *self.fleet[number + 1 :]] if outcome.cost < to_beat else None

    def _limits(self, course: int) -> Limits:
        pool = self.pool
        return limits_of(self.costs.tables.problem, pool.owners[course], pool.begins[course], pool.overdue[course])

    def _with(self, rest: dict[int, Limits]) -> Mixture:
        return self._solve(self.pool[:0], np.zeros_like(self._resets), rest)

    def _solve(self, pool: Courses, resets: FloatArray, rest: dict[int, Limits]) -> Mixture:
        """Free hours make the programme slow. While many aircraft are open, the settled keep their courses' hours."""
        periods = self.costs.tables.problem.periods
        held = len(self.settled)
        if len(self.open) <= FEW:
            held = max(held - self.free_cells // periods, 0)
        free = {number: self.fleet[number] for number in self.helpers + self.settled.owners[held:].tolist()} | rest
        self.work.add(0.01 + periods * (2.2e-6 * len(pool) + 1.3e-4 * len(free)))
        return best_mixture(self.costs, pool, self._free_slots(), resets, free, self.settled[:held], self.plan)

    def _in_hangars(self, hangar: IntArray) -> BoolArray:
        """With an axis for the hangars before the last, which is for the periods."""
        return np.asarray(hangar[..., None, :] == np.arange(len(self.costs.tables.problem.slots))[:, None])

    def _free_slots(self) -> IntArray:
        """For the open aircraft."""
        hangar = np.array([limits.hangar for limits in self.fleet])
        hangar[self.open] = -1
        return np.asarray(self.costs.tables.problem.slots - self._in_hangars(hangar).sum(axis=0))

    def _room(self) -> BoolArray:
        """By aircraft, hangar and period. The slots of other open aircraft's pins are not to be had."""
        own = self._in_hangars(self._pinned_hangar)
        return np.asarray(self._free_slots() - own[self.open].sum(axis=0) + own > 0)

    def _net_cost(self, courses: Courses) -> FloatArray:
        if self.prices is None:
            worth = 2 * self.costs.slopes[-1]
            share = self.costs.wished[courses.owners]
            return np.asarray(courses.cost - worth * np.minimum(courses.steps, 1.2 * share).sum(axis=1)).round(5)
        return self.prices.net_cost(self.costs.tables.types, courses)

    def _best(self, courses: Courses, count: int) -> IntArray:
        """Of each aircraft, the cheapest few with different visits."""
        cost = self._net_cost(courses)
        visits = _visits_key(courses)
        order = np.lexsort((cost, visits, courses.owners))
        order = order[run_starts(courses.owners[order], visits[order])]
        order = order[np.lexsort((cost[order], courses.owners[order]))]
        owners = courses.owners[order]
        return np.asarray(order[np.arange(len(order)) - np.searchsorted(owners, owners) < count])

    def _breed(self, afresh: float, generations: int = 2) -> None:
        room, brood = self._room(), self.pool[:0]
        size = max(BROOD, LEAST_BROOD // len(self.open))
        for share in (afresh, 0.0)[:generations]:
            known = self.pool + brood
            parents = known[self._best(known, PARENTS)]
            first = np.flatnonzero(run_starts(parents.owners))
            counts = np.diff(first, append=len(parents))
            chosen = (first[:, None] + np.arange(size) % counts[:, None]).ravel()
            wishes = varied(self.costs, room, parents[chosen], self.prices, share, self.random)
            brood = brood + flown(self.costs, room, wishes)
            brood = brood[self._best(brood, KEPT if self.prices else 2 * KEPT)]
            checks = len(self.costs.tables.resets)
            self.work.add(self.costs.tables.problem.periods * (2.5e-4 + len(chosen) * (3e-7 + 8e-8 * checks)))
        self.pool = self.pool + brood

    def _mix(self) -> Mixture:
        weights, self.prices, cost = self._solve(self.pool, self._resets, {})
        bare = (self.pool.begins == self._pinned[self.pool.owners]).all(axis=1)
        kept = (weights > 0) | (bare & run_starts(self.pool.owners, bare))
        kept[self._best(self.pool, KEPT)] = True
        self.pool = self.pool[kept]
        self.mixture = Mixture(weights[kept], self.prices, cost)
        return self.mixture

    def _settle(self, weights: FloatArray, share: float) -> None:
        pool = self.pool
        _, alike = np.unique(_visits_key(pool) * len(self.fleet) + pool.owners, return_inverse=True)
        sureness = np.bincount(alike, weights)[alike].round(4)
        wanted = math.ceil(share * len(self.open))
        done = 0
        for course in np.lexsort((-weights, -sureness)).tolist():
            if done >= wanted and (sureness[course] < 1 or (done >= 2 * wanted and sureness[sureness > 0].min() < 1)):
                break
            number = int(pool.owners[course])
            if number not in self.open or (done and not sureness[course]):
                continue
            if fits(self._room(), pool.owners[[course]], pool.hangar[[course]])[0]:
                self.fleet[number] = self._limits(course)
                self.settled = self.settled + pool[course : course + 1]
                self._resets = self._resets - pool.resets[course]
                self.open.remove(number)
                done += 1
        self.pool = pool[np.isin(pool.owners, self.open) & fits(self._room(), pool.owners, pool.hangar)]


def _visits_key(courses: Courses) -> IntArray:
    """A number that tells sets of visits apart, but for a rare coincidence that does no harm."""
    factors = np.random.default_rng(0).integers(2**36, size=courses.begins.shape[1])
    return np.asarray((courses.begins * factors).sum(axis=1))
