"""Tasks that take no hangar time: by hand, and by a walk through every day."""

import random

import pytest

from fleetdash.models.programme.many_checks.habits import even_flying
from fleetdash.models.programme.many_checks.line_work import ON_THE_LINE, Limits, Task, line_work
from fleetdash.models.programme.many_checks.problem import Clock
from fleetdash.models.programme.many_checks.rules import checked
from tests.programme.many_checks.small_fleets import INF, aircraft, flown, job, programme

LINE = ON_THE_LINE


def occurrences(*tasks):
    """Over six weeks at 2 h and 6 cycles a day, with a visit on days 14 to 20."""
    problem = programme([aircraft([], [job(5)], cycles_per_hour=3)], 6, [14])
    return line_work(problem, flown(problem, [[14, 14, 0, 14, 14, 14]], (0, 2, 0)), tasks)


@pytest.mark.parametrize(
    ("task", "expected"),
    [
        (Task(0, Limits(hours=34), Limits(hours=100)), [(14, 0)]),
        (Task(0, Limits(hours=60), Limits(hours=60)), [(37, LINE)]),  # the visit would throw away 32 h of 60
        (Task(0, Limits(cycles=20), Limits(cycles=500)), [(3, LINE)]),
        (Task(0, Limits(days=5), Limits(days=12)), [(5, LINE), (14, 0), (33, LINE)]),
        (Task(0, Limits(days=40), Limits()), [(14, 0)]),
        (Task(0, Limits(days=42), Limits(days=365)), []),
        (Task(0, Limits(days=300), Limits(days=365), frozenset({5})), [(14, 0)]),
    ],
)
def test_a_task_goes_under_the_visit_before_it_falls_due_or_on_the_line(task, expected):
    found = occurrences(task)
    assert list(zip(found.day, found.visit, strict=True)) == expected
    assert found.period.tolist() == [day // 7 for day, _ in expected]
    assert not found.overdue.any()


def test_a_task_past_due_at_the_start_is_flagged_and_done_at_once():
    found = occurrences(Task(0, Limits(hours=-1), Limits(hours=20)))
    assert (found.day[:2].tolist(), found.overdue[:2].tolist()) == ([0, 10], [True, False])


def test_an_interval_shorter_than_a_days_flying_is_counted_several_times():
    found = occurrences(Task(0, Limits(cycles=2), Limits(cycles=2)))
    assert found.times[found.visit == LINE].tolist() == [3] * 35


def test_no_tasks_give_no_work():
    assert not len(occurrences().task)


@pytest.mark.parametrize("seed", range(5))
def test_nothing_ever_runs_past_due(seed):
    pick = random.Random(seed).choice
    fleet = [
        aircraft([Clock(0, "hours", pick([0, 25]), 45)], [job(0, pick([2, 7, 10]))], cycles_per_hour=pick([0, 0.4, 3]))
        for _ in range(3)
    ]
    problem = programme(fleet, 12, [[pick([0, 20, 55]) for _ in range(12)]], slots=[2])
    plan = checked(problem, even_flying(problem))
    tasks = []
    for _ in range(60):
        every = Limits(pick([INF, 1, 9, 60]), pick([INF, INF, 4, 70]), pick([INF, 1, 3, 30]))
        left = Limits(*(value * pick([-0.1, 0.01, 0.5, 1]) if value < INF else pick([INF, 40]) for value in every))
        tasks.append(Task(pick(range(3)), left, every, frozenset(pick([[], [0]]))))
    found = line_work(problem, plan, tasks)

    for number, task in enumerate(tasks):
        ours = found.task == number
        done = {day: rest for day, *rest in zip(found.day[ours], found.visit[ours], found.times[ours], strict=True)}
        assert found.overdue[ours].sum() == (min(task.left) < 0)
        plane, left, held_until = fleet[task.aircraft], task.left, 0
        for day in range(12 * 7):
            visit, times = done.get(day, (LINE, 1))
            if day in done:
                left = task.every
            if visit != LINE:
                assert plan.plan.visits[visit][:2] == (task.aircraft, day / 7)
                held_until = day + plane.jobs[0].days
            free = plan.courses[task.aircraft].free_days[day // 7]
            hours = plan.plan.hours[task.aircraft, day // 7] / free if day % 7 >= 7 - free else 0
            used = (hours, hours * plane.cycles_per_hour, day >= held_until)
            left = [value - use / times for value, use in zip(left, used, strict=True)]
            assert min(left) > -1e-5
