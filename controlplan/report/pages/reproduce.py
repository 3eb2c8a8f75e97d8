"""The report of `reproduce`: each paper's verdicts, misprints and redrawn figures."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TypedDict

from controlplan.language.messages import ntr, tr, translatable
from controlplan.language.wording import listed, number, with_unit
from controlplan.report import colours
from controlplan.report.charts import Axis, Chart, Line, Panel, Points, Rule
from controlplan.report.document import (
    Bullets,
    Column,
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
from controlplan.report.terms import label
from controlplan.results.reproduce import (
    ClaimRow,
    FigureRow,
    Paper,
    PublishedLevel,
    ReproduceRecord,
)

_VERDICTS = {
    "holds": (translatable("Holds"), colours.GOOD),
    "holds only under stated conditions": (translatable("Conditional"), colours.BEST_CONSTANT),
    "fails": (translatable("Fails"), colours.BAD),
    "cannot be tested": (translatable("Not testable"), colours.GREY),
}


class _Fit(TypedDict):
    week: list[float]
    observed: list[float]
    fitted: dict[str, list[float]]
    orders: list[float]
    rmse: list[float]


def page(data: ReproduceRecord) -> Document:
    sections = [section for paper in data["papers"] for section in _paper_sections(data, paper)]
    claims = _text_table("claims", tr("Claims"), data["claims"], "claim", "verdict", "evidence")
    misprints = _text_table("misprints", tr("Misprints"), data["misprints"], "printed", "effect")
    return Document(
        title=tr("Which published findings hold"),
        subtitle=listed(_authors(paper) for paper in data["papers"]),
        summary=[_lead(data["claims"]), _tally(data)],
        sections=[*sections, provenance_section(data)],
        datasets=[table for table in (claims, misprints) if table.length],
    )


def _authors(row: Paper) -> str:
    return f"{row['paper'].title()} et al."


def _lead(claims: list[ClaimRow]) -> Paragraph:
    counts = Counter(claim["verdict"] for claim in claims)
    holding, conditional, failing, untested = (counts[verdict] for verdict in _VERDICTS)
    shares = [
        (holding, ntr("{count} holding", "{count} holding", holding)),
        (conditional, ntr("{count} conditional", "{count} conditional", conditional)),
        (failing, ntr("{count} failing", "{count} failing", failing)),
        (untested, ntr("{count} not testable", "{count} not testable", untested)),
    ]
    named = listed(words for count, words in shares if count)
    return Paragraph(
        tr("There are {count} claims: {shares}.", count=len(claims), shares=named), "lead"
    )


def _tally(data: ReproduceRecord) -> Table:
    counts = Counter((claim["paper"], claim["verdict"]) for claim in data["claims"])
    columns = [Column(tr("Paper"), [_authors(paper) for paper in data["papers"]], "text")]
    columns += [
        Column(tr(title), [counts[paper["paper"], verdict] for paper in data["papers"]], "integer")
        for verdict, (title, _) in _VERDICTS.items()
    ]
    meaning = tr(
        "A claim holds if it is true in every case tried, and fails if it is true in none. A "
        "conditional one holds only under the conditions stated beside it. "
        "Every figure was computed in this run."
    )
    return Table("verdicts", tr("Verdicts"), columns, meaning)


def _text_table(name: str, title: str, rows: Sequence[Mapping[str, object]], *keys: str) -> Table:
    columns = [Column(key, [row[key] for row in rows], "text") for key in ("paper", "where", *keys)]
    return Table(name, title, columns)


def _paper_sections(data: ReproduceRecord, paper: Paper) -> list[Section]:
    name, claims = paper["paper"], []
    for claim in (row for row in data["claims"] if row["paper"] == name):
        title, colour = _VERDICTS[claim["verdict"]]
        said = with_unit(claim["claim"], claim["where"])
        claims.append(Item(tr(title), [said], colour, claim["evidence"]))
    source = tr("{source}. Model: {model}.", source=paper["source"], model=paper["model"])
    parts: list[Part] = [Paragraph(source, "note"), Bullets(claims)]
    if levels := [row for row in data["published_levels"] if row["paper"] == name]:
        parts.append(_levels_table(levels))
    misprints = [
        Item(row["where"], [row["printed"]], note=row["effect"])
        for row in data["misprints"]
        if row["paper"] == name
    ]
    parts.append(Bullets(misprints, tr("Errors in print, and what each changes")))
    figures = [_chart(row) for row in data["figures"] if row["paper"] == name]
    return [
        Section(_authors(paper), parts, in_terminal=True),
        Section(tr("{authors}: figures redrawn", authors=_authors(paper)), figures),
    ]


def _levels_table(rows: list[PublishedLevel]) -> Table:
    levels = [f"{label(row['control'])} {number(row['level'])}" for row in rows]
    columns = [
        Column(tr("Reading"), [row["reading"] for row in rows], "text"),
        Column(tr("Paper's level"), levels, "text"),
        Column(tr("R0 without"), [row["R0_idle"] for row in rows]),
        Column(tr("R0 with"), [row["R0"] for row in rows]),
        Column(tr("Ends it"), [row["ends_transmission"] for row in rows], "flag"),
        Column(tr("Threshold"), [row["own_threshold"] for row in rows], missing=tr("far off")),
    ]
    note = tr(
        "A level ends the disease if R0 is above 1 without it and at most 1 with it. The threshold "
        "is the least level that gives an R0 of at most 1. “Lifespans” reads Table 1's mortalities "
        "as 1 / 27.9113 a day. Where the table gives ranges, Λ_v is 400, and δ_v, τ_h and ω_h are "
        "0.5. The small δ_v is chosen to lie where all the claims hold, so it is no evidence "
        "for them."
    )
    return Table("published-levels", tr("The paper's thresholds under each reading"), columns, note)


def _chart(figure: FigureRow) -> Chart:
    name, title = f"{figure['paper']}-{figure['name']}", figure["title"]
    content, caption = figure["content"], figure["caption"]
    match figure["kind"]:
        case "curves":
            runs = {_legend(key): run for key, run in content.items()}
            return curves_chart(name, title, runs, Axis(tr("Time (days)")), caption)
        case "prcc":
            return prcc_chart(name, title, content, caption)
        case "samples":
            return scatter_chart(name, title, "R0", content["output"], content["inputs"])
        case "contours":
            return contour_chart(name, title, content, caption)
    return Chart(name, title, _fit_panels(content), Axis(tr("Week")), caption)


def _legend(key: str) -> str:
    """A run's key, such as `order = 0.5`, for a reader."""
    name, _, value = key.partition(" = ")
    return f"{tr('order') if name == 'order' else name} = {number(float(value), 6)}"


def _fit_panels(fit: _Fit) -> list[Panel]:
    weeks, observed = fit["week"], fit["observed"]
    curves = [Line(weeks, values, _legend(key)) for key, values in fit["fitted"].items()]
    residuals = [
        Line(weeks, [a - b for a, b in zip(observed, values, strict=True)], _legend(key))
        for key, values in fit["fitted"].items()
    ]
    reports = Points(weeks, observed, tr("reported"), colours.INK)
    errors = (fit["orders"], fit["rmse"], "", colours.INK)
    return [
        Panel([reports, *curves], Axis(tr("Cases"), low=0), tr("Fit")),
        Panel([Rule(y=0), *residuals], Axis(tr("Cases")), tr("Residuals")),
        Panel(
            [Line(*errors), Points(*errors)], Axis("RMSE"), tr("Error by order"), Axis(tr("Order"))
        ),
    ]
