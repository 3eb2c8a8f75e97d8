"""What a user can say about a case file, where the file does not say it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from controlplan.errors import InputError
from controlplan.tables.dates import ORDERS, YEARS

_CHOICES = {
    "per": ("day", "week"),
    "weeks": ("epi", "iso"),
    "dates": ORDERS,
    "dated": ("start", "end"),
    "decimal": (".", ","),
    "each": ("case", "day", "week", "month"),
    "gaps": ("zero", "missing"),
}


@dataclass(frozen=True)
class ReadingOptions:
    """Each field is the option of `controlplan data` with that name. None leaves it to the file."""

    column: str | None = None
    region: str | None = None
    per: str | None = None
    year: int | None = None
    where: Mapping[str, str] | None = None
    sheet: str | None = None
    date_column: str | None = None
    dates: str | None = None
    dated: str | None = None
    weeks: str | None = None
    each: str | None = None
    cumulative: bool | None = None
    gaps: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                allowed = " or ".join(map(repr, choices))
                raise InputError(f"--{name} cannot be {value!r}. Give {allowed}.")
        if self.year is not None and (not isinstance(self.year, int) or self.year not in YEARS):
            raise InputError(f"--year cannot be {self.year!r}. Give a year such as 2016.")
        for name in ("column", "region", "sheet", "date_column"):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, str) and value.strip()):
                raise InputError(f"--{name.replace('_', '-')} cannot be {value!r}. Give a name.")
        if not isinstance(self.where, Mapping | None):
            raise InputError("where must map columns to values, like {'disease': 'Zika'}.")
        if not isinstance(self.cumulative, bool | None):
            raise InputError("cumulative must be True, False or None.")

    def given(self) -> dict[str, Any]:
        """The options that were set, as JSON values."""
        given = {name: value for name, value in vars(self).items() if value is not None}
        if given.pop("where", None) and self.where:
            given["where"] = {str(column): str(value) for column, value in self.where.items()}
        return given
