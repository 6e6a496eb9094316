"""Limits as people tabulate them: Min and Max columns, one Limit column, or cells such as "≤ 10" and "3.5–6"."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fleetdash.arrays import ObjectArray
from fleetdash.errors import InputError
from fleetdash.phrases import counted, quoted
from fleetdash.tables.cells.decimals import read_numbers
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.cells.numbers import Kind, parse_cell, parse_number
from fleetdash.tables.cells.units import same_unit, split_unit
from fleetdash.tables.columns.contents import NEARLY_ALL, Contents
from fleetdash.tables.columns.header import Header, SheetColumn, find_header
from fleetdash.tables.columns.settling import (
    IGNORE,
    ColumnQuestion,
    ColumnRole,
    Settling,
    TableKind,
    by_heading,
    settle,
)
from fleetdash.tables.columns.vocabulary import ROLE_LABELS, meaning, words
from fleetdash.tables.formats.sheet import Sheet
from fleetdash.tables.kinds.limits import LIMIT_ROLES, Limit, StatedLimit, parameter_key
from fleetdash.tables.options import DecimalMark, ReadOptions, Role
from fleetdash.tables.table import Table

_SIDE_WORDS: dict[Role, re.Pattern[str]] = {
    "lower": re.compile(r"\b(min|minimum|lower|low|lsl|at least|мин|мін|минимал\w*|мінімал\w*|нижн\w+|не мен\w+)\b"),
    "upper": re.compile(r"\b(max|maximum|upper|high|usl|at most|макс\w*|верхн\w+|не бол\w+|не більш\w*)\b"),
    "nominal": re.compile(r"\b(nominal|nom|new|номинал\w*|номінал\w*)\b"),
    "limit": re.compile(r"\b(limits?|threshold|tolerance|range|допуск\w*|допустим\w+|предел\w*|меж[аі]|граничн\w+)\b"),
}
_SIGNS: dict[str, Role] = {"<": "upper", "≤": "upper", ">": "lower", "≥": "lower"}
_RANGE = re.compile(r"(-?[\d.,]+) ?(?:[-–—…÷]|\.{2,3}|to) ?(-?[\d.,]+.*)")
_SIDES = {"lower", "upper", "limit"}
_READ_ROLES: tuple[Role, ...] = ("parameter", "unit", *LIMIT_ROLES)


def limit_role(label: str) -> Role | None:
    """Looser than for readings: in a table of limits, any heading with "max" in it is the upper limit."""
    found = meaning(label)
    if found and found.role in ("parameter", "unit", "time", "ignore", *LIMIT_ROLES):
        return found.role
    text = " ".join(words(label))
    return "unit" if text == "unit" else next((role for role, side in _SIDE_WORDS.items() if side.search(text)), None)


def is_limits_header(header: Header) -> bool:
    roles = {limit_role(column.label) for column in header.columns}
    return bool(roles & _SIDES) and "time" not in roles


def limits_header(sheet: Sheet) -> tuple[Sheet, Header]:
    """The sheet, turned over if its parameters run across the top, and its header."""

    def role_of(label: str) -> Role | None:
        return role if (role := limit_role(label)) != "ignore" and parse_cell(label)[0] == Kind.TEXT else None

    def is_row_of_limits(cells: ObjectArray) -> bool:
        label, *rest = [text for cell in cells if (text := clean_text(cell))] or [""]
        return (
            getattr(meaning(label), "role", "") in _SIDES
            and bool(rest)
            and all(parse_cell(t)[0] > Kind.TEXT for t in rest)
        )

    if any(is_row_of_limits(sheet.cells[row]) for row in sheet.codes[:20, :100]):
        sheet = replace(sheet, codes=sheet.codes.T)
    return sheet, find_header(sheet, role_of)


@dataclass(frozen=True)
class LimitTable:
    stated: list[StatedLimit]
    settling: Settling

    @property
    def sentence(self) -> str:
        names = self.settling.names(self.settling.all("parameter"))
        return f"Limits for {counted(len(self.stated), 'parameter')}, named in {names}"


def read_limits(table: Table, options: ReadOptions, measured: Collection[str] = ()) -> LimitTable:
    """`measured` holds the keys of the names in the readings, if they are at hand."""
    settling = settle(table, _limits_kind(measured), options)
    roles = {role: column for role in _READ_ROLES if (column := settling.one(role))}
    parameters = [table.text(row, roles["parameter"]) for row in range(len(table.codes))]
    rest = [c for c in settling.all(IGNORE) if c not in settling.chosen and table.filled(c).any()]
    remarks = [column for column in rest if not len(settling.contents(column).numbers)]
    with settling.reading():
        stated = stated_limits(table, roles, parameters, options.decimal, remarks)
    if unused := [column for column in rest if column not in remarks and not limit_role(column.label)]:
        note = f"Not used in the limits: {table.column_names(unused)}. If that is a limit, head it “Lower” or “Upper”."
        stated = [replace(entry, note=note) for entry in stated]
    return LimitTable(stated, settling)


def _limits_kind(measured: Collection[str]) -> TableKind:
    def named(key: str) -> Callable[[str], float | None]:
        return lambda heading: 0 if limit_role(heading) == key else None

    roles = (
        ColumnRole("parameter", "Parameter", named("parameter")),
        *(ColumnRole(key, ROLE_LABELS[key], named(key), holds=_holds_figures) for key in LIMIT_ROLES),
        ColumnRole("unit", ROLE_LABELS["unit"], named("unit"), narrow=lambda _, columns: columns[:1]),
    )
    rules = (partial(_find_parameters, measured=measured), by_heading, _require_limits)
    return TableKind("limits", roles, rules, remedy="Keep one of them, or rename the other.", field="limits")


def _holds_figures(contents: Contents) -> bool:
    """A column headed "Limit type" holds "Max" and "Min". Any other word in a column of limits is a slip."""
    cells = contents.table.cells[contents.codes[contents.filled]]
    return not len(cells) or not all(getattr(meaning(clean_text(cell)), "role", "") in _SIDES for cell in cells)


def _find_parameters(settling: Settling, measured: Collection[str]) -> None:
    """The column that names most of what was measured; then one headed so; then words that differ in every row."""
    table = settling.table

    def merit(column: SheetColumn) -> tuple[int, bool, bool, bool]:
        contents = settling.contents(column)
        names = {parameter_key(clean_text(cell)) for cell in table.cells[contents.codes[contents.filled]]}
        is_headed = limit_role(column.label) == "parameter"
        is_distinct = len(names) == contents.filled.sum() > NEARLY_ALL * len(contents.codes)
        return sum(name in measured for name in names), is_headed, not len(contents.numbers), is_distinct

    def may_be(column: SheetColumn) -> bool:
        role = limit_role(column.label)
        return role in (None, "parameter") or (role == IGNORE and merit(column)[0] > 0)

    candidates = [column for column in settling.free() if table.filled(column).any() and may_be(column)]
    if candidates and not settling.all("parameter"):
        settling.give(max(candidates, key=merit), "parameter")


def _require_limits(settling: Settling) -> None:
    if not any(map(settling.all, _SIDES)):
        raise ColumnQuestion(
            f"No column holds a limit. The columns are {settling.table.column_names()}; a table of limits needs "
            "“Parameter”, and “Lower”, “Upper” or both. “Nominal” is optional.",
            "limits",
            settling,
        )
    if not settling.all("parameter"):
        raise ColumnQuestion("No column names the parameters. Add one headed “Parameter”.", "limits", settling)


def stated_limits(
    table: Table,
    roles: dict[Role, SheetColumn],
    parameters: Sequence[str],
    decimal: DecimalMark | None,
    remarks: Sequence[SheetColumn] = (),
) -> list[StatedLimit]:
    """The limit in each row that states one, for the parameter at that position. `remarks` may name its side."""
    columns = {role: roles[role] for role in LIMIT_ROLES if role in roles}
    numbers = read_numbers(table, list(columns.values()), decimal, any_unit=True).values
    stated: dict[str, tuple[int, StatedLimit]] = {}
    for row, parameter in enumerate(parameters):
        name, unit = split_unit(parameter)
        values: dict[Role, float] = {}
        units = [unit, table.text(row, roles["unit"]).strip("-") if "unit" in roles else ""]
        for (role, column), number in zip(columns.items(), numbers[row].tolist(), strict=True):
            if table.kinds[row, column.position] > Kind.MISSING:
                found, unit = _cell(table, row, column, role, number)
                values |= found
                units += [unit or column.unit]
        if not values:
            continue
        side = next((side for column in remarks if (side := meaning(table.text(row, column)))), None)
        if side and side.role in ("lower", "upper") and "limit" in values:
            values[side.role] = values.pop("limit")
        try:
            entry = _entry(name, values, list(filter(None, units)))
        except InputError as error:
            raise InputError(f"Row {table.row_name(row)}: {error}") from None
        earlier_row, earlier = stated.setdefault(parameter_key(name), (row, entry))
        if replace(earlier, limit=replace(earlier.limit, parameter=name)) != entry:
            raise InputError(
                f"Rows {table.row_name(earlier_row)} and {table.row_name(row)} give different limits for "
                f"{quoted(name)}. Keep one set; to tell two parts apart, give each its own parameter name."
            )
    return [entry for _, entry in stated.values()]


def _entry(name: str, values: dict[Role, float], units: list[str]) -> StatedLimit:
    if not name:
        raise InputError("There is a limit and no parameter. Name the parameter.")
    if other := next((unit for unit in units if not same_unit(unit, units[0])), None):
        raise InputError(f"{quoted(name)} is given in both {units[0]} and {other}. Use one unit.")
    limit = Limit(name, values.get("nominal"), values.get("lower"), values.get("upper"))
    return StatedLimit(limit, next(iter(units), ""), values.get("limit"))


def _cell(table: Table, row: int, column: SheetColumn, role: Role, number: float) -> tuple[dict[Role, float], str]:
    """The figures in one cell, and their unit."""
    text = table.text(row, column)
    if not np.isnan(number):
        return {role: number}, parse_cell(text)[2]
    figures: dict[Role, str] = {role: text}
    if text[0] in _SIGNS:
        figures = {_SIGNS[text[0]]: text[1:].lstrip("= ")}
    elif (span := _RANGE.fullmatch(text)) and role == "limit":
        figures = {"lower": span[1], "upper": span[2]}
    elif side := next((side for side in _SIGNS.values() if _SIDE_WORDS[side].search(text.lower())), None):
        figures = {side: _SIDE_WORDS[side].sub("", text.lower()).strip(" .")}
    try:
        if role not in (*figures, "limit"):
            raise InputError(f"{quoted(text)} is not a {role} figure.")
        return {side: parse_number(part) for side, part in figures.items()}, parse_cell([*figures.values()][-1])[2]
    except InputError as error:
        raise InputError(f"{table.place(row, column)}: {error} Write one figure, or leave the cell empty.") from None
