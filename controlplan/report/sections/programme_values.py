"""Each programme's prices and effects, with where each value comes from."""

from __future__ import annotations

from collections.abc import Iterator

from controlplan.language.messages import tr, translated
from controlplan.language.wording import (
    capitalised,
    duration,
    number,
    percent,
    sentences,
    unit_name,
    units,
)
from controlplan.report.document import Column, Table
from controlplan.report.terms import Terms, label, name_and_place
from controlplan.report.work import by_bare_name
from controlplan.results.common import ProgrammeSetting


def programme_tables(terms: Terms) -> list[Table]:
    """None without programmes. A value that differs by place is shown as its two ends."""
    programmes, rows, stock = terms.setting.get("programmes", {}), [], []
    for bare, names in by_bare_name(programmes).items():
        sources = programmes[names[0]]["sources"]
        for entries in zip(*(_values(programmes[name], terms) for name in names), strict=False):
            low, high = (end(entries, key=lambda entry: entry[2]) for end in (min, max))
            key, what, _, text = low
            if text != high[3]:
                text = tr("{low} to {high}, by place", low=text, high=high[3])
            source = sources.get(key, sources.get(key.partition(".")[0]))
            stock.append(source is not None)
            rows.append((capitalised(label(bare)), what, text, _origin(source)))
    if not rows:
        return []
    headings = tr("Programme"), tr("Assumption"), tr("Value"), tr("Source")
    cells = zip(headings, zip(*rows, strict=True), strict=True)
    columns = [Column(heading, values, "text") for heading, values in cells]
    notes = [terms.glossary(names[0] for names in by_bare_name(programmes).values())]
    if any(stock):
        notes.append(tr("A stock value is the library's, not this place's. Replace it if you can."))
    return [Table("programmes", tr("Programmes and their sources"), columns, sentences(*notes))]


def _origin(source: str | None) -> str:
    if source is None:
        return tr("This scenario")
    return tr("Stock value: {source}", source=translated(source) or tr("illustrative"))


def _values(programme: ProgrammeSetting, terms: Terms) -> Iterator[tuple[str, str, float, str]]:
    """The scenario's key, what it is, its size and its text."""
    unit, time = programme["unit"], terms.calendar.unit
    target, price = programme["target"], programme["unit_cost"]
    yield "target", tr("Target"), target, units(target, unit)
    each = tr("{price} per {unit}", price=terms.money(price), unit=unit_name(unit))
    yield "unit_cost", tr("Price"), price, each
    for name, size in programme["cuts"].items():
        bare = name_and_place(name)[0]
        words = tr("cuts {name} by {share}", name=bare, share=percent(size))
        yield f"cuts.{bare}", tr("Effect at full cover"), size, words
    for name, size in programme["adds"].items():
        bare = name_and_place(name)[0]
        words = tr("adds {amount} to {name}", name=bare, amount=number(size))
        yield f"adds.{bare}", tr("Effect at full cover"), size, words
    reachable, covered, half_life = (programme[k] for k in ("reachable", "covered", "half_life"))
    yield "reachable", tr("Highest cover"), reachable or 0, percent(reachable)
    fading = tr("it lasts") if half_life is None else duration(half_life, time)
    yield "half_life", tr("Half-life of cover"), half_life or 0, fading
    per_time = terms.calendar.unit_name
    for name, amount in programme["uses"].items():
        pace = tr("{amount} per {time}", amount=units(1 / (amount or 1), unit), time=per_time)
        what = tr("Work per {resource}", resource=unit_name(name))
        yield f"uses.{name}", what, -amount, pace if amount else tr("no bound")
    if (capacity := programme["capacity"]) is not None:
        pace = tr("{amount} per {time}", amount=units(capacity, unit), time=per_time)
        yield "capacity", tr("Capacity"), capacity, pace
    for key, what in (("lead_time", tr("Lead time")), ("delay", tr("Delay of the effect"))):
        if length := programme["lead_time" if key == "lead_time" else "delay"]:
            yield key, what, length, duration(length, time)
    yield "covered", tr("Cover at the start"), covered or 0, percent(covered)
