"""Every field of every page is changed in place. Pages and fields come from the app, so new ones join by themselves."""

import json
import re
import sys
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest
from playwright.sync_api import TimeoutError as PageTimeoutError
from playwright.sync_api import expect

from fleetdash.questions import ANALYSES
from fleetdash.tables.kinds.demo import DEMO_ID, DEMO_TODAY, demo_files
from fleetdash.tables.kinds.importing import read_data_set
from fleetdash.tables.kinds.schedule.both import read_schedule
from fleetdash.tables.kinds.templates import template
from fleetdash.tables.options import ReadOptions
from fleetdash.web.app import create_app
from fleetdash.web.cards_field import CardsField
from fleetdash.web.file_field import FileField
from fleetdash.web.form import Choice, Confidence, Date, Field, NumberList, Percent, TextField
from fleetdash.web.plan.fields import AssumedTable, Pins
from fleetdash.web.plan.one_check import ByPeriod, InHand
from fleetdash.web.settings import Settings
from fleetdash.web.structure_field import StructureField
from fleetdash.web.table_field import TableField
from fleetdash.workspace.store import Workspace
from tests.browser.conftest import PASTE, PATIENCE_MS, QUICK, watched_page
from tests.serving import serving
from tests.spares.support import KEPT

SHOWN = Path(__file__).with_name("shown.js").read_text().strip().removesuffix(";")
BUILD_ANEW = """(href) => {
  if (href === location.href) return;
  dash_clientside.reports.outdate();
  fleetdash.go(href);
}"""
# What to type where the usual change (see `other_number`) would be refused, or where the field is not a number.
TYPED = {
    "cost_unit": "euros",
    "start": "damaged",
    "start_month": "2031-03",
    "survivor_hours": "4000",
    "replace_at_damage": "3",
    "period_hours": "10",
    "search_seconds": "0.3",
    "least": "1",
    "target_per_hour": "1e-5",
    "horizon": "300",
    "overhaul_hours": "4500",
    "failure_mode": "Leak",
}
# What to upload where the template would leave another field with nothing to choose.
UPLOADED = {"lives": b"Hours,Status\n410,Leak\n760,Crack\n900,Leak\n1150,Crack\n1300,Leak\n1500,Running\n"}
# Fields that are put back after their turn, since a later change would be refused beside them.
PUT_BACK = {"installed_in_fit", "fit_law", "accuracy_study"}
TYPED_CELLS = {("programme", "aircraft"): ["Spare", "900"]}
# It is quicker, and has two ways of grouping aircraft to choose between.
ON_THE_SMALL_FLEET = {"ranking", "backtest"}
MOST_CHOICES_TRIED = 5
OTHER_OPTIONS = "option:enabled:not(:checked)"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("workspace")


@pytest.fixture(scope="module")
def site(folder):
    """The app's registry, over the server's workspace, which is given something for every list to offer."""
    workspace = Workspace(folder)
    for name in ("First", "Second"):
        workspace.scenarios.add(name, "", {"analysis": "ranking"})
    workspace.scenarios.add("Plan", "", KEPT)
    workspace.briefings.add("Monday", "", {"findings": []})
    readings, limits = demo_files("demo")
    nine = b"\n".join(line for line in readings.content.splitlines() if not re.search(rb"H-[12]\d", line))
    workspace.data_sets.add(read_data_set(replace(readings, content=nine), limits), [], ReadOptions())
    return create_app(Settings(folder)).server.extensions["fleetdash"]


@pytest.fixture
def few_dated(folder, site):
    """Three of the demo's aircraft with their due list, since a plan is searched for at every change. For one test."""
    workspace = Workspace(folder)
    readings, limits, *schedule = (
        replace(file, content=re.sub(rb"(?m)^.*H-(0[125689]|[12]\d).*\n", b"", file.content))
        for file in demo_files(DEMO_ID)
    )
    status, tasks = read_schedule(*((file, ReadOptions()) for file in schedule))
    data = replace(read_data_set(readings, limits), status=status, tasks=tasks, today=DEMO_TODAY, name="Few")
    fleet = workspace.data_sets.add(data, [], ReadOptions())
    yield fleet
    workspace.bin.delete("fleet", fleet)


@pytest.fixture(scope="module")
def address(browser, site, folder):
    with serving([sys.executable, "-m", "fleetdash"], folder) as address:
        yield address


@pytest.fixture(scope="module")
def loaded(browser, address):
    """Two browsers for all the questions, since loading the scripts costs as much as several changes."""
    faults = []
    page, fresh = (watched_page(browser, address, faults) for _ in range(2))
    fresh.add_init_script("window.drawsOnly = []")
    for each in (page, fresh):
        each.add_init_script(path=Path(__file__).with_name("light_charts.js"))
        each.goto("/saved", wait_until="commit")
    for each in (page, fresh):
        each.wait_for_selector("#page .panel")
    # A grid below the fold puts off drawing its columns, and its faults with them, until it is scrolled to.
    page.add_style_tag(content="* { content-visibility: visible !important; }")
    yield page, fresh, faults
    page.context.close()
    fresh.context.close()


