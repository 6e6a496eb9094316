"""The search, remembered, and what it establishes about the gap and about more slots."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import get_args

from fleetdash.analyses.programme.many_checks.findings import Aim, Difference, Gap, SlotAdvice
from fleetdash.analyses.programme.many_checks.numbering import Numbered
from fleetdash.caching import cached
from fleetdash.models.programme.many_checks import exact
from fleetdash.models.programme.many_checks.causes import hangars_worth_a_slot
from fleetdash.models.programme.many_checks.problem import Earlier, Plan, Problem
from fleetdash.models.programme.many_checks.rules import TINY, Aims, Checked, checked
from fleetdash.models.programme.many_checks.search import Best, best_programme

AIMS: tuple[Aim, ...] = get_args(Aim)
# Another slot is tried in this many hangars, each with this budget at most, and only for the first aims.
MOST_HANGARS_TRIED, SLOT_BUDGET, AIMS_WORTH_A_SLOT = 2, 4.0, 2

OnBetter = Callable[[Checked], None]


@dataclass(frozen=True)
class _Request:
    key: tuple[object, ...]
    budget: float | None
    problem: Problem = field(compare=False)
    earlier: Earlier | None = field(compare=False)
    on_better: OnBetter | None = field(compare=False)


def searched(
    problem: Problem, budget: float | None, earlier: Earlier | None = None, on_better: OnBetter | None = None
) -> Best:
    """Remembered by the problem's content, so that moving a check does not plan the unpinned programme again."""
    arrays = (problem.demand, problem.slots, problem.min_ready, *([earlier.hours] if earlier else []))
    figures = (problem.period_days, problem.most_hours, problem.least_hours, problem.step, *problem.in_hand.items())
    key = (
        problem.aircraft,
        figures,
        tuple((each.shape, each.tobytes()) for each in arrays),
        earlier and earlier.visits,
    )
    return _searched(_Request(key, budget, problem, earlier, on_better))


@cached(16)
def _searched(request: _Request) -> Best:
    return best_programme(request.problem, request.budget, request.earlier, request.on_better)


def gap_of(best: Best) -> Gap | None:
    if best.open_aim is None or best.bound <= 0:
        return None
    return Gap(aim=AIMS[best.open_aim], value=best.found.aims[best.open_aim], bound=round(best.bound, 3))


def differences(before: Aims, after: Aims) -> tuple[Difference, ...]:
    pairs = zip(AIMS, before, after, strict=True)
    return tuple(Difference(aim=aim, before=was, after=now) for aim, was, now in pairs if was != now)


def slot_advice(numbered: Numbered, best: Best, budget: float | None) -> tuple[SlotAdvice, ...]:
    """Only where a plan with the slot beats what is proven of every plan without it."""
    problem, aims = numbered.problem, best.found.aims
    floors = list(aims) if best.open_aim is None else [*aims[: best.open_aim], best.bound]
    floors = floors[:AIMS_WORTH_A_SLOT]
    if not any(floors):
        return ()
    advice = []
    for hangar in hangars_worth_a_slot(problem, best.found)[:MOST_HANGARS_TRIED]:
        slots = problem.slots.copy()
        slots[hangar] += 1
        trial = _first_aims(replace(problem, slots=slots), best.found.plan, budget)
        aim = next((aim for aim in range(len(floors)) if trial[aim] != aims[aim]), None)
        if aim is not None and trial[aim] < floors[aim] - TINY:
            name = list(numbered.inputs.slots)[hangar]
            advice.append(SlotAdvice(hangar=name, aim=AIMS[aim], now=aims[aim], with_slot=trial[aim]))
    return tuple(advice)


def _first_aims(problem: Problem, plan: Plan, budget: float | None) -> Aims:
    """Of a plan that improves on this one. Only the aims that are worth a slot need be good."""
    if exact.is_small(problem):
        known = checked(problem, plan)
        return (exact.solved(problem, known=known, aims=AIMS_WORTH_A_SLOT)[0] or known).aims
    return searched(problem, min(budget or SLOT_BUDGET, SLOT_BUDGET), Earlier(plan.hours, plan.visits)).found.aims
