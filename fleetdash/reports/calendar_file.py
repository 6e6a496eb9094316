"""All-day entries as an iCalendar file (RFC 5545), in which users' text stays text."""

import datetime
import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

LINE_OCTETS = 75
_ESCAPES = str.maketrans({"\\": "\\\\", ";": "\\;", ",": "\\,", "\n": "\\n"})
_CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f\x85\u2028\u2029]")


@dataclass(frozen=True)
class CalendarEntry:
    key: str  # the same in every file, so that importing again moves the entry rather than adding one
    day: datetime.date
    title: str
    details: str = ""
    place: str = ""
    days: int = 1


def to_ics(entries: Sequence[CalendarEntry], name: str, made_on: datetime.date) -> bytes:
    """A calendar may not be empty, so with no entries it has one that says so."""
    lines = ["BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//FleetDash//Due list//EN", f"X-WR-CALNAME:{_text(name)}"]
    for entry in entries or [CalendarEntry(name, made_on, f"{name}: nothing is listed")]:
        lines += _event(entry, made_on)
    return b"".join(map(_folded, [*lines, "END:VCALENDAR"]))


def _event(entry: CalendarEntry, made_on: datetime.date) -> Iterator[str]:
    yield "BEGIN:VEVENT"
    yield f"UID:{hashlib.sha256(entry.key.encode(errors='replace')).hexdigest()[:32]}@fleetdash"
    yield f"DTSTAMP:{_date(made_on)}T000000Z"
    # Calendars take an entry that they already have only if its sequence number is no lower.
    yield f"SEQUENCE:{made_on.toordinal()}"
    yield f"DTSTART;VALUE=DATE:{_date(entry.day)}"
    yield f"DURATION:P{entry.days}D"
    yield "TRANSP:TRANSPARENT"
    for key, text in (("SUMMARY", entry.title), ("DESCRIPTION", entry.details), ("LOCATION", entry.place)):
        if text:
            yield f"{key}:{_text(text)}"
    yield "END:VEVENT"


def _date(day: datetime.date) -> str:
    return day.isoformat().replace("-", "")


def _text(text: str) -> str:
    return _CONTROLS.sub(" ", text).translate(_ESCAPES)


def _folded(line: str) -> bytes:
    rest, parts = line.encode(errors="replace"), []
    while len(rest) > LINE_OCTETS:
        cut = LINE_OCTETS
        while rest[cut] & 0xC0 == 0x80:  # within a character
            cut -= 1
        parts.append(rest[:cut])
        rest = b" " + rest[cut:]
    return b"\r\n".join([*parts, rest, b""])
