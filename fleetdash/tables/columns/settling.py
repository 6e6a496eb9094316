"""The one way in which the columns of any kind of table get their roles.

A kind of table lists its roles and its rules. Roles are then given in order of certainty:

1. by the user;
2. by the kind's rules, in order. One of them is `by_heading`, which gives a role to the column that is named like it
   and holds what it needs; the others go by what the columns hold;
3. a column that is left over is reported as not used, unless it would change the answer.

Wherever two readings are plausible and differ, the reader asks. It never picks one in silence.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from fleetdash.errors import InputError
from fleetdash.phrases import listed, quoted
from fleetdash.tables.columns.contents import Contents
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SHEET_COLUMN, Table

IGNORE = "ignore"


def _anything(_contents: Contents) -> bool:
    return True


def _none_better(_settling: "Settling", candidates: list[SheetColumn]) -> list[SheetColumn]:
    return candidates


def _first(_settling: "Settling", candidates: list[SheetColumn]) -> SheetColumn:
    return candidates[0]


def _harmless(_settling: "Settling", _column: SheetColumn) -> bool:
    return False


@dataclass(frozen=True)
class ColumnRole:
    key: str  # as a scenario's `columns` writes it
    label: str  # as the preview shows it, and in lower case as a message does
    rank: Callable[[str], float | None]  # how well a heading names it, from 0 for the best; None if it does not
    holds: Callable[[Contents], bool] = _anything  # whether a column could be it, by its cells
    is_needed: bool = False
    may_repeat: bool = False
    # Of several columns that are named like it, those that stay plausible once their cells are weighed.
    narrow: Callable[["Settling", list[SheetColumn]], list[SheetColumn]] = _none_better
    # Of those, the one that a question gives as its example.
    suggest: Callable[["Settling", list[SheetColumn]], SheetColumn] = _first
    # Whether a column that is left over may be it, so that leaving it out would change the answer.
    suspects: Callable[["Settling", SheetColumn], bool] = _harmless


@dataclass(frozen=True)
class TableKind:
    name: str
    roles: tuple[ColumnRole, ...]
    rules: tuple[Callable[["Settling"], None], ...]
    remedy: str = ""  # for a doubt, if the kind is not read by a scenario, whose remedy is `columns`
    field: str = "columns"  # the setting that settles such a doubt

    def role(self, key: str) -> ColumnRole:
        return next(role for role in self.roles if role.key == key)

    def named_by(self, heading: str) -> str | None:
        """The role that a heading suggests, before any cell is seen. It finds a sheet's header."""
        ranks = {role.key: rank for role in self.roles if (rank := role.rank(heading)) is not None}
        return min(ranks, key=ranks.__getitem__, default=None)


class SettlingError(InputError):
    """It carries the roles so far, so that a page can offer them for correction."""

    def __init__(
        self, message: str, field: str | None, settling: "Settling", column: SheetColumn | None = None
    ) -> None:
        super().__init__(message, field)
        self.settling = settling
        self.column = column  # that holds a wrong cell


class ColumnQuestion(SettlingError):
    """The user must settle something."""


@dataclass(eq=False)
class Settling:
    """A table whose columns are being given roles, or have been."""

    kind: TableKind
    table: Table
    options: ReadOptions
    roles: dict[SheetColumn, str] = field(default_factory=dict)
    chosen: frozenset[SheetColumn] = frozenset()  # by the user
    notes: list[str] = field(default_factory=list)
    _contents: dict[SheetColumn, Contents] = field(default_factory=dict)

    def contents(self, column: SheetColumn) -> Contents:
        return self._contents.setdefault(column, Contents(self.table, column))

    def all(self, role: str) -> list[SheetColumn]:
        return [column for column, given in self.roles.items() if given == role]

    def one(self, role: str) -> SheetColumn | None:
        return next(iter(self.all(role)), None)

    def was_chosen(self, role: str) -> bool:
        return any(column in self.chosen for column in self.all(role))

    def free(self) -> list[SheetColumn]:
        return [column for column in self.table.columns if column not in self.roles]

    def give(self, column: SheetColumn, role: str, because: str = "") -> None:
        """Give `because` wherever the heading alone does not explain the role. It is told to the user."""
        self.roles[column] = role
        if because:
            label = self.kind.role(role).label.lower()
            self.notes.append(f"Column {quoted(column.label)} was taken as the {label}, since {because}.")

    def ask(self, doubt: str, role: str, suggested: SheetColumn | None = None, field: str = "columns") -> None:
        """Refuse, with the remedy. For a file that must go on opening, warn instead and let the rule carry on."""
        example = suggested.label if suggested else "…"
        message = f'{doubt} Choose the column\'s role, as in columns = {{ {role} = "{example}" }}.'
        if self.kind.remedy:
            message = f"{doubt} {self.kind.remedy}"
            field = self.kind.field
        self.doubt(message, field)

    def doubt(self, message: str, field: str) -> None:
        """As `ask`, for a message that holds its own remedy."""
        if not self.options.never_ask:
            raise ColumnQuestion(message, field, self)
        self.notes.append(message)

    @contextmanager
    def reading(self) -> Iterator[None]:
        """A cell that is refused may lie in a column with the wrong role, so the refusal carries the roles too."""
        try:
            yield
        except SettlingError:
            raise
        except InputError as error:
            raise SettlingError(str(error), error.field, self) from None

    def distinct(self, columns: Sequence[SheetColumn]) -> int:
        """How many different rows these columns make between them."""
        keys = np.column_stack([self.contents(column).codes for column in columns])
        return int((~pd.DataFrame(keys).duplicated()).sum())

    def names(self, columns: Sequence[SheetColumn]) -> str:
        return self.table.column_names(columns)


