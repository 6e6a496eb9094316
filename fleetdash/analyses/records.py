"""Results as strict JSON values: no NaN or Infinity, and no digits that are only rounding error."""

import math
from typing import Any

import pandas as pd

DIGITS = 10


def json_number(value: Any) -> Any:
    if isinstance(value, float):
        return float(f"{value:.{DIGITS}g}") if math.isfinite(value) else None
    return None if value is pd.NA else value


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    columns = [list(map(json_number, table[name].tolist())) for name in table.columns]
    names = list(table.columns)
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]
