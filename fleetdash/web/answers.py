"""Answers that have been shown, kept so that their downloads, Save and Add to briefing get the very same ones.

An answer's token is a digest of its content. So one that is no longer kept can be worked out again, and known to be
the same or not.
"""

import datetime
import hashlib
import json
import logging
import pickle
import sqlite3
import threading
import weakref
from collections import OrderedDict
from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass, replace
from itertools import chain
from typing import Any, Self

import numpy as np

from fleetdash.briefing.briefing import Finding
from fleetdash.progress import advance
from fleetdash.reports.report import Report

TOKEN = "answer"  # its key in a query, and among a button's values
# The size in memory is that of the answers as JSON. As objects they take a few times more.
MOST_IN_MEMORY, MOST_BYTES_IN_MEMORY = 24, 30 * 2**20
MOST_BYTES_ON_DISK = 2**30
# No other thread runs while JSON is written.
ROWS_AT_ONCE = 1000


@dataclass(frozen=True)
class Answer:
    question: str
    report: Report
    scenario: dict[str, Any]  # as it is saved: with the day that it counted from, and any plan
    settings: dict[str, Any]  # with every default spelled out
    made_on: datetime.date
    token: str
    size: int

    @classmethod
    def of(
        cls, question: str, report: Report, scenario: dict[str, Any], settings: dict[str, Any], day: datetime.date
    ) -> Self:
        digest, size = hashlib.sha256(), 0
        for piece in chain([question, sorted(scenario.items())], _pieces(report)):
            advance()
            digest.update(content := json.dumps(piece, default=_plain).encode())
            size += len(content)
        return cls(question, report, scenario, settings, day, digest.hexdigest()[:24], size)

    def finding(self, title: str, report: Report | None = None) -> Finding:
        """For a briefing, dated as this answer is. `report` is one that was made of this answer's."""
        finding = Finding.of(report or self.report, self.settings, title)
        return replace(finding, made_on=self.made_on.isoformat())


def _pieces(report: Report) -> Iterator[Any]:
    """Only a Report's own fields. A plan's has its result too, which the scenario holds as `kept_plan`."""
    yield [getattr(report, field.name) for field in fields(Report) if field.name not in ("tables", "calendar")]
    yield [replace(table, rows=()) for table in report.tables]
    for rows in (report.calendar, *(table.rows for table in report.tables)):
        yield len(rows)
        for first in range(0, len(rows), ROWS_AT_ONCE):
            yield rows[first : first + ROWS_AT_ONCE]


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return [type(value).__name__, *(getattr(value, field.name) for field in fields(value))]
    if isinstance(value, datetime.date):
        return value.isoformat()
    array = np.asarray(value)
    if array.ndim and not array.dtype.hasobject:
        return [array.dtype.str, array.shape, array.tobytes().hex()]
    return array.tolist()


class Answers:
    """The latest are in memory. The rest go to a temporary file, until that is full and drops its oldest."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._recent: OrderedDict[str, Answer] = OrderedDict()
        self._file = _AnswerFile()

    def get(self, token: str) -> Answer | None:
        with self._lock:
            if answer := self._recent.get(token):
                self._recent.move_to_end(token)
                return answer
        if answer := self._file.read(token):
            self.keep(answer)
        return answer

    def keep(self, answer: Answer) -> None:
        with self._lock:
            self._recent[answer.token] = answer
            self._recent.move_to_end(answer.token)
            surplus = self._surplus()
        # Each is in the file before it leaves memory, and no other page waits while it is written.
        for old in surplus:
            self._file.write(old)
            with self._lock:
                self._recent.pop(old.token, None)

    def _surplus(self) -> list[Answer]:
        """Never the latest, however large."""
        answers = list(self._recent.values())
        count = max(len(answers) - MOST_IN_MEMORY, 0)
        while count < len(answers) - 1 and sum(each.size for each in answers[count:]) > MOST_BYTES_IN_MEMORY:
            count += 1
        return answers[:count]


class _AnswerFile:
    """A database with no name is private to its connection, and SQLite removes it however the process ends."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._sizes: OrderedDict[str, int] = OrderedDict()
        self._database = sqlite3.connect("", check_same_thread=False)
        self._database.execute("CREATE TABLE answers (token TEXT PRIMARY KEY, content BLOB)")
        weakref.finalize(self, self._database.close).atexit = False

    def read(self, token: str) -> Answer | None:
        with self._lock:
            if token not in self._sizes:
                return None
            (content,) = self._database.execute("SELECT content FROM answers WHERE token = ?", [token]).fetchone()
        answer: Answer = pickle.loads(content)
        return answer

    def write(self, answer: Answer) -> None:
        content = pickle.dumps(answer, pickle.HIGHEST_PROTOCOL)
        with self._lock:
            self._sizes.pop(answer.token, None)
            try:
                with self._database:
                    excess = sum(self._sizes.values()) + len(content) - MOST_BYTES_ON_DISK
                    while excess > 0 and self._sizes:
                        oldest, size = self._sizes.popitem(last=False)
                        self._database.execute("DELETE FROM answers WHERE token = ?", [oldest])
                        excess -= size
                    self._database.execute("REPLACE INTO answers VALUES (?, ?)", [answer.token, content])
            except sqlite3.Error as error:
                logging.getLogger(__name__).warning("An answer could not be kept in the temporary folder: %s", error)
            else:
                self._sizes[answer.token] = len(content)
