from urllib.parse import urlencode

from playwright.sync_api import expect

from tests.browser.conftest import draw_only

PAIR = {
    "elements": '[{"law": "exponential", "name": "pump", "mean": "10000"}]',
    "structure": '{"need": 1, "of": ["pump", "pump"]}',
}


def test_a_unit_is_edited_card_by_card_and_survives_a_reload(page):
    draw_only(page, "diagram")
    page.goto("/residual-life")
    expect(page.locator(".answer")).to_contain_text("another 650 h")
    for _ in range(2):
        page.get_by_role("button", name="Remove position 2").click()
    page.get_by_label("Count, position 1").fill("1")
    page.get_by_label("Name, position 1").fill("<b>tube")
    expect(page.locator(".answer")).to_contain_text("another 980 h")
    expect(page.locator("ul.points")).to_contain_text("limited by <b>tube")
    page.get_by_label("Law, position 1").select_option("weibull")
    expect(page.locator("#residual-life-positions-error")).to_contain_text("scale is missing")
    page.get_by_label("Law, position 1").select_option("normal")
    page.get_by_role("button", name="Draw a diagram").click()
    page.get_by_role("button", name="Add position to the whole").click()
    expect(page.locator("#chart-diagram .annotation")).to_have_text(["<b>tube"] * 2)
    page.reload()
    expect(page.get_by_label("Member 2", exact=True)).to_have_value("<b>tube")
    page.get_by_label("Age today").fill("90000")
    expect(page.locator("#residual-life-age_hours-error")).to_contain_text("surely worn out")


def test_a_preset_grows_by_a_channel_and_a_renamed_element_keeps_its_places(page):
    draw_only(page, "diagram", "stepwise")
    page.goto("/redundancy")
    page.get_by_role("link", name="Duplex").click()
    expect(page.locator(".answer")).to_contain_text("1 loss in 1 billion hours is not met")
    page.get_by_role("button", name="Add element to the whole").click()
    expect(page.locator("ul.points")).to_contain_text("40 billion h")
    page.get_by_label("Name, element 1").press_sequentially(" A")
    page.get_by_label("Need of the whole").select_option("2")
    expect(page.locator("#chart-diagram .annotation").last).to_have_text("2 of 3")
    expect(page.locator("#chart-diagram .annotation").first).to_contain_text("A")
    page.get_by_label("Repair", exact=True).select_option(label="Never")
    expect(page.locator(".answer")).to_contain_text("lasts about 8,300 h")
    expect(page.locator("#chart-stepwise")).to_contain_text("The authors' stepwise method")


def test_two_channels_are_put_on_one_power_supply(page):
    draw_only(page, "diagram")
    page.goto("/redundancy")
    page.get_by_role("link", name="Duplex").click()
    expect(page.get_by_label("Name, element 1")).to_have_value("computer")
    page.get_by_label("Mean (h), element 1").fill("100000")
    page.get_by_role("button", name="Wrap or unwrap computer at 1").press("Enter")
    page.get_by_role("button", name="Put it in series").press("Enter")
    page.keyboard.type("power")
    page.get_by_label("Mean (h), element 2").fill("500000")
    page.get_by_role("button", name="Wrap or unwrap computer at 2").click()
    page.get_by_label("Put it with").select_option(label="power")
    page.get_by_role("button", name="Put it in series").click()
    expect(page.locator(".answer")).to_contain_text("is met")
    page.get_by_label("Copy or the same power, at 2.2").select_option(label="the same one")
    page.get_by_label("Name, element 2").fill("supply")
    page.wait_for_url(lambda url: "supply" in url and "power" not in url)
    page.reload()
    expect(page.locator(".answer")).to_contain_text("is not met")
    expect(page.locator("ul.points")).to_contain_text("500,000 h")
    expect(page.locator("#chart-diagram .annotation").last).to_have_text("supplyshared")
    page.get_by_role("button", name="See the failures").click()
    expect(page.locator("#table-cut-sets").get_by_text("computer 1 + computer 2")).to_be_in_viewport()
    page.get_by_role("button", name="Remove element 2").click()
    expect(page.locator("#chart-diagram .annotation")).to_have_text(["computer"] * 2)


def test_a_pair_gets_a_common_cause_then_a_standby_then_a_hidden_failure(page):
    draw_only(page)
    page.goto("/redundancy?runs=100&repair_time=5&target_per_hour=1e-5&" + urlencode(PAIR))
    page.get_by_text("Hidden failure, common cause").click()
    page.get_by_label("Common cause, share, element 1").fill("0.5 %")
    # Of 10⁻⁴ an hour, 0.5 % takes both; and both fail apart 5 × 10⁻⁸ times an hour.
    expect(page.locator(".key-figures")).to_contain_text("5.5 × 10⁻⁷ per flight hour")
    page.get_by_label("Cold standby, the whole").check()
    page.get_by_label("Chance that the switch works, the whole").fill("90 %")
    # The switch fails in a tenth of the other failures: 5 × 10⁻⁷ + 9.95 × 10⁻⁶ + 2 × 10⁻⁸.
    expect(page.locator(".key-figures")).to_contain_text("1 in 96,000 hours")
    page.get_by_label("Inspected every (h), element 1").fill("100")
    expect(page.locator("#redundancy-elements-error")).to_contain_text("“pump” is in a standby group")
    page.get_by_label("Cold standby, the whole").uncheck()
    page.get_by_role("button", name="Change the interval").first.click()
    expect(page.get_by_label("Inspected every (h), element 1")).to_be_focused()


def test_a_long_run_shows_progress_holds_up_nobody_and_can_be_cancelled(page, new_page):
    draw_only(page)
    page.goto("/redundancy?rule=delay&repair_time=100&runs=20000000")
    expect(page.locator(".working progress")).to_be_visible()
    draw_only(other := new_page())
    other.goto("/redundancy")
    expect(other.locator("ul.points")).to_contain_text("2.3 million h")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator(".working")).to_contain_text("Cancelled")
    page.get_by_label("Simulated runs").fill("1000")
    expect(page.locator(".basis")).to_contain_text("1,000 runs")
    expect(page.locator(".working")).to_be_hidden()


def test_a_fitted_law_is_carried_to_both_pages(page):
    draw_only(page)
    page.goto("/early-failures")
    page.get_by_role("link", name="Take this law to Residual life").click()
    expect(page.get_by_label("Mean (h), position 1")).to_have_value("10895.4")
    expect(page.locator("ul.points")).to_contain_text("limited by example unit")
    expect(page.get_by_label("Kind of repair, position 1")).to_have_value("none")
    page.go_back()
    page.get_by_role("link", name="Take it to Redundancy").click()
    expect(page.get_by_label("Variation, element 1")).to_have_value("0.8")
    expect(page.locator(".answer")).to_contain_text("Never repaired")


def test_both_papers_are_on_the_papers_page(page):
    page.goto("/papers?paper=residual-life")
    expect(page.locator("ul.points")).to_contain_text("847 h against a true 761 h")
    page.get_by_label("Paper", exact=True).select_option("redundancy")
    expect(page.locator("#chart-figure-7")).to_contain_text("Gap (min)")
