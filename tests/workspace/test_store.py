import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import text
from sqlalchemy.exc import IntegrityError

from fleetdash.briefing.briefing import Briefing, Finding
from fleetdash.briefing.slides import to_pptx
from fleetdash.errors import InputError
from fleetdash.questions import analysis_of
from fleetdash.tables.kinds.demo import demo_fleet
from fleetdash.tables.kinds.limits import Limit
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile
from fleetdash.workspace.database import DATABASE_FILE
from fleetdash.workspace.schema import metadata
from fleetdash.workspace.store import Workspace
from tests.support import FILES, by_name, ranked, read, rows, source, three_aircraft

UPLOAD = source(FILES / "three-aircraft.xlsx")
LATER = "tail,hours,play,pressure,event\na-101,1000,9,203,\nA-200,100,1,209,retired"


def add(workspace, data=None, files=(UPLOAD,)):
    return workspace.data_sets.add(data or three_aircraft(), files, ReadOptions())


def count(workspace, table):
    return workspace.database.rows(text(f"SELECT count(*) FROM {table}"))[0][0]


def test_a_data_set_and_its_bytes_survive_a_restart(workspace, tmp_path, url):
    data_id = add(workspace, demo_fleet("demo"))
    reopened = Workspace(tmp_path, url).data_sets
    assert ranked(reopened.get(data_id)) == ranked(demo_fleet("demo"))
    assert reopened.file(data_id, 0) == UPLOAD


@pytest.mark.parametrize("file", sorted(FILES.glob("workspace-*.sqlite")), ids=lambda file: file.stem)
def test_a_workspace_of_each_released_format_opens_whole(tmp_path, file):
    shutil.copy(file, tmp_path / DATABASE_FILE)
    workspace = Workspace(tmp_path)
    entry = workspace.data_sets.versions(workspace.data_sets.entries()[0].id)[0]
    data = workspace.data_sets.get(entry.id)
    assert (entry.name, rows(data), data.limits) == ("three-aircraft", rows(three_aircraft()), three_aircraft().limits)
    assert workspace.data_sets.file(entry.id, 0) == UPLOAD
    for saved in workspace.scenarios.entries(with_content=True):
        assert analysis_of(saved.content).answer(saved.content, workspace.sources).answer
    for stored in workspace.briefings.entries(with_content=True):
        assert to_pptx(Briefing(stored.name, "", [Finding(**each) for each in stored.content["findings"]]))


def test_the_migrations_build_the_schema(workspace):
    with workspace.database.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


def test_new_limits_make_a_version_and_an_old_page_cannot_overwrite_them(workspace):
    first, other, data_sets = add(workspace), add(workspace), workspace.data_sets
    limits = (Limit("play", upper=5), Limit("pressure"))
    second = data_sets.change(first, 1, "Мой'; DROP TABLE data_sets", limits)
    assert (data_sets.get(second).title, data_sets.get(second).limits) == (
        "Мой'; DROP TABLE data_sets, version 2",
        limits,
    )
    assert data_sets.get(first).limits == data_sets.get(other).limits == three_aircraft().limits
    with pytest.raises(InputError, match="Someone else"):
        data_sets.change(first, 1, "From an old page", limits)


def test_added_readings_make_a_version_that_shows_who_moved(workspace):
    first, data_sets = add(workspace), workspace.data_sets
    second = data_sets.extend(first, read(LATER), [source(LATER, "march.csv")], ReadOptions())
    assert rows(data_sets.get(first)) == rows(three_aircraft())
    assert set(rows(data_sets.get(second))) - set(rows(three_aircraft())) == {
        ("A-101", "play", 1000, 9),
        ("A-101", "pressure", 1000, 203),
        ("A-200", "play", 100, 1),
        ("A-200", "pressure", 100, 209),
    }
    assert (data_sets.file_names(second), data_sets.file(second, 1).name) == ([UPLOAD.name, "march.csv"], "march.csv")
    moves = {row["aircraft"]: row for row in ranked(data_sets.get(second))["moves"]}
    before, now = (by_name(ranked(data_sets.get(each)))["A-101"] for each in (first, second))
    assert (moves["A-101"]["previous_rank"], moves["A-101"]["rank"]) == (before["rank"], 1)
    assert moves["A-101"]["life_change"] == pytest.approx(now["gamma_life"] - before["gamma_life"])
    assert (moves["A-101"]["life_change"] < 0, moves["A-200"]["status"]) == (True, "removed")


