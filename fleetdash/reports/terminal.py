"""A Report as plain text. Notes are not part of it: the command sends them to standard error."""

import textwrap

from fleetdash.reports.report import Report, ReportTable

WIDTH = 100


def as_text(report: Report) -> str:
    figures = [f"{f.label}: {f.value}" + (f" ({f.detail})" if f.detail else "") for f in report.figures]
    heading = [textwrap.fill(report.citation, WIDTH, break_on_hyphens=False), textwrap.fill(report.answer, WIDTH)]
    points = [textwrap.fill(each.text, WIDTH, initial_indent="- ", subsequent_indent="  ") for each in report.points]
    blocks = [*heading, "\n".join(points), "\n".join(figures), *map(_table, report.tables), report.basis]
    return "\n\n".join(block for block in blocks if block) + "\n"


def _table(table: ReportTable) -> str:
    columns = []
    for column in table.shown_columns:
        cells = [column.label, *(column.shown_in(row) for row in table.rows)]
        width = max(map(len, cells))
        columns.append([cell.ljust(width) if column.kind == "text" else cell.rjust(width) for cell in cells])
    return "\n".join([table.title, *("  ".join(cells).rstrip() for cells in zip(*columns, strict=True))])
