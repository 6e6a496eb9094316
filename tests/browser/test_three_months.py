"""Three months of a synthetic operator's workbooks, as a planner goes through them."""

import datetime

from playwright.sync_api import expect

from fleetdash.tables.formats.export import to_xlsx
from tests.browser.test_data_page import keep, start, upload

HEADINGS = ["Date", "Registration", "Base", "Airframe hours", "Play (mm)"]
LIMITS = [["Parameter", "Nominal", "Max"], ["Play (mm)", 0, 0.5]]
# Each one's airframe hours, and its play, in the first month. All fly 2 h a day, and wear 0.02 mm in 30 days.
FLEET = {"S-A": (7200, 0.47), "S-B": (3100, 0.41), "S-C": (5400, 0.36), "S-D": (900, 0.3), "S-E": (8800, 0.33)}
# The pages count from the real date, so the last month ends the day before it.
MONTHS = [datetime.date.today() - datetime.timedelta(1 + 30 * back) for back in (2, 1, 0)]


def workbook(months, **other_sheets):
    rows = [
        [MONTHS[0] + datetime.timedelta(30 * month), name, "North", hours + 60 * month, round(play + 0.02 * month, 2)]
        for month in months
        for name, (hours, play) in FLEET.items()
    ]
    return to_xlsx({"Readings": [["Synthetic fleet"], HEADINGS, *rows], **other_sheets})


def add_month(page, month):
    page.get_by_role("link", name="Add readings").click()
    upload(page, f"month {month}.xlsx", workbook([month]))
    expect(page.locator("#draft-limits > *").first).to_be_visible()
    keep(page)


def test_upload_see_due_dates_add_readings_and_record_a_repair(page):
    start(page, "first month.xlsx", workbook(range(-12, 1), Limits=LIMITS))
    page.get_by_label("Name", exact=True).fill("Southern fleet")
    keep(page)
    answer, rows = page.locator(".answer"), page.locator("#list-first tbody tr")
    expect(rows.locator("th")).to_have_text(["S-A", "S-B", "S-C", "S-E", "S-D"])
    # At 0.02 mm a month, S-D reaches its limit in 300 days. Its date is a cautious one, and so somewhat sooner.
    shown = rows.last.locator("td.date").inner_text()
    dates = [MONTHS[0] + datetime.timedelta(days) for days in range(150, 301)]
    assert " ".join(shown.split()[:2]) in [f"{date.day} {date:%b}" for date in dates]

    add_month(page, 1)
    expect(rows.first).to_contain_text("0.49 of 0.5 mm")
    add_month(page, 2)
    expect(answer).to_contain_text("S-A is over a limit")
    expect(page.get_by_text("S-A has gone over its limit for Play.")).to_be_visible()
    expect(page.locator(".key-figure", has_text="Within limits")).to_contain_text("4 of 5")

    page.get_by_role("button", name="Record a repair").click()
    page.get_by_role("dialog").get_by_label("Reading after the work").fill("0,02")
    page.keyboard.press("Enter")
    expect(page.locator(".key-figure", has_text="Within limits")).to_contain_text("5 of 5")
    expect(rows.filter(has_text="S-A")).to_contain_text("0.02 of 0.5 mm")
    expect(answer).not_to_contain_text("over a limit")

    # A later visit opens on that fleet, under its one name, and the due list goes into a calendar.
    page.goto("/due")
    expect(page.locator("#due-data option:checked")).to_have_text("Southern fleet")
    with page.expect_download() as download:
        page.get_by_role("link", name="Calendar file").click()
    assert download.value.path().read_text().count("BEGIN:VEVENT") == len(FLEET)


def test_a_long_due_list_is_paged_and_sorted_on_the_server(page):
    tasks = "".join(f"P-{number % 5},Task {number},{3000 - number}\n" for number in range(2500))
    page.goto("/data?new=1&view=tasks")
    upload(page, "tasks.csv", f"Aircraft,Task,Remaining hours\n{tasks}".encode(), "schedule")
    page.get_by_role("button", name="Save the due list").click()
    expect(page.get_by_text("2,500 scheduled tasks")).to_be_visible()
    page.get_by_role("link", name="Due list", exact=True).first.click()
    first = page.locator("#table-due .ag-row-first [col-id=remaining_hours]")
    expect(first).to_have_text("501")
    page.get_by_role("button", name="Next Page").click()
    expect(page.locator("#table-due [row-index='100'] [col-id=remaining_hours]")).to_have_text("601")
    for _ in ("rising", "falling"):
        page.locator("#table-due .ag-header-cell[col-id=remaining_hours]").press("Enter")
    page.get_by_role("button", name="First Page").click(force=True)
    expect(first).to_have_text("3,000")
