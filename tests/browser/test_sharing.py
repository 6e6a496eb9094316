import json
import re
import sys

from playwright.sync_api import expect

from tests.browser.conftest import share
from tests.browser.test_data_page import save
from tests.serving import serving
from tests.support import FILES

FLEETDASH = [sys.executable, "-m", "fleetdash"]


def sign_in(page, address, name):
    page.goto(address)
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password").fill("long enough")
    page.get_by_role("button", name="Sign in").click()


def save_as(page, name, button="Save"):
    share(page)
    page.get_by_label("Scenario's name").fill(name)
    page.get_by_role("button", name=button, exact=True).click()
    expect(page.locator(".notice")).to_contain_text(f"Saved “{name}”")
    expect(page).not_to_have_url(re.compile("edited"))
    expect(page.locator(".saved-name")).to_have_text(name)


def add_to_briefing(page):
    expect(page.locator(".report")).to_have_attribute("aria-busy", "false")
    share(page)
    page.get_by_role("button", name="Add to briefing").click()
    expect(page.locator(".notice")).to_contain_text("Added")


def test_a_planner_prepares_and_a_viewer_presents_after_a_restart(browser, command, tmp_path):
    for role in ("planner", "viewer"):
        assert not command(
            "user", "add", role, "--role", role, "--workspace", tmp_path, input="long enough\n"
        ).returncode
    with serving(FLEETDASH, tmp_path) as address, browser.new_context() as context:
        sign_in(page := context.new_page(), f"{address}/ranking?gamma=95", "planner")
        save_as(page, "Monday")
        saved_link = page.url
        add_to_briefing(page)
        page.get_by_role("link", name="Early failures").click()
        expect(page.locator(".answer")).to_contain_text("3 of 50")
        add_to_briefing(page)
        page.get_by_role("link", name="Open the briefing").click()
        page.get_by_label("Remark").first.fill("Inspect <b>H-03</b>")
        page.get_by_text("In the appendix").first.click()
        page.get_by_role("checkbox", name="Table: All aircraft").check()
        page.get_by_label("Title", exact=True).last.fill("Receivers")
        with page.expect_event("dialog") as question:
            page.once("dialog", lambda dialog: dialog.dismiss())
            page.get_by_role("link", name="Papers").click()
        assert "not saved" in question.value.message
        page.get_by_role("button", name="Up").last.click()
        expect(page.locator(".briefing h2").first).to_contain_text("1. Receivers")
        briefing_link = page.url

    with serving(FLEETDASH, tmp_path, address.rpartition(":")[2]), browser.new_context() as context:
        sign_in(page := context.new_page(), saved_link, "viewer")
        expect(page.locator(".basis")).to_contain_text("95 %")
        expect(page.locator("[data-action]")).to_have_count(0)
        page.goto(briefing_link)
        with page.expect_download() as download:
            page.get_by_role("link", name="HTML").click()
        download.value.save_as(file := tmp_path / "briefing.html")
        page.get_by_role("link", name="Present").click()
        page.wait_for_selector(".presenting")
        page.keyboard.press("ArrowRight")
        expect(page.locator(".current .answer")).to_contain_text("3 of 50 have failed")
        expect(page.locator(".current .js-line").first).to_be_attached()

    with browser.new_context(offline=True) as context:
        page, asked = context.new_page(), []
        page.on("request", lambda request: asked.append(request.url))
        page.goto(file.as_uri())
        expect(page.locator(".js-plotly-plot")).to_have_count(2)
        expect(page.locator(".remark")).to_have_text("Inspect <b>H-03</b>")
        expect(page.locator("article").last).to_contain_text("Synthetic data")
        page.emulate_media(media="print")
        pixels = page.locator("td").evaluate_all("all => all.map((td) => parseFloat(getComputedStyle(td).fontSize))")
        assert min(pixels) * 72 / 96 >= 10
        assert asked == [file.as_uri()]


