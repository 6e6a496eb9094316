"""How one parameter's readings depend on the operating conditions that they were taken under.

    y = w + a(x) + b(x) · (w − w̄) + noise

    y      a reading
    w      its *level*: what it would read under the fleet's average conditions. This is where wear shows
    w̄      the fleet's middle level
    x      terms made of the conditions, less their means: a mark for each regime, each number, and their products
    a(x)   the *offset*, α·x
    b(x)   the *gain*, β·x, for a condition that scales a reading as well as shifting it

Nothing is assumed of w but that it is smooth in time along each path. Taking swings (see `stretches`) removes it:

    swing(y) = α · swing(x) + β · swing(x · (w − w̄)) + noise

Least squares on this is the same as fitting α and β jointly with every stretch's own trend (Frisch–Waugh). So they
come only from conditions that change between neighbouring readings of one part, never from differences between
aircraft or between ages. The w on the right is the trend of the levels from the fit before, starting with β = 0.

Terms enter one at a time, while an F test says that they help. A stretch that fits far worse than most, as one with a
wild reading or an unmarked replacement does, is weighted down. A reading is then moved to other conditions x* by

    w = w̄ + (y − w̄ − a(x)) / (1 + b(x))        y* = w + a(x*) + b(x*) · (w − w̄)
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from scipy.special import fdtrc

from fleetdash.arrays import BoolArray, FloatArray, IntArray, ratio
from fleetdash.models.forecast.conditions.regimes import FEWEST_MEETINGS, Column, regimes
from fleetdash.models.forecast.conditions.stretches import Stretches
from fleetdash.models.forecast.paths import Paths

# None of these was tuned on data.
SIGNIFICANCE = 0.01
LEAST_FREEDOM = 3  # left over, for a term to be tested
ROUGH = 3  # times the variance of the upper-quartile stretch, beyond which a stretch is weighted down
REWEIGHTINGS, GAIN_ROUNDS = 4, 3
GAIN_RANGE = (-0.8, 4.0)  # keeps 1 + b from dividing a reading by nearly nothing
MOST_FITTED = 100_000  # readings; more would cost time and add no useful precision


@dataclass(frozen=True)
class Effect:
    """`offset` and `gain` are a(x) and b(x) at each reading, and NaN where its conditions are not known."""

    offset: FloatArray
    gain: FloatArray
    middle: float
    columns: tuple[int, ...]  # the conditions that matter

    @property
    def known(self) -> BoolArray:
        return ~np.isnan(self.offset)

    def level(self, values: FloatArray, at: IntArray | slice = slice(None)) -> FloatArray:
        """w, for values read under the conditions of the readings `at`. Unknown conditions count as average."""
        offset, gain = np.nan_to_num(self.offset[at]), np.nan_to_num(self.gain[at])
        return self.middle + (values - self.middle - offset) / (1 + gain)

    def reading(self, level: FloatArray, at: IntArray) -> FloatArray:
        """y*, under the conditions of the readings `at`."""
        return level + self.offset[at] + self.gain[at] * (level - self.middle)


@dataclass(frozen=True)
class _Term:
    """A product of numbers, for the whole fleet or for each regime apart."""

    numbers: tuple[int, ...]  # positions among the columns
    by_regime: bool = False

    def needs(self) -> set["_Term"]:
        """A product enters only with its factors."""
        if len(self.numbers) + self.by_regime < 2:
            return set()
        return {_Term((each,)) for each in self.numbers} | ({_Term((), True)} if self.by_regime else set())


class _Design:
    """The terms' values at any readings."""

    def __init__(self, columns: Sequence[Column], count: int) -> None:
        self.numbers = {place: each.number for place, each in enumerate(columns) if each.number is not None}
        self.grouped = {place: each.group for place, each in enumerate(columns) if each.group is not None}
        self.regime = regimes(list(self.grouped.values())) if self.grouped else np.zeros(count)
        self.regime_count = int(np.nan_to_num(self.regime).max()) + 1

    def terms(self) -> list[_Term]:
        single = [(place,) for place in self.numbers]
        terms = [_Term(numbers) for numbers in (*single, *combinations_with_replacement(self.numbers, 2))]
        if self.regime_count > 1:
            terms += [_Term(numbers, by_regime=True) for numbers in ((), *single)]
        return terms

    def of(self, terms: Sequence[_Term], readings: IntArray) -> FloatArray:
        """Coefficients by readings."""
        blocks = []
        for term in terms:
            block = np.ones((1, len(readings)))
            if term.by_regime:
                regime = self.regime[readings]
                block = np.where(np.isnan(regime), np.nan, regime == np.arange(self.regime_count)[:, None])
            for place in term.numbers:
                block = block * self.numbers[place][readings]
            blocks.append(block)
        return np.vstack(blocks)


