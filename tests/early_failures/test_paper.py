from dataclasses import replace

import pytest

from fleetdash.models.early_failures import quantile_method
from fleetdash.reports.early_failures import paper


@pytest.fixture(scope="module")
def report():
    return paper.report()


def rows_of(report):
    return {row["quantity"]: row for row in report.tables[0].rows}


def test_a_claimed_bound_is_not_counted_as_a_printed_value(report):
    claims = [name for name, row in rows_of(report).items() if row["source"] == "claim"]
    assert claims == ["δ at K = 2, N = 11 (%)", "δ at K = 2, N = 50 (%)"]
    assert report.answer.startswith("6 of 11 printed values are reproduced.")
    assert "holds in 0 of 2 cases" in report.points[0].text


def test_the_claim_would_hold_for_any_smaller_bias(monkeypatch):
    real = paper.accuracy
    monkeypatch.setattr(paper, "accuracy", lambda *given: replace(real(*given), bias=0.01))
    assert "holds in 2 of 2 cases" in paper.report().points[0].text


def test_listing_3_follows_from_the_papers_own_means(report):
    by_hand = (2019 / 0.196125 + 2474 / 0.233761 + 2811 / 0.263144) / 3
    assert rows_of(report)["MTTF in listing 3 (h)"]["recomputed"] == pytest.approx(by_hand, rel=1e-5)
    assert "δ comes to 3.45 %" in report.tables[0].caption


def test_the_papers_mean_life_comes_from_its_rounded_quantiles(report):
    assert round((2010 / 0.19612 + 2580 / 0.23376 + 3000 / 0.26314) / 3) == rows_of(report)["MTTF (h)"]["printed"]


@pytest.mark.parametrize(
    ("module", "solver", "quantity"),
    [
        (paper, "reduced_lives", "Quantile x2"),
        (quantile_method, "quantile_mttf", "MTTF (h)"),
        (paper, "quantile_mttf", "MTTF in listing 3 (h)"),
        (paper, "mean_first_failures", "Mean failure 1 (h)"),
    ],
)
def test_a_broken_solver_changes_its_row(monkeypatch, report, module, solver, quantity):
    real = getattr(module, solver)
    monkeypatch.setattr(module, solver, lambda *given: 1.1 * real(*given))
    row = rows_of(paper.report())[quantity]
    assert row["recomputed"] == pytest.approx(1.1 * rows_of(report)[quantity]["recomputed"])
    assert row["verdict"] == "Differs"


def test_every_figure_is_called_ours_and_no_author_is_invented(report):
    assert all("ours" in chart.caption for chart in report.charts)
    assert "Our copy names no authors" in report.citation
