import pytest
from scipy.stats import poisson

from fleetdash.analyses.residual_life import paper as formulas
from fleetdash.models.reliability.block_diagram import Group
from fleetdash.models.residual_life import repairs, unit_life
from fleetdash.reports.residual_life import paper


@pytest.fixture(scope="module")
def report():
    return paper.report()


@pytest.fixture
def differing(monkeypatch):
    """The equations that disagree once a part of the solver is swapped. No broken curve stays in the cache."""
    monkeypatch.setattr(unit_life, "position_curves", unit_life.PositionCurves)

    def with_swapped(module, name, broken):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *given: broken(real, *given))
        wrong = [each for each in formulas.comparisons() if abs(each.by_solver / each.by_formula - 1) > paper.TOLERANCE]
        return [each.quantity.partition(":")[0] for each in wrong]

    return with_swapped


def test_nothing_is_called_printed_and_the_inputs_are_called_ours(report):
    table = report.tables[0]
    assert {row["source"] for row in table.rows} == {"formula"}
    assert "Printed" not in [column.label for column in table.columns]
    assert report.answer.startswith("8 of 9 checks of the paper's formulas agree, on inputs of ours.")
    assert all("ours" in part.caption for part in (table, *report.charts))
    assert "Mathematical models for calculating the residual life" in report.citation


def test_minimal_repair_is_few_poisson_events_and_then_none(report):
    rows = [row for row in report.tables[0].rows if "minimal repair" in row["quantity"]]
    expected = poisson.cdf(3, 2.5**2) * poisson.pmf(0, 2.8**2 - 2.5**2)
    assert [row[side] for row in rows for side in ("printed", "recomputed")] == pytest.approx([expected] * 4)


def test_eq_21_and_22_notice_a_solver_that_allows_one_repair_too_many(differing):
    assert differing(repairs, "_poisson_life", lambda real, first, most: real(first, most + 1)) == ["Eq. 21", "Eq. 22"]


def test_readiness_notices_a_solver_that_mistakes_the_age(differing):
    found = differing(unit_life, "next_failure", lambda real, position, age, cells: real(position, 0.8 * age, cells))
    assert found == ["Eq. 13–17", "Eq. 21", "Eq. 22"]


def test_eq_11_notices_a_broken_steady_state(differing):
    assert differing(formulas, "steady_next_failure", lambda real, law: real(law.scaled(1.01))) == ["Eq. 11"]


def test_the_lives_of_four_notice_a_broken_convolution(differing):
    found = differing(formulas, "convolved", lambda real, runs, *rest: real([(runs[0][0], runs[0][1] + 1)], *rest))
    assert found == ["Eq. 33–36"] * 2 + ["Eq. 37–43"] * 2


def test_the_lives_of_four_notice_a_block_diagram_that_counts_one(differing):
    found = differing(formulas, "combined", lambda real, _, *rest: real(Group(1, (0,)), *rest))
    assert found == ["Eq. 33–36"] * 2 + ["Eq. 37–43"] * 2
