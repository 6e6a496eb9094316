"""Columns that only the course of the readings explains. All the data is synthetic."""

import random

import pytest

from fleetdash.tables.columns.settling import ColumnQuestion
from tests.support import notes, read

LIMITS = "Parameter,Upper\nLash,30"


def log(header, line):
    lines = [line(a, i) for a in range(3) for i in range(10)]
    rows = [",".join(map(str, [f"K-{number // 10}", *cells])) for number, cells in enumerate(lines)]
    return "\n".join([f"Tail,{header}", *rows])


def lash(a, i):
    return round(1 + i * (0.6 + 0.1 * a) + 0.04 * (i * 5 % 3), 2)


def renewed(heading, entry, usual="", at=5):
    return log(f"Hours,Lash,{heading}", lambda a, i: (50 * i, lash(a, i % 5), entry if i == at else usual))


def test_numbered_positions_read_in_turn_are_asked_about():
    text = log("Damper,Hours,Lash", lambda a, i: (1 + i % 2, 50 * i, round(lash(a, i) + 0.9 * (i % 2), 2)))
    with pytest.raises(ColumnQuestion, match="“Damper” divides"):
        read(text, LIMITS)
    assert len(read(text, LIMITS, columns={"Tail": "aircraft", "Damper": "aircraft"}).readings.aircraft_names) == 6


@pytest.mark.parametrize("seed", range(10))
def test_numbers_and_remarks_that_explain_nothing_are_let_be(seed):
    draw = random.Random(seed)

    def line(a, i):
        remark = draw.choice(["", "", "", "washed", "rain", "night check"])
        return 1 + i % 2, 50 * i, round(lash(a, i) + draw.gauss(0, 0.5), 2), remark

    assert len(read(log("Crew,Hours,Lash,Remarks", line), LIMITS).readings.aircraft_names) == 3


@pytest.mark.parametrize(("entry", "at"), [("Rod end o/h", 5), ("ex stores", 4)])
def test_words_at_a_step_back_are_asked_about_and_the_remedy_works(entry, at):
    text = renewed("Job", entry, "nil", at)
    with pytest.raises(ColumnQuestion, match=r"“Job”.*step back"):
        read(text, LIMITS)
    data = read(text, LIMITS, columns={"Job": "event"})
    assert data.readings.events == tuple((a, 0, 50 * at, "replaced") for a in range(3))
    assert f"step back there: “{entry}” for “Lash”" in notes(data)
    assert read(text, LIMITS, columns={"Job": "ignore"}).readings.events == ()


@pytest.mark.parametrize(("entry", "usual"), [("seen", "seen"), ("not replaced", ""), ("oil changed", "")])
@pytest.mark.parametrize("heading", ["Job", "Event"])
def test_routine_and_denying_words_at_a_step_back_are_no_replacement(heading, entry, usual):
    assert read(renewed(heading, entry, usual), LIMITS).readings.events == ()


def test_a_stray_reading_is_no_step_back():
    text = log("Hours,Lash,Event", lambda a, i: (50 * i, *((1, "cold") if i == 6 else (lash(a, i), ""))))
    assert read(text, LIMITS).readings.events == ()


def test_a_step_back_has_one_replacement():
    text = log("Hours,Lash,Event", lambda a, i: (50 * i, lash(a, i % 5), {4: "noisy", 5: "replaced"}.get(i, "")))
    assert [event.time for event in read(text, LIMITS).readings.events] == [250] * 3


@pytest.mark.parametrize("heading", ["Filter hrs", "Filter life"])
def test_a_larger_column_that_rises_is_offered_as_the_clock(heading):
    text = log(f"{heading},Gearbox use,Lash", lambda a, i: (20 + 30 * i, 700 + 30 * i, lash(a, i)))
    with pytest.raises(ColumnQuestion, match=r"“Gearbox use”.*Choose"):
        read(text, LIMITS)
    readings = read(text, LIMITS, columns={"Gearbox use": "time"}).readings
    assert (readings.time.max(), readings.parameter_names) == (970, ("Lash",))


@pytest.mark.parametrize("order", [range(10), range(9, -1, -1)])
def test_a_clock_that_counts_down_is_no_rival(order):
    text = log("Hrs until check,Ship hrs,Lash", lambda a, i: (900 - 50 * order[i], 50 * order[i], lash(a, order[i])))
    assert read(text, LIMITS).readings.time.max() == 450


def test_bookkeeping_is_not_used_and_a_measurement_with_no_limit_is():
    def line(a, i):
        hours = 40 * i + i * i
        return hours, hours + 50, 39 + 2 * i, 7100 + 3 * i + a, 2000 + 37 * i + a, lash(a, i)

    data = read(log("Hours,Recheck at,Flown,Card,Torque,Lash", line), LIMITS)
    assert data.readings.parameter_names == ("Lash", "Torque")
    assert "Not used: columns “Recheck at”, “Flown” and “Card”" in notes(data)
