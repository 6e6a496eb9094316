"""A scenario in words, as the page labels it, with names in place of ids."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any, get_args

from pydantic import BaseModel

from fleetdash.analyses.reliability.laws import LAW_NAMES, Law
from fleetdash.analyses.reliability.structure import Block
from fleetdash.briefing.briefing import day_in_words
from fleetdash.briefing.text import writable
from fleetdash.errors import InputError
from fleetdash.phrases import MONTHS, as_given, listed, percent
from fleetdash.questions import analysis_of
from fleetdash.reports.papers import PAPERS
from fleetdash.tables.kinds.demo import DEMO_NAMES

if TYPE_CHECKING:
    from fleetdash.workspace.store import Workspace

MOST_ROWS, MOST_ENTRIES = 8, 12
Model = type[BaseModel] | None
_ID = re.compile("[0-9a-f]{12}")
# The keys that may hold an id, and what to say if its name is not known.
_STORED = {"data": "A stored fleet", "programme": "A saved programme"}
_STORED |= dict.fromkeys(("lives", "parts", "records"), "A stored file")
_SHARES = {"gamma", "confidence", "service_level", "significance", "tolerance", "switch_chance", "common_cause"}
_SHARES |= {"life_factor", "discount_per_step"}
_DATES = {"today", "start_date", "date"}
# Where a field has no title, or one that makes sense only beside the field above it.
_LABELS = {
    "method": "Method",
    "next": "Chance of each next state",
    "lives": "File of lives",
    "records": "File of inspections",
    "within_days": "Due within (days)",
    "limits": "File of limits",
    "status": "Status table",
}
_CHOICES = {
    "method": {"fleet": "The fleet method", "paper": "The paper's method", "exact": "The exact method"},
    "law": LAW_NAMES,
    "fit_law": LAW_NAMES,
    "only": {"scheduled": "Scheduled items", "forecast": "Wear forecasts", "unknown": "Items of unknown status"},
    "rule": {"none": "none", "delay": "after a delay", "landing": "after each flight"},
    "paper": {key: title for key, (title, _) in PAPERS.items()},
}


def settings_in_words(scenario: Mapping[str, Any], names: Mapping[str, str]) -> dict[str, str]:
    """By label. What is blank, or has no bearing on the answer, is left out."""
    model = _model_of(scenario)
    words = {}
    for key, value in _bearing(scenario).items():
        if key in _STORED and isinstance(value, str):
            text = names.get(value) or DEMO_NAMES.get(value) or (_STORED[key] if _ID.fullmatch(value) else value)
        else:
            text = "Shown as it was saved" if key == "kept_plan" else _words(key, value, _inner(model, key))
        words[writable(_label(model, key))] = writable(text)
    return words


def each_setting(scenario: Mapping[str, Any], names: Mapping[str, str]) -> dict[tuple[str, ...], str]:
    """The same, with a line for every cell of a table, so that two scenarios can be set against each other."""
    model, whole = _model_of(scenario), settings_in_words(scenario, names)
    lines: dict[tuple[str, ...], str] = {}
    for key, value in _bearing(scenario).items():
        label = writable(_label(model, key))
        if key in _STORED and isinstance(value, str):
            lines[label,] = whole[label]
        elif key != "kept_plan":
            lines |= dict(_cells((label,), key, value, _inner(model, key)))
    return lines


def stored_names(scenario: Mapping[str, Any], workspace: "Workspace") -> dict[str, str]:
    names = {}
    for key, stored in stored_ids(scenario).items():
        with suppress(InputError):
            if key == "data":
                entry = workspace.data_sets.entry(stored)
                names[stored] = f"{entry.name}, version {entry.version}"
            elif key == "programme":
                names[stored] = workspace.scenarios.get(stored).name
            else:
                names[stored] = workspace.attachments.file(stored).name
    return names


def stored_ids(scenario: Mapping[str, Any]) -> dict[str, str]:
    return {key: each for key in _STORED if isinstance(each := scenario.get(key), str) and _ID.fullmatch(each)}


def _model_of(scenario: Mapping[str, Any]) -> Model:
    with suppress(InputError):
        return analysis_of(scenario).scenario
    return None


def _bearing(scenario: Mapping[str, Any]) -> dict[str, Any]:
    idle = {"analysis"} if scenario.get("method") == "paper" else {"analysis", "recent_intervals", "significance"}
    return {key: value for key, value in _given(scenario).items() if key not in idle}


def _given(values: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not False and value not in (None, "", [], {})}


def _label(model: Model, key: str) -> str:
    field = model.model_fields.get(key) if model else None
    return _LABELS.get(key) or (field and field.title) or key[:1].upper() + key[1:].replace("_", " ")


def _inner(model: Model, key: str) -> Model:
    """The model of a field's value, or of its rows."""
    waiting = [model.model_fields[key].annotation] if model and key in model.model_fields else []
    while waiting:
        if isinstance(kind := waiting.pop(), type) and issubclass(kind, BaseModel):
            return kind
        waiting += get_args(kind)
    return None


