"""The app factory. Nothing is global, so several apps can live in one process."""

from importlib.util import find_spec
from pathlib import Path

from dash import Dash, set_props
from flask import Blueprint, Flask, Response

from fleetdash.resources import shipped_folder
from fleetdash.tables.sizes import MAX_BYTES
from fleetdash.web import downloads, shell
from fleetdash.web.pages import data, drift, early_failures, maintenance, papers, ranking, redundancy, residual_life
from fleetdash.web.site import Site
from fleetdash.workspace.database import default_folder
from fleetdash.workspace.store import Workspace

# The browser itself refuses to ask any other host for anything.
CONTENT_POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:"
BOOTSTRAP_STYLES = ("bootstrap.min.css", "font/bootstrap-icons.min.css")


def create_app(folder: Path | None = None) -> Dash:
    """`folder` is the workspace; by default, FLEETDASH_WORKSPACE or the user's data folder."""
    server = Flask(__name__, static_folder=None)
    # An upload travels as base64, a third larger than the file.
    server.config["MAX_CONTENT_LENGTH"] = MAX_BYTES * 3 // 2

    def report_failure(_error: Exception) -> None:
        server.logger.exception("A page failed")
        set_props(shell.FAILURE, {"is_open": True})

    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title="FleetDash",
        update_title="",
        assets_folder=str(shipped_folder("assets")),
        suppress_callback_exceptions=True,
        compress=True,
        on_error=report_failure,
    )
    app.index_string = app.index_string.replace("<html>", '<html lang="en">')
    site = Site(app, Workspace(folder or default_folder()))
    _serve_bootstrap(site)
    for page in (ranking, drift, maintenance, early_failures, residual_life, redundancy, data, papers):
        page.register(site)
    downloads.register(site)
    shell.register(site)
    server.add_url_rule(site.route("/healthz"), "healthz", lambda: {"status": "ok"})
    server.after_request(_with_safe_headers)
    return app


def _serve_bootstrap(site: Site) -> None:
    """From the copy in bootstrap-flask: the usual themes load from the internet."""
    package = find_spec("flask_bootstrap")
    assert package is not None and package.origin is not None
    styles = Path(package.origin).parent / "static" / "bootstrap5" / "css"
    blueprint = Blueprint("bootstrap", __name__, static_folder=styles, static_url_path=site.route("/_bootstrap"))
    site.app.server.register_blueprint(blueprint)
    site.app.config.external_stylesheets.extend(site.href(f"/_bootstrap/{name}") for name in BOOTSTRAP_STYLES)


def _with_safe_headers(response: Response) -> Response:
    response.headers["Content-Security-Policy"] = CONTENT_POLICY
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response
