"""A page, asking the server what the browser asks it."""

import json
import re
import secrets
from urllib.parse import urlencode

from fleetdash.web.app import create_app
from fleetdash.web.settings import Settings


class OpenPage:
    def __init__(self, site, name, query=None, machine="127.0.0.1"):
        self.site = site
        self.question = site.questions[name]
        self.query = dict(query or {})
        self.visit = secrets.token_hex(8)
        self.client = site.app.server.test_client()
        self.client.environ_base["REMOTE_ADDR"] = machine
        self.drawn = {}

    def post(self, outputs, inputs, state=(), changed=()):
        name = next(key for key in self.site.app.callback_map if "{id}.{property}".format(**outputs[0]) in key)
        body = {"output": name, "outputs": outputs, "inputs": inputs, "state": state, "changedPropIds": changed}
        return self.client.post("/_dash-update-component", json=body).json["response"]

    def ask(self, poll=None, **typed):
        """Once. The reply may only say how far the work is."""
        self.query |= typed
        name, texts = self.question.name, self.question.filled(self.site, self.query)
        inputs = [value_of(f"{name}-poll", "data", poll)]
        inputs += [value_of(f"{name}-{field.name}", "value", texts.get(field.name)) for field in self.question.fields]
        outputs = [{"id": f"{name}-parts", "property": "data"}, {"id": f"{name}-problem", "property": "children"}]
        state = [value_of(f"{name}-visit", "data", self.visit)]
        self.drawn = self.post(outputs, inputs, state, [f"{name}-poll.data"] if poll else [])[f"{name}-parts"]["data"]
        return self.drawn

    def answered(self, **typed):
        while "running" in self.ask(**typed):
            pass
        return self.drawn

    def links(self):
        return re.findall(r'"href": "(/_download/[^"]+)"', json.dumps(self.drawn))

    def download(self, path):
        """A link outside the report, to which the script adds the page's query and token."""
        return self.client.post(path, data={"query": urlencode(self.query | {"answer": self.drawn["token"]})})

    def press(self, action, **values):
        """The notice that follows."""
        values |= {"action": action, "question": self.question.name, "query": urlencode(self.query), "at": 1}
        key = next(key for key in self.site.app.callback_map if key.startswith("..notice.children"))
        outputs = [dict(zip(("id", "property"), each.split("."), strict=True)) for each in key[2:-2].split("...")]
        inputs = [value_of("action", "data", values | {"answer": self.drawn["token"]})]
        return str(self.post(outputs, inputs)["notice"]["children"])


def value_of(component, name, value):
    return {"id": component, "property": name, "value": value}


def started(folder):
    return create_app(Settings(folder, open=True)).server.extensions["fleetdash"]
