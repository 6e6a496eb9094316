"""A chart's axes: their ends, and their ticks in the page's words."""

import datetime
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fleetdash.phrases import MONTHS, figure, round_figure
from fleetdash.tables.cells.dates import date_of, day_of

Extent = tuple[float, float]


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: Mapping[float, str]
    is_log: bool = False
    step: float | None = None  # where PowerPoint can write these very ticks itself
    style: str = "General"  # its number format

    @property
    def start(self) -> float:
        """Just inside the low end, where rounding cannot put a point off the chart."""
        return self.low * (1 + 1e-6) if self.is_log else self.low + 1e-7 * (self.high - self.low)

    def share(self, value: float) -> float:
        """How far along a value lies, from 0 to 1."""
        value = min(max(value, self.low), self.high)
        if self.is_log:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


def extent_of(arrays: Iterable[ArrayLike], is_log: bool = False) -> Extent:
    values = np.concatenate([np.zeros(0), *(np.asarray(each, dtype=float).ravel() for each in arrays)])
    values = values[np.isfinite(values) & ((values > 0) | (not is_log))]
    return (float(values.min()), float(values.max())) if len(values) else (1, 2)


def number_axis(extent: Extent, count: int, is_whole: bool = False, is_chance: bool = False) -> Axis:
    """PowerPoint counts its ticks from the axis's end, so that must be a round figure."""
    low, high = _opened(extent, 0.5 if is_whole or not extent[0] else abs(extent[0]) / 10)
    step = max(round_figure((high - low) / count), 1 if is_whole else 0)
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    values = [float(f"{number * step:.12g}") for number in range(first, last + 1)]
    if is_chance:
        style = '0" "%' if step >= 0.01 else ""
        ticks = {each: f"{figure(100 * each, 9)} %" for each in values}
    else:
        largest = max(abs(low), abs(high))
        style = "" if step < 1e-4 or largest >= 1e9 else "#,##0" if step >= 1 else "General"
        ticks = {each: figure(each, 9) for each in values}
    return Axis(values[0], values[-1], ticks, step=step if style else None, style=style or "General")


def log_axis(extent: Extent, count: int, ticks: Mapping[float, str] | None = None) -> Axis:
    low, high = extent[0] / 1.15, extent[1] * 1.15
    if not ticks:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        fine = [each for power in powers for step in (1, 2, 5) if low <= (each := float(f"{step}e{power}")) <= high]
        if len(fine) > count + 1:
            fine = [10.0**power for power in powers if low <= 10.0**power <= high]
            fine = fine[:: math.ceil(len(fine) / (count + 1))]
        ticks = {each: figure(each) for each in fine} if len(fine) > 1 else number_axis((low, high), 4).ticks
    return Axis(low, high, {at: text for at, text in ticks.items() if low <= at <= high}, is_log=True)


def named_axis(extent: Extent, ticks: Mapping[float, str]) -> Axis:
    low, high = _opened(extent, 0.5)
    return Axis(low, high, {at: text for at, text in ticks.items() if low <= at <= high})


def date_axis(extent: Extent, count: int) -> Axis:
    """Ticks on the first of a month, unless the whole is only a few weeks."""
    low, high = _opened(extent, 3)
    first, last = (date_of(min(max(each, 2), day_of(datetime.date(9000, 1, 1)))) for each in (low, high))
    if high - low < 70:
        stride = next((days for days in (1, 2, 7, 14) if high - low <= days * count), 28)
        days = [date_of(day) for day in range(math.ceil(low), math.floor(high) + 1, stride)]
        ticks = {float(day_of(day)): f"{day.day} {MONTHS[day.month - 1][:3]}" for day in days}
    else:
        wanted = (high - low) / 30.4 / count
        stride = next((months for months in (1, 2, 3, 6) if months >= wanted), 12 * math.ceil(wanted / 12))
        ticks = {}
        for months in range(first.year * 12, last.year * 12 + 12, stride):
            day = datetime.date(months // 12, months % 12 + 1, 1)
            if low <= day_of(day) <= high:
                ticks[day_of(day)] = f"{MONTHS[day.month - 1][:3]} {day.year}" if stride < 12 else str(day.year)
    return Axis(low, high, ticks, style="d mmm yy")


def _opened(extent: Extent, margin: float) -> Extent:
    low, high = extent
    return (low, high) if high > low else (low - margin, low + margin)
