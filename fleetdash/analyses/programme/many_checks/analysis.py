"""Who flies how much, and who goes into which hangar when, for which check?"""

from dataclasses import replace

from fleetdash import progress
from fleetdash.analyses.due.items import today_of
from fleetdash.analyses.files import Sources
from fleetdash.analyses.programme.many_checks import reopening, since_kept
from fleetdash.analyses.programme.many_checks.drafts import Notes
from fleetdash.analyses.programme.many_checks.explaining import causes_of
from fleetdash.analyses.programme.many_checks.findings import Move, Visit
from fleetdash.analyses.programme.many_checks.flying import in_words
from fleetdash.analyses.programme.many_checks.from_fleet import Records, records_of
from fleetdash.analyses.programme.many_checks.hangars import fixed_visits
from fleetdash.analyses.programme.many_checks.inputs import Alert, Inputs
from fleetdash.analyses.programme.many_checks.kept import FINDINGS, KeptPlan
from fleetdash.analyses.programme.many_checks.numbering import Numbered, numbered
from fleetdash.analyses.programme.many_checks.replanning import around, as_moves, moves_between
from fleetdash.analyses.programme.many_checks.resolving import Resolved, resolved
from fleetdash.analyses.programme.many_checks.result import Programme
from fleetdash.analyses.programme.many_checks.scenario import PlanScenario
from fleetdash.analyses.programme.many_checks.searching import differences, gap_of, searched, slot_advice
from fleetdash.analyses.programme.many_checks.tolerances import tolerances_to_confirm
from fleetdash.analyses.programme.many_checks.visits import tasks_of, visits_of
from fleetdash.analyses.programme.many_checks.wear_risk import risk_of
from fleetdash.errors import InputError
from fleetdash.models.programme.many_checks.habits import even_flying
from fleetdash.models.programme.many_checks.problem import Earlier
from fleetdash.models.programme.many_checks.rules import Checked, checked
from fleetdash.phrases import date_words, listed
from fleetdash.tables.kinds.readings import DataSet

MOST_MISSED_NAMED = 3


def run(scenario: PlanScenario, sources: Sources) -> Programme:
    kept = scenario.kept_plan
    if kept and not scenario.plan_again and not reopening.has_other_pins(scenario, kept):
        return _as_kept(scenario, kept, sources)
    data = None if scenario.data is None else sources.data(scenario.data)
    if kept:
        return _again(scenario, kept, data)
    given = resolved(scenario, data)
    own = numbered(given.inputs)
    if not given.inputs.pins:
        return _planned(scenario, given, own, None)
    free = numbered(given.inputs.model_copy(update={"pins": ()}))
    # The plans of that first search ignore the pins, so they cannot be the ones to show meanwhile.
    progress.show(lambda: _provisional(scenario, own, checked(own.problem, even_flying(own.problem))))
    unpinned = searched(free.problem, scenario.search_seconds).found
    result = _planned(scenario, given, own, Earlier(unpinned.plan.hours, unpinned.plan.visits))
    moved = moves_between(as_moves(visits_of(free, unpinned)), as_moves(result.visits))
    return replace(result, pins_cost=differences(unpinned.aims, result.aims), moved=moved)


def _planned(scenario: PlanScenario, given: Resolved, own: Numbered, earlier: Earlier | None) -> Programme:
    def show(found: Checked) -> None:
        progress.show(lambda: _provisional(scenario, own, found))

    best = searched(own.problem, scenario.search_seconds, earlier, show)
    advice = slot_advice(own, best, scenario.search_seconds)
    progress.advance(0.95)
    risk = risk_of(given, own, best.found, scenario.seed)
    result = _described(scenario, own, best.found)
    return replace(result, proven_best=best.open_aim is None, gap=gap_of(best), slot_advice=advice, risk=risk)


def _provisional(scenario: PlanScenario, own: Numbered, found: Checked) -> Programme:
    return replace(_bare(scenario, own, found, visits_of(own, found)), is_provisional=True)


def _bare(scenario: PlanScenario, own: Numbered, found: Checked, visits: tuple[Visit, ...]) -> Programme:
    scheduled = {item.check for tail in own.inputs.aircraft for item in tail.items if item.kind == "check"}
    told = scheduled | own.inputs.in_hand.keys()
    in_hand = {own.checks[check]: hours for check, hours in found.in_hand.items() if own.checks[check] in told}
    return Programme(scenario, own.inputs, found, visits, in_hand, reopening.digests(scenario, own.inputs))


def _described(scenario: PlanScenario, own: Numbered, found: Checked) -> Programme:
    """All that follows from the plan itself, with no search."""
    tasks, line_work = tasks_of(own, found)
    even = checked(own.problem, even_flying(own.problem))
    result = _bare(scenario, own, found, visits_of(own, found, tasks))
    alerts = tolerances_to_confirm(own, found)
    return replace(result, line_work=line_work, even=even, causes=causes_of(own, found), own_alerts=alerts)


