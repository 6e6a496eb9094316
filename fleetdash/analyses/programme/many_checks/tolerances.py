"""A due list keeps a task's tolerance as one share, so “10 h” also stretches its calendar limit. This says where."""

from fleetdash.analyses.programme.many_checks.drafts import Notes
from fleetdash.analyses.programme.many_checks.inputs import Alert
from fleetdash.analyses.programme.many_checks.numbering import Numbered
from fleetdash.models.programme.many_checks.rules import TINY, Checked


def tolerances_to_confirm(numbered: Numbered, found: Checked) -> tuple[Alert, ...]:
    """Only where the plan flies past one limit of a task that has several."""
    if not numbered.inputs.fleet:
        return ()
    notes = Notes()
    closing = ". The due list's tolerance is taken as the same share of each limit: confirm that it holds for these."
    for number, aircraft in enumerate(numbered.problem.aircraft):
        checks = [clock.check for clock in aircraft.clocks]
        flies = found.plan.hours[number] > 0
        for clock, left in zip(aircraft.clocks, found.courses[number].left, strict=True):
            if checks.count(clock.check) > 1 and (left[flies] < -TINY).any():
                name = numbered.inputs.aircraft[number].name
                which = f"{numbered.checks[clock.check]} of {name} (in {clock.unit})"
                notes.alert("tolerance", "The plan flies on tolerance past ", which, closing)
    return notes.alerts
