"""An earlier plan in a new programme's terms, matched by names and dates, and what has moved since."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from fleetdash.analyses.programme.many_checks.findings import Move, Visit
from fleetdash.analyses.programme.many_checks.inputs import Inputs
from fleetdash.analyses.programme.many_checks.kept import KeptPlan
from fleetdash.analyses.programme.many_checks.numbering import Numbered, numbered
from fleetdash.analyses.programme.many_checks.since_kept import hours_by_day
from fleetdash.models.programme.many_checks import problem as model
from fleetdash.tables.cells.names import name_key


def around(inputs: Inputs, kept: KeptPlan, done: Collection[Move]) -> tuple[Numbered, model.Earlier]:
    """The new problem, and what is still to come of the kept plan. Visits that are `done` are not."""
    place = {name_key(tail.name): number for number, tail in enumerate(inputs.aircraft)}
    to_come = []
    for visit in kept.visits:
        date = kept.inputs.date_of(visit.period)
        number, period = place.get(name_key(visit.aircraft)), inputs.period_of(date)
        if number is None or not 0 <= period < inputs.periods:
            continue
        own = {name_key(item.check): item.check for item in inputs.aircraft[number].items}
        undone = (
            check for check in visit.checks if Move(aircraft=visit.aircraft, check=check, before=date) not in done
        )
        if checks := tuple(own[key] for key in map(name_key, undone) if key in own):
            to_come.append((number, period, checks))
    new = numbered(inputs, [(inputs.aircraft[number].name, checks) for number, _, checks in to_come])
    visits = {
        (number, period): model.Visit(number, period, job)
        for number, period, checks in to_come
        if (job := new.job_of(number, checks)) is not None
    }

    daily = np.full((len(inputs.aircraft), inputs.periods * inputs.period_days), np.nan)
    earlier_daily = hours_by_day(kept)
    days = np.arange(daily.shape[1]) + (inputs.start_date - kept.inputs.start_date).days
    is_covered = (days >= 0) & (days < earlier_daily.shape[1])
    for tail, hours in zip(kept.inputs.aircraft, earlier_daily, strict=True):
        if name_key(tail.name) in place:
            daily[place[name_key(tail.name)], is_covered] = hours[days[is_covered]]
    by_period = daily.reshape(len(daily), inputs.periods, -1).sum(axis=2).round(6)
    return new, model.Earlier(by_period, tuple(visits.values()))


def as_moves(visits: Sequence[Visit]) -> list[Move]:
    """Each check of each visit that the plan begins, with its date as `before`."""
    return [
        Move(aircraft=visit.aircraft, check=work.check, before=visit.start)
        for visit in visits
        if not visit.under_way
        for work in visit.work
    ]


def moves_between(earlier: Sequence[Move], later: Sequence[Move]) -> tuple[Move, ...]:
    """Both have their dates as `before`. An aircraft's visits for one check are paired so that they move least."""
    dates: dict[tuple[str, str], tuple[set[datetime.date], set[datetime.date]]] = defaultdict(lambda: (set(), set()))
    names = {}
    for side, plan in enumerate((earlier, later)):
        for each in plan:
            key = name_key(each.aircraft), name_key(each.check)
            names[key] = each.aircraft, each.check
            dates[key][side].update(filter(None, [each.before]))
    moves = []
    for key, (then, now) in dates.items():
        gone, new = sorted(then - now), sorted(now - then)
        apart = np.subtract.outer(*([date.toordinal() for date in each] for each in (gone, new)))
        paired = {gone[row]: new[column] for row, column in zip(*linear_sum_assignment(apart**2), strict=True)}
        aircraft, check = names[key]
        moves += [Move(aircraft=aircraft, check=check, before=date, after=paired.get(date)) for date in gone]
        moves += [Move(aircraft=aircraft, check=check, after=date) for date in new if date not in paired.values()]
    return tuple(sorted(moves, key=lambda move: (min(filter(None, (move.before, move.after))), move.aircraft)))
