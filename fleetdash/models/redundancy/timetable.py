"""A repaired system step by step, for when its state depends on how long ago it landed or was inspected.

A step is a flight, or with repair after a delay a small share of the shortest interval. An inspection is done at the
end of the step in which it falls due, so the timetable repeats after a whole number of steps: its period.

A flight's losses are P(down at its end) − P(down at its start). A system that hidden failures have brought down stays
down until it is inspected, so losses are counted per hour in which that is not so: else a longer interval would seem
the safer. After a delay, what an inspection finds stays down for that delay too; that the new element is younger by
the delay is left out.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid

from fleetdash.arrays import FloatArray, IntArray, ratio
from fleetdash.caching import frozen_property
from fleetdash.models.redundancy.element_renewal import mean_cycle, renewal
from fleetdash.models.redundancy.intervals import TABULATED, down_within, shares_of_interval
from fleetdash.models.redundancy.layout import Layout, Moments
from fleetdash.models.redundancy.parts import Part, Repair
from fleetdash.models.reliability.block_diagram import Chances
from fleetdash.models.reliability.lattice import survival_of
from fleetdash.models.reliability.life_laws import is_memoryless
from fleetdash.models.reliability.survival import gauss_points
from fleetdash.progress import advance

STEPS_IN_INTERVAL = 500
# More steps than these are sampled, which leaves a mean right to about 0.5 %.
MOST_STEPS, FEWER_STEPS = 50_000, 4000
LAST_STEP = 10**13
BATCH_VALUES = 100_000
GOLDEN = (math.sqrt(5) - 1) / 2


class Steps(NamedTuple):
    losses: FloatArray  # per hour
    exposed: FloatArray  # the chance that hidden failures have not already brought the system down

    @property
    def rate(self) -> FloatArray:
        return ratio(self.losses, self.exposed, 0)

    @property
    def mean_rate(self) -> float:
        return float(self.losses.sum() / max(self.exposed.sum(), 1e-300))


def spread(first: int, end: int, most: int) -> IntArray:
    """All the steps from `first` to before `end`, or one from each of `most` equal stretches, out of beat."""
    if end - first <= most:
        return np.arange(first, end)
    places = np.arange(most)
    return first + ((places + (places * GOLDEN + 0.5) % 1) * ((end - first) / most)).astype(np.intp)


@dataclass(frozen=True)
class Timetable:
    """`is_settled` asks for the long run, in which only a step's place in the period matters."""

    layout: Layout

    @frozen_property
    def step(self) -> float:
        repair = self.layout.repair
        return repair.time if repair.rule == "landing" else self.layout.intervals[0] / STEPS_IN_INTERVAL

    def steps_in(self, interval: float) -> Fraction:
        return Fraction(max(interval / self.step, 1)).limit_denominator(1000)

    @frozen_property
    def period(self) -> int:
        return min(math.lcm(*(self.steps_in(each).numerator for each in self.layout.intervals)), LAST_STEP)

    @frozen_property
    def settling(self) -> int:
        """The steps until the elements have forgotten that they began new together."""
        ageing = [part for part in self.layout.used_parts if not is_memoryless(part.law)]
        repairs = [Repair("landing", part.interval) if part.interval else self.layout.repair for part in ageing]
        hours = [renewal(part.law, repair).time[-1] for part, repair in zip(ageing, repairs, strict=True)]
        return min(math.ceil(max(hours, default=0) / self.step), LAST_STEP)

    def since_inspection(self, interval: float, steps: IntArray) -> tuple[IntArray, IntArray]:
        """At the start of each step: how many inspections there have been, and the steps since the last."""
        length = self.steps_in(interval or self.step)
        number = steps * length.denominator // length.numerator
        return number, steps + (-number * length.numerator // length.denominator)

    def at(self, steps: IntArray, is_settled: bool) -> Steps:
        batches = [self._at(each, is_settled) for each in _batches(steps, BATCH_VALUES // 10)]
        return Steps(*np.concatenate(batches, axis=1))

    def long_run(self) -> float:
        return self.at(spread(0, self.period, MOST_STEPS), is_settled=True).mean_rate

    def over(self, horizon: float) -> float:
        """The loss per hour over the steps that begin within the horizon."""
        totals = np.zeros(2)
        for steps, weight in self._stretches(math.ceil(horizon / self.step - 1e-9) or 1, MOST_STEPS):
            totals += weight * np.sum(self.at(steps, is_settled=False), axis=1)
        return float(totals[0] / max(totals[1], 1e-300))

    def worst(self, most: int = MOST_STEPS) -> tuple[float, float | None]:
        """The highest loss per hour of any step, and when that begins: None if it comes in every period."""
        lengths = [float(self.steps_in(each)) for each in self.layout.intervals]
        # Risk peaks just before an inspection, and most at the period's end, when all are due together.
        due = np.ceil(np.outer([*lengths, self.period], np.arange(1, TABULATED + 1)) - 1e-7).ravel()
        due = due[due < LAST_STEP].astype(np.intp) - 1
        settled = float(self.at(np.concatenate([[-1], due, spread(0, self.period, most)]), True).rate.max())
        if self.layout.is_memoryless:
            return settled, None
        later = spread(0, self.settling, FEWER_STEPS)
        later_due = np.ceil((later // lengths[-1] + 1) * lengths[-1] - 1e-7).astype(np.intp) - 1
        steps = np.unique(np.concatenate([np.arange(FEWER_STEPS), due, later, later_due]))
        rate = self.at(steps, is_settled=False).rate
        if rate.max() <= settled * 1.001:
            return max(settled, float(rate.max())), None
        return float(rate.max()), float(steps[rate.argmax()] * self.step)

    def unavailability(self, horizon: float | None) -> float:
        if horizon is None:
            return float(self._down(spread(0, self.period, MOST_STEPS // 4), True, 1).mean())
        whole, rest = divmod(horizon / self.step, 1)
        most = MOST_STEPS // 4 if self.layout.intervals else FEWER_STEPS // 2
        down = sum(weight * self._down(steps, False, 1).sum() for steps, weight in self._stretches(int(whole), most))
        if rest:
            down += rest * self._down(np.array([min(int(whole), LAST_STEP)]), False, rest)[0]
        return float(down / (whole + rest))

    def moments(self) -> Moments:
        """Of the long run."""
        steps = spread(0, self.period, FEWER_STEPS // 2)
        if self.layout.repair.rule == "delay":
            return self._after_delay(steps, True)
        edges = np.linspace(0, 1, 9)
        middles = self._in_flight(steps, True, (edges[1:] + edges[:-1]) / 2)
        failures = np.array([np.diff(each.failed, axis=0).ravel() for each in self._in_flight(steps, True, edges)])
        causes = [np.diff(each.lost_by(edges * self.step)[1]).repeat(len(steps), 2) for each in self.layout.standbys]
        return Moments([Chances(each.works.ravel(), each.failed.ravel()) for each in middles], failures, causes)

    def _stretches(self, count: int, most: int) -> list[tuple[IntArray, float]]:
        """Steps that stand for the first `count`, in sets, and for how many each one of a set stands."""
        if self.layout.is_memoryless and self.layout.repair.rule == "landing":
            periods, rest = divmod(count, self.period)
            ranges = [(0, self.period, float(periods)), (0, rest, 1.0)]
        else:
            early, last = min(count, most // 2), min(count, LAST_STEP)
            ranges = [(0, early, 1.0), (early, last, (count - early) / max(last - early, 1))]
        return [
            (spread(first, end, most), times * max((end - first) / most, 1))
            for first, end, times in ranges
            if times and end > first
        ]

    def _at(self, steps: IntArray, is_settled: bool) -> Steps:
        layout = self.layout
        if layout.repair.rule == "landing":
            works, failed = layout.chances(self._in_flight(steps, is_settled, np.array([0.0, 1.0])))
            losses = np.where(failed[1] < 0.5, failed[1] - failed[0], works[0] - works[1])
            return Steps(np.maximum(losses, 0) / self.step, works[0])
        states, failures, _ = self._after_delay(steps, is_settled)
        sound = Chances(np.ones(len(steps)), np.zeros(len(steps)))
        hidden = [state if part.interval else sound for part, state in zip(layout.parts, states, strict=False)]
        exposed = layout.chances(hidden + [sound] * len(layout.standbys)).works
        return Steps((layout.criticality(states) * failures).sum(axis=0), exposed)

    def _down(self, steps: IntArray, is_settled: bool, until: float) -> FloatArray:
        """The system's mean chance of being down, over that first share of each step."""
        layout = self.layout
        if layout.repair.rule == "delay":
            return layout.chances(self._after_delay(steps, is_settled).states).failed
        edges = max((shares_of_interval(part.law, self.step) for part in layout.used_parts), key=len)
        shares, weights = (each.ravel() for each in gauss_points(np.append(0, np.union1d(edges[::2], 1))))
        batches = _batches(steps, BATCH_VALUES // len(shares))
        return np.hstack(
            [weights @ layout.chances(self._in_flight(n, is_settled, shares * until)).failed for n in batches]
        )

    def _in_flight(self, steps: IntArray, is_settled: bool, shares: FloatArray) -> list[Chances]:
        """Each source, by share of the flight and by step."""
        found = []
        for part in self.layout.parts:
            number, age = self.since_inspection(part.interval, steps)
            hours = (age + shares[:, None]) * self.step
            down = part.share * down_within(part.law, part.interval or self.step, None if is_settled else number, hours)
            found.append(Chances(1 - down, down))
        for standby in self.layout.standbys:
            found.append(
                Chances(*(np.outer(each, np.ones(len(steps))) for each in standby.unrepaired(shares * self.step)))
            )
        return found

    def _after_delay(self, steps: IntArray, is_settled: bool) -> Moments:
        repair, time = self.layout.repair, (steps + 0.5) * self.step
        curves, causes = [], []
        for part in self.layout.parts:
            if part.interval:
                down, rate = self._hidden_after_delay(part, steps, is_settled)
            elif is_settled:
                rate = np.full(len(steps), 1 / mean_cycle(part.law, repair))
                down = rate * repair.time
            else:
                down, rate = renewal(part.law, repair).at(time)
            curves.append((part.share * down, part.share * rate))
        for standby in self.layout.standbys:
            curves.append(standby.renewal(repair).at(time + np.inf if is_settled else time))
            causes.append(standby.settled(repair.time)[1].repeat(len(steps), axis=2))
        return Moments([Chances(1 - down, down) for down, _ in curves], np.array([rate for _, rate in curves]), causes)

    def _hidden_after_delay(self, part: Part, steps: IntArray, is_settled: bool) -> tuple[FloatArray, FloatArray]:
        number, age = self.since_inspection(part.interval, steps)
        hours = (age + np.array([[0], [0.5], [1]])) * self.step
        start, middle, end = down_within(part.law, part.interval, None if is_settled else number, hours)
        previous = None if is_settled else np.maximum(number - 1, 0)
        found = down_within(part.law, part.interval, previous, np.full(len(steps), part.interval))
        waiting = found * (is_settled | (number > 0)) * self._under_repair(hours[0], part.interval)
        return middle + waiting * (1 - middle), (end - start) / self.step * (1 - waiting)

    def _under_repair(self, hours: FloatArray, interval: float) -> FloatArray:
        """The share of a step, begun so long after an inspection, for which what was found is still being repaired."""
        repair = self.layout.repair
        if repair.law is None:
            return np.clip((repair.time - hours) / self.step, 0, 1)
        delay = survival_of(repair.law)
        waited = cumulative_trapezoid(delay(delay.landmarks), delay.landmarks, initial=0)
        # Repairs that outlast an interval are spread over it.
        late = (waited[-1] - np.interp(interval, delay.landmarks, waited)) / interval
        start, end = (np.interp(each, delay.landmarks, waited) for each in (hours, hours + self.step))
        return np.minimum(((end - start) / self.step + late) * repair.time / waited[-1], 1)


def _batches(steps: IntArray, size: int) -> list[IntArray]:
    advance()
    return [steps[start : start + size] for start in range(0, len(steps), size)]
