"""Either limit ends a life, whichever way the rest of the fleet drifts. Each case is also run upside down."""

import numpy as np
import pytest
from scipy import stats

from fleetdash.tables.kinds.limits import Limit
from tests.forecast.fleets import data_set
from tests.support import both_methods, by_name, ranked

HOURS = np.arange(0, 1100, 100)
START = 50
both_ways = pytest.mark.parametrize("sign", [1, -1], ids=["rising", "falling"])


def odd_one(course, method, sign, far=None):
    """The row of an aircraft that follows `course`, among eight that would reach a limit of 10 in some 2,000 h.

    The course and the limits count from the start, in the direction in which those eight drift.
    """
    random = np.random.default_rng(1)
    others = [HOURS / life + random.normal(0, 0.05, len(HOURS)) for life in np.linspace(170, 240, 8)]
    rows = [
        (aircraft, 0, hours, START + sign * value)
        for aircraft, values in enumerate([course, *others])
        for hours, value in zip(HOURS, values, strict=True)
    ]
    sides = [None if side is None else START + sign * side for side in (far, 10)]
    lower, upper = sides[::sign]
    data = data_set(rows, [Limit("pressure", nominal=START, lower=lower, upper=upper)])
    return by_name(ranked(data, method=method, horizon=500))["A0"]


def steady(per_1000_hours):
    return per_1000_hours * HOURS / 1000 + 0.01 * (-1) ** np.arange(len(HOURS))


@both_methods
@both_ways
@pytest.mark.parametrize("far", [None, -6])
def test_drift_with_the_fleet_ends_at_the_near_limit(method, sign, far):
    assert odd_one(steady(5), method, sign, far=far)["median_life"] == pytest.approx(2000, rel=0.1)


@both_methods
@both_ways
@pytest.mark.parametrize("far", [-0.4, -6, -15], ids=["close to the start", "halfway", "further than the near one"])
def test_drift_against_the_fleet_ends_at_the_far_limit(method, sign, far):
    row = odd_one(steady(0.8 * far), method, sign, far=far)
    assert row["status"] == "ok"
    assert 1000 < row["gamma_life"] < 1300  # It gets there at 1,250 h.
    assert row["chance_through_horizon"] < 0.9


@both_ways
def test_by_the_papers_method_a_doubtful_rate_may_point_at_the_far_limit(sign):
    course = HOURS / 10_000 + 0.5 * np.array([0, 1, -1, 0.5, -0.5, 1, -1, 0, 1, -1, 0])
    rate = HOURS @ course / (HOURS @ HOURS)
    sd = np.sqrt(((course - rate * HOURS) ** 2).sum() / (len(HOURS) - 1) / (HOURS @ HOURS))
    assert rate > 0
    life = odd_one(course, "paper", sign, far=-0.8)["gamma_life"]
    assert stats.norm(rate, sd).cdf(-0.8 / life) + stats.norm(rate, sd).sf(10 / life) == pytest.approx(0.1)


@both_ways
def test_wear_that_wanders_may_reach_the_far_limit_while_heading_away_from_it(sign):
    random = np.random.default_rng(2)
    courses = [np.cumsum(np.append(0, random.normal(0.15, 0.5, 10))) for _ in range(20)]
    # It ends under two of the fleet's steps from the far limit.
    courses[0] = np.array([0, -0.6, -1.1, -1.5, -1.9, -1.8, -1.7, -1.55, -1.4, -1.3, -1.1])
    rows = [(n, 0, *pair) for n, course in enumerate(courses) for pair in zip(HOURS, sign * course, strict=True)]
    lower, upper = sorted([-2 * sign, 10 * sign])
    data = data_set(rows, [Limit("pressure", nominal=0, lower=lower, upper=upper)])
    assert by_name(ranked(data, horizon=500))["A0"]["chance_through_horizon"] < 0.98


@both_methods
@both_ways
def test_with_no_far_limit_the_same_drift_is_not_due(method, sign):
    row = odd_one(steady(-4.8), method, sign)
    assert row["status"] == "no-drift" or row["gamma_life"] > 1500


@both_methods
@both_ways
@pytest.mark.parametrize(
    ("latest", "status"),
    [(10.5, "exceeded"), (10, "exceeded"), (9.9, "ok"), (-5.9, "ok"), (-6, "exceeded"), (-6.5, "exceeded")],
)
def test_a_reading_at_or_past_either_limit_grounds_the_aircraft(method, sign, latest, status):
    assert odd_one(np.linspace(0, latest, len(HOURS)), method, sign, far=-6)["status"] == status


@both_methods
@both_ways
@pytest.mark.parametrize("reading", [11, -7])
def test_an_earlier_reading_past_either_limit_is_not_forgotten(method, sign, reading):
    row = odd_one(np.where(HOURS == 500, reading, steady(5)), method, sign, far=-6)
    assert (row["status"], row["remaining"]) == ("exceeded", 0)
    assert "Was over the limit" in row["note"]


@both_methods
@pytest.mark.parametrize("rate", [5, 0.2, -4.8])
def test_turning_the_gauge_upside_down_changes_no_life(method, rate):
    rising, falling = (odd_one(steady(rate), method, sign, far=-6) for sign in (1, -1))
    for key in ("gamma_life", "median_life"):
        assert falling[key] == pytest.approx(rising[key], rel=1e-3)


@both_methods
@both_ways
def test_a_range_that_begins_at_the_nominal_is_not_already_reached(method, sign):
    limits = [Limit("play", nominal=0, lower=min(0, 10 * sign), upper=max(0, 10 * sign))]
    data = data_set([(0, 0, hours, sign * hours / 200) for hours in HOURS], limits)
    row = ranked(data, method=method)["aircraft"][0]
    assert (row["status"], row["median_life"]) == ("ok", pytest.approx(2000, rel=0.1))
