"""Results as strict JSON values: no NaN or Infinity, and no digits that are only rounding error."""

import math
from dataclasses import is_dataclass
from typing import Any

import numpy as np
import pandas as pd

DIGITS = 10


def json_number(value: Any) -> Any:
    if isinstance(value, float):
        return float(f"{value:.{DIGITS}g}") if math.isfinite(value) else None
    return None if value is pd.NA else value


def strict_json(value: Any) -> Any:
    """Dataclasses, arrays and NumPy numbers, at any depth, as plain values."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    elif is_dataclass(value):
        value = vars(value)
    if isinstance(value, dict):
        return {key: strict_json(each) for key, each in value.items()}
    return list(map(strict_json, value)) if isinstance(value, list | tuple) else json_number(value)


def json_rows(table: pd.DataFrame) -> list[dict[str, Any]]:
    if table.empty:
        return []
    columns = [list(map(json_number, table[name].tolist())) for name in table.columns]
    names = list(table.columns)
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def with_warnings(values: dict[str, Any], warnings: list[str]) -> dict[str, Any]:
    """A program that reads only the JSON must miss nothing that a person would be told."""
    return values | {"warnings": list(dict.fromkeys([*values.get("warnings", []), *filter(None, warnings)]))}
