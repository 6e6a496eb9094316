"""A million histories beside RePyability's compiled engine, and the exact answers. Needs the `benchmark` extra."""

import json
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from measuring import FLEETDASH, Cost, cost, verdict

RUNS, HORIZON = 1_000_000, 10_000
PUMPS = {
    "analysis": "redundancy",
    "horizon_hours": HORIZON,
    "elements": {"pump": {"name": "weibull", "scale": 1000, "shape": 2}},
    "structure": {"need": 2, "of": [{"need": 2, "of": ["pump"] * 3}, "pump"]},
    "repair": {"rule": "delay", "law": {"name": "exponential", "mean": 20}},
}


def whole_process(runs: int, repeats: int) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "pumps.json")).write_text(json.dumps(PUMPS | {"runs": runs}))
        return cost([*FLEETDASH, "run", str(file), "--format", "json"], repeats)


def peer_seconds(jobs: int | None) -> float:
    # Imported late: a child process's peak memory starts from its parent's.
    from repyability import RepairableRBD
    from surpyval import Exponential, Weibull

    pump = {"reliability": Weibull.from_params([1000, 2]), "repairability": Exponential.from_params([1 / 20])}
    edges = [*(("in", each) for each in "abc"), *((each, "d") for each in "abc"), ("d", "out")]
    system = RepairableRBD(edges, dict.fromkeys("abcd", pump), k={"d": 2})
    settings = {"engine": "numba", "control_variate": False, "conditional": False, "seed": 1, "n_jobs": jobs}
    system.availability(HORIZON, mc_samples=20_000, **settings)
    start = time.perf_counter()
    system.availability(HORIZON, mc_samples=RUNS, **settings)
    return time.perf_counter() - start


def exact_structure(repair: dict[str, Any]) -> bool:
    from fleetdash.analyses.redundancy.analysis import run
    from fleetdash.analyses.redundancy.scenario import RedundancyScenario
    from fleetdash.reports.redundancy.report import report

    def seconds(offset: int) -> float:
        laws = {f"e{number}": {"name": "exponential", "mean": 1000 + 10 * number + offset} for number in range(50)}
        groups = [{"need": 7, "of": list(laws)[first : first + 10]} for first in range(0, 50, 10)]
        scenario, start = (
            {"elements": laws, "structure": {"need": 4, "of": groups}, "repair": repair},
            time.perf_counter(),
        )
        report(run(RedundancyScenario.model_validate(scenario)))
        return time.perf_counter() - start

    median = sorted(map(seconds, range(5)))[2]
    return verdict(
        f"The report on 50 unlike elements, {repair['rule']}", f"{1000 * median:.0f} ms", "300 ms", median < 0.3
    )


def main() -> bool:
    ours, larger = whole_process(RUNS, 3), whole_process(5 * RUNS, 1)
    megabytes = f"{ours.megabytes:.0f} MB, and {larger.megabytes:.0f} MB for five million"
    met = [verdict("Memory for a million runs", megabytes, "500 MB", larger.megabytes < 500)]
    met += [exact_structure({"rule": "none"}), exact_structure({"rule": "landing", "time": 5})]
    for cores, jobs in (("its default of one core", None), ("all cores", -1)):
        peer = peer_seconds(jobs)
        measured = f"{ours.seconds:.1f} s against {peer:.1f} s, {peer / ours.seconds:.1f} times faster"
        met.append(
            verdict(f"A million runs against RePyability on {cores}", measured, "2 times", peer >= 2 * ours.seconds)
        )
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
