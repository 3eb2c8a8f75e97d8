"""Tables that stack several indicators in one column of values, as DHIS2's do."""

from __future__ import annotations

from collections.abc import Callable

from controlplan.language.messages import tr
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import header_place, mostly, name_of, named_column
from controlplan.surveillance.labels import parse_label
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.questions import UnsettledError
from controlplan.surveillance.records import some
from controlplan.surveillance.selection import rows_with
from controlplan.tables import Table
from controlplan.tables.cells import is_value, quoted
from controlplan.tables.dates import is_date


def indicator_columns(table: Table, wide: bool) -> list[int]:
    """The columns that say what each row's value measures, those in words first."""
    if not wide and not any(map(words.VALUE.make_up, table.header)):
        return []

    def names_measures(at: int) -> bool:
        texts = set(table.texts(at))
        return len(texts) < 100 and all(
            any(map(kind.within, texts)) for kind in (words.CASES, words.MEASURE)
        )

    columns = [
        at
        for at, name in enumerate(table.header)
        if mostly(
            table, at, lambda cell: not (is_value(cell) or is_date(cell) or parse_label(cell))
        )
        and (words.INDICATOR.within(name) or names_measures(at))
    ]
    return sorted(columns, key=lambda at: words.CODE.within(table.header[at]))


def one_indicator(
    table: Table, options: ReadingOptions, wide: bool, is_wanted: Callable[[str], bool]
) -> tuple[Table, str]:
    """The rows of the indicator that was chosen, and its name; "" in a table of another kind.

    The others' rows go before anything is read, as their periods and numbers may be of any kind.
    """
    columns = indicator_columns(table, wide)
    if not columns:
        return table, ""
    if len(set(table.cells(columns[0]))) > 1:
        for name, value in (options.where or {}).items():
            if (at := named_column(table, str(name))) in columns:
                table = table.only(rows_with(table, at, str(value), range(len(table))))
    values = list(dict.fromkeys(filter(None, table.texts(columns[0]))))
    if len(values) > 1:
        wanted = list(filter(is_wanted, values))
        likeliest = sorted(wanted, key=lambda value: not words.COUNT.within(value))
        raise UnsettledError(
            tr(
                "{column} has several values: {values}.",
                column=table.label(columns[0]),
                values=some(values),
            ),
            header_place(table),
            ({"where": {name_of(table, columns[0]): value}} for value in likeliest),
            tr("None of them counts cases."),
        )
    if not is_wanted(values[0]):
        table.warn(tr("Check that {name} counts cases.", name=quoted(values[0])))
    return table, values[0]
