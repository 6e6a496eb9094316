from playwright.sync_api import expect

from tests.browser.test_data_page import save, start, upload

LIVES = "TSN,TSO,Censor\n1000,100,1\n1500,200,1\n2100,300,1\n1400,600,0\n"


def test_an_upload_asks_is_answered_and_the_next_is_offered_the_same(page):
    page.goto("/early-failures")
    dialog, use = page.get_by_role("dialog"), page.get_by_role("button", name="Use this file")
    upload(page, "march.csv", LIVES.encode(), "early-failures-lives")
    expect(dialog.locator(".asks")).to_contain_text("“TSO”")
    dialog.get_by_label("Read TSO as").select_option("life")
    expect(dialog.locator(".asks")).to_contain_text("Which entries of “Censor” mean a failure?")
    expect(use).to_be_disabled()
    dialog.get_by_label("Status 1 means").select_option("failed")
    expect(dialog.locator(".answer")).to_contain_text("3 failures and 1 still running")
    use.click()
    expect(page.locator("#early-failures-lives option:checked")).to_contain_text("march.csv")

    upload(page, "april.csv", f"{LIVES}1900,450,1\n".encode(), "early-failures-lives")
    expect(dialog.get_by_label("Read it like march.csv")).to_be_checked()
    expect(dialog.locator(".answer")).to_contain_text("4 failures and 1 still running")
    use.click()
    expect(page.locator("#early-failures-lives option:checked")).to_contain_text("april.csv")

    page.get_by_role("button", name="Columns").click()
    dialog.get_by_label("Read TSN as").select_option("life")
    expect(dialog.locator(".answer")).to_contain_text("“TSN”")
    page.get_by_role("button", name="Use a corrected copy").click()
    expect(page.locator("#early-failures-lives option")).to_contain_text(["april (corrected).csv", "april.csv"])


def test_corrections_to_readings_and_limits_are_offered_for_the_next_files(page):
    readings, limits = b"Tail,Dial,Gap\nA,0,0\nA,100,1\nA,200,2\n", b"Parameter,Amber,Red\nGap,4,6\n"
    start(page, "first.csv", readings)
    page.get_by_label("Read Dial as").select_option("time")
    expect(page.get_by_label("Gap: Upper")).to_be_visible()
    upload(page, "lines.csv", limits, "limits")
    expect(page.locator(".asks")).to_be_visible()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator("#save-new-problem")).to_contain_text("Answer the question")
    page.get_by_label("Read Red as").select_option("upper")
    expect(page.get_by_label("Gap: Upper")).to_have_value("6")
    save(page)

    start(page, "second.csv", readings)
    upload(page, "lines again.csv", limits, "limits")
    expect(page.get_by_label("Gap: Upper")).to_have_value("6")
    page.get_by_label("Read it like lines.csv").uncheck()
    expect(page.get_by_label("Gap: Upper")).to_have_value("")
    expect(page.get_by_label("Read it like first.csv")).to_be_checked()
