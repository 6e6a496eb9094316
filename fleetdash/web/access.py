"""Who is asking, and whether to answer. This runs before every request, under any WSGI server.

Whether they may change anything is checked where the workspace writes.
"""

import socket
from functools import cache, lru_cache
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import urlsplit

from flask import Response, current_app, g, redirect, request
from flask_login import current_user
from werkzeug import Response as AnyResponse

from fleetdash.web.settings import Settings
from fleetdash.web.site import Site
from fleetdash.workspace.changes import Actor

FORWARDING_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP")
NOBODY = Actor("nobody", is_planner=False)
NOT_SET_UP = (
    "FleetDash answers other machines only once it can tell who is asking. Add an account with "
    "`fleetdash user add NAME`, or name a proxy's header with --user-header, or let everyone in with --open."
)


def current_actor() -> Actor:
    return g.get("actor", NOBODY)


def user_name() -> str:
    """Blank where nobody signs in."""
    return str(g.get("user_name", ""))


def register(site: Site, settings: Settings) -> None:
    accounts = site.workspace.accounts

    def check() -> AnyResponse | None:
        g.client = _client_address(settings)
        if not _is_our_host(settings):
            return plain("This server does not go by that name. Start it with --allow-host and the name.", 400)
        if request.method not in ("GET", "HEAD") and _is_cross_site():
            return plain("Refused: that request came from another site.", 403)
        if request.endpoint == "healthz":
            # It must answer even when the accounts cannot be read.
            return None
        if settings.open:
            g.actor = Actor(f"someone at {g.client}", is_planner=True)
        elif settings.user_header:
            if _is_from_proxy(settings) and (name := _named_user(settings.user_header)):
                account = accounts.named(name)
                g.actor = Actor(name[:80], account.role == "planner" if account else not accounts.exist())
                g.user_name = account.name if account else g.actor.name
        elif current_user.is_authenticated:
            g.actor = Actor(current_user.account.name, current_user.account.role == "planner")
            g.user_name = g.actor.name
        elif _is_local() and not accounts.exist():
            g.actor = Actor("someone at this machine", is_planner=True)
        if "actor" in g or request.endpoint == "sign_in":
            return None
        if settings.user_header:
            return plain(f"Sign in through the proxy. It must name you in the header {settings.user_header}.", 403)
        if not accounts.exist():
            return plain(NOT_SET_UP, 403)
        if request.method == "GET" and "text/html" in request.headers.get("Accept", ""):
            return redirect(site.href("/sign-in", {"next": request.full_path.removesuffix("?")}))
        return plain("Sign in first.", 401)

    # Ahead of Dash's own hooks.
    site.app.server.before_request_funcs.setdefault(None, []).insert(0, check)


def plain(message: str, status: int) -> Response:
    return Response(message, status, mimetype="text/plain")


def is_https(settings: Settings) -> bool:
    return request.is_secure or (_is_from_proxy(settings) and request.headers.get("X-Forwarded-Proto") == "https")


def _named_user(header: str) -> str:
    """WSGI gives a header's bytes as Latin-1, and proxies send UTF-8. Some of its bytes look like spaces until read."""
    name = request.headers.get(header, "")
    try:
        return name.encode("latin-1").decode("utf-8").strip()
    except UnicodeError:
        _warn_of_encoding(name)
        return name.strip()


@lru_cache(100)
def _warn_of_encoding(name: str) -> None:
    current_app.logger.warning("The user's name %r was read as Latin-1. If that is wrong, send it as UTF-8.", name)


def _address(text: str | None) -> IPv4Address | IPv6Address | None:
    try:
        address = ip_address(text or "")
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def _host() -> str:
    try:
        return (urlsplit(f"//{request.host}").hostname or "").rstrip(".")
    except ValueError:
        return ""


def _is_from_proxy(settings: Settings) -> bool:
    peer = _address(request.remote_addr)
    return peer is not None and any(peer in ip_network(each) for each in settings.trusted_proxies)


def _client_address(settings: Settings) -> str:
    forwarded = request.headers.get("X-Forwarded-For", "").rpartition(",")[2].strip()
    return str((_is_from_proxy(settings) and _address(forwarded)) or request.remote_addr)


def _is_local() -> bool:
    """A proxy on this machine also connects over loopback, on behalf of others."""
    peer, host = _address(request.remote_addr), _address(_host())
    is_direct = not any(name in request.headers for name in FORWARDING_HEADERS)
    return is_direct and bool(peer and peer.is_loopback) and (host.is_loopback if host else _host() == "localhost")


def _is_our_host(settings: Settings) -> bool:
    """Another site's name that leads here is DNS rebinding. A bare address cannot be."""
    return _address(_host()) is not None or _host() in {*_own_names(), *map(str.lower, settings.allowed_hosts)}


@cache
def _own_names() -> set[str]:
    name = socket.gethostname().lower()
    return {"localhost", name, name.partition(".")[0]}


def _is_cross_site() -> bool:
    if site := request.headers.get("Sec-Fetch-Site"):
        return site not in ("same-origin", "none")
    origin = request.headers.get("Origin") or request.headers.get("Referer")
    return origin is not None and origin.partition("://")[2].partition("/")[0].lower() != request.host.lower()
