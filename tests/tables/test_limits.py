import pytest

from fleetdash.errors import InputError
from fleetdash.tables.kinds.limits import Limit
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


@pytest.mark.parametrize(
    "limits",
    [
        "Parameter,Min allowed,Max allowed\nplay,,10\npressure,180,",
        "Параметр;Не менее;Верхний допуск\nplay;;10\npressure;180;",
        "No,Check,Lower bound,Upper bound\n1,play,,10 mm\n2,pressure,180 bar,",
        "Parameter,Limit\nplay,≤ 10\npressure,180 min",
        "Parameter,Limit,Type\nplay,10,max\npressure,180,min",
        ",play,pressure\nMin,,180\nMax,10,",
    ],
)
def test_other_ways_to_write_limits(limits):
    assert read(READINGS, limits).limits == (Limit("Play", upper=10), Limit("pressure", lower=180))


def test_a_range_in_one_cell_is_both_limits():
    assert read(READINGS, "Parameter,Tolerance\npressure,180-220").limits[1] == Limit("pressure", None, 180, 220)


@pytest.mark.parametrize("limits", ["Parameter,Max (thou)\nplay,15", "Parameter,Max\nplay,15 thou"])
def test_the_unit_of_a_limit_counts_wherever_it_is_written(limits):
    with pytest.raises(InputError, match="read in mm, and its limit is in thou"):
        read(READINGS, limits)


def test_an_unknown_column_of_figures_among_the_limits_is_reported():
    assert "Not used in the limits: “Floor”" in notes(read(READINGS, "Parameter,Floor,Max\npressure,180,220"))


def test_where_starts_lie_on_both_sides_of_a_lone_limit_the_drift_decides():
    data = read("tail,hours,play\nA,1,11\nA,2,12\nB,1,11\nB,2,13\nC,1,1\nC,2,2", limit=10)
    assert data.limits[0].upper == 10
    assert "taken as the upper limit" in notes(data)
    assert "move away from it" in notes(read("tail,hours,play\nA,1,11\nA,2,12", limit=10))
