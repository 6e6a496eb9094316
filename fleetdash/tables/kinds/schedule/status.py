"""A status table: each aircraft's hours and cycles on a date, and how much it flies."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fleetdash.arrays import FloatArray, ratio
from fleetdash.caching import cached
from fleetdash.errors import InputError
from fleetdash.phrases import counted, listed
from fleetdash.tables import sizes
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.columns.contents import Contents
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.columns.phrases import Phrases
from fleetdash.tables.columns.settling import ColumnQuestion, ColumnRole, Settling, TableKind, by_heading, settle
from fleetdash.tables.columns.vocabulary import words
from fleetdash.tables.kinds.importing import naming
from fleetdash.tables.kinds.schedule.amounts import parse_amounts
from fleetdash.tables.kinds.schedule.cells import Cells
from fleetdash.tables.kinds.schedule.headings import DATE, UNITS, aircraft_rank, heading_of
from fleetdash.tables.kinds.schedule.opening import Headed, open_table, roles_named
from fleetdash.tables.kinds.schedule.tables import STATUS_NUMBERS, STATUS_TEXTS, StatusTable
from fleetdash.tables.options import DateOrder, ReadOptions
from fleetdash.tables.table import SourceFile

DAYS_IN = {"day": 1, "week": 7, "month": 365.25 / 12, "year": 365.25}
_PERIODS = {
    "day": Phrases("day, d, daily, сутки, сут, день, суточн*, добу, добов*, tag, dia, día, jour"),
    "week": Phrases("week, wk, weekly, неделю, тиждень, woche, semana, semaine"),
    "month": Phrases("month, mo, mth, monthly, месяц, мес, місяць, monat, mes, mois"),
    "year": Phrases("year, yr, yearly, annual, annum, рік, jahr, año, ano"),
}
_USE = Phrases("util*, use, usage, rate, ratio, average, avg, per")
_PER = re.compile(r"[/:]|\b(?:per|pro|por|par|на|за|в|to)\b")
_AS_OF = Phrases("as of, as at, as on, updated, на дату, по состоянию, станом, stand")
_OTHER_DATE = Phrases("manufactur*, built, deliver*, birth, выпуска, випуску")
_TYPE = Phrases("type, model, variant, тип, typ, tipo")
_BASE = Phrases("base, station, location, site, airbase, база, аэродром, аеродром, standort")
_SHEET = Phrases("status, состояние, стан")
_COUNTERS = ("hours", "cycles")
_RATES = (*(f"hours_per_{period}" for period in DAYS_IN), "cycles_per_hour", "cycles_per_day")


def _role_named(label: str) -> str | None:
    heading = heading_of(label)
    if DATE(label) or (_AS_OF(label) and not heading.unit):
        is_other = _OTHER_DATE(label) or heading.stage in ("next", "left", "every")
        return None if is_other or (heading.stage and not _AS_OF(label)) else "date"
    if heading.stage or not heading.is_plain:
        return None
    counters = [UNITS[word] for word in words(label) if len(word) > 1 or word != "c" if UNITS.get(word) in _COUNTERS]
    period = next((period for period, says in _PERIODS.items() if says(label)), None)
    if period and (counters or _USE(label)):
        return f"{counters[0] if counters else 'hours'}_per_{period}"
    if len(set(counters)) == 2:
        return "cycles_per_hour" if counters[0] == "cycles" and _PER.search(label.casefold()) else None
    if _USE(label):
        return None
    if heading.unit in _COUNTERS:
        return heading.unit
    if _TYPE(label):
        return "type"
    return "base" if _BASE(label) else None


def _rank(key: str) -> Callable[[str], float | None]:
    return lambda label: 0 if _role_named(label) == key else None


def best_named(_settling: Settling, candidates: list[SheetColumn]) -> list[SheetColumn]:
    """A registration names an aircraft better than a serial number does."""
    return [each for each in candidates if aircraft_rank(each.label) == aircraft_rank(candidates[0].label)]


def _first_only(_settling: Settling, candidates: list[SheetColumn]) -> list[SheetColumn]:
    return candidates[:1]


def _may_be_use(settling: Settling, column: SheetColumn) -> bool:
    is_missing = not any(settling.all(key) for key in _RATES[: len(DAYS_IN)])
    return is_missing and _USE(column.label) and settling.contents(column).is_numeric


def _may_be_date(settling: Settling, column: SheetColumn) -> bool:
    return not settling.all("date") and settling.contents(column).is_dates and not _OTHER_DATE(column.label)


def _is_no_date(contents: Contents) -> bool:
    return not contents.is_dates


STATUS = TableKind(
    "aircraft status",
    (
        ColumnRole("aircraft", "Aircraft", aircraft_rank, is_needed=True, narrow=best_named),
        ColumnRole("date", "Date", _rank("date"), suspects=_may_be_date),
        ColumnRole("hours", "Hours", _rank("hours"), _is_no_date),
        ColumnRole("cycles", "Cycles", _rank("cycles"), _is_no_date),
        ColumnRole("hours_per_day", "Hours per day", _rank("hours_per_day"), suspects=_may_be_use),
        *(ColumnRole(key, key.replace("_", " ").capitalize(), _rank(key)) for key in _RATES[1:]),
        ColumnRole("type", "Type", _rank("type"), narrow=_first_only),
        ColumnRole("base", "Base", _rank("base"), narrow=_first_only),
    ),
    (by_heading,),
)


@dataclass(frozen=True, eq=False)
class ReadStatus:
    table: StatusTable
    settling: Settling
    sentence: str  # what was understood
    date_order: DateOrder | None  # if its dates show it

    @property
    def notes(self) -> tuple[str, ...]:
        return self.table.notes


@cached(4)
def read_status(file: SourceFile, options: ReadOptions, borrowed: DateOrder | None = None) -> ReadStatus:
    """`borrowed` is the due list's order of day and month, for dates that leave their own open."""
    with naming(file.name):
        table = open_table(file, STATUS, options, _status_sheet)
        sizes.check_tasks(len(table.codes))
        settling = settle(table, STATUS, options)
        if not any(settling.all(key) for key in (*_COUNTERS, *_RATES)):
            raise ColumnQuestion(
                f"No column holds the aircraft's hours or cycles. The columns are {table.column_names()}. "
                'Choose one, as in columns = { hours = "…" }.',
                "columns",
                settling,
            )
        cells = Cells(settling)
        with settling.reading():
            rows = _latest_of_each(_rows(cells, borrowed), cells)
    used = [column for column, role in settling.roles.items() if role != "ignore"]
    sentence = f"The status of {len(rows):,} aircraft, from {settling.names(used)}"
    return ReadStatus(StatusTable(rows, cells.all_notes(), table.is_synthetic), settling, sentence, cells.date_order)


