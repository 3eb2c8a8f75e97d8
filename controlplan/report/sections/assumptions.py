"""What a result rests on: the model, its values with their units and sources, and the prices."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypedDict

from controlplan.language.messages import ntr, tr, translated
from controlplan.language.wording import (
    capitalised,
    duration,
    listed,
    number,
    sentences,
    units,
    with_unit,
)
from controlplan.report.document import Bullets, Column, Item, Part, Section, Table
from controlplan.report.sections.programme_values import programme_tables
from controlplan.report.terms import Terms, label, name_and_place
from controlplan.report.work import by_bare_name
from controlplan.results.common import ScenarioRecord, Setting


class _WrittenLimits(TypedDict, total=False):
    """As the scenario's file has them."""

    budget: float | str | None
    always: list[str]
    at_end: list[str]


class _WrittenCosts(TypedDict, total=False):
    illness: float | str
    per_count: dict[str, float | str]
    final: float | str


def scenario_notes(data: ScenarioRecord) -> Bullets:
    """What the scenario's author wants its readers to know."""
    notes = data.get("notes") or []
    notes = [notes] if isinstance(notes, str) else notes
    return Bullets([translated(note) for note in notes], tr("About this scenario"))


def assumptions_section(data: ScenarioRecord, with_notes: bool = True) -> Section:
    terms, setting = Terms.of(data), data["setting"]
    scenario = data["provenance"].get("scenario") or {}
    limits, costs = scenario.get("limits"), scenario.get("costs")
    entries = {
        tr("Model"): [setting["model"], setting["source"]],
        tr("Time"): [_time_words(terms)],
        tr("Memory"): [_memory_words(setting)],
        tr("Places"): _place_words(setting),
        tr("Aim"): [tr("The lowest {objective}", objective=terms.objective)],
        tr("Limits"): _limit_words(limits or _WrittenLimits(), terms),
        tr("Burden"): _burden_words(costs or _WrittenCosts(), terms),
    }
    items = [Item(name, [*filter(None, lines)]) for name, lines in entries.items() if any(lines)]
    parts: list[Part] = [Bullets(items), *([scenario_notes(data)] if with_notes else [])]
    parts += [*programme_tables(terms), *_controls_table(terms)]
    for key, values, heading, title in (
        ("parameters", setting["parameters"], tr("Parameter"), tr("Parameters")),
        ("initial", setting["initial"], tr("Compartment"), tr("Starting values")),
    ):
        if common := {name: value for name, value in values.items() if "[" not in name}:
            columns = _value_columns(heading, common, scenario.get(key) or {}, terms)
            note = tr("Values are those at time 0.") if key == "parameters" else ""
            parts.append(Table(key, title, columns, note))
        if len(common) < len(values):
            title = tr("{subject}, by place", subject=title)
            parts.append(Table(f"{key}-by-place", title, _place_columns(values, setting)))
    return Section(tr("Assumptions"), parts)


def _time_words(terms: Terms) -> str:
    time, calendar = terms.setting["time"], terms.calendar
    length = duration(time["horizon"], calendar.unit)
    if calendar.dated:
        length = sentences(length, calendar.since(0))
    period = duration(time["period"], calendar.unit)
    words = [tr("{time}, in periods of {period}.", time=length, period=period)]
    if start := time.get("plan_from"):
        words.append(tr("Work can be done {since}.", since=calendar.since(start)))
    if time.get("follow_up"):
        follow_up = duration(time["follow_up"], calendar.unit)
        words.append(tr("Then {time} with controls idle.", time=follow_up))
    return sentences(*words, tr("Rates are per {time}.", time=calendar.unit_name))


def _memory_words(setting: Setting) -> str:
    memory = setting["memory"]
    own = {name_and_place(name)[0]: order for name, order in memory.get("orders", {}).items()}
    if {memory["order"], *own.values()} == {1}:
        return tr("None (order 1): ordinary differential equations.")
    order, kind = number(memory["order"], 4), memory["derivative"].title()
    words = [tr("Order {order} ({kind} derivative).", order=order, kind=kind)]
    if own:
        orders = listed(with_unit(name, number(order, 4)) for name, order in own.items())
        words.append(tr("With an order of their own: {names}.", names=orders))
    if memory.get("raised"):
        raised = listed(by_bare_name(memory["raised"]))
        words.append(tr("Raised to the order: {names}.", names=raised))
    elif memory.get("time_scale"):
        scale = duration(memory["time_scale"], setting["time"]["unit"])
        words.append(tr("The time scale is {time}.", time=scale))
    meaning = tr("The past keeps acting on the present; order 1 would be the ordinary model.")
    return sentences(*words, meaning)


