"""The headline, key figures and cautions on redundancy, against the result."""

import math
from dataclasses import replace

import pytest

from fleetdash.phrases import figure, in_words, one_in, rounded_down
from tests.report_checks import check_report, report_from, said
from tests.support import law, result_of

CAUTION = "Elements are taken to fail independently. A common cause, such as shared power, can undo the gain."
RANDOM, WEARING = law("exponential", mean=1000), law("weibull", scale=1000, shape=2)
NEVER, LANDING = {"rule": "none"}, {"rule": "landing", "time": 5}
WARNINGS = {
    "negative lives": "The normal law of “unit” has weight below zero",
    "negative delays": "The normal law of the delay has weight below zero",
    "unnoticed": "Hidden failures alone can lose this system",
    "unused": "Not in the block diagram, and so not counted: “spare”",
    "censored": "at least that long (censored)",
    "long horizon": "The horizon is too long to simulate",
    "slow repair": "is taken to age during its repair",
    "no horizon": "Set a horizon to compare it with the target",
}


def after(hours):
    return {"rule": "delay", "time": hours}


def system(life, repair, count=2, need=1, **changes):
    layout = {"elements": {"unit": life}, "structure": {"need": need, "of": ["unit"] * count}, "repair": repair}
    return result_of("redundancy", **layout | {"target_per_hour": None, "runs": 1000} | changes)


def gains(printed, sooner="Repair in half the time"):
    """What one more channel, and half the delay, multiply the mean life by."""
    ratios = []
    for sweep, step in (("channel_sweep", lambda value: value + 1), ("delay_sweep", lambda value: value / 2)):
        given = next(each for each in printed[sweep] if each["is_given"])
        changed = next(each for each in printed[sweep] if each["value"] == step(given["value"]))
        ratio = figure(changed["mttf"] / printed["mttf"], 2)
        ratios.append("twice" if ratio == "2" else f"{ratio} times")
    changes = zip(("One more channel", sooner), ratios, strict=True)
    return [f"{change} would make it last about {ratio} as long." for change, ratio in changes]


def lives(printed, method, error=""):
    return [
        ("Mean life (MTTF)", f"{in_words(printed['mttf'])} h", error + method, None),
        ("90 % of systems last", f"{in_words(rounded_down(printed['gamma_life']))} h", f"the γ-life, {method}", None),
    ]


def losses(rate, when, colour=None):
    return "Losses of the system", one_in(rate), f"{figure(rate, 2)} per flight hour {when}", colour


def worst_stretch(printed):
    when = f"about {in_words(printed['worst_loss_at_hours'])} h from new"
    return "Worst stretch", *losses(printed["worst_loss_per_hour"], when)[1:]


def test_a_pair_that_is_never_repaired():
    # Two last 1,000 (1 + 1/2) h and three 1,000 (1 + 1/2 + 1/3) h. Both are down by t with chance (1 − exp(−t/1000))².
    life = -1000 * math.log(1 - math.sqrt(0.2))
    check_report(
        system(RANDOM, NEVER, gamma=0.8),
        headline="Never repaired, this system lasts about 1,500 h on average.",
        points=["One more channel would make it last about 22 % longer."],
        figures=[
            ("Mean life (MTTF)", "1,500 h", "exact", None),
            ("80 % of systems last", f"{life // 10 * 10:.0f} h", "the γ-life, exact", None),
        ],
        caution=CAUTION,
    )


@pytest.mark.parametrize(
    ("target", "sentence", "verdict", "colour"),
    [
        (None, "", "", None),
        (1e-5, "1 loss in 100,000 hours is met", "; meets 1 × 10⁻⁵", None),
        (1e-6, "1 loss in 1 million hours is not met", "; misses 1 × 10⁻⁶", "risk"),
    ],
)
def test_a_pair_repaired_after_landing_against_a_target(target, sentence, verdict, colour):
    found = system(RANDOM, LANDING, target_per_hour=target)
    printed = found.to_json()
    mean = "Repaired after each 5 h flight, this system lasts about 200,000 h on average."
    headline, *points = [f"The target of {sentence}.", mean] if target else [mean]
    check_report(
        found,
        headline=headline,
        points=points + gains(printed, "Flights half as long"),
        figures=[
            *lives(printed, "exact"),
            losses(printed["loss_per_hour"], f"in the long run{verdict}", colour),
            # Down for about (5 / 1000)² / 3 of the time.
            ("Share of time working", "99.99916 %", "availability in the long run", None),
        ],
        caution=CAUTION,
    )


