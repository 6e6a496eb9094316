import pytest

from fleetdash.errors import InputError
from tests.support import notes, read, rows


def names(data):
    return data.readings.aircraft_names, data.readings.parameter_names


def test_only_whole_names_are_recognised():
    data = read("Engine,Cycles,Engine oil pressure (bar),T (°C),Play (left),Play (right)\nE1,10,4,80,1,2")
    assert names(data) == (("E1",), ("Engine oil pressure", "Play (left)", "Play (right)", "T"))
    assert (data.readings.parameter_units, data.readings.time_unit) == (("bar", "", "", "°C"), "cycles")


def test_a_second_clock_is_not_a_parameter():
    data = read("tail,cycles,TSN,wear\nA,7,100,1")
    assert rows(data) == [("A", "wear", 100, 1)]
    assert "Not used: column “cycles”" in notes(data)


def test_unit_means_the_aircraft_or_the_unit_of_measure():
    assert names(read("unit,hours,wear\n101.0,1,1\n102.0,1,1"))[0] == ("101", "102")
    assert read("id,hours,parameter,value,unit\nA,1,play,1,mm").readings.parameter_units == ("mm",)


def test_with_no_aircraft_column_the_headings_decide_and_the_choice_is_reported():
    fleet, lone = read("hours,RA-1,RA-2,RA-3\n1,1,2,"), read("hours,play,pressure\n1,1,2")
    assert names(fleet) == (("RA-1", "RA-2", "RA-3"), ("value",))
    assert names(lone) == (("Aircraft 1",), ("play", "pressure"))
    assert "a column per aircraft" in notes(fleet)
    assert names(read("hours,play,pressure\n1,1,2", shape="aircraft-columns"))[0] == ("play", "pressure")


def test_tiers_of_headings_are_joined():
    data = read('Cycle,Side,,End\n,Edge 1,,Edge 1\n,"Vb\n(mm)","S\n(mm2)","Vb\n(mm)"\n,,,\n1,0.1,0.2,0.3')
    assert names(data)[1] == ("End Edge 1 Vb", "Side Edge 1 S", "Side Edge 1 Vb")


def test_recurring_names_under_an_unknown_heading_are_the_aircraft():
    data = read("Bird,hours,wear\nX,1,1\nX,2,2\nY,3,1\nY,4,2")
    assert names(data)[0] == ("X", "Y")
    assert "“Bird” was taken as the aircraft" in notes(data)


def test_numbered_aircraft_under_an_unknown_heading_are_asked_about():
    text = "Bird,hours,wear\n1,10,0.1\n1,20,0.2\n2,11,0.1\n2,21,0.3"
    with pytest.raises(InputError, match="It may be “Bird”"):
        read(text)
    assert names(read(text, columns={"bird": "aircraft"})) == (("1", "2"), ("wear",))


def test_two_engines_of_one_aircraft_are_not_mixed():
    assert names(read("tail,engine,hours,wear\nA,1,10,1\nA,2,10,5\nA,1,20,2\nA,2,20,6"))[0] == ("A / 1", "A / 2")


def test_an_unknown_parameter_column_is_found_by_its_repeats():
    assert names(read("tail,hours,check,value\nA,1,play,1\nA,1,leak,9\nA,2,play,2\nA,2,leak,8"))[1] == ("leak", "play")


def test_a_file_with_no_header_is_mapped_by_letter():
    data = read("1 1 0.5\n1 2 0.7", columns={"A": "aircraft", "B": "time"}, time_unit="cycles")
    assert rows(data) == [("1", "Column C", 1, 0.5), ("1", "Column C", 2, 0.7)]


def test_a_wrong_column_name_lists_the_right_ones():
    with pytest.raises(InputError, match=r"no column “tial”\. The columns are “tail”, “hours” and “wear”"):
        read("tail,hours,wear\nA,1,1", columns={"tial": "aircraft"})


def test_an_aircraft_belongs_to_its_latest_base():
    data = read("tail,base,batch,hours,wear\nA,North,7,1,1\nA,South,,2,2\nB,,8,1,1")
    assert data.readings.groups == {"base": ("South", ""), "batch": ("7", "8")}


@pytest.mark.parametrize("heading", ["A/C Hours", "Airframe TSN (hrs)", "TTIS", "Налёт СНЭ (ч)", "Наліт годин"])
def test_running_time_is_told_from_the_time_of_day(heading):
    data = read(f"Tail,Date,Time,{heading},Fuel (kg/hr),Result\nA,2024-01-01,08:30,100,5,OK")
    assert rows(data) == [("A", "Fuel", 100, 5)]


def test_the_time_of_day_alone_is_no_clock_and_two_like_clocks_are_asked_about():
    with pytest.raises(InputError, match="No column holds running time"):
        read("Tail,Time,wear\nA,08:30,1")
    with pytest.raises(InputError, match="could each be the running time"):
        read("Tail,Airframe hours,Engine hours,wear\nA,900,100,1")


def test_a_serial_number_that_varies_divides_the_aircraft():
    text = "Aircraft,Serial No,Hours,Play\nMi-8,101,0,1\nMi-8,101,100,2\nMi-8,102,10,1\nMi-8,102,110,5"
    assert names(read(text))[0] == ("Mi-8 / 101", "Mi-8 / 102")


def test_a_column_of_averages_is_no_aircraft_and_thousands_of_hours_keep_their_unit():
    data = read("Наработка, тыс. ч;RA-1;RA-2;Average\n0,5;1;3;2")
    assert (names(data)[0], data.readings.time_unit) == (("RA-1", "RA-2"), "thousand h")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Hours,Play\nRA-1,\n0,1\n100,2\nRA-2,\n10,1", "Headings such as “RA-1”"),
        ("Tail,0,100,200\nA,5,6,7", "transpose"),
    ],
)
def test_layouts_that_cannot_be_read_get_a_remedy(text, words):
    with pytest.raises(InputError, match=words):
        read(text)
