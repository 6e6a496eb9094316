import shutil

import numpy as np
import pandas as pd
import pytest

import fleetdash
from fleetdash.api.fleet import data_of
from fleetdash.errors import InputError
from fleetdash.tables.kinds.merging import merged
from fleetdash.tables.options import ReadOptions
from fleetdash.workspace.database import DATABASE_FILE
from fleetdash.workspace.store import Workspace
from tests.support import FILES, notes, read, rows

BOTH = {"mode": "condition", "OAT": "condition"}
LOG = "aircraft,hours,mode,OAT (°C),play\nB,10,Hover,21.5,3\nA,20,cruise,,2\nA,10,hover,-4,1\nB,20,hover,n/a,4\n"


def under(data):
    """By condition, its name or number at each reading."""
    return {
        each.name: [None if np.isnan(v) else each.labels[int(v)] if each.labels else v for v in each.values.tolist()]
        for each in data.readings.conditions
    }


def test_names_and_numbers_follow_their_readings():
    data = read(LOG, columns=BOTH)
    assert [row[3] for row in rows(data)] == [1, 2, 3, 4]
    assert under(data) == {"mode": ["hover", "cruise", "hover", "hover"], "OAT": [-4, None, 21.5, None]}
    assert data.readings.conditions[1].unit == "°C"
    later = data.readings.only(data.readings.time > 10, [])
    assert later.conditions[0].values.tolist() == [0, 1]


def test_with_a_row_per_reading_a_condition_is_shared_only_within_its_inspection():
    text = "aircraft,hours,parameter,value,OAT\nA,1,x,1,15\nA,1,y,2,\nA,2,x,3,\nA,2,y,4,\nA,3,x,5,7\nA,3,y,6,8"
    assert under(read(text, columns={"OAT": "condition"})) == {"OAT": [15, None, 7, 15, None, 8]}


def test_with_a_column_per_aircraft_a_rows_condition_holds_for_each():
    data = read('hours,mode,A-1,A-2\n1,hover,1,2\n2,cruise,3,\n3,"""",5,6', columns={"mode": "condition"})
    assert under(data) == {"mode": ["hover", "cruise", "cruise", "hover", "cruise"]}
    assert "every aircraft in that row" in notes(data)


def test_a_word_among_numbers_is_a_blank_and_is_reported():
    text = "aircraft;hours;OAT;play\n" + "".join(f"A;{n};{n},5;1\n" for n in range(9)) + "A;9;warm;1"
    data = read(text, columns={"OAT": "condition"})
    assert under(data)["OAT"][-2:] == [8.5, None]
    assert "“warm”, in row 11" in notes(data)
    assert not data.readings.faults


def test_readings_at_one_time_under_different_conditions_are_not_repeats():
    text = "aircraft,hours,mode,play\nA,1,hover,2\nA,1,cruise,1\nA,2,hover,2\nA,2,cruise,2\n"
    data = read(text, columns={"mode": "condition"})
    assert (len(rows(data)), notes(data)) == (4, "")
    assert "Kept 1 repeat" in notes(read(text + "A,1,hover,0.5", columns={"mode": "condition"}))


def test_later_readings_bring_their_conditions():
    more = "aircraft,hours,Mode,OAT,play\nA,30,climb,9,5\nA,10,,,1\nB,10,HOVER,30,3.5\n"
    whole = merged(read(LOG, columns=BOTH), read(more, columns=BOTH))
    assert [row[3] for row in rows(whole)] == [1, 2, 5, 3.5, 4]
    assert under(whole) == {"mode": ["hover", "cruise", "climb", "hover", "hover"], "OAT": [-4, None, 9, 30, None]}


def test_either_file_may_lack_a_condition():
    with_them, without = read(LOG, columns=BOTH), read("aircraft,hours,play\nA,15,9")
    assert under(merged(with_them, without))["OAT"] == [-4, None, None, 21.5, None]
    assert under(merged(without, with_them))["mode"] == ["hover", None, "cruise", "hover", "hover"]
    assert "do not say what “mode” and “OAT”" in notes(merged(with_them, without))


@pytest.mark.parametrize(
    ("more", "columns", "words"),
    [
        ("aircraft,hours,OAT,play\nA,30,9,5", {}, "“OAT” is an operating condition"),
        ("aircraft,hours,OAT (°F),play\nA,30,9,5", {"OAT": "condition"}, "was in °C, and is now in °F"),
        ("aircraft,hours,OAT,play\nA,30,hot,5", {"OAT": "condition"}, "was in numbers"),
    ],
)
def test_later_conditions_that_do_not_fit_are_refused(more, columns, words):
    with pytest.raises(InputError, match=words):
        merged(read(LOG, columns=BOTH), read(more, columns=columns))


def test_from_python():
    frame = pd.DataFrame({"aircraft": "A", "hours": [1, 2], "iced": [True, False], "play": [1, 2]})
    assert len(set(under(data_of(fleetdash.read_fleet(frame, condition_column="iced")))["iced"])) == 2
    with pytest.raises(InputError, match="“play” cannot be both value and condition"):
        fleetdash.read_fleet(frame, condition_column="play", value_column="play")


def test_conditions_are_stored_and_outlive_a_change_of_limits(tmp_path):
    data, data_sets = read(LOG, columns=BOTH), Workspace(tmp_path).data_sets
    first = data_sets.add(data, [], ReadOptions())
    second = data_sets.change(first, 1, "renamed", read(LOG, limit=9, columns=BOTH).limits)
    assert second != first
    assert under(Workspace(tmp_path).data_sets.get(second)) == under(data)


@pytest.mark.parametrize("released", ["0001", "0003", "0004"])
def test_released_workspaces_open_with_the_conditions_that_they_had(tmp_path, released):
    shutil.copyfile(FILES / f"workspace-{released}.sqlite", tmp_path / DATABASE_FILE)
    data_sets = Workspace(tmp_path).data_sets
    stored = under(data_sets.get(data_sets.entries()[0].id))
    given = {name: [each for each in values if each is not None] for name, values in stored.items()}
    assert given == ({"mode": ["hover", "cruise"], "OAT": [-4.5]} if released == "0004" else {})
