"""The track record's headline, key figures and cautions, against its result."""

from dataclasses import replace

import pytest

from fleetdash.analyses.forecast.backtest import Held
from fleetdash.phrases import figure
from tests.forecast.small_fleet import failing, result, simulated
from tests.report_checks import check_report, report_from


def with_shares(record, **held):
    """A track record in which each method named held a share of the time, within an interval."""
    gamma = record.scenario.gamma
    changed = {name: replace(record.methods[name], at_gamma=Held(gamma, *each)) for name, each in held.items()}
    return replace(record, methods=record.methods | changed)


def replayed(record):
    rows = record.to_json()["methods"]["fleet"]["forecasts"]
    aircraft, outcomes = len({row["aircraft"] for row in rows}), sum(row["reached"] for row in rows)
    return "Past forecasts tested", str(len(rows)), f"of {aircraft} aircraft; {outcomes} have a known outcome", None


@pytest.mark.parametrize(
    ("held", "value", "interval", "colour", "verdict"),
    [
        ((0.74, 0.61, 0.81), "74 %", "61 to 81 %", None, "fits the promise"),
        ((0.88, 0.79, 0.95), "88 %", "79 to 95 %", None, "fits the promise"),
        ((0.66, 0.52, 0.79), "66 %", "52 to 79 %", "risk", "is overconfident"),
        ((0.93, 0.81, 0.98), "93 %", "81 to 98 %", None, "errs on the safe side"),
    ],
)
def test_the_track_record(held, value, interval, colour, verdict):
    found = with_shares(result("backtest", simulated(30, (0.1, 1.5)), gamma=0.8), fleet=held, paper=(0.4, 0.25, 0.55))
    check_report(
        found,
        headline=f"On this fleet, past 80 % forecasts held {value} of the time, which {verdict}.",
        points=["Plan with a higher confidence. The table shows how often each one held."] if colour else [],
        figures=[
            ("Held, by the fleet method", value, f"likely {interval}, which {verdict}", colour),
            ("Held, by the paper's method", "40 %", "likely 25 to 55 %, which is overconfident", "risk"),
            replayed(found),
        ],
        caution="",
    )


def test_the_track_record_of_a_young_fleet_names_its_lower_levels():
    found = result("backtest", simulated(30, (0.3, 0.6)), gamma=0.8)
    printed, report = found.to_json(), report_from(found)
    shares = [f"{100 * printed['methods'][name]['held']:.0f} %" for name in ("fleet", "paper")]
    assert [each.value for each in report.figures[:2]] == shares
    assert report.answer.startswith(f"Tested on lower levels than the limits, past 80 % forecasts held {shares[0]}")
    assert report.caution == (
        "Too few aircraft have reached a limit, so later readings were tested against lower levels "
        f"(p0 {figure(printed['limits'][0]['upper'])})."
    )


def test_the_track_record_of_a_few_aircraft_is_too_thin():
    found = result("backtest", simulated(3, (2, 2)))
    check_report(
        found,
        headline="Too little history to test forecasts: 5 aircraft must have flown past one.",
        figures=[
            ("Held, by the fleet method", "—", "too thin to tell", "warning"),
            ("Held, by the paper's method", "—", "too thin to tell", "warning"),
            replayed(found),
        ],
        caution="",
    )


def test_the_track_record_of_failures_leaves_out_the_papers_method():
    found = with_shares(result("backtest", failing(12)), fleet=(0.85, 0.7, 0.95))
    check_report(
        found,
        headline="On this fleet, past 90 % forecasts held 85 % of the time, which fits the promise.",
        figures=[
            ("Held, by the fleet method", "85 %", "likely 70 to 95 %, which fits the promise", None),
            replayed(found),
        ],
        caution="",
    )
