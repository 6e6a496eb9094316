import pytest
from hypothesis import given
from hypothesis import strategies as st

from fleetdash.errors import InputError
from fleetdash.tables.cells.numbers import parse_number
from tests.support import notes, read, rows


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *[("1,5", 1.5), (" 1.5 ", 1.5), (",5", 0.5), ("0,125", 0.125), ("1.250", 1.25), ("−3", -3), ("1,5E+03", 1500)],
        *[("1 234,5", 1234.5), ("1\u202f234", 1234), ("1.234,5", 1234.5), ("1,234.5", 1234.5), ("1'234.5", 1234.5)],
        *[("1,234,567", 1234567), ("1234:30", 1234.5), ("1 234:30:36", 1234.51), ("12 mm", 12), ("１２", 12)],
    ],
)
def test_numbers_as_people_write_them(text, number):
    assert parse_number(text) == pytest.approx(number)


@pytest.mark.parametrize(
    "text", ["2OO", "1,234", "1_000", "inf", "1e999", "12:75", "1.2.3", "1 23", "5k", "10-12", "<0.1", "01.02.2024", ""]
)
def test_doubtful_numbers_are_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


@given(st.integers(-(10**11), 10**11), st.sampled_from([("", "."), (",", "."), (" ", ","), (".", ","), ("'", ".")]))
def test_any_grouping_reads_back(hundredths, marks):
    text = f"{hundredths / 100:,.2f}".translate(str.maketrans({",": marks[0], ".": marks[1]}))
    assert parse_number(text) == hundredths / 100


def values(text, **options):
    return [row[2:] for row in rows(read("aircraft;hours;wear\n" + text, **options))]


def test_other_cells_settle_the_decimal_mark():
    assert values("A;1;1,250\nA;2;1,5") == [(1, 1.25), (2, 1.5)]
    assert values("A;1.200;1,250\nA;1.400;1,5") == [(1200, 1.25), (1400, 1.5)]
    assert values("A;800;1.250\nA;1,000;1.5") == [(800, 1.25), (1000, 1.5)]
    assert values("A;800;1\nA;1,000;2") == [(800, 1), (1000, 2)]


def test_a_thousands_mark_is_reported():
    assert "“1.200” was read as 1200" in notes(read("aircraft;hours;wear\nA;1.200;1,5"))


@pytest.mark.parametrize("text", ["A;1;1,250\nA;2;2,500", "A;1;1,5\nA;2;2.5\nA;3;1,250"])
def test_a_true_ambiguity_is_put_to_the_user(text):
    with pytest.raises(InputError, match=r"Row \d, column “wear”: “1,250” could be 1250 or 1.25. Choose the decimal"):
        values(text)
    assert 1.25 in [value for _, value in values(text, decimal="comma")]
    assert 1250 in [value for _, value in values(text, decimal="point")]
