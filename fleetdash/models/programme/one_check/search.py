"""The best programme. A coarse network gives a good plan at once, and the exact one betters it or proves it best.

Work is limited by the size of the models and by HiGHS's nodes, never by a clock, so the same inputs give the same plan.
"""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fleetdash.arrays import BoolArray
from fleetdash.caching import cached_property
from fleetdash.models.programme.linear import FOR_A_PROOF
from fleetdash.models.programme.one_check.habits import even_flying, staggers
from fleetdash.models.programme.one_check.hours import WEIGHTS, best_hours, steadied
from fleetdash.models.programme.one_check.named import MARGIN, least_miss, part_of
from fleetdash.models.programme.one_check.network import Network, TooLargeError
from fleetdash.models.programme.one_check.rules import BrokenRuleError, Checked, Plan, Problem, checked
from fleetdash.progress import advance

# A budget of 1 is about a second's work. These were set on fleets of 10 to 500 aircraft over 12 to 120 periods.
NETWORK_SIZE = 5000  # variables, for a budget of 1; solving takes about the square of the size
LEAST_SIZE = 8000
NODE_WORK = 20_000  # nodes times variables in one solve, for a budget of 1
LEAST_NODES = 10
# In aircraft-periods: a fleet that is named whole, a part of a larger one, and a fleet on which parts are wasted.
SMALL, PART, LARGE = 80, 60, 8000
PARTS = 2  # tried for a budget of 1
RESERVE_SHARES = (1.0, 0.5)  # of the hours that an aircraft needs to be ready
STEADY_WEIGHT = 0.01  # of a squared period by which a check is moved, against an hour thrown away
# Checks are drawn to where even flying would have them, at these times the flying: a queue needs them sooner.
HASTES = (1.0, 1.4)
EVEN_ENOUGH = 0.15  # see _unevenness; the worked example has 0.1
STEADY_GAP = 0.05  # checks this near to the steadiest will do


@dataclass(frozen=True)
class Best:
    found: Checked
    open_aim: int | None  # the first that might still be bettered; None if the plan is proven best
    bound: float  # no plan that does as well on earlier aims misses that one by less

    def is_settled(self, aim: int) -> bool:
        return self.open_aim is None or aim < self.open_aim

    def floor(self, aim: int) -> float:
        """No plan that does as well on the earlier aims misses this one by less."""
        if self.is_settled(aim):
            return self.found.aims[aim]
        return self.bound if aim == self.open_aim else 0.0


def best_programme(
    fleet: Problem,
    budget: float,
    known: Iterable[Plan] = (),
    aims: int = 4,
    on_early: Callable[[Best], None] | None = None,
) -> Best:
    """Only the first `aims` are pursued to a proof, and only with all four are the checks steadied afterwards."""
    search = _Search(fleet, budget, aims)
    search.start(list(known))
    advance(0.15)
    if on_early and search.is_open:
        search.steady_hours()
        on_early(search.result)
    if search.is_open and search.coarse:
        search.settle(search.coarse)
    advance(0.25)
    if search.is_open and search.exact:
        search.settle(search.exact)
    advance(0.45)
    if search.is_open and fleet.min_ready.any():
        search.keep_reserves()
    if search.is_open:
        search.name_aircraft()
    search.steady_hours()
    if aims == len(search.best.aims):
        search.steady_checks()
    return search.result


@dataclass(frozen=True)
class _Bound:
    earlier: tuple[float, ...]  # it holds for plans that miss the earlier aims by no more than these
    miss: float


