"""The report of `models`: the lists, one model's equations and names, or one programme's values."""

from __future__ import annotations

from controlplan.language.messages import tr, translated
from controlplan.language.wording import unit_name
from controlplan.report.document import (
    Attachment,
    Bullets,
    Column,
    Document,
    Item,
    Paragraph,
    Part,
    Section,
    Table,
    Verbatim,
)
from controlplan.results.models import ModelsRecord, StockProgramme


def page(data: ModelsRecord) -> Document:
    if "text" in data:
        return _equations(data)
    return _lists(data) if data["models"] else _programme(data["programmes"][0])


def _lists(data: ModelsRecord) -> Document:
    models = [
        Item(
            model["name"],
            [
                tr("Compartments: {names}", names=", ".join(model["compartments"])),
                tr("Controls: {names}", names=", ".join(model["controls"])),
            ],
            note=translated(model["source"]),
        )
        for model in data["models"]
    ]
    advice = tr("'controlplan models NAME' prints one's equations; add --latex for LaTeX.")
    summary: list[Part] = [Bullets(models), Paragraph(advice, "note")]
    if programmes := data.get("programmes"):
        items = [Item(each["name"], [translated(each["description"])]) for each in programmes]
        advice = tr("'controlplan models NAME' prints a programme's values and their sources.")
        summary += [Bullets(items, tr("The library of programmes")), Paragraph(advice, "note")]
    return Document(tr("Built-in models"), summary=summary)


def _programme(programme: StockProgramme) -> Document:
    name, values = programme["name"], programme["values"]
    illustrative = tr("illustrative")
    columns = [
        Column(tr("Key"), [each["key"] for each in values], "text"),
        Column(tr("Value"), [each["value"] for each in values], "text"),
        Column(
            tr("Source"), [translated(each["source"]) or illustrative for each in values], "text"
        ),
    ]
    note = tr(
        "Times are in days and prices in US dollars. The sources were read in abstracts and "
        "excerpts, and are about dengue. Without a parameter 'houses', a house has four people."
    )
    title = tr("Unit of work: {unit}", unit=unit_name(programme["unit"]))
    example = f"programmes:\n  {name.replace('-', '_')}: {{from: {name}, reachable: 0.6}}"
    return Document(
        name,
        translated(programme["description"]),
        [
            Table("values", title, columns, note),
            Paragraph(tr("A scenario takes it by name, and may change any key:")),
            Verbatim(example),
        ],
    )


def _equations(data: ModelsRecord) -> Document:
    model = data["models"][0]
    kinds = {
        **dict.fromkeys(model["compartments"], tr("compartment")),
        **dict.fromkeys(model["parameters"], tr("parameter")),
        **dict.fromkeys(model["controls"], tr("control")),
        **dict.fromkeys(model["counts"], tr("count")),
    }
    meanings = [translated(data["descriptions"].get(name, "")) or None for name in kinds]
    columns = [
        Column(tr("Name"), list(kinds), "text"),
        Column(tr("Kind"), list(kinds.values()), "text"),
        Column(tr("Meaning"), meanings, "text"),
    ]
    notes = [tr("D is the derivative of the order that the scenario sets; at order 1 it is d/dt.")]
    if "visited(" in data["text"] or "present(" in data["text"]:
        notes.append(
            tr(
                "With places, visited(x) is x over the places where residents spend their time, "
                "and present(x) is x of all who are in a place. Without places, each is x."
            )
        )
    return Document(
        model["name"],
        translated(model["source"]),
        [
            Verbatim(data["text"]),
            *(Paragraph(note, "note") for note in notes),
            Table("names", tr("Names"), columns),
        ],
        [Section(tr("As LaTeX"), [Verbatim(data["latex"])])],
        attachments=[Attachment("equations.tex", data["latex"] + "\n")],
    )
