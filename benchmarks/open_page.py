"""A page without a browser: it asks the server what the browser would."""

import json
import secrets
import time
from functools import cache
from typing import Any
from urllib.request import Request, urlopen

USER_HEADER = "X-Remote-User"  # for a server that is told to read it, each page is another user
POLL_SECONDS = 0.1  # as in reports.js


@cache
def _callbacks(address: str) -> Any:
    with urlopen(Request(f"{address}_dash-dependencies", headers={USER_HEADER: "planner"})) as response:
        return json.load(response)


def call(address: str, output: str, values: dict[str, Any], user: str = "planner") -> Any:
    """The callback that has that output. `values` are by component."""
    callback = next(each for each in _callbacks(address) if each["output"].startswith(f"..{output}"))
    outputs = [
        dict(zip(("id", "property"), each.split("."), strict=True))
        for each in callback["output"].strip(".").split("...")
    ]
    body = {"output": callback["output"], "outputs": outputs, "changedPropIds": []}
    for kind in ("inputs", "state"):
        body[kind] = [each | {"value": values.get(each["id"])} for each in callback[kind]]
    request = Request(
        f"{address}_dash-update-component",
        json.dumps(body).encode(),
        {"Content-Type": "application/json", USER_HEADER: user},
    )
    with urlopen(request, timeout=60) as response:
        return json.load(response)["response"]


class OpenPage:
    def __init__(self, address: str, question: str) -> None:
        self.address = address
        self.question = question
        self.visit = secrets.token_hex(8)

    def ask(self, **texts: str) -> Any:
        """Once. The reply may only say how far the work is."""
        values = {f"{self.question}-{name}": text for name, text in (texts | {"visit": self.visit}).items()}
        return call(self.address, f"{self.question}-parts.data", values, self.visit)[f"{self.question}-parts"]["data"]

    def answer(self, **texts: str) -> None:
        while "running" in (reply := self.ask(**texts)):
            time.sleep(POLL_SECONDS)
        if "parts" not in reply:
            raise OSError(f"No answer: {reply}")
