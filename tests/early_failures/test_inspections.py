"""Failures found at inspections, and units that came into the record already aged.

The values in SURPYVAL and the nonparametric curves were printed by surpyval 0.30 (Derryn Knife, MIT licence) for these
synthetic records.
"""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from fleetdash.models.early_failures.empirical import empirical_steps
from fleetdash.models.early_failures.life_fit import fit_life
from fleetdash.models.early_failures.lives import Lives
from fleetdash.models.reliability.life_laws import DN, FITTABLE, Exponential, Lognormal, Weibull
from tests.early_failures.test_life_fit import in_scipy, mean

# Each row is the age at entry, the age when last seen working, the age at the end, whether it failed, and a count.
INSPECTED = [(0, 400 * i, 400 * (i + 1), True, n) for i, n in enumerate((2, 3, 6, 4))] + [(0, 1600, 1600, False, 15)]
LATE = [
    (entry, age, age, row < 6, 1)
    for row, (entry, age) in enumerate(
        zip(
            (500, 700, 1000, 1200, 1500, 1800, 0, 900, 1400, 1900),
            (640, 910, 1180, 1330, 1720, 2050, 800, 1500, 1900, 2200),
            strict=True,
        )
    )
]
MIXED = [
    (0, 0, 300, True, 1),
    (0, 200, 700, True, 2),
    (100, 500, 900, True, 3),
    (400, 850, 850, True, 1),
    (600, 600, 1400, True, 4),
    (0, 1250, 1250, True, 1),
    (900, 1100, 1800, True, 2),
    (0, 1000, 1000, False, 5),
    (700, 1600, 1600, False, 6),
    (1200, 2000, 2000, False, 3),
]
RECORDS = {"inspected": INSPECTED, "late": LATE, "mixed": MIXED}
# The scale, the shape and the log-likelihood.
SURPYVAL = {
    ("inspected", "weibull"): (1973.333905, 1.727881, -40.770305),
    ("inspected", "lognormal"): (np.exp(7.392910), 0.858434, -40.979368),
    ("inspected", "exponential"): (1 / 0.000397661906, 1, -42.592468),
    ("late", "weibull"): (926.927447, 1.534533, -43.552990),
    ("late", "lognormal"): (np.exp(6.724768), 0.492984, -43.140111),
    ("late", "exponential"): (1 / 0.001801801802, 1, -43.913809),
    ("mixed", "weibull"): (1453.310401, 1.129389, -39.621230),
    ("mixed", "lognormal"): (np.exp(6.922956), 1.006223, -39.174256),
    ("mixed", "exponential"): (1 / 0.000707813531, 1, -39.694248),
}


def lives_of(rows):
    entry, after, time, failed, count = np.array(rows, float).T
    return Lives.of(time, failed > 0, count, after, entry)


