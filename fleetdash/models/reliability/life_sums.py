"""The time until several lives in a row have all ended: a closed form where there is one, and else convolution."""

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np

from fleetdash.arrays import FloatArray, log_chance
from fleetdash.models.reliability.lattice import DEEPEST, Grid, cells_of, lattice_of, survival_of, width_of
from fleetdash.models.reliability.life_laws import DN, Gamma, LifeLaw, Normal, is_memoryless
from fleetdash.models.reliability.survival import Survival, from_table
from fleetdash.progress import advance

# Each grid serves the top of its range, and a finer one takes over below this share of it.
HANDOVER = 1 / 8
FOLLOWED = 22.0  # how far H is followed past the age of interest
Run = tuple[Survival, int]  # a life, and how many times it is lived


def closed_sum(law: LifeLaw, factors: Sequence[float]) -> LifeLaw | None:
    """Of the law scaled by each factor in turn."""
    count, total, factor = len(factors), math.fsum(factors), factors[0]
    if count == 1:
        return law.scaled(factor)
    if type(law) is Normal:
        return Normal(law.scale * total, law.shape * math.hypot(*factors) / total)
    if len(set(factors)) > 1:
        return None
    if isinstance(law, DN):
        return DN(law.scale * total, law.shape / math.sqrt(count))
    return Gamma(law.scale * factor, law.shape * count) if isinstance(law, Gamma) or is_memoryless(law) else None


def runs_of(law: LifeLaw, factors: Sequence[float]) -> list[Run]:
    if not factors:
        return []
    if (closed := closed_sum(law, factors)) is not None:
        return [(survival_of(closed), 1)]
    alike = len(set(factors)) == 1
    return [(survival_of(law.scaled(each)), len(factors) if alike else 1) for each in factors[: 1 if alike else None]]


def convolved(runs: Sequence[Run], cells: int, age: float = 0.0) -> Survival:
    """Followed far enough for what is left at `age`. The widest life gets about `cells` steps."""
    if len(runs) == 1 and runs[0][1] == 1:
        return runs[0][0]
    depth, top = _reach(runs, age)
    times, hazards = [], []
    for level in range(14):
        time, hazard = _on_one_grid(runs, top, cells, depth)
        is_last = level == 13 or np.interp(top * HANDOVER, time, hazard) < 1e-9
        served = time >= (0 if is_last else top * HANDOVER)
        times.append(time[served])
        hazards.append(hazard[served])
        if is_last:
            break
        top = times[-1][0] * (1 - 1 / cells)
    time, hazard = (np.concatenate(each[::-1]) for each in (times, hazards))
    return from_table(time, np.maximum.accumulate(hazard), float(time[-1]))


def _reach(runs: Sequence[Run], age: float) -> tuple[float, float]:
    """The depth and the time past which the sum no longer matters, from coarse grids."""
    depth, top = DEEPEST, sum(count * life.rough_life(DEEPEST) for life, count in runs)
    while True:
        time, hazard = _on_one_grid(runs, top, 256, depth)
        needed = min(float(np.interp(min(age + 2 * time[0], top), time, hazard)) + FOLLOWED, DEEPEST - 8)
        # Heavy tails carry much of the mean far out, so look a little further than that.
        reached = float(time[min(int(np.searchsorted(hazard, needed + 3)) + 2, len(time) - 1)])
        if reached > top / 4:
            return min(needed + 15, DEEPEST), reached
        top = 2 * reached


def _on_one_grid(runs: Sequence[Run], top: float, cells: int, depth: float) -> tuple[FloatArray, FloatArray]:
    """H midway between the nodes, which is where a lattice is right about it."""
    advance()
    step = max(max(width_of(life, top, depth) for life, _ in runs), top / 500) / cells
    nodes = math.ceil(top / step)
    grid = Grid(top / (nodes - 0.5), nodes, depth)
    parts = (lattice_of(cells_of(life, grid), grid).times(count, grid) for life, count in runs)
    total = reduce(lambda so_far, part: so_far.plus(part, grid), parts)
    mass = total.on(grid)
    later = np.append(np.cumsum(mass[:0:-1])[::-1], 0) + total.beyond
    return (np.arange(nodes) + 0.5) * grid.step, -log_chance(later, np.cumsum(mass))
