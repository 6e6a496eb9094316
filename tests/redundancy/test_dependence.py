"""Shared, hidden, common-cause and standby elements, against closed forms, brute force and a plain simulation."""

import itertools
import json
import math
import random

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import gamma, poisson

from fleetdash.analyses.redundancy import sweeps
from fleetdash.analyses.redundancy.analysis import run
from fleetdash.analyses.redundancy.scenario import RedundancyScenario
from fleetdash.analyses.scenario import validated
from fleetdash.errors import InputError
from fleetdash.models.redundancy.cut_sets import cut_sets
from fleetdash.models.redundancy.loss_rates import loss_moments, steady_loss
from fleetdash.reports.plotly_figure import plotly_figure
from fleetdash.reports.redundancy.report import report
from tests.redundancy.plain_simulation import simulated
from tests.support import law, result_of

NEVER = {"rule": "none"}
WEARING, YOUNG = law("weibull", scale=1000, shape=2.5), law("weibull", scale=1000, shape=0.6)


def group(need, *members):
    return {"need": need, "of": list(members)}


def standby(need, *members, switch=1.0):
    return group(need, *members) | {"standby": True, "switch_chance": switch}


def means(**hours):
    return {name: law("exponential", mean=mean) for name, mean in hours.items()}


def landing(time):
    return {"rule": "landing", "time": time}


def delay(time):
    return {"rule": "delay", "time": time}


def random_delay(mean):
    return {"rule": "delay", "law": law("exponential", mean=mean)}


def keys(elements, structure, repair, **more):
    return {"elements": elements, "structure": structure, "repair": repair} | more


def solved(*arguments, **more):
    return run(validated(RedundancyScenario, {"runs": 100} | keys(*arguments, **more))).to_json()


@pytest.fixture
def no_sweeps(monkeypatch):
    for name in ("delay_sweep", "channel_sweep"):
        monkeypatch.setattr(sweeps, name, lambda *_: [])


BRIDGE = group(1, group(2, *"ad"), group(2, *"be"), group(3, *"ace"), group(3, *"bcd"))
FIVE, PAIR = means(a=500, b=700, c=900, d=600, e=800), group(1, *"ab")
AGEING = FIVE | {"a": WEARING, "b": YOUNG, "c": law("uniform", max=1500)}
POWERED = group(1, group(2, *"ab"), group(2, *"ab"))
SYSTEMS = {
    "bridge, ageing, never": keys(AGEING, BRIDGE, NEVER, shared=[*"abcde"]),
    "bridge, ageing, delay": keys(AGEING, BRIDGE, delay(120), shared=[*"abcde"]),
    "bridge, Markov": keys(FIVE, BRIDGE, random_delay(120), shared=[*"abcde"]),
    "bridge, hidden": keys(FIVE, BRIDGE, landing(100), shared=[*"abcde"], inspected_every={"a": 250, "d": 300}),
    "hidden, ageing": keys(AGEING, group(1, *"abd"), landing(200), inspected_every={"a": 600, "b": 1000}),
    "hidden, delay": keys(FIVE, PAIR, delay(20), inspected_every={"b": 300}),
    "hidden, ageing, random delay": keys(AGEING, group(1, *"ad"), random_delay(20), inspected_every={"a": 400}),
    "hidden, common": keys(FIVE, group(1, *"abb"), landing(100), inspected_every={"b": 450}, common_cause={"b": 0.3}),
    "common, ageing, never": keys(AGEING, group(2, *"aaccc"), NEVER, common_cause={"a": 0.3, "c": 0.2}),
    "common, delay": keys(FIVE, group(1, *"aab"), delay(200), common_cause={"a": 0.3}),
    "standby, ageing, never": keys(AGEING, standby(1, "a", group(1, *"bd"), "c", switch=0.8), NEVER),
    "standby, two run": keys(AGEING, standby(2, *"aaaa", switch=0.9), NEVER, common_cause={"a": 0.1}),
    "standby, nested": keys(FIVE, standby(2, "a", standby(1, *"bc", switch=0.7), *"de", switch=0.9), NEVER),
    "standby, shared": keys(FIVE, POWERED | {"standby": True, "switch_chance": 0.8}, landing(150), shared=["b"]),
    "standby, beside a hidden one": keys(
        AGEING, group(1, standby(1, *"de", switch=0.6), "a"), landing(300), inspected_every={"a": 900}
    ),
    "standby, Markov": keys(FIVE, standby(2, *"abc", switch=0.8), random_delay(80)),
    "standby, delay": keys(FIVE, standby(1, *"aa", switch=0.8), delay(25)),
}


