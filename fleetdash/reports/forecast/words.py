"""Wording that the ranking and the drift view share."""

import datetime
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from fleetdash.analyses.forecast.scenario import ForecastScenario
from fleetdash.analyses.forecast.standing import AircraftStatus
from fleetdash.phrases import NO_VALUE, amount, counted, date_words, figure, percent, rounded_down
from fleetdash.reports.report import Risk
from fleetdash.tables.kinds.readings import DataSet

METHOD_NAMES = {"fleet": "The fleet method", "paper": "The paper's method"}
CHANCE_AXIS = "Chance of having reached a limit"


def called(aircraft: str) -> str:
    """In a sentence, a bare number would read as a count."""
    return f"No. {aircraft}" if aircraft.isdigit() else aircraft


def on_date(iso: str) -> str:
    return date_words(datetime.date.fromisoformat(iso))


@dataclass(frozen=True)
class Words:
    """Labels in the data's own unit of time, at the chosen confidence."""

    data: DataSet
    scenario: ForecastScenario
    horizon: float

    @property
    def unit(self) -> str:
        return self.data.readings.time_unit

    @property
    def noun(self) -> str:
        return "hours" if self.unit == "h" else self.unit

    @property
    def left(self) -> str:
        return f"{self.noun[:1].upper()}{self.noun[1:]} left"

    @property
    def confidence(self) -> str:
        return percent(self.scenario.gamma)

    @property
    def life(self) -> str:
        return f"{self.confidence} life"

    @property
    def ahead(self) -> str:
        return self.time(self.horizon)

    @property
    def left_axis(self) -> str:
        return f"{self.left} (h)" if self.unit == "h" else self.left

    @property
    def age_axis(self) -> str:
        return f"Age ({self.unit})"

    @property
    def basis(self) -> str:
        readings = self.data.readings
        size = f"{len(readings.aircraft_names):,} aircraft, {counted(len(readings.time), 'reading')}"
        method = METHOD_NAMES[self.scenario.method]
        return f"{self.data.title}: {size}. {method}, γ = {self.confidence}."

    def time(self, value: float | None) -> str:
        return amount(value, self.unit)

    def time_left(self, value: float | None) -> str:
        return self.time(None if value is None else rounded_down(value))

    def about_left(self, value: float) -> str:
        return f"about {self.time_left(value)}" if value else f"no {self.noun}"

    def about(self, value: float) -> str:
        return f"about {figure(value, 2)} {self.unit}"

    def clock(self, value: float | None) -> str:
        """A time that was recorded, and so is known to the hour on the oldest airframe."""
        if value is None:
            return NO_VALUE
        return f"{math.floor(value):,} {self.unit}" if value >= 1000 else self.time(value)

    def life_digits(self, life: float) -> int:
        """Enough to tell a tenth of the look-ahead, however long the clock has run."""
        if life <= 0:
            return 2
        return min(max(math.floor(math.log10(life)) - math.floor(math.log10(self.horizon)) + 2, 2), 6)

    def life_at(self, life: float | None) -> str:
        """A forecast time on the aircraft's clock, rounded down."""
        if life is None:
            return NO_VALUE
        digits = self.life_digits(life)
        return f"{figure(rounded_down(life, digits), digits)} {self.unit}"

    def status(self, row: Mapping[str, Any]) -> tuple[str, Risk | None]:
        """An aircraft's standing in words, and its colour. Colour never stands alone."""
        if row["status"] == AircraftStatus.EXCEEDED:
            return "Over a limit", "risk"
        if row["status"] == AircraftStatus.REMOVED:
            return "Removed", None
        if row["aircraft"] in self.data.readings.faults:
            return "No forecast: bad cell", "warning"
        if row["status"] == AircraftStatus.NO_DRIFT:
            return "No forecast: no drift", "warning"
        if row["status"] == AircraftStatus.TOO_FEW_READINGS:
            return "No forecast: few readings", "warning"
        if row["remaining"] == 0:
            return "Due now", "risk"
        if row["wearing_faster"]:
            return "Wearing faster", "warning"
        if row["remaining"] <= self.horizon:
            return "Inspect soon" if row["extrapolated"] else "Due soon", "warning"
        if row["poor_fit"]:
            return "Check the readings", "warning"
        if row["not_forecast"]:
            return "Partly forecast", "warning"
        return "Inspect again" if row["extrapolated"] else "In limits", None


def without_cause(answer: str, causes: Iterable[str | None]) -> str:
    """The short answer: it leaves out which parameter or task is meant, and keeps the confidence and any doubt."""
    for cause in sorted(filter(None, causes), key=len, reverse=True):
        if found := re.search(rf"(, limited by|,? for) {re.escape(cause)}(?=[,.;]| by | on | in )", answer):
            return answer[: found.start()] + answer[found.end() :]
    return ""
