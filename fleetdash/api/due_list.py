"""The due list from Python, on which the command also rests."""

import datetime
from collections.abc import Mapping
from typing import Any

from fleetdash.analyses.due import analysis
from fleetdash.analyses.due.scenario import DueScenario
from fleetdash.analyses.scenario import DEFAULT_GAMMA, validated
from fleetdash.api.answer import Answer
from fleetdash.api.fleet import Fleet, data_of, read_data
from fleetdash.api.schedule import CORRECTION_KEYS, correcting, options_of, with_schedule
from fleetdash.api.sources import PathOrFrame, source_of
from fleetdash.errors import InputError
from fleetdash.reports.due.report import report
from fleetdash.tables.kinds.readings import DataSet


def due(
    due_list: PathOrFrame | Fleet | None = None,
    status: PathOrFrame | None = None,
    *,
    readings: PathOrFrame | Fleet | None = None,
    limits: PathOrFrame | None = None,
    limit: float | None = None,
    today: datetime.date | str | None = None,
    gamma: float = DEFAULT_GAMMA,
    **settings: Any,
) -> Answer:
    """List scheduled tasks and wear forecasts together, by the date on which each falls due.

    Give a due list, or readings, or both; a Fleet may come first, for its forecasts alone. `settings` are the other
    flags of `fleetdash due`, with underscores: `soon_days`, `aircraft`, `base`, `within_days`, and corrections such as
    `date_order="day-first"`, `status_sheet="Fleet"` or `due_list_columns={"interval_hours": "Every"}`.
    """
    if isinstance(due_list, Fleet):
        if readings is not None:
            raise InputError("readings: the fleet has its own.", "readings")
        readings, due_list = due_list, None
    corrections = {key: settings.pop(key) for key in CORRECTION_KEYS if key in settings}
    for key in ("columns", "sheet", "header_row", "separator"):
        if key in settings:
            raise InputError(f"{key}: say of which file, as in due_list_{key} or status_{key}.", key)
    if "data" in settings:
        raise InputError("data: give a Fleet as readings, or ask with fleetdash.run.", "data")
    scenario = validated(DueScenario, settings | {"today": today, "gamma": gamma})
    result = analysis.run(scenario, read_due_data(due_list, status, readings, limits, limit, corrections))
    return Answer(result, report(result))


def read_due_data(
    due_list: PathOrFrame | None,
    status: PathOrFrame | None,
    readings: PathOrFrame | Fleet | None,
    limits: PathOrFrame | None,
    limit: float | None,
    corrections: Mapping[str, Any],
) -> DataSet:
    data = None
    if readings is not None and not isinstance(readings, Fleet):
        options = options_of("readings", corrections).model_dump(exclude_defaults=True)
        by_role: dict[str, list[str]] = {}
        for heading, role in options.pop("columns", {}).items():
            by_role.setdefault(role, []).append(heading)
        with correcting("readings"):
            data = read_data(readings, limits, limit, options | {"columns": by_role})
    elif limits is not None or limit is not None:
        raise InputError("Limits go with a file of readings. A fleet that has been read has its own.", "readings")
    elif readings is not None:
        data = data_of(readings)
    return with_schedule(
        data,
        None if status is None else source_of(status, "status"),
        None if due_list is None else source_of(due_list, "due_list"),
        corrections,
    )
