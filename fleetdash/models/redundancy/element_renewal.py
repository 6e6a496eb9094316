"""One element that is renewed again and again: its chance of being down, and its rate of failures, against time.

These solve the renewal equation on nested grids, from the scale of a repair up to where the element has settled.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.fft import irfft, rfft

from fleetdash.arrays import FloatArray
from fleetdash.caching import cached
from fleetdash.models.redundancy.parts import Repair
from fleetdash.models.reliability.lattice import Cells, Grid, cells_of, lattice_of, survival_of
from fleetdash.models.reliability.life_laws import LifeLaw, is_memoryless

NODES, MOST_NODES, FINER = 2048, 32768, 16


@dataclass(frozen=True)
class Renewal:
    """The last entries are the steady state. After landing, `down` is at the end of the flight around each time."""

    time: FloatArray
    down: FloatArray
    rate: FloatArray

    def at(self, time: FloatArray) -> tuple[FloatArray, FloatArray]:
        return np.interp(time, self.time, self.down), np.interp(time, self.time, self.rate)


@cached(512)
def mean_cycle(law: LifeLaw, repair: Repair) -> float:
    if repair.rule == "delay":
        return law.mean + repair.time
    if is_memoryless(law):
        return repair.time / -math.expm1(-repair.time / law.mean)
    # The flights begun alive: many by counting, and the rest by the integral.
    life, last = survival_of(law), NODES * repair.time
    rest = life.at(last) * (life.after(last).mean + repair.time / 2) if life.at(last) > 1e-30 else 0.0
    return repair.time * (1 + float(life(np.arange(1, NODES) * repair.time).sum())) + rest


@cached(512)
def renewal(law: LifeLaw, repair: Repair) -> Renewal:
    cycle, is_landing = mean_cycle(law, repair), repair.rule == "landing"
    steady = repair.time / cycle, 1 / cycle
    if is_landing and is_memoryless(law):
        return Renewal(np.array([cycle]), np.array([steady[0]]), np.array([steady[1]]))
    # Narrow lives stay in step for many cycles, and wide ones settle slowly.
    spread = law.variation * law.mean / cycle
    top = cycle * min(max(0.4 / spread**2, 12, 40 * min(spread, 10) ** 2 * (spread > 1)), 4000)
    nodes = min(max(2 ** math.ceil(math.log2(24 * top / (spread * cycle))), NODES), MOST_NODES)
    top = min(top, nodes * spread * cycle / 6)
    pieces = [np.array([[2 * top], [steady[0]], [steady[1]]])]
    for level in range(8):
        is_exact = is_landing and top / nodes <= 4 * repair.time
        is_last = is_exact or level == 7 or top < min(repair.time, law.mean) * FINER
        if is_exact:
            piece = by_flights(law, repair.time, math.ceil(top / repair.time) + 1)
        else:
            piece = _by_steps(law, Repair("delay", cycle - law.mean) if is_landing else repair, top / nodes, nodes)
            piece[1] = piece[2] * repair.time if is_landing else piece[1]
        pieces.append(piece[:, (piece[0] < top) & (is_last | (piece[0] >= top / FINER))])
        if is_last:
            break
        top, nodes = top / FINER, max(nodes // FINER, NODES)
    time, down, rate = np.concatenate(pieces[::-1], axis=1)
    return Renewal(time, np.clip(down, 0, 1), np.maximum(rate, 0))


def _by_steps(law: LifeLaw, repair: Repair, step: float, nodes: int) -> FloatArray:
    grid = Grid(step, nodes, 40)
    if repair.law is None:
        share = np.clip(repair.time / step - np.arange(nodes), 0, 1)
        delay = Cells(step, share, (np.arange(nodes) + share / 2) * step)
    else:
        delay = cells_of(survival_of(repair.law), grid)
    # How long a failure at one node keeps the element down around each later node.
    late = delay.survival * (delay.age / step - np.arange(len(delay.age)))
    stays_down = np.append(delay.survival - late, 0) + np.append(0, late)
    life, delays = (lattice_of(cells, grid).on(grid) for cells in (cells_of(survival_of(law), grid), delay))
    failures, down = _renewed(life, delays, stays_down[:nodes])
    failures[0] *= 2  # the first node has half a cell
    return np.array([np.arange(nodes) * step, down, failures / step])


def by_flights(law: LifeLaw, flight: float, flights: int) -> FloatArray:
    failed = -np.expm1(law.log_survival(np.arange(1, flights + 1) * flight))
    failures, _ = _renewed(np.diff(failed, prepend=0), np.array([0.0, 1.0]), np.ones(1))
    return np.array([(np.arange(flights) + 0.5) * flight, failures, failures / flight])


def _renewed(life: FloatArray, delay: FloatArray, then: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The series life / (1 − life · delay), and its product with `then`. Damping keeps the FFT from wrapping round."""
    nodes = len(life)
    damping = 1e-5 ** (np.arange(nodes) / nodes)
    first, second, third = (rfft(each * damping[: len(each)], 2 * nodes) for each in (life, delay, then))
    failures = first / (1 - first * second)
    return irfft(failures)[:nodes] / damping, irfft(failures * third)[:nodes] / damping
