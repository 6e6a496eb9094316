"""The headline, key figures and cautions on early failures, against the result."""

import numpy as np
import pytest
from scipy import stats

from fleetdash.phrases import figure, rounded_down, rounded_up
from tests.early_failures.test_records import result_for
from tests.report_checks import check_report, report_from, said
from tests.support import report_of, result_of

DN_IS_KNOWN = "The bounds assume that lives follow the DN law, with a variation of 0.8."
NO_WEAR = "These figures assume that units do not wear out. If they do, the mean life may be many times shorter."
EIGHT = {"variation": None, "units": 12, "failure_hours": [900, 1400, 1700, 2100, 2300, 2600, 3100, 3300]}
TWO_OF_5000 = {"variation": None, "units": 5000, "failure_hours": [100, 3000]}
TAKE_ONE = "For one estimate, set the variation from like parts, or choose a life law."
WARNINGS = {
    "no failures": "does not apply: nothing has failed yet",
    "no survivors": "does not apply: every unit has failed",
    "young survivors": "does not apply: some survivors have run less",
    "many failures": "does not apply: it is meant for a few failures",
    "ran on": "The survivors have run well past the last failure",
    "wrong shape": "The data speak against the DN law",
    "loose shape": "cannot fix the shape",
}


def down(value):
    return figure(rounded_down(value))


def up(value):
    return figure(rounded_up(value))


def span(printed, key):
    return f"{down(printed[f'{key}_low'])} to {up(printed[f'{key}_high'])}"


def estimates(printed, life, ahead):
    return [
        ("Mean life (MTTF)", f"{figure(printed['mttf'], 2)} h", f"{span(printed, 'mttf')} h", None),
        (
            f"{life} of units last (γ-life)",
            f"{figure(printed['gamma_life'], 2)} h",
            f"{span(printed, 'gamma_life')} h",
            None,
        ),
        (
            f"Failures expected in the next {ahead}",
            figure(printed["expected_failures"], 2),
            span(printed, "expected_failures"),
            None,
        ),
    ]


@pytest.mark.parametrize(
    ("stated", "sentence", "verdict"),
    [
        (None, "", None),
        (8000, "The maker's 8,000 h is met.", ("Met", "8,000 h", None)),
        (12_000, "It is too early to judge the maker's 12,000 h.", ("Too early to say", "12,000 h", "warning")),
        (16_000, "The maker's 16,000 h is not met.", ("Not met", "16,000 h", "risk")),
    ],
)
def test_a_few_failures_and_the_makers_figure(stated, sentence, verdict):
    found = result_of("early-failures", stated_mttf=stated, confidence=0.8, gamma=0.95, ahead_hours=700)
    printed = found.to_json()
    mean = ["The mean life is about 11,000 h.", f"The true mean is {span(printed, 'mttf')} h, with 80 % confidence."]
    first, *points = [sentence, *mean] if stated else mean
    check_report(
        found,
        headline=f"3 of 50 have failed. {first}",
        points=points,
        figures=estimates(printed, "95 %", "700 h") + ([("The maker's figure", *verdict)] if stated else []),
        caution=DN_IS_KNOWN,
    )


def test_a_bound_is_not_rounded_past_the_makers_figure():
    report = report_of("early-failures", stated_mttf=8620)
    assert report.answer.endswith("The maker's 8,620 h is met.")
    assert report.figures[0].detail == "8,629 to 16,000 h"


def test_no_failures_give_only_bounds():
    found = result_of("early-failures", failure_hours=[], survivor_hours=3000)
    printed = found.to_json()
    mean, life = down(printed["mttf_low"]), down(printed["gamma_life_low"])
    failures = up(printed["expected_failures_high"])
    check_report(
        found,
        headline=f"None of 50 has failed. The mean life is at least {mean} h, with 90 % confidence.",
        figures=[
            ("Mean life (MTTF)", f"At least {mean} h", "the data give only this bound", None),
            ("90 % of units last (γ-life)", f"At least {life} h", "the data give only this bound", None),
            ("Failures expected in the next 1,000 h", f"At most {failures}", "the data give only this bound", None),
        ],
        caution=DN_IS_KNOWN,
    )


def test_one_failure_and_no_shape_cannot_fix_the_mean():
    found = result_of("early-failures", failure_hours=[500], variation=None)
    printed = found.to_json()
    check_report(
        found,
        headline="1 of 50 has failed. That cannot fix the mean life.",
        points=[
            "Set the variation, from what is known of like parts.",
            f"Only if failures are random, with no wear, is the mean life {span(printed, 'mttf')} h, "
            "with 90 % confidence.",
        ],
        figures=[
            (label, "Not known", f"{bounds} if failures are random", None)
            for label, _, bounds, _ in estimates(printed, "90 %", "200 h")
        ],
        caution=NO_WEAR,
    )
    assert (report_from(found).fitted_law, printed["mttf_fixed"], printed["mttf_range"]["low"]) == (None, False, None)


