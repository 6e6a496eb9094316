import numpy as np
import pytest
from scipy import integrate, optimize, stats

from fleetdash.models.early_failures.lives import Lives
from fleetdash.models.reliability.life_laws import Exponential, Weibull
from fleetdash.models.spares.doubt import belief_from
from fleetdash.models.spares.removals import Positions, Removals
from tests.spares.simulation import demands, removal_hours, share_from_shelf, weibull
from tests.spares.support import MIXED, WEAR_OUT, aged, found
from tests.support import law

AGES = np.repeat([100, 600, 1100], [12, 10, 6])


@pytest.mark.parametrize(
    ("given", "twin", "ages", "hours", "overhaul"),
    [
        (WEAR_OUT, weibull(1000, 2.5), AGES, 700, None),
        (WEAR_OUT, weibull(1000, 2.5), [0, 0, 300, 800], 2400, 800),
        (WEAR_OUT, weibull(1000, 2.5), [4000, 9000], 900, None),
        (law("weibull", scale=500, shape=0.6), weibull(500, 0.6), [0, 0, 0, 50, 3000], 1500, None),
        (law("lognormal", median=400, sigma=0.9), stats.lognorm(0.9, scale=400), [0, 10, 450], 1300, 450),
        (law("gamma", scale=50, shape=4), stats.gamma(4, scale=50), [0, 120], 2000, None),
    ],
)
def test_the_demand_is_that_of_a_simulated_fleet(given, twin, ages, hours, overhaul):
    result = found(law=given, parts=aged(ages), horizon_hours=hours, overhaul_hours=overhaul)
    simulated = demands(twin, ages, hours, 20_000, np.random.default_rng(1), overhaul or np.inf)
    assert result["expected_spares"] == pytest.approx(simulated.mean(), abs=4 * simulated.std() / 20_000**0.5)
    spread = result["spares_distribution"]
    lasting = [(simulated <= stock).mean() for stock in spread["spares"]]
    assert np.cumsum(spread["chance"]) == pytest.approx(lasting, abs=0.012)


def test_merging_like_parts_leaves_the_demand_as_it_was():
    ages = np.random.default_rng(1).uniform(0, 900, 3000)
    result = found(law=WEAR_OUT, parts=aged(ages), horizon_hours=50, overhaul_hours=900)
    surviving = weibull(1000, 2.5).sf
    first = np.where(ages + 50 >= 900, 1, 1 - surviving(ages + 50) / surviving(ages))
    assert result["expected_spares"] == pytest.approx(first.sum(), rel=5e-4)


def test_random_removals_are_poisson_and_their_repair_follows_palm():
    thrown = found(mtbr_hours=1000, parts=40, horizon_hours=5000)
    assert thrown["spares_to_stock"] == stats.poisson(200).ppf(0.95)
    repaired = found(mtbr_hours=1000, parts=40, horizon_hours=5000, turnaround_hours=100, stock=8)
    assert repaired["spares_to_stock"] == 9
    assert repaired["chance_stock_lasts"] == pytest.approx(stats.poisson(4).cdf(7))


@pytest.mark.parametrize(("shape", "overhaul"), [(6, None), (2.5, 600)])
def test_a_repaired_part_has_stock_for_its_peak_of_removals(shape, overhaul):
    given = law("weibull", scale=1000, shape=shape)
    result = found(law=given, parts=aged([0] * 40), horizon_hours=1500, turnaround_hours=150, overhaul_hours=overhaul)
    histories = removal_hours(weibull(1000, shape), [0] * 40, 1500, 1500, np.random.default_rng(1), overhaul or np.inf)
    stock = result["spares_to_stock"]
    assert result["service_reached"] == pytest.approx(share_from_shelf(histories, stock, 150), abs=0.005)
    assert share_from_shelf(histories, stock - 2, 150) < 0.95
    in_the_long_run = stats.poisson(40 * 150 / 900).ppf(0.95) + 1
    assert result["peak_stock"] >= stock > in_the_long_run


