import numpy as np
import pytest

from fleetdash.analyses.examples import example
from fleetdash.analyses.maintenance import cost
from fleetdash.analyses.maintenance import paper as printed
from fleetdash.reports import papers
from fleetdash.reports.maintenance import paper


def tables():
    return papers.run(papers.PaperScenario(paper="maintenance")).to_json()["tables"]


@pytest.fixture(scope="module")
def report():
    return paper.report()


@pytest.fixture(scope="module")
def shown():
    return tables()


def test_table_1_shows_both_misprints_beside_their_corrections(shown):
    changed = [row for row in shown["table-1"] if row["r2"] != row["corrected_r2"]]
    assert changed == [row for row in shown["table-1"] if row["remark"] == "Misprint"]
    assert [(row["state"], row["strategy"], row["r2"], row["corrected_r2"]) for row in changed] == [
        ("damaged", "3. replace", 0, 30),
        ("failed", "1. wait", 30, 0),
    ]


def test_table_2_follows_from_table_1_as_shown(shown):
    found = {row["quantity"]: row["recomputed"] for row in shown["table-2"]}
    for first, strategy in enumerate(("wait", "adjust", "replace")):
        rows = shown["table-1"][first::3]
        moves = np.array([[row["p1"], row["p2"], row["p3"]] for row in rows])
        step = (moves * [[row["r1"], row["corrected_r2"], row["r3"]] for row in rows]).sum(axis=1)
        total = sum(np.linalg.matrix_power(moves, n) for n in range(10)) @ step
        assert [found[f"{strategy}, from {row['state']}, 100 h"] for row in rows] == pytest.approx(total)


def test_the_worked_examples_hold_the_papers_tables(shown):
    bands = [[row[f"band_{n}"] for row in shown["table-3"]] for n in range(1, 5)]
    assert bands == example("wear-cost")["damage_probabilities"]
    damaged = [action["next"] for action in example("maintenance-policy")["actions"] if action["state"] == "damaged"]
    assert [[row["p1"], row["p2"], row["p3"]] for row in shown["table-1"][3:6]] == damaged


def test_matrix_15_adds_up_the_breaks(shown):
    cells = np.array([[row[f"to_{n}"] for n in range(1, 6)] for row in shown["matrix-15"]])
    assert cells.sum(axis=1) == pytest.approx(np.ones(20))
    assert cells[7] == pytest.approx([0, 0, 0.9386, 0.0188, 0.0051 + 0.0041 + 0.0334])
    assert shown["matrix-15-symbols"][2]["to_5"] == "p₁₃ + p₁₄ + p₁₅"


@pytest.mark.parametrize(
    ("module", "solver", "noticed_by"),
    [
        (printed, "strategy_costs", {"table-2"}),
        (printed, "damage_matrices", {"matrix-15"}),
        (cost, "papers_costs", {"table-4", "spares"}),
    ],
)
def test_a_broken_solver_is_noticed(monkeypatch, module, solver, noticed_by):
    real = getattr(module, solver)
    monkeypatch.setattr(module, solver, lambda *given: 1.1 * real(*given))
    assert {key for key, rows in tables().items() if any(row.get("verdict") == "Differs" for row in rows)} == noticed_by


def test_the_margin_on_table_4_is_owned_up_to(report, shown):
    exactly = sum(round(row["recomputed"], 1) == row["printed"] for row in shown["table-4"])
    assert "32 of 32 of Table 4 within 0.15 man-hours" in report.points[0].text
    assert f"{exactly} of 32 agree to the printed decimal" in next(
        t.caption for t in report.tables if t.key == "table-4"
    )


def test_charts_say_what_is_ours_and_those_named_for_a_table_draw_it(report, shown):
    assert all("ours" in chart.caption for chart in report.charts)
    second, fourth = (chart.series[-1].y.tolist() for chart in report.charts[-2:])
    assert second == [row["printed"] for row in shown["table-2"] if "from serviceable" in row["quantity"]]
    assert fourth == [row["printed"] for row in shown["table-4"]]
    assert "doi 10.26467/2079-0619-2020-23-1-71-83" in report.citation
