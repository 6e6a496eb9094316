"""Which column of a table of readings holds what, and which of the three shapes the table has."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from typing import cast

import pandas as pd

from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.cells.units import known_unit
from fleetdash.tables.columns.contents import Contents
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.settling import ColumnRole, Settling, TableKind, by_heading, settle
from fleetdash.tables.columns.vocabulary import ROLE_LABELS, meaning
from fleetdash.tables.kinds.limits import LIMIT_ROLES, parameter_key
from fleetdash.tables.kinds.reading_columns.aircraft import find_aircraft, join_parts
from fleetdash.tables.kinds.reading_columns.bookkeeping import leave_out_bookkeeping
from fleetdash.tables.kinds.reading_columns.clock import check_clock, name_clock, weigh_clocks
from fleetdash.tables.kinds.reading_columns.clues import Limited
from fleetdash.tables.kinds.reading_columns.dates import find_dates
from fleetdash.tables.kinds.reading_columns.events import find_events
from fleetdash.tables.kinds.reading_columns.positions import find_positions
from fleetdash.tables.kinds.reading_columns.values import check_shape, shape_of, take_values
from fleetdash.tables.options import SHAPE_WORDS, ReadOptions, Role, Shape
from fleetdash.tables.table import Table

# Each rule builds on those before it.
_RULES = (
    name_clock,
    find_aircraft,
    join_parts,
    weigh_clocks,
    find_positions,
    find_dates,
    take_values,
    check_shape,
    check_clock,
    leave_out_bookkeeping,
    find_events,
)


@dataclass(frozen=True)
class Mapping:
    shape: Shape
    settling: Settling

    @property
    def roles(self) -> dict[SheetColumn, Role]:
        return cast(dict[SheetColumn, Role], self.settling.roles)

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(self.settling.notes)

    @property
    def sentence(self) -> str:
        names = self.settling.names
        parts = [SHAPE_WORDS[self.shape].capitalize()]
        for role, what in (("aircraft", "aircraft"), ("time", "running time"), ("date", "dates"), ("event", "events")):
            if columns := self.all(role):
                parts.append(f"{what} from {names(columns)}")
        return "; ".join(parts)

    @property
    def name_parts(self) -> list[SheetColumn]:
        """The columns of an aircraft's name. A numbered position comes last, wherever it stands in the file."""

        def is_position(column: SheetColumn) -> bool:
            is_known = column in self.settling.chosen or getattr(meaning(column.label), "role", "") == "aircraft"
            return not is_known and self.settling.contents(column).is_numeric

        return sorted(self.all("aircraft"), key=is_position)

    def all(self, role: str) -> list[SheetColumn]:
        return self.settling.all(role)

    def one(self, role: str) -> SheetColumn | None:
        return self.settling.one(role)


def map_columns(table: Table, options: ReadOptions, limited: Collection[str] = (), one_limit: bool = False) -> Mapping:
    """`limited` names the parameters that have limits; `one_limit` says that a single figure serves all."""
    limits = Limited(frozenset(map(parameter_key, limited)), one_limit)
    settling = settle(table, _readings_kind(limits), options)
    return Mapping(shape_of(settling, limits), settling)


def _readings_kind(limited: Limited) -> TableKind:
    def named(key: str) -> Callable[[str], float | None]:
        def rank(heading: str) -> float | None:
            if key == "unit" and heading.casefold() == "unit":
                return 1
            found = limited.meaning(heading)
            return found.rank if found and found.role == key else None

        return rank

    def role(key: Role) -> ColumnRole:
        return ColumnRole(key, ROLE_LABELS[key], named(key))

    # The aircraft, the time and the date have rules of their own, since their headings mislead most.
    roles = (
        ColumnRole("aircraft", ROLE_LABELS["aircraft"], _by_own_rule, may_repeat=True),
        ColumnRole("time", ROLE_LABELS["time"], _by_own_rule),
        ColumnRole("date", ROLE_LABELS["date"], _by_own_rule),
        replace(role("parameter"), narrow=_the_first),
        replace(role("value"), holds=_holds_readings, may_repeat=True),
        replace(role("unit"), holds=_holds_units, narrow=_the_first),
        replace(role("group"), may_repeat=True),
        replace(role("condition"), may_repeat=True),
        replace(role("event"), narrow=_the_filled),
        *map(role, LIMIT_ROLES),
    )
    rules: list[Callable[[Settling], None]] = [partial(rule, limited=limited) for rule in _RULES]
    return TableKind(
        "readings", roles, (by_heading, *rules), remedy="Ignore the one that is not.", field="ignore_column"
    )


def _by_own_rule(_heading: str) -> None:
    return None


def _the_first(_settling: Settling, columns: list[SheetColumn]) -> list[SheetColumn]:
    return columns[:1]


def _the_filled(settling: Settling, columns: list[SheetColumn]) -> list[SheetColumn]:
    return [column for column in columns if settling.table.filled(column).any()] or columns


def _holds_readings(contents: Contents) -> bool:
    """A column headed "Result" may hold only "OK"."""
    return bool((contents.kinds > Kind.CLOCK).any() or contents.bounds)


def _holds_units(contents: Contents) -> bool:
    """A column headed "Unit" may hold mm and bar, or the units of a fleet."""
    cells = contents.table.cells[pd.unique(contents.codes[contents.filled])[:20]]
    units = sum(known_unit(str(cell)) is not None and len(str(cell)) > 1 for cell in cells)
    return contents.column.label.casefold() != "unit" or 2 * units >= len(cells)
