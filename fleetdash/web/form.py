"""A scenario's fields as page inputs. Their texts are also the page's query, so a link shows the same thing."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import dash_bootstrap_components as dbc
from dash import dcc, html
from dash.development.base_component import Component

from fleetdash.analyses.scenario import Scenario
from fleetdash.errors import InputError
from fleetdash.web.parts import pop_over
from fleetdash.web.site import ChoicesOf, Query, Site
from fleetdash.web.typed_numbers import typed_number, typed_numbers, typed_percentage

Choices = dict[str, str]  # labels, by value
# Longer lists get a search box.
MOST_PLAIN_CHOICES = 60
# A year that is half typed is a date too.
DATE_PAUSE_MS = 400


@dataclass(frozen=True)
class Field:
    """A number. Not a number input: there, typing 1,5 silently gives 15.

    A page says how the field is laid out. Its words and its default come from the scenario, through `described`.
    """

    name: str
    key: str = field(default="", kw_only=True)  # in the scenario, such as "repair.time", if that is not its name
    label: str = field(default="", kw_only=True)
    hint: str = field(default="", kw_only=True)
    default: str = field(default="", kw_only=True)  # the text that the page opens with
    suffix: str = field(default="", kw_only=True)  # follows the scenario's title in the label
    remark: str = field(default="", kw_only=True)  # follows the scenario's description: on this control alone
    if_blank: str = field(default="", kw_only=True)  # what leaving it empty means, where no value says it
    advanced: bool = field(default=False, kw_only=True)
    half: bool = field(default=False, kw_only=True)  # shares its row in a wide panel
    is_unseen: bool = field(default=False, kw_only=True)  # it has no control, and is not remembered
    only_with: str | None = field(default=None, kw_only=True)  # hidden and ignored unless that field is filled
    only_values: tuple[str, ...] = field(default=(), kw_only=True)  # filled with one of these
    only_without: str | None = field(default=None, kw_only=True)
    answers_for: tuple[str, ...] = field(default=(), kw_only=True)  # other scenario keys whose errors it shows
    # Other fields' choices depend on this one: a change builds the page anew, without these settings.
    resets: tuple[str, ...] = field(default=(), kw_only=True)

    def described(self, scenario: type[Scenario]) -> Self:
        *path, key = (self.key or self.name).split(".")
        owner: Any = scenario
        for step in path:
            owner = owner.model_fields[step].annotation
        hint = f"{owner.hint_of(key)} {self.remark}".strip()
        worded = replace(self, label=owner.title_of(key) + self.suffix, hint=hint)
        given = owner.model_fields[key]
        if given.is_required() or given.default_factory or given.default in (None, []):
            return worded
        return worded.defaulting_to(given.default)

    def defaulting_to(self, value: Any) -> Self:
        return replace(self, default=self.show(value), if_blank=self.show(value))

    def applies(self, query: Query) -> bool:
        if self.only_with is None:
            return not query.get(self.only_without or "")
        return query.get(self.only_with) in self.only_values if self.only_values else bool(query.get(self.only_with))

    def parse(self, text: str) -> Any:
        return typed_number(text, self.name)

    def show(self, value: Any) -> str:
        """The text that `parse` would turn into `value`."""
        return cell_text(value)

    def control(self, control_id: str, text: str, query: Query) -> Component | None:
        return dbc.Input(
            id=control_id, value=text, size="sm", inputmode="decimal", placeholder=self.if_blank, autocomplete="off"
        )

    def register(self, site: Site, prefix: str) -> None:
        """For a field that needs callbacks of its own."""


@dataclass(frozen=True)
class Percent(Field):
    suffix: str = field(default=" (%)", kw_only=True)

    def parse(self, text: str) -> float:
        number = typed_percentage(text, self.name)
        if not 0 <= number < 100:
            raise InputError("Give a percentage from 0 to below 100.", self.name)
        return round(number / 100, 12)

    def show(self, value: float) -> str:
        return cell_text(round(100 * value, 10))


class Confidence(Percent):
    def parse(self, text: str) -> float:
        if (share := super().parse(text)) <= 0.01:
            raise InputError("This is a percentage: for 90 %, type 90.", self.name)
        return share


class TextField(Field):
    def parse(self, text: str) -> str:
        return text


class Date(Field):
    """The browser shows it in the planner's own spelling. The address holds it as 2026-12-14."""

    def parse(self, text: str) -> str:
        try:
            return datetime.date.fromisoformat(text).isoformat()
        except ValueError:
            raise InputError("Give a date such as 2026-12-14.", self.name) from None

    def control(self, control_id: str, text: str, query: Query) -> Component:
        kind: Any = "date"  # It works, though dbc does not list it.
        return dbc.Input(id=control_id, value=text, type=kind, size="sm", debounce=DATE_PAUSE_MS)


