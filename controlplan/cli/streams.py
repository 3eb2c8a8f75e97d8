"""Standard output carries the answer and standard error the rest; neither may crash a run."""

from __future__ import annotations

import errno
import io
import json
import os
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, TextIO

_TERMINAL_CODES = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def answer(text: str) -> None:
    """Print to standard output."""
    _print(text, sys.stdout)


def answer_json(data: Mapping[str, Any]) -> None:
    # Escaped to ASCII, so that accents survive shells that recode what they pipe.
    answer(json.dumps(data, indent=2, allow_nan=False))


def remark(text: str) -> None:
    """Print to standard error."""
    _print(text, sys.stderr)


def are_merged() -> bool:
    """Whether standard output and standard error go to one place, such as a terminal."""
    try:
        if sys.stdout.isatty() and sys.stderr.isatty():
            return True
        # Windows gives all pipes the same identity.
        return os.name != "nt" and os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno())
    except (OSError, ValueError):
        return False


def inert(text: str) -> str:
    """The text without the characters that a terminal would obey rather than show."""
    return _TERMINAL_CODES.sub("\N{REPLACEMENT CHARACTER}", text)


def _print(text: str, stream: TextIO) -> None:
    with reader_may_leave(stream):
        print(inert(text), file=stream)


@contextmanager
def reader_may_leave(stream: TextIO) -> Iterator[None]:
    """Drop what the block writes once the reader has gone, as `head` does."""
    try:
        yield
        stream.flush()
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if not isinstance(error, BrokenPipeError) and (os.name, error.errno) != (
            "nt",
            errno.EINVAL,
        ):
            raise
        with suppress(OSError):  # Or Python would try the pipe again as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def accept_any_text() -> None:
    """Write UTF-8 to files and pipes, and escape what a terminal cannot show."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            chosen = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="backslashreplace")


def divert_native_output() -> None:
    """Keep standard output for `sys.stdout` alone, for the rest of the process.

    What solvers and worker processes print goes to standard error. It is never undone, since
    native libraries empty their buffers only as the process exits.
    """
    sys.stdout.flush()
    sys.stdout = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
