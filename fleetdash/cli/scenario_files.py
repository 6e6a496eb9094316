"""A scenario from a file or from standard input."""

import sys
from pathlib import Path
from typing import Any

from fleetdash.analyses.examples import examples_of, parse_scenario
from fleetdash.api.scenarios import Places, answered
from fleetdash.api.sources import read_file
from fleetdash.errors import InputError
from fleetdash.questions import question_name
from fleetdash.reports.report import Report
from fleetdash.tables import sizes


def answered_file(scenario: str, workspace: Path | None, url: str | None) -> tuple[dict[str, Any], Any, Report]:
    """The settings, the result and its report."""
    content = sys.stdin.buffer.read(sizes.MAX_BYTES) if scenario == "-" else read_file(Path(scenario)).content
    try:
        values = parse_scenario(content)
        analysis, settings, result = answered(values, Places(Path(scenario).parent, workspace, url))
    except InputError as error:
        # Here a field is a key of the scenario, not a flag.
        if error.field is None or str(error).startswith(error.field):
            raise InputError(str(error)) from None
        raise InputError(f"{error} (See the key {error.field}.)") from None
    report = analysis.report(result)
    return settings, result, report.as_example() if values in examples_of(question_name(values)) else report
