"""Every field of every page is changed in place. Pages and fields come from the app, so new ones join by themselves."""

import re
import sys
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest
from playwright.sync_api import expect

from fleetdash.questions import ANALYSES
from fleetdash.tables.kinds.demo import demo_files
from fleetdash.tables.kinds.importing import read_data_set
from fleetdash.tables.kinds.templates import template
from fleetdash.tables.options import ReadOptions
from fleetdash.web.app import create_app
from fleetdash.web.cards_field import CardsField
from fleetdash.web.file_field import FileField
from fleetdash.web.form import Choice, Confidence, Field, NumberList, Percent, TextField
from fleetdash.web.pages.programme import ByPeriod, InHand
from fleetdash.web.settings import Settings
from fleetdash.web.structure_field import StructureField
from fleetdash.web.table_field import TableField
from tests.browser.conftest import PATIENCE_MS
from tests.serving import serving

SHOWN = Path(__file__).with_name("shown.js").read_text().strip().removesuffix(";")
BUILD_ANEW = """(href) => {
  if (href === location.href) return;
  dash_clientside.reports.outdate();
  fleetdash.go(href);
}"""
# Where the example is slow to answer.
OPENS_WITH = {"programme": "periods=6&search_seconds=0.4", "redundancy": "runs=400"}
# What to type where the usual change (see `other_number`) would be refused, or where the field is not a number.
TYPED = {
    "cost_unit": "euros",
    "start": "damaged",
    "start_month": "2031-03",
    "survivor_hours": "4000",
    "period_hours": "10",
    "search_seconds": "0.3",
    "target_per_hour": "1e-5",
    "horizon": "300",
}
TYPED_CELLS = {("programme", "aircraft"): ["Spare", "900"]}
MOST_CHOICES_TRIED = 5


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("workspace")


@pytest.fixture(scope="module")
def site(folder):
    """The app's registry, over the server's workspace, which is given something for every list to offer."""
    site = create_app(Settings(workspace=folder)).server.extensions["fleetdash"]
    for name in ("First", "Second"):
        site.workspace.scenarios.add(name, "", {"analysis": "ranking"})
    site.workspace.briefings.add("Monday", "", {"findings": []})
    readings, limits = demo_files()
    nine = b"\n".join(line for line in readings.content.splitlines() if not re.search(rb"H-[12]\d", line))
    site.workspace.data_sets.add(read_data_set(replace(readings, content=nine), limits), [], ReadOptions())
    return site


@pytest.fixture(scope="module")
def address(browser, site, folder):
    with serving([sys.executable, "-m", "fleetdash"], folder) as address:
        yield address


def other_number(box):
    with suppress(ValueError):
        number = float(box.input_value() or box.get_attribute("placeholder"))
        if number > 2:
            return f"{number // 2:g}"
        return f"{number + 1 if number.is_integer() else number / 2:g}"
    return "2"


def fill(box, text):
    assert text != box.input_value()
    box.fill(text)
    return box, text


# Each of these changes one kind of field. After each change it yields the control, and the value that it must keep.


def retype(_question, field, place):
    box = place.locator("input")
    yield fill(box, TYPED.get(field.name) or other_number(box))


def retype_confidence(_question, _field, place):
    yield fill(place.locator("input"), "80")


def shorten_list(_question, _field, place):
    box = place.locator("textarea")
    yield fill(box, box.input_value().rpartition(";")[0])


def choose(_question, _field, place):
    box = place.locator("select")
    values = box.locator("option:not(:checked)").evaluate_all("options => options.map((option) => option.value)")
    # Of a long list of like things, such as aircraft, one will do.
    for value in values if len(values) < MOST_CHOICES_TRIED else values[-1:]:
        box.select_option(value)
        yield box, value


def upload(_question, field, place):
    file = {"name": f"{field.name}.xlsx", "mimeType": "application/octet-stream", "buffer": template(field.name)}
    place.locator("input[type=file]").set_input_files(file)
    expect(place.locator("option:checked")).to_contain_text(file["name"])
    yield place.locator("select"), place.locator("select").input_value()


def edit_table(question, field, place):
    if texts := TYPED_CELLS.get((question.name, field.name)):
        changes = [fill(place.locator("td input").nth(column), text) for column, text in enumerate(texts)]
        yield changes[-1]
    else:
        box = place.locator("td input:not(.words)").first
        yield fill(box, other_number(box))


def edit_card(_question, _field, place):
    if not place.locator(".record").count():
        place.locator(".add").click()
    box = place.get_by_label("Mean (h)").first
    yield fill(box, f"{float(box.input_value()) * 1.25:g}")


