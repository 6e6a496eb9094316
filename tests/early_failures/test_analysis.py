import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fleetdash.errors import InputError
from fleetdash.reports.plotly_figure import plotly_figure
from fleetdash.tables.kinds.templates import template
from tests.support import answer, report_of

FROM_FILE = {"units": None, "failure_hours": None, "lives": "lives"}
BY_MODE = (
    "Hours,Mode\n640,Wear\n910,Surge\n1180,Wear\n1330,Wear\n1720,Surge\n2050,Wear\n"
    "800,Suspended\n1500,Suspended\n1900,Suspended\n2200,Suspended"
)


def from_file(text, **changes):
    return answer("early-failures", {"lives": text}, **FROM_FILE | changes)


def test_the_papers_fifty_receivers():
    result = answer("early-failures")
    estimates = [result[key] for key in ("quantile_mttf", "likelihood_mttf", "exponential_mttf")]
    assert estimates == pytest.approx([10895.4, 11685.3, 49530], rel=1e-4)
    assert (result["mttf_low"], result["mttf_high"], result["quantile_bias_percent"]) == pytest.approx(
        (8626, 15575, 4.22), rel=0.005
    )


@pytest.mark.parametrize(("stated", "verdict"), [(8000, "met"), (12_000, "too early to say"), (16_000, "not met")])
def test_the_verdict_on_the_makers_figure(stated, verdict):
    assert answer("early-failures", stated_mttf=stated)["verdict"] == verdict


def test_no_failures_give_a_lower_bound():
    changes = {"failure_hours": [], "survivor_hours": 3000, "stated_mttf": 10_000}
    result = answer("early-failures", **changes)
    assert (result["mttf"], result["mttf_high"], result["verdict"]) == (None, None, "met")
    assert (result["expected_failures_low"], result["expected_failures_high"] > 0) == (None, True)
    assert "at least 12,000 h" in report_of("early-failures", **changes).points[0].text


@pytest.mark.parametrize("failures", [[500], [500, 500]], ids=["one", "tied"])
def test_with_no_shape_to_go_on_no_verdict_is_given(failures):
    result = answer("early-failures", units=5000, failure_hours=failures, variation=None, stated_mttf=1000)
    assert (result["verdict"], result["fits"]["weibull"]["shape_known"]) == ("too early to say", False)
    assert "cannot fix the shape" in result["warnings"][-1]


def test_survivors_that_ran_on_overrule_the_quantile_method_and_a_wrong_variation():
    result = answer("early-failures", failure_hours=[100], survivor_hours=10_000)
    assert result["method"] == "likelihood"
    assert "speak against the DN law" in " ".join(result["warnings"])


def test_a_young_survivor_rules_out_the_quantile_method():
    result = from_file(template("lives"))
    assert (result["quantile_mttf"], result["units"]) == (None, 50)
    assert "some survivors have run less than the last failure" in result["warnings"][0]


@pytest.mark.parametrize(
    "text",
    [
        "hours,event,count\n2010,Failed,1\n2580,Failed,1\n3000,Failed,1\n3000,Censored,47",
        "Log\n\nS/N;TSN (h);Status;Qty\na;2 010,0;F;1\nb;2580:00;f;1\nc;3000;F;1\nrest;3000;S;47\nSigned",
        "time,censored,n\n3000,1,47\n2010,0,1\n2580,0,1\n3000,0,1",
        "hours,failures,survivors\n2010,1,\n2580,1,0\n3000,1,47",
        "Наработка, ч;Состояние;Количество\n2010;отказ;1\n2580;отказ;1\n3000;отказ;1\n3000;исправен;47".encode(
            "cp1251"
        ),
    ],
)
def test_files_of_lives_equal_the_typed_failures(text):
    result = from_file(text)
    assert (result["quantile_mttf"], result["likelihood_mttf"]) == pytest.approx((10895.4, 11685.3), rel=1e-4)
    assert list(result["fits"]) == ["dn", "weibull", "lognormal", "exponential"]