def other_number(box):
    with suppress(ValueError):
        number = float(box.input_value() or box.get_attribute("placeholder") or "")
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


def retype_date(_question, _field, place):
    yield fill(place.locator("input"), "2027-01-15")


def shorten_list(_question, _field, place):
    box = place.locator("textarea")
    yield fill(box, box.input_value().rpartition(";")[0])


def choose(_question, field, place):
    box = place.locator("select")
    first = box.evaluate("(box) => [box.selectedIndex, box.value]")
    others = box.locator(OTHER_OPTIONS).evaluate_all("options => options.map(({ index, value }) => [index, value])")
    # Of a long list of like things, such as aircraft, one will do.
    tried = others if len(others) < MOST_CHOICES_TRIED else others[-1:]
    if field.name in PUT_BACK:
        tried.append(first)
    for index, value in tried:
        box.select_option(index=index)
        yield box, value


def upload(_question, field, place):
    content = UPLOADED.get(field.name) or template(field.name)
    file = {"name": f"my {field.name}", "mimeType": "application/octet-stream", "buffer": content}
    place.locator("input[type=file]").set_input_files(file)
    place.page.get_by_role("button", name="Use this file").click()
    expect(place.locator("option:checked")).to_contain_text(file["name"])
    yield place.locator("select"), place.locator("select").input_value()


def edit_table(question, field, place):
    if texts := TYPED_CELLS.get((question.name, field.name)):
        # Pasted, since a row that is half typed is refused.
        box = place.locator("td input").first
        box.evaluate(PASTE, "\t".join(texts))
        yield box, texts[0]
    else:
        box = place.locator("td input:not(.words)").first
        yield fill(box, other_number(box))


def type_over_assumed(_question, field, place):
    texts = {"under_way": ["3", "", "main"], "in_hand": ["0"]}.get(field.name)
    boxes = place.locator("td input")
    if texts is None:
        yield fill(boxes.first, other_number(boxes.first))
        return
    for number, text in reversed(list(enumerate(texts))):
        boxes.nth(number).fill(text)
    yield boxes.first, texts[0]


def pin_a_check(_question, _field, place):
    place.page.locator(".plan-grid td:is(.short, .block):not(.under-way)").first.dispatch_event("click")
    place.page.get_by_role("button", name="Pin here").click()
    box = place.locator("input")
    expect(box).not_to_have_value("")
    yield box, box.input_value()


def edit_card(_question, _field, place):
    if not place.locator(".record").count():
        place.locator(".add").click()
    box = place.get_by_label(re.compile(r"(Mean|Scale) \(h\)")).first
    yield fill(box, f"{float(box.input_value()) * 1.25:g}")


def edit_structure(_question, _field, place):
    if not place.locator("select").count():
        place.get_by_role("button", name="Draw a diagram").click()
    box = place.get_by_label("Need of the whole")
    value = box.locator(OTHER_OPTIONS).last.get_attribute("value")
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
    Date: retype_date,
    NumberList: shorten_list,
    Choice: choose,
    FileField: upload,
    TableField: edit_table,
    AssumedTable: type_over_assumed,
    Pins: pin_a_check,
    CardsField: edit_card,
    StructureField: edit_structure,
}


def until(page, condition, argument=None):
    """`expect` looks less and less often, which over a hundred changes adds up to minutes."""
    return page.wait_for_function(condition, arg=argument, polling=50).json_value()


def shown(page):
    return json.loads(until(page, f"({SHOWN})()"))


def wait_for_answer(page, change):
    try:
        until(page, "document.querySelector('.slot:not([data-outdated]) .answer') !== null")
    except PageTimeoutError:
        pytest.fail(f"No answer after {change}: {page.locator('.problem').all_inner_texts()}. See TYPED.")


def assert_same_as_anew(page, fresh, change):
    """Charts and grids finish drawing in their own time, so a difference counts only if it lasts."""
    deadline = time.monotonic() + PATIENCE_MS / 1000
    while True:
        # The server keeps a long run's answer. By asking only once that is there, `fresh` gets the same one, and not
        # that of a second search, which the clock might stop elsewhere.
        wait_for_answer(page, change)
        fresh.evaluate(BUILD_ANEW, page.evaluate("location.href"))
        in_place, anew = shown(page), shown(fresh)
        if in_place == anew or time.monotonic() > deadline:
            break
    assert in_place == anew, change


