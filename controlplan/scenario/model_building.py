"""From a model's keys, in either form, to the one `Model`."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from controlplan.errors import suggestion
from controlplan.language.messages import tr
from controlplan.model.expression import Expression
from controlplan.model.model import Flow, Model, PublishedThreshold
from controlplan.model.parsing import add_up
from controlplan.scenario import sizes
from controlplan.scenario.fields import expected, problem_of
from controlplan.scenario.locations import Locations
from controlplan.scenario.model_schema import ModelKeys
from controlplan.scenario.names import (
    OF_MODEL,
    Vocabulary,
    in_order_of_use,
    reached_from,
)


def declare_model(keys: ModelKeys, names: Vocabulary) -> None:
    """Check the model's form, and enter the names that it brings itself."""
    _check_form(keys, names.locations)
    for name, key in _entries(keys.compartments or keys.equations, _compartments_key(keys)):
        names.declare(name, "compartment", key)
    for name in keys.definitions:
        names.declare(name, "definition", f"model.definitions.{name}")
    for name, key in _entries(keys.controls, "model.controls"):
        names.declare(name, "control", key)
    for name in keys.counts:
        names.declare(name, "count", f"model.counts.{name}")
    for n, flow in enumerate(keys.flows):
        if flow.count:
            names.declare(flow.count, "count", f"model.flows.{n}.count")


def model_expressions(keys: ModelKeys) -> dict[str, Expression]:
    """Every expression that the model's author wrote, by key."""
    found = {f"model.flows.{n}.rate": flow.rate for n, flow in enumerate(keys.flows)}
    for section in ("definitions", "equations", "new_infections", "counts", "disease_free"):
        for name, expression in sorted((getattr(keys, section) or {}).items()):
            found[f"model.{section}.{name}"] = expression
    return found


def build_model(keys: ModelKeys, names: Vocabulary) -> Model:
    """The model, once `names` holds its own names and the scenario's parameters and controls."""
    used: set[str] = set()
    for key, expression in model_expressions(keys).items():
        at_rest = key.startswith("model.disease_free.")
        kinds = ("parameter", "series", "control", "definition") if at_rest else OF_MODEL
        used |= names.check(expression, kinds, key).names
    _check_references(keys, names)
    definitions = in_order_of_use(keys.definitions, names.locations, "model.definitions")
    for name, value in (keys.disease_free or {}).items():
        reached = reached_from(value.names, definitions)
        for compartment in sorted(reached.intersection(names.of_kind("compartment"))):
            problem = tr(
                "a definition here uses the compartment {name}. Write the disease-free state in "
                "parameters and controls alone.",
                name=compartment,
            )
            raise names.locations.error(f"model.disease_free.{name}", problem)
    flows = tuple(Flow(f.source, f.target, f.rate, f.infection, f.count) for f in keys.flows)

    ends = (end for flow in flows for end in (flow.source, flow.target))
    compartments = _ordered(names.of_kind("compartment"), keys.compartments, ends)
    uses = (sorted(reached_from(flow.rate.names, definitions)) for flow in flows)
    controls = _ordered(names.of_kind("control"), keys.controls, (n for u in uses for n in u))
    equations, new_infections, counts = (
        _sums(flows)
        if flows
        else (keys.equations, keys.new_infections, dict(sorted(keys.counts.items())))
    )
    _check_infected(keys, new_infections, names.locations)
    zero = Expression.of(0)
    return Model(
        name=keys.name,
        compartments=compartments,
        equations={name: equations.get(name, zero) for name in compartments},
        parameters=tuple(sorted(used.intersection(names.of_kind("parameter")))),
        controls=controls,
        definitions=definitions,
        flows=flows,
        new_infections={c: new_infections[c] for c in compartments if c in new_infections},
        counts=counts,
        infected=tuple(name for name in compartments if name in keys.infected),
        hosts=tuple(name for name in compartments if name in keys.hosts),
        outcome=keys.outcome,
        disease_free=None
        if keys.disease_free is None
        else {name: keys.disease_free.get(name, zero) for name in compartments},
        descriptions=_descriptions(keys),
        source=keys.source,
        published_thresholds=tuple(
            PublishedThreshold(row.control, row.level, row.statement)
            for row in keys.published_thresholds
        ),
    )


def _compartments_key(keys: ModelKeys) -> str:
    return "model.compartments" if keys.compartments else "model.equations"


def _entries(names: Collection[str], key: str) -> Iterator[tuple[str, str]]:
    """Each name of a list or mapping, with its dotted key."""
    for n, name in enumerate(names):
        yield name, f"{key}.{n if isinstance(names, list) else name}"