class _Regression:
    """Of the swing of `values` on the swings of `terms`, or of some of them."""

    def __init__(self, stretches: Stretches, terms: FloatArray, values: FloatArray) -> None:
        x, y, freedom = stretches.swing(terms), stretches.swing(values), stretches.freedom
        self.freedom = int(freedom.sum())
        self.rounding = len(y) * (1e-9 * float(np.median(np.abs(values)))) ** 2 + 1e-300
        weight = np.ones(len(y))
        for _ in range(REWEIGHTINGS):
            self.xx, self.xy, self.yy = (x * weight) @ x.T, x @ (weight * y), float(y @ (weight * y))
            misses = y - self.solve(np.arange(len(x)))[0] @ x
            variance = ratio(stretches.total(misses**2), freedom, 0)
            most = ROUGH * np.quantile(variance[freedom > 0], 0.75) + self.rounding
            weight = (most / np.maximum(variance, most))[stretches.stretch]

    def solve(self, rows: IntArray) -> tuple[FloatArray, float, int]:
        """The coefficients of these terms, the sum of squared misses, and how many coefficients the data settles."""
        sizes, directions = np.linalg.eigh(self.xx[np.ix_(rows, rows)])
        settled = sizes > max(1e-10 * sizes.max(initial=0), 1e-12)
        coefficients = directions[:, settled] @ (self.xy[rows] @ directions[:, settled] / sizes[settled])
        squares = max(self.yy - float(coefficients @ self.xy[rows]), 1e-12 * self.yy, self.rounding)
        return coefficients, squares, int(settled.sum())

    def test(self, rows: IntArray, more: IntArray) -> tuple[float, float]:
        """The F test of adding terms: its p-value, and what they leave of the variance, to settle ties at 0."""
        _, before, fewer = self.solve(rows)
        _, after, count = self.solve(np.concatenate([rows, more]))
        added, spare = count - fewer, self.freedom - count
        if added < 1 or spare < LEAST_FREEDOM or after >= before:
            return 1.0, np.inf
        return float(fdtrc(added, spare, (before - after) / added / (after / spare))), after / spare


