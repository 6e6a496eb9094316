import base64
import json
import logging
import mimetypes
import re
from datetime import timedelta

import pytest
from sqlalchemy import select

from fleetdash.analyses.examples import example
from fleetdash.tables.kinds.templates import template
from fleetdash.tables.options import ReadOptions
from fleetdash.web.app import create_app
from fleetdash.web.settings import Settings
from fleetdash.workspace.schema import metadata
from fleetdash.workspace.store import Workspace
from tests.support import source, three_aircraft

PASSWORD = "long enough"
ELSEWHERE = {"environ_base": {"REMOTE_ADDR": "192.0.2.7"}}


@pytest.fixture
def workspace(tmp_path):
    workspace = Workspace(tmp_path)
    for role in ("planner", "viewer"):
        workspace.accounts.add(role, role, PASSWORD)
    return workspace


@pytest.fixture
def app(workspace, tmp_path):
    return create_app(Settings(tmp_path))


def signed_in(app, name):
    client = app.server.test_client()
    assert client.post("/sign-in", data={"name": name, "password": PASSWORD}).status_code == 303
    return client


def contents(workspace):
    return {table.name: workspace.database.rows(select(table)) for table in metadata.sorted_tables}


def every_request(app, workspace):
    """Each route, each callback from each of its inputs, and each action, with values that a planner could use."""
    data = workspace.data_sets.add(three_aircraft(), [], ReadOptions())
    file, saved = (
        workspace.attachments.add("lives", source("1")),
        workspace.scenarios.add("A", "", example("wear-cost")),
    )
    briefing = workspace.briefings.add("B", "", {"findings": []})
    for rule in app.server.url_map.iter_rules():
        if rule.endpoint not in ("healthz", "sign_in", "sign_out"):
            path = re.sub("<[^>]*>", "x", re.sub(r"<any\((\w+)[^>]*>", r"\1", rule.rule.replace("<int:position>", "0")))
            yield from ({"path": path, "method": method} for method in rule.methods - {"HEAD"})
    acting = {
        "question": "papers",
        "query": "",
        "name": "N",
        "was:name": "B",
        "briefing": " ",
        "kind": "scenario",
        "at": 1,
    }
    actions = [
        acting | {"action": action, "id": briefing if "briefing" in action else saved}
        for action in app.server.extensions["fleetdash"].actions
    ]
    known = {"stored": {"id": data, "revision": 1}, "stored-file": file, "stored-name": "New", "file-name": "New"}
    held = app.server.extensions["fleetdash"].uploads.hold(source("Hours\n100\n250"))
    known |= {"early-failures-lives-read-source": {"kind": "lives", "token": held}}
    known |= {"early-failures-lives-read-shown": {"may_offer": True}}
    app.server.test_client().get("/healthz")  # Dash lists its callbacks on the first request.
    for output, callback in app.callback_map.items():
        if "callback" not in callback:
            continue
        upload = re.search("lives|parts|records", output.replace("-parts.data", ""))
        values = {
            "n_clicks": 1,
            "filename": "a.xlsx",
            "contents": upload and f",{base64.b64encode(template(upload[0])).decode()}",
        }
        # A callback with no outputs goes by a digest.
        names = output.strip(".").split("...") if "." in output else []
        outputs = [dict(zip(("id", "property"), each.rsplit(".", 1), strict=True)) for each in names]
        for action in actions if "notice" in output else [None]:
            inputs, state = (
                [
                    []
                    if "{" in each["id"]
                    else each | {"value": action or known.get(each["id"], values.get(each["property"]))}
                    for each in callback[part]
                ]
                for part in ("inputs", "state")
            )
            changed = [f"{callback['inputs'][0]['id']}.{callback['inputs'][0]['property']}"]
            body = {
                "output": output,
                "outputs": outputs[0] if len(outputs) == 1 else outputs,
                "changedPropIds": changed,
            }
            yield {
                "path": "/_dash-update-component",
                "method": "POST",
                "json": body | {"inputs": inputs, "state": state},
            }


def test_signed_out_nothing_answers_and_a_viewer_changes_nothing_that_a_planner_can(app, workspace):
    requests = list(every_request(app, workspace))
    before, viewer, planner = contents(workspace), signed_in(app, "viewer"), signed_in(app, "planner")
    assert {app.server.test_client().open(**request).status_code for request in requests} == {401}
    assert not {viewer.open(**request).status_code for request in requests} & {401, 403}
    assert contents(workspace) == before
    for request in requests:
        planner.open(**request)
    verbs = {what.split()[0] for _, who, what in workspace.changes(100) if who == "planner"}
    assert verbs >= {"Uploaded", "Renamed", "Changed", "Saved", "Deleted", "Restored", "Emptied"}


def test_wrong_passwords_are_slowed_down(app):
    client = app.server.test_client()
    tries = [client.post("/sign-in", data={"name": "planner", "password": word}) for word in [*"abcde", PASSWORD]]
    assert [each.status_code for each in tries] == [401] * 5 + [429]
    assert int(tries[-1].headers["Retry-After"]) > 0


