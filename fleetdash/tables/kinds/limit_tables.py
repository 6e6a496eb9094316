"""Limits as people tabulate them: Min and Max columns, one Limit column, or cells such as "≤ 10" and "3.5–6"."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fleetdash.arrays import ObjectArray
from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.tables.cells.decimals import read_numbers
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.cells.numbers import Kind, parse_cell, parse_number
from fleetdash.tables.cells.units import same_unit, split_unit
from fleetdash.tables.columns.header import Header, SheetColumn, find_header
from fleetdash.tables.columns.vocabulary import meaning, words
from fleetdash.tables.formats.sheet import Sheet
from fleetdash.tables.kinds.limits import LIMIT_ROLES, Limit, StatedLimit, parameter_key
from fleetdash.tables.options import DecimalMark, Role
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


def read_limits(table: Table, decimal: DecimalMark | None = None) -> list[StatedLimit]:
    roles: dict[Role, SheetColumn] = {}
    for column in table.columns:
        if role := limit_role(column.label):
            if role in LIMIT_ROLES and role in roles:
                raise InputError(f"{table.column_names([roles[role], column])} mean the same. Keep one of them.")
            roles.setdefault(role, column)
    if not roles.keys() & _SIDES:
        raise InputError(
            f"No column holds a limit. The columns are {table.column_names()}; a table of limits needs “Parameter”, "
            "and “Lower”, “Upper” or both. “Nominal” is optional."
        )
    others = [column for column in table.columns if table.filled(column).any() and not limit_role(column.label)]
    worded = [column for column in others if not (table.kinds[:, column.position] > Kind.TEXT).any()]
    names = roles.get("parameter") or next(iter(worded or others), None)
    if names is None:
        raise InputError("No column names the parameters. Add one headed “Parameter”.")
    parameters = [table.text(row, names) for row in range(len(table.codes))]
    stated = stated_limits(table, roles, parameters, decimal, [column for column in worded if column != names])
    if unused := [column for column in others if column != names and column not in worded]:
        note = f"Not used in the limits: {table.column_names(unused)}. If that is a limit, head it “Lower” or “Upper”."
        return [replace(entry, note=note) for entry in stated]
    return stated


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