def inspected_fleet(truth, size, seed):
    """Units that had survived to their entry, and were then inspected four times, each at its own interval."""
    random = np.random.default_rng(seed)
    life, entry = truth.draw(random, (size,)), random.uniform(0, 600, size) * (random.random(size) < 0.7)
    life, entry = life[life > entry], entry[life > entry]
    step = random.uniform(100, 300, len(life))
    failed = life < entry + 4 * step
    after = entry + step * np.minimum((life - entry) // step, 4)
    return np.column_stack([entry, after, after + step * failed, failed, np.ones(len(life))])


def scipy_log_likelihood(law, rows):
    entry, after, time, failed, count = np.array(rows, float).T
    law, exact = in_scipy(law), after == time
    chance = np.where(failed > 0, np.where(exact, law.pdf(time), law.sf(after) - law.sf(time)), law.sf(time))
    return np.log(chance / law.sf(entry)) @ count


@pytest.mark.parametrize(("records", "law"), SURPYVAL)
def test_fits_match_surpyval(records, law):
    fit = fit_life(lives_of(RECORDS[records]), FITTABLE[law], 0.9)
    assert (fit.law.scale, fit.law.shape, fit.log_likelihood) == pytest.approx(SURPYVAL[records, law], rel=1e-5)


@pytest.mark.parametrize(
    ("rows", "family"),
    [(INSPECTED, DN), (LATE, DN), (MIXED, DN), (inspected_fleet(Weibull(1000, 2), 6000, 1), Weibull)],
    ids=["inspected", "late", "mixed", "so many that they are condensed"],
)
def test_fits_match_a_direct_search_on_scipys_likelihood(rows, family):
    best = optimize.minimize(
        lambda logs: -scipy_log_likelihood(family(*np.exp(logs)), rows),
        np.log([1200, 1]),
        method="Nelder-Mead",
        options={"xatol": 1e-7, "fatol": 1e-9},
    )
    fit = fit_life(lives_of(rows), family, 0.9)
    assert (fit.law.scale, fit.law.shape, fit.log_likelihood) == pytest.approx([*np.exp(best.x), -best.fun], rel=1e-4)


def test_the_bounds_on_the_mean_are_where_scipys_profile_likelihood_falls_away():
    fit = fit_life(lives_of(MIXED), Weibull, 0.9)

    def drop(mean_life):
        def height(shape):
            return scipy_log_likelihood(Weibull(mean_life / Weibull(1, shape).mean, shape), MIXED)

        return fit.log_likelihood + optimize.minimize_scalar(lambda each: -height(each), bounds=(0.3, 3)).fun

    found, critical = fit.bounds(mean), 14 * np.log1p(stats.t.ppf(0.95, 13) ** 2 / 13)
    assert (2 * drop(found.low), 2 * drop(found.high)) == pytest.approx((critical, critical), rel=0.02)


@pytest.mark.parametrize("truth", [DN(1000, 0.6), Weibull(1000, 2), Lognormal(900, 0.6), Exponential(1000)], ids=repr)
def test_90_percent_bounds_cover_the_mean_of_inspected_fleets(truth):
    held = []
    for seed in range(250):
        found = fit_life(lives_of(inspected_fleet(truth, 40, seed)), type(truth), 0.9, truth.shape).bounds(mean)
        held.append(found.low <= truth.mean <= found.high)
    assert 0.85 <= np.mean(held) <= 0.95


def test_units_that_all_failed_by_their_first_inspection_give_only_an_upper_bound():
    found = fit_life(lives_of([(0, 0, 500, True, 10)]), Exponential, 0.9).bounds(mean)
    assert (found.estimate, found.low) == (None, None)
    assert 20 * stats.expon(scale=found.high).logcdf(500) == pytest.approx(-stats.chi2.ppf(0.9, 1))


@pytest.mark.parametrize("family", [DN, Weibull, Lognormal])
@pytest.mark.parametrize(
    "rows",
    [
        [(0, 0, 500, True, 5), (0, 500, 500, False, 50)],
        [(0, 0, 500, True, 5), (0, 0, 800, True, 5)],
        [(0, 0, 500, True, 5), (0, 500, 900, True, 5)],
        [(0, 0, 500, True, 9), (0, 500, 500, False, 1), (0, 0, 900, True, 1), (0, 900, 900, False, 9)],
    ],
    ids=["one inspection", "all failed at the first", "one age that tells", "fewer failed when older"],
)
def test_inspections_that_cannot_fix_a_law_give_no_estimate(rows, family):
    fit = fit_life(lives_of(rows), family, 0.9)
    assert (fit.law, fit.shape_is_known) == (None, False)


def test_with_no_failures_only_the_hours_in_the_record_count():
    found = fit_life(lives_of([(4000, 5000, 5000, False, 50)]), Exponential, 0.9).bounds(mean)
    assert found.low == pytest.approx(50_000 / np.log(10))


def test_kaplan_meier_with_late_entry_matches_surpyval():
    steps = empirical_steps(lives_of(LATE))
    assert steps.age.tolist() == [640, 910, 1180, 1330, 1720, 2050]
    assert steps.surviving == pytest.approx([0.5, 0.25, 0.125, 0.0625, 0.03125, 0.015625])


@pytest.mark.parametrize(
    ("rows", "surviving"),
    [
        (MIXED, [0.877254, 0.480938, 0.419696, 0.328554, 0.251818]),
        ([(0, *row[1:]) for row in MIXED], [0.947262, 0.778719, 0.668078, 0.460416, 0.400847]),
    ],
    ids=["with late entry", "from new"],
)
def test_turnbulls_estimate_matches_surpyval(rows, surviving):
    steps = empirical_steps(lives_of(rows))
    assert steps.age.tolist() == [300, 700, 850, 1250, 1800]
    assert steps.surviving == pytest.approx(surviving, abs=1e-4)


def test_inspections_of_the_whole_fleet_are_plotted_at_the_shares_that_they_found():
    ages, surviving = empirical_steps(lives_of(INSPECTED)).plotting_positions()
    assert (ages.tolist(), 30 * surviving) == ([400, 800, 1200, 1600], pytest.approx([28, 25, 19, 15]))


def test_turnbulls_estimate_follows_the_true_law_of_a_large_fleet():
    ages, surviving = empirical_steps(lives_of(inspected_fleet(Weibull(1000, 2), 20_000, 2))).plotting_positions()
    assert surviving == pytest.approx(Weibull(1000, 2).survival(ages), abs=0.04)


AGES = st.lists(st.sampled_from([0, 0, 1, 99, 100, 5e4]), min_size=3, max_size=3).map(sorted)
ROW = st.tuples(AGES.filter(lambda ages: ages[0] < ages[2]), st.booleans(), st.sampled_from([1, 2, 100_000]))


@settings(max_examples=40)
@given(st.lists(ROW, min_size=1, max_size=4), st.sampled_from(list(FITTABLE.values())), st.sampled_from([None, 0.2, 3]))
def test_awkward_records_give_ordered_finite_bounds(rows, family, shape):
    lives = lives_of([(*ages, failed, count) for ages, failed, count in rows])
    found = fit_life(lives, family, 0.9, shape).bounds(mean)
    values = [value for value in (found.low, found.estimate, found.high) if value is not None]
    assert values == sorted(values)
    assert all(0 < value < np.inf for value in values)
