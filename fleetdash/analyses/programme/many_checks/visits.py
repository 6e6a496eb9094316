"""A checked plan's visits and line work, by name and date."""

import datetime
import math
from collections import defaultdict

from fleetdash.analyses.programme.many_checks.findings import LineWork, Visit, Work
from fleetdash.analyses.programme.many_checks.inputs import FixedVisit, Item
from fleetdash.analyses.programme.many_checks.numbering import Numbered
from fleetdash.models.programme.many_checks import problem as model
from fleetdash.models.programme.many_checks.line_work import ON_THE_LINE, Limits, Task, line_work
from fleetdash.models.programme.many_checks.rules import Checked


def visits_of(numbered: Numbered, found: Checked, tasks: dict[int, tuple[str, ...]] | None = None) -> tuple[Visit, ...]:
    """By date. `tasks` goes by a visit's place in the plan."""
    inputs, visits = numbered.inputs, []
    for tail in (tail for tail in inputs.aircraft if tail.busy_days):
        own = [item for item in tail.items if item.check == tail.busy_check]
        visits.append(
            Visit(
                aircraft=tail.name,
                period=0,
                start=inputs.start_date,
                end=inputs.start_date + datetime.timedelta(tail.busy_days - 1),
                days=tail.busy_days,
                hangar=tail.busy_hangar,
                work=tuple(Work(check=item.check, kind=item.kind, left={}, pinned=False) for item in own),
                includes=own[0].includes if own else (),
                under_way=True,
            )
        )
    for place, visit in sorted(enumerate(found.plan.visits), key=lambda each: (each[1].period, each[1].aircraft)):
        tail, job = inputs.aircraft[visit.aircraft], numbered.problem.aircraft[visit.aircraft].jobs[visit.job]
        by_name = {item.check: item for item in tail.items}
        items = [by_name[numbered.checks[check]] for check in job.checks]
        included = dict.fromkeys(name for item in items for name in item.includes if by_name[name].days != 0)
        start = inputs.date_of(visit.period)
        visits.append(
            Visit(
                aircraft=tail.name,
                period=visit.period,
                start=start,
                end=start + datetime.timedelta(job.days - 1),
                days=job.days,
                hangar=max(items, key=lambda item: item.days or 0).hangar,
                work=tuple(_work(numbered, found, visit, item) for item in items),
                includes=tuple(included),
                tasks=(tasks or {}).get(place, ()),
            )
        )
    return tuple(visits)


def _work(numbered: Numbered, found: Checked, visit: model.Visit, item: Item) -> Work:
    aircraft, check = numbered.problem.aircraft[visit.aircraft], numbered.checks.index(item.check)
    earlier = (each for each in found.plan.visits if each.aircraft == visit.aircraft and each.period < visit.period)
    is_first = not any(check in aircraft.jobs[each.job].resets for each in earlier)
    is_exceeded, is_unknown = is_first and item.is_exceeded, is_first and item.is_unknown
    left = {}
    if not (is_exceeded or is_unknown):
        for clock, course in zip(aircraft.clocks, found.courses[visit.aircraft].left, strict=True):
            value = float(course[visit.period - 1]) if visit.period else clock.left
            if clock.check == check and math.isfinite(value):
                left[clock.unit] = round(value, 6)
    pin = FixedVisit(aircraft=numbered.inputs.aircraft[visit.aircraft].name, check=item.check, period=visit.period)
    pinned = pin in numbered.inputs.pins
    return Work(
        check=item.check, kind=item.kind, left=left, pinned=pinned, is_exceeded=is_exceeded, is_unknown=is_unknown
    )


def tasks_of(numbered: Numbered, found: Checked) -> tuple[dict[int, tuple[str, ...]], tuple[LineWork, ...]]:
    """What takes no hangar time: under each visit, by its place in the plan; and on the line, by date."""
    inputs, names, tasks = numbered.inputs, [], []
    for number, tail in enumerate(inputs.aircraft):
        for item in (item for item in tail.items if item.days == 0):
            left = Limits(**{limit.unit: limit.left for limit in item.limits})
            every = Limits(**{limit.unit: limit.every for limit in item.limits if limit.every})
            tasks.append(Task(number, left, every, frozenset({numbered.checks.index(item.check)})))
            names.append(item.check)
    if not tasks:
        return {}, ()
    done = line_work(numbered.problem, found, tasks)
    listed: dict[int, dict[str, None]] = defaultdict(dict)
    on_line: dict[tuple[int, int], int] = defaultdict(int)
    late = set()
    columns = (done.task, done.period, done.visit, done.times, done.overdue)
    for task, period, visit, times, overdue in zip(*(each.tolist() for each in columns), strict=True):
        if visit != ON_THE_LINE:
            listed[visit][names[task]] = None
        # What is overdue is said as line work even where a visit does it at once.
        if visit == ON_THE_LINE or overdue:
            on_line[period, task] += times
        if overdue:
            late.add((period, task))
    line = [
        LineWork(
            aircraft=inputs.aircraft[tasks[task].aircraft].name,
            task=names[task],
            period=period,
            date=inputs.date_of(period),
            times=times,
            overdue=(period, task) in late,
        )
        for (period, task), times in sorted(on_line.items())
    ]
    return {visit: tuple(own) for visit, own in listed.items()}, tuple(line)
