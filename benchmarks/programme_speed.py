"""The programme as a whole process, on synthetic fleets whose demand can be met and cannot.

Usage: programme_speed.py [FOLDER]

With a folder, its scenarios are timed instead. Its best.toml may give each one's `most` hangar days, by name. One that
has none is to be proven best.
"""

import json
import subprocess
import sys
import time
import tomllib
from pathlib import Path
from typing import Any

import numpy as np
from measuring import FLEETDASH, verdict
from synthetic_fleets import airliners, helicopters

MISSES = ("shortfall_hours", "overdue_periods", "idle_hours", "in_hand_shortfall_hours")
SMALL_SECONDS, LARGE_SECONDS = 5, 60


def timed(scenario: dict[str, Any]) -> tuple[float, dict[str, Any]]:
    start = time.perf_counter()
    done = subprocess.run(
        [*FLEETDASH, "run", "-", "--format", "json"],
        input=json.dumps(scenario, default=str).encode(),
        capture_output=True,
        check=True,
    )
    return time.perf_counter() - start, json.loads(done.stdout)


def one_check(count: int, periods: int, slots: int, target: float) -> bool:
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
    seconds, result = timed(scenario)
    short, even = result["shortfall_hours"], result["even_flying"]["shortfall_hours"]
    quality = f"{short:g} h short against {even:g} h flown evenly, {result['hours_thrown_away']:g} h thrown away"
    return verdict(
        f"{count} aircraft, {periods} periods, {slots} slots",
        f"{seconds:.1f} s; {quality}; gap {result['gap']}",
        f"proven best in {target} s",
        seconds <= target and result["proven_best"],
    )


def many_checks(name: str, scenario: dict[str, Any], most_days: float | None = None) -> bool:
    seconds, result = timed(scenario)
    missed, days = [result[aim] for aim in MISSES], result["hangar_days"]
    target = f"nothing missed in {LARGE_SECONDS} s"
    met = seconds <= LARGE_SECONDS and not any(missed)
    if most_days is not None:
        target += f", with at most {most_days} hangar days"
        met = met and days <= most_days
    return verdict(name, f"{seconds:.1f} s; missed {missed}; {days:g} hangar days; gap {result['gap']}", target, met)


def proven(name: str, scenario: dict[str, Any]) -> bool:
    seconds, result = timed(scenario)
    met = seconds <= SMALL_SECONDS and result["proven_best"]
    return verdict(name, f"{seconds:.1f} s; gap {result['gap']}", f"proven best in {SMALL_SECONDS} s", met)


def of_folder(folder: Path) -> list[bool]:
    files = {file.stem: tomllib.loads(file.read_text(encoding="utf-8")) for file in sorted(folder.glob("*.toml"))}
    known = files.pop("best", {})
    return [
        many_checks(name, scenario, known[name]["most"]) if "most" in known.get(name, {}) else proven(name, scenario)
        for name, scenario in files.items()
    ]


def synthetic() -> list[bool]:
    cases = ((30, 18, 5, 5), (30, 18, 3, 5), (200, 36, 34, 40), (200, 36, 24, 40))
    small = Path(__file__).resolve().parent.parent / "data" / "plan.toml"
    return [
        *(one_check(*case) for case in cases),
        proven("3 aircraft, 3 checks", tomllib.loads(small.read_text(encoding="utf-8"))),
        many_checks("30 helicopters, 52 weeks, 7 checks", helicopters(1), most_days=640),
        many_checks("44 airliners, 52 weeks", airliners(1)),
    ]


if __name__ == "__main__":
    met = of_folder(Path(sys.argv[1])) if sys.argv[1:] else synthetic()
    sys.exit(not all(met))
