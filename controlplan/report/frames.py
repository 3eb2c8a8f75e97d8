"""The tables inside a result's JSON, as plain columns."""

from __future__ import annotations

from typing import Any

Columns = dict[str, list[Any]]

_NO_ROWS = {
    "work_orders": ("start", "end", "programme", "place", "units", "spend"),
    "places": ("name", "spend", "burden"),
}
_BARE = ("counts", "resources")
_SPREAD = (*_BARE, "lasting", "lasting_ranking")


def columns_of(value: Any, key: str = "") -> Columns | None:
    """The columns of a list of rows or of a dict of equally long lists; else `None`."""
    if value == [] and key in _NO_ROWS:  # A plan without work is still a table.
        return {name: [] for name in _NO_ROWS[key]}
    if isinstance(value, list) and value and all(isinstance(row, dict) for row in value):
        return _from_rows(value)
    if isinstance(value, dict) and any(isinstance(entry, list) for entry in value.values()):
        return _from_lists(value)
    return None


def _from_rows(rows: list[dict[str, Any]]) -> Columns:
    """Each count, resource or figure of what lasts becomes a column. Curves stay in the JSON."""
    keys = dict.fromkeys(key for row in rows for key in row if key != "curves")
    columns: Columns = {}
    for key in keys:
        cells = [row.get(key) for row in rows]
        if key not in _SPREAD or not all(isinstance(cell, dict | None) for cell in cells):
            columns[key] = cells
            continue
        for name in dict.fromkeys(name for counts in cells for name in counts or ()):
            is_clear = key in _BARE and name not in keys and name not in columns
            heading = name if is_clear else f"{key}.{name}"
            columns[heading] = [(counts or {}).get(name) for counts in cells]
    return columns


def _from_lists(lists: dict[str, Any]) -> Columns | None:
    """A dict of lists within becomes columns such as `new.cases`; a null list is left out."""
    columns: dict[str, Any] = {}
    for key, entry in lists.items():
        if isinstance(entry, dict):
            columns |= {f"{key}.{name}": values for name, values in entry.items()}
        elif entry is not None:
            columns[key] = entry
    if not all(isinstance(values, list) for values in columns.values()):
        return None
    if any(isinstance(cell, dict | list) for values in columns.values() for cell in values):
        return None
    return columns if len({len(values) for values in columns.values()}) == 1 else None
