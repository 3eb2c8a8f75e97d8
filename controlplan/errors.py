"""The failures that a user can meet, each with its exit status."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from controlplan.language.messages import LANGUAGES, language_named, retold, speaking, tr


@dataclass(frozen=True)
class Location:
    """Where a piece of input stands: any of a file, a line in it and a dotted key."""

    file: str | None = None
    line: int | None = None
    key: str | None = None

    def __str__(self) -> str:
        line = None if self.line is None else tr("line {line}", line=self.line)
        parts = (self.file, line, self.key)
        return ", ".join(part for part in parts if part)


class ControlplanError(Exception):
    """Base of every error that controlplan raises on purpose."""

    exit_status = 2
    _language: str | None = None
    """That of the call which failed, for a message that is read after it."""


class InputError(ControlplanError):
    """A file, option or value cannot be used. The message names the place and the cure."""

    def __init__(self, problem: str, place: Location | None = None) -> None:
        super().__init__(problem, place)
        self.problem = problem
        self.place = place or Location()

    def __str__(self) -> str:
        with speaking(self._language):
            where, problem = str(self.place), retold(self.problem)
        return f"{where}: {problem}" if where else problem


class NoPlanError(ControlplanError):
    """No answer can be vouched for: `status` is `infeasible` or `not converged`.

    `details` holds JSON values, such as how near a plan can come to each limit.
    """

    exit_status = 3

    def __init__(self, status: str, message: str, details: dict[str, Any] | None = None) -> None:
        super().__init__(status, message, details)
        self.status = status
        self.message = message
        self.details = details or {}

    def __str__(self) -> str:
        with speaking(self._language):
            return retold(self.message)


def known_language(name: object, option: str = "language") -> str | None:
    """The code of the language that was asked for, if any was."""
    code = None if name is None else language_named(str(name))
    if code or name is None:
        return code
    problem = tr(
        "there is no language '{name}'. Choose from: {names}.",
        name=name,
        names=", ".join(LANGUAGES),
    )
    raise InputError(problem, Location(key=option))


def nearest_name(name: str, known: Iterable[str]) -> str | None:
    """The known name that was probably meant."""
    by_folded = {candidate.casefold(): candidate for candidate in sorted(known)}
    nearest = difflib.get_close_matches(name[:100].casefold(), by_folded, n=1, cutoff=0.5)
    return by_folded[nearest[0]] if nearest else None


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest of the known names, or lists them."""
    names = sorted(known)
    if nearest := nearest_name(name, names):
        return tr("Did you mean '{name}'?", name=nearest)
    if not names:
        return tr("There are none to choose from.")
    return tr("Choose from: {names}.", names=", ".join(names[:20]) + ", …" * (len(names) > 20))
