"""Each parameter's start value and limits: from a table, a grid on the page, or one figure."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fleetdash.errors import InputError
from fleetdash.phrases import figure, listed, quoted
from fleetdash.tables.decimals import read_numbers
from fleetdash.tables.header import Column, Header
from fleetdash.tables.names import name_key
from fleetdash.tables.options import DecimalMark, Role
from fleetdash.tables.table import Table
from fleetdash.tables.units import same_unit, split_unit, without_brackets
from fleetdash.tables.vocabulary import meaning

LIMIT_ROLES: tuple[Role, ...] = ("nominal", "lower", "upper", "limit")
HEADER_ROLES: tuple[Role, ...] = ("parameter", *LIMIT_ROLES)


@dataclass(frozen=True)
class Limit:
    parameter: str
    nominal: float | None = None
    lower: float | None = None
    upper: float | None = None

    def __post_init__(self) -> None:
        low, high = -math.inf if self.lower is None else self.lower, math.inf if self.upper is None else self.upper
        subject = f"For {quoted(self.parameter)}, the"
        if low >= high:
            raise InputError(
                f"{subject} lower limit {figure(low)} is not below the upper limit {figure(high)}. Correct them."
            )
        on_sole_limit = self.nominal in (low, high) and math.isinf(high - low)
        if self.nominal is not None and (on_sole_limit or not low <= self.nominal <= high):
            raise InputError(
                f"{subject} nominal {figure(self.nominal)} is not within the limits. The nominal is the value when "
                "new; check that each limit is in the right column."
            )

    @property
    def is_set(self) -> bool:
        return self.lower is not None or self.upper is not None


@dataclass(frozen=True)
class StatedLimit:
    """A limit as it was written, before it is matched with the readings."""

    limit: Limit
    unit: str = ""
    either_side: float | None = None


def parameter_key(name: str) -> str:
    return name_key(split_unit(name)[0].replace("_", " "))


def is_limits_header(header: Header) -> bool:
    return bool(header.roles & {"lower", "upper", "limit"}) and "time" not in header.roles


def read_limits(table: Table, decimal: DecimalMark | None = None) -> list[StatedLimit]:
    roles: dict[Role, Column] = {}
    for column in table.columns:
        if found := meaning(column.label):
            role = "unit" if column.label.casefold() == "unit" else found.role
            if role in LIMIT_ROLES and role in roles:
                raise InputError(f"{table.column_names([roles[role], column])} mean the same. Keep one of them.")
            roles.setdefault(role, column)
    if not roles.keys() & {"lower", "upper", "limit"}:
        raise InputError(
            f"No column holds a limit. The columns are {table.column_names()}; a table of limits needs “Parameter”, "
            "and “Lower”, “Upper” or both. “Nominal” is optional."
        )
    others = [c for c in table.columns if table.filled(c).any() and c not in map(roles.get, (*LIMIT_ROLES, "unit"))]
    names = roles.get("parameter") or next(iter(others), None)
    if names is None:
        raise InputError("No column names the parameters. Add one headed “Parameter”.")
    return stated_limits(table, roles, [table.text(row, names) for row in range(len(table.codes))], decimal)


def stated_limits(
    table: Table, roles: dict[Role, Column], parameters: Sequence[str], decimal: DecimalMark | None
) -> list[StatedLimit]:
    """The limit in each row of `table` that states one, for the parameter named at the same position."""
    present = [role for role in LIMIT_ROLES if role in roles]
    numbers = read_numbers(table, [roles[role] for role in present], decimal)
    for row, index in np.argwhere(numbers.unreadable):
        column = roles[present[index]]
        raise InputError(
            f"{table.place(row, column)}: {quoted(table.text(row, column))} is not a number. "
            "Write one figure, or leave the cell empty."
        )
    stated: dict[str, tuple[int, dict[Role, float], StatedLimit]] = {}
    for row in np.flatnonzero(~np.isnan(numbers.values).all(axis=1)).tolist():
        values = {role: float(v) for role, v in zip(present, numbers.values[row], strict=True) if not np.isnan(v)}
        name, unit = split_unit(parameters[row])
        if not name:
            raise InputError(f"Row {table.row_name(row)} has a limit and no parameter. Name the parameter.")
        try:
            limit = Limit(name, values.get("nominal"), values.get("lower"), values.get("upper"))
        except InputError as error:
            raise InputError(f"Row {table.row_name(row)}: {error}") from None
        unit = table.text(row, roles["unit"]) if "unit" in roles else unit
        entry = (row, values, StatedLimit(limit, unit, values.get("limit")))
        earlier_row, earlier_values, _ = stated.setdefault(parameter_key(name), entry)
        if earlier_values != values:
            raise InputError(
                f"Rows {table.row_name(earlier_row)} and {table.row_name(row)} give different limits for "
                f"{quoted(name)}. Keep one set; to tell two parts apart, give each its own parameter name."
            )
    return [limit for _, _, limit in stated.values()]


def match_limits(
    stated: Sequence[StatedLimit], parameters: Sequence[str], units: Sequence[str], starts: Iterable[float]
) -> tuple[list[Limit], list[str]]:
    """One Limit for each parameter, and notes. `starts` is each parameter's typical first reading."""
    by_key = {parameter_key(entry.limit.parameter): entry for entry in stated}
    limits, notes, unused = [], [], list(stated)
    for name, unit, start in zip(parameters, units, starts, strict=True):
        entry = by_key.get(parameter_key(name)) or by_key.get(parameter_key(without_brackets(name)))
        if entry is None and len(stated) == len(parameters) == 1 and meaning(name):
            entry = stated[0]
            notes.append(f"The limit for {quoted(entry.limit.parameter)} was applied to the only column of readings.")
        if entry is None:
            limits.append(Limit(name))
            continue
        if unit and entry.unit and entry.unit != "-" and not same_unit(unit, entry.unit):
            raise InputError(
                f"{quoted(name)} is read in {unit}, and its limit is in {entry.unit}. Nothing is converted: "
                "give both in one unit, spelled alike."
            )
        unused = [other for other in unused if other is not entry]
        limits.append(_on_its_side(replace(entry.limit, parameter=name), entry.either_side, start))
    if unused:
        names = listed([quoted(entry.limit.parameter) for entry in unused])
        notes.append(f"There is a limit but no readings for {names}. If that is a surprise, check the spelling.")
    return limits, notes


def _on_its_side(limit: Limit, level: float | None, start: float) -> Limit:
    """A limit of no stated side is an upper one if it lies above the start value."""
    if level is None:
        return limit
    start = start if limit.nominal is None else limit.nominal
    if level == start:
        raise InputError(
            f"The limit {figure(level)} equals the start value of {quoted(limit.parameter)}, so it is neither upper "
            "nor lower. Give it under “Lower” or “Upper” in a table of limits."
        )
    side = "lower" if level < start else "upper"
    if getattr(limit, side) not in (None, level):
        raise InputError(f"{quoted(limit.parameter)} has two {side} limits. Keep one.")
    return replace(limit, lower=level) if side == "lower" else replace(limit, upper=level)
