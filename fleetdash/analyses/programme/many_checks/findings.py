"""What is said about a plan, by name and date. A kept plan stores some of these, so add but never rename."""

import datetime
from typing import Literal

from fleetdash.analyses.programme.many_checks.inputs import Kind
from fleetdash.analyses.scenario import Scenario
from fleetdash.models.programme.many_checks.problem import Unit

Aim = Literal[
    "shortfall_hours", "overdue_periods", "readiness_shortfall", "idle_hours", "in_hand_shortfall_hours", "hangar_days"
]


class Work(Scenario):
    """One check that a visit is for."""

    check: str
    kind: Kind
    left: dict[Unit, float]  # when it is done; negative if past due; empty if unknown, or over a limit
    pinned: bool
    is_exceeded: bool = False  # a reading is over its limit until this visit
    is_unknown: bool = False  # its status is, until this visit


class Visit(Scenario):
    aircraft: str
    period: int  # from 0
    start: datetime.date
    end: datetime.date  # its last day in the hangar
    days: int
    hangar: str
    work: tuple[Work, ...]  # the check, and then what is done alongside; may be empty if `under_way`
    includes: tuple[str, ...] = ()  # this aircraft's other checks that it resets
    tasks: tuple[str, ...] = ()  # that take no hangar time, and would fall due before the next visit
    under_way: bool = False  # at the start, so its days are not the plan's

    @property
    def check(self) -> str:
        return self.work[0].check if self.work else "Under way"

    @property
    def kind(self) -> Kind:
        return self.work[0].kind if self.work else "check"

    @property
    def alongside(self) -> tuple[str, ...]:
        return tuple(each.check for each in self.work[1:])

    @property
    def pinned(self) -> bool:
        return any(each.pinned for each in self.work)


class LineWork(Scenario):
    """A task that takes no hangar time, where no visit comes in time for it."""

    aircraft: str
    task: str
    period: int  # from 0
    date: datetime.date  # that period's first day
    times: int = 1  # in that period
    overdue: bool = False  # already, at the start


class Gap(Scenario):
    """No plan that does as well on the earlier aims gets `aim` below `bound`."""

    aim: Aim
    value: float
    bound: float


class Cause(Scenario):
    """Why hours are not flown, or something runs overdue."""

    kind: str
    text: str  # a whole sentence
    type: str = ""
    hangar: str = ""
    check: str = ""
    aircraft: tuple[str, ...] = ()
    periods: tuple[int, ...] = ()  # from 0


class SlotAdvice(Scenario):
    """A plan with one more slot there was found, and no plan without it can do as well on `aim`."""

    hangar: str
    aim: Aim
    now: float
    with_slot: float


class Risk(Scenario):
    unplanned_removals: float  # to expect, from forecast wear that comes sooner than its visit
    chance_ready: float  # that enough aircraft are ready, in the period where that is least likely


class Difference(Scenario):
    aim: Aim
    before: float
    after: float


class Move(Scenario):
    """A visit that moved; or was added, with no `before`; or was dropped, with no `after`."""

    aircraft: str
    check: str
    before: datetime.date | None = None
    after: datetime.date | None = None

    @property
    def change(self) -> Literal["moved", "added", "dropped"]:
        if self.before and self.after:
            return "moved"
        return "added" if self.after else "dropped"


class Flown(Scenario):
    """One aircraft, from the status that the plan was made on to its latest."""

    aircraft: str
    since: datetime.date
    until: datetime.date
    planned_hours: float
    flown_hours: float
    done: tuple[Move, ...] = ()  # visits planned to be over by then, each with its date as `before`
    not_done: tuple[Move, ...] = ()  # the same, where the records do not show them
