"""The planner's corrections on a preview, and those offered from an earlier file with the same headings."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from pydantic import BaseModel

from fleetdash.analyses.files import StoredFile
from fleetdash.analyses.scenario import validated
from fleetdash.errors import InputError
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile
from fleetdash.web.importer.understood import Status, Understood
from fleetdash.workspace.choices import EarlierChoice, headings_key

Read = TypeVar("Read", bound=Understood)
FAILED, RUNNING = "failed", "running"
_VALUES = {True: FAILED, False: RUNNING, None: ""}
# With other values of these, the table has other columns.
LAYOUT = ("shape", "sheet", "header_row", "separator", "encoding")
# What the same headings give reason to expect again.
OFFERED = {"columns", "shape", "time_unit", "date_order"}


class Offer(BaseModel):
    """The choices made for an earlier file with the same headings."""

    file_name: str
    choices: dict[str, Any]  # ReadOptions
    statuses: dict[str, bool]  # whether each of its entries was said to mean a failure

    @classmethod
    def of(cls, earlier: EarlierChoice | None, statuses: Sequence[Status] = ()) -> "Offer | None":
        if earlier is None:
            return None
        choices = earlier.options.model_dump(mode="json", include=OFFERED, exclude_defaults=True)
        meanings = {each.text: bool(each.failed) for each in statuses}
        return cls(file_name=earlier.file_name, choices=choices, statuses=meanings) if choices or meanings else None


class Shown(BaseModel):
    """What a preview shows, kept in the browser. A control that differs from it has been corrected."""

    settings: dict[str, Any] = {}
    chosen: dict[str, Any] = {}  # ReadOptions, beside the settings
    roles: dict[str, str] = {}  # by heading
    shared_roles: list[str] = []  # a second column with one of these joins the first, and does not replace it
    controls: list[tuple[str, str]] = []  # each column's heading, and the value of its control
    statuses: list[tuple[str, str]] = []  # each entry, and the value of its control
    headings: str = ""
    may_offer: bool = True
    offer: Offer | None = None
    takes_offer: bool = False

    @classmethod
    def of_stored(cls, options: ReadOptions, setting_names: Collection[str]) -> "Shown":
        given = options.model_dump(mode="json", exclude_defaults=True)
        settings = {name: str(given.pop(name)) for name in setting_names if name in given}
        return cls(settings=settings, chosen=given, may_offer=False)

    @property
    def options(self) -> ReadOptions:
        return validated(ReadOptions, self.chosen | self.settings)

    def to_store(self, file: SourceFile) -> StoredFile:
        return StoredFile(file.name, file.content, self.options, self.headings)


@dataclass(frozen=True)
class Controls:
    """The values on the page just now."""

    roles: Sequence[str] = ()
    statuses: Sequence[str] = ()
    offer: Sequence[bool] = ()  # its tick box, if there is one
    settings: Mapping[str, str | None] | None = None

    @property
    def given_settings(self) -> dict[str, str]:
        return {name: text for name, text in (self.settings or {}).items() if text and text.strip()}


def follow(
    before: Shown,
    controls: Controls,
    read: Callable[[ReadOptions], Read],
    earlier: Callable[[str], Offer | None],
) -> tuple[Read, Shown]:
    """Read the file with the corrections so far. Raises only for a setting that makes no sense."""
    shown = _corrected(before, controls)
    understood = read(shown.options)
    headings = headings_key(understood.kind, understood.labels) if understood.table else shown.headings
    takes_offer_now = shown.takes_offer and not before.takes_offer
    if headings != shown.headings:
        shown = _with_offer(shown, headings, earlier(headings) if shown.may_offer else None)
        if takes_offer_now := shown.takes_offer:
            understood = read(shown.options)
    if takes_offer_now and shown.offer and shown.offer.statuses:
        _take_offered_statuses(shown, shown.offer, understood)
        understood = read(shown.options)
    # Answers stand while other entries still wait for theirs.
    answers = {text: value == FAILED for text, value in shown.statuses if value and understood.question}
    statuses = [replace(each, failed=answers.get(each.text, each.failed)) for each in understood.statuses]
    understood = replace(understood, statuses=tuple(statuses))
    shown.roles = {column.label: role for column, role in understood.roles.items()}
    shown.shared_roles = list(understood.shared_roles)
    shown.controls = [
        (column.label, "" if understood.is_asked_about(column) else understood.roles.get(column, ""))
        for column in (understood.table.columns if understood.table else ())
    ]
    shown.statuses = [(each.text, _VALUES[each.failed]) for each in statuses]
    return understood, shown


def setting_refusal(error: InputError) -> str:
    return str(error).replace("_", " ").capitalize()


def _corrected(before: Shown, controls: Controls) -> Shown:
    shown = before.model_copy(deep=True)
    shown.settings = dict(controls.given_settings)
    if any(shown.settings.get(name) != before.settings.get(name) for name in LAYOUT):
        shown.chosen, shown.statuses, shown.takes_offer = {}, [], False
    elif controls.offer and bool(controls.offer[0]) != before.takes_offer:
        shown.takes_offer = not before.takes_offer
        shown.chosen = dict(shown.offer.choices) if shown.offer and shown.takes_offer else {}
        shown.statuses = []
    else:
        _take_statuses(shown, controls.statuses)
        for (label, was), role in zip(before.controls, controls.roles, strict=False):
            if role.strip() and role != was:
                _take_role(shown, label, role)
    if (shown.chosen, shown.settings) != (before.chosen, before.settings):
        # Once an old file is corrected, its doubts are asked like any other's.
        shown.chosen.pop("never_ask", None)
    return shown


def _take_role(shown: Shown, label: str, role: str) -> None:
    columns = shown.chosen.get("columns", {})
    # With a column for the aircraft and one for the parameter, there is room for only one of values.
    is_only_value = role == "value" and {"parameter", "aircraft"} <= set(shown.roles.values())
    if role in shown.shared_roles and not is_only_value:
        columns = columns | {name: given for name, given in shown.roles.items() if given == role}
    elif role != "ignore":
        columns = {name: given for name, given in columns.items() if given != role}
    shown.chosen["columns"] = columns | {label: role}
    if (role == "status") != (shown.roles.get(label) == "status"):
        # The entries were another column's.
        shown.chosen.pop("failed_values", None)
        shown.statuses = []


def _take_statuses(shown: Shown, values: Sequence[str]) -> None:
    answers = {text: value.strip() for (text, _), value in zip(shown.statuses, values, strict=False)}
    if len(answers) != len(shown.statuses) or list(answers.items()) == shown.statuses:
        return
    given = [value for value in answers.values() if value]
    if len(given) == 1 and answers.keys() == {"0", "1"}:
        answers = {text: value or (RUNNING if FAILED in given else FAILED) for text, value in answers.items()}
    shown.statuses = list(answers.items())
    if all(answers.values()):
        shown.chosen["failed_values"] = [text for text, value in answers.items() if value == FAILED]


def _with_offer(shown: Shown, headings: str, offer: Offer | None) -> Shown:
    changes: dict[str, Any] = {"headings": headings, "offer": offer, "takes_offer": offer is not None}
    if offer:
        changes["chosen"] = dict(offer.choices)
    return shown.model_copy(update=changes)


def _take_offered_statuses(shown: Shown, offer: Offer, understood: Understood) -> None:
    """An entry that the earlier file did not hold is left to the reader, who may ask. It is not taken as a survivor."""
    earlier = {text.casefold(): failed for text, failed in offer.statuses.items()}
    meanings = {each.text: earlier.get(each.text.casefold(), each.failed) for each in understood.statuses}
    shown.statuses = [(text, _VALUES[failed]) for text, failed in meanings.items()]
    if meanings and None not in meanings.values():
        shown.chosen["failed_values"] = [text for text, failed in meanings.items() if failed]
