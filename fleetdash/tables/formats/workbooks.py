"""xlsx, xls and ods to Sheets."""

import datetime
import io
import re
import zipfile
import zlib
from functools import lru_cache
from xml.parsers import expat

import numpy as np
from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError, SheetVisibleEnum

from fleetdash.arrays import ObjectArray
from fleetdash.errors import InputError
from fleetdash.tables import sizes
from fleetdash.tables.formats.sheet import Sheet
from fleetdash.tables.formats.shown_formats import show_as_formatted
from fleetdash.tables.formats.workbook_size import check_unpacked

_Ranges = list[tuple[tuple[int, int], tuple[int, int]]]
_ZIP = b"PK\x03\x04"
_XLS = b"\xd0\xcf\x11\xe0"
_ISO_DURATION = re.compile(r"PT(\d+)H(\d+)M(\d+)(?:\.\d+)?S")
_DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, RuntimeError, ValueError, OSError)


def is_workbook(content: bytes) -> bool:
    """By content, because exports often have the wrong extension."""
    return content.startswith((_ZIP, _XLS))


def read_workbook(content: bytes, wanted: str | None = None) -> list[Sheet]:
    """The visible sheets that hold anything, and the `wanted` one even if it is hidden."""
    try:
        if content.startswith(_ZIP):
            check_unpacked(content)
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as workbook:
            grids: dict[str, ObjectArray] = {}
            merges: dict[str, _Ranges] = {}
            for about in workbook.sheets_metadata:
                if about.visible == SheetVisibleEnum.Visible or about.name == wanted:
                    source = workbook.get_sheet_by_name(about.name)
                    if source.end is not None:
                        sizes.check_extent(source.end[0] + 1, source.end[1] + 1)
                        grids[about.name], merges[about.name] = _grid(source), source.merged_cell_ranges or []
                        sizes.check_extent(sum(grid.size for grid in grids.values()), 1)
            if content.startswith(_ZIP):
                show_as_formatted(content, grids)
            return [_merged(name, grid, merges[name]) for name, grid in grids.items()]
    except InputError:
        raise
    except PasswordError:
        raise InputError("The workbook has a password. Save a copy without one.") from None
    except _DAMAGE as error:
        raise InputError(f"The workbook is damaged ({error}). Open it in a spreadsheet and save it again.") from None


def _grid(source: CalamineSheet) -> ObjectArray:
    rows = source.to_python(skip_empty_area=False)
    # Most cells are numbers, which need nothing, and the others repeat.
    plain = lru_cache(100_000, typed=True)(plain_cell)
    cells = [[cell if type(cell) is float and cell == cell else plain(cell) for cell in row] for row in rows]
    return np.array(cells, dtype=object, ndmin=2)


def _merged(name: str, grid: ObjectArray, ranges: _Ranges) -> Sheet:
    # Only downwards: a title merged across the table is not a row of data.
    for (top, left), (bottom, _) in ranges:
        if top < grid.shape[0] and left < grid.shape[1]:
            grid[top : bottom + 1, left] = grid[top, left]
    return Sheet.from_grid(name, grid)


def plain_cell(cell: object) -> str | float:
    """A cell as a float or as text. Hours formatted as [h]:mm arrive as a time, a duration or a date in 1900."""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float | int):
        return float(cell) if cell == cell else "NaN"
    if isinstance(cell, str):
        duration = _ISO_DURATION.fullmatch(cell)
        return ":".join(duration.groups()) if duration else cell
    if isinstance(cell, datetime.time):
        cell = datetime.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, datetime.date) and cell.year < 1920:
        cell = _since_day_zero(cell)
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    return str(cell)


def _since_day_zero(date: datetime.date) -> datetime.timedelta:
    moment = date if isinstance(date, datetime.datetime) else datetime.datetime.combine(date, datetime.time())
    # Spreadsheets count a 29 February 1900 that never was.
    day_zero = datetime.datetime(1899, 12, 30 if moment >= datetime.datetime(1900, 3, 1) else 31)
    return moment - day_zero
