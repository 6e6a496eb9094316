"""The usual briefing on a fleet, made of its pages' own reports."""

from collections import Counter, defaultdict
from dataclasses import replace
from typing import Any

from fleetdash.phrases import counted, listed
from fleetdash.reports.chart import Bars, Chart, Tone
from fleetdash.reports.due.changes import MOST_CHANGES
from fleetdash.reports.report import KeyFigure, Report, ReportTable, Risk
from fleetdash.reports.spares.words import average

MOST_NAMED, LONGEST_NAMES = 4, 32
# A scale of more aircraft than this has whole ticks of its own accord.
FEW_AIRCRAFT = 12
# As a multiple of the longest bar. Each bar then ends before the middle, which leaves room for its words.
ROOM_FOR_WORDS = 2.2
# By the kind of a change: its key figure, and its words for one aircraft and for several.
CHANGES = {
    "over": ("Newly over a limit", "has gone over a limit", "have gone over a limit"),
    "sooner": ("Due sooner", "is due sooner", "are due sooner"),
    "back": ("Back within limits", "is back within limits", "are back within limits"),
    "later": ("Due later", "is due later", "are due later"),
    "removed": ("Left service", "has left service", "have left service"),
    "new": ("New in the fleet", "is new", "are new"),
}
MOVES = ("sooner", "later")


def status(overview: Report) -> Report:
    first = overview.tables[0]
    charts = [_standings(first), *overview.charts] if first.rows else overview.charts
    return replace(overview, title="Status", charts=charts, tables=[first], lead="")


def falling_due(due: Report, overview: Report | None) -> Report:
    """On the overview's time line, unless that would hide an item that needs action behind its aircraft's first."""
    report = replace(due, title="What falls due")
    if overview is None or _needing_action(overview.tables[0]) != _needing_action(due.tables[0]):
        return report
    return replace(report, tables=[overview.tables[0], *due.tables], lead=overview.lead)


def what_changed(overview: Report) -> Report | None:
    """None if there is nothing earlier to compare with."""
    table = next((each for each in overview.tables if each.key == "changes"), None)
    if table is None:
        return None
    counts = Counter(row["kind"] for row in table.rows)
    at_least = "at least " if len(table.rows) >= MOST_CHANGES else ""
    parts = [
        f"{counts[kind]:,} {words[1 if counts[kind] == 1 else 2]}" for kind, words in CHANGES.items() if counts[kind]
    ]
    answer = f"{table.title}, no wear forecast has moved much."
    if parts:
        parts[0] = parts[0].replace(" ", " aircraft ", 1)
        rest = sum(counts[kind] for kind in [kind for kind in CHANGES if counts[kind]][2:])
        told = [*parts[:2], *([counted(rest, "other has changed", "others have changed")] if rest else [])]
        answer = f"{table.title}, {at_least}{listed(told)}."
    among = f", in the first {MOST_CHANGES} changes" if at_least else ""
    risks: dict[str, Risk] = {"over": "risk", "sooner": "warning"}
    figures = [
        KeyFigure(label, f"{counts[kind]:,}", f"aircraft{among}", risks.get(kind) if counts[kind] else None)
        for kind, (label, _, _) in CHANGES.items()
        if counts[kind] or kind in risks
    ]
    rows = [row | {"risk": risks.get(row["kind"])} for row in table.rows]
    charts = [_moves(rows, table.caption)] if any(row["kind"] in MOVES for row in rows) else []
    return Report(
        "What changed",
        answer,
        overview.basis,
        figures,
        charts=charts or overview.charts,
        tables=[replace(table, rows=rows)] if rows else [],
        synthetic=overview.synthetic,
        subtitle="In the wear forecasts. Scheduled checks are not compared",
        lead="table-changes" if rows and not charts else "",
    )


