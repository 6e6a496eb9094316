"""The search on synthetic fleets. Every plan that it gives has been walked by the independent checker."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from fleetdash import progress
from fleetdash.models.programme.many_checks import exact
from fleetdash.models.programme.many_checks.habits import even_flying
from fleetdash.models.programme.many_checks.hours import with_steady_hours
from fleetdash.models.programme.many_checks.limits import begins_of, limits_of
from fleetdash.models.programme.many_checks.overdue import done_in_time, overdue_stretches
from fleetdash.models.programme.many_checks.problem import Clock, Earlier, Job, Pin, Plan, Visit
from fleetdash.models.programme.many_checks.rules import BrokenRuleError, checked
from fleetdash.models.programme.many_checks.search import best_programme
from tests.programme.many_checks.small_fleets import INF, aircraft, job, programme, random_fleet
from tests.programme.many_checks.worked_fleets import WORKED

WEEKS = 20
SEASON = (96 + 24 * np.sin(np.arange(WEEKS) / 4)).round()


@pytest.fixture
def without_the_exact_model(monkeypatch):
    monkeypatch.setattr(exact, "is_small", lambda _problem: False)


def eight_aircraft(**changes):
    lefts = zip(range(15, 100, 11), (390, 120, 300, 60, 210, 350, 170, 260), strict=True)
    jobs = [job(0, days=2), job(1, days=10, hangar=1, includes=[0])]
    fleet = [aircraft([Clock(0, "hours", a, 100, 10), Clock(1, "hours", b, 400, 40)], jobs) for a, b in lefts]
    return programme(fleet, WEEKS, **{"demand": [SEASON], "slots": [2, 1], "most": 25, "in_hand": {1: 1200}} | changes)


@cache
def planned():
    return best_programme(eight_aircraft(), budget=0.8).found


def planned_again(problem):
    return best_programme(problem, 0.6, Earlier(planned().plan.hours, planned().plan.visits)).found


@pytest.mark.parametrize("name", WORKED)
def test_small_programmes_are_proven_best(name):
    problem, aims = WORKED[name]
    best = best_programme(problem, budget=0.1)
    assert (best.found.aims, best.open_aim) == (aims, None)


@pytest.mark.parametrize("name", ["nesting", "whichever first", "tolerance"])
def test_the_search_alone_misses_no_more_than_the_proven_best(name, without_the_exact_model):
    problem, aims = WORKED[name]
    assert best_programme(problem, budget=0.4).found.aims[:-1] == aims[:-1]


@pytest.mark.parametrize("seed", range(16))
def test_untidy_fleets_do_no_worse_than_even_flying(seed, without_the_exact_model):
    problem = random_fleet(seed, count=1 + seed % 5, periods=1 + seed % 11, easy=seed % 2)
    problem = replace(problem, period_days=(7, 1, 31, 7)[seed % 4])
    try:
        even = checked(problem, even_flying(problem))
    except BrokenRuleError:
        with pytest.raises(BrokenRuleError):
            best_programme(problem, budget=0.1)
        return
    best = best_programme(problem, budget=0.1)
    assert best.found.aims <= even.aims
    assert best.open_aim is None or best.bound < best.found.aims[best.open_aim]
    assert not (best.found.plan.hours % problem.step).any()


@pytest.mark.parametrize("seed", range(40))
def test_hours_for_the_best_visits_fly_as_much_as_the_exact_model(seed):
    problem = random_fleet(seed)
    if (found := exact.solved(problem)[0]) is None:
        with pytest.raises(BrokenRuleError):
            best_programme(problem)
        return
    begins = begins_of(problem, found.plan.visits)
    fleet = [limits_of(problem, n, begins[n], course.overdue) for n, course in enumerate(found.courses)]
    assert with_steady_hours(problem, fleet, np.ones(problem.shape)).aims[:2] == found.aims[:2]


def test_flying_is_steady_and_fair_with_no_least_hours():
    found = planned()
    hours, out = found.plan.hours, np.array([course.hangar < 0 for course in found.courses])
    assert not any(found.aims[:-1])
    assert hours[out].min() > 0
    assert hours.sum(axis=1).min() > 0.6 * hours.sum(axis=1).max()
    assert np.abs(np.diff(hours))[out[:, 1:] & out[:, :-1]].mean() < 0.15 * hours.mean()


def test_the_plan_is_the_same_every_time_and_early_plans_lead_up_to_it():
    shown = []
    again = best_programme(eight_aircraft(), budget=0.8, on_better=shown.append).found
    assert again.plan.visits == planned().plan.visits
    assert (again.plan.hours == planned().plan.hours).all()
    assert len(shown) > 1
    assert shown[-1] is again


def test_it_can_be_cancelled_after_its_first_plan():
    watcher = progress.Progress()
    with progress.watching(watcher), pytest.raises(progress.CancelledError):
        best_programme(eight_aircraft(), on_better=lambda _found: watcher.cancel())


def test_an_earlier_plan_that_misses_nothing_comes_back_unchanged():
    found = planned_again(eight_aircraft(slots=[3, 3], in_hand={}))
    assert found.plan.visits == planned().plan.visits
    assert (found.plan.hours == planned().plan.hours).all()


def test_a_pin_moves_its_check_and_nothing_else():
    problem = eight_aircraft(slots=[3, 1])
    visit = next(each for each in planned().plan.visits if each.job == 0 and each.period > 3)
    fleet = list(problem.aircraft)
    fleet[visit.aircraft] = replace(fleet[visit.aircraft], pins=(Pin(visit.period + 1, 0),))
    found = planned_again(replace(problem, aircraft=tuple(fleet)))
    assert not any(found.aims[:-1])
    assert set(found.plan.visits) ^ set(planned().plan.visits) == {visit, visit._replace(period=visit.period + 1)}


def test_a_shut_hangar_moves_little_more_than_its_own_visits():
    week = next(visit.period for visit in planned().plan.visits if visit.job == 0 and visit.period > 3)
    found = planned_again(eight_aircraft(slots=[np.where(np.arange(WEEKS) == week, 0, 3), 1]))
    gone = set(planned().plan.visits) - set(found.plan.visits)
    assert not any(found.aims[:-1])
    assert gone == {visit for visit in planned().plan.visits if (visit.period, visit.job) == (week, 0)}


def test_checks_are_done_late_and_an_item_rides_with_the_last_visit_before_it_is_due(without_the_exact_model):
    clocks = [Clock(0, "days", 28, 35), Clock(1, "days", 80, INF), Clock(2, "days", 400, INF)]
    jobs = [job(0, days=3), job(1, days=2), *(Job((0, item), frozenset({0, item}), 3, 0) for item in (1, 2))]
    found = best_programme(programme([aircraft(clocks, jobs)], 17, demand=[5]), budget=0.3).found
    assert [(visit.period, visit.job) for visit in found.plan.visits] == [(4, 0), (9, 2), (14, 0)]


def test_readiness_keeps_aircraft_out_of_the_hangar_together():
    found = best_programme(eight_aircraft(min_ready=7, demand=[70], in_hand={}), budget=0.5).found
    assert not any(found.aims[:-1])
    assert found.slots_used.sum(axis=0).max() == 1


def test_a_grounded_aircraft_gets_no_check_merely_to_be_less_idle(without_the_exact_model):
    clocks = [Clock(0, "hours", 100, 100), Clock(1, "hours", 0, 400)]
    grounded = aircraft(clocks, [job(0, days=7), job(1, days=7, hangar=1)])
    problem = programme([grounded, aircraft([], [])], 6, demand=[[10] * 6], slots=[1, 0], most=20, least=5)
    found = best_programme(problem, budget=0.3).found
    assert (found.plan.visits, found.aims.idle_hours) == ((), 6 * 5)


def test_a_late_check_is_tried_in_the_latest_periods_that_are_in_time_and_have_a_slot():
    annual = aircraft([Clock(0, "days", 24, 365, 36)], [job(0, days=3)])
    problem = programme([annual], 8, demand=[[5] * 8], slots=[[1, 1, 0, 1, 1, 1, 1, 1]], most=20)
    late = checked(problem, Plan(np.zeros(problem.shape), (Visit(0, 6, 0),)))
    assert overdue_stretches(late) == [(0, 3)]
    assert [np.flatnonzero(begins[0] >= 0).tolist() for begins in done_in_time(problem, late, 0, 3)] == [[3], [1]]