def test_a_new_password_or_a_removal_ends_the_session(app, workspace):
    planner, viewer = signed_in(app, "planner"), signed_in(app, "viewer")
    workspace.accounts.set_password("planner", "another one"), workspace.accounts.remove("viewer")
    assert [each.get("/_dash-layout").status_code for each in (planner, viewer)] == [401, 401]


def test_signing_out_ends_that_session_on_every_server_and_no_other(app, tmp_path):
    office, hangar = signed_in(app, "planner"), signed_in(app, "planner")
    name = app.server.config["SESSION_COOKIE_NAME"]
    copied = create_app(Settings(tmp_path)).server.test_client()
    copied.set_cookie(name, office.get_cookie(name).value)
    assert copied.get("/_dash-layout").status_code == 200
    office.post("/sign-out")
    assert [each.get("/_dash-layout").status_code for each in (office, copied, hangar)] == [401, 401, 200]


def test_a_session_ends_after_a_week_and_its_ending_is_then_forgotten(tmp_path, monkeypatch):
    workspace = Workspace(tmp_path)
    workspace.accounts.add("one", "viewer", None)
    account, sessions = workspace.accounts.named("one"), workspace.sessions
    kept, ended = sessions.begin(account), sessions.begin(account)
    sessions.end(ended)
    assert [sessions.resume(each) for each in (kept.token, ended.token, account.session_key)] == [kept, None, None]
    monkeypatch.setattr("fleetdash.workspace.sessions.now", lambda: ended.expires_at + timedelta(seconds=1))
    sessions.end(later := sessions.begin(account))
    assert [sessions.resume(each.token) for each in (kept, ended)] == [None, None]
    assert [row.id for row in contents(workspace)["ended_sessions"]] == [later.id]


def test_scripts_and_styles_have_their_types_whatever_the_host_says(tmp_path, monkeypatch):
    client = create_app(Settings(tmp_path, prefix="/fleet/")).server.test_client()
    mimetypes.guess_type("loads the host's table")
    for suffix in (".js", ".css"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
        assert mimetypes.guess_type(f"a{suffix}")[0] == "text/plain"
    addresses = re.findall(r'(?:src|href)="([^"?]+\.(js|css))[?"]', client.get("/fleet/").text)
    assert {address.split("/")[2] for address, _ in addresses} == {"assets", "_bootstrap", "_dash-component-suites"}
    assert {(kind, client.head(address).mimetype) for address, kind in addresses} == {
        ("js", "text/javascript"),
        ("css", "text/css"),
    }


@pytest.mark.parametrize(("wanted", "reached"), [("/ranking?gamma=80", "/ranking?gamma=80"), ("//other.test", "/")])
def test_signing_in_leads_on_within_the_site_only(app, wanted, reached):
    form = {"name": "viewer", "password": PASSWORD}
    assert app.server.test_client().post("/sign-in", data=form, query_string={"next": wanted}).location == reached


@pytest.mark.parametrize(
    ("settings", "request_", "status"),
    [
        ({}, {}, 200),
        ({}, ELSEWHERE, 403),
        ({}, {"headers": {"X-Forwarded-For": "192.0.2.7"}}, 403),
        ({"open": True}, ELSEWHERE, 200),
        ({}, {"headers": {"Host": "other.test"}}, 400),
        ({"open": True, "allowed_hosts": ("other.test",)}, {"headers": {"Host": "Other.test:8050"}}, 200),
        ({"user_header": "X-User"}, {"headers": {"X-User": "a"}}, 200),
        ({"user_header": "X-User"}, {}, 403),
        ({"user_header": "X-User"}, {"headers": {"X-User": "a"}, **ELSEWHERE}, 403),
    ],
)
def test_with_no_accounts_only_this_machine_is_answered_unless_told_otherwise(tmp_path, settings, request_, status):
    client = create_app(Settings(tmp_path, **settings)).server.test_client()
    assert client.get("/_dash-layout", **request_).status_code == status


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://localhost"}, 200),
        ({"Origin": "http://localhost:9"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
    ],
)
def test_posts_from_other_sites_are_refused_on_loopback_too(tmp_path, headers, status):
    client = create_app(Settings(tmp_path)).server.test_client()
    assert client.post("/_download/scenario/papers.toml", headers=headers).status_code == status


def test_each_workspace_keeps_a_secret_key_of_its_own(tmp_path):
    keys = [Workspace(tmp_path / name).secret_key() for name in "aab"]
    assert keys[0] == keys[1] != keys[2]


def test_a_failure_shows_a_plain_message_and_logs_its_trace_and_request(tmp_path, caplog):
    app = create_app(Settings(tmp_path))
    app.server.add_url_rule("/fails", "fails", lambda: json.loads("secret"))
    with caplog.at_level(logging.INFO, "fleetdash.requests"):
        response = app.server.test_client().get("/fails")
    assert (response.status_code, "JSON" in response.text) == (500, False)
    assert "JSONDecodeError" in caplog.text
    assert "GET '/fails' 500" in caplog.text
