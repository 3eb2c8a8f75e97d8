"""The report of `reproduce`: each paper's verdicts, misprints and redrawn figures."""

from __future__ import annotations

from collections import Counter

from controlplan.language.wording import capitalised, listed
from controlplan.report import colours
from controlplan.report.charts import Axis, Chart, Line, Panel, Points, Rule
from controlplan.report.document import (
    Bullets,
    Column,
    Data,
    Document,
    Item,
    Paragraph,
    Part,
    Section,
    Table,
)
from controlplan.report.sections.provenance import provenance_section
from controlplan.report.sections.sensitivity import contour_chart, prcc_chart, scatter_chart
from controlplan.report.sections.sweeps import curves_chart

# Each verdict's short label, its words after a number, and its colour.
_VERDICTS = {
    "holds": ("Holds", "holding", colours.GOOD),
    "holds only under stated conditions": ("Conditional", "conditional", colours.BEST_CONSTANT),
    "fails": ("Fails", "failing", colours.BAD),
    "cannot be tested": ("Not testable", "not testable", colours.GREY),
}
_MEANING = (
    "A claim holds if it is true in every case tried, and fails if it is true in none. A "
    "conditional one holds only under the conditions stated beside it. "
    "Every figure was computed in this run."
)


def page(data: Data) -> Document:
    sections = [section for paper in data["papers"] for section in _paper_sections(data, paper)]
    return Document(
        title="Which published findings hold",
        subtitle=listed(_authors(paper) for paper in data["papers"]),
        summary=[_lead(data["claims"]), _tally(data)],
        sections=[*sections, provenance_section(data)],
        datasets=[
            _text_table(name, data[name], keys)
            for name, keys in (
                ("claims", ("paper", "where", "claim", "verdict", "evidence")),
                ("misprints", ("paper", "where", "printed", "effect")),
            )
            if data[name]
        ],
    )


def _authors(row: Data) -> str:
    return f"{row['paper'].title()} et al."


def _lead(claims: list[Data]) -> Paragraph:
    counts = Counter(claim["verdict"] for claim in claims)
    shares = listed(f"{counts[key]} {each[1]}" for key, each in _VERDICTS.items() if counts[key])
    return Paragraph(f"There are {len(claims)} claims: {shares}.", "lead")


def _tally(data: Data) -> Table:
    counts = Counter((claim["paper"], claim["verdict"]) for claim in data["claims"])
    columns = [Column("Paper", [_authors(paper) for paper in data["papers"]], "text")]
    columns += [
        Column(label, [counts[paper["paper"], verdict] for paper in data["papers"]], "integer")
        for verdict, (label, _, _) in _VERDICTS.items()
    ]
    return Table("verdicts", "Verdicts", columns, _MEANING)


def _text_table(name: str, rows: list[Data], keys: tuple[str, ...]) -> Table:
    columns = [Column(key, [row[key] for row in rows], "text") for key in keys]
    return Table(name, capitalised(name), columns)


def _paper_sections(data: Data, paper: Data) -> list[Section]:
    def rows(key: str) -> list[Data]:
        return [row for row in data[key] if row["paper"] == paper["paper"]]

    claims = []
    for claim in rows("claims"):
        label, _, colour = _VERDICTS[claim["verdict"]]
        claims.append(
            Item(label, [f"{claim['claim']} ({claim['where']})"], colour, claim["evidence"])
        )
    parts: list[Part] = [Paragraph(f"{paper['source']}. Model: {paper['model']}.", "note")]
    parts.append(Bullets(claims))
    if levels := rows("published_levels"):
        parts.append(_levels_table(levels))
    misprints = [
        Item(row["where"], [row["printed"]], note=row["effect"]) for row in rows("misprints")
    ]
    parts.append(Bullets(misprints, "Errors in print, and what each changes"))
    figures = [_chart(figure) for figure in rows("figures")]
    return [
        Section(_authors(paper), parts, in_terminal=True),
        Section(f"{_authors(paper)}: figures redrawn", figures),
    ]


def _levels_table(rows: list[Data]) -> Table:
    def values(key: str) -> list:
        return [row[key] for row in rows]

    columns = [
        Column("Reading", values("reading"), "text"),
        Column("Paper's level", [f"{row['control']} {row['level']:g}" for row in rows], "text"),
        Column("R0 without", values("R0_idle")),
        Column("R0 with", values("R0")),
        Column("Ends it", values("ends_transmission"), "flag"),
        Column("Threshold", values("own_threshold"), missing="far off"),
    ]
    note = (
        "A level ends the disease if R0 is above 1 without it and at most 1 with it. The threshold "
        "is the least level that gives an R0 of at most 1. “Lifespans” reads Table 1's mortalities "
        "as 1 / 27.9113 a day. Where the table gives ranges, Λ_v is 400, and δ_v, τ_h and ω_h are "
        "0.5. The small δ_v is chosen to lie where all the claims hold, so it is no evidence "
        "for them."
    )
    return Table("published-levels", "The paper's thresholds under each reading", columns, note)


def _chart(figure: Data) -> Chart:
    name, title = f"{figure['paper']}-{figure['name']}", figure["title"]
    content, caption = figure["content"], figure["caption"]
    match figure["kind"]:
        case "curves":
            return curves_chart(name, title, content, Axis("Time (days)"), caption)
        case "prcc":
            return prcc_chart(name, title, content, caption)
        case "samples":
            return scatter_chart(
                name, title, content["outcome"], content["output"], content["inputs"]
            )
        case "contours":
            return contour_chart(name, title, content, caption)
    return Chart(name, title, _fit_panels(content), Axis("Week"), caption)


def _fit_panels(fit: Data) -> list[Panel]:
    weeks, observed = fit["week"], fit["observed"]
    curves = [Line(weeks, values, label) for label, values in fit["fitted"].items()]
    residuals = [
        Line(weeks, [a - b for a, b in zip(observed, values, strict=True)], label)
        for label, values in fit["fitted"].items()
    ]
    errors = (fit["orders"], fit["rmse"], "", colours.INK)
    return [
        Panel(
            [Points(weeks, observed, "reported", colours.INK), *curves], Axis("Cases", low=0), "Fit"
        ),
        Panel([Rule(y=0), *residuals], Axis("Cases"), "Residuals"),
        Panel([Line(*errors), Points(*errors)], Axis("RMSE"), "Error by order", Axis("Order")),
    ]
