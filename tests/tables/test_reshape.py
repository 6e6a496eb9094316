import pytest
from hypothesis import given
from hypothesis import strategies as st

from fleetdash.errors import InputError
from tests.support import FILES, notes, read, rows

HEADER = "aircraft,hours,wear\n"
LINES = (FILES / "three-aircraft.csv").read_text().splitlines()


@given(st.permutations(LINES[1:]))
def test_the_order_of_rows_does_not_matter(lines):
    assert rows(read("\n".join([LINES[0], *lines]))) == rows(read("\n".join(LINES)))


def test_blanks_and_repeats_are_counted_with_their_rows():
    data = read(HEADER + "A,1,1\nA,1,1\nA,2,\nA,3,n/a\nA,4,2\nA,4,3\n,5,4")
    assert rows(data) == [("A", "wear", 1, 1), ("A", "wear", 4, 2), ("A", "wear", 4, 3)]
    for words in ("2 blank readings: rows 4 and 5", "1 exact repeat, in row 3", "no aircraft: row 8", "time: row 7"):
        assert words in notes(data)


def test_spellings_of_one_name_are_merged_and_near_misses_are_not():
    data = read(HEADER + "A-1,1,1\nA-1,2,1\n a-1 ,3,1\nА–1,4,1\n7,1,1\n007,1,1")
    assert data.readings.aircraft_names == ("007", "7", "A-1")
    assert "“a-1” as “A-1”" in notes(data)
    assert "kept apart" in notes(data)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("B,2OO,2", "Row 4, column “hours”: “2OO” is not a number"),
        ("B,-5,2", "Row 4, column “hours”: “-5” is negative"),
        ("B,,2", "Row 4, column “hours”: the cell is empty"),
        ("B,200,1O.5", "Row 4, column “wear”: “1O.5” is not a number"),
        ("B,200,1:30", "“1:30” is not a number"),
        ("B,2OO,1O", "“2OO” is not a number"),
    ],
)
def test_a_bad_cell_marks_its_aircraft_and_spares_the_rest(row, words):
    data = read(HEADER + f"A,100,1\nB,100,1\n{row}\nA,200,2")
    assert list(data.readings.faults) == ["B"]
    assert words in data.readings.faults["B"]
    assert words in notes(data)


def test_units_are_never_mixed():
    with pytest.raises(InputError, match="“play” is given in in and mm"):
        read("aircraft,hours,parameter,value\nA,1,play (mm),1\nA,2,play (in),0.1")
    assert "not in the column's unit" in notes(read("aircraft,hours,wear (mm)\nA,1,1\nB,1,0.1 in"))


def test_ditto_marks_column_numbers_and_a_row_of_limits_are_not_data():
    data = read(HEADER + "1,2,3\nLimit,,10\nA,100,1\n-//-,200,2\nB,100,3")
    assert rows(data) == [("A", "wear", 100, 1), ("A", "wear", 200, 2), ("B", "wear", 100, 3)]
    assert not data.readings.faults


def test_hours_flown_after_the_last_reading_are_pointed_out():
    assert "later rows are blank for A:" in notes(read(HEADER + "A,100,1\nA,800,\nB,100,"))
