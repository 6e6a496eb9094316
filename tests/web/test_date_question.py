"""The preview asks about the order of dates. The data is synthetic."""

from fleetdash.tables.options import ReadOptions
from fleetdash.web.importer.draft import LimitsDraft, read_draft
from fleetdash.web.importer.uploads import Uploads
from tests.support import source


def test_open_dates_cannot_be_saved_until_they_are_settled():
    uploads = Uploads()
    token = uploads.hold(source("Tail,Date,Hours,Play\nA,01/02/2026,100,1\nA,01/03/2026,120,2\n"))
    asked = read_draft(uploads, token, LimitsDraft(), ReadOptions())
    assert asked.data is None
    assert [column.label for column in asked.roles if asked.is_asked_about(column)] == ["Date"]
    answered = read_draft(uploads, token, LimitsDraft(), ReadOptions(date_order="day-first"))
    assert "dates from “Date”" in answered.basis
