"""Two xlsx formats change what a number means to its reader: 0.3 shown as 30 %, and 7 shown as 007."""

import io
import re
import warnings
import zipfile

from fleetdash.arrays import ObjectArray

_SUCH_A_FORMAT = re.compile(rb'<(?:\w+:)?xf [^>]*numFmtId="(?:9|10)"|formatCode="(?:00+|[0#.,\\ ]+%)"')
_PERCENT = re.compile(r"[0#.,\\ ]+%")


def show_as_formatted(content: bytes, grids: dict[str, ObjectArray]) -> None:
    """Rewrite such cells in the sheets' `grids`. The quick reader drops formats, so a slow one runs only if needed."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/styles.xml" not in archive.namelist() or not _SUCH_A_FORMAT.search(archive.read("xl/styles.xml")):
            return
    import openpyxl

    with warnings.catch_warnings(action="ignore"):
        workbook = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        for name, grid in grids.items():
            for row, cells in enumerate(workbook[name].iter_rows(max_row=grid.shape[0], max_col=grid.shape[1])):
                for column, cell in enumerate(cells):
                    if isinstance(number := grid[row, column], float):
                        grid[row, column] = _shown(number, cell.number_format or "")


def _shown(number: float, number_format: str) -> float | str:
    if _PERCENT.fullmatch(number_format):
        return round(100 * number, 10)
    if re.fullmatch("00+", number_format) and number.is_integer():
        return f"{number:0{len(number_format)}.0f}"
    return number
