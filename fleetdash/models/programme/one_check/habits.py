"""Plans that need no solver: today's habit of even flying, and evenly staggered checks."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.models.programme.one_check.rules import TOLERANCE, Plan, Problem

# Checks for each aircraft beyond those that the hours need, and the share of the flying by which all are done.
STAGGERS = ((0, 0.85), (0.1, 1), (0.2, 0.85), (0.35, 1), (0.5, 0.7), (1, 0.85))


class Hangar:
    def __init__(self, fleet: Problem) -> None:
        self.fleet, self.starts, self.taken = fleet, fleet.pinned.copy(), fleet.in_check(fleet.pinned)
        self.used = self.taken.sum(axis=0)

    def admit(self, aircraft: int, period: int) -> bool:
        """If a slot, and the aircraft, are free for the whole check."""
        span = slice(period, period + self.fleet.check_periods)
        if self.taken[aircraft, span].any() or (self.used[span] >= self.fleet.slots[span]).any():
            return False
        self.starts[aircraft, period] = self.taken[aircraft, span] = True
        self.used[span] += 1
        return True


def even_flying(fleet: Problem) -> Plan:
    """Hours are shared equally. An aircraft enters the hangar once it has run out and a slot is free."""
    hangar, hours, left = Hangar(fleet), np.zeros(fleet.shape), fleet.remaining.astype(float)
    waited = np.zeros(len(left))
    for period, demand in enumerate(fleet.demand):
        for aircraft in np.argsort(-waited, kind="stable").tolist():
            if left[aircraft] <= TOLERANCE:
                hangar.admit(aircraft, period)
        is_in = hangar.taken[:, period]
        hours[:, period] = _equal_shares(np.where(is_in, 0, np.minimum(left, fleet.most_hours)), demand)
        left = np.where(is_in, fleet.life, left - hours[:, period])
        waited = (waited + 1) * (left <= TOLERANCE)
    return Plan(hours, hangar.starts)


def _equal_shares(most: FloatArray, total: float) -> FloatArray:
    """What one cannot take passes equally to the others."""
    ordered = np.sort(most)
    shares = (total - np.cumsum(ordered) + ordered) / np.arange(len(most), 0, -1)
    return np.minimum(most, next(iter(shares[shares <= ordered]), np.inf))


def natural_checks(fleet: Problem, haste: float) -> IntArray:
    """How many would begin in each period, over twice the programme, if all flew equally and none had to queue.

    The flying is `haste` times what is asked.
    """
    count, periods = fleet.shape
    longer = replace(
        fleet,
        pinned=np.pad(fleet.pinned, ((0, 0), (0, periods))),
        demand=np.append(fleet.demand, np.full(periods, fleet.demand.mean())) * haste,
        slots=np.full(2 * periods, count),
    )
    return even_flying(longer).starts.sum(axis=0)


def staggers(fleet: Problem) -> Iterator[BoolArray]:
    """Checks spread evenly over the flying, for a fleet too large for the network. They differ in number and pace."""
    count, periods = fleet.shape
    needed = max(math.ceil((fleet.demand.sum() + fleet.in_hand - fleet.first_hours.sum()) / fleet.life), 0)
    for extra, last in STAGGERS:
        checks = min(needed + math.ceil(extra * count), count * periods)
        yield _stagger(fleet, (np.arange(checks) + 0.5) / max(checks, 1) * last)


def _stagger(fleet: Problem, due: FloatArray) -> BoolArray:
    """A check falls due at each of those shares of the flying, for whoever can run out first.

    It waits until that aircraft could have flown its hours.
    """
    (count, periods), hangar = fleet.shape, Hangar(fleet)
    fitting = max(periods - fleet.check_periods, 0)
    flown = np.append(0, np.cumsum(fleet.demand))[: fitting + 1]
    spare = count - np.maximum(fleet.min_ready, np.ceil(fleet.demand / fleet.most_hours))
    # Where the fleet cannot spare an aircraft at all, checks must still be done.
    room = np.where(spare > 0, np.minimum(spare, fleet.slots), fleet.slots)
    hours, could_fly, made = fleet.remaining.astype(float), np.zeros(count), 0
    for period in range(periods):
        wanted = (
            np.searchsorted(due, flown[period] / (flown[-1] or 1) + 1e-9)
            if period + fleet.check_periods <= periods
            else 0
        )
        made += int(fleet.pinned[:, period].sum())
        for aircraft in np.argsort(hours - could_fly, kind="stable").tolist():
            if made >= wanted or (hangar.used[period] >= room[period]):
                break
            if could_fly[aircraft] >= hours[aircraft] and (could_fly[aircraft] or hours[aircraft] < fleet.life):
                made += hangar.admit(aircraft, period)
        is_in = hangar.taken[:, period]
        hours, could_fly = (
            np.where(is_in, fleet.life, hours),
            np.where(is_in, 0, could_fly + min(fleet.most_hours, fleet.demand[period])),
        )
    return hangar.starts
