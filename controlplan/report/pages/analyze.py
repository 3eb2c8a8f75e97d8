"""The report of `analyze`: R0, what would bring it to 1, equilibria, sensitivity and sweeps."""

from __future__ import annotations

from controlplan.language.messages import tr
from controlplan.language.wording import listed, number, rounded, sentences
from controlplan.report.document import (
    Column,
    Document,
    Paragraph,
    Part,
    Section,
    Table,
    Warnings,
)
from controlplan.report.sections.assumptions import assumptions_section, scenario_notes
from controlplan.report.sections.equilibria import equilibria_sections
from controlplan.report.sections.mixes import lasting_words, mix_sections
from controlplan.report.sections.provenance import provenance_section
from controlplan.report.sections.sensitivity import (
    Effect,
    contour_chart,
    prcc_chart,
    prcc_table,
    scatter_chart,
    signed_bars,
)
from controlplan.report.sections.sweeps import sweep_datasets, sweep_sections
from controlplan.report.sections.thresholds import season_words, threshold_sections
from controlplan.report.terms import label, subtitle
from controlplan.results.analyze import AnalyzeRecord


def page(data: AnalyzeRecord) -> Document:
    return Document(
        title=data.get("name") or tr("Analysis"),
        subtitle=subtitle(tr("Analysis"), data),
        summary=[_lead(data), Warnings(data["warnings"]), scenario_notes(data)],
        sections=[
            *threshold_sections(data, data["no_action"]),
            *mix_sections(data),
            *equilibria_sections(data),
            *_elasticity_sections(data),
            *_prcc_sections(data),
            *_contour_sections(data),
            *sweep_sections(data),
            assumptions_section(data, with_notes=False),
            provenance_section(data),
        ],
        datasets=sweep_datasets(data),
    )


def _lead(data: AnalyzeRecord) -> Paragraph:
    if data["R0"] is None:
        return Paragraph(tr("This model has no R0."), "lead")
    shown = number(data["R0"])
    if season := data.get("season"):
        words = [season_words(data, season)]
    elif data["R0"] > 1:
        words = [
            tr("R0 is {number}, so with controls idle the infection can spread.", number=shown)
        ]
    else:
        words = [
            tr(
                "R0 is {number}, so with controls idle the infection cannot take hold.",
                number=shown,
            )
        ]
    programmes = data["setting"].get("programmes", {}).values()
    if any(each["covered"] and each["half_life"] for each in programmes):
        words.append(tr("That is once the cover already in place has worn off."))
    words.append(lasting_words(data))
    strongest = [row for row in data["prcc"] if row["p"] is not None and row["p"] < 0.001][:3]
    if strongest and data["sampling"]:
        said = tr(
            "Over the sampled ranges, {name} follows {names} most closely.",
            name=label(data["sampling"]["outcome"]),
            names=listed(label(row["name"]) for row in strongest),
        )
        words.append(said)
    return Paragraph(sentences(*words), "lead")


def _elasticity_sections(data: AnalyzeRecord) -> list[Section]:
    effects = [Effect(name, value) for name, value in data["elasticities"].items() if value]
    if not effects:
        return []
    effects.sort(key=lambda each: -abs(each.value))
    notes = [
        tr(
            "The change of R0, in per cent, when one parameter rises by 1% and those derived from "
            "it follow."
        )
    ]
    if data["setting"].get("places"):
        notes.append(tr("It rises in all places at once."))
    if idle := [name for name, value in data["elasticities"].items() if value == 0]:
        notes.append(tr("R0 does not change with {names}.", names=listed(idle)))
    columns = [
        Column(tr("Parameter"), [each.name for each in effects], "text"),
        Column(tr("Elasticity"), [each.value for each in effects], "amount"),
    ]
    title = tr("Elasticities of R0")
    chart = signed_bars("elasticities", title, tr("Elasticity"), effects, "")
    parts: list[Part] = [chart, Table("elasticities", title, columns, sentences(*notes))]
    return [Section(tr("What moves R0"), parts, in_terminal=True)]


def _prcc_sections(data: AnalyzeRecord) -> list[Section]:
    rows, sampling = data["prcc"], data["sampling"]
    if not sampling or not any(row["prcc"] is not None for row in rows):
        return []
    name, spread = label(sampling["outcome"]), sampling["quantiles"]
    if sampling["origin"] == "default":
        ranges = tr(
            "{count:,} samples of a Latin hypercube cover each parameter given as a number ±25%, "
            "and the controls between their bounds.",
            count=sampling["used"],
        )
    else:
        ranges = tr(
            "{count:,} samples of a Latin hypercube cover the ranges under `uncertain`, with "
            "controls idle.",
            count=sampling["used"],
        )
    found = tr(
        "In 95% of them, {name} lies between {low} and {high}; its median is {median}.",
        name=name,
        low=rounded(spread["low"]),
        high=rounded(spread["high"]),
        median=rounded(spread["median"]),
    )
    note = tr(
        "A PRCC says how steadily the outcome rises or falls with a value, not by how much, and "
        "depends on the ranges. By chance, one unrelated value in twenty has a p below 0.05. A p "
        "of 0 is too small to write."
    )
    covers = _cover_note(data) if sampling["origin"] == "default" else ""
    kept = {row["name"]: sampling["inputs"][row["name"]] for row in rows}
    title = tr("{name} in each sample", name=name)
    parts: list[Part] = [
        Paragraph(sentences(ranges, covers, found)),
        prcc_chart("prcc", tr("What {name} follows", name=name), rows, ""),
        prcc_table(name, rows, sampling["ranges"], note),
        scatter_chart("samples", title, name, sampling["output"], kept),
    ]
    return [Section(tr("Sensitivity over ranges"), parts, in_terminal=True)]


def _cover_note(data: AnalyzeRecord) -> str:
    if not data["setting"].get("programmes"):
        return ""
    return tr("A programme is varied by its cover, as a share.")


def _contour_sections(data: AnalyzeRecord) -> list[Section]:
    if not data["contours"]:
        return []
    caption = sentences(
        tr("Other controls are idle, and derived parameters follow."), _cover_note(data)
    )
    chart = contour_chart("contours", tr("R0 over two values at a time"), data["contours"], caption)
    return [Section(tr("Contours of R0"), [chart])]
