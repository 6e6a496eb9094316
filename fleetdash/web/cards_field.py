"""A list of things that each have a life law, edited as small cards. cards_editor.js draws them."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from fleetdash.analyses.reliability.laws import LAW_NAMES, Law
from fleetdash.errors import InputError
from fleetdash.models.reliability.life_laws import LAWS
from fleetdash.web.editor_field import EditorField, json_text
from fleetdash.web.form import cell_text
from fleetdash.web.typed_numbers import typed_number, typed_share


@dataclass(frozen=True)
class CardInput:
    """One input on a card: a number, unless it has `choices` or is the name."""

    key: str
    label: str
    choices: Mapping[str, str] | None = None
    blank: str = ""
    shown_by: str = ""  # the entry that must have one of the values `shown_for`
    shown_for: tuple[str, ...] = ()
    double: bool = False
    folded: bool = False
    only_if_filled: bool = False  # it comes with a link or a file
    is_unseen: bool = False  # the block diagram's editor sets it
    is_share: bool = False

    def applies(self, card: Mapping[str, str]) -> bool:
        return not self.shown_by or card.get(self.shown_by) in self.shown_for


def _laws_with(key: str) -> tuple[str, ...]:
    return tuple(name for name, law in LAWS.items() if key in law.parameter_names)


# In the order in which they are shown.
_PARAMETERS = ("mean", "sd", "scale", "shape", "median", "sigma", "variation", "min", "max")
NAME = CardInput("name", "Name", double=True)
LAW = (
    CardInput("law", Law.title_of("name"), LAW_NAMES, double=True),
    *(CardInput(key, Law.title_of(key), shown_by="law", shown_for=_laws_with(key)) for key in _PARAMETERS),
    CardInput("fitted_to", Law.title_of("fitted_to"), double=True, only_if_filled=True),
)


@dataclass(frozen=True)
class CardsField(EditorField):
    """Its value is a list of scenario tables, each with the law's entries gathered under `law`."""

    editor = "cards"
    entries: Sequence[CardInput] = field(default=LAW, kw_only=True)
    noun: str = field(default="law", kw_only=True)
    fewest: int = field(default=1, kw_only=True)
    most: int = field(default=1, kw_only=True)
    fold: str = field(default="", kw_only=True)  # the heading of the folded entries

    def parse(self, text: str) -> list[dict[str, Any]]:
        cards = self.loaded(text, lambda cards: all(isinstance(v, str) for card in cards for v in card.values()))
        tables = []
        for number, card in enumerate(cards, 1):
            filled = [entry for entry in self.entries if entry.applies(card) and card.get(entry.key, "").strip()]
            table = {entry.key: self._value(number, entry, card[entry.key]) for entry in filled}
            law = {"name": table.get("law")} | {
                key: table.pop(key) for key in (*_PARAMETERS, "fitted_to") if key in table
            }
            tables.append(table | {"law": law})
        return tables

    def show(self, value: Sequence[Mapping[str, Any]]) -> str:
        cards = [{**table["law"], "name": None, **table, "law": table["law"]["name"]} for table in value]
        usual = {
            entry.key: next(iter(entry.choices)) for entry in self.entries if entry.choices and not entry.is_unseen
        }
        return json_text([usual | {key: cell_text(v) for key, v in card.items() if v is not None} for card in cards])

    def settings(self, prefix: str) -> dict[str, Any]:
        entries = list(map(asdict, self.entries))
        return {"entries": entries, "noun": self.noun, "fewest": self.fewest, "most": self.most, "fold": self.fold}

    def _value(self, number: int, entry: CardInput, text: str) -> str | float:
        if entry.choices or entry is NAME:
            return text
        try:
            return typed_share(text) if entry.is_share else typed_number(text)
        except InputError as error:
            raise InputError(f"Row {number}, {entry.label}: {error}", self.name) from None
