"""The record of `init`."""

from __future__ import annotations

from controlplan.results.common import Record


class InitRecord(Record):
    """What was written, and what else there is to start from."""

    files: list[str]
    """The paths of the files, the scenario's first; none with `--list`."""
    examples: dict[str, str]
    """Each example's name, to its title."""
