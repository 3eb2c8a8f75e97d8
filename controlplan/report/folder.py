"""A result's folder: every file of the report, and none left over from an earlier one."""

from __future__ import annotations

import hashlib
import json
import logging
import os
import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path

from controlplan.errors import InputError, Location
from controlplan.files import write_whole
from controlplan.language.messages import speaking, tr
from controlplan.progress import announce
from controlplan.report.charts import Chart
from controlplan.report.document import Document, Table
from controlplan.report.html import as_page
from controlplan.report.text_tables import as_csv, as_latex, as_markdown
from controlplan.report.workbook import as_workbook

RECORD = ".controlplan-files.json"
"""The files that we wrote, each with a digest: only those, unchanged, are ever removed."""

_PLANS = ("plan.csv", "work-orders.csv")
_LASTING = "lasting "
"""Marks the digest of a file that other commands read, and that is never removed."""
_OUR_NAME = re.compile(r"(tables/|figures/)?[A-Za-z0-9][\w-]*\.\w+", re.ASCII)
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def save(
    document: Document, result_json: str, folder: Path, english: Document | None = None
) -> None:
    """Render everything, then write it with result.json last. A failure undoes what was written.

    A scenario, a plan or an input that is not as we wrote it is first copied to a free name.
    """
    announce(tr("Writing the reports"))
    files = render(document, english) | {"result.json": (result_json + "\n").encode()}
    earlier = _recorded(folder)
    lasting = [name for name in files if name in document.inputs or name.endswith(".yaml")]
    ours = {(name, _LASTING * (name in lasting) + _digest(each)) for name, each in files.items()}
    ours |= {entry for entry in earlier if entry[0] not in files and _LASTING in entry[1]}
    copies = {
        name: (_free_name(folder, name), before)
        for name in (*lasting, *_PLANS)
        if name in files
        and (before := _content(folder / name)) not in (None, files[name])
        and not earlier & {(name, mark + _digest(before)) for mark in ("", _LASTING)}
    }
    stale = [
        name
        for name, digest in sorted(earlier)
        if name not in files and _digest(_content(folder / name)) == digest
    ]
    # Recorded ahead, so that even a run that is killed leaves no file unaccounted for.
    changes: list[tuple[str, bytes | None]] = [(RECORD, _record(earlier | ours))]
    changes += [*copies.values(), *dict.fromkeys(stale).items(), *files.items()]
    changes.insert(-1, (RECORD, _record(ours)))
    _apply(changes, folder)
    for name, (copy, _) in copies.items():
        words = tr(
            "The earlier {file} may hold your own work, so it was kept as {copy}.",
            file=str(folder / name),
            copy=copy,
        )
        logging.getLogger("controlplan").warning(words)


def _free_name(folder: Path, name: str) -> str:
    stem, _, suffix = name.rpartition(".")
    names = (f"{stem}-before{f'-{at}' * (at > 1)}.{suffix}" for at in count(1))
    return next(each for each in names if not os.path.lexists(folder / each))


def render(document: Document, english: Document | None = None) -> dict[str, bytes]:
    """The content of each file, by its path within the folder.

    Programs read the CSV files, so those come from the same report in `english`.
    """
    with speaking(document.language):
        return _for_people(document) | _for_programs(english or document)


def _for_programs(document: Document) -> dict[str, bytes]:
    files = {}
    for folder, tables in (("", document.datasets), ("tables/", list(document.parts(Table)))):
        for stem, table in zip(_stems(tables), tables, strict=True):
            files[f"{folder}{stem}.csv"] = as_csv(table)
    return files | {name: file for name, file in _attached(document) if name.endswith(".csv")}


def _attached(document: Document) -> Iterator[tuple[str, bytes]]:
    for attachment in document.attachments:
        stem, _, suffix = attachment.name.rpartition(".")
        content = attachment.content
        encoded = content.encode() if isinstance(content, str) else content
        yield f"{_safe(stem)}.{_safe(suffix)}", encoded


def _for_people(document: Document) -> dict[str, bytes]:
    files = dict(_attached(document))
    tables = list(document.parts(Table))
    for stem, table in zip(_stems(tables), tables, strict=True):
        files[f"tables/{stem}.md"] = as_markdown(table).encode()
        files[f"tables/{stem}.tex"] = as_latex(table).encode()
    charts = [chart for chart in document.parts(Chart) if chart.panels]
    pictures = {}
    for stem, chart in zip(_stems(charts), charts, strict=True):
        from controlplan.report.drawing import picture  # Without charts, matplotlib never loads.

        drawn = picture(chart)
        files[f"figures/{stem}.png"] = drawn.png
        files[f"figures/{stem}.svg"] = pictures[id(chart)] = drawn.svg
    files["report.xlsx"] = as_workbook(document)
    files["report.html"] = as_page(document, pictures).encode()
    return files


def _safe(name: str) -> str:
    """A name that is no path, on any system."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    safe = re.sub(r"[^\w-]+", "-", letters).strip("-_")[:60] or "unnamed"
    return f"{safe}-file" if _WINDOWS_DEVICE.fullmatch(safe) else safe


def _stems(parts: Sequence[Table] | Sequence[Chart]) -> Iterator[str]:
    """Safe names that differ even where the file system ignores case."""
    taken: set[str] = set()
    for part in parts:
        stem, copies = _safe(part.name), 1
        while stem.lower() in taken:
            copies += 1
            stem = f"{_safe(part.name)}-{copies}"
        taken.add(stem.lower())
        yield stem


def _apply(changes: Sequence[tuple[str, bytes | None]], folder: Path) -> None:
    """Write each file, or remove it where the content is `None`: all of them or none."""
    undo: list[tuple[Path, bytes | None]] = []
    try:
        for name, content in changes:
            path = folder / name
            before = _content(path)
            if before != content:
                undo.append((path, before))
                _put(path, content)
    except BaseException:
        for path, before in reversed(undo):
            with suppress(InputError):
                if _content(path) != before:
                    _put(path, before)
        raise
    finally:
        for inner in ("tables", "figures"):
            with suppress(OSError):
                (folder / inner).rmdir()  # Only if it is empty.


def _put(path: Path, content: bytes | None) -> None:
    if content is not None:
        write_whole(path, content)
        return
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            tr(
                "it is left from an earlier result and cannot be removed ({reason}). "
                "Close any program that has it open, or choose another folder.",
                reason=error.strerror,
            ),
            Location(str(path)),
        ) from None


def _content(path: Path) -> bytes | None:
    try:
        return path.read_bytes() if path.is_file() else None
    except (OSError, ValueError):
        return None


def _digest(content: bytes | None) -> str:
    return hashlib.sha256(content or b"").hexdigest()


def _record(entries: set[tuple[str, str]]) -> bytes:
    return json.dumps(sorted(entries), indent=1).encode()


def _recorded(folder: Path) -> set[tuple[str, str]]:
    try:
        entries = json.loads(_content(folder / RECORD) or b"[]")
        return {(name, str(digest)) for name, digest in entries if _OUR_NAME.fullmatch(name)}
    except (ValueError, TypeError, RecursionError):
        return set()
