"""From a file of readings, and perhaps one of limits, to a DataSet."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePath

import numpy as np
import pandas as pd

from fleetdash.errors import InputError
from fleetdash.phrases import listed, quoted
from fleetdash.tables import sizes
from fleetdash.tables.cells.labelling import read_labels
from fleetdash.tables.cells.names import clean_text, name_key
from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.columns.header import Header, find_header
from fleetdash.tables.columns.mapping import Mapping, map_columns
from fleetdash.tables.columns.phrases import Phrases
from fleetdash.tables.columns.vocabulary import meaning
from fleetdash.tables.formats.sheet import Sheet
from fleetdash.tables.kinds.limit_tables import LimitTable, is_limits_header, limits_header, read_limits, stated_limits
from fleetdash.tables.kinds.limits import LIMIT_ROLES, Limit, StatedLimit, limit_for, match_limits, parameter_key
from fleetdash.tables.kinds.reading_dates import Dating
from fleetdash.tables.kinds.readings import DataSet, Readings
from fleetdash.tables.kinds.reshape import LONE_PARAMETER, to_readings
from fleetdash.tables.options import ReadOptions, Role
from fleetdash.tables.table import SourceFile, Table, named_sheet, read_sheets, to_table

READING_ROLES: tuple[Role, ...] = ("aircraft", "time", "parameter", "value")
_SCHEDULE_SHEETS = {"tasks": Phrases("due, tasks, task list, schedule"), "status": Phrases("status")}


@dataclass(frozen=True)
class OpenedFile:
    """A file of readings whose table has been found, and whose columns have no roles yet."""

    name: str
    table: Table
    sheet_names: tuple[str, ...]
    limits_sheet: tuple[Sheet, Header] | None


def read_data_set(
    file: SourceFile,
    limits_file: SourceFile | None = None,
    options: ReadOptions | None = None,
    limit: float | None = None,
) -> DataSet:
    """`limit` is one figure, in place of any table of limits."""
    options = options or ReadOptions()
    with naming(file.name):
        opened = open_readings(file, options)
    stated = [] if limit is not None else find_limits(opened, limits_file, options)
    with naming(file.name):
        mapping = map_readings(opened, stated, options, one_limit=limit is not None)
        data = to_data_set(opened, mapping, stated, options, limit)
    return data if limit is None else _with_one_limit(data, limit, chosen="value" in options.columns.values())


@contextmanager
def naming(source: str) -> Iterator[None]:
    """Begin any refusal with the name of the file or sheet at fault."""
    try:
        yield
    except InputError as error:
        # The same error goes on, since a question about columns carries their roles.
        error.args = (f"{source}: {error}",)
        raise


def open_readings(file: SourceFile, options: ReadOptions) -> OpenedFile:
    sheets = read_sheets(file, options)
    found = [(sheet, find_header(sheet, _reading_role)) for sheet in sheets]
    names = tuple(sheet.name for sheet in sheets)
    if options.sheet is None:
        # A status table has aircraft, dates and hours too.
        found = [pair for pair in found if not schedule_sheet(pair[0].name)] or found
        first = max(found, key=lambda pair: _likeness(pair[1]))
        chosen = [pair for pair in found if pair is first or _are_alike(first[1], pair[1])]
    else:
        chosen = [found[names.index(named_sheet(sheets, options.sheet).name)]]
    if options.header_row is not None:
        chosen = [(sheet, find_header(sheet, _reading_role, options.header_row)) for sheet, _ in chosen]
    read = [sheet.name for sheet, _ in chosen]
    others = [limits_header(sheet) for sheet in sheets if sheet.name not in read]
    limits_sheet = next((pair for pair in others if is_limits_header(pair[1])), None)
    unread = [quoted(pair[0].name) for pair in others if pair is not limits_sheet]
    notes = []
    if unread or len(read) > 1:
        which = (
            f"sheets {listed([quoted(name) for name in read])} as one" if len(read) > 1 else f"sheet {quoted(read[0])}"
        )
        notes.append(f"Read {which}" + (f", and not {listed(unread)}." if unread else "."))
    table = to_table(chosen)
    return OpenedFile(file.name, replace(table, notes=(*notes, *table.notes)), names, limits_sheet)


def schedule_sheet(name: str) -> str | None:
    """By a sheet's name: "status" or "tasks"."""
    return next((part for part, says in _SCHEDULE_SHEETS.items() if says(name)), None)


def find_limits(opened: OpenedFile, limits_file: SourceFile | None, options: ReadOptions) -> list[StatedLimit]:
    found = find_limit_table(opened, limits_file, options)
    return found.stated if found else []


def find_limit_table(
    opened: OpenedFile, limits_file: SourceFile | None, options: ReadOptions, columns: dict[str, str] | None = None
) -> LimitTable | None:
    """A file of limits comes before a sheet of them. `options` are the readings', and `columns` the limits' own."""
    if limits_file is not None:
        with naming(limits_file.name):
            return _sheet_limits(_limits_sheet(limits_file, options), options, columns or {}, names_in(opened.table))
    if opened.limits_sheet is None:
        return None
    with naming(opened.name):
        return _sheet_limits(opened.limits_sheet, options, columns or {}, names_in(opened.table))


