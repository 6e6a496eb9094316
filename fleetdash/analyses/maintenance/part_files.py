"""The files of parts and of inspection records that a scenario names, with its `columns` shared out between them."""

from collections.abc import Mapping

from fleetdash.analyses.files import ScenarioWithFiles, blaming
from fleetdash.errors import InputError
from fleetdash.tables.kinds.parts import PartTable, read_inspections, read_installed
from fleetdash.tables.table import NoSuchColumnError, SourceFile

READERS = {"records": read_inspections, "parts": read_installed}


def read_part_files(scenario: ScenarioWithFiles, files: Mapping[str, SourceFile]) -> dict[str, PartTable]:
    """By the scenario's key. A heading applies to whichever file has it; a role such as `parts.age`, to that file."""
    columns = scenario.columns or {}
    for role in columns:
        if "." in role and (key := role.partition(".")[0]) not in files:
            raise InputError(f"columns: the scenario names no file under {key}.", "columns")
    tables = {}
    missing: list[str] = []
    for key, file in files.items():
        own = {role.removeprefix(f"{key}."): names for role, names in columns.items() if role.startswith(f"{key}.")}
        shared = {role: names for role, names in columns.items() if "." not in role and role not in own}
        while key not in tables:
            with blaming(key):
                try:
                    tables[key] = READERS[key](file, scenario.options_for(file, shared | own))
                except NoSuchColumnError as error:
                    missing.append(error.reference)
                    is_shared = any(error.reference in names for names in shared.values())
                    if not is_shared or missing.count(error.reference) == len(files):
                        raise
                    shared = {role: [n for n in names if n != error.reference] for role, names in shared.items()}
    return tables
