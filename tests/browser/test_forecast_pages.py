import re

from playwright.sync_api import expect


def test_the_ranking_opens_on_the_synthetic_fleet(page):
    page.goto("/ranking")
    expect(page.locator(".answer")).to_contain_text("H-11 is over its limit")
    expect(page.locator(".synthetic").first).to_be_visible()
    expect(page.locator(".js-plotly-plot")).to_have_count(5)
    page.get_by_label("Compare groups by").select_option("Base")
    page.locator("#table-groups").scroll_into_view_if_needed()
    expect(page.locator("#table-groups .ag-cell[col-id=group]")).to_have_text(["Coast", "Highland"])
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_the_address_follows_the_inputs_and_a_wrong_one_dims_the_answer(page):
    page.goto("/ranking?data=demo")
    gamma, history = page.get_by_label("Confidence"), page.evaluate("history.length")
    gamma.fill("97,5")
    expect(page.locator(".answer")).to_contain_text("97.5 % confidence")
    assert page.evaluate("history.length") == history
    page.reload()
    expect(page.locator(".answer")).to_contain_text("97.5 % confidence")
    gamma.fill("120")
    expect(page.locator("#ranking-gamma-error")).to_contain_text("below 100")
    expect(page.locator(".slot").first).to_have_css("opacity", "0.25")
    gamma.fill("80")
    expect(page.locator(".slot").first).to_have_css("opacity", "1")
    expect(page.locator(".problem")).to_have_count(0)


def test_the_grid_sorts_and_clicks_through_with_the_settings(page):
    page.goto("/ranking?data=demo&gamma=95")
    # A grid below the fold is drawn only once it is scrolled to.
    page.locator("#table-aircraft").scroll_into_view_if_needed()
    page.locator("#table-aircraft .ag-header-cell[col-id=remaining]").dblclick()
    safest = page.locator("#table-aircraft .ag-row[row-index='0'] [col-id=aircraft] a")
    expect(safest).to_have_text(re.compile("H-[12]."))
    name = safest.inner_text()
    safest.click()
    expect(page.locator(".answer")).to_contain_text(re.compile(rf"Inspect {name} again within .* to be 95\s% sure"))
    page.go_back()
    expect(page.locator(".answer")).to_contain_text("H-03 is first: with 95 %")


def test_a_bar_leads_to_its_aircraft_and_a_small_chart_to_its_distributions(page):
    page.goto("/ranking")
    page.locator("#chart-hours-left .bars .point").nth(1).click(force=True)
    expect(page.locator("h1")).to_have_text("H-03")
    expect(page.get_by_role("button", name="Add a reading")).to_have_attribute("data-edit", re.compile("H-03"))
    expect(page.locator("#chart-parameters .nsewdrag")).to_have_count(5)
    page.locator("#chart-parameters .nsewdrag").nth(4).click(force=True)
    expect(page.locator("#chart-readings")).to_contain_text("Lower limit 180 bar")
    expect(page.locator("#chart-distribution")).to_contain_text("Date")
    page.get_by_role("link", name="Back to all parameters").press("Enter")
    page.locator(".chart-links").get_by_role("link", name="Swashplate play").press("Enter")
    expect(page.locator("#chart-readings")).to_contain_text(re.compile("Date.*Swashplate play"))
    page.get_by_label("Charts by").select_option("hours")
    expect(page.locator("#chart-readings")).to_contain_text(re.compile(r"Age \(h\).*Swashplate play"))


def test_another_fleet_is_never_asked_for_the_last_ones_aircraft(page):
    page.goto("/drift?data=demo&aircraft=H-03&parameter=Swashplate+bearing+play")
    expect(page.locator("#chart-readings")).to_contain_text("Readings")
    page.evaluate(
        """new MutationObserver(() => { window.refused ||= !!document.querySelector(".problem"); })
        .observe(document.body, { childList: true, subtree: true })"""
    )
    page.get_by_label("Fleet", exact=True).select_option("demo-2")
    expect(page.locator(".answer")).to_contain_text("H-11")
    assert page.evaluate("window.refused") is False


def test_a_saved_chart_says_what_it_shows(page):
    page.goto("/drift")
    expect(page.locator("#chart-parameters")).to_contain_text("Readings")
    saved = {}
    for kind in ("SVG", "PNG"):
        with page.expect_download() as download:
            page.get_by_role("button", name=kind).first.click()
        saved[kind] = download.value.path().read_bytes()
    assert b"Demo fleet (synthetic)" in saved["SVG"]
    assert saved["PNG"].startswith(b"\x89PNG")


def test_a_link_to_a_deleted_data_set_says_so(page):
    page.goto("/drift?data=gone")
    expect(page.locator(".problem")).to_contain_text("may have been deleted")


def test_the_papers_page_draws_figures_values_and_formulas(page):
    page.goto("/papers?paper=drift")
    expect(page.locator("#table-values .ag-cell[col-id=recomputed]")).to_have_text(["17.1185", "15.9196", "15.0492"])
    expect(page.locator(".js-plotly-plot")).to_have_count(7)
    page.get_by_text("How this is computed").click()
    expect(page.locator(".method mjx-container[display=true] svg")).to_have_count(2)


def test_the_track_record_keeps_the_confidence(page):
    page.goto("/ranking?data=demo")
    page.get_by_label("Confidence").fill("80")
    expect(page.locator(".answer")).to_contain_text("80 % confidence")
    page.get_by_role("link", name="Track record").click()
    expect(page.locator(".answer")).to_contain_text("Tested on lower levels than the limits, past 80 % forecasts held")
    expect(page.locator("#chart-held")).to_contain_text("The paper's method")


def test_another_questions_gamma_and_method_do_not_follow_the_planner_to_the_ranking(page):
    ranking = page.locator(".side-nav a", has_text="Ranking")
    page.goto("/drift?gamma=80")
    expect(ranking).to_have_attribute("href", re.compile(r"gamma=80"))
    for address in ("/maintenance?method=paper", "/redundancy?gamma=50"):
        page.goto(address)
        expect(page.locator(".answer")).not_to_be_empty()
        expect(ranking).to_have_attribute("href", re.compile(r"/ranking\?resume=1$"))
