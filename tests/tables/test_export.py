import io
import zipfile

from python_calamine import CalamineWorkbook

from fleetdash.tables.formats.export import to_csv, to_xlsx

ROW = ["=1+1", "+A", "-B", "@C", "{=D}", "007", -1.5]


def test_csv_marks_text_that_would_run_and_leaves_numbers_alone():
    assert to_csv([[*ROW, None]]) == "'=1+1,'+A,'-B,'@C,{=D},007,-1.5,\n"


def test_xlsx_keeps_text_as_text():
    content = to_xlsx({"Table": [ROW]})
    assert CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python() == [ROW]
    assert b"<f" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet1.xml")
