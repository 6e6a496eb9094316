"""Take the pictures in docs/images. From the top folder: python -m docs.take_pictures [NAME ...]"""

import io
import shutil
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from tests.browser.conftest import QUIET
from tests.serving import serving

PICTURES = {
    "ranking": "/ranking",
    "one-aircraft": "/drift?aircraft=H-18",
    "overview": "/",
    "due": "/due",
    "spares": "/spares",
    "wear-and-spares": "/maintenance",
    "choice-of-action": "/maintenance?analysis=maintenance-policy",
    "early-failures": "/early-failures",
    "residual-life": "/residual-life",
    "redundancy": "/redundancy",
    "programme": "/programme",
    "sharing": "/early-failures",
    "presenting": "/ranking",
}
# What to click before a picture is taken.
CLICKS = {"sharing": ".toolbar >> text=Share"}
FOLDER = Path(__file__).parent / "images"
COLOURS = 256
# Charts and tables are drawn after the answer has come.
DRAWING_MILLISECONDS = 2000


def present(page: Page) -> None:
    """The page's answer, as the first finding of a briefing."""
    page.click(CLICKS["sharing"])
    with page.expect_response(lambda response: "_dash-update-component" in response.url):
        page.get_by_role("button", name="Add to briefing").click()
    page.wait_for_timeout(DRAWING_MILLISECONDS)
    page.goto("/briefing")
    page.goto(page.get_by_role("link", name="Present").get_attribute("href") or "")
    page.wait_for_selector(".presenting")
    page.keyboard.press("ArrowRight")
    page.wait_for_timeout(DRAWING_MILLISECONDS)


def take(page: Page, name: str) -> None:
    page.goto(PICTURES[name])
    page.wait_for_selector(".report[aria-busy=false], .data-page .answer", timeout=90_000)
    if page.locator(".save-chart").count():
        page.wait_for_selector(".main-svg", state="attached", timeout=90_000)
    page.wait_for_timeout(DRAWING_MILLISECONDS)
    if name in CLICKS:
        page.click(CLICKS[name])
    if name == "presenting":
        present(page)
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    reduced = picture.quantize(COLOURS, Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)
    reduced.save(FOLDER / f"{name}.png", optimize=True)


def main(names: list[str]) -> None:
    if unknown := set(names) - set(PICTURES):
        sys.exit(f"There is no picture {min(unknown)}. Choose from: {', '.join(PICTURES)}.")
    with (
        tempfile.TemporaryDirectory() as workspace,
        serving([sys.executable, "-m", "fleetdash"], workspace) as address,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        for name in names or PICTURES:
            # A context for each, so that nothing is remembered from the page before.
            with browser.new_context(base_url=address, viewport={"width": 1366, "height": 768}) as context:
                take(context.new_page(), name)


if __name__ == "__main__":
    main(sys.argv[1:])