def _ordered(
    names: Collection[str], written: Collection[str], met: Iterable[str | None]
) -> tuple[str, ...]:
    """As listed, else as the flows meet them, else by name: never in the order of keys."""
    listed = written if isinstance(written, list) else []
    known = set(names)
    return tuple(dict.fromkeys(n for n in (*listed, *met, *sorted(names)) if n and n in known))


def _sums(flows: Sequence[Flow]) -> tuple[dict[str, Expression], ...]:
    """The equations, new infections and counts that the flows add up to."""
    sums: tuple[dict[str, list[tuple[str, Expression]]], ...] = ({}, {}, {})
    equations, infections, counts = sums
    for flow in flows:
        for terms, name, sign in (
            (equations, flow.source, "-"),
            (equations, flow.target, "+"),
            (infections, flow.target if flow.infection else None, "+"),
            (counts, flow.count, "+"),
        ):
            if name:
                terms.setdefault(name, []).append((sign, flow.rate))
    return tuple({name: add_up(terms) for name, terms in each.items()} for each in sums)


def _descriptions(keys: ModelKeys) -> dict[str, str]:
    described: dict[str, str] = {}
    for section in (keys.compartments, keys.parameters, keys.controls, keys.descriptions):
        if isinstance(section, dict):
            described |= {name: words for name, words in section.items() if words}
    return dict(sorted(described.items()))


def _check_form(keys: ModelKeys, locations: Locations) -> None:
    if keys.flows and keys.equations:
        raise locations.error(
            "model.equations", tr("a model has flows or equations, not both. Keep one.")
        )
    if not keys.flows and not keys.equations:
        raise locations.error("model", tr("expected 'compartments' with 'flows', or 'equations'."))
    if max(len(keys.compartments), len(keys.equations)) > sizes.MAX_COMPARTMENTS:
        problem = sizes.too_many("compartments", sizes.MAX_COMPARTMENTS)
        raise locations.error(_compartments_key(keys), problem)
    if keys.equations:
        for name, key in _entries(keys.compartments, "model.compartments"):
            if name not in keys.equations:
                nearest = suggestion(name, keys.equations)
                raise locations.error(
                    key, tr("'{name}' has no equation. {nearest}", name=name, nearest=nearest)
                )
        return
    if not keys.compartments:
        raise locations.error(
            "model.compartments", tr("flows need compartments. List them: [S, I, R].")
        )
    for key, instead in (("new_infections", "infection: true"), ("counts", "count: NAME")):
        if getattr(keys, key):
            problem = tr(
                "this key goes with equations. In a model of flows, give a flow '{key}'.",
                key=instead,
            )
            raise locations.error(f"model.{key}", problem)
    for n, flow in enumerate(keys.flows):
        if flow.source == flow.target:
            problem = tr("expected 'from', 'to', or both with different compartments.")
            raise locations.error(f"model.flows.{n}", problem)


def _check_references(keys: ModelKeys, names: Vocabulary) -> None:
    for section in ("equations", "new_infections", "infected", "hosts", "disease_free"):
        for name, key in _entries(getattr(keys, section) or (), f"model.{section}"):
            names.require(name, "compartment", key)
    for n, flow in enumerate(keys.flows):
        for end, compartment in (("from", flow.source), ("to", flow.target)):
            if compartment:
                names.require(compartment, "compartment", f"model.flows.{n}.{end}")
    if keys.outcome:
        names.require(keys.outcome, "count", "model.outcome")
    for n, row in enumerate(keys.published_thresholds):
        names.require(row.control, "control", f"model.published_thresholds.{n}.control")
    for name in keys.descriptions:
        if name not in names.declared_at:
            problem = tr(
                "the model has no '{name}'. {nearest}",
                name=name,
                nearest=suggestion(name, names.declared_at),
            )
            raise names.locations.error(f"model.descriptions.{name}", problem)


def _check_infected(
    keys: ModelKeys, new_infections: Mapping[str, Expression], locations: Locations
) -> None:
    if new_infections and not keys.infected:
        problem = tr(
            "a model with infections needs this key, for R0. List the compartments that carry them."
        )
        raise locations.error("model.infected", problem)
    entered = [(f.target, f"model.flows.{n}.to") for n, f in enumerate(keys.flows) if f.infection]
    for name, key in (
        *entered,
        *_entries(keys.new_infections, "model.new_infections"),
        *_entries(keys.hosts, "model.hosts"),
    ):
        if name not in keys.infected:
            wanted = tr(
                "one of the infected compartments ({names})", names=", ".join(keys.infected[:20])
            )
            cure = tr("If it carries the infection, add it to 'infected'.") if name else ""
            raise locations.error(key, problem_of(expected(wanted, name, cure)))
