"""How often a repaired system is lost, however rare that is.

Sources fail and are repaired independently, so the block diagram turns their renewal curves into the system's exact
availability and rate of losses. With W(t) the losses expected by t, the chance of none is at least 1 − W(t), and about
exp(−W(t)) where they are rare (Vesely 1970).
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid

from fleetdash.arrays import FloatArray, log_chance, ratio, sum_by
from fleetdash.caching import frozen_property
from fleetdash.models.redundancy.element_renewal import Renewal, by_flights, mean_cycle, renewal
from fleetdash.models.redundancy.layout import Layout, Moments
from fleetdash.models.redundancy.parts import Repair
from fleetdash.models.redundancy.timetable import Timetable, spread
from fleetdash.models.redundancy.wiring import Block, in_series
from fleetdash.models.reliability.block_diagram import Chances
from fleetdash.models.reliability.life_laws import Exponential
from fleetdash.models.reliability.survival import Survival, gauss_points
from fleetdash.progress import advance

POINTS, MOST_EVEN_POINTS, BATCH = 700, 3000, 400
LEAST_RATE = 1e-290
MOST_COUNTED_FLIGHTS = 4096
DRAWN_INTERVALS = 4  # the rate is followed through so many of the longest interval, and then averaged over each
SAMPLING_ERROR = 0.005
SHORTEST_STRETCH = 1.0  # hours: the rate of a young element is infinite at first, and must be averaged over something


class Worst(NamedTuple):
    """The flight, or the stretch of time, with the most losses."""

    loss_per_hour: float
    start: float | None  # None if it comes again and again
    hours: float


@dataclass(frozen=True)
class Rates:
    """Against time. The last entries are the steady state, and hold from there on."""

    time: FloatArray
    down: FloatArray
    losses: FloatArray  # per hour
    hazard: FloatArray  # per hour of working

    def total(self, values: FloatArray, time: FloatArray) -> FloatArray:
        """The integral of one of the curves up to each time."""
        so_far, last = cumulative_trapezoid(values, self.time, initial=0), np.searchsorted(self.time, time, "right") - 1
        return so_far[last] + (values[last] + np.interp(time, self.time, values)) / 2 * (time - self.time[last])

    def average(self, values: FloatArray, horizon: float) -> float:
        return float(self.total(values, np.array([horizon]))[0]) / horizon


def rates(layout: Layout) -> Rates:
    if layout.intervals:
        return _inspected_rates(Timetable(layout))
    renewals = []
    for part in layout.parts:
        whole = renewal(part.law, layout.repair)
        renewals.append(Renewal(whole.time, part.share * whole.down, part.share * whole.rate))
    renewals += [standby.renewal(layout.repair) for standby in layout.standbys]
    first, last = min(each.time[each.time > 0][0] for each in renewals), max(each.time[-1] for each in renewals)
    longest = max((each.time for each in renewals), key=len)
    time = np.concatenate([[0], np.geomspace(first, last, POINTS), longest[:: 1 + len(longest) // MOST_EVEN_POINTS]])
    time = np.unique(time if first < last else [0, last])
    down, rate = np.array([each.at(time) for each in renewals]).transpose(1, 0, 2)
    parts = [_system_rates(layout, down[:, n : n + BATCH], rate[:, n : n + BATCH]) for n in range(0, len(time), BATCH)]
    return Rates(time, *np.concatenate(parts, axis=1))


def _inspected_rates(timetable: Timetable) -> Rates:
    """As a staircase. Availability comes from the timetable, so here `down` is only what hidden failures cause."""
    longest = math.ceil(timetable.steps_in(timetable.layout.intervals[-1]))
    edges = np.unique(np.linspace(0, DRAWN_INTERVALS * longest, 801).round())
    samples = [8] * (len(edges) - 1)
    if timetable.settling > edges[-1]:
        later = np.unique(np.geomspace(DRAWN_INTERVALS, timetable.settling / longest + 1, 120).round())[1:] * longest
        edges = np.append(edges, later)
        samples += [500] * len(later)
    steps = [spread(int(first), int(end), most) for first, end, most in zip(edges, edges[1:], samples, strict=False)]
    stair = np.repeat(np.arange(len(steps)), list(map(len, steps)))
    losses, exposed = sum_by(stair, np.array(timetable.at(np.concatenate(steps), is_settled=False)), len(steps))
    rate = np.append(ratio(losses, exposed, 0).repeat(2), timetable.long_run())
    down = 1 - exposed / np.bincount(stair)
    hazard = rate
    if timetable.layout.repair.rule == "landing":
        hazard = -np.log1p(-np.minimum(rate * timetable.step, 1 - 1e-12)) / timetable.step
    time = np.column_stack([edges * (1 - 1e-12), edges]).ravel()[1:] * timetable.step
    return Rates(time, np.append(down.repeat(2), down[-1]), rate, hazard)


def loss_over(layout: Layout, found: Rates, horizon: float) -> float:
    """Per hour, over the horizon. With repair after landing it counts whole flights."""
    flight = layout.repair.time
    if layout.intervals:
        return Timetable(layout).over(horizon)
    if layout.repair.rule != "landing" or horizon > MOST_COUNTED_FLIGHTS * flight:
        return found.average(found.losses, horizon)
    flights = max(math.ceil(horizon / flight - 1e-9), 1)
    down = [part.share * by_flights(part.law, flight, flights + 1)[1, :flights].clip(0, 1) for part in layout.parts]
    down += [standby.renewal(layout.repair).down.repeat(flights) for standby in layout.standbys]
    return float(layout.chances([Chances(1 - each, each) for each in down]).failed.mean()) / flight


def worst_loss(layout: Layout, found: Rates) -> Worst:
    """From new on. After a delay a stretch is as long as the delay, or with hidden failures a step of the timetable."""
    if layout.intervals:
        timetable = Timetable(layout)
        return Worst(*timetable.worst(), timetable.step)
    hours, losses = layout.repair.time, found.losses
    if layout.repair.rule == "landing":
        return Worst(float(losses.max()), float(found.time[losses.argmax()] // hours * hours), hours)
    hours = max(hours, SHORTEST_STRETCH)
    # Much later the rate hardly changes within a stretch, and a difference of totals would lose its digits.
    averaged = (found.total(losses, found.time + hours) - found.total(losses, found.time)) / hours
    losses = np.where(found.time < 1e4 * hours, averaged, losses)
    return Worst(float(losses.max()), float(found.time[losses.argmax()]), hours)


def steady_loss(layout: Layout) -> float:
    """Per hour, in the long run."""
    if layout.intervals:
        return Timetable(layout).long_run()
    moments = _settled(layout)
    if layout.repair.rule == "delay":
        return float(layout.losses_by_part(moments).sum())
    return float(layout.chances(moments.states).failed[0]) / layout.repair.time


def loss_moments(layout: Layout) -> Moments:
    """Instants that stand for all the losses: those of the long run, or with no repair the one."""
    time = layout.repair.time
    if layout.repair.rule == "none":
        return layout.unrepaired_moments(math.inf)
    if layout.intervals:
        return Timetable(layout).moments()
    settled = _settled(layout)
    if layout.repair.rule == "delay":
        return settled
    # Within a flight, failures are taken to come at a steady rate. That affects only who comes last.
    parts = tuple(
        replace(part, law=Exponential(-time / np.log1p(-min(state.failed[0], 1 - 1e-12))), share=1.0)
        for part, state in zip(layout.parts, settled.states, strict=False)
    )
    return replace(layout, parts=parts).unrepaired_moments(time)


def _settled(layout: Layout) -> Moments:
    """After landing, at the end of a flight."""
    repair = layout.repair
    failures = [np.array([part.share / mean_cycle(part.law, repair)]) for part in layout.parts]
    down, causes = [each * repair.time for each in failures], []
    for standby in layout.standbys:
        if repair.rule == "landing":
            down.append(standby.renewal(repair).down)
            continue
        group_down, group_causes = standby.settled(repair.time)
        down.append(group_down)
        causes.append(group_causes)
        failures.append(group_causes.sum(axis=(0, 1)))
    return Moments([Chances(1 - each, each) for each in down], np.array(failures), causes)


@dataclass(frozen=True)
class RareLosses:
    """The life from the rate of losses. Single points of failure are taken apart, since their life is known exactly."""

    layout: Layout

    @frozen_property
    def _parts(self) -> tuple[Layout | None, Layout]:
        layout, members = self.layout, _in_series(self.layout.wiring)
        alone = [each for each in members if isinstance(each, int) and layout.parts[layout.elements[each]].share == 1]
        singles = replace(layout, wiring=in_series(*alone)) if alone else None
        return singles, replace(layout, wiring=in_series(*(each for each in members if each not in alone)))

    @frozen_property
    def rates(self) -> Rates:
        return rates(self._parts[1])

    def _log_singles(self, time: FloatArray) -> FloatArray:
        singles = self._parts[0]
        return np.zeros_like(time) if singles is None else singles.unrepaired.log_survival(time)

    def life(self, hazard: FloatArray | None = None) -> Survival:
        """With another `hazard` for the redundant part, if given."""
        rate = self.rates.hazard if hazard is None else hazard
        return Survival(lambda time: self._log_singles(time) - self.rates.total(rate, time), self._scale)

    @frozen_property
    def least_life(self) -> Survival:
        def log_survival(time: FloatArray) -> FloatArray:
            expected = np.minimum(self.rates.total(self.rates.losses, time), 1)
            return self._log_singles(time) + log_chance(1 - expected, expected)

        return Survival(log_survival, self._scale)

    @property
    def _scale(self) -> float:
        singles, redundant = self._parts[0], 1 / max(self.rates.hazard[-1], 1e-270)
        return redundant if singles is None else min(redundant, singles.unrepaired.mean)

    @frozen_property
    def error(self) -> float:
        """Relative. Losses are not quite a Poisson stream: another element may fail before all have recovered."""
        rest, found = self._parts[1], self.rates
        repairs = [Repair("landing", part.interval) if part.interval else rest.repair for part in rest.parts]
        peaks = np.array([renewal(part.law, each).down.max() for part, each in zip(rest.parts, repairs, strict=True)])
        peaks *= rest.counts > 0
        outage = found.down[-1] / max(found.losses[-1], LEAST_RATE)
        overlap = peaks @ rest.counts * outage / rest.repair.time
        if rest.intervals:
            # While one failure lies hidden, another element may bring the system down more than once.
            overlap = rest.event_rate * (rest.intervals[-1] + rest.repair.time) + SAMPLING_ERROR
        # A common cause of elements that age comes in step with their lives.
        in_step = sum(part.share for part in rest.used_parts if part.is_common and part.share < 1)
        # Elements that start together may also fail together, again and again, before they drift apart.
        early_excess = (found.total(found.hazard, found.time) - found.hazard[-1] * found.time).max()
        return float(max(peaks.max(), overlap) + in_step + early_excess)


def _in_series(block: Block) -> list[Block]:
    if isinstance(block, int) or block.spare:
        return [block]
    return [each for member in block.members for each in _in_series(member)]


def _system_rates(layout: Layout, down: FloatArray, rate: FloatArray) -> FloatArray:
    """After landing, the system's `down` is rough: it only serves to judge the formula for rare losses."""
    advance()
    sources = [Chances(1 - each, each) for each in down]
    state = layout.chances(sources)
    if layout.repair.rule == "delay":
        losses = (layout.criticality(sources) * rate).sum(axis=0)
        return np.array([state.failed, losses, losses / np.maximum(state.works, 1e-100)])
    shares, weights = (each.ravel() for each in gauss_points(np.linspace(0, 1, 3)))
    in_flight = layout.chances([Chances.from_log(np.outer(shares, source.log)) for source in sources])
    return np.array([weights @ in_flight.failed, state.failed / layout.repair.time, -state.log / layout.repair.time])
