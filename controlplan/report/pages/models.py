"""The report of `models`: the list, or one model's equations and names."""

from __future__ import annotations

from controlplan.report.document import (
    Attachment,
    Bullets,
    Column,
    Data,
    Document,
    Item,
    Paragraph,
    Section,
    Table,
    Verbatim,
)

_KINDS = ("compartments", "parameters", "controls", "counts")


def page(data: Data) -> Document:
    return _equations(data) if "text" in data else _library(data["models"])


def _library(models: list[Data]) -> Document:
    items = [
        Item(
            model["name"],
            [
                f"Compartments: {', '.join(model['compartments'])}",
                f"Controls: {', '.join(model['controls'])}",
            ],
            note=model["source"],
        )
        for model in models
    ]
    advice = "'controlplan models NAME' prints one's equations; add --latex for LaTeX."
    return Document("Built-in models", summary=[Bullets(items), Paragraph(advice, "note")])


def _equations(data: Data) -> Document:
    model = data["models"][0]
    names = [(name, kind[:-1]) for kind in _KINDS for name in model[kind]]
    columns = [
        Column("Name", [name for name, _ in names], "text"),
        Column("Kind", [kind for _, kind in names], "text"),
        Column("Meaning", [data["descriptions"].get(name) for name, _ in names], "text"),
    ]
    note = "D is the derivative of the order that the scenario sets; at order 1 it is d/dt."
    return Document(
        model["name"],
        model["source"],
        [Verbatim(data["text"]), Paragraph(note, "note"), Table("names", "Names", columns)],
        [Section("As LaTeX", [Verbatim(data["latex"])])],
        attachments=[Attachment("equations.tex", data["latex"] + "\n")],
    )
