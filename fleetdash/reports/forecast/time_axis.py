"""The x axis of one aircraft's charts: its own clock, or the calendar."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fleetdash.analyses.forecast.aircraft_wear import Wear
from fleetdash.analyses.forecast.use import days_at, use_of
from fleetdash.arrays import FloatArray
from fleetdash.phrases import date_words
from fleetdash.reports.chart import Rule
from fleetdash.reports.forecast.words import Words
from fleetdash.tables.cells.dates import date_of

# An aircraft that hardly flies would otherwise be charted past the end of the calendar.
FURTHEST_DAYS = 200 * 365


@dataclass(frozen=True)
class TimeAxis:
    wear: Wear
    words: Words

    @property
    def is_date(self) -> bool:
        """A forecast can go on the calendar only if the aircraft's use is known."""
        return self.wear.scenario.axis == "date" and self.per_day > 0 and np.isfinite(self._last_day).item()

    @property
    def per_day(self) -> float:
        return float(use_of(self.wear.forecast.data).per_day[self.wear.aircraft])

    @property
    def label(self) -> str:
        return "Date" if self.is_date else self.words.age_axis

    def places(self, clock: ArrayLike) -> FloatArray:
        times = np.asarray(clock, dtype=float)
        if not self.is_date:
            return times
        days = days_at(self.wear.forecast.data, self.wear.aircraft, times)
        beyond = self._last_day + (times - self.wear.summary["hours"]) / self.per_day
        return np.where(np.isnan(days), beyond, days).clip(
            max(self._last_day - FURTHEST_DAYS, 1), self._last_day + FURTHEST_DAYS
        )

    def place(self, clock: float) -> float:
        return float(self.places([clock])[0])

    def life_mark(self, life: float) -> Rule:
        at = self.place(life)
        when = date_words(date_of(at)) if self.is_date else self.words.life_at(life)
        return Rule(f"{self.words.life}: {when}", "x", at)

    @property
    def _last_day(self) -> float:
        return float(use_of(self.wear.forecast.data).last_day[self.wear.aircraft])
