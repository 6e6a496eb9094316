"""What is wrong with tasks: a note on each, and one warning for each kind of trouble, which names them."""

import numpy as np
import pandas as pd

from fleetdash.arrays import BoolArray, FloatArray, ObjectArray
from fleetdash.phrases import counted, date_words, listed, quoted
from fleetdash.tables.cells.dates import date_of

MOST_NAMED = 6


class Remarks:
    def __init__(self, aircraft: ObjectArray, tasks: ObjectArray) -> None:
        self.aircraft = aircraft
        self.tasks = tasks
        self.notes: ObjectArray = np.full(len(tasks), "", dtype=object)
        self.is_unknown: BoolArray = np.zeros(len(tasks), dtype=bool)
        self.is_faulty: BoolArray = np.zeros(len(tasks), dtype=bool)
        self.warnings: list[str] = []

    def note(self, where: BoolArray, sentences: str | ObjectArray) -> None:
        """One sentence for all, or one for each task in `where`."""
        before = self.notes[where]
        self.notes[where] = np.where(before == "", before, before + " ") + sentences

    def of_tasks(self, where: BoolArray, trouble: str, is_unknown: bool = False) -> None:
        if where.any():
            self.note(where, f"{trouble}.")
            self.is_unknown |= where & is_unknown
            self.warnings.append(f"{trouble}: {self._named(where)}.")

    def of_aircraft(self, where: BoolArray, trouble: str, is_unknown: bool = False, noted: bool = True) -> None:
        if where.any():
            self.note(where & noted, f"{trouble}.")
            self.is_unknown |= where & is_unknown
            names = listed(list(pd.unique(self.aircraft[where])), MOST_NAMED)
            self.warnings.append(f"{trouble}: {names} ({counted(int(where.sum()), 'task')}).")

    def unreadable(self, faults: ObjectArray, table: str = "") -> None:
        where = faults != ""
        if where.any():
            self.note(where, table + faults[where])
            self.is_unknown |= where
            self.is_faulty |= where
            examples = " ".join(table + fault for fault in pd.unique(faults[where])[:3])
            self.warnings.append(f"Not known, for a cell that could not be used: {self._named(where)}. {examples}")

    def no_later_than(self, day: FloatArray) -> None:
        """For tasks with no date of their own, the date that one of their clocks gives."""
        where = np.isfinite(day)
        distinct, which = np.unique(day[where], return_inverse=True)
        sentences = [f"Due by {date_words(date_of(each))} at the latest." for each in distinct]
        self.note(where, np.array(sentences, dtype=object)[which])

    def _named(self, where: BoolArray) -> str:
        rows = np.flatnonzero(where)
        names = [f"{self.aircraft[row]} {quoted(self.tasks[row])}".strip() for row in rows[:MOST_NAMED]]
        return listed(names + [""] * (len(rows) - MOST_NAMED), MOST_NAMED)