class _Search:
    def __init__(self, fleet: Problem, budget: float, aims: int) -> None:
        # A limit that cannot be reached would only spoil the network's scale.
        reachable = min(fleet.demand.max(), max(fleet.first_hours.max(), fleet.life))
        self.fleet = replace(fleet, most_hours=min(fleet.most_hours, float(reachable) or fleet.most_hours))
        self.budget = budget
        self.aims = aims
        self.most_size = max(round(NETWORK_SIZE * math.sqrt(budget)), LEAST_SIZE)
        self.best = checked(fleet, Plan(np.zeros(fleet.shape), fleet.pinned))
        beyond_the_fleet = np.maximum(fleet.demand - fleet.shape[0] * fleet.most_hours, 0)
        self.bounds = [_Bound((), float(beyond_the_fleet.sum()))]
        self.coarse = self.network(coarse=True)

    @cached_property
    def exact(self) -> Network | None:
        return self.network(coarse=False)

    def floor(self, aim: int) -> float:
        reached = np.array(self.best.aims[:aim]) - MARGIN
        holding = (each for each in self.bounds if len(each.earlier) == aim and (reached <= each.earlier).all())
        return max((each.miss for each in holding), default=0.0)

    @property
    def open_aim(self) -> int | None:
        return next((aim for aim, miss in enumerate(self.best.aims) if miss > self.floor(aim) + 10 * MARGIN), None)

    @property
    def is_open(self) -> bool:
        return (aim := self.open_aim) is not None and aim < self.aims

    @property
    def result(self) -> Best:
        aim = self.open_aim
        return Best(self.best, aim, 0.0 if aim is None else self.floor(aim))

    def network(self, coarse: bool) -> Network | None:
        with suppress(TooLargeError):
            return Network(self.fleet, coarse, self.most_size)
        return None

    def nodes(self, size: int) -> int:
        return max(round(NODE_WORK * self.budget / size), LEAST_NODES)

    def offer(self, plan: Plan, if_equal: bool = False) -> None:
        """A solver's rounding may break a rule, and then the plan is not taken."""
        advance()
        with suppress(BrokenRuleError):
            found = checked(self.fleet, plan)
            if found.aims < self.best.aims or (if_equal and found.aims == self.best.aims):
                self.best = found

    def try_checks(self, starts: BoolArray, if_equal: bool = False) -> None:
        self.offer(best_hours(self.fleet, starts), if_equal)
        if self.fleet.min_ready.any():
            self.offer(best_hours(self.fleet, starts, ready=~self.fleet.in_check(starts)), if_equal)

    def start(self, known: list[Plan]) -> None:
        fleet = self.fleet
        if (network := self.coarse) is not None:
            self.solve_at_once(network)
        if network is None or network.counts_pins:
            for starts in staggers(fleet):
                self.try_checks(starts)
        fits = np.arange(fleet.shape[1]) + fleet.check_periods <= fleet.shape[1]
        for plan in (even_flying(fleet), *known):
            if network is None or checked(fleet, plan).aims < self.best.aims:
                self.try_checks(plan.starts & (fleet.pinned | fits))
                self.offer(plan)

    def solve_at_once(self, network: Network) -> None:
        """All the aims in one weighted sum. That is quick, but proves nothing."""
        moved, costs = network.add_unsteadiness(haste=1)
        weights = np.array(WEIGHTS) * network.units * [1, self.fleet.most_hours, 1, 1]
        self.solve(network, (network.misses, weights), (moved, STEADY_WEIGHT * costs), if_equal=True, node_limit=1)

    def keep_reserves(self) -> None:
        """The network lets an aircraft fly the hours that it needs to stay ready. So plan as if it had fewer."""
        fleet = self.fleet
        for share in RESERVE_SHARES:
            reserve = round(share * fleet.least_hours / fleet.step) * fleet.step
            if self.is_open and 0 < reserve < fleet.life:
                poorer = replace(
                    fleet,
                    remaining=np.maximum(fleet.remaining - reserve, 0),
                    life=fleet.life - reserve,
                    in_hand=max(fleet.in_hand - reserve * fleet.shape[0], 0),
                    ready_hours=max(fleet.ready_hours - reserve, 0),
                )
                with suppress(TooLargeError):
                    self.solve_at_once(Network(poorer, coarse=True, most_size=self.most_size))

    def solve(self, network: Network, *costs: Any, if_equal: bool = False, **options: Any) -> Any:
        advance()
        usual: dict[str, Any] = {
            "node_limit": self.nodes(network.model.size),
            "mip_heuristic_run_feasibility_jump": False,
        }
        found = network.model.solve(*costs, **usual | options)
        if found.x is not None:
            self.try_checks(network.starts(found.x), if_equal)
        return found

    def settle(self, network: Network) -> None:
        """Aim by aim, each within what the network reached on those before it."""
        reached: list[float] = []

        def within() -> Any:
            aims = len(reached)
            return network.misses[:aims], (np.array(reached) + MARGIN) / network.units[:aims]

        for aim in range(self.aims):
            if self.open_aim is None or aim < self.open_aim:
                reached.append(self.best.aims[aim])
                continue
            found = self.solve(network, (network.misses[aim], network.units[aim]), at_most=within(), **FOR_A_PROOF)
            if found.x is None:
                return
            self.bounds.append(_Bound(tuple(reached), found.mip_dual_bound))
            reached.append(found.fun)

    def steady_hours(self) -> None:
        self.offer(steadied(self.fleet, self.best), if_equal=True)

    def steady_checks(self) -> None:
        """Many sets of checks may meet the aims alike. While the flying is uneven, look for one that evens it out."""
        for haste in HASTES:
            kept = self.best
            if _unevenness(kept) <= EVEN_ENOUGH or not (network := self.exact or self.coarse):
                return
            within = network.misses, (np.array(kept.aims) + MARGIN) / network.units
            moves = network.add_unsteadiness(haste)
            self.solve(network, moves, at_most=within, if_equal=True, mip_rel_gap=STEADY_GAP, node_limit=LEAST_NODES)
            self.steady_hours()
            if self.best.aims == kept.aims and _unevenness(self.best) >= _unevenness(kept):
                self.best = kept

    def name_aircraft(self) -> None:
        """What the network only relaxes is settled by a model that names each aircraft, where that is small enough."""
        count, periods = self.fleet.shape
        if count * periods <= SMALL:
            self._solve_named()
            return
        if not self.fleet.min_ready.any() or count * periods > LARGE:
            return
        random = np.random.default_rng(1)
        for _ in range(round(PARTS * self.budget)):
            if not self.is_open:
                return
            now = self.best
            idle = (now.remaining[:, :-1] * now.plan.starts).any(axis=1) | (~now.ready & ~now.in_check).any(axis=1)
            weight = 1 + 4.0 * idle
            size = min(max(PART // periods, 2), count)
            chosen = random.choice(count, size, replace=False, p=weight / weight.sum())
            part = part_of(self.fleet, now, chosen)
            reached = checked(part, Plan(now.plan.hours[chosen], now.plan.starts[chosen])).aims
            missed = [aim for aim in range(self.open_aim or 0, len(reached)) if reached[aim] > 0]
            if missed and (plan := least_miss(part, missed[0], reached, LEAST_NODES)[0]):
                hours, starts = now.plan.hours.copy(), now.plan.starts.copy()
                hours[chosen], starts[chosen] = plan.hours, plan.starts
                self._try_named(Plan(hours, starts))

    def _solve_named(self) -> None:
        for aim in range(self.aims):
            if aim == self.open_aim:
                reached = self.best.aims
                plan, bound = least_miss(self.fleet, aim, reached, self.nodes(5 * self.fleet.pinned.size))
                self.bounds.append(_Bound(reached[:aim], bound))
                if plan:
                    self._try_named(plan)

    def _try_named(self, plan: Plan) -> None:
        """Its hours need not be whole, so they are shared out again for the same checks and readiness."""
        with suppress(BrokenRuleError):
            self.offer(best_hours(self.fleet, plan.starts, checked(self.fleet, plan).ready))
        self.offer(plan)


def _unevenness(found: Checked) -> float:
    """The standard deviation of the hours of aircraft that are out of the hangar, as a share of their mean."""
    hours = found.plan.hours[~found.in_check]
    return float(hours.std() / hours.mean()) if hours.any() else 0.0