def test_a_later_file_corrects_a_reading_and_cannot_change_its_unit(workspace):
    first, data_sets = add(workspace, read("tail,hours,play (mm)\nA,1,1\nA,2,7")), workspace.data_sets
    second = data_sets.get(data_sets.extend(first, read("tail,hours,Play (mm)\nA,1,1\nA,2,2"), [], ReadOptions()))
    assert ([row[3] for row in rows(second)], second.notes[1]) == ([1, 2], "It corrects 1 earlier reading.")
    with pytest.raises(InputError, match="was in mm"):
        data_sets.extend(first, read("tail,hours,play (in)\nA,3,1"), [], ReadOptions())


def test_deleting_can_be_undone_until_the_bin_is_emptied(workspace):
    data_id, saved = add(workspace), workspace.scenarios.add("Mine", "", {})
    for kind, thing in (("fleet", data_id), ("scenario", saved)):
        workspace.bin.delete(kind, thing)
    with pytest.raises(InputError, match="may have been deleted"):
        workspace.data_sets.get(data_id)
    workspace.bin.restore("scenario", saved)
    workspace.bin.empty()
    assert (workspace.scenarios.get(saved).name, count(workspace, "source_files")) == ("Mine", 0)
    assert [what for _, _, what in workspace.changes(2)] == ["Emptied the bin", "Restored the scenario “Mine”"]


def test_the_second_of_two_editors_is_told(workspace):
    saved = workspace.scenarios.add("Plan", "", {"gamma": 0.9})
    workspace.scenarios.change(saved, 1, "Plan", "", {"gamma": 0.8})
    with pytest.raises(InputError, match="the command line changed this scenario"):
        workspace.scenarios.change(saved, 1, "Plan", "", {"gamma": 0.7})
    assert workspace.scenarios.get(saved).content == {"gamma": 0.8}


def test_a_save_that_fails_half_way_leaves_nothing(workspace):
    with pytest.raises(IntegrityError):
        add(workspace, files=[UPLOAD, SourceFile("limits.csv", None)])
    assert [count(workspace, table) for table in ("data_sets", "source_files", "changes")] == [0, 0, 0]


def test_simultaneous_saves_and_additions_all_land(workspace):
    data, briefing = three_aircraft(), workspace.briefings.add("Monday", "", {"all": []})

    def save(number):
        workspace.briefings.amend(briefing, lambda now: (now.name, "", {"all": [*now.content["all"], number]}))
        return add(workspace, replace(data, name=f"Set {number}"))

    with ThreadPoolExecutor(8) as pool:
        assert [workspace.data_sets.get(each).name for each in pool.map(save, range(16))] == [
            f"Set {n}" for n in range(16)
        ]
    assert sorted(workspace.briefings.get(briefing).content["all"]) == list(range(16))


def test_a_newer_workspace_is_refused_unharmed(workspace, tmp_path, url):
    add(workspace)
    with workspace.database.engine.begin() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(InputError, match="newer FleetDash"):
        Workspace(tmp_path, url)
    assert (workspace.database.rows(text("SELECT * FROM alembic_version")), count(workspace, "data_sets")) == (
        [("9999",)],
        1,
    )


def test_a_taken_name_gets_a_number(workspace):
    for _ in range(3):
        workspace.scenarios.add(workspace.scenarios.free_name(" Plan"), "", {})
    assert sorted(each.name for each in workspace.scenarios.entries()) == ["Plan", "Plan (2)", "Plan (3)"]


SAVING = """
import os, sys
from pathlib import Path
from fleetdash.errors import InputError
from fleetdash.tables.table import SourceFile
from fleetdash.workspace.store import Workspace
workspace = Workspace(Path(sys.argv[1]))
if sys.argv[2] == "full":
    import resource
    resource.setrlimit(resource.RLIMIT_FSIZE, (3_000_000, 3_000_000))
try:
    while True:
        print(workspace.attachments.add("lives", SourceFile("a", os.urandom(300_000))), flush=True)
except InputError as error:
    sys.exit(str(error))
"""


@pytest.mark.parametrize("mishap", ["killed", "full"])
def test_nothing_confirmed_is_lost_to_a_kill_or_a_full_disk(tmp_path, mishap):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", SAVING, tmp_path, mishap], **pipes) as saver:
        confirmed = [saver.stdout.readline().strip() for _ in range(6)]
        if mishap == "killed":
            saver.kill()
        confirmed += saver.stdout.read().split()
        assert mishap == "killed" or "Nothing was saved" in saver.stderr.read()
    workspace = Workspace(tmp_path)
    assert {len(workspace.attachments.file(each).content) for each in confirmed} == {300_000}
    assert workspace.database.rows(text("PRAGMA integrity_check")) == [("ok",)]
