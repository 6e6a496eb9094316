"""The `fleetdash` command. Results go to standard output; warnings and errors go to standard error."""

import io
import json
import sys
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from fleetdash.analyses import ranking
from fleetdash.analyses.examples import parse_scenario
from fleetdash.analyses.forecast import Method
from fleetdash.analyses.records import records
from fleetdash.analyses.scenario import validated
from fleetdash.errors import InputError
from fleetdash.reports import ranking as ranking_report
from fleetdash.reports.forecast_words import CAUTION
from fleetdash.reports.terminal import as_text
from fleetdash.tables import sizes
from fleetdash.tables.export import to_csv
from fleetdash.tables.importing import read_data_set
from fleetdash.tables.numbers import parse_number
from fleetdash.tables.options import DecimalMark, ReadOptions, Role, Separator, Shape
from fleetdash.tables.table import SourceFile

BAD_INPUT = 2
SYNTHETIC = "The data is synthetic."
Format = Literal["table", "csv", "json"]
# A refusal names a field; most flags are that name with hyphens.
_FLAGS = {"limits": "--limits FILE or --limit NUMBER", "columns": ""}

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, help="Plan the operation of an aircraft fleet.")


def _reading(help: str) -> Any:
    return typer.Option(help=help, rich_help_panel="If the file is misread", show_default=False)


@app.command()
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8050,
    workspace: Annotated[Path | None, typer.Option(help="The folder in which uploads are kept.")] = None,
    browser: Annotated[bool, typer.Option(help="Open the dashboard in a browser.")] = True,
) -> None:
    """Serve the dashboard. This is what `fleetdash` alone does."""
    from fleetdash.web.server import run_server  # Dash is slow to import, and `rank` has no use for it.

    run_server(host, port, workspace, browser)


@app.command(epilog=f"Files may hold up to {sizes.STATED_LIMITS}.")
def rank(
    readings: Annotated[Path, typer.Argument(help="Inspection readings: CSV, text, xlsx, xls or ods.")],
    limits: Annotated[Path | None, typer.Option(help="A table of limits.")] = None,
    limit: Annotated[str | None, typer.Option(metavar="NUMBER", help="One limit, for a single parameter.")] = None,
    gamma: Annotated[str, typer.Option(metavar="NUMBER", help="The confidence of each life.")] = "0.9",
    method: Annotated[Method, typer.Option(help="How drift is forecast.")] = "paper",
    horizon: Annotated[str | None, typer.Option(metavar="NUMBER", help="How far to look ahead.")] = None,
    group_by: Annotated[str | None, typer.Option(help="The column whose groups are compared.")] = None,
    recent_intervals: Annotated[int, typer.Option(help="The intervals tested for a change of rate.")] = 5,
    significance: Annotated[str, typer.Option(metavar="NUMBER", help="That test's level; 0 turns it off.")] = "0.05",
    format: Annotated[Format, typer.Option(help="How the result is printed.")] = "table",
    shape: Annotated[Shape | None, _reading("How the table is laid out.")] = None,
    aircraft_column: Annotated[list[str] | None, _reading("A column, by name or letter. Several are joined.")] = None,
    time_column: Annotated[str | None, _reading("The column of hours or cycles.")] = None,
    parameter_column: Annotated[str | None, _reading("The column that names the parameter.")] = None,
    value_column: Annotated[list[str] | None, _reading("A column of readings. Repeat for several.")] = None,
    group_column: Annotated[list[str] | None, _reading("A column such as batch or base.")] = None,
    ignore_column: Annotated[list[str] | None, _reading("A column to leave out.")] = None,
    sheet: Annotated[str | None, _reading("The sheet of readings.")] = None,
    header_row: Annotated[int | None, _reading("The row of column names; 0 if there is none.")] = None,
    separator: Annotated[Separator | None, _reading("What divides the cells of a text file.")] = None,
    decimal: Annotated[DecimalMark | None, _reading("The decimal mark, where 1,234 could be read two ways.")] = None,
    encoding: Annotated[str | None, _reading("A text file's encoding, such as cp1251.")] = None,
    time_unit: Annotated[str | None, _reading("The unit of the time column.")] = None,
) -> None:
    """Rank aircraft by the hours they have left."""
    if limits is not None and limit is not None:
        raise InputError("Give --limits or --limit, not both.")
    numbers = {"gamma": gamma, "horizon": horizon, "significance": significance, "limit": limit}
    parsed = {name: parse_number(text, name) for name, text in numbers.items() if text is not None}
    one_limit = parsed.pop("limit", None)
    scenario = validated(
        ranking.RankingScenario,
        {"method": method, "group_by": group_by, "recent_intervals": recent_intervals, **parsed},
    )
    chosen: dict[Role, list[Any]] = {
        "aircraft": aircraft_column or [],
        "time": [time_column],
        "parameter": [parameter_column],
        "value": value_column or [],
        "group": group_column or [],
        "ignore": ignore_column or [],
    }
    corrections = {
        "columns": {name: role for role, names in chosen.items() for name in names if name is not None},
        **{"shape": shape, "sheet": sheet, "header_row": header_row, "separator": separator},
        **{"decimal": decimal, "encoding": encoding, "time_unit": time_unit},
    }
    data = read_data_set(
        _source(readings), _source(limits) if limits else None, validated(ReadOptions, corrections), one_limit
    )
    result = ranking.run(scenario, data)
    _warn([SYNTHETIC] * data.readings.synthetic + [*result.warnings, CAUTION])
    if format == "csv":
        rows = [row | {"not_forecast": "; ".join(row["not_forecast"])} for row in records(result.aircraft)]
        sys.stdout.write(to_csv([list(result.aircraft.columns), *(list(row.values()) for row in rows)]))
    else:
        sys.stdout.write(_as_json(result) if format == "json" else as_text(ranking_report.report(result)))


