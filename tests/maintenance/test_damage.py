from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fleetdash.analyses.examples import example
from fleetdash.models.maintenance.damage import (
    DamageChain,
    Installed,
    early_replacement,
    project,
    replacements_by_start,
)
from fleetdash.models.maintenance.simulation import simulate
from fleetdash.models.maintenance.spares import demands

TORSION = DamageChain(np.array(example("wear-cost")["damage_probabilities"]), 10)


def installed(*rows):
    return Installed(*np.array(rows).T)


def random_wear(seed):
    random = np.random.default_rng(seed)
    return DamageChain(
        random.dirichlet(np.ones(random.integers(2, 5)), random.integers(1, 4)), int(random.integers(1, 4))
    )


def outcomes(wear, age, damage):
    """Each way that a step can go, written out plainly: its chance, whether it takes a spare, and the next state."""
    for gain, chance in enumerate(wear.gains[min(age // wear.band_steps, len(wear.gains) - 1)]):
        yield (chance, 1, (0, 0)) if damage + gain >= wear.levels else (chance, 0, (age + 1, damage + gain))


@given(st.integers(0, 1000), st.integers(1, 9))
def test_the_distribution_of_spares_matches_the_tree_of_all_histories(seed, steps):
    wear = random_wear(seed)

    @cache
    def needs(left, state):
        if not left:
            return np.eye(steps + 1)[0]
        return sum(chance * np.roll(needs(left - 1, after), spare) for chance, spare, after in outcomes(wear, *state))

    old = (wear.oldest, wear.levels - 1)
    fleet = installed((0, 0, 2), (*old, 1)) if any(old) else installed((0, 0, 3))
    expected = np.convolve(np.convolve(needs(steps, (0, 0)), needs(steps, (0, 0))), needs(steps, old))
    (found,) = demands(wear, fleet, np.array([steps]))
    assert np.bincount(found.spares, found.chance, len(expected)) == pytest.approx(expected, abs=1e-10)
    assert project(wear, fleet, steps).replaced.sum() == pytest.approx(expected @ np.arange(len(expected)))
    assert replacements_by_start(wear, steps)[-1, 0] == pytest.approx(needs(steps, (0, 0)) @ np.arange(steps + 1))


@given(st.integers(0, 1000), st.floats(0, 12))
def test_early_replacement_matches_a_plain_recursion(seed, planned):
    wear = random_wear(seed)

    def keeping(left, state):
        return sum(chance * (10 * spare + best(left - 1, after)) for chance, spare, after in outcomes(wear, *state))

    @cache
    def best(left, state):
        return min(keeping(left, state), planned + keeping(left, (0, 0))) if left else 0

    cost = early_replacement(wear, 6, 10, planned).cost
    assert cost.ravel() == pytest.approx([best(6, state) for state in np.ndindex(cost.shape)], abs=1e-6)


@pytest.mark.parametrize("chance", [0.0001, 0.03, 0.9])
def test_a_large_fleet_of_parts_that_do_not_age_is_binomial(chance):
    wear = DamageChain(np.array([[1 - chance, chance]] * 3), 100)
    (found,) = demands(wear, installed(*((age, 0, 50) for age in range(200))), np.array([300]))
    binomial = stats.binom(200 * 50 * 300, chance)
    assert found.chance == pytest.approx(binomial.pmf(found.spares), abs=1e-8)
    assert found.stock_for(0.95) == binomial.ppf(0.95)


def test_parts_that_never_or_always_fail():
    never, always = (
        demands(DamageChain(np.array([row]), 1), installed((0, 0, 7)), np.array([5]))[0] for row in np.eye(2)
    )
    assert (never.stock_for(0.99), always.stock_for(0.01), always.chance_lasts(34)) == (0, 35, 0)


def test_the_simulation_agrees_with_the_exact_method():
    fleet = installed((0, 0, 5), (17, 2, 3), (30, 3, 2))
    played, exact = simulate(TORSION, fleet, 40, runs=10_000, seed=1), project(TORSION, fleet, 40)
    assert played.projection.at_damage == pytest.approx(exact.at_damage, abs=0.008)
    assert played.spares.mean() == pytest.approx(exact.replaced.sum(), rel=0.006)
    assert np.mean(played.spares <= 17) == pytest.approx(
        demands(TORSION, fleet, np.array([40]))[0].chance_lasts(17), abs=0.015
    )
