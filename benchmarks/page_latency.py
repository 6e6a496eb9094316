"""From a changed input to its drawn chart, in Chromium, on each page's example. Needs Chromium on PATH.

Name pages to time only those: `page_latency.py due spares`.
"""

import shutil
import statistics
import sys
from dataclasses import dataclass

from measuring import serving, verdict
from playwright.sync_api import Page, sync_playwright

MEDIAN_MS, SLOWEST_MS = 150, 300


@dataclass(frozen=True)
class Change:
    address: str
    field: str
    values: list[str]  # none repeats, so no answer comes from a cache
    timed: str = ".js-plotly-plot"  # the first chart, or the list that the page leads with


CHANGES = [
    Change("overview", "overview-gamma", [str(value + 0.25) for value in range(50, 90, 2)], ".first-items tbody"),
    Change("due", "due-gamma", [str(value + 0.75) for value in range(50, 90, 2)], ".ag-root"),
    Change("ranking", "ranking-gamma", [str(value) for value in range(70, 90)]),
    Change("drift", "drift-gamma", [str(value + 0.5) for value in range(70, 90)]),
    Change("drift", "drift-aircraft", [f"H-{number:02}" for number in range(4, 24)]),
    Change("spares", "spares-months", [str(months) for months in range(13, 33)]),
    Change("maintenance", "wear-cost-horizon_hours", [str(hours) for hours in range(110, 310, 10)]),
    Change(
        "maintenance?analysis=maintenance-policy",
        "maintenance-policy-horizon_hours",
        [str(hours) for hours in range(110, 510, 20)],
    ),
    Change("early-failures", "early-failures-units", [str(units) for units in range(55, 255, 10)]),
    Change("residual-life", "residual-life-age_hours", [str(hours) for hours in range(2000, 2400, 20)]),
    Change("redundancy", "redundancy-repair_time", [str(half_hours / 2) for half_hours in range(7, 27)]),
]
# Ends at the frame after it has been drawn with new content.
TIME_ONE_CHANGE = """([id, value, selector]) => new Promise((done, fail) => {
  setTimeout(() => fail(`${selector} did not change for ${id} = ${value}`), 10000);
  const parts = ".main-svg text, .js-line, .bars .point path, td, .ag-cell";
  const drawn = () => [...(document.querySelector(selector)?.querySelectorAll(parts) ?? [])]
    .map((part) => part.textContent || part.getAttribute("d")).join();
  const before = drawn(), input = document.getElementById(id), start = performance.now();
  Object.getOwnPropertyDescriptor(Object.getPrototypeOf(input), "value").set.call(input, value);
  input.dispatchEvent(new Event(input.tagName === "SELECT" ? "change" : "input", { bubbles: true }));
  const check = () => drawn() && drawn() !== before
    ? setTimeout(() => done(performance.now() - start)) : requestAnimationFrame(check);
  requestAnimationFrame(check);
})"""


def measure(page: Page, address: str, change: Change) -> bool:
    page.goto(address + change.address)
    page.wait_for_selector(".basis")
    times = []
    for value in change.values:
        page.wait_for_selector(".report[aria-busy=false]")
        page.wait_for_timeout(1500)
        times.append(page.evaluate(TIME_ONE_CHANGE, [change.field, value, change.timed]))
    median, slowest = statistics.median(times), max(times)
    measured = f"median {median:.0f} ms, slowest {slowest:.0f} ms of {len(times)}"
    met = median < MEDIAN_MS and slowest < SLOWEST_MS
    return verdict(f"Changing {change.field}", measured, f"{MEDIAN_MS} and {SLOWEST_MS} ms", met)


def main() -> bool:
    with serving() as (address, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        chosen = [change for change in CHANGES if change.address in sys.argv[1:]] or CHANGES
        met = [measure(page, address, change) for change in chosen]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
