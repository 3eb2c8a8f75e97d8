"""A table as CSV, Markdown or LaTeX."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from typing import Any

from controlplan.language.dates import as_date
from controlplan.language.wording import one_line
from controlplan.report.cells import body_texts, is_missing, is_numeric, total_texts
from controlplan.report.document import Column, Table

_ROWS_ON_A_PAGE = 35
_LONG_TEXT = 30
_MARKDOWN = re.compile(r"[\\`*_\[\]<>|$~&#]")
_LATEX = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\textquotedbl{}",
    "[": "{[}", "]": "{]}", "*": "{*}", "`": r"\textasciigrave{}", "–": "--", "—": "---",
    "−": "$-$", "≤": r"$\leq$", "≥": r"$\geq$", "≈": r"$\approx$", "→": r"$\to$", "∞": r"$\infty$",
} | {character: "\\" + character for character in "&%$#_{}"}  # fmt: skip
_GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"


def as_csv(table: Table) -> bytes:
    """Full precision, ISO dates and no total row."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(_inert(column.key or column.label) for column in table.columns)
    cells = ([_csv_cell(value, column) for value in column.values] for column in table.columns)
    writer.writerows(zip(*cells, strict=True))
    text = stream.getvalue()
    # Excel needs the byte-order mark to read accents; simple scripts are better off without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _csv_cell(value: Any, column: Column) -> Any:
    if is_missing(value):
        return ""
    if column.kind == "date":
        return as_date(value).isoformat()
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, int | float) else _inert(value)


def _inert(value: object) -> str:
    """Text that a spreadsheet will not run, even one that splits the line at semicolons."""
    return re.sub(r"(^|;)(?=[\s\"]*[=+\-@])", r"\1'", one_line(value))


def as_markdown(table: Table) -> str:
    def row(texts: list[str], bold: bool = False) -> str:
        cells = (f"**{_markdown(text)}**" if bold and text else _markdown(text) for text in texts)
        return f"| {' | '.join(cells)} |"

    lines = [f"**{_markdown(table.title)}**", ""] if table.title else []
    lines.append(row([column.label for column in table.columns]))
    lines.append(f"|{'|'.join('--:' if is_numeric(c) else ':--' for c in table.columns)}|")
    lines += [row(texts, at in table.highlight) for at, texts in enumerate(body_texts(table))]
    if table.has_total:
        lines.append(row(total_texts(table), bold=True))
    if table.note:
        lines += ["", _markdown(table.note)]
    return "\n".join(lines) + "\n"


def _markdown(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", one_line(text))


def as_latex(table: Table) -> str:
    """A `table`, or a `longtable` where it would not fit a page, in booktabs' rules."""

    def row(texts: list[str], bold: bool = False) -> str:
        cells = (rf"\textbf{{{latex(text)}}}" if bold and text else latex(text) for text in texts)
        return " & ".join(cells) + r" \\"

    body = body_texts(table)
    wrapped = [any(len(r[at]) > _LONG_TEXT for r in body) for at in range(len(table.columns))]
    paragraph = rf"p{{{0.5 / max(sum(wrapped), 1):.2f}\linewidth}}"
    layout = "".join(
        "r" if is_numeric(column) else paragraph if wraps else "l"
        for column, wraps in zip(table.columns, wrapped, strict=True)
    )
    headings = " & ".join(map(_latex_heading, table.columns))
    head = [r"\toprule", headings + r" \\", r"\midrule"]
    rows = [row(texts, at in table.highlight) for at, texts in enumerate(body)]
    if table.has_total:
        rows += [r"\midrule", row(total_texts(table))]
    rows.append(r"\bottomrule")
    caption = rf"\caption{{{latex(table.title)}}}"
    note = [rf"\par\smallskip{{\footnotesize {latex(table.note)}\par}}"] if table.note else []
    if table.length > _ROWS_ON_A_PAGE:
        lines = [r"% Needs \usepackage{booktabs,longtable}", rf"\begin{{longtable}}{{{layout}}}"]
        lines += [caption + r" \\", *head, r"\endfirsthead", *head, r"\endhead"]
        lines += [*rows, r"\end{longtable}", *note]
    else:
        lines = [r"% Needs \usepackage{booktabs}", r"\begin{table}", r"\centering\small", caption]
        lines += [rf"\begin{{tabular}}{{{layout}}}", *head, *rows, r"\end{tabular}"]
        lines += [*note, r"\end{table}"]
    return "\n".join(lines) + "\n"


def _latex_heading(column: Column) -> str:
    """Broken into short lines, so that headings do not set the table's width."""
    lines = re.findall(r"\S.{0,11}(?= |$)|\S+", one_line(column.label))
    if len(lines) < 2:
        return latex(column.label)
    side = "r" if is_numeric(column) else "l"
    return rf"\shortstack[{side}]{{" + r"\\ ".join(map(latex, lines)) + "}"


def latex(text: str) -> str:
    """Text that LaTeX prints as it is."""
    return "".join(map(_latex_character, one_line(text)))


def _latex_character(character: str) -> str:
    if character not in _GREEK:
        return _LATEX.get(character, character)
    name = unicodedata.name(character).split()[-1].replace("LAMDA", "LAMBDA")
    return f"$\\{name.lower() if character.islower() else name.capitalize()}$"
