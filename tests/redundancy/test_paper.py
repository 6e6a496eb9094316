import numpy as np
import pytest

from fleetdash.models.redundancy import simulation, system_life
from fleetdash.reports.chart import Points
from fleetdash.reports.redundancy import paper


@pytest.fixture(scope="module")
def report():
    return paper.report()


def differing(report):
    return [
        row["quantity"] for row in report.tables[0].rows if (row["source"], row["verdict"]) == ("formula", "Differs")
    ]


def drawn(report, number):
    return {series.name: series for series in report.charts[number - 1].series}


def test_no_value_is_called_printed(report):
    table = report.tables[0]
    assert [row["source"] for row in table.rows] == ["formula"] * 7 + ["claim"] * 2
    assert "printed" not in " ".join([report.answer, table.title, *(c.label for c in table.columns)]).lower()
    assert report.answer.startswith("7 of 7 checks of the paper's formulas agree, and 0 of 2 of its claims")
    assert "18(4), 2017, 834–840" in report.citation


def test_the_values_against_arithmetic(report):
    rows = report.tables[0].rows
    assert [row["printed"] for row in rows[:7]] == pytest.approx([1 / 32, 1 / 32, 200, 250, 1000 / 3, 500, 1000])
    assert [row["recomputed"] for row in rows[7:]] == pytest.approx([100 * (1 - 0.8**5), 100 * (1 - 0.96**5)])


def test_a_broken_stepwise_method_is_noticed(monkeypatch):
    real = paper.stepwise_times
    monkeypatch.setattr(paper, "stepwise_times", lambda system: 1.01 * real(system))
    broken = paper.report()
    assert differing(broken) == [f"Stepwise time {k} (h)" for k in range(1, 6)]
    assert broken.answer.startswith("2 of 7")


def test_a_broken_exact_solver_is_noticed(monkeypatch):
    real = system_life.exact_life

    def aged(system):
        found = real(system)
        return found and (found[0].after(10), found[1])

    monkeypatch.setattr(system_life, "exact_life", aged)
    assert differing(paper.report()) == ["Eq. 1: Q at 500 h is (f t)⁵"]


def test_a_broken_simulation_is_noticed(monkeypatch):
    real = simulation._unrepaired_lives
    monkeypatch.setattr(simulation, "_unrepaired_lives", lambda *given: 0.9 * real(*given))
    assert differing(paper.report()) == ["Eq. 1: Q at 500 h, simulated"]


def test_figures_2_and_3_draw_simulations_that_scatter_about_the_truth(report):
    second, third = drawn(report, 2), drawn(report, 3)
    first = second["First failure, simulated"]
    assert first.y == pytest.approx(1 - (1 - first.x / 1000) ** 5, abs=0.02)
    for loss in (second["Loss, simulated"], third["Simulated chance of loss"]):
        assert isinstance(loss, Points)
        assert 1e-4 < np.abs(loss.y - (loss.x / 1000) ** 5).max() < 0.02
    assert third["Simulated mean time of each failure"].x == pytest.approx(1000 * np.arange(6) / 6, abs=7)


@pytest.mark.parametrize("lamps", [2, 3])
def test_figure_4_is_labelled_ours_and_is_the_system_of_figures_5_to_7(monkeypatch, lamps):
    monkeypatch.setattr(paper.paper, "LAMPS", lamps)
    report = paper.report()
    boxes = report.charts[3].series[0].boxes
    assert [box.label for box in boxes] == ["lamp"] * lamps
    assert len({box.x for box in boxes}) == 1  # stacked, and so in parallel
    unrepaired = drawn(report, 5)["If never repaired"]
    assert unrepaired.y == pytest.approx(np.minimum(0.0159 * unrepaired.x, 1) ** lamps, abs=1e-9)
    assert "ours" in report.charts[3].title
    assert all(chart.caption.startswith("Our layout of figure 4") for chart in report.charts[4:])
