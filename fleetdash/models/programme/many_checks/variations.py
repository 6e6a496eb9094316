"""New courses from good ones: drafted again, or with a visit moved, added, dropped or changed."""

import numpy as np
from numpy.random import Generator

from fleetdash.arrays import BoolArray, FloatArray, IntArray, any_along
from fleetdash.models.programme.many_checks.costs import Costs
from fleetdash.models.programme.many_checks.courses import Courses, Wishes
from fleetdash.models.programme.many_checks.drafts import drafted, openings
from fleetdash.models.programme.many_checks.limits import NO_JOB
from fleetdash.models.programme.many_checks.master import Prices

MIDDLE_RATIOS = np.array([0.2, 0.6, 1.0, 1.4, 2.0])  # of the pieces whose costs are `Costs.slopes`


def varied(
    costs: Costs, room: BoolArray, parents: Courses, prices: Prices | None, afresh: float, random: Generator
) -> Wishes:
    """One for each parent. About the share `afresh` of them are drafted again."""
    owners, begins, pace = parents.owners, parents.begins.copy(), parents.pace.copy()
    count, periods = begins.shape
    pace *= 1 + (random.random((count, 1)) < 0.5) * random.uniform(-0.15, 0.2, (count, 1))

    redrawn: BoolArray = random.random(len(owners)) < afresh
    new_pace = redrawn & (random.random(count) < max(afresh, 0.6))
    pace[new_pace] = _some_pace(costs, owners[new_pace], random)
    given = _part_of(costs, parents[redrawn], random)
    begins[redrawn] = drafted(costs, room, owners[redrawn], given, pace[redrawn], random)
    pace[redrawn] *= random.uniform(1.0, 1.25, (redrawn.sum(), 1))

    can_begin = openings(costs.tables, room)
    for chance in (np.where(redrawn, 0.3, 0.9), 0.3):
        edited = random.random(count) < chance
        begins[edited] = _edited(costs, can_begin, owners[edited], begins[edited], random)

    lenient = parents.overdue & (random.random((count, 1)) < 0.7)
    if prices is not None:
        answers = random.random(count) < 0.5
        pace[answers] = _pace_at(costs, prices, owners[answers], begins[answers], random)
        short = any_along(prices.demand > costs.penalty.idle * 2, axis=1)[costs.tables.types[owners]]
        edges = np.sort(random.integers(-periods // 2, periods * 3 // 2 + 1, (2, count, 1)), axis=0)
        window = (edges[0] <= np.arange(periods)) & (np.arange(periods) <= edges[1])
        lenient |= window & (short & (random.random(count) < 0.3))[:, None]
    return Wishes(owners, begins, pace, lenient)


def _some_pace(costs: Costs, owners: IntArray, random: Generator) -> FloatArray:
    """A multiple of the share, which for some changes once."""
    count, periods = len(owners), costs.wished.shape[1]
    before = random.triangular(0.4, 1.0, 1.8, (count, 1))
    after = np.where(random.random((count, 1)) < 0.5, before, random.triangular(0.4, 1.0, 1.8, (count, 1)))
    pace = costs.wished[owners] * np.where(
        np.arange(periods) < random.integers(periods, size=(count, 1)), before, after
    )
    return np.minimum(pace, costs.tables.problem.most_hours / costs.tables.problem.step)


def _pace_at(costs: Costs, prices: Prices, owners: IntArray, begins: IntArray, random: Generator) -> FloatArray:
    """At which one more step is as unfair as it is worth. After a check's last reset it costs hours in hand."""
    tables = costs.tables
    worth = prices.demand[tables.types[owners]]
    for place, price in zip(tables.hand_place[:, owners], prices.in_hand, strict=True):
        resets = tables.resets[place[:, None], owners[:, None], begins]
        worth = worth - price * ((place >= 0)[:, None] & (resets.cumsum(axis=1) == resets.sum(axis=1, keepdims=True)))
    worth = worth * random.uniform(0.3, 1.5, (len(owners), 1))
    pace = costs.wished[owners] * np.interp(worth, costs.slopes, MIDDLE_RATIOS).round(3)
    return np.where(worth > 4 * costs.slopes[-1], tables.problem.most_hours / tables.problem.step, pace)


def _part_of(costs: Costs, parents: Courses, random: Generator) -> IntArray:
    """None of the visits, those before some period, only the longest, or those of the earlier plan."""
    count, periods = parents.begins.shape
    days = costs.tables.days[parents.owners[:, None], parents.begins]
    kind = random.integers(4, size=(count, 1))
    before = np.arange(periods) < random.integers(periods, size=(count, 1))
    longest = 2 * days > days.max(axis=1, keepdims=True, initial=0)
    given = np.where(((kind == 1) & before) | ((kind == 2) & longest), parents.begins, NO_JOB)
    return np.where(kind == 3, costs.earlier[parents.owners], given)


def _edited(costs: Costs, can_begin: BoolArray, owners: IntArray, begins: IntArray, random: Generator) -> IntArray:
    count, periods = begins.shape
    course, now = np.arange(count), np.arange(periods)
    movable = (begins != NO_JOB) & (costs.tables.pinned[owners] == NO_JOB)
    kinds = ("move", "move far", "move rest", "drop", "drop last", "add", "change", "swap", "merge", "restore")
    shares = np.array([5, 2, 3, 1, 1, 2, 1, 2, 1, 4 * bool(costs.adding.any())])
    kind = np.array(kinds)[random.choice(len(kinds), count, p=shares / shares.sum())]

    def any_of(choices: BoolArray) -> IntArray:
        return np.asarray((choices * random.random(choices.shape)).argmax(axis=1))

    at = np.where(kind == "drop last", (movable * now).argmax(axis=1), any_of(movable))
    job = begins[course, at]
    distance = np.abs(now - at[:, None])
    side = np.where(random.random((count, 1)) < 0.5, now > at[:, None], now < at[:, None])
    neighbour = np.where(movable & side, distance, periods).argmin(axis=1)
    free = can_begin[owners[:, None], now, job[:, None]] & (begins == NO_JOB)
    nearest = np.where(free & side, distance + 2.5 * random.random(begins.shape), np.inf).argmin(axis=1)
    target = np.where(kind == "move", nearest, any_of(free))
    edited = begins.copy()

    who = course[np.isin(kind, ("move", "move far", "drop", "drop last", "merge"))]
    edited[who, at[who]] = NO_JOB
    who = course[np.isin(kind, ("move", "move far"))]
    edited[who, target[who]] = job[who]

    who = course[kind == "swap"]
    edited[who, at[who]], edited[who, neighbour[who]] = begins[who, neighbour[who]], job[who]

    who = course[kind == "add"]
    period = np.maximum(random.integers(periods, size=len(who)), random.integers(-periods, periods, len(who)))
    edited[who, period] = any_of(can_begin[owners[who], period, :NO_JOB])

    who = course[kind == "change"]
    edited[who, at[who]] = any_of(can_begin[owners[who], at[who], :NO_JOB])

    who = course[kind == "merge"]
    resets = costs.tables.resets[:, owners[who]]
    both = resets[:, np.arange(len(who)), job[who]] | resets[:, np.arange(len(who)), begins[who, neighbour[who]]]
    does_both = (resets >= both[:, :, None]).all(axis=0)
    edited[who, neighbour[who]] = np.where(does_both, costs.tables.days[owners[who]], np.inf)[:, :NO_JOB].argmin(axis=1)

    who = course[kind == "move rest"]
    shift = random.choice([-2, -1, -1, 1, 1, 2], (len(who), 1))
    moves = movable[who] & (side[who] | (distance[who] == 0))
    edited[who] = np.where(moves, NO_JOB, begins[who])
    row, period = np.nonzero(moves & (now + shift >= 0) & (now + shift < periods))
    edited[who[row], period + shift[row, 0]] = begins[who[row], period]

    who = course[kind == "restore"]
    near = distance[who] <= random.integers(1, periods + 1, (len(who), 1))
    restored = near & (costs.tables.pinned[owners[who]] == NO_JOB)
    edited[who] = np.where(restored, costs.earlier[owners[who]], begins[who])
    return edited
