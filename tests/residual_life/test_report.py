"""The headline, key figures and cautions on residual life, against the result."""

import pytest

from fleetdash.analyses.examples import example
from fleetdash.analyses.residual_life import analysis
from fleetdash.phrases import amount, chance, rounded_down
from tests.report_checks import check_report, said
from tests.support import law, report_of, result_of

CAUTION = "Each part's life law is taken as known. The extension is no surer than those laws."
WARNINGS = {
    "negative lives": "The normal law of “lamp” has weight below zero",
    "negative gaps": "The normal law of the equipment has weight below zero",
    "unlikely age": "If your unit has, doubt the laws",
    "grid": "as the calculation did not settle",
}


def left(hours):
    return amount(rounded_down(hours), "h")


def lamp(life, **more):
    return [{"name": "lamp", "law": life, **more}]


@pytest.mark.parametrize("order", [1, -1])
def test_a_unit_whose_repairs_run_out(order):
    positions = example("residual-life")["positions"][::order]
    found = result_of("residual-life", positions=positions, gamma=0.8, mission_hours=60)
    printed = found.to_json()
    extension, ready = printed["gamma_residual_life"], chance(printed["working_readiness"])
    assert ready != chance(printed["readiness"])
    check_report(
        found,
        headline=f"With 80 % probability this unit lasts another {left(extension)}.",
        points=[
            f"That is to an age of {amount(2500 + rounded_down(extension), 'h')}. "
            "It is limited by magnetron, which is allowed 3 repairs in all.",
            f"The chance of no failure at all in the next 60 h is {ready}.",
        ],
        figures=[
            ("Longest extension", left(extension), "the 80 % residual life", None),
            ("Life left on average", amount(printed["mean_residual_life"], "h", 2), "the mean residual life", None),
            ("Chance of no failure in 60 h", ready, "readiness, if working today", None),
            (
                "Time to the next failure",
                amount(printed["working_mean_time_to_next_failure"], "h", 2),
                "on average, if working today",
                None,
            ),
        ],
        caution=CAUTION,
    )


def test_a_unit_whose_repairs_never_run_out():
    # With no memory, the chance is exp(−100 / 800).
    check_report(
        result_of("residual-life", positions=lamp(law("exponential", mean=800))),
        headline="Repairs never run out, so they set no limit to this unit's life.",
        points=["The chance of no failure at all in the next 100 h is 88 %."],
        figures=[
            ("Longest extension", "Unlimited", "the 90 % residual life", None),
            ("Life left on average", "Unlimited", "the mean residual life", None),
            ("Chance of no failure in 100 h", "88 %", "readiness, if working today", None),
            ("Time to the next failure", "800 h", "on average, if working today", None),
        ],
        caution=CAUTION,
    )


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"positions": lamp(law("normal", mean=3000, sd=500))}, set()),
        ({"positions": lamp(law("normal", mean=3000, sd=1500))}, {"negative lives"}),
        ({"positions": lamp(law("truncated-normal", mean=3000, sd=1500))}, set()),
        ({"equipment_law": law("normal", mean=1000, sd=500)}, {"negative gaps"}),
        # The chances of 2,500 h are exp(−6.25) and exp(−7.14), on either side of 1 in 1,000.
        ({"positions": lamp(law("exponential", mean=400), repair="none")}, set()),
        ({"positions": lamp(law("exponential", mean=350), repair="none")}, {"unlikely age"}),
    ],
)
def test_each_warning_appears_only_when_it_should(changes, expected):
    assert said(report_of("residual-life", **changes).notes, WARNINGS) == expected


def test_a_grid_that_misses_its_tolerance_is_reported(monkeypatch):
    monkeypatch.setattr(analysis, "TOLERANCE", 1e-15)
    assert said(report_of("residual-life").notes, WARNINGS) == {"grid"}