def _as_kept(scenario: PlanScenario, kept: KeptPlan, sources: Sources) -> Programme:
    result = _described(scenario, *reopening.walked(kept))
    result = replace(result, is_kept=True, **{key: getattr(kept, key) for key in FINDINGS})
    outdating = []
    if changed := reopening.changed_keys(scenario, kept):
        outdating.append(f"This is the plan as it was kept, and {listed(changed)} changed since. Plan again.")
    if scenario.data is not None:
        try:
            data = sources.data(scenario.data)
            records = _records(scenario, kept, data)
        except InputError as error:
            return replace(
                result,
                notes=(*outdating, f"The plan is not compared with its fleet. {error}"),
                is_outdated=bool(outdating),
            )
        if data.version != kept.inputs.fleet_version or since_kept.has_moved_on(kept, records):
            outdating.append("This is the plan as it was kept, and the fleet's records have changed since. Plan again.")
        result = replace(result, flown=since_kept.planned_against_flown(kept, records))
    return replace(result, notes=tuple(outdating), is_outdated=bool(outdating))


def _again(scenario: PlanScenario, kept: KeptPlan, data: DataSet | None) -> Programme:
    before = reopening.walked(kept)[1]
    records = _records(scenario, kept, data) if data else None
    given = _resolved_again(scenario, kept, data)
    done = since_kept.done_visits(kept, records) if records else set()
    result = _planned(scenario, given, *around(given.inputs, kept, done))

    start, undone = given.inputs.start_date, [move for move in since_kept.planned_moves(kept) if move not in done]
    missed = [move for move in undone if move.before and move.before < start]
    # Typed rows of `due` are the planner's word on what has been done.
    to_compare = undone if records else [move for move in undone if move not in missed]
    is_same_fleet = not records or not since_kept.has_moved_on(kept, records)
    is_comparable = is_same_fleet and start == kept.inputs.start_date and not reopening.changed_keys(scenario, kept)
    has_new_pins = given.inputs.pins and given.inputs.pins != kept.inputs.pins
    return replace(
        result,
        moved=moves_between(to_compare, as_moves(result.visits)),
        pins_cost=differences(before.aims, result.aims) if is_comparable and has_new_pins else None,
        flown=since_kept.planned_against_flown(kept, records) if records else (),
        own_alerts=(
            *result.own_alerts,
            *_about_missed(missed, records is not None),
            *_about_slots(kept.inputs, given.inputs),
        ),
    )


def _resolved_again(scenario: PlanScenario, kept: KeptPlan, data: DataSet | None) -> Resolved:
    if scenario.is_kept_alone:
        notes = Notes()
        pins = fixed_visits(kept.inputs, scenario.pins, notes)
        of_old_pins = {alert.text for alert in kept.inputs.alerts if alert.topic == "pin"}
        said = {
            "warnings": (*notes.warnings, *(text for text in kept.inputs.warnings if text not in of_old_pins)),
            "alerts": (*notes.alerts, *(alert for alert in kept.inputs.alerts if alert.topic != "pin")),
        }
        return Resolved(kept.inputs.model_copy(update={"pins": pins, **said}), None, ())
    if not scenario.starts_afresh:
        dates = {
            "start_date": scenario.start_date or kept.inputs.start_date,
            "today": scenario.today or kept.inputs.today,
        }
        scenario = scenario.model_copy(update=dates)
    return resolved(scenario, data)


def _records(scenario: PlanScenario, kept: KeptPlan, data: DataSet) -> Records:
    return records_of(data, scenario, today_of(data, scenario.today or kept.inputs.today))


def _about_missed(missed: list[Move], has_records: bool) -> list[Alert]:
    if not missed:
        return []
    names = [f"{move.check} of {move.aircraft} on {date_words(move.before)}" for move in missed if move.before]
    visits = listed(names, MOST_MISSED_NAMED)
    if has_records:
        text = (
            f"Planned before the new start, but not recorded as done, and so planned again: {visits}. "
            "Record each that is done, or give it as under way."
        )
    else:
        text = f"The earlier plan had these before the new start: {visits}. See that the rows of due allow for them."
    return [Alert(topic="not_done", text=text)]


def _about_slots(before: Inputs, now: Inputs) -> list[Alert]:
    """Assumed slots grow with a backlog, which no real hangar does."""
    is_assumed = any(each.key == "hangar_slots" and not each.is_given for each in now.settings)
    grown = [name for name in now.slots if name in before.slots and max(now.slots[name]) > max(before.slots[name])]
    if not (is_assumed and grown):
        return []
    more, fewer = (in_words({name: each.slots[name] for name in grown}) for each in (now, before))
    text = f"This plan assumes more hangar slots ({more}) than the earlier one had ({fewer}). Type the real ones."
    return [Alert(topic="slots", text=text)]
