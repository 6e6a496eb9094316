"""A scenario file, and the files that it names. Only here does a path become data."""

import re
import sys
from pathlib import Path
from typing import Any

from fleetdash.analyses.examples import parse_scenario
from fleetdash.analyses.files import Sources
from fleetdash.analyses.scenario import Number, Scenario, validated
from fleetdash.cli.streams import source
from fleetdash.cli.workspaces import open_workspace
from fleetdash.errors import InputError
from fleetdash.questions import analysis_of
from fleetdash.reports.report import Report
from fleetdash.tables import sizes
from fleetdash.tables.kinds.demo import DEMO_ID, demo_fleet
from fleetdash.tables.kinds.importing import read_data_set
from fleetdash.tables.kinds.readings import DataSet
from fleetdash.tables.table import SourceFile

_ID = re.compile("[0-9a-f]{12}")


class _Limits(Scenario):
    """Keys that go with `data` where that is a path."""

    limits: str | None = None
    limit: Number | None = None


def answered(scenario: str, workspace: Path | None, url: str | None) -> tuple[dict[str, Any], Any, Report]:
    """The settings, the result and its report."""
    folder = Path(scenario).parent

    def is_id(name: str) -> bool:
        return bool(_ID.fullmatch(name)) and not (folder / name).exists()

    def file(name: str) -> SourceFile:
        return open_workspace(workspace, url).attachments.file(name) if is_id(name) else source(folder / name)

    def data(name: str) -> DataSet:
        if name != DEMO_ID and not is_id(name):
            return read_data_set(file(name), file(given.limits) if given.limits else None, limit=given.limit)
        if given != _Limits():
            raise InputError("limits: a stored data set has its own.", "limits")
        return demo_fleet() if name == DEMO_ID else open_workspace(workspace, url).data_sets.get(name)

    content = sys.stdin.buffer.read(sizes.MAX_BYTES) if scenario == "-" else source(Path(scenario)).content
    try:
        values = parse_scenario(content)
        analysis = analysis_of(values)
        own = {key: values.pop(key) for key in _Limits.model_fields if key in values and "data" in values}
        given = validated(_Limits, own)
        result = analysis.result(values, Sources(file, data))
    except InputError as error:
        # Here a field is a key of the scenario, not a flag.
        named = error.field is None or str(error).startswith(error.field)
        raise InputError(str(error) + f" (See the key {error.field}.)" * (not named)) from None
    return analysis.checked(values, whole=True) | own, result, analysis.report(result)