def settle(table: Table, kind: TableKind, options: ReadOptions) -> Settling:
    """Every column ends with a role, which may be IGNORE."""
    settling = Settling(kind, table, options)
    _take_choices(settling)
    for rule in kind.rules:
        rule(settling)
    _check_roles(settling)
    _account_for_the_rest(settling)
    return settling


def by_heading(settling: Settling, only: Sequence[str] = ()) -> None:
    """A column goes to the role that its heading names best, among those that its cells allow."""
    roles = [role for role in settling.kind.roles if not only or role.key in only]
    named: dict[str, list[tuple[float, SheetColumn]]] = {}
    for column in settling.free():
        ranks = {
            role.key: rank
            for role in roles
            if (rank := role.rank(column.label)) is not None and role.holds(settling.contents(column))
        }
        if ranks:
            key = min(ranks, key=ranks.__getitem__)
            named.setdefault(key, []).append((ranks[key], column))

    for role in roles:
        candidates = [column for _, column in sorted(named.get(role.key, []), key=lambda pair: pair[0])]
        if not candidates or settling.was_chosen(role.key):
            continue
        if role.may_repeat:
            settling.roles |= dict.fromkeys(candidates, role.key)
        elif not settling.all(role.key) and (plausible := role.narrow(settling, candidates)):
            best, *others = plausible
            if rivals := [each for each in others if not settling.contents(each).is_same_as(settling.contents(best))]:
                doubt = f"{settling.names([best, *rivals])} could each be the {role.label.lower()}."
                settling.ask(doubt, role.key, role.suggest(settling, [best, *rivals]))
            settling.give(best, role.key)


def _take_choices(settling: Settling) -> None:
    known = [*(role.key for role in settling.kind.roles), IGNORE]
    for heading, role in settling.options.columns.items():
        if role not in known:
            raise InputError(
                f"A table of {settling.kind.name} has no role {quoted(role)}. Its roles are {listed(known, most=20)}.",
                "columns",
            )
        settling.roles[settling.table.column(heading)] = role
    settling.chosen = frozenset(settling.roles)


def _check_roles(settling: Settling) -> None:
    for role in settling.kind.roles:
        columns, label = settling.all(role.key), role.label.lower()
        if len(columns) > 1 and not role.may_repeat:
            raise ColumnQuestion(
                f"Only one column can be the {label}, not {settling.names(columns)}.", "columns", settling
            )
        if role.is_needed and not columns:
            raise ColumnQuestion(
                f"No column holds the {label}. The columns are {settling.table.column_names()}. "
                f'Choose one, as in columns = {{ {role.key} = "…" }}.',
                "columns",
                settling,
            )


def _account_for_the_rest(settling: Settling) -> None:
    for column in settling.free():
        for role in settling.kind.roles:
            if not settling.was_chosen(role.key) and role.suspects(settling, column):
                doubt = (
                    f"Column {quoted(column.label)} is not used, but may be the {role.label.lower()}, which would "
                    "change the answer. If it is not, ignore it."
                )
                settling.ask(doubt, role.key, column)
    settling.roles = {column: settling.roles.get(column, IGNORE) for column in settling.table.columns}
    unused = [
        column
        for column in settling.all(IGNORE)
        if column.label != SHEET_COLUMN and settling.table.filled(column).any()
    ]
    if unused:
        settling.notes.append(f"Not used: {'column' if len(unused) == 1 else 'columns'} {settling.names(unused)}.")
