"""axe-core on every page and view, which come from the app; and the walk-through by keyboard alone."""

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

from fleetdash.web.app import create_app
from fleetdash.web.settings import Settings
from fleetdash.workspace.store import Workspace
from tests.browser.conftest import DRAWN, QUICK, share
from tests.support import FILES

FAULTS = """async () => {
  const { violations } = await axe.run({ resultTypes: ["violations"] });
  return violations
    .filter(({ impact }) => ["serious", "critical"].includes(impact))
    .flatMap(({ id, nodes }) => nodes.slice(0, 3).map((node) => `${id}: ${node.html} ${node.failureSummary}`));
}"""
MOST_TABS = 150


def faults(page, where):
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    return [f"{where}: {each}" for each in page.evaluate(FAULTS)]


def go(page, address, drawn):
    page.evaluate("(href) => (document.getElementById('page-heading').id = '', fleetdash.go(href))", address)
    expect(page.locator("#page-heading")).to_be_focused()
    page.wait_for_function(drawn, polling=100)


def test_axe_finds_nothing_serious_on_any_page_or_view(page, tmp_path):
    site = create_app(Settings(tmp_path)).server.extensions["fleetdash"]
    page.goto("/early-failures")
    page.add_style_tag(content="* { content-visibility: visible !important; transition: none !important; }")
    page.wait_for_function(DRAWN, polling=100)
    share(page)
    page.get_by_label("Scenario's name").fill("For axe")
    page.get_by_role("button", name="Add to briefing").click()
    expect(page.locator(".notice")).to_contain_text("Added")
    page.get_by_label("Units, failed or not").fill("x")
    expect(page.locator(".problem")).to_be_visible()
    share(page)
    found = faults(page, "Share, a notice and a wrong input")

    for name, question in site.questions.items():
        go(page, f"/{question.route}?analysis={name}&{QUICK.get(name, '')}", DRAWN)
        found += faults(page, name)
    others = sorted(site.pages.keys() - {question.route for question in site.questions.values()})
    for name in others:
        go(page, f"/{name}", "document.querySelector('#page .panel') !== null")
        found += faults(page, name)
        for view in page.locator(".views a:not(.chosen)").evaluate_all("links => links.map((link) => link.href)"):
            go(page, view, "document.querySelector('#page .panel') !== null")
            found += faults(page, view)

    go(page, "/data", "document.querySelector('#readings-upload input') !== null")
    page.locator("#readings-upload input").set_input_files(FILES / "three-aircraft.xlsx")
    expect(page.locator("h1")).to_contain_text("Preview")
    found += faults(page, "the preview")

    go(page, "/briefing", "document.querySelector('.briefing') !== null")
    page.goto(page.get_by_role("link", name="Present").get_attribute("href").removesuffix("#present"))
    page.wait_for_selector(".js-plotly-plot")
    found += faults(page, "the exported briefing")
    assert not found, "\n".join(found)


@pytest.mark.parametrize("form", [None, {"name": "nobody", "password": "wrong"}])
def test_axe_finds_nothing_serious_on_the_sign_in_page(page, tmp_path, form):
    Workspace(tmp_path).accounts.add("plans", "planner", "long enough")
    client = create_app(Settings(tmp_path)).server.test_client()
    page.set_content(client.open("/sign-in", method="POST" if form else "GET", data=form).text)
    expect(page.get_by_label("Password")).to_be_visible()
    assert faults(page, "sign-in") == []


def tab_to(page, control):
    target = control.element_handle()
    for _ in range(MOST_TABS):
        if target.evaluate("(control) => control === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"Tab never reaches {control}")


def press(page, control):
    tab_to(page, control)
    page.keyboard.press("Enter")


def test_the_walk_through_by_keyboard_alone(page):
    page.goto("/data")
    upload = page.locator("#readings-upload button")
    expect(upload).to_be_visible()
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to the page")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("#page-heading")).to_be_focused()
    with page.expect_file_chooser() as chooser:
        press(page, upload)
    chooser.value.set_files(FILES / "three-aircraft.xlsx")
    expect(page.locator(".answer")).to_contain_text("24 readings")
    press(page, page.get_by_role("button", name="Save", exact=True))

    tab_to(page, page.get_by_label("Confidence"))
    page.keyboard.type("80")
    expect(page.locator(".basis")).to_contain_text("80 %")
    press(page, page.locator(".share summary"))
    tab_to(page, page.get_by_label("Scenario's name"))
    page.keyboard.type("By keyboard\n")
    expect(page.locator(".saved-name")).to_have_text("By keyboard")
    press(page, page.locator(".share summary"))
    press(page, page.get_by_role("button", name="Add to briefing"))
    press(page, page.get_by_role("link", name="Open the briefing"))
    press(page, page.get_by_role("link", name="Present"))
    page.wait_for_selector(".presenting")
    page.keyboard.press("End")
    expect(page.locator(".current")).to_contain_text("By keyboard")
