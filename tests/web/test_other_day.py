import datetime

from fleetdash.web.report_links import Links
from fleetdash.web.report_view import other_day


def test_a_page_says_when_its_today_is_not_the_real_one():
    def shown(**query):
        return other_day(Links(None, "overview", query))

    assert "not from the real one" in str(shown(today="2020-01-01"))
    assert shown() is shown(today=datetime.date.today().isoformat()) is None
