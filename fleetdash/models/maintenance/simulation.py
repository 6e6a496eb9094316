"""The same fleet played out part by part with random numbers. It shares no step with the exact method."""

from dataclasses import dataclass

import numpy as np

from fleetdash.arrays import FloatArray, IntArray
from fleetdash.models.maintenance.damage import DamageChain, Installed, Projection


@dataclass(frozen=True)
class Simulation:
    projection: Projection
    spares: IntArray  # for each run


def simulate(
    wear: DamageChain, installed: Installed, steps: int, runs: int, seed: int, drawn: FloatArray | None = None
) -> Simulation:
    """With `drawn`, the runs take its sets of chances in turn, in place of those of `wear`."""
    random = np.random.default_rng(seed)
    age, damage = (np.tile(np.repeat(each, installed.count), (runs, 1)) for each in (installed.age, installed.damage))
    # Each band's thresholds lie in a unit interval of their own, so one search serves parts of every age.
    gains = wear.gains if drawn is None else np.concatenate(drawn[:runs])
    thresholds = (np.minimum(np.cumsum(gains, axis=1), 1) + np.arange(len(gains))[:, None]).ravel()
    first_band = np.arange(runs)[:, None] * len(wear.gains) % len(gains)
    spares = np.zeros(runs, dtype=np.intp)
    replaced, at_damage = [0.0], [np.bincount(damage.ravel(), minlength=wear.levels)]
    for _ in range(steps):
        band = first_band + np.minimum(age // wear.band_steps, len(wear.gains) - 1)
        damage += np.searchsorted(thresholds, band + random.random(band.shape), "right") - band * (wear.levels + 1)
        failed = damage >= wear.levels
        age, damage = np.where(failed, 0, age + 1), np.where(failed, 0, damage)
        spares += failed.sum(axis=1)
        replaced.append(failed.sum() / runs)
        at_damage.append(np.bincount(damage.ravel(), minlength=wear.levels))
    return Simulation(Projection(np.array(replaced), np.array(at_damage) / damage.size), spares)
