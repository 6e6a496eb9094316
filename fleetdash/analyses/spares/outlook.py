"""The flying ahead: a horizon, the fleet's own use, or a programme. With dates, its periods are calendar months."""

import datetime
import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fleetdash.analyses.due.aircraft_status import fleet_status
from fleetdash.analyses.files import Sources, blaming
from fleetdash.analyses.forecast.episodes import episodes
from fleetdash.analyses.scenario import refusal
from fleetdash.analyses.spares.installed import Installed
from fleetdash.analyses.spares.programmes import month_after, planned_flying
from fleetdash.analyses.spares.scenario import DEFAULT_MONTHS, MOST_MONTHS, SparesScenario
from fleetdash.arrays import FloatArray, IntArray
from fleetdash.models.spares.flying import Flying
from fleetdash.phrases import as_given, counted, date_words, figure, listed, quoted, round_figure
from fleetdash.tables.cells.names import name_key
from fleetdash.tables.kinds.readings import DataSet

PERIODS = 10  # about how many a horizon in hours is cut into
# A programme that starts later than this is not joined to today: the ages are then taken as at its start.
LONGEST_GAP_DAYS = 62


@dataclass(frozen=True, eq=False)
class Outlook:
    flying: Flying  # its last aircraft flies the mean of the others, which are named by `aircraft`
    aircraft: tuple[str, ...]
    start: datetime.date | None  # the clock counts days from it, or else hours
    words: str
    assumed: tuple[str, ...] = ()
    synthetic: bool = False
    is_planned: bool = False

    @property
    def span(self) -> float:
        return float(self.flying.ends[-1])

    def date_at(self, clock: float) -> datetime.date | None:
        return self.start and self.start + datetime.timedelta(math.floor(clock + 1e-9))

    def last_day(self, end: float) -> datetime.date | None:
        return self.date_at(math.ceil(end - 1e-9) - 1)

    def rows_of(self, names: tuple[str, ...]) -> IntArray:
        """An engine or a wheel, named as in "A-1 / 2", flies with its aircraft."""
        row_of = {name_key(name): row for row, name in enumerate(self.aircraft)}
        mean = len(self.aircraft)
        found = {
            name: row_of.get(name_key(name), row_of.get(name_key(name.partition(" / ")[0]), mean))
            for name in set(names)
        }
        return np.array([found[name] for name in names], dtype=np.intp)


def outlook_of(scenario: SparesScenario, sources: Sources, data: DataSet | None, today: datetime.date) -> Outlook:
    if scenario.programme is not None:
        return _planned(scenario, sources, today)
    hours, per_day = scenario.horizon_hours, scenario.hours_per_day
    assumed: tuple[str, ...] = ()
    has_days = scenario.lead_time_days is not None or scenario.turnaround_days is not None
    if hours and has_days and not per_day and data and len(use := _use_per_day(data)) and use.any():
        per_day = float(use.mean())
        assumed = (f"Hours are turned into dates at the fleet's average of {figure(per_day, 2)} h a day.",)
    if per_day:
        days = hours / per_day if hours else days_ahead(today, scenario.months)
        if days > days_ahead(today, MOST_MONTHS):
            raise refusal("horizon_hours", f"at that use it takes more than the limit of {MOST_MONTHS} months")
        flying = Flying(np.array([0, days]), np.array([[0, days * per_day]]), month_ends(today, days))
        words = f"flying {figure(days * per_day)} h at {figure(per_day, 3)} h a day"
        return Outlook(flying, (), today, words, assumed, bool(assumed and data and data.synthetic))
    if hours:
        step = round_figure(hours / PERIODS)
        ends = np.append(np.arange(1, math.ceil(hours / step - 1e-6)) * step, hours)
        return Outlook(
            Flying(np.array([0, hours]), np.array([[0, hours]]), ends), (), None, f"flying {as_given(hours)} h"
        )
    assert data is not None
    return _at_own_use(data, today, days_ahead(today, scenario.months))


def days_ahead(today: datetime.date, months: int | None) -> float:
    """To the same day of the month, or to that month's end."""
    months = months or DEFAULT_MONTHS
    same_day = month_after(today, months) + datetime.timedelta(today.day - 1)
    return float((min(same_day, month_after(today, months + 1)) - today).days)


