"""CSV, TSV, aligned text and pasted cells to a Sheet."""

import csv
import io
import re
from itertools import islice

import numpy as np
import pandas as pd

from fleetdash.arrays import ObjectArray
from fleetdash.errors import InputError
from fleetdash.tables import sizes
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.cells.numbers import Kind, parse_cell
from fleetdash.tables.columns.vocabulary import meaning
from fleetdash.tables.formats.decoding import decode
from fleetdash.tables.formats.sheet import Sheet
from fleetdash.tables.options import ReadOptions, Separator

# In order of preference: a comma or a space may also stand inside a number.
SEPARATORS: dict[Separator, str] = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
SAMPLE_LINES = 60
SAMPLE_WIDTH = 2000
TITLE_ROWS = 100
_DECLARED = re.compile(r'"?sep=([\t;|,])"?[\t;|,]*\n', re.IGNORECASE)


def read_text(content: bytes, options: ReadOptions) -> Sheet:
    text, notes = decode(content, options.encoding)
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\x00", "")
    _refuse_other_formats(text)
    if declared := _DECLARED.match(text):
        text = text[declared.end() - 1 :]
    if options.separator:
        separator = SEPARATORS[options.separator]
    else:
        separator = declared[1] if declared else _likeliest_separator(text)
    if separator == " ":
        text = _single_spaced(text)
    return Sheet.from_grid("", _split(text, separator), comma_separated=separator == ",", notes=notes)


def _refuse_other_formats(text: str) -> None:
    opening = text[:2000]
    is_binary = len(re.findall(r"[\x01-\x08\x0e-\x1a]", opening)) > 5
    if is_binary or re.match(r"\s*(%PDF|<!doctype|<html|<table|<\?xml|[{\[]\s*[\"{])", opening, re.IGNORECASE):
        raise InputError("This is not a table of cells. Open it in a spreadsheet, and save it as xlsx or CSV.")


def _likeliest_separator(text: str) -> str:
    """The one that uncovers usual column names, and then the most digits in whole cells."""
    lines = [line[0][:SAMPLE_WIDTH] for line in islice(re.finditer(r"\S[^\n]*", text), SAMPLE_LINES)]

    # One column of numbers with decimal commas is not two columns.
    if (
        len(lines) > 1
        and all(parse_cell(line)[0] > Kind.TEXT for line in lines[1:])
        and not re.search(r",\S", lines[0])
    ):
        return "\t"

    def score(separator: str) -> tuple[int, int, int]:
        rows = [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines]
        rows = [row for row in rows if len(row) > 1]
        names = max((sum(meaning(clean_text(cell)) is not None for cell in row) for row in rows), default=0)
        numbers = "".join(cell for row in rows for cell in row if parse_cell(cell)[0] > Kind.TEXT)
        return min(names, 2) if numbers else 0, sum(map(str.isdigit, numbers)), names

    scores = {separator: score(separator) for separator in SEPARATORS.values()}
    best = max(list(scores)[:-1], key=scores.__getitem__)
    # Spaces stand in names and remarks too, so they only win where no other mark runs through the file.
    runs_through = sum(best in line for line in lines) > len(lines) / 2 and any(scores[best])
    if runs_through and (best != "," or scores[best][2] or (scores[best][1] and _commas_divide(lines))):
        return best
    # A file of dates and words has no numbers to score, and spaces that stand only in the header divide nothing.
    steady = [
        mark
        for mark in list(scores)[:-1]
        if lines and {line.count(mark) for line in lines} == {lines[0].count(mark)} - {0}
    ]
    if steady and (not any(scores[" "][:2]) or sum(" " in line.strip() for line in lines) <= len(lines) / 2):
        return best if best in steady else steady[0]
    return " " if scores[" "] > scores[best] else best


def _commas_divide(lines: list[str]) -> bool:
    """A row of headings has as many commas as most rows, and in those the commas are no part of a number."""
    rows = [(line, len(next(csv.reader([line], skipinitialspace=True)))) for line in lines]
    widths = [width for _, width in rows]
    usual = max(widths, key=widths.count)
    full = [line for line, width in rows if width == usual]
    if usual == 1 or any(parse_cell(cell)[0] > Kind.TEXT for cell in full[0].split(",")):
        return False
    joined = [any("," in word and parse_cell(word)[0] == Kind.TEXT for word in line.split()) for line in full]
    return joined[0] and sum(joined[1:]) > len(joined[1:]) / 2


def _single_spaced(text: str) -> str:
    """In aligned text, a header such as "Tail No.   Flight hours" is divided by its wider gaps."""
    *lines, rest = text.replace("\t", "  ").split("\n", SAMPLE_LINES) + [""] * (text.count("\n") < SAMPLE_LINES)
    widths = [len(line.split()) for line in lines if line.strip()]
    usual = max(set(widths), key=widths.count, default=0)
    for number, line in enumerate(lines):
        cells = re.split(r" {2,}", line.strip())
        if len(cells) == usual < len(line.split()) and '"' not in line:
            lines[number] = " ".join(f'"{cell}"' for cell in cells)
    return re.sub(r"(?m)^ +| +$", "", re.sub(" {2,}", " ", "\n".join([*lines, rest])))


def _split(text: str, separator: str) -> ObjectArray:
    content = text.rstrip().encode() + b"\n"
    characters = np.frombuffer(content, dtype=np.uint8)
    line_ends = np.flatnonzero(characters == ord("\n"))
    if len(line_ends) > sizes.MAX_READINGS + TITLE_ROWS:
        sizes.check_readings(len(line_ends), "rows")
    marks_per_line = np.diff(np.searchsorted(np.flatnonzero(characters == ord(separator)), line_ends), prepend=0)
    width = int(marks_per_line.max()) + 1
    if '"' in text:
        width = _quoted_width(text, separator)
    sizes.check_extent(len(line_ends), width)
    # The added first line fixes the width, so short and long rows all keep their place.
    frame = pd.read_csv(
        io.BytesIO(separator.join("x" * width).encode() + b"\n" + content),
        sep=separator,
        header=None,
        dtype=object,
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
    )
    return frame.to_numpy(dtype=object)[1:]


def _quoted_width(text: str, separator: str) -> int:
    """The widest row. Refuses a stray quotation mark, which would swallow the rows after it unseen."""
    reader = csv.reader(io.StringIO(text + '\n""\n'), delimiter=separator, skipinitialspace=True)
    width, row_number, line = 1, 0, 0
    try:
        for row_number, row in enumerate(reader, 1):  # noqa: B007
            width = max(width, len(row))
            if reader.line_num > line + 1 and any(_holds_rows(cell, separator, width) for cell in row):
                break
            line = reader.line_num
        else:
            if row == [""]:
                return width
    except csv.Error:
        row_number += 1
    raise InputError(f'Row {row_number} opens a quotation mark (") and does not close it. Remove or close the mark.')


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    return any(
        len(cells := line.split(separator)) >= max(width - 1, 2) and any(parse_cell(c)[0] > Kind.TEXT for c in cells)
        for line in cell.split("\n")[1:]
    )
