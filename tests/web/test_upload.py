from fleetdash.tables import sizes
from fleetdash.web.settings import Settings
from tests.web.test_roles import PROXY, client_of, with_accounts


def test_only_a_planner_may_send_readings_and_only_so_many_bytes(tmp_path, monkeypatch):
    with_accounts(tmp_path)
    client = client_of(Settings(workspace=tmp_path, **PROXY))

    def sent(who, content):
        return client.post("/_upload?name=log.csv", data=content, headers={"X-User": who})

    monkeypatch.setattr(sizes, "MAX_BYTES", 10)
    assert sent("plans", b"short").status_code == 200
    refused = sent("views", b"short")
    assert (refused.status_code, refused.text) == (400, "Only a planner can add data.")
    assert "the limit is" in sent("plans", b"rather too long").text
