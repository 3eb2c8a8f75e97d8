"""The year of periods that are written without one: from a column, a title or `--year`."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from datetime import date
from itertools import accumulate, pairwise
from pathlib import Path

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.surveillance import vocabulary as words
from controlplan.surveillance.columns import header_place, is_year, names
from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.questions import UnsettledError, either
from controlplan.surveillance.records import some
from controlplan.tables import Table
from controlplan.tables.cells import as_text, quoted
from controlplan.tables.numbers import parse_number

# In weeks: a step from after the first to before the second crosses New Year.
_YEAR_END, _YEAR_START = 44, 9
_YEAR = re.compile(r"(?<!\d)(?:19[5-9]\d|20\d\d)(?!\d)")
_FULL_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}|\b\d\d? (de )?\w{3,10},? (de )?\d{4}")


def years_in(text: str) -> list[int]:
    """The years that the text names, leaving out those of full dates."""
    return sorted({int(year) for year in _YEAR.findall(_FULL_DATE.sub(" ", text))})


def title_years(table: Table) -> list[int]:
    """The years that the table says it is about. When it was published says nothing of that."""
    titles = [text for text in table.titles if not words.PUBLISHED.within(text)]
    # TabNet's `Período` names the databases that were searched, and `Ano` the year chosen in them.
    for kind in (words.YEAR, words.PERIOD):
        stated = [text for text in titles if kind.make_up(re.split(r"[:\s]", text)[0])]
        if years := years_in("\n".join(stated)):
            return years
    return years_in("\n".join([*titles, table.sheet or ""]))


def years_from(
    table: Table, options: ReadingOptions, weeks: Sequence[float], groups: Sequence[Hashable]
) -> list[int]:
    """A year for each period, from the earliest one's year and the order of the periods.

    `weeks` says how far into its year each period lies. Each group, such as a region, is a run
    of its own: otherwise the next region's week 1 would pass for the next year's.
    """
    members: dict[Hashable, list[int]] = {}
    for at, group in enumerate(groups):
        members.setdefault(group, []).append(at)
    runs = [_new_years([weeks[at] for at in run]) for run in members.values()]
    crossings = {max(run) if run else 0 for run in runs}
    first = options.year or _first_year(table, max(crossings, default=0))
    ordered = sorted(set(weeks))
    looks_split = any(later - week > 13 for week, later in pairwise(ordered))
    looks_split = looks_split and ordered[0] < _YEAR_START and ordered[-1] > _YEAR_END
    is_one_year = title_years(table) == [first]
    if len(crossings) > 1 or (crossings == {0} and looks_split and not is_one_year):
        raise InputError(
            tr(
                "the periods seem to run over New Year, and their order does not show which year "
                "each is in. Add the year to the file."
            ),
            header_place(table),
        )
    years = [first] * len(weeks)
    for positions, run in zip(members.values(), runs, strict=True):
        for at, passed in zip(positions, run, strict=False):
            years[at] += passed
    if (last := max(years, default=first)) > first:
        table.note(tr("The year is {first}, running on into {last}.", first=first, last=last))
    elif options.year:
        table.note(tr("The year is {year}.", year=first))
    else:
        table.note(tr("The year is {year}, as the title says.", year=first))
    titled = title_years(table)
    if len(titled) == 1 and not first <= titled[0] <= last:
        table.warn(
            tr(
                "The title says {title}, not {year}. Check which is right.",
                title=titled[0],
                year=first,
            )
        )
    return years


def _first_year(table: Table, crossings: int) -> int:
    titled = title_years(table)
    if titled and titled[-1] - titled[0] == crossings:
        return titled[0]
    if len(titled) > 1 and not crossings:
        question = tr(
            "the title names several years ({years}), so each count may be their sum. If it is, "
            "export one file for each year. If not, the year of the periods is needed.",
            years=some(titled),
        )
    else:
        question = tr("the file does not give the year of its earliest period.")
    likely = [*(year - crossings for year in titled), *titled, *years_in(Path(table.file).stem)]
    likely += years_in(
        " ".join([*table.header, *(as_text(c) for c in table.rows[0].cells if is_year(c))])
    )
    recent = range(date.today().year, date.today().year - 7, -1)
    raise UnsettledError(
        question, header_place(table), either("year", *dict.fromkeys([*likely, *recent]))
    )


def _new_years(weeks: list[float]) -> list[int]:
    """How many New Years precede each period; nothing where they are in no order."""
    readings = []
    for direction in (1, -1):
        steps = list(pairwise(weeks[::direction]))
        if all(b >= a or (a > _YEAR_END and b < _YEAR_START) for a, b in steps):
            span = sum((b - a) % 53 for a, b in steps)
            readings.append((span, [0, *accumulate(int(b < a) for a, b in steps)][::direction]))
    return min(readings)[1] if readings else []


def years_in_column(
    table: Table, columns: list[int], rows: Sequence[int], weeks: Sequence[float | None] = ()
) -> list[int]:
    """The years of these rows. One that is written once holds for as long as the `weeks` rise."""
    if len({tuple(table.cells(at)) for at in columns}) > 1:
        raise InputError(
            tr(
                "several columns give a year: {names}. Keep the one that goes with the periods.",
                names=names(table, columns),
            ),
            header_place(table),
        )
    cells = table.labels(columns[0])
    for above, row in pairwise(rows) if weeks else ():
        if cells[row] == "" and (weeks[row] or 0) > (weeks[above] or 0):
            cells[row] = cells[above]
    for row in rows:
        if not is_year(cells[row]):
            raise InputError(
                tr(
                    "{cell} is not a year. Write the year, like 2016, in every row.",
                    cell=quoted(cells[row]),
                ),
                table.place(row, columns[0]),
            )
    return [int(parse_number(cells[row], ".") or 0) for row in rows]


def refuse_other_year(years: Sequence[int], options: ReadingOptions, table: Table) -> None:
    """`--year` supplies a year and selects nothing, so it must not seem to have."""
    if options.year is not None and set(years) - {options.year}:
        raise InputError(
            tr(
                "the file gives its own years, and {year} is among them. Leave out --year, which "
                "is for files that give none.",
                year=min(set(years) - {options.year}),
            ),
            Location(table.file),
        )
