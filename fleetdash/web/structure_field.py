"""A block diagram, edited as nested groups. structure_editor.js draws it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from fleetdash.analyses.reliability.structure import MOST_ELEMENTS, MOST_NESTING
from fleetdash.errors import InputError
from fleetdash.web.editor_field import EditorField, json_text
from fleetdash.web.typed_numbers import typed_share


@dataclass(frozen=True)
class StructureField(EditorField):
    editor = "structure"
    names_from: str = field(default="", kw_only=True)  # the field of cards whose names are the members
    noun: str = field(default="element", kw_only=True)
    dependent: bool = field(default=False, kw_only=True)  # it offers shared elements and standby groups

    def parse(self, text: str) -> dict[str, Any]:
        structure: dict[str, Any] = self.loaded(text, lambda structure: isinstance(structure, dict))
        for block in blocks_in(structure):
            if isinstance(block, dict) and isinstance(typed := block.get("switch_chance"), str):
                block["switch_chance"] = self._switch_chance(typed)
        return structure

    def show(self, value: dict[str, Any]) -> str:
        return json_text(value)

    def settings(self, prefix: str) -> dict[str, Any]:
        return {
            "namesFrom": prefix + self.names_from,
            "noun": self.noun,
            "deepest": MOST_NESTING,
            "most": MOST_ELEMENTS,
            "ifBlank": self.if_blank,
            "dependent": self.dependent,
        }

    def _switch_chance(self, typed: str) -> float:
        with suppress(InputError):
            if 0 <= (chance := typed_share(typed)) <= 1:
                return chance
        raise InputError("The chance that the switch works must be from 0 to 1: type 0.95, or 95 %.", self.name)


def blocks_in(structure: object) -> Iterator[Any]:
    """Every group and name, in a structure that has not been checked yet."""
    waiting = [structure]
    while waiting:
        yield (block := waiting.pop())
        if isinstance(block, dict) and isinstance(block.get("of"), list):
            waiting += block["of"]
