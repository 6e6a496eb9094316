from playwright.sync_api import expect

from fleetdash.tables.formats.export import to_xlsx
from fleetdash.tables.sizes import MAX_BYTES
from tests.support import FILES

LINES = [line.split(",") for line in (FILES / "three-aircraft.csv").read_text().splitlines()]
NO_LIMITS = to_xlsx({"Log": [["Checks"], LINES[0], *([a, float(t), p, float(v)] for a, t, p, v in LINES[1:])]})
ANSWER = "A-102 is first: with 90 % confidence it has about 1,200 h left, limited by pressure."


def upload(page, name, content, zone="readings"):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.locator(f"#{zone}-upload input").set_input_files(file)


def start(page, name, content):
    page.goto("/data")
    upload(page, name, content)
    expect(page.locator("#draft-limits > *").first).to_be_visible()


def keep(page):
    page.get_by_role("button", name="Save", exact=True).click()
    page.wait_for_url("**/overview?*")


def save(page):
    keep(page)
    page.goto(page.url.replace("/overview", "/ranking"))
    expect(page.locator("#page-heading")).to_have_text("Ranking")


def test_upload_a_workbook_set_limits_and_read_the_ranking(page):
    start(page, "checks.xlsx", NO_LIMITS)
    expect(page.locator(".answer")).to_contain_text("24 readings of 2 parameters on 3 aircraft")
    for label, text in {
        "play: Nominal": "0",
        "play: Upper": "ten",
        "pressure: Nom": "210",
        "pressure: Low": "180",
    }.items():
        page.get_by_label(label).fill(text)
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator(".problem")).to_have_text("Upper limit of “play”: “ten” is not a number.")
    page.get_by_label("play: Upper").fill("10,0")
    save(page)
    page.get_by_label("Method").select_option("paper")
    expect(page.locator(".answer")).to_have_text(ANSWER)
    expect(page.locator("#table-aircraft .ag-cell[col-id=remaining]")).to_have_text(["1,200", "1,300", "3,200"])
    expect(page.locator(".synthetic")).to_have_count(0)


def test_a_file_of_limits_then_rename_download_and_delete(page):
    start(page, "to manage.xlsx", NO_LIMITS)
    upload(page, "limits.csv", (FILES / "three-aircraft-limits.csv").read_bytes(), "limits")
    expect(page.get_by_label("pressure: Lower")).to_have_value("180")
    save(page)
    page.get_by_role("link", name="Data", exact=True).click()
    page.get_by_role("link", name="Versions").click()
    page.get_by_label("Name", exact=True).fill("Renamed")
    page.get_by_role("button", name="Rename").click()
    expect(page.locator("h1")).to_have_text("Renamed")
    with page.expect_download() as download:
        page.get_by_role("link", name="to manage.xlsx").click()
    assert download.value.path().read_bytes() == NO_LIMITS
    page.get_by_role("button", name="Delete").click()
    expect(page.locator("h1")).to_have_text("Demo fleet")
    expect(page.locator(".entry", has_text="Renamed")).to_have_count(0)


def test_pasted_cells_with_a_mapping_corrected_by_hand(page):
    page.goto("/data")
    page.get_by_text("Paste cells instead").click()
    page.locator("#pasted").fill("tail\tclock\tgap\n007\t0\t0\n007\t100\t1,5\n007\t200\t3")
    page.get_by_role("button", name="Read these cells").click()
    expect(page.locator(".problem")).to_contain_text("No heading names the running time")
    page.get_by_label("Read clock as").select_option("time")
    page.get_by_label("gap: Upper").fill("6")
    page.get_by_label("Unit of time").fill("days")
    expect(page.locator(".answer")).to_contain_text("up to 200 days")
    save(page)
    page.get_by_label("Method").select_option("paper")
    expect(page.locator(".answer")).to_contain_text("No. 007 is first")


def test_failed_imports_say_why_and_leave_nothing(page, tmp_path):
    start(page, "typo.csv", (FILES / "text-in-number.csv").read_bytes())
    expect(page.locator(".problem")).to_contain_text("Row 4, column “hours”: “2OO”")
    page.get_by_label("Name", exact=True).fill("Not kept")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator("#save-new-problem")).to_contain_text("Nothing was saved")
    page.get_by_role("button", name="Discard").click()
    expect(page.locator("h1")).to_have_text("Demo fleet")
    expect(page.locator(".entry", has_text="Not kept")).to_have_count(0)

    (large := tmp_path / "large.csv").write_bytes(b"1" * (MAX_BYTES + 2**20))
    page.locator("#readings-upload input").set_input_files(large)
    expect(page.locator(".too-large")).to_contain_text("large.csv is 251 MB, and the limit is 250 MB")


def test_two_people_do_not_disturb_each_other_and_markup_stays_text(new_page):
    first, second = new_page(), new_page()
    name = "<img src=x onerror=alert(1)>&"
    start(first, "mine.xlsx", (FILES / "three-aircraft.xlsx").read_bytes())
    start(second, "<b>theirs.csv", (FILES / "figure-2.csv").read_text().replace("A,", f"{name},").encode())
    second.get_by_label("wear: Upper").fill("10")
    save(first)
    save(second)
    expect(first.locator(".answer")).to_contain_text("A-101 is first")
    expect(second.locator("#chart-hours-left .ytick")).to_have_text(name)
    second.locator("#table-aircraft").get_by_role("link", name=name).click()
    expect(second.locator("h1")).to_have_text(name)
    expect(second.locator("main img")).to_have_count(0)


def test_a_data_set_saved_without_limits_leads_back_to_them(page):
    start(page, "later.csv", (FILES / "figure-2.csv").read_bytes())
    keep(page)
    page.get_by_role("link", name="Set limits").click()
    page.get_by_label("wear: Upper").fill("10")
    page.get_by_role("button", name="Save limits").click()
    expect(page.locator("#notice")).to_contain_text("Changed the limits of wear")
    page.goto("/ranking")
    page.get_by_label("Method").select_option("paper")
    expect(page.locator(".answer")).to_contain_text("about 12 h left")
    page.get_by_label("Fleet", exact=True).select_option("demo-2")
    expect(page.locator(".answer")).to_contain_text("H-")
