"""How a server is set up. Each setting is a flag of `fleetdash serve`, and an environment variable for WSGI servers."""

import os
import re
from dataclasses import dataclass, field
from ipaddress import ip_network
from pathlib import Path
from typing import Self

from fleetdash.errors import InputError
from fleetdash.workspace.database import default_folder

LOOPBACK = ("127.0.0.0/8", "::1")


@dataclass(frozen=True)
class Settings:
    workspace: Path = field(default_factory=default_folder)
    database_url: str | None = None
    prefix: str = "/"
    open: bool = False  # anyone who can reach the server is a planner
    user_header: str | None = None  # in which a proxy names who has signed in
    trusted_proxies: tuple[str, ...] = LOOPBACK
    allowed_hosts: tuple[str, ...] = ()  # beside this machine's own names, and bare addresses

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[\w/-]*", self.prefix, re.ASCII):
            raise InputError("A prefix is a plain path, such as /fleet/.", "prefix")
        if self.user_header and not re.fullmatch(r"[\w!#$%&'*+.^`|~-]+", self.user_header, re.ASCII):
            raise InputError(
                "A header's name has Latin letters, digits, hyphens or underscores, and no colon, as in X-Remote-User.",
                "user_header",
            )
        try:
            list(map(ip_network, self.trusted_proxies))
        except ValueError as error:
            raise InputError(f"{error}.", "trusted_proxy") from None

    @property
    def base(self) -> str:
        return re.sub("/+", "/", f"/{self.prefix}/")

    @classmethod
    def from_environment(cls) -> Self:
        def value(name: str) -> str:
            return os.environ.get(f"FLEETDASH_{name}", "")

        return cls(
            database_url=value("DATABASE_URL") or None,
            prefix=value("PREFIX"),
            open=value("OPEN").lower() in ("1", "true", "yes"),
            user_header=value("USER_HEADER") or None,
            trusted_proxies=tuple(value("TRUSTED_PROXY").split()) or LOOPBACK,
            allowed_hosts=tuple(value("ALLOW_HOST").split()),
        )
