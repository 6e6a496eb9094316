"""Columns of readings are settled by what they hold. All the data is synthetic."""

import datetime
import random

import pytest

from fleetdash.errors import InputError
from fleetdash.tables.columns.settling import ColumnQuestion
from fleetdash.tables.kinds.merging import merged
from tests.support import FILES, notes, ranked, read, rows


def table(header, lines):
    return "\n".join([header, *(",".join(map(str, line)) for line in lines)])


def day(number):
    return datetime.date(2025, 1, 13) + datetime.timedelta(days=number)


def aircraft(text, limits=None, **options):
    return read(text, limits, **options).readings.aircraft_names


def times(data):
    return sorted(set(data.readings.time.tolist()))


def asked(text, *words, limits=None):
    with pytest.raises(ColumnQuestion) as question:
        read(text, limits)
    assert all(word in str(question.value) for word in words), question.value
    return question.value.field


@pytest.mark.parametrize(
    ("name", "count", "remaining", "unit"),
    [
        ("position-number", 4, 96.98314, "landings"),
        ("restarting-clock", 2, 861.6741, "h"),
        ("false-aircraft", 2, 861.6741, "h"),
        ("below-detection", 1, 1104.928, "h"),
        ("dates-only", 1, 224.7155, "days"),
        ("clock-heading", 1, 38762.43, "km"),
    ],
)
def test_reference_values(name, count, remaining, unit):
    data = read(FILES / f"columns/{name}-a.csv", FILES / f"columns/{name}-a-limits.csv")
    result = ranked(data, method="paper")
    assert (result["fleet"]["aircraft_count"], result["time_unit"]) == (count, unit)
    assert result["aircraft"][0]["remaining"] == pytest.approx(remaining, rel=1e-3)


MONTHLY = [45, 60, 38, 52, 41, 57]
TOTAL = [1000 + sum(MONTHLY[: month + 1]) for month in range(6)]
LOG = [(tail, day(30 * m), MONTHLY[m], TOTAL[m], 10 + 3 * m) for tail in "AB" for m in range(6)]


@pytest.mark.parametrize(
    "clocks",
    ["Hours this month,Total hours", "Flight hours,Cumulative hrs", "FH,Hobbs", "Hrs on oil,Tach", "Hours,TSO"],
)
@pytest.mark.parametrize("order", ["as logged", "newest first", "shuffled"])
@pytest.mark.parametrize("dated", [True, False])
def test_a_clock_that_counts_per_period_gives_way(clocks, order, dated):
    lines = {"as logged": LOG, "newest first": LOG[::-1], "shuffled": random.Random(1).sample(LOG, len(LOG))}[order]
    text = table(f"Tail,Taken,{clocks},Fe", [(a, date if dated else "", *rest) for a, date, *rest in lines])
    assert times(read(text)) == TOTAL


def test_a_clock_that_restarts_now_and_then_gives_way():
    lines = [("A", day(9 * n), 25 * (n % 8 + 1), 900 + 25 * n, n) for n in range(16)]
    data = read(table("Tail,Date,Oil hours,TSO,Fe", lines))
    assert times(data)[0] == 900
    assert "“TSO” was taken as the running time, since it keeps rising" in notes(data)


def test_a_month_of_single_rows_cannot_show_which_clock_rises():
    assert asked("Tail,Oil hours,TSO,Fe\nA,45,900,3\nB,50,1400,4", "“Oil hours” and “TSO”") == "time_column"


@pytest.mark.parametrize("dated", [True, False])
def test_a_sole_clock_that_does_not_rise_is_asked_about(dated):
    text = table("Tail,Date,Hours,Fe", [(a, date if dated else "", hours, fe) for a, date, hours, _, fe in LOG])
    assert asked(text, "“Hours” does not rise") == "time_column"
    assert times(read(text, columns={"Hours": "time"})) == sorted(MONTHLY)
    assert "does not rise" in notes(read(text, never_ask=True))


def test_a_meter_under_any_heading_is_offered():
    asked(table("Tail,Date,Hours,Counter,Fe", LOG), "such as “Counter”")
    asked(
        table("Tail,Date,Counter,Fe", [(a, date, total, fe) for a, date, _, total, fe in LOG]), "“Date” and “Counter”"
    )