@pytest.mark.parametrize("name", SYSTEMS)
def test_against_a_plain_simulation(name, no_sweeps, runs=1200):
    given = SYSTEMS[name] | {"horizon_hours": 1800}
    result, seen = run(RedundancyScenario(**given, runs=max(2000, runs))), simulated(given, runs)
    found = result.to_json()

    def agrees(value, sample, error=0.0):
        return abs(value - np.mean(sample)) < 3.5 * math.hypot(np.std(sample) / runs**0.5, error)

    assert agrees(found["mttf"], seen.lives, found["mttf_error"])
    assert agrees(0.9, seen.lives > found["gamma_life"], (0.09 / found["runs"]) ** 0.5)
    assert agrees(1 - found["availability"], seen.down)
    assert agrees(1 - found["simulated_availability"], seen.down, found["simulated_availability_error"])
    if given["repair"] == NEVER:
        assert {name: found["importance"][name] for name in seen.last} == pytest.approx(seen.last, abs=1.6 / runs**0.5)
    elif name != "hidden, ageing":  # where hidden failures do not bring it down unaided
        assert agrees(found["horizon_loss_per_hour"], seen.losses)


def random_structure(source, depth=2):
    members = [
        random_structure(source, depth - 1) if depth and source.random() < 0.5 else source.choice("abcde")
        for _ in range(source.randint(2, 3))
    ]
    return group(source.randint(1, len(members)), *members)


def works(block, failed):
    if isinstance(block, str):
        return block not in failed
    return sum(works(each, failed) for each in block["of"]) >= block["need"]


@pytest.mark.parametrize("seed", range(25))
def test_random_diagrams_of_shared_elements_against_every_state(seed):
    structure = random_structure(random.Random(seed))
    names = [name for name in FIVE if f"'{name}'" in str(structure)]
    layout = RedundancyScenario(**keys(FIVE, structure, delay(100), shared=names)).system.layout
    down = {name: 100 / (100 + FIVE[name]["mean"]) for name in names}
    states = [set(each) for size in range(6) for each in itertools.combinations(names, size)]
    lost = [each for each in states if not works(structure, each)]
    minimal = {frozenset(each): 0.0 for each in lost if not any(other < each for other in lost)}
    total = 0.0
    for state, name in itertools.product(states, names):
        if state not in lost and state | {name} in lost:
            rate = math.prod(down[n] if n in state else 1 - down[n] for n in names) / FIVE[name]["mean"]
            total += rate
            minimal = {each: so_far + rate * (each <= state | {name}) for each, so_far in minimal.items()}
    assert steady_loss(layout) == pytest.approx(total)
    found = cut_sets(layout, loss_moments(layout))
    shares = {frozenset(names[failure.kind] for failure in each.failures): each.share for each in found.sets}
    assert shares == pytest.approx({each: rate / total for each, rate in minimal.items()})
    assert found.is_complete and list(map(len, shares)) == sorted(map(len, minimal))


def test_another_channel_neither_copies_a_shared_element_nor_escapes_a_common_cause():
    powered = solved(means(a=1e5, b=5e5), POWERED, landing(5), shared=["b"], target_per_hour=1e-9)
    assert (powered["loss_per_hour"], powered["target_met"]) == (pytest.approx(2.00049e-6, rel=1e-5), False)
    assert powered["channel_sweep"][-1]["loss_per_hour"] == pytest.approx(2e-6, rel=1e-4)
    common = solved(means(a=1e4), group(1, *"aa"), landing(5), common_cause={"a": 0.05})
    lost = [1 - math.exp(-2.5e-5) * (1 - (1 - math.exp(-4.75e-4)) ** n) for n in range(1, 5)]
    assert [5 * each["loss_per_hour"] for each in common["channel_sweep"]] == pytest.approx(lost)


