"""Serve the dashboard with waitress."""

import gc
import ipaddress
import logging
import socket
import sys
import threading
import webbrowser
from contextlib import closing, suppress
from dataclasses import replace

from dash import Dash
from waitress.server import create_server

from fleetdash.errors import InputError
from fleetdash.stopping import orderly_stop
from fleetdash.web.access import NOT_SET_UP
from fleetdash.web.app import LARGEST_BODY, REQUEST_LOG, create_app
from fleetdash.web.http_parser import channel_class
from fleetdash.web.settings import Settings
from fleetdash.web.shell import HOME

THREADS, CONNECTIONS = 24, 500


def run_server(host: str, port: int, settings: Settings, open_browser: bool) -> None:
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    REQUEST_LOG.setLevel(logging.INFO)
    # A page's first load asks for more files at once than there are threads, which is no cause for alarm.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise InputError(f"Cannot listen on {host} port {port}: {error.strerror}. Try another.", "port") from None
    # Being told to stop is how a server ends well.
    with suppress(SystemExit), orderly_stop(), listener:
        app = create_app(replace(settings, allowed_hosts=(*settings.allowed_hosts, host)))
        with closing(app.server.extensions["fleetdash"].workspace):
            _serve(app, listener, host, settings, open_browser)


def _serve(app: Dash, listener: socket.socket, host: str, settings: Settings, open_browser: bool) -> None:
    """Until a signal. Waitress then gives the requests under way five seconds to finish."""
    bound, port = listener.getsockname()[:2]
    site = app.server.extensions["fleetdash"]
    address, has_accounts = ipaddress.ip_address(bound), site.workspace.accounts.exist()
    if not (address.is_loopback or has_accounts or settings.open or settings.user_header):
        raise InputError(NOT_SET_UP)
    if settings.open:
        print("warning: there is no sign-in: anyone who can reach this address can change the data.", file=sys.stderr)
    # The app must see a proxy's headers, if only to know that a request is not from this machine.
    limits = {"threads": THREADS, "connection_limit": CONNECTIONS, "clear_untrusted_proxy_headers": False}
    limits["max_request_body_size"] = LARGEST_BODY
    limits["channel_request_lookahead"] = 1  # so that a download can tell that its browser has gone
    server = create_server(app.server, sockets=[listener], **limits)  # type: ignore[arg-type]
    server.channel_class = channel_class(settings.user_header)  # type: ignore[union-attr]
    name = "localhost" if address.is_unspecified else f"[{host}]" if ":" in host else host
    url = f"http://{name}:{port}{settings.base}"
    # Otherwise each full collection walks all the libraries, and holds an answer back by a tenth of a second.
    gc.freeze()
    print(f"FleetDash is at {url} (Ctrl+C stops it)", flush=True)
    # The browser loads its scripts meanwhile.
    site.questions[HOME].prepare(site, site.workspace.data_sets.entries()[0].id)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    server.run()
