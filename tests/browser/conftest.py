import json
import os
import shutil
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.serving import serving

PATIENCE_MS = int(os.environ.get("PATIENCE_MS", 30_000))
QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
# Where the example is slow to answer.
QUICK = {"plan": "weeks=4&effort=0.2", "programme": "periods=6&search_seconds=0.4", "redundancy": "runs=400"}
QUICK["spares"] = "months=2&mtbr_hours=900&failure_hours=300%3B500%3B900%3B1200&units=12"
DRAWN = """() => document.querySelector(".report[aria-busy=false]") !== null
  && [...document.querySelectorAll("[id^=chart-]")].every((chart) => chart.querySelector(".main-svg"))
  && [...document.querySelectorAll("[id^=grid-]")].every((grid) => grid.querySelector(".ag-header-cell"))"""
PASTE = """(box, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text", text);
  box.dispatchEvent(new ClipboardEvent("paste", { clipboardData }));
}"""


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("Browser tests need Chromium on PATH (on Debian: apt-get install chromium).")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="session")
def address(browser, tmp_path_factory):
    with serving([sys.executable, "-m", "fleetdash"], tmp_path_factory.mktemp("workspace")) as address:
        yield address


def watched_page(browser, address, faults):
    """In a browser of its own. Script errors, and requests to another host, go into `faults`."""
    page = browser.new_context(base_url=address, viewport={"width": 1366, "height": 768}).new_page()
    page.set_default_timeout(PATIENCE_MS)
    page.on("pageerror", lambda error: faults.append(error.message))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("request", lambda r: r.url.startswith((address, "blob:", "data:")) or faults.append(r.url))
    return page


def draw_only(page, *charts):
    """Spare the time of the charts that a test does not look at. test_every_field.py draws every kind."""
    page.add_init_script(f"window.drawsOnly = {json.dumps(charts)}")
    page.add_init_script(path=Path(__file__).with_name("light_charts.js"))


def share(page):
    """Open the Share menu."""
    if page.locator(".share").get_attribute("open") is None:
        page.locator(".share summary").click()


@pytest.fixture
def new_page(browser, address):
    """Each page is another person. Any fault of theirs fails the test."""
    contexts, faults = [], []

    def open_page():
        page = watched_page(browser, address, faults)
        contexts.append(page.context)
        return page

    yield open_page
    seen = list(faults)
    for context in contexts:
        context.close()
    assert seen == []


@pytest.fixture
def page(new_page):
    return new_page()
