"""From a changed input to its drawn chart, in Chromium, on each page's example. Needs Chromium on PATH.

Name pages to time only those: `page_latency.py due spares`.
"""

import shutil
import statistics
import sys

from measuring import serving, verdict
from playwright.sync_api import Page, sync_playwright

MEDIAN_MS, SLOWEST_MS = 150, 300
CHART = ".js-plotly-plot"
# An address, one of its inputs, and values to give it. None repeats, so no answer comes from a cache.
# What is timed is the first chart, or the list that is named, where the page leads with one.
CHANGES = [
    ("overview", "overview-gamma", [str(value + 0.25) for value in range(50, 90, 2)], ".first-items tbody"),
    ("due", "due-gamma", [str(value + 0.75) for value in range(50, 90, 2)], ".ag-root"),
    ("ranking", "ranking-gamma", [str(value) for value in range(70, 90)]),
    ("drift", "drift-gamma", [str(value + 0.5) for value in range(70, 90)]),
    ("drift", "drift-aircraft", [f"H-{number:02}" for number in range(4, 24)]),
    ("spares", "spares-months", [str(months) for months in range(13, 33)]),
    ("maintenance", "wear-cost-horizon_hours", [str(hours) for hours in range(110, 310, 10)]),
    (
        "maintenance?analysis=maintenance-policy",
        "maintenance-policy-horizon_hours",
        [f"{n}0" for n in range(11, 51, 2)],
    ),
    ("early-failures", "early-failures-units", [str(units) for units in range(55, 255, 10)]),
    ("residual-life", "residual-life-age_hours", [str(hours) for hours in range(2000, 2400, 20)]),
    ("redundancy", "redundancy-repair_time", [str(half_hours / 2) for half_hours in range(7, 27)]),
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


def measure(page: Page, address: str, name: str, field: str, values: list[str], selector: str = CHART) -> bool:
    page.goto(address + name)
    page.wait_for_selector(".basis")
    times = []
    for value in values:
        page.wait_for_selector(".report[aria-busy=false]")
        page.wait_for_timeout(1500)
        times.append(page.evaluate(TIME_ONE_CHANGE, [field, value, selector]))
    median, slowest = statistics.median(times), max(times)
    measured = f"median {median:.0f} ms, slowest {slowest:.0f} ms of {len(times)}"
    met = median < MEDIAN_MS and slowest < SLOWEST_MS
    return verdict(f"Changing {field}", measured, f"{MEDIAN_MS} and {SLOWEST_MS} ms", met)


def main() -> bool:
    with serving() as (address, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        met = [measure(page, address, *change) for change in CHANGES if change[0] in (sys.argv[1:] or change[:1])]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
