"""The arguments that name a file of readings and correct how it is read, for every command that takes one."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from fleetdash.api.fleet import read_data
from fleetdash.tables.cells.numbers import parse_number
from fleetdash.tables.kinds.readings import DataSet
from fleetdash.tables.options import DateOrder, DecimalMark, Separator, Shape


def _reading(help: str) -> Any:
    return typer.Option(help=help, rich_help_panel="If the file is misread", show_default=False)


def _data_set(
    readings: Annotated[Path, typer.Argument(help="Inspection readings: CSV, text, xlsx, xls or ods.")],
    limits: Annotated[Path | None, typer.Option(help="A table of limits.")] = None,
    limit: Annotated[str | None, typer.Option(metavar="NUMBER", help="One limit, for a single parameter.")] = None,
    condition_column: Annotated[
        list[str] | None,
        typer.Option(help="An operating condition, such as flight mode or air temperature. Repeat for several."),
    ] = None,
    shape: Annotated[Shape | None, _reading("How the table is laid out.")] = None,
    aircraft_column: Annotated[list[str] | None, _reading("A column, by name or letter. Several are joined.")] = None,
    time_column: Annotated[str | None, _reading("The column of hours or cycles.")] = None,
    date_column: Annotated[str | None, _reading("The date of each reading, beside the hours.")] = None,
    parameter_column: Annotated[str | None, _reading("The column that names the parameter.")] = None,
    value_column: Annotated[list[str] | None, _reading("A column of readings. Repeat for several.")] = None,
    group_column: Annotated[list[str] | None, _reading("A column such as batch or base.")] = None,
    event_column: Annotated[str | None, _reading("The column of replaced, failed and retired.")] = None,
    ignore_column: Annotated[list[str] | None, _reading("A column to leave out.")] = None,
    sheet: Annotated[str | None, _reading("The sheet of readings.")] = None,
    header_row: Annotated[int | None, _reading("The row of column names; 0 if there is none.")] = None,
    separator: Annotated[Separator | None, _reading("What divides the cells of a text file.")] = None,
    decimal: Annotated[DecimalMark | None, _reading("The decimal mark, where 1,234 could be read two ways.")] = None,
    date_order: Annotated[DateOrder | None, _reading("Where 01/02/2024 could be read two ways.")] = None,
    encoding: Annotated[str | None, _reading("A text file's encoding, such as cp1251.")] = None,
    time_unit: Annotated[str | None, _reading("The unit of the time column.")] = None,
) -> DataSet:
    columns = {
        "aircraft_column": aircraft_column,
        "time_column": time_column,
        "date_column": date_column,
        "parameter_column": parameter_column,
        "value_column": value_column,
        "group_column": group_column,
        "condition_column": condition_column,
        "event_column": event_column,
        "ignore_column": ignore_column,
    }
    layout = {"shape": shape, "sheet": sheet, "header_row": header_row, "separator": separator}
    cells = {"decimal": decimal, "date_order": date_order, "encoding": encoding, "time_unit": time_unit}
    one_limit = None if limit is None else parse_number(limit, "limit")
    return read_data(readings, limits, one_limit, columns | layout | cells)


def with_data(command: Callable[..., None]) -> Callable[..., None]:
    """The command's first parameter, a DataSet, gives way to the arguments that make one."""
    shared, (_, *own) = inspect.signature(_data_set).parameters, inspect.signature(command).parameters.values()

    @wraps(command)
    def run(**arguments: Any) -> None:
        command(_data_set(**{name: arguments.pop(name) for name in shared}), **arguments)

    parameters = [*shared.values(), *own]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run
