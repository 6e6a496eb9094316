"""The optional column of events: a part was replaced, or an aircraft failed or was retired."""

from collections.abc import Callable, Sequence

import numpy as np

from fleetdash.arrays import BoolArray, FloatArray, IntArray
from fleetdash.phrases import counted, listed, quoted
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.vocabulary import words
from fleetdash.tables.kinds.event_phrases import EVENT_WORDS, read_phrase
from fleetdash.tables.kinds.readings import Event
from fleetdash.tables.kinds.step_backs import StepBack, entries_at
from fleetdash.tables.table import Table

MOST_NOTED = 4


def read_events(
    table: Table,
    column: SheetColumn,
    aircraft: IntArray,
    parameter: IntArray,
    time: FloatArray,
    names: Sequence[str],
    find_steps: Callable[[], list[StepBack]],
) -> tuple[tuple[Event, ...], BoolArray, list[str]]:
    """The arrays have an entry for each row; a `parameter` of -1 is none in particular. Also marks the events' rows."""
    codes, events = table.codes_of(column), set()
    unknown: list[str] = []
    unread: list[int] = []
    ambiguous: list[str] = []
    taken: list[str] = []
    is_event = np.zeros(len(codes), dtype=bool)
    for code in np.unique(codes[table.filled(column)]):
        text = clean_text(table.cells[code])
        if (phrase := read_phrase(text, names)) is None:
            unread.append(code)
            continue
        for row in np.flatnonzero(codes == code).tolist():
            if not (aircraft[row] >= 0 and time[row] >= 0):
                unknown.append(f"row {table.row_name(row)}, which lacks an aircraft or a time")
                continue
            own = int(parameter[row])
            parts = [own] if phrase.kind == "replaced" and not phrase.parts else []
            for meant in phrase.parts:
                if own in meant or len(meant) == 1:
                    parts.append(own if own in meant else meant[0])
                else:
                    ambiguous.append(
                        f"Ignored {quoted(text)} in row {table.row_name(row)}: it fits "
                        f"{listed([quoted(names[number]) for number in meant])}. Name in full each that starts again."
                    )
            for part in parts if phrase.kind == "replaced" else [-1]:
                is_event[row] = True
                events.add(Event(int(aircraft[row]), part, float(time[row]), phrase.kind))
        matched = [names[meant[0]] for meant in phrase.parts if len(meant) == 1]
        if not set(words(" ".join(matched))) <= set(words(text)):
            taken.append(f"{quoted(text)} for {listed([quoted(name) for name in matched])}")
    is_unread = np.isin(codes, unread)
    by_steps: dict[str, None] = {}
    if unread:
        steps = _unexplained(find_steps(), events)
        for step, row in entries_at(steps, table, column, np.where(is_unread, aircraft, -1), time).items():
            events.add(Event(step.aircraft, step.parameter, float(time[row]), "replaced"))
            is_event[row] = True
            by_steps[f"{quoted(table.text(row, column))} for {quoted(names[step.parameter])}"] = None
    unknown[:0] = [quoted(clean_text(table.cells[code])) for code in np.unique(codes[is_unread & ~is_event])]
    kinds = [event.kind for event in events]
    notes = []
    if events:
        notes.append(f"Events: {listed([f'{kinds.count(kind):,} {kind}' for kind in EVENT_WORDS if kind in kinds])}.")
    if taken:
        notes.append(f"Taken as replacements: {listed(taken, most=4)}.")
    if by_steps:
        notes.append(
            f"Taken as replacements, since the readings step back there: {listed(list(by_steps), most=4)}. "
            "Clear any entry that was none."
        )
    notes += ambiguous[:MOST_NOTED]
    if len(ambiguous) > MOST_NOTED:
        notes.append(f"Ignored {len(ambiguous) - MOST_NOTED:,} more that fit several parameters.")
    if unknown:
        notes.append(
            f"Ignored {counted(len(unknown), 'entry', 'entries')} in column {quoted(column.label)}: "
            f"{listed(unknown, most=4)}. The events are “replaced”, “failed” and “retired”; "
            "a replacement may name its parameter."
        )
    return tuple(sorted(events)), is_event, notes


def _unexplained(steps: list[StepBack], events: set[Event]) -> list[StepBack]:
    times: dict[tuple[int, int], list[float]] = {}
    for event in events:
        times.setdefault((event.aircraft, event.parameter), []).append(event.time)
    return [
        step
        for step in steps
        if not any(step.spans(time) for each in (step.parameter, -1) for time in times.get((step.aircraft, each), ()))
    ]
