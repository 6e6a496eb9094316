from playwright.sync_api import expect

from tests.browser.test_data_page import save, start, upload
from tests.forecast.test_conditions import log


def test_conditions_are_chosen_once_and_kept_for_later_readings(page):
    frame = log()[["aircraft", "hours", "mode", "oat", "reading"]].round(2)
    start(page, "hover.csv", frame[frame.hours <= 600].to_csv(index=False).encode())
    for name in ("mode", "oat"):
        page.get_by_label(f"Read {name} as").select_option("condition")
        expect(page.get_by_role("columnheader", name=f"Condition: {name}")).to_be_visible()
    expect(page.locator(".answer")).to_contain_text("144 readings of 1 parameter on 12 aircraft")
    page.get_by_label("reading: Upper").fill("12")
    save(page)
    expect(page.get_by_text("as it would read at mode “hover”").first).to_be_attached()

    page.goto("/data")
    upload(page, "later.csv", frame[frame.hours > 600].to_csv(index=False).encode())
    expect(page.get_by_label("Read oat as")).to_have_value("condition")
    expect(page.get_by_label("Name", exact=True)).to_be_hidden()
    save(page)
    expect(page.get_by_text("as it would read at mode “hover”").first).to_be_attached()


def test_a_dropped_file_is_read_like_a_chosen_one(page):
    page.goto("/data")
    dropped = page.evaluate_handle(
        """text => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([text], "журнал #1.csv"));
          return transfer;
        }""",
        "aircraft,hours,play\nA,1,1\nA,2,2\n",
    )
    for event in ("dragenter", "drop"):
        page.locator("#readings-upload button").dispatch_event(event, {"dataTransfer": dropped})
    expect(page.locator("h1")).to_have_text("Preview of журнал #1.csv, not yet saved")
    expect(page.locator(".answer")).to_contain_text("2 readings of 1 parameter")
