import pytest

import fleetdash
from fleetdash.analyses.programme.many_checks.fleet_tasks import fewest_days
from fleetdash.analyses.programme.many_checks.numbering import numbered
from fleetdash.errors import InputError
from fleetdash.tables.kinds.demo import demo_fleet
from tests.due.support import LONG, STATUS, fleet
from tests.programme.many_checks.scenarios import due, inputs_of, item_of, limits_of, planned, says

HEAD = LONG.replace("\n", ",Takes days\n")
TASKS = HEAD + "A-1,100 h,100,,,,950,,2\nA-2,100 h,100,,,,430,,3\n"


def readings(rows, clock="Hours"):
    """Each aircraft's play rises by 1 in 100 of the clock, to its last reading."""
    lines = [f"Aircraft,Date,{clock},Play,Event"]
    for name, (now, play) in rows.items():
        for back, date in zip((3, 2, 1, 0), ("2026-07-17", "2026-09-05", "2026-10-25", "2026-12-14"), strict=True):
            lines.append(f"{name},{date},{now - 100 * back},{play - back + 0.01 * (-1) ** back},")
    return "\n".join(lines) + "\n"


def test_clocks_are_carried_to_the_start_and_every_default_is_the_fleets_own():
    inputs = inputs_of(fleet(TASKS + "A-1,Mast,,300,6,2026-07-10,,1800,1\n"))
    # A week at 2 h and 4 cycles a day. Six months from 10 July is 20 days after 21 December.
    assert limits_of(inputs, "A-1", "100 h") == {"hours": (36, 100)}
    assert limits_of(inputs, "A-1", "Mast") == {"cycles": (72, 300), "days": (20, 181)}
    assert [item_of(inputs, name, "100 h").days for name in ("A-1", "A-2")] == [2, 3]
    assert (inputs.demand, inputs.most_hours, inputs.least_hours) == ({"Whole fleet": [21] * 6}, 21, 3)
    assert {each.key for each in inputs.settings if not each.is_given} == {
        *("start_date", "hours_per_period", "max_hours_per_aircraft", "min_hours_per_aircraft"),
        *("hangar_slots", "hours_in_hand"),
    }


@pytest.mark.parametrize(("slots", "is_said"), [(0, True), (1, False)])
def test_flying_on_a_tolerance_that_was_given_for_another_limit_is_said(slots, is_said):
    """“10 h” is a tenth of the interval, and so 36 days of the twelve months."""
    head = "Aircraft,Task,Interval hours,Interval months,Last done date,Last done hours,Tolerance,Takes days\n"
    tasks = head + "A-1,Big,100,12,2025-12-30,990,10 h,1\nA-2,Big,100,12,2026-11-30,495,10 h,1\n"
    result = planned(fleet(tasks), periods=3, hangar_slots=slots, hours_per_period=12, max_hours_per_aircraft=10)
    assert says(result, "flies on tolerance past Big of A-1 (in days)") == is_said


def test_a_least_that_no_week_could_hold_is_refused():
    with pytest.raises(InputError, match="more than the most for one aircraft, 168"):
        inputs_of(fleet(TASKS), min_hours_per_aircraft=900)


def test_months_are_as_short_as_they_can_be():
    assert [fewest_days(months) for months in (1, 2, 12, 48)] == [28, 59, 365, 1461]


def test_what_falls_due_before_the_start_is_said_and_stops_at_its_limit():
    inputs = inputs_of(fleet(TASKS.replace("950", "905")))
    assert limits_of(inputs, "A-1", "100 h") == {"hours": (0, 100)}
    assert says(inputs, "before the start", "100 h of A-1 on 16 Dec 2026")


@pytest.mark.parametrize("row", ["A-1,Swash,200,,,,,,1", "A-1,Swash,,,12,,,,1", "A-1,Swash,200,,,,soon,,1"])
def test_an_item_of_unknown_status_is_done_before_its_aircraft_flies(row):
    result = planned(fleet(f"{TASKS}{row}\n"))
    first = next(visit for visit in result.visits if visit.check == "Swash")
    assert result.hours[0, : first.period].sum() == 0
    assert says(result, "status is unknown", "Swash of A-1")


def test_typed_rows_mend_and_change_the_fleets_own():
    inputs = inputs_of(
        fleet(TASKS + "A-1,Swash,200,,,,,,1\n"),
        due=[due("a-1", "swash", hours=30)],
        checks=[{"name": "100 H", "every_hours": 80, "takes_days": 5, "hangar": "Line"}],
    )
    assert limits_of(inputs, "A-1", "Swash") == {"hours": (30, 200)}
    assert limits_of(inputs, "A-1", "100 h") == {"hours": (16, 80)}
    assert (item_of(inputs, "A-2", "100 h").days, set(inputs.slots)) == (5, {"Line", "main"})
    assert not says(inputs, "status is unknown")


