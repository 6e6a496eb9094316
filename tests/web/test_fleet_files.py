"""Files that give a fleet more than its readings."""

from dataclasses import replace

import pytest
from flask import g
from sqlalchemy import text

from fleetdash.analyses.files import StoredFile
from fleetdash.tables.formats.export import to_xlsx
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile
from fleetdash.web.app import create_app
from fleetdash.web.importer import new_data
from fleetdash.web.importer.stored_dates import dates_offer
from fleetdash.web.settings import Settings
from fleetdash.workspace.changes import Actor
from tests.support import read, rows

LOG = "Aircraft,Date,Hours,Play\nA,2026-01-01,100,2\nA,2026-02-01,200,3"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    server = create_app(Settings(workspace=tmp_path_factory.mktemp("workspace"))).server
    with server.test_request_context():
        g.actor = Actor("planner", is_planner=True)
        yield server.extensions["fleetdash"]


def test_one_workbook_gives_readings_limits_status_and_due_list(site):
    sheets = {
        "Status": "Aircraft,Date,Hours\nA,2026-02-10,220",
        "Log": LOG,
        "Limits": "Parameter,Upper\nPlay,10",
        "Due list": "Aircraft,Task,Remaining hours\nA,Oil,30",
    }
    book = to_xlsx({name: [line.split(",") for line in cells.splitlines()] for name, cells in sheets.items()})
    token = site.uploads.hold(SourceFile("all.xlsx", book))
    data = site.workspace.data_sets.get(new_data._store(site, token, new_data.DraftShown(), "All", "", ["", "", "10"]))
    assert (rows(data), list(data.status.rows.hours), list(data.tasks.rows.next_hours)) == (
        rows(read(LOG)),
        [220],
        [250],
    )


def test_readings_stored_without_their_dates_gain_them_from_their_file(site):
    dated, data_sets = read(LOG), site.workspace.data_sets
    options = ReadOptions(columns={"Date": "ignore"})
    undated = replace(dated, readings=replace(dated.readings, day=None))
    first = data_sets.add(undated, [StoredFile("log.csv", LOG.encode(), options, "")], options)
    with site.workspace.database.engine.begin() as connection:
        connection.execute(text("UPDATE data_sets SET made_by = ''"))
    assert dates_offer(site, data_sets.get(first), first)
    site.actions["read-dates"]({"data": first, "path": "/data", "query": ""})
    latest = data_sets.latest(first).id
    assert list(data_sets.get(latest).readings.day) == list(dated.readings.day)
    assert dates_offer(site, data_sets.get(latest), latest) is None
