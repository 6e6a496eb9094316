"""Wording that the ranking and the drift view share."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fleetdash.analyses.forecast import ForecastScenario
from fleetdash.analyses.standing import AircraftStatus
from fleetdash.phrases import amount, counted, percent
from fleetdash.reports.report import Risk
from fleetdash.tables.readings import DataSet

CHANCE_AXIS = "Chance of having reached a limit"
CAUTION = (
    "The paper's method assumes straight wear and counts only the uncertainty of the fitted line. On real wear it is "
    "overconfident: read these lives as an order of urgency, not as clearance to fly."
)
METHOD = r"""
**The line.** With $x$ a parameter's distance from its start value at time $t$, the rate of drift and its variance
over $n$ readings are

$$
m = \frac{\sum x t}{\sum t^2}, \qquad \sigma^2 = \frac{\sum (x - m t)^2}{(n - 1) \sum t^2}.
$$

The start value is the nominal if there is one, and otherwise the first reading, from which time then counts.

**Change of rate.** A broken line is also fitted, with its break a set number of intervals before the last reading.
If a t-test finds the change of slope significant, the forecast runs on from the break at the later rate.

**Time to the limit.** A margin $L$ is used up by time $t$ with probability

$$
G(t) = 1 - \Phi\left(\frac{L/t - m}{\sigma}\right), \qquad \text{so the γ-life is} \quad
t_\gamma = \frac{L}{m + \sigma\,\Phi^{-1}(\gamma)}.
$$

A reading at or past a limit settles the matter, whatever the line says.

**Aircraft and groups.** An aircraft is due when any parameter is: $G_c = 1 - \prod (1 - G_i)$. An aircraft drawn at
random has the mean of the $G_c$, and the first in a group has $1 - \prod (1 - G_c)$. "From today" counts from each
aircraft's latest reading, and takes no credit for its having lasted so far.

**Assumptions.** Wear is straight, parameters and aircraft are independent, and no part has been replaced. Future
scatter and curvature are left out, which is why the stated confidence often fails on real wear.

**Source.** Buryak, Skrynnikov, Khrulin and Shaginova, *Mekhatronika, Avtomatizatsiya, Upravlenie* 23(9), 2022,
doi 10.17587/mau.23.496-503.
"""


def called(aircraft: str) -> str:
    """In a sentence, a bare number would read as a count."""
    return f"No. {aircraft}" if aircraft.isdigit() else aircraft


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
        return self.left + " (h)" * (self.unit == "h")

    @property
    def age_axis(self) -> str:
        return f"Age ({self.unit})"

    @property
    def basis(self) -> str:
        readings = self.data.readings
        size = f"{len(readings.aircraft_names):,} aircraft, {counted(len(readings.time), 'reading')}"
        return (
            f"{self.data.name}{' (synthetic)' * readings.synthetic}: {size}. The paper's method, γ = {self.confidence}."
        )

    def time(self, value: float | None) -> str:
        return amount(value, self.unit)

    def status(self, row: Mapping[str, Any]) -> tuple[str, Risk | None]:
        """An aircraft's standing in words, and its colour. Colour never stands alone."""
        if row["status"] == AircraftStatus.EXCEEDED:
            return "Over a limit", "risk"
        if row["aircraft"] in self.data.readings.faults:
            return "No forecast: bad cell", "warning"
        if row["status"] == AircraftStatus.NO_DRIFT:
            return "No forecast: no drift", "warning"
        if row["status"] == AircraftStatus.TOO_FEW_READINGS:
            return "No forecast: few readings", "warning"
        if row["remaining"] == 0:
            return "Due now", "risk"
        if row["remaining"] <= self.horizon:
            return "Due soon", "warning"
        if row["poor_fit"]:
            return "Line fits badly", "warning"
        return ("Partly forecast", "warning") if row["not_forecast"] else ("Within limits", None)
