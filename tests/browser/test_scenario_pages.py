from playwright.sync_api import expect

from fleetdash.tables.kinds.templates import template
from tests.browser.conftest import PASTE, draw_only


def upload(page, field, name, content):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.locator(f"#{field}-upload input").set_input_files(file)


def use(page, field, name, content):
    upload(page, field, name, content)
    page.get_by_role("button", name="Use this file").click()
    expect(page.get_by_role("dialog")).to_have_count(0)


def test_wear_follows_edited_tables_and_survives_a_reload(page):
    draw_only(page)
    page.goto("/maintenance")
    expect(page.locator(".answer")).to_contain_text("stock 12 spares")
    page.get_by_label("Count, row 1").fill("30")
    page.get_by_role("button", name="Add row").click()
    page.get_by_label("Damage, row 2").evaluate(PASTE, "0\t0\t20\r\n0\t0\t70\r\n")
    expect(page.locator("ul.points")).to_contain_text("120 parts will need about 14 spares")
    page.get_by_label("+1, row 2").fill("1,5")
    expect(page.locator("#wear-cost-damage-error")).to_contain_text("Row 2 sums to 1.5426")
    page.get_by_role("button", name="Remove band 2").click()
    expect(page.locator(".problem")).to_have_count(0)
    page.reload()
    expect(page.get_by_label("Count, row 3")).to_have_value("70")
    expect(page.get_by_label("+1, row 2")).to_have_value("0.0126")


def test_wear_with_early_replacement_the_paper_and_a_simulation(page):
    draw_only(page, "replace-early", "fleet-cost")
    page.goto("/maintenance?horizon_hours=400")
    page.get_by_label("Cost if planned").fill("5")
    page.get_by_label("The paper's method").select_option("paper")
    page.get_by_label("Check by simulation").select_option("true")
    expect(page.locator("ul.points")).to_contain_text("would save about 140 man-hours")
    expect(page.locator("#chart-replace-early")).to_contain_text("replace now")
    expect(page.locator("#chart-fleet-cost .legendtext")).to_have_text(["Exact", "The paper's method", "Simulated"])


def test_wear_from_uploaded_records_and_parts(page):
    draw_only(page)
    page.goto("/maintenance")
    use(page, "wear-cost-records", "records.xlsx", template("records"))
    expect(page.locator("#table-estimates .ag-cell[col-id=chance0]")).to_have_text("0.6")
    expect(page.locator("#wear-cost-damage-field")).to_be_hidden()
    use(page, "wear-cost-parts", "parts.csv", b"damage,age,count\n1,50,4")
    expect(page.locator("ul.points")).to_contain_text("On average, 4 parts")


def test_the_choice_of_action_with_a_renamed_and_an_added_state(page):
    draw_only(page, "graph")
    page.goto("/maintenance")
    page.get_by_role("link", name="Choice of action").click()
    expect(page.locator(".answer")).to_contain_text("but wait in the last 20 h")
    expect(page.locator(".key-figures")).to_contain_text("70–80 h")
    page.get_by_label("Name of state 2").fill("<b>worn")
    expect(page.locator(".answer")).to_contain_text("adjust if <b>worn")
    expect(page.locator("#chart-graph")).to_contain_text("<b>worn")
    page.get_by_role("button", name="Add state").click()
    expect(page.locator(".problem")).to_contain_text("“state 4” has no action")


def test_early_failures_typed_and_with_none_yet(page):
    draw_only(page)
    page.goto("/early-failures")
    expect(page.locator(".answer")).to_contain_text("about 11,000 h")
    page.get_by_label("The maker's mean life").fill("20000")
    expect(page.locator(".answer")).to_contain_text("20,000 h is not met")
    page.get_by_label("Failed at").fill("")
    expect(page.locator("#early-failures-survivor_hours-error")).to_contain_text("how long each unit has run")
    page.get_by_label("Survivors have run").fill("3000")
    expect(page.locator(".answer")).to_contain_text("None of 50 has failed")
    page.reload()
    expect(page.locator(".answer")).to_contain_text("None of 50 has failed")


def test_a_file_of_lives_is_kept_only_if_it_reads_and_can_be_managed(page):
    draw_only(page, "probability")
    page.goto("/early-failures")
    upload(page, "early-failures-lives", "wrong.csv", b"hours,event\n-10,failed")
    expect(page.get_by_role("dialog").locator(".problem")).to_contain_text("Row 2, column “hours”")
    expect(page.get_by_label("Read hours as")).to_have_value("life")
    page.get_by_role("button", name="Close").click()
    use(page, "early-failures-lives", "lives.xlsx", template("lives"))
    expect(page.locator(".answer")).to_contain_text("2 of 50 have failed")
    expect(page.get_by_label("Variation")).to_have_value("")
    expect(page.locator("#chart-probability")).to_contain_text("Weibull")
    page.get_by_role("link", name="Data", exact=True).click()
    page.locator(".entry", has_text="lives.xlsx").click()
    expect(page.locator("h1")).to_have_text("lives.xlsx")
    expect(page.locator(".entry", has_text="wrong.csv")).to_have_count(0)
    page.get_by_label("Name", exact=True).fill("receivers.xlsx")
    page.get_by_role("button", name="Save changes").click()
    with page.expect_download() as download:
        page.locator(".actions").get_by_role("link", name="receivers.xlsx").click()
    assert download.value.path().read_bytes().startswith(b"PK")
    page.get_by_role("button", name="Delete").click()
    expect(page.locator(".entry", has_text="receivers")).to_have_count(0)


def test_both_papers_are_on_the_papers_page(page):
    page.goto("/papers?paper=maintenance")
    expect(page.locator(".answer")).to_contain_text("90 of 90 values of Table 2")
    expect(page.locator(".js-plotly-plot")).to_have_count(5)
    page.get_by_label("Paper", exact=True).select_option("early-failures")
    expect(page.locator("#table-values")).to_contain_text("10,895.4")
    expect(page.locator("#chart-generator")).to_contain_text("Within 0.5 %")
