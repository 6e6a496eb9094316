from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fleetdash.analyses.examples import example
from fleetdash.analyses.files import Sources, no_files
from fleetdash.analyses.programme.one_check import analysis as programme
from fleetdash.analyses.programme.one_check.scenario import ProgrammeScenario
from fleetdash.analyses.scenario import validated
from fleetdash.errors import InputError
from fleetdash.models.programme.one_check.rules import BrokenRuleError, Plan, checked
from fleetdash.progress import Progress, watching
from fleetdash.questions import ANALYSES
from fleetdash.reports.programme.one_check.report import report
from fleetdash.tables.kinds.demo import demo_fleet
from tests.forecast.fleets import wearing_fleet
from tests.support import by_name, ranked, read

TWELVE = list(range(210, 330, 10))
THIRTY = [321, 361, 126, 362, 260, 274, 309, 205, 413, 136, 203, 235, 291, 242, 159]
THIRTY += [133, 120, 134, 164, 419, 177, 315, 345, 190, 204, 250, 198, 412, 173, 389]
KEYS = ("periods", "hours_per_period", "max_hours_per_aircraft", "hangar_slots", "check_periods", "life_after_check")


def planned(remaining, *figures, data_set=None, **more):
    rows = [each if isinstance(each, dict) else {"remaining_hours": each} for each in remaining]
    aircraft = [{"name": f"A{number}"} | each for number, each in enumerate(rows)]
    values = dict(zip(KEYS, figures, strict=True)) | {"aircraft": aircraft, "data": data_set and "given"} | more
    return programme.run(validated(ProgrammeScenario, values), Sources(no_files, lambda _: data_set))


def walk(result, scenario):
    """The rules again, from the printed result alone. Gives the hours flown in each period."""
    assert np.sum([row["in_check"] for row in result["plan"]], axis=0).max() <= scenario.hangar_slots
    for row, given_row in zip(result["plan"], scenario.aircraft, strict=True):
        left, busy = given_row.remaining_hours, given_row.in_hangar_periods
        for period, (hours, in_check) in enumerate(zip(row["hours"], row["in_check"], strict=True), 1):
            assert not busy or in_check
            assert period not in given_row.pinned_checks or (in_check and not busy)
            busy = busy or in_check * scenario.check_periods
            assert 0 <= hours <= (0 if in_check else min(left, scenario.max_hours_per_aircraft) + 1e-5)
            left, busy = scenario.life_after_check if in_check else left - hours, max(busy - 1, 0)
    return np.sum([row["hours"] for row in result["plan"]], axis=0)


@pytest.mark.parametrize(
    ("remaining", "figures", "even"),
    [(TWELVE, (12, 480, 80, 2, 2, 400), 1620), (THIRTY, (18, 1300, 90, 5, 2, 500), 2640)],
)
def test_fleets_that_would_fall_due_together_fly_every_hour(remaining, figures, even):
    found = planned(remaining, *figures)
    result = found.to_json()
    assert (result["shortfall_hours"], result["even_flying"]["shortfall_hours"]) == (0, pytest.approx(even))
    assert walk(result, found.scenario) == pytest.approx(figures[1])
    assert np.all(found.best.found.plan.hours % 1 == 0)


