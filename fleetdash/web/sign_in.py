"""Signing in and out with a password."""

import hashlib
import math
import threading
import time
from collections import OrderedDict
from dataclasses import dataclass
from pathlib import Path

from flask import Flask, Response, g, redirect, render_template_string, request, session
from flask.sessions import SecureCookieSessionInterface
from flask_login import LoginManager, UserMixin, current_user, login_user, logout_user
from werkzeug import Response as AnyResponse

from fleetdash.errors import InputError
from fleetdash.web.access import is_https, plain
from fleetdash.web.settings import Settings
from fleetdash.web.site import Site
from fleetdash.workspace.accounts import Account
from fleetdash.workspace.sessions import SESSION_LIFE, Session

# Wrong passwords allowed before each further one doubles the wait. Many people may share an address.
FREE_TRIES = {"name": 5, "address": 20}
LONGEST_WAIT, FORGOTTEN_AFTER, MOST_REMEMBERED = 300, 3600, 10_000


@dataclass(eq=False)
class User(UserMixin):  # type: ignore[misc]
    session: Session

    @property
    def account(self) -> Account:
        return self.session.account

    def get_id(self) -> str:
        return self.session.token


class Throttle:
    def __init__(self) -> None:
        self._tries: OrderedDict[tuple[str, str], tuple[int, float]] = OrderedDict()
        self._lock = threading.Lock()

    def seconds_to_wait(self, name: str, address: str) -> int:
        """If that is 0, the try is counted as wrong at once, so that many at a time gain nothing."""
        with self._lock:
            now, keys = time.monotonic(), [("name", name), ("address", address)]
            tries = {key: self._tries.get(key, (0, -math.inf)) for key in keys}
            tries = {key: (count * (now - last < FORGOTTEN_AFTER), last) for key, (count, last) in tries.items()}
            waits = [
                last + min(2 ** (count - FREE_TRIES[key[0]] + 2), LONGEST_WAIT) - now
                for key, (count, last) in tries.items()
                if count >= FREE_TRIES[key[0]]
            ]
            if (wait := max(waits, default=0)) > 0:
                return math.ceil(wait)
            for key, (count, _) in tries.items():
                self._tries[key] = count + 1, now
                self._tries.move_to_end(key)
            while len(self._tries) > MOST_REMEMBERED:
                self._tries.popitem(last=False)
            return 0

    def forgive(self, name: str, address: str) -> None:
        with self._lock:
            self._tries.pop(("name", name), None)
            count, last = self._tries.get(("address", address), (1, 0.0))
            self._tries["address", address] = count - 1, last


def register(site: Site, settings: Settings) -> None:
    server, accounts, throttle = site.app.server, site.workspace.accounts, Throttle()
    sessions = site.workspace.sessions
    page = Path(__file__).with_name("sign_in.html").read_text(encoding="utf-8")

    class Cookies(SecureCookieSessionInterface):
        def get_cookie_secure(self, app: Flask) -> bool:
            return is_https(settings)

    server.secret_key, server.session_interface = site.workspace.secret_key(), Cookies()
    server.config.update(
        # Cookies know no ports, so two workspaces on one machine need two names.
        SESSION_COOKIE_NAME=f"fleetdash-{hashlib.sha256(server.secret_key.encode()).hexdigest()[:8]}",
        SESSION_COOKIE_PATH=settings.base,
        SESSION_COOKIE_SAMESITE="Lax",
        PERMANENT_SESSION_LIFETIME=SESSION_LIFE,
    )
    LoginManager(server).user_loader(lambda token: (resumed := sessions.resume(token)) and User(resumed))

    @server.route(site.route("/sign-in"), methods=["GET", "POST"])
    def sign_in() -> AnyResponse:
        name, message, status, headers = request.form.get("name", "").strip().casefold()[:80], "", 200, {}
        if request.method == "POST" and (wait := throttle.seconds_to_wait(name, g.client)):
            message, status, headers = (
                f"Too many wrong passwords. Try again in {wait} s.",
                429,
                {"Retry-After": str(wait)},
            )
        elif request.method == "POST" and (account := accounts.verify(name, request.form.get("password", ""))):
            throttle.forgive(name, g.client)
            session.clear()
            login_user(User(sessions.begin(account)))
            return redirect(_within(site, request.args.get("next", "")), 303)
        elif request.method == "POST":
            message, status = "That name and password do not match.", 401
        return Response(render_template_string(page, name=name, message=message), status, headers)

    @server.post(site.route("/sign-out"))
    def sign_out() -> AnyResponse:
        if current_user.is_authenticated:
            try:
                sessions.end(current_user.session)
            except InputError as error:
                # The browser must forget it all the same.
                logout_user()
                return plain(f"This browser is signed out, but the server could not end the session. {error}", 503)
        logout_user()
        return redirect(site.href("/"), 303)


def _within(site: Site, address: str) -> str:
    """Never another site."""
    is_ours = address.startswith(site.href("/")) and address[1:2] not in ("/", "\\") and address.isprintable()
    return address if is_ours else site.href("/")
