"""The drift paper's worked example, and inputs of ours for the figures whose inputs it does not print."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from fleetdash.models.forecast.fleet_life import FleetLife, gamma_life
from fleetdash.models.forecast.line_fit import fit_line
from fleetdash.models.forecast.paths import Paths
from fleetdash.models.forecast.time_to_limit import TimeToLimit

LIMIT, RATE, RATE_SD = 10.0, 0.5, 0.1
PRINTED_LIVES = {0.8: 17.12, 0.9: 15.92, 0.95: 15.05}
TIME_SCALE = 20.0

# Ours, not the paper's.
TIMES = np.arange(1.0, 8.0)
READINGS = np.array([0.9, 0.6, 1.9, 1.6, 2.7, 2.9, 3.55])
READING_COUNTS = (5, 6, 7)
THREE_PARAMETERS = [(10, 0.5, 0.1), (12, 0.55, 0.06), (8, 0.32, 0.07)]
AIRCRAFT_WEAR = (1.25, 1.0, 0.8)


@dataclass(frozen=True)
class LifeCheck:
    gamma: float
    printed: float
    recomputed: float
    by_printed_formula: float


def laws(parameters: ArrayLike) -> TimeToLimit:
    """From rows of limit, rate and the rate's standard deviation."""
    limit, rate, rate_sd = np.array(parameters, dtype=float).T
    never = np.full_like(rate, np.inf)
    return TimeToLimit(np.zeros_like(rate), limit, never, rate, rate_sd, never)


def worked_example() -> TimeToLimit:
    return laws([(LIMIT, RATE, RATE_SD)])


def life_checks() -> list[LifeCheck]:
    return [
        LifeCheck(
            gamma=gamma,
            printed=printed,
            recomputed=float(gamma_life(worked_example().probability, 1, gamma, TIME_SCALE)[0]),
            by_printed_formula=float(LIMIT / (RATE + ndtri(1 - gamma) * RATE_SD)),
        )
        for gamma, printed in PRINTED_LIVES.items()
    ]


def narrowing() -> TimeToLimit:
    """The law after each of READING_COUNTS readings."""
    fit = fit_line(Paths.growing(TIMES, READINGS, np.array(READING_COUNTS)), np.zeros(len(READING_COUNTS)))
    return laws(np.column_stack([np.full_like(fit.rate, LIMIT), fit.rate, fit.rate_sd]))


def fleet_of(paces: Sequence[float]) -> FleetLife:
    """Each aircraft has the three parameters, wearing at its own pace."""
    rows = [(limit, rate * pace, sd * pace) for pace in paces for limit, rate, sd in THREE_PARAMETERS]
    count = len(paces)
    return FleetLife.independent(laws(rows), np.repeat(np.arange(count), len(THREE_PARAMETERS)), count)
