import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from fleetdash.analyses.residual_life.paper import normal_readiness
from fleetdash.errors import InputError
from fleetdash.models.reliability import life_sums
from fleetdash.models.residual_life import repairs, unit_life
from fleetdash.reports.plotly_figure import plotly_figure
from fleetdash.reports.residual_life import paper as residual_paper
from fleetdash.reports.residual_life.report import report
from tests.support import answer, law, laws, result_of

NORMAL, EXPONENTIAL = law("normal", mean=1000, sd=200), law("exponential", mean=1000)
WEIBULL = law("weibull", scale=1000, shape=2)
FIGURES = ("readiness", "mean_time_to_next_failure", "mean_residual_life", "gamma_life", "gamma_residual_life")


def row(law, max_repairs=3, **more):
    return {"law": law, "max_repairs": max_repairs, **more}


def solved(*positions, age=2500, **more):
    return answer("residual-life", positions=positions, age_hours=age, mission_hours=300, **more)


@pytest.mark.parametrize(
    ("positions", "age", "expected"),
    [
        ([row(NORMAL)], 2500, [0.755053, 535.916, 1500.14, 3487.38, 987.561]),
        ([row(EXPONENTIAL, count=4)], 2500, [0.099209, None, None, 1103.44, 91.3518]),
        ([row(law("dn", mean=1000, variation=0.8))], 2500, [0.590789, None, 1851.39, None, 313.081]),
        ([row(WEIBULL, repair="minimal")], 1500, [0.300766, 230.687, 596.947, None, 123.095]),
        ([row(NORMAL, repair="imperfect", life_factor=0.8)], 2500, [0.376582, None, 495.152, None, 151.748]),
    ],
)
def test_reference_values_by_quadrature(positions, age, expected):
    result = solved(*positions, age=age)
    known = {key: value for key, value in zip(FIGURES, expected, strict=True) if value}
    assert {key: result[key] for key in known} == pytest.approx(known, rel=1e-4)


def test_the_papers_least_life_is_an_upper_bound():
    result = solved(row(NORMAL, count=2), row(law("exponential", mean=1200), 5))
    assert (result["gamma_residual_life"], result["paper_gamma_residual_life"]) == pytest.approx(
        (760.656, 847.431), 1e-5
    )
    assert result["limiting_position"] == "position 1"


def forget_curves():
    unit_life.position_curves.cache_clear()
    repairs._sum_of_lives.cache_clear()


@pytest.mark.parametrize(
    ("position", "age"),
    [
        (row(law("gamma", scale=1000, shape=0.3)), 2500),
        (row(law("gamma", scale=1000, shape=0.5), 30), 12_000),
        (row(law("normal", mean=1000, sd=10), 40), 39_500),
        (row(law("dn", mean=1000, variation=0.8)), 60_000),
        (row(NORMAL, repair="imperfect", life_factor=0.8), 4500),
    ],
    ids=["falling hazard", "dozens of repairs", "narrow", "one in 1e20 gets this far", "imperfect"],
)
def test_the_general_solver_is_within_a_thousandth_of_the_closed_forms(position, age, monkeypatch):
    closed = solved(position, age=age)
    forget_curves()
    monkeypatch.setattr(life_sums, "closed_sum", lambda law, factors: None)
    general = solved(position, age=age)
    forget_curves()
    assert general["gamma_life"] != closed["gamma_life"]
    assert [general[key] for key in FIGURES] == pytest.approx([closed[key] for key in FIGURES], rel=1e-3, abs=0)


@pytest.mark.parametrize(("age", "sd", "repairs"), [(2500, 200, 3), (9750, 100, 12), (5200, 150, 3)])
def test_readiness_matches_owens_t(age, sd, repairs):
    found = solved(row(law("truncated-normal", mean=1000, sd=sd), repairs), age=age)["readiness"]
    assert found == pytest.approx(normal_readiness(age, 300, 1000, sd, repairs), rel=1e-3)


def histories(peer, repair, lives, runs=400_000, seed=1):
    random = np.random.default_rng(seed)
    if repair == "minimal":
        return peer.isf(np.cumprod(random.random((runs, lives)), axis=1))
    return np.cumsum(
        peer.rvs((runs, lives), random) * (0.8 if repair == "imperfect" else 1) ** np.arange(lives), axis=1
    )


def next_after(failures, age):
    return np.where(failures > age, failures, np.inf).min(axis=1) - age


@pytest.mark.parametrize("repair", ["full", "imperfect", "minimal"])
@pytest.mark.parametrize(
    ("written", "peer"),
    [
        (law("weibull", scale=1000, shape=0.6), stats.weibull_min(0.6, scale=1000)),
        (law("lognormal", median=900, sigma=0.7), stats.lognorm(0.7, scale=900)),
        (law("uniform", max=2400), stats.uniform(0, 2400)),
    ],
    ids=["weibull", "lognormal", "uniform"],
)
@pytest.mark.parametrize("used", [None, 2])
def test_simulated_histories_agree(written, peer, repair, used):
    factor = 0.8 if repair == "imperfect" else None
    result = solved(row(written, repair=repair, life_factor=factor, repairs_used=used), age=2000)
    failures = histories(peer, repair, 4)
    alive = failures[(failures[:, -1] > 2000) & (used is None or (failures <= 2000).sum(axis=1) == used)]
    left, upcoming = alive[:, -1] - 2000, next_after(alive, 2000)
    assert result["working_readiness"] == pytest.approx(np.mean(upcoming > 300), abs=0.006)
    assert np.mean(left > result["gamma_residual_life"]) == pytest.approx(0.9, abs=0.004)
    means = result["mean_residual_life"], result["working_mean_time_to_next_failure"]
    assert means == pytest.approx((left.mean(), upcoming.mean()), rel=0.02)
    longer = histories(peer, repair, 5)
    longer = longer[(longer[:, 3] > 2000) & (used is None or (longer <= 2000).sum(axis=1) == used), 4] - 2000
    gained = result["gamma_residual_life"] + result["positions"][0]["gain_from_one_more_repair"]
    assert np.mean(longer > gained) == pytest.approx(0.9, abs=0.004)