def map_readings(
    opened: OpenedFile, stated: Sequence[StatedLimit], options: ReadOptions, one_limit: bool = False
) -> Mapping:
    return map_columns(opened.table, options, [entry.limit.parameter for entry in stated], one_limit)


def to_data_set(
    opened: OpenedFile,
    mapping: Mapping,
    stated: Sequence[StatedLimit],
    options: ReadOptions,
    limit: float | None = None,
    dating: Dating | None = None,
) -> DataSet:
    stated = stated or _limits_beside_readings(opened.table, mapping, options)
    readings = to_readings(opened.table, mapping, options, partial(_levels, stated, limit), dating or Dating())
    return with_limits(PurePath(opened.name).stem, readings, stated)


def _levels(stated: Sequence[StatedLimit], limit: float | None, name: str) -> list[float]:
    if limit is not None:
        return [limit]
    entry = limit_for(name, stated, is_sole=True)
    levels = (entry.limit.lower, entry.limit.upper, entry.either_side) if entry else ()
    return [level for level in levels if level is not None]


def with_limits(name: str, readings: Readings, stated: Sequence[StatedLimit]) -> DataSet:
    limits, notes = match_limits(stated, readings.parameter_names, readings.parameter_units, readings.courses)
    return DataSet(name, readings, tuple(limits), tuple(notes))


def _limits_sheet(file: SourceFile, options: ReadOptions) -> tuple[Sheet, Header]:
    try:
        sheets = read_sheets(file, ReadOptions(encoding=options.encoding))
    except InputError:
        # The chosen encoding was for the readings, and this file may have its own.
        sheets = read_sheets(file, ReadOptions())
    return max(map(limits_header, sheets), key=lambda pair: is_limits_header(pair[1]))


def names_in(table: Table) -> set[str]:
    """What may be the parameters of a table of readings: its headings, and the words in its first rows."""
    top = table.codes[: sizes.MAX_PARAMETERS]
    texts = table.cells[np.unique(top[table.parsed.kind[top] == Kind.TEXT])]
    return {parameter_key(clean_text(name)) for name in (*(column.name for column in table.columns), *texts)}


def _sheet_limits(
    found: tuple[Sheet, Header], options: ReadOptions, columns: dict[str, str], measured: set[str]
) -> LimitTable:
    table = to_table([found])
    own = ReadOptions(columns=columns, never_ask=options.never_ask)
    try:
        return read_limits(table, own, measured)
    except InputError as error:
        # The chosen decimal mark was for the readings, so it only settles what this table leaves open.
        if error.field == "decimal" and options.decimal:
            return read_limits(table, own.model_copy(update={"decimal": options.decimal}), measured)
        raise


def _likeness(header: Header) -> tuple[bool, bool, int]:
    return "time" in header.roles, not is_limits_header(header), len(header.roles & set(READING_ROLES))


def _reading_role(label: str) -> Role | None:
    found = meaning(label)
    return found.role if found and found.role in (*READING_ROLES, *LIMIT_ROLES) else None


def _are_alike(first: Header, other: Header) -> bool:
    """The same columns for the aircraft and the time, and some other in common."""

    def split(header: Header) -> tuple[set[str], set[str]]:
        keys = {c.label for c in header.columns if _reading_role(c.label) in ("aircraft", "time", "parameter")}
        return set(map(name_key, keys)), {name_key(c.label) for c in header.columns if c.named and c.label not in keys}

    (keys, rest), (other_keys, other_rest) = split(first), split(other)
    return keys == other_keys and bool(rest & other_rest)


def _limits_beside_readings(table: Table, mapping: Mapping, options: ReadOptions) -> list[StatedLimit]:
    roles = {role: column for role in LIMIT_ROLES if (column := mapping.one(role))}
    if not roles:
        return []
    if names := mapping.one("parameter"):
        labels = read_labels(table, [names], parameter_key)
        parameters = np.array([*labels.names, ""], dtype=object)[labels.index]
    elif mapping.shape == "aircraft-columns":
        parameters = np.full(len(table.codes), LONE_PARAMETER, dtype=object)
    elif len(values := mapping.all("value")) == 1:
        parameters = np.full(len(table.codes), values[0].name, dtype=object)
    else:
        raise InputError(
            f"It is not clear which parameter {table.column_names(roles.values())} belongs to. "
            "Put the limits on a sheet of their own, or leave that column out.",
            "ignore_column",
        )
    codes = pd.DataFrame(table.codes[:, [column.position for column in roles.values()]]).assign(name=parameters)
    distinct = ~codes.duplicated().to_numpy() & (parameters != "")
    return stated_limits(table.keep(distinct), roles, list(parameters[distinct]), options.decimal)


def _with_one_limit(data: DataSet, limit: float, chosen: bool) -> DataSet:
    names = data.readings.parameter_names
    if len(names) > 1 and not chosen:
        raise InputError(
            f"There is one limit and {len(names)} parameters: {listed([quoted(name) for name in names], most=4)}. "
            "Give a table of limits, or choose the value columns that this limit is for.",
            "value_column",
        )
    return with_limits(data.name, data.readings, [StatedLimit(Limit(name), either_side=limit) for name in names])
