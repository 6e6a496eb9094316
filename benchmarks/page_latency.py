"""From a changed input to its drawn chart, in Chromium, on each page's example. Needs Chromium on PATH."""

import shutil
import statistics
import sys

from measuring import serving, verdict
from playwright.sync_api import Page, sync_playwright

TARGET_MS = 300
# An address, one of its inputs, and values to give it. None repeats, so no answer comes from a cache.
CHANGES = [
    ("ranking", "ranking-gamma", [str(value) for value in range(70, 90)]),
    ("drift", "drift-gamma", [str(value + 0.5) for value in range(70, 90)]),
    ("drift", "drift-aircraft", [f"H-{number:02}" for number in range(4, 24)]),
    ("maintenance", "wear-cost-horizon_hours", [str(hours) for hours in range(110, 310, 10)]),
    (
        "maintenance?analysis=maintenance-policy",
        "maintenance-policy-horizon_hours",
        [f"{n}0" for n in range(11, 51, 2)],
    ),
    ("early-failures", "early-failures-units", [str(units) for units in range(55, 255, 10)]),
    ("residual-life", "residual-life-age_hours", [str(hours) for hours in range(2000, 2400, 20)]),
]
# Ends at the frame after the first chart has been drawn with new content.
TIME_ONE_CHANGE = """([id, value]) => new Promise((done, fail) => {
  setTimeout(() => fail(`The first chart did not change for ${id} = ${value}`), 10000);
  const plot = () => document.querySelector(".js-plotly-plot");
  const drawn = () => [...(plot()?.querySelectorAll(".main-svg text, .js-line") ?? [])]
    .map((part) => part.textContent || part.getAttribute("d")).join();
  const before = drawn(), input = document.getElementById(id), start = performance.now();
  Object.getOwnPropertyDescriptor(Object.getPrototypeOf(input), "value").set.call(input, value);
  input.dispatchEvent(new Event(input.tagName === "SELECT" ? "change" : "input", { bubbles: true }));
  const check = () => drawn() && drawn() !== before
    ? setTimeout(() => done(performance.now() - start)) : requestAnimationFrame(check);
  requestAnimationFrame(check);
})"""


def measure(page: Page, address: str, name: str, field: str, values: list[str]) -> bool:
    page.goto(address + name)
    page.wait_for_selector(".basis")
    times = []
    for value in values:
        page.wait_for_selector(".report[aria-busy=false]")
        page.wait_for_timeout(1500)
        times.append(page.evaluate(TIME_ONE_CHANGE, [field, value]))
    measured = f"median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms of {len(times)}"
    return verdict(f"Changing {field}", measured, f"{TARGET_MS} ms", max(times) <= TARGET_MS)


def main() -> bool:
    with serving() as (address, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        met = [measure(page, address, *change) for change in CHANGES if change[0] in (sys.argv[1:] or change[:1])]
    return all(met)


if __name__ == "__main__":
    sys.exit(not main())
