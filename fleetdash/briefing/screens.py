"""What goes on each slide or screen: a summary, one for each finding, and the appendix. Both media draw these.

Sizes are those of a 16:9 slide, in inches.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from fleetdash.briefing import fitted_charts, fitted_tables
from fleetdash.briefing.briefing import Briefing, Finding
from fleetdash.briefing.fitted_tables import FittedTable
from fleetdash.briefing.remarks import Remarks, remarks_of
from fleetdash.briefing.text import height_of, width_of
from fleetdash.phrases import counted
from fleetdash.reports.chart import Chart
from fleetdash.reports.report import AN_EXAMPLE, KeyFigure, Report

WIDTH, HEIGHT, MARGIN, GUTTER = 13.333, 7.5, 0.5, 0.25
FULL = WIDTH - 2 * MARGIN
HEADLINE_TOP, FOOTER_BOTTOM, APPENDIX_TOP, SUMMARY_TOP = 0.56, 7.3, 0.72, 1.55
HEADLINE_SIZES, SUBTITLE_POINTS, FOOTER_POINTS, FOOTER_WIDTH = (26, 24, 22, 20, 18, 16), 13, 10, FULL - 0.6
# A table of so few rows shares a slide, and a chart that shares one keeps this height.
FEW_ROWS, LEAST_CHART_HEIGHT = 6, 2.9
# Of the summary's columns: the number, the title, the headline and the marks.
SUMMARY_WIDTHS, UNMARKED_WIDTHS = (0.45, 2.7, FULL - 5.2, 2.05), (0.45, 2.7, FULL - 3.4, 0.25)
Block = Chart | FittedTable


@dataclass(frozen=True)
class Headline:
    text: str
    points: float
    under: str  # whatever the one line leaves of the answer, and the report's subtitle

    @property
    def height(self) -> float:
        return height_of(self.text, self.points, FULL, bold=True) + 0.04

    @property
    def under_height(self) -> float:
        return height_of(self.under, SUBTITLE_POINTS, FULL)


@dataclass
class Screen:
    number: int  # of the finding
    finding: Finding
    headline: Headline | None = None  # None in the appendix
    remarks: Remarks = field(default_factory=Remarks)
    blocks: list[Block] = field(default_factory=list)

    @property
    def figures(self) -> Sequence[KeyFigure]:
        return self.finding.report.figures if self.headline else ()

    @property
    def figures_top(self) -> float:
        assert self.headline
        return HEADLINE_TOP + self.headline.height + self.headline.under_height + 0.1

    @property
    def figures_height(self) -> float:
        room = FULL / max(len(self.figures), 3) - 0.4
        words = [height_of(each.label, 12, room) + height_of(each.detail, 11, room) for each in self.figures]
        return 0.48 + max(words) if words else 0

    @property
    def footer(self) -> str:
        notes = [note for note in self.finding.report.notes if note not in self.finding.report.assumed]
        see = f" See the notes for {counted(len(notes), 'remark')} on the data." if notes and self.headline else ""
        return self.finding.source + see

    @property
    def footer_top(self) -> float:
        return FOOTER_BOTTOM - height_of(self.footer, FOOTER_POINTS, FOOTER_WIDTH)

    @property
    def top(self) -> float:
        """Of the room for the blocks and the remarks."""
        if self.headline is None:
            return APPENDIX_TOP
        return self.figures_top + self.figures_height + (0.14 if self.figures else 0.05)

    @property
    def height(self) -> float:
        return self.footer_top - 0.12 - self.top

    @property
    def width(self) -> float:
        return FULL - self.remarks.width - GUTTER if self.remarks.items else FULL

    @property
    def chart_height(self) -> float:
        """What the tables leave."""
        tables = sum(block.height for block in self.blocks if isinstance(block, FittedTable))
        return self.height - tables - GUTTER * max(len(self.blocks) - 1, 0)

    def has_room_for(self, table: FittedTable) -> bool:
        has_chart = any(isinstance(block, Chart) for block in self.blocks)
        return self.chart_height - GUTTER - table.height >= (LEAST_CHART_HEIGHT if has_chart else 0)


@dataclass(frozen=True)
class Entry:
    """A finding's line in the summary."""

    number: int
    title: str
    answer: str
    caution: str
    marks: Sequence[str]
    risk: str

    def height(self, points: float, widths: Sequence[float]) -> float:
        _, title, answer, marks = (width - 0.2 for width in widths)
        words = height_of(self.answer, points, answer, bold=True) + height_of(self.caution, points - 3, answer)
        marked = sum(height_of(line, 10, marks, bold=True) for line in self.mark_lines)
        return 0.12 + max(words, height_of(self.title, points - 1, title), marked)

    @property
    def mark_lines(self) -> Sequence[str]:
        """No mark is broken across lines."""
        for count in range(len(self.marks), 0, -1):
            if width_of(first := " · ".join(self.marks[:count]), 10, bold=True) <= SUMMARY_WIDTHS[-1] - 0.2:
                return [first, *self.marks[count:]]
        return self.marks


