"""Caches whose results cannot be changed. Every caller gets the same object, so its arrays are made read-only."""

import functools
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator, Mapping
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, is_dataclass
from typing import TYPE_CHECKING, Any, Generic, ParamSpec, TypeVar, cast

import numpy as np

from fleetdash import progress

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_passing: ContextVar[dict[Hashable, Any] | None] = ContextVar("passing", default=None)


def frozen(value: Value) -> Value:
    """The same value, with every array in it read-only."""
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    elif is_dataclass(value):
        frozen(vars(value))
    elif isinstance(value, Mapping):
        frozen(list(value.values()))
    elif isinstance(value, list | tuple):
        for each in value:
            if not isinstance(each, str | int | float):
                frozen(each)
    return value


@dataclass
class _Call(Generic[Value]):
    watched: progress.SharedProgress
    outcome: Future[Value] = field(default_factory=Future)


class _Cache(Generic[Arguments, Value]):
    def __init__(self, function: Callable[Arguments, Value], most: int) -> None:
        functools.update_wrapper(self, function, updated=())
        self._function = function
        self._most = most
        self._lock = threading.Lock()
        self._results: OrderedDict[Hashable, Value] = OrderedDict()
        self._under_way: dict[Hashable, _Call[Value]] = {}

    def __call__(self, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
        key = arguments, tuple(keywords.items())
        if (passing := _passing.get()) is not None:
            if (self, key) not in passing:
                passing[self, key] = frozen(self._function(*arguments, **keywords))
                progress.advance()
            return cast(Value, passing[self, key])
        while True:
            with self._lock:
                if key in self._results:
                    self._results.move_to_end(key)
                    return self._results[key]
                caller = progress.current()
                if call := self._under_way.get(key):
                    call.watched.watchers.append(caller)
                else:
                    call = self._under_way[key] = _Call(progress.SharedProgress(caller))
            if caller is call.watched.watchers[0]:
                self._work_out(key, call, functools.partial(self._function, *arguments, **keywords))
            while not call.outcome.done() and caller.signal() is not progress.Signal.STOP:
                wait([call.outcome], progress.LONGEST_PAUSE_SECONDS)
            if not call.outcome.done():
                raise progress.CancelledError
            # This caller may have gone on only for the others' sake, or have joined just as they gave up.
            progress.advance()
            if not isinstance(call.outcome.exception(), progress.CancelledError):
                return call.outcome.result()

    def cache_clear(self) -> None:
        with self._lock:
            self._results.clear()

    def _work_out(self, key: Hashable, call: _Call[Value], work: Callable[[], Value]) -> None:
        try:
            with progress.watching(call.watched):
                value = frozen(work())
        except BaseException as error:
            with self._lock:
                del self._under_way[key]
            call.outcome.set_exception(error)
            raise
        with self._lock:
            del self._under_way[key]
            self._results[key] = value
            if len(self._results) > self._most:
                self._results.popitem(last=False)
        call.outcome.set_result(value)


def cached(most: int) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value]]:
    """Keep the results of the `most` latest calls.

    A call that is already under way on another thread is waited for, and goes on until all its callers are cancelled.
    """
    return lambda function: _Cache(function, most)


@contextmanager
def in_passing() -> Iterator[None]:
    """For work on data that nobody will ask about again. It is cached only until the end, and pushes nothing out."""
    token = _passing.set({})
    try:
        yield
    finally:
        _passing.reset(token)


if TYPE_CHECKING:
    cached_property = functools.cached_property
else:

    class cached_property(functools.cached_property):
        """Python 3.11's has one lock for all instances, with which paused work would hold up everyone else's."""

        def __get__(self, instance: Any, owner: type | None = None) -> Any:
            return self if instance is None else vars(instance).setdefault(self.attrname, self.func(instance))


def frozen_property(method: Callable[[Any], Value]) -> functools.cached_property[Value]:
    """A cached property of an object that may itself be in a cache."""

    @functools.wraps(method)
    def freezing(self: Any) -> Value:
        return frozen(method(self))

    return cached_property(freezing)
