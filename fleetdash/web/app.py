"""The app factory. Nothing is global, so several apps can live in one process."""

import atexit
import logging
import time
from importlib.util import find_spec
from pathlib import Path, PurePosixPath

from dash import Dash, set_props
from flask import Blueprint, Flask, Response, g, request
from werkzeug.exceptions import InternalServerError

from fleetdash.resources import shipped_folder
from fleetdash.tables.sizes import MAX_BYTES
from fleetdash.web import access, actions, downloads, report_tables, shell, sign_in, toolbar, waiting
from fleetdash.web.editing import dialog
from fleetdash.web.pages import (
    briefing,
    data,
    due,
    early_failures,
    maintenance,
    one_aircraft,
    overview,
    papers,
    programme,
    ranking,
    redundancy,
    residual_life,
    saved,
    spares,
)
from fleetdash.web.settings import Settings
from fleetdash.web.site import Site
from fleetdash.workspace.health import Health
from fleetdash.workspace.store import Workspace

# The browser itself refuses to ask any other host for anything, or to show the pages inside another site.
CONTENT_POLICY = (
    "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'self'; form-action 'self'"
)
BOOTSTRAP_STYLES = ("bootstrap.min.css", "font/bootstrap-icons.min.css")
PAGES = (
    overview,
    due,
    ranking,
    one_aircraft,
    programme,
    spares,
    maintenance,
    early_failures,
    residual_life,
    redundancy,
    saved,
    briefing,
    data,
    papers,
)
# An upload travels as base64, a third larger than the file.
LARGEST_BODY = MAX_BYTES * 3 // 2
# Dash and Flask ask the host, whose registry on Windows may call a script plain text. The browser then refuses it.
FILE_TYPES = {
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".css": "text/css",
    ".map": "application/json",
    ".svg": "image/svg+xml",
    ".woff": "font/woff",
    ".woff2": "font/woff2",
}
FILE_ROUTES = ("/assets/", "/_dash-component-suites/", "/_bootstrap/")
REQUEST_LOG = logging.getLogger("fleetdash.requests")


def create_app(settings: Settings | None = None) -> Dash:
    settings = settings or Settings.from_environment()
    server = Flask(__name__, static_folder=None)
    server.config["MAX_CONTENT_LENGTH"] = server.config["MAX_FORM_MEMORY_SIZE"] = LARGEST_BODY

    def report_failure(_error: Exception) -> None:
        server.logger.exception("A page failed")
        set_props(shell.FAILURE, {"is_open": True})

    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title="FleetDash",
        update_title="",
        url_base_pathname=settings.base,
        assets_folder=str(shipped_folder("assets")),
        suppress_callback_exceptions=True,
        compress=True,
        on_error=report_failure,
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">')
    site = Site(app, Workspace(settings.workspace, settings.database_url, access.current_actor))
    server.extensions["fleetdash"] = site
    _serve_bootstrap(site)
    for part in (*PAGES, downloads, report_tables, toolbar, waiting, actions, dialog, shell):
        part.register(site)
    sign_in.register(site, settings)
    access.register(site, settings)

    health = Health(site.workspace.database.engine)

    @server.get(site.route("/healthz"))
    def healthz() -> tuple[dict[str, str], int]:
        status = health.status()
        return {"status": status}, 200 if status == "ok" else 503

    @server.after_request
    def with_file_type(response: Response) -> Response:
        is_file = response.status_code < 400 and request.path.startswith(tuple(map(site.route, FILE_ROUTES)))
        if is_file and (file_type := FILE_TYPES.get(PurePosixPath(request.path).suffix)):
            response.mimetype = file_type
        return response

    server.register_error_handler(InternalServerError, lambda _error: access.plain(shell.FAILURE_WORDS, 500))
    server.before_request_funcs[None].insert(0, lambda: setattr(g, "began", time.perf_counter()))
    server.after_request(_finished)
    return app


def wsgi_application() -> Flask:
    """For a server other than our own, which has the signals and the reading of headers in its hands."""
    settings = Settings.from_environment()
    server: Flask = create_app(settings).server
    atexit.register(server.extensions["fleetdash"].workspace.close)
    if "_" in (header := settings.user_header or ""):
        server.logger.warning(
            "Most WSGI servers drop a header with an underscore, such as %s, and everyone is then refused. "
            "Have the proxy send X-Remote-User and name that, or use `fleetdash serve`.",
            header,
        )
    return server


def _serve_bootstrap(site: Site) -> None:
    """From the copy in bootstrap-flask: the usual themes load from the internet."""
    package = find_spec("flask_bootstrap")
    assert package is not None and package.origin is not None
    styles = Path(package.origin).parent / "static" / "bootstrap5" / "css"
    blueprint = Blueprint("bootstrap", __name__, static_folder=styles, static_url_path=site.route("/_bootstrap"))
    site.app.server.register_blueprint(blueprint)
    site.app.config.external_stylesheets.extend(site.href(f"/_bootstrap/{name}") for name in BOOTSTRAP_STYLES)


def _finished(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = CONTENT_POLICY
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers.setdefault("Cache-Control", "no-store")
    if request.endpoint != "healthz":
        took, who = 1000 * (time.perf_counter() - g.began), access.current_actor().name
        REQUEST_LOG.info(
            "%s %r %s %r %d %.0f ms", g.client, who, request.method, request.path, response.status_code, took
        )
    return response