def over_laws(printed, key, laws):
    """The least and most estimates and the widest bounds, from each law's own results."""
    fits = [printed["fits"][name] for name in laws]
    highs = [fit[f"{key}_high"] for fit in fits]
    return {
        "least": min(fit[key] for fit in fits),
        "most": max(fit[key] for fit in fits),
        "low": min(fit[f"{key}_low"] for fit in fits),
        "high": None if None in highs else max(highs),
    }


def ends(found):
    return f"{down(found['low'])} to {up(found['high'])}"


def guesses(found):
    return f"{figure(found['least'], 2)} to {figure(found['most'], 2)}"


def test_laws_that_agree_give_one_mean_with_bounds_that_hold_for_them_all():
    found = result_of("early-failures", **EIGHT)
    printed = found.to_json()
    mean, life = (over_laws(printed, key, ("weibull", "dn", "lognormal")) for key in ("mttf", "gamma_life"))
    ahead = printed["expected_failures_range"]
    assert (printed["mttf_range"], printed["gamma_life_range"], printed["mttf_fixed"]) == (mean, life, True)
    check_report(
        found,
        headline=f"8 of 12 have failed. The mean life is about {figure(printed['mttf'], 2)} h.",
        points=[f"The true mean is {ends(mean)} h, with 90 % confidence."],
        figures=[
            ("Mean life (MTTF)", f"{figure(printed['mttf'], 2)} h", f"{ends(mean)} h", None),
            ("90 % of units last (γ-life)", f"{figure(printed['gamma_life'], 2)} h", f"{ends(life)} h", None),
            (
                "Failures expected in the next 1,000 h",
                guesses(ahead),
                f"by the laws that fit; bounds: {ends(ahead)}",
                None,
            ),
        ],
        caution="The Weibull, DN and lognormal laws fit about equally well, and the bounds hold whichever is right.",
    )
    assert report_from(found).fitted_law["name"] == "weibull"


@pytest.mark.parametrize(
    ("stated", "sentence", "verdict"),
    [
        (3000, "The maker's 3,000 h is met", ("Met", "3,000 h", None)),
        (4000, "It is too early to judge the maker's 4,000 h", ("Too early to say", "4,000 h", "warning")),
    ],
)
def test_laws_that_disagree_on_the_mean_lead_with_the_gamma_life(stated, sentence, verdict):
    found = result_of("early-failures", variation=None, stated_mttf=stated)
    printed = found.to_json()
    mean, life = (over_laws(printed, key, ("weibull", "dn", "lognormal")) for key in ("mttf", "gamma_life"))
    gamma_life, low, ahead = (
        figure(printed["gamma_life"], 2),
        down(mean["low"]),
        printed["expected_failures_range"],
    )
    by_law = f"the laws that fit estimate {guesses(mean)} h"
    check_report(
        found,
        headline=f"3 of 50 have failed. {sentence}.",
        points=[
            "The mean life lies beyond the data.",
            f"The age that 90 % of units reach is about {gamma_life} h: {ends(life)} h, with 90 % confidence.",
            f"For the mean life, {by_law}.",
            f"The data show only that the mean life is at least {low} h.",
        ],
        figures=[
            ("Mean life (MTTF)", f"At least {low} h", by_law, None),
            ("90 % of units last (γ-life)", f"{gamma_life} h", f"{ends(life)} h", None),
            (
                "Failures expected in the next 1,000 h",
                guesses(ahead),
                f"by the laws that fit; bounds: {ends(ahead)}",
                None,
            ),
            ("The maker's figure", *verdict),
        ],
        caution=f"The DN, Weibull and lognormal laws fit about equally well, and the bounds hold whichever is right. "
        f"{TAKE_ONE}",
    )
    assert (report_from(found).fitted_law, printed["mttf_fixed"], printed["mttf_range"]) == (None, False, mean)