def shape(page):
    """The fields, charts, tables and columns that are there, whatever their figures."""
    parts = shown(page)
    headings = [column for key in parts if key.startswith("table-") for column, _ in parts[key]["columns"]]
    return list(parts), re.sub(r"[\d.,]+", "", str(headings))


class Walk:
    """Changes fields on `page`, and has `fresh` build the page anew from the address alone.

    A change that the page or the address has missed stays missed, so it will do to compare now and then: when the
    report changes its shape, before a field that could hide the evidence, and at the end.
    """

    def __init__(self, question, page, fresh):
        self.question = question
        self.page = page
        self.fresh = fresh
        # A field that hides others, or takes their choices away, waits until they have had their turn.
        self.gates = {name for field in question.fields for name in (field.only_with, field.only_without)}
        seen = [field for field in question.fields if not field.is_unseen]
        self.waiting = sorted(seen, key=lambda field: (field.name == "data", field.name in self.gates))
        self.shape = shape(page)
        self.unchecked = []

    def compare(self):
        if self.unchecked:
            assert_same_as_anew(self.page, self.fresh, "; ".join(self.unchecked))
        self.unchecked.clear()

    def follow(self, field, change):
        if field.name == "data" and self.question.fleet_figures and self.question.name != "spares":
            expect(self.page.locator(".problem")).to_contain_text("needed")
            return
        if field.name == "data" and self.question.name == "plan" and DEMO_ID not in self.page.url:
            expect(self.page.locator(".problem")).to_contain_text("Type the hours to fly")
            return
        wait_for_answer(self.page, change)
        self.unchecked.append(change)
        earlier, self.shape = self.shape, shape(self.page)
        if self.shape != earlier:
            self.compare()

    def place(self, field):
        return self.page.locator(f"#{self.question.name}-{field.name}-field")

    def is_shown(self, field):
        return self.place(field).get_attribute("hidden") is None

    def change(self, field):
        self.waiting.remove(field)
        assert type(field) in CHANGES, f"Say in CHANGES how to change a {type(field).__name__}."
        if field.resets or field.name in self.gates:
            self.compare()
        self.page.evaluate("document.querySelectorAll('.inputs > details').forEach((fold) => (fold.open = true))")
        before = self.page.url
        changes = 0
        for box, value in CHANGES[type(field)](self.question, field, self.place(field)):
            change = f"{field.name} = {value}, from {before}"
            until(self.page, "(before) => location.href !== before && !fleetdash.query().has('resume')", before)
            self.follow(field, change)
            assert box.input_value() == value, change
            for revealed in [each for each in self.waiting if each.only_with == field.name]:
                if self.is_shown(revealed):
                    self.change(revealed)
            before = self.page.url
            changes += 1
        assert changes, f"Nothing else was on offer for {field.name}."


@pytest.mark.parametrize("name", ANALYSES)
def test_a_changed_field_keeps_its_value_and_the_page_equals_one_built_anew(name, site, loaded, request):
    question = site.questions[name]
    page, fresh, faults = loaded
    faults.clear()
    page.context.clear_cookies()
    page.evaluate("localStorage.clear()")
    query = QUICK.get(name, "")
    if name in ON_THE_SMALL_FLEET:
        query += f"&data={site.workspace.data_sets.entries()[0].id}"
    if name == "plan":
        query += f"&data={request.getfixturevalue('few_dated')}"
    page.evaluate(BUILD_ANEW, f"/{question.route}?analysis={name}&{query}")
    expect(page.locator(".inputs .field")).to_have_count(len(question.fields))

    walk = Walk(question, page, fresh)
    while walk.waiting:
        field = next(filter(walk.is_shown, walk.waiting), None)
        assert field, f"Never shown: {[field.name for field in walk.waiting]}"
        walk.change(field)
    walk.compare()
    assert faults == []


def test_fields_keep_their_values_on_the_pages_that_ask_no_question(site, page):
    """These are forms with a Save button, so the address does not hold them."""
    asking = {question.route for question in site.questions.values()}
    for name in site.pages.keys() - asking:
        page.goto(f"/{name}?data={site.workspace.data_sets.entries()[0].id}")
        page.wait_for_selector("#page .panel")
        page.evaluate("document.querySelectorAll('details').forEach((fold) => (fold.open = true))")
        changes = []
        for box in page.locator("#page :is(input:not([type=file]), textarea, select):enabled:visible").all():
            if box.evaluate("(box) => box.tagName") == "SELECT":
                changes.append((box, *box.select_option(box.locator(OTHER_OPTIONS).last.get_attribute("value"))))
            else:
                changes.append(fill(box, other_number(box)))
        assert changes, name
        for box, value in changes:
            expect(box).to_have_value(value)
        page.evaluate("document.querySelector('.unsaved')?.classList.remove('unsaved')")
