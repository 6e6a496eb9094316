"""The laws of life that every model shares. Each is a scale and a shape; times may be arrays.

The DN ("diffusion non-monotonic") law of mean μ and variation ν is the inverse Gaussian with shape μ/ν².
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import erfcx, gammaln, log_ndtr, ndtri

from fleetdash.arrays import BoolArray, FloatArray

LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)
# Exponents stop here, well short of overflow even when squared and summed.
LARGEST_EXPONENT = 300.0


@dataclass(frozen=True)
class LifeLaw(ABC):
    scale: float
    shape: float = 1.0

    name: ClassVar[str]
    parameter_names: ClassVar[tuple[str, ...]]  # the scale's, and the shape's if it has one
    shape_range: ClassVar[tuple[float, float]]  # what a fit will consider

    @abstractmethod
    def log_density(self, time: FloatArray) -> FloatArray: ...

    @abstractmethod
    def log_survival(self, time: FloatArray) -> FloatArray: ...

    @abstractmethod
    def quantile(self, failed: ArrayLike) -> FloatArray:
        """The time by which the share `failed` has failed."""

    @property
    @abstractmethod
    def mean(self) -> float: ...

    @property
    @abstractmethod
    def reach(self) -> float:
        """How far, in log time, any plausible life lies from the scale."""

    def survival(self, time: FloatArray) -> FloatArray:
        return np.exp(self.log_survival(time))

    def _log_ratio(self, time: FloatArray) -> FloatArray:
        return np.log(np.maximum(time / self.scale, 1e-300))


class Weibull(LifeLaw):
    """63 % have failed by the scale. A shape above 1 is wear-out, and one below 1 is early failure."""

    name, parameter_names, shape_range = "weibull", ("scale", "shape"), (0.1, 1000.0)

    def log_density(self, time: FloatArray) -> FloatArray:
        return math.log(self.shape / self.scale) + (self.shape - 1) * self._log_ratio(time) + self.log_survival(time)

    def log_survival(self, time: FloatArray) -> FloatArray:
        return -np.exp(np.minimum(self.shape * self._log_ratio(time), LARGEST_EXPONENT))

    def quantile(self, failed: ArrayLike) -> FloatArray:
        return self.scale * (-np.log1p(-np.asarray(failed, dtype=float))) ** (1 / self.shape)

    @property
    def mean(self) -> float:
        return self.scale * math.exp(gammaln(1 + 1 / self.shape))

    @property
    def reach(self) -> float:
        return 35 / self.shape


class Exponential(Weibull):
    """Failures that come at random, whatever the age."""

    name, parameter_names = "exponential", ("mean",)  # type: ignore[assignment]


class Lognormal(LifeLaw):
    """The logarithm of life is normal, with standard deviation `sigma`."""

    name, parameter_names, shape_range = "lognormal", ("median", "sigma"), (0.001, 12.0)

    def log_density(self, time: FloatArray) -> FloatArray:
        return -0.5 * (self._log_ratio(time) / self.shape) ** 2 - np.log(time * self.shape) - LOG_ROOT_TWO_PI

    def log_survival(self, time: FloatArray) -> FloatArray:
        return log_ndtr(-self._log_ratio(time) / self.shape)

    def quantile(self, failed: ArrayLike) -> FloatArray:
        return self.scale * np.exp(self.shape * ndtri(np.asarray(failed, dtype=float)))

    @property
    def mean(self) -> float:
        return self.scale * math.exp(self.shape**2 / 2)

    @property
    def reach(self) -> float:
        return 10 * self.shape


class DN(LifeLaw):
    """Wear that drifts to a limit with random ups and downs. `variation` is the standard deviation over the mean."""

    name, parameter_names, shape_range = "dn", ("mean", "variation"), (0.001, 100.0)

    def log_density(self, time: FloatArray) -> FloatArray:
        early, _ = self._scores(time)
        return -(early**2) - 1.5 * self._log_ratio(time) - math.log(self.shape * self.scale) - LOG_ROOT_TWO_PI

    def log_survival(self, time: FloatArray) -> FloatArray:
        before_mean, log_tail = self._log_nearer_tail(time)
        return np.where(before_mean, np.log1p(-np.exp(log_tail)), log_tail)

    def log_failed(self, time: FloatArray) -> FloatArray:
        before_mean, log_tail = self._log_nearer_tail(time)
        return np.where(before_mean, log_tail, np.log1p(-np.exp(log_tail)))

    def quantile(self, failed: ArrayLike) -> FloatArray:
        target = np.log(np.asarray(failed, dtype=float))
        low, width = np.full_like(target, math.log(self.scale) - self.reach), 2 * self.reach
        for _ in range(44):
            width /= 2
            low = np.where(self.log_failed(np.exp(low + width)) < target, low + width, low)
        return np.exp(low)

    @property
    def mean(self) -> float:
        return self.scale

    @property
    def reach(self) -> float:
        return 2 * math.asinh(5 * self.shape)

    def _scores(self, time: FloatArray) -> tuple[FloatArray, FloatArray]:
        ratio = np.maximum(time / self.scale, 1e-100)
        spread = self.shape * np.sqrt(2 * ratio)
        return (ratio - 1) / spread, (ratio + 1) / spread

    def _log_nearer_tail(self, time: FloatArray) -> tuple[BoolArray, FloatArray]:
        """Through erfcx, since the textbook form's exp(2/ν²) overflows for a small variation."""
        early, late = self._scores(time)
        before_mean = early <= 0
        tails = erfcx(np.abs(early)) + np.where(before_mean, 1, -1) * erfcx(late)
        return before_mean, np.log(np.maximum(tails / 2, 1e-300)) - early**2


LAWS: dict[str, type[LifeLaw]] = {law.name: law for law in (DN, Weibull, Lognormal, Exponential)}
