import datetime
from dataclasses import replace

import pytest

from fleetdash.analyses.due import edits
from fleetdash.analyses.due.items import due_items
from fleetdash.errors import InputError
from fleetdash.tables.cells.dates import day_of
from fleetdash.tables.formats.export import to_csv
from fleetdash.tables.kinds.demo import DEMO_ID, demo_fleet
from fleetdash.tables.kinds.edit_checks import When
from fleetdash.tables.kinds.importing import read_data_set
from fleetdash.tables.kinds.readings import NO_READINGS, DataSet
from fleetdash.tables.kinds.schedule.typed import status_table, task_table
from fleetdash.tables.options import ReadOptions
from fleetdash.web.editing.schedule_tab import exported
from fleetdash.web.importer.schedule_files import READERS
from tests.due.support import file
from tests.support import source

TODAY = datetime.date(2026, 3, 15)
DAY = day_of(TODAY)
STATUS = {"aircraft": "A", "day": DAY - 5, "hours": 1190, "hours_per_day": 2, "base": "North"}
TASKS = [
    {"aircraft": "A", "task": "Small", "every_hours": 200, "done_hours": 1000, "tolerance": 0.1},
    {"aircraft": "A", "task": "Large", "every_hours": 600, "done_hours": 700, "includes": "small; Mod"},
    {"aircraft": "A", "task": "Mod", "left_hours": 50},
]


def fleet():
    return edits.with_table(DataSet("F", NO_READINGS, (), status=status_table([STATUS])), task_table(TASKS), True).data


def hours_left(data):
    items = due_items(data, 0.9, TODAY).items
    return dict(zip(items.check, items.remaining_hours, strict=True))


@pytest.mark.parametrize(("done_at", "small_left"), [(1195, 200), (1210, 190), (1250, 180)])
def test_a_task_done_takes_those_it_includes_with_it_and_gives_back_used_tolerance(done_at, small_left):
    done = edits.mark_done(fleet(), "a", "large", When(done_at, DAY), None, TODAY).data
    assert hours_left(done) == {"Small": small_left, "Large": 600}
    assert [edits.status_of(done, "A")[key] for key in ("hours", "day", "base")] == [done_at, DAY, "North"]
    with pytest.raises(InputError, match="last done then or later"):
        edits.mark_done(done, "A", "Large", When(done_at, DAY), None, TODAY)


@pytest.mark.parametrize(
    ("when", "field"), [(When(1195, DAY + 1), "day"), (When(None, DAY), "clock"), (When(9, DAY), "clock")]
)
def test_a_task_cannot_be_done_in_the_future_or_without_its_clock(when, field):
    with pytest.raises(InputError) as refusal:
        edits.mark_done(fleet(), "A", "Small", when, None, TODAY)
    assert refusal.value.field == field


def test_what_remains_does_not_drift_with_a_later_status():
    later = edits.with_table(fleet(), status_table([{"aircraft": "a", "day": DAY, "hours": 1200}]), False).data
    assert (hours_left(later)["Mod"], edits.status_of(later, "A")["base"]) == (40, "North")


def test_a_later_due_list_updates_its_rows_or_replaces_all():
    later = task_table([{"aircraft": "A", "task": "Mod", "next_hours": 1500}])
    assert hours_left(edits.with_table(fleet(), later, False).data) == {"Small": 10, "Large": 110, "Mod": 310}
    assert hours_left(edits.with_table(fleet(), later, True).data) == {"Mod": 310}


def test_two_planners_edit_one_row_and_only_the_same_cell_is_refused():
    seen = edits.row_named(fleet(), "status", "A")
    first = edits.set_row(fleet(), "status", seen, STATUS | {"base": "South"}, TODAY, False).data
    both = edits.set_row(first, "status", seen, STATUS | {"hours_per_day": 3}, TODAY, False).data
    assert [edits.row_named(both, "status", "A")[key] for key in ("base", "hours_per_day")] == ["South", 3]
    for change in ({"base": "West"}, {"hours_per_day": 25}):
        with pytest.raises(InputError) as refusal:
            edits.set_row(first, "status", seen, STATUS | change, TODAY, False)
        assert [refusal.value.field] == list(change)
    assert edits.remove_row(both, "status", "A").data.status is None


@pytest.mark.parametrize("part", ["status", "tasks"])
def test_a_download_reads_back_as_it_was(part):
    demo = demo_fleet(DEMO_ID)
    again = READERS[part](source(to_csv(exported(demo, part))), ReadOptions()).table
    assert again.rows.equals(getattr(demo, part).rows)
    assert again.synthetic


def test_hours_remaining_count_from_the_status_table_even_where_readings_are_later():
    readings = "Aircraft,Date,Hours,Play\nA,2026-01-01,1060,1\nA,2026-02-01,1120,2\nA,2026-03-14,1200,3\n"
    data = replace(read_data_set(file(readings), limit=100), status=status_table([STATUS]))
    stored = edits.with_table(data, task_table([TASKS[2]]), True).data
    assert stored.tasks.rows.next_hours.tolist() == [STATUS["hours"] + 50]