def test_an_aircraft_with_no_status_is_left_out_and_one_with_no_use_takes_the_fleets():
    tasks = TASKS + "A-9,Annual,,,12,2026-06-01,,,5\nA-3,100 h,100,,,,60,,2\n"
    inputs = inputs_of(fleet(tasks, STATUS + "A-3,2026-12-14,100,200,,,Hills\n"))
    assert [tail.name for tail in inputs.aircraft] == ["A-1", "A-2", "A-3"]
    assert says(inputs, "Left out", "A-9")
    assert says(inputs, "No daily use", "A-3", "1.5 h a day")


def test_a_due_list_with_no_durations_is_all_line_work_and_says_so():
    result = planned(fleet("Aircraft,Task,Interval hours,Last done hours\nA-1,100 h,100,950\nA-2,100 h,100,390\n"))
    assert says(result, "EVERY task", "Takes days")
    assert result.visits == ()
    assert [(each.aircraft, each.overdue) for each in result.line_work][:2] == [("A-2", True), ("A-1", False)]


def test_a_task_with_no_hangar_time_goes_under_the_visit_before_it_falls_due():
    pins = [{"aircraft": "A-1", "check": "100 h", "period": 2}]
    result = planned(fleet(TASKS + "A-1,Hook,,,12,2026-01-01,,,0\n"), pins=pins)
    assert [visit.tasks for visit in result.visits if visit.pinned] == [("Hook",)]


def test_a_reading_over_its_limit_grounds_the_aircraft_until_its_own_visit():
    data = fleet(TASKS, readings=readings({"A-1": (1000, 10.5), "A-2": (500, 4)}), limit=10)
    result = planned(data, method="paper", checks=[{"name": "play", "takes_days": 9, "hangar": "Shop"}])
    (visit,) = (visit for visit in result.visits if "Play" in (visit.check, *visit.alongside))
    assert (visit.aircraft, visit.days, visit.hangar) == ("A-1", 9, "Shop")
    assert result.hours[0, : visit.period + 1].sum() == 0
    assert item_of(result.inputs, "A-2", "Play") is None  # 600 h away
    assert result.risk.unplanned_removals < 0.01


def test_a_forecast_may_go_alongside_a_check_which_then_lasts_as_long_as_the_longer():
    data = fleet(TASKS, readings=readings({"A-1": (1000, 9.5), "A-2": (500, 4)}), limit=10)
    own = numbered(inputs_of(data, method="paper"))
    jobs = {tuple(own.checks[check] for check in job.checks): job.days for job in own.problem.aircraft[0].jobs}
    assert jobs == {("100 h",): 2, ("Play",): 3, ("100 h", "Play"): 3}
    left, every = limits_of(own.inputs, "A-1", "Play")["hours"]
    assert (25 < left < 36, every) == (True, None)


def test_an_extrapolated_forecast_is_an_inspection_that_recurs():
    inputs = inputs_of(demo_fleet("demo"), hours_per_period=500, periods=26)
    inspections = [item for tail in inputs.aircraft for item in tail.items if item.kind == "inspection"]
    assert inspections
    assert all(item.limits[0].left <= item.limits[0].every < 26 * inputs.most_hours + 30 for item in inspections)
    assert says(inputs, "assumes that each finds nothing")
    assert says(inputs, "no due list")
    assert says(inputs, "no date, and are taken as today's")


def test_a_fleet_that_shows_no_flying_asks_for_the_hours():
    with pytest.raises(InputError, match="Type the hours to fly") as refusal:
        inputs_of(demo_fleet("demo"))
    assert refusal.value.field == "hours_per_period"


def test_readings_in_cycles_limit_cycles_and_a_removed_aircraft_is_left_out():
    table = readings({"A-1": (2000, 9.2), "A-2": (900, 4)}, "Cycles") + "A-2,2026-12-14,900,,Retired\n"
    inputs = inputs_of(fleet(TASKS, readings=table, limit=10), method="paper")
    assert [tail.name for tail in inputs.aircraft] == ["A-1"]
    assert says(inputs, "Removed from service", "A-2")
    assert 40 < limits_of(inputs, "A-1", "Play")["cycles"][0] < 80 - 28


def test_a_scenario_may_name_files(tmp_path):
    (tmp_path / "due.csv").write_text(TASKS)
    (tmp_path / "status.csv").write_text(STATUS)
    (tmp_path / "plan.toml").write_text(
        'analysis = "programme"\ndue = "due.csv"\nstatus = "status.csv"\ntoday = 2026-12-14\nperiods = 4\n'
    )
    result = fleetdash.run(tmp_path / "plan.toml").to_dict()
    assert (result["start_date"], [row["aircraft"] for row in result["plan"]]) == ("2026-12-21", ["A-1", "A-2"])


def test_with_no_status_what_remains_counts_from_the_start():
    data = fleet("Aircraft,Task,Remaining hours,Remaining days,Takes days\nA,Check,30,20,2\n", status=None)
    inputs = inputs_of(data, hours_per_period=10, start_date="2027-03-01")
    assert limits_of(inputs, "A", "Check") == {"hours": (30, None), "days": (20, None)}
    assert says(inputs, "counted from the start")
