"""Scenarios that name a file. The caller says what a name means: a path on the command line, an id on a server."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from pydantic import Field

from fleetdash.analyses.column_choices import Columns, Entries, overridden, roles_by_heading
from fleetdash.analyses.scenario import Scenario, validated
from fleetdash.errors import InputError
from fleetdash.tables.kinds.readings import DataSet
from fleetdash.tables.options import DecimalMark, ReadOptions
from fleetdash.tables.table import SourceFile

OpenFile = Callable[[str], SourceFile]


@dataclass(frozen=True)
class StoredFile(SourceFile):
    """A file with the choices that were made on its preview."""

    options: ReadOptions
    headings: str = ""  # a key, by which those choices are found for the next file like it


@dataclass(frozen=True)
class Saved:
    """A scenario that another one names, with the sources of its own names."""

    name: str
    values: Mapping[str, Any]
    sources: "Sources"


def _nothing_saved(name: str) -> Saved:
    raise InputError(f"No saved scenario can be opened here, so {name} cannot be read.")


@dataclass(frozen=True)
class Sources:
    file: OpenFile
    data: Callable[[str], DataSet]
    saved: Callable[[str], Saved] = _nothing_saved


class ScenarioWithFiles(Scenario):
    decimal: DecimalMark | None = Field(None, title="Decimal mark in files", description="Where a file leaves it open")
    encoding: str | None = Field(None, description="The encoding of text files")
    sheet: str | None = Field(None, description="The sheet to read in workbooks")
    columns: Columns | None = Field(None, description="For each role, the heading or headings that have it")
    failed_values: Entries | None = Field(None, title="Entries that mean a failure")

    def options_for(self, file: SourceFile, columns: Mapping[str, list[str]] | None) -> ReadOptions:
        """The choices stored with the file, as far as this scenario does not override them."""
        given = self.model_dump(include={"decimal", "encoding", "sheet", "failed_values"}, exclude_none=True)
        own = validated(ReadOptions, given | {"columns": roles_by_heading(columns)})
        return overridden(file.options, own) if isinstance(file, StoredFile) else own


def no_files(name: str) -> SourceFile:
    raise InputError(f"No file can be opened here, so {name} cannot be read.")


@contextmanager
def blaming(field: str) -> Iterator[None]:
    """A refusal that names no setting of the scenario is put down to `field`."""
    try:
        yield
    except InputError as error:
        raise InputError(str(error), error.field if error.field in ScenarioWithFiles.model_fields else field) from None
