"""Which column of a table of readings holds what, and which of the three shapes the table has."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np
import pandas as pd

from fleetdash.arrays import IntArray, any_along
from fleetdash.phrases import quoted
from fleetdash.tables.cells.labelling import filled_down
from fleetdash.tables.cells.numbers import Kind, parse_cell
from fleetdash.tables.cells.units import known_unit
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.settling import ColumnQuestion, ColumnRole, Settling, TableKind
from fleetdash.tables.columns.vocabulary import ROLE_LABELS, TOTALS, VAGUE_AIRCRAFT, VAGUE_TIME, Meaning, meaning, words
from fleetdash.tables.kinds.limits import LIMIT_ROLES, parameter_key
from fleetdash.tables.options import SHAPE_WORDS, ReadOptions, Role, Shape
from fleetdash.tables.table import SHEET_COLUMN, Table

# More repeats than this mean that some column tells the rows apart.
REPEATED_SHARE = 0.25
SAMPLE_ROWS = 50_000
MOST_CANDIDATES = 30
_LOOKS_LIKE_ID = re.compile(r".*\d.*|[A-Z]{1,2}-[A-Z]{3,4}")
_NAME_THE_TIME = "Name that column “Hours”, or choose it as the time column."
_DATE = re.compile(r"\d{1,4}[-./]\d{1,2}[-./]\d{1,4}.*")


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
        parts = [f"{SHAPE_WORDS[self.shape].capitalize()}"]
        for role, what in (("aircraft", "aircraft"), ("time", "running time"), ("event", "events")):
            if columns := self.all(role):
                parts.append(f"{what} from {names(columns)}")
        return "; ".join(parts)

    def all(self, role: str) -> list[SheetColumn]:
        return self.settling.all(role)

    def one(self, role: str) -> SheetColumn | None:
        return self.settling.one(role)


_ROLES = tuple(ColumnRole(key, label, lambda _: None) for key, label in ROLE_LABELS.items())


def map_columns(table: Table, options: ReadOptions, limited: Collection[str] = (), one_limit: bool = False) -> Mapping:
    """`limited` names the parameters that have limits; `one_limit` says that a single figure serves all."""
    return _Mapper(table, options, {parameter_key(name) for name in limited}, one_limit).mapping()


def _like_ids(columns: Sequence[SheetColumn]) -> bool:
    return all(_LOOKS_LIKE_ID.fullmatch(column.name) for column in columns)


class _Mapper:
    """Roles are given in order of certainty: by the user, by a usual name, and then by what the cells hold."""

    def __init__(self, table: Table, options: ReadOptions, limited: set[str], one_limit: bool) -> None:
        self.table, self.shape, self.limited, self.one_limit = table, options.shape, limited, one_limit
        self.roles: dict[SheetColumn, Role] = {
            table.column(name): cast(Role, role) for name, role in options.columns.items()
        }
        self.options = options
        self.chosen = set(self.roles.values())
        self.notes: list[str] = []
        kinds = table.kinds[:SAMPLE_ROWS]
        self.numbers, self.texts = (kinds > Kind.CLOCK).sum(axis=0), np.isin(kinds, [Kind.TEXT, Kind.CLOCK]).sum(axis=0)
        self.used = any_along(table.kinds > Kind.EMPTY, axis=0)

    def mapping(self) -> Mapping:
        self._take_usual_names()
        self._check_time()
        if not self._with("aircraft") and self.shape != "aircraft-columns":
            self._find_aircraft()
        self._join_parts()
        self._explain_repeats()
        self._take_values()
        shape = self._settle_shape()
        if shape == "aircraft-columns":
            # There a row belongs to no one aircraft.
            self.roles |= dict.fromkeys(self._with("event"), "ignore")
        roles = {column: self.roles.get(column, "ignore") for column in self.table.columns}
        ignored = [
            c for c, role in roles.items() if role == "ignore" and self.used[c.position] and c.label != SHEET_COLUMN
        ]
        if ignored:
            self.notes.append(f"Not used: {'column' if len(ignored) == 1 else 'columns'} {self._names(ignored)}.")
        return Mapping(shape, self._settling(roles))

    def _take_usual_names(self) -> None:
        named = [(found, c) for c in self._free() if (found := meaning(c.label)) and not self._has_limit(c)]
        for found, column in sorted(named, key=lambda pair: pair[0].rank):
            role = found.role
            if role == "aircraft" and self._holds_units(column):
                role = "unit"
            if (role == "value" and not self.numbers[column.position]) or self._is_time_of_day(found, column):
                continue
            wanted = role not in (*self.chosen, "ignore") and (role in ("group", "value") or not self._with(role))
            if wanted and not (role == "aircraft" and self.shape == "aircraft-columns"):
                self.roles[column] = role
        for role in ("time", "parameter", "unit", "event", *LIMIT_ROLES):
            if len(several := self._with(role)) > 1:
                raise self._error(f"Only one column can be the {role} column, not {self._names(several)}.", "columns")

    def _check_time(self) -> None:
        if not self._with("time"):
            across = sum(parse_cell(column.label)[0] > Kind.TEXT for column in self.table.columns) >= 3
            raise self._error(
                f"No column holds running time, such as hours or cycles; a date alone is not enough. The columns are "
                f"{self.table.column_names()}. "
                + ("If the hours run across the top, transpose the table." if across else _NAME_THE_TIME),
                "time_column",
            )
        time, found = self._with("time")[0], meaning(self._with("time")[0].label)
        rivals = [column for column in self._free() if meaning(column.label) == found and not self._has_limit(column)]
        if rivals and "time" not in self.chosen:
            del self.roles[time]
            raise self._error(
                f"{self._names([time, *rivals])} could each be the running time. Choose one.", "time_column"
            )

    def _is_time_of_day(self, found: Meaning, column: SheetColumn) -> bool:
        if found.role != "time" or found.rank < VAGUE_TIME:
            return False
        clocks = self.table.kinds[:, column.position] == Kind.CLOCK
        return bool(clocks.any() and self.table.parsed.value[self.table.codes_of(column)[clocks]].max() < 24)

    def _join_parts(self) -> None:
        """An engine, serial number or side that varies within one aircraft marks another part, with its own wear."""
        if "aircraft" in self.chosen or not self._with("aircraft"):
            return
        for column in self._free():
            found, keys = meaning(column.label), [*self._with("aircraft"), *self._with("parameter")]
            if found and found.role == "aircraft" and found.rank < VAGUE_AIRCRAFT and self._is_label(column):
                rows = min(len(self.table.codes), SAMPLE_ROWS)
                if self._distinct(keys) < self._distinct([*keys, column]) <= rows / 2:
                    self.roles[column] = "aircraft"
                    self.notes.append(
                        f"Column {quoted(column.label)} is added to the aircraft's name, since it varies."
                    )

    def _find_aircraft(self) -> None:
        """A column of recurring names under an unusual heading."""
        rows = min(len(self.table.codes), SAMPLE_ROWS)
        candidates = sorted(self._unexplained(), key=self._is_numeric)[:MOST_CANDIDATES]
        recurring = [c for c in candidates if self._is_label(c) and 1 < self._distinct([c]) <= 0.75 * rows]
        worded = [column for column in recurring if not self._is_numeric(column)]
        if len(worded) == 1:
            self.roles[worded[0]] = "aircraft"
            self.notes.append(f"Column {self._names(worded)} was taken as the aircraft, since its names recur.")
        elif worded or (recurring and self._runs_restart() and len(self.table.sheet_names) == 1):
            raise self._error(
                f"No column has a usual name for the aircraft. It may be {self._names(worded or recurring)}: "
                "name it “Aircraft”, or choose it as the aircraft column.",
                "aircraft_column",
            )

    def _explain_repeats(self) -> None:
        """Many rows with one aircraft and time are told apart by a column: an engine's position, or a parameter."""
        keys = [*self._with("aircraft"), *self._with("time"), *self._with("parameter")]
        enough = (1 - REPEATED_SHARE) * min(len(self.table.codes), SAMPLE_ROWS)
        if not self._with("aircraft") or (distinct := self._distinct(keys)) >= enough:
            return
        parts = [c for c in self._free() if (found := meaning(c.label)) and found.role == "aircraft"]
        worded = [c for c in self._unexplained() if not self._is_numeric(c) and self._is_label(c)]
        sheets = [column for column in self._free() if column.label == SHEET_COLUMN and self._one_plain_value()]
        for column in (*parts, *worded, *sheets)[:MOST_CANDIDATES]:
            if self._distinct([*keys, column]) >= enough and self._distinct([column]) <= max(distinct, 2):
                is_part = column in parts or bool(self._with("parameter")) or len(self._numeric_columns()) > 1
                self.roles[column] = "aircraft" if is_part else "parameter"
                use = "is added to the aircraft's name" if is_part else "was taken as the parameter"
                self.notes.append(f"Column {quoted(column.label)} {use}, since it tells apart rows of the same time.")
                return

    def _take_values(self) -> None:
        if not self._with("value"):
            self.roles |= dict.fromkeys(self._numeric_columns(), "value")
        elif not self._with("parameter") and "value" not in self.chosen:
            self.roles |= {column: "value" for column in self._free() if self._has_limit(column)}
        if not self._with("value"):
            raise self._error(
                f"No column holds readings. The columns are {self.table.column_names()}. "
                "Add the measured values, or choose their column.",
                "value_column",
            )

    def _settle_shape(self) -> Shape:
        values = self._with("value")
        shape = self.shape or self._likely_shape(values)
        if shape == "aircraft-columns" and self._with("aircraft"):
            raise self._error("With a column per aircraft, no other column can name the aircraft.", "shape")
        if shape == "parameter-columns" and self._with("parameter"):
            raise self._error("With a column per parameter, no other column can name the parameter.", "shape")
        if shape == "rows" and len(values) > 1:
            raise self._error(
                f"A row per reading needs one column of values, and {self._names(values)} all hold numbers. "
                "Name the right one “Value”, or choose it.",
                "value_column",
            )
        self._explain_sheets(shape)
        is_plain = bool(self._with("parameter")) and _like_ids(values)
        if self.shape is None and not self._with("aircraft") and not is_plain:
            whose = "" if shape == "aircraft-columns" else ", all of one aircraft"
            self.notes.append(
                f"No column names the aircraft, so the table was read as {SHAPE_WORDS[shape]}{whose}. "
                "If that is wrong, choose the shape or the aircraft column."
            )
        return shape

    def _explain_sheets(self, shape: Shape) -> None:
        """Stacked sheets are parameters, or aircraft, or else just later pages of the same log."""
        sheet = self.table.columns[-1]
        if len(self.table.sheet_names) == 1 or sheet in self.roles:
            return
        has_limits = bool(self.limited & set(map(parameter_key, self.table.sheet_names)))
        if shape == "aircraft-columns":
            times = self._with("time")
            role: Role | None = (
                "parameter" if has_limits or self._distinct([*times, sheet]) > 1.5 * self._distinct(times) else None
            )
        else:
            role = "parameter" if has_limits and self._one_plain_value() else "aircraft"
        if role and not self._with(role):
            self.roles[sheet] = role
            self.notes.append(f"Each sheet was taken as one {role}.")

    def _likely_shape(self, values: list[SheetColumn]) -> Shape:
        if self._with("aircraft") or len(values) == 1:
            return "rows" if self._with("parameter") else "parameter-columns"
        if self._with("parameter"):
            return "aircraft-columns"
        if any(map(self._has_limit, values)) or len({column.unit for column in values}) > 1:
            return "parameter-columns"
        one_parameter = self.one_limit or len(self.limited) == 1
        return "aircraft-columns" if one_parameter or _like_ids(values) else "parameter-columns"

    def _numeric_columns(self) -> list[SheetColumn]:
        has_header, ids_in_header = self.table.header.row > 0, not self._with("aircraft")

        def is_unmeasured_aircraft(column: SheetColumn) -> bool:
            is_blank = column.named and not self.texts[column.position]
            return ids_in_header and is_blank and _like_ids([column])

        return [
            column
            for column in self._unexplained()
            if (column.named or not has_header)
            and not (ids_in_header and " ".join(words(column.name)) in TOTALS)
            and (self._is_numeric(column) or self._has_limit(column) or is_unmeasured_aircraft(column))
        ]

    def _one_plain_value(self) -> bool:
        """One column headed "Value" or the like, which leaves the parameter to be named elsewhere."""
        return [bool(meaning(column.label)) for column in self._with("value")] == [True]

    def _is_numeric(self, column: SheetColumn) -> bool:
        return bool(0 < self.numbers[column.position] >= self.texts[column.position])

    def _is_label(self, column: SheetColumn) -> bool:
        """Names or whole numbers in nearly every row, and not dates."""
        codes = filled_down(self.table, column)[0][:SAMPLE_ROWS]
        kinds, values = self.table.parsed.kind[codes], self.table.parsed.value[codes]
        is_label = (kinds == Kind.TEXT) | (values == np.round(values))
        return bool(is_label.mean() > 0.9) and not _DATE.fullmatch(str(self.table.cells[codes[0]]).strip())

    def _holds_units(self, column: SheetColumn) -> bool:
        """A column headed "Unit" may hold mm and bar, not the units of a fleet."""
        codes = pd.unique(self.table.codes_of(column)[self.table.filled(column)])[:20]
        units = sum(known_unit(str(cell)) is not None and len(str(cell)) > 1 for cell in self.table.cells[codes])
        return column.label.casefold() == "unit" and 2 * units >= len(codes)

    def _has_limit(self, column: SheetColumn) -> bool:
        return parameter_key(column.name) in self.limited

    def _runs_restart(self) -> bool:
        steps = np.diff(self.table.parsed.value[self.table.codes_of(self._with("time")[0])])
        return not self._with("parameter") and bool((steps <= 0).any() and (steps >= 0).any())

    def _distinct(self, columns: Sequence[SheetColumn]) -> int:
        keys: list[IntArray] = [filled_down(self.table, column)[0][:SAMPLE_ROWS] for column in columns]
        return int((~pd.DataFrame(np.column_stack(keys)).duplicated()).sum())

    def _with(self, role: Role) -> list[SheetColumn]:
        return [column for column, given in self.roles.items() if given == role]

    def _free(self) -> list[SheetColumn]:
        return [column for column in self.table.columns if column not in self.roles]

    def _unexplained(self) -> list[SheetColumn]:
        def is_known(column: SheetColumn) -> bool:
            found = meaning(column.label)
            return column.label == SHEET_COLUMN or (found is not None and found.role != "value")

        return [column for column in self._free() if self._has_limit(column) or not is_known(column)]

    def _names(self, columns: Collection[SheetColumn]) -> str:
        return self.table.column_names(columns)

    def _error(self, message: str, field: str) -> ColumnQuestion:
        return ColumnQuestion(message, field, self._settling(self.roles))

    def _settling(self, roles: dict[SheetColumn, Role]) -> Settling:
        chosen = frozenset(map(self.table.column, self.options.columns))
        return Settling(TableKind("readings", _ROLES, ()), self.table, self.options, {**roles}, chosen, self.notes)
