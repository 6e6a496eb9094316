"""What a fleet's first fit costs on the pages: typing during it, and the overview before and after it.

Usage: first_fit_speed.py [typing | overview]

The fleets are synthetic. Needs Linux, and Chromium on PATH.
"""

import os
import re
import shutil
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from measuring import Cost, serving, verdict
from open_page import OpenPage, call
from playwright.sync_api import Page, sync_playwright

from fleetdash.tables.kinds.importing import read_data_set
from fleetdash.tables.kinds.readings import Changed
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile
from fleetdash.workspace.store import Workspace

KEYSTROKES, KEYSTROKE_SECONDS = ("9", "95", "95.2", "95.25"), 0.3
MOST_RATIO, VISIT_SECONDS = 1.25, 1.0
FINISHED = ".overview .report[aria-busy=false]"


def stored_fleet(folder: Path, aircraft: int, parameters: int, readings: int) -> str:
    """The id of its second version."""
    random, names = np.random.default_rng(1), [f"wear {letter}" for letter in "ABCDEFGHIJ"[:parameters]]
    rows = [",".join(["aircraft", "hours", *names])]
    limits = SourceFile("limits.csv", ("parameter,upper\n" + "".join(f"{name},10\n" for name in names)).encode())
    for number in range(aircraft):
        hours = np.cumsum(random.uniform(25, 75, readings))
        wear = random.lognormal(np.log(6), 0.25, parameters) * hours[:, None] / (50 * readings)
        wear += random.normal(0, 0.1, wear.shape)
        for clock, values in zip(hours, wear, strict=True):
            rows.append(",".join([f"A-{number}", f"{clock:.1f}", *(f"{value:.3f}" for value in values)]))
    data = read_data_set(SourceFile("fleet.csv", "\n".join(rows).encode()), limits, ReadOptions())
    data_sets = Workspace(folder).data_sets
    data_id = data_sets.amend(data_sets.add(data, [], ReadOptions()), lambda same: Changed(same, "Saved again"))
    # A server begins on its newest fleet as it starts, and that must not be the one that is timed.
    small = read_data_set(SourceFile("small.csv", "\n".join(rows[:4]).encode()), limits, ReadOptions())
    data_sets.add(small, [], ReadOptions())
    return data_id


def processor_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def until_idle(pid: int) -> float:
    """The processor time that it has used by then."""
    earlier = -1.0
    while (used := processor_seconds(pid)) > earlier + 0.02:
        earlier = used
        time.sleep(2)
    return used


def typed(workspace: Path, data_id: str, keystrokes: tuple[str, ...]) -> Cost:
    with serving(workspace) as (address, pid), ThreadPoolExecutor(len(keystrokes)) as pool:
        page, before = OpenPage(address, "ranking"), until_idle(pid)
        for gamma in keystrokes[:-1]:
            pool.submit(page.ask, data=data_id, gamma=gamma)
            time.sleep(KEYSTROKE_SECONDS)
        page.answer(data=data_id, gamma=keystrokes[-1])
        seconds = until_idle(pid) - before
        return Cost(seconds, int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]) / 1024)


def typing(workspace: Path) -> list[bool]:
    data_id = stored_fleet(workspace, 1000, 5, 20)
    one, four = (typed(workspace, data_id, keystrokes) for keystrokes in (KEYSTROKES[-1:], KEYSTROKES))
    measured = (
        f"{four.seconds:.1f} s and {four.megabytes:.0f} MB, against {one.seconds:.1f} s and {one.megabytes:.0f} MB"
    )
    is_met = max(four.seconds / one.seconds, four.megabytes / one.megabytes) <= MOST_RATIO
    what = "Processor time and memory for four keystrokes during a first fit of 1,000 aircraft, against one request"
    return [verdict(what, measured, f"{MOST_RATIO} times", is_met)]


def visit(page: Page, address: str, data_id: str) -> tuple[float, float]:
    """From another page: the seconds until the due list is drawn, and until everything is."""
    page.goto(f"{address}maintenance")
    page.wait_for_selector(".report[aria-busy=false]")
    start = time.perf_counter()
    page.evaluate("(href) => fleetdash.go(href)", f"{address}overview?data={data_id}")
    times = []
    for selector in (".first-items tbody tr", FINISHED):
        page.wait_for_function("(selector) => document.querySelector(selector) !== null", arg=selector)
        times.append(time.perf_counter() - start)
    return times[0], times[1]


def overview(workspace: Path) -> list[bool]:
    data_id = stored_fleet(workspace, 100, 10, 40)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(300_000)
        with serving(workspace) as (address, _):
            listed, whole = visit(page, address, data_id)
        with serving(workspace) as (address, pid):
            undo = {"action": "go-back", "data": data_id, "version": 1, "path": "/overview", "query": "", "at": 1}
            call(address, "notice.children", {"action": undo})
            until_idle(pid)
            saved_id = Workspace(workspace).data_sets.latest(data_id).id
            if saved_id == data_id:
                raise SystemExit("No version was saved.")
            _, later = visit(page, address, saved_id)
    what = "The overview of 100 aircraft, 10 parameters and 40 readings"
    first = f"the due list in {listed:.1f} s, the track record in {whole:.1f} s"
    return [
        verdict(f"{what}, not yet fitted", first, "the due list well before", listed < 0.75 * whole),
        verdict(
            "A first visit, a while after a version is saved",
            f"{later:.2f} s",
            f"{VISIT_SECONDS} s",
            later < VISIT_SECONDS,
        ),
    ]


if __name__ == "__main__":
    met = []
    for measure in (typing, overview):
        if sys.argv[1:] in ([], [measure.__name__]):
            with tempfile.TemporaryDirectory() as folder:
                met += measure(Path(folder))
    sys.exit(not all(met))
