import pytest

from fleetdash.errors import InputError
from fleetdash.web.form import Confidence, Field, NumberList
from fleetdash.web.importer.limits_editor import typed_limits
from fleetdash.web.table_field import TableField
from tests.support import read


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *[("1,200", 1200), ("1,001 h", 1001), ("-12,500", -12500), ("1,200.5", 1200.5), ("1,200,000", 1.2e6)],
        *[("1,5", 1.5), ("0,125", 0.125), ("1,2500", 1.25), ("1.200", 1.2), ("1200,500", 1200.5)],
    ],
)
def test_a_field_and_a_cell_take_a_number_as_the_page_prints_it(text, number):
    assert Field("hours").parse(text) == TableField("parts").number(0, text) == number


def test_a_percentage_is_never_in_thousands():
    assert Confidence("gamma").parse("99,999") == 0.99999


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("2010 2580, 3000;1,5\n12:30", [2010, 2580, 3000, 1.5, 12.5]),
        ("2,010, 2,580 3,000; 120,000", [2010, 2580, 3000, 120_000]),
    ],
)
def test_typed_lists(text, numbers):
    assert NumberList("failure_hours").parse(text) == numbers


@pytest.mark.parametrize("text", ["100 200", "2010,2580", "100,200", "90,150,300", "1,5; 1,250"])
def test_a_doubtful_list_is_refused(text):
    with pytest.raises(InputError, match="could be"):
        NumberList("failure_hours").parse(text)


def test_a_limit_is_not_made_a_thousand_times_the_readings():
    readings = read("tail,hours,play,pressure\nA,1,0.4,900\nA,2,0.6,950").readings
    assert typed_limits(readings, ["", "", "1,5", "", "", "1,200"])[1].upper == 1200
    with pytest.raises(InputError, match=r"“play”: “1,200” could be 1200 or 1\.2"):
        typed_limits(readings, ["", "", "1,200", "", "", ""])
