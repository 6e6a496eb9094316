"""Measure a zipped workbook before it is opened: a small file can unpack to more than memory holds."""

import io
import re
import zipfile
from xml.parsers import expat

from fleetdash.errors import InputError
from fleetdash.tables import sizes

_CELL_COLUMN = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)\d+["'][^>/]*>""")
_CELL_ROW = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br=["'][A-Za-z]+(\d+)["'][^>/]*>""")
# A cell beyond column Z or row 999,999.
_FAR_CELL = re.compile(rb"""r=["'][A-Za-z](?:[A-Za-z]+\d|\d{7})""")
_NEAR_CELLS = 26 * 999_999


def check_unpacked(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.infolist()
        sizes.check_bytes(sum(part.file_size for part in parts), unpacked=True)
        names = {part.filename.lower() for part in parts}
        if "xl/workbook.bin" in names or not names & {"xl/workbook.xml", "content.xml"}:
            raise InputError("This is not an xlsx, xls or ods workbook. Unpack it, or save it in one of those formats.")
        for part in parts:
            # Reading fails on a part that is larger than it claims.
            xml = archive.read(part)
            if part.filename == "content.xml":
                _OdsExtent().check(xml)
            elif b"sheetData" in xml:
                _check_xlsx_extent(xml)


def _check_xlsx_extent(xml: bytes) -> None:
    """Only cells with content count: formatting often runs to the sheet's far edge."""
    if _NEAR_CELLS <= sizes.MAX_CELLS and not _FAR_CELL.search(xml):
        return
    letters = max(set(_CELL_COLUMN.findall(xml)), key=lambda name: (len(name), name.upper()), default=b"")
    columns = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper()[:8])))
    sizes.check_extent(max((int(row[:12]) for row in set(_CELL_ROW.findall(xml))), default=0), columns)


class _OdsExtent:
    """In ods, one element can stand for any number of repeated rows or columns."""

    def __init__(self) -> None:
        self.earlier_cells = self.rows = self.column = self.filled_rows = self.filled_columns = 0

    def check(self, xml: bytes) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._element
        parser.Parse(xml, True)

    def _element(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.earlier_cells += self.filled_rows * self.filled_columns
            sizes.check_extent(self.earlier_cells, 1)
            self.rows = self.filled_rows = self.filled_columns = 0
        elif tag == "table:table-row":
            self.rows += int(attributes.get("table:number-rows-repeated", 1))
            self.column = 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.column += int(attributes.get("table:number-columns-repeated", 1))
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                self.filled_rows, self.filled_columns = self.rows, max(self.filled_columns, self.column)
                sizes.check_extent(self.filled_rows, self.filled_columns)
