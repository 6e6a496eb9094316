"""The residual-life paper's formulas, each beside the same quantity from FleetDash. All the inputs are ours."""

import math
from dataclasses import dataclass
from typing import Any

from scipy.integrate import quad
from scipy.special import gammaincc, gammainccinv, ndtr, ndtri, owens_t

from fleetdash.analyses.residual_life.scenario import ResidualScenario
from fleetdash.models.reliability.block_diagram import Group
from fleetdash.models.reliability.lattice import survival_of
from fleetdash.models.reliability.life_laws import Exponential, LifeLaw, Normal, Weibull
from fleetdash.models.reliability.life_sums import convolved
from fleetdash.models.reliability.survival import Survival
from fleetdash.models.residual_life.repairs import steady_next_failure
from fleetdash.models.residual_life.unit_life import combined, settled

AGE, MISSION, GAMMA = 2500, 300, 0.9
MEAN, SD = 1000, 200
SCALE, SHAPE = 1000, 2  # of the Weibull law
REPAIRS, COUNT = 3, 4
LIVES = REPAIRS + 1
NORMAL: dict[str, Any] = {"law": {"name": "normal", "mean": MEAN, "sd": SD}, "max_repairs": REPAIRS}
MINIMAL: dict[str, Any] = {
    "law": {"name": "weibull", "scale": SCALE, "shape": SHAPE},
    "repair": "minimal",
    "max_repairs": REPAIRS,
}
TWO_KINDS: tuple[dict[str, Any], ...] = (
    NORMAL | {"count": 2},
    {"law": {"name": "exponential", "mean": 1200}, "max_repairs": 5},
)
CELLS = 1024


@dataclass(frozen=True)
class Comparison:
    quantity: str
    by_formula: float
    by_solver: float
    solver: str  # how the solver gets there


def unit_of(*positions: dict[str, Any]) -> ResidualScenario:
    scenario = {"age_hours": AGE, "mission_hours": MISSION, "gamma": GAMMA, "positions": positions}
    return ResidualScenario.model_validate(scenario)


def normal_readiness(age: float, mission: float, mean: float, sd: float, repairs: int) -> float:
    """Eq. 13–17, with no weight below zero. Term k is the chance of failure k by τ, and of k + 1 after τ + y."""
    total = float(ndtr((mean - age - mission) / sd))
    for k in range(1, repairs + 1):
        first, second = (age - k * mean) / (sd * k**0.5), (age + mission - (k + 1) * mean) / (sd * (k + 1) ** 0.5)
        total += float(ndtr(first)) - _both_below(first, second, (k / (k + 1)) ** 0.5)
    return total


def comparisons() -> list[Comparison]:
    return [_steady_state(), *_readiness(), *_normal_lives(), *_exponential_lives()]


def _steady_state() -> Comparison:
    mean = SCALE * math.gamma(1 + 1 / SHAPE)
    variance = SCALE**2 * math.gamma(1 + 2 / SHAPE) - mean**2
    solved = steady_next_failure(Weibull(SCALE, SHAPE)).mean
    name = "Eq. 11: steady time to failure, Weibull (h)"
    return Comparison(name, mean / 2 + variance / (2 * mean), solved, "Quadrature")


def _readiness() -> list[Comparison]:
    full, minimal = (settled(unit_of(row).unit, MISSION, GAMMA)[0].readiness.at(MISSION) for row in (NORMAL, MINIMAL))
    by_owen = normal_readiness(AGE, MISSION, MEAN, SD, REPAIRS)
    unfailed = math.exp(-_hazard(AGE + MISSION))
    by_integrals = unfailed + sum(quad(_last_repair_at, 0, AGE, args=(k,))[0] for k in range(1, LIVES))
    by_series = unfailed * sum(_hazard(AGE) ** k / math.factorial(k) for k in range(LIVES))
    return [
        Comparison("Eq. 13–17: readiness by Owen's T, normal", by_owen, full, "Convolution"),
        Comparison("Eq. 21: readiness, minimal repair", by_integrals, minimal, "Gamma function"),
        Comparison("Eq. 22: readiness, minimal repair", by_series, minimal, "Gamma function"),
    ]


def _hazard(age: float) -> float:
    """Λ, of the Weibull law."""
    return float((age / SCALE) ** SHAPE)


def _last_repair_at(age: float, k: int) -> float:
    """Eq. 21's integrand: minimal repair k comes at this age, and then no failure to the mission's end."""
    rate = SHAPE * _hazard(age) / age
    density = rate * _hazard(age) ** (k - 1) * math.exp(-_hazard(age)) / math.factorial(k - 1)
    return density * math.exp(_hazard(age) - _hazard(AGE + MISSION))


def _normal_lives() -> list[Comparison]:
    mean, spread, each = LIVES * MEAN, SD * math.sqrt(LIVES), GAMMA ** (1 / COUNT)
    alive = float(ndtr((mean - AGE) / spread))
    life = mean - spread * float(ndtri(each))
    residual = mean - spread * float(ndtri(each * alive)) - AGE
    unit = _convolved_unit(Normal(MEAN, SD / MEAN))
    return [
        Comparison("Eq. 33–36: γ-life of four, normal (h)", life, unit.life(GAMMA), "Convolution"),
        Comparison("Eq. 33–36: their γ residual life (h)", residual, unit.after(AGE).life(GAMMA), "Convolution"),
    ]


def _exponential_lives() -> list[Comparison]:
    each, alive = GAMMA ** (1 / COUNT), float(gammaincc(LIVES, AGE / MEAN))
    life = MEAN * float(gammainccinv(LIVES, each))
    residual = MEAN * float(gammainccinv(LIVES, each * alive)) - AGE
    unit = _convolved_unit(Exponential(MEAN))
    return [
        Comparison("Eq. 37–43: γ-life of four, exponential (h)", life, unit.life(GAMMA), "Convolution"),
        Comparison("Eq. 37–43: their γ residual life (h)", residual, unit.after(AGE).life(GAMMA), "Convolution"),
    ]


def _convolved_unit(law: LifeLaw) -> Survival:
    """Left to itself the solver would use the very closed forms that are being checked, so it is made to convolve."""
    position = convolved([(survival_of(law), LIVES)], CELLS, AGE)
    return combined(Group(COUNT, (0,) * COUNT), [position])


def _both_below(h: float, k: float, correlation: float) -> float:
    """The bivariate normal distribution, by Owen (1956). Neither bound may be zero."""
    root = math.sqrt(1 - correlation**2)
    tails = owens_t(h, (k - correlation * h) / (h * root)) + owens_t(k, (h - correlation * k) / (k * root))
    return float((ndtr(h) + ndtr(k)) / 2 - tails - 0.5 * (h * k < 0))
