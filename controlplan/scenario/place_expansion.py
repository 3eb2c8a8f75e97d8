"""A scenario written for one place, as one large scenario with a copy for each of its places."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from controlplan.model.expression import Expression, Inequality
from controlplan.model.model import Model
from controlplan.scenario.locations import Locations
from controlplan.scenario.names import in_order_of_use
from controlplan.scenario.place_expressions import Named, Placer
from controlplan.scenario.place_rows import PlaceRow
from controlplan.scenario.programme_building import CONSTANT_KEYS
from controlplan.scenario.scenario import (
    Control,
    Costs,
    Place,
    Scenario,
    Series,
    at_place,
    name_and_place,
)

Value = TypeVar("Value")


def expand(
    written: Scenario, rows: Sequence[PlaceRow], travel: Mapping[tuple[str, str], float]
) -> Scenario:
    placer = Placer([row.name for row in rows], travel)
    model, memory, fit = written.model, written.memory, written.fit
    series = _series(written, placer)
    parameters = _parameters(written, rows, placer)
    own_values = {*placer.local, *model.compartments}
    parameters |= _acted_on(written, placer)
    placer.local.update(model.compartments, model.counts, model.controls, ["R_e"])
    placer.local.update(control.name for control in written.controls)
    placed = _model(model, parameters, placer)

    def by_place(named: Mapping[str, Value], local: Iterable[str]) -> dict[str, Value]:
        """A bare name stands for each place that is not named itself."""
        bare = {name: named[name] for name in local if name in named}
        spread = {at_place(name, p): value for p in placer.places for name, value in bare.items()}
        return spread | {name: value for name, value in named.items() if name not in bare}

    places = tuple(
        Place(row.name, _costs(written.costs, row.name, placer), **row.facts) for row in rows
    )
    if fit:
        fit = replace(
            fit,
            observes=placer.overall(fit.observes),
            observes_at={place: placer.at(fit.observes, place) for place in placer.places},
            estimate=dict(sorted(by_place(fit.estimate, own_values).items())),
            draws=dict(sorted(by_place(fit.draws, own_values).items())),
        )
    peak, columns = written.goal.peak_of, [control.name for control in written.controls]
    return replace(
        written,
        model=placed,
        memory=replace(
            memory,
            raised=frozenset(copy for name in memory.raised for copy in placer.copies(name)),
            orders=tuple(sorted(by_place(dict(memory.orders), model.compartments).items())),
        ),
        parameters=parameters,
        series=series,
        initial={
            at_place(name, row.name): placer.at(row.initial.get(name, value), row.name)
            for row in rows
            for name, value in written.initial.items()
        },
        controls=tuple(_control(each, row, placer) for row in rows for each in written.controls),
        resources={name: placer.at(r, rows[0].name) for name, r in written.resources.items()},
        costs=replace(
            written.costs,
            illness=placer.total(written.costs.illness),
            per_count={n: price for place in places for n, price in place.costs.per_count.items()},
            final=placer.total(written.costs.final),
        ),
        goal=replace(written.goal, peak_of=peak and placer.overall(peak)),
        limits=replace(
            written.limits,
            always=_limits(written.limits.always, placer),
            at_end=_limits(written.limits.at_end, placer),
        ),
        compare={label: by_place(levels, columns) for label, levels in written.compare.items()},
        uncertain=dict(sorted(by_place(written.uncertain, own_values).items())),
        fit=fit,
        places=places,
        travel=travel,
    )


def _named_by_place(names: Iterable[str]) -> set[str]:
    return {bare for bare, place in map(name_and_place, names) if place is not None}


def _series(written: Scenario, placer: Placer) -> dict[str, Series]:
    placer.local |= _named_by_place(written.series)
    bare = sorted({name_and_place(name)[0] for name in written.series})
    return {
        copy: written.series.get(copy) or written.series[name]
        for name in bare
        for copy in placer.copies(name)
    }


def _parameters(written: Scenario, rows: Sequence[PlaceRow], placer: Placer) -> Named:
    fitted = (*written.fit.estimate, *written.fit.draws) if written.fit else ()
    placer.local |= _named_by_place((*fitted, *written.uncertain)).intersection(written.parameters)
    placer.local.update(name for row in rows for name in row.parameters)
    for name, expression in written.parameters.items():
        if placer.differs(expression.tree):
            placer.local.add(name)
    found: Named = {}
    for name, expression in written.parameters.items():
        for copy, row in zip(placer.copies(name), rows, strict=False):
            found[copy] = placer.at(row.parameters.get(name, expression), row.name, found)
    # A place's own value may use parameters that the common one does not.
    return in_order_of_use(found, Locations(written.locations), "parameters")


def _acted_on(written: Scenario, placer: Placer) -> Named:
    """A place's programme changes only that place's copy of a value that all places share."""
    programmes = [control.programme for control in written.controls if control.programme]
    names = {name for each in programmes for name in (*each.cuts, *each.adds)}
    shared = sorted(names - placer.local - set(written.model.controls))
    placer.local.update(shared)
    return {copy: Expression(name, name) for name in shared for copy in placer.copies(name)}


def _model(model: Model, parameters: Named, placer: Placer) -> Model:
    definitions: Named = {}
    for name, expression in model.definitions.items():
        if placer.differs(expression.tree):
            placer.local.add(name)
        for copy, place in zip(placer.copies(name), placer.places, strict=False):
            definitions[copy] = placer.at(expression, place, definitions)

    def names(bare: Iterable[str]) -> tuple[str, ...]:
        return tuple(at_place(name, place) for place in placer.places for name in bare)

    def rates(named: Mapping[str, Expression], parts: Named | None = definitions) -> Named:
        return {
            at_place(name, place): placer.at(rate, place, parts)
            for place in placer.places
            for name, rate in named.items()
        }

    placed = replace(
        model,
        compartments=names(model.compartments),
        equations=rates(model.equations),
        controls=names(model.controls),
        definitions=definitions,
        flows=tuple(
            replace(
                flow,
                source=flow.source and at_place(flow.source, place),
                target=flow.target and at_place(flow.target, place),
                rate=placer.at(flow.rate, place, definitions),
                count=flow.count and at_place(flow.count, place),
            )
            for place in placer.places
            for flow in model.flows
        ),
        new_infections=rates(model.new_infections),
        counts=rates(model.counts),
        infected=names(model.infected),
        hosts=names(model.hosts),
        disease_free=model.disease_free and rates(model.disease_free, None),
    )
    used = (copy for name in model.parameters for copy in placer.copies(name))
    acted_on = placed.names_in_rates().intersection(parameters)
    return replace(placed, parameters=tuple(sorted(acted_on.union(used))))


def _control(control: Control, row: PlaceRow, placer: Placer) -> Control:
    def here(expression: Expression) -> Expression:
        return placer.at(expression, row.name)

    if programme := control.programme:
        values = {key: getattr(programme, key) for key in CONSTANT_KEYS}
        placed: dict[str, Any] = {key: value and here(value) for key, value in values.items()}
        programme = replace(
            programme,
            **placed,
            uses={resource: here(amount) for resource, amount in programme.uses.items()},
            cuts={at_place(name, row.name): here(size) for name, size in programme.cuts.items()},
            adds={at_place(name, row.name): here(size) for name, size in programme.adds.items()},
        )
    return Control(
        at_place(control.name, row.name),
        row.bounds.get((control.name, "min"), control.minimum),
        row.bounds.get((control.name, "max"), control.maximum),
        here(control.cost),
        control.campaign,
        programme,
    )


def _costs(costs: Costs, place: str, placer: Placer) -> Costs:
    return replace(
        costs,
        illness=placer.at(costs.illness, place),
        per_count={at_place(n, place): placer.at(p, place) for n, p in costs.per_count.items()},
        final=placer.at(costs.final, place),
    )


def _limits(limits: Iterable[Inequality], placer: Placer) -> tuple[Inequality, ...]:
    """Each holds in every place. One on totals is the same for all, and stands once."""
    found = []
    for limit in limits:
        differs = placer.differs(limit.quantity.tree) or placer.differs(limit.bound.tree)
        for place in placer.places if differs else placer.places[:1]:
            quantity, bound = placer.at(limit.quantity, place), placer.at(limit.bound, place)
            text = f"{quantity.text} {'<=' if limit.at_most else '>='} {bound.text}"
            found.append(
                Inequality(text if differs else limit.text, quantity, bound, limit.at_most)
            )
    return tuple(found)
