"""Which files may be read, their text in any usual encoding, and writing whole or not at all."""

from __future__ import annotations

import codecs
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import dropwhile
from pathlib import Path

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries the repository's scenarios/ inside the package.
EXAMPLES = _PACKAGE / "examples"
if not EXAMPLES.is_dir():
    EXAMPLES = _PACKAGE.parent / "scenarios"
_SHIPPED = (EXAMPLES, _PACKAGE / "model/builtin", _PACKAGE / "scenario/programme_library.yaml")
_FOLDERS: ContextVar[tuple[Path, ...]] = ContextVar("folders", default=())
_HOME_OR_DRIVE = re.compile(r"(^|/)(~[^/]*/|~$|[A-Za-z]:)|\\")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@contextmanager
def confined_to(folder: str | os.PathLike[str]) -> Iterator[None]:
    """Within the block, in this thread, read only files inside `folder` and the shipped ones."""
    token = _FOLDERS.set((*_FOLDERS.get(), Path(folder).absolute()))
    try:
        yield
    finally:
        _FOLDERS.reset(token)


def permitted(path: str | os.PathLike[str], place: Location | None = None) -> Path:
    """Every path passes here before it is opened, listed or tested for existence."""
    for folder in _FOLDERS.get():
        if not any(_is_within(Path(path), root) for root in (folder, *_SHIPPED)):
            problem = tr(
                "only the files that were given with this work can be read here. Add the file, "
                "and write its name without a folder."
            )
            raise InputError(problem, place or Location(str(path)))
    return Path(path)


def beside(folder: Path, written: str) -> Path:
    """The file that `written` means from `folder`, also if it was written on Windows."""
    written = written.replace("\\", "/")
    return folder / (written if _FOLDERS.get() else os.path.expanduser(written))  # noqa: PTH111


def _is_within(path: Path, root: Path) -> bool:
    real_root = os.path.realpath(root)
    roots = (os.path.normpath(root), real_root)
    # A detour through another folder would tell whether that exists, so each `..` must stay in.
    lead = len(path.parts) - len(list(dropwhile("..".__eq__, path.parts)))
    turns = [n + 1 for n, part in enumerate(path.parts) if part == ".." and n >= lead]
    for step in (*(Path(*path.parts[:n]) for n in turns), path):
        # By its text first: even resolving a network path contacts its server.
        plain = Path(os.path.normpath(step.absolute()))
        inner = [plain.relative_to(each) for each in roots if plain.is_relative_to(each)]
        if not inner or _HOME_OR_DRIVE.search(inner[0].as_posix()) or "\0" in str(step):
            return False
        if not Path(os.path.realpath(step)).is_relative_to(real_root):
            return False
    return True


def read_bytes(path: Path, limit: int) -> bytes:
    """The file's content, refused when it is longer than `limit` bytes."""
    place = Location(str(permitted(path)))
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
