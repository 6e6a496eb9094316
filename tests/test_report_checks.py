"""No report, and no key figure, goes unchecked.

This runs each test in tests/<question>/test_*report.py that calls `check_report`, and watches which lines of the
reports make the figures that it is shown. Such a test may be parametrized, but takes no fixture.
"""

import ast
import importlib
import inspect
import itertools
import traceback
from collections import defaultdict
from pathlib import Path

import pytest

from fleetdash import reports
from fleetdash.questions import ANALYSES
from fleetdash.reports.report import KeyFigure
from tests import report_checks
from tests.support import ROOT

REPORTS = Path(reports.__file__).parent


def report_tests():
    for path in sorted(ROOT.glob("tests/*/**/test_*report.py")):
        module = importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
        for name, test in vars(module).items():
            if name.startswith("test_") and "check_report" in test.__code__.co_names:
                yield test


def cases_of(test):
    choices = []
    for mark in getattr(test, "pytestmark", []):
        assert mark.name == "parametrize"
        names, values = mark.args
        if isinstance(names, str):
            choices.append([{names: value} for value in values])
        else:
            choices.append([dict(zip(names, row, strict=True)) for row in values])
    for parts in itertools.product(*choices):
        yield {name: value for part in parts for name, value in part.items()}


@pytest.fixture(scope="module")
def checked():
    """By analysis, the figures of each report that was checked; and the lines that made them."""
    figures, lines, made_by = defaultdict(list), set(), {}
    make_figure, make_report = KeyFigure.__init__, report_checks.report_from

    def watched_figure(self, *values, **named):
        make_figure(self, *values, **named)
        made_by[id(self)] = {
            (frame.f_code.co_filename, line) for frame, line in traceback.walk_stack(inspect.currentframe())
        }

    def watched_report(result):
        report = make_report(result)
        figures[report_checks.analysis_name(result)].append(report.figures)
        for each in report.figures:
            lines.update(made_by[id(each)])
        return report

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(KeyFigure, "__init__", watched_figure)
        patch.setattr(report_checks, "report_from", watched_report)
        for test in report_tests():
            for case in cases_of(test):
                test(**case)
    return figures, lines


def lines_that_make_figures():
    """Calls of KeyFigure, and of any function that returns one."""
    paths = [path for path in REPORTS.rglob("*.py") if not path.name.startswith("paper")]
    nodes = [(path, node) for path in paths for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
    makers = {"KeyFigure"}
    for _, node in nodes:
        if isinstance(node, ast.FunctionDef) and node.returns and ast.unparse(node.returns).startswith("KeyFigure"):
            makers.add(node.name)
    for path, node in nodes:
        if isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] in makers:
            yield str(path), node.lineno


def test_every_analysis_is_checked_where_no_two_of_its_figures_agree(checked):
    figures, _ = checked
    told_apart = set()
    for name, cases in figures.items():
        if any(case and len({each.value for each in case}) == len(case) for case in cases):
            told_apart.add(name)
    assert told_apart == set(ANALYSES) - {"papers"}


def test_every_key_figure_is_checked(checked):
    _, lines = checked
    wanted = set(lines_that_make_figures())
    assert len(wanted) >= len(ANALYSES)
    assert sorted(wanted - lines) == []
