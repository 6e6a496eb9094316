"""A report's table, cut to fit a slide in type that can be read. Sizes are in inches, and type in points."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from fleetdash.briefing.text import LEADING, height_of, lines_of, width_of
from fleetdash.phrases import NO_VALUE, listed
from fleetdash.reports.report import Column, ReportTable

LARGE, USUAL, SMALLEST = 14, 12, 11
CELL_MARGIN, TEXT_INDENT, ROW_PADDING = 0.07, 0.12, 0.1
TITLE_HEIGHT, CAPTION_POINTS = 0.34, 10
# A column of text wraps rather than grow past the first of these, and a cell is cut at the second.
NARROW_TEXT, LONGEST_CELL = 1.4, 300
NARROWEST_TIME_LINE, WIDEST_TIME_LINE = 1.5, 3.2
# The columns of one slide must also fit a printed page, in a wider typeface.
PRINTED_WIDTH = 10.0
Row = dict[str, Any]


@dataclass(frozen=True)
class FittedTable:
    title: str
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    points: float
    widths: Sequence[float]  # with one more for the time line, if there is a scale
    scale: Sequence[tuple[float, str]] = ()

    @property
    def heights(self) -> list[float]:
        """Of the header, and then of each row."""
        header = self._height([column.label for column in self.columns], is_header=True)
        return [header, *(self._height(self.cells(row)) for row in self.rows)]

    @property
    def height(self) -> float:
        return TITLE_HEIGHT + sum(self.heights) + caption_height(self.caption, sum(self.widths))

    @property
    def status_key(self) -> str:
        """The column that takes a row's colour."""
        return next((column.key for column in self.columns if column.key == "standing"), self.columns[0].key)

    def as_table(self) -> ReportTable:
        return ReportTable("", self.title, self.columns, self.rows, self.caption, self.scale)

    def indent(self, place: int) -> float:
        """Text keeps its distance from a column of figures on its left."""
        follows_figures = place > 0 and self.columns[place - 1].kind != "text"
        return TEXT_INDENT if follows_figures and self.columns[place].kind == "text" else 0

    def cells(self, row: Row) -> list[str]:
        return [_cell(column, row) for column in self.columns]

    def _height(self, texts: Sequence[str], is_header: bool = False) -> float:
        lines = 1
        for place, (column, text) in enumerate(zip(self.columns, texts, strict=True)):
            room = self.widths[place] - 2 * CELL_MARGIN - self.indent(place)
            may_be_bold = is_header or column.links or column.key == self.status_key
            lines = max(lines, lines_of(text, self.points, room, may_be_bold))
        return lines * self.points * LEADING / 72 + ROW_PADDING


def caption_height(caption: str, width: float) -> float:
    return 0.06 + height_of(caption, CAPTION_POINTS, width) if caption else 0


def first_rows(table: ReportTable, width: float, height: float) -> tuple[FittedTable, bool]:
    """As much of the table's beginning as fits, and whether that is all that the briefing has of it."""
    for count in range(min(len(table.rows), int(height / 0.25)), -1, -1):
        rows = table.rows[:count]
        told = _filled(table.columns, rows)
        columns = _first_columns(told, rows, min(width, PRINTED_WIDTH))
        sentences = [_rows_words(table, 0, count)]
        if rest := [column.label for column in told if column not in columns]:
            sentences.append(f"No room here for: {listed(rest, 3)}.")
        is_whole = count == len(table.rows) and not rest
        for points in (LARGE, USUAL, SMALLEST) if is_whole else (USUAL, SMALLEST):
            if points > SMALLEST and _natural_width(columns, rows, points, table) > width:
                continue
            fitted = _fitted(table, columns, rows, points, width, sentences)
            if fitted.height <= height or (count <= 1 and points == SMALLEST):
                return fitted, is_whole
    return _fitted(table, table.columns, (), SMALLEST, width, []), False


