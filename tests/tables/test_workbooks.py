import io
from typing import get_args

import pytest
import xlsxwriter

from fleetdash.errors import InputError
from fleetdash.tables.formats.export import to_xlsx
from fleetdash.tables.kinds.templates import template
from fleetdash.tables.options import Shape
from tests.support import FILES, notes, read, rows, three_aircraft

HEADER = ["aircraft", "hours", "wear"]


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_each_kind_of_workbook_gives_the_clean_readings_and_limits(extension):
    data = read(FILES / f"three-aircraft.{extension}")
    assert (rows(data), data.limits) == (rows(three_aircraft()), three_aircraft().limits)


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_hours_formatted_as_a_time_are_not_read_as_days(extension):
    times = [time for _, _, time, _ in rows(read(FILES / f"durations.{extension}"))]
    assert times == [12.5, 24, 100.25, 1234.5, 2400.75]


def test_a_cell_with_a_spreadsheet_error_is_not_taken_for_a_number():
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as workbook:
        sheet = workbook.add_worksheet()
        for number, row in enumerate([HEADER, ["007", 1, 1], ["007", 2]]):
            sheet.write_row(number, 0, row)
        sheet.write_formula(2, 2, "=1/0", value="#DIV/0!")
    data = read(output.getvalue())
    assert rows(data) == [("007", "wear", 1, 1)]
    assert "1 blank reading: row 3" in notes(data)


def test_the_sheet_of_readings_is_found_and_others_are_named():
    content = to_xlsx({"Notes": [["Read me"]], "Log": [HEADER, ["A", 1, 1]], "Old": [["tail", "FH", "x"], ["B", 1, 1]]})
    assert "Read sheet “Log”, and not “Notes” and “Old”" in notes(read(content))
    assert rows(read(content, sheet="old")) == [("B", "x", 1, 1)]
    with pytest.raises(InputError, match="The sheets are “Notes”, “Log” and “Old”"):
        read(content, sheet="New")


def test_like_sheets_are_years_or_aircraft_or_parameters():
    years = to_xlsx({"2023": [HEADER, ["A", 1, 1]], "2024": [HEADER, ["A", 2, 2]]})
    aircraft = to_xlsx({name: [HEADER[1:], [1, 1]] for name in ("A", "B")})
    parameters = to_xlsx({name: [["tail", "hours", "value"], ["A", 1, len(name)]] for name in ("leak", "rattle")})
    assert rows(read(years)) == [("A", "wear", 1, 1), ("A", "wear", 2, 2)]
    assert rows(read(aircraft)) == [("A", "wear", 1, 1), ("B", "wear", 1, 1)]
    assert rows(read(parameters)) == [("A", "leak", 1, 4), ("A", "rattle", 1, 6)]


def test_every_template_holds_the_same_readings_and_limits():
    first, *others = (read(template(shape)) for shape in get_args(Shape))
    assert len(rows(first)) == 12
    assert all(limit.is_set for limit in first.limits)
    assert [(rows(data), data.limits, data.notes) for data in others] == [(rows(first), first.limits, ())] * 2


def test_a_sheet_with_one_more_column_is_still_read():
    content = to_xlsx({"A": [HEADER[1:], [1, 1]], "B": [["Remarks", "wear", "hours"], ["watch", 9, 1]]})
    assert rows(read(content)) == [("A", "wear", 1, 1), ("B", "wear", 1, 9)]


def test_later_pages_of_a_column_per_aircraft_continue_it():
    content = to_xlsx({year: [["hours", "A-1", "A-2"], [time, 5, 6]] for year, time in (("2023", 100), ("2024", 200))})
    assert rows(read(content))[:2] == [("A-1", "value", 100, 5), ("A-1", "value", 200, 5)]


def test_percentages_and_padded_ids_read_as_they_are_shown():
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        for column, (value, shown) in enumerate([(7, "000"), (100, "0"), (0.3, "0%")]):
            sheet.write(1, column, value, workbook.add_format({"num_format": shown}))
    assert rows(read(output.getvalue())) == [("007", "wear", 100, 30)]
