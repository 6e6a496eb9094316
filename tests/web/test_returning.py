"""What a page opens with, asked of the server as the browser asks it."""

from urllib.parse import parse_qsl

import pytest

from fleetdash.tables.kinds.demo import DEMO_ID, FIRST_DEMO_ID
from fleetdash.tables.options import ReadOptions
from fleetdash.web.app import create_app
from fleetdash.web.settings import Settings
from fleetdash.workspace.store import Workspace
from tests.support import read

UNDATED = "aircraft,hours,play\nA,100,1\nA,200,2\nB,100,1\nB,200,3\n"
# A flies 2 h a day, and B flies 3.
DATED = "aircraft,date,hours,play\n" + "".join(
    f"{name},2026-03-{day:02},{500 + rate * day},{day / 10}\n"
    for name, rate in (("A", 2), ("B", 3))
    for day in (1, 15, 29)
)
ASKED = ("max_hours_per_aircraft", "hangar_slots", "check_periods", "life_after_check")


def opened(client, path, query="", typed=None, user=None):
    address = {"path": path, "query": query, "typed": typed or {}, "visit": 1}
    request = {
        "output": "..page.children...opened.data..",
        "outputs": [{"id": "page", "property": "children"}, {"id": "opened", "property": "data"}],
        "inputs": [{"id": "address", "property": "data", "value": address}],
    }
    response = client.post("/_dash-update-component", json=request, headers={"X-User": user} if user else {})
    page = response.json["response"]["opened"]["data"]
    return page | {"query": dict(parse_qsl(page["query"], keep_blank_values=True))}


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path)


@pytest.fixture
def client(tmp_path):
    return create_app(Settings(tmp_path)).server.test_client()


def add(workspace, text=UNDATED):
    return workspace.data_sets.add(read(text, limit=10), [], ReadOptions())


def test_a_browser_returns_to_the_latest_version_of_its_fleet(client, workspace):
    assert opened(client, "/ranking")["query"] == {"data": DEMO_ID}
    first = add(workspace)
    assert opened(client, "/data", f"data={first}")["onward"] == {"fleet": first}
    second = workspace.data_sets.extend(first, read("aircraft,hours,play\nA,300,3\n", limit=10), [], ReadOptions())
    opened(client, "/maintenance")
    for path in ("/", "/ranking", "/data"):
        assert opened(client, path)["query"]["data"] == second
    assert opened(client, "/drift", f"fleet={first}&resume=1")["query"] == {"data": second}
    older = opened(client, "/ranking", f"data={first}")
    assert older["query"] == older["onward"] == {"data": first}
    assert opened(client.application.test_client(), "/ranking")["query"] == {"data": DEMO_ID}
    workspace.bin.delete("fleet", first)
    assert opened(client, "/ranking", f"fleet={first}&horizon=50&resume=1")["query"] == {"data": DEMO_ID}


def test_a_named_user_keeps_their_fleet_in_any_browser(tmp_path, workspace):
    workspace.accounts.add("views", "viewer", None)
    server, fleet = create_app(Settings(tmp_path, user_header="X-User")).server, add(workspace)
    opened(shared := server.test_client(), "/ranking", f"data={fleet}", user="views")
    assert opened(server.test_client(), "/", user="VIEWS")["query"]["data"] == fleet
    assert opened(shared, "/", user="other")["query"]["data"] == DEMO_ID


def test_a_scenario_on_the_first_demo_is_shown_on_it_but_not_remembered(client, workspace):
    opened(client, "/ranking", f"data={(fleet := add(workspace))}")
    saved = workspace.scenarios.add("Old", "", {"analysis": "ranking"})
    assert opened(client, "/ranking", f"saved={saved}", {"fleet-pages//gamma": "80"})["query"] == {"saved": saved}
    assert opened(client, "/ranking", f"saved={saved}")["data"] == FIRST_DEMO_ID
    assert opened(client, "/ranking")["query"] == {"data": fleet}


def test_typed_inputs_yield_to_a_link_and_stay_with_their_fleet(client, workspace):
    fleet = add(workspace)
    typed = {"fleet-pages//gamma": "80", f"fleet-pages/{fleet}/horizon": "50", f"drift/{fleet}/aircraft": "B"}

    def query(text):
        return opened(client, "/drift", text, typed)["query"]

    assert query(f"fleet={fleet}&resume=1") == {"data": fleet, "gamma": "80", "horizon": "50", "aircraft": "B"}
    assert query(f"fleet={DEMO_ID}&resume=1&gamma=95") == {"data": DEMO_ID, "gamma": "95"}
    assert query(f"data={fleet}") == {"data": fleet}


@pytest.mark.parametrize(("text", "hours"), [(UNDATED, ""), (DATED, "152")])
def test_the_programme_takes_no_figure_from_the_demo_to_another_fleet(client, workspace, text, hours):
    assert all(opened(client, "/programme", "analysis=programme")["query"][name] for name in ASKED)
    query = opened(client, "/programme", f"analysis=programme&data={add(workspace, text)}")["query"]
    assert query["hours_per_period"] == hours
    assert not any(query[name] for name in ASKED)
