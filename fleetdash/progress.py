"""Long work says how far it has got, and can be stopped there. Where nobody is watching, this costs nothing."""

import math
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass


class CancelledError(Exception):
    pass


@dataclass
class Progress:
    share: float = 0.0
    wanted_until: float = math.inf  # on the monotonic clock: work that nobody is waiting for stops itself
    early: Callable[[], object] | None = None  # makes the best result so far

    def cancel(self) -> None:
        self.wanted_until = -math.inf


_watched: ContextVar[Progress | None] = ContextVar("progress", default=None)


@contextmanager
def watching(progress: Progress) -> Iterator[None]:
    token = _watched.set(progress)
    try:
        yield
    finally:
        _watched.reset(token)


def advance(share: float = 0.0) -> None:
    """The work is at least this far along. Raises CancelledError once the watcher has given up."""
    if (progress := _watched.get()) is not None:
        if time.monotonic() > progress.wanted_until:
            raise CancelledError
        progress.share = max(progress.share, share)


def show(make_result: Callable[[], object]) -> None:
    """Offer a provisional result. It is made only if somebody looks, and then on their thread, so `make_result`
    must not read anything that the work goes on to change."""
    if (progress := _watched.get()) is not None:
        progress.early = make_result


def be_nice() -> None:
    """Let this thread yield the processor to those that serve pages. Only Linux ranks threads one by one."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)
