"""The values of a scenario that the page offers to change, each under its dotted key."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from controlplan.errors import InputError
from controlplan.language.messages import tr, translated
from controlplan.language.wording import (
    capitalised,
    count_name,
    joined,
    time_unit,
    unit_name,
    with_unit,
)
from controlplan.model.expression import Expression
from controlplan.report.terms import label
from controlplan.scenario.scenario import Control, Programme, Scenario, name_and_place
from controlplan.scenario.values import parameters_at, value_of
from controlplan.web.numbers import as_typed, read_number

POPULATION, BUDGET, WORKERS = "parameters.population", "limits.budget", "resources.workers"
CURRENCY = "costs.currency"
_LEAST_WHOLE_BUDGET = 1000  # In a paper's own units, a budget may well be 1.234.


@dataclass(frozen=True)
class Field:
    """`value` is the scenario's. A `share` is typed in percent, and a `pace` as its inverse."""

    key: str
    label: str
    value: float | str | None
    unit: str = ""
    kind: Literal["number", "count", "share", "pace", "level", "text"] = "number"
    when_empty: str = ""
    """What leaving it empty means, where that is allowed."""
    about: str = ""
    note: str = ""
    is_stock: bool = False
    is_locked: bool = False

    @property
    def text(self) -> str:
        if self.value is None or isinstance(self.value, str):
            return self.value or ""
        if self.kind == "pace":
            return as_typed(1 / self.value) if self.value else ""
        return as_typed(self.value * (100 if self.kind == "share" else 1))

    def read(self, text: str) -> float | str | None:
        """The scenario's value for what was typed."""
        text = text.strip().removesuffix("%" * (self.kind == "share")).strip()
        if self.kind == "text" or (not text and self.when_empty):
            return text or None
        number = read_number(text, is_count=self.kind == "count")
        if self.kind == "share" and not 0 <= number <= 100:
            raise InputError(tr("Write a percentage from 0 to 100."))
        if number <= 0 and (self.kind == "pace" or self.key == POPULATION):
            raise InputError(tr("Write a number above 0."))
        if number < 0 and self.kind != "level":
            raise InputError(tr("Write 0 or more."))
        if self.kind == "pace":
            return 1 / number
        number /= 100 if self.kind == "share" else 1
        return int(number) if number.is_integer() else number


@dataclass(frozen=True)
class Group:
    """A programme or a control, which can be switched off."""

    key: str
    label: str
    description: str
    fields: Sequence[Field]


@dataclass(frozen=True)
class Form:
    place: Sequence[Field]
    groups: Sequence[Group] = ()

    @property
    def fields(self) -> dict[str, Field]:
        grouped = (field for group in self.groups for field in group.fields)
        return {field.key: field for field in (*self.place, *grouped)}


def first_form(values: Mapping[str, Any]) -> Form:
    """What is asked beside a case file, before there is a scenario."""
    workers = replace(_resource("workers"), value=values.get(WORKERS), when_empty=tr("Not known"))
    return Form([_population(values.get(POPULATION)), _budget(values.get(BUDGET), "USD"), workers])


def form_of(scenario: Scenario, given: Collection[str] | None = None) -> Form:
    """For a scenario made from a case file, `given` has the keys that are not stock values."""
    values = _Values(scenario)
    controls: dict[str, list[Control]] = {}
    for control in scenario.controls:
        controls.setdefault(name_and_place(control.name)[0], []).append(control)
    groups = [_group(name, copies, values) for name, copies in controls.items()]
    place = list(_place_fields(scenario, values, can_refit=given is not None))
    if given is not None:
        place = [
            replace(each, is_stock=each.key not in {*given, BUDGET, CURRENCY}) for each in place
        ]
    return Form(place, groups)


