"""Briefings made and read back, without a browser."""

import io
import json
from functools import cache
from urllib.parse import parse_qsl, urlencode, urlsplit

from lxml import html
from pptx import Presentation

from fleetdash.analyses.examples import example
from fleetdash.analyses.files import Sources, no_files
from fleetdash.briefing.briefing import Briefing, Finding
from fleetdash.briefing.slides import to_pptx
from fleetdash.briefing.web_page import to_html
from fleetdash.questions import ANALYSES
from fleetdash.tables.kinds.demo import demo_fleet
from tests.support import ROOT
from tests.web.asking import value_of

# Where the example is slow to answer.
QUICK = {"plan": {"search_seconds": 0.2}, "programme": {"search_seconds": 0.2}}


def report_on(name, data=None, **values):
    if (ROOT / "data" / f"{name}.toml").exists():
        values = example(name) | QUICK.get(name, {}) | values
    return ANALYSES[name].answer(values, Sources(no_files, lambda fleet: data or demo_fleet(fleet)))


usual_report = cache(report_on)


def briefing_of(*reports, everything=False):
    return Briefing("Monday", "2026-12-14", [Finding.of(each, {}, everything=everything) for each in reports])


def slides_of(briefing):
    return list(Presentation(io.BytesIO(briefing if isinstance(briefing, bytes) else to_pptx(briefing))).slides)


def page_of(briefing):
    """Without its scripts."""
    content = briefing if isinstance(briefing, bytes) else to_html(briefing)
    return html.fromstring(content.partition(b"<script>")[0].decode())


def texts_of(page, path):
    return [" ".join(each.text_content().split()) for each in page.xpath(path)]


def words_on(slide):
    """Of each paragraph, in shapes and in tables."""
    return ["".join(each.itertext("{*}t")) for each in slide._element.iter("{*}p")]


def act(site, action, **values):
    """Press a button. Gives the notice, and the query of the address that it leads to."""
    inputs = [value_of("action", "data", {"action": action, "query": "", "at": 1, **values})]
    reply = _post(site, "..notice.children", inputs)
    return str(reply["notice"]["children"]), _query(reply)


def visited(site, path, **query):
    """The page's components, as JSON."""
    address = {"path": path, "query": urlencode(query), "typed": {}, "visit": 1}
    return json.dumps(
        _post(site, "..page.children", [value_of("address", "data", address)])["page"], ensure_ascii=False
    )


def fleet_briefing(site, data_id):
    """As it is stored, once the page has asked after it to the end."""
    _, query = act(site, "brief-fleet", data=data_id)
    while "id" not in (went_to := _query(reply := asked_after(site, query["making"]))):
        assert not reply["fleet-briefing-poll"]["disabled"], reply
    return site.workspace.briefings.get(went_to["id"])


def asked_after(site, order, count=1):
    inputs, state = (
        [value_of("fleet-briefing-poll", "n_intervals", count)],
        [value_of("fleet-briefing-order", "data", order)],
    )
    return _post(site, "..fleet-briefing-steps", inputs, state)


def findings_in(stored):
    return [Finding(**each) for each in stored.content["findings"]]


def downloaded(site, briefing_id, extension):
    response = site.app.server.test_client().get(f"/_download/briefing/{briefing_id}.{extension}")
    assert response.status_code == 200, response.text
    return response.data


def _post(site, first_output, inputs, state=()):
    client = site.app.server.test_client()
    client.get("/healthz")  # Dash lists its callbacks on the first request.
    key = next(key for key in site.app.callback_map if key.startswith(first_output))
    outputs = [dict(zip(("id", "property"), each.split("."), strict=True)) for each in key[2:-2].split("...")]
    body = {"output": key, "outputs": outputs, "inputs": inputs, "state": state, "changedPropIds": []}
    return client.post("/_dash-update-component", json=body).json["response"]


def _query(reply):
    return dict(parse_qsl(urlsplit(reply["go-to"]["data"][0]).query)) if "go-to" in reply else {}
