"""Why hours are not flown or a check runs overdue, in words."""

import datetime

from fleetdash.analyses.programme.many_checks.findings import Cause
from fleetdash.analyses.programme.many_checks.numbering import Numbered
from fleetdash.models.programme.many_checks import causes as model
from fleetdash.models.programme.many_checks.rules import Checked
from fleetdash.phrases import date_words, figure, listed, quoted

MOST_NAMED = 3
_REASONS: dict[model.Kind, str] = {
    "overasked": "more is asked than {fleet} can fly at {most} h each, even with no checks",
    "in_hangar": "{who} {are} in the hangar{for_check}",
    "under_way": "{who} {are} still in the hangar for the check under way",
    "pinned": "of a pinned visit of {who}",
    "hangar_shut": "{who} {wait} for {check}, and the hangar {hangar} is shut",
    "hangar_full": "{who} {wait} for {check}, and the hangar {hangar} is full",
    "no_time": "{who} {wait} for {check}, which would not end in time to fly again within the programme",
    "no_job": "{who} {wait} for {check}, which cannot be planned",
    "runs_out": "{who} {reach} the limit of {check} before the plan does it",
    "unflown": "the search found no way to fly them, though no one limit is in the way",
}
# After "… is overdue on these aircraft", where the reason above would name both again.
_OVERDUE_REASONS: dict[model.Kind, str] = {
    "in_hangar": "which {are} in the hangar for other work",
    "under_way": "which {are} still in the hangar for the check under way",
    "pinned": "because of a pinned visit",
    "hangar_shut": "because the hangar {hangar} is shut",
    "hangar_full": "because the hangar {hangar} is full",
    "no_time": "because it would not end in time to fly again within the programme",
    "no_job": "because it cannot be planned",
    "runs_out": "though a slot is free",
}


def causes_of(numbered: Numbered, found: Checked) -> tuple[Cause, ...]:
    return tuple(_named(numbered, cause) for cause in model.causes(numbered.problem, found))


def _named(numbered: Numbered, cause: model.Cause) -> Cause:
    inputs = numbered.inputs
    kind = list(inputs.demand)[cause.type]
    hangar = "" if cause.hangar is None else list(inputs.slots)[cause.hangar]
    check = "" if cause.check is None else numbered.checks[cause.check]
    names = [inputs.aircraft[number].name for number in cause.aircraft]
    is_one = len(names) == 1
    reasons = _REASONS if cause.aim == "shortfall" else _OVERDUE_REASONS
    reason = reasons[cause.kind].format(
        fleet=f"{sum(aircraft.type == cause.type for aircraft in numbered.problem.aircraft)} aircraft",
        most=figure(inputs.most_hours),
        who=listed(names, MOST_NAMED),
        are="is" if is_one else "are",
        wait="waits" if is_one else "wait",
        reach="reaches" if is_one else "reach",
        check=quoted(check) if check else "a check",
        for_check=f" for {quoted(check)}" if check else "",
        hangar=quoted(hangar),
    )
    first, last = inputs.date_of(cause.periods.start), inputs.date_of(cause.periods.stop) - datetime.timedelta(1)
    when = f"From {date_words(first, last)} to {date_words(last)}" if first < last else f"On {date_words(first)}"
    if cause.aim == "shortfall":
        of_type = f" of type {kind}" if len(inputs.demand) > 1 else ""
        text = f"{when}, {figure(cause.amount, 6)} h{of_type} are not flown, because {reason}."
    else:
        text = f"{when}, {quoted(check)} is overdue on {listed(names, MOST_NAMED)}, {reason}."
    return Cause(
        kind=cause.kind,
        text=text,
        type=kind,
        hangar=hangar,
        check=check,
        aircraft=tuple(names),
        periods=tuple(cause.periods),
    )
