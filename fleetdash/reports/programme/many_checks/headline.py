"""What a planner takes in at a glance: the headline, the line under it, the key figures and the points."""

import math
from collections import Counter

from fleetdash.analyses.programme.many_checks.findings import Flown
from fleetdash.analyses.programme.many_checks.inputs import Topic
from fleetdash.analyses.programme.many_checks.result import Programme
from fleetdash.phrases import chance, counted, figure, listed
from fleetdash.reports.programme.many_checks.words import Words, hours
from fleetdash.reports.report import Control, KeyFigure, Point, Risk

# A bound further off than this share says nothing that a planner could use.
WIDEST_GAP = 0.5
MOST_NAMED, MOST_CAUSES = 3, 2
SLOTS = Control("Change the slots", "input", subject="hangar_slots")
CHECKS = Control("Change the checks", "input", subject="checks")
PINS = Control("See the pins", "input", subject="pins")
LONGER = Control("Search for longer", "input", subject="search_seconds")
# By the kind of a cause.
REMEDIES = {
    "overasked": Control("Change the flying", "input", subject="hours_per_period"),
    "under_way": Control("See the checks under way", "input", subject="aircraft"),
    "no_time": Control("Plan further ahead", "input", subject="periods"),
    "hangar_shut": SLOTS,
    "hangar_full": SLOTS,
    "in_hangar": CHECKS,
    "no_job": CHECKS,
    "pinned": PINS,
    "runs_out": LONGER,
    "unflown": LONGER,
}
DUE = Control("See what is due", "due")
ALERT_REMEDIES: dict[Topic, Control] = {
    "pin": PINS,
    "no_due_list": Control("Add a due list", "tasks"),
    "no_durations": CHECKS,
    "left_out": DUE,
    "grounded": DUE,
    "not_done": REMEDIES["under_way"],
    "slots": SLOTS,
    "tolerance": DUE,
}


def headline(result: Programme) -> str:
    return "This saved plan is out of date." if result.is_outdated else _verdict(result)


def _verdict(result: Programme) -> str:
    short = result.aims.shortfall_hours
    asked = sum(map(sum, result.inputs.demand.values()))
    flying = f"{hours(short)} of the {hours(asked)} h are not flown" if short else "Every hour is flown"
    overdue = [name for name, course in zip(result.names, result.found.courses, strict=True) if course.overdue.any()]
    late_tasks = sum(each.overdue for each in result.line_work)
    if len(overdue) == 1:
        trouble = f"{overdue[0]} runs overdue"
    elif overdue:
        trouble = f"{len(overdue)} aircraft run overdue"
    elif late_tasks:
        trouble = f"{counted(late_tasks, 'task is', 'tasks are')} overdue at the start"
    else:
        return f"{flying}, {'but' if short else 'and'} nothing runs overdue."
    return f"{flying}, {'and' if short else 'but'} {trouble}."


def subtitle(result: Programme) -> str:
    if result.is_provisional:
        return "The search goes on, and will replace this plan. It keeps every rule, but may be far from the best"
    if result.is_outdated:
        return f"The fleet or the inputs have changed since. When it was saved: {_verdict(result).removesuffix('.')}"
    parts = ["as saved" if result.is_kept else "", _against_even(result), _proof(result)]
    line = " · ".join(filter(None, parts))
    return line[:1].upper() + line[1:]


def _against_even(result: Programme) -> str:
    if result.even is None:
        return ""
    own, even, period = result.aims, result.even.aims, Words(result.inputs).period
    if even <= own:
        outcome = "do as well" if even == own else "do better"
    elif even.shortfall_hours > own.shortfall_hours:
        outcome = f"fall {hours(even.shortfall_hours)} h short"
    elif even.overdue_periods > own.overdue_periods:
        outcome = f"run {counted(round(even.overdue_periods), f'aircraft-{period}')} overdue"
    elif even.readiness_shortfall > own.readiness_shortfall:
        outcome = "leave too few ready more often"
    elif even.idle_hours > own.idle_hours:
        outcome = f"miss the least flying set for each by {hours(even.idle_hours)} h in all"
    elif even.in_hand_shortfall_hours > own.in_hand_shortfall_hours:
        outcome = f"end {hours(even.in_hand_shortfall_hours)} h short of the hours to keep"
    else:
        outcome = f"take {counted(round(even.hangar_days - own.hangar_days), 'more hangar day')}"
    return f"flying all aircraft equally would {outcome}"