def test_one_mistyped_date_is_only_noted():
    lines = [("A", day(30 * n - 365 * (n == 3)), 100 * n, n) for n in range(5)]
    assert "“Hours” goes back 1 time" in notes(read(table("Tail,Date,Hours,Fe", lines)))


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Odometer (km)", "km"),
        ("Tach", "h"),
        ("Mileage", "miles"),
        ("Covered (mi)", "miles"),
        ("Odo", "km or miles"),
        ("Total miles", "miles"),
    ],
)
def test_meters_keep_their_units(heading, unit):
    data = read(f"Vehicle,Date,{heading},Tread\nT,2025-01-01,100,9\nT,2025-02-01,300,8")
    assert (data.readings.time_unit, times(data), data.readings.parameter_names) == (unit, [100, 300], ("Tread",))


TIN = [(tail, 100 * n + 7 * i, 10 + n, [0, 1, 1, 0, 2, 1, 2, 2][n]) for i, tail in enumerate("AB") for n in range(8)]


@pytest.mark.parametrize(
    "header",
    [
        "Tail,Hours,Fe,Sn",
        "Unit,Hours,FE,SN",
        "Bird,Hours,Cu,Sn",
        "ID,Hours,Fe,SN",
        "Unit ID,Hours,Iron,Sn",
        "Tail,Hours,Iron,SN",
    ],
)
def test_tin_is_a_measurement(header):
    readings = read(table(header, TIN)).readings
    assert (readings.aircraft_names, len(readings.parameter_names)) == (("A", "B"), 2)


def test_tin_of_one_aircraft_and_serial_numbers_beside_iron():
    assert aircraft(table("Hours,Fe,Sn", [line[1:] for line in TIN[:8]])) == ("Aircraft 1",)
    assert aircraft("Sn,Hours,Fe\n1,10,3\n1,20,4\n2,10,3\n2,20,5") == ("1", "2")
    assert aircraft("Sn,Hours,Fe\n4471,10,3\n4471,20,4\n4472,30,3\n4472,40,5") == ("4471", "4472")


@pytest.mark.parametrize("restarts", [True, False])
def test_the_number_of_a_sample_is_no_aircraft(restarts):
    lines = [(n % 8 + 1 if restarts else f"S{n}", *line[:3]) for n, line in enumerate(TIN)]
    assert aircraft(table("Sample,Unit ID,Hours,Fe", lines)) == ("A", "B")


def worn(levels, rates, noise=0.05, stagger=0):
    draw = random.Random(2)
    return [
        (tail, level, 100 * n + stagger * place, round(30 - rate * n + draw.gauss(0, noise), 2))
        for tail in "AB"
        for n in range(12)
        for place, (level, rate) in enumerate(zip(levels, rates, strict=True))
    ]


@pytest.mark.parametrize("heading", ["Wheel", "Hub", "No.", "Station", "Стойка"])
@pytest.mark.parametrize("limits", [None, "Parameter,Min\nPin,2"])
def test_a_numbered_position_divides_the_aircraft(heading, limits):
    readings = read(table(f"Tail,{heading},Landings,Pin", worn([1, 2], [1, 2])), limits).readings
    assert (readings.aircraft_names, readings.parameter_names) == (("A / 1", "A / 2", "B / 1", "B / 2"), ("Pin",))


@pytest.mark.parametrize("heading", ["Wheel", "Hub", "Location"])
def test_a_worded_position_divides_the_aircraft(heading):
    assert aircraft(table(f"Tail,{heading},Landings,Pin", worn(["LH", "RH"], [1, 2])))[:2] == ("A / LH", "A / RH")


def test_two_columns_may_make_one_position():
    lines = worn(["left,1", "left,2", "right,1", "right,2"], [1, 2, 1.5, 0.5])
    assert aircraft(table("Tail,Bogie,Hub,Landings,Pin", lines))[:2] == ("A / left / 1", "A / left / 2")