def test_with_hours_to_spare_everyone_flies_alike_and_nobody_is_checked():
    found = planned([900] * 4, 6, 200, 80, 1, 2, 500).best
    assert (found.open_aim, found.found.plan.hours.tolist()) == (None, [[50] * 6] * 4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("in_hand", [None, 50, "balanced"])
@pytest.mark.parametrize("figures", [(2, 60, 50, 1, 1, 400), (2, [60, 70], 50, [1, 2], 1, 400)])
def test_saving_and_running_raise_no_warning(figures, in_hand):
    scenario = planned([30, 200], *figures, hours_in_hand=in_hand).scenario
    given = scenario.model_dump(exclude_unset=True)
    for whole in (False, True):
        assert validated(ProgrammeScenario, ANALYSES["programme"].checked(given, whole)) == scenario


def test_an_early_result_is_offered():
    with watching(progress := Progress()):
        found = planned([0, 0], 2, [0, 100], 50, 1, 1, 400)
    assert (progress.early().is_provisional, found.is_provisional) == (True, False)
    assert report(progress.early()).answer == report(found).answer


def test_fractions_of_an_hour_keep_aircraft_ready():
    assert planned([120.5, 80.5], 3, [100, 100, 0], 80, 0, 2, 400, min_ready=2).best.found.aims.unready == 0


def test_readiness_on_a_last_hour_is_pointed_out_and_can_be_forbidden():
    loose, strict = (planned([1, 1, 1, 500], 6, 60, 80, 1, 2, 400, min_ready=4, ready_hours=h) for h in (0, 20))
    assert (loose.best.found.aims.unready, strict.best.found.aims.unready) == (0, 3 * 2 + 2 * 2 + 1 * 2)
    assert "In 6 months, aircraft with under 8 h" in report(loose).caution


def test_an_aircraft_that_flies_its_last_hours_is_not_drawn_as_out_of_them():
    gantt = report(planned([15], 1, 10, 80, 0, 1, 400, ready_hours=20)).charts[0]
    assert [series.name for series in gantt.series] == ["Flies"]


def test_aircraft_back_from_a_check_take_their_share():
    assert planned([0, 0, 500, 500], 6, 100, 80, 2, 2, 400).best.found.plan.hours[:, 2:].tolist() == [[25] * 4] * 4


def test_the_plan_starts_from_the_rankings_hours_under_the_same_settings():
    settings = {"method": "paper", "recent_intervals": 2, "significance": 0.3}
    found = planned([], 1, 100, 100, 1, 1, 800, data_set=demo_fleet("demo"), **settings).inputs
    hours = {name: int(row["remaining"]) for name, row in by_name(ranked(demo_fleet("demo"), **settings)).items()}
    assert dict(zip(found.names, found.fleet.remaining, strict=True)) == hours
    assert hours != {
        name: int(row["remaining"]) for name, row in by_name(ranked(demo_fleet("demo"), method="paper")).items()
    }


def test_a_stored_programme_keeps_its_months():
    stored = ANALYSES["programme"].checked(example("programme"))
    assert 0 < (date.fromisoformat(stored["start_month"] + "-01") - date.today()).days <= 31


AIRCRAFT = st.fixed_dictionaries(
    {"remaining_hours": st.sampled_from([0, 0.5, 35, 80, 222.2, 900])},
    optional={"in_hangar_periods": st.integers(0, 2), "pinned_checks": st.lists(st.integers(3, 8), max_size=1)},
)


@settings(max_examples=30)
@given(
    st.lists(AIRCRAFT, min_size=1, max_size=14),
    st.tuples(
        st.just(8), st.sampled_from([0, 100, 333.3, 700]), st.just(80), *map(st.integers, (0, 1, 50), (3, 3, 400))
    ),
    st.integers(0, 1),
    st.sampled_from([0, 500, "balanced"]),
)
def test_no_plan_breaks_a_rule_or_does_worse_than_even_flying(aircraft, figures, ready, in_hand):
    try:
        found = planned(
            aircraft, *figures, min_ready=ready * len(aircraft) // 2, hours_in_hand=in_hand, search_seconds=0.15
        )
    except InputError as error:
        assert error.field == "hangar_slots"
        return
    result = found.to_json()
    for plan in (result, result["even_flying"]):
        assert plan["shortfall_hours"] == pytest.approx((figures[1] - walk(plan, found.scenario)).sum(), abs=1e-3)
    assert tuple(np.array(found.best.found.aims) - 1e-3) <= found.even.aims
    assert found.one_more_slot is None or found.one_more_slot.found.aims.shortfall <= result["shortfall_hours"] + 1e-3
    assert report(found).answer


def test_what_one_more_slot_buys():
    assert "fly 50 h more" in report(planned([0, 0], 2, [0, 100], 50, 1, 1, 400)).points[-1].text
    assert "2 aircraft can fly only 100 hours" in report(planned([900, 900], 2, 500, 50, 1, 1, 400)).points[0].text


@pytest.mark.parametrize(
    ("hours", "starts", "words"),
    [
        ([[50, 20], [0, 0]], [[0, 0], [0, 0]], "beyond its hours"),
        ([[5, 0], [0, 0]], [[1, 0], [0, 0]], "flies in the hangar"),
        ([[0, 0], [0, 0]], [[1, 0], [0, 1]], "too few slots"),
        ([[0, 0], [0, 0]], [[1, 1], [0, 0]], "during another"),
        ([[55, 0], [0, 0]], [[0, 0], [0, 0]], "out of range"),
    ],
)
def test_the_checker_catches_each_broken_rule(hours, starts, words):
    with pytest.raises(BrokenRuleError, match=words):
        checked(
            planned([60, 60], 2, 90, 50, 1, 2, 400).inputs.fleet, Plan(np.array(hours, float), np.array(starts, bool))
        )


def test_expected_removals_match_the_true_lives_and_fall_with_gamma(monkeypatch):
    monkeypatch.setattr(programme, "OTHER_GAMMAS", (0.99,))
    expected, happened = 0, 0
    for seed in range(8):
        data, lives = wearing_fleet("straight", seed, 30, (0.3, 1.4))
        found = planned([], 10, 1500, 100, 6, 1, 800, data_set=data, gamma=0.7, search_seconds=0.1)
        plan = found.best.found
        flown = (plan.plan.hours * (np.cumsum(plan.in_check, axis=1) == 0)).sum(axis=1)
        happened += ((flown > 0) & (flown > lives - found.forecast.hours)).sum()
        expected += found.risk.removals
        assert found.by_gamma[0].risk.removals > found.by_gamma[-1].risk.removals
    assert happened == pytest.approx(expected, rel=0.3)


def test_the_chance_of_readiness_where_every_aircraft_is_needed():
    found = planned([], 1, 3000, 100, 0, 1, 800, data_set=wearing_fleet("straight", 1, 30, (0.5, 0.6))[0], gamma=0.5)
    flown = found.best.found.plan.hours[:, 0]
    assert found.risk.holds[0] == pytest.approx(
        np.prod(1 - found.forecast.life.probability(found.forecast.hours + flown)), abs=0.03
    )


def test_forecast_hours_are_capped_overridden_or_asked_for():
    data = read("tail,hours,wear\nA0,0,0\nA0,100,1\nA0,200,2.1\nA1,0,0\nA1,100,1.1\nA1,200,2\nA2,0,0", limit=10)
    rows = [{"next_check_hours": 50}, {}, {"remaining_hours": 70}]
    found = planned(rows, 2, 10, 50, 1, 1, 400, data_set=data, method="paper")
    assert found.inputs.fleet.remaining.tolist() == [50, int(found.forecast.remaining[1]), 70]
    with pytest.raises(InputError, match="no forecast for “A2”"):
        planned([], 2, 10, 50, 1, 1, 400, data_set=replace(data), method="paper")


@pytest.mark.parametrize(
    ("aircraft", "more", "words"),
    [
        ([-1], {}, "aircraft, row 1, remaining_hours"),
        ([10], {"hours_per_period": [1, 2]}, "2 figures for 4 periods"),
        ([{"remaining_hours": 1, "pinned_checks": [1, 2]}], {}, "overlap"),
        ([{"in_hangar_periods": 1}] * 2, {}, "hangar_slots: in period 1"),
        ([{"in_hangar_periods": 1, "next_check_hours": 60}], {}, "cannot be capped"),
        ([10], {"min_ready": 2}, "only 1 aircraft"),
        ([10], {"periods": 10**6}, "periods: .* 120"),
    ],
)
def test_bad_input_names_the_field(aircraft, more, words):
    with pytest.raises(InputError, match=words):
        planned(aircraft, 4, 100, 50, 1, 2, 400, **more)