def test_the_second_editor_keeps_a_copy_and_the_two_are_compared(page, new_page):
    page.goto("/early-failures")
    save_as(page, "Receivers")
    (other := new_page()).goto(page.url)
    for each, units in ((page, "60"), (other, "70")):
        each.get_by_label("Units, failed or not").fill(units)
        expect(each.locator(".answer")).to_contain_text(f"3 of {units}")
    save_as(page, "Receivers, 60")
    other.reload()
    share(other)
    other.get_by_role("button", name="Save", exact=True).click()
    expect(other.locator(".notice")).to_contain_text("changed this scenario")
    save_as(other, "Receivers, 70", "Save a copy")
    other.get_by_role("link", name="Saved").click()
    other.get_by_role("button", name="Side by side").click()
    expect(other.locator(".panel", has_text="Inputs that differ").locator("tbody tr")).to_have_text(
        ["Units, failed or not7060"]
    )
    expect(other.locator(".answer")).to_contain_text(["From “Receivers, 70” to “Receivers, 60”", "3 of 70", "3 of 60"])
    other.get_by_role("button", name="Add to briefing").click()
    expect(other.locator(".notice")).to_contain_text("Added")
    other.go_back()
    other.get_by_role("row", name="Receivers, 70").get_by_role("button", name="Delete").click()
    expect(other.get_by_role("link", name="Receivers, 70")).to_have_count(0)
    other.get_by_role("button", name="Undo").click()
    expect(other.get_by_role("link", name="Receivers, 70")).to_be_visible()


def test_a_large_scenario_goes_from_a_file_to_a_link_and_back_to_the_command(page, new_page, command):
    laws = {f"element {n}": {"name": "exponential", "mean": 1000} for n in range(50)}
    scenario = {"analysis": "redundancy", "elements": laws, "structure": {"need": 50, "of": list(laws)}}
    page.goto("/saved")
    file = {"name": "big.json", "mimeType": "text/plain", "buffer": json.dumps(scenario).encode()}
    page.locator("#scenario-upload input").set_input_files(file)
    expect(page.locator(".answer")).to_contain_text("lasts about 20 h")
    assert "?" not in page.url
    (other := new_page()).goto(page.url)
    expect(other.locator(".answer")).to_contain_text("lasts about 20 h")
    with other.expect_download() as table:
        other.locator("section:has(#table-sweeps)").get_by_role("link", name="CSV").click()
    share(other)
    with other.expect_download() as toml:
        other.get_by_role("link", name="TOML").click()
    assert "as given" in table.value.path().read_text("utf-8")
    assert round(json.loads(command("run", toml.value.path(), "--format", "json").stdout)["mttf"]) == 20


def test_new_readings_make_a_version_that_a_saved_ranking_offers_and_the_fleet_briefing_uses(page):
    page.goto("/data")
    page.locator("#readings-upload input").set_input_files(FILES / "three-aircraft.xlsx")
    expect(page.locator(".answer")).to_contain_text("24 readings")
    save(page)
    save_as(page, "Before March")
    saved_link = page.url
    expect(page.get_by_role("link", name="Track record")).to_have_attribute("href", re.compile("data="))
    page.get_by_role("link", name="One aircraft").click()
    expect(page.locator(".answer")).to_contain_text("A-10")
    page.get_by_role("link", name="Data", exact=True).click()
    expect(page.get_by_role("link", name="Versions")).to_be_visible()
    march = {"name": "march.csv", "mimeType": "text/csv", "buffer": b"tail,hours,play,pressure\nA-103,1000,8,203"}
    page.locator("#readings-upload input").set_input_files(march)
    expect(page.locator(".answer")).to_contain_text("2 readings")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator(".answer")).to_contain_text("A-103 falls due within 500 h")
    page.goto(saved_link)
    expect(page.locator(".basis")).to_contain_text("24 readings")
    page.get_by_role("link", name="Use that").click()
    expect(page.locator("#table-moves")).to_contain_text("A-103")
    page.get_by_role("link", name="Briefing", exact=True).click()
    page.get_by_role("button", name="Fleet briefing").click()
    expect(page.locator(".briefing .finding").first).to_contain_text("A-103 falls due within 500 h")
