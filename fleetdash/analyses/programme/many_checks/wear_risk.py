"""The plan, flown against the forecasts' whole distributions."""

import numpy as np

from fleetdash.analyses.programme.many_checks.findings import Risk
from fleetdash.analyses.programme.many_checks.numbering import Numbered
from fleetdash.analyses.programme.many_checks.resolving import Resolved
from fleetdash.models.programme.many_checks.risk import Item, exposure, risk
from fleetdash.models.programme.many_checks.rules import Checked
from fleetdash.tables.cells.names import name_key

NEVER_RENEWED = -1


def risk_of(given: Resolved, numbered: Numbered, found: Checked, seed: int) -> Risk | None:
    """Forecasts beyond the programme's reach count too, and an inspection renews nothing."""
    tails, problem = numbered.inputs.aircraft, numbered.problem
    place = {tail.name: number for number, tail in enumerate(tails)}
    wear = [
        each
        for each in given.wear
        if each.aircraft in place and name_key(tails[place[each.aircraft]].busy_check) != name_key(each.check)
    ]
    if given.forecast is None or not wear:
        return None
    renewed = {
        (tail.name, name_key(item.check)): numbered.checks.index(item.check)
        for tail in tails
        for item in tail.items
        if item.kind == "replacement"
    }
    items = [
        Item(place[each.aircraft], renewed.get((each.aircraft, name_key(each.check)), NEVER_RENEWED)) for each in wear
    ]
    days = problem.period_days * np.arange(1, problem.periods + 1)
    paths = given.forecast.paths
    clock = np.tile(np.nan_to_num(given.forecast.hours)[paths.aircraft], (problem.periods, 1))
    for each, flown in zip(wear, exposure(problem, found, items), strict=True):
        clock[:, each.path] = each.at_start + each.per_hour * flown + each.per_day * days
    reached = np.nan_to_num(paths.law.probability(clock))[:, [each.path for each in wear]].T
    to_fly = np.ceil(problem.demand / problem.most_hours - 1e-9).sum(axis=0).astype(np.intp)
    simulated = risk(problem, found, items, reached, np.maximum(problem.min_ready, to_fly), seed)
    return Risk(unplanned_removals=round(simulated.removals, 6), chance_ready=float(simulated.holds.min()))