def test_the_order_is_due_one_lead_time_before_the_stock_may_run_out():
    asked = {"mtbr_hours": 500, "parts": 10, "horizon_hours": 1000, "stock": 12}
    lasts = optimize.brentq(lambda hours: stats.poisson(hours / 50).cdf(12) - 0.95, 1, 1000)
    assert lasts - 102 < found(**asked, lead_time_hours=100)["order_by_hours"] <= lasts - 100
    dated = found(**asked, hours_per_day=2, lead_time_days=30, today="2027-01-01")
    assert dated["order_by_date"] == str(np.datetime64("2027-01-01") + int(lasts / 2) - 30)
    assert found(**asked, lead_time_hours=500)["order_is_late"]


def test_the_best_age_is_that_found_by_quadrature():
    twin = weibull(1000, 2.5)
    best = optimize.minimize_scalar(
        lambda age: (5 * twin.cdf(age) + twin.sf(age)) / integrate.quad(twin.sf, 0, age)[0], bounds=(100, 2000)
    )
    asked = {"parts": MIXED, "horizon_hours": 100, "replacement_cost": 5, "planned_replacement_cost": 1}
    result = found(law=WEAR_OUT, **asked)
    assert [result["best_replacement_age"], result["best_cost_per_hour"]] == pytest.approx([best.x, best.fun], rel=1e-3)
    assert result["present_cost_per_hour"] == pytest.approx(5 / twin.mean())
    assert found(law=WEAR_OUT, **asked | {"planned_replacement_cost": 5})["best_replacement_age"] is None
    assert found(law=law("weibull", scale=1000, shape=0.8), **asked)["best_replacement_age"] is None
    assert found(mtbr_hours=1000, **asked)["best_replacement_age"] is None


def test_the_stock_at_the_best_age_replaces_older_parts_at_once():
    result = found(law=WEAR_OUT, parts=MIXED, horizon_hours=700, replacement_cost=5, planned_replacement_cost=1)
    simulated = demands(weibull(1000, 2.5), np.minimum(AGES, 490), 700, 4000, np.random.default_rng(1), 490)
    assert result["stock_at_best_age"] == np.quantile(simulated, 0.95)


def test_a_repaired_part_that_hardly_ever_fails_still_needs_a_spare_to_meet_a_demand():
    assert found(law=WEAR_OUT, parts=1, horizon_hours=1, turnaround_hours=5)["spares_to_stock"] == 1


@pytest.mark.parametrize("failures", [0, 3, 40])
def test_doubt_in_a_constant_rate_gives_the_negative_binomial(failures):
    time, failed = np.array([100.0, 1000.0]), np.array([True, False])
    belief = belief_from(Lives.of(time, failed, np.array([failures, 20.0])), Exponential, 1.0)
    demand = Removals(belief, Positions(np.zeros(1), np.array([50])), np.inf, 1000).within(np.array([1000.0]))
    watched = 100 * failures + 20_000
    exact = stats.nbinom(max(failures, 1), watched / (watched + 50_000))
    assert demand.lasting == pytest.approx(exact.cdf(demand.spares), abs=0.003)


def test_a_95_per_cent_stock_from_ten_failures_lasts_at_least_93_per_cent_of_the_time():
    """Thirty parts run until ten have failed. Those are replaced, and all fly 500 h more."""
    random, twin, lasted, lasted_without_doubt = np.random.default_rng(1), weibull(1000, 2), [], []
    for _ in range(60):
        lives = np.sort(twin.rvs(30, random_state=random))
        record = Lives.of(np.minimum(lives, lives[9]), lives <= lives[9], np.ones(30))
        ages = np.repeat([0, lives[9]], [10, 20])
        belief, positions = belief_from(record, Weibull, None), Positions(ages[[0, -1]], np.array([10, 20]))
        likeliest = belief.known(belief.laws[belief.weights.argmax()])
        simulated = demands(twin, ages, 500, 400, random)
        for each, results in ((belief, lasted), (likeliest, lasted_without_doubt)):
            stock = Removals(each, positions, np.inf, 500).within(np.full(2, 500.0)).stock_for(0.95)
            results.append((simulated <= stock).mean())
    assert 0.93 <= np.mean(lasted) < 0.995
    assert np.mean(lasted_without_doubt) < 0.9
