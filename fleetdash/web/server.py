"""Serve the dashboard with waitress."""

import ipaddress
import logging
import socket
import sys
import threading
import webbrowser
from pathlib import Path

from waitress.server import create_server

from fleetdash.errors import InputError
from fleetdash.web.app import create_app

THREADS = 16


def run_server(host: str, port: int, folder: Path | None, open_browser: bool) -> None:
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    # A page's first load asks for more files at once than there are threads, which is no cause for alarm.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise InputError(f"Cannot listen on {host} port {port}: {error.strerror}. Try another.", "port") from None
    app = create_app(folder)
    server = create_server(app.server, sockets=[listener], threads=THREADS)
    bound, port = listener.getsockname()[:2]
    address = ipaddress.ip_address(bound)
    if not address.is_loopback:
        print("warning: there is no sign-in: anyone who can reach this address can change the data.", file=sys.stderr)
    name = "localhost" if address.is_unspecified else f"[{host}]" if ":" in host else host
    url = f"http://{name}:{port}{app.get_relative_path('/')}"
    print(f"FleetDash is at {url} (Ctrl+C stops it)", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
    server.run()