def month_ends(start: datetime.date, days: float) -> FloatArray:
    firsts = [(month_after(start, months) - start).days for months in range(1, int(days / 28) + 2)]
    return np.array([*(each for each in firsts if each < days), days], dtype=float)


def placed(outlook: Outlook, installed: Installed) -> tuple[IntArray, Outlook]:
    """Each row of parts' aircraft, and the outlook with what that assumes."""
    rows = outlook.rows_of(installed.aircraft)
    at_mean = rows == len(outlook.aircraft)
    if not outlook.aircraft or not at_mean.any():
        return rows, outlook
    strangers = sorted({installed.aircraft[row] for row in np.flatnonzero(at_mean)} - {""})
    per_day = figure(outlook.flying.hours_by(outlook.span)[-1] / outlook.span, 2)
    parts = counted(int(installed.count[at_mean].sum()), "part flies", "parts fly")
    if strangers:
        owner = "programme" if outlook.is_planned else "fleet"
        cause = f"The {owner} has no flying for {listed([quoted(name) for name in strangers], most=3)}"
    else:
        cause = "No aircraft is named for them" if not at_mean.all() else "The parts name no aircraft"
    whose = "the synthetic fleet's" if outlook.synthetic else "the"
    sentence = f"{cause}, so {parts} {whose} average of {per_day} h a day."
    return rows, replace(outlook, assumed=(*outlook.assumed, sentence))


def _with_mean(flown: FloatArray) -> FloatArray:
    return np.vstack([flown, flown.mean(axis=0)])


def _use_per_day(data: DataSet) -> pd.Series:
    """Hours, by the name of each aircraft in service whose use is known."""
    status = fleet_status(data).present
    ended = episodes(data).ended if data.has_readings else {}
    removed = {name_key(data.readings.aircraft_names[each]) for each in ended}
    status = status[(status.hours_per_day >= 0) & ~status.aircraft.map(name_key).isin(removed)]
    return status.set_index("aircraft").hours_per_day


def _at_own_use(data: DataSet, today: datetime.date, days: float) -> Outlook:
    use = _use_per_day(data)
    if not use.any():
        raise refusal(
            "horizon_hours",
            "the fleet's records do not say how many hours it flies a day. Give the hours that each part will fly",
        )
    flown = _with_mean(np.outer(use.to_numpy(dtype=float), [0, days]))
    flying = Flying(np.array([0, days]), flown, month_ends(today, days))
    words = "at the synthetic fleet's use" if data.synthetic else "at the fleet's own use"
    return Outlook(flying, tuple(use.index), today, words, synthetic=data.synthetic)


def _planned(scenario: SparesScenario, sources: Sources, today: datetime.date) -> Outlook:
    assert scenario.programme is not None
    with blaming("programme"):
        saved = sources.saved(scenario.programme)
    plan, assumed = planned_flying(saved), []
    first, after = plan.dates[0], plan.dates[-1]
    if after <= today:
        raise refusal("programme", f"it ended on {date_words(after - datetime.timedelta(1))}. Choose a later one")
    start = today if (first - today).days <= LONGEST_GAP_DAYS else first
    knots = np.array([(date - start).days for date in plan.dates], dtype=float)
    flown = np.cumsum(np.pad(plan.hours, ((0, 0), (1, 0))), axis=1)
    if start != today:
        assumed.append(f"The parts' ages and the stock are taken as at the programme's start, {date_words(first)}.")
    elif first > today:
        assumed.append(f"Until the programme starts on {date_words(first)}, each aircraft flies its average in it.")
        flown = np.pad(flown + flown[:, -1:] * knots[0] / (knots[-1] - knots[0]), ((0, 0), (1, 0)))
        knots = np.append(0, knots)
    days = min(knots[-1], days_ahead(start, scenario.months or MOST_MONTHS))
    ahead = np.array([0, *knots[(knots > 0) & (knots < days)], days])
    flown = np.array([np.interp(ahead, knots, row) for row in flown])
    flying = Flying(ahead, _with_mean(flown - flown[:, :1]), month_ends(start, days))
    words = f"flying the programme {quoted(saved.name)}"
    return Outlook(flying, plan.aircraft, start, words, tuple(assumed), plan.synthetic, is_planned=True)