def test_positions_that_are_inspected_at_their_own_times():
    lines = worn([1, 2], [1, 2], stagger=10)
    assert len(aircraft(table("Tail,Wheel,Landings,Pin", lines))) == 4
    assert asked(table("Tail,Hub,Landings,Pin", lines), "“Tail” and “Hub”") == "aircraft_column"
    dated = [(*line, day(n // 2)) for n, line in enumerate(worn([1, 2], [1, 2], stagger=700))]
    assert len(aircraft(table("Tail,Hub,Landings,Pin,Date", dated))) == 4


@pytest.mark.parametrize("heading", ["Trial", "Shot"])
def test_true_repeats_are_no_position(heading):
    data = read(table(f"Tail,{heading},Landings,Pin", worn([1, 2, 3], [1, 1, 1], noise=0.3)))
    assert (data.readings.aircraft_names, data.readings.parameter_names) == (("A", "B"), ("Pin",))
    assert "taken as repeats" in notes(data)


@pytest.mark.parametrize(("heading", "levels"), [("RPM", [80, 100]), ("Mode", [1, 2]), ("Mode", ["hover", "cruise"])])
def test_an_operating_condition_is_no_position(heading, levels):
    text = table(f"Tail,{heading},Hours,Pin", worn(levels, [1, 2]))
    asked(text, f"“{heading}”", "operating condition", limits="Parameter,Min\nPin,2")
    assert aircraft(text, columns={heading: "condition"}) == ("A", "B")


@pytest.mark.parametrize(
    "dates",
    [
        ("2025-02-01", "2025-02-20"),
        ("01/02/2025", "20/02/2025"),
        ("2/1/25", "2/20/25"),
        ("01.02.2025", "20.02.2025"),
        ("1 Feb 2025", "20-Feb-25"),
        ("45689", "45708"),
    ],
)
def test_dates_alone_are_days(dates):
    data = read(table("Tail,Date,Time,Pin", [("A", date, "08:30", 9) for date in dates]))
    assert (times(data), data.readings.time_unit) == ([0, 19], "days")


def test_dates_that_stay_open_are_asked_about_only_as_the_clock():
    text = "Tail,Date,Pin\nA,01/02/2025,9\nA,01/03/2025,8"
    with pytest.raises(InputError, match="day or the month first") as error:
        read(text)
    assert error.value.field == "date_order"
    assert times(read(text, date_order="day-first")) == [0, 28]
    assert times(read(text, date_order="month-first")) == [0, 1]
    assert times(read("Tail,Date,Hours,Pin\nA,02/01/2025,10,9\nA,01/03/2025,20,8")) == [10, 20]


def test_the_date_of_fitting_is_no_clock_and_a_slip_stops_one_aircraft():
    lines = [(tail, day(-50), day(10 * n), 9 - n) for tail in "AB" for n in range(3)]
    data = read(table("Tail,Fitted,Seen,Pin", [*lines, ("B", day(-50), "2025-02-30", 1)]))
    assert times(data) == [0, 10, 20]
    assert "“2025-02-30” is no date" in data.readings.faults["B"]


def test_later_and_earlier_dates_land_on_the_same_clock():
    first = read("Tail,Date,Pin,Event\nA,2025-02-01,9,\nA,2025-02-11,8,replaced")
    later = merged(first, read("Tail,Date,Pin\nA,2025-03-01,7"))
    assert times(later) == [0, 10, 28]
    earlier = merged(later, read("Tail,Date,Pin\nA,2025-01-30,10"))
    assert (times(earlier), earlier.readings.events[0].time) == ([0, 2, 12, 30], 12)
    with pytest.raises(InputError, match="a count of days in this file"):
        merged(first, read("Tail,Days,Pin\nA,40,7"))


def test_a_reading_below_detection_is_half_the_figure():
    data = read("Tail;Hours;Cr;Ni\nA;1;<1;<0,5\nA;2;1,5;< 0,5")
    assert [row[3] for row in rows(data)] == [0.5, 1.5, 0.25, 0.25]
    assert "3 readings such as “<1” were taken as half of that detection limit" in notes(data)


@pytest.mark.parametrize(
    ("cell", "limits", "value"),
    [
        ("<5", ",60", 2.5),
        (">100", ",60", 100),
        (">100", "10,", 100),
        ("<2", "2,", 1),
        ("<5", "2,", None),
        ("<100", ",60", None),
        (">50", ",60", None),
    ],
)
def test_a_bound_stands_only_if_it_shows_the_side_of_the_limit(cell, limits, value):
    data = read(f"Tail,Hours,Fe\nA,1,{cell}\nB,1,20", f"Parameter,Min,Max\nFe,{limits}")
    if value is None:
        assert "on which side of the limit" in data.readings.faults["A"]
    else:
        assert rows(data)[0][3] == pytest.approx(value)


PARAMETERS = "Swashplate play,MGB oil iron,Tail rotor vibration,Wear of brake,Engine vibration,Engine oil pressure"


def with_event(entry, heading="Event"):
    return f'Tail,Hours,{PARAMETERS},{heading}\nA,1,1,1,1,1,1,1,\nA,2,2,2,2,2,2,2,"{entry}"'


@pytest.mark.parametrize(
    ("entry", "parameters"),
    [
        ("Tail rotor replaced", {"Tail rotor vibration"}),
        ("Changed swashplate", {"Swashplate play"}),
        ("New brake fitted, WO 4471", {"Wear of brake"}),
        ("MGB replacement", {"MGB oil iron"}),
        ("Replaced swashplate and tail rotor", {"Swashplate play", "Tail rotor vibration"}),
        ("replaced engine vibration", {"Engine vibration"}),
    ],
)
def test_a_replacement_is_matched_to_its_parameter(entry, parameters):
    readings = read(with_event(entry)).readings
    assert {readings.parameter_names[event.parameter] for event in readings.events} == parameters


@pytest.mark.parametrize(
    "entry",
    [
        *("Tail rotor not replaced", "Swashplate to be replaced", "Replace swashplate", "Swashplate replaced?"),
        *("Tail rotor replacement due", "oil changed", "MGB oil changed", "Rotor replaced", "Main rotor replaced"),
        *("Swashplate bolt replaced", "Vibration changed", "Swashplate inspected, not replaced"),
    ],
)
def test_other_entries_are_reported_and_never_guessed(entry):
    data = read(with_event(entry))
    assert data.readings.events == ()
    assert f"“{entry}”" in notes(data)


def test_a_part_with_several_parameters_is_reported():
    data = read("Tail,Hours,Tail rotor play,Tail rotor vibration,Event\nA,1,1,1,Tail rotor replaced")
    assert data.readings.events == ()
    assert "it fits “Tail rotor play” and “Tail rotor vibration”" in notes(data)


def test_a_replacement_in_an_unused_column_is_asked_about():
    assert asked(with_event("Changed swashplate", "Work done"), "“Work done”") == "event_column"
    assert read(with_event("Washed", "Remarks")).readings.events == ()


def test_limits_go_by_the_column_that_names_the_readings():
    limits = "System,Check,Limit,Limit type\nGear,Pin,2,Min\nGear,Play,9,Max"
    data = read("Tail,Hours,Pin,Play\nA,1,5,5", limits)
    assert [(limit.lower, limit.upper) for limit in data.limits] == [(2, None), (None, 9)]
    asked(
        "Tail,Hours,Pin\nA,1,5", "“Warning limit” and “Reject limit”", limits="Name,Warning limit,Reject limit\nPin,3,2"
    )


def test_a_thousands_mark_is_no_restart():
    lines = [("A", day(30 * n), 40 + n % 2, f'"{700 + 100 * n:,}"', n) for n in range(6)]
    assert times(read(table("Tail,Date,Oil hours,TSO,Fe", lines)))[-1] == 1200


def test_a_running_total_under_any_heading_is_asked_about():
    asked("Tail,Hours,Cumulative,Fe\nA,40,410,12\nA,45,455,18\nA,50,505,25", "“Hours”", "“Cumulative”")
    asked("Tail,Oil hours,SMOH,Fe\nA,35,410,12\nA,40,610,18\nA,44,800,25", "“Oil hours”", "“SMOH”")
    assert times(read("Tail,Hours,Particles\nA,10,410\nA,20,900\nA,30,1500")) == [10, 20, 30]


def test_a_short_log_of_positions_with_their_own_times():
    lines = [(hub, "A", 200 * n + 7 * hub, 30 - 4 * hub * n) for hub in (1, 2) for n in range(4)]
    assert aircraft(table("Wheel,Tail,Landings,Pin", lines)) == ("A / 1", "A / 2")
    asked(table("Hub,Tail,Landings,Pin", lines), "“Hub”")
