"""The `fleetdash` command."""

import io
import sys
from typing import Annotated

import typer

from fleetdash import __version__
from fleetdash.cli import due, questions, serving, upkeep, users
from fleetdash.cli.streams import keep_output_clean
from fleetdash.errors import InputError
from fleetdash.tables import sizes

BAD_INPUT = 2
# A refusal names a field; most flags are that name with hyphens.
_FLAGS = {"limits": "--limits FILE or --limit NUMBER", "columns": ""}

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
app.command()(serving.serve)
for command in (questions.rank, questions.backtest):
    app.command(epilog=f"Files may hold up to {sizes.STATED_LIMITS}.")(command)
app.command(epilog=f"A due list may hold up to {sizes.MAX_TASKS:,} rows.")(due.due)
for command in (questions.run, questions.brief, upkeep.backup, upkeep.restore, upkeep.check):
    app.command()(command)
app.add_typer(users.app, name="user")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"fleetdash {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """Plan the operation of an aircraft fleet."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    keep_output_clean()
    arguments = sys.argv[1:]
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("--help", "--version")):
        arguments = ["serve", *arguments]
    try:
        app(arguments, prog_name="fleetdash")
    except InputError as error:
        flag = error.field and _FLAGS.get(error.field, "--" + error.field.replace("_", "-"))
        print(f"error: {error}" + (f" (See {flag}.)" if flag else ""), file=sys.stderr)
        sys.exit(BAD_INPUT)
