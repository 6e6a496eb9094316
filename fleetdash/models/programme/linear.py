"""A linear programme written in blocks of like rows, for SciPy's HiGHS."""

import math
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from fleetdash.arrays import FloatArray, IntArray

Term = tuple[IntArray, ArrayLike]  # variables, and their factors


class Linear:
    def __init__(self) -> None:
        self._variables: list[FloatArray] = []
        self._entries: list[FloatArray] = []
        self._limits: list[FloatArray] = []
        self._size = self._rows = 0

    def variables(
        self, shape: tuple[int, ...], low: ArrayLike = 0, high: ArrayLike = np.inf, whole: bool = False
    ) -> IntArray:
        self._variables.append(
            np.array([np.broadcast_to(each, shape).ravel() for each in (low, high, whole)], dtype=float)
        )
        self._size += math.prod(shape)
        return np.arange(self._size - math.prod(shape), self._size).reshape(shape)

    def rows(self, shape: tuple[int, ...], low: ArrayLike = -np.inf, high: ArrayLike = np.inf) -> IntArray:
        self._limits.append(np.array([np.broadcast_to(each, shape).ravel() for each in (low, high)], dtype=float))
        self._rows += math.prod(shape)
        return np.arange(self._rows - math.prod(shape), self._rows).reshape(shape)

    def put(self, rows: IntArray, *terms: Term) -> None:
        """Rows, variables and factors broadcast against one another."""
        for variables, factors in terms:
            self._entries.append(
                np.array([each.ravel() for each in np.broadcast_arrays(rows, variables, factors)], dtype=float)
            )

    def solve(self, *costs: Term, **options: Any) -> Any:
        cost = np.zeros(self._size)
        for variables, factors in costs:
            cost[variables] += np.asarray(factors)
        (low, high, whole), (row, column, factor), limits = (
            np.hstack(each) for each in (self._variables, self._entries, self._limits)
        )
        matrix = coo_array((factor, (row.astype(np.intp), column.astype(np.intp))), shape=(self._rows, self._size))
        return milp(
            cost,
            integrality=whole.astype(np.intp),
            bounds=Bounds(low, high),
            constraints=LinearConstraint(matrix, *limits),
            options=cast(Any, options),
        )
