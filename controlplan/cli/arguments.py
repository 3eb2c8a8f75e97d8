"""The words of the command line, kept so that a report can give the exact command to run next."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

_words: ContextVar[tuple[str, ...]] = ContextVar("words", default=())
_OF_DELIVERY = ("--out", "--language", "--workers", "--scheduler")
"""Options that take a value, and change nothing in the answer."""


@contextmanager
def typed(words: Sequence[str]) -> Iterator[None]:
    token = _words.set(tuple(words))
    try:
        yield
    finally:
        _words.reset(token)


def deciding_words() -> list[str]:
    """Those after the command that bear on its answer."""
    kept, words = [], iter(_words.get())
    for word in words:
        if word in _OF_DELIVERY:
            next(words, None)
        elif word.partition("=")[0] not in ("--json", *_OF_DELIVERY):
            kept.append(word)
    return kept
