"""The laws of life that every model shares. Each is a scale and a shape; times may be arrays.

The DN ("diffusion non-monotonic") law of mean μ and variation ν is the inverse Gaussian with shape μ/ν².
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from scipy.special import erfcx, gammainc, gammaincc, gammaincinv, gammaln, log_ndtr, ndtr, ndtri

from fleetdash.arrays import BoolArray, FloatArray, log_chance

LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)
# Exponents stop here, well short of overflow even when squared and summed.
LARGEST_EXPONENT = 300.0


@dataclass(frozen=True)
class LifeLaw(ABC):
    scale: float
    shape: float = 1.0

    name: ClassVar[str]
    parameter_names: ClassVar[tuple[str, ...]]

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
    def variation(self) -> float:
        """The standard deviation over the mean."""

    def draw(self, random: Generator, size: tuple[int, ...]) -> FloatArray:
        return self.quantile(random.random(size))

    def survival(self, time: FloatArray) -> FloatArray:
        return np.exp(self.log_survival(time))

    def scaled(self, factor: float) -> Self:
        return replace(self, scale=self.scale * factor)

    def _log_ratio(self, time: FloatArray) -> FloatArray:
        return np.log(np.maximum(time / self.scale, 1e-300))


class FittableLaw(LifeLaw):
    """Its `parameter_names` are the scale's, and then the shape's if it has one."""

    shape_range: ClassVar[tuple[float, float]]  # what a fit will consider

    @abstractmethod
    def log_density(self, time: FloatArray) -> FloatArray: ...

    @abstractmethod
    def log_failed(self, time: FloatArray) -> FloatArray:
        """Of the share failed. It keeps its digits where that share is tiny."""

    @property
    @abstractmethod
    def reach(self) -> float:
        """How far, in log time, any plausible life lies from the scale."""


class Weibull(FittableLaw):
    """63 % have failed by the scale. A shape above 1 is wear-out, and one below 1 is early failure."""

    name, parameter_names, shape_range = "weibull", ("scale", "shape"), (0.1, 1000.0)

    def log_density(self, time: FloatArray) -> FloatArray:
        return math.log(self.shape / self.scale) + (self.shape - 1) * self._log_ratio(time) + self.log_survival(time)

    def log_survival(self, time: FloatArray) -> FloatArray:
        return -np.exp(np.minimum(self.shape * self._log_ratio(time), LARGEST_EXPONENT))

    def log_failed(self, time: FloatArray) -> FloatArray:
        log_hazard = self.shape * self._log_ratio(time)
        # Beyond these, the share failed is the cumulative hazard, or else 1, to the last digit.
        return np.where(log_hazard < -40, log_hazard, np.log(-np.expm1(-np.exp(np.clip(log_hazard, -40, 40)))))

    def quantile(self, failed: ArrayLike) -> FloatArray:
        return self.scale * (-np.log1p(-np.asarray(failed, dtype=float))) ** (1 / self.shape)

    @property
    def mean(self) -> float:
        return self.scale * math.exp(gammaln(1 + 1 / self.shape))

    @property
    def variation(self) -> float:
        return math.sqrt(math.expm1(gammaln(1 + 2 / self.shape) - 2 * gammaln(1 + 1 / self.shape)))

    def draw(self, random: Generator, size: tuple[int, ...]) -> FloatArray:
        return self.scale * random.standard_exponential(size) ** (1 / self.shape)

    @property
    def reach(self) -> float:
        return 35 / self.shape


class Exponential(Weibull):
    """Failures that come at random, whatever the age."""

    name, parameter_names = "exponential", ("mean",)  # type: ignore[assignment]


class Lognormal(FittableLaw):
    """The logarithm of life is normal, with standard deviation `sigma`."""

    name, parameter_names, shape_range = "lognormal", ("median", "sigma"), (0.001, 12.0)

    def log_density(self, time: FloatArray) -> FloatArray:
        return -0.5 * (self._log_ratio(time) / self.shape) ** 2 - np.log(time * self.shape) - LOG_ROOT_TWO_PI

    def log_survival(self, time: FloatArray) -> FloatArray:
        return log_ndtr(-self._log_ratio(time) / self.shape)

    def log_failed(self, time: FloatArray) -> FloatArray:
        return log_ndtr(self._log_ratio(time) / self.shape)

    def quantile(self, failed: ArrayLike) -> FloatArray:
        return self.scale * np.exp(self.shape * ndtri(np.asarray(failed, dtype=float)))

    @property
    def mean(self) -> float:
        return self.scale * math.exp(self.shape**2 / 2)

    @property
    def variation(self) -> float:
        return math.sqrt(math.expm1(self.shape**2))

    def draw(self, random: Generator, size: tuple[int, ...]) -> FloatArray:
        return random.lognormal(math.log(self.scale), self.shape, size)

    @property
    def reach(self) -> float:
        return 10 * self.shape


class DN(FittableLaw):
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
    def variation(self) -> float:
        return self.shape

    def draw(self, random: Generator, size: tuple[int, ...]) -> FloatArray:
        return random.wald(self.scale, self.scale / self.shape**2, size)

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


class Normal(LifeLaw):
    """The shape is the standard deviation over the mean. A life below zero counts as zero."""

    name, parameter_names = "normal", ("mean", "sd")

    def log_survival(self, time: FloatArray) -> FloatArray:
        return log_ndtr((1 - time / self.scale) / self.shape)

    def quantile(self, failed: ArrayLike) -> FloatArray:
        return self.scale * np.maximum(1 + self.shape * ndtri(np.asarray(failed, dtype=float)), 0)

    @property
    def weight_below_zero(self) -> float:
        return float(ndtr(-1 / self.shape))

    @property
    def mean(self) -> float:
        return self.scale * self._positive_moments()[0]

    @property
    def variation(self) -> float:
        first, second = self._positive_moments()
        return math.sqrt(second / first**2 - 1)

    def _positive_moments(self) -> tuple[float, float]:
        above, edge = 1 - self.weight_below_zero, self.shape * math.exp(-0.5 / self.shape**2 - LOG_ROOT_TWO_PI)
        return above + edge, (1 + self.shape**2) * above + edge


class TruncatedNormal(Normal):
    """The part of a normal law above zero. Its parameters are those of the whole."""

    name = "truncated-normal"

    def log_survival(self, time: FloatArray) -> FloatArray:
        return np.minimum(super().log_survival(time) - log_ndtr(1 / self.shape), 0)

    def quantile(self, failed: ArrayLike) -> FloatArray:
        return super().quantile(self.weight_below_zero + (1 - self.weight_below_zero) * np.asarray(failed))

    def _positive_moments(self) -> tuple[float, float]:
        first, second = super()._positive_moments()
        return first / (1 - self.weight_below_zero), second / (1 - self.weight_below_zero)


class Gamma(LifeLaw):
    """With a whole shape, the sum of that many exponential lives of mean `scale`."""

    name, parameter_names = "gamma", ("scale", "shape")

    def log_survival(self, time: FloatArray) -> FloatArray:
        ratio = np.maximum(time / self.scale, 0)
        log, is_early = np.empty_like(ratio), ratio < self.shape + 1.5
        log[is_early] = np.log1p(-gammainc(self.shape, ratio[is_early]))
        log[~is_early] = np.log(np.maximum(gammaincc(self.shape, ratio[~is_early]), 1e-300))
        far = np.maximum(ratio, self.shape + 1)
        asymptote = self.shape * np.log(far) - far - gammaln(self.shape) - np.log(far - self.shape + 1)
        return np.where(log < -650, asymptote, log)

    def quantile(self, failed: ArrayLike) -> FloatArray:
        return self.scale * gammaincinv(self.shape, np.asarray(failed, dtype=float))

    @property
    def mean(self) -> float:
        return self.scale * self.shape

    @property
    def variation(self) -> float:
        return self.shape**-0.5

    def draw(self, random: Generator, size: tuple[int, ...]) -> FloatArray:
        return random.gamma(self.shape, self.scale, size)


class Uniform(LifeLaw):
    """The scale is the longest life, and the shape is the shortest as a share of it."""

    name, parameter_names = "uniform", ("max", "min")

    def log_survival(self, time: FloatArray) -> FloatArray:
        failed = np.clip((time / self.scale - self.shape) / (1 - self.shape), 0, 1)
        return log_chance(1 - failed, failed)

    def quantile(self, failed: ArrayLike) -> FloatArray:
        return self.scale * (self.shape + (1 - self.shape) * np.asarray(failed, dtype=float))

    @property
    def mean(self) -> float:
        return self.scale * (1 + self.shape) / 2

    @property
    def variation(self) -> float:
        return (1 - self.shape) / (1 + self.shape) / math.sqrt(3)


def is_memoryless(law: LifeLaw) -> bool:
    return isinstance(law, Weibull | Gamma) and law.shape == 1


FITTABLE: dict[str, type[FittableLaw]] = {law.name: law for law in (DN, Weibull, Lognormal, Exponential)}
LAWS: dict[str, type[LifeLaw]] = {
    law.name: law for law in (Exponential, Weibull, Normal, TruncatedNormal, Lognormal, Gamma, Uniform, DN)
}
