"""Find a sheet's column names among its title rows, group rows and rows of units."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from fleetdash.errors import InputError
from fleetdash.tables.cells.names import clean_text, name_key
from fleetdash.tables.cells.numbers import Kind, parse_cell
from fleetdash.tables.cells.units import known_unit, split_unit
from fleetdash.tables.columns.vocabulary import meaning
from fleetdash.tables.formats.sheet import Sheet, column_letter
from fleetdash.tables.options import Role

SEARCH_ROWS = 100
SEARCH_COLUMNS = 60
MOST_HEADER_ROWS = 4

RoleOf = Callable[[str], str | None]


@dataclass(frozen=True)
class SheetColumn:
    position: int
    label: str  # distinct within the table
    name: str  # the label without its unit
    unit: str
    named: bool

    @property
    def letter(self) -> str:
        return column_letter(self.position)


@dataclass(frozen=True)
class Header:
    row: int  # as the file counts; 0 if there is no header
    first_data_row: int  # counted from 0
    columns: tuple[SheetColumn, ...]
    title: str

    @property
    def roles(self) -> set[Role]:
        return _roles([column.label for column in self.columns])


def find_header(sheet: Sheet, role_of: RoleOf, row: int | None = None) -> Header:
    """The header is the row with the most names that have a role, or else the last row of words above the numbers."""
    if row is not None and row > len(sheet.codes):
        raise InputError(f"The header cannot be row {row}: the last row is {len(sheet.codes)}.", "header_row")
    top = _header_index(sheet, role_of) if row is None else row - 1
    if top < 0:
        return Header(0, 0, _columns([[""] * sheet.codes.shape[1]]), "")
    tiers = [_texts(sheet, top)]
    below = top + 1
    while below < min(top + MOST_HEADER_ROWS, len(sheet.codes)) and _continues(tiers[0], _texts(sheet, below)):
        tiers.append(_texts(sheet, below))
        below += 1
    names = [text for text in tiers[0] if text]
    if top > 0 and len(tiers) == 1 and len(set(names)) < len(names):
        tiers.insert(0, _texts(sheet, top - 1))
    title = " ".join(text for index in range(min(top, SEARCH_ROWS)) for text in _texts(sheet, index) if text)
    return Header(top + 1, below, _columns(tiers), title)


def _texts(sheet: Sheet, index: int, width: int | None = None) -> list[str]:
    return [clean_text(cell) for cell in sheet.cells[sheet.codes[index, :width]]]


def _is_number(text: str) -> bool:
    return parse_cell(text)[0] > Kind.TEXT


def _roles(labels: list[str]) -> set[Role]:
    return {found.role for label in labels if label and (found := meaning(label))}


def _header_index(sheet: Sheet, role_of: RoleOf) -> int:
    rows = [_texts(sheet, index, SEARCH_COLUMNS) for index in range(min(len(sheet.codes), SEARCH_ROWS))]
    filled = [sum(map(bool, row)) for row in rows]
    # "Aircraft: Mi-8" above the table has a usual name too, but is narrower than the table.
    scores = [
        (len({role_of(text) for text in row if text} - {None}), not any(map(_is_number, row)), count)
        if count > 1 or max(filled) == 1
        else (0, False, 0)
        for row, count in zip(rows, filled, strict=True)
    ]
    best = max(range(len(rows)), key=scores.__getitem__, default=-1)
    if best >= 0 and scores[best][0]:
        narrow = filled[best] <= 2 < max(filled) and not _continues(rows[best], (rows[best + 1 :] or [[]])[0])
        if not narrow or scores[best][0] > 1:
            return best
    widest = max(filled, default=0)
    data = next((i for i, row in enumerate(rows) if 2 * filled[i] > widest and any(map(_is_number, row))), len(rows))
    return next((index for index in reversed(range(data)) if 2 * filled[index] > widest), -1)


def _continues(header: list[str], row: list[str]) -> bool:
    """Whether `row` is a further tier of the header, such as its units, rather than data."""
    if not any(row):
        return False
    keys = [
        (above, below)
        for above, below in zip(header, row, strict=True)
        if (found := meaning(above)) and found.role in ("time", "parameter")
    ]
    if any(below and below != above and not _is_unit_label(below) for above, below in keys):
        return False
    pairs = [(above, below) for above, below in zip(header, row, strict=True) if below and below != above]
    if pairs and all(_is_unit_label(below) for _, below in pairs):
        return True
    pairs = [(above, below) for above, below in pairs if parse_cell(below)[0] > Kind.MISSING]
    names = [above for above in header if above]
    is_whole = len(set(names)) == len(names) and all(above for above, _ in pairs)
    if is_whole and (header[0], row[0]) in pairs:
        # A first row of data whose numbers are missing.
        return False
    # Sub-headings stand where a merged heading has left the header blank, or in a row with no time and no numbers.
    signs = (any(not above for above, _ in pairs), bool(keys) and len(pairs) > 1, not any(map(_is_number, row)))
    return sum(signs) >= 2


def _is_unit_label(text: str) -> bool:
    return bool(known_unit(text)) or text == "-" or (text[0] in "([" and text[-1] in ")]")


def _columns(tiers: list[list[str]]) -> tuple[SheetColumn, ...]:
    labels = _joined_tiers(tiers)
    label_counts = Counter(map(name_key, labels))
    name_counts = Counter(name_key(split_unit(label)[0]) for label in labels)
    columns = []
    for position, text in enumerate(labels):
        name, unit = split_unit(text)
        label = text or f"Column {column_letter(position)}"
        if text and label_counts[name_key(text)] > 1:
            label = f"{name} [column {column_letter(position)}]"
        distinct = text and name_counts[name_key(name)] == 1
        columns.append(SheetColumn(position, label, name if distinct else label, unit, named=bool(text)))
    return tuple(columns)


def _joined_tiers(tiers: list[list[str]]) -> list[str]:
    """One label for each column. A heading spreads to the right over the sub-headings that it was merged above."""
    labels = []
    spreading = [""] * len(tiers)
    for cells in zip(*tiers, strict=True):
        first = next((tier for tier, text in enumerate(cells) if text), len(cells))
        is_unit = [tier > 0 and bool(text) and _is_unit_label(text) for tier, text in enumerate(cells)]
        spreading[first:] = cells[first:]
        if first == len(cells) or is_unit[first]:
            spreading = [""] * len(tiers)
        parts = list(dict.fromkeys(text for text, unit in zip(spreading, is_unit, strict=True) if text and not unit))
        # Under a heading such as "Aircraft" or "Readings", the sub-heading alone is the name.
        if len(parts) == 2 and (meaning(parts[1]) or _roles(parts[:1]) & {"aircraft", "parameter", "value"}):
            parts = parts if meaning(" ".join(parts)) else parts[1:]
        label = " ".join(parts)
        unit = next((text.strip("()[]") for text, unit in zip(cells, is_unit, strict=True) if unit), "")
        labels.append(f"{label} ({unit})" if label and known_unit(unit) and not split_unit(label)[1] else label)
    return labels
