"""Spares for 10,000 parts of all different ages, under a given law and under a fitted one."""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
from measuring import FLEETDASH, cost, verdict

PARTS = 10_000
LIVES: dict[str, dict[str, object]] = {
    "a given law": {"law": {"name": "weibull", "scale": 1000, "shape": 2.5}},
    "a law fitted to ten failures": {"failure_hours": [310, 480, 560, 640, 770, 810, 930, 1040, 1190, 1420]},
}


def is_quick(folder: Path, name: str) -> bool:
    parts = [{"age_hours": age} for age in np.random.default_rng(1).uniform(0, 1500, PARTS).tolist()]
    scenario = {"analysis": "spares", "parts": parts, "horizon_hours": 2000, **LIVES[name]}
    (file := folder / "spares.json").write_text(json.dumps(scenario))
    seconds = cost([*FLEETDASH, "run", str(file), "--format", "json"]).seconds
    return verdict(f"Spares for {PARTS:,} parts, {name}, whole process", f"{seconds:.2f} s", "2 s", seconds < 2)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        verdicts = [is_quick(Path(folder), name) for name in LIVES]
    sys.exit(not all(verdicts))