@app.command()
def run(
    scenario: Annotated[str, typer.Argument(help="A TOML or JSON file, or - for standard input.")],
    format: Annotated[Format, typer.Option(help="How the result is printed.")] = "table",
) -> None:
    """Answer the question in a scenario file."""
    from fleetdash.reports.questions import analysis_of  # It needs SciPy's optimisers, and `rank` does not.

    content = sys.stdin.buffer.read(sizes.MAX_BYTES) if scenario == "-" else _source(Path(scenario)).content
    try:
        values = parse_scenario(content)
        analysis = analysis_of(values)
        result = analysis.result(values, lambda name: _source(Path(scenario).parent / name))
    except InputError as error:
        # Here a field is a key of the scenario, not a flag.
        named = error.field is None or str(error).startswith(error.field)
        raise InputError(str(error) + f" (See the key {error.field}.)" * (not named)) from None
    report = analysis.report(result)
    _warn([SYNTHETIC] * report.synthetic + [*report.notes, report.caution])
    if format == "csv":
        sys.stdout.write(to_csv(report.tables[0].cells()))
    else:
        sys.stdout.write(_as_json(result) if format == "json" else as_text(report))


def _source(path: Path) -> SourceFile:
    try:
        sizes.check_bytes(path.stat().st_size)
        with path.open("rb") as file:
            return SourceFile(path.name, file.read(sizes.MAX_BYTES + 1))
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def _warn(warnings: list[str]) -> None:
    for warning in filter(None, warnings):
        print(f"warning: {warning}", file=sys.stderr)


def _as_json(result: Any) -> str:
    return json.dumps(result.to_json(), allow_nan=False, ensure_ascii=False) + "\n"


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    arguments = sys.argv[1:]
    if not arguments or (arguments[0].startswith("-") and arguments[0] != "--help"):
        arguments = ["serve", *arguments]
    try:
        app(arguments, prog_name="fleetdash")
    except InputError as error:
        flag = error.field and _FLAGS.get(error.field, "--" + error.field.replace("_", "-"))
        print(f"error: {error}" + (f" (See {flag}.)" if flag else ""), file=sys.stderr)
        sys.exit(BAD_INPUT)
