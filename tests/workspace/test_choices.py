"""The choices that are stored with a file. The exponential mean, total hours over failures, shows how it was read."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from fleetdash.analyses.files import StoredFile
from fleetdash.questions import ANALYSES
from fleetdash.tables.options import ReadOptions
from fleetdash.workspace.backup import back_up
from fleetdash.workspace.choices import EarlierChoice, headings_key
from fleetdash.workspace.database import DATABASE_FILE, Location
from fleetdash.workspace.restoring import restore
from fleetdash.workspace.store import Workspace
from tests.support import FILES, three_aircraft

CENSOR = b"Hours,Censor\n100,0\n200,0\n300,0\n600,1\n"
TWO_CLOCKS = b"TSN,TSO,Code\n1000,100,7\n1500,200,7\n2100,300,7\n1400,600,4\n"
CHOICES = ReadOptions(columns={"TSO": "life", "Code": "status"}, failed_values=("7",))
HEADINGS = headings_key("Lives", ["TSN", "TSO", "Code"])


def answer(workspace, file_id, **keys):
    return ANALYSES["early-failures"].result({"lives": file_id, **keys}, workspace.sources).to_json()


@pytest.mark.parametrize(
    ("keys", "mean"),
    [
        ({}, 1200 / 3),
        ({"failed_values": 4}, 1200 / 1),
        ({"failed_values": [4.0, "7"]}, 1200 / 4),
        ({"columns": {"life": "TSN"}}, 6000 / 3),
        ({"columns": {"life": "A", "ignore": ["TSO"], "status": "code"}}, 6000 / 3),
    ],
)
def test_a_stored_file_is_read_as_chosen_unless_the_scenario_says_otherwise(workspace, keys, mean):
    file_id = workspace.attachments.add("lives", StoredFile("a.csv", TWO_CLOCKS, CHOICES))
    assert answer(workspace, file_id, **keys)["exponential_mttf"] == pytest.approx(mean)


def test_files_of_the_last_release_keep_their_reading(tmp_path):
    shutil.copy(FILES / "workspace-0003.sqlite", tmp_path / DATABASE_FILE)
    with closing(sqlite3.connect(tmp_path / DATABASE_FILE)) as database, database:
        database.executemany(
            "INSERT INTO attachments (id, kind, name, created_at, content) VALUES (?, 'lives', 'a.csv', ?, ?)",
            [
                ("censor", "2026-01-05 10:00:00", CENSOR),
                ("clocks", "2026-01-05 11:00:00", b"TSN,TSO\n900,100\n700,300"),
            ],
        )
    workspace = Workspace(tmp_path)
    censor = answer(workspace, "censor")
    assert censor["exponential_mttf"] == pytest.approx(1200 / 3)
    assert any("failed_values" in warning for warning in censor["warnings"])
    assert any("earlier release" in warning for warning in censor["warnings"])
    assert workspace.attachments.file("clocks").options == ReadOptions(never_ask=True)
    assert any("TSO" in warning for warning in answer(workspace, "clocks")["warnings"])
    readings, *_ = workspace.data_sets.uploads(workspace.data_sets.entries()[0].id)
    assert readings.options.never_ask


def test_a_backup_carries_the_choices(workspace, tmp_path):
    lives = StoredFile("a.csv", TWO_CLOCKS, CHOICES, HEADINGS)
    limits = StoredFile("limits.csv", b"limits", ReadOptions(columns={"Red line": "upper"}), "of limits")
    readings = StoredFile("log.csv", b"readings", ReadOptions(columns={"Clock": "time"}), "of readings")
    file_id = workspace.attachments.add("lives", lives)
    data_id = workspace.data_sets.add(three_aircraft(), [readings, limits], readings.options)
    back_up(workspace.database.engine, tmp_path / "backup.sqlite")
    restored = Workspace(tmp_path / "other")
    restore(Location(tmp_path / "other"), tmp_path / "backup.sqlite")
    assert (restored.attachments.file(file_id), restored.data_sets.uploads(data_id)) == (lives, [readings, limits])
    assert restored.choices.latest("of limits") == EarlierChoice("limits.csv", limits.options)


def test_the_choice_on_offer_is_the_latest_or_the_data_sets_own(workspace):
    def add(name):
        file = StoredFile(name, b"", ReadOptions(columns={name: "time"}), "alike")
        return workspace.data_sets.add(three_aircraft(), [file], file.options)

    first, second = add("first"), add("second")
    assert [workspace.choices.latest("alike", series).file_name for series in ("", first)] == ["second", "first"]
    workspace.bin.delete("fleet", second)
    assert (workspace.choices.latest("alike").file_name, workspace.choices.latest("unlike")) == ("first", None)
    assert headings_key("Lives", ["code", "TSO", "tsn"]) == HEADINGS != headings_key("limits", ["TSN", "TSO", "Code"])