def _place_words(setting: Setting) -> list[str]:
    if not (places := setting.get("places")):
        return []
    many, journeys = ntr("{count} place", "{count} places", len(places)), setting.get("travel")
    if not journeys:
        return [tr("{places}, with no travel between them.", places=many)]
    away = dict.fromkeys(places, 0.0)
    for journey in journeys:
        away[journey["home"]] += journey["share"]
    return [
        tr(
            "{places}, whose residents spend up to {share}% of their time in the others.",
            places=many,
            share=number(100 * max(away.values()), 2),
        )
    ]


def _price(value: object, terms: Terms) -> str:
    text = number(value, 6) if isinstance(value, int | float) else str(value)
    return with_unit(text, terms.currency)


def _limit_words(limits: _WrittenLimits, terms: Terms) -> list[str]:
    words = []
    if (budget := limits.get("budget")) is not None:
        amount = budget if isinstance(budget, str) else number(budget, 6)
        words.append(tr("A budget of {amount}", amount=sentences(terms.currency, amount)))
    if crew := listed(units(n, name, 6) for name, n in terms.setting.get("resources", {}).items()):
        words.append(tr("At most {crew} at a time", crew=crew))
    words += [tr("At all times, {limit}", limit=limit) for limit in limits.get("always") or ()]
    return words + [tr("At the end, {limit}", limit=limit) for limit in limits.get("at_end") or ()]


def _burden_words(costs: _WrittenCosts, terms: Terms) -> list[str]:
    words, unset = [], (None, 0, "0")
    if costs.get("illness") not in unset:
        price = _price(costs["illness"], terms)
        words.append(tr("Per {time}: {price}", time=terms.calendar.unit_name, price=price))
    for name, value in (costs.get("per_count") or {}).items():
        count, price = capitalised(label(name)), _price(value, terms)
        words.append(tr("{name}: {price} each", name=count, price=price))
    if costs.get("final") not in unset:
        words.append(tr("At the end: {price}", price=_price(costs["final"], terms)))
    if discount := terms.setting.get("discount"):
        words.append(tr("Discounted at {rate}% a year", rate=number(100 * discount)))
    if terms.setting.get("illustrative"):
        words.append(tr("Prices are illustrative."))
    return words


def _meanings(names: list[str], terms: Terms) -> list[Column]:
    words = [capitalised(terms.described(name)) or None for name in names]
    return [Column(tr("Meaning"), words, "text", missing="")] if any(words) else []


def _controls_table(terms: Terms) -> list[Table]:
    """One row for a control that is the same in every place."""
    rows: dict[str, tuple[float | None, float | None, str]] = {}
    controls = {k: v for k, v in terms.setting["controls"].items() if not terms.programme(k)}
    for bare, names in by_bare_name(controls).items():
        own = {}
        for name in names:
            control = controls[name]
            cost = control["cost"].replace(name.removeprefix(bare), "")
            own[name] = control["min"], control["max"], cost
        rows |= {bare: own[names[0]]} if len(set(own.values())) == 1 else own
    if not rows:
        return []
    least, most, costs = zip(*rows.values(), strict=True)
    per = tr("{amount} per {time}", amount=terms.currency, time=terms.calendar.unit_name).strip()
    columns = [
        Column(tr("Control"), list(rows), "text"),
        Column(tr("Least"), least, digits=4, missing=tr("no bound")),
        Column(tr("Most"), most, digits=4, missing=tr("no bound")),
        Column(tr("Cost"), costs, "text", per),
        *_meanings([_any_place(name, terms) for name in rows], terms),
    ]
    return [Table("controls", tr("Controls and their prices"), columns)]


def _any_place(name: str, terms: Terms) -> str:
    places = terms.setting.get("places")
    return f"{name}[{places[0]}]" if places and "[" not in name else name


def _value_columns(
    heading: str, values: Mapping[str, float], given: Mapping[str, object], terms: Terms
) -> list[Column]:
    names = list(values)
    columns = [Column(heading, names, "text"), Column(tr("Value"), [*values.values()], digits=4)]
    if any(formulas := [_formula(given.get(name)) for name in names]):
        columns.append(Column(tr("Given as"), formulas, "text", missing=""))
    return columns + _meanings(names, terms)


def _place_columns(values: Mapping[str, float], setting: Setting) -> list[Column]:
    places, names = setting["places"], by_bare_name(name for name in values if "[" in name)
    return [
        Column(tr("Place"), places, "text"),
        *(Column(name, [values.get(f"{name}[{p}]") for p in places], digits=4) for name in names),
    ]


def _formula(given: object) -> str | None:
    """The text of an expression; nothing for a plain number."""
    if not isinstance(given, str):
        return None
    try:
        float(given)
    except ValueError:
        return given
    return None
