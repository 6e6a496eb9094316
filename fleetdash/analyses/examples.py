"""Scenario files, and the worked examples that ship as such files."""

import json
import tomllib
from typing import Any

import tomli_w

from fleetdash.errors import InputError
from fleetdash.resources import shipped_folder
from fleetdash.tables.cells.names import clean_text
from fleetdash.tables.formats.decoding import decode

MOST_MEGABYTES = 5


def parse_scenario(content: bytes) -> dict[str, Any]:
    """TOML, or JSON if it opens with a brace."""
    if len(content) > MOST_MEGABYTES * 1024**2:
        raise InputError(f"A scenario may be up to {MOST_MEGABYTES} MB. Put long tables in files of their own.")
    text = decode(content)[0].replace("\r\n", "\n").replace("\r", "\n")
    is_json = text.lstrip().startswith("{")
    try:
        return json.loads(text, object_pairs_hook=_each_key_once) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"The scenario is not valid {'JSON' if is_json else 'TOML'}: {error}.") from None


def example(analysis: str) -> dict[str, Any]:
    return parse_scenario((shipped_folder("data") / f"{analysis}.toml").read_bytes())


def examples_of(analysis: str) -> list[dict[str, Any]]:
    """Every shipped scenario that asks that question."""
    files = sorted(shipped_folder("data").glob(f"{analysis}*.toml"))
    return [parse_scenario(file.read_bytes()) for file in files]


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    seen: dict[str, Any] = {}
    for key, value in pairs:
        if key in seen:
            raise ValueError(f"the key {key} is given twice")
        seen[key] = value
    return seen


def scenario_text(values: dict[str, Any], remark: str) -> str:
    """As TOML, under a comment."""
    return f"# {clean_text(remark)}\n{tomli_w.dumps(values)}"
