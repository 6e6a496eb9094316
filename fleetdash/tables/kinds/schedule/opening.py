"""The sheets of a file that hold a status table or a due list, under headings of one row or two."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fleetdash.phrases import listed, quoted
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.columns.header import Header, find_header
from fleetdash.tables.columns.records import headed_sheets
from fleetdash.tables.columns.settling import TableKind
from fleetdash.tables.formats.sheet import Sheet
from fleetdash.tables.kinds.schedule.headings import heading_of
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile, Table, to_table

Headed = tuple[Sheet, Header]


def open_table(
    file: SourceFile, kind: TableKind, options: ReadOptions, choose: Callable[[list[Headed]], list[Headed]]
) -> Table:
    """`choose` picks the sheets to read from all of them, of which the likeliest comes first."""
    sheets = [(sheet, _tiered(sheet, header, kind)) for sheet, header in headed_sheets(file, kind, options)]
    sheets.sort(key=lambda pair: -len(roles_named(kind, pair[1])))
    chosen = choose(sheets)
    table = to_table(chosen)
    if len(chosen) == len(sheets):
        return table
    names = listed([quoted(sheet.name) for sheet, _ in chosen])
    others = listed([quoted(pair[0].name) for pair in sheets if pair not in chosen])
    return replace(table, notes=(*table.notes, f"Of the sheets, {names} gave the {kind.name}, and {others} did not."))


def roles_named(kind: TableKind, header: Header) -> set[str]:
    return {role for column in header.columns if (role := kind.named_by(column.label))}


def _tiered(sheet: Sheet, header: Header, kind: TableKind) -> Header:
    """Here "Hours" under "Interval" is a column's name, where in a table of readings it would be a unit."""
    if not header.row:
        return header
    above, labels, below = (_texts(sheet, header.row + step) for step in (-2, -1, 0))
    first_data_row = header.row
    if _are_sub_headings(below, labels):
        labels = _joined(labels, below)
        first_data_row += 1
    elif any(_is_clock(text) for text in labels) and _are_group_headings(above, labels):
        labels = _joined(above, labels)
    alone = Sheet.from_grid("", np.array([labels], dtype=object))
    return replace(header, first_data_row=first_data_row, columns=find_header(alone, kind.named_by, 1).columns)


def _texts(sheet: Sheet, index: int) -> list[str]:
    if not 0 <= index < len(sheet.codes):
        return [""] * sheet.codes.shape[1]
    return [clean_text(cell) for cell in sheet.cells[sheet.codes[index]]]


def _is_clock(text: str) -> bool:
    heading = heading_of(text)
    return heading.unit is not None and heading.stage is None


def _are_sub_headings(row: list[str], labels: list[str]) -> bool:
    own = [text for text, label in zip(row, labels, strict=True) if text and text != label]
    if not own or any(character.isdigit() for text in own for character in text):
        return False
    is_heading = [heading_of(text).unit or heading_of(text).stage or text[0] in "([" for text in own]
    return 2 * sum(map(bool, is_heading)) > len(own)


def _are_group_headings(row: list[str], labels: list[str]) -> bool:
    """A title such as "Due list" has a stage in it too, but does not stand above a clock."""
    return any(heading_of(text).stage and _is_clock(label) for text, label in zip(row, labels, strict=True))


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """A heading spreads to the right over the sub-headings that it was merged above."""
    labels, group = [], ""
    for top, bottom in zip(upper, lower, strict=True):
        if top or not (heading_of(bottom).unit or heading_of(bottom).stage):
            group = top
        labels.append(" ".join(dict.fromkeys(text for text in (group, bottom) if text)))
    return labels