class _Values:
    """Fields for expressions. One number cannot stand for what differs by place or with time."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self._start = scenario, parameters_at(scenario)
        self._varying = {"t", *scenario.series}
        for name, expression in scenario.parameters.items():
            if expression.names & self._varying:
                self._varying.add(name)

    def filled(self, field: Field, copies: Iterable[Expression | None]) -> Field:
        expressions = [each for each in copies if each is not None]
        values = {value_of(each, self._start) for each in expressions}
        if len(values) > 1 or any(each.names & self._varying for each in expressions):
            note = tr("It differs by place or with time. Change it in the scenario's file.")
            return replace(field, note=note, is_locked=True)
        return replace(field, value=next(iter(values), None))


def _population(value: float | None) -> Field:
    return Field(POPULATION, tr("Population"), value, unit_name("person", many=True), "count")


def _budget(value: float | None, currency: str) -> Field:
    is_small = value is not None and 0 < value < _LEAST_WHOLE_BUDGET
    kind: Literal["number", "count"] = "number" if is_small or not currency else "count"
    return Field(BUDGET, tr("Budget"), value, currency, kind, tr("No limit"))


def _resource(name: str) -> Field:
    words = capitalised(unit_name(name, many=True))
    return Field(f"resources.{name}", words, None, tr("available"), "count")


def _place_fields(scenario: Scenario, values: _Values, can_refit: bool) -> Iterator[Field]:
    if "population" in scenario.parameters and not scenario.places:
        field = values.filled(_population(None), [scenario.parameters["population"]])
        if scenario.fit and not can_refit:
            note = tr("The model was fitted to this population. For another, open a case file.")
            field = replace(field, note=note, is_locked=True)
        yield field
    currency = scenario.costs.currency
    yield _budget(scenario.limits.budget, currency)
    for name, amount in scenario.resources.items():
        yield values.filled(_resource(name), [amount])
    for name, price in ((scenario.document.get("costs") or {}).get("per_count") or {}).items():
        known = {"cases": tr("Cost of a case"), "infections": tr("Cost of an infection")}
        words = known.get(name) or tr("Cost of each: {outcome}", outcome=count_name(name))
        # A price for each reported case, typed here, would be many times too high.
        field = Field(
            f"costs.per_count.{name}", words, None, currency, about=_described(name, scenario)
        )
        if isinstance(price, str):
            field = replace(field, note=tr("Worked out as {formula}.", formula=price))
        yield values.filled(
            field, map(scenario.costs.per_count.get, scenario.named_everywhere(name))
        )
    if currency:
        note = tr("Only a label: prices are not converted.")
        yield Field(CURRENCY, tr("Currency"), currency, kind="text", note=note)


def _group(name: str, copies: list[Control], values: _Values) -> Group:
    title, first = capitalised(label(name)), copies[0]
    if first.programme:
        programmes = [each.programme for each in copies if each.programme]
        fields = list(_programme_fields(f"programmes.{name}", programmes, values))
        return Group(f"programmes.{name}", title, translated(first.programme.description), fields)
    highest = Field(f"controls.{name}.max", tr("Highest level"), None)
    bounds = [Expression.of(each.maximum) for each in copies if each.maximum < float("inf")]
    fields = [values.filled(highest, bounds)] if bounds else []
    return Group(f"controls.{name}", title, _described(name, values.scenario), fields)


def _described(name: str, scenario: Scenario) -> str:
    known = scenario.model.descriptions
    return translated(known.get(name) or known.get(scenario.named_everywhere(name)[0]) or "")


def _programme_fields(key: str, copies: list[Programme], values: _Values) -> Iterator[Field]:
    first, scenario = copies[0], values.scenario
    one, many = unit_name(first.unit), unit_name(first.unit, many=True)
    time = time_unit(scenario.time.unit)

    def field(part: str, words: str, unit: str, **more: Any) -> Field:
        section, _, name = part.partition(".")
        parts = [getattr(each, section) for each in copies]
        if name:
            parts = [v for each in parts for k, v in each.items() if name_and_place(k)[0] == name]
        made = values.filled(Field(f"{key}.{part}", words, None, unit, **more), parts)
        source = first.sources.get(part, first.sources.get(section))
        if source is None:
            return made
        origin = translated(source) or tr("illustrative")
        return replace(made, note=joined([made.note, capitalised(origin)], " "), is_stock=True)

    def acting_on(name: str) -> str:
        words = _described(name, scenario).partition(" (")[0]
        return with_unit(words, name) if words else name

    price = tr("{price} per {unit}", price=scenario.costs.currency, unit=one).strip()
    yield field("unit_cost", tr("Price"), price)
    effect = tr("Effect at full cover")
    for name in (name_and_place(each)[0] for each in first.cuts):
        yield field(f"cuts.{name}", effect, tr("% less"), kind="share", about=acting_on(name))
    for name in (name_and_place(each)[0] for each in first.adds):
        yield field(f"adds.{name}", effect, tr("amount added"), about=acting_on(name))
    yield field("target", tr("Target"), many, kind="count")
    yield field("reachable", tr("Highest cover"), "%", kind="share")
    spans = {"day": tr("days"), "week": tr("weeks"), "year": tr("years")}
    lasts = tr("it lasts")
    yield field("half_life", tr("Half-life of cover"), spans[scenario.time.unit], when_empty=lasts)
    pace = tr("{amount} per {time}", amount=many, time=time)
    for name in first.uses:
        words = tr("Work per {resource}", resource=unit_name(name))
        yield field(f"uses.{name}", words, pace, kind="pace")
    yield field("capacity", tr("Capacity"), pace, kind="count", when_empty=tr("No limit"))
