import heapq
import json
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fleetdash.analyses.examples import example
from fleetdash.analyses.redundancy import analysis as redundancy
from fleetdash.analyses.redundancy.scenario import RedundancyScenario
from fleetdash.errors import InputError
from fleetdash.models.redundancy import system_life
from fleetdash.progress import CancelledError, Progress, watching
from fleetdash.reports.plotly_figure import plotly_figure
from fleetdash.reports.redundancy import paper as redundancy_paper
from fleetdash.reports.redundancy.report import report
from tests.support import law, laws, result_of

WEIBULL = law("weibull", scale=1000, shape=2)


def group(need, *members):
    return {"need": need, "of": list(members)}


def result(element, structure, repair, **more):
    elements = element if "name" not in element else {"a": element}
    return result_of("redundancy", elements=elements, structure=structure, repair=repair, **more)


def solved(*arguments, **more):
    return result(*arguments, **more).to_json()


def delay(time):
    return {"rule": "delay", "time": time}


def random_delay(mean):
    return {"rule": "delay", "law": law("exponential", mean=mean)}


def landing(time):
    return {"rule": "landing", "time": time}


def test_the_papers_five_elements():
    found = solved(law("uniform", max=1000), group(1, *"aaaaa"), {"rule": "none"})
    assert (found["mttf"], found["gamma_life"]) == pytest.approx((5000 / 6, 1000 * 0.1**0.2))
    assert found["mean_failure_times"] == pytest.approx(1000 * np.arange(1, 6) / 6, rel=1e-5)
    assert found["stepwise_times"] == pytest.approx([200, 250, 1000 / 3, 500, 1000])
    assert [each["mttf"] for each in found["channel_sweep"]] == pytest.approx([1000 * n / (n + 1) for n in range(3, 8)])
    assert [row["verdict"] for row in redundancy_paper.report().tables[0].rows] == ["Agrees"] * 7 + ["Differs"] * 2


def test_the_papers_lamps_against_a_million_histories():
    found = solved(law("uniform", max=62.893), group(1, *"aa"), delay(4), runs=200_000)
    assert (found["mttf"], found["gamma_life"]) == pytest.approx((158.7, 35.1), rel=0.01)


def test_a_pair_with_a_fixed_delay_is_exact_and_simulation_agrees():
    pair = result(law("exponential", mean=31.4465), group(1, *"aa"), delay(4), runs=100_000)
    assert (pair.life.mean, pair.life.mean_method) == (pytest.approx(163.085, rel=1e-5), "exact")
    assert pair.life.curve.mean == pytest.approx(163.085, rel=0.01)


def test_a_triplex_too_rare_to_simulate_is_exact():
    found = solved(law("exponential", mean=10_000), group(1, *"aaa"), landing(5), target_per_hour=1e-9)
    assert (found["mttf"], found["mttf_method"]) == (pytest.approx(4.003e10, rel=1e-4), "exact")
    assert (found["loss_per_hour"], found["target_met"]) == (pytest.approx(np.expm1(-5e-4) ** 3 / -5), True)


@pytest.mark.parametrize("life", [100, 1e7])
def test_the_markov_chain_matches_the_birth_and_death_formula(life):
    up, mean = 0.0, 0.0
    for down in range(4):
        up = (1 + down / 5 * up) / ((4 - down) / life)
        mean += up
    found = solved(law("exponential", mean=life), group(1, *"aaaa"), random_delay(5), runs=100)
    assert (found["mttf"], found["mttf_method"]) == (pytest.approx(mean, rel=1e-9), "exact")


def test_availability_matches_repyability_0_15_both_computed_and_simulated():
    structure = group(2, group(2, *"aaa"), "a")
    found = solved(WEIBULL, structure, random_delay(20), horizon_hours=10_000, runs=50_000)
    assert (found["availability"], found["simulated_availability"]) == pytest.approx((0.97734, 0.97734), abs=1e-4)


def event_by_event(draw, back_at, is_lost, runs):
    """Lives, and the element that ended each, by a plain event queue."""
    for _ in range(runs):
        down, events = set(), [(draw(element), element) for element in range(5)]
        heapq.heapify(events)
        while not is_lost(down):
            time, element = heapq.heappop(events)
            down ^= {element}
            heapq.heappush(events, (back_at(time) if element in down else time + draw(element), element))
        yield time, element


