"""A mixed-integer model that names each aircraft. It is exact about readiness, but can hold only a few aircraft."""

from dataclasses import replace

import numpy as np

from fleetdash.arrays import IntArray
from fleetdash.models.programme.linear import FOR_A_PROOF, Linear
from fleetdash.models.programme.one_check.rules import Aims, Checked, Plan, Problem

MARGIN = 5e-4  # aims are rounded by this much


def least_miss(fleet: Problem, aim: int, reached: Aims, nodes: int) -> tuple[Plan | None, float]:
    """A plan that misses one aim by little and earlier aims by no more than `reached`; and a bound on that miss."""
    (count, periods), length, problem = fleet.shape, fleet.check_periods, Linear()
    each, period = (count, periods), np.arange(periods)
    held = period < fleet.in_hangar[:, None]
    most = np.maximum(fleet.remaining, fleet.life)[:, None]
    starts = problem.variables(each, fleet.pinned, fleet.pinned | (~held & (period + length <= periods)), whole=True)
    hours, thrown_away, is_in = problem.variables(each), problem.variables(each), problem.variables(each, high=1)
    at_first = np.where(fleet.in_hangar > 0, 0, fleet.remaining)[:, None]
    left = np.hstack([problem.variables((count, 1), at_first, at_first), problem.variables(each)])
    short, unready, short_in_hand = (
        problem.variables((periods,)),
        problem.variables((periods,)),
        problem.variables((1,)),
    )

    in_hangar = problem.rows(each, held, held)
    problem.put(in_hangar, (is_in, 1))
    for age in range(min(length, periods)):
        problem.put(in_hangar[:, age:], (starts[:, : periods - age], -1))
    renewed = fleet.life * (period + 1 == fleet.in_hangar[:, None])
    carried = problem.rows(each, renewed, renewed)
    problem.put(carried, (left[:, 1:], 1), (left[:, :-1], -1), (hours, 1), (thrown_away, 1))
    problem.put(carried[:, length - 1 :], (starts[:, : max(periods - length + 1, 0)], -fleet.life))
    problem.put(problem.rows(each, high=0), (thrown_away, 1), (starts, -most))
    problem.put(problem.rows(each, high=0), (thrown_away, 1), (hours, 1), (left[:, :-1], -1))
    problem.put(problem.rows(each, high=most), (left[:, :-1], 1), (thrown_away, -1), (is_in, most))
    problem.put(problem.rows(each, high=fleet.most_hours), (hours, 1), (is_in, fleet.most_hours))
    problem.put(problem.rows((periods,), high=fleet.slots), (is_in, 1))
    problem.put(problem.rows((periods,), fleet.demand, fleet.demand), (hours, 1), (short, 1))
    problem.put(problem.rows((1,), fleet.in_hand), (left[:, -1], 1), (short_in_hand, 1))
    if aim >= 1 and fleet.min_ready.any():
        ready = problem.variables(each, high=1, whole=True)
        least = np.clip(np.where(at_first > 0, at_first, np.inf), fleet.ready_hours, fleet.least_hours)
        problem.put(problem.rows(each, high=1), (ready, 1), (is_in, 1))
        problem.put(problem.rows(each, high=0), (ready, least), (left[:, :-1], -1), (thrown_away, 1))
        problem.put(problem.rows((periods,), fleet.min_ready), (ready, 1), (unready, 1))
    misses = short, unready, short_in_hand, thrown_away
    for variables, miss in zip(misses[:aim], reached, strict=False):
        problem.put(problem.rows((1,), high=miss + MARGIN * bool(miss % 1)), (variables, 1))
    found = problem.solve((misses[aim], 1), node_limit=nodes, **FOR_A_PROOF)
    bound = max(found.get("mip_dual_bound") or 0.0, 0.0)
    if found.x is None:
        return None, bound
    begun = found.x[starts] > 0.5
    return Plan(np.clip(found.x[hours].round(7), 0, fleet.most_hours) * ~fleet.in_check(begun), begun), bound


def part_of(fleet: Problem, whole: Checked, chosen: IntArray) -> Problem:
    """What the others leave for these aircraft to do."""
    others = ~np.isin(np.arange(fleet.shape[0]), chosen)
    return replace(
        fleet,
        remaining=fleet.remaining[chosen],
        in_hangar=fleet.in_hangar[chosen],
        pinned=fleet.pinned[chosen],
        demand=np.maximum(fleet.demand - whole.plan.hours[others].sum(axis=0), 0),
        slots=fleet.slots - whole.in_check[others].sum(axis=0),
        min_ready=np.maximum(fleet.min_ready - whole.ready[others].sum(axis=0), 0),
        in_hand=max(fleet.in_hand - float(whole.remaining[others, -1].sum()), 0),
    )
