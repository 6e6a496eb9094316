import io
import re

import pytest
from python_calamine import CalamineWorkbook

from fleetdash.tables.options import ReadOptions
from fleetdash.web.app import create_app
from fleetdash.web.settings import Settings
from fleetdash.workspace.store import Workspace
from tests.support import FILES, read, source

FORMULAS = (FILES / "figure-2.csv").read_text().replace("A,", "=1+1,").replace("wear", "@wear")


@pytest.fixture
def client(tmp_path):
    return create_app(Settings(tmp_path)).server.test_client()


@pytest.fixture
def data_id(tmp_path):
    return Workspace(tmp_path).data_sets.add(
        read(FORMULAS, limit=10), [source(FORMULAS, 'износ"\r\n.csv')], ReadOptions()
    )


@pytest.mark.parametrize("prefix", ["/", "/fleet/"])
def test_every_script_and_style_comes_from_the_server(tmp_path, prefix):
    client = create_app(Settings(tmp_path, prefix=prefix)).server.test_client()
    addresses = re.findall(r'(?:src|href)="([^"]+)"', client.get(prefix + "ranking").text)
    assert any("bootstrap.min.css" in address for address in addresses)
    assert {(address.startswith(prefix), client.get(address).status_code) for address in addresses} == {(True, 200)}
    assert client.get(prefix + "healthz").json == {"status": "ok"}


def test_tables_download_for_the_scenario_with_text_kept_as_text(client, data_id):
    address = f"/_download/table/ranking/aircraft.%s?data={data_id}&gamma=95&method=paper"
    cells = client.get(address % "csv").text.splitlines()[1].split(",")
    assert (cells[1], float(cells[3]), cells[4]) == ("'=1+1", pytest.approx(12.0492, rel=1e-5), "'@wear")
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(client.get(address % "xlsx").data))
    assert workbook.get_sheet_by_name("Table").to_python()[1][1] == "=1+1"


def test_downloads_of_the_demo_say_that_it_is_synthetic(client):
    assert "synthetic" in client.get("/_download/table/ranking/aircraft.csv").headers["Content-Disposition"]


def test_the_original_downloads_whatever_its_name(client, data_id):
    assert client.get(f"/_download/data/{data_id}/0").data == FORMULAS.encode()


@pytest.mark.parametrize(
    ("address", "status"),
    [
        ("data/gone/0", 404),
        ("data/demo/9", 404),
        ("template/other.xlsx", 404),
        ("table/data/x.csv", 404),
        ("table/ranking/x.csv", 404),
        ("table/ranking/aircraft.csv?gamma=many", 400),
    ],
)
def test_wrong_downloads_are_refused(client, address, status):
    assert client.get(f"/_download/{address}").status_code == status


def test_a_page_cannot_make_the_server_open_a_path(client):
    response = client.get(
        "/_download/table/early-failures/estimates.csv", query_string={"lives": str(FILES / "figure-2.csv")}
    )
    assert (response.status_code, "not in this workspace" in response.text) == (400, True)


@pytest.mark.parametrize("table", ["5", "[[1]]", '[["a"],["b","c"]]', "{", '[["x"]]'])
def test_a_damaged_table_in_a_link_is_refused(client, table):
    assert client.get("/_download/table/wear-cost/periods.csv", query_string={"damage": table}).status_code == 400
