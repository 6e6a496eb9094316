"""Maximum likelihood with censoring and late entry, and likelihood-ratio bounds (Meeker and Escobar 1998, chapter 8).

The plausible laws are those whose log-likelihood is within about χ²₁/2 of the best. The bounds on any quantity are its
extremes over them. At a fixed shape every quantity of interest grows or falls with the scale, so the extremes lie on
that region's edge, which is kept as a list of laws. Where the region runs off the range of shapes or of scales, a
bound that is still moving there is open.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ndtri, stdtrit

from fleetdash.arrays import FloatArray
from fleetdash.models.early_failures.lives import Lives
from fleetdash.models.reliability.life_laws import LARGEST_EXPONENT, Exponential, FittableLaw, Weibull

EDGE_SHAPES = 25
# A profile this flat at the end of the range has no peak.
FLAT = 1e-4
STILL_MOVING = 0.02
# Late entry subtracts one cumulative hazard from another. Beyond this, the difference would be rounding error.
MOST_HAZARD_AT_ENTRY = 1e6


@dataclass(frozen=True)
class Bounded:
    """None is an estimate that the data cannot give, or a bound that is open."""

    estimate: float | None
    low: float | None
    high: float | None


@dataclass(frozen=True)
class LifeFit:
    family: type[FittableLaw]
    law: FittableLaw | None = None  # None where the data cannot fix it
    edge: tuple[FittableLaw, ...] = ()
    open_shapes: tuple[float, ...] = ()  # the ends of the range of shapes that the plausible region reaches
    set_shape: float | None = None
    log_likelihood: float | None = None
    lower_only: bool = False
    cut_off: tuple[FittableLaw, ...] = ()  # those of `edge` where the range of scales ended before the region did

    @property
    def shape_is_known(self) -> bool:
        return self.set_shape is not None or (self.law is not None and not self.open_shapes)

    @property
    def aic(self) -> float | None:
        return None if self.log_likelihood is None else 2 * (1 + (self.set_shape is None)) - 2 * self.log_likelihood

    def bounds(self, quantity: Callable[[FittableLaw], float]) -> Bounded:
        """For a quantity that is never negative. With `lower_only` it must grow with life."""
        estimate = None if self.law is None else float(quantity(self.law))
        if not self.edge:
            return Bounded(estimate, None, None)
        values = np.array([quantity(law) for law in self.edge])
        inner = values[[self._is_inner(law) for law in self.edge]]
        low, high = float(values.min()), float(values.max())
        low_holds = len(inner) and inner.min() <= low * (1 + STILL_MOVING)
        high_holds = len(inner) and inner.max() >= high * (1 - STILL_MOVING) and not self.lower_only
        return Bounded(estimate, low if low_holds else None, high if high_holds else None)

    def envelope(self, curve: Callable[[FittableLaw], FloatArray]) -> tuple[FloatArray, FloatArray]:
        values = np.array([curve(law) for law in self.edge])
        return values.min(axis=0), values.max(axis=0)

    def _is_inner(self, law: FittableLaw) -> bool:
        return law not in self.cut_off and all(abs(math.log(law.shape / end)) > 0.7 for end in self.open_shapes)


def fit_life(lives: Lives, family: type[FittableLaw], confidence: float, shape: float | None = None) -> LifeFit:
    """Bounds are two-sided at `confidence`. With no failures there is one lower bound, at that confidence."""
    shape = 1.0 if family is Exponential else shape
    if shape is None and len(lives.exact.time) + len(lives.found.by) < 2:
        return LifeFit(family)
    profile = _Profile(lives.condensed, family)
    if shape is not None and not lives.failures:
        return LifeFit(family, edge=profile.scale_surviving(shape, 1 - confidence), set_shape=shape, lower_only=True)

    log_shape, has_peak = (math.log(shape), True) if shape is not None else profile.peak()
    log_scale, best = profile.best_scale(log_shape)
    floor = best - _critical_ratio(confidence, None if shape is not None else lives.failures) / 2
    log_shapes, open_shapes = ([log_shape], ()) if shape is not None else profile.shapes_above(floor, log_shape)
    law = family(math.exp(log_scale), shape or math.exp(log_shape))
    edge = tuple(law for each in log_shapes for law in profile.edge_at(each, floor))
    estimate = law if has_peak and profile.has_best_scale(log_shape) else None
    return LifeFit(
        family, estimate, edge, open_shapes, shape, lives.log_likelihood(law), cut_off=tuple(profile.cut_off)
    )


def _critical_ratio(confidence: float, failures: int | None) -> float:
    """χ²₁, widened where `failures` must fix the shape too, as Student's t widens the bounds on a normal mean."""
    if failures is None:
        return float(ndtri((1 + confidence) / 2)) ** 2
    return failures * math.log1p(float(stdtrit(failures - 1, (1 + confidence) / 2)) ** 2 / (failures - 1))