def learn_effect(paths: Paths, columns: Sequence[Column]) -> Effect | None:
    """None if the readings show no dependence on these conditions."""
    design = _Design(columns, len(paths.time))
    fitted = _fitted_readings(paths, design)
    if not len(fitted) or not design.terms():
        return None
    stretches, values = Stretches.of(paths.path[fitted], paths.time[fitted]), paths.value[fitted]
    if stretches.freedom.sum() <= LEAST_FREEDOM or not (terms := _chosen_terms(design, fitted, stretches, values)):
        return None
    x = design.of(terms, fitted)
    means = x.mean(axis=1, keepdims=True)
    alpha, beta, middle = _fit(stretches, x - means, values)

    batches = np.array_split(np.arange(len(paths.time)), 1 + len(paths.time) // MOST_FITTED)
    offset, gain = np.hstack([np.array([alpha, beta]) @ (design.of(terms, batch) - means) for batch in batches])
    used = {place for term in terms for place in (*term.numbers, *(design.grouped if term.by_regime else ()))}
    return Effect(offset, np.clip(gain, *GAIN_RANGE), middle, tuple(sorted(used)))


def _fitted_readings(paths: Paths, design: _Design) -> IntArray:
    """Those with every condition known. A regime that is not seen beside others is struck from the design."""
    fitted = np.flatnonzero(~np.isnan(np.sum([design.regime, *design.numbers.values()], axis=0)))
    if len(fitted) > MOST_FITTED:
        # Whole stretches, spread evenly by what they hold, so that the aircraft's names and order do not matter.
        stretches = Stretches.of(paths.path[fitted], paths.time[fitted])
        order = np.lexsort((stretches.total(paths.time[fitted]), stretches.total(paths.value[fitted])))
        fitted = fitted[np.isin(stretches.stretch, order[:: 1 + len(fitted) // MOST_FITTED])]
    if design.regime_count == 1 or not len(fitted):
        return fitted
    stretches, regime = Stretches.of(paths.path[fitted], paths.time[fitted]), design.regime[fitted]
    is_mixed = (stretches.total(np.abs(stretches.swing(regime))) > 1e-6)[stretches.stretch]
    learnable = np.flatnonzero(np.bincount(regime[is_mixed].astype(np.intp)) >= FEWEST_MEETINGS)
    design.regime = np.where(np.isin(design.regime, learnable), design.regime, np.nan)
    return fitted[np.isin(regime, learnable)]


def _chosen_terms(design: _Design, fitted: IntArray, stretches: Stretches, values: FloatArray) -> list[_Term]:
    blocks = {term: design.of([term], fitted) for term in design.terms()}
    ends = np.cumsum([len(block) for block in blocks.values()])
    rows = dict(zip(blocks, np.split(np.arange(ends[-1]), ends[:-1]), strict=True))
    regression = _Regression(stretches, np.vstack(list(blocks.values())), values)

    def rows_of(terms: set[_Term]) -> IntArray:
        return np.array([row for term in rows if term in terms for row in rows[term]], dtype=np.intp)

    chosen: set[_Term] = set()
    while rest := [term for term in rows if term not in chosen]:
        tests = {term: regression.test(rows_of(chosen), rows_of(({term} | term.needs()) - chosen)) for term in rest}
        # A product must earn its place beside its factors, and not only ride in on them.
        helpful = [
            term
            for term in rest
            if tests[term][0] < SIGNIFICANCE
            and regression.test(rows_of(chosen | term.needs()), rows[term])[0] < SIGNIFICANCE
        ]
        if not helpful:
            break
        best = min(helpful, key=tests.__getitem__)
        chosen |= {best} | best.needs()
    return [term for term in rows if term in chosen]


def _fit(stretches: Stretches, x: FloatArray, values: FloatArray) -> tuple[FloatArray, FloatArray, float]:
    """α, β and w̄. β is 0 unless it passes the test."""
    offsets, gains = np.split(np.arange(2 * len(x)), 2)
    alpha = _Regression(stretches, x, values).solve(offsets)[0]
    beta = np.zeros_like(alpha)
    middle = float(np.median(values - alpha @ x))
    for _ in range(GAIN_ROUNDS):
        from_middle = (values - middle - alpha @ x) / (1 + np.clip(beta @ x, *GAIN_RANGE))
        trend = from_middle - stretches.swing(from_middle)
        # In its own spread, so that both kinds of term are of a size.
        spread = float(np.quantile(np.abs(trend), 0.9)) or 1.0
        regression = _Regression(stretches, np.vstack([x, x * trend / spread]), values)
        if regression.test(offsets, gains)[0] >= SIGNIFICANCE:
            break
        coefficients = regression.solve(np.arange(2 * len(x)))[0]
        alpha, beta = coefficients[offsets], coefficients[gains] / spread
    return alpha, beta, middle
