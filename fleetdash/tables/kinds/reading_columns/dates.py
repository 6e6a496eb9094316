"""Which column holds the date of each reading, beside its clock."""

from fleetdash.arrays import IntArray
from fleetdash.phrases import quoted
from fleetdash.tables.cells.date_spellings import Spelling
from fleetdash.tables.cells.dates import DateCells
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.part_clock import DATE
from fleetdash.tables.columns.phrases import Phrases
from fleetdash.tables.columns.rising import run_of
from fleetdash.tables.columns.settling import Settling
from fleetdash.tables.columns.telling_apart import records
from fleetdash.tables.kinds.reading_columns.clues import (
    MOST_CANDIDATES,
    Limited,
    calendars,
    holds_dates,
    series_keys,
    times_of,
)

SAMPLE_CELLS = 200
_WHEN = Phrases("day, when, on, timestamp, inspected, measured, sampled, checked, taken, read, data, tag, jour, день")
# The date next due rises with the hours just as the reading's does, so only its heading tells.
_OF_SOMETHING_ELSE = Phrases(
    "next, due, expir*, until, planned, scheduled, manufactur*, mfg, mfr, dom, built, build, deliver*, install*, "
    "fitted, overhaul*, calibrat*, previous, prev, prior, print*, export*, birth, since, into service, in service, "
    "след*, наступн*, срок*, термін*, план*, выпуск*, випуск*, изготов*, виготов*, установ*, встанов*, ремонт*, "
    "nächste*, fällig*, herstell*, einbau*, prochain*, échéance, fabrica*, próxim*, proxim*, vencim*, instala*"
)
_OF_THE_PAPERWORK = Phrases("enter*, entry, report*, receiv*, sign*, approv*, creat*, modif*, updat*, upload*, lab")
_OF_THE_READING = Phrases(
    "read*, inspect*, measur*, sampl*, check*, test*, taken, замер*, замір*, осмотр*, огляд*, измер*, вимір*, "
    "mess*, prüf*, mesur*, medi*, inspec*"
)


def find_dates(settling: Settling, limited: Limited) -> None:
    """Of several columns of dates, the one that rises with the clock. This never asks: a forecast needs no dates."""
    clock = settling.all("time")[0]
    if settling.all("date") or holds_dates(settling, clock):
        return
    dated = [c for c in settling.free() if not limited.has(c.name) and _is_mostly_dates(settling, c)]
    candidates = [column for column in dated if not _OF_SOMETHING_ELSE(column.label)][:MOST_CANDIDATES]
    if not candidates:
        return
    record = records(settling, series_keys(settling))
    rises = {column: share for column in candidates if (share := _rising_share(settling, column, record))}
    best = [column for column, share in rises.items() if 2 * share > max(rises.values())]
    if not best:
        return
    best.sort(key=lambda column: (_OF_THE_PAPERWORK(column.label), not _OF_THE_READING(column.label)))
    settling.give(best[0], "date")
    if len(dated) > 1:
        settling.notes.append(
            f"Column {quoted(best[0].label)} was taken as the readings' date. If it is not, choose the date column."
        )


def _is_mostly_dates(settling: Settling, column: SheetColumn) -> bool:
    """More may be mistyped here than in a clock, since an unreadable date is only left blank."""
    if holds_dates(settling, column):
        return True
    contents = settling.contents(column)
    cells = DateCells.of(settling.table, contents.codes[contents.filled][:SAMPLE_CELLS])
    if 2 * (cells.spelling > Spelling.NONE)[cells.which].sum() <= len(cells.which):
        return False
    # A number such as 46370 may as well be a reading, or a second clock.
    return not contents.is_numeric or contents.is_dates or DATE(column.label) or _WHEN.are_all_of(column.label)


def _rising_share(settling: Settling, column: SheetColumn, record: IntArray) -> float:
    """Of the clock's steps, those at which the date moves on. A date of manufacture never does."""
    clock = times_of(settling, settling.all("time")[0])
    steps = run_of(clock, record, clock).steps
    runs = [run_of(days, record, clock) for days in calendars(settling, column)]
    if not any(run.steps for run in runs):
        return 1 / (steps + 1)
    return max(run.rises + run.falls / 2 for run in runs) / steps
