"""Merged cells. A label holds for each row that it spans; an amount may be for each or for all."""

from __future__ import annotations

from collections.abc import Sequence

from controlplan.tables.cells import Grid, Position, Row, is_missing


def address(position: Position) -> str:
    """`C5` for row 4 and column 2."""
    row, column = position
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(ord("A") + letter) + letters, column - 1
    return f"{letters}{row + 1}"


def filled_down(grid: Grid) -> list[Row]:
    """The rows, with each merged cell repeated in those below it that hold anything else."""
    rows = {row.line: row for row in grid.rows}
    last = max(rows)
    for (top, column), (bottom, _) in grid.merged:
        above = rows.get(top + 1, Row(0, ())).cells[column : column + 1]
        for line in range(top + 2, min(bottom + 1, last) + 1) if above else ():
            if line in rows:
                cells = rows[line].cells + ("",) * (column + 1 - len(rows[line].cells))
                rows[line] = Row(line, (*cells[:column], *above, *cells[column + 1 :]))
    return list(rows.values())


def shared_cells(grid: Grid, body: Sequence[Row], header: Sequence[str]) -> dict[Position, str]:
    """(line, column) to its range, for each of the table's cells that is merged with another."""
    rows, shared = {row.line: row for row in body}, {}
    for first, last in grid.merged:
        (top, left), (bottom, right) = first, last
        if top + 1 not in rows or left >= len(header) or is_missing(rows[top + 1].cells[left]):
            continue
        cells = [
            (line, column)
            for line in range(top + 1, min(bottom + 1, body[-1].line) + 1)
            for column in range(left, min(right + 1, len(header)))
            if line in rows and (header[column] or column == left)
        ]
        if len(cells) > 1:
            shared.update(dict.fromkeys(cells, f"{address(first)}:{address(last)}"))
    return shared
