"""Files from the browser, kept side by side in a folder of their own."""

from __future__ import annotations

import json
import os
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from werkzeug.datastructures import FileStorage

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.language.wording import one_line
from controlplan.scenario.yaml_reading import read_file
from controlplan.tables.limits import MAX_LARGE_BYTES

MOST_BYTES = MAX_LARGE_BYTES
"""Of one upload. Each reader then applies its own limit, which is lower for most kinds of file."""
MOST_FILES = 100
_LONGEST_NAME = 150  # bytes
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|com.|lpt.) *(\.|$)", re.IGNORECASE)


def safe_name(name: str) -> str:
    """A name that is no path on any system. Accents and spaces stay, since scenarios name files."""
    last = re.split(r"[/\\]", unicodedata.normalize("NFC", one_line(name)))[-1]
    safe = re.sub(r'[<>:"|?*]', "_", last).strip(". ") or "file"
    safe = safe.encode()[-_LONGEST_NAME:].decode(errors="ignore")  # The suffix matters most.
    return f"_{safe}" if _WINDOWS_DEVICE.match(safe) else safe


def saved(uploads: Sequence[FileStorage], folder: Path, kept: Sequence[Path] = ()) -> list[Path]:
    """A file replaces an earlier one of its name, unless that is to be `kept`."""
    paths: list[Path] = []
    for upload in uploads:
        if not upload.filename:
            continue
        name = safe_name(upload.filename)
        place = Location(name)
        if name.casefold() in (path.name.casefold() for path in (*kept, *paths)):
            raise InputError(tr("two of the files have this name. Rename one."), place)
        paths.append(folder / name)
        try:
            upload.save(paths[-1])
        except OSError as error:
            problem = tr(
                "the computer could not finish the work ({reason}).", reason=error.strerror
            )
            raise InputError(problem, place) from None
    if not paths:
        raise InputError(tr("Choose a file first."))
    return paths


def scenario_among(paths: Sequence[Path]) -> Path:
    """The others are the files that it names, of which a model is YAML too."""
    found = [path for path in paths if path.suffix.lower() in (".yaml", ".yml", ".json")]
    if len(found) > 1:
        contents = {path: read_file(path)[0] for path in found}
        found = [
            path for path, keys in contents.items() if isinstance(keys, dict) and "time" in keys
        ]
    if len(found) != 1:
        raise InputError(tr("Choose one scenario (a .yaml file), with any files that it names."))
    return found[0]


def without_folder(text: str, folder: Path) -> str:
    """Plain or JSON text with uploads under their own names, which are all that the user knows."""
    for prefix in (f"{folder}{os.sep}", f"{folder.as_posix()}/"):
        text = text.replace(json.dumps(prefix)[1:-1], "").replace(prefix, "")
    return text
