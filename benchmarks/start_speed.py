"""From starting the server to the first answer, drawn in Chromium with nothing in its cache. Needs Chromium on PATH.

The browser is running beforehand, and opens the home page as soon as the server gives its address.
"""

import shutil
import statistics
import sys
import time

from measuring import serving, verdict
from playwright.sync_api import Browser, sync_playwright

TARGET_SECONDS, REPEATS = 3, 5
IS_DRAWN = "() => document.querySelector('.first-items tbody tr') !== null"


def start(browser: Browser) -> tuple[float, float]:
    """The seconds until the server listens, and until the overview's list is drawn."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page = context.new_page()
        began = time.perf_counter()
        with serving() as (address, _):
            listening = time.perf_counter() - began
            page.goto(address, wait_until="commit")
            page.wait_for_function(IS_DRAWN)
            return listening, time.perf_counter() - began


def main() -> bool:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        runs = [start(browser) for _ in range(REPEATS)]
    listening, drawn = (statistics.median(each) for each in zip(*runs, strict=True))
    answered = statistics.median(whole - before for before, whole in runs)
    print(f"From the command, the server listens in {listening:.1f} s and the answer is drawn in {drawn:.1f} s")
    what = "The first answer after the server starts"
    return verdict(what, f"{answered:.1f} s", f"{TARGET_SECONDS} s", answered <= TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(not main())
