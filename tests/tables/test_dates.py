"""Dates beside a clock. The data is synthetic."""

import datetime
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import fleetdash
from fleetdash.tables.cells.dates import day_of, is_date, iso_dates
from fleetdash.tables.columns.settling import ColumnQuestion
from fleetdash.tables.kinds.importing import map_readings, open_readings, to_data_set
from fleetdash.tables.kinds.merging import merged
from fleetdash.tables.kinds.reading_dates import Dating
from fleetdash.tables.kinds.templates import template
from fleetdash.tables.options import SHAPE_WORDS, ReadOptions
from tests.support import notes, read, source

DAYS = [datetime.date(2026, 1, 5) + datetime.timedelta(days=23 * step) for step in range(14)]
ISO = [day.isoformat() for day in DAYS]


def log(cells, heading="Date", step=20, start=100):
    lines = [f'A-1,"{cell}",{start + step * n},{1 + n / 10}' for n, cell in enumerate(cells)]
    return "\n".join([f"Tail,{heading},Hours,Play", *lines])


def workbook(cells, epoch=None):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.epoch = epoch or book.epoch
    book.active.append(["Tail", "Date", "Hours", "Play"])
    for n, cell in enumerate(cells):
        book.active.append(["A-1", cell, 100 + 20 * n, 1 + n / 10])
    book.save(content)
    return content.getvalue()


def dates(data):
    return None if data.readings.days is None else list(iso_dates(data.readings.days))


def previewed(text, earlier=None, **choices):
    options = ReadOptions(**choices)
    opened = open_readings(source(text), options)
    dating = Dating(earlier and earlier.readings, asks=True)
    return to_data_set(opened, map_readings(opened, [], options), [], options, dating=dating)


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m-%d-%y", "%y-%m-%d", "%Y%m%d", "%d%b%y", "%d-%b-%Y"),
        *("%B %d, %Y", "%a %d/%m/%Y", "%A, %d %B %Y", "%m/%d/%Y 9:30 AM", "%Y-%m-%dT09:30:00+02:00", "%Y %b %d"),
        *("%d.%m.%Y г.", "%d. %m. %Y", "%Y/%m/%d (%a)", "%d%b%Y:09:30:00"),
    ],
)
def test_spellings(form):
    data = read(log([day.strftime(form) for day in DAYS], heading="Logged"))
    assert dates(data) == ISO
    assert data.readings.parameter_names == ("Play",)


def test_names_of_months_in_other_languages():
    cells = ["5 січня 2026 р.", "5 février 2026", "Do, 5. März 2026", "5 de abril de 2026", "5 мая 2026 г."]
    cells += ["5 juin 2026", "5 juil. 2026", "5 août 2026", "5-set-26", "5 Okt 2026", "5 нояб. 2026", "5 dic 2026"]
    assert dates(read(log(cells))) == [f"2026-{month:02}-05" for month in range(1, 13)]


@pytest.mark.parametrize("cell", ["Dec 2026", "A-101", "12 bar 30", "1234:30", "14/12", "12345678", "1 2 34"])
def test_what_is_no_date(cell):
    assert not is_date(cell)


def test_dates_of_programs():
    assert dates(read(workbook(DAYS))) == ISO
    assert dates(read(workbook(DAYS, CALENDAR_MAC_1904))) == ISO
    assert day_of(datetime.date(2026, 12, 14)) == 46370
    for heading in ("Date", "Inspected on"):
        assert dates(read(log([day_of(day) + 0.5 for day in DAYS], heading))) == ISO
    frame = pd.read_csv(io.StringIO(log(ISO)), parse_dates=["Date"])
    frame["Date"] = frame.Date.dt.tz_localize("Europe/Kyiv")
    row = fleetdash.rank(fleetdash.read_fleet(frame, limit=9), method="paper").to_frame().iloc[0]
    assert row.last_date == pd.Timestamp(DAYS[-1]) < row.due_date


def test_dates_that_a_spreadsheet_turned_round():
    cells = [datetime.date(d.year, d.day, d.month) if d.day <= 12 else d.strftime("%d/%m/%Y") for d in DAYS]
    data = read(workbook(cells))
    assert dates(data) == ISO
    assert "swapped back" in notes(data)
    assert dates(read(workbook([d if d.day <= 12 else d.strftime("%d/%m/%Y") for d in DAYS]))) == ISO


def test_the_hours_settle_the_order():
    assert dates(read(log(["10/01/2026", "03/02/2026"]))) == ["2026-01-10", "2026-02-03"]
    assert dates(read(log(["01/10/2026", "02/03/2026"]))) == ["2026-01-10", "2026-02-03"]
    assert dates(read(log(["01/02/2026", "01/03/2026"], step=60))) == ["2026-02-01", "2026-03-01"]