def test_a_known_history_is_conditioned_on():
    result = solved(row(WEIBULL, repairs_used=3, hours_since_repair=400))
    assert result["readiness"] == pytest.approx(np.exp(0.4**2 - 0.7**2))
    assert result["gamma_residual_life"] == pytest.approx(1000 * np.sqrt(0.4**2 - np.log(0.9)) - 400)


def test_unlimited_repairs_reach_the_steady_state_and_set_no_limit():
    result = solved(row(WEIBULL, "unlimited"), age=30_000)
    steady = 1000 / np.sqrt(np.pi)  # the second moment over twice the mean
    keys = ("mean_time_to_next_failure", "steady_mean_time_to_next_failure")
    assert [result[key] for key in keys] == pytest.approx([steady] * 2, rel=1e-3)
    assert (result["gamma_residual_life"], result["limiting_position"]) == (None, None)


def test_a_block_diagram_lets_one_of_a_pair_wear_out():
    result = solved(row(NORMAL, name="pump"), age=3800, structure={"need": 1, "of": ["pump", "pump"]})
    ended = stats.norm(4000, 400).cdf([3800, 3800 + result["gamma_residual_life"]])
    assert (1 - ended[1] ** 2) / (1 - ended[0] ** 2) == pytest.approx(0.9)


def test_eq_12_for_exponential_lives():
    """Failure k of rate 1/400 comes before one of rate 1/1000 with the chance (5/7)^k."""
    result = solved(row(EXPONENTIAL, 0), equipment_law=law("exponential", mean=400))
    assert result["equipment_readiness"] == pytest.approx(np.exp(-2500 / 400 * 2 / 7 - 300 / 400), rel=1e-3)


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({"safety_limit": 5}, (5, "safety")),
        ({"repair_budget": 1000, "repair_cost": 300}, (3, "economic")),
        # From repair l to the next failure is 1000 (Γ(l + 1.5) / l! − Γ(l + 0.5) / (l − 1)!): 277 at 3, and 242 at 4.
        ({"required_mean_hours": 260}, (3, "reliability")),
        ({"required_mean_hours": 100}, (9, "technical")),
    ],
)
def test_the_limit_on_repairs_is_the_least_of_its_causes(limits, expected):
    position = solved(row(WEIBULL, 9, repair="minimal", **limits), age=500)["positions"][0]
    assert (position["allowed_repairs"], position["limit_cause"]) == expected


def test_a_normal_law_with_weight_below_zero_is_warned_of():
    assert "weight below zero: 2 %" in solved(row(law("normal", mean=1000, sd=500)))["warnings"][0]


@pytest.mark.parametrize(
    ("positions", "more", "words"),
    [
        ([row(NORMAL)], {"age": 1e6}, "age_hours: .* surely worn out"),
        ([row(law("uniform", max=1000))], {"age": 4001}, "age_hours: .* surely worn out"),
        ([row(law("uniform", max=1000), repairs_used=1)], {}, "age_hours: .* surely worn out"),
        ([row(WEIBULL | {"scale": -1})], {}, "positions, row 1, law, scale: it should be greater"),
        ([row(law("weibull", mean=5))], {}, "takes scale and shape, and not mean"),
        ([row(NORMAL, 10**9)], {}, "max_repairs: .* 200"),
        ([row(NORMAL, repairs_used=4)], {}, "repairs_used is 4, and only 3"),
        ([row(NORMAL, repair="imperfect")], {}, "life_factor"),
        ([row(NORMAL, name="a", count=3)], {"structure": {"need": 1, "of": ["a", "a"]}}, "count of 3, and is drawn 2"),
    ],
)
def test_bad_input_names_the_field(positions, more, words):
    with pytest.raises(InputError, match=words):
        solved(*positions, **more)


def test_the_papers_formulas_agree_but_for_eq_25():
    verdicts = [row["verdict"] for row in residual_paper.report().tables[0].rows]
    assert verdicts == ["Agrees"] * 8 + ["Differs"]


POSITION = st.builds(
    lambda law, repair, allowed, used: row(
        law,
        allowed * (repair != "none"),
        repair=repair,
        life_factor=0.7 if repair == "imperfect" else None,
        repairs_used=used,
    ),
    laws(),
    st.sampled_from(["full", "imperfect", "minimal", "none"]),
    st.integers(0, 6),
    st.none() | st.integers(0, 2),
)


@settings(max_examples=30)
@given(st.lists(POSITION, min_size=1, max_size=2), st.sampled_from([0, 10, 700, 3000]))
def test_any_unit_is_refused_or_gets_a_consistent_report(positions, age):
    try:
        result = result_of("residual-life", positions=positions, age_hours=age)
    except InputError as error:
        assert "worn out" in str(error) or "repairs_used" in str(error)
        return
    found = result.to_json()
    assert (
        0 <= found["readiness"] <= found["working_readiness"] <= found["chance_life_outlasts_mission"] + 2e-3 <= 1.002
    )
    assert found["gamma_residual_life"] <= found["paper_gamma_residual_life"] * (1 + 1e-6)
    json.dumps([plotly_figure(chart) for chart in report(result).charts], allow_nan=False)
