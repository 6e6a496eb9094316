"""How two scenarios' answers differ, as a Report of its own.

Figures are compared as they are shown. They are rounded to what is known, so no difference is worked out from them.
"""

import datetime
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fleetdash.phrases import LARGE_NUMBERS, MONTHS, NO_VALUE, counted, listed, quoted
from fleetdash.reports.chart import Chart, Line, Rule, Series
from fleetdash.reports.report import STILL_THE_EXAMPLE, Column, KeyFigure, Point, Report, ReportTable

MOST_TOLD = 3
WITHIN = " › "
_NUMBER = re.compile(rf"(\d[\d,]*(?:\.\d+)?)(?: ({'|'.join(LARGE_NUMBERS)}))?")
_DATE = re.compile(rf"(\d\d?) ({'|'.join(month[:3] for month in MONTHS)}) (\d{{4}})")
Row = dict[str, Any]


@dataclass(frozen=True)
class Side:
    name: str
    question: str
    report: Report
    inputs: Mapping[tuple[str, ...], str]


def compared(first: Side, second: Side) -> Report:
    sides, is_alike = (first, second), first.question == second.question
    results = list(_results(first.report.figures, second.report.figures)) if is_alike else []
    statuses, inputs = _statuses(first.report, second.report) if is_alike else [], input_differences(first, second)
    changed = [
        row for row in results if row["first"] != row["second"] and NO_VALUE not in (row["first"], row["second"])
    ]
    from_to = f"From {quoted(first.name)} to {quoted(second.name)}"
    if not is_alike:
        answer = short = "These answer different questions, so their figures cannot be set against each other."
    elif changed:
        answer = f"{from_to}: {_lowered(_sentence(changed[0]))}"
        short = _sentence(changed[0])
    elif first.report.answer != second.report.answer or statuses or any(row["change"] != "same" for row in results):
        answer = short = "The answers differ, though no key figure that both have does."
    else:
        answer = short = "The two give the same answer and the same key figures."
    columns = [Column("first", first.name, "text"), Column("second", second.name, "text")]
    tables = [
        ReportTable(
            "results",
            "Results",
            [Column("result", "Result", "text"), *columns, Column("change", "Change", "text")],
            results,
            "As each page shows them: a change too small for the rounding does not show.",
        ),
        ReportTable("statuses", "Statuses that differ", [Column("item", "Aircraft", "text"), *columns], statuses),
        ReportTable("inputs", "Inputs that differ", [Column("input", "Input", "text"), *columns], inputs),
    ]
    return Report(
        title=f"{quoted(first.name)} compared with {quoted(second.name)}",
        answer=answer,
        short_answer=short,
        basis=_of_each(sides, [side.report.basis for side in sides]),
        charts=_overlaid(first, second) if is_alike else [],
        tables=[table for table in tables if table.rows],
        points=[*_told(statuses, inputs), *_answers(sides), *_doubts(sides)],
        caution=_of_each(sides, [side.report.caution for side in sides]),
        notes=[
            _of_each(sides, [note if note in side.report.notes else "" for side in sides]) for note in _notes(sides)
        ],
        synthetic=any(side.report.synthetic for side in sides),
        example=all(side.report.example for side in sides),
        tables_first=True,
        lead="table-results" if results else "",
    )


def sentences(comparison: Report) -> list[str]:
    """One for each key figure that differs."""
    rows = [row for table in comparison.tables if table.key == "results" for row in table.rows]
    return [_sentence(row) for row in rows if row["change"] not in ("same", "in one only")]


def input_differences(first: Side, second: Side) -> list[Row]:
    """Single values come before the rows of tables."""
    paths = [path for path in {**first.inputs, **second.inputs} if first.inputs.get(path) != second.inputs.get(path)]
    return [
        {"input": WITHIN.join(path), "first": first.inputs.get(path), "second": second.inputs.get(path)}
        for path in sorted(paths, key=len)
    ]


def _overlaid(first: Side, second: Side) -> list[Chart]:
    """The main line of the first chart that both have on the same scales, if it differs."""
    others = {_scales(chart): chart for chart in second.report.charts}
    for chart in first.report.charts:
        other = others.get(_scales(chart))
        if other is None or not (before := _main_line(chart)) or not (after := _main_line(other)):
            continue
        if np.array_equal(before.x, after.x) and np.array_equal(before.y, after.y):
            continue
        series: list[Series] = [
            replace(before, name=f"{first.name}: {before.name}", tone=0, stroke="solid"),
            replace(after, name=f"{second.name}: {after.name}", tone=2, stroke="dash"),
        ]
        rules = [each for each in other.series if isinstance(each, Rule)]
        series += [each for each in chart.series if isinstance(each, Rule) and each in rules]
        x_range, y_range = _spanning(chart.x_range, other.x_range), _spanning(chart.y_range, other.y_range)
        return [replace(chart, key="both", series=series, caption="", x_range=x_range, y_range=y_range, wide=True)]
    return []


def _scales(chart: Chart) -> str:
    kinds = chart.x_is_date, chart.x_is_log, chart.y_is_log
    return repr((chart.key, chart.title, chart.x_label, chart.y_label, chart.x_ticks, chart.y_ticks, kinds))


def _main_line(chart: Chart) -> Line | None:
    """The boldest, or the first of those. A muted one is only there for reference."""
    lines = [each for each in chart.series if isinstance(each, Line) and each.tone != "muted"]
    return max(lines, key=lambda line: line.width, default=None)


