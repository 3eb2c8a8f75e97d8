"""Where each key of a document was written."""

from __future__ import annotations

import re
from collections.abc import Mapping

from controlplan.errors import InputError, Location


def join(key: str, part: object) -> str:
    """The dotted key of `part` within `key`. The document's own key is empty."""
    return f"{key}.{part}" if key else str(part)


def locate(locations: Mapping[str, Location], key: str) -> Location:
    """The place of `key`, or of the nearest key above it that was written."""
    written = key if key in locations else re.sub(r"\[[^]]*\]", "", key)  # One place's copy.
    while written and written not in locations:
        written = written.rpartition(".")[0]
    place = locations.get(written, Location())
    return Location(place.file, place.line, key if len(key) <= 120 else f"{key[:120]}…")


class Locations(dict[str, Location]):
    """Dotted key to place. Items of a list are numbered from 0."""

    def at(self, key: str) -> Location:
        return locate(self, key)

    def error(self, key: str, problem: str) -> InputError:
        return InputError(problem, self.at(key))

    def forget(self, key: str) -> None:
        """Drop `key` and everything within it."""
        within = f"{key}."
        for written in [k for k in self if k == key or k.startswith(within)]:
            del self[written]
