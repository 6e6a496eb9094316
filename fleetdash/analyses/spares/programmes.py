"""The flying in a saved programme of either kind."""

import datetime
import json
from dataclasses import dataclass

import numpy as np

from fleetdash.analyses.files import Saved, Sources, no_files
from fleetdash.analyses.programme.many_checks import analysis as many_checks
from fleetdash.analyses.programme.many_checks.kept import KeptPlan
from fleetdash.analyses.programme.many_checks.scenario import PlanScenario, has_many_checks
from fleetdash.analyses.programme.one_check import analysis as one_check
from fleetdash.analyses.programme.one_check.scenario import ProgrammeScenario
from fleetdash.analyses.scenario import refusal, validated
from fleetdash.arrays import FloatArray
from fleetdash.caching import cached
from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.progress import aside, watching
from fleetdash.tables.kinds.readings import DataSet


@dataclass(frozen=True, eq=False)
class Planned:
    aircraft: tuple[str, ...]
    dates: tuple[datetime.date, ...]  # each period's first day, and the day after the last
    hours: FloatArray  # by aircraft and period
    synthetic: bool


def planned_flying(saved: Saved) -> Planned:
    values = saved.values
    if values.get("analysis") != "programme":
        raise refusal("programme", f"{quoted(saved.name)} is no programme")
    try:
        if "kept_plan" in values and not values.get("plan_again"):
            return _of_kept(validated(KeptPlan, values["kept_plan"]))
        data = saved.sources.data(str(values["data"])) if values.get("data") else None
        return _searched(json.dumps(values, default=str), data)
    except InputError as error:
        raise InputError(f"programme: {quoted(saved.name)} cannot be used. {error}", "programme") from None


def month_after(day: datetime.date, months: int = 1) -> datetime.date:
    """The first day of a later month."""
    years, month = divmod(day.month - 1 + months, 12)
    return datetime.date(day.year + years, month + 1, 1)


def _of_kept(plan: KeptPlan) -> Planned:
    inputs = plan.inputs
    if len(plan.hours) != len(inputs.aircraft) or any(len(row) != inputs.periods for row in plan.hours):
        raise refusal("kept_plan", "it does not have hours for each aircraft and period")
    dates = tuple(map(inputs.date_of, range(inputs.periods + 1)))
    return Planned(tuple(tail.name for tail in inputs.aircraft), dates, np.array(plan.hours), inputs.synthetic)


@cached(4)
def _searched(scenario_text: str, data: DataSet | None) -> Planned:
    """A programme that keeps no plan is worked out again, and the search always finds the same one."""

    def fleet(_name: str) -> DataSet:
        assert data is not None
        return data

    values, sources = json.loads(scenario_text), Sources(no_files, fleet)
    # Its provisional plans are no answers to the question of spares.
    with watching(aside()):
        if has_many_checks(values):
            return _of_kept(validated(KeptPlan, many_checks.run(validated(PlanScenario, values), sources).kept()))
        result = one_check.run(validated(ProgrammeScenario, values), sources)
    first = datetime.date.fromisoformat(f"{result.scenario.start_month}-01")
    dates = tuple(month_after(first, period) for period in range(result.scenario.periods + 1))
    return Planned(tuple(result.inputs.names), dates, result.best.found.plan.hours, bool(data and data.synthetic))
