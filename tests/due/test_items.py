import calendar
import datetime
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fleetdash.analyses.due.aircraft_status import present_status
from fleetdash.analyses.due.items import due_items
from fleetdash.analyses.due.scheduled import anchored
from fleetdash.analyses.forecast import ranking
from fleetdash.analyses.forecast.scenario import RankingScenario
from fleetdash.tables.cells.dates import date_of
from fleetdash.tables.kinds.demo import DEMO_ID, FIRST_DEMO_ID, demo_fleet
from fleetdash.tables.kinds.readings import NO_READINGS, DataSet
from fleetdash.tables.kinds.schedule.typed import status_table, task_table
from tests.due.support import LONG, STATUS, TODAY, fleet, items, result

DAY = datetime.timedelta(1)
READINGS = "Aircraft,Date,Hours,Play\n" + "".join(
    f"A-1,{TODAY - (4 - n) * 50 * DAY},{600 + 100 * n},{play}\n" for n, play in enumerate([1, 2.1, 2.9, 4.1, 5])
)


def walked(done, months, status_day, clocks):
    """Fly a day at a time, in exact fractions, until tomorrow would pass a limit."""
    limit, turned = done, 0
    while turned < months or limit.day < min(done.day, calendar.monthrange(limit.year, limit.month)[1]):
        limit += DAY
        turned += limit.day == 1
    day, left = status_day, [each for each, _ in clocks]
    while min(left) < 0:
        day, left = day - DAY, [each + use for each, (_, use) in zip(left, clocks, strict=True)]
    while day < limit and min(left := [each - use for each, (_, use) in zip(left, clocks, strict=True)]) >= 0:
        day += DAY
    return min(day, limit), (limit - TODAY).days


TASK = st.tuples(
    st.integers(0, 800), st.integers(1, 36), st.integers(1, 3000), st.integers(0, 1500), st.integers(1, 900)
)


@settings(max_examples=25)
@given(st.lists(TASK, min_size=1, max_size=8), st.integers(0, 40), st.integers(1, 60), st.integers(1, 50))
def test_due_dates_match_a_walk_through_the_days(tasks, age, tenths_a_day, tenths_an_hour):
    status_day, per_day, per_hour = TODAY - age * DAY, Fraction(tenths_a_day, 10), Fraction(tenths_an_hour, 10)
    status = {"aircraft": "A", "day": status_day, "hours": 3000.3, "cycles": 5000}
    status |= {"hours_per_day": float(per_day), "cycles_per_hour": float(per_hour)}
    rows, expected = [], {}
    for number, (ago, months, tenths, flown, cycles) in enumerate(tasks):
        row = {"aircraft": "A", "task": str(number), "every_months": months, "done_day": TODAY - ago * DAY}
        row |= {"every_hours": tenths / 10, "done_hours": (30003 - flown) / 10, "every_cycles": cycles}
        rows.append(row | {"done_cycles": 4900})
        clocks = [(Fraction(tenths - flown, 10), per_day), (cycles - 100, per_day * per_hour)]
        day, days_left = walked(TODAY - ago * DAY, months, status_day, clocks)
        standing = "overdue" if day < TODAY else "due-soon" if day <= TODAY + 30 * DAY else "ok"
        expected["A", str(number)] = (day.isoformat(), standing, days_left)
    data = DataSet("", NO_READINGS, (), status=status_table([status]), tasks=task_table(rows))
    found = items(data, "due_date", "status", "remaining_days")
    assert found == expected
    assert list(found.values()) == sorted(found.values(), key=lambda each: each[0])


@pytest.mark.parametrize(
    ("row", "status", "said"),
    [
        ("A-1,T,100,,,,,", "unknown", "no last done"),
        ("A-1,T,100,,12,,990,", "unknown", "no last done"),
        ("A-9,T,100,,,,990,", "unknown", "No status"),
        ("A-9,T,,,12,2026-11-16,,", "unknown", "No status"),
        ("A-1,T,100,,,2026-12-15,990,", "unknown", "in the future"),
        ("A-1,T,100,,,,1010,", "unknown", "more hours"),
        ("A-1,T,,100,,,,2001", "unknown", "more cycles"),
        ("A-1,T,100,,12,2026-13-45,990,", "unknown", "not a date"),
        ("A-1,T,1OO,,,,990,", "unknown", "could not be read"),
        ("A-1,T,,,,2026-11-16,,", "unknown", "No limit"),
        ("A-1,T,100,,12,,800,", "overdue", "no last done"),
        ("A-9,T,100,,12,2020-01-31,800,", "overdue", "No status"),
    ],
)
def test_what_cannot_be_worked_out_is_named_and_never_in_limits(row, status, said):
    found = result(fleet(f"{LONG}{row}\nA-2,Sound,100,,,,490,\n"))
    assert dict(zip(found.items.check, found.items.status, strict=True)) == {"T": status, "Sound": "ok"}
    assert said in found.warnings[0]
    assert row[:3] in found.warnings[0]


