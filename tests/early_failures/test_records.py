"""From a table of lives to the answer: inspections, late entry, failure modes and the part's name."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fleetdash.analyses.early_failures import analysis
from fleetdash.errors import InputError
from fleetdash.phrases import figure, rounded_down
from fleetdash.reports.chart import Points
from fleetdash.reports.plotly_figure import plotly_figure
from fleetdash.tables.kinds.lives import LifeTable
from tests.early_failures.test_inspections import INSPECTED, LATE, ROW
from tests.report_checks import report_from
from tests.support import result_of

FAILED_AT, RUNNING_AT = (640, 910, 1180, 1330, 1720, 2050), (800, 1500, 1900, 2200)
TEN = [(0, age, age, age in FAILED_AT, 1) for age in (*FAILED_AT, *RUNNING_AT)]
MODES = {"mode": np.array([0, 1, 0, 0, 1, 0, -1, -1, -1, -1]), "mode_names": ("Wear", "Surge")}


def result_for(rows, extras=None, **changes):
    entry, after, time, failed, count = np.array(rows, float).T
    table = LifeTable(time, failed > 0, count, "h", (), False, after, entry, **(extras or {}))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(analysis, "life_table", lambda *_: table)
        from_file = {"units": None, "failure_hours": None, "variation": None, "lives": "lives"}
        return result_of("early-failures", **from_file | changes)


@pytest.mark.parametrize(
    ("rows", "counts", "reason", "estimator"),
    [
        (INSPECTED, (30, 15, 15, 0), "only found at an inspection", "inspections allowed for by Turnbull"),
        (LATE, (10, 6, 0, 9), "came into the record already aged", "late entry allowed for by Kaplan–Meier"),
    ],
    ids=["inspections", "late entry"],
)
def test_the_quantile_method_declines_and_says_why(rows, counts, reason, estimator):
    found = result_for(rows, variation=0.8)
    printed = found.to_json()
    assert tuple(printed[key] for key in ("units", "failures", "found_at_inspection", "entered_late")) == counts
    assert (printed["method"], printed["quantile_mttf"]) == ("likelihood", None)
    assert reason in printed["quantile_declined"]
    assert reason in printed["warnings"][0]
    assert estimator in report_from(found).charts[-1].caption


def test_the_exponential_law_counts_only_the_hours_in_the_record():
    printed = result_for(LATE, law="exponential", ahead_hours=100).to_json()
    mean = sum(age - entry for entry, _, age, _, _ in LATE) / 6
    assert (printed["mttf"], printed["expected_failures"]) == pytest.approx((mean, 4 * -np.expm1(-100 / mean)))


def test_a_record_that_holds_no_young_unit_says_so_and_plots_from_the_laws_share():
    found = result_for([row for row in LATE if row[0]], weibull_shape=2)
    assert "No unit was in the record before an age of 500 h" in found.notes[0]
    points = next(each for each in report_from(found).charts[0].series if isinstance(each, Points))
    # The only unit at risk at 640 h failed, and the point is half way down that step.
    assert points.y[0] == pytest.approx(np.exp(-((500 / found.chosen.law.scale) ** 2)) / 2)
    assert result_for(LATE, weibull_shape=2).notes == ()


def test_modes_are_fitted_together_unless_one_is_asked_for():
    printed = result_for(TEN, MODES).to_json()
    assert printed["fits"] == result_for(TEN).to_json()["fits"]
    assert (printed["failure_mode"], printed["failure_modes"]) == (None, {"Wear": 4, "Surge": 2})
    assert "fitted together: “Wear” (4) and “Surge” (2)" in printed["warnings"][0]


def test_one_mode_takes_the_others_as_survivors_that_cannot_fail_again():
    settings = {"weibull_shape": 2, "ahead_hours": 500, "stated_mttf": 1000}
    found = result_for(TEN, MODES, failure_mode=" wear", **settings)
    printed, report = found.to_json(), report_from(found)
    scale = np.sqrt(np.sum(np.square([*FAILED_AT, *RUNNING_AT])) / 4)
    running = np.array(RUNNING_AT)
    expected = np.sum(1 - np.exp((running**2 - (running + 500) ** 2) / scale**2))
    assert (printed["failures"], printed["units"], printed["failure_mode"]) == (4, 10, "Wear")
    assert (printed["fits"]["weibull"]["scale"], printed["expected_failures"]) == pytest.approx((scale, expected))
    assert report.answer.startswith("4 of 10 have failed in mode “Wear”.")
    assert report.answer.endswith("is met for this mode alone.")
    assert "with the other 2 failures, the part's own life is shorter" in report.caution


def test_one_mode_is_recovered_from_inspections_of_parts_that_fail_in_two():
    random = np.random.default_rng(4)
    lives = np.array([1000 * random.weibull(3, 20_000), 1500 * random.weibull(1, 20_000)])
    after = np.minimum(lives.min(axis=0) // 150 * 150, 1200)
    failed = after < 1200
    rows = np.column_stack([0 * after, after, after + 150 * failed, failed, np.ones(len(after))])
    modes = MODES | {"mode": np.where(failed, lives.argmin(axis=0), -1)}
    law = result_for(rows, modes, failure_mode="Wear").fits["weibull"].law
    assert (law.scale, law.shape) == pytest.approx((1000, 3), rel=0.02)


def test_failures_of_no_named_mode_are_warned_of():
    modes = MODES | {"mode": np.array([0, 1, 0, 0, -1, 0, -1, -1, -1, -1])}
    assert "The mode is not given for 1 failure" in result_for(TEN, modes, failure_mode="Wear").notes[-1]


@pytest.mark.parametrize(
    ("rows", "extras", "changes", "words"),
    [
        (TEN, MODES, {"failure_mode": "Rust"}, "no mode “Rust”. It has “Wear” and “Surge”"),
        (TEN, None, {"failure_mode": "Wear"}, "names no failure modes"),
        (TEN, None, {"failure_mode": "Wear", "lives": None, "units": 5}, "needs a file of lives"),
        ([*TEN, (900, 900, 900, True, 1)], None, {}, "must be longer than the unit's age at entry, 900 h"),
        ([(900, 900, 900, False, 5)], None, {}, "some must have run"),
        ([(0, 0, 500, True, 5), (0, 500, 500, False, 50)], None, {"law": "weibull"}, "cannot fix the Weibull law"),
    ],
)
def test_refusals(rows, extras, changes, words):
    with pytest.raises(InputError, match=words):
        result_for(rows, extras, **changes)


@pytest.mark.parametrize(
    ("rows", "key", "lead", "doubt"),
    [
        (INSPECTED, "gamma_life_range", "The age that 90 % of units reach is", "The mean life lies beyond the data"),
        (LATE, "mttf_range", "On average, units last", "The data do not fix the mean life"),
    ],
    ids=["a mean past the oldest unit", "a mean within the data"],
)
def test_where_the_laws_disagree_on_both_lives_a_lower_bound_leads(rows, key, lead, doubt):
    found = result_for(rows)
    printed = found.to_json()
    low = figure(rounded_down(printed[key]["low"]))
    report = report_from(found)
    assert report.answer.endswith(f"failed. {doubt}.")
    assert report.points[0].text == f"{lead} at least {low} h, with 90 % confidence."
    assert printed["warnings"] == [doubt]


def test_the_part_is_named():
    report = report_from(result_for(TEN, {"name": "Fuel pump"}))
    assert report.title == "Mean life from early failures: Fuel pump"
    assert report.basis.startswith("Fuel pump: 6 failed of 10.")


@settings(max_examples=12)
@given(st.lists(ROW, min_size=1, max_size=3), st.sampled_from([None, 0.5]))
def test_awkward_records_give_a_whole_report_or_a_refusal(rows, variation):
    try:
        found = result_for([(*ages, failed, count) for ages, failed, count in rows], variation=variation)
    except InputError:
        return
    report = report_from(found)
    assert json.dumps([found.to_json(), *map(plotly_figure, report.charts)], allow_nan=False)
    assert "—" not in report.answer + "".join(each.value + each.detail for each in report.figures)
