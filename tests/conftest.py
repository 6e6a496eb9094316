import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

pytest.register_assert_rewrite("tests.report_checks")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI a skipped test is a failure: nobody would notice that it had stopped running."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"Skipped in CI: {report.longrepr[2]}"
    return report


@pytest.fixture
def command():
    def run(*arguments, **options):
        line = [sys.executable, "-m", "fleetdash", *map(str, arguments)]
        return subprocess.run(line, capture_output=True, encoding="utf-8", cwd=Path(__file__).parent, **options)

    return run
