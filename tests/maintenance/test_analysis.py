import json

import numpy as np
import plotly.graph_objects as go
import pytest

from fleetdash.analyses.examples import example
from fleetdash.errors import InputError
from fleetdash.reports.early_failures import paper as quantile_paper
from fleetdash.reports.maintenance import paper as maintenance_paper
from fleetdash.reports.plotly_figure import plotly_figure
from tests.support import answer, report_of

GAINS = np.array(example("wear-cost")["damage_probabilities"])
ACTIONS = example("maintenance-policy")["actions"]
FROM_RECORDS = {"damage_probabilities": None, "records": "records", "replace_at_damage": 4}


def one_part(damage=0, age_hours=0):
    return [{"damage": damage, "age_hours": age_hours, "count": 1}]


def test_the_three_state_example():
    result = answer("maintenance-policy")
    assert result["strategy_cost"]["wait if damaged"][:2] == pytest.approx([15.846, 34.309], rel=1e-4)
    assert result["strategy_cost"]["adjust if damaged"][:2] == pytest.approx([14.08, 25.28], rel=1e-4)
    assert result["optimal_cost"][:2] == pytest.approx([12.379, 23.579], rel=1e-4)
    assert result["break_even"] == [{"hours": 80, "before": "wait if damaged", "after": "adjust if damaged"}]
    assert {"state": "damaged", "action": "adjust", "from_hours_left": 30, "to_hours_left": 100} in result["policy"]


def test_named_strategies_and_a_discount():
    result = answer("maintenance-policy", strategies={"new": ["continue", "replace", "replace"]}, discount_per_step=0.5)
    assert result["strategy_cost"] == {"new": pytest.approx(np.array([0, 30, 30]) + 3.3 * (1 - 0.5**10))}


def test_ten_helicopters_need_more_than_the_papers_seven_spares():
    result = answer("wear-cost")
    assert (result["expected_spares"], result["chance_stock_lasts"]) == pytest.approx((7.19736, 0.569), rel=1e-3)
    assert [answer("wear-cost", service_level=level)["spares_to_stock"] for level in (0.9, 0.95, 0.99)] == [11, 12, 14]
    assert sum(period["expected_spares"] for period in result["periods"]) == pytest.approx(result["expected_spares"])


@pytest.mark.parametrize(
    ("changes", "key", "expected"),
    [
        ({"parts": one_part(3), "method": "paper"}, "expected_cost", pytest.approx(24.9, abs=0.15)),
        ({"parts": one_part()}, "expected_cost", pytest.approx(19.4079, rel=1e-4)),
        ({"parts": one_part(), "planned_replacement_cost": 5}, "optimal_cost", pytest.approx(17.0421, rel=1e-4)),
        ({"parts": one_part(2, 250), "horizon_hours": 200}, "expected_cost", pytest.approx(15.7572, rel=1e-4)),
    ],
)
def test_the_reference_torsion_costs(changes, key, expected):
    assert answer("wear-cost", **{"horizon_hours": 400} | changes)[key] == expected


def test_running_past_the_last_band_is_said():
    assert answer("wear-cost", horizon_hours=400)["warnings"] == []
    assert "where the last age band ends" in answer("wear-cost", horizon_hours=410)["warnings"][0]


def test_the_papers_method_turns_rates_into_chances_by_eq_8():
    rates = (-np.log1p(-GAINS[:, 1:]) / 10).tolist()
    found = answer("wear-cost", damage_probabilities=None, damage_rates=rates, method="paper")["damage_probabilities"]
    assert np.array(found) == pytest.approx(GAINS)


def test_a_file_of_parts_equals_the_typed_ones():
    typed = answer("wear-cost", parts=[{"damage": 1, "age_hours": 125.5, "count": 2}, *one_part()])
    text = "Fleet state\nTail;Broken plates;Hours;Qty\nA;1;125,5;2\nB;none;0;1"
    assert answer("wear-cost", {"parts": text}, parts="parts")["expected_cost"] == typed["expected_cost"]


def test_parts_with_no_age_are_refused_and_not_left_out():
    with pytest.raises(InputError, match=r"Row 2, column “age”.*blank"):
        answer("wear-cost", {"parts": "damage,age,count\n0,,40\n1,50,4"}, parts="parts")


