"""The programme as a workbook that is ready to print. Text is only ever written as text, so none becomes a formula."""

import datetime
import io
import math
from collections.abc import Sequence
from typing import Any

from fleetdash.reports.programme.many_checks.grid import Cell, grid_rows, grid_totals
from fleetdash.reports.programme.many_checks.report import PlanReport
from fleetdash.reports.programme.many_checks.words import Words, forecast_remarks, short_label, visit_label

CHECK, FORECAST, UNDER_WAY, RISK = "#332288", "#00786b", "#526071", "#9c1d13"
PALE = {CHECK: "#dcd7f2", FORECAST: "#cdeae6", UNDER_WAY: "#dde3ea"}
SHEETS = {"visits": "Visits", "line-work": "Line work", "moved": "What moved", "flown": "Planned against flown"}
A4 = 9
# More periods than this across one landscape page cannot be read.
PERIODS_A_PAGE = 27
WIDEST_COLUMN, WIDEST_SENTENCE, LINE_HEIGHT, TALLEST_ROW = 50, 130, 15, 409
LONGEST_TEXT = 32_767
KEY = (
    "Figures are hours to fly. Dark: in the hangar. Pale, with a bar: a short visit, and then those hours. "
    "Purple: a check. Green: from a wear forecast. ◆ pinned, ! overdue, × grounded."
)
HEADING = {"bold": True, "bottom": 1, "bg_color": "#e6eef6"}


def to_workbook(report: PlanReport) -> bytes:
    import xlsxwriter  # Only downloads need it, and the command starts faster without.

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        book = _Book(workbook, report)
        book.grid()
        tables = {table.key: table for table in report.tables}
        for key, name in SHEETS.items():
            if key in tables:
                book.table(name, tables[key].cells())
        if "causes" in tables:
            book.table("Causes", tables["causes"].cells(), WIDEST_SENTENCE)
        book.table("Inputs", tables["inputs"].cells())
        book.table("Inputs by period", _by_period(report))
        book.table("Checks", _checks(report))
        about = [report.answer, report.subtitle, *(point.text for point in report.points), report.basis]
        lines = dict.fromkeys([report.title, *about, *report.warnings])
        book.table("About", [[line] for line in lines if line], WIDEST_SENTENCE)
    return output.getvalue()


def _by_period(report: PlanReport) -> list[list[Any]]:
    inputs = report.result.inputs
    columns: dict[str, Sequence[Any]] = {f"{Words(inputs).period.capitalize()} of": report.result.dates}
    columns |= {f"Hours to fly: {name or 'no type'}": figures for name, figures in inputs.demand.items()}
    columns |= {f"Slots: {name}": figures for name, figures in inputs.slots.items()}
    columns["Aircraft to keep ready"] = inputs.min_ready
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _checks(report: PlanReport) -> list[list[Any]]:
    rows: list[list[Any]] = [["Aircraft", "Check", "Days", "Hangar", "Unit", "Left at the start", "Every", "Tolerance"]]
    for tail in report.result.inputs.aircraft:
        for item in tail.items:
            check = [tail.name, item.check, item.days, item.hangar if item.days else None]
            limits = [[limit.unit, limit.left, limit.every, limit.tolerance] for limit in item.limits]
            rows += [check + limit for limit in limits or [[None] * 4]]
    return rows


