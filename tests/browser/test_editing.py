from playwright.sync_api import expect

from tests.browser.test_data_page import upload

STATUS = b"Aircraft,Date,Hours,Hours per day\nK-1,2026-01-10,500,2\n"


def test_a_reading_is_corrected_by_keyboard_on_a_copy_of_the_demo_and_undone(page):
    page.goto("/data?data=demo-2&view=readings&aircraft=H-01")
    dialog, notice, row = (
        page.get_by_role("dialog"),
        page.locator("#notice"),
        page.locator(".fleet-rows tbody tr").first,
    )
    correct = row.get_by_role("button", name="Correct")
    correct.press("Enter")
    expect(dialog).to_contain_text("your own copy")
    page.keyboard.press("Escape")
    expect(correct).to_be_focused()
    correct.press("Enter")
    dialog.get_by_label("Hours").fill("5")
    page.keyboard.press("Enter")
    expect(dialog.locator(".field", has_text="Hours")).to_contain_text("The clock would run backwards")
    expect(dialog.get_by_label("Hours")).to_have_value("5")
    dialog.get_by_label("I have checked it").check()
    dialog.get_by_role("button", name="Save").click()
    expect(notice).to_contain_text("to be at 5 h")
    expect(page.locator("h1")).to_contain_text("Copy of the demo fleet")
    expect(page.get_by_label("Aircraft")).to_have_value("H-01")
    notice.get_by_role("button", name="Undo").click()
    expect(notice).to_contain_text("Undid: Corrected H-01")
    page.get_by_role("link", name="Versions").click()
    expect(page.locator(".fleet-rows tbody tr")).to_contain_text(["Undid", "someone at this machine", "Started"])


def test_a_fleet_starts_from_a_status_table_and_a_typed_task_is_marked_done(page):
    page.goto("/data?new=1&view=status")
    upload(page, "status.csv", STATUS, "schedule")
    page.get_by_role("button", name="Save the status table").click()
    expect(page.get_by_role("heading", name="No due list yet")).to_be_visible()
    page.get_by_role("button", name="Type a row").click()
    dialog, row = page.get_by_role("dialog"), page.locator(".fleet-rows tbody tr")
    for label, text in {"Aircraft": "K-1", "Task": "Oil", "Interval hours": "100", "Last done hours": "420"}.items():
        dialog.get_by_label(label, exact=True).fill(text)
    page.keyboard.press("Enter")
    row.get_by_role("button", name="Mark done").click()
    expect(dialog.get_by_label("Hours", exact=True)).to_have_value("500")
    dialog.get_by_role("button", name="Save").click()
    expect(row).to_contain_text("500")
    page.get_by_label("Task", exact=True).first.fill("nothing")
    page.keyboard.press("Enter")
    expect(page.get_by_text("No row fits that filter.")).to_be_visible()
