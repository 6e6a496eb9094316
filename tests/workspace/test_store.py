import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy.exc import IntegrityError

from fleetdash.errors import InputError
from fleetdash.tables.demo import demo_fleet
from fleetdash.tables.limits import Limit
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile
from fleetdash.workspace.database import DATABASE_FILE
from fleetdash.workspace.schema import metadata
from fleetdash.workspace.store import Workspace
from tests.support import FILES, ranked, rows, source, three_aircraft

UPLOAD = source(FILES / "three-aircraft.xlsx")


def add(workspace, data=None, files=(UPLOAD,)):
    return workspace.add(data or three_aircraft(), files, ReadOptions())


def sql(folder, statement):
    with closing(sqlite3.connect(folder / DATABASE_FILE)) as connection, connection:
        return connection.execute(statement).fetchall()


def test_a_data_set_and_its_bytes_survive_a_restart(tmp_path):
    data_id = add(Workspace(tmp_path), demo_fleet())
    reopened = Workspace(tmp_path)
    assert ranked(reopened.get(data_id)) == ranked(demo_fleet())
    assert reopened.file(data_id, 0) == UPLOAD


def test_a_workspace_of_format_0001_opens_whole(tmp_path):
    shutil.copy(FILES / "workspace-0001.sqlite", tmp_path / DATABASE_FILE)
    workspace = Workspace(tmp_path)
    entry = workspace.entries()[0]
    data = workspace.get(entry.id)
    assert (entry.name, rows(data), data.limits) == ("three-aircraft", rows(three_aircraft()), three_aircraft().limits)
    assert workspace.file(entry.id, 0) == UPLOAD


def test_the_migrations_build_the_schema(tmp_path):
    with Workspace(tmp_path).engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_a_change_shows_at_once_and_leaves_other_data_sets_alone(tmp_path):
    workspace = Workspace(tmp_path)
    mine, theirs = add(workspace), add(workspace)
    limits = (Limit("play", upper=5), Limit("pressure"))
    workspace.change(mine, 1, "Мой'; DROP TABLE data_sets", limits)
    assert (workspace.get(mine).name, workspace.get(mine).limits) == ("Мой'; DROP TABLE data_sets", limits)
    assert workspace.get(theirs).limits == three_aircraft().limits
    with pytest.raises(InputError, match="Someone else"):
        workspace.change(mine, 1, "From an old page", limits)


def test_deleting_takes_the_files_too(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.delete(data_id := add(workspace))
    assert sql(tmp_path, "SELECT count(*) FROM source_files") == [(0,)]
    with pytest.raises(InputError, match="may have been deleted"):
        workspace.get(data_id)


def test_a_save_that_fails_half_way_leaves_nothing(tmp_path):
    workspace = Workspace(tmp_path)
    with pytest.raises(IntegrityError):
        add(workspace, files=[UPLOAD, SourceFile("limits.csv", None)])
    assert sql(tmp_path, "SELECT (SELECT count(*) FROM data_sets), count(*) FROM source_files") == [(0, 0)]


def test_simultaneous_saves_all_land(tmp_path):
    workspace, data = Workspace(tmp_path), three_aircraft()
    with ThreadPoolExecutor(8) as pool:
        ids = list(pool.map(lambda number: add(workspace, replace(data, name=f"Set {number}")), range(24)))
    assert [workspace.get(data_id).name for data_id in ids] == [f"Set {number}" for number in range(24)]


def test_a_newer_workspace_is_refused(tmp_path):
    Workspace(tmp_path)
    sql(tmp_path, "UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(InputError, match="newer FleetDash"):
        Workspace(tmp_path)
