"""Tiny scenarios and fleets for the tests of the analysis."""

from fleetdash.analyses.files import Sources, no_files
from fleetdash.analyses.programme.many_checks.resolving import resolved
from fleetdash.analyses.programme.many_checks.scenario import PlanScenario
from fleetdash.analyses.scenario import validated
from fleetdash.questions import analysis_of

TYPED = {
    "analysis": "programme",
    "start_date": "2027-01-04",
    "periods": 6,
    "hours_per_period": 20,
    "max_hours_per_aircraft": 20,
    "hangar_slots": 1,
    "search_seconds": 0.2,
    "checks": [{"name": "small", "every_hours": 100, "takes_days": 7}],
    "aircraft": [{"name": "A"}, {"name": "B"}],
    "due": [
        {"aircraft": "A", "check": "small", "remaining_hours": 20},
        {"aircraft": "B", "check": "small", "remaining_hours": 40},
    ],
}
# Its today is a Monday, so that it starts a week later.
FROM_FLEET = {"analysis": "programme", "data": "fleet", "today": "2026-12-14", "periods": 6, "search_seconds": 0.2}


def _values(data, changes):
    return (FROM_FLEET if data else TYPED) | changes


def planned(data=None, /, **changes):
    values = _values(data, changes)
    return analysis_of(values).result(values, Sources(no_files, lambda _: data))


def inputs_of(data=None, /, **changes):
    """With no search."""
    return resolved(validated(PlanScenario, _values(data, changes)), data).inputs


def item_of(inputs, aircraft, check):
    (tail,) = (tail for tail in inputs.aircraft if tail.name == aircraft)
    return next((item for item in tail.items if item.check == check), None)


def limits_of(inputs, aircraft, check):
    return {limit.unit: (limit.left, limit.every) for limit in item_of(inputs, aircraft, check).limits}


def says(found, *words):
    return any(all(word in warning for word in words) for warning in found.warnings)


def due(aircraft, check, **left):
    return {"aircraft": aircraft, "check": check} | {f"remaining_{unit}": value for unit, value in left.items()}
