"""What `--json` prints in place of a result."""

from __future__ import annotations

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from controlplan.results.plan import Limit


class InputPlace(TypedDict):
    """Where a piece of input stands."""

    file: str | None
    """The file."""
    line: int | None
    """The line in it, from 1."""
    key: str | None
    """The dotted key, or the option."""


class FailureRecord(TypedDict):
    """A run that gave no result."""

    format: int
    """1."""
    command: str | None
    """The command that failed."""
    status: Literal["bad input", "infeasible", "not converged", "interrupted", "error"]
    """`bad input` (exit 2), `infeasible`, `not converged` (3), `interrupted` (130), `error` (1)."""
    message: str
    """What went wrong, and the cure."""
    place: NotRequired[InputPlace]
    """Of bad input."""
    limits: NotRequired[list[Limit]]
    """Where limits are the cause: how the nearest plan stands against each."""
