"""Long work says how far it has got, and can be paused or stopped there. Where nobody watches, this costs nothing."""

import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from enum import IntEnum

# Paused work looks less and less often at whether it may go on.
SHORTEST_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 0.005, 0.05


class CancelledError(Exception):
    pass


class Signal(IntEnum):
    STOP = 0
    PAUSE = 1
    GO = 2


class Progress:
    def __init__(self) -> None:
        self.share = 0.0
        self.early: Callable[[], object] | None = None  # makes the best result so far
        self._is_cancelled = False

    def cancel(self) -> None:
        self._is_cancelled = True

    def signal(self) -> Signal:
        return Signal.STOP if self._is_cancelled else Signal.GO

    def reach(self, share: float) -> None:
        self.share = max(self.share, share)

    def offer(self, make_result: Callable[[], object]) -> None:
        self.early = make_result


class SharedProgress(Progress):
    """Of work that several callers wait for. It goes on for as long as any of them wants it."""

    def __init__(self, first: Progress) -> None:
        super().__init__()
        self.watchers = [first]

    def signal(self) -> Signal:
        return max(each.signal() for each in self.watchers)

    def reach(self, share: float) -> None:
        for each in self.watchers:
            each.reach(share)

    def offer(self, make_result: Callable[[], object]) -> None:
        # The others may need the same work for another question.
        self.watchers[0].offer(make_result)


class _Aside(SharedProgress):
    def offer(self, make_result: Callable[[], object]) -> None:
        pass


class _Stage(SharedProgress):
    def __init__(self, whole: Progress, start: float, end: float) -> None:
        super().__init__(whole)
        self._start = start
        self._end = end

    def reach(self, share: float) -> None:
        super().reach(self._start + share * (self._end - self._start))


_watched: ContextVar[Progress | None] = ContextVar("progress", default=None)


def current() -> Progress:
    return _watched.get() or Progress()


@contextmanager
def watching(progress: Progress) -> Iterator[None]:
    token = _watched.set(progress)
    try:
        yield
    finally:
        _watched.reset(token)


@contextmanager
def stage(start: float, end: float) -> Iterator[None]:
    """The work within counts from 0 to 1, which is from `start` to `end` of the whole."""
    with watching(_Stage(current(), start, end)):
        yield
    advance(end)


def aside() -> Progress:
    """For work on the way to the answer, whose provisional results are not that answer's."""
    return _Aside(current())


def advance(share: float = 0.0) -> None:
    """The work is at least this far along. It may be held here, and raises CancelledError once nobody wants it.

    So call it with no lock held.
    """
    if (progress := _watched.get()) is None:
        return
    pause = SHORTEST_PAUSE_SECONDS
    while (signal := progress.signal()) is Signal.PAUSE:
        time.sleep(pause)
        pause = min(2 * pause, LONGEST_PAUSE_SECONDS)
    if signal is Signal.STOP:
        raise CancelledError
    if share:
        progress.reach(share)


def show(make_result: Callable[[], object]) -> None:
    """Offer a provisional result. It is made only if somebody looks, and then on their thread, so `make_result`
    must not read anything that the work goes on to change."""
    if (progress := _watched.get()) is not None:
        progress.offer(make_result)


def be_nice() -> None:
    """Let this thread yield the processor to those that serve pages. Only Linux ranks threads one by one."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 10)
