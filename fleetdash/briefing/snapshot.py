"""A Report as JSON, and back. Stored briefings hold this, so a field may be added, with a default, but none renamed."""

from dataclasses import fields, is_dataclass, replace
from typing import Any, get_args

import numpy as np

from fleetdash.analyses.json_values import json_number
from fleetdash.briefing.text import writable
from fleetdash.reports.chart import Box, Chart, Edge, Node, Series
from fleetdash.reports.report import Column, KeyFigure, Point, Report, ReportTable

MOST_ROWS = 60
_TYPES = {
    kind.__name__: kind
    for kind in (Report, Point, KeyFigure, ReportTable, Column, Chart, Node, Edge, Box, *get_args(Series))
}


def pack_report(report: Report) -> dict[str, Any]:
    tables = [_shortened(table) for table in report.tables]
    points = [replace(point, control=None) for point in report.points]
    # A kind of report may hold more, for its own page.
    plain = Report(**{each.name: getattr(report, each.name) for each in fields(Report)})
    return _pack(replace(plain, tables=tables, points=points, fitted_law=None, calendar=()))


def unpack(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(unpack, value))
    if not isinstance(value, dict):
        return writable(value) if isinstance(value, str) else value
    if "pairs" in value:
        return {unpack(key): unpack(each) for key, each in value["pairs"]}
    return _TYPES[value["type"]](**{name: unpack(each) for name, each in value["fields"].items()})


def _shortened(table: ReportTable) -> ReportTable:
    keys = [*(column.key for column in table.shown_columns), "risk", *(("span", "extrapolated") if table.scale else ())]
    rows = [{key: row.get(key) for key in keys} | {"shown": row.get("shown", {})} for row in table.rows[:MOST_ROWS]]
    left_out = table.rows_left_out + len(table.rows) - len(rows)
    return replace(table, columns=table.shown_columns, rows=rows, rows_left_out=left_out)


def _pack(value: Any) -> Any:
    if is_dataclass(value):
        return {"type": type(value).__name__, "fields": {f.name: _pack(getattr(value, f.name)) for f in fields(value)}}
    if isinstance(value, dict):
        return {"pairs": [[_pack(key), _pack(each)] for key, each in value.items()]}
    if hasattr(value, "__array__") or isinstance(value, range):
        value = np.asarray(value).tolist()
    return list(map(_pack, value)) if isinstance(value, list | tuple) else json_number(value)
