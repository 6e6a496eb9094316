"""The overview of synthetic fleets by command, beside the same command of an earlier commit. Needs git's history."""

import datetime
import os
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from measuring import EARLIER, FLEETDASH, PROJECT, cost, earlier_code, verdict

LEAST_GAIN, REPEATS = 2, 3
AIRCRAFT, PARAMETERS, READINGS = 100, 10, 40
KINDS: dict[str, dict[str, Any]] = {
    "even readings": {},
    "uneven readings, with dates": {"is_uneven": True, "has_dates": True},
    "wear that speeds up": {"is_uneven": True, "power": 2.0},
    "replaced parts": {"is_uneven": True, "has_dates": True, "has_replacements": True},
}


def write_fleet(
    folder: Path, is_uneven: bool = False, has_dates: bool = False, has_replacements: bool = False, power: float = 1.0
) -> Path:
    """Readings, limits, and the scenario that names them."""
    random, names = np.random.default_rng(1), [f"wear {letter}" for letter in "ABCDEFGHIJ"[:PARAMETERS]]
    rows = [["aircraft", "hours", *["date"] * has_dates, *names, *["event"] * has_replacements]]
    for aircraft in range(AIRCRAFT):
        hours = np.cumsum(random.uniform(25, 75, READINGS) if is_uneven else np.full(READINGS, 50.0))
        ages, events = np.tile(hours[:, None], PARAMETERS), [""] * READINGS
        for parameter in range(PARAMETERS):
            if has_replacements and random.random() < 0.3 and not events[at := random.integers(10, READINGS - 2)]:
                ages[at:, parameter] -= hours[at]
                events[at] = f"replaced {names[parameter]}"
        wear = random.lognormal(np.log(6), 0.25, PARAMETERS) * (ages / 2000) ** power
        wear += random.normal(0, 0.1, wear.shape)
        for time, values, event in zip(hours, wear, events, strict=True):
            date = datetime.date(2026, 1, 1) - datetime.timedelta(round((hours[-1] - time) / 2))
            cells = [f"A-{aircraft}", f"{time:.1f}", *[str(date)] * has_dates, *(f"{value:.3f}" for value in values)]
            rows.append([*cells, *[event] * has_replacements])
    (folder / "readings.csv").write_text("".join(",".join(row) + "\n" for row in rows))
    (folder / "limits.csv").write_text("parameter,upper\n" + "".join(f"{name},10\n" for name in names))
    scenario = folder / "overview.toml"
    scenario.write_text('analysis = "overview"\ndata = "readings.csv"\nlimits = "limits.csv"\n')
    return scenario


def seconds(code: Path, scenario: Path) -> float:
    """`python -m` takes the package from the current folder before any that is installed."""
    os.chdir(code)
    return cost([*FLEETDASH, "run", str(scenario), "--format", "json"], repeats=1).seconds


def main() -> bool:
    met = []
    with earlier_code() as earlier, tempfile.TemporaryDirectory() as data:
        for kind, features in KINDS.items():
            scenario = write_fleet(Path(data), **features)
            # In turns, so that other work on the machine slows both alike.
            pairs = [(seconds(earlier, scenario), seconds(PROJECT, scenario)) for _ in range(REPEATS)]
            before, now = (statistics.median(each) for each in zip(*pairs, strict=True))
            measured = f"{now:.2f} s against {before:.2f} s at {EARLIER}, {before / now:.1f} times faster"
            met.append(verdict(f"The overview, {kind}", measured, f"{LEAST_GAIN} times", before / now >= LEAST_GAIN))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
