from playwright.sync_api import expect

from tests.browser.conftest import share


def test_from_the_overview_to_the_ranking_the_programme_and_the_briefing(page):
    page.goto("/?gamma=95")
    expect(page.locator(".answer")).to_contain_text("H-11")
    page.locator(".side-nav").get_by_role("link", name="Ranking").click()
    # As if last typed there: the usual 26 weeks would keep the server searching.
    page.evaluate("typedInputs.keep({ keptAs: 'plan//weeks' }, '1')")
    page.get_by_role("link", name="Plan the flying").click()
    page.locator(".menu-more summary").click()
    expect(page.get_by_label("Confidence")).to_have_value("95")
    page.get_by_role("link", name="one kind of check").click()
    expect(page.locator(".question.programme .basis")).to_contain_text("γ = 95 %")
    for label, text in {
        "Aircraft, row 1": "H-24",
        "Fixed dates (month no.), row 1": "1",
        "Hours a month": "1000",
    }.items():
        page.get_by_label(label).fill(text)
    expect(page.locator(".answer")).to_contain_text("flies all 24,000 h")
    # H-11 is over a limit, so its check may begin as early.
    expect(page.locator("#chart-gantt .ytick:nth-child(-n+2)", has_text="H-24")).to_be_attached()
    with page.expect_download() as download:
        page.get_by_role("link", name="xlsx").first.click()
    assert download.value.suggested_filename == "programme-plan-synthetic.xlsx"
    share(page)
    page.get_by_role("button", name="Add to briefing").click()
    page.get_by_role("link", name="Open the briefing").click()
    page.get_by_role("link", name="Present").click()
    page.wait_for_selector(".presenting")
    page.keyboard.press("End")
    expect(page.locator(".current")).to_contain_text("In check")
