"""Scales and tick labels: plain numbers, percentages and dates."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from matplotlib import dates, ticker
from matplotlib.axis import Axis as DrawnAxis

from controlplan.language.dates import month_name
from controlplan.language.messages import tr
from controlplan.language.wording import number


class _Numbers(ticker.Formatter):
    """1,500 and 2.5 M rather than an offset or a power of ten in a corner."""

    def __init__(self, percent: bool) -> None:
        self.percent = percent

    def __call__(self, x: float, pos: int | None = None) -> str:
        return number(x, 6)

    def format_ticks(self, values: Any) -> list[str]:
        if self.percent:
            return [f"{number(round(100 * value, 9), 6)}%" for value in values]
        largest = max((abs(value) for value in values), default=0)
        if min(values, default=0) <= 0:  # The tick at zero may be off by rounding.
            values = [0 if abs(value) < 1e-12 * largest else value for value in values]
        texts = [_short(value, 6) for value in values]
        return texts if len(set(texts)) == len(texts) else [number(v, 13) for v in values]


def _short(value: float, digits: int) -> str:
    if 1e9 <= abs(value) < 1e13:
        return tr("{billions} bn", billions=number(value / 1e9, digits + 1))
    if 1e6 <= abs(value) < 1e9:
        return tr("{millions} M", millions=number(value / 1e6, digits + 1))
    return number(value, digits)


class _Dates(ticker.Formatter):
    """As coarse as the ticks allow, with the year under the first tick and wherever it changes."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return dates.num2date(x).date().isoformat()

    def format_ticks(self, values: Any) -> list[str]:
        days = [dates.num2date(value) for value in values]
        if all(day.day == day.month == 1 and day.hour == 0 for day in days):
            return [str(day.year) for day in days]
        monthly = all(day.day == 1 and day.hour == 0 for day in days)
        texts, year = [], None
        for day in days:
            text = month_name(day.month) if monthly else f"{day.day} {month_name(day.month)}"
            texts.append("" if day.hour else text if day.year == year else f"{text}\n{day.year}")
            year = year if day.hour else day.year
        return texts


def label_dates(axis: DrawnAxis, most: int) -> None:
    low, high = axis.get_view_interval()
    days = high - low
    locator: ticker.Locator
    if days <= 14 * most:
        step = next(step for step in (1, 2, 7, 14) if days <= step * most)
        locator = ticker.FixedLocator(range(math.ceil(low), math.floor(high) + 1, step))
    elif days <= 183 * most:
        step = next(step for step in (1, 2, 3, 6) if days <= 30.5 * step * most)
        locator = dates.MonthLocator(range(1, 13, step))
    else:
        locator = dates.YearLocator(math.ceil(days / 365 / most))
    axis.set_major_locator(locator)
    axis.set_major_formatter(_Dates())


def label_numbers(axis: DrawnAxis, most: int, percent: bool = False) -> None:
    low, high = sorted(axis.get_view_interval())
    if axis.get_scale() == "log" and high > 5 * low:
        steps: Sequence[float] = (1.0,) if high > 100 * low else (1.0, 2.0, 5.0)
        axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=most + 3))
    else:
        axis.set_major_locator(ticker.MaxNLocator(most, steps=[1, 2, 2.5, 5, 10]))
    axis.set_minor_locator(ticker.NullLocator())
    axis.set_major_formatter(_Numbers(percent))
