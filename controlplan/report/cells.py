"""A table's values as the text that people read."""

from __future__ import annotations

import math
from typing import Any

from controlplan.language.dates import day_text
from controlplan.language.messages import tr
from controlplan.language.wording import decimals_for, fixed, number, one_line, percent
from controlplan.report.document import Column, Table


def is_numeric(column: Column) -> bool:
    return column.kind in ("number", "amount", "integer", "percent")


def is_missing(value: Any) -> bool:
    return value is None or (isinstance(value, float) and not math.isfinite(value))


def shared_decimals(column: Column) -> int | None:
    """The decimals of every value in the column, or `None` where each has its own."""
    if column.kind == "integer":
        return 0
    if column.kind != "amount":
        return None
    sizes = (abs(v) for v in column.values if not is_missing(v) and not isinstance(v, str))
    largest = max(sizes, default=0)
    if largest != 0 and not 1e-5 <= largest < 1e15:
        return None
    return max(decimals_for(largest, column.digits), 0)


def column_texts(column: Column, most: int | None = None) -> list[str]:
    decimals = shared_decimals(column)
    return [_text(value, column, decimals) for value in column.values[:most]]


def body_texts(table: Table, most: int | None = None) -> list[list[str]]:
    """The rows, or the first so many, without the total."""
    columns = (column_texts(column, most) for column in table.columns)
    return [list(row) for row in zip(*columns, strict=True)]


def total_texts(table: Table) -> list[str]:
    """The total row; empty where the table has none."""
    if not table.has_total:
        return []
    texts = [
        "" if column.total is None else _text(column.total, column, shared_decimals(column))
        for column in table.columns
    ]
    return [texts[0] or tr("Total"), *texts[1:]]


def flag_text(value: object) -> str:
    return tr("yes") if value else tr("no")


def _text(value: Any, column: Column, decimals: int | None) -> str:
    if is_missing(value):
        return column.missing
    if column.kind == "date":
        return day_text(value)
    if column.kind == "text" or isinstance(value, str):
        return one_line(value)
    if column.kind == "flag":
        return flag_text(value)
    if column.kind == "percent":
        return percent(value, column.digits)
    return number(value, column.digits) if decimals is None else fixed(value, decimals)
