"""The hours to fly, the most and least for one aircraft, and the hours to keep in hand."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fleetdash.analyses.programme.many_checks.drafts import DraftTail, Notes
from fleetdash.analyses.programme.many_checks.inputs import WHOLE_FLEET, Tail
from fleetdash.analyses.programme.many_checks.scenario import PlanScenario
from fleetdash.analyses.programme.many_checks.typed_rows import unknown
from fleetdash.analyses.scenario import refusal
from fleetdash.errors import InputError
from fleetdash.phrases import figure, listed, quoted
from fleetdash.tables.cells.names import name_key

NO_TYPE = "No type"
# The defaults, against usual flying: room to cover for aircraft in the hangar, and none left standing.
MOST_OVER_USUAL, LEAST_OF_USUAL = 1.5, 1 / 3


@dataclass(frozen=True)
class Flying:
    demand: dict[str, list[float]]
    most: float
    least: float
    usual: dict[str, float]  # by aircraft: its equal share of an average period's hours


def by_period(given: float | Sequence[float], periods: int) -> list[float]:
    return list(given) if isinstance(given, Sequence) else [given] * periods


def in_words(by_name: Mapping[str, Sequence[float]], unit: str = "") -> str:
    """As in: light 140 to 260 h; medium 150 h."""
    parts = []
    for name, figures in by_name.items():
        span = " to ".join(dict.fromkeys([figure(min(figures), 6), figure(max(figures), 6)]))
        parts.append(f"{'' if name == WHOLE_FLEET else name} {span} {unit}".strip())
    return "; ".join(parts)


def flying_of(tails: Sequence[DraftTail], scenario: PlanScenario, notes: Notes) -> Flying:
    """Also gives each type one spelling."""
    spellings: dict[str, str] = {}
    for tail in tails:
        tail.type = spellings.setdefault(name_key(tail.type), tail.type)
    demand = _demand(tails, scenario, notes)
    members = {kind: [tail for tail in tails if kind in (WHOLE_FLEET, tail.type)] for kind in demand}
    shares = {kind: np.array(demand[kind]) / len(members[kind]) for kind in demand if members[kind]}
    most, least = scenario.max_hours_per_aircraft, scenario.min_hours_per_aircraft
    most_source = least_source = ""
    if most is None:
        busiest = max((tail.hours_per_day or 0) * scenario.period_days for tail in tails)
        busiest = max(busiest, *(float(share.max()) for share in shares.values()))
        most = max(math.ceil(MOST_OVER_USUAL * busiest), 1)
        most_source = "half as much again as the busiest aircraft's usual flying"
        if least and least > most:
            most, most_source = math.ceil(least), "the least that you gave"
        most = min(most, 24 * scenario.period_days)
    if least is None and scenario.data is None:
        least = 0
    elif least is None:
        least = min(math.floor(LEAST_OF_USUAL * min(float(share.min()) for share in shares.values())), most)
        least_source = "a third of the lowest equal share of the hours"
    if least > most:
        raise refusal("min_hours_per_aircraft", f"that is more than the most for one aircraft, {figure(most)}")
    notes.setting("max_hours_per_aircraft", "Most for one aircraft in a period", f"{figure(most)} h", most_source)
    if least or least_source:
        notes.setting(
            "min_hours_per_aircraft", "Least for one aircraft in a period", f"{figure(least)} h", least_source
        )
    usual = {tail.name: min(float(shares[kind].mean()), most) for kind in shares for tail in members[kind]}
    return Flying(demand, most, least, usual)


def _demand(tails: Sequence[DraftTail], scenario: PlanScenario, notes: Notes) -> dict[str, list[float]]:
    asked, label = scenario.hours_per_period, "Hours to fly in a period"
    if asked is not None and not isinstance(asked, dict):
        demand = {WHOLE_FLEET: by_period(asked, scenario.periods)}
        notes.setting("hours_per_period", label, in_words(demand, "h"))
        return demand
    given = {name_key(kind): (kind, figures) for kind, figures in (asked or {}).items()}
    if len(given) < len(asked or {}):
        raise refusal("hours_per_period", "a type is listed twice")
    has_types = any(tail.type for tail in tails)
    members: dict[str, list[DraftTail]] = {}
    for tail in tails:
        if has_types:
            tail.type = tail.type or NO_TYPE
        members.setdefault(tail.type or WHOLE_FLEET, []).append(tail)
    if given and not given.keys() & {*map(name_key, members)}:
        there = f"The types are {listed([quoted(kind) for kind in members])}" if has_types else "None has a type"
        raise refusal(
            "hours_per_period", f"no aircraft is of type {listed([quoted(kind) for kind in asked or ()])}. {there}"
        )
    typed, recent, demand = {}, {}, {}
    for kind, own in members.items():
        if name_key(kind) in given:
            demand[kind] = typed[kind] = by_period(given.pop(name_key(kind))[1], scenario.periods)
        elif use := [tail.hours_per_day for tail in own if tail.hours_per_day is not None]:
            demand[kind] = recent[kind] = [float(round(sum(use) * scenario.period_days))] * scenario.periods
        elif typed or given:
            demand[kind] = [0.0] * scenario.periods
            names = listed([tail.name for tail in own])
            notes.warn(f"No hours are asked of type {quoted(kind)}, so {names} will not fly. See hours_per_period.")
        elif scenario.data is None:
            raise refusal("hours_per_period", "it is needed")
        else:
            raise InputError(
                "Nothing shows how many hours this fleet flies: its readings have no dates or are not in hours, and no "
                "status table gives hours per day. Type the hours to fly.",
                "hours_per_period",
            )
    for kind, figures in given.values():
        demand[kind] = typed[kind] = by_period(figures, scenario.periods)
        notes.warn("No aircraft is of type ", unknown(kind, members), ", so those hours cannot be flown.")
    for figures_by_type, source in ((typed, ""), (recent, "the fleet's recent flying")):
        if figures_by_type:
            notes.setting("hours_per_period", label, in_words(figures_by_type, "h"), source)
    return demand


def in_hand_of(tails: Sequence[Tail], flying: Flying, scenario: PlanScenario, notes: Notes) -> dict[str, float]:
    asked, source = scenario.hours_in_hand, ""
    names = {
        name_key(item.check): item.check
        for tail in tails
        for item in tail.items
        if item.days != 0 and any(limit.unit == "hours" for limit in item.limits)
    }
    if asked is None and scenario.data is not None:
        asked, source = "balanced", "balanced, so that the next programme does not start drained"
    wanted: dict[str, float] = {}
    if asked == "balanced":
        wanted = balanced(tails, flying.usual, scenario.periods)
    elif isinstance(asked, dict):
        for name, hours in asked.items():
            if name_key(name) in names:
                wanted[names[name_key(name)]] = hours
            else:
                opening = "No hours are kept in hand for these, which are no hangar checks that count hours: "
                notes.warn(opening, unknown(name, names.values()), ".")
    elif asked:
        if len(names) != 1:
            raise refusal("hours_in_hand", "give them by check, as in { “600 h” = 5000 }, or write “balanced”")
        wanted = dict.fromkeys(names.values(), asked)
    value = "; ".join(f"{figure(hours, 6)} h to {check}" for check, hours in wanted.items())
    if wanted:
        notes.setting("hours_in_hand", "Hours to keep for the end", value, source)
    return wanted


def balanced(tails: Sequence[Tail], usual: Mapping[str, float], periods: int) -> dict[str, float]:
    """For each check that recurs by hours: as many as now, up to half an interval for each aircraft.

    A fleet in a steady state has half. Where the programme is shorter than the interval, some aircraft never meet the
    check, and making up their hours would take checks long before they are due. So no more is asked there than equal
    flying would leave, with each check done a period before it falls due.
    """
    rows: dict[str, list[tuple[float, float, float]]] = {}
    unfit = set()
    for tail in tails:
        for item in tail.items:
            for limit in (limit for limit in item.limits if limit.unit == "hours"):
                if item.kind == "check" and item.days and limit.every:
                    rows.setdefault(item.check, []).append((max(limit.left, 0), limit.every, usual[tail.name]))
                else:
                    unfit.add(item.check)
    wanted = {}
    for check, own in rows.items():
        left, every, share = np.array(own).T
        hours, flown = min(left.sum(), every.sum() / 2), share * periods
        if (flown < every).any():
            checks = np.ceil(np.maximum(flown - left, 0) / every)
            hours = min(hours, (left - flown + checks * (every - share)).sum())
        if check not in unfit and hours >= 1:
            wanted[check] = float(math.floor(hours))
    return wanted
