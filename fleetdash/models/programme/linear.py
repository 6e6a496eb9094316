"""A linear programme written in blocks of like rows, for SciPy's HiGHS."""

import math
import threading
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, LinearConstraint, linprog, milp
from scipy.sparse import coo_array, vstack

from fleetdash.arrays import FloatArray, IntArray
from fleetdash.models.programme.quiet import QUIET

Term = tuple[IntArray, ArrayLike]  # variables, and their factors
NEVER_STARTED = "HiGHS Status 0:"
SOLVE_ERROR = "HiGHS Status 4:"
# With presolve, HiGHS 1.12 calls a worse plan optimal on about one small fleet in 600.
FOR_A_PROOF: dict[str, Any] = {"mip_rel_gap": 0, "presolve": False}
_filtering = threading.Lock()


class Linear:
    def __init__(self) -> None:
        self._variables: list[FloatArray] = []
        self._entries: list[FloatArray] = []
        self._limits: list[FloatArray] = []
        self._size = self._rows = 0

    @property
    def size(self) -> int:
        """The number of variables."""
        return self._size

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

    def solve(self, *costs: Term, at_most: Term | None = None, relaxed: bool = False, **options: Any) -> Any:
        """`at_most` caps variables for this solve alone. If `relaxed`, none need be whole. `options` are HiGHS's."""
        cost, (low, high, whole), matrix, limits = self._assembled(costs)
        if at_most is not None:
            high[at_most[0]] = np.minimum(high[at_most[0]], at_most[1])
        model = {
            "integrality": None if relaxed else whole.astype(np.intp),
            "bounds": Bounds(low, high),
            "constraints": LinearConstraint(matrix, *limits),
        }
        return _solved(milp, cost, model, options)

    def priced(self, *costs: Term, **options: Any) -> tuple[FloatArray, FloatArray] | None:
        """The best solution in fractions, and each row's price: what raising its limit by one would add to the cost."""
        cost, (low, high, _), matrix, (least, most) = self._assembled(costs)
        rows = matrix.tocsr()
        equal = least == most
        capped, floored = ~equal & np.isfinite(most), ~equal & np.isfinite(least)
        model = {
            "A_ub": vstack([rows[capped], -rows[floored]]),
            "b_ub": np.concatenate([most[capped], -least[floored]]),
            "A_eq": rows[equal],
            "b_eq": most[equal],
            "bounds": np.column_stack([low, high]),
            "method": "highs-ds",
        }
        found = _solved(linprog, cost, model, options)
        if not found.success:
            return None
        prices = np.zeros(self._rows)
        prices[equal] = found.eqlin.marginals
        prices[capped] += found.ineqlin.marginals[: capped.sum()]
        prices[floored] -= found.ineqlin.marginals[capped.sum() :]
        return found.x, prices

    def _assembled(self, costs: tuple[Term, ...]) -> tuple[FloatArray, FloatArray, coo_array, FloatArray]:
        cost = np.zeros(self._size)
        for variables, factors in costs:
            cost[variables] += np.asarray(factors)
        bounds, (row, column, factor), limits = (
            np.hstack(each) for each in (self._variables, self._entries, self._limits)
        )
        matrix = coo_array((factor, (row.astype(np.intp), column.astype(np.intp))), shape=(self._rows, self._size))
        return cost, bounds, matrix, limits


def _solved(solver: Callable[..., Any], cost: FloatArray, model: dict[str, Any], options: dict[str, Any]) -> Any:
    """On one thread: HiGHS is reported to crash on Windows with more."""
    with QUIET:
        _allow_highs_options()
        found = solver(cost, **model, options=options | {"threads": 1})
        # HiGHS refuses to start if the caller's own code has already run it on this thread with more.
        if NEVER_STARTED in found.message:
            found = solver(cost, **model, options=dict(options))
        if SOLVE_ERROR in found.message:  # Now and then its presolve leaves a solution just outside the tolerances.
            found = solver(cost, **model, options=options | {"presolve": False})
    return found


def _allow_highs_options() -> None:
    """SciPy warns as it passes on options that only HiGHS knows. `catch_warnings` would not be safe with threads."""
    with _filtering:
        if not any(getattr(module, "pattern", None) == __name__ for _, _, _, module, _ in warnings.filters[:1]):
            warnings.filterwarnings("ignore", ".* passed to HiGHS verbatim", Warning, __name__)
