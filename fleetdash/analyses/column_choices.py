"""The keys `columns` and `failed_values`, as a scenario writes them and as the reader takes them."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator

from fleetdash.errors import InputError
from fleetdash.phrases import quoted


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


def _is_table(given: Any) -> Any:
    if not isinstance(given, Mapping):
        raise ValueError('it must give each role its heading, as in columns = { ignore = "Remarks" }')
    return given


Entries = Annotated[list[str], BeforeValidator(_texts)]
Columns = Annotated[dict[str, Annotated[list[str], BeforeValidator(_some_texts)]], BeforeValidator(_is_table)]


def roles_by_heading(columns: Mapping[str, list[str]] | None) -> dict[str, str]:
    roles: dict[str, str] = {}
    for role, headings in (columns or {}).items():
        for heading in headings:
            if roles.setdefault(heading, role) != role:
                raise InputError(
                    f"Column {quoted(heading)} cannot be both {roles[heading]} and {role}. Choose one.", "columns"
                )
    return roles
