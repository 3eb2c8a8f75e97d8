"""How long computations say what they are doing, without knowing who listens."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, int | None, int | None], None]
_listener: ContextVar[Listener | None] = ContextVar("progress_listener", default=None)


def announce(activity: str, done: int | None = None, total: int | None = None) -> None:
    """Tell the listener, if there is one, what is under way and how far it has come."""
    listener = _listener.get()
    if listener is not None:
        listener(activity, done, total)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send announcements to `listener` within the block; `None` silences inner work."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
