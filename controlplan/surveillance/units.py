"""Weather as models take it: degrees Celsius, millimetres a day, and no fill values."""

from __future__ import annotations

import re
from collections.abc import Sequence
from statistics import median

from controlplan.errors import InputError
from controlplan.language.messages import tr
from controlplan.surveillance.columns import header_place
from controlplan.surveillance.counts import Counts
from controlplan.surveillance.records import amount, some
from controlplan.tables import Table, fold
from controlplan.tables.cells import quoted

CELSIUS, MM_A_DAY = UNITS = ("celsius", "mm/day")

_FILL = re.compile(r"-(9{2,}(\.9+)?|8{3,}(\.8+)?|32768|32767)|9{3,}(\.9+)?|99\.99|32767|65535")
_FREEZING = 273.15
_COLDEST, _HOTTEST = -90, 60  # Celsius, just past the records.
_WETTEST = 2000  # Millimetres in a day, likewise.
_A_DAY = re.compile(r"\bmm (per |por |a )?(d|day|dia)\b|\b(per day|por dia|prectot(corr)?$)")


def without_fill_values(table: Table, values: Counts, unit: str | None) -> Counts:
    """Numbers such as -999 stand for no value, where they lie far from all the others."""
    present = {value for value in values if value is not None}
    marks = {v for v in present if abs(v) > 1e19 or _FILL.fullmatch(f"{v:.7g}")}
    low, high = min(present - marks, default=0.0), max(present - marks, default=0.0)
    reach = high - low
    fills = {
        mark
        for mark in marks
        if not low - reach <= mark <= high + reach
        or mark < 0 <= low
        or (unit == MM_A_DAY and mark in (999.9, 99.99))
    }
    if fills:
        table.warn(tr("Taken to mean no value: {values}.", values=some(sorted(fills))))
    return [None if value in fills else value for value in values]


def in_celsius(table: Table, name: str, values: Counts) -> Counts:
    """Temperatures in any usual scale as degrees Celsius."""
    present = [value for value in values if value is not None]
    said, usual = set(fold(name).split()), median(present)
    if usual > 130:
        in_tenths = (
            all(value.is_integer() for value in present) and max(present) - min(present) > 25
        )
        if not 220 < usual < 330 or (in_tenths and said.isdisjoint(("k", "kelvin"))):
            raise InputError(
                tr(
                    "{name} is about {usual}, perhaps in tenths of a degree. Write it in degrees "
                    "Celsius.",
                    name=quoted(name),
                    usual=amount(usual),
                ),
                header_place(table),
            )
    elif usual > 45 or (not said.isdisjoint(("f", "degf", "fahrenheit")) and usual > 32):
        table.warn(tr("{name} is in Fahrenheit, and was converted to Celsius.", name=quoted(name)))
        return _possible(table, [v if v is None else (v - 32) / 1.8 for v in values], CELSIUS)
    if usual > 130 or sum(220 < value < 330 for value in present) > 2:
        table.warn(tr("{name} is in kelvin, and was converted to Celsius.", name=quoted(name)))
        values = [round(v - _FREEZING, 10) if v is not None and v > 130 else v for v in values]
    return _possible(table, values, CELSIUS)


def warn_of_kelvin(table: Table, name: str, values: Counts) -> None:
    """For a column whose name does not say what it measures."""
    present = [value for value in values if value is not None]
    if min(present) > 255 and max(present) < 320:
        table.warn(
            tr(
                "{name} looks like temperatures in kelvin, and was left as it is. To convert it, "
                "give the series 'unit: celsius'.",
                name=quoted(name),
            )
        )


def is_daily_rate(table: Table, name: str) -> bool:
    """Whether the column's name, or its line in the file's heading, says `mm/day`."""
    about = [title for title in table.titles if title.split()[:1] == [name]]
    return any(_A_DAY.search(fold(text)) for text in about or [name])


def in_mm_a_day(table: Table, name: str, values: Counts, days: Sequence[int]) -> Counts:
    """Rain in any usual unit, as a period's total or as a rate, in millimetres a day."""
    said = set(fold(name).split())
    wettest = max(value for value in values if value is not None)
    size = 1.0
    if "mm" not in said and not is_daily_rate(table, name):
        if not said.isdisjoint(("inch", "inches", "pulgadas")) or fold(name).endswith(" in"):
            size = 25.4
            table.warn(
                tr("{name} is in inches, and was converted to millimetres.", name=quoted(name))
            )
        elif "cm" in said:
            size = 10.0
            table.note(tr("{name} is in centimetres, and was converted.", name=quoted(name)))
        elif 0 < wettest < 0.1 or (0 < wettest < 1 and sum(days) > 180):
            size = 1000.0
            table.warn(
                tr(
                    "{name} never passes {most}, so it was taken to be in metres and converted to "
                    "millimetres. If it is in millimetres, end its name in 'mm'.",
                    name=quoted(name),
                    most=amount(wettest),
                )
            )
    if is_daily_rate(table, name):
        days = [1] * len(days)
    elif max(days) > 1:
        table.note(
            tr("{name} is each period's total, and was divided by its days.", name=quoted(name))
        )
    rates = [v if v is None else v * size / n for v, n in zip(values, days, strict=True)]
    return _possible(table, rates, MM_A_DAY)


def _possible(table: Table, values: Counts, unit: str) -> Counts:
    low, high = (_COLDEST, _HOTTEST) if unit == CELSIUS else (0, _WETTEST)
    impossible = {value for value in values if value is not None and not low <= value <= high}
    if impossible:
        shown = some(round(value, 3) for value in sorted(impossible))
        table.warn(tr("Left out as impossible weather: {values}.", values=shown))
    return [None if value in impossible else value for value in values]
