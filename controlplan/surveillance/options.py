"""What a user can say about a case file, where the file does not say it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from controlplan.errors import InputError
from controlplan.language.messages import tr
from controlplan.language.wording import listed
from controlplan.tables.dates import ORDERS, YEARS

CHOICES = {
    "per": ("day", "week"),
    "weeks": ("epi", "iso", "calendar"),
    "dates": ORDERS,
    "dated": ("start", "end"),
    "decimal": (".", ","),
    "each": ("case", "day", "week", "month"),
    "gaps": ("zero", "missing"),
    "revisions": ("later",),
}


def flag(name: str) -> str:
    """The option as the command line spells it."""
    return f"--{name.replace('_', '-')}"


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
    revisions: str | None = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                raise self._refusal(name, listed(map(repr, choices), "or"))
        if self.year is not None and (not isinstance(self.year, int) or self.year not in YEARS):
            raise self._refusal("year", tr("a year such as 2016"))
        for name in ("column", "region", "sheet", "date_column"):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, str) and value.strip()):
                raise self._refusal(name, tr("a name"))
        if not isinstance(self.where, Mapping | None):
            example = {"disease": "Zika"}
            raise self._refusal("where", tr("columns with values, like {example}", example=example))
        if not isinstance(self.cumulative, bool | None):
            raise self._refusal("cumulative", listed(["True", "False"], "or"))

    def _refusal(self, name: str, allowed: str) -> InputError:
        return InputError(
            tr(
                "{option} cannot be {value}. Give {allowed}.",
                option=flag(name),
                value=repr(getattr(self, name)),
                allowed=allowed,
            )
        )

    def given(self) -> dict[str, Any]:
        """The options that were set, as JSON values."""
        given = {name: value for name, value in vars(self).items() if value is not None}
        if given.pop("where", None) and self.where:
            given["where"] = {str(column): str(value) for column, value in self.where.items()}
        return given
