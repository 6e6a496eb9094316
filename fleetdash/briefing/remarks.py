"""The column of words beside a finding's chart: the planner's remark, the report's points, and its cautions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from fleetdash.briefing.briefing import Finding
from fleetdash.briefing.text import height_of
from fleetdash.phrases import counted
from fleetdash.reports.report import STILL_THE_EXAMPLE

# In inches. The column is widened only when nothing else will make its cautions fit.
WIDTHS, INDENT, GAP = (3.3, 4.4, 5.6), 0.16, 0.11
SIZES = (13, 12, 11)
# Past this many points to act on, the chart gives up no more of its room to them.
ENOUGH_URGENT = 4
Kind = Literal["remark", "point", "risk", "warning", "caution", "more"]


@dataclass(frozen=True)
class Remark:
    text: str
    kind: Kind


@dataclass(frozen=True)
class Remarks:
    items: Sequence[Remark] = ()
    points: float = SIZES[0]
    width: float = 0

    @property
    def is_partial(self) -> bool:
        return any(item.kind == "more" for item in self.items)

    @property
    def heights(self) -> list[float]:
        room = self.width - INDENT
        return [
            sum(height_of(line, self.points, room, item.kind == "remark") for line in item.text.splitlines())
            for item in self.items
        ]

    @property
    def height(self) -> float:
        return sum(self.heights) + GAP * len(self.items)


def remarks_of(finding: Finding, height: float, widths: Sequence[float] = WIDTHS) -> Remarks:
    """Points that do not fit are counted, and left to the notes: the plain ones first. A caution always stays."""
    items = _items(finding)
    if not items:
        return Remarks()
    plain = [n for n, item in enumerate(items) if item.kind == "point" and STILL_THE_EXAMPLE not in item.text]
    urgent = [n for kind in ("risk", "warning") for n, item in enumerate(items) if item.kind == kind]
    tries = [(widths[0], points, 0) for points in SIZES]
    spare = len(plain) + len(urgent[ENOUGH_URGENT:])
    tries += [(width, SIZES[-1], count) for width in widths for count in range(spare + 1)]
    tries += [(widths[-1], SIZES[-1], count) for count in range(spare + 1, len(plain) + len(urgent) + 1)]
    for width, points, count in tries:
        dropped = set([*plain[::-1], *urgent[::-1]][:count])
        kept = [item for n, item in enumerate(items) if n not in dropped]
        if dropped:
            to_act_on = f", {count - len(plain):,} of them to act on" if count > len(plain) else ""
            kept.append(Remark(f"The notes have {counted(count, 'more point')}{to_act_on}.", "more"))
        if (remarks := Remarks(kept, points, width)).height <= height:
            break
    return remarks


def _items(finding: Finding) -> list[Remark]:
    report = finding.report
    items = [Remark(" ".join(finding.remark.split()), "remark")] if finding.remark.strip() else []
    items += [Remark(point.text, point.risk or "point") for point in report.points]
    if report.caution:
        items.append(Remark(report.caution, "caution"))
    if report.assumed:
        # Where each value came from is in brackets at its end, and is left to the notes.
        values = ["– " + re.sub(r" \([^()]*\)\.$", "", note) for note in report.assumed]
        items.append(Remark("\n".join(["Assumed, since they were not given:", *values]), "caution"))
    return items
