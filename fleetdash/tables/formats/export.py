"""Tables to CSV and xlsx, in which users' text can never become a formula."""

import csv
import datetime
import io
from collections.abc import Iterable, Mapping, Sequence

Cell = str | float | int | datetime.date | None
Rows = Iterable[Sequence[Cell]]

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def to_csv(rows: Rows) -> str:
    """Text that a spreadsheet would run gets a leading apostrophe."""
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(
        ["'" + cell if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell for cell in row]
        for row in rows
    )
    return output.getvalue()


def to_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    """The first row of each sheet is set in bold."""
    import xlsxwriter  # Only downloads need it, and the command starts faster without.

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True})
        as_date = workbook.add_format({"num_format": "yyyy-mm-dd"})
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            sheet.set_column(0, 30, 18)
            for row_number, row in enumerate(rows):
                for column, cell in enumerate(row):
                    if isinstance(cell, datetime.date):
                        sheet.write_datetime(row_number, column, cell, as_date)
                    elif cell is not None:
                        write = sheet.write_string if isinstance(cell, str) else sheet.write_number
                        write(row_number, column, cell, None if row_number else bold)
    return output.getvalue()