def simulated_records(parts, gaps, seed):
    random, lines = np.random.default_rng(seed), []
    gained = (random.random((parts, 40, 1)) > np.cumsum(GAINS, axis=1)[np.arange(40) // 10]).sum(axis=2)
    for part, damage in enumerate(np.cumsum(gained, axis=1).tolist()):
        for age in np.cumsum(random.choice(gaps, 40 // max(gaps))).tolist():
            lines.append(f"T{part},{10 * age},{'failed' if damage[age - 1] >= 4 else damage[age - 1]}")
            if damage[age - 1] >= 4:
                break
    return "\n".join(["part,hours,damage", *random.permutation(lines)])


@pytest.mark.parametrize("gaps", [[1], [2, 3, 4]], ids=["every step", "uneven inspections"])
def test_known_probabilities_are_recovered_from_simulated_records(gaps):
    result = answer("wear-cost", {"records": simulated_records(20_000, gaps, seed=4)}, **FROM_RECORDS)
    seen = np.sum(result["damage_cases"], axis=1, keepdims=True)
    standard_errors = np.sqrt(np.maximum(GAINS * (1 - GAINS), 0.002) / seen)
    assert np.abs((result["damage_probabilities"] - GAINS) / standard_errors).max() < 4
    assert result["expected_spares"] == pytest.approx(7.197, rel=0.06)


def test_plain_records_are_simply_counted_and_a_late_entrys_early_life_is_not():
    text = "part,hours,damage\nA,10,0\nA,20,1\nB,10,0\nB,20,0\nB,30,failed\nC,80,0"
    result = answer("wear-cost", {"records": text}, **FROM_RECORDS)
    assert result["damage_cases"] == [pytest.approx([3, 1, 0, 0, 1])]
    assert "1 part entered the records late" in " ".join(result["warnings"])


@pytest.mark.parametrize(
    ("analysis", "changes", "words"),
    [
        (
            "maintenance-policy",
            {"actions": [*ACTIONS[:1], ACTIONS[1] | {"next": [0, 0.8, 0.7]}]},
            r"row 2.*damaged.*sum to 1\.5",
        ),
        ("maintenance-policy", {"actions": ACTIONS[:-1]}, "“failed” has no action"),
        ("maintenance-policy", {"actions": [ACTIONS[0] | {"cost": -1}]}, "actions, row 1, cost"),
        ("maintenance-policy", {"horizon_hours": 105}, "horizon_hours: 105 h is not a whole number of 10 h steps"),
        ("maintenance-policy", {"strategies": {"x": ["continue", "pray", "replace"]}}, "“pray” when “damaged”"),
        ("wear-cost", {"horizon_hours": -10}, "horizon_hours: it should be greater"),
        ("wear-cost", {"horizon_hours": 1e9}, "the limit is 5,000"),
        ("wear-cost", {"horizon_hours": True}, "must be a number"),
        ("wear-cost", {"horizon": 10}, "did you mean horizon_hours"),
        ("wear-cost", {"band_hours": 1e6, "horizon_hours": 10_000}, "pass the limit"),
        ("wear-cost", {"parts": one_part(age_hours=-1)}, "parts, row 1, age_hours"),
        ("wear-cost", {"parts": one_part(4)}, "row 1 is at or past the damage of 4"),
        ("wear-cost", {"damage_probabilities": [[0.9, 0.1], [0.9, 0.2]]}, r"row 2 sum to 1\.1"),
        ("wear-cost", FROM_RECORDS, "Row 3, column “damage”: “0” is less than this part had before"),
    ],
)
def test_bad_input_names_the_field_or_row(analysis, changes, words):
    with pytest.raises(InputError, match=words):
        answer(analysis, {"records": "part,hours,damage\nA,10,2\nA,20,0"}, **changes)


def test_the_papers_tables_are_reproduced_and_their_faults_shown():
    maintenance, quantile = maintenance_paper.report(), quantile_paper.report()
    assert {row["verdict"] for table in maintenance.tables for row in table.rows if "verdict" in row} == {"Agrees"}
    assert "impossible 4.98 man-hours" in maintenance.tables[0].caption
    rows = {row["quantity"]: row for row in quantile.tables[0].rows}
    assert [rows[name]["verdict"] for name in ("MTTF (h)", "Error δ (%)")] == ["Agrees", "Differs"]
    # By SciPy's quadrature over the beta law of each order statistic.
    assert [rows[f"δ at K = 2, N = {n} (%)"]["recomputed"] for n in (11, 50)] == pytest.approx([6.2945, 5.078], 1e-4)


def test_every_figure_is_valid_plotly_with_users_text_escaped():
    marked = json.loads(json.dumps(example("maintenance-policy")).replace("damaged", "<i>x").replace("adjust", "<b>y"))
    reports = [
        report_of("maintenance-policy", **marked),
        report_of("wear-cost", planned_replacement_cost=5, simulate=True, method="paper", cost_unit="<b>z"),
        report_of("early-failures", accuracy_study=True),
        maintenance_paper.report(),
        quantile_paper.report(),
    ]
    figures = [plotly_figure(chart) for report in reports for chart in report.charts]
    assert all(go.Figure(figure).data for figure in figures)
    assert "<" not in json.dumps(figures, allow_nan=False)
