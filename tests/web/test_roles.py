"""Every way in which a role is given. The role is read from what happens when that person saves something."""

import unicodedata

import pytest
from typer.testing import CliRunner

from fleetdash.analyses.examples import example
from fleetdash.cli.users import app as user_command
from fleetdash.errors import InputError
from fleetdash.web.app import create_app
from fleetdash.web.settings import Settings
from fleetdash.workspace.store import Workspace

PASSWORD = "long enough"
PROXY = {"user_header": "X-User"}
OFFICE_PROXY = PROXY | {"trusted_proxies": ("192.0.2.0/28",)}
REFUSED = "refused"


def with_accounts(folder):
    """Whom a proxy signs in needs no password."""
    accounts = Workspace(folder).accounts
    accounts.add("plans", "planner", None)
    accounts.add("views", "viewer", None)
    return accounts


def client_of(settings):
    server = create_app(settings).server
    workspace = server.extensions["fleetdash"].workspace

    @server.post("/save")
    def save():
        try:
            workspace.briefings.add("A briefing", "", {"findings": []})
        except InputError as error:
            assert "Viewers" in str(error)
            return "viewer"
        return "planner"

    return server.test_client()


def role(client, named=None, peer="127.0.0.1"):
    """The test client opens no socket: `peer` is only what the app is told."""
    headers = {} if named is None else {"X-User": named}
    response = client.post("/save", headers=headers, environ_base={"REMOTE_ADDR": peer})
    return REFUSED if response.status_code in (401, 403) else response.text


@pytest.mark.parametrize(
    ("settings", "request_", "with_none", "with_some"),
    [
        ({}, {}, "planner", REFUSED),
        ({}, {"peer": "192.0.2.7"}, REFUSED, REFUSED),
        ({}, {"named": "plans", "peer": "192.0.2.7"}, REFUSED, REFUSED),
        ({}, {"named": "plans"}, "planner", REFUSED),
        ({"open": True}, {"peer": "192.0.2.7"}, "planner", "planner"),
        (PROXY, {"named": "plans"}, "planner", "planner"),
        (PROXY, {"named": " PLANS "}, "planner", "planner"),
        (PROXY, {"named": "views"}, "planner", "viewer"),
        (PROXY, {"named": "unknown"}, "planner", "viewer"),
        (PROXY, {"named": "no account's name"}, "planner", "viewer"),
        (PROXY, {"named": " "}, REFUSED, REFUSED),
        (PROXY, {}, REFUSED, REFUSED),
        (PROXY, {"named": "plans", "peer": "192.0.2.7"}, REFUSED, REFUSED),
        (OFFICE_PROXY, {"named": "plans", "peer": "192.0.2.7"}, "planner", "planner"),
        (OFFICE_PROXY, {"named": "plans", "peer": "192.0.2.17"}, REFUSED, REFUSED),
        (OFFICE_PROXY, {"named": "plans"}, REFUSED, REFUSED),
    ],
    ids=str,
)
def test_the_role_before_and_after_there_are_accounts(tmp_path, settings, request_, with_none, with_some):
    client = client_of(Settings(tmp_path, **settings))
    assert role(client, **request_) == with_none
    with_accounts(tmp_path)
    assert role(client, **request_) == with_some
    assert len(Workspace(tmp_path).briefings.entries()) == [with_none, with_some].count("planner")


def test_a_proxys_planner_whose_account_is_removed_becomes_a_viewer(tmp_path):
    accounts, client = with_accounts(tmp_path), client_of(Settings(tmp_path, **PROXY))
    assert role(client, "plans") == "planner"
    accounts.remove("plans")
    assert role(client, "plans") == "viewer"


@pytest.mark.parametrize(
    ("flags", "given"), [([], "planner"), (["--role", "planner"], "planner"), (["--role", "viewer"], "viewer")]
)
def test_signing_in_gives_the_role_that_the_command_gave_until_signing_out(tmp_path, flags, given):
    added = CliRunner().invoke(user_command, ["add", "one", "--workspace", str(tmp_path), *flags], input=PASSWORD)
    assert added.exit_code == 0
    client = client_of(Settings(tmp_path))
    client.post("/sign-in", data={"name": "one", "password": "a wrong one"})
    assert role(client) == REFUSED
    client.post("/sign-in", data={"name": "one", "password": PASSWORD})
    assert role(client) == given
    client.post("/sign-out")
    assert role(client) == REFUSED


def test_a_command_changes_the_role_of_an_open_session(tmp_path):
    with_accounts(tmp_path).set_password("views", PASSWORD)
    client = client_of(Settings(tmp_path))
    client.post("/sign-in", data={"name": "views", "password": PASSWORD})
    for given in ("planner", "viewer"):
        assert CliRunner().invoke(user_command, ["role", "views", given, "--workspace", str(tmp_path)]).exit_code == 0
        assert role(client) == given


def test_a_proxy_may_name_a_planner_in_any_script(tmp_path):
    accounts, client = with_accounts(tmp_path), client_of(Settings(tmp_path, **PROXY))
    sent = {
        "Иванов": "ИВАНОВ".encode(),
        "Андрей": unicodedata.normalize("NFD", "Андрей").encode(),
        "अनिल": "अनिल".encode(),
        "José": "José".encode("latin-1"),
    }
    for name, header in sent.items():
        assert role(client, header.decode("latin-1")) == "viewer"
        accounts.add(name, "planner", None)
        assert role(client, header.decode("latin-1")) == "planner"


@pytest.mark.parametrize("header", ["X-User:", "Remote User", "Пользователь"])
def test_a_header_that_no_proxy_could_send_is_refused_at_the_start(tmp_path, header):
    with pytest.raises(InputError, match="as in X-Remote-User"):
        Settings(tmp_path, user_header=header)


def test_an_account_with_no_password_cannot_sign_in(tmp_path):
    with_accounts(tmp_path)
    client = client_of(Settings(tmp_path))
    client.post("/sign-in", data={"name": "plans", "password": ""})
    assert role(client) == REFUSED


def test_behind_a_proxy_a_password_gives_no_role(tmp_path):
    with_accounts(tmp_path).set_password("plans", PASSWORD)
    client = client_of(Settings(tmp_path, **PROXY))
    client.post("/sign-in", data={"name": "plans", "password": PASSWORD})
    assert [role(client), role(client, "views")] == [REFUSED, "viewer"]


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"OPEN": "1"}, "planner"),
        ({"OPEN": "0"}, REFUSED),
        ({"OPEN": "false"}, REFUSED),
        ({"USER_HEADER": "X-User"}, REFUSED),
        ({"USER_HEADER": "X-User", "TRUSTED_PROXY": "192.0.2.1 192.0.2.7"}, "viewer"),
    ],
    ids=str,
)
def test_the_environment_gives_roles_as_the_flags_do(tmp_path, monkeypatch, variables, expected):
    with_accounts(tmp_path)
    for name, value in (variables | {"WORKSPACE": str(tmp_path)}).items():
        monkeypatch.setenv(f"FLEETDASH_{name}", value)
    assert role(client_of(Settings.from_environment()), "views", "192.0.2.7") == expected


def test_outside_a_signed_in_request_the_server_may_change_nothing(tmp_path):
    server = create_app(Settings(tmp_path)).server
    with server.app_context(), pytest.raises(InputError, match="Viewers"):
        server.extensions["fleetdash"].workspace.scenarios.add("A", "", example("wear-cost"))
