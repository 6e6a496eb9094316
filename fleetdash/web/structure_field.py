"""A block diagram, edited as nested groups. structure_editor.js draws it."""

from dataclasses import dataclass, field
from typing import Any

from fleetdash.analyses.reliability.structure import MOST_ELEMENTS, MOST_NESTING
from fleetdash.web.editor_field import EditorField, json_text


@dataclass(frozen=True)
class StructureField(EditorField):
    editor = "structure"
    names_from: str = field(default="", kw_only=True)  # the field of cards whose names are the members
    noun: str = field(default="element", kw_only=True)

    def parse(self, text: str) -> dict[str, Any]:
        return self.loaded(text, lambda structure: isinstance(structure, dict))

    def show(self, value: dict[str, Any]) -> str:
        return json_text(value)

    def settings(self, prefix: str) -> dict[str, Any]:
        return {
            "namesFrom": prefix + self.names_from,
            "noun": self.noun,
            "deepest": MOST_NESTING,
            "most": MOST_ELEMENTS,
            "ifBlank": self.if_blank,
        }
