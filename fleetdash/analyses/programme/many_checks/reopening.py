"""A kept plan, walked through the rules again, and set against the scenario that it now stands in."""

import hashlib
import json

import numpy as np

from fleetdash.analyses.programme.many_checks.inputs import Inputs
from fleetdash.analyses.programme.many_checks.kept import KeptPlan
from fleetdash.analyses.programme.many_checks.numbering import Numbered, numbered
from fleetdash.analyses.programme.many_checks.scenario import PlanScenario
from fleetdash.analyses.scenario import refusal
from fleetdash.models.programme.many_checks.problem import Plan, Visit
from fleetdash.models.programme.many_checks.rules import BrokenRuleError, Checked, checked
from fleetdash.tables.cells.names import name_key

# What a plan rests on, beside its fleet, its start and its pins.
_KEYS = (
    *("period_days", "periods", "hours_per_period", "max_hours_per_aircraft", "min_hours_per_aircraft"),
    *("hangar_slots", "min_ready", "hours_in_hand", "checks", "aircraft", "due", "gamma", "method"),
)


def digests(scenario: PlanScenario, inputs: Inputs) -> dict[str, str]:
    """A pin is the same by date as by period."""
    values = scenario.model_dump(mode="json", include=set(_KEYS), exclude_none=True)
    values["pins"] = sorted(
        {
            (name_key(pin.aircraft), name_key(pin.check), inputs.period_of(pin.date) + 1 if pin.date else pin.period)
            for pin in scenario.pins
        }
    )
    # A figure is the same whether it was typed as 5 or 5.0.
    values = json.loads(json.dumps(values), parse_int=float)
    return {
        key: hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:12]
        for key, value in values.items()
    }


def has_other_pins(scenario: PlanScenario, kept: KeptPlan) -> bool:
    if scenario.is_kept_alone and not scenario.pins:
        return False
    return digests(scenario, kept.inputs)["pins"] != kept.asked.get("pins")


def changed_keys(scenario: PlanScenario, kept: KeptPlan) -> list[str]:
    now = digests(scenario, kept.inputs)
    keys = [key for key in _KEYS if key in scenario.model_fields_set] if scenario.is_kept_alone else _KEYS
    changed = [key for key in keys if now.get(key) != kept.asked.get(key)]
    return changed if scenario.start_date in (None, kept.inputs.start_date) else ["start_date", *changed]


def walked(kept: KeptPlan) -> tuple[Numbered, Checked]:
    try:
        own = numbered(kept.inputs, [(visit.aircraft, visit.checks) for visit in kept.visits])
        names = [tail.name for tail in kept.inputs.aircraft]
        visits = []
        for visit in kept.visits:
            number = names.index(visit.aircraft)
            if (job := own.job_of(number, visit.checks)) is None:
                raise BrokenRuleError(f"{visit.aircraft} has no such check as {visit.checks[0]}.")
            visits.append(Visit(number, visit.period, job))
        hours = np.array(kept.hours, dtype=float).reshape(own.problem.shape)
        return own, checked(own.problem, Plan(hours, tuple(visits)))
    except BrokenRuleError as error:
        fault = f"it breaks a rule, so it has been altered (counting from 0: {str(error).rstrip('.')})"
    except (KeyError, ValueError, IndexError):
        fault = "its parts do not fit together, so it has been altered or cut short"
    raise refusal("kept_plan", f"{fault}. Remove it to plan afresh")
