"""The headline, key figures and cautions on residual life, against the result."""

import pytest

from fleetdash.analyses.examples import example
from fleetdash.analyses.residual_life import analysis
from fleetdash.phrases import amount, chance
from tests.report_checks import check_report, said
from tests.support import law, report_of, result_of

CAUTION = "The laws are taken as known. An extension is no surer than they are."
WARNINGS = {
    "negative lives": "The normal law of “lamp” has weight below zero",
    "negative gaps": "The normal law of the equipment has weight below zero",
    "unlikely age": "If your unit has, doubt the laws",
    "grid": "The finest grid still moved a figure",
}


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
        headline=f"With 80 % probability this unit lasts another {amount(extension, 'h')}, to "
        f"{amount(2500 + extension, 'h')}, limited by magnetron. "
        f"The chance of no failure at all in the next 60 h is {ready}.",
        figures=[
            ("80 % residual life", amount(extension, "h"), "the longest extension", None),
            ("Mean residual life", amount(printed["mean_residual_life"], "h"), "", None),
            ("No failure in 60 h", ready, f"the paper's K is {chance(printed['readiness'])}", None),
            (
                "Mean time to next failure",
                amount(printed["working_mean_time_to_next_failure"], "h"),
                "if working today",
                None,
            ),
        ],
        caution=CAUTION,
    )


def test_a_unit_whose_repairs_never_run_out():
    # With no memory, the chance is exp(−100 / 800).
    check_report(
        result_of("residual-life", positions=lamp(law("exponential", mean=800))),
        headline="Repairs never run out, so they set no limit to this unit's life. "
        "The chance of no failure at all in the next 100 h is 88 %.",
        figures=[
            ("90 % residual life", "Unlimited", "the longest extension", None),
            ("Mean residual life", "Unlimited", "", None),
            ("No failure in 100 h", "88 %", "the paper's K is 88 %", None),
            ("Mean time to next failure", "800 h", "if working today", None),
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
