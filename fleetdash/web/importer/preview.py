"""The preview that every upload gets: what was understood, and the controls that correct it.

`place` tells one preview on a page from another.
"""

from collections.abc import Sequence
from typing import Any

import dash_bootstrap_components as dbc
from dash import ALL, Input, html
from dash.development.base_component import Component

from fleetdash.phrases import counted, listed, quoted
from fleetdash.tables.columns.settling import ColumnQuestion
from fleetdash.tables.options import SHAPE_WORDS
from fleetdash.web.form import Choices, labelled, select, select_options
from fleetdash.web.importer.corrections import FAILED, RUNNING, Shown
from fleetdash.web.importer.understood import Understood
from fleetdash.web.parts import icon, notes_list, plain_table, problem

MOST_COLUMNS = 100
SAMPLE_CELLS = 4
LONGEST_CELL = 24
DECIMAL_MARKS = {"point": "Point (1,234.5)", "comma": "Comma (1.234,5)"}
SETTINGS: dict[str, tuple[str, Choices | None]] = {
    "shape": ("Shape", {shape: words.capitalize() for shape, words in SHAPE_WORDS.items()}),
    "sheet": ("Sheet", {}),
    "header_row": ("Header row", None),
    "time_unit": ("Unit of time", None),
    "decimal": ("Decimal mark", DECIMAL_MARKS),
    "date_order": ("Order of dates", {"day-first": "Day first", "month-first": "Month first"}),
    "separator": ("Separator", {name: name.capitalize() for name in ("comma", "semicolon", "tab", "bar", "space")}),
    "encoding": ("Encoding", {"utf-8": "UTF-8", "utf-16": "UTF-16", "cp1251": "Cyrillic", "cp1252": "Western"}),
}
_STATUS_WORDS = {FAILED: "A failure", RUNNING: "Still running"}


def control_inputs(place: str, setting_names: Sequence[str] = ()) -> dict[str, Any]:
    """A callback's inputs, whose values make a `Controls`."""
    inputs: dict[str, Any] = {
        name: Input({"preview": place, name: ALL}, "value") for name in ("roles", "statuses", "offer")
    }
    if setting_names:
        inputs["settings"] = {name: Input(f"{place}-{name}", "value") for name in setting_names}
    return inputs


def settings_row(place: str, names: Sequence[str], shown: Shown) -> Component:
    """Drawn once, and not with each preview, so that typing is not interrupted."""
    fields = []
    for name in names:
        label, choices = SETTINGS[name]
        control_id, value = f"{place}-{name}", shown.settings.get(name, "")
        if choices is None:
            control: Component = dbc.Input(id=control_id, value=value, size="sm", placeholder="Automatic", debounce=400)
        else:
            control = select(
                control_id, {"": "Automatic", **choices, value: choices.get(value, value or "Automatic")}, value
            )
        fields.append(labelled(control_id, label, control))
    return html.Div(fields, className="settings")


def sheet_options(understood: Understood) -> list[Any]:
    return select_options({"": "Automatic"} | {name: name for name in understood.sheet_names if name})


def preview(
    place: str, understood: Understood, shown: Shown, badge: Component | None = None, style: str = "answer"
) -> Component:
    """`style` is that of its sentence."""
    tables = [_columns(place, understood, shown), _statuses(place, understood, shown)]
    parts = [
        *_headline(understood, badge, style),
        _offer(place, understood, shown),
        html.Div(tables, className="preview-tables"),
        notes_list([understood.for_page(note) for note in understood.notes]),
    ]
    return html.Div(parts, className="stack preview")


def _headline(understood: Understood, badge: Component | None, style: str) -> list[Component]:
    parts: list[Component] = []
    if understood.sentence:
        sentence = understood.sentence.removesuffix(".")
        parts.append(html.P([f"{sentence[:1].upper()}{sentence[1:]}. ", badge], className=style, role="status"))
    if understood.basis:
        parts.append(html.P(f"{understood.basis}."))
    if understood.question:
        parts.append(_question(understood.question))
    elif isinstance(understood.error, ColumnQuestion):
        parts.append(_question(understood.for_page(understood.error)))
    elif understood.error:
        parts.append(problem(understood.for_page(understood.error)))
    return parts


def _question(words: str) -> Component:
    return html.Div([icon("question-circle-fill"), html.Span(words)], className="problem asks", role="alert")


def _offer(place: str, understood: Understood, shown: Shown) -> Component | None:
    if (offer := shown.offer) is None:
        return None
    words, given = understood.role_words, offer.choices
    choices = [f"{quoted(name)}: {words.get(role, role).lower()}" for name, role in given.get("columns", {}).items()]
    if offer.statuses:
        failures = [quoted(entry) for entry, failed in offer.statuses.items() if failed]
        choices.append(f"failures: {listed(failures) if failures else 'none'}")
    if shape := given.get("shape"):
        choices.append(SHAPE_WORDS[shape])
    if unit := given.get("time_unit"):
        choices.append(f"time in {unit}")
    if order := given.get("date_order"):
        choices.append(f"dates with the {order.replace('-', ' ')}")
    label = f"Read it like {offer.file_name}, which has the same headings ({'; '.join(choices)})"
    return html.Div(
        dbc.Checkbox(id={"preview": place, "offer": 0}, label=label, value=shown.takes_offer), className="notes"
    )


def _columns(place: str, understood: Understood, shown: Shown) -> Component | None:
    if (table := understood.table) is None or not understood.role_words:
        return None
    words, rows = understood.role_words, []
    for column, (_, value) in zip(table.columns[:MOST_COLUMNS], shown.controls, strict=False):
        guess = understood.roles.get(column)
        undecided = {} if value else {"": f"{words[guess]}?" if guess else "Not decided"}
        control = select({"preview": place, "roles": column.position}, {**undecided, **words}, value)
        sample = " · ".join(_cut(table.text(row, column)) for row in range(min(SAMPLE_CELLS, len(table.codes))))
        label = _labelled_cell(f"Read {column.label} as", control, understood.is_asked_about(column))
        rows.append([column.letter, column.label, label, sample])
    parts = [plain_table(["", "Column", "Read as", "First cells"], rows, "roles")]
    if (more := len(table.columns) - MOST_COLUMNS) > 0:
        parts.append(html.P(f"{counted(more, 'more column')} keep the roles found for them.", className="caption"))
    return html.Div(parts)


def _statuses(place: str, understood: Understood, shown: Shown) -> Component | None:
    rows = []
    for number, (status, (_, value)) in enumerate(zip(understood.statuses, shown.statuses, strict=True)):
        choices = _STATUS_WORDS if value else {"": "Not decided"} | _STATUS_WORDS
        control = select({"preview": place, "statuses": number}, choices, value)
        text = status.text or "(blank)"
        rows.append([text, f"{status.count:,}", _labelled_cell(f"Status {text} means", control, not value)])
    return plain_table(["Status", "Count", "Means"], rows, "statuses") if rows else None


def _labelled_cell(label: str, control: Component, is_asked: bool) -> Component:
    return html.Label([html.Span(label, className="visually-hidden"), control], className="asked" if is_asked else "")


def _cut(text: str) -> str:
    return f"{text[: LONGEST_CELL - 1]}…" if len(text) > LONGEST_CELL else text or "–"
