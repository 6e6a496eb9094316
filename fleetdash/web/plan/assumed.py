"""The figures that a plan was made on, for the bar's menus to show wherever nothing is typed."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from fleetdash.analyses.programme.many_checks.inputs import Inputs, Item
from fleetdash.phrases import counted, date_words
from fleetdash.reports.programme.many_checks.words import Words, hours, in_unit
from fleetdash.web.form import cell_text
from fleetdash.web.plan.fields import EVERY
from fleetdash.web.plan.typed_tables import HOURS, READY, usual

Table = dict[str, list[dict[str, Any]]]
HANGAR = {"key": "hangar", "label": "Hangar", "isText": True}


def assumed(inputs: Inputs, page: str) -> dict[str, Any]:
    words = Words(inputs)
    checks: dict[str, list[Item]] = {}
    for tail in inputs.aircraft:
        for item in tail.items:
            checks.setdefault(item.check, []).append(item)
    flying = {round(sum(period), 1) for period in zip(*inputs.demand.values(), strict=True)}
    blanks = {"most": inputs.most_hours, "least": inputs.least_hours}
    return {
        "menus": {
            "from": f"{date_words(inputs.start_date, inputs.today)}, {counted(inputs.periods, words.period)}",
            "flying": f"{hours(min(flying))} h" if len(flying) == 1 else f"by {words.period}",
            "hangars": str(len(inputs.slots)),
            "checks": str(sum(any(item.days for item in items) for items in checks.values())),
        },
        "blanks": {f"{page}-{name}": cell_text(value) for name, value in blanks.items()},
        "tables": {
            "flying": _by_period(inputs, inputs.demand),
            "hangars": _by_period(inputs, inputs.slots),
            "ready": _by_period(inputs, {READY: inputs.min_ready}),
            "checks": _checks(checks),
            "in_hand": _in_hand(inputs, checks),
            "under_way": _under_way(inputs),
        },
    }


def _by_period(inputs: Inputs, columns: Mapping[str, Sequence[float]]) -> Table:
    words = Words(inputs)
    rows = [{"key": EVERY, "label": f"Every {words.period}", "cells": [cell_text(usual(c)) for c in columns.values()]}]
    for period in range(inputs.periods):
        cells = [cell_text(column[period]) for column in columns.values()]
        rows.append({"key": inputs.date_of(period).isoformat(), "label": words.date(period), "cells": cells})
    return {"rows": rows, "columns": [{"key": name, "label": name or "No type"} for name in columns]}


def _checks(checks: dict[str, list[Item]]) -> Table:
    """Those that take hangar time come first."""
    rows = [
        {
            "key": name,
            "label": name,
            "note": _note(items),
            "cells": [_shared(item.days for item in items), _shared(item.hangar for item in items if item.days)],
        }
        for name, items in sorted(checks.items(), key=lambda each: not any(item.days for item in each[1]))
    ]
    return {"rows": rows, "columns": [{"key": "takes_days", "label": "Days (0: line work)"}, HANGAR]}


def _shared(values: Iterable[object]) -> str:
    texts = set(map(cell_text, values))
    return "varies" if len(texts) > 1 else "".join(texts)


def _note(items: list[Item]) -> str:
    if any(item.kind != "check" for item in items):
        return "from a wear forecast"
    intervals = {
        " or ".join(in_unit(limit.every, limit.unit) for limit in item.limits if limit.every) for item in items
    }
    if len(intervals) > 1:
        return "its interval varies"
    return f"every {interval}" if (interval := intervals.pop()) else "once"


def _in_hand(inputs: Inputs, checks: dict[str, list[Item]]) -> Table:
    rows: list[dict[str, Any]] = [{"key": EVERY, "label": "All checks", "note": "“balanced”, or 0 for none"}]
    for name, items in checks.items():
        recurs = any(item.days and limit.unit == "hours" and limit.every for item in items for limit in item.limits)
        if recurs or name in inputs.in_hand:
            rows.append({"key": name, "label": name, "cells": [cell_text(inputs.in_hand.get(name))]})
    return {"rows": rows, "columns": [{"key": HOURS, "label": HOURS}]}


def _under_way(inputs: Inputs) -> Table:
    rows = [
        {
            "key": tail.name,
            "label": tail.name,
            "cells": [str(tail.busy_days), tail.busy_check, tail.busy_hangar] if tail.busy_days else [],
        }
        for tail in inputs.aircraft
    ]
    days = {"key": "in_hangar_days", "label": "Days still in the hangar"}
    return {"rows": rows, "columns": [days, {"key": "check", "label": "Check", "isText": True}, HANGAR]}
