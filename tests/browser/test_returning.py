"""What was typed is there on return."""

import datetime
import re

from playwright.sync_api import expect

BLOCKED = "Object.defineProperty(window, 'localStorage', { get() { throw new DOMException('', 'SecurityError'); } })"


def side_bar(page, name):
    page.locator(".side-nav").get_by_role("link", name=name, exact=True).click()
    expect(page.locator("#page-heading")).to_have_text(name)
    expect(page.locator("#page-heading")).to_be_focused()


def test_inputs_come_back_until_started_again_and_a_link_wins(page):
    page.goto("/early-failures")
    expect(page).to_have_url(re.compile("analysis="))
    example, units = page.url, page.get_by_label("Units, failed or not")
    units.fill("64")
    expect(page).to_have_url(re.compile("units=64"))
    side_bar(page, "Saved")
    page.go_back()
    expect(units).to_have_value("64")
    page.goto(example)
    expect(units).to_have_value("50")
    side_bar(page, "Saved")
    side_bar(page, "Early failures")
    expect(units).to_have_value("64")
    expect(page).to_have_url(re.compile(r"\?units=64$"))
    # Another user of this browser.
    page.evaluate("document.querySelector('[data-user]').dataset.user = 'other'")
    assert page.evaluate("typedInputs.all()") == {}
    page.goto("/early-failures")
    expect(units).to_have_value("64")
    page.get_by_role("button", name="Start again").click()
    expect(units).to_have_value("50")
    side_bar(page, "Saved")
    side_bar(page, "Early failures")
    expect(units).to_have_value("50")

    page.evaluate("typedInputs.keep({ keptAs: 'today', isDate: true }, '2026-01-05')")
    assert page.evaluate("typedInputs.all().today") == "2026-01-05"
    page.clock.set_fixed_time(datetime.datetime.now() + datetime.timedelta(days=1))
    assert page.evaluate("typedInputs.all().today") is None


def test_a_fleets_figures_stay_with_it_even_where_storage_is_blocked(page):
    page.add_init_script(BLOCKED)
    page.goto("/programme?periods=2")
    slots, fleet = page.get_by_label("Hangar slots"), page.locator("#programme-data")
    slots.fill("5")
    expect(page).to_have_url(re.compile("hangar_slots=5"))
    fleet.focus()
    page.keyboard.press("ArrowUp")
    expect(slots).to_have_value("")
    expect(fleet).to_be_focused()
    expect(page.locator("[aria-invalid=true]")).to_have_accessible_description(re.compile("needed"))
    fleet.select_option(label="Demo fleet")
    expect(slots).to_have_value("5")