def test_a_target_that_is_only_just_missed_does_not_look_met():
    missed = report_from(system(RANDOM, LANDING, target_per_hour=4.97e-6)).figures[2]
    assert missed.detail == "4.975 × 10⁻⁶ per flight hour in the long run; misses 4.97 × 10⁻⁶"


@pytest.mark.parametrize(
    ("life", "worse", "when"),
    [
        (WEARING, "loss_per_hour", "in the long run"),
        (law("weibull", scale=1000, shape=0.7), "horizon_loss_per_hour", "over 300 h"),
    ],
    ids=["wears out", "fails young"],
)
def test_a_simulated_pair_shows_the_worse_of_the_horizon_and_the_long_run(life, worse, when):
    found = system(life, after(30), horizon_hours=300)
    printed = found.to_json()
    places = 2 if printed["availability"] < 0.999 else 3 if printed["availability"] < 0.9999 else 4
    places += printed["availability"] > 0.99
    share = f"{100 * printed['availability']:.10f}"[: 2 + places]
    check_report(
        found,
        headline=f"Repaired after 30 h, this system lasts about {figure(printed['mttf'], 2)} h on average.",
        points=gains(printed),
        figures=[
            *lives(printed, "simulated", f"± {figure(printed['mttf_error'], 1)} h, "),
            losses(printed[worse], when),
            *([worst_stretch(printed)] if worse == "horizon_loss_per_hour" else []),
            ("Share of time working", f"{share} %", "availability over 300 h", None),
        ],
        caution=CAUTION,
    )


def test_rare_losses_are_never_rounded_to_certainty():
    found = system(WEARING, after(1), count=4)
    printed = found.to_json()
    billions = figure(printed["mttf"] / 1e9, 2)
    check_report(
        found,
        headline=f"Repaired after 1 h, this system lasts about {billions} billion h on average.",
        points=gains(printed),
        figures=[
            *lives(printed, "by the formula for rare losses"),
            losses(printed["loss_per_hour"], "in the long run"),
            worst_stretch(printed),
            ("Share of time working", "> 99.9999999 %", "availability in the long run", None),
        ],
        caution=CAUTION,
    )


def test_a_bound_is_called_one_and_no_gain_is_worked_out_from_it():
    found = system(WEARING, after(50), gamma=0.999)
    life, least = report_from(found).figures[1], figure(rounded_down(found.to_json()["gamma_life"]))
    assert (life.value, life.detail) == (f"At least {least} h", "the γ-life, a lower bound")
    report = report_from(
        replace(
            found,
            life=replace(found.life, mean=8090, mean_method="bound", error=math.inf),
            channels=[replace(each, method="bound") if each.is_given else each for each in found.channels],
            delays=[each if each.is_given else replace(each, method="bound") for each in found.delays],
        )
    )
    assert (report.answer, report.points) == ("Repaired after 50 h, this system lasts at least 8,000 h on average.", [])
    assert (report.figures[0].value, report.figures[0].detail) == ("At least 8,000 h", "a lower bound")


def test_quicker_repair_does_nothing_for_a_series():
    report = report_from(system(RANDOM, {"rule": "delay", "law": law("exponential", mean=5)}, need=2))
    assert report.answer == "Repaired after 5 h on average, this system lasts about 500 h on average."
    assert report.points[-1].text == "Repair in half the time would add little to the mean life."


