"""The synthetic fleets that ship with FleetDash."""

import datetime
from dataclasses import replace

from fleetdash.caching import cached
from fleetdash.resources import shipped_folder
from fleetdash.tables.kinds.importing import read_data_set
from fleetdash.tables.kinds.readings import DataSet
from fleetdash.tables.kinds.schedule.both import read_schedule
from fleetdash.tables.options import ReadOptions
from fleetdash.tables.table import SourceFile

# The fleet that pages open on.
DEMO_ID = "demo-2"
DEMO_TODAY = datetime.date(2026, 12, 14)
# Undated, and measured from new. No page offers it, but scenarios name it, or name no data and so mean it.
FIRST_DEMO_ID = "demo"
DEMO_NAMES = {DEMO_ID: "Demo fleet", FIRST_DEMO_ID: "First demo fleet"}
_FILES = {
    DEMO_ID: ("demo-2/readings.csv", "demo-2/limits.csv", "demo-2/status.csv", "demo-2/due-list.csv"),
    FIRST_DEMO_ID: ("demo-readings.csv", "demo-limits.csv"),
}


def demo_files(demo_id: str) -> list[SourceFile]:
    paths = [shipped_folder("data") / name for name in _FILES[demo_id]]
    return [SourceFile(path.name, path.read_bytes()) for path in paths]


@cached(len(_FILES))
def demo_fleet(demo_id: str) -> DataSet:
    readings, limits, *schedule = demo_files(demo_id)
    data = replace(read_data_set(readings, limits), name=DEMO_NAMES[demo_id])
    if not schedule:
        return data
    status, tasks = read_schedule((schedule[0], ReadOptions()), (schedule[1], ReadOptions()))
    return replace(data, status=status, tasks=tasks, today=DEMO_TODAY)