@dataclass(frozen=True)
class Summary:
    entries: Sequence[Entry]
    points: float
    left_out: Sequence[str]
    heading: str = "Summary"

    @property
    def left_out_height(self) -> float:
        return 0.5 + sum(height_of(each, 13, FULL - 0.3) + 0.04 for each in self.left_out) if self.left_out else 0

    @property
    def widths(self) -> Sequence[float]:
        return SUMMARY_WIDTHS if any(entry.marks for entry in self.entries) else UNMARKED_WIDTHS

    @property
    def heights(self) -> list[float]:
        return [entry.height(self.points, self.widths) for entry in self.entries]

    @property
    def spare_height(self) -> float:
        return FOOTER_BOTTOM - 0.2 - SUMMARY_TOP - self.left_out_height - sum(self.heights)


def summaries_of(briefing: Briefing) -> list[Summary]:
    """One if it can be. Cautions are spelled out where they fit, and pointed to where they do not."""
    cautions = [each.report.caution for each in briefing.findings]
    spelled, pointed = (
        [_entry(number, each, in_full, cautions[: number - 1]) for number, each in enumerate(briefing.findings, 1)]
        for in_full in (True, False)
    )
    for entries, points in ((spelled, 18), (spelled, 16), (spelled, 14), (pointed, 14), (pointed, 12)):
        if (summary := Summary(entries, points, briefing.left_out)).spare_height >= 0 or not entries:
            return [summary]
    for count in range(1, len(pointed) + 1):
        ends = [len(pointed) * page // count for page in range(count + 1)]
        pages = [Summary(pointed[a:b], 13, briefing.left_out if b == len(pointed) else ()) for a, b in pairwise(ends)]
        if all(page.spare_height >= 0 for page in pages):
            break
    return [replace(page, heading=f"Summary, {number} of {len(pages)}") for number, page in enumerate(pages, 1)]


def screens_of(briefing: Briefing) -> list[Screen]:
    """Each finding's own, and after them the appendix."""
    own, appendix = [], []
    for number, finding in enumerate(briefing.findings, 1):
        screen, whole = _own_screen(number, finding)
        own.append(screen)
        appendix += _appendix(screen, [key for key in finding.shown if key not in whole])
    return own + appendix


def headline_of(report: Report) -> Headline:
    """Nothing is cut: whatever the one line cannot hold is said in the line below it."""
    first, *rest = re.split(r"(?<=\.) (?=[A-Z])", report.answer, maxsplit=1)
    choices = [(report.answer, ""), (report.short_answer, report.answer), (first, "".join(rest))]
    for text, more in choices:
        fitting = [points for points in HEADLINE_SIZES if width_of(text, points, bold=True) <= FULL]
        if text and fitting:
            return Headline(text, fitting[0], " ".join(filter(None, [more, report.subtitle])))
    return Headline(report.answer, HEADLINE_SIZES[-1], report.subtitle)


def _entry(number: int, finding: Finding, in_full: bool, earlier_cautions: list[str]) -> Entry:
    report = finding.report
    cautions = [point.text for point in report.points if point.risk == "risk"][:1]
    if report.caution and report.caution in earlier_cautions:
        cautions.append(f"The caution under {earlier_cautions.index(report.caution) + 1} holds here too.")
    elif report.caution:
        cautions.append(report.caution)
    if report.assumed:
        cautions.append(f"It rests on {counted(len(report.assumed), 'assumed value')}.")
    marks = [*finding.marks, *(["Caution"] if cautions and not in_full else [])]
    risks = {each.risk for each in report.figures[:1]} | {each.risk for each in report.points}
    risk = next((each for each in ("risk", "warning") if each in risks), "")
    # Its mark says so.
    title = finding.title.removesuffix(AN_EXAMPLE) if report.example else finding.title
    return Entry(number, title, report.answer, " ".join(cautions) if in_full else "", marks, risk)


def _own_screen(number: int, finding: Finding) -> tuple[Screen, set[str]]:
    """And the keys of the charts and tables that it gives in full."""
    screen = Screen(number, finding, headline_of(finding.report))
    lead = finding.parts.get(finding.lead or "")
    if lead is None or not (lead.series if isinstance(lead, Chart) else lead.rows):
        screen.remarks = remarks_of(finding, screen.height, [FULL])
        return screen, set()
    screen.remarks = remarks_of(finding, screen.height)
    block: Block
    if isinstance(lead, Chart):
        block, is_whole = fitted_charts.first_part(lead, screen.height)
    else:
        block, is_whole = fitted_tables.first_rows(lead, screen.width, screen.height)
    screen.blocks.append(block)
    whole = {finding.lead or ""} if is_whole else set()
    if isinstance(block, FittedTable) and len(block.rows) <= FEW_ROWS and finding.lead == finding.report.lead:
        whole |= _fill(screen)
    return screen, whole


def _fill(screen: Screen) -> set[str]:
    """A few rows would leave a slide bare, so the report's first chart or its next table follows, if there is room.

    Gives the key of what was added, if all of it was.
    """
    report, room = screen.finding.report, screen.chart_height - GUTTER
    for chart in report.charts[:1]:
        if chart.series and room >= LEAST_CHART_HEIGHT and (fitted := fitted_charts.first_part(chart, room))[1]:
            screen.blocks.append(fitted[0])
            return {f"chart-{chart.key}"}
    for table in report.tables[1:2]:
        rows, is_whole = fitted_tables.first_rows(table, screen.width, room)
        if rows.rows and rows.height <= room and f"table-{table.key}" != screen.finding.lead:
            screen.blocks.append(rows)
            return {f"table-{table.key}"} if is_whole else set()
    return set()


def _appendix(own: Screen, keys: Sequence[str]) -> list[Screen]:
    screens: list[Screen] = []
    height = Screen(own.number, own.finding).height
    for part in (part for key, part in own.finding.parts.items() if key in keys):
        if isinstance(part, Chart):
            pages = fitted_charts.pages_of(part, height) if part.series else []
            screens += [Screen(own.number, own.finding, blocks=[page]) for page in pages]
            continue
        for table in fitted_tables.pages_of(part, FULL, height) if part.rows else []:
            is_short = len(table.rows) <= FEW_ROWS
            hosts = screens[::-1] if is_short else [s for s in screens[-1:] if isinstance(s.blocks[0], FittedTable)]
            if host := next((each for each in hosts if each.has_room_for(table) and _can_shrink(each)), None):
                host.blocks.append(table)
            else:
                screens.append(Screen(own.number, own.finding, blocks=[table]))
    return [screen for screen in screens if not _joins(own, screen)]


def _joins(own: Screen, screen: Screen) -> bool:
    """A few rows that would have a slide to themselves go under the finding's chart, if there is room."""
    table, *others = screen.blocks
    if others or not isinstance(table, FittedTable) or len(table.rows) > FEW_ROWS or not own.blocks:
        return False
    narrower, is_whole = fitted_tables.first_rows(table.as_table(), own.width, own.height)
    if is_whole and own.has_room_for(narrower) and _can_shrink(own):
        own.blocks.append(narrower)
        return True
    return False


def _can_shrink(screen: Screen) -> bool:
    charts = (block for block in screen.blocks if isinstance(block, Chart))
    return all(fitted_charts.first_part(chart, LEAST_CHART_HEIGHT)[1] for chart in charts)
