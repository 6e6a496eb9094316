"""A due list of 500 aircraft with 400 tasks each, from CSV and from xlsx."""

import datetime
import sys
import tempfile
from pathlib import Path

import numpy as np
from measuring import FLEETDASH, cost, verdict

from fleetdash.tables.formats.export import Cell, to_csv, to_xlsx

AIRCRAFT, TASKS, TARGET_SECONDS = 500, 400, 10
TODAY = datetime.date(2026, 12, 14)


def tables() -> dict[str, list[list[Cell]]]:
    random = np.random.default_rng(1)
    status: list[list[Cell]] = [["Aircraft", "Date", "Hours", "Cycles", "Hours per day", "Cycles per hour"]]
    intervals = ["Interval hours", "Interval cycles", "Interval months"]
    tasks: list[list[Cell]] = [
        ["Aircraft", "Task", *intervals, "Last done date", "Last done hours", "Last done cycles"]
    ]
    for number in range(AIRCRAFT):
        name, hours = f"A-{number}", round(random.uniform(5000, 30_000), 1)
        status.append([name, TODAY, hours, round(2 * hours), 3, 2])
        for task, share in enumerate(random.uniform(0, 1.01, TASKS).tolist()):
            every = 100 * (1 + task % 40)
            done = round(hours - share * every, 1)
            day = TODAY - datetime.timedelta(int(share * every / 3))
            cycles = 2 * every if task % 3 == 0 else None
            months = every // 80 + 1 if task % 2 == 0 else None
            tasks.append([name, f"Inspection {task}", every, cycles, months, day, done, round(2 * done)])
    return {"status": status, "due-list": tasks}


def write(folder: Path) -> None:
    for name, rows in tables().items():
        (folder / f"{name}.csv").write_text(to_csv(rows))
        (folder / f"{name}.xlsx").write_bytes(to_xlsx({name: rows}))


def main() -> bool:
    met = []
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder))
        for kind in ("csv", "xlsx"):
            files = [f"{folder}/due-list.{kind}", "--status", f"{folder}/status.{kind}"]
            found = cost([*FLEETDASH, "due", *files, "--today", TODAY.isoformat(), "--format", "json"])
            what = f"{AIRCRAFT} aircraft with {TASKS} tasks from {kind}, whole process"
            met.append(verdict(what, f"{found.seconds:.1f} s", f"{TARGET_SECONDS} s", found.seconds < TARGET_SECONDS))
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
