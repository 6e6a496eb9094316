"""Stocks from rates and from records, against parts that are played out one by one."""

import numpy as np
import pytest
from scipy import stats

from fleetdash.analyses.examples import example
from tests.support import answer, report_of, result_of

RATES = [[0.004, 0.001, 0.0002], [0.012, 0.003, 0.0005]]
BY_RATES = {"damage_probabilities": None, "damage_rates": RATES, "step_hours": 100, "band_hours": 200}


def test_rates_give_the_demand_of_events_played_out_in_continuous_time():
    random, runs = np.random.default_rng(1), 4000
    age, damage = np.zeros((2, runs * 20), dtype=int)
    used = np.zeros(runs)
    for _ in range(8):
        for size, rates in enumerate(np.array(RATES).T, 1):
            waits = random.exponential(size=(10, len(age))) / rates[np.minimum(age // 2, 1)]
            damage += size * (waits.cumsum(axis=0) < 100).sum(axis=0)
        failed = damage >= 3
        used += failed.reshape(runs, -1).sum(axis=1)
        age, damage = (age + 1) * ~failed, damage * ~failed
    found = answer("wear-cost", **BY_RATES, horizon_hours=800, parts=[{"count": 20}], stock=40, simulate=True)
    assert [found["expected_spares"], found["simulated_spares"]] == pytest.approx([used.mean()] * 2, rel=0.01)
    assert found["chance_stock_lasts"] == pytest.approx(np.mean(used <= 40), abs=0.025)


@pytest.mark.parametrize(("rate", "is_said"), [(0.005, True), (0.00001, False)])
def test_the_papers_method_says_what_one_event_a_step_leaves_out(rate, is_said):
    changes = BY_RATES | {"damage_rates": [[rate, rate]], "method": "paper", "horizon_hours": 200}
    assert ("allows one event in a step" in " ".join(report_of("wear-cost", **changes).notes)) == is_said


def records_of(gains, parts, gap, random):
    """Bands of 4 steps of 10 h. Each part is inspected every `gap` steps until it fails or the bands end."""
    levels, steps = gains.shape[1] - 1, 4 * len(gains)
    gained = (random.random((parts, steps, 1)) > gains.cumsum(axis=1)[np.arange(steps) // 4]).sum(axis=2)
    lines = ["part,hours,damage"]
    for part, damage in enumerate(gained.cumsum(axis=1).tolist()):
        for age in range(0, steps + 1, gap):
            lines.append(f"P{part},{10 * age},{min(damage[age - 1], levels) if age else 0}")
            if age and damage[age - 1] >= levels:
                break
    return "\n".join(lines)


def used_by_step(gains, parts, steps, runs, random):
    age, damage = np.zeros((2, runs, parts), dtype=int)
    used = []
    for _ in range(steps):
        thresholds = gains.cumsum(axis=1)[np.minimum(age // 4, len(gains) - 1)]
        damage += (random.random((runs, parts, 1)) > thresholds).sum(axis=2)
        failed = damage >= gains.shape[1] - 1
        used.append(failed.sum(axis=1))
        age, damage = (age + 1) * ~failed, damage * ~failed
    return np.cumsum(used, axis=0)


def from_records(levels, parts, steps):
    source = {"damage_probabilities": None, "records": "records", "replace_at_damage": levels}
    return source | {"band_hours": 40, "parts": [{"count": parts}], "horizon_hours": 10 * steps}


def shares_that_last(gains, recorded, gap, trials, seed=1):
    """Of the stock at half time, of the final stock, and of the stock that takes the estimates as certain."""
    random, gains = np.random.default_rng(seed), np.array(gains)
    used, lasted = used_by_step(gains, 300, 12, 300, random), []
    for _ in range(trials):
        files = {"records": records_of(gains, recorded, gap, random)}
        found = answer("wear-cost", files, **from_records(gains.shape[1] - 1, 300, 12), period_hours=60)
        stocks = [found["periods"][0]["spares_to_stock"], found["spares_to_stock"], found["stock_if_chances_known"]]
        lasted.append((stocks >= used[[5, 11, 11]].T).mean(axis=0))
    return np.mean(lasted, axis=0)


THREE_LEVELS = [[0.93, 0.05, 0.015, 0.005], [0.85, 0.1, 0.03, 0.02]]


@pytest.mark.parametrize(
    ("gains", "recorded", "gap"),
    [([[0.998, 0.002], [0.99, 0.01], [0.96, 0.04]], 25, 1), (THREE_LEVELS, 20, 2), (THREE_LEVELS, 200, 1)],
    ids=["bands with no cases", "thin and two steps apart", "ample"],
)
def test_a_stock_from_records_lasts_about_as_often_as_it_says(gains, recorded, gap):
    halfway, at_the_end, if_certain = shares_that_last(gains, recorded, gap, trials=25)
    assert if_certain < 0.88 < min(halfway, at_the_end)
    assert at_the_end < 0.995


@pytest.mark.parametrize(("failures", "parts"), [(0, 300), (12, 3), (12, 300), (12, 100_000), (200, 300)])
def test_one_chance_gives_the_beta_binomial_law_in_every_period(failures, parts):
    text = "part,hours,damage\n" + "".join(f"P{n},0,0\nP{n},10,{int(n < failures)}\n" for n in range(538))
    found = result_of("wear-cost", {"records": text}, **from_records(1, parts, 4))
    laws = [stats.betabinom(parts * steps, failures + 0.5, 538.5 - failures) for steps in (1, 2, 3, 4)]
    lasting = [law.pmf(np.arange(parts + 400)).cumsum() for law in laws]
    stocks = [period.spares_to_stock for period in found.periods]
    assert stocks == pytest.approx([np.searchsorted(each, 0.95) for each in lasting], rel=0.01, abs=1)
    assert found.demand.chance_lasts(stocks[-1]) == pytest.approx(lasting[-1][stocks[-1]], abs=0.004)
    assert found.demand.chance_lasts(stocks[-1] - 1) < 0.95 <= found.demand.chance_lasts(stocks[-1])


def test_the_pages_simulation_draws_the_chances_too_and_the_report_names_the_doubt():
    files = {
        "records": records_of(np.array(example("wear-cost")["damage_probabilities"]), 30, 2, np.random.default_rng(2))
    }
    changes = from_records(4, 100, 10) | {"simulate": True}
    found = result_of("wear-cost", files, **changes)
    stock = found.periods[-1].spares_to_stock
    assert np.mean(found.simulation_in_doubt.spares <= stock) == pytest.approx(
        found.demand.chance_lasts(stock), abs=0.015
    )
    point = report_of("wear-cost", files, **changes | {"simulate": False}).points[1]
    assert point.text.endswith(f"If they were certain, {found.stock_if_known} would do.")
