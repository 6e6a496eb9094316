"""What a reader made of an upload, in the same terms for every kind of file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.settling import IGNORE, ColumnQuestion, Settling, SettlingError
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile, Table, read_sheets

# Messages say how a scenario would answer. On a page the controls do.
_EXAMPLE = re.compile(r",? as in columns = \{.*?\}")
_COLUMNS = re.compile(r"columns = \{(.*?)\}")
_CHOICE = re.compile(r'(\w+) = (".*?"|\[.*?\])')
_FAILED_VALUES = re.compile(r" in failed_values| Tools differ on this: .*")


@dataclass(frozen=True)
class Status:
    text: str
    count: int
    failed: bool | None  # None until the planner says


@dataclass(frozen=True)
class Understood:
    """As much as could be understood before `error`, if there was one."""

    kind: str
    table: Table | None = None
    roles: Mapping[SheetColumn, str] = field(default_factory=dict)
    role_words: Mapping[str, str] = field(default_factory=dict)
    shared_roles: tuple[str, ...] = ()  # those that several columns may have
    sentence: str = ""
    basis: str = ""  # said after the sentence, and smaller
    notes: tuple[str, ...] = ()
    error: InputError | None = None
    sheet_names: tuple[str, ...] = ()
    statuses: tuple[Status, ...] = ()
    question: str = ""  # about the statuses. The file is not used until it is answered

    @property
    def labels(self) -> list[str]:
        return [column.label for column in self.table.columns] if self.table else []

    @property
    def is_usable(self) -> bool:
        return self.error is None and not self.question

    def for_page(self, message: object) -> str:
        def in_words(columns: re.Match[str]) -> str:
            return " and ".join(
                f"{self.role_words.get(role, role)} for {headings.strip('[]')}"
                for role, headings in _CHOICE.findall(columns[1])
            )

        return _COLUMNS.sub(in_words, _FAILED_VALUES.sub("", _EXAMPLE.sub("", str(message))))

    def settled(self, settling: Settling) -> Self:
        words = {role.key: role.label for role in settling.kind.roles} | {IGNORE: "Not used"}
        shared = tuple(role.key for role in settling.kind.roles if role.may_repeat)
        return replace(self, table=settling.table, roles=dict(settling.roles), role_words=words, shared_roles=shared)

    def failed(self, error: InputError) -> Self:
        known = self.settled(error.settling) if isinstance(error, SettlingError) else self
        return replace(known, error=error)

    def is_asked_about(self, column: SheetColumn) -> bool:
        """A question names the columns in doubt, before any list of them all."""
        if not isinstance(self.error, ColumnQuestion) or column in self.error.settling.chosen or self.question:
            return False
        return quoted(column.label) in str(self.error).partition("The columns are")[0]


def sheet_names(file: SourceFile) -> tuple[str, ...]:
    try:
        return tuple(sheet.name for sheet in read_sheets(file, ReadOptions()))
    except InputError:
        return ()
