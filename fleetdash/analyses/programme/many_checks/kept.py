"""A plan as it is saved: all that is needed to show it again, with no fleet, forecast or search."""

from typing import Annotated

from pydantic import Field

from fleetdash.analyses.programme.many_checks.findings import Difference, Gap, Move, Risk, SlotAdvice
from fleetdash.analyses.programme.many_checks.inputs import Count, Inputs, Size
from fleetdash.analyses.scenario import Scenario

# What a kept plan and a result share, since only a search or a forecast can say it.
FINDINGS = ("proven_best", "gap", "risk", "slot_advice", "pins_cost", "moved", "asked")


class KeptVisit(Scenario):
    aircraft: str
    period: Count  # from 0
    checks: Annotated[tuple[str, ...], Field(min_length=1)]


class KeptPlan(Scenario):
    inputs: Inputs
    hours: list[list[Size]]  # by aircraft and period
    visits: tuple[KeptVisit, ...] = ()
    proven_best: bool = False
    gap: Gap | None = None
    risk: Risk | None = None
    slot_advice: tuple[SlotAdvice, ...] = ()
    pins_cost: tuple[Difference, ...] | None = None
    moved: tuple[Move, ...] | None = None
    asked: dict[str, str] = Field({})  # a digest of each key of its scenario, to tell what has changed since
