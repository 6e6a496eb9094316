"""Visits for many courses at once: each aircraft flies at a given pace, and goes in when something falls due.

Courses differ at random in how early they go in for each check, in how far they would ration their hours to get past a
shut hangar, and in how far ahead they look for checks that the same visit could do.
"""

import numpy as np
from numpy.random import Generator

from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.models.programme.many_checks.costs import Costs
from fleetdash.models.programme.many_checks.limits import NO_JOB
from fleetdash.models.programme.many_checks.tables import Tables


def openings(tables: Tables, room: BoolArray) -> BoolArray:
    """Whether a job can begin, by aircraft, period and job. `room` is by aircraft, hangar and period."""
    count, periods = tables.problem.shape
    full = np.concatenate([np.zeros((*room.shape[:2], 1), dtype=np.intp), np.cumsum(~room, axis=2)], axis=2)
    start = np.arange(periods)[:, None]
    end = np.minimum(start - (-tables.days[:, None] // tables.problem.period_days), periods)
    aircraft, hangar = np.arange(count)[:, None, None], tables.hangar[:, None]
    return np.asarray(tables.allowed & (full[aircraft, hangar, end] == full[aircraft, hangar, start]))


def drafted(
    costs: Costs, room: BoolArray, owners: IntArray, given: IntArray, pace: FloatArray, random: Generator
) -> IntArray:
    """The job that begins, by course and period: those `given`, where they can, and whatever else falls due."""
    tables, length, periods = costs.tables, costs.tables.problem.period_days, costs.tables.problem.periods
    can_begin = openings(tables, room)
    must_last = _periods_to_next_chance(tables, can_begin)
    worth = np.nan_to_num(tables.own_days, posinf=0) + 0.01
    given = np.where(tables.pinned[owners] == NO_JOB, given, tables.pinned[owners])

    left, every, _ = tables.flying.of(owners)
    days_left, days_every, _ = tables.calendar.of(owners)
    usual_pace = pace.mean(axis=1) + 1e-9
    interval = np.minimum(np.minimum(every / usual_pace, days_every / length), periods)
    goes_early = random.random(left.shape) < random.random(len(owners))
    lead = goes_early * random.random(left.shape) * random.random(left.shape) * (0.6 * interval)
    tops_up = random.random(left.shape) < 0.15 * bool(tables.problem.in_hand)
    rationed = random.uniform(0.3, 1.0, len(owners))
    foresight = 1.5 * random.random(left.shape)

    begins = np.full((periods, len(owners)), NO_JOB)
    busy = np.array([aircraft.busy_days for aircraft in tables.problem.aircraft])[owners]
    for period, speed in enumerate(np.ascontiguousarray(pace.T)):
        ahead = must_last[period][:, owners]
        early = np.where(tops_up, lead, np.minimum(lead, periods - period - ahead))
        needed = np.maximum(speed * (rationed * ahead + early), costs.least[owners, period] * ahead)
        due = (left < needed) | (days_left < length * (ahead + early))
        job = np.where((busy == 0) & can_begin[owners, period, given[:, period]], given[:, period], NO_JOB)

        who = np.flatnonzero(due.any(axis=0) & (busy == 0) & (job == NO_JOB))
        aircraft = owners[who]
        until_due = np.minimum(left[:, who] / usual_pace[who], days_left[:, who] / length)
        first = np.where(due[:, who], until_due, np.inf).argmin(axis=0)
        soon = until_due < foresight[:, who] * np.minimum(interval[:, who], interval[first, who])
        soon &= (until_due < periods - period) | tops_up[:, who]
        resets = tables.resets[:, aircraft]
        credit = np.where(due[:, who], 2.0, soon) * worth[:, aircraft]
        gain = (resets * credit[:, :, None]).sum(axis=0) - tables.days[aircraft] - 0.001 * tables.items[aircraft]
        helps = (resets & due[:, who, None]).any(axis=0) & can_begin[aircraft, period]
        gain += 1000 * resets[first, np.arange(len(who))]
        job[who] = np.where(helps.any(axis=1), np.where(helps, gain, -np.inf).argmax(axis=1), NO_JOB)

        begins[period] = job
        busy += tables.days[owners, job]
        at = np.nonzero(tables.resets[:, owners, job])
        left[at], days_left[at] = every[at], days_every[at] + busy[at[1]]
        left -= np.clip(left.min(axis=0), 0, speed * np.maximum(length - busy, 0) / length)
        days_left -= length
        busy = np.maximum(busy - length, 0)
    return begins.T


def _periods_to_next_chance(tables: Tables, can_begin: BoolArray) -> IntArray:
    """How long a check must last if its shortest job is not begun now, by period, check and aircraft."""
    periods = tables.problem.periods
    shortest = tables.resets & (tables.days == tables.own_days[:, :, None])
    chance = (shortest[:, :, None] & can_begin).any(axis=3).transpose(2, 0, 1)
    chance |= tables.resets[:, np.arange(len(tables.types)), tables.pinned.T].transpose(1, 0, 2)
    now = np.arange(periods)[:, None, None]
    following = np.full(chance.shape, periods)
    following[:-1] = np.minimum.accumulate(np.where(chance, now, periods)[::-1], axis=0)[::-1][1:]
    return np.where(chance, following - now, 1)
