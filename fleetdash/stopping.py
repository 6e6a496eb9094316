"""A request to stop, from the keyboard or a service manager, unwinds the program so that it can close its files."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

# A shell gives this plus the signal's number as the status of a program that a signal ended.
SIGNALLED = 128


@contextmanager
def orderly_stop() -> Iterator[None]:
    """The first signal raises SystemExit. Later ones are ignored, so that an impatient Ctrl+C spoils no closing."""
    numbers = _stop_signals()

    def stop(number: int, _frame: Any) -> None:
        for each in numbers:
            signal.signal(each, signal.SIG_IGN)
        raise SystemExit(SIGNALLED + number)

    before = {number: signal.signal(number, stop) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _stop_signals() -> list[int]:
    if threading.current_thread() is not threading.main_thread():
        return []
    # A closed terminal, unless under nohup; and Ctrl+Break on Windows.
    others = [getattr(signal, name) for name in ("SIGHUP", "SIGBREAK") if hasattr(signal, name)]
    return [signal.SIGINT, signal.SIGTERM, *(each for each in others if signal.getsignal(each) != signal.SIG_IGN)]
