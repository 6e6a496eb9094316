"""From a changed input to its drawn chart, in Chromium, on each page's example. Beside an earlier release.

Needs Chromium on PATH, and git's history. Name pages to time only those: `page_latency.py due spares`.
"""

import shutil
import statistics
import sys
from dataclasses import dataclass

from measuring import EARLIER, earlier_code, serving, verdict
from playwright.sync_api import Browser, Page, ViewportSize, sync_playwright

MEDIAN_MS, SLOWEST_MS = 150, 300
REST_MS = 700
SCREEN: ViewportSize = {"width": 1366, "height": 768}
IS_DRAWN = "() => ['.report[aria-busy=false]', '.main-svg, .ag-cell'].every((part) => document.querySelector(part))"
CHART = ".js-plotly-plot"


@dataclass(frozen=True)
class Change:
    address: str
    field: str
    values: list[str]  # none repeats, so no answer comes from a cache
    timed: str = CHART  # the first chart that changes, or the list that the page leads with
    timed_earlier: str = CHART  # blank where the earlier release had no such page


CHANGES = [
    Change("overview", "overview-gamma", [str(value + 0.25) for value in range(50, 90, 2)], ".first-items tbody", ""),
    Change("due", "due-gamma", [str(value + 0.75) for value in range(50, 90, 2)], ".ag-root", ""),
    Change("ranking", "ranking-gamma", [str(value) for value in range(70, 90)], ".ag-root"),
    Change("drift", "drift-gamma", [str(value + 0.5) for value in range(70, 90)]),
    Change("drift", "drift-aircraft", [f"H-{number:02}" for number in range(4, 24)]),
    Change("spares", "spares-months", [str(months) for months in range(13, 33)], CHART, ""),
    Change("maintenance", "wear-cost-horizon_hours", [str(hours) for hours in range(110, 310, 10)]),
    Change(
        "maintenance?analysis=maintenance-policy",
        "maintenance-policy-horizon_hours",
        [str(hours) for hours in range(110, 510, 20)],
    ),
    Change("early-failures", "early-failures-units", [str(units) for units in range(55, 255, 10)]),
    Change("residual-life", "residual-life-age_hours", [str(hours) for hours in range(2000, 2400, 20)]),
    Change(
        "redundancy",
        "redundancy-repair_time",
        [str(half_hours / 2) for half_hours in range(7, 27)],
        *["#chart-distribution"] * 2,
    ),
]
# Ends at the frame after it has been drawn with new content.
TIME_ONE_CHANGE = """([id, value, selector]) => new Promise((done, fail) => {
  setTimeout(() => fail(`${selector} did not change for ${id} = ${value}`), 10000);
  const parts = ".main-svg text, .js-line, .bars .point path, image, td, .ag-cell";
  const drawn = () => [...(document.querySelector(selector)?.querySelectorAll(parts) ?? [])]
    .map((part) => part.textContent || part.getAttribute("d") || part.getAttribute("href")).join();
  const before = drawn(), input = document.getElementById(id), start = performance.now();
  Object.getOwnPropertyDescriptor(Object.getPrototypeOf(input), "value").set.call(input, value);
  input.dispatchEvent(new Event(input.tagName === "SELECT" ? "change" : "input", { bubbles: true }));
  const check = () => drawn() && drawn() !== before
    ? setTimeout(() => done(performance.now() - start)) : requestAnimationFrame(check);
  requestAnimationFrame(check);
})"""


def one_change(page: Page, field: str, value: str, timed: str) -> float:
    page.wait_for_timeout(REST_MS)
    milliseconds: float = page.evaluate(TIME_ONE_CHANGE, [field, value, timed])
    page.wait_for_function(IS_DRAWN)
    return milliseconds


def measure(browser: Browser, address: str, earlier_address: str, change: Change) -> bool:
    """The two releases take turns, so that the machine's moods affect both alike."""
    with browser.new_page(viewport=SCREEN) as page, browser.new_page(viewport=SCREEN) as earlier:
        page.goto(address + change.address)
        if change.timed_earlier:
            earlier.goto(earlier_address + change.address)
            earlier.wait_for_function(IS_DRAWN)
        page.wait_for_function(IS_DRAWN)
        times, earlier_times = [], []
        for turn, value in enumerate(change.values):
            times.append(one_change(page, change.field, value, change.timed))
            if change.timed_earlier and turn % 3 == 0:
                earlier_times.append(one_change(earlier, change.field, value, change.timed_earlier))
    median, slowest = statistics.median(times), max(times)
    measured = f"median {median:.0f} ms, slowest {slowest:.0f} ms of {len(times)}"
    if earlier_times:
        measured += f"; a median of {statistics.median(earlier_times):.0f} ms at {EARLIER}"
    met = median < MEDIAN_MS and slowest < SLOWEST_MS
    return verdict(f"Changing {change.field}", measured, f"{MEDIAN_MS} and {SLOWEST_MS} ms", met)


def main() -> bool:
    chosen = [change for change in CHANGES if change.address in sys.argv[1:]] or CHANGES
    with (
        earlier_code() as code,
        serving(code=code) as (earlier_address, _),
        serving() as (address, _),
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        met = [measure(browser, address, earlier_address, change) for change in chosen]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
