"""What a page opens with: its address first, then what this planner last typed there, then the fleet's own figures.

The browser keeps what was typed (typed_inputs.js), under keys that are made here. It is used only where the address is
bare, or says `resume` as the side bar's do. The address is then rewritten to hold it all, so a copy of it is exact.
"""

from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

from fleetdash.errors import InputError
from fleetdash.web.chosen_fleet import chosen_fleet, series_of
from fleetdash.web.forecast_fields import CARRIED, HORIZON
from fleetdash.web.form import Choice, Date, Field
from fleetdash.web.site import Query, Site

if TYPE_CHECKING:
    from fleetdash.web.question import Question


def is_of_one_fleet(question: "Question", field: Field) -> bool:
    """Whether its text would mean something else, or nothing, in another fleet."""
    if question.fleet_field is None or field.name == "data":
        return False
    is_chosen_from_data = isinstance(field, Choice) and callable(field.choices)
    return is_chosen_from_data or isinstance(field, Date) or field.name in question.fleet_field.resets


def storage_key(question: "Question", field: Field, series: str) -> str | None:
    if field.name == "data" or field.is_unseen:
        return None
    owner = "fleet-pages" if question.fleet_field and field.name in CARRIED else question.name
    return f"{owner}/{series if is_of_one_fleet(question, field) else ''}/{field.name}"


def opening_query(site: Site, question: "Question", address: Query, typed: Mapping[str, str]) -> dict[str, str]:
    query = {name: text for name, text in address.items() if name not in ("resume", "fleet")}
    is_resumed = not address or "resume" in address
    if "saved" in address and not is_resumed:
        with suppress(InputError):  # The page itself says that the scenario is gone.
            if data_id := question.opened(site, query).get("data"):
                chosen_fleet(site, {"data": data_id})
        return query
    series = ""
    if question.fleet_field:
        if address.get("data") != "" or not _offers(question.fleet_field, "", query):
            query["data"] = chosen_fleet(site, address)
        series = series_of(site, query["data"])
        if address.get("fleet", series) != series:
            query.pop(HORIZON.name, None)
    if is_resumed:
        for field in question.fields:
            text = typed.get(storage_key(question, field, series) or "")
            if text is not None and _offers(field, text, query):
                query.setdefault(field.name, text)
    if question.fleet_figures:
        query = question.fleet_figures(query["data"]) | query
    return query or {"analysis": question.name}


def _offers(field: Field, text: str, query: Query) -> bool:
    if not isinstance(field, Choice):
        return True
    return text in (field.choices(query) if callable(field.choices) else field.choices)
