"""The commands that answer a question."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from fleetdash.analyses.forecast import backtest as track_record
from fleetdash.analyses.forecast import ranking
from fleetdash.analyses.forecast.scenario import (
    DEFAULT_METHOD,
    DEFAULT_RECENT_INTERVALS,
    DEFAULT_SIGNIFICANCE,
    BacktestScenario,
    Method,
    RankingScenario,
)
from fleetdash.analyses.json_values import json_rows
from fleetdash.analyses.scenario import DEFAULT_GAMMA, validated
from fleetdash.cli.data_flags import with_data
from fleetdash.cli.streams import FormatFlag, as_json, warn, write, write_file
from fleetdash.cli.workspaces import DatabaseFlag, WorkspaceFlag
from fleetdash.errors import InputError
from fleetdash.reports.forecast import backtest as backtest_report
from fleetdash.reports.forecast import ranking as ranking_report
from fleetdash.reports.report import SYNTHETIC
from fleetdash.reports.terminal import as_text
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.cells.numbers import parse_number
from fleetdash.tables.formats.export import to_csv
from fleetdash.tables.kinds.importing import naming
from fleetdash.tables.kinds.readings import DataSet

_hint = RankingScenario.hint_of
Gamma = Annotated[str, typer.Option(metavar="NUMBER", help=_hint("gamma"))]
Significance = Annotated[str, typer.Option(metavar="NUMBER", help=_hint("significance"))]


@with_data
def rank(
    data: DataSet,
    gamma: Gamma = str(DEFAULT_GAMMA),
    method: Annotated[Method, typer.Option(help=_hint("method"))] = DEFAULT_METHOD,
    horizon: Annotated[str | None, typer.Option(metavar="NUMBER", help=_hint("horizon"))] = None,
    group_by: Annotated[str | None, typer.Option(help=_hint("group_by"))] = None,
    recent_intervals: Annotated[int, typer.Option(help=_hint("recent_intervals"))] = DEFAULT_RECENT_INTERVALS,
    significance: Significance = str(DEFAULT_SIGNIFICANCE),
    format: FormatFlag = "table",
) -> None:
    """Rank aircraft by the hours they have left."""
    numbers = {"gamma": gamma, "horizon": horizon, "significance": significance}
    parsed = {name: parse_number(text, name) for name, text in numbers.items() if text is not None}
    settings = {"method": method, "group_by": group_by, "recent_intervals": recent_intervals, **parsed}
    result = ranking.run(validated(RankingScenario, settings), data)
    # The report's charts take time on a large fleet, so it is made only where it is printed.
    warnings = [SYNTHETIC if data.readings.synthetic else "", *result.warnings, result.caution]
    warn(warnings)
    if format == "csv":
        rows = [row | {"not_forecast": "; ".join(row["not_forecast"])} for row in json_rows(result.aircraft)]
        sys.stdout.write(to_csv([list(result.aircraft.columns), *(list(row.values()) for row in rows)]))
    else:
        sys.stdout.write(as_json(result, warnings) if format == "json" else as_text(ranking_report.report(result)))


@with_data
def backtest(data: DataSet, gamma: Gamma = str(DEFAULT_GAMMA), format: FormatFlag = "table") -> None:
    """Replay the history, to see how often each method's lives held."""
    result = track_record.run(validated(BacktestScenario, {"gamma": parse_number(gamma, "gamma")}), data)
    report = backtest_report.report(result)
    write(result, replace(report, tables=report.tables[1:] if format == "csv" else report.tables[:1]), format)


def run(
    scenario: Annotated[str, typer.Argument(help="A TOML or JSON file, or - for standard input.")],
    format: FormatFlag = "table",
    workspace: WorkspaceFlag = None,
    database_url: DatabaseFlag = None,
) -> None:
    """Answer the question in a scenario file."""
    from fleetdash.cli.scenario_files import answered_file  # It needs SciPy's optimisers, and `rank` does not.

    _, result, report = answered_file(scenario, workspace, database_url)
    write(result, report, format)


def brief(
    scenarios: Annotated[list[str], typer.Argument(help="Scenario files, one for each finding.")],
    output: Annotated[Path, typer.Option(help="A .html or .pptx file to write.")],
    title: Annotated[str, typer.Option(help="The briefing's title.")] = "Briefing",
    everything: Annotated[
        bool, typer.Option("--everything", help="Add every other chart and table, in an appendix.")
    ] = False,
    workspace: WorkspaceFlag = None,
    database_url: DatabaseFlag = None,
) -> None:
    """Put the answers to several scenarios into one briefing."""
    from fleetdash.api.sources import open_workspace
    from fleetdash.briefing.briefing import MOST_FINDINGS, Briefing, Finding, today
    from fleetdash.briefing.settings import stored_ids, stored_names
    from fleetdash.briefing.slides import to_pptx
    from fleetdash.briefing.web_page import to_html
    from fleetdash.cli.scenario_files import answered_file

    if (render := {".html": to_html, ".pptx": to_pptx}.get(output.suffix.lower())) is None:
        raise InputError("The file's name must end in .html or .pptx.", "output")
    if len(scenarios) > MOST_FINDINGS:
        raise InputError(f"A briefing holds up to {MOST_FINDINGS} findings.")
    findings = []
    for scenario in scenarios:
        with naming(scenario):
            settings, _, report = answered_file(scenario, workspace, database_url)
        names = stored_names(settings, open_workspace(workspace, database_url)) if stored_ids(settings) else {}
        findings.append(replace(Finding.of(report, settings, everything=everything), names=names))
    write_file(output, render(Briefing(clean_text(title)[:200], today(), findings)))
