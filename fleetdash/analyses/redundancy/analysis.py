"""How much do we gain from another channel, or from repairing sooner?"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fleetdash.analyses.json_values import strict_json
from fleetdash.analyses.redundancy import sweeps
from fleetdash.analyses.redundancy.scenario import RedundancyScenario
from fleetdash.analyses.redundancy.sweeps import IfShared, LongestInterval, Variant
from fleetdash.analyses.scenario import refusal
from fleetdash.arrays import FloatArray, sum_by
from fleetdash.models.redundancy import exact
from fleetdash.models.redundancy.cut_sets import CutSets, Failure, cut_sets
from fleetdash.models.redundancy.loss_rates import Rates, Worst, loss_moments, loss_over, rates, steady_loss, worst_loss
from fleetdash.models.redundancy.parts import UnsolvableError
from fleetdash.models.redundancy.system import System, mean_failure_times, stepwise_times
from fleetdash.models.redundancy.system_life import SystemLife, system_life
from fleetdash.models.redundancy.timetable import Timetable
from fleetdash.models.reliability.life_laws import is_memoryless
from fleetdash.phrases import amount, as_given, figure, in_words, listed, quoted

RAREST = 1e-200
# Beyond this ratio of a life to a repair, rounding would swallow the repair.
WIDEST_RATIO = 1e10
WIDEST_INTERVALS = 1e7  # an interval, in flights or delays
NOTABLE_DELAY = 0.01  # as a share of a hidden element's mean life


@dataclass(frozen=True)
class Redundancy:
    scenario: RedundancyScenario
    names: list[str]
    system: System
    life: SystemLife
    rates: Rates | None  # with repair
    shares: FloatArray  # of the system's losses, by the kind of element that fails last
    loss_per_hour: float | None  # in the long run; with no repair, over the horizon
    horizon_loss_per_hour: float | None
    worst: Worst | None  # with repair
    availability: float | None  # over the horizon, or else in the long run
    cut_sets: CutSets
    longest_intervals: list[LongestInterval]
    if_shared: list[IfShared]
    failure_times: FloatArray | None  # the means, with no repair and none on standby
    delays: list[Variant]
    channels: list[Variant]
    warnings: tuple[str, ...]

    @property
    def mean_loss(self) -> float | None:
        """The worse of the long run and the horizon."""
        return None if self.loss_per_hour is None else max(self.loss_per_hour, self.horizon_loss_per_hour or 0)

    @property
    def judged_on(self) -> str:
        """A horizon says what to average over, but no average excuses the flights before an inspection."""
        may_average = self.scenario.horizon_hours is not None and not self.system.layout.intervals
        if self.worst and not may_average and self.worst.loss_per_hour > (self.mean_loss or 0):
            return "worst"
        return "horizon" if self.mean_loss == self.horizon_loss_per_hour else "long-run"

    @property
    def target_met(self) -> bool | None:
        target = self.scenario.target_per_hour
        loss = self.worst.loss_per_hour if self.worst and self.judged_on == "worst" else self.mean_loss
        return None if target is None or loss is None else loss <= target

    @property
    def stepwise_times(self) -> FloatArray | None:
        return None if self.failure_times is None or self.system.has_common_cause else stepwise_times(self.system)

    def failure_words(self, failure: Failure, written: Callable[[str], str] = str) -> str:
        if failure.kind is None:
            is_only_one = sum(group.standby for group in self.system.layout.wiring.groups()) == 1
            return "the standby switch" if is_only_one else f"the switch of standby group {failure.number}"
        name = written(self.names[failure.kind])
        if failure.what == "common cause":
            return f"the common cause of {name}"
        return f"{name} {failure.number}" if self.system.counts[failure.kind] > 1 else name

    def _failure_json(self, failure: Failure) -> dict[str, Any]:
        name = None if failure.kind is None else self.names[failure.kind]
        return {"what": failure.what, "name": name, "number": failure.number}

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
                "worst_loss_per_hour": self.worst and self.worst.loss_per_hour,
                "worst_loss_at_hours": self.worst and self.worst.start,
                "target_met": self.target_met,
                "target_judged_on": None if self.target_met is None else self.judged_on,
                "longest_inspection_intervals": {
                    self.names[each.kind]: {"worst": each.on_worst, "mean": each.on_mean}
                    for each in self.longest_intervals
                },
                "cut_sets": [
                    {"failures": list(map(self._failure_json, each.failures)), "share": each.share}
                    for each in self.cut_sets.sets
                ],
                "cut_sets_complete": self.cut_sets.is_complete,
                "loss_per_hour_if_shared": {self.names[each.kind]: each.loss_per_hour for each in self.if_shared},
                "availability": self.availability,
                "simulated_availability": seen,
                "simulated_availability_error": seen_error,
                "runs": simulated.plan.runs if simulated else 0,
                "censored_runs": simulated.censored if simulated else 0,
                "importance": dict(zip(self.names, self.shares, strict=True)),
                "mean_failure_times": self.failure_times,
                "stepwise_times": self.stepwise_times,
                "delay_sweep": self.delays,
                "channel_sweep": self.channels,
                "warnings": self.warnings,
            }
        )


def run(scenario: RedundancyScenario, threads: int | None = None) -> Redundancy:
    try:
        return _solved(scenario, threads)
    except UnsolvableError as error:
        name = "" if error.kind is None else quoted(scenario.names[error.kind])
        raise refusal(error.key, str(error).format(name)) from None


def _solved(scenario: RedundancyScenario, threads: int | None) -> Redundancy:
    system, names, horizon, target = scenario.system, scenario.names, scenario.horizon_hours, scenario.target_per_hour
    found, worst, loss = None, None, None
    if system.repair.rule == "none":
        layout = system.layout
        loss = horizon_loss = horizon and exact.unrepaired_loss_per_hour(layout, horizon)
    else:
        _check_scales(system)
        layout = system.layout
        loss = steady_loss(layout)
        if loss < RAREST:
            raise refusal(
                "structure", f"this system is lost less than {figure(RAREST)} times an hour, which is past computing"
            )
        found = rates(layout)
        horizon_loss = horizon and loss_over(layout, found, horizon)
        worst = worst_loss(layout, found)
        # Rounding must not make the worst differ from a steady rate, nor a coarse grid put it below a mean.
        if worst.loss_per_hour < max(loss, horizon_loss or 0) * (1 + 1e-9):
            worst = worst._replace(loss_per_hour=max(loss, horizon_loss or 0))
    moments = loss_moments(layout)
    losses = sum_by(np.array([part.kind for part in layout.parts]), layout.losses_by_part(moments), len(names))
    life = system_life(system, scenario.runs, scenario.seed, horizon or 0, threads)
    given = life.mean, life.mean_method
    # A hidden failure is seldom the last one, so these are ranked by the losses that they take part in.
    sets = cut_sets(layout, moments)
    order = sorted(range(len(names)), key=lambda kind: -sets.share_with(kind))
    return Redundancy(
        scenario=scenario,
        names=names,
        system=system,
        life=life,
        rates=found,
        shares=losses / max(losses.sum(), math.ulp(0)),
        loss_per_hour=loss,
        horizon_loss_per_hour=horizon_loss,
        worst=worst,
        availability=_availability(system, found, horizon),
        cut_sets=sets,
        longest_intervals=sweeps.longest_intervals(system, target, order) if target else [],
        if_shared=sweeps.if_shared(system, horizon),
        failure_times=None if found or layout.standbys else mean_failure_times(system),
        delays=sweeps.delay_sweep(system, scenario.seed, given),
        channels=sweeps.channel_sweep(system, scenario.seed, given),
        warnings=(*_warnings(scenario, names, life), *_dependence_warnings(system, names)),
    )


def _availability(system: System, found: Rates | None, horizon: float | None) -> float | None:
    layout = system.layout
    if found is None:
        return horizon and exact.unrepaired_availability(layout, horizon)
    if system.repair.rule == "landing" and layout.is_memoryless and not layout.intervals:
        return exact.landing_availability(layout, horizon or system.repair.time)
    if system.repair.rule == "landing" or layout.intervals:
        return max(1 - Timetable(layout).unavailability(horizon), 0)
    return 1 - (found.average(found.down, horizon) if horizon else float(found.down[-1]))


def _check_scales(system: System) -> None:
    time = system.repair.time
    if not all(1e-4 <= law.mean / time <= WIDEST_RATIO for law in system.laws):
        raise refusal(
            "repair", f"an element's mean life must be 0.0001 to {in_words(WIDEST_RATIO)} times the repair's time"
        )
    if any(
        hours > min(WIDEST_INTERVALS * time, 1e4 * system.laws[kind].mean) for kind, hours in system.inspected_every
    ):
        raise refusal(
            "inspected_every",
            f"an interval may be up to {in_words(WIDEST_INTERVALS)} times the repair's time, and 10,000 mean lives",
        )


def _dependence_warnings(system: System, names: list[str]) -> list[str]:
    layout, repair, warnings = system.layout, system.repair, []
    if alone := [quoted(names[kind]) for kind, share in system.common_cause if share and system.counts[kind] == 1]:
        warnings.append(f"There is only one of {listed(alone)}, so a common cause changes nothing.")
    ageing = [quoted(names[part.kind]) for part in layout.used_parts if part.is_common and part.share < 1]
    if ageing and repair.rule != "none":
        warnings.append(f"The common cause of {listed(ageing)} is taken to be the same share of failures at any age.")
    if layout.is_lost_unseen:
        warnings.append(
            "Hidden failures alone can lose this system, which then flies on until it is inspected. That counts as one "
            "loss, however many flights it lasts: see the share of time working too."
        )
    if repair.rule == "landing" and any(Timetable(layout).steps_in(each).denominator > 1 for each in layout.intervals):
        warnings.append(
            f"An inspection that falls due during a {as_given(repair.time)} h flight is taken to be done on landing."
        )
    hidden = [part for part in layout.used_parts if part.interval]
    if repair.rule == "delay" and any(repair.time > NOTABLE_DELAY * part.law.mean for part in hidden):
        warnings.append(
            "An element that an inspection finds failed is taken to age during its repair. The delay is long beside "
            "its life, so the losses and the time down are somewhat overstated."
        )
    if len(system.inspected_every) > sweeps.MOST_SEARCHED:
        warnings.append(f"The longest interval is sought only for the {sweeps.MOST_SEARCHED} that matter most.")
    if layout.standbys and repair.rule == "delay" and not (repair.law and is_memoryless(repair.law)):
        warnings.append(
            "A standby group's losses per hour and availability take the delay as exponential, with the same mean. "
            "That is close in the long run, while the delay is much shorter than a life."
        )
    if layout.standbys and repair.rule == "none":
        warnings.append("Successive failures and the stepwise method are left out: they need every element to run.")
    elif system.has_common_cause and repair.rule == "none":
        warnings.append("The stepwise method is left out: it has no common causes.")
    return warnings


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
