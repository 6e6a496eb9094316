"""What falls due when, for the aircraft and the period asked for?"""

import datetime
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from fleetdash.analyses.due.items import DueItems, due_items, today_of
from fleetdash.analyses.due.scenario import DueScenario
from fleetdash.analyses.forecast.cautions import caution, of_the_method
from fleetdash.analyses.forecast.scenario import ForecastScenario
from fleetdash.errors import InputError
from fleetdash.models.due.clocks import PLACES
from fleetdash.phrases import listed, quoted
from fleetdash.tables.cells.dates import day_of, iso_dates
from fleetdash.tables.cells.names import clean_text, name_key
from fleetdash.tables.kinds.readings import DataSet

ITEM_KEYS = (
    *("aircraft", "base", "check", "kind", "status", "due_date", "limited_by"),
    *("remaining_hours", "remaining_cycles", "remaining_days", "late_date", "exceeded", "extrapolated", "note"),
)


@dataclass(frozen=True, eq=False)
class DueList:
    scenario: DueScenario
    data: DataSet
    today: datetime.date
    whole: DueItems
    items: pd.DataFrame  # those asked for, with `due_date` and `late_date` as ISO text or None
    warnings: tuple[str, ...]
    caution: str

    def rows(self) -> list[dict[str, Any]]:
        """The items as JSON values. Column by column, since there may be several hundred thousand."""
        items = self.items[list(ITEM_KEYS)].round(PLACES).astype({"remaining_days": "Int64"})
        columns = [np.where(items[key].isna(), np.array(None), items[key].astype(object)).tolist() for key in ITEM_KEYS]
        return [dict(zip(ITEM_KEYS, row, strict=True)) for row in zip(*columns, strict=True)]

    def to_json(self) -> dict[str, Any]:
        return {
            "analysis": "due",
            "today": self.today.isoformat(),
            "gamma": self.scenario.gamma,
            "soon_days": self.scenario.soon_days,
            "synthetic": self.data.synthetic,
            "items": self.rows(),
            "warnings": list(self.warnings),
        }


def run(scenario: DueScenario, data: DataSet) -> DueList:
    return with_track_record(before_track_record(scenario, data))


def with_track_record(due: DueList) -> DueList:
    """Its caution says so if such forecasts have not held. Finding that out takes several times as long as the list."""
    if due.whole.forecast is None:
        return due
    return replace(due, caution=caution(due.data, ForecastScenario(gamma=due.scenario.gamma), due.whole.forecast))


def before_track_record(scenario: DueScenario, data: DataSet) -> DueList:
    today = today_of(data, scenario.today)
    whole = due_items(data, scenario.gamma, today, scenario.soon_days)
    items = whole.items
    for key, wanted in (("aircraft", scenario.aircraft), ("base", scenario.base)):
        if wanted:
            items = items[items[key].isin(_spellings(whole.status[key], wanted, key))]
    if scenario.only:
        items = items[(items.kind == scenario.only) | (items.status == scenario.only)]
    if scenario.within_days is not None:
        # An item with no date may fall in any period.
        items = items[~(items.due_day > day_of(today) + scenario.within_days) | (items.status == "overdue")]
    dates = {f"{key}_date": iso_dates(items[f"{key}_day"].to_numpy()) for key in ("due", "late")}
    items = items.assign(**{key: pd.Series(texts, items.index, dtype=object) for key, texts in dates.items()})
    read = [note for table in (data.status, data.tasks) if table for note in table.notes]
    warnings = tuple(dict.fromkeys([*whole.warnings, *read, *data.notes]))
    careful = " ".join(of_the_method(whole.forecast)) if whole.forecast else ""
    return DueList(scenario, data, today, whole, items, warnings, careful)


def _spellings(names: pd.Series, wanted: str, key: str) -> list[str]:
    known = [name for name in names.unique() if name]
    found = [name for name in known if name_key(name) == name_key(clean_text(wanted))]
    if not found:
        there = f"Choose {listed([quoted(name) for name in known])}." if known else "The fleet names none."
        raise InputError(f"There is no {key} {quoted(wanted)}. {there}", key)
    return found