def test_a_channel_that_is_all_shared_is_not_counted_twice_as_one_more():
    found = solved(FIVE, group(2, *"abc"), NEVER, shared=["c"])
    assert [each["value"] for each in found["channel_sweep"]] == [2, 3]


def test_a_common_cause_moves_the_successive_failures_and_has_no_stepwise_times():
    found = solved(means(a=1000), group(1, *"aa"), NEVER, common_cause={"a": 0.2})
    assert found["mean_failure_times"] == pytest.approx([1000 / 1.8, 2000 - 1000 / 1.8], rel=1e-5)
    assert found["stepwise_times"] is None
    assert [each["share"] for each in found["cut_sets"]] == pytest.approx([1 - 1.6 / 1.8 * 0.8, 1.6 / 1.8 * 0.8], 1e-3)


@pytest.mark.parametrize("repair", [delay(5), landing(5)], ids=["delay", "landing"])
def test_a_common_cause_is_its_share_of_an_ageing_elements_failures(repair, no_sweeps):
    found = solved({"a": WEARING}, group(1, *"aaaa"), repair, common_cause={"a": 0.1}, runs=2000)
    assert found["loss_per_hour"] == pytest.approx(0.1 / (1000 * math.gamma(1.4)), rel=0.01)
    # Each of a geometric number of lives ends in a common failure with chance 0.1.
    assert found["mttf"] == pytest.approx(10_000 * math.gamma(1.4), rel=0.07)


def test_standby_groups_against_closed_forms():
    found = solved(means(a=1e6), standby(2, *"aaaaa"), landing(2))
    assert found["loss_per_hour"] == pytest.approx(poisson.sf(3, 4e-6) / 2, rel=1e-8, abs=0)
    found = solved({"a": law("gamma", scale=100, shape=3)}, standby(1, *"aaa"), NEVER)
    assert (found["mttf"], found["gamma_life"]) == pytest.approx((900, gamma.ppf(0.1, 9, scale=100)), rel=1e-4)
    found = solved(means(a=1000), standby(1, *"aa", switch=0.95), NEVER)
    assert [each["mttf"] for each in found["channel_sweep"]] == pytest.approx([1000, 1950, 2852.5, 3709.875], rel=1e-6)
    assert [([n["what"] for n in each["failures"]], each["share"]) for each in found["cut_sets"]] == [
        (["element", "element"], pytest.approx(0.95)),
        (["element", "switch"], pytest.approx(0.05)),
    ]


