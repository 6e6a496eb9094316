"""Long work runs in a thread of its own, so that it holds up no request, and can be watched and cancelled."""

import math
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from concurrent.futures import Future
from dataclasses import dataclass, field

from fleetdash.errors import InputError
from fleetdash.progress import CancelledError, Progress, watching
from fleetdash.reports.report import Report

MOST_RUNNING, MOST_KEPT = 16, 24
# A browser wakes a hidden tab only once a minute.
PATIENCE_SECONDS = 90
# A provisional answer that changed more often could not be read, and making it would slow the work.
EARLY_PAUSE_SECONDS = 4


@dataclass
class Job:
    key: Hashable
    progress: Progress = field(default_factory=Progress)
    outcome: Future[Report] = field(default_factory=Future)
    _early: Callable[[], object] | None = None
    _early_at: float = -math.inf

    def newer_result(self) -> object | None:
        """The work's provisional result, if it has one that has not been handed out yet."""
        make = self.progress.early
        if make is None or make is self._early or time.monotonic() < self._early_at + EARLY_PAUSE_SECONDS:
            return None
        self._early = make
        self._early_at = time.monotonic()
        return make()


class Jobs:
    """Each open page has at most one job. Finished reports are kept a while, for their downloads."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._running: dict[str, Job] = {}
        self._finished: OrderedDict[Hashable, Job] = OrderedDict()

    def watch(self, page: str, key: Hashable, work: Callable[[], Report]) -> Job:
        """The job for `key`, started if need be. Any other job of that page is cancelled."""
        with self._lock:
            job = self._running.get(page)
            if job is None or job.key != key:
                self._cancel(page)
                job = self._finished.get(key) or self._start(page, key, work)
            job.progress.wanted_until = time.monotonic() + PATIENCE_SECONDS
            return job

    def cancel(self, page: str) -> None:
        with self._lock:
            self._cancel(page)

    def is_running(self, key: Hashable) -> bool:
        with self._lock:
            return key not in self._finished and any(job.key == key for job in self._running.values())

    def finished(self, key: Hashable) -> Report | None:
        job = self._finished.get(key)
        return job.outcome.result() if job else None

    def keep(self, key: Hashable, report: Report) -> None:
        """One that was made outside any job."""
        job = Job(key)
        job.outcome.set_result(report)
        with self._lock:
            self._keep(job)

    def _keep(self, job: Job) -> None:
        self._finished[job.key] = job
        while len(self._finished) > MOST_KEPT:
            self._finished.popitem(last=False)

    def _cancel(self, page: str) -> None:
        if job := self._running.pop(page, None):
            job.progress.cancel()

    def _start(self, page: str, key: Hashable, work: Callable[[], Report]) -> Job:
        if len(self._running) >= MOST_RUNNING:
            raise InputError(f"The server is busy with {MOST_RUNNING} long runs. Try again in a minute.")
        job = self._running[page] = Job(key)
        threading.Thread(target=self._run, args=(page, job, work), daemon=True).start()
        return job

    def _run(self, page: str, job: Job, work: Callable[[], Report]) -> None:
        try:
            with watching(job.progress):
                job.outcome.set_result(work())
        except Exception as error:
            job.outcome.set_exception(error)
        with self._lock:
            if self._running.get(page) is job:
                del self._running[page]
            if not isinstance(job.outcome.exception(), CancelledError):
                self._keep(job)