def pages_of(table: ReportTable, width: float, height: float) -> list[FittedTable]:
    """The whole table. Its rows are shared evenly, so that no page is left with a stray few."""
    plain = replace(table, scale=(), caption="" if table.scale else table.caption)
    count, pages = len(table.rows), []
    groups = _column_groups(_filled(table.columns, table.rows), table.rows, min(width, PRINTED_WIDTH))
    for group, columns in enumerate(groups, 1):
        points = USUAL if _natural_width(columns, table.rows, USUAL, plain) <= PRINTED_WIDTH else SMALLEST
        whole = _fitted(plain, columns, table.rows, points, width, [])
        part = f"Columns: part {group} of {len(groups)}." if len(groups) > 1 else ""
        for page_count in range(math.ceil(whole.height / height), count + 2):
            ends = [count * page // page_count for page in range(page_count + 1)]
            split = [
                replace(whole, rows=table.rows[a:b], caption=_joined(_rows_words(table, a, b), part, plain.caption))
                for a, b in pairwise(ends)
            ]
            if page_count >= count or all(each.height <= height for each in split):
                pages += split
                break
    return pages


def _fitted(
    table: ReportTable, columns: Sequence[Column], rows: Sequence[Row], points: float, width: float, said: list[str]
) -> FittedTable:
    natural = [_natural(column, rows, points) for column in columns]
    least = [_least(column, rows, points) for column in columns]
    has_time_line = width - sum(least) >= NARROWEST_TIME_LINE and any(row.get("span") for row in rows)
    scale = table.scale if has_time_line else ()
    time_line = [min(max(width - sum(natural), NARROWEST_TIME_LINE), WIDEST_TIME_LINE)] if scale else []
    room = width - sum(time_line)
    if sum(least) < room < sum(natural):
        share = (room - sum(least)) / (sum(natural) - sum(least))
        widths = [low + share * (high - low) for low, high in zip(least, natural, strict=True)]
    else:
        wanted = natural if sum(natural) <= room else least
        widths = [each * room / sum(wanted) for each in wanted]
    # Under a time line, the caption explains its marks.
    caption = _joined(*said, "" if table.scale and not scale else table.caption)
    return FittedTable(table.title, caption, columns, rows, points, [*widths, *time_line], scale)


def _column_groups(columns: Sequence[Column], rows: Sequence[Row], width: float) -> list[list[Column]]:
    """Each begins with the columns that say which row it is."""
    naming = 2 if len(columns) > 2 and columns[1].links else 1
    head, rest = list(columns[:naming]), list(columns[naming:])
    needs = {column: _least(column, rows, SMALLEST) for column in columns}
    for count in range(1, len(rest) + 1):
        size = math.ceil(len(rest) / count)
        groups = [head + rest[first : first + size] for first in range(0, len(rest), size)]
        if size == 1 or all(sum(needs[column] for column in group) <= width for group in groups):
            return groups
    return [head]


def _filled(columns: Sequence[Column], rows: Sequence[Row]) -> list[Column]:
    """The first column, and each other that has something in these rows."""
    return [columns[0], *(each for each in columns[1:] if any(_cell(each, row) not in ("", NO_VALUE) for row in rows))]


def _first_columns(columns: Sequence[Column], rows: Sequence[Row], width: float) -> list[Column]:
    kept = list(columns)
    while len(kept) > 2 and sum(_least(column, rows, SMALLEST) for column in kept) > width:
        kept.pop()
    return kept


def _natural_width(columns: Sequence[Column], rows: Sequence[Row], points: float, table: ReportTable) -> float:
    return sum(_natural(column, rows, points) for column in columns) + (NARROWEST_TIME_LINE if table.scale else 0)


def _natural(column: Column, rows: Sequence[Row], points: float) -> float:
    """No cell wraps, and the heading takes two or three lines at most."""
    texts = [*column.label.split(), *(_cell(column, row) for row in rows)]
    widest = max((width_of(text, points, bold=True) for text in texts), default=0)
    return (
        max(widest, width_of(column.label, points, bold=True) / 2.2)
        + 2 * CELL_MARGIN
        + (TEXT_INDENT if column.kind == "text" else 0)
        + 0.02
    )


def _least(column: Column, rows: Sequence[Row], points: float) -> float:
    natural = _natural(column, rows, points)
    if column.kind != "text" or column.links:
        return min(natural, 2 * NARROW_TEXT)
    # Long sentences get more, or one row would fill a slide.
    return min(natural, max(NARROW_TEXT, min(natural / 3, 2 * NARROW_TEXT)))


def _cell(column: Column, row: Row) -> str:
    text = column.shown_in(row)
    return text if len(text) <= LONGEST_CELL else f"{text[: LONGEST_CELL - 1]}…"


def _rows_words(table: ReportTable, first: int, end: int) -> str:
    total = len(table.rows) + table.rows_left_out
    if end - first == total:
        return ""
    if not first:
        return f"The first {end:,} of {total:,} rows."
    kept = " A briefing keeps no more." if table.rows_left_out and end == len(table.rows) else ""
    return f"Rows {first + 1:,} to {end:,} of {total:,}.{kept}"


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
