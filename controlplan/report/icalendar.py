"""All-day events as an iCalendar file, by RFC 5545."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from controlplan.language.wording import one_line, printable

_LONGEST_LINE = 75  # in bytes


@dataclass(frozen=True)
class Event:
    uid: str
    first: date
    last: date
    """Included."""
    summary: str
    description: str = ""


def as_icalendar(name: str, events: Iterable[Event], stamp: date) -> bytes:
    """A calendar needs at least one event. `stamp` is given, so the file is the same each time."""
    lines = [
        "BEGIN:VCALENDAR",
        "VERSION:2.0",
        "PRODID:-//controlplan//schedule//EN",
        "CALSCALE:GREGORIAN",
        f"X-WR-CALNAME:{_text(one_line(name))}",
    ]
    for event in events:
        lines += [
            "BEGIN:VEVENT",
            f"UID:{_text(event.uid)}",
            f"DTSTAMP:{_day(stamp)}T000000Z",
            f"DTSTART;VALUE=DATE:{_day(event.first)}",
            f"DTEND;VALUE=DATE:{_day(event.last + timedelta(1))}",  # The end is not included.
            f"SUMMARY:{_text(one_line(event.summary))}",
            f"DESCRIPTION:{_text(event.description)}",
            "TRANSP:TRANSPARENT",  # Weeks of spraying must not show a reader as busy.
            "END:VEVENT",
        ]
    lines.append("END:VCALENDAR")
    return b"".join(part + b"\r\n" for line in lines for part in _folded(line))


def _day(day: date) -> str:
    return day.isoformat().replace("-", "")


def _text(text: str) -> str:
    return "\\n".join(re.sub(r"[\\;,]", r"\\\g<0>", printable(text)).splitlines())


def _folded(line: str) -> Iterator[bytes]:
    """Never within a character. Each further part begins with a space."""
    part = b""
    for character in map(str.encode, line):
        if len(part) + len(character) > _LONGEST_LINE:
            yield part
            part = b" "
        part += character
    yield part
