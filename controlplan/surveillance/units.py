"""Weather as models take it: degrees Celsius, millimetres a day, and no fill values."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from controlplan.errors import InputError
from controlplan.language.messages import tr
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import header_place
from controlplan.surveillance.counts import Counts
from controlplan.surveillance.records import amount, some
from controlplan.tables import Table, fold
from controlplan.tables.cells import quoted
from controlplan.tables.numbers import parse_number

CELSIUS, MM_A_DAY = UNITS = ("celsius", "mm/day")

_FILL = re.compile(r"-(9{2,}(\.9+)?|8{3,}(\.8+)?|32768|32767)|9{3,}(\.9+)?|99\.99|32767|65535")
_FREEZING = 273.15
_COLDEST, _HOTTEST = -90, 60  # Celsius, just past the records.
_FAR_FROM_FROST = 12
_SECONDS_A_DAY = 86_400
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
    if _are_tenths(name, present):
        table.warn(tr("{name} is in tenths, and was converted.", name=quoted(name)))
        return _possible(table, [v if v is None else v / 10 for v in values], CELSIUS)
    if min(filter(None, present), default=0) > _FAR_FROM_FROST and 0 in present:
        table.warn(tr("Taken to mean no value: {values}.", values="0"))
        return in_celsius(table, name, [value or None for value in values])
    if usual > 130:
        are_whole = all(value.is_integer() for value in present)
        if not 220 < usual < 330 or (are_whole and said.isdisjoint(("k", "kelvin"))):
            raise InputError(
                tr(
                    "{name} is about {usual}, perhaps in tenths of a degree. Write it in degrees "
                    "Celsius, or end its name in 'K' if it is in kelvin.",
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


def _are_tenths(name: str, values: Sequence[float]) -> bool:
    """NOAA's daily files, known by these names, are in tenths of a degree and of a millimetre."""
    are_whole = all(value.is_integer() for value in values)
    return name in ("TAVG", "TMAX", "TMIN") and are_whole and median(values) > 130


def _temperatures(table: Table) -> Iterator[tuple[str, list[float]]]:
    for at, name in enumerate(table.header):
        if words.TEMPERATURE.within(name):
            numbers = (parse_number(cell, ".") for cell in table.cells(at))
            if values := [each for each in numbers if each is not None and abs(each) < 900]:
                yield name, values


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
        beside = list(_temperatures(table))
        # A station that gives Fahrenheit gives inches.
        is_imperial = wettest < 40 and any(45 < median(values) < 130 for _, values in beside)
        if name == "PRCP" and any(_are_tenths(*each) for each in beside):
            size = 0.1
            table.warn(tr("{name} is in tenths, and was converted.", name=quoted(name)))
        elif 0 < wettest < 0.01 and (said == {"pr"} or {"kg", "s"} <= said):
            table.warn(tr("{name} is rain a second, and was converted.", name=quoted(name)))
            return [value and value * _SECONDS_A_DAY for value in values]
        elif said & {"inch", "inches", "pulgadas"} or fold(name).endswith(" in") or is_imperial:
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
    steps = [b - a for a, b in pairwise(value for value in values if value is not None)]
    if sum(step > 0 for step in steps) > 7 and min(steps) >= 0:
        table.warn(
            tr(
                "{name} never falls. If it is a running total, give each period's own rain.",
                name=quoted(name),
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
