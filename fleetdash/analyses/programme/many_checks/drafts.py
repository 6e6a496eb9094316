"""Aircraft and their checks while they are gathered from a fleet and from typed rows, and what is said on the way."""

import datetime
from dataclasses import dataclass, field

from fleetdash.analyses.programme.many_checks.inputs import (
    MAIN_HANGAR,
    MOST_AIRCRAFT,
    MOST_CELLS,
    Alert,
    Kind,
    Setting,
    Topic,
)
from fleetdash.analyses.scenario import refusal
from fleetdash.models.programme.many_checks.problem import Unit
from fleetdash.phrases import listed

MOST_NAMED = 10


@dataclass
class DraftItem:
    check: str
    kind: Kind = "check"
    days: int | None = None
    hangar: str = ""
    left: dict[Unit, float] = field(default_factory=dict)  # at the start; NaN if unknown
    every: dict[Unit, float] = field(default_factory=dict)
    tolerance: float = 0.0  # a share of the interval
    includes: tuple[str, ...] = ()
    is_unknown: bool = False
    is_exceeded: bool = False
    is_from_fleet: bool = False
    due_before_start: datetime.date | None = None
    record: float | None = None


@dataclass
class DraftTail:
    name: str
    type: str = ""
    cycles_per_hour: float = 1.0
    items: dict[str, DraftItem] = field(default_factory=dict)  # by name key
    busy_days: int = 0
    busy_hangar: str = MAIN_HANGAR
    busy_check: str = ""
    hours_per_day: float | None = None
    status_date: datetime.date | None = None
    status_hours: float | None = None
    lacks_status: bool = False


class Notes:
    """Warnings, where many of one kind make one sentence, and where each setting came from."""

    def __init__(self) -> None:
        self._names: dict[tuple[str, str], dict[str, None]] = {}
        self._topics: dict[tuple[str, str], Topic] = {}
        self.settings: list[Setting] = []

    def warn(self, opening: str, name: str = "", closing: str = "") -> None:
        self._names.setdefault((opening, closing), {})[name] = None

    def alert(self, topic: Topic, opening: str, name: str = "", closing: str = "") -> None:
        self.warn(opening, name, closing)
        self._topics[opening, closing] = topic

    def setting(self, key: str, label: str, value: str, source: str = "") -> None:
        self.settings.append(Setting(key=key, label=label, value=value, source=source))

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._sentence(*ends) for ends in self._names)

    @property
    def alerts(self) -> tuple[Alert, ...]:
        return tuple(Alert(topic=topic, text=self._sentence(*ends)) for ends, topic in self._topics.items())

    def _sentence(self, opening: str, closing: str) -> str:
        return f"{opening}{listed(list(self._names[opening, closing]), MOST_NAMED)}{closing}"


def check_size(aircraft: int, periods: int) -> None:
    if aircraft > MOST_AIRCRAFT:
        raise refusal("aircraft", f"there are {aircraft:,}, and a programme may have {MOST_AIRCRAFT}. Split the fleet")
    if aircraft * periods > MOST_CELLS:
        raise refusal(
            "periods",
            f"{aircraft} aircraft for {periods} periods is over the limit of {MOST_CELLS:,} aircraft-periods. "
            f"Plan up to {MOST_CELLS // aircraft} periods",
        )
