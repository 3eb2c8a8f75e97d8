"""Reading text in any usual encoding, and writing files whole or not at all."""

from __future__ import annotations

import codecs
import os
import secrets
from pathlib import Path

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    """The file's content, refused when it is longer than `limit` bytes."""
    place = Location(str(path))
    try:
        with path.open("rb") as stream:
            content = stream.read(limit + 1)
    except FileNotFoundError:
        problem = tr("there is no such file. Check the name and the folder.")
        raise InputError(problem, place) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        problem = tr("it cannot be read ({reason}). Name a readable file.", reason=reason)
        raise InputError(problem, place) from None
    if len(content) > limit:
        problem = tr("the file is larger than the limit of {size:g} MB.", size=limit / 1e6)
        raise InputError(problem, place)
    return content


def decode(content: bytes, place: Location) -> tuple[str, str]:
    """The text, with `\\n` line ends, and the name of the encoding that it was in."""
    for encoding in _likely_encodings(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), encoding
    problem = tr("this is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.")
    raise InputError(problem, place)


def _likely_encodings(content: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return (encoding,)
    head = content[:4096]
    if head.count(0) > len(head) // 4:  # UTF-16 without a mark: Latin letters have a zero byte.
        return ("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be",)
    return ("utf-8", "cp1252")


def write_whole(path: Path, content: bytes) -> None:
    """Replace `path` in one step, so that an interruption leaves the earlier file intact."""
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            tr(
                "it cannot be written ({reason}). Close any program that has it open, "
                "or choose another place.",
                reason=error.strerror,
            ),
            Location(str(path)),
        ) from None