def test_two_failures_among_thousands_vouch_for_little_beyond_the_oldest_unit():
    found = result_of("early-failures", **TWO_OF_5000, stated_mttf=100_000)
    printed = found.to_json()
    ahead, life = printed["expected_failures_range"], figure(printed["fits"]["exponential"]["gamma_life"], 2)
    by_law = "no estimate is worth quoting"
    check_report(
        found,
        headline="2 of 5,000 have failed. It is too early to judge the maker's 100,000 h.",
        points=[
            "The mean life lies beyond the data.",
            "At most 0.18 % of units fail by 3,000 h, with 90 % confidence.",
            f"For the mean life, {by_law}.",
            "The data show only that the mean life is at least 9,000 h.",
        ],
        figures=[
            ("Mean life (MTTF)", "At least 9,000 h", by_law, None),
            ("90 % of units last (γ-life)", "At least 9,000 h", f"the laws that fit estimate {life} h or more", None),
            (
                "Failures expected in the next 1,000 h",
                guesses(ahead),
                f"by the laws that fit; bounds: at most {up(ahead['high'])}",
                None,
            ),
            ("The maker's figure", "Too early to say", "100,000 h", "warning"),
        ],
        caution="The Weibull, lognormal and exponential laws fit about equally well, and the bounds hold whichever is "
        "right. No lower bound is taken beyond 3 times the oldest unit's 3,000 h, since wear that has not begun "
        f"leaves no trace. {TAKE_ONE}",
    )
    assert found.most_failed_by_oldest > stats.beta.ppf(0.95, 3, 4998)  # no tighter than Clopper and Pearson's bound


def test_a_makers_figure_above_every_plausible_law_is_not_met_though_they_disagree():
    shapes = {"variation": 0.8, "weibull_shape": 5, "stated_mttf": 20_000}
    printed, report = result_of("early-failures", **shapes).to_json(), report_of("early-failures", **shapes)
    assert report.answer.endswith("The maker's 20,000 h is not met.")
    assert report.points[-1].text.endswith(f"the mean life is at most {up(printed['mttf_high'])} h.")
    assert report.caution == "The bounds hold for the DN and Weibull laws alike, and take their shapes as known."


def test_inspections_that_fix_no_law_give_bounds_alone():
    found = result_for([(0, 0, 500, True, 3), (0, 0, 800, True, 2), (0, 800, 800, False, 50)], law="weibull")
    report = report_from(found)
    assert (found.to_json()["mttf"], report.fitted_law) == (None, None)
    assert report.figures[0].value.startswith("At least")


def test_a_near_tie_gives_the_same_answer_whichever_law_wins_it():
    results = [
        result_of("early-failures", variation=None, units=500, failure_hours=[1000, second, 2000, 2500, 3000])
        for second in (1500, 2800)
    ]
    assert len({each.to_json()["law"] for each in results}) == 2
    for each in results:
        assert "The mean life lies beyond the data" in report_from(each).answer
        assert report_from(each).figures[0].value.startswith("At least")


def test_a_law_asked_for_by_name_is_carried_on_only_if_the_data_fix_its_shape():
    early = {"variation": None, "units": 500, "failure_hours": [500, 1100, 1500, 2000, 2500, 3000], "law": "weibull"}
    report = report_of("early-failures", **early)
    assert report.fitted_law["name"] == "weibull"
    assert "give quite another mean: lognormal" in report.caution
    assert report_of("early-failures", **TWO_OF_5000, law="weibull").fitted_law is None


def test_an_estimate_with_an_open_bound_says_so():
    changes = {"variation": None, "units": 4, "failure_hours": [200, 900, 1400, 3000], "law": "dn"}
    low = down(result_of("early-failures", **changes).to_json()["mttf_low"])
    assert report_of("early-failures", **changes).figures[0].detail == f"at least {low} h (one-sided)"


def test_many_failures_bring_no_note_on_a_law_that_does_not_answer():
    hours = 50_000 * np.random.default_rng(3).weibull(0.8, 20_000)
    found = result_of("early-failures", variation=None, units=20_000, failure_hours=hours[hours < 5000].tolist())
    printed, report = found.to_json(), report_from(found)
    assert (printed["law"], printed["fits"]["dn"]["shape_known"], report.notes) == ("weibull", False, ())
    assert "The mean is extrapolated beyond the oldest unit" in report.caution


@pytest.mark.parametrize(
    ("changes", "caution"),
    [
        ({"law": "exponential"}, NO_WEAR),
        (
            {"variation": None, "weibull_shape": 2.5},
            "The bounds assume that lives follow the Weibull law, with a shape of 2.5.",
        ),
        (
            {"variation": None, "lognormal_sigma": 0.6},
            "The bounds assume that lives follow the lognormal law, with a sigma of 0.6.",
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
        (EIGHT, set()),
        ({"variation": None, "failure_hours": [500]}, {"loose shape"}),
    ],
)
def test_each_warning_appears_only_when_it_should(changes, expected):
    assert said(report_of("early-failures", **changes).notes, WARNINGS) == expected