def edit_structure(_question, _field, place):
    if not place.locator("select").count():
        place.get_by_role("button", name="Draw a diagram").click()
    box = place.get_by_label("Need of the whole")
    value = box.locator("option:not(:checked)").last.get_attribute("value")
    box.select_option(value)
    yield box, value


# By exact type: a new kind of field must say how it is changed.
CHANGES = {
    Field: retype,
    Percent: retype,
    TextField: retype,
    ByPeriod: retype,
    InHand: retype,
    Confidence: retype_confidence,
    NumberList: shorten_list,
    Choice: choose,
    FileField: upload,
    TableField: edit_table,
    CardsField: edit_card,
    StructureField: edit_structure,
}


def shown(page):
    return page.wait_for_function(f"({SHOWN})()", polling=100).json_value()


def assert_same_as_anew(page, fresh, change):
    """Charts and grids finish drawing in their own time, so a difference counts only if it lasts."""
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while True:
        # The server keeps a long run's answer. By asking only once that is there, `fresh` gets the same one, and not
        # that of a second search, which the clock might stop elsewhere.
        expect(page.locator(".problem"), change).to_have_text([])
        expect(page.locator(".slot:not([data-outdated]) .answer"), change).to_be_attached()
        fresh.evaluate(BUILD_ANEW, page.evaluate("location.href"))
        in_place, anew = shown(page), shown(fresh)
        if in_place == anew or time.monotonic() > deadline:
            break
    assert in_place == anew, change


class Walk:
    """Changes fields on `page`, and after each change has `fresh` build the page anew from the address alone."""

    def __init__(self, question, page, fresh):
        self.question = question
        self.page = page
        self.fresh = fresh
        # A field that hides others, or takes their choices away, waits until they have had their turn.
        gates = {name for field in question.fields for name in (field.only_with, field.only_without)}
        self.waiting = sorted(question.fields, key=lambda field: (field.name == "data", field.name in gates))

    def place(self, field):
        return self.page.locator(f"#{self.question.name}-{field.name}-field")

    def is_shown(self, field):
        return self.place(field).get_attribute("hidden") is None

    def change(self, field):
        self.waiting.remove(field)
        assert type(field) in CHANGES, f"Say in CHANGES how to change a {type(field).__name__}."
        self.page.evaluate("document.querySelectorAll('.inputs > details').forEach((fold) => (fold.open = true))")
        before = self.page.url
        changes = 0
        for box, value in CHANGES[type(field)](self.question, field, self.place(field)):
            change = f"{field.name} = {value}, from {before}"
            expect(self.page, change).not_to_have_url(before)
            assert_same_as_anew(self.page, self.fresh, change)
            assert box.input_value() == value, change
            for revealed in [each for each in self.waiting if each.only_with == field.name]:
                if self.is_shown(revealed):
                    self.change(revealed)
            before = self.page.url
            changes += 1
        assert changes, f"Nothing else was on offer for {field.name}."


@pytest.mark.parametrize("name", ANALYSES)
def test_a_changed_field_keeps_its_value_and_the_page_equals_a_reload(name, site, new_page):
    question = site.questions[name]
    page, fresh = new_page(), new_page()
    start = f"/{question.page or name}?analysis={name}&{OPENS_WITH.get(name, '')}"
    for each in (page, fresh):
        each.goto(start, wait_until="commit")
    for each in (page, fresh):
        each.wait_for_selector(".report[aria-busy=false]")
    expect(page.locator(".inputs .field")).to_have_count(len(question.fields))

    walk = Walk(question, page, fresh)
    while walk.waiting:
        field = next(filter(walk.is_shown, walk.waiting), None)
        assert field, f"Never shown: {[field.name for field in walk.waiting]}"
        walk.change(field)

    # Loading the scripts again takes longer than all the rest, so that is done once a page.
    fresh.reload()
    assert_same_as_anew(page, fresh, "after a reload")


def test_fields_keep_their_values_on_the_pages_that_ask_no_question(site, page):
    """These are forms with a Save button, so the address does not hold them."""
    asking = {question.page or question.name for question in site.questions.values()}
    for name in site.pages.keys() - asking:
        page.goto(f"/{name}?data={site.workspace.data_sets.entries()[0].id}")
        page.wait_for_selector("#page .panel")
        page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
        changes = []
        for box in page.locator("#page :is(input:not([type=file]), textarea, select):enabled:visible").all():
            if box.evaluate("(box) => box.tagName") == "SELECT":
                changes.append(
                    (box, *box.select_option(box.locator("option:not(:checked)").last.get_attribute("value")))
                )
            else:
                changes.append(fill(box, other_number(box)))
        assert changes, name
        for box, value in changes:
            expect(box).to_have_value(value)
        page.evaluate("document.querySelector('.unsaved')?.classList.remove('unsaved')")