@pytest.mark.parametrize("text", ["repairs\n0.5\n1.5\n4", "repairs\n0,5\n1,5\n4", "0.5\n1.5\n4"])
def test_a_lone_column_is_all_failures(text):
    result = from_file(text, variation=None)
    assert result["fits"]["dn"]["mean"] == pytest.approx(2, rel=1e-5)
    assert "every row was taken as a failure" in " ".join(result["warnings"])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Number in State,Last Inspected,State F or S,State End Time\n"
            "2,0,F,400\n3,400,F,800\n6,800,F,1200\n4,1200,F,1600\n15,1600,S,1600",
            (30, 15, 1973.334, 1.727881),
        ),
        ("Start,End,Frequency\n*,500,2\n500,1000,5\n1000,1500,7\n1500,*,16", (30, 14, 1883.42, 2.051634)),
        (
            "time,event,entry\n640,1,500\n910,1,700\n1180,1,1000\n1330,1,1200\n1720,1,1500\n2050,1,1800\n"
            "800,0,0\n1500,0,900\n1900,0,1400\n2200,0,1900",
            (10, 6, 926.9275, 1.534533),
        ),
        (BY_MODE, (10, 6, 1896.347, 2.654294)),
    ],
    ids=["last inspected", "start and end", "late entry", "modes"],
)
def test_files_of_inspections_late_entry_and_modes(text, expected):
    result = from_file(text, variation=None)
    weibull = result["fits"]["weibull"]
    assert (result["units"], result["failures"], weibull["scale"], weibull["shape"]) == pytest.approx(expected, 1e-5)


def test_one_mode_of_a_file_equals_the_file_with_the_other_mode_suspended():
    alone = from_file(BY_MODE, variation=None, failure_mode="Wear")
    assert alone["fits"] == from_file(BY_MODE.replace("Surge", "Suspended"), variation=None)["fits"]


def test_the_best_law_is_chosen_for_a_large_sample():
    lives = 1000 * np.random.default_rng(1).weibull(3, 2000)
    result = from_file("hours,failed\n" + "\n".join(f"{min(t, 900):.1f},{int(t < 900)}" for t in lives), variation=None)
    assert result["law"] == "weibull"
    assert result["fits"]["weibull"]["shape_low"] < 3 < result["fits"]["weibull"]["shape_high"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("hours,event\n10,failed\n-5,failed", "Row 3, column “hours”: “-5” is negative"),
        ("hours,event\n10,failed\n2O,failed", "“2O” is not a number"),
        ("hours,event\n10,maybe", "neither a failure nor a survivor"),
        ("hours,event,count\n10,failed,1.5", "not a whole number"),
        ("hours,flag\n10,1\n20,0", "may mark a failure or a survivor"),
    ],
)
def test_a_wrong_file_names_its_row(text, words):
    with pytest.raises(InputError, match=words):
        from_file(text)


@pytest.mark.parametrize(("written", "name"), [("Weibull", "weibull"), ("DN", "dn"), (" Log-Normal", "lognormal")])
def test_a_laws_name_is_read_in_any_case(written, name):
    assert answer("early-failures", law=written)["law"] == name


def test_more_failures_than_units():
    with pytest.raises(InputError, match="units: there are 3 failures and only 2 units"):
        answer("early-failures", units=2)


@settings(max_examples=30)
@given(
    st.lists(st.sampled_from([1, 100, 101, 9000]), max_size=3),
    st.sampled_from([0, 1, 10**6]),
    st.sampled_from([None, 0.01, 10]),
)
def test_any_few_failures_give_a_whole_report(failures, survivors, variation):
    changes = {
        "units": max(len(failures) + survivors, 1),
        "failure_hours": failures,
        "survivor_hours": 200,
        "variation": variation,
    }
    result, report = answer("early-failures", **changes), report_of("early-failures", **changes)
    assert 0 <= (result["expected_failures_high"] or 0) <= max(survivors, 1)
    assert json.dumps([result, *map(plotly_figure, report.charts)], allow_nan=False)