def test_an_open_order_warns_a_script_and_is_asked_on_the_preview():
    text = log(["01/02/2026", "01/03/2026"])
    assert dates(read(text)) is None
    assert "--date-order" in notes(read(text))
    with pytest.raises(ColumnQuestion) as question:
        previewed(text)
    assert question.value.field == "date_order"
    assert dates(previewed(text, date_order="month-first")) == ["2026-01-02", "2026-01-03"]
    assert dates(previewed(text, columns={"Date": "ignore"})) is None


def test_the_fleet_settles_the_order_of_an_added_file():
    earlier = read(log(["2026-10-20", "2026-11-20"]))
    for cell in ("03/12/2026", "12/03/2026"):
        assert dates(previewed(log([cell], start=140), earlier)) == ["2026-12-03"]


def test_earlier_use_settles_the_order_where_both_are_possible():
    header = "Tail,Date,Hours,Play\n"
    earlier = read(header + "".join(f"A-{n},2026-10-01,100,1\nA-{n},2026-12-01,222,2\n" for n in (5, 6, 7)))
    added = header + "".join(f"A-{n},0{n}/01/2027,290,3\n" for n in (5, 6, 7))
    assert dates(previewed(added, earlier)) == ["2027-01-05", "2027-01-06", "2027-01-07"]


def test_an_unreadable_date_is_named_and_blank():
    data = read(log([*ISO[:2], "31/02/2026", "soon", ISO[4]]))
    assert dates(data) == [*ISO[:2], None, None, ISO[4]]
    assert "“31/02/2026” is no date, so rows 4 and 5" in notes(data)
    assert not data.readings.faults


def test_a_clock_that_goes_against_unusual_dates_is_only_warned_of():
    cells = [day.strftime("%a %d/%m/%Y") for day in DAYS]
    assert "does not rise with “Date”" in notes(read(log(cells, step=-5)))


def test_the_date_of_the_reading_among_others():
    lines = [f"A-1,2010-05-20,{day + datetime.timedelta(90)},{day},{100 + n * 20},{n}" for n, day in enumerate(DAYS)]
    text = "\n".join(["Tail,Born,Next due,Logged,Hours,Play", *lines])
    assert dates(read(text)) == ISO
    assert dates(read(text, columns={"Next due": "date"}))[0] == "2026-04-05"
    assert dates(read(text, columns={"Logged": "ignore"})) is None


def test_dates_are_filled_down_a_round_but_not_down_a_record():
    text = "Date,Tail,Hours,Play\n2026-01-20,A,100,1\n,B,500,1\n2026-02-20,A,150,2\n,B,560,2"
    assert dates(read(text)) == ["2026-01-20", "2026-02-20"] * 2
    assert dates(read(log([ISO[0], "", "", ISO[3], "", ""]))) == [ISO[0], None, None, ISO[3], None, None]


def test_a_repeated_reading_keeps_its_later_date():
    text = "Tail,Date,Hours,Play\nA,2026-01-20,100,1\nA,2026-02-20,150,2\nA,2026-05-20,150,2"
    assert dates(read(text)) == ["2026-01-20", "2026-05-20"]


@pytest.mark.parametrize("shape", SHAPE_WORDS)
def test_every_shape_has_dates(shape):
    assert dates(read(template(shape))) == ["2026-01-15", "2026-03-02", "2026-04-20"] * 4


def test_merging_keeps_dates_from_either_side():
    dated, undated = read(log(ISO[:2])), read("Tail,Hours,Play\nA-1,100,1\nA-1,120,1.1\nA-1,140,1.2")
    assert dates(merged(dated, undated)) == dates(merged(undated, dated)) == [*ISO[:2], None]
    assert dates(merged(dated, read(log(["2026-01-30"], start=120)))) == [ISO[0], "2026-01-30"]
    assert merged(undated, undated).readings.day is None


def test_a_version_keeps_the_notes_that_still_matter():
    text = "Tail,Date,Hours,Fe\nA,2026-01-20,100,<1\nA,soon,150,2\nA,2026-03-20,200,3\nA,2026-03-20,200,4\n"
    first = read(text + "B,2026-01-20,100,1\nB,2026-02-20,150,x", limit=9)
    later = first
    for hours in (250, 300):
        later = merged(later, read(f"Tail,Hours,Fe\nA,{hours},5"))
    for words in ("detection limit", "is no date", "another value", "B gets no forecast"):
        assert notes(later).count(words) == 1
    assert np.isnan(later.readings.day).sum() == 3
