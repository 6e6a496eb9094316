"""Which columns hold the readings, and so which of the three shapes the table has."""

import re
from collections.abc import Sequence

from fleetdash.tables.cells.numbers import Kind
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.settling import IGNORE, ColumnQuestion, Settling
from fleetdash.tables.columns.vocabulary import TOTALS, meaning, words
from fleetdash.tables.kinds.reading_columns.clues import Limited, unexplained
from fleetdash.tables.options import SHAPE_WORDS, Shape

_LOOKS_LIKE_ID = re.compile(r".*\d.*|[A-Z]{1,2}-[A-Z]{3,4}")


def take_values(settling: Settling, limited: Limited) -> None:
    if not settling.all("value"):
        settling.roles |= dict.fromkeys(numeric_columns(settling, limited), "value")
    elif not settling.all("parameter") and not settling.was_chosen("value"):
        settling.roles |= {column: "value" for column in settling.free() if limited.has(column.name)}
    if not settling.all("value"):
        raise ColumnQuestion(
            f"No column holds readings. The columns are {settling.table.column_names()}. "
            "Add the measured values, or choose their column.",
            "value_column",
            settling,
        )


def numeric_columns(settling: Settling, limited: Limited) -> list[SheetColumn]:
    has_header, ids_in_header = settling.table.header.row > 0, not settling.all("aircraft")

    def is_unmeasured_aircraft(column: SheetColumn) -> bool:
        is_blank = column.named and not settling.contents(column).filled.any()
        return ids_in_header and is_blank and _like_ids([column])

    def is_measured(column: SheetColumn) -> bool:
        contents = settling.contents(column)
        return contents.is_measured and (contents.kinds > Kind.CLOCK).sum() >= (contents.kinds == Kind.CLOCK).sum()

    return [
        column
        for column in unexplained(settling, limited)
        if (column.named or not has_header)
        and not (ids_in_header and " ".join(words(column.name)) in TOTALS)
        and (is_measured(column) or limited.has(column.name) or is_unmeasured_aircraft(column))
    ]


def has_one_plain_value(settling: Settling) -> bool:
    """One column headed "Value" or the like, which leaves the parameter to be named elsewhere."""
    return [bool(meaning(column.label)) for column in settling.all("value")] == [True]


def shape_of(settling: Settling, limited: Limited) -> Shape:
    values = settling.all("value")
    if settling.options.shape:
        return settling.options.shape
    if settling.all("aircraft") or len(values) == 1:
        return "rows" if settling.all("parameter") else "parameter-columns"
    if settling.all("parameter"):
        return "aircraft-columns"
    if any(limited.has(column.name) for column in values) or len({column.unit for column in values}) > 1:
        return "parameter-columns"
    one_parameter = limited.by_one_figure or len(limited.keys) == 1
    return "aircraft-columns" if one_parameter or _like_ids(values) else "parameter-columns"


def check_shape(settling: Settling, limited: Limited) -> None:
    values, shape = settling.all("value"), shape_of(settling, limited)
    if shape == "aircraft-columns" and settling.all("aircraft"):
        raise ColumnQuestion("With a column per aircraft, no other column can name the aircraft.", "shape", settling)
    if shape == "parameter-columns" and settling.all("parameter"):
        raise ColumnQuestion("With a column per parameter, no other column can name the parameter.", "shape", settling)
    if shape == "rows" and len(values) > 1:
        raise ColumnQuestion(
            f"A row per reading needs one column of values, and {settling.names(values)} all hold numbers. "
            "Name the right one “Value”, or choose it.",
            "value_column",
            settling,
        )
    _explain_sheets(settling, limited, shape)
    is_plain = bool(settling.all("parameter")) and _like_ids(values)
    if settling.options.shape is None and not settling.all("aircraft") and not is_plain:
        whose = "" if shape == "aircraft-columns" else ", all of one aircraft"
        settling.notes.append(
            f"No column names the aircraft, so the table was read as {SHAPE_WORDS[shape]}{whose}. "
            "If that is wrong, choose the shape or the aircraft column."
        )
    if shape == "aircraft-columns":
        # There a row belongs to no one aircraft.
        settling.roles |= dict.fromkeys(settling.all("event"), IGNORE)


def _explain_sheets(settling: Settling, limited: Limited, shape: Shape) -> None:
    """Stacked sheets are parameters, or aircraft, or else just later pages of the same log."""
    table = settling.table
    sheet = table.columns[-1]
    if len(table.sheet_names) == 1 or sheet in settling.roles:
        return
    has_limits = any(map(limited.has, table.sheet_names))
    if shape == "aircraft-columns":
        times = settling.all("time")
        if not has_limits and settling.distinct([*times, sheet]) <= 1.5 * settling.distinct(times):
            return
        role = "parameter"
    else:
        role = "parameter" if has_limits and has_one_plain_value(settling) else "aircraft"
    if not settling.all(role):
        settling.give(sheet, role)
        settling.notes.append(f"Each sheet was taken as one {role}.")


def _like_ids(columns: Sequence[SheetColumn]) -> bool:
    return all(_LOOKS_LIKE_ID.fullmatch(column.name) for column in columns)
