"""Caches whose results cannot be changed. Every caller gets the same object, so its arrays are made read-only."""

from collections.abc import Callable, Mapping
from dataclasses import is_dataclass
from functools import cached_property, lru_cache, wraps
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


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


def cached(most: int) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value]]:
    """Keep the results of the `most` latest calls."""

    def decorate(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
        @wraps(function, updated=())
        def freezing(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
            return frozen(function(*arguments, **keywords))

        return cast(Callable[Arguments, Value], lru_cache(most)(freezing))

    return decorate


def frozen_property(method: Callable[[Any], Value]) -> cached_property[Value]:
    """A cached property of an object that may itself be in a cache."""

    @wraps(method)
    def freezing(self: Any) -> Value:
        return frozen(method(self))

    return cached_property(freezing)
