"""A kept plan against a later version of its fleet: what was flown, and which visits the records show as done."""

import datetime
import math
from collections import Counter

import numpy as np

from fleetdash.analyses.programme.many_checks.findings import Flown, Move
from fleetdash.analyses.programme.many_checks.from_fleet import Records
from fleetdash.analyses.programme.many_checks.inputs import Item, Tail
from fleetdash.analyses.programme.many_checks.kept import KeptPlan
from fleetdash.arrays import FloatArray
from fleetdash.tables.cells.names import name_key

# A next due that moves by less has only been rounded. One visit may move it by this share more than an interval.
SLACK, MOST_OVERRUN = 1.0, 0.25


def planned_moves(kept: KeptPlan) -> list[Move]:
    """Each check of each visit, with its date as `before`."""
    return [
        Move(aircraft=visit.aircraft, check=check, before=kept.inputs.date_of(visit.period))
        for visit in sorted(kept.visits, key=lambda visit: visit.period)
        for check in visit.checks
    ]


def done_visits(kept: KeptPlan, records: Records) -> set[Move]:
    """Those of `planned_moves` that the fleet's records show, whether or not they were done on the planned date."""
    items = {(tail.name, item.check): item for tail in kept.inputs.aircraft for item in tail.items}
    resets: Counter[tuple[str, str]] = Counter()
    for tail in kept.inputs.aircraft:
        if item := items.get((tail.name, tail.busy_check)):
            resets.update((tail.name, name) for name in (item.check, *item.includes))
    done = set()
    for move in planned_moves(kept):
        item = items[move.aircraft, move.check]
        if _is_done(move, item, resets[move.aircraft, move.check], records):
            done.add(move)
        resets.update((move.aircraft, name) for name in (item.check, *item.includes))
    return done


def _is_done(move: Move, item: Item, resets_before: int, records: Records) -> bool:
    key = (name_key(move.aircraft), name_key(move.check), item.kind)
    if move.before and records.done_on.get(key, datetime.date.min) >= move.before:
        return True
    every = item.limits[0].every if item.limits else None
    if key not in records.marks:
        # A task that happens once leaves the list.
        is_listed = records.has_tasks and key[0] in records.tails
        return item.kind == "check" and item.record is not None and every is None and is_listed
    if item.record is None:
        return item.is_unknown and not resets_before and not math.isnan(records.marks[key])
    moved_by = records.marks[key] - item.record
    if resets_before:
        return every is not None and moved_by > (resets_before + MOST_OVERRUN) * every
    return moved_by > (SLACK if item.kind == "check" else 0)


def has_moved_on(kept: KeptPlan, records: Records) -> bool:
    """Whether any status or record differs from what the plan was made on. Forecasts are not compared."""
    for tail in kept.inputs.aircraft:
        now = records.tails.get(name_key(tail.name))
        if tail.status_date and (
            now is None or (now.status_date, now.status_hours) != (tail.status_date, tail.status_hours)
        ):
            return True
        for item in (item for item in tail.items if item.record is not None):
            mark = records.marks.get((name_key(tail.name), name_key(item.check), item.kind), math.inf)
            if abs(mark - (item.record or 0)) > SLACK / 2:
                return True
    return False


def hours_by_day(kept: KeptPlan) -> FloatArray:
    """By aircraft and day. A period's hours are spread over its days out of the hangar."""
    inputs, length = kept.inputs, kept.inputs.period_days
    is_out = np.ones((len(inputs.aircraft), inputs.periods * length))
    for number, tail in enumerate(inputs.aircraft):
        is_out[number, : tail.busy_days] = 0
        for visit in (visit for visit in kept.visits if visit.aircraft == tail.name):
            first = visit.period * length
            is_out[number, first : first + _days(tail, visit.checks)] = 0
    free = is_out.reshape(len(is_out), inputs.periods, length).sum(axis=2)
    return np.repeat(np.array(kept.hours) / np.maximum(free, 1), length, axis=1) * is_out


def _days(tail: Tail, checks: tuple[str, ...]) -> int:
    return max(item.days or 0 for item in tail.items if item.check in checks)


def planned_against_flown(kept: KeptPlan, records: Records) -> tuple[Flown, ...]:
    """For each aircraft with a later status. Until the start, its usual use counts as planned."""
    inputs, daily, done = kept.inputs, hours_by_day(kept), done_visits(kept, records)
    rows = []
    for tail, hours in zip(inputs.aircraft, daily, strict=True):
        now = records.tails.get(name_key(tail.name))
        if not (now and now.status_date and tail.status_date and now.status_date > tail.status_date):
            continue
        if now.status_hours is None or tail.status_hours is None:
            continue
        since, until = ((date - inputs.start_date).days for date in (tail.status_date, now.status_date))
        usual = (tail.hours_per_day or 0) * (min(until, 0) - min(since, 0))
        over = [
            Move(aircraft=tail.name, check=check, before=inputs.date_of(visit.period))
            for visit in kept.visits
            if visit.aircraft == tail.name and visit.period * inputs.period_days + _days(tail, visit.checks) <= until
            for check in visit.checks
        ]
        rows.append(
            Flown(
                aircraft=tail.name,
                since=tail.status_date,
                until=now.status_date,
                planned_hours=round(usual + float(hours[max(since, 0) : max(until, 0)].sum()), 1),
                flown_hours=round(now.status_hours - tail.status_hours, 6),
                done=tuple(move for move in over if move in done),
                not_done=tuple(move for move in over if move not in done),
            )
        )
    return tuple(rows)
