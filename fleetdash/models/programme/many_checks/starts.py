"""As much of an earlier plan as this problem's pins and hangars have room for."""

import numpy as np

from fleetdash.arrays import IntArray
from fleetdash.models.programme.many_checks.costs import Costs
from fleetdash.models.programme.many_checks.courses import stays
from fleetdash.models.programme.many_checks.limits import NO_JOB


def earlier_that_fits(costs: Costs) -> IntArray:
    """The job that begins, by aircraft and period. The nearest are placed first; those that pins moved are not."""
    tables = costs.tables
    begins = tables.pinned.copy()
    hangars = np.arange(len(tables.problem.slots))[:, None]
    hangar = stays(tables, np.arange(len(begins)), begins)[1]
    free_slots = tables.problem.slots - (hangar[:, None] == hangars).sum(axis=0)
    for period, number in np.argwhere(((costs.earlier != NO_JOB) & (costs.taking_away > 0)).T).tolist():
        tried = begins[[number]]
        tried[0, period] = costs.earlier[number, period]
        _, new_hangar, allowed = stays(tables, np.array([number]), tried)
        slots = free_slots + (hangar[number] == hangars) - (new_hangar == hangars)
        if allowed[0] and slots.min() >= 0:
            begins[number], hangar[number], free_slots = tried[0], new_hangar[0], slots
    return begins
