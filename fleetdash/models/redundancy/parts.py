"""What a system is built from: a rule of repair, and parts that fail independently of one another.

A common cause of share β splits an element into two parts in series: its own, and one that all its copies have in
common (the beta-factor model). With no repair they divide the hazard, and survive with S^(1 − β) and S^β. With repair
they divide the failures at every age: each is renewed as the element would be, and its failures count with chance
1 − β and β. A memoryless law is simply given the rates (1 − β)λ and βλ.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.random import Generator

from fleetdash.arrays import FloatArray
from fleetdash.models.reliability.block_diagram import Chances
from fleetdash.models.reliability.life_laws import LifeLaw, is_memoryless

Rule = Literal["none", "delay", "landing"]
# In flights: an inspection that is due within this of a landing is done there.
ON_TIME = 1e-7


class UnsolvableError(Exception):
    """A combination that no solver here can do. `key` is the setting at fault, and `kind` the element, if one is."""

    def __init__(self, key: str, reason: str, kind: int | None = None) -> None:
        super().__init__(reason)
        self.key = key
        self.kind = kind


@dataclass(frozen=True)
class Repair:
    rule: Rule = "none"
    time: float = 0.0  # the delay, or its mean, or the length of a flight
    law: LifeLaw | None = None  # of a random delay

    def scaled(self, factor: float) -> "Repair":
        return Repair(self.rule, self.time * factor, self.law and self.law.scaled(factor))


NO_REPAIR = Repair()


@dataclass(frozen=True)
class Part:
    kind: int  # of the element that it belongs to
    law: LifeLaw
    interval: float = 0.0  # between inspections, if its failures are hidden
    share: float = 1.0  # of the law's failures
    is_common: bool = False

    def split(self, share: float, is_common: bool) -> "Part":
        if is_memoryless(self.law):
            return Part(self.kind, self.law.scaled(1 / share), self.interval, 1.0, is_common)
        return Part(self.kind, self.law, self.interval, share, is_common)

    def unrepaired(self, time: FloatArray) -> Chances:
        return Chances.from_log(self.share * self.law.log_survival(time))

    def draw_unrepaired(self, random: Generator, runs: int) -> FloatArray:
        if self.share == 1:
            return self.law.draw(random, (runs,))
        # By bisection in log time, since a small share reaches further into the tail than a quantile can.
        target = -random.standard_exponential(runs) / self.share
        log_life = np.full(runs, np.log(self.law.scale) - 64)
        for step in 64 * 0.5 ** np.arange(32):
            log_life += step * (self.law.log_survival(np.exp(log_life + step)) > target)
        return np.exp(log_life)

    def back_after(self, failure: FloatArray, repair: Repair, random: Generator) -> FloatArray:
        """When it works again. An inspection that falls due in a flight is done at that flight's landing."""
        if repair.rule == "none":
            return np.full_like(failure, np.inf)
        if repair.rule == "landing":
            flights = max(self.interval / repair.time, 1)
            due = np.floor((np.floor(failure / repair.time + ON_TIME) + ON_TIME) / flights) + 1
            return np.ceil(due * flights - ON_TIME) * repair.time
        found = (np.floor(failure / self.interval) + 1) * self.interval if self.interval else failure
        return found + (repair.time if repair.law is None else repair.law.draw(random, failure.shape))
