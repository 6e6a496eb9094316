"""The command that lists what falls due."""

import inspect
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from fleetdash.analyses.due import analysis
from fleetdash.analyses.due.items import DEFAULT_SOON_DAYS
from fleetdash.analyses.due.scenario import DueScenario
from fleetdash.analyses.scenario import DEFAULT_GAMMA, validated
from fleetdash.api.due_list import read_due_data
from fleetdash.api.schedule import CORRECTION_KEYS, SHARED, TABLES
from fleetdash.cli.questions import Gamma
from fleetdash.cli.streams import FormatFlag, as_json, warn, write_file
from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.reports.calendar_file import to_ics
from fleetdash.reports.due.report import report
from fleetdash.reports.report import SYNTHETIC
from fleetdash.reports.terminal import as_text
from fleetdash.tables.cells.numbers import parse_number
from fleetdash.tables.formats.export import Rows, to_csv, to_xlsx
from fleetdash.tables.options import DateOrder, DecimalMark, Separator

_hint = DueScenario.hint_of
_CORRECTIONS: dict[str, tuple[Any, str]] = {
    "columns": (list[str], "ROLE=HEADING, by name or letter. Repeat for several."),
    "sheet": (str, "The sheet to read."),
    "header_row": (int, "The row of column names."),
    "separator": (Separator, "What divides the cells of a text file."),
    "date_order": (DateOrder, "Where 01/02/2024 could be read two ways."),
    "decimal": (DecimalMark, "The decimal mark, where 1,234 could be read two ways."),
    "encoding": (str, "A text file's encoding, such as cp1251."),
}
_AS_IN_A_SCENARIO = re.compile(r'(\w+)_columns = \{ (\w+) = (".*?") \}')


def _with_corrections(command: Callable[..., None]) -> Callable[..., None]:
    """The command's `**corrections` become a flag for each file and setting."""
    parameters = list(inspect.signature(command).parameters.values())[:-1]
    for key in CORRECTION_KEYS:
        table = next((table for table in TABLES if key.startswith(table)), "")
        setting = key.removeprefix(f"{table}_")
        kind, hint = _CORRECTIONS[setting]
        flags = [_flag(key), _flag(setting)] if table == "due_list" and setting not in SHARED else [_flag(key)]
        panel = f"To correct how the {table.replace('_', ' ') or 'files'} should be read"
        option = typer.Option(*flags, help=hint, rich_help_panel=panel, show_default=False)
        annotation = Annotated[kind | None, option]  # type: ignore[valid-type]
        parameters.append(inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation))
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    return command


def _flag(key: str) -> str:
    return "--" + key.replace("columns", "column").replace("_", "-")


@_with_corrections
def due(
    due_list: Annotated[Path | None, typer.Argument(help="Scheduled tasks: CSV, text, xlsx, xls or ods.")] = None,
    status: Annotated[Path | None, typer.Option(help="Each aircraft's hours, cycles and daily use.")] = None,
    readings: Annotated[Path | None, typer.Option(help="Inspection readings, to forecast wear.")] = None,
    limits: Annotated[Path | None, typer.Option(help="A table of limits for the readings.")] = None,
    limit: Annotated[str | None, typer.Option(metavar="NUMBER", help="One limit, for a single parameter.")] = None,
    today: Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help=_hint("today"))] = None,
    gamma: Gamma = str(DEFAULT_GAMMA),
    soon_days: Annotated[int, typer.Option(help=_hint("soon_days"))] = DEFAULT_SOON_DAYS,
    aircraft: Annotated[str | None, typer.Option(help=_hint("aircraft"))] = None,
    base: Annotated[str | None, typer.Option(help=_hint("base"))] = None,
    within_days: Annotated[int | None, typer.Option(help=_hint("within_days"))] = None,
    format: FormatFlag = "table",
    output: Annotated[Path | None, typer.Option(help="A .xlsx or .ics file to write, in place of printing.")] = None,
    **corrections: Any,
) -> None:
    """List what falls due when: scheduled tasks and wear forecasts, by date."""
    if output and output.suffix.lower() not in (".xlsx", ".ics"):
        raise InputError("The file's name must end in .xlsx or .ics.", "output")
    if output and output.resolve() in [path.resolve() for path in (due_list, status, readings, limits) if path]:
        raise InputError(f"{output} is one of the files to read. Choose another name.", "output")
    chosen = {"today": today, "soon_days": soon_days, "aircraft": aircraft, "base": base, "within_days": within_days}
    scenario = validated(DueScenario, chosen | {"gamma": parse_number(gamma, "gamma")})
    corrections |= {f"{table}_columns": _by_role(table, corrections[f"{table}_columns"]) for table in TABLES}
    one_limit = None if limit is None else parse_number(limit, "limit")
    try:
        data = read_due_data(due_list, status, readings, limits, one_limit, corrections)
    except InputError as error:
        message = _AS_IN_A_SCENARIO.sub(lambda found: f"{_flag(found[1])}-column {found[2]}={found[3]}", str(error))
        field = "readings_column" if (error.field or "").endswith("_column") else error.field
        raise InputError(message, field and field.replace("_columns", "_column")) from None
    result = analysis.run(scenario, data)
    warnings = [SYNTHETIC if data.synthetic else "", *result.warnings, result.caution]
    warn(warnings)
    if output:
        write_file(output, _as_file(result, output.suffix.lower()))
    elif format == "json":
        sys.stdout.write(as_json(result, warnings))
    elif format == "csv":
        rows = [list(item.values()) for item in result.rows()]
        sys.stdout.write(to_csv([analysis.ITEM_KEYS, *rows]))
    else:
        sys.stdout.write(as_text(report(result)))


def _by_role(table: str, choices: list[str] | None) -> dict[str, list[str]]:
    columns: dict[str, list[str]] = {}
    for choice in choices or []:
        role, _, heading = choice.partition("=")
        if not heading:
            raise InputError(f"{quoted(choice)} must be ROLE=HEADING, such as aircraft=Tail.", f"{table}_column")
        columns.setdefault(role.strip().replace("-", "_"), []).append(heading)
    return columns


def _as_file(result: analysis.DueList, suffix: str) -> bytes:
    made = report(result)
    if suffix == ".ics":
        return to_ics(made.calendar, made.title, result.today)
    notes: Rows = [[text] for text in (made.answer, made.basis, *made.warnings)]
    return to_xlsx({made.title: made.tables[0].cells(), "Notes": notes})