def test_without_use_hours_still_show_and_past_hours_are_overdue():
    tasks = LONG + "A-1,Far,900,,,,900,\nA-1,Near,105,,,,900,\nA-1,Past,90,,120,2026-01-31,900,\n"
    found = items(fleet(tasks, "Aircraft,Hours\nA-1,1000\n"), "status", "due_date", "remaining_hours", "limited_by")
    assert list(found.values()) == [
        ("overdue", None, -10, "hours"),
        ("due-soon", None, 5, "hours"),
        ("ok", None, 800, "hours"),
    ]


def test_a_stored_aircraft_goes_by_the_calendar():
    data = fleet(LONG + "A-1,T,100,,12,2026-11-16,990,\n", STATUS.replace("2000,2,2", "2000,0,2"))
    assert items(data, "due_date", "limited_by") == {("A-1", "T"): ("2027-11-16", "days")}


def test_figures_that_disagree_give_the_earliest():
    tasks = "Aircraft,Task,Interval hours,Last done hours,Next due hours,Remaining hours\nA-1,T,100,990,1050,70\n"
    found = result(fleet(tasks))
    assert list(found.items.remaining_hours) == [50]
    assert "disagree" in found.warnings[0]


def test_an_old_status_is_warned_of_and_what_remained_counts_from_it():
    data = fleet("Aircraft,Task,Hours left,Days left\nA-1,Hours,40,\nA-1,Days,,50\n")
    found = result(data, today=TODAY + 21 * DAY)
    assert found.items[["status", "due_date"]].values.tolist() == [
        ["overdue", "2027-01-03"],
        ["due-soon", "2027-02-02"],
    ]
    assert [warning[:22] for warning in found.warnings] == ["The status is more tha", "The due list has no ta"]
    kept = anchored(data.tasks, present_status(data)).rows
    assert (kept.next_hours[0], str(date_of(kept.next_day[1]))) == (1040, "2027-02-02")
    assert kept[["left_hours", "left_days"]].isna().all(axis=None)


def test_dated_readings_stand_in_for_the_status_or_bring_it_up_to_date():
    tasks = "Aircraft,Task,Next due hours\na-1,T,1030\n"
    assert items(fleet(tasks, None, READINGS, 10), "due_date")["A-1", "T"] == ("2026-12-29",)
    older = "Aircraft,Date,Hours,Cycles,Cycles per hour\nA-1,2026-12-04,980,2000,3\n"
    data = fleet("Aircraft,Task,Hours left\nA-1,T,50\n", older, READINGS, 10)
    assert present_status(data)[["hours", "cycles", "hours_per_day"]].values.tolist() == [[1000, 2060, 2]]
    assert items(data, "remaining_hours")["A-1", "T"] == (30,)


def test_each_aircrafts_first_wear_item_is_the_rankings():
    data = demo_fleet(DEMO_ID)
    ranked = ranking.run(RankingScenario(), data).aircraft.dropna(subset="remaining")
    listed = result(data).items
    first = listed[listed.path >= 0].drop_duplicates("aircraft").set_index("aircraft").loc[ranked.aircraft]
    assert list(first.due_date) == list(ranked.due_date)
    assert list(first.check) == list(ranked.limiting_parameter)
    assert list(first.exceeded) == list(ranked.status == "exceeded")
    assert set(first.status[first.exceeded]) == {"overdue"}
    assert not (listed.late_day < listed.due_day).any()


def test_undated_forecasts_go_by_hours():
    listed = due_items(demo_fleet(FIRST_DEMO_ID), 0.9, TODAY).items
    assert listed.due_day.isna().all()
    assert listed.remaining_hours.dropna().is_monotonic_increasing
    assert list(listed.status[:2]) == ["due-soon", "ok"]


def test_an_aircraft_with_no_forecast_is_unknown_and_tasks_need_no_limits():
    data = fleet(LONG + "A-1,T,100,,,,990,\n", STATUS, READINGS + "A-2,2026-12-01,480,1..2\n", 10)
    assert list(items(data, "status").items())[-1] == (("A-2", "Wear forecast"), ("unknown",))
    unlimited = result(replace(data, limits=tuple(replace(limit, upper=None) for limit in data.limits)))
    assert list(unlimited.items.check) == ["T"]
    assert any("Wear is not forecast" in warning for warning in unlimited.warnings)


def test_filters_never_hide_what_is_overdue_or_unknown():
    data = fleet(LONG + "A-1,Past,5,,,,990,\nA-1,Open,5,,,,,\nA-1,Far,500,,,,990,\nA-2,Near,12,,,,490,\n")
    assert [check for _, check in items(data, within_days=2)] == ["Past", "Near", "Open"]
    assert list(items(data, base="hills")) == list(items(data, aircraft="a-2")) == [("A-2", "Near")]
