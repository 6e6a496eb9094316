"""How many spares a fleet of independent positions needs: renewal sums, and the convolution of their counts."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from fleetdash.arrays import FloatArray, IntArray

NEGLIGIBLE = 1e-14
STANDARD_DEVIATIONS = 12
STATES_AT_ONCE = 64


@dataclass(frozen=True)
class Demand:
    spares: IntArray  # consecutive; any other number has a negligible chance
    chance: FloatArray

    @property
    def lasting(self) -> FloatArray:
        """The chance that each of `spares` is enough."""
        return np.minimum(np.cumsum(self.chance), 1.0)

    def stock_for(self, service_level: float) -> int:
        return int(self.spares[min(int(np.searchsorted(self.lasting, service_level - 1e-12)), len(self.spares) - 1)])

    def chance_lasts(self, stock: int) -> float:
        return min(float(self.chance[self.spares <= stock].sum()), 1.0)


def renewals_within(life: FloatArray) -> FloatArray:
    """Row k is the chance that k lives of new parts fit into each number of steps."""
    size = fft.next_fast_len(2 * len(life), real=True)
    spectrum, rows = fft.rfft(life, size), [np.ones(len(life))]
    while len(rows) < len(life) and rows[-1][-1] > NEGLIGIBLE:
        rows.append(np.clip(fft.irfft(fft.rfft(rows[-1], size) * spectrum, size)[: len(life)], 0, 1))
    return np.array(rows)


def total_demand(chances: FloatArray, counts: IntArray) -> Demand:
    """The sum of `counts[i]` draws from each row i of `chances`.

    The transform is only as long as the total's spread. That gives the total modulo the length, and the mean then says
    where the window lies.
    """
    number = np.arange(chances.shape[1])
    means = chances @ number
    spread = np.sqrt(max(float(counts @ (chances @ number**2 - means**2)), 0))
    half_width = int(STANDARD_DEVIATIONS * spread) + 2 * len(number) + 20
    size = fft.next_fast_len(2 * half_width, real=True)

    spectrum = np.ones(size // 2 + 1, dtype=complex)
    alive = np.arange(len(spectrum))
    for start in range(0, len(counts), STATES_AT_ONCE):
        rows = slice(start, start + STATES_AT_ONCE)
        # After the first few hundred parts, only a handful of frequencies are still worth computing.
        if len(alive) * len(number) < 4 * size:
            each = chances[rows] @ np.exp(-2j * np.pi / size * np.outer(number, alive))
        else:
            each = fft.rfft(chances[rows], size)[:, alive]
        spectrum[alive] *= np.prod(each ** counts[rows, None], axis=0)
        alive = alive[np.abs(spectrum[alive]) > NEGLIGIBLE]

    spares = max(round(float(counts @ means)) - size // 2, 0) + np.arange(size)
    chance = np.maximum(fft.irfft(spectrum, size)[spares % size], 0)
    kept = np.flatnonzero(chance > 1e-12)
    span = slice(kept[0], kept[-1] + 1)
    return Demand(spares[span], chance[span] / chance[span].sum())