def _spanning(first: tuple[float, float] | None, second: tuple[float, float] | None) -> tuple[float, float] | None:
    return (min(first[0], second[0]), max(first[1], second[1])) if first and second else None


def _results(first: Sequence[KeyFigure], second: Sequence[KeyFigure]) -> Iterator[Row]:
    """A label may hold an input, as in “Chance that 7 spares are enough”. Each value then goes with its own."""
    others = {_pattern(each.label): each for each in second}
    for before in first:
        after = others.pop(_pattern(before.label), None)
        if after is None:
            yield {"result": before.label, "first": before.value, "second": NO_VALUE, "change": "in one only"}
            continue
        label = before.label if before.label == after.label else f"{before.label}, then {_lowered(after.label)}"
        row = {"result": label, "first": before.value, "second": after.value}
        yield row | {"change": _change(before.value, after.value)}
    for after in others.values():
        yield {"result": after.label, "first": NO_VALUE, "second": after.value, "change": "in one only"}


def _pattern(text: str) -> str:
    return _NUMBER.sub("#", text).replace("spare is", "spares are").replace("# spares", "# spare")


def _change(before: str, after: str) -> str:
    if before == after:
        return "same"
    if NO_VALUE in (before, after):
        return "in one only"
    if (old := _date(before)) and (new := _date(after)):
        return f"{counted(abs((new - old).days), 'day')} {'later' if new > old else 'sooner'}"
    if _pattern(before) != _pattern(after) or "×" in before or any(month[:3] in before for month in MONTHS):
        return "differs"
    olds, news = _numbers(before), _numbers(after)
    if before.startswith("1 in "):
        return "rarer" if news > olds else "more often"
    # As in “18 of 24”: only the first number may have moved.
    if olds[1:] != news[1:] or olds == news or "−" in before or before.startswith("-"):
        return "differs"
    return "up" if news > olds else "down"


def _numbers(text: str) -> list[float]:
    return [float(digits.replace(",", "")) * LARGE_NUMBERS.get(word, 1) for digits, word in _NUMBER.findall(text)]


def _date(text: str) -> datetime.date | None:
    found = _DATE.fullmatch(text)
    months = [month[:3] for month in MONTHS]
    return datetime.date(int(found[3]), months.index(found[2]) + 1, int(found[1])) if found else None


def _sentence(row: Row) -> str:
    how = {"differs": "", "up": "up ", "down": "down "}.get(row["change"], f"{row['change']}, ")
    return f"{row['result']}, {how}from {row['first']} to {row['second']}."


def _lowered(text: str) -> str:
    return text[:1].lower() + text[1:] if text[1:2].islower() else text


def _statuses(first: Report, second: Report) -> list[Row]:
    before, after = _standings(first), _standings(second)
    return [
        {"item": item, "first": before.get(item), "second": after.get(item)}
        for item in {**before, **after}
        if before.get(item) != after.get(item)
    ]


def _standings(report: Report) -> dict[str, str]:
    """Of each aircraft, or in a due list of each item."""
    rows = [row for table in report.tables[:1] for row in table.rows if "standing" in row and "aircraft" in row]
    is_by_item = any(table.key == "due" for table in report.tables[:1])
    return {f"{row['aircraft']}, {row['check']}" if is_by_item else row["aircraft"]: row["standing"] for row in rows}


def _told(statuses: list[Row], inputs: list[Row]) -> list[Point]:
    def moves(rows: list[Row], key: str, missing: str) -> str:
        told = [f"{row[key]}, from {row['first'] or missing} to {row['second'] or missing}" for row in rows[:MOST_TOLD]]
        rest = [f"and {len(rows) - MOST_TOLD:,} more"] if len(rows) > MOST_TOLD else []
        return "; ".join(told + rest)

    points = [Point(f"Status: {moves(statuses, 'item', 'not listed')}.")] if statuses else []
    return [*points, Point(f"Inputs: {moves(inputs, 'input', 'not given')}." if inputs else "The inputs are the same.")]


def _answers(sides: Sequence[Side]) -> list[Point]:
    if sides[0].report.answer == sides[1].report.answer:
        return [Point(f"Both: {sides[0].report.answer}")]
    return [Point(f"{quoted(side.name)}: {side.report.answer}") for side in sides]


def _doubts(sides: Sequence[Side]) -> list[Point]:
    """What either page says must be known, and whatever in it is not the planner's own."""
    points = []
    if sides[0].report.example != sides[1].report.example:
        name = quoted(next(side.name for side in sides if side.report.example))
        points.append(Point(f"{STILL_THE_EXAMPLE}: all of {name}."))
    said = {p.text: p for side in sides for p in side.report.points if p.risk or STILL_THE_EXAMPLE in p.text}
    for text, point in said.items():
        texts = [text if any(each.text == text for each in side.report.points) else "" for side in sides]
        points.append(Point(_of_each(sides, texts), risk=point.risk))
    if assuming := [quoted(side.name) for side in sides if side.report.assumed]:
        points.append(Point(f"Some values were assumed in {listed(assuming)}; the notes list them."))
    return points


def _notes(sides: Sequence[Side]) -> list[str]:
    return list(dict.fromkeys(note for side in sides for note in side.report.notes))


def _of_each(sides: Sequence[Side], texts: Sequence[str]) -> str:
    """Once if both say the same, and otherwise each under its name."""
    if texts[0] == texts[1]:
        return texts[0]
    return " ".join(f"{quoted(side.name)}: {text}" for side, text in zip(sides, texts, strict=True) if text)
