"""How much do we gain from another channel, or from repairing sooner?"""

import math
from dataclasses import dataclass
from typing import Any

from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.redundancy.scenario import RedundancyScenario
from fleetdash.analyses.redundancy.sweeps import Variant, channel_sweep, delay_sweep
from fleetdash.analyses.scenario import refusal
from fleetdash.arrays import FloatArray
from fleetdash.models.redundancy import exact
from fleetdash.models.redundancy.loss_rates import Rates, losses_over_flights, rates, steady_losses
from fleetdash.models.redundancy.system import System, mean_failure_times, stepwise_times, triggers
from fleetdash.models.redundancy.system_life import ENOUGH_FAILURES, SystemLife, system_life
from fleetdash.phrases import amount, figure, in_words, listed, quoted

MOST_COUNTED_FLIGHTS = 4096
RAREST = 1e-200
# Beyond this ratio of a life to a repair, rounding would swallow the repair.
WIDEST_RATIO = 1e10


@dataclass(frozen=True)
class Redundancy:
    scenario: RedundancyScenario
    names: list[str]
    system: System
    life: SystemLife
    rates: Rates | None  # with repair
    shares: FloatArray  # of the system's losses, by the kind of element that fails last
    loss_per_hour: float | None  # in the long run; with no repair, over the horizon
    failure_times: FloatArray | None  # the means, with no repair
    delays: list[Variant]
    channels: list[Variant]
    warnings: tuple[str, ...]

    @property
    def horizon_loss_per_hour(self) -> float | None:
        horizon = self.scenario.horizon_hours
        if horizon is None:
            return None
        if self.system.repair.rule == "landing" and horizon <= MOST_COUNTED_FLIGHTS * self.system.repair.time:
            return losses_over_flights(self.system, math.ceil(horizon / self.system.repair.time - 1e-9))
        return self.loss_per_hour if self.rates is None else self.rates.average(self.rates.losses, horizon)

    @property
    def judged_loss(self) -> float | None:
        """The worse of the long run and the horizon."""
        return None if self.loss_per_hour is None else max(self.loss_per_hour, self.horizon_loss_per_hour or 0)

    @property
    def target_met(self) -> bool | None:
        target, loss = self.scenario.target_per_hour, self.judged_loss
        return None if target is None or loss is None else loss <= target

    @property
    def availability(self) -> float | None:
        """Over the horizon, or else in the long run."""
        system, horizon, simulated = self.system, self.scenario.horizon_hours, self.life.simulated
        if self.rates is None:
            return horizon and exact.unrepaired_availability(system, horizon)
        if system.repair.rule == "landing" and system.is_memoryless:
            return exact.landing_availability(system, horizon or system.repair.time)
        # Within a flight the computed figure takes failures to come at a steady rate, which simulation need not.
        is_seen = simulated and simulated.totals.interrupted >= 10 * ENOUGH_FAILURES
        if system.repair.rule == "landing" and is_seen and simulated and simulated.availability:
            return simulated.availability[0]
        return 1 - (self.rates.average(self.rates.down, horizon) if horizon else float(self.rates.down[-1]))

    def to_json(self) -> dict[str, Any]:
        life, simulated = self.life, self.life.simulated
        gamma_life, gamma_method = life.gamma_life(self.scenario.gamma)
        seen, seen_error = (simulated and simulated.availability) or (None, None)
        return strict_json(
            {
                "analysis": self.scenario.analysis,
                "mttf": None if life.mean_method == "bound" else life.mean,
                "mttf_error": life.error,
                "mttf_at_least": life.rare and life.rare.least_life.mean,
                "mttf_method": life.mean_method,
                "gamma_life": gamma_life,
                "gamma_life_method": gamma_method,
                "loss_per_hour": self.loss_per_hour,
                "horizon_loss_per_hour": self.horizon_loss_per_hour,
                "target_met": self.target_met,
                "availability": self.availability,
                "simulated_availability": seen,
                "simulated_availability_error": seen_error,
                "runs": simulated.plan.runs if simulated else 0,
                "censored_runs": simulated.censored if simulated else 0,
                "importance": dict(zip(self.names, self.shares, strict=True)),
                "mean_failure_times": self.failure_times,
                "stepwise_times": None if self.failure_times is None else stepwise_times(self.system),
                "delay_sweep": self.delays,
                "channel_sweep": self.channels,
                "warnings": self.warnings,
            }
        )


def run(scenario: RedundancyScenario, threads: int | None = None) -> Redundancy:
    system, names, horizon = scenario.system, scenario.names, scenario.horizon_hours
    is_repaired = system.repair.rule != "none"
    if is_repaired and not all(1e-4 <= law.mean / system.repair.time <= WIDEST_RATIO for law in system.laws):
        raise refusal(
            "repair", f"an element's mean life must be 0.0001 to {in_words(WIDEST_RATIO)} times the repair's time"
        )
    losses = steady_losses(system) if is_repaired else triggers(system, math.inf)
    if losses.sum() < RAREST and is_repaired:
        raise refusal(
            "structure", f"this system is lost less than {figure(RAREST)} times an hour, which is past computing"
        )
    loss: float | None = float(losses.sum())
    if not is_repaired:
        loss = horizon and exact.unrepaired_loss_per_hour(system, horizon)
    life = system_life(system, scenario.runs, scenario.seed, horizon or 0, threads)
    given = life.mean, life.mean_method
    return Redundancy(
        scenario=scenario,
        names=names,
        system=system,
        life=life,
        rates=rates(system) if is_repaired else None,
        shares=losses / losses.sum(),
        loss_per_hour=loss,
        failure_times=None if is_repaired else mean_failure_times(system),
        delays=delay_sweep(system, scenario.seed, given),
        channels=channel_sweep(system, scenario.seed, given),
        warnings=tuple(_warnings(scenario, names, life)),
    )


def _warnings(scenario: RedundancyScenario, names: list[str], life: SystemLife) -> list[str]:
    warnings = [warning for name in names for warning in scenario.elements[name].warnings(quoted(name))]
    warnings += scenario.repair.law.warnings("the delay") if scenario.repair.law else []
    if unused := [quoted(name) for name in scenario.elements if name not in names]:
        warnings.append(f"Not in the block diagram, and so not counted: {listed(unused)}.")
    if life.curve_method == "simulated" and life.simulated and life.simulated.censored:
        warnings.append(
            f"{life.simulated.censored:,} of {scenario.runs:,} simulated systems still worked when the simulation "
            f"stopped, at about {amount(life.simulated.plan.cut_off, 'h', 2)}. They count as lasting at least that "
            "long (censored), and the curve beyond is extrapolated."
        )
    if scenario.horizon_hours and not (life.simulated and life.simulated.plan.horizon):
        warnings.append("The horizon is too long to simulate in so many runs. Availability is computed all the same.")
    if scenario.target_per_hour and scenario.repair.rule == "none" and not scenario.horizon_hours:
        warnings.append("With no repair the rate of loss grows with age. Set a horizon to compare it with the target.")
    return warnings
