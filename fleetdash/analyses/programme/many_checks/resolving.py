"""From a scenario, and the fleet that it names, to settled inputs."""

import datetime
import math
from collections.abc import Sequence
from dataclasses import dataclass

from fleetdash.analyses.due.items import today_of
from fleetdash.analyses.forecast.analysis import Forecast
from fleetdash.analyses.programme.many_checks import standing
from fleetdash.analyses.programme.many_checks.drafts import DraftItem, DraftTail, Notes
from fleetdash.analyses.programme.many_checks.fleet_wear import Wear
from fleetdash.analyses.programme.many_checks.flying import Flying, by_period, flying_of, in_hand_of, in_words
from fleetdash.analyses.programme.many_checks.from_fleet import Gathered, gathered
from fleetdash.analyses.programme.many_checks.hangars import fixed_visits, slots_of
from fleetdash.analyses.programme.many_checks.inputs import (
    MOST_CHECKS_EACH,
    MOST_ITEMS,
    UNITS,
    Inputs,
    Item,
    Limit,
    Tail,
)
from fleetdash.analyses.programme.many_checks.nesting import settle_includes
from fleetdash.analyses.programme.many_checks.scenario import PlanScenario, next_monday
from fleetdash.analyses.programme.many_checks.typed_rows import apply_rows
from fleetdash.analyses.scenario import refusal
from fleetdash.errors import InputError
from fleetdash.models.programme.many_checks.problem import Unit
from fleetdash.phrases import counted, date_words, percent
from fleetdash.tables.cells.names import name_key
from fleetdash.tables.kinds.readings import DataSet

FARTHEST = 1e9


@dataclass(frozen=True, eq=False)
class Resolved:
    inputs: Inputs
    forecast: Forecast | None
    wear: tuple[Wear, ...]  # every forecast, also those beyond the programme's reach


def resolved(scenario: PlanScenario, data: DataSet | None) -> Resolved:
    notes = Notes()
    today = today_of(data, scenario.today) if data else scenario.today or datetime.date.today()
    start = scenario.start_date or next_monday(today)
    notes.setting("start_date", "Start", date_words(start), "" if scenario.start_date else "next Monday")
    length = f"{counted(scenario.periods, 'period')} of {counted(scenario.period_days, 'day')}"
    notes.setting("periods", "Length", length, "" if "periods" in scenario.model_fields_set else "a default")
    fleet = gathered(data, scenario, today, start, notes) if data else Gathered()
    drafts = _drafts(fleet.tails, scenario, notes)
    flying = flying_of(drafts, scenario, notes)
    _keep_within_reach(drafts, flying, scenario)
    hangars = list(scenario.hangar_slots) if isinstance(scenario.hangar_slots, dict) else []
    standing.settle_forecast_visits(drafts, hangars, notes)
    _one_spelling(drafts)
    tails = tuple(_settled(draft, flying, scenario, notes) for draft in drafts)
    min_ready = list(map(int, by_period(scenario.min_ready, scenario.periods)))
    if max(min_ready) > len(tails):
        raise refusal("min_ready", f"there are only {len(tails)} aircraft")
    if any(min_ready):
        notes.setting("min_ready", "Aircraft to keep ready", in_words({"": min_ready}))
    if fleet.forecast:
        source = "" if "gamma" in scenario.model_fields_set else "a default"
        notes.setting("gamma", "Confidence γ of the forecasts", percent(scenario.gamma), source)
    inputs = Inputs(
        start_date=start,
        period_days=scenario.period_days,
        periods=scenario.periods,
        demand=flying.demand,
        slots=slots_of(tails, flying.usual, scenario, notes),
        min_ready=min_ready,
        most_hours=flying.most,
        least_hours=flying.least,
        in_hand=in_hand_of(tails, flying, scenario, notes),
        aircraft=tails,
        fleet=data.title if data else "",
        fleet_version=data.version if data else 1,
        today=today if data else None,
        synthetic=bool(data and data.synthetic),
        caution=fleet.caution,
    )
    about_pins = Notes()
    pins = fixed_visits(inputs, scenario.pins, about_pins)
    warnings = tuple(dict.fromkeys([*about_pins.warnings, *notes.warnings, *fleet.warnings]))
    said = {"settings": tuple(notes.settings), "warnings": warnings, "alerts": (*about_pins.alerts, *notes.alerts)}
    inputs = inputs.model_copy(update={"pins": pins, **said})
    return Resolved(inputs, fleet.forecast, fleet.wear)


def _drafts(tails: dict[str, DraftTail], scenario: PlanScenario, notes: Notes) -> list[DraftTail]:
    apply_rows(tails, scenario, notes)
    standing.settle_durations(list(tails.values()), notes)
    settle_includes(list(tails.values()), scenario.checks, notes)
    standing.settle_under_way(tails, scenario.aircraft, notes)
    drafts = list(standing.without_strangers(tails, scenario.due, notes).values())
    if not drafts:
        raise InputError(" ".join(["There is no aircraft to plan.", *notes.warnings]), "data")
    scheduled = {draft.name for draft in drafts if any(item.kind == "check" for item in draft.items.values())}
    for draft in drafts:
        if scheduled and draft.name not in scheduled:
            closing = ", so the plan has none. Check the spelling."
            notes.alert("left_out", "No scheduled check is known for ", draft.name, closing)
        standing.settle_unknown(draft, notes)
        standing.say_what_is_past(draft, notes)
    return drafts