@pytest.mark.parametrize(
    ("repair", "back_at"),
    [(delay(60), lambda time: time + 60), (landing(100), lambda time: (time // 100 + 1) * 100)],
    ids=["delay", "landing"],
)
def test_nested_unlike_elements_against_a_plain_event_queue(repair, back_at):
    source = random.Random(1)
    lives, last = np.transpose(
        list(
            event_by_event(
                lambda element: source.weibullvariate(1000, 2) if element < 3 else source.uniform(0, 900),
                back_at,
                lambda down: len(down & {0, 1, 2}) > 1 or down >= {3, 4},
                6000,
            )
        )
    )
    elements = {"a": WEIBULL, "b": law("uniform", max=900)}
    found = solved(elements, group(2, group(2, *"aaa"), group(1, *"bb")), repair, runs=40_000)
    assert found["mttf"] == pytest.approx(lives.mean(), rel=0.035)
    assert np.mean(lives > found["gamma_life"]) == pytest.approx(0.9, abs=0.012)
    assert found["importance"]["b"] == pytest.approx(np.mean(last >= 3), abs=0.05)


@pytest.mark.parametrize("element", [WEIBULL, law("weibull", scale=1000, shape=0.6), law("normal", mean=1000, sd=50)])
@pytest.mark.parametrize("repair", [delay(4), landing(8)], ids=["delay", "landing"])
def test_the_rare_event_formula_keeps_within_its_stated_error_and_above_its_bound(element, repair):
    life = result(element, group(1, *"aa"), repair, runs=10_000).life
    assert life.mean_method == "simulated"
    assert abs(life.rare.life().mean / life.mean - 1) < life.rare.error + 3 * life.error / life.mean
    assert life.rare.least_life.mean < life.mean


def test_the_formula_displaces_a_less_sure_simulation_that_would_be_cut_short(monkeypatch):
    formula = solved(WEIBULL, group(1, *"aa"), delay(1), runs=4000)
    monkeypatch.setattr(system_life, "CLOSE", 0)
    simulated = solved(WEIBULL, group(1, *"aa"), delay(1), runs=4000)
    assert (formula["mttf_method"], simulated["mttf_method"]) == ("rare-event", "simulated")
    assert formula["mttf_error"] < simulated["mttf_error"]
    assert formula["mttf"] == pytest.approx(simulated["mttf"], abs=3 * simulated["mttf_error"])


def test_a_slowly_wearing_single_point_of_failure_is_not_taken_for_a_random_one():
    elements = {"a": law("exponential", mean=30), "b": law("weibull", scale=2e5, shape=5)}
    found = solved(elements, group(2, group(1, *"aaaa"), "b"), delay(0.01))
    assert (found["mttf"], found["gamma_life"]) == pytest.approx((2e5 * 0.918169, 2e5 * 0.637581), rel=1e-3)


def test_histories_cut_short_are_censored_and_do_not_shorten_the_mean(monkeypatch):
    whole = solved(WEIBULL, group(1, *"aa"), delay(30), runs=40_000)
    monkeypatch.setattr(system_life, "CYCLES_EACH", 12)
    cut = solved(WEIBULL, group(1, *"aa"), delay(30), runs=40_000)
    assert (whole["censored_runs"], cut["censored_runs"] > 20_000) == (0, True)
    assert abs(cut["mttf"] - whole["mttf"]) < 3 * cut["mttf_error"] < 0.05 * whole["mttf"]


def test_a_long_horizon_does_not_dilute_the_loss_of_an_unrepaired_system():
    found = solved(WEIBULL, group(1, *"aa"), {"rule": "none"}, horizon_hours=1e5, target_per_hour=1e-5)
    assert (found["loss_per_hour"], found["target_met"]) == (pytest.approx(1 / found["mttf"]), False)


def test_the_loss_on_a_first_flight_is_exact():
    found = solved(law("weibull", scale=1e5, shape=0.5), group(1, *"aa"), landing(3), horizon_hours=3)
    assert found["horizon_loss_per_hour"] == pytest.approx(np.expm1(-(3e-5**0.5)) ** 2 / 3, rel=1e-6)


def test_the_seed_alone_decides_the_result():
    scenario = RedundancyScenario(**example("redundancy-two-of-three"))
    one, three = (redundancy.run(scenario, threads=threads).to_json() for threads in (1, 3))
    assert one == three != redundancy.run(scenario.model_copy(update={"seed": 2})).to_json()


def test_a_cancelled_run_stops():
    with watching(progress := Progress()), pytest.raises(CancelledError):
        progress.cancel()
        solved(WEIBULL, group(1, *"aa"), delay(30), runs=20_000_000)


def nested(depth):
    return "a" if depth == 0 else group(1, nested(depth - 1))


@pytest.mark.parametrize(
    ("structure", "more", "words"),
    [
        (group(3, *"aa"), {}, "structure: a need of 3 is more than the 2 members"),
        (group(1, "a", "pump"), {}, "structure: there is no element “pump”"),
        (group(1, *"a" * 101), {}, "structure: .* limit of 100 elements"),
        (nested(400), {}, "structure: .* limit of 8"),
        (group(1, "a"), {"runs": 10**12}, "runs: .* 20000000"),
        (group(1, "a"), {"element": WEIBULL | {"scale": -5}}, "elements, a, scale"),
        (group(1, "a"), {"repair": {"rule": "landing"}}, "repair: .* time of one flight"),
    ],
)
def test_bad_input_names_the_field(structure, more, words):
    with pytest.raises(InputError, match=words):
        solved(**{"element": WEIBULL, "structure": structure, "repair": delay(1)} | more)


STRUCTURE = st.recursive(
    st.sampled_from("ab"),
    lambda members: st.lists(members, min_size=1, max_size=3).flatmap(
        lambda of: st.integers(1, len(of)).map(lambda need: group(need, *of))
    ),
    max_leaves=6,
).map(lambda block: group(1, block))
REPAIR = st.just({"rule": "none"}) | st.builds(
    lambda rule, time: rule(time), st.sampled_from([delay, random_delay, landing]), st.sampled_from([0.01, 5, 800])
)


@settings(max_examples=30)
@given(laws(), laws(), STRUCTURE, REPAIR, st.sampled_from([None, 1, 5000]))
def test_any_system_gets_a_consistent_report(first, second, structure, repair, horizon):
    whole = result({"a": first, "b": second}, structure, repair, horizon_hours=horizon, runs=500)
    found, unrepaired = whole.to_json(), whole.system.unrepaired.mean
    assert found["mttf"] is None or found["mttf"] + 4 * found["mttf_error"] > 0.999 * unrepaired
    assert 0 <= (found["availability"] or 0) <= 1
    assert sum(found["importance"].values()) == pytest.approx(1)
    json.dumps([plotly_figure(chart) for chart in report(whole).charts], allow_nan=False)
