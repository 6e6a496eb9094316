"""A scenario's failures and survivors, as the lives to fit."""

from dataclasses import dataclass

import numpy as np

from fleetdash.analyses.early_failures.scenario import MOST_UNITS, EarlyFailuresScenario
from fleetdash.analyses.files import OpenFile, blaming
from fleetdash.analyses.scenario import refusal
from fleetdash.caching import cached
from fleetdash.models.early_failures.lives import Lives, Tally
from fleetdash.phrases import amount, counted, listed, quoted
from fleetdash.tables.kinds.lives import LifeTable, read_lives


@dataclass(frozen=True, eq=False)
class Records:
    lives: Lives
    running: Tally  # the survivors that can still fail: not those that failed in another mode
    modes: dict[str, int]  # the failures of each
    mode: str | None  # the one that is fitted
    notes: tuple[str, ...]

    @property
    def other_failures(self) -> int:
        return self.lives.survivors.total - self.running.total


def life_table(scenario: EarlyFailuresScenario, open_file: OpenFile) -> LifeTable:
    if scenario.lives is not None:
        with blaming("lives"):
            file = open_file(scenario.lives)
            return read_lives(file, scenario.options_for(file, scenario.columns))
    failures = scenario.failure_hours
    time = np.array([*failures, scenario.survivor_hours or max(failures)])
    count = np.append(np.ones(len(failures)), (scenario.units or 0) - len(failures))
    return LifeTable(time, np.arange(len(time)) < len(failures), count, "h", (), synthetic=False)


@cached(4)
def records_of(table: LifeTable, failure_mode: str | None) -> Records:
    time, failed, count = table.time, table.failed, table.count
    entry = np.zeros_like(time) if table.entry_age is None else table.entry_age
    if not 0 < count.sum() <= MOST_UNITS or not ((time - entry) * count).any():
        raise refusal("lives", f"it must hold 1 to {MOST_UNITS:,} units, and some must have run")
    if (unwatched := (count > 0) & np.where(failed, entry >= time, entry > time)).any():
        age, life = (amount(each[unwatched][0], table.time_unit) for each in (entry, time))
        raise refusal("lives", f"a life of {life} must be longer than the unit's age at entry, {age}")
    after = time if table.last_seen_working is None else np.maximum(table.last_seen_working, entry)
    mode_of = np.full(len(time), -1) if table.mode is None else table.mode
    modes = {name: round(count[failed & (mode_of == i)].sum()) for i, name in enumerate(table.mode_names)}

    mode, fitted, notes = None, failed, []
    if failure_mode is not None:
        mode = _named_mode(failure_mode, table.mode_names)
        fitted = failed & (mode_of == table.mode_names.index(mode))
        # A unit that failed in another mode between two inspections ran, on average, half way.
        time = np.where(failed & ~fitted, (after + time) / 2, time)
        if unnamed := round(count[failed & (mode_of < 0)].sum()):
            notes.append(
                f"The mode is not given for {counted(unnamed, 'failure')}, taken here as of other modes. "
                f"If any was {quoted(mode)}, the life is shorter."
            )
    elif len(modes) > 1:
        each = listed([f"{quoted(name)} ({failures:,})" for name, failures in modes.items()])
        notes.append(f"The failure modes are fitted together: {each}. Set the failure mode to fit one alone.")
    lives = Lives.of(time, fitted, count, after, entry)
    return Records(lives, Tally.of(time[~failed], count[~failed]), modes, mode, tuple(notes))


def _named_mode(wanted: str, names: tuple[str, ...]) -> str:
    if not names:
        raise refusal("failure_mode", "the file names no failure modes")
    alike = [name for name in names if name.casefold().split() == wanted.casefold().split()]
    if not alike:
        known = listed([quoted(name) for name in names], most=12)
        raise refusal("failure_mode", f"the file has no mode {quoted(wanted)}. It has {known}")
    return wanted if wanted in alike else alike[0]