class _Book:
    def __init__(self, workbook: Any, report: PlanReport) -> None:
        self.workbook = workbook
        self.report = report
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}

    def format(self, look: dict[str, Any]) -> Any:
        key = tuple(sorted(look.items()))
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(look)
        return self._formats[key]

    def write(self, sheet: Any, row: int, column: int, value: Any, look: dict[str, Any]) -> None:
        if isinstance(value, datetime.date):
            sheet.write_datetime(row, column, value, self.format({"num_format": "d mmm yyyy"} | look))
        elif value is None or value == "":
            sheet.write_blank(row, column, None, self.format(look))
        elif isinstance(value, str):
            sheet.write_string(row, column, value[:LONGEST_TEXT], self.format(look))
        else:
            sheet.write_number(row, column, value, self.format(look))

    def sheet(self, name: str, heading_row: int, pages_across: int = 1) -> Any:
        sheet = self.workbook.add_worksheet(name)
        sheet.set_landscape()
        sheet.set_paper(A4)
        sheet.set_margins(0.4, 0.4, 0.5, 0.7)
        sheet.fit_to_pages(pages_across, 0)
        sheet.repeat_rows(heading_row)
        sheet.repeat_columns(0)
        sheet.freeze_panes(heading_row + 1, 1)
        sheet.hide_gridlines(2)
        sheet.set_footer(f"&L&A&C{'Synthetic data' if self.report.synthetic else ''}&RPage &P of &N")
        return sheet

    def table(self, name: str, rows: list[list[Any]], widest: int = WIDEST_COLUMN) -> None:
        sheet = self.sheet(name, 0)
        widths = [min(max(map(_length, column)) + 3, widest) for column in zip(*rows, strict=True)]
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        for number, row in enumerate(rows):
            lines = max(math.ceil(_length(value) / (width - 3 or 1)) for value, width in zip(row, widths, strict=True))
            sheet.set_row(number, min(LINE_HEIGHT * max(lines, 1), TALLEST_ROW))
            look = {"bottom": 1, "bottom_color": "#dde3ea"} if number else HEADING
            for column, value in enumerate(row):
                self.write(sheet, number, column, value, look | {"text_wrap": True, "valign": "top", "align": "left"})

    def grid(self) -> None:
        result, top = self.report.result, 4
        periods = result.inputs.periods
        sheet = self.sheet("Plan", top, math.ceil(periods / PERIODS_A_PAGE))
        sheet.set_column(0, 0, min(max(14, *(len(name) + 2 for name in result.names)), WIDEST_COLUMN))
        sheet.set_column(1, periods, 6.5)
        self.write(sheet, 0, 0, self.report.answer, {"bold": True, "font_size": 14})
        self.write(sheet, 1, 0, self.report.basis, {})
        self.write(sheet, 2, 0, KEY, {"font_color": UNDER_WAY})
        self.write(sheet, top, 0, f"{Words(result.inputs).period.capitalize()} of", HEADING)
        for column, date in enumerate(result.dates, 1):
            self.write(sheet, top, column, date, HEADING | {"num_format": "d mmm", "align": "center", "font_size": 9})
        rows = grid_rows(result)
        for number, row in enumerate(rows, top + 1):
            sheet.set_row(number, 26)
            self.write(sheet, number, 0, row.name, {"bold": True, "valign": "vcenter"})
            for cell in row.cells:
                value, look = _drawn(cell)
                if cell.span > 1:
                    sheet.merge_range(number, cell.period + 1, number, cell.period + cell.span, "", self.format(look))
                self.write(sheet, number, cell.period + 1, value, look)
        for number, total in enumerate(grid_totals(result), top + 1 + len(rows)):
            self.write(sheet, number, 0, total.label, {"bold": True})
            for column, (value, is_missed) in enumerate(zip(total.values, total.misses, strict=True), 1):
                look = {"bold": True, "align": "center", "font_color": RISK if is_missed else "#000000"}
                self.write(sheet, number, column, round(value, 6), look)


def _length(value: Any) -> int:
    if isinstance(value, str):
        return len(value)
    return 11 if isinstance(value, datetime.date) else 6


def _drawn(cell: Cell) -> tuple[Any, dict[str, Any]]:
    """Marks are part of the number's format, so that the hours can still be summed."""
    look: dict[str, Any] = {"align": "center", "valign": "vcenter", "border": 1, "border_color": "#dde3ea"}
    visit = cell.visit
    marks = {"overdue": " !", "grounded": " ×", None: ""}[cell.state]
    if visit:
        colour = FORECAST if forecast_remarks(visit) else CHECK
        if visit.under_way:
            colour = UNDER_WAY
        if visit.pinned and cell.shape != "tail":
            marks += " ◆"
        if cell.shape == "block":
            filled = {"bg_color": colour, "font_color": "#ffffff", "font_size": 8, "text_wrap": True}
            label = visit_label(visit) if cell.span > 1 else short_label(visit)
            return label + marks, look | filled
        look |= {"bg_color": PALE[colour], "left": 5, "left_color": colour}
    if cell.state:
        look |= {"bg_color": "#fbe0dd", "font_color": RISK, "bold": True}
    if marks:
        look["num_format"] = f'General"{marks}"'
    return round(cell.hours, 6), look
