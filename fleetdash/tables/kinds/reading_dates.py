"""The date of each row of readings, where dates stand beside a clock."""

from fleetdash.arrays import FloatArray
from fleetdash.tables.cells.dates import OpenDateOrder, read_days
from fleetdash.tables.columns.header import SheetColumn
from fleetdash.tables.options import DateOrder
from fleetdash.tables.table import Table


def row_days(table: Table, column: SheetColumn, order: DateOrder | None) -> tuple[FloatArray | None, list[str]]:
    try:
        return read_days(table, [column], order)[:, 0], []
    except OpenDateOrder as error:
        return None, [f"{error} Or give --date-order. Until then the dates are not used."]