def _is_one(value: Any, model: Model) -> bool:
    """One of that model, and not a table of them by name."""
    if model is None or not isinstance(value, dict):
        return False
    return set(value) <= set(model.model_fields) and not all(isinstance(each, dict) for each in value.values())


def _words(key: str, value: Any, model: Model, in_full: bool = False) -> str:
    if _is_one(value, model):
        return _row_words(value, model)
    if isinstance(value, dict):
        return _rows([f"{name}: {_words(key, each, model)}" for name, each in value.items()])
    if isinstance(value, list):
        texts = [_words(key, each, model) for each in value]
        if any(isinstance(each, dict | list) for each in value):
            return _rows(texts)
        return listed(texts, len(texts) if in_full else MOST_ENTRIES)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if not isinstance(value, str):
        return percent(value) if key in _SHARES else as_given(value)
    if key == "start_month" and (month := re.fullmatch(r"(\d{4})-(0[1-9]|1[0-2])", value)):
        return f"{MONTHS[int(month[2]) - 1]} {month[1]}"
    return day_in_words(value) if key in _DATES else _CHOICES.get(key, {}).get(value, value)


def _rows(texts: list[str]) -> str:
    more = [f"and {len(texts) - MOST_ROWS:,} more"] if len(texts) > MOST_ROWS else []
    return "; ".join([*texts[:MOST_ROWS], *more])


def _row_words(row: dict[str, Any], model: Model) -> str:
    if model is Block:
        return _block_words(row)
    given = _given(row)
    name = given.pop("name", "") or _CHOICES["rule"].get(given.pop("rule", ""), "")
    name = LAW_NAMES.get(name, name) if model is Law else name
    labels = {key: _label(model, key) for key in given}
    cells = ", ".join(
        f"{label[0].lower()}{label[1:]} {_words(key, given[key], _inner(model, key))}" for key, label in labels.items()
    )
    return f"{name} ({cells})" if name and cells else name or cells


def _block_words(block: dict[str, Any]) -> str:
    members = [each if isinstance(each, str) else f"({_block_words(each)})" for each in block["of"]]
    need = "all" if block["need"] == len(members) else block["need"]
    words = f"{need} of {listed(members, len(members))}"
    if block.get("standby"):
        words += ", in cold standby"
    if block.get("switch_chance") is not None:
        words += f" with a switch that works {percent(block['switch_chance'])} of the time"
    return words


def _cells(path: tuple[str, ...], key: str, value: Any, model: Model) -> Iterator[tuple[tuple[str, ...], str]]:
    if isinstance(value, list) and any(isinstance(each, dict | list) for each in value):
        # Rows with names of their own are matched by name, wherever they stand.
        named = {row["name"]: row for row in value if isinstance(row, dict) and row.get("name")}
        value = named if len(named) == len(value) else {f"row {number}": row for number, row in enumerate(value, 1)}
    if not isinstance(value, dict) or (model in (Law, Block) and _is_one(value, model)):
        yield path, _words(key, value, model, in_full=True)
    elif _is_one(value, model):
        for inner, each in _given(value).items():
            yield from _cells((*path, _label(model, inner)), inner, each, _inner(model, inner))
    else:
        for name, each in value.items():
            yield from _cells((*path, name), key, each, model)
