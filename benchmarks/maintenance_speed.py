"""The exact wear method on a large fleet, and a censored DN fit beside surpyval's. Needs the `benchmark` extra."""

import json
import sys
import tempfile
import timeit
from pathlib import Path

import numpy as np
from measuring import FLEETDASH, cost, verdict

PARTS, STEPS, LIVES = 10_000, 1000, 100_000


def wear(folder: Path) -> list[bool]:
    """One-hour steps through ten bands, so that the parts stand in thousands of distinct states."""
    random = np.random.default_rng(1)
    scenario = {
        "analysis": "wear-cost",
        "step_hours": 1,
        "horizon_hours": STEPS,
        "band_hours": 100,
        "replacement_cost": 15,
        "damage_rates": [[0.002, 0.0004, 0.0002, 0.001 * band] for band in range(1, 11)],
        "parts": [{"damage": int(random.integers(4)), "age_hours": int(random.integers(1000))} for _ in range(PARTS)],
    }
    (file := folder / "wear.json").write_text(json.dumps(scenario))
    found = cost([*FLEETDASH, "run", str(file), "--format", "json"])
    what = f"{PARTS:,} parts over {STEPS:,} steps, whole process"
    return [
        verdict(what, f"{found.seconds:.2f} s", "2 s", found.seconds < 2),
        verdict(what, f"{found.megabytes:.0f} MB", "1 GB", found.megabytes < 1000),
    ]


def censored_fit() -> bool:
    # Imported late: a child process's peak memory starts from its parent's.
    from surpyval import InverseGaussian

    from fleetdash.models.early_failures.life_fit import fit_life
    from fleetdash.models.early_failures.lives import Lives
    from fleetdash.models.reliability.life_laws import DN

    random = np.random.default_rng(1)
    life, withdrawn = random.wald(1000, 1000 / 0.8**2, LIVES), random.uniform(0, 2000, LIVES)
    time, failed = np.minimum(life, withdrawn), life < withdrawn
    fits = (
        lambda: fit_life(Lives.of(time, failed, np.ones(LIVES)), DN, 0.9, None),
        lambda: InverseGaussian.fit(time, c=(~failed).astype(int)),
    )
    ours, peer = (min(timeit.repeat(fit, number=1, repeat=5)) for fit in fits)
    measured = f"{ours:.3f} s with its bounds, against surpyval's {peer:.3f} s"
    return verdict(f"A censored DN fit on {LIVES:,} lives", measured, "no slower", ours <= peer)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(not all([*wear(Path(folder)), censored_fit()]))
