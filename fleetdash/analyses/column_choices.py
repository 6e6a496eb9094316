"""The keys `columns` and `failed_values`, as a scenario writes them and as the reader takes them."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator

from fleetdash.errors import InputError
from fleetdash.phrases import quoted
from fleetdash.tables.cells.names import name_key
from fleetdash.tables.options import ReadOptions


def _texts(given: Any) -> list[str]:
    """One entry or several. A number or a truth value stands for the cell that shows it."""
    entries = list(given) if isinstance(given, list | tuple) else [given]
    if not all(isinstance(entry, str | int | float) for entry in entries):
        raise ValueError("it must be a text or a number, or a list of them")
    return [repr(entry).removesuffix(".0") if isinstance(entry, float) else str(entry) for entry in entries]


def _some_texts(given: Any) -> list[str]:
    if not (texts := _texts(given)):
        raise ValueError("it needs 1 or more entries")
    return texts


def _flat_table(given: Any) -> Any:
    if not isinstance(given, Mapping):
        raise ValueError('it must give each role its heading, as in columns = { ignore = "Remarks" }')
    # TOML makes a table of `parts.age = …`, which stays one key here.
    flat: dict[Any, Any] = {}
    for key, value in given.items():
        flat |= {f"{key}.{role}": each for role, each in value.items()} if isinstance(value, Mapping) else {key: value}
    return flat


Entries = Annotated[list[str], BeforeValidator(_texts)]
Columns = Annotated[dict[str, Annotated[list[str], BeforeValidator(_some_texts)]], BeforeValidator(_flat_table)]


def roles_by_heading(columns: Mapping[str, list[str]] | None) -> dict[str, str]:
    roles: dict[str, str] = {}
    for role, headings in (columns or {}).items():
        for heading in headings:
            if roles.setdefault(heading, role) != role:
                raise InputError(
                    f"Column {quoted(heading)} cannot be both {roles[heading]} and {role}. Choose one.", "columns"
                )
    return roles


def overridden(stored: ReadOptions, own: ReadOptions) -> ReadOptions:
    """`own` takes over each setting, role and heading that it names."""
    if own.sheet is not None and own.sheet != stored.sheet:
        # The stored choices were about another table.
        stored = ReadOptions(decimal=stored.decimal, never_ask=stored.never_ask)
    roles = set(own.columns.values()) - {"ignore"}
    headings = set(map(name_key, own.columns))
    kept = {name: role for name, role in stored.columns.items() if role not in roles and name_key(name) not in headings}
    changes = own.model_dump(exclude_defaults=True) | {"columns": kept | own.columns}
    if "status" in roles and _status(own) != _status(stored):
        changes["failed_values"] = own.failed_values
    return stored.model_copy(update=changes)


def _status(options: ReadOptions) -> set[str]:
    return {name_key(heading) for heading, role in options.columns.items() if role == "status"}
