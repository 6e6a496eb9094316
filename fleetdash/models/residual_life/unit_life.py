"""A unit is a block diagram of positions (eq. 18). Its curves come from theirs, on grids refined until they settle."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fleetdash.arrays import FloatArray
from fleetdash.caching import cached, frozen_property
from fleetdash.models.reliability.block_diagram import Chances, Group, chances
from fleetdash.models.reliability.lattice import ZERO, Grid, cells_of, lattice_of, survival_of, width_of
from fleetdash.models.reliability.life_laws import LifeLaw
from fleetdash.models.reliability.life_sums import convolved
from fleetdash.models.reliability.survival import Survival
from fleetdash.models.residual_life.repairs import (
    Position,
    Renewals,
    UnreachableAgeError,
    grid_to,
    life_after_known_repairs,
    minimal_life_left,
    next_failure,
    whole_life,
)
from fleetdash.progress import advance

TOLERANCE = 1e-3
FIRST_CELLS, MOST_CELLS = 256, 16384
# A chance of having reached today's age that is as good as none.
WORN_OUT = 1e-30
MOST_EQUIPMENT_FAILURES = 2000
LEAST_LOG = math.log(1e-300)
OVER = Survival(lambda time: -700.0 * (time > 0), 1.0)


@dataclass(frozen=True)
class PositionCurves:
    """One position's curves. `residual` and `upcoming` run from today, for a position that works today."""

    position: Position
    age: float
    cells: int

    @property
    def has_history(self) -> bool:
        return self.position.used is not None or self.position.since is not None

    @frozen_property
    def whole(self) -> Survival:
        return whole_life(self.position, self.cells, self.age)

    @frozen_property
    def reached(self) -> float:
        """The log of the chance that it works today."""
        log = 0.0 if self.has_history else float(self.whole.log_survival(np.array([self.age]))[0])
        needs_check = self.has_history or self.position.keeps_its_age
        return -math.inf if log < math.log(WORN_OUT) or (needs_check and self.upcoming is OVER) else log

    @frozen_property
    def upcoming(self) -> Survival:
        try:
            return next_failure(self.position, self.age, self.cells)
        except UnreachableAgeError:
            return OVER

    @frozen_property
    def residual(self) -> Survival:
        if self.reached == -math.inf:
            return OVER
        if self.has_history:
            return life_after_known_repairs(self.position, self.age, self.upcoming, self.cells)
        return self.whole.after(self.age)


position_curves = cached(64)(PositionCurves)


def combined(diagram: Group, curves: Sequence[Survival], offsets: Sequence[float] | None = None) -> Survival:
    """Each curve is first multiplied by exp of its offset."""
    # In series the logarithms simply add, which is several times quicker.
    counts = Counter(diagram.elements) if diagram.is_series else None

    def log_survival(time: FloatArray) -> FloatArray:
        pairs = zip(curves, offsets or [0.0] * len(curves), strict=True)
        logs = [curve.log_survival(time) + offset for curve, offset in pairs]
        if counts is not None:
            return np.maximum(sum(logs[kind] * count for kind, count in counts.items()), LEAST_LOG)
        return chances(diagram, list(map(Chances.from_log, logs))).log

    return Survival(log_survival, min(curve.scale for curve in curves))


@dataclass(frozen=True)
class Unit:
    diagram: Group
    positions: tuple[Position, ...]
    age: float
    cells: int = FIRST_CELLS

    @frozen_property
    def curves_by_position(self) -> list[PositionCurves]:
        return [position_curves(position, self.age, self.cells) for position in self.positions]

    @frozen_property
    def whole(self) -> Survival:
        """The life from new, whatever is known of the repairs since."""
        return combined(self.diagram, [each.whole for each in self.curves_by_position])

    @frozen_property
    def readiness(self) -> Survival:
        """The paper's K(τ, y), which also counts units that are already worn out."""
        return self.from_today([each.upcoming for each in self.curves_by_position])

    @frozen_property
    def working_readiness(self) -> Survival:
        return self.readiness.after(0)

    @frozen_property
    def residual(self) -> Survival:
        return self.from_today([each.residual for each in self.curves_by_position]).after(0)

    def from_today(self, curves: Sequence[Survival]) -> Survival:
        return combined(self.diagram, curves, [each.reached for each in self.curves_by_position])

    @property
    def is_worn_out(self) -> bool:
        return self.from_today([each.residual for each in self.curves_by_position]).at(0) < WORN_OUT

    def residual_with(self, number: int, curve: Survival) -> Survival:
        """If one position's residual life were `curve`."""
        curves = [curve if index == number else each.residual for index, each in enumerate(self.curves_by_position)]
        return self.from_today(curves).after(0)

    def with_one_more_repair(self, number: int) -> Survival:
        """One position's residual life, given that it has come this far under its present limit."""
        position, today = self.positions[number], self.curves_by_position[number]
        allowed = position.allowed or 0
        if position.repair != "minimal":
            return convolved([(today.residual, 1), (survival_of(position.law_after(allowed + 1)), 1)], self.cells)
        return minimal_life_left(replace(position, allowed=allowed + 1), self.age, today.upcoming, most_used=allowed)

    def figures(self, mission: float, gamma: float, life_only: bool) -> FloatArray:
        if life_only:
            return np.array([self.residual.mean, self.residual.life(gamma)])
        curves = (self.residual, self.working_readiness)
        found = [value for curve in curves for value in (curve.mean, curve.life(gamma))]
        return np.array(
            [*found, self.whole.life(gamma), self.readiness.at(0), 1e-9 + self.working_readiness.at(mission)]
        )


