"""Use, due dates and flags on dates. The data is synthetic."""

import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fleetdash.analyses.forecast.use import days_at, use_of
from fleetdash.tables.cells.dates import day_of
from fleetdash.tables.kinds.schedule.tables import StatusTable
from tests.support import by_name, ranked, read, three_aircraft

START = datetime.date(2025, 1, 1)
ZERO = day_of(START)
STEADY = [(30 * n, 1000 + 60 * n) for n in range(11)]
WORKED = """Date,Tail,Airframe hours,Play
06/07/2026,X-1,300,3.13
16/08/2026,X-1,382,3.88
04/10/2026,X-1,480,4.97
06/11/2026,X-1,546,5.61
06/07/2026,X-2,300,1.93
16/08/2026,X-2,484.5,3
04/10/2026,X-2,705,4.47
06/11/2026,X-2,853.5,5.37
"""
WORKED_LIMITS = "Parameter,Nominal,Max\nPlay,0,10\n"


def fleet(*records, clock="Hours", limit=90):
    """Each record lists an aircraft's readings as (days from START, clock)."""
    lines = [
        f"A-{number},{'' if day is None else START + datetime.timedelta(day)},{hours},{1 + place}"
        for number, record in enumerate(records, start=1)
        for place, (day, hours) in enumerate(record)
    ]
    return read("\n".join([f"Tail,Date,{clock},Play", *lines]), limit=limit, columns={clock: "time"})


def test_hours_left_become_a_date_at_each_aircrafts_own_use():
    rows = by_name(ranked(read(WORKED, WORKED_LIMITS), method="paper"))
    found = [[rows[name][key] for key in ("last_date", "use_per_day", "due_date")] for name in ("X-1", "X-2")]
    assert found == [["2026-11-06", 2, "2027-06-03"], ["2026-11-06", 4.5, "2027-04-15"]]


def test_without_dates_the_keys_are_null():
    for row in ranked(three_aircraft(), method="paper")["aircraft"]:
        assert row["last_date"] is row["use_per_day"] is row["due_date"] is None


def test_use_is_that_of_the_last_year():
    use = use_of(fleet([(0, 0), (400, 400), (600, 1200), (700, 1600)], [(0, 0), (680, 1000), (700, 1400)]))
    assert list(use.per_day) == [4, 2]
    assert not use.notes


def test_with_too_little_the_fleets_use_is_taken_and_said():
    use = use_of(fleet(STEADY, [(295, 10), (300, 60)], [(200, 70), (300, 70)]))
    assert (list(use.per_day), list(use.basis)) == ([2, 2, 2], ["own", "fleet", "fleet"])
    assert [number for number, note in use.notes if "the fleet's is taken: 2 h a day" in note] == [1, 2]


def test_a_status_table_comes_first():
    status = StatusTable(pd.DataFrame({"aircraft": ["a-1"], "hours_per_day": [3.0], "cycles_per_hour": [2.0]}))
    assert list(use_of(replace(fleet(STEADY, STEADY), status=status)).per_day) == [3, 2]
    data = fleet(STEADY, STEADY, clock="Cycles")
    engines = replace(data.readings, aircraft_names=("A-1 / 2", "A-10 / 2"))
    assert list(use_of(replace(data, readings=engines, status=status)).per_day) == [6, 2]


@pytest.mark.parametrize("years", [-10, -1, 1, 36])
@pytest.mark.parametrize("others", [[], [STEADY]])
def test_one_wrong_year_anywhere_changes_nothing(years, others):
    for place in range(len(STEADY)):
        record = [(day + round(365.25 * years) * (n == place), hours) for n, (day, hours) in enumerate(STEADY)]
        use = use_of(fleet(record, *others))
        assert (use.per_day[0], use.last_day[0]) == (2, ZERO + 300)
        # A first date that is too early lies outside the last year anyway.
        assert {number for number, _ in use.notes} == (set() if place == 0 and years < 0 else {0})


def test_a_long_stay_on_the_ground_is_no_wrong_year():
    use = use_of(fleet([*STEADY, (695, 1660)], [(day + 400, hours) for day, hours in STEADY]))
    assert use.last_day[0] == ZERO + 695
    assert not use.notes


def test_an_undated_latest_reading_is_projected():
    use = use_of(fleet([*STEADY, (None, 1641)]))
    assert use.last_day[0] == ZERO + 320
    assert "taken as 17 Nov 2025" in use.warnings[0]


def test_more_than_24_hours_in_a_day():
    record = [*STEADY, (302, 1700)]
    data = fleet(record)
    assert use_of(data).per_day[0] == 2
    flag = "A-1: more than 24 h in a day, from 1,600 h on 28 Oct 2025 to 1,700 h on 30 Oct 2025."
    assert any(warning.startswith(flag) for warning in ranked(data, method="paper")["warnings"])
    assert not use_of(fleet(record, clock="Cycles")).notes


def test_no_recent_reading():
    use = use_of(fleet(STEADY, STEADY[:-2], *[STEADY[:-3]] * 7))
    assert [number for number, _ in use.notes] == list(range(2, 9))
    assert use.warnings[-1] == "There is no recent reading for A-8 and A-9 too."
    text = (
        "Tail,Date,Hours,Play,Event\nA,2026-01-20,1,1,\nA,2026-02-20,9,2,retired\nB,2026-01-20,1,1,\nB,2026-09-20,9,2,"
    )
    assert not use_of(read(text, limit=9)).notes


def test_over_a_limit_is_due_at_the_latest_reading_and_a_far_date_is_blank():
    row = ranked(fleet(STEADY, limit=5), method="paper")["aircraft"][0]
    assert row["due_date"] == row["last_date"] == "2025-10-28"
    assert np.isnan(use_of(fleet(STEADY)).day_after(0, np.array([1e7, 1e300, np.inf]))).all()


def test_days_between_and_beyond_the_readings():
    data = fleet([(0, 100), (10, 200), (100, 300)])
    assert list(days_at(data, 0, np.array([80, 150, 250, 320])) - ZERO) == [-10, 5, 55, 110]


def test_dates_as_the_clock():
    data = read("Tail,Date,Play\nA,2025-01-01,1\nA,2025-01-11,2\nA,2025-01-21,3.1", limit=9)
    row = ranked(data, method="paper")["aircraft"][0]
    assert (row["last_date"], row["use_per_day"]) == ("2025-01-21", 1)
    assert row["due_date"] == str(START + datetime.timedelta(20 + int(row["remaining"])))


def test_moves_give_both_due_dates():
    before, now = fleet(STEADY[:6]), fleet(STEADY, limit=50)
    move = ranked(replace(now, previous=lambda: before), method="paper")["moves"][0]
    assert move["previous_due_date"] == ranked(before, method="paper")["aircraft"][0]["due_date"]
    assert move["due_date"] < move["previous_due_date"]
