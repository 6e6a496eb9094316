"""Write the synthetic demo fleet. No real aircraft, readings or limits are in it.

Usage: python data/make_demo.py [FOLDER]
"""

import csv
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fleetdash.arrays import FloatArray
from fleetdash.models.forecast.line_fit import fit_line
from fleetdash.models.forecast.paths import Paths

SEED = 226
AIRCRAFT = 24
INSPECTION_HOURS = 100
TITLE = "Synthetic demo fleet: invented helicopters and readings"


@dataclass(frozen=True)
class Parameter:
    label: str
    nominal: float
    limit: float
    typical_life: float
    noise: float
    decimals: int


PARAMETERS = [
    Parameter("Swashplate bearing play (mm)", 0.05, 0.45, 3900, 0.011, 3),
    Parameter("Main gearbox oil pressure (bar)", 4.2, 3.0, 4400, 0.04, 2),
    Parameter("Tail rotor vibration (mm/s)", 3.0, 12.0, 4200, 0.3, 1),
    Parameter("Engine temperature margin (°C)", 60, 10, 4000, 1.6, 1),
    Parameter("Hydraulic pressure (bar)", 210, 180, 5200, 1.0, 1),
    Parameter("Iron in gearbox oil (ppm)", 2, 30, 4800, 0.9, 1),
]
# One aircraft's vibration quickens over its last five intervals, and another's play has nearly reached its limit.
QUICKENING = ("H-07", "Tail rotor vibration (mm/s)")
NEAR_LIMIT = ("H-03", "Swashplate bearing play (mm)")


def measure(
    random: np.random.Generator, parameter: Parameter, hours: FloatArray, values: FloatArray, quickens: bool
) -> FloatArray:
    """Noise alone passes for a change of rate one time in twenty. It is redrawn, so that the demo shows just one."""
    while True:
        measured = random.normal(values, parameter.noise).round(parameter.decimals)
        path = Paths(np.zeros(len(hours), dtype=np.intp), hours, measured)
        if fit_line(path, np.array([float(parameter.nominal)])).rate_changed[0] == quickens:
            return measured


def readings() -> list[list[object]]:
    random = np.random.default_rng(SEED)
    rows: list[list[object]] = []
    for number in range(AIRCRAFT):
        name, batch = f"H-{number + 1:02}", number // 8
        inspections = round(26 - 0.85 * number + random.uniform(-1.5, 1.5))
        hours = np.round(np.cumsum(random.uniform(0.85, 1.15, inspections)) * INSPECTION_HOURS)
        columns = []
        for parameter in PARAMETERS:
            life = parameter.typical_life * (1.05, 0.85, 1.1)[batch] * random.lognormal(0, 0.14)
            if (name, parameter.label) == NEAR_LIMIT:
                life = hours[-1] + 110
            used = hours / life
            if (name, parameter.label) == QUICKENING:
                used += 1.2 * np.maximum(hours - hours[-6], 0) / life
            values = parameter.nominal + (parameter.limit - parameter.nominal) * used
            measured = measure(random, parameter, hours, values, quickens=(name, parameter.label) == QUICKENING)
            columns.append([f"{value:.{parameter.decimals}f}" for value in measured])
        groups = (f"Batch {batch + 1}", ("Coast", "Highland")[number % 2])
        rows += [[name, *groups, int(time), *values] for time, *values in zip(hours, *columns, strict=True)]
    return [[TITLE], ["Aircraft", "Batch", "Base", "Hours", *(parameter.label for parameter in PARAMETERS)], *rows]


def limits() -> list[list[object]]:
    rows: list[list[object]] = [
        [each.label, each.nominal, *((each.limit, "") if each.limit < each.nominal else ("", each.limit))]
        for each in PARAMETERS
    ]
    return [[TITLE], ["Parameter", "Nominal", "Lower", "Upper"], *rows]


def write(folder: Path) -> None:
    for name, rows in (("demo-readings.csv", readings()), ("demo-limits.csv", limits())):
        with (folder / name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    write(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
