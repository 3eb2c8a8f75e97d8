"""Any document, read or built in Python, as a private copy in strict JSON values."""

from __future__ import annotations

import datetime
import math
import numbers
import os
import re
import unicodedata
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from controlplan.language.messages import tr
from controlplan.scenario import sizes
from controlplan.scenario.locations import Locations, join

# These would drive a terminal, or cannot be stored in a workbook or as UTF-8.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_PATH_KEY = re.compile(r"model|fit\.(data(\.\d+)?|draws)|places\.(table|travel)|series\..*\.file")


def as_json(value: Any, locations: Locations, key: str = "") -> Any:
    """A copy in which infinities are `.inf` and `-.inf`, and dates and paths are text."""
    return _Copier(locations).copy(value, key, 0)


def unprintable(text: str) -> str:
    """The problem with `text` if it holds a control character, else nothing."""
    if not (found := _UNPRINTABLE.search(text)):
        return ""
    return tr(
        "there is a control character here ({code}). Delete it.", code=f"U+{ord(found[0]):04X}"
    )


class _Copier:
    def __init__(self, locations: Locations) -> None:
        self.locations = locations
        self.values = 0
        self.characters = 0

    def copy(self, value: Any, key: str, depth: int) -> Any:
        self.values += 1
        self.limit(key, "values", self.values, sizes.MAX_VALUES)
        if isinstance(value, str):
            return self.text(value, key)
        if value is None or isinstance(value, bool):
            return value
        if isinstance(value, Mapping | list | tuple):
            self.limit(key, "nesting", depth, sizes.MAX_NESTING)
            self.limit(key, "entries", len(value), sizes.MAX_ENTRIES)
            if isinstance(value, Mapping):
                return self.mapping(value, key, depth + 1)
            return [self.copy(item, join(key, n), depth + 1) for n, item in enumerate(value)]
        if isinstance(value, numbers.Real | Decimal):
            return self.number(value, key)
        if isinstance(value, datetime.date):
            return value.isoformat().removesuffix("T00:00:00")
        if isinstance(value, os.PathLike):
            return self.text(os.fsdecode(value), key)
        if type(value).__module__ == "numpy" and hasattr(value, "tolist"):
            return self.copy(value.tolist(), key, depth + 1)
        found = type(value).__name__
        raise self.locations.error(
            key, tr("expected text, a number, a list or a mapping, not a {found}.", found=found)
        )

    def mapping(self, entries: Mapping[Any, Any], key: str, depth: int) -> dict[str, Any]:
        copied = {}
        for label, value in entries.items():
            name = self.text(str(label), key).strip()
            self.limit(key, "key", len(name), sizes.MAX_KEY_LENGTH)
            if name in copied:
                raise self.locations.error(
                    join(key, name), tr("this key is given twice. Keep one.")
                )
            copied[name] = self.copy(value, join(key, name), depth)
        return copied

    def text(self, text: str, key: str) -> str:
        self.characters += len(text)
        self.limit(key, "characters", self.characters, sizes.MAX_CHARACTERS)
        if problem := unprintable(text):
            raise self.locations.error(key, problem)
        # A path must keep its spelling; elsewhere an accent means the same however it is stored.
        return str(text) if _PATH_KEY.fullmatch(key) else unicodedata.normalize("NFC", str(text))

    def number(self, value: Any, key: str) -> int | float | str:
        try:
            number = float(value)
        except (OverflowError, ValueError):
            raise self.locations.error(key, tr("expected a number below 1e308.")) from None
        if math.isnan(number):
            raise self.locations.error(key, tr("expected a number, not NaN (not a number)."))
        if math.isinf(number):
            return ".inf" if number > 0 else "-.inf"
        return int(value) if isinstance(value, numbers.Integral) else number

    def limit(self, key: str, what: str, count: int, limit: int) -> None:
        if count > limit:
            raise self.locations.error(key, sizes.too_many(what, limit))
