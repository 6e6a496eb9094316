"""The usual briefing on a fleet, made of its pages' own reports."""

from collections import Counter, defaultdict
from dataclasses import replace

from fleetdash.phrases import counted, listed
from fleetdash.reports.chart import Bars, Chart, Tone
from fleetdash.reports.due.changes import MOST_CHANGES
from fleetdash.reports.report import KeyFigure, Report, ReportTable, Risk
from fleetdash.reports.spares.words import average

MOST_NAMED = 4
# By the kind of a change: its key figure, and its words for one aircraft and for several.
CHANGES = {
    "over": ("Newly over a limit", "has gone over a limit", "have gone over a limit"),
    "sooner": ("Due sooner", "is due sooner", "are due sooner"),
    "back": ("Back within limits", "is back within limits", "are back within limits"),
    "later": ("Due later", "is due later", "are due later"),
    "removed": ("Left service", "has left service", "have left service"),
    "new": ("New in the fleet", "is new", "are new"),
}


def status(overview: Report) -> Report:
    first = overview.tables[0]
    charts = [_standings(first), *overview.charts] if first.rows else overview.charts
    return replace(overview, title="Status", charts=charts, tables=[first], lead="")


def falling_due(due: Report, overview: Report | None) -> Report:
    """On the overview's time line, unless that would hide an item that needs action behind its aircraft's first."""
    report = replace(due, title="What falls due")
    if overview is None or _needing_action(overview.tables[0]) != _needing_action(due.tables[0]):
        return report
    return replace(report, tables=[overview.tables[0], *due.tables])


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
    risks: dict[str, Risk] = {"over": "risk", "sooner": "warning"}
    figures = [
        KeyFigure(label, f"{counts[kind]:,}", "aircraft", risks.get(kind) if counts[kind] else None)
        for kind, (label, _, _) in CHANGES.items()
        if counts[kind] or kind in risks
    ]
    rows = [row | {"risk": risks.get(row["kind"])} for row in table.rows]
    return Report(
        "What changed",
        answer,
        overview.basis,
        figures,
        tables=[replace(table, rows=rows)] if rows else [],
        synthetic=overview.synthetic,
        subtitle="In the wear forecasts. Scheduled checks are not compared",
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
    chart = Chart("by-parameter", "Replacements to expect", "Replacements", "", [bars], caption, wide=True)
    subtitle = "An average, from the fleet's readings. It is not a stock to hold"
    return replace(spares, charts=[chart] if names else [], points=(), subtitle=subtitle)


def _needing_action(table: ReportTable) -> int:
    return sum(row["status"] != "ok" for row in table.rows)


def _standings(first: ReportTable) -> Chart:
    names: dict[tuple[str, Tone], list[str]] = defaultdict(list)
    for row in first.rows:
        standing = row["standing"]
        if standing == "Inspect by":
            standing = "Inspect soon" if row["risk"] else "In limits, to inspect again"
        names[standing, row["risk"] or 0].append(row["aircraft"])
    texts = [
        f"{len(each):,}: {listed(each, MOST_NAMED)}" if tone else f"{len(each):,}" for (_, tone), each in names.items()
    ]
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
        x_is_whole=True,
    )
