"""Waiting for a job: a page asks after it again and again, and a download or a button waits within its request."""

import secrets
import time
from concurrent.futures import wait
from typing import Any

from dash import html
from dash.development.base_component import Component
from flask import Response, has_request_context, request

from fleetdash.errors import InputError
from fleetdash.web.access import current_actor
from fleetdash.web.answers import Answer
from fleetdash.web.jobs import Work
from fleetdash.web.site import Site

LEAVE = "/_leave"
LOOK_SECONDS = 0.5
# How long a button waits for an answer that is on its way.
BUTTON_SECONDS = 5
NOT_YET = "This is still being worked out. Try again when the answer is there."


def owner() -> str:
    return current_actor().name if has_request_context() else ""


def waited_for(site: Site, key: str, work: Work, seconds: float) -> Answer:
    """Past those seconds it refuses, and leaves the job to go on a while for another try."""
    name, deadline = secrets.token_hex(8), time.monotonic() + seconds
    while not _has_hung_up():
        job = site.jobs.watch(name, owner(), key, work)
        if wait([job.outcome], LOOK_SECONDS).done and not job.was_stopped:
            site.jobs.leave(name)
            return job.outcome.result()
        if time.monotonic() > deadline:
            raise InputError(NOT_YET)
    site.jobs.leave(name)
    raise InputError(NOT_YET)


def _has_hung_up() -> bool:
    """Only waitress tells."""
    check = request.environ.get("waitress.client_disconnected") if has_request_context() else None
    return bool(check and check())


def progress_panel(site: Site, poll_id: str, visit: str) -> Component:
    """reports.js fills it in."""
    data: dict[str, Any] = {"data-poll": poll_id, "data-leave": site.href(f"{LEAVE}/{visit}")}
    parts = [html.Span(), html.Progress(), html.Button(className="btn btn-sm btn-outline-secondary")]
    return html.Div(parts, className="panel working", hidden=True, **data)


def register(site: Site) -> None:
    @site.app.server.post(site.route(f"{LEAVE}/<visit>"))
    def leave(visit: str) -> Response:
        site.jobs.leave(visit)
        return Response(status=204)
