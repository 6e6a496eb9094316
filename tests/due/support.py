import datetime
from pathlib import Path

from fleetdash.analyses.due import analysis
from fleetdash.analyses.due.scenario import DueScenario
from fleetdash.api.schedule import with_schedule
from fleetdash.tables.kinds.importing import read_data_set
from fleetdash.tables.table import SourceFile

FILES = Path(__file__).parent / "files"
TODAY = datetime.date(2026, 12, 14)
STATUS = """Aircraft,Date,Hours,Cycles,Hours per day,Cycles per hour,Base
A-1,2026-12-14,1000,2000,2,2,Coast
A-2,2026-12-14,500,900,1,3,Hills
"""
LONG = "Aircraft,Task,Interval hours,Interval cycles,Interval months,Last done date,Last done hours,Last done cycles\n"


def file(content, name="table.csv"):
    return content and SourceFile(name, content.encode() if isinstance(content, str) else content)


def fleet(tasks, status=STATUS, readings=None, limit=None, **corrections):
    data = readings and read_data_set(file(readings), limit=limit)
    return with_schedule(data, file(status), file(tasks), corrections)


def result(data, **settings):
    return analysis.run(DueScenario(**{"today": TODAY} | settings), data)


def items(data, *keys, **settings):
    """By aircraft and check, in order."""
    listed = result(data, **settings).to_json()["items"]
    return {(item["aircraft"], item["check"]): tuple(item[key] for key in keys) for item in listed}
