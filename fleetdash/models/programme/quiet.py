"""HiGHS can print from C++ in the middle of a solve, whatever its options say. This keeps that off standard output.

The descriptor belongs to the whole process, so it is diverted from when the first thread begins a solve until the last
has finished. Meanwhile `sys.stdout` writes to a copy of it, so that what other threads print still arrives.
"""

import ctypes
import os
import sys
import threading
from contextlib import suppress
from typing import TextIO

STANDARD_OUTPUT = 1
_C_LIBRARY = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)


class _Quiet:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._solves = 0
        self._is_diverted = False
        self._replaced: TextIO | None = None
        # Neither is ever closed: another thread may be in the middle of printing to it.
        self._copy: int | None = None
        self._stand_ins: dict[tuple[str, str | None], TextIO] = {}

    def __enter__(self) -> None:
        with self._lock:
            if self._solves == 0:
                with suppress(OSError):  # The process may have no standard output.
                    self._divert()
            self._solves += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._solves -= 1
            if self._solves == 0 and self._is_diverted:
                self._restore()

    def _divert(self) -> None:
        if self._copy is None:
            self._copy = os.dup(STANDARD_OUTPUT)
        else:
            os.dup2(STANDARD_OUTPUT, self._copy, inheritable=False)
        if _is_standard_output(stream := sys.stdout):
            key = (stream.encoding, stream.errors)
            if key not in self._stand_ins:
                self._stand_ins[key] = os.fdopen(self._copy, "w", 1, *key, closefd=False)
            stream.flush()
            self._replaced = stream
            sys.stdout = self._stand_ins[key]
            stream.flush()
        _C_LIBRARY.fflush(None)
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, STANDARD_OUTPUT)
        os.close(nowhere)
        self._is_diverted = True

    def _restore(self) -> None:
        assert self._copy is not None
        _C_LIBRARY.fflush(None)  # Or what C has buffered would come out later.
        os.dup2(self._copy, STANDARD_OUTPUT)
        self._is_diverted = False
        if self._replaced is not None and sys.stdout in self._stand_ins.values():
            with suppress(OSError):
                sys.stdout.flush()
            sys.stdout = self._replaced
        self._replaced = None


def _is_standard_output(stream: TextIO) -> bool:
    try:
        return stream.fileno() == STANDARD_OUTPUT
    except (AttributeError, OSError, ValueError):
        return False


QUIET = _Quiet()