def _proof(result: Programme) -> str:
    gap = result.gap
    if result.proven_best:
        return "no plan can do better"
    if gap is None or gap.bound <= 0:
        return ""
    if gap.aim == "shortfall_hours":
        return f"any plan falls at least {math.floor(gap.bound):,} h short"
    if gap.aim != "hangar_days":
        return f"{Words(result.inputs).aim_label(gap.aim).lower()} cannot be under {math.floor(gap.bound):,}"
    excess = gap.value / gap.bound - 1
    if excess > WIDEST_GAP:
        return ""
    return f"hangar days are within {max(math.ceil(100 * excess - 1e-9), 1)} % of the least possible"


def key_figures(result: Programme) -> list[KeyFigure]:
    aims, words, ready = result.aims, Words(result.inputs), result.found.ready.sum(axis=0)
    visits = sum(not visit.under_way for visit in result.visits)
    figures = [
        KeyFigure("Hours not flown", hours(aims.shortfall_hours), risk="risk" if aims.shortfall_hours else None),
        KeyFigure(
            "Fewest ready",
            f"{ready.min()} of {len(result.names)}",
            words.when(int(ready.argmin())),
            "warning" if aims.readiness_shortfall else None,
        ),
        KeyFigure("Days in the hangar", hours(aims.hangar_days), counted(visits, "visit")),
    ]
    if result.risk is None:
        late = aims.overdue_periods
        return [*figures, KeyFigure(words.aim_label("overdue_periods"), hours(late), risk="risk" if late else None)]
    removals = result.risk.unplanned_removals
    expected = "under 0.1" if removals < 0.1 else f"about {figure(removals, 1 if removals < 10 else 2)}"
    return [*figures, KeyFigure("Unplanned removals to expect", expected)]


def points(result: Programme) -> list[Point]:
    if result.is_provisional:
        return []
    # A page shows only the first few: what the plan does not know, what was just changed, and why it falls short.
    doubts = _alerts(result, "pin", "no_due_list", "no_durations", "left_out")
    at_start = [*_alerts(result, "grounded"), *_late_tasks(result)]
    shortfalls = [*_causes(result), *_alerts(result, "tolerance")]
    if result.is_outdated:
        return [*_flown(result), *_not_recorded(result), *doubts, *shortfalls, *at_start, *_lesser_aims(result)]
    changes = [*_alerts(result, "not_done", "slots"), *_stale_rows(result), *_pins(result), *_moves(result)]
    return [*doubts, *changes, *shortfalls, *at_start, *_flown(result), *_lesser_aims(result)]


def _alerts(result: Programme, *topics: Topic) -> list[Point]:
    found = []
    for alert in (alert for alert in result.alerts if alert.topic in topics):
        control = ALERT_REMEDIES[alert.topic]
        has_control = control is not DUE or bool(result.inputs.fleet)
        risk: Risk = "risk" if alert.topic in ("pin", "grounded") else "warning"
        found.append(Point(alert.text, control if has_control else None, risk))
    return found


def flown_words(each: Flown) -> str:
    more = each.flown_hours - each.planned_hours
    return f"{each.aircraft} flew {abs(more):,.0f} h {'more' if more > 0 else 'less'} than planned."


def _flown(result: Programme) -> list[Point]:
    if not result.flown:
        return []
    flown = sum(each.flown_hours for each in result.flown)
    planned = sum(each.planned_hours for each in result.flown)
    text = f"Since the saved plan's records, {flown:,.0f} h were flown against {planned:,.0f} h planned."
    furthest = max(result.flown, key=lambda each: abs(each.flown_hours - each.planned_hours))
    if abs(furthest.flown_hours - furthest.planned_hours) >= 1:
        text += f" {flown_words(furthest)}"
    return [Point(text, Control("See each aircraft", "table", subject="flown"))]


