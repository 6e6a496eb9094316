"""How much each aircraft flies in a day, which turns time left into a date."""

from dataclasses import dataclass

import numpy as np

from fleetdash.analyses.forecast import date_flags
from fleetdash.analyses.forecast.episodes import episodes
from fleetdash.analyses.forecast.timeline import YEAR, Timeline, out_of_order, years_apart
from fleetdash.arrays import BoolArray, FloatArray, IntArray, ObjectArray, ratio, run_starts, sum_by
from fleetdash.caching import cached
from fleetdash.tables.cells.dates import CALENDAR_DAYS, HOURS_IN_A_DAY
from fleetdash.tables.cells.names import name_key
from fleetdash.tables.kinds.readings import DataSet

NO_RECENT_READING_DAYS = 60
# If the last year's readings span less than this, the one before them counts too.
SHORT_SPAN_DAYS = 90
FEWEST_DAYS = 14


@dataclass(frozen=True)
class Use:
    """Arrays by aircraft, in the order of the readings' names. NaN is unknown."""

    last_day: FloatArray  # of the latest reading
    per_day: FloatArray  # clock per day
    basis: ObjectArray  # "status", "own", "fleet" or None
    notes: tuple[tuple[int, str], ...]  # flags on the dates, each with its aircraft; -1 for the whole fleet
    warnings: tuple[str, ...] = ()  # the same for a fleet's answer, where many of one kind make one sentence

    def day_after(self, aircraft: IntArray | int, further: FloatArray | float) -> FloatArray:
        """When `further` will have been flown since the latest reading, rounded down. NaN if in no calendar."""
        with np.errstate(all="ignore"):
            # The allowance is for floating point, in which 0.3 / 0.1 is under 3.
            days = np.where(np.equal(further, 0), 0, np.floor(np.divide(further, self.per_day[aircraft]) + 1e-9))
        day = self.last_day[aircraft] + days
        return np.where((CALENDAR_DAYS[0] <= day) & (day <= CALENDAR_DAYS[1]), day, np.nan)


@dataclass(frozen=True)
class _Checked:
    trusted: Timeline
    doubted: Timeline
    flags: list[date_flags.Flags]


@cached(8)
def use_of(data: DataSet) -> Use:
    readings, count = data.readings, len(data.readings.aircraft_names)
    stated, checked = _stated_use(data), _checked(data)
    line, flags = checked.trusted, list(checked.flags)
    if not len(line.day):
        basis = np.where(np.isnan(stated), np.array(None), "status")
        return Use(np.full(count, np.nan), stated, basis, *date_flags.gathered(flags, readings))

    in_service = ~np.isin(np.arange(count), list(episodes(data).ended))
    clock, dated_day, latest = np.full(count, np.nan), line.at_last(line.day), float(line.day.max())
    np.fmax.at(clock, readings.aircraft, readings.time)
    per_day: FloatArray
    if readings.day_zero is not None:
        per_day, basis = np.ones(count), np.full(count, "own", dtype=object)
        last_day = np.floor(readings.day_zero + clock)
    else:
        too_fast = line.step(line.clock) > HOURS_IN_A_DAY * np.maximum(line.step(line.day), 1)
        too_fast &= readings.time_unit == "h"
        per_day, basis = _best_known(stated, _own_use(line, too_fast), in_service)
        undated = clock - line.at_last(line.clock)
        last_day = dated_day + np.floor(ratio(undated, per_day, 0) + 1e-9)
        # Where a date was doubted, it may be the clock that is mistyped, and by any amount.
        is_doubted = checked.doubted.at_last(checked.doubted.clock) == clock
        last_day = np.minimum(last_day, np.where(is_doubted, latest + NO_RECENT_READING_DAYS, CALENDAR_DAYS[1]))
        is_wanted = in_service & ~np.isnan(clock)
        flags += [
            date_flags.too_fast(line, too_fast, readings),
            date_flags.estimated(is_wanted & (undated > 0), last_day, dated_day, readings),
            date_flags.undated(is_wanted & np.isnan(last_day), readings),
            date_flags.without_own_use(is_wanted & ~np.isnan(last_day), basis, per_day, readings),
        ]
    is_stale = in_service & (last_day < latest - NO_RECENT_READING_DAYS)
    flags.append(date_flags.not_read_lately(is_stale, last_day, latest, readings))
    return Use(last_day, per_day, basis, *date_flags.gathered(flags, readings))


