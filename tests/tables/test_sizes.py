import io
import zipfile

import pytest
import xlsxwriter

from fleetdash.errors import InputError
from fleetdash.tables import sizes
from tests.support import FILES, read


def repacked(path, part, change):
    output = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if name == part else source.read(name))
    return output.getvalue()


def test_a_file_over_250_mb():
    with pytest.raises(InputError, match="the limit is 250 MB"):
        read(b"1" * (sizes.MAX_BYTES + 1))


def test_over_5_million_rows():
    with pytest.raises(InputError, match="5,100,001 rows, and the limit is 5 million readings"):
        read(b"aircraft,hours,wear\n" + b"A,1,1\n" * 5_100_000)


def test_over_5_million_readings_in_fewer_rows():
    header = "aircraft,hours," + ",".join(f"p{number}" for number in range(100))
    with pytest.raises(InputError, match="5,000,100 readings"):
        read(header + ("\nA,1" + ",1" * 100) * 50_001)


def test_a_small_workbook_that_unpacks_past_the_limit():
    content = repacked(FILES / "three-aircraft.xlsx", "xl/styles.xml", lambda xml: xml + b" " * sizes.MAX_BYTES)
    with pytest.raises(InputError, match=r"Unpacked, the workbook is 250\.0 MB"):
        read(content)


def test_a_stray_cell_in_the_far_corner_of_an_xlsx():
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write("A1", "aircraft")
        sheet.write("XFD1048576", 1)
    with pytest.raises(InputError, match="1,048,576 rows by 16,384 columns"):
        read(output.getvalue())


def test_an_ods_row_repeated_without_end():
    repeated = b'<table:table-row table:number-rows-repeated="900000000" '
    content = repacked(
        FILES / "durations.ods", "content.xml", lambda xml: xml.replace(b"<table:table-row ", repeated, 1)
    )
    with pytest.raises(InputError, match="900,000,000 rows"):
        read(content)