def _not_recorded(result: Programme) -> list[Point]:
    missed = [f"{move.aircraft}'s {move.check}" for each in result.flown for move in each.not_done]
    if not missed:
        return []
    return [Point(f"Planned by now, but not recorded as done: {listed(missed, MOST_NAMED)}.", DUE, "warning")]


def _stale_rows(result: Programme) -> list[Point]:
    kept = result.scenario.kept_plan
    if not (kept and result.scenario.due) or kept.inputs.start_date == result.inputs.start_date:
        return []
    text = "The start has moved, but what the scenario's own due rows have left has not. Bring them up to date."
    return [Point(text, risk="warning")]


def _pins(result: Programme) -> list[Point]:
    if result.pins_cost is None:
        return []
    words = Words(result.inputs)
    if not result.pins_cost:
        return [Point("The pins cost no flying hours and no hangar days.", PINS)]
    changes = listed([words.change(each.aim, each.before, each.after) for each in result.pins_cost])
    return [Point(f"With the pins, {changes}.", PINS)]


def _moves(result: Programme) -> list[Point]:
    if result.moved is None:
        return []
    counts = Counter(move.change for move in result.moved)
    changes = [f"{counts[change]:,} {change}" for change in ("moved", "added", "dropped") if counts[change]]
    if not changes:
        return [Point("No visit has moved.")]
    return [Point(f"Visits changed: {listed(changes)}.", Control("See what moved", "table", subject="moved"))]


def _causes(result: Programme) -> list[Point]:
    """With the advice on slots. Any beyond the first few are in a table."""
    remedies = {kind: control for kind, control in REMEDIES.items() if not (result.proven_best and control is LONGER)}
    found = [Point(cause.text, remedies.get(cause.kind), "warning") for cause in result.causes[:MOST_CAUSES]]
    words = Words(result.inputs)
    for advice in result.slot_advice:
        change = words.change(advice.aim, advice.now, advice.with_slot)
        found.append(Point(f"With one more slot in hangar {advice.hangar}, {change}.", SLOTS))
    if more := len(result.causes[MOST_CAUSES:]):
        every = Control("See them all", "table", subject="causes")
        found.append(Point(f"There {'is' if more == 1 else 'are'} {counted(more, 'more cause')}.", every))
    return found


def _late_tasks(result: Programme) -> list[Point]:
    late = [f"{each.aircraft}'s {each.task}" for each in result.line_work if each.overdue]
    if not late:
        return []
    text = f"Overdue at the start, and to be done before flying: {listed(late, MOST_NAMED)}."
    return [Point(text, Control("See the line work", "table", subject="line-work"), "risk")]


def _lesser_aims(result: Programme) -> list[Point]:
    aims, words, found = result.aims, Words(result.inputs), []
    if aims.readiness_shortfall:
        too_few = int((result.found.ready.sum(axis=0) < result.inputs.min_ready).sum())
        control = Control("Change the number", "input", subject="min_ready")
        found.append(Point(f"Fewer are ready than you asked in {counted(too_few, words.period)}.", control, "warning"))
    elif result.risk and any(result.inputs.min_ready):
        holds = chance(result.risk.chance_ready)
        found.append(Point(f"In the worst {words.period}, the chance that enough aircraft are ready is {holds}."))
    if aims.idle_hours:
        control = Control("Change the least", "input", subject="min_hours_per_aircraft")
        found.append(Point(f"Aircraft fly {hours(aims.idle_hours)} h less than their least, in all.", control))
    if aims.in_hand_shortfall_hours:
        short = [check for check, wanted in result.inputs.in_hand.items() if result.in_hand.get(check, 0) < wanted]
        text = f"The plan ends {hours(aims.in_hand_shortfall_hours)} h short of the hours to keep"
        text += f", on {listed(short, MOST_NAMED)}."
        found.append(Point(text, Control("Change them", "input", subject="hours_in_hand")))
    return found