def days_at(data: DataSet, aircraft: int, clock: FloatArray) -> FloatArray:
    """The days at which an aircraft's clock shows these figures: between its readings, and at its use beyond them."""
    clock = np.asarray(clock, dtype=float)
    if data.readings.day_zero is not None:
        return data.readings.day_zero + clock
    line, use = _checked(data).trusted, use_of(data)
    own = line.only(line.aircraft == aircraft)
    if not len(own.day):
        return np.full(clock.shape, np.nan)
    known, days = own.clock, own.day
    if (last := data.readings.time[data.readings.aircraft == aircraft].max()) > known[-1]:
        known, days = np.append(known, last), np.append(days, use.last_day[aircraft])
    beyond = clock - np.clip(clock, known[0], known[-1])
    day = np.interp(clock, known, days) + np.where(beyond == 0, 0, ratio(beyond, use.per_day[aircraft]))
    return np.where((CALENDAR_DAYS[0] <= day) & (day <= CALENDAR_DAYS[1]), day, np.nan)


@cached(8)
def _checked(data: DataSet) -> _Checked:
    readings, line = data.readings, Timeline.of(data.readings)
    if not len(line.day):
        return _Checked(line, line, [])
    if readings.day_zero is not None:
        is_late = years_apart(line, line.usual(line.step(line.day)))[1]
        return _Checked(line.only(~is_late), line.only(is_late), [date_flags.wrong_year(line, is_late, readings)])
    is_doubted = out_of_order(line)
    rest = line.only(~is_doubted)
    is_early, is_late = years_apart(rest, rest.step(rest.clock) * rest.usual_days())
    # An early date matters only if the use would reach back to it.
    is_early &= rest.at_last(rest.day)[rest.aircraft] - np.roll(rest.day, -1) < SHORT_SPAN_DAYS
    flags = [date_flags.falling(line, is_doubted, readings), date_flags.wrong_year(rest, is_early | is_late, readings)]
    is_doubted[~is_doubted] = is_early | is_late
    return _Checked(line.only(~is_doubted), line.only(is_doubted), flags)


def _own_use(line: Timeline, too_fast: BoolArray) -> FloatArray:
    days, flown = line.step(line.day), line.step(line.clock)
    age = line.at_last(line.day)[line.aircraft] - line.day
    reaches_back = (age < SHORT_SPAN_DAYS) & ~run_starts(line.aircraft)
    # Either end of an impossible step may be the wrong one, which spoils the step beside it too.
    is_spoiled = too_fast | np.roll(too_fast, 1) | np.roll(too_fast, -1)
    counts = ((age + days <= YEAR) | reaches_back) & ~is_spoiled
    span, total = (sum_by(line.aircraft[counts], each[counts], line.count) for each in (days, flown))
    return np.where((span >= FEWEST_DAYS) & (total > 0), ratio(total, span), np.nan)


def _best_known(stated: FloatArray, own: FloatArray, in_service: BoolArray) -> tuple[FloatArray, ObjectArray]:
    per_day = np.where(np.isnan(stated), own, stated)
    flying = per_day[(per_day > 0) & in_service]
    if not len(flying):
        flying = per_day[per_day > 0]
    basis = np.full(len(own), "fleet" if len(flying) else None, dtype=object)
    basis[~np.isnan(own)] = "own"
    basis[~np.isnan(stated)] = "status"
    return np.where(np.isnan(per_day), np.median(flying) if len(flying) else np.nan, per_day), basis


def _stated_use(data: DataSet) -> FloatArray:
    """From the status table. An engine or a wheel, named as in "A-1 / 2", flies with its aircraft."""
    names, unit = data.readings.aircraft_names, data.readings.time_unit
    if data.status is None or unit not in ("h", "cycles"):
        return np.full(len(names), np.nan)
    rows = data.status.rows
    figures = rows.hours_per_day * (rows.cycles_per_hour if unit == "cycles" else 1)
    stated = {name_key(name): figure for name, figure in zip(rows.aircraft, figures, strict=True) if figure >= 0}
    return np.array(
        [stated.get(name_key(name), stated.get(name_key(name.partition(" / ")[0]), np.nan)) for name in names], float
    )
