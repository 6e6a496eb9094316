"""How much the reader takes, and its refusals."""

from fleetdash.errors import InputError

# Room for the most readings at a row each, of 50 bytes and 10 cells.
MAX_MEGABYTES = 250
MAX_BYTES = MAX_MEGABYTES * 1024 * 1024
MAX_READINGS = 5_000_000
# Empty cells count, since a sheet is held as a rectangle.
MAX_CELLS = 50_000_000
MAX_COLUMNS = 16_384
MAX_PARAMETERS = 500
MAX_PAIRS = 20_000_000  # of an aircraft and a parameter
MAX_CONDITIONS = 10
MAX_TASKS = 500_000
# Of hours, cycles or days in a status table or a due list.
LARGEST_COUNT = 10_000_000

STATED_LIMITS = f"{MAX_MEGABYTES} MB and {MAX_READINGS // 1_000_000} million readings"


def check_bytes(size: int, unpacked: bool = False) -> None:
    if size > MAX_BYTES:
        subject = "Unpacked, the workbook" if unpacked else "The file"
        remedy = "Save the sheet as CSV, which is smaller" if unpacked else "Split it, or drop unused columns"
        raise InputError(f"{subject} is {size / 1024**2:,.1f} MB, and the limit is {MAX_MEGABYTES} MB. {remedy}.")


def check_readings(count: int, noun: str = "readings") -> None:
    if count > MAX_READINGS:
        raise InputError(
            f"The file has {count:,} {noun}, and the limit is {MAX_READINGS // 1_000_000} million readings. "
            "Split it by aircraft."
        )


def check_tasks(count: int) -> None:
    if count > MAX_TASKS:
        raise InputError(f"The table has {count:,} rows, and the limit is {MAX_TASKS:,}. Split it by base or by type.")


def check_task_file(content: bytes) -> None:
    """Text with far too many lines is refused before it is parsed. Some lines may be empty, or part of a cell."""
    if (lines := content.count(b"\n")) > 2 * MAX_TASKS:
        check_tasks(lines)


def check_extent(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS or columns > MAX_COLUMNS:
        raise InputError(
            f"The table spans {rows:,} rows by {columns:,} columns, and the limit is {MAX_CELLS:,} cells in "
            f"{MAX_COLUMNS:,} columns. Delete any stray cells far below or to the right of the data, or split the file."
        )


def check_conditions(count: int) -> None:
    if count > MAX_CONDITIONS:
        raise InputError(
            f"There are {count} operating conditions, and the limit is {MAX_CONDITIONS}. Keep those that matter most.",
            "condition_column",
        )


def check_parameters(parameters: int, aircraft: int) -> None:
    if parameters > MAX_PARAMETERS or parameters * aircraft > MAX_PAIRS:
        raise InputError(
            f"The table has {parameters:,} parameters for {aircraft:,} aircraft, and the limit is {MAX_PARAMETERS} "
            f"parameters and {MAX_PAIRS:,} pairs. Check the shape and the parameter column.",
            "shape",
        )