class NumberList(Field):
    def parse(self, text: str) -> list[float]:
        return typed_numbers(text, self.name)

    def show(self, value: list[float]) -> str:
        return "; ".join(map(cell_text, value))

    def control(self, control_id: str, text: str, query: Query) -> Component:
        return dbc.Textarea(id=control_id, value=text, size="sm", rows=2, placeholder=self.if_blank)


@dataclass(frozen=True)
class Choice(TextField):
    choices: Choices | ChoicesOf = field(kw_only=True)
    blank_is: str = field(default="", kw_only=True)  # the scenario's default, which the blank choice stands for

    def defaulting_to(self, value: Any) -> Self:
        if not callable(self.choices) and "" in self.choices:
            return replace(self, blank_is=cell_text(value))
        return super().defaulting_to(value)

    def show(self, value: Any) -> str:
        return "" if value == self.blank_is else super().show(value)

    def control(self, control_id: str, text: str, query: Query) -> Component | None:
        choices = self.choices(query) if callable(self.choices) else self.choices
        value = text or next(iter(choices), "")
        return (
            select(control_id, choices if value in choices else {value: "(not found)", **choices}, value)
            if choices or text
            else None
        )


def cell_text(value: object) -> str:
    if isinstance(value, bool):
        return "true" * value
    if not isinstance(value, int | float):
        return "" if value is None else str(value)
    return repr(value).removesuffix(".0")


def query_of(fields: Sequence[Field], values: Mapping[str, Any]) -> dict[str, str]:
    return {each.name: "" if values.get(each.name) is None else each.show(values[each.name]) for each in fields}


def switch(name: str, half: bool = False) -> Choice:
    return Choice(name, choices={"": "No", "true": "Yes"}, half=half)


def parse_query(fields: Sequence[Field], query: Query) -> dict[str, Any]:
    """Blank fields are left out, and so take the scenario's defaults."""
    return {
        each.name: each.parse(text)
        for each in fields
        if each.applies(query) and (text := query.get(each.name, "").strip())
    }


def form(prefix: str, fields: Sequence[Field], query: Query) -> Component:
    texts = {each.name: query.get(each.name, each.default) for each in fields}
    advanced = [each for each in fields if each.advanced]
    children = [labelled_field(prefix, each, texts) for each in fields if not each.advanced]
    if advanced:
        folded = html.Div([labelled_field(prefix, each, texts) for each in advanced], className="fields")
        is_open = any(texts[each.name] != each.default for each in advanced)
        children.append(html.Details([html.Summary("More settings"), folded], open=is_open))
    return html.Aside(children, className="panel inputs fields")


def bar_fields(prefix: str, fields: Sequence[Field], query: Query, badge: Component | None) -> Component:
    """The same inputs as pills in a row. The badge follows the first, which is the fleet."""
    texts = {each.name: query.get(each.name, each.default) for each in fields}
    advanced = [each for each in fields if each.advanced]
    first, *others = [labelled_field(prefix, each, texts, is_pill=True) for each in fields if not each.advanced]
    if advanced:
        others.append(pop_over("More", [labelled_field(prefix, each, texts) for each in advanced], "more"))
    return html.Div([first, badge, *others], className="inputs pills")


def labelled(control_id: str, label: str, control: Component, *below: Component, **settings: Any) -> Component:
    settings.setdefault("className", "field")
    return html.Div([html.Label(label, htmlFor=control_id), control, *below], **settings)


def select_options(choices: Choices) -> list[Any]:
    # An empty value cannot be chosen again once left, so a space stands for it.
    return [{"label": label, "value": key or " "} for key, label in choices.items()]


def select(control_id: Any, choices: Choices, value: str) -> Component:
    if len(choices) > MOST_PLAIN_CHOICES:
        return dcc.Dropdown(select_options(choices), value or " ", id=control_id, clearable=False)
    return dbc.Select(options=select_options(choices), value=value or " ", id=control_id, size="sm")


def labelled_field(prefix: str, each: Field, texts: Query, is_pill: bool = False) -> Component:
    control_id = f"{prefix}-{each.name}"
    control = each.control(control_id, texts[each.name], texts)
    return labelled(
        control_id,
        each.label,
        dbc.Input(id=control_id, type="hidden") if control is None else control,
        html.Div(id=f"{control_id}-error", className="field-error", role="alert"),
        *([html.Div(each.hint, id=f"{control_id}-hint", className="hint")] if each.hint else []),
        id=f"{control_id}-field",
        className="field" + " half" * each.half,
        title=each.hint if is_pill else None,
        hidden=control is None or each.is_unseen or not each.applies(texts),
    )
