import pytest

from fleetdash.errors import InputError
from fleetdash.tables.limits import Limit
from tests.support import notes, read

READINGS = "aircraft,hours,Play (mm),pressure\nA,100,1,205\nA,200,2,200"
EXPECTED = (Limit("Play", 0, None, 10), Limit("pressure", 210, 180, None))


@pytest.mark.parametrize(
    "limits",
    [
        "parameter,nominal,lower,upper\nplay,0,,10\npressure,210,180,",
        "Допуски\n\nПараметр;Номинал;Мин.;Макс.;Ед. изм.\nPLAY ;0;-;10,0;мм\nPressure;210;180;-;бар".encode("cp1251"),
        "Check,Nominal,Limit\npressure (bar),210,180\nplay,0,10",
    ],
)
def test_tables_of_limits(limits):
    assert read(READINGS, limits).limits == EXPECTED


def test_limits_may_stand_beside_the_readings():
    text = "tail,hours,parameter,value,nominal,min,max\nA,1,Play,1,0,,10\nA,2,Play,2,0,,10\nA,1,pressure,205,210,180,"
    assert read(text).limits == EXPECTED


def test_a_lone_limit_takes_its_side_from_the_start_values():
    text = "aircraft,hours,pressure\nA,0,210\nB,0,208"
    assert (read(text, limit=180).limits[0].lower, read(text, limit=250).limits[0].upper) == (180, 250)


def test_a_lone_limit_is_not_spread_over_unlike_parameters():
    with pytest.raises(InputError, match="one limit and 2 parameters"):
        read(READINGS, limit=10)
    assert read(READINGS, limit=10, columns={"play": "value"}).limits == (Limit("Play", upper=10),)


def test_a_misspelled_parameter_is_reported():
    data = read(READINGS, "parameter,upper\nplay,10\npresure,300")
    assert not data.limits[1].is_set
    assert "no readings for “presure”" in notes(data)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("play,,10,1", "Row 2: For “play”, the lower limit 10 is not below"),
        ("pressure,210,,180", "nominal 210 is not within"),
        ("play,0,,ten", "limits.csv: Row 2, column “upper”: “ten” is not a number"),
        ("play,0,,10\nPlay,0,,12", "Rows 2 and 3 give different limits"),
        ("play (in),0,,0.4", "read in mm, and its limit is in in"),
    ],
)
def test_wrong_limits_are_named(rows, words):
    with pytest.raises(InputError, match=words):
        read(READINGS, "parameter,nominal,lower,upper\n" + rows)
