"""Files in; results to standard output, and warnings to standard error."""

import json
import os
import sys
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from fleetdash.analyses.json_values import with_warnings
from fleetdash.errors import InputError
from fleetdash.reports.report import Report
from fleetdash.reports.terminal import as_text
from fleetdash.tables.formats.export import to_csv

Format = Literal["table", "csv", "json"]
FormatFlag = Annotated[Format, typer.Option(help="How the result is printed.")]


def keep_output_clean() -> None:
    """HiGHS now and then prints from C++. Where the output is read by a program, that goes nowhere."""
    if not sys.stdout.isatty():
        sys.stdout = os.fdopen(os.dup(1), "w", encoding="utf-8", errors="replace", closefd=False)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


def warn(warnings: list[str]) -> None:
    for warning in filter(None, warnings):
        print(f"warning: {warning}", file=sys.stderr)


def as_json(result: Any, warnings: list[str]) -> str:
    return json.dumps(with_warnings(result.to_json(), warnings), allow_nan=False, ensure_ascii=False) + "\n"


def write(result: Any, report: Report, format: Format) -> None:
    warn(report.warnings)
    if format == "csv":
        sys.stdout.write(to_csv(report.script_table.cells() if report.script_table else []))
    else:
        sys.stdout.write(as_json(result, report.warnings) if format == "json" else as_text(report))


def write_file(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
