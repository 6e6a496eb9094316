"""A system's time to its first loss, by the best method that applies: exact, simulated, or from the rate of losses."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fleetdash.arrays import FloatArray, log_chance
from fleetdash.models.redundancy.exact import exact_life, exact_mean
from fleetdash.models.redundancy.loss_rates import RareLosses
from fleetdash.models.redundancy.simulation import SimulationSettings, Totals, can_draw_ahead, simulate
from fleetdash.models.redundancy.system import System
from fleetdash.models.reliability.survival import Survival

Method = Literal["exact", "simulated", "rare-event", "bound"]
# The budget, in failures of elements.
CYCLES_EACH, MOST_CYCLES = 1000, 1e9
STEPPED_WORK = 4000  # failures times elements, in a history that goes one event at a time
ENOUGH_FAILURES = 100
WORST_ERROR = 0.25
# The formula's error is only an estimate, so it displaces a simulation that sees most losses only where it is small.
CLOSE, CLOSE_FOR_A_SWEEP = 0.005, 0.02
NEARLY_ALL = 0.95


@dataclass(frozen=True)
class Simulated:
    plan: SimulationSettings
    totals: Totals

    @property
    def failures(self) -> int:
        return round(self.totals.failures.sum())

    @property
    def censored(self) -> int:
        return self.plan.runs - self.failures

    def failed_by(self, time: FloatArray) -> FloatArray:
        """The share of histories, up to the cut-off."""
        return np.interp(time, self.plan.edges, np.append(0, np.cumsum(self.totals.failures))) / self.plan.runs

    @property
    def availability(self) -> tuple[float, float] | None:
        """With its standard error."""
        runs, horizon = self.plan.runs, self.plan.horizon
        if not horizon:
            return None
        mean = self.totals.downtime / runs
        return 1 - mean / horizon, math.sqrt(max(self.totals.squared_downtime / runs - mean**2, 0) / runs) / horizon


@dataclass(frozen=True)
class SystemLife:
    curve: Survival
    curve_method: Method
    mean: float
    mean_method: Method
    error: float  # of the mean: a standard error if simulated, and else an estimate of the method's own
    rare: RareLosses | None = None
    simulated: Simulated | None = None

    def gamma_life(self, gamma: float) -> tuple[float, Method]:
        """Simulation cannot place a quantile that few histories lie below, and there the bound is tight."""
        too_few = self.curve_method == "simulated" and self.simulated
        if self.rare and too_few and too_few.plan.runs * (1 - gamma) < ENOUGH_FAILURES / 5:
            return self.rare.least_life.life(gamma), "bound"
        return self.curve.life(gamma), self.curve_method


def system_life(
    system: System, runs: int, seed: int, horizon: float = 0.0, threads: int | None = None, mean_only: bool = False
) -> SystemLife:
    """A horizon is simulated if the budget allows. With `mean_only`, only what the mean needs is simulated."""
    layout = system.layout
    rate = layout.event_rate
    each, longest = min(CYCLES_EACH, MOST_CYCLES / runs), min(100 * CYCLES_EACH, MOST_CYCLES / runs)
    if not can_draw_ahead(layout):
        # Every event then visits every element.
        each = longest = min(each, min(STEPPED_WORK, MOST_CYCLES / runs) / len(layout.elements))
    # With no repair a history ends by itself, however long the horizon.
    is_short = not can_draw_ahead(layout) and system.repair.rule == "none"
    horizon = horizon if horizon * rate <= longest or is_short else 0.0

    def simulated(cut_off: float, guess: float) -> Simulated:
        plan = SimulationSettings(runs, seed, max(cut_off, horizon), guess, horizon)
        return Simulated(plan, simulate(layout, plan, threads))

    if exact := exact_life(layout):
        curve, mean = exact
        cut_off = curve.rough_life(25) if system.repair.rule == "none" and not mean_only else 0.0
        return SystemLife(
            curve, "exact", mean, "exact", 0, None, simulated(cut_off, mean) if cut_off or horizon else None
        )
    known, rare = exact_mean(layout), RareLosses(layout)
    if known and mean_only:
        return SystemLife(rare.least_life, "bound", known, "exact", 0)
    guess, cut_off = rare.life(), each / rate
    expected = runs * (1 - guess.at(cut_off))
    scatter = max(expected, 1) ** -0.5
    is_formula_better = rare.error < min(scatter, CLOSE_FOR_A_SWEEP if mean_only else CLOSE)
    if not mean_only and expected > NEARLY_ALL * runs:
        # Few histories would be cut short, so the simulation owes little to the formula, and is a check on it.
        is_formula_better = False
    pays = not is_formula_better and (expected > runs / 2 or (expected > ENOUGH_FAILURES and scatter < rare.error))
    found = simulated(cut_off * pays, guess.life(0.5)) if pays or horizon else None
    if pays and found and found.failures >= min(ENOUGH_FAILURES, runs) / 4:
        life = _from_histories(found, rare)
    elif rare.error < WORST_ERROR:
        life = SystemLife(guess, "rare-event", guess.mean, "rare-event", rare.error * guess.mean, rare, found)
    else:
        life = SystemLife(rare.least_life, "bound", rare.least_life.mean, "bound", math.inf, rare, found)
    return replace(life, mean=known, mean_method="exact", error=0) if known else life


def _from_histories(found: Simulated, rare: RareLosses) -> SystemLife:
    """Past the cut-off, the curve goes on at the computed rate of losses, corrected to the rate last seen."""
    runs, end, totals = found.plan.runs, found.plan.cut_off, found.totals
    share_left, tail, tail_error = found.censored / runs, None, 0.0
    if found.censored:
        at_half = runs * (1 - float(found.failed_by(np.array([end / 2]))[0]))
        late_failures, seen = at_half - found.censored, math.log(at_half / found.censored)
        hazard = rare.rates.hazard
        usual = float(np.diff(rare.rates.total(hazard, np.array([end / 2, end])))[0])
        excess = float(-np.diff(rare.life().log_survival(np.array([end / 2, end])))[0]) - seen
        correction = min(excess / usual, 0.99) if late_failures >= 10 and usual > 0 else 0.0
        tail = rare.life(hazard - correction * np.minimum(hazard, usual / (end / 2))).after(end)
        # A rate that was still changing at the cut-off leaves the tail in doubt, however many failures were seen.
        at_quarter, doubt = runs * (1 - float(found.failed_by(np.array([end / 4]))[0])), max(late_failures, 1) ** -0.5
        change = abs(2 * math.log(at_quarter / at_half) / max(seen, 1e-300) - 1)
        tail_error = doubt + min(2 * max(change - 5 * doubt, 0), 2)

    def log_survival(time: FloatArray) -> FloatArray:
        failed = np.minimum(found.failed_by(time), 1)
        return log_chance(1 - failed, failed) + (0 if tail is None else tail.log_survival(np.maximum(time - end, 0)))

    beyond = 0.0 if tail is None else tail.mean
    mean = totals.hours / runs + share_left * beyond
    variance = totals.squared_hours / runs + share_left * beyond * (2 * end + beyond) - mean**2
    error = math.sqrt(max(variance, 0) / runs + (share_left * beyond * tail_error) ** 2)
    return SystemLife(Survival(log_survival, mean), "simulated", mean, "simulated", error, rare, found)
