"""Each hangar's slots, and the pins that fit them."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from fleetdash.analyses.programme.many_checks.drafts import MOST_NAMED, Notes
from fleetdash.analyses.programme.many_checks.flying import by_period, in_words
from fleetdash.analyses.programme.many_checks.inputs import ALL_HANGARS, FixedVisit, Inputs, Item, Tail
from fleetdash.analyses.programme.many_checks.scenario import Pin, PlanScenario
from fleetdash.analyses.programme.many_checks.typed_rows import unknown
from fleetdash.analyses.scenario import refusal
from fleetdash.phrases import date_words, listed, quoted
from fleetdash.tables.cells.names import name_key

# Default slots leave this much room over the work that falls due, and clear a backlog in about this many days.
ROOM, BACKLOG_DAYS = 1.25, 14


def slots_of(
    tails: Sequence[Tail], usual: Mapping[str, float], scenario: PlanScenario, notes: Notes
) -> dict[str, list[int]]:
    asked, periods, label = scenario.hangar_slots, scenario.periods, "Hangar slots"
    users = _users(tails)
    typed: dict[str, list[float]] = {}
    derived: dict[str, list[float]] = {}
    if asked is not None and not isinstance(asked, dict):
        typed[next(iter(users)) if len(users) == 1 else ALL_HANGARS] = by_period(asked, periods)
        if len(users) > 1:
            notes.warn(
                "One figure is given for hangar slots, so all the hangars share it. Give them by hangar instead."
            )
    else:
        given = {name_key(name): (name, figures) for name, figures in (asked or {}).items()}
        if len(given) < len(asked or {}):
            raise refusal("hangar_slots", "a hangar is listed twice")
        for hangar, own in users.items():
            if name_key(hangar) in given:
                typed[hangar] = by_period(given.pop(name_key(hangar))[1], periods)
            elif asked and scenario.data is None:
                typed[hangar] = [0] * periods
                closing = ". Nothing is planned there, so aircraft stop when those checks fall due."
                which = f"{unknown(hangar, asked)}, which is needed for {listed(own, MOST_NAMED)}"
                notes.warn("hangar_slots has no hangar ", which, closing)
            else:
                derived[hangar] = [_enough(tails, hangar, usual, scenario)] * periods
        for name, _ in given.values():
            notes.warn(
                "No check in this programme uses the hangar ", unknown(name, users), ", so its slots do nothing."
            )
    for figures, source in ((typed, ""), (derived, "enough for the work that falls due; type the real ones")):
        if figures:
            notes.setting("hangar_slots", label, in_words(figures), source)
    slots = {name: list(map(int, figures)) for name, figures in (typed | derived).items()}
    slots = slots or {ALL_HANGARS: [0] * periods}
    for hangar, busy in _under_way(tails, slots, scenario.period_days).items():
        if any(taken > free for taken, free in zip(busy, slots[hangar], strict=True)):
            opening = "More checks are under way than there are slots in "
            notes.warn(opening, quoted(hangar), ". They go on, and nothing else goes in until there is room.")
            slots[hangar] = list(map(max, busy, slots[hangar]))
    return slots


def _users(tails: Sequence[Tail]) -> dict[str, list[str]]:
    """What needs each hangar."""
    uses = [(tail.busy_hangar, f"the check under way on {tail.name}") for tail in tails if tail.busy_days]
    uses += [(item.hangar, item.check) for tail in tails for item in tail.items if item.days]
    users: dict[str, list[str]] = {}
    for hangar, user in dict.fromkeys(uses):
        users.setdefault(hangar, []).append(user)
    return users


def pool_of(hangar: str, slots: Mapping[str, object]) -> str:
    return hangar if hangar in slots else ALL_HANGARS


def periods_left(item: Item, tail: Tail, usual_hours: float, period_days: int) -> tuple[float, float]:
    """At the usual flying: until it falls due, and from one time to the next."""
    rate = {"hours": usual_hours, "cycles": usual_hours * tail.cycles_per_hour, "days": period_days}
    running = [limit for limit in item.limits if rate[limit.unit] > 0]
    first = min((limit.left / rate[limit.unit] for limit in running), default=math.inf)
    return first, min((limit.every / rate[limit.unit] for limit in running if limit.every), default=math.inf)


def _enough(tails: Sequence[Tail], hangar: str, usual: Mapping[str, float], scenario: PlanScenario) -> int:
    length, work = scenario.period_days, np.zeros(scenario.periods)
    for tail in tails:
        if tail.busy_hangar == hangar:
            work[: math.ceil(tail.busy_days / length)] += 1
        for item in tail.items:
            if item.days and item.hangar == hangar:
                due, every = periods_left(item, tail, usual[tail.name], length)
                due = max(due, 0)
                while due < len(work):
                    work[int(due)] += math.ceil(item.days / length)
                    due += max(every, 1)
    time = np.maximum(np.arange(1, len(work) + 1), BACKLOG_DAYS / length)
    under_way = sum(tail.busy_days > 0 and tail.busy_hangar == hangar for tail in tails)
    return min(max(math.ceil(ROOM * (work.cumsum() / time).max()), under_way, 1), len(tails))


def _under_way(tails: Sequence[Tail], slots: Mapping[str, list[int]], period_days: int) -> dict[str, list[int]]:
    busy = {hangar: [0] * len(figures) for hangar, figures in slots.items()}
    for tail in (tail for tail in tails if tail.busy_days):
        taken = busy[pool_of(tail.busy_hangar, slots)]
        for period in range(min(math.ceil(tail.busy_days / period_days), len(taken))):
            taken[period] += 1
    return busy


def fixed_visits(inputs: Inputs, pins: Sequence[Pin], notes: Notes) -> tuple[FixedVisit, ...]:
    """The pins that can be kept. Of two that clash, the first is."""
    tails, length = {name_key(tail.name): tail for tail in inputs.aircraft}, inputs.period_days
    taken = _under_way(inputs.aircraft, inputs.slots, length)
    busy = {
        tail.name: dict.fromkeys(range(math.ceil(tail.busy_days / length)), "the check under way")
        for tail in tails.values()
    }
    kept: list[FixedVisit] = []
    for pin in pins:
        period = inputs.period_of(pin.date) if pin.date else (pin.period or 1) - 1
        tail = tails.get(name_key(pin.aircraft))
        item = next(
            (item for item in (tail.items if tail else ()) if name_key(item.check) == name_key(pin.check)), None
        )
        if tail is None:
            fault = f"there is no aircraft {quoted(pin.aircraft)} in the plan"
        elif item is None:
            fault = f"{tail.name} has no check {unknown(pin.check, (each.check for each in tail.items))}"
        elif not item.days:
            fault = "it is no hangar visit"
        elif (visit := FixedVisit(aircraft=tail.name, check=item.check, period=max(period, 0))) in kept and period >= 0:
            continue
        else:
            span, hangar = range(period, period + math.ceil(item.days / length)), pool_of(item.hangar, inputs.slots)
            if not (fault := _clash(inputs, span, hangar, taken[hangar], busy[tail.name])):
                kept.append(visit)
                for each in span:
                    taken[hangar][each] += 1
                    busy[tail.name][each] = f"its pinned {item.check}"
                if pin.date and pin.date != inputs.date_of(period):
                    which = f"{item.check} of {tail.name} on {date_words(inputs.date_of(period))}"
                    notes.warn("A visit begins on its period's first day, so these pins begin sooner: ", which, ".")
                continue
        when = f"on {date_words(pin.date)}" if pin.date else f"in period {pin.period}"
        which = f"{pin.check} on {pin.aircraft} {when}"
        notes.alert("pin", f"The pin of {which} cannot be kept: {fault}. The plan is made without it.")
    return tuple(kept)


def _clash(inputs: Inputs, span: range, hangar: str, taken: Sequence[int], busy: Mapping[int, str]) -> str:
    if span.start < 0:
        return "that is before the start"
    if span.stop > inputs.periods:
        return "it would end after the programme"
    for period in span:
        if period in busy:
            return f"it overlaps {busy[period]}"
        if taken[period] >= inputs.slots[hangar][period]:
            state = "full" if inputs.slots[hangar][period] else "shut"
            return f"the hangar {quoted(hangar)} is {state} from {date_words(inputs.date_of(period))}"
    return ""
