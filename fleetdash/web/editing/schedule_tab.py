"""A fleet's status table or its due list: the rows, the ways to add to them, and their download."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component
from flask import Response

from fleetdash.analyses.due.edits import KEYS, TITLES, Part, rows_of
from fleetdash.tables.cells.dates import iso_dates
from fleetdash.tables.formats.export import to_csv, to_xlsx
from fleetdash.tables.kinds.readings import DataSet
from fleetdash.web.downloads import attachment
from fleetdash.web.editing.dialog import edit_button
from fleetdash.web.editing.paging import matching, paged, row_filter
from fleetdash.web.editing.schedule_forms import DAYS, LABELS, cell_text
from fleetdash.web.importer.table_upload import upload_panel
from fleetdash.web.parts import card, notes_list
from fleetdash.web.site import Query, Site

_NONE_YET: dict[Part, str] = {
    "status": "It gives each aircraft's hours and cycles on a date. Dated readings can stand in for it.",
    "tasks": "It has a row for each aircraft and scheduled task, limited by hours, cycles or the calendar.",
}


def schedule_tab(site: Site, data: DataSet, query: Query, part: Part) -> list[Component | None]:
    """With a blank `data` in the query, it starts a fleet."""
    rows, data_id, table = rows_of(data, part), query["data"], getattr(data, part)
    tools = [edit_button("Type a row", part, data_id)]
    upload = upload_panel(site, part, data_id, is_open=not len(rows))
    if not len(rows):
        return [card(f"No {TITLES[part]} yet", html.P(_NONE_YET[part]), upload, tools=[each for each in tools if each])]
    for label, extension in (("Excel", "xlsx"), ("CSV", "csv")):
        tools.append(html.A(label, href=site.href(f"/_download/fleet/{data_id}/{part}.{extension}"), download=""))
    choices, is_shown = {}, np.ones(len(rows), dtype=bool)
    for key in KEYS[part]:
        codes, names = pd.factorize(rows[key])
        choices[key] = list(names)
        is_shown &= matching(choices[key], query.get(key, ""))[codes]
    keys = _filled(rows, part)
    shown = paged(
        site,
        query,
        [*(LABELS[part][key] for key in keys), "Change"],
        np.flatnonzero(is_shown),
        partial(_cells, rows, keys, part, data_id),
    )
    title = TITLES[part].capitalize()
    return [
        card(title, upload, row_filter(query, choices), shown, tools=[each for each in tools if each]),
        notes_list(table.notes),
    ]


def register(site: Site) -> None:
    @site.app.server.get(site.route("/_download/fleet/<data_id>/<any(status, tasks):part>.<any(csv, xlsx):extension>"))
    def download_rows(data_id: str, part: Part, extension: str) -> Response:
        data = site.workspace.data_sets.get(data_id)
        cells, title = exported(data, part), TITLES[part].capitalize()
        # Without the byte-order mark, Excel garbles anything but ASCII.
        content = to_csv(cells).encode("utf-8-sig") if extension == "csv" else to_xlsx({title: cells})
        return attachment(f"{data.name} {TITLES[part]}.{extension}", content)


def exported(data: DataSet, part: Part) -> list[list[Any]]:
    """Under headings that the reader takes again."""
    rows = rows_of(data, part)
    columns: dict[str, Any] = {}
    for key in _filled(rows, part):
        if key in DAYS:
            columns[LABELS[part][key]] = iso_dates(rows[key].to_numpy())
        elif key == "tolerance":
            columns["Tolerance"] = [text and f"{text} %" for text in map(partial(cell_text, key), rows[key])]
        else:
            columns[LABELS[part][key]] = rows[key].astype(object).where(rows[key].notna(), None).to_numpy()
    if (rows.fault != "").any():
        columns["Remarks"] = rows.fault.to_numpy()
    title = [["Synthetic data"]] if data.synthetic else []
    return [*title, list(columns), *map(list, zip(*columns.values(), strict=True))]


def _filled(rows: pd.DataFrame, part: Part) -> list[str]:
    return [key for key in LABELS[part] if key in KEYS[part] or (rows[key].notna() & (rows[key] != "")).any()]


def _cells(rows: pd.DataFrame, keys: list[str], part: Part, data_id: str, at: int) -> list[Any]:
    row = rows.iloc[at]
    edit = partial(edit_button, data_id=data_id, aircraft=row["aircraft"], subject=row.get("task", ""))
    changes = [edit("Mark done", "task-done")] if part == "tasks" else []
    changes += [edit("Edit", part), edit("Remove", f"remove-{part}")]
    if row["fault"]:
        changes.append(html.Div(row["fault"], className="field-error"))
    return [*(cell_text(key, row[key]) for key in keys), changes]
