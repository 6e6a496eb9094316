"""Dates for readings that were stored before dates beside a clock were read."""

from contextlib import suppress
from typing import Any

from dash import html
from dash.development.base_component import Component

from fleetdash.analyses.files import StoredFile
from fleetdash.errors import InputError
from fleetdash.tables.kinds.edits import with_dates
from fleetdash.tables.kinds.importing import read_data_set
from fleetdash.tables.kinds.readings import DataSet, Readings
from fleetdash.web.actions import Done, button
from fleetdash.web.editing.undoing import change_notice, same_page
from fleetdash.web.site import Site

VERB = "Read the dates from the stored files"


def dates_offer(site: Site, data: DataSet, data_id: str) -> Component | None:
    readings = data.readings
    is_dated = readings.day_zero or (readings.day is not None and (readings.day > 0).all())
    if is_dated or not site.workspace.data_sets.has_uploads_from_before_dates(data_id):
        return None
    if (offer := button(VERB, "read-dates", "btn-outline-primary", data=data_id)) is None:
        return None
    words = "Some readings were stored without dates. If their files have dates, they can be read now. "
    return html.P([words, offer], className="notes")


def register(site: Site) -> None:
    def read_dates(values: dict[str, Any]) -> Done:
        data_sets = site.workspace.data_sets
        dated, refusals = [], []
        for version in data_sets.uploading_versions(values["data"]):
            try:
                dated.append(_read_again(*data_sets.uploads(version)))
            except InputError as error:
                refusals.append(str(error))
        try:
            data_id = data_sets.amend(values["data"], lambda latest: with_dates(latest, dated))
        except InputError as error:
            raise InputError(" ".join([str(error), *refusals[:1]])) from None
        return Done([change_notice(site, data_id), *refusals[:1]], same_page(site, values, data_id))

    site.actions["read-dates"] = read_dates


def _read_again(file: StoredFile, limits: StoredFile | None = None) -> Readings:
    """A date column may have been marked as not used, when nothing else could be done with it."""
    used = {name: role for name, role in file.options.columns.items() if role != "ignore"}
    with suppress(InputError):
        return read_data_set(file, None, file.options.model_copy(update={"columns": used})).readings
    return read_data_set(file, limits, file.options).readings
