import datetime

import pytest

from fleetdash.analyses.forecast.episodes import episodes
from fleetdash.errors import InputError
from fleetdash.tables.cells.dates import day_of, typed_day
from fleetdash.tables.kinds import edits
from fleetdash.tables.kinds.amendments import with_readings
from fleetdash.tables.kinds.edit_checks import Doubt, When
from fleetdash.tables.kinds.edits import Reading
from tests.support import by_name, ranked, read, rows

LOG = "Tail,Date,Hours,Play\nA,2026-01-01,100,2\nA,2026-02-01,200,6\nA,2026-03-01,300,11\nB,2026-03-01,50,1\n"
TODAY = datetime.date(2026, 3, 15)
DAY = day_of(TODAY)
SECOND = Reading("A", "Play", 200, 6)


def fleet(log=LOG):
    return read(log, "Parameter,Nominal,Upper\nPlay,0,10")


def test_an_excluded_reading_stays_out_of_a_cumulative_file_and_can_be_taken_back():
    again = with_readings(edits.exclude(fleet(), SECOND).data, fleet()).data
    assert SECOND not in rows(again)
    assert "it stays excluded: A's Play at 200 h" in again.notes[-1]
    back = edits.take_back(again, SECOND).data
    assert (rows(back), list(back.readings.day), back.amendments) == (rows(fleet()), list(fleet().readings.day), ())


@pytest.mark.parametrize("clock", [200, 210])
def test_a_correction_outlives_the_old_file_and_gives_way_to_a_new_value(clock):
    once = edits.correct(fleet(), SECOND, 4, When(clock, typed_day("1 Feb 2026")), TODAY).data
    twice = edits.correct(once, Reading("A", "Play", clock, 4), 5, When(clock, typed_day("1 Feb 2026")), TODAY).data
    assert rows(with_readings(twice, fleet()).data) == rows(twice)
    overruled = with_readings(twice, fleet(LOG.replace("200,6", f"{clock},7"))).data
    assert rows(overruled)[1] == ("A", "Play", clock, 7)
    assert "was corrected to 5, and is now 7" in overruled.notes[-1]


def test_a_reading_that_someone_else_changed_is_refused():
    with pytest.raises(InputError, match="changed or excluded since"):
        edits.correct(edits.exclude(fleet(), SECOND).data, SECOND, 5, When(200, None), TODAY)


@pytest.mark.parametrize(
    ("aircraft", "when", "value", "field", "is_doubt"),
    [
        ("A", When(250, DAY), 3, "clock", True),
        ("A", When(900, DAY), 3, "clock", True),
        ("A", When(310, DAY + 1), 3, "day", True),
        ("A", When(310, DAY), 300, "value:Play", True),
        ("A", When(300, DAY), 3, "value:Play", False),
        ("A", When(None, DAY), 3, "clock", False),
        ("Z", When(310, DAY), 3, "aircraft", False),
    ],
)
def test_nonsense_is_queried_or_refused_at_its_field(aircraft, when, value, field, is_doubt):
    with pytest.raises(InputError) as refusal:
        edits.add_readings(fleet(), aircraft, when, {"Play": value}, TODAY)
    assert (refusal.value.field, isinstance(refusal.value, Doubt)) == (field, is_doubt)
    if is_doubt:
        added = edits.add_readings(fleet(), aircraft, when._replace(is_sure=True), {"Play": value}, TODAY).data
        assert ("A", "Play", when.clock, value) in rows(added)


@pytest.mark.parametrize(("after", "latest"), [(None, 0), (1, 1), (8, 8)])
def test_a_repair_at_the_clock_of_the_last_reading_returns_the_aircraft_to_service(after, latest):
    repaired = edits.record_replacement(fleet(), "a", "play", When(300, DAY), TODAY, after).data
    cut = episodes(repaired)
    assert list(cut.paths.value[:4]) == [2, 6, 11, latest]
    assert list(cut.fitted_at[:2]) == [0, 300]
    assert [by_name(ranked(data))["A"]["status"] == "exceeded" for data in (fleet(), repaired)] == [True, False]
    with pytest.raises(InputError, match="on record already"):
        edits.record_replacement(repaired, "A", "Play", When(300, DAY), TODAY)


def test_a_reading_taken_after_the_work_starts_the_new_part_however_little_it_fell():
    data = fleet(LOG + "A,2026-03-10,350,8\n")
    marked = edits.record_replacement(data, "A", "Play", When(350, None), TODAY, is_read_already=True).data
    assert list(episodes(marked).paths.value) == [2, 6, 11, 8, 1]
    assert list(episodes(marked).parameter) == [0, 0, 0]


def test_where_time_is_a_date_edits_go_by_date():
    data = fleet("Tail,Date,Play\nA,2026-03-01,1\nA,2026-03-05,2\n")
    added = edits.add_readings(data, "A", When(None, DAY), {"Play": 3}, TODAY).data
    assert [row[2] for row in rows(edits.exclude(added, Reading("A", "Play", DAY - 10, 2)).data)] == [0, 14]


def test_typed_dates():
    assert {typed_day(text) for text in ("15 Mar 2026", "2026-03-15", "15.03.2026", "15/3/26", "3/15/2026")} == {DAY}
    for text, words in (("01/02/2026", "day or the month"), ("30 Feb 2026", "not a date"), ("soon", "not a date")):
        with pytest.raises(InputError, match=words):
            typed_day(text)
    assert typed_day("01.02.2026") == typed_day("1 Feb 2026")
