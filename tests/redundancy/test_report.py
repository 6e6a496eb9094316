"""The headline, key figures and cautions on redundancy, against the result."""

import math
from dataclasses import replace

import pytest

from fleetdash.phrases import figure
from tests.report_checks import check_report, report_from, said
from tests.support import law, result_of

CAUTION = "Elements are taken to fail independently. A common cause, such as shared power, can undo the gain."
RANDOM, WEARING = law("exponential", mean=1000), law("weibull", scale=1000, shape=2)
NEVER, LANDING = {"rule": "none"}, {"rule": "landing", "time": 5}
WARNINGS = {
    "negative lives": "The normal law of “unit” has weight below zero",
    "negative delays": "The normal law of the delay has weight below zero",
    "unused": "Not in the structure, and so not counted: “spare”",
    "censored": "They count as censored",
    "long horizon": "The horizon is too long to simulate",
    "no horizon": "Set a horizon to compare it with the target",
}


def after(hours):
    return {"rule": "delay", "time": hours}


def system(life, repair, count=2, need=1, **changes):
    layout = {"elements": {"unit": life}, "structure": {"need": need, "of": ["unit"] * count}, "repair": repair}
    return result_of("redundancy", **layout | {"target_per_hour": None, "runs": 1000} | changes)


def gains(printed):
    """What one more channel, and half the delay, multiply the mean life by."""
    ratios = []
    for sweep, step in (("channel_sweep", lambda value: value + 1), ("delay_sweep", lambda value: value / 2)):
        given = next(each for each in printed[sweep] if each["is_given"])
        changed = next(each for each in printed[sweep] if each["value"] == step(given["value"]))
        ratios.append(figure(changed["mttf"] / printed["mttf"], 2))
    return "One more channel multiplies that by {}; repair in half the time multiplies that by {}.".format(*ratios)


def test_a_pair_that_is_never_repaired():
    # Two last 1,000 (1 + 1/2) h and three 1,000 (1 + 1/2 + 1/3) h. Both are down by t with chance (1 − exp(−t/1000))².
    life = -1000 * math.log(1 - math.sqrt(0.2))
    check_report(
        system(RANDOM, NEVER, gamma=0.8),
        headline="Never repaired, this system lasts 1,500 h on average. One more channel adds 22 %.",
        figures=[("Mean life (MTTF)", "1,500 h", "exact", None), ("80 % life", f"{life:.1f} h", "exact", None)],
        caution=CAUTION,
    )


@pytest.mark.parametrize(
    ("target", "sentence", "verdict", "colour"),
    [
        (None, "", "", None),
        (1e-5, " The target of 1e-05 losses an hour is met.", "; meets 1e-05", None),
        (1e-6, " The target of 1e-06 losses an hour is not met.", "; misses 1e-06", "risk"),
    ],
)
def test_a_pair_repaired_after_landing_against_a_target(target, sentence, verdict, colour):
    found = system(RANDOM, LANDING, target_per_hour=target)
    printed = found.to_json()
    mean = f"{figure(printed['mttf'])} h"
    check_report(
        found,
        headline=f"Repaired after each 5 h flight, this system lasts {mean} on average. {gains(printed)}{sentence}",
        figures=[
            ("Mean life (MTTF)", mean, "exact", None),
            ("90 % life", f"{figure(printed['gamma_life'])} h", "exact", None),
            ("Loss per flight hour", f"{printed['loss_per_hour']:.2e}", f"in the long run{verdict}", colour),
            ("Availability", f"{100 * printed['availability']:.6f} %", "in the long run", None),
        ],
        caution=CAUTION,
    )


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
    mean = f"{figure(printed['mttf'], 3)} h"
    places = 3 if printed["availability"] < 0.999 else 4 if printed["availability"] < 0.9999 else 5
    check_report(
        found,
        headline=f"Repaired after 30 h, this system lasts about {mean} on average. {gains(printed)}",
        figures=[
            ("Mean life (MTTF)", mean, f"± {figure(printed['mttf_error'], 2)} h, simulated", None),
            ("90 % life", f"{figure(printed['gamma_life'], 3)} h", "simulated", None),
            ("Loss per flight hour", f"{printed[worse]:.2e}", when, None),
            ("Availability", f"{100 * printed['availability']:.{places}f} %", "over 300 h", None),
        ],
        caution=CAUTION,
    )


def test_rare_losses_are_never_rounded_to_certainty():
    found = system(WEARING, after(1), count=4)
    printed = found.to_json()
    mean = f"{figure(printed['mttf'], 3)} h"
    check_report(
        found,
        headline=f"Repaired after 1 h, this system lasts about {mean} on average. {gains(printed)}",
        figures=[
            ("Mean life (MTTF)", mean, f"± {figure(printed['mttf_error'], 2)} h, rare-event formula", None),
            ("90 % life", f"{figure(printed['gamma_life'], 3)} h", "rare-event formula", None),
            ("Loss per flight hour", f"{printed['loss_per_hour']:.2e}", "in the long run", None),
            ("Availability", "> 99.9999999 %", "in the long run", None),
        ],
        caution=CAUTION,
    )


def test_a_bound_is_called_one_and_no_gain_is_worked_out_from_it():
    found = system(WEARING, after(50), gamma=0.999)
    life = report_from(found).figures[1]
    assert (life.value, life.detail) == (f"≥ {figure(found.to_json()['gamma_life'], 3)} h", "a lower bound")
    report = report_from(
        replace(
            found,
            life=replace(found.life, mean=8000, mean_method="bound", error=math.inf),
            channels=[replace(each, method="bound") if each.is_given else each for each in found.channels],
            delays=[each if each.is_given else replace(each, method="bound") for each in found.delays],
        )
    )
    assert report.answer == "Repaired after 50 h, this system lasts at least 8,000 h on average."
    assert (report.figures[0].value, report.figures[0].detail) == ("≥ 8,000 h", "a lower bound")


def test_quicker_repair_does_nothing_for_a_series():
    answer = report_from(system(RANDOM, {"rule": "delay", "law": law("exponential", mean=5)}, need=2)).answer
    assert answer.startswith("Repaired after 5 h on average, this system lasts 500 h on average.")
    assert answer.endswith("; repair in half the time adds little.")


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
    ],
)
def test_each_warning_appears_only_when_it_should(life, repair, changes, expected):
    assert said(report_from(system(life, repair, **changes)).notes, WARNINGS) == expected
