"""The stock values on which the advice turns, and the scenario in which to correct them."""

from __future__ import annotations

from controlplan.language.messages import tr
from controlplan.language.wording import capitalised, number, percent, sentences, unit_name
from controlplan.report.document import (
    Attachment,
    Bullets,
    Item,
    Paragraph,
    Part,
    Section,
    Verbatim,
)
from controlplan.report.sections.fit_files import DATA_FILE, counts_csv
from controlplan.report.terms import Terms, label
from controlplan.results.advise import AdviseRecord, StockValue

SCENARIO_FILE = "scenario.yaml"
_MOST = 5
_FIRST = ("name", "notes", "resources", "limits", "costs", "programmes", "time", "parameters")


def stock_section(data: AdviseRecord) -> Section:
    terms = Terms.of(data)
    items = [_item(row, terms) for row in data["stock_values"][:_MOST]]
    finding = tr("These come nearest to changing the advice, each with the rest of the plan held.")
    if not items:
        finding = tr("No stock price or effect comes near to changing the advice.")
    cure = tr(
        "The disease's rates are stock values too, and the fit rests on them. {file}, among this "
        "report's files, holds every value. Correct its prices, effects, workers or budget, and "
        "plan again:",
        file=SCENARIO_FILE,
    )
    parts: list[Part] = [
        Paragraph(sentences(tr("Stock values are the library's, not this place's."), finding)),
        Bullets(items),
        Paragraph(cure),
        Verbatim(f"controlplan optimize {SCENARIO_FILE}", command=True),
    ]
    return Section(tr("Stock values to check first"), parts, in_terminal=True)


def _item(row: StockValue, terms: Terms) -> Item:
    name, factor = row["programme"] or "", row["factor"]
    programme = terms.programme(name)
    if row["kind"] == "illness":
        words = tr(
            "The plan pays only if illness costs at least {share} of what is assumed.",
            share=percent(factor),
        )
        if programme:
            words = tr(
                "At {times} times what is assumed, a programme would begin to pay: {name}.",
                times=number(factor, 2),
                name=label(name),
            )
        return Item(tr("Cost of illness"), [words], note=row["key"])
    assert programme is not None
    subject = capitalised(label(name))
    if row["kind"] == "effect":
        words = tr(
            "This pays only if it does at least {share} of what you assumed.", share=percent(factor)
        )
        return Item(tr("{name}: effect", name=subject), [words], note=row["key"])
    prices = {
        "price": terms.money(programme["unit_cost"]),
        "unit": unit_name(programme["unit"]),
        "limit": terms.money(float(f"{factor * programme['unit_cost']:.2g}")),
    }
    words = tr("Taken as {price} per {unit}. It pays up to about {limit}.", **prices)
    if not row["used"]:
        words = tr("Taken as {price} per {unit}, and not used. It would pay at {limit}.", **prices)
    return Item(tr("{name}: price", name=subject), [words], note=row["key"])


def scenario_files(data: AdviseRecord) -> list[Attachment]:
    """What a user corrects comes first, and the fit's long rows last."""
    from controlplan.scenario.writing import to_yaml

    comment = tr(
        "Written by controlplan advise. Correct it, then run: controlplan optimize scenario.yaml\n"
        "Resources, limits, costs and programmes can change freely. The population, the rates and\n"
        "all that follows them belong to the fit: change those with advise --set, which fits again."
    )
    used = data["provenance"]["scenario"] or {}
    document = {key: used[key] for key in _FIRST if key in used} | used
    document["fit"] = document.pop("fit") | {"data": DATA_FILE}
    return [
        Attachment(SCENARIO_FILE, to_yaml(document, comment)),
        Attachment(DATA_FILE, counts_csv(data["fit"]["periods"])),
    ]
