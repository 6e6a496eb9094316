"""A scenario, and the files that it names."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from fleetdash.analyses.column_choices import roles_by_heading
from fleetdash.analyses.examples import parse_scenario
from fleetdash.analyses.files import Saved, Sources
from fleetdash.analyses.scenario import Scenario, validated
from fleetdash.api.fleet import ChosenColumns, OneLimit
from fleetdash.api.schedule import CORRECTION_KEYS, options_of, with_schedule
from fleetdash.api.sources import open_workspace, read_file
from fleetdash.errors import InputError
from fleetdash.questions import Analysis, analysis_of, question_name
from fleetdash.tables.kinds.demo import DEMO_NAMES, demo_fleet
from fleetdash.tables.kinds.importing import read_data_set
from fleetdash.tables.kinds.readings import DataSet
from fleetdash.tables.table import SourceFile

_ID = re.compile("[0-9a-f]{12}")

_NO_READINGS = "<none>"


class _DataKeys(OneLimit, ChosenColumns):
    """Keys that go with `data` where that is a path."""

    limits: str | None = None


class _ScheduleKeys(Scenario):
    """Keys that give a fleet a status table or a due list."""

    status: str | None = None
    due_list: str | None = None


@dataclass(frozen=True)
class Places:
    """Where the names in a scenario are looked up."""

    folder: Path
    workspace: Path | None = None
    database_url: str | None = None
    tables: Mapping[str, SourceFile] = field(default_factory=dict)  # already in memory
    fleets: Mapping[str, DataSet] = field(default_factory=dict)

    def file(self, name: str) -> SourceFile:
        if name in self.tables:
            return self.tables[name]
        if self._is_id(name):
            return open_workspace(self.workspace, self.database_url).attachments.file(name)
        return read_file(self.folder / name)

    def data(self, name: str, given: _DataKeys, corrections: Mapping[str, Any]) -> DataSet:
        if name not in self.fleets and name not in DEMO_NAMES and not self._is_id(name):
            options = options_of("readings", corrections)
            options = options.model_copy(update={"columns": options.columns | roles_by_heading(given.columns)})
            return read_data_set(
                self.file(name), self.file(given.limits) if given.limits else None, options, given.limit
            )
        if given.columns:
            raise InputError(
                "columns: those of a fleet that is stored, or has been read, were settled on reading.", "columns"
            )
        if given.limits is not None or given.limit is not None:
            raise InputError("limits: a fleet that is stored, or has been read, has its own.", "limits")
        if name in self.fleets:
            return self.fleets[name]
        if name in DEMO_NAMES:
            return demo_fleet(name)
        return open_workspace(self.workspace, self.database_url).data_sets.get(name)

    def saved(self, name: str) -> Saved:
        if self._is_id(name):
            return open_workspace(self.workspace, self.database_url).sources.saved(name)
        path = (self.folder / name).expanduser()
        scenario = parse_scenario(read_file(path).content)
        _, values, sources, _ = _opened(scenario, replace(self, folder=path.parent))
        return Saved(path.name, values, sources)

    def _is_id(self, name: str) -> bool:
        return bool(_ID.fullmatch(name)) and not (self.folder / name).exists()


def answered(scenario: Mapping[str, Any], places: Places) -> tuple[Analysis, dict[str, Any], Any]:
    """The analysis that the scenario asks for, all its settings, and its result."""
    analysis, values, sources, about_files = _opened(scenario, places)
    result = analysis.result(values, sources)
    settings = analysis.checked(values, whole=True, sources=sources) | about_files
    return analysis, {key: value for key, value in settings.items() if value != _NO_READINGS}, result


def _opened(scenario: Mapping[str, Any], places: Places) -> tuple[Analysis, dict[str, Any], Sources, dict[str, Any]]:
    """The analysis, its own keys, their sources, and the keys that say how to read the fleet."""
    analysis, values = analysis_of(scenario), dict(scenario)
    if question_name(values) == "plan" and isinstance(values.get("due"), str):
        if "due_list" in values:
            raise InputError("due: it names a file, and so does due_list. Keep one.", "due")
        values["due_list"] = values.pop("due")
    own = {key: values.pop(key) for key in _DataKeys.model_fields if key in values and "data" in values}
    if "columns" in own and any(isinstance(values.get(key), str) for key in ("lives", "parts")):
        # They are about those files, and not the fleet's.
        values["columns"] = own.pop("columns")
    data_keys = validated(_DataKeys, own)
    corrections = _taken(values, analysis, CORRECTION_KEYS)
    tables = _taken(values, analysis, tuple(_ScheduleKeys.model_fields))
    named = validated(_ScheduleKeys, tables)
    if tables:
        values.setdefault("data", _NO_READINGS)

    @cache
    def fleet(name: str) -> DataSet:
        data = None if name == _NO_READINGS else places.data(name, data_keys, corrections)
        status, due_list = (places.file(each) if each else None for each in (named.status, named.due_list))
        return with_schedule(data, status, due_list, corrections)

    return analysis, values, Sources(places.file, fleet, places.saved), own | tables | corrections


def _taken(values: dict[str, Any], analysis: Analysis, keys: tuple[str, ...]) -> dict[str, Any]:
    """Those keys, out of a question about a fleet. A due list can stand in for `data`."""
    fields = analysis.scenario.model_fields
    has_files = "due" in fields and ("due_list" in values or "status" in values)
    if "data" not in fields or ("data" not in values and values["analysis"] != "due" and not has_files):
        return {}
    return {key: values.pop(key) for key in keys if key in values and key not in fields}
