"""Waitress's reading of a request, changed to keep the user's header and never to ask for an oversized body."""

import re

from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.utilities import RequestEntityTooLarge

from fleetdash.tables.sizes import MAX_MEGABYTES

TOO_LARGE = f"That is more than the server takes. A file may be up to {MAX_MEGABYTES} MB."


def channel_class(user_header: str | None) -> type[HTTPChannel]:
    class Parser(HTTPRequestParser):
        def parse_header(self, header_plus: bytes) -> None:
            if user_header and "_" in user_header:
                header_plus = _hyphenated(header_plus, user_header.encode())
            super().parse_header(header_plus)

        def received(self, data: bytes) -> int:
            consumed = super().received(data)
            if isinstance(self.error, RequestEntityTooLarge):
                self.error = RequestEntityTooLarge(TOO_LARGE)
                # Or else waitress tells a client that asks first, as curl does, to go on, and spools what it sends.
                self.expect_continue = False
            return consumed

    class Channel(HTTPChannel):
        parser_class = Parser

    return Channel


def _hyphenated(head: bytes, name: bytes) -> bytes:
    """Waitress drops a header with an underscore, because WSGI cannot tell REMOTE_USER from Remote-User.

    The proxy overwrites only the spelling that it was told of. So that one gets hyphens, and is kept; any other came
    from the browser, and gets underscores, and is dropped.
    """
    kept = name.replace(b"_", b"-")

    def respelt(found: re.Match[bytes]) -> bytes:
        return kept if found[0].lower() == name.lower() else name

    any_spelling = b"[-_]".join(map(re.escape, kept.split(b"-")))
    return re.sub(rb"(?<=\r\n)" + any_spelling + rb"(?=:)", respelt, head, flags=re.IGNORECASE)