def _status_sheet(sheets: list[Headed]) -> list[Headed]:
    """A sheet of readings has aircraft, dates and hours too, so a sheet's name comes first."""
    named = [pair for pair in sheets if _SHEET(pair[0].name) and roles_named(STATUS, pair[1]) & set(_COUNTERS)]
    return (named or sheets)[:1]


def _rows(cells: Cells, borrowed: DateOrder | None) -> pd.DataFrame:
    settling = cells.settling
    columns = {key: column for key in (*_COUNTERS, *_RATES) if (column := settling.one(key))}
    read = cells.numbers(list(columns.values()), [columns[key] for key in _COUNTERS if key in columns])
    values = {key: cells.blank() for key in (*_COUNTERS, *_RATES, "day")}
    for key, column in columns.items():
        numbers = _with_units(cells, column, read[column], key.partition("_")[0])
        wrong = cells.table.filled(column) & ~((numbers >= 0) & (numbers < sizes.LARGEST_COUNT))
        cells.mark(column, wrong, f"is not a number of {key.replace('_', ' ')}")
        values[key] = np.where(wrong, np.nan, numbers)
    for column, days in cells.days(settling.all("date"), borrowed).items():
        cells.mark(column, cells.table.filled(column) & np.isnan(days), "is not a date")
        values["day"] = days
    for period, length in DAYS_IN.items():
        if column := columns.get(f"hours_per_{period}"):
            daily = values[f"hours_per_{period}"] / length
            cells.mark(column, daily > 24, "is more than 24 h a day")
            daily = np.where(np.isnan(values["hours_per_day"]), daily, values["hours_per_day"])
            values["hours_per_day"] = np.where(daily > 24, np.nan, daily)
    from_daily = ratio(values["cycles_per_day"], values["hours_per_day"])
    values["cycles_per_hour"] = np.where(np.isnan(values["cycles_per_hour"]), from_daily, values["cycles_per_hour"])
    texts = {key: cells.names(settling.one(key), fill_down=key == "base") for key in ("aircraft", "type", "base")}
    rows = pd.DataFrame(texts | {"fault": cells.fault_texts()}, dtype=object).assign(**values)
    return rows[[*STATUS_TEXTS, *STATUS_NUMBERS]]


def _with_units(cells: Cells, column: SheetColumn, numbers: FloatArray, unit: str) -> FloatArray:
    """As in "20110 FC"."""
    numbers = numbers.copy()
    for row in np.flatnonzero(np.isnan(numbers) & cells.table.filled(column)).tolist():
        amounts = parse_amounts(clean_text(cells.table.text(row, column)), cells.settling.options.decimal)
        if len(amounts) == 1 and amounts[0][1] == unit:
            numbers[row] = amounts[0][0]
    return numbers


def _latest_of_each(rows: pd.DataFrame, cells: Cells) -> pd.DataFrame:
    is_aside = (cells.table.kinds > 0).sum(axis=1) == 1
    unnamed = (rows.aircraft == "").to_numpy() | (is_aside & rows.aircraft.str.contains(" ").to_numpy())
    if unnamed.all():
        raise InputError("No row names an aircraft.")
    if unnamed.any():
        where = cells.table.rows_named(np.flatnonzero(unnamed))
        cells.notes.append(f"Left out {counted(int(unnamed.sum()), 'row')} with no aircraft: {where}.")
    rows = rows[~unnamed]
    if repeated := list(rows.aircraft[rows.aircraft.duplicated()].unique()):
        cells.notes.append(f"The status table has several rows for {listed(repeated)}. The latest of each is used.")
    # A row with a fault may be the latest, so it is never passed over.
    ordered = rows.assign(is_faulty=rows.fault != "").sort_values(["is_faulty", "day", "hours"], na_position="first")
    latest = ordered.drop_duplicates("aircraft", keep="last").drop(columns="is_faulty")
    return latest.sort_index().reset_index(drop=True)
