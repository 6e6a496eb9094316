"""The headline, key figures and cautions on early failures, against the result."""

import pytest

from fleetdash.phrases import figure
from tests.report_checks import check_report, said
from tests.support import report_of, result_of

DN_IS_KNOWN = "The bounds take the DN law and its variation of 0.8 as known."
NO_WEAR = "These figures assume that units do not wear out. If they do, the mean life may be many times shorter."
EIGHT = {"variation": None, "units": 12, "failure_hours": [900, 1400, 1700, 2100, 2300, 2600, 3100, 3300]}
WARNINGS = {
    "no failures": "does not apply: nothing has failed yet",
    "no survivors": "does not apply: every unit has failed",
    "young survivors": "does not apply: some survivors have run less",
    "many failures": "does not apply: it is meant for a few failures",
    "no variation": "does not apply: it needs the variation",
    "ran on": "The survivors have run well past the last failure",
    "wrong shape": "The data speak against the DN law",
    "loose shape": "cannot fix the shape",
}


def span(printed, key, digits=3):
    return f"{figure(printed[f'{key}_low'], digits)} to {figure(printed[f'{key}_high'], digits)}"


def estimates(printed, life, ahead):
    return [
        ("Mean life (MTTF)", f"{figure(printed['mttf'], 3)} h", f"{span(printed, 'mttf')} h", None),
        (
            f"{life} life (γ-resource)",
            f"{figure(printed['gamma_life'], 3)} h",
            f"{span(printed, 'gamma_life')} h",
            None,
        ),
        (
            f"Failures expected in {ahead}",
            figure(printed["expected_failures"], 2),
            span(printed, "expected_failures", 2),
            None,
        ),
    ]


@pytest.mark.parametrize(
    ("stated", "sentence", "verdict"),
    [
        (None, "", None),
        (8000, " The maker's 8,000 h is met.", ("Met", "8,000 h", None)),
        (12_000, " It is too early to judge the maker's 12,000 h.", ("Too early to say", "12,000 h", "warning")),
        (16_000, " The maker's 16,000 h is not met.", ("Not met", "16,000 h", "risk")),
    ],
)
def test_a_few_failures_and_the_makers_figure(stated, sentence, verdict):
    found = result_of("early-failures", stated_mttf=stated, confidence=0.8, gamma=0.95, ahead_hours=700)
    printed = found.to_json()
    check_report(
        found,
        headline=f"3 of 50 have failed. The mean life is about 10,900 h: {span(printed, 'mttf')} h "
        f"with 80 % confidence.{sentence}",
        figures=estimates(printed, "95 %", "700 h") + ([("The maker's figure", *verdict)] if stated else []),
        caution=DN_IS_KNOWN,
    )


def test_no_failures_give_only_bounds():
    found = result_of("early-failures", failure_hours=[], survivor_hours=3000)
    printed = found.to_json()
    mean, life = figure(printed["mttf_low"], 3), figure(printed["gamma_life_low"], 3)
    failures = figure(printed["expected_failures_high"], 2)
    check_report(
        found,
        headline=f"None of 50 has failed. The mean life is at least {mean} h with 90 % confidence.",
        figures=[
            ("Mean life (MTTF)", f"At least {mean} h", "a one-sided bound", None),
            ("90 % life (γ-resource)", f"At least {life} h", "a one-sided bound", None),
            ("Failures expected in 1,000 h", f"At most {failures}", "a one-sided bound", None),
        ],
        caution=DN_IS_KNOWN,
    )


def test_one_failure_and_no_shape_cannot_fix_the_mean():
    found = result_of("early-failures", failure_hours=[500], variation=None)
    printed = found.to_json()
    check_report(
        found,
        headline="1 of 50 has failed. That cannot fix the mean life: set the variation. "
        f"Only if failures are random is it {span(printed, 'mttf')} h with 90 % confidence.",
        figures=estimates(printed, "90 %", "200 h"),
        caution=NO_WEAR,
    )


def test_a_fitted_law_names_its_rivals():
    found = result_of("early-failures", **EIGHT)
    printed = found.to_json()
    dn, lognormal = (span(printed["fits"][name], "mttf") for name in ("dn", "lognormal"))
    check_report(
        found,
        headline=f"8 of 12 have failed. The mean life is about {figure(printed['mttf'], 3)} h: "
        f"{span(printed, 'mttf')} h with 90 % confidence.",
        figures=estimates(printed, "90 %", "1,000 h"),
        caution="The bounds hold for the Weibull law. "
        f"These fit about as well: DN ({dn} h) and lognormal ({lognormal} h).",
    )


def test_an_estimate_with_an_open_bound_says_so():
    found = result_of("early-failures", variation=None)
    low = figure(found.to_json()["mttf_low"], 3)
    assert report_of("early-failures", variation=None).figures[0].detail == f"at least {low} h (one-sided)"


@pytest.mark.parametrize(
    ("changes", "caution"),
    [
        ({"law": "exponential"}, NO_WEAR),
        ({"variation": None, "weibull_shape": 2.5}, "The bounds take the Weibull law and its shape of 2.5 as known."),
        (
            {"variation": None, "lognormal_sigma": 0.6},
            "The bounds take the lognormal law and its sigma of 0.6 as known.",
        ),
        (EIGHT | {"law": "lognormal"}, "The bounds hold for the lognormal law."),
    ],
    ids=["exponential", "Weibull", "lognormal", "chosen and fitted"],
)
def test_the_caution_names_what_the_answer_rests_on(changes, caution):
    assert report_of("early-failures", **changes).caution == caution


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, set()),
        ({"survivor_hours": 3200}, set()),
        ({"survivor_hours": 3400}, {"ran on"}),
        ({"survivor_hours": 2900}, {"young survivors"}),
        ({"failure_hours": [], "survivor_hours": 3000}, {"no failures"}),
        ({"units": 3, "variation": 0.2}, {"no survivors"}),
        ({"units": 400, "failure_hours": list(range(1000, 3010, 10)), "variation": 0.55}, {"many failures"}),
        ({"failure_hours": [10, 3000]}, {"wrong shape"}),
        (EIGHT, {"no variation"}),
        ({"variation": None, "failure_hours": [500]}, {"no variation", "loose shape"}),
    ],
)
def test_each_warning_appears_only_when_it_should(changes, expected):
    assert said(report_of("early-failures", **changes).notes, WARNINGS) == expected
