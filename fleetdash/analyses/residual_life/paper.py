"""The residual-life paper's closed forms, each beside the same quantity from convolution or quadrature."""

import math
from typing import Any

from scipy.integrate import quad
from scipy.special import gammaincc, gammainccinv, ndtr, ndtri, owens_t

from fleetdash.analyses.residual_life.scenario import ResidualScenario
from fleetdash.models.reliability.lattice import survival_of
from fleetdash.models.reliability.life_laws import Exponential, Normal, Weibull
from fleetdash.models.reliability.life_sums import convolved
from fleetdash.models.residual_life.repairs import steady_next_failure
from fleetdash.models.residual_life.unit_life import settled

AGE, MISSION, GAMMA, MEAN, SD, REPAIRS, COUNT = 2500, 300, 0.9, 1000, 200, 3, 4
NORMAL: dict[str, Any] = {"law": {"name": "normal", "mean": MEAN, "sd": SD}, "max_repairs": REPAIRS}
EXPONENTIAL: dict[str, Any] = {"law": {"name": "exponential", "mean": 1200}}
CELLS = 1024


def unit_of(*positions: dict[str, Any]) -> ResidualScenario:
    return ResidualScenario.model_validate({"age_hours": AGE, "mission_hours": MISSION, "positions": positions})


def normal_readiness(age: float, mission: float, mean: float, sd: float, repairs: int) -> float:
    """Eq. 13–17, with no weight below zero. Term k is the chance of failure k by τ, and of k + 1 after τ + y."""
    total = float(ndtr((mean - age - mission) / sd))
    for k in range(1, repairs + 1):
        first, second = (age - k * mean) / (sd * k**0.5), (age + mission - (k + 1) * mean) / (sd * (k + 1) ** 0.5)
        total += float(ndtr(first)) - _both_below(first, second, (k / (k + 1)) ** 0.5)
    return total


def closed_forms() -> dict[str, tuple[float, float]]:
    lives, each = REPAIRS + 1, GAMMA ** (1 / COUNT)
    normal, erlang = (
        convolved([(survival_of(law), lives)], CELLS, AGE) for law in (Normal(MEAN, SD / MEAN), Exponential(MEAN))
    )
    spread, weibull = SD * math.sqrt(lives), Weibull(MEAN, 2)
    normal_alive, erlang_alive = float(ndtr((lives * MEAN - AGE) / spread)), float(gammaincc(lives, AGE / MEAN))
    ready = settled(unit_of(NORMAL).unit, MISSION, GAMMA)[0].readiness.at(MISSION)
    so_far, by_the_end = (AGE / MEAN) ** 2, ((AGE + MISSION) / MEAN) ** 2
    poisson_terms = sum(so_far**k / math.factorial(k) for k in range(lives))
    # Eq. 21: repair k at a hazard of h, and then no failure to the mission's end.
    repaired = (quad(lambda h, k: h ** (k - 1) / math.gamma(k), 0, so_far, args=(k,))[0] for k in range(1, lives))
    return {
        "Eq. 11: steady time to failure, Weibull (h)": (
            weibull.mean * (1 + weibull.variation**2) / 2,
            steady_next_failure(weibull).mean,
        ),
        "Eq. 13–17: readiness by Owen's T, normal": (normal_readiness(AGE, MISSION, MEAN, SD, REPAIRS), ready),
        "Eq. 22: readiness, minimal repair": (
            math.exp(-by_the_end) * poisson_terms,
            math.exp(-by_the_end) * (1 + sum(repaired)),
        ),
        "Eq. 33–36: γ-life of four, normal (h)": (lives * MEAN - spread * float(ndtri(each)), normal.life(each)),
        "Eq. 33–36: their γ residual life (h)": (
            lives * MEAN - spread * float(ndtri(each * normal_alive)) - AGE,
            normal.after(AGE).life(each),
        ),
        "Eq. 37–43: γ-life of four, exponential (h)": (MEAN * float(gammainccinv(lives, each)), erlang.life(each)),
        "Eq. 37–43: their γ residual life (h)": (
            MEAN * float(gammainccinv(lives, each * erlang_alive)) - AGE,
            erlang.after(AGE).life(each),
        ),
    }


def _both_below(h: float, k: float, correlation: float) -> float:
    """The bivariate normal distribution, by Owen (1956). Neither bound may be zero."""
    root = math.sqrt(1 - correlation**2)
    tails = owens_t(h, (k - correlation * h) / (h * root)) + owens_t(k, (h - correlation * k) / (k * root))
    return float((ndtr(h) + ndtr(k)) / 2 - tails - 0.5 * (h * k < 0))
