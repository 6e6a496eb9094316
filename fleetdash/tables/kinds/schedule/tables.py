"""A checked status table and a checked due list.

A `day` is a date as a spreadsheet numbers it (see `cells.dates`). A blank number is NaN, and a blank text is empty.
"""

from dataclasses import dataclass

import pandas as pd

STATUS_TEXTS = (
    "aircraft",
    "type",
    "base",
    "fault",  # what is wrong with the row, in words
)
STATUS_NUMBERS = ("day", "hours", "cycles", "hours_per_day", "cycles_per_hour")

TASK_TEXTS = (
    "aircraft",
    "task",
    "hangar",
    "includes",  # the tasks that are done with it, divided by semicolons
    "fault",
)
TASK_NUMBERS = (
    # The interval. Years are kept as months.
    *("every_hours", "every_cycles", "every_days", "every_months"),
    # Last done.
    *("done_hours", "done_cycles", "done_day"),
    # Next due.
    *("next_hours", "next_cycles", "next_day"),
    # Remaining, as of the aircraft's status.
    *("left_hours", "left_cycles", "left_days"),
    "tolerance",  # a share of the interval
    "takes_days",
)


@dataclass(frozen=True, eq=False)
class StatusTable:
    rows: pd.DataFrame  # one for each aircraft, with the columns STATUS_TEXTS and STATUS_NUMBERS
    notes: tuple[str, ...] = ()
    synthetic: bool = False


@dataclass(frozen=True, eq=False)
class TaskTable:
    rows: pd.DataFrame  # one for each aircraft and task, with the columns TASK_TEXTS and TASK_NUMBERS
    notes: tuple[str, ...] = ()
    synthetic: bool = False