def _runs_out(item: DraftItem, tail: DraftTail, hours: float, days: int) -> bool:
    used = {"hours": hours, "cycles": hours * tail.cycles_per_hour, "days": days}
    return any(left < used[unit] for unit, left in item.left.items())


def _keep_within_reach(drafts: Sequence[DraftTail], flying: Flying, scenario: PlanScenario) -> None:
    """Drops the fleet's items that no plan could reach. A hangar check stays on all aircraft or none, for its sum."""
    hours, days = flying.most * scenario.periods, scenario.periods * scenario.period_days
    pinned = {(name_key(pin.aircraft), name_key(pin.check)) for pin in scenario.pins}
    near = {
        (name_key(tail.name), key)
        for tail in drafts
        for key, item in tail.items.items()
        if _runs_out(item, tail, hours, days) or item.is_unknown or item.check == tail.busy_check
    } | pinned
    wanted = {key for _, key in near}
    if isinstance(scenario.hours_in_hand, dict):
        wanted |= set(map(name_key, scenario.hours_in_hand))
    for tail in drafts:
        own = name_key(tail.name)
        tail.items = {
            key: item
            for key, item in tail.items.items()
            if not item.is_from_fleet or (own, key) in near or (item.kind == "check" and item.days and key in wanted)
        }
        count = sum(item.days != 0 and (own, key) in near for key, item in tail.items.items())
        if count > MOST_CHECKS_EACH:
            raise refusal(
                "checks",
                f"{tail.name} has {count} hangar checks within reach, and the limit is {MOST_CHECKS_EACH}. Give 0 days "
                "to those that are done during a larger check, or plan fewer periods",
            )
    if (count := sum(len(tail.items) for tail in drafts)) > MOST_ITEMS:
        raise refusal("periods", f"{count:,} items are within reach, and the limit is {MOST_ITEMS:,}. Plan fewer")


def _one_spelling(drafts: Sequence[DraftTail]) -> None:
    checks: dict[str, str] = {}
    hangars: dict[str, str] = {}
    for tail in drafts:
        for key, item in tail.items.items():
            item.check = checks.setdefault(key, item.check)
            item.hangar = hangars.setdefault(name_key(item.hangar), item.hangar)
    for tail in drafts:
        if tail.busy_check:
            tail.busy_check = checks[name_key(tail.busy_check)]
        if tail.busy_days:
            hangar = tail.busy_hangar or tail.items[name_key(tail.busy_check)].hangar
            tail.busy_hangar = hangars.setdefault(name_key(hangar), hangar)
        for item in tail.items.values():
            item.includes = tuple(checks[key] for key in map(name_key, item.includes) if key in tail.items)


def _settled(draft: DraftTail, flying: Flying, scenario: PlanScenario, notes: Notes) -> Tail:
    length, usual = scenario.period_days, flying.usual[draft.name]
    in_period: dict[Unit, float] = {"hours": flying.most, "cycles": flying.most * draft.cycles_per_hour, "days": length}
    items = []
    for item in draft.items.values():
        if item.kind == "inspection":
            item.every = {unit: max(math.floor(every), in_period[unit]) for unit, every in item.every.items()}
            closing = ". The plan assumes that each finds nothing, and repeats it as often as its forecast asks."
            opening = "These forecasts are extrapolated, so they call for an inspection, not a replacement: "
            notes.warn(opening, f"{item.check} of {draft.name}", closing)
        if item.days and item.days > length * scenario.periods:
            closing = ". They cannot be planned, so their aircraft stop when they fall due. Plan more periods."
            notes.warn("These checks take longer than the whole programme: ", item.check, closing)
        if item.days and (
            item.every.get("days", math.inf) + item.days < length or item.every.get("hours", usual) < usual
        ):
            closing = (
                ". A plan has one visit in a period, so they hold flying back. Shorten the period, or give 0 days."
            )
            notes.warn("These checks come round more than once in a period: ", item.check, closing)
        is_likely = item.kind != "check" and _runs_out(item, draft, usual * scenario.periods, length * scenario.periods)
        limits = [_limit(item, unit) for unit in UNITS if unit in item.left]
        same = ("check", "kind", "days", "hangar", "includes", "is_unknown", "is_exceeded", "record")
        items.append(Item(limits=tuple(limits), is_likely=is_likely, **{key: getattr(item, key) for key in same}))
    return Tail(items=tuple(items), **{key: getattr(draft, key) for key in Tail.model_fields if key != "items"})


def _limit(item: DraftItem, unit: Unit) -> Limit:
    left, every = min(max(item.left[unit], -FARTHEST), FARTHEST), item.every.get(unit)
    if item.is_from_fleet:
        left = math.floor(round(left, 6))
    return Limit(unit=unit, left=left, every=every, tolerance=item.tolerance * (every or 0))
