"""A compartment model, in the one form that both kinds of model file come to."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from controlplan.model.expression import Expression


@dataclass(frozen=True)
class Flow:
    """Individuals per unit time from `source` to `target`; `None` is outside the model."""

    source: str | None
    target: str | None
    rate: Expression
    infection: bool = False
    count: str | None = None


@dataclass(frozen=True)
class PublishedThreshold:
    """A constant level at which the model's source says that the disease dies out."""

    control: str
    level: float
    statement: str


@dataclass(frozen=True)
class Model:
    """Right-hand sides and what is known about them.

    `equations`, `new_infections` and `counts` are filled for a model of flows too. Their
    expressions may use compartments, `definitions`, `parameters`, `controls` and `t`.
    """

    name: str
    compartments: tuple[str, ...]
    equations: Mapping[str, Expression]
    parameters: tuple[str, ...] = ()
    """Every parameter that the model's own expressions use, sorted."""
    controls: tuple[str, ...] = ()
    """Every control of the model, whether or not the scenario sets it."""
    definitions: Mapping[str, Expression] = field(default_factory=dict)
    """In an order in which each uses only earlier ones."""
    flows: tuple[Flow, ...] = ()
    """Empty for a model given as equations, whose compartments may go negative."""
    new_infections: Mapping[str, Expression] = field(default_factory=dict)
    counts: Mapping[str, Expression] = field(default_factory=dict)
    infected: tuple[str, ...] = ()
    hosts: tuple[str, ...] = ()
    outcome: str | None = None
    """The count that "averted" refers to; `None` means the burden."""
    disease_free: Mapping[str, Expression] | None = None
    descriptions: Mapping[str, str] = field(default_factory=dict)
    """Of compartments, parameters, controls and counts, by name."""
    source: str = ""
    published_thresholds: tuple[PublishedThreshold, ...] = ()

    def names_in_rates(self) -> set[str]:
        rates = (*self.equations.values(), *self.counts.values(), *self.definitions.values())
        return {name for rate in rates for name in rate.names}
