"""`fleetdash rank` on large synthetic fleets, beside surpyval. Needs the `benchmark` extra."""

import sys
import tempfile
from pathlib import Path

import numpy as np
from measuring import FLEETDASH, Cost, cost, verdict

READINGS_EACH = 20
LIMIT = "10"


def write_fleet(folder: Path, aircraft: int, is_even: bool = False) -> Path:
    """Written a row at a time: a child process's peak memory starts from its parent's."""
    random, path = np.random.default_rng(1), folder / f"fleet-{aircraft}-{is_even}.csv"
    with path.open("w") as file:
        file.write("aircraft,hours,wear\n")
        for number in range(aircraft):
            gaps = np.full(READINGS_EACH, 100) if is_even else random.uniform(80, 120, READINGS_EACH)
            hours = np.cumsum(gaps)
            wear = hours * random.lognormal(np.log(0.003), 0.2) + random.normal(0, 0.1, READINGS_EACH)
            file.writelines(f"A-{number},{time:.1f},{value:.4f}\n" for time, value in zip(hours, wear, strict=True))
    return path


def rank(file: Path, method: str) -> Cost:
    return cost([*FLEETDASH, "rank", str(file), "--limit", LIMIT, "--method", method, "--format", "json"])


def against_surpyval(file: Path, spacing: str) -> list[bool]:
    # It takes over a minute, so it is timed once.
    peer = cost([sys.executable, str(Path(__file__).with_name("rank_with_surpyval.py")), str(file), LIMIT], repeats=1)
    met = []
    for method, least_gain in (("paper", 8), ("fleet", 5)):
        seconds = rank(file, method).seconds
        gain = peer.seconds / seconds
        measured = f"{seconds:.2f} s against {peer.seconds:.1f} s, {gain:.1f} times faster"
        what = f"10,000 aircraft, {spacing}, against surpyval, {method}"
        met.append(verdict(what, measured, f"{least_gain} times", gain >= least_gain))
    return met


def main() -> bool:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        met = against_surpyval(write_fleet(folder, 10_000), "unevenly spaced")
        met += against_surpyval(write_fleet(folder, 10_000, is_even=True), "evenly spaced")
        small, large = write_fleet(folder, 5_000), write_fleet(folder, 50_000)
        for method in ("paper", "fleet"):
            tenth, million = rank(small, method), rank(large, method)
            growth = million.seconds / tenth.seconds
            measured = f"{million.seconds:.2f} s against {tenth.seconds:.2f} s, {growth:.1f} times as long"
            memory = f"{million.megabytes:.0f} MB"
            met += [
                verdict(f"A million readings against 100,000, {method}", measured, "12 times", growth <= 12),
                verdict(f"A million readings, {method}", memory, "1 GB", million.megabytes < 1000),
            ]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