@pytest.mark.parametrize(
    ("life", "repair", "changes", "expected"),
    [
        (law("normal", mean=1000, sd=100), NEVER, {}, set()),
        (law("normal", mean=1000, sd=500), NEVER, {}, {"negative lives"}),
        (RANDOM, {"rule": "delay", "law": law("normal", mean=50, sd=25)}, {}, {"negative delays"}),
        (RANDOM, NEVER, {"elements": {"unit": RANDOM, "spare": RANDOM}}, {"unused"}),
        (WEARING, after(50), {}, set()),
        (WEARING, after(1), {"runs": 2000}, {"censored"}),
        (RANDOM, LANDING, {"horizon_hours": 1000}, set()),
        (RANDOM, LANDING, {"horizon_hours": 1e9}, {"long horizon"}),
        (RANDOM, NEVER, {"target_per_hour": 1e-5}, {"no horizon"}),
        (RANDOM, NEVER, {"target_per_hour": 1e-5, "horizon_hours": 100}, set()),
        (RANDOM, LANDING, {"target_per_hour": 1e-5}, set()),
        (RANDOM, after(50), {"inspected_every": {"unit": 200}, "runs": 100}, {"slow repair", "unnoticed"}),
    ],
)
def test_each_warning_appears_only_when_it_should(life, repair, changes, expected, monkeypatch):
    monkeypatch.setattr("fleetdash.models.redundancy.system_life.CLOSE", 0)
    assert said(report_from(system(life, repair, **changes)).notes, WARNINGS) == expected


def test_a_hidden_failure_is_judged_on_the_worst_flight():
    elements = {"active": law("exponential", mean=10_000), "backup": law("exponential", mean=50_000)}
    layout = {"elements": elements, "structure": {"need": 1, "of": list(elements)}}
    found = system(None, LANDING, **layout, inspected_every={"backup": 500}, target_per_hour=6e-7)
    report = report_from(found)
    assert report.answer.endswith("is not met.")
    # The loss in flight k is about 10⁻⁸ k an hour.
    assert [point.text for point in report.points[:2]] == [
        "The long-run mean meets the target, but the worst flight, just before an inspection, misses it. "
        "The worse of the two is judged.",
        "For the worst flight to meet the target, inspect “backup” at least every 300 h. "
        "Judged on the mean alone, every 595 h would do.",
    ]
    assert [(each.label, each.value, each.risk) for each in report.figures[2:4]] == [
        ("Losses of the system", "1 in 2 million hours", None),
        ("Worst flight", "1 in 1 million hours", "risk"),
    ]
    assert "meets" not in report.figures[2].detail


def test_a_loss_that_nobody_would_notice_is_pointed_out():
    report = report_from(system(RANDOM, LANDING, count=1, inspected_every={"unit": 100}))
    # Down for 1 − (1 − exp(−0.1)) / 0.1 of the time.
    assert report.points[0].text.endswith(
        "unnoticed. Each such loss counts only once, and it is down for 4.9 % of the time."
    )


def test_a_target_met_over_a_horizon_says_that_the_worst_flight_misses_it():
    young = law("weibull", scale=10_000, shape=0.6)
    report = report_from(system(young, LANDING, horizon_hours=100_000, target_per_hour=1e-6))
    assert report.answer.endswith("is met.")
    assert report.points[0].text == "The target is met on average, but the worst flight, the first from new, misses it."


def test_a_name_drawn_in_two_channels_is_queried_until_it_is_shared():
    elements = {"channel": law("exponential", mean=1e5), "power": law("exponential", mean=5e5)}
    layout = {"elements": elements, "structure": {"need": 1, "of": [{"need": 2, "of": list(elements)}] * 2}}
    asked = report_from(system(None, LANDING, **layout)).points[0].text
    assert "separate copy" in asked and "1 in 500,000 hours with one “power”" in asked
    report = report_from(system(None, LANDING, **layout, shared=["power"]))
    assert report.points[0].text == "One failure is enough to lose the system, in > 99.9 % of losses: “power”."
    assert not any("separate copy" in point.text for point in report.points)
    assert [row["failures"] for row in report.tables[0].rows] == ["power", "channel 1 + channel 2"]
    assert report.script_table.key == "sweeps"
