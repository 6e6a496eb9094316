import datetime
import shutil
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from sqlalchemy import text

from fleetdash.analyses.due.edits import remove_row
from fleetdash.errors import InputError
from fleetdash.tables.kinds import edits
from fleetdash.tables.kinds.demo import DEMO_ID, demo_fleet
from fleetdash.tables.options import ReadOptions
from fleetdash.workspace.backup import back_up
from fleetdash.workspace.changes import Actor
from fleetdash.workspace.database import DATABASE_FILE, Location
from fleetdash.workspace.restoring import restore
from fleetdash.workspace.store import Workspace
from tests.support import FILES, read, rows, source, three_aircraft
from tests.workspace.test_store import LATER, add, count


def excluding(row):
    return partial(edits.exclude, reading=edits.Reading(*row))


def test_a_change_to_the_demo_makes_a_whole_copy_and_undo_is_a_version(workspace, tmp_path, url):
    demo = demo_fleet(DEMO_ID)
    changed = workspace.data_sets.amend(DEMO_ID, excluding(rows(demo)[0]))
    data_sets = Workspace(tmp_path, url).data_sets
    undone = data_sets.get(data_sets.go_back(changed, 1))
    assert (rows(data_sets.get(changed)), data_sets.get(changed).amendments[0][:4]) == (rows(demo)[1:], rows(demo)[0])
    assert (rows(undone), undone.today, undone.synthetic, undone.amendments) == (rows(demo), demo.today, True, ())
    assert np.array_equal(undone.readings.day, demo.readings.day)
    for part in ("status", "tasks"):
        pd.testing.assert_frame_equal(getattr(undone, part).rows, getattr(demo, part).rows, check_dtype=False)
    versions = data_sets.versions(changed)
    assert [each.change.split()[0] for each in versions] == ["Started", "Excluded", "Undid:"]
    assert {(each.name, each.made_by) for each in versions} == {("Copy of the demo fleet", "the command line")}
    with pytest.raises(InputError, match="changed since"):
        data_sets.go_back(changed, 1)


def test_simultaneous_edits_from_one_old_page_all_land(workspace):
    first, all_rows = add(workspace), rows(three_aircraft())
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda row: workspace.data_sets.amend(first, excluding(row)), all_rows[:4]))
    assert rows(workspace.data_sets.get(workspace.data_sets.latest(first).id)) == all_rows[4:]


def test_an_upload_keeps_the_rest_and_edits_keep_the_version_before_it(workspace):
    data_sets, today = workspace.data_sets, datetime.date(2026, 1, 1)
    first = add(workspace, replace(three_aircraft(), tasks=demo_fleet(DEMO_ID).tasks, today=today))
    data_sets.extend(first, read(LATER), [source(LATER)], ReadOptions())
    third = data_sets.amend(first, excluding(rows(three_aircraft())[0]))
    data = data_sets.get(third)
    assert (data.previous().version, data.before_latest_readings().version) == (2, 1)
    assert (data.today, len(data.tasks.rows)) == (today, len(demo_fleet(DEMO_ID).tasks.rows))
    assert data_sets.get(data_sets.go_back(third, 1)).before_latest_readings is None


def test_a_small_change_stores_one_piece_of_a_large_table(tmp_path):
    workspace, tasks = Workspace(tmp_path), demo_fleet(DEMO_ID).tasks
    many = tasks.rows.iloc[[0] * 30_000].assign(task=[f"T{n}" for n in range(30_000)]).reset_index(drop=True)
    first = add(workspace, replace(three_aircraft(), tasks=replace(tasks, rows=many)))
    before = count(workspace, "pieces")
    second = workspace.data_sets.amend(first, lambda data: remove_row(data, "tasks", "H-01", "T7"))
    assert (before > 4, count(workspace, "pieces")) == (True, before + 1)
    assert list(workspace.data_sets.get(second).tasks.rows.task) == [name for name in many.task if name != "T7"]
    workspace.bin.delete("fleet", first)
    workspace.bin.empty()
    assert count(workspace, "pieces") == 0


def test_a_date_that_is_the_clock_is_stored(tmp_path):
    workspace = Workspace(tmp_path)
    data_id = add(workspace, read("Tail,Date,Pin\nA,2025-02-01,9\nA,2025-02-11,8"))
    assert workspace.data_sets.get(data_id).readings.day_zero == 45689


def test_a_viewer_keeps_preferences_and_changes_no_fleet(workspace, tmp_path, url):
    viewer = Workspace(tmp_path, url, lambda: Actor("viewer", is_planner=False))
    for value in ("first", "second"):
        viewer.preferences.set("viewer", "fleet", value)
    back_up(workspace.database.engine, file := tmp_path / "backup.sqlite")
    viewer.preferences.set("viewer", "fleet", "third")
    restore(Location(tmp_path, url), file)
    assert [viewer.preferences.get(user, "fleet") for user in ("viewer", "other")] == ["second", None]
    with pytest.raises(InputError, match="Viewers"):
        viewer.data_sets.amend(DEMO_ID, excluding(rows(demo_fleet(DEMO_ID))[0]))
    assert workspace.database.rows(text("SELECT id FROM data_sets")) == []


def test_format_0005_opens_with_its_dates_tables_and_exclusions(tmp_path):
    shutil.copy(FILES / "workspace-0005.sqlite", tmp_path / DATABASE_FILE)
    workspace = Workspace(tmp_path)
    data = workspace.data_sets.get(workspace.data_sets.latest(workspace.preferences.get("planner", "fleet")).id)
    assert (list(data.status.rows.hours), list(data.tasks.rows.next_hours)) == ([1200], [1230])
    assert (np.nanmax(data.readings.day), data.amendments[0][:4]) == (46096, rows(three_aircraft())[1])
