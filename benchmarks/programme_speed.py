"""The programme as a whole process, on synthetic fleets whose demand can be met and cannot."""

import json
import subprocess
import sys
import time

import numpy as np
from measuring import FLEETDASH, verdict


def measure(count: int, periods: int, slots: int, target: float) -> bool:
    remaining = np.random.default_rng(1).integers(120, 420, count).tolist()
    scenario = {
        "analysis": "programme",
        "periods": periods,
        "hours_per_period": round(count * 130 / 3),
        "max_hours_per_aircraft": 90,
        "hangar_slots": slots,
        "check_periods": 2,
        "life_after_check": 500,
        "aircraft": [{"name": f"A-{number}", "remaining_hours": hours} for number, hours in enumerate(remaining)],
    }
    start = time.perf_counter()
    done = subprocess.run(
        [*FLEETDASH, "run", "-", "--format", "json"],
        input=json.dumps(scenario).encode(),
        capture_output=True,
        check=True,
    )
    seconds, result = time.perf_counter() - start, json.loads(done.stdout)
    short, even = result["shortfall_hours"], result["even_flying"]["shortfall_hours"]
    quality = f"{short:g} h short against {even:g} h flown evenly, {result['hours_thrown_away']:g} h thrown away"
    return verdict(
        f"{count} aircraft, {periods} periods, {slots} slots",
        f"{seconds:.1f} s; {quality}; gap {result['gap']}",
        f"proven best in {target} s",
        seconds <= target and result["proven_best"],
    )


if __name__ == "__main__":
    cases = ((30, 18, 5, 5), (30, 18, 3, 5), (200, 36, 34, 40), (200, 36, 24, 40))
    met = [measure(*case) for case in cases]
    sys.exit(not all(met))