def shape_doubt(lives: Lives, family: type[FittableLaw], shape: float) -> float:
    """The likelihood-ratio statistic against a set shape; 0 where the data could not speak against any."""
    if not lives.failures or (not lives.found.total and lives.exact.time[0] >= lives.span[1]):
        return 0.0
    profile = _Profile(lives.condensed, family)
    return 2 * (profile.best_scale(profile.peak()[0])[1] - profile.best_scale(math.log(shape))[1])


class _Profile:
    """The log-likelihood in log scale and log shape."""

    def __init__(self, lives: Lives, family: type[FittableLaw]) -> None:
        self.lives, self.family = lives, family
        self.ends = tuple(map(math.log, family.shape_range))
        self.has_closed_form = issubclass(family, Weibull) and lives.is_only_right_censored
        self.best_scale = cache(self._best_scale)
        self.scales = cache(self._scales)
        self.cut_off: list[FittableLaw] = []

    def at(self, log_scale: float, log_shape: float) -> float:
        return self.lives.log_likelihood(self.family(math.exp(log_scale), math.exp(log_shape)))

    def peak(self) -> tuple[float, bool]:
        """The best log shape, and whether it is a true peak and not just the end of the range."""
        log_shape, best = _maximum(lambda each: self.best_scale(each)[1], self.ends[0], self.ends[1])
        return log_shape, all(self.best_scale(end)[1] < best - FLAT for end in self.ends)

    def has_best_scale(self, log_shape: float) -> bool:
        """It has none if, say, every unit had failed by its first inspection: any shorter life fits better."""
        if self.lives.is_only_right_censored:
            return True
        return self.at(self.scales(log_shape)[0], log_shape) < self.best_scale(log_shape)[1] - FLAT

    def shapes_above(self, floor: float, peak: float) -> tuple[list[float], tuple[float, ...]]:
        def height(log_shape: float) -> float:
            return self.best_scale(log_shape)[1] - floor

        low, high = (end if height(end) >= 0 else brentq(height, peak, end, xtol=1e-6) for end in self.ends)
        # Closer together at the ends, where the region's edge turns sharply.
        shapes = (low + high) / 2 - (high - low) / 2 * np.cos(np.linspace(0, np.pi, EDGE_SHAPES))
        return shapes.tolist(), tuple(math.exp(end) for end in self.ends if end in (low, high))

    def edge_at(self, log_shape: float, floor: float) -> list[FittableLaw]:
        middle, best = self.best_scale(log_shape)
        shape, failures = math.exp(log_shape), self.lives.failures

        def height(log_scale: float) -> float:
            if not self.has_closed_form:
                return self.at(log_scale, log_shape) - floor
            # At the best scale the cumulative hazards sum to the number of failures. Another multiplies them all alike.
            log_factor = min(shape * (middle - log_scale), LARGEST_EXPONENT)
            return best - failures * (math.expm1(log_factor) - log_factor) - floor

        if height(middle) <= 0:
            return [self.family(math.exp(middle), shape)]
        laws = []
        for end in self.scales(log_shape):
            if height(end) < 0:
                laws.append(self.family(math.exp(brentq(height, middle, end, xtol=1e-8, maxiter=500)), shape))
            else:
                laws.append(self.family(math.exp(end), shape))
                self.cut_off.append(laws[-1])
        return laws

    def scale_surviving(self, shape: float, chance: float) -> tuple[FittableLaw, ...]:
        """The law under which all the units would have survived with this chance, if there is one."""
        log_shape = math.log(shape)
        if self.at(self.scales(log_shape)[0], log_shape) >= math.log(chance):
            return ()
        log_scale = brentq(lambda each: self.at(each, log_shape) - math.log(chance), *self.scales(log_shape))
        return (self.family(math.exp(log_scale), shape),)

    def _scales(self, log_shape: float) -> tuple[float, float]:
        shape, oldest_entry = math.exp(log_shape), self.lives.entries.time[-1:]
        reach = self.family(1.0, shape).reach
        low, high = math.log(self.lives.span[0]) - reach, math.log(self.lives.span[1]) + reach

        def excess(log_scale: float) -> float:
            hazard = -self.family(math.exp(log_scale), shape).log_survival(oldest_entry)[0]
            return math.log1p(hazard) - math.log(MOST_HAZARD_AT_ENTRY)

        if len(oldest_entry) and excess(low) > 0:
            low = brentq(excess, low, high, xtol=1e-6)
        return low, high

    def _best_scale(self, log_shape: float) -> tuple[float, float]:
        if not self.has_closed_form:
            return _maximum(lambda each: self.at(each, log_shape), *self.scales(log_shape))
        failures, survivors, shape = self.lives.exact, self.lives.survivors, math.exp(log_shape)
        powers = shape * np.log(np.concatenate([failures.time, survivors.time]))
        top = powers.max()
        total = top + math.log(np.exp(powers - top) @ np.concatenate([failures.count, survivors.count]))
        log_scale = float(total - math.log(failures.total)) / shape
        return log_scale, self.at(log_scale, log_shape)


def _maximum(function: Callable[[float], float], low: float, high: float) -> tuple[float, float]:
    found = minimize_scalar(lambda x: -function(x), bounds=(low, high), method="bounded", options={"xatol": 1e-8})
    return float(found.x), -float(found.fun)
