"""`fleetdash rank` on large synthetic fleets, beside surpyval. Needs the `benchmark` extra."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from measuring import FLEETDASH, Cost, cost, verdict

READINGS_EACH = 20
LIMIT = "10"


def write_fleet(folder: Path, aircraft: int) -> Path:
    """Written a row at a time: a child process's peak memory starts from its parent's."""
    random, path = np.random.default_rng(1), folder / f"fleet-{aircraft}.csv"
    with path.open("w") as file:
        file.write("aircraft,hours,wear\n")
        for number in range(aircraft):
            hours = np.cumsum(random.uniform(80, 120, READINGS_EACH))
            wear = hours * random.lognormal(np.log(0.003), 0.2) + random.normal(0, 0.1, READINGS_EACH)
            file.writelines(f"A-{number},{time:.1f},{value:.4f}\n" for time, value in zip(hours, wear, strict=True))
    return path


def rank(file: Path, method: str) -> Cost:
    return cost([*FLEETDASH, "rank", str(file), "--limit", LIMIT, "--method", method, "--format", "json"])


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        small, medium, large = (write_fleet(Path(folder), aircraft) for aircraft in (5_000, 10_000, 50_000))
        peer = cost([sys.executable, str(Path(__file__).with_name("rank_with_surpyval.py")), str(medium), LIMIT])
        met = []
        for method, least_gain in (("paper", 8), ("fleet", 5)):
            ours, tenth, million = (rank(file, method) for file in (medium, small, large))
            gain, growth = peer.seconds / ours.seconds, million.seconds / tenth.seconds
            against_peer = f"{ours.seconds:.2f} s against {peer.seconds:.1f} s, {gain:.1f} times faster"
            against_tenth = f"{million.seconds:.2f} s against {tenth.seconds:.2f} s, {growth:.1f} times as long"
            met += [
                verdict(
                    f"10,000 aircraft against surpyval, {method}",
                    against_peer,
                    f"{least_gain} times",
                    gain >= least_gain,
                ),
                verdict(f"A million readings against 100,000, {method}", against_tenth, "12 times", growth <= 12),
                verdict(
                    f"A million readings, {method}", f"{million.megabytes:.0f} MB", "1 GB", million.megabytes < 1000
                ),
            ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
