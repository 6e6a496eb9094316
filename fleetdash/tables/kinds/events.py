"""The optional column of events: a part was replaced, or an aircraft failed or was retired."""

from collections.abc import Sequence

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.phrases import counted, listed, quoted
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.vocabulary import words
from fleetdash.tables.kinds.readings import Event, EventKind
from fleetdash.tables.table import Table

_WORDS: dict[EventKind, str] = {
    "replaced": "replaced replacement replace renewed changed замена заменен заменена заменено заміна замінено",
    "failed": "failed failure fail отказ отказал відмова відмовив",
    "retired": "retired retirement scrapped withdrawn списан списано списание снят списаний списання",
}
_KINDS = {word: kind for kind, line in _WORDS.items() for word in line.split()}
_FILLER = {"part", "parts", "unit", "engine", "aircraft", "the", "was", "in", "flight", "service"}


def read_events(
    table: Table, column: SheetColumn, aircraft: IntArray, parameter: IntArray, time: FloatArray, names: Sequence[str]
) -> tuple[tuple[Event, ...], BoolArray, list[str]]:
    """The arrays have an entry for each row; a `parameter` of -1 is none in particular. Also marks the events' rows."""
    codes, events, unknown = table.codes_of(column), set(), []
    is_event = np.zeros(len(codes), dtype=bool)
    for code in np.unique(codes[table.filled(column)]):
        if (found := _understood(str(table.cells[code]), names)) is None:
            unknown.append(quoted(str(table.cells[code]).strip()))
            continue
        kind, named = found
        for row in np.flatnonzero(codes == code).tolist():
            if aircraft[row] >= 0 and time[row] >= 0:
                is_event[row] = True
                parts = (named or [int(parameter[row])]) if kind == "replaced" else [-1]
                events |= {Event(int(aircraft[row]), part, float(time[row]), kind) for part in parts}
            else:
                unknown.append(f"row {table.row_name(row)}, which lacks an aircraft or a time")
    kinds = [event.kind for event in events]
    notes = [f"Events: {listed([f'{kinds.count(kind):,} {kind}' for kind in _WORDS if kind in kinds])}."] * bool(events)
    if unknown:
        notes.append(
            f"Ignored {counted(len(unknown), 'entry', 'entries')} in column {quoted(column.label)}: "
            f"{listed(unknown, most=4)}. The events are “replaced”, “failed” and “retired”."
        )
    return tuple(sorted(events)), is_event, notes


def _understood(text: str, names: Sequence[str]) -> tuple[EventKind, list[int]] | None:
    """Only a bare event, or a replacement with its parameters: "not replaced" and "oil changed" are neither."""
    found = words(text)
    kinds, rest = {_KINDS[word] for word in found if word in _KINDS}, {word for word in found if word not in _KINDS}
    if len(kinds) != 1:
        return None
    named = [number for number, name in enumerate(names) if set(words(name)) <= rest] if "replaced" in kinds else []
    rest -= {word for number in named for word in words(names[number])} | _FILLER | {"and"}
    return None if rest else (kinds.pop(), named)