def wear_replacements(spares: Report) -> Report | None:
    """The spares of a fleet that has none saved: only what its own readings imply. None if they imply nothing."""
    table = next((each for each in spares.tables if each.key == "wear"), None)
    if table is None:
        return None
    expected: dict[str, float] = defaultdict(float)
    extrapolated: dict[str, float] = defaultdict(float)
    for row in table.rows:
        expected[row["parameter"]] += row["expected"]
        extrapolated[row["parameter"]] += row["extrapolated"]
    names = sorted(expected, key=lambda name: -expected[name])
    texts = [
        average(expected[name]) + (f", of which {average(unseen)} extrapolated" if unseen >= 0.05 else "")
        for name, unseen in ((name, extrapolated[name]) for name in names)
    ]
    bars = Bars(names, [expected[name] for name in names], texts, [0] * len(names))
    caption = table.caption.replace(", and apart from any stock above", "")
    subtitle = "An average, from the fleet's readings. It is not a stock to hold"
    if not names:
        return replace(spares, points=(), subtitle=subtitle)
    x_range = 0, ROOM_FOR_WORDS * expected[names[0]]
    chart = Chart("by-parameter", "Replacements to expect", "Replacements", "", [bars], caption, x_range, wide=True)
    figures = [
        KeyFigure("Replacements to expect", average(sum(expected.values())), "on average"),
        KeyFigure("Of them extrapolated", average(sum(extrapolated.values())), "beyond the wear on record"),
        KeyFigure("Most for one parameter", average(expected[names[0]]), names[0]),
    ]
    return replace(spares, figures=figures, charts=[chart], points=(), subtitle=subtitle)


def _moves(rows: list[dict[str, Any]], caption: str) -> Chart:
    """A change that is not a move of the date, such as going over a limit, has words but no bar."""
    is_dated = all(row["days"] is not None for row in rows if row["kind"] in MOVES)
    lengths = [
        abs(row["days"] / 7 if is_dated else row["on_the_clock"]) if row["kind"] in MOVES else 0.0 for row in rows
    ]
    bars = Bars(
        [row["aircraft"] for row in rows],
        lengths,
        [row["what"] for row in rows],
        [row["risk"] or 0 for row in rows],
        alarms=[number for number, row in enumerate(rows) if row["kind"] == "over"],
    )
    label = "Weeks sooner or later" if is_dated else "Sooner or later, on the aircraft's clock"
    x_range = 0, ROOM_FOR_WORDS * max(lengths)
    return Chart("moves", "How far each forecast moved", label, "", [bars], caption, x_range, wide=True)


def _needing_action(table: ReportTable) -> int:
    return sum(row["status"] != "ok" for row in table.rows)


def _urgency(standing: str, tone: Tone) -> int:
    return 0 if tone == "risk" or standing == "Overdue" else 1 if tone == "warning" or standing == "Due soon" else 2


def _count_and_names(names: list[str]) -> str:
    """As many of the names as there is room for beside a bar."""
    lists = (listed(names, most) for most in range(MOST_NAMED, 0, -1))
    fitting = next((each for each in lists if len(each) <= LONGEST_NAMES), "")
    return f"{len(names):,}: {fitting}" if fitting else f"{len(names):,}"


def _standings(first: ReportTable) -> Chart:
    names: dict[tuple[str, Tone], list[str]] = defaultdict(list)
    for row in first.rows:
        standing = row["standing"]
        if standing == "Inspect by":
            standing = "Inspect soon" if row["risk"] else "In limits, to inspect again"
        names[standing, row["risk"] or 0].append(row["aircraft"])
    if not any("unknown" in standing.lower() for standing, _ in names):
        # That there are none is the point.
        tones = {tone for _, tone in names}
        none: dict[tuple[str, Tone], list[str]] = {
            (standing, 0): [] for standing, tone in (("Overdue", "risk"), ("Due soon", "warning")) if tone not in tones
        }
        names = dict(sorted((none | names).items(), key=lambda item: _urgency(*item[0])))
    texts = [_count_and_names(each) if tone else f"{len(each):,}" for (_, tone), each in names.items()]
    counts = [len(each) for each in names.values()]
    bars = Bars([standing for standing, _ in names], counts, texts, [tone for _, tone in names])
    caption = "Each aircraft counts once, by its first item."
    return Chart(
        "standings",
        "How the aircraft stand",
        "Aircraft",
        "",
        [bars],
        caption,
        (0, len(first.rows)),
        wide=True,
        x_is_whole=len(first.rows) <= FEW_AIRCRAFT,
    )
