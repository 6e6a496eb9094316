"""The programme's grid, as a planner goes through it."""

import datetime
import sys

from playwright.sync_api import expect

from fleetdash.analyses.examples import scenario_text
from fleetdash.tables.formats.export import to_xlsx
from fleetdash.tables.kinds.importing import read_data_set
from fleetdash.tables.options import ReadOptions
from fleetdash.workspace.store import Workspace
from tests.browser.conftest import watched_page
from tests.browser.test_accessibility import faults
from tests.browser.test_three_months import LIMITS, workbook
from tests.programme.many_checks.test_report import PAIR
from tests.serving import serving
from tests.support import source

FLEETDASH = [sys.executable, "-m", "fleetdash"]


def grid(page):
    page.wait_for_selector(".report[aria-busy=false] .plan-grid table")
    return page.locator(".plan-grid tr").all_inner_texts()


def save(page):
    page.get_by_role("button", name="Save this plan").click()
    expect(page.locator(".subtitle")).to_contain_text("As saved")


def readings(months):
    limits = source(to_xlsx({"Limits": LIMITS}), "limits.xlsx")
    return read_data_set(source(workbook(months), "readings.xlsx"), limits)


def test_plan_move_save_restart_and_plan_again(browser, tmp_path):
    seen = []
    with serving(FLEETDASH, tmp_path) as address:
        page = watched_page(browser, address, seen)
        page.goto("/programme?weeks=6&effort=0.2")
        unpinned = grid(page)
        row = page.locator(".plan-grid tr", has=page.get_by_role("link", name="H-07"))
        row.get_by_label("200 h inspection").click()
        page.get_by_role("dialog").get_by_label("Date").fill("2027-01-13")
        assert faults(page, "the dialog") == []
        page.get_by_role("button", name="Move and pin").click()
        expect(page.locator(".points").first).to_contain_text("he pins")
        expect(row.locator(".pinned")).to_have_attribute("data-period", "3")
        assert "pins=" in page.url
        moved = grid(page)
        assert moved != unpinned
        save(page)
        link = page.url
        page.goto("about:blank")

    with serving(FLEETDASH, tmp_path, address.rpartition(":")[2]), page.context:
        page.goto(link)
        assert grid(page) == moved
        expect(page.locator(".subtitle")).to_contain_text("As saved")
        with page.expect_download() as download:
            page.get_by_role("link", name="Excel").click()
        assert download.value.suggested_filename == "programme-synthetic.xlsx"

        fleets = Workspace(tmp_path).data_sets
        fleet = fleets.add(readings(range(-12, 2)), [], ReadOptions())
        a_month_ago = datetime.date.today() - datetime.timedelta(30)
        page.evaluate("fleetdash.go", f"/programme?data={fleet}&today={a_month_ago}&weeks=10&effort=0.2")
        expect(page.locator(".plan-grid tbody tr")).to_have_count(5)
        grid(page)
        save(page)
        fleets.extend(fleet, readings([2]), [], ReadOptions())
        page.evaluate("fleetdash.go", f"/overview?fleet={fleet}")
        expect(page.locator(".saved-plan img")).to_be_visible()
        page.evaluate("fleetdash.go", f"/programme?fleet={fleet}&weeks=2&effort=0.2")
        page.locator(".notes", has_text="This is a new plan").get_by_role("link").click()
        expect(page.locator(".answer")).to_have_text("This saved plan is out of date.")
        # Each flies 60 h from one month's reading to the next.
        expect(page.locator("#table-flown .ag-cell[col-id=flown]")).to_have_text(["60"] * 5)
        page.get_by_role("link", name="Plan again").click()
        # S-A's repair was planned, and never recorded.
        expect(page.locator("#table-moved .ag-row", has_text="S-A")).to_contain_text("Moved")
        expect(page.locator(".subtitle")).to_contain_text("Not saved yet")
        again = grid(page)
        save(page)
        assert grid(page) == again
        expect(page.get_by_role("link", name="Plan again")).to_have_count(0)
    assert seen == []


def test_a_scenario_file_is_planned_and_changed_by_keyboard(page):
    page.goto("/saved")
    text = scenario_text(PAIR | {"analysis": "programme"}, "")
    page.locator("#scenario-upload input").set_input_files({"name": "a.toml", "mimeType": "", "buffer": text.encode()})
    answer = page.locator(".answer")
    expect(answer).to_have_text("Every hour is flown, and nothing runs overdue.")

    page.get_by_role("link", name="Calendar file").focus()
    for key in ("Tab", "ArrowDown", "End", "ArrowLeft", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("dialog")).to_contain_text("=B: add a check")
    page.get_by_role("button", name="Add and pin").press("Enter")
    pinned = page.locator(".report[aria-busy=false] td.pinned")
    expect(pinned).to_have_attribute("data-period", "2")
    expect(pinned).to_be_focused()
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Unpin", exact=True).press("Enter")
    expect(answer).to_have_text("Every hour is flown, and nothing runs overdue.")

    page.locator(".menu-hangars summary").press("Enter")
    page.get_by_label("All hangars, 11 Jan").fill("0")
    expect(answer).to_contain_text("are not flown")
    closed = grid(page)
    save(page)
    assert grid(page) == closed
