"""Array types, and helpers for runs of equal keys in sorted arrays."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.floating[Any]]
IntArray = NDArray[np.intp]
BoolArray = NDArray[np.bool_]
ObjectArray = NDArray[np.object_]

# glibc keeps freed memory for reuse up to twice the largest block that it has seen freed. Without this one, a forecast
# spends an eighth of its time getting the same pages back from the system.
np.empty(16_000_000, dtype=np.uint8)


def run_starts(*keys: NDArray[np.generic]) -> BoolArray:
    """True at the first element, and wherever any key differs from the element before."""
    starts = np.zeros(len(keys[0]), dtype=bool)
    starts[:1] = True
    for key in keys:
        starts[1:] |= key[1:] != key[:-1]
    return starts


def run_ends(*keys: NDArray[np.generic]) -> BoolArray:
    return np.roll(run_starts(*keys), -1)


def sum_by(index: IntArray, values: FloatArray | BoolArray, count: int) -> FloatArray:
    """Totals of the last axis of `values`, whose entries belong to the groups in `index`."""
    leading = values.shape[:-1]
    if leading:
        index = (index + count * np.arange(math.prod(leading))[:, None]).ravel()
    totals = np.bincount(index, weights=values.ravel(), minlength=count * math.prod(leading))
    return totals.astype(np.float64, copy=False).reshape(*leading, count)


def ratio(numerator: FloatArray, denominator: FloatArray, otherwise: float = np.nan) -> FloatArray:
    """The quotient where the denominator is positive, and `otherwise` elsewhere."""
    positive = denominator > 0
    return np.where(positive, numerator / np.where(positive, denominator, 1.0), otherwise)


def any_along(mask: BoolArray, axis: int) -> BoolArray:
    """`any` along one axis of a grid, typed as the array that it is."""
    return np.asarray(mask.any(axis=axis))


def log_chance(chance: FloatArray, complement: FloatArray) -> FloatArray:
    """The logarithm from whichever of the two is small, and so still has its digits. Zero gives about -690."""
    return np.where(complement < 0.5, np.log1p(-np.minimum(complement, 0.5)), np.log(np.maximum(chance, 1e-300)))


def sample(count: int, most: int = 200) -> IntArray:
    """At most `most` evenly spread positions among `count`, with the first and the last."""
    return np.unique(np.linspace(0, count - 1, min(most, count)).round().astype(np.intp))
