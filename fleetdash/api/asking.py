"""The two ways to ask a question from Python."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fleetdash.analyses.examples import parse_scenario
from fleetdash.analyses.forecast.scenario import Method
from fleetdash.analyses.scenario import DEFAULT_GAMMA
from fleetdash.api.answer import Answer
from fleetdash.api.fleet import COLUMN_KEYS, Fleet, data_of
from fleetdash.api.scenarios import Places, answered
from fleetdash.api.sources import read_file, source_of
from fleetdash.errors import InputError
from fleetdash.tables.options import ReadOptions


def rank(fleet: Fleet, *, gamma: float = DEFAULT_GAMMA, method: Method | None = None, **settings: Any) -> Answer:
    """Rank aircraft by the time that each has left with probability `gamma`.

    `method` is "fleet" or "paper"; unset, it is the best one available. `settings` are the other flags of
    `fleetdash rank`, with underscores: `horizon`, `group_by`, `recent_intervals` and `significance`.
    """
    data_of(fleet)
    if misplaced := [key for key in settings if key in COLUMN_KEYS or key in ReadOptions.model_fields]:
        raise InputError(f"{misplaced[0]}: that is about reading the file, so give it to read_fleet.", misplaced[0])
    return run(settings | {"analysis": "ranking", "data": fleet, "gamma": gamma, "method": method})


def run(scenario: Mapping[str, Any] | str | os.PathLike[str]) -> Answer:
    """Answer a scenario: a dict, or the path of a TOML or JSON file. Its `analysis` key names the question.

    In a dict, `data` may be a Fleet, any file may be a DataFrame, and any list an array or a Series.
    """
    if isinstance(scenario, str | os.PathLike):
        folder, values = Path(scenario).expanduser().parent, parse_scenario(read_file(Path(scenario)).content)
    elif isinstance(scenario, Mapping):
        folder, values = Path(), dict(scenario)
    else:
        raise InputError(f"A scenario is a dict or the path of a file, and this is a {type(scenario).__name__}.")
    # A scenario holds only names, so what is already in memory goes by the name of its key.
    fleets = {f"<{key}>": data_of(value) for key, value in values.items() if isinstance(value, Fleet)}
    tables = {f"<{key}>": source_of(value, key) for key, value in values.items() if isinstance(value, pd.DataFrame)}
    named = {key: f"<{key}>" if f"<{key}>" in fleets | tables else _plain(value) for key, value in values.items()}
    workspace = os.environ.get("FLEETDASH_WORKSPACE")
    places = Places(
        folder, Path(workspace) if workspace else None, os.environ.get("FLEETDASH_DATABASE_URL"), tables, fleets
    )
    analysis, _, result = answered(named, places)
    return Answer(result, analysis.report(result))


def _plain(value: Any) -> Any:
    """As JSON would hold it."""
    if isinstance(value, np.ndarray | np.generic | pd.Series | pd.Index):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return value
