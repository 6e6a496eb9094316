"""A scenario's fields as page inputs. Their texts are also the page's query, so a link shows the same thing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import dash_bootstrap_components as dbc
from dash import dcc, html
from dash.development.base_component import Component

from fleetdash.errors import InputError
from fleetdash.tables.numbers import parse_number
from fleetdash.web.site import Query

Choices = dict[str, str]  # labels, by value
# Longer lists get a search box.
MOST_PLAIN_CHOICES = 60


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    kind: Literal["number", "percent", "confidence", "choice"] = "number"
    default: str = ""
    hint: str = ""
    choices: Callable[[Query], Choices] | None = None  # a field with no choices is hidden
    advanced: bool = False

    def parse(self, text: str) -> Any:
        if self.kind == "choice":
            return text
        number = parse_number(text, self.name)
        if self.kind == "number":
            return number
        if self.kind == "confidence" and number <= 1:
            raise InputError("This is a percentage: for 90 %, type 90.", self.name)
        if not 0 <= number < 100:
            raise InputError("Give a percentage from 0 to below 100.", self.name)
        return round(number / 100, 12)


def parse_query(fields: Sequence[Field], query: Query) -> dict[str, Any]:
    """Blank fields are left out, and so take the scenario's defaults."""
    return {field.name: field.parse(text) for field in fields if (text := query.get(field.name, "").strip())}


def form(prefix: str, fields: Sequence[Field], query: Query) -> Component:
    advanced = [field for field in fields if field.advanced]
    children = [_control(prefix, field, query) for field in fields if not field.advanced]
    if advanced:
        folded = [html.Summary("More settings"), *(_control(prefix, field, query) for field in advanced)]
        children.append(html.Details(folded, open=any(query.get(f.name, f.default) != f.default for f in advanced)))
    return html.Aside(children, className="panel inputs")


def labelled(control_id: str, label: str, control: Component, *below: Component, hidden: bool = False) -> Component:
    return html.Div([html.Label(label, htmlFor=control_id), control, *below], className="field", hidden=hidden)


def select(control_id: Any, choices: Choices, value: str) -> Component:
    # An empty value cannot be chosen again once left, so a space stands for it.
    options = [{"label": label, "value": key or " "} for key, label in choices.items()]
    if len(options) > MOST_PLAIN_CHOICES:
        return dcc.Dropdown(options, value or " ", id=control_id, clearable=False)
    return dbc.Select(options=options, value=value or " ", id=control_id, size="sm")


def _control(prefix: str, field: Field, query: Query) -> Component:
    control_id, value, hidden = f"{prefix}-{field.name}", query.get(field.name, field.default), False
    if field.choices is None:
        # Not a number input: there, typing 1,5 silently gives 15.
        placeholder = field.default or "automatic"
        control = dbc.Input(
            value=value, id=control_id, size="sm", inputmode="decimal", placeholder=placeholder, autocomplete="off"
        )
    else:
        choices = field.choices(query)
        value = value or next(iter(choices), "")
        hidden = not choices and not value
        control = select(control_id, choices if value in choices else {value: "(not found)", **choices}, value)
    error = html.Div(id=f"{control_id}-error", className="field-error", role="alert")
    return labelled(control_id, field.label, control, error, html.Div(field.hint, className="hint"), hidden=hidden)
