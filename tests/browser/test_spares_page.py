from playwright.sync_api import expect

from tests.browser.conftest import draw_only
from tests.browser.test_data_page import upload
from tests.browser.test_sharing import save_as
from tests.spares.support import REMOVALS, found

INSTALLED = "Serial,Aircraft,TSN\n" + "".join(f"D{n},ZZ-{n % 3},{90 * n}\n" for n in range(12))


def test_a_file_of_removals_leads_to_a_stock_level(page):
    draw_only(page)

    def stock(**parts):
        result = found(files={"lives": REMOVALS, "parts": INSTALLED}, lives="lives", horizon_hours=300, **parts)
        return f"for 300 h, stock {result['spares_to_stock']} spares"

    page.goto("/spares")
    expect(page.locator(".results")).to_contain_text("worked example")
    page.get_by_label("Spares in hand").fill("3")
    page.get_by_label("The part's life is known from").select_option(label="A file of removals")
    upload(page, "removals.csv", REMOVALS.encode(), "spares-lives")
    page.get_by_role("button", name="Use this file").click()
    expect(page.locator("#spares-horizon_hours-error")).to_contain_text("The demo's flying is not applied")
    expect(page.locator("#spares-typed_parts-field td input")).to_have_count(3)
    expect(page.get_by_label("Lead time (days)")).to_have_value("")
    expect(page.get_by_label("Spares in hand")).to_have_value("3")
    page.get_by_label("Each part flies (h)").fill("300")
    expect(page.locator(".results .answer")).to_contain_text(stock())
    expect(page.locator(".results")).not_to_contain_text("example")

    upload(page, "installed.csv", INSTALLED.encode(), "spares-installed")
    expect(page.get_by_role("dialog").locator(".answer")).to_contain_text("12 parts; age from “TSN”")
    page.get_by_role("button", name="Use this file").click()
    expect(page.locator(".results .answer")).to_contain_text(stock(parts="parts"))

    save_as(page, "Starters")
    page.reload()
    expect(page.locator(".results .answer")).to_contain_text(stock(parts="parts"))
    expect(page.get_by_label("Spares in hand")).to_have_value("3")