def settled(unit: Unit, mission: float, gamma: float, life_only: bool = False) -> tuple[Unit, float]:
    """The unit on a grid fine enough that halving it last moved no figure by TOLERANCE / 2, and that last move."""
    before = None
    while not unit.is_worn_out:
        advance(math.log(unit.cells / FIRST_CELLS) / math.log(MOST_CELLS / FIRST_CELLS))
        figures = np.nan_to_num(unit.figures(mission, gamma, life_only), posinf=0)
        if before is not None:
            change = float(np.max(np.abs(figures - before) / np.maximum(figures, 1e-300)))
            if change < TOLERANCE / 2 or unit.cells >= MOST_CELLS:
                return unit, change
        before, unit = figures, replace(unit, cells=2 * unit.cells)
    return unit, math.nan


def by_age(unit: Unit, ages: FloatArray, missions: FloatArray) -> tuple[FloatArray, FloatArray]:
    """By age and mission, for a working unit with no known history: the chance of no failure, and of life left."""
    cells, ready, alive = min(unit.cells, 1024), [], []
    later = ages[:, None] + np.append(0, missions)
    for known in unit.positions:
        position = replace(known, used=None, since=None)
        whole = whole_life(position, cells, ages[-1]).log_survival(later.ravel()).reshape(later.shape)
        alive.append(Chances.from_log(whole))
        ready.append(Chances.from_log(whole[:, :1] + _upcoming_by_age(position, later, cells)))
    logs = (chances(unit.diagram, each).log for each in (ready, alive))
    no_failure, life_left = (
        np.where(log[:, :1] > -20, np.exp(np.minimum(log[:, 1:] - log[:, :1], 0)), np.nan) for log in logs
    )
    return no_failure, life_left


def _upcoming_by_age(position: Position, later: FloatArray, cells: int) -> FloatArray:
    if position.keeps_its_age:
        log = position.law.log_survival(later)
        return log - log[:, :1]
    renewals, rows = Renewals.of(position, later[-1, 0], cells), []
    for times in later:
        try:
            node = min(int(times[0] / renewals.grid.step), renewals.grid.nodes - 1)
            rows.append(renewals.next_failure(node).log_survival(times - times[0]))
        except UnreachableAgeError:
            rows.append(np.full_like(times, -700))
    return np.array(rows)


def equipment_readiness(unit: Unit, law: LifeLaw) -> Survival:
    """Eq. 12: the equipment fails after lives of `law`, and repair k counts with the chance P(Y_k < X_p)."""
    life, cells = survival_of(law), max(unit.cells, 2048)
    if unit.age == 0:
        return life
    near, top = grid_to(unit.age, law, cells), unit.whole.rough_life(12)
    far_nodes = math.ceil(cells * min(top / width_of(life, top, 25), 20))
    far = Grid(top / far_nodes, far_nodes + 1, 25)
    near_cells, alive = cells_of(life, near), unit.whole(np.arange(far.nodes) * far.step)
    near_life, far_life = lattice_of(near_cells, near), lattice_of(cells_of(life, far), far)
    starts, failure, far_failure = ZERO.on(near), near_life, far_life
    for _ in range(MOST_EQUIPMENT_FAILURES):
        advance()
        if failure.mass.sum() < 1e-9:
            break
        starts += failure.on(near) * (far_failure.on(far) @ alive if unit.whole.ends else 1)
        failure, far_failure = failure.plus(near_life, near), far_failure.plus(far_life, far)
    weight = starts[::-1][: len(near_cells.survival)] @ near_cells.survival
    upcoming = Renewals(near, [(law, near_cells, starts)]).next_failure(near.nodes - 1).tabulated()
    return Survival(lambda time: upcoming.log_survival(time) + math.log(min(float(weight), 1)), law.mean)
