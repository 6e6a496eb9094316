import datetime
import tomllib

import numpy as np
import pytest
import tomli_w

from fleetdash.analyses.programme.many_checks import searching
from fleetdash.analyses.programme.many_checks.findings import Move
from fleetdash.analyses.programme.many_checks.replanning import around, moves_between
from fleetdash.analyses.programme.many_checks.scenario import PlanScenario
from fleetdash.errors import InputError
from tests.due.support import fleet
from tests.programme.many_checks.scenarios import inputs_of, planned, says

TASKS = "Aircraft,Task,Interval hours,Last done hours,Takes days\nA-1,100 h,100,{},2\nA-2,100 h,100,490,2\n"
LATER = "Aircraft,Date,Hours,Hours per day\nA-1,2027-01-04,1040,2\nA-2,2027-01-04,520,1\n"
PINS = [{"aircraft": "A-1", "check": "100 h", "date": "2026-12-28"}]


@pytest.fixture(scope="module")
def first():
    return planned(fleet(TASKS.format(950)), pins=PINS)


def test_a_kept_plan_comes_back_through_toml_with_no_search(first, monkeypatch):
    kept = tomllib.loads(tomli_w.dumps(first.kept()))
    monkeypatch.delattr(searching, "_searched")
    again = planned(fleet(TASKS.format(950)), pins=[PINS[0] | {"date": None, "period": 2}], kept_plan=kept)
    assert (again.is_kept, again.is_outdated) == (True, False)
    assert again.to_json() == first.to_json()
    alone = planned(kept_plan=kept, **dict.fromkeys(PlanScenario.model_fields.keys() - {"analysis", "kept_plan"}))
    assert alone.to_json() == first.to_json()


def test_a_kept_plan_never_looks_current_once_its_inputs_have_changed(first):
    again = planned(fleet(TASKS.format(950)), pins=PINS, kept_plan=first.kept(), hours_per_period=5)
    assert again.is_outdated
    assert says(again, "hours_per_period changed")
    assert (again.hours == first.hours).all()


@pytest.mark.parametrize("hours", [[[99.0] * 6] * 2, [[1.0]]])
def test_an_altered_plan_is_refused(first, hours):
    with pytest.raises(InputError, match=r"kept_plan: .*altered"):
        planned(fleet(TASKS.format(950)), pins=PINS, kept_plan=first.kept() | {"hours": hours})


@pytest.mark.parametrize(("last_done", "is_done"), [(1025, True), (950, False)])
def test_planned_against_flown_goes_by_the_fleets_records(first, last_done, is_done):
    later = fleet(TASKS.format(last_done), LATER)
    shown = planned(later, pins=PINS, kept_plan=first.kept())
    flown = shown.flown[0]
    assert shown.is_outdated
    # A week at its usual use, and two of the plan.
    assert (flown.flown_hours, flown.planned_hours) == (40, 14 + first.hours[0, :2].sum())
    assert (len(flown.done), len(flown.not_done)) == (is_done, not is_done)

    again = planned(later, today="2027-01-04", kept_plan=first.kept(), plan_again=True)
    assert again.inputs.start_date == datetime.date(2027, 1, 11)
    assert says(again, "not recorded as done", "100 h of A-1 on 28 Dec 2026") != is_done
    assert any(move.before == datetime.date(2026, 12, 28) for move in again.moved) != is_done


@pytest.mark.parametrize(("slots", "is_said"), [(None, True), (2, False)])
def test_assumed_slots_do_not_grow_with_a_backlog_unsaid(first, slots, is_said):
    overdue = fleet(TASKS.format(900).replace("490", "400"), LATER)
    again = planned(overdue, today="2027-01-04", kept_plan=first.kept(), plan_again=True, hangar_slots=slots)
    assert says(again, "more hangar slots (main 2) than the earlier one had (main 1)") == is_said


def test_moving_a_pin_plans_around_the_kept_plan_from_its_own_start(first):
    pins = [PINS[0] | {"date": "2026-12-21"}]
    moved = planned(fleet(TASKS.format(950)), today=None, pins=pins, kept_plan=first.kept())
    assert not moved.is_kept
    assert moved.pins_cost is not None
    dates = {"before": datetime.date(2026, 12, 28), "after": datetime.date(2026, 12, 21)}
    assert Move(aircraft="A-1", check="100 h", **dates) in moved.moved


def test_the_earlier_plan_is_matched_by_names_and_dates(first):
    kept = PlanScenario(kept_plan=first.kept()).kept_plan
    data = fleet(TASKS.format(950) + "A-0,100 h,100,0,2\n", LATER + "A-0,2027-01-04,10,1\n")
    _, earlier = around(inputs_of(data, start_date="2026-12-28"), kept, set())
    assert earlier.hours[1:, :5] == pytest.approx(first.hours[:, 1:])
    assert np.isnan(earlier.hours[0]).all()
    assert np.isnan(earlier.hours[:, 5]).all()
    assert (1, 0, 0) in earlier.visits


def test_visits_are_paired_so_that_they_move_least():
    def visits(*days):
        return [Move(aircraft="A", check="c", before=datetime.date(2027, 1, day)) for day in days]

    moves = moves_between(visits(1, 10, 20), visits(10, 22))
    assert [(move.change, move.before.day) for move in moves] == [("dropped", 1), ("moved", 20)]


def test_the_unpinned_plan_is_searched_for_once(monkeypatch):
    searches, search = [], searching.best_programme
    monkeypatch.setattr(searching, "best_programme", lambda *given: searches.append(given[2]) or search(*given))
    for period in (1, 2):
        planned(hours_per_period=19, pins=[{"aircraft": "A", "check": "small", "period": period}])
    assert [earlier is None for earlier in searches] == [True, False, False]
