"""Holding a report to its result. tests/test_report_checks.py sees that every report and key figure is held so."""

from dataclasses import astuple

from fleetdash.analyses.programme.many_checks.result import Programme
from fleetdash.questions import ANALYSES


def check_report(result, *, headline, figures, caution, points=()):
    """All that a reader takes in at a glance. Each figure is its label, value, detail and colour."""
    report = report_from(result)
    assert report.answer == headline
    assert [point.text for point in report.points] == list(points)
    assert [astuple(each) for each in report.figures] == figures
    assert report.caution == caution
    printed = result.to_json()
    for warning in (printed.get("ranking") or printed.get("due") or printed)["warnings"]:
        assert warning in report.notes or any(warning in text for text in (report.answer, *points))


def analysis_name(result):
    return "plan" if isinstance(result, Programme) else result.to_json()["analysis"]


def report_from(result):
    return ANALYSES[analysis_name(result)].report(result)


def said(texts, phrases):
    """The names of the `phrases` that occur. Every text must hold one, so that a new warning cannot pass unseen."""
    for text in texts:
        assert any(phrase in text for phrase in phrases.values()), f"No test expects: {text}"
    return {name for name, phrase in phrases.items() if any(phrase in text for text in texts)}