def by_flight(flights, flight, active, hidden):
    """The loss per hour of each flight, for one active element and hidden ones as (mean, interval), in parallel."""
    ages = [0.0] * len(hidden)
    for number in range(1, flights + 1):
        ages = [age + flight for age in ages]
        down = math.prod(-math.expm1(-age / mean) for age, (mean, _) in zip(ages, hidden, strict=True))
        yield down * -math.expm1(-flight / active) / flight
        is_due = [number * flight // every > (number - 1) * flight // every for _, every in hidden]
        ages = [0 if due else age for age, due in zip(ages, is_due, strict=True)]


@pytest.mark.parametrize(("first", "second", "period"), [(500, 1000, 1000), (12, 31, 372), (333, 271, 90_243)])
def test_hidden_failures_flight_by_flight(first, second, period, no_sweeps):
    intervals = {"b": first, "c": second}
    found = solved(
        means(a=1e4, b=5e4, c=3e4), group(1, *"abc"), landing(5), inspected_every=intervals, horizon_hours=700
    )
    rates = np.array(list(by_flight(period, 5, 1e4, [(5e4, first), (3e4, second)])))
    expected = rates.mean(), rates.max(), rates[:140].mean()
    got = found["loss_per_hour"], found["worst_loss_per_hour"], found["horizon_loss_per_hour"]
    assert got == pytest.approx(expected, rel=0.005 if period > 50_000 else 1e-6, abs=0)
    # Before the inspection, the active element may bring the system down a second time.
    assert 0.995 < found["mttf"] * rates.mean() < 1 + first / 1e4


def test_the_longest_interval_meets_the_target_and_one_more_flight_does_not(no_sweeps):
    found = solved(means(a=1e4, b=5e4), PAIR, landing(5), inspected_every={"b": 500}, target_per_hour=6e-7)
    assert (found["target_met"], found["target_judged_on"]) == (False, "worst")
    for figure, of in (("worst", max), ("mean", np.mean)):
        hours = round(found["longest_inspection_intervals"]["b"][figure])
        at, beyond = (of(list(by_flight(each // 5, 5, 1e4, [(5e4, each)]))) for each in (hours, hours + 5))
        assert at <= 6e-7 < beyond


def test_a_rarer_inspection_never_seems_the_safer(no_sweeps):
    found = solved(means(a=1000), group(1, "a"), landing(5), inspected_every={"a": 20_000}, target_per_hour=5e-4)
    assert found["loss_per_hour"] == pytest.approx(1e-3, rel=0.01)
    assert found["availability"] == pytest.approx(0.05, rel=1e-3)
    assert found["longest_inspection_intervals"] == {"a": {"worst": 0, "mean": 0}}


@pytest.mark.parametrize("element", [law("weibull", scale=1000, shape=3.5), YOUNG], ids=["wears out", "fails young"])
@pytest.mark.parametrize("horizon", [130, 500, 1200, None])
def test_availability_after_landing_follows_the_life_within_a_flight(element, horizon, no_sweeps):
    def alive(age):
        return np.exp(-((age / 1000) ** element["shape"]))

    def hours_down(ages, hours):
        starts = 500.0 * np.arange(len(ages))
        return quad(lambda time: (1 - ages @ (alive(starts + time) / alive(starts))) ** 2, 0, hours)[0]

    # The chance of each age in flights, carried from landing to landing.
    ages, total = np.eye(1, 7 if element["shape"] > 1 else 300)[0], 0.0
    staying = alive(500.0 * np.arange(1, len(ages) + 1)) / alive(500.0 * np.arange(len(ages)))
    for start in range(0, horizon or 10**6, 500):
        total += hours_down(ages, min(horizon - start, 500)) if horizon else 0
        ages = np.append(1 - ages @ staying, (ages * staying)[:-1])
    found = solved({"a": element}, group(1, *"aa"), landing(500), horizon_hours=horizon)
    assert 1 - found["availability"] == pytest.approx(total / horizon if horizon else hours_down(ages, 500) / 500, 1e-3)


@pytest.mark.parametrize("repair", [delay(5), landing(5)], ids=["delay", "landing"])
def test_with_no_horizon_early_failures_are_judged(repair, no_sweeps):
    young = {"a": law("weibull", scale=10_000, shape=0.6)}
    found = solved(young, group(1, *"aa"), repair, target_per_hour=1e-6)
    assert (found["loss_per_hour"] < 1e-6, found["target_met"], found["target_judged_on"]) == (True, False, "worst")
    # Both fail in the first 5 h, before either can be repaired.
    assert found["worst_loss_per_hour"] == pytest.approx(math.expm1(-(5e-4**0.6)) ** 2 / 5, rel=0.15)


def random_system(source):
    def with_standbys(block):
        if isinstance(block, str):
            return block
        members = [with_standbys(each) for each in block["of"]]
        if source.random() < 0.15:
            return standby(block["need"], *members, switch=source.choice([0, 0.9, 1]))
        return group(block["need"], *members)

    structure = with_standbys(random_structure(source))
    names = [name for name in FIVE if f"'{name}'" in str(structure)]
    repair = source.choice([NEVER, landing(3), landing(400), delay(2), random_delay(30)])
    return keys(
        source.choice([FIVE, AGEING]),
        structure,
        repair,
        shared=[name for name in names if source.random() < 0.3],
        common_cause={name: source.choice([0, 0.05, 1]) for name in names if source.random() < 0.3},
        inspected_every={n: source.choice([100, 777.7]) for n in names if repair != NEVER and source.random() < 0.2},
        horizon_hours=source.choice([None, 1, 2500]),
        target_per_hour=source.choice([None, 1e-4]),
    )


@pytest.mark.parametrize("seed", range(8))
def test_any_dependent_system_gets_a_consistent_report_or_a_refusal(seed):
    try:
        result = run(RedundancyScenario(**random_system(random.Random(seed)), runs=200))
    except InputError as error:
        assert "standby" in str(error)
        return
    found = result.to_json()
    assert sum(found["importance"].values()) == pytest.approx(1)
    shares = [each["share"] for each in found["cut_sets"]]
    assert None in shares or not found["cut_sets_complete"] or sum(shares) > 0.98
    assert found["mttf"] is None or found["mttf"] + 4 * found["mttf_error"] > 0.99 * (found["mttf_at_least"] or 0)
    assert 0 <= (found["availability"] or 0) <= 1
    json.dumps([plotly_figure(chart) for chart in report(result).charts], allow_nan=False)


def test_a_large_diagrams_cut_sets_are_cut_short_with_the_single_points_first():
    elements = {f"e{number}": law("exponential", mean=1000 + number) for number in range(61)}
    *many, last = elements
    layout = RedundancyScenario(**keys(elements, group(2, group(30, *many), last), delay(5))).system.layout
    found = cut_sets(layout, loss_moments(layout))
    assert not found.is_complete
    assert [len(each.failures) for each in found.sets] == [1] + [31] * 99


TANGLED = group(1, *(group(3, *(f"e{n}" for n in random.Random(seed).sample(range(45), 3))) for seed in range(33)))
MANY = {f"e{number}": FIVE["a"] for number in range(45)}


@pytest.mark.parametrize(
    ("given", "field", "words"),
    [
        (keys(FIVE, PAIR, NEVER, shared=["c"]), "shared", "“c” is not in the block diagram"),
        (keys(FIVE, PAIR, NEVER, common_cause={"a": 1.5}), "common_cause", "less than or equal to 1"),
        (keys(FIVE, PAIR, landing(5), inspected_every={"a": 0}), "inspected_every", "greater than"),
        (keys(FIVE, PAIR, landing(5), inspected_every={"a": 1e11}), "inspected_every", "may be up to"),
        (keys(FIVE, PAIR, NEVER, inspected_every={"a": 50}), "inspected_every", "with no repair"),
        (keys(FIVE, PAIR, delay(60), inspected_every={"a": 50}), "inspected_every", "closer together"),
        (keys(FIVE, PAIR | {"switch_chance": 0.9}, NEVER), "structure", "for a standby group"),
        (keys(FIVE, standby(1, *"ab", switch=2), NEVER), "structure", "switch_chance"),
        (
            keys(FIVE, standby(1, *"ab"), landing(5), inspected_every={"b": 50}),
            "inspected_every",
            "“b” is in a standby",
        ),
        (keys(FIVE, standby(1, *"aab"), NEVER, common_cause={"a": 0.1}), "common_cause", "every member.*“a”"),
        (keys(FIVE, group(1, standby(1, *"ab"), "a"), NEVER, shared=["a"]), "shared", "“a” is in a standby"),
        (keys(AGEING, standby(1, *"aa"), landing(5)), "structure", "standby.*exponential.*“a”"),
        (keys(AGEING, standby(2, *"abc"), NEVER), "structure", "standby.*alike"),
        (keys(AGEING, standby(1, *"a" * 12), NEVER), "structure", "up to 10"),
        (keys(MANY, TANGLED, NEVER, shared=[n for n in MANY if f"'{n}'" in str(TANGLED)]), "shared", "the limit is"),
    ],
)
def test_what_is_wrong_or_cannot_be_solved_is_refused_by_name(given, field, words):
    with pytest.raises(InputError, match=words) as refused:
        solved(**given)
    assert refused.value.field == field


def test_residual_life_refuses_a_standby_group():
    positions = [{"name": "a", "law": WEARING, "count": 2}]
    with pytest.raises(InputError, match=r"structure: .*standby"):
        result_of("residual-life", positions=positions, structure=standby(1, *"aa"))
