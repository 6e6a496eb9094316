"""The synthetic fleet that every page opens on."""

from dataclasses import replace

from fleetdash.caching import cached
from fleetdash.resources import shipped_folder
from fleetdash.tables.kinds.importing import read_data_set
from fleetdash.tables.kinds.readings import DataSet
from fleetdash.tables.table import SourceFile

DEMO_ID = "demo"
DEMO_NAME = "Demo fleet"


def demo_files() -> list[SourceFile]:
    names = ("demo-readings.csv", "demo-limits.csv")
    return [SourceFile(name, (shipped_folder("data") / name).read_bytes()) for name in names]


@cached(1)
def demo_fleet() -> DataSet:
    readings, limits = demo_files()
    return replace(read_data_set(readings, limits), name=DEMO_NAME)
