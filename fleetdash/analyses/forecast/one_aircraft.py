"""What falls due on one aircraft, and how is it wearing?"""

import datetime
from dataclasses import dataclass
from typing import Any

import pandas as pd

from fleetdash.analyses.due.aircraft_status import present_status
from fleetdash.analyses.due.items import due_items, today_of
from fleetdash.analyses.forecast.aircraft_wear import Wear, wear_of
from fleetdash.analyses.forecast.analysis import Forecast, forecast
from fleetdash.analyses.forecast.cautions import caution, forecast_warnings
from fleetdash.analyses.forecast.naming_notes import notes_about
from fleetdash.analyses.forecast.scenario import ForecastScenario, OneAircraftScenario
from fleetdash.analyses.forecast.standing import AircraftStatus
from fleetdash.analyses.forecast.use import use_of
from fleetdash.analyses.json_values import json_rows
from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.tables.kinds.readings import DataSet


@dataclass(frozen=True)
class OneAircraft:
    scenario: OneAircraftScenario
    data: DataSet
    name: str
    today: datetime.date
    items: pd.DataFrame  # its rows of the due list
    wear: Wear | None  # None for an aircraft that is known only from the status table or the due list
    warnings: tuple[str, ...] = ()
    caution: str = ""

    def to_json(self) -> dict[str, Any]:
        found: dict[str, Any]
        if self.wear is None:
            status = AircraftStatus.TOO_FEW_READINGS.value
            found = {"rank": None, "aircraft": self.name, "status": status, "remaining": None, "parameters": []}
        else:
            parameters = self.wear.parameters.drop(columns=["state", "rate", "rate_sd"])
            found = self.wear.summary | {"parameters": json_rows(parameters)}
        return {"analysis": "drift", **found, "warnings": list(self.warnings)}


def run(scenario: OneAircraftScenario, data: DataSet) -> OneAircraft:
    result, today = _forecast_if_any(scenario, data), today_of(data, scenario.today)
    # Without the aircraft's name, so that all aircraft share one list.
    settings = ForecastScenario(**scenario.model_dump(include=set(ForecastScenario.model_fields)))
    items = due_items(data, scenario.gamma, today, settings=settings).items
    name = scenario.aircraft or _most_urgent(data, result, items)
    if name not in aircraft_of(data):
        raise InputError(f"This fleet has no aircraft {quoted(name)}. Choose another.", "aircraft")
    items = items[items.aircraft == name]
    if result is None or name not in data.readings.aircraft_names:
        return OneAircraft(scenario, data, name, today, items, None)
    wear = wear_of(scenario, result, data.readings.aircraft_names.index(name))
    on_dates = [note for number, note in use_of(result.data).notes if number in (wear.aircraft, -1)]
    warnings = (*on_dates, *notes_about(name, forecast_warnings(scenario, result)))
    return OneAircraft(
        scenario, data, name, today, items, wear, warnings, caution(data, scenario, result, of_whole_fleet=False)
    )


def aircraft_of(data: DataSet) -> list[str]:
    """Those with readings, and then those that only the status table or the due list names."""
    return list(dict.fromkeys([*data.readings.aircraft_names, *present_status(data).aircraft]))


def _forecast_if_any(scenario: OneAircraftScenario, data: DataSet) -> Forecast | None:
    """Scheduled items still fall due where there are no readings, or no limits."""
    try:
        return forecast(data, scenario)
    except InputError:
        if data.tasks is None and data.status is None:
            raise
        return None


def _most_urgent(data: DataSet, result: Forecast | None, items: pd.DataFrame) -> str:
    if result is not None:
        return data.readings.aircraft_names[result.order[0]]
    return str(items.aircraft.iloc[0]) if len(items) else aircraft_of(data)[0]
