"""A validated scenario: everything that planning needs, and nothing about solvers."""

from __future__ import annotations

import bisect
import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from controlplan.errors import InputError, Location
from controlplan.model.expression import Expression, Inequality
from controlplan.model.model import Model
from controlplan.scenario.locations import locate

DAYS_IN = {"day": 1.0, "week": 7.0, "year": 365.25}


@dataclass(frozen=True)
class Memory:
    order: float = 1.0
    time_scale: float = 1.0
    raised: frozenset[str] = frozenset()
    """The model's parameters and controls that enter its equations as value^order."""
    derivative: Literal["caputo", "atangana-baleanu", "caputo-fabrizio"] = "caputo"
    orders: tuple[tuple[str, float], ...] = ()
    """Compartments that have an order of their own, sorted, each with that order."""


@dataclass(frozen=True)
class Time:
    horizon: float
    period: float
    unit: Literal["day", "week", "year"] = "day"
    start: datetime.date | None = None
    follow_up: float = 0.0
    plan_from: float = 0.0
    """The start of the first period in which anything may be done."""

    @property
    def periods(self) -> int:
        """How many periods have a level to choose."""
        return self._periods_in(self.horizon)

    @property
    def edges(self) -> list[float]:
        """0 and every period's end, through the follow-up."""
        planned = [k * self.period for k in range(self.periods)]
        after = [self.horizon + k * self.period for k in range(self._periods_in(self.follow_up))]
        return [*planned, *after, self.horizon + self.follow_up]

    def date(self, time: float) -> datetime.date | None:
        """The day in which `time` falls, where the scenario has a start date."""
        if self.start is None:
            return None
        return self.start + datetime.timedelta(days=math.floor(time * DAYS_IN[self.unit] + 1e-6))

    def _periods_in(self, span: float) -> int:
        # The margin keeps rounding, as in 5 / 0.05, from adding a sliver of a period.
        return math.ceil(span / self.period * (1 - 1e-9))


@dataclass(frozen=True)
class Campaign:
    levels: tuple[float, ...] = ()
    min_run: int = 1
    min_rest: int = 1
    max_starts: int | None = None
    start_cost: float = 0.0


@dataclass(frozen=True)
class Programme:
    """Work that a team does. Expressions are of parameters; only effects may change with time."""

    unit: str
    target: Expression
    unit_cost: Expression
    reachable: Expression = field(default_factory=lambda: Expression.of(1))
    covered: Expression = field(default_factory=lambda: Expression.of(0))
    half_life: Expression | None = None
    capacity: Expression | None = None
    lead_time: float = 0.0
    """From time 0, so it includes `Time.plan_from`."""
    delay: float = 0.0
    uses: Mapping[str, Expression] = field(default_factory=dict)
    cuts: Mapping[str, Expression] = field(default_factory=dict)
    adds: Mapping[str, Expression] = field(default_factory=dict)
    description: str = ""
    sources: Mapping[str, str] = field(default_factory=dict)
    """Each key whose value is still the library's, to its source; empty where illustrative."""


@dataclass(frozen=True)
class Control:
    """One column of a plan. A programme's level is its work per unit time."""

    name: str
    minimum: float
    maximum: float
    cost: Expression = field(default_factory=lambda: Expression.of(0))
    campaign: Campaign | None = None
    programme: Programme | None = None

    @property
    def idle(self) -> float:
        return self.minimum if math.isfinite(self.minimum) else min(0.0, self.maximum)


@dataclass(frozen=True)
class Costs:
    illness: Expression = field(default_factory=lambda: Expression.of(0))
    per_count: Mapping[str, Expression] = field(default_factory=dict)
    final: Expression = field(default_factory=lambda: Expression.of(0))
    discount: float = 0.0
    currency: str = ""
    illustrative: bool = False
    """The scenario says that its prices are examples, and every report repeats it."""


@dataclass(frozen=True)
class Goal:
    kind: Literal["cost", "burden", "spend", "peak"] = "cost"
    peak_of: Expression | None = None


@dataclass(frozen=True)
class Limits:
    budget: float | None = None
    always: tuple[Inequality, ...] = ()
    at_end: tuple[Inequality, ...] = ()


@dataclass(frozen=True)
class Distribution:
    name: str
    arguments: Mapping[str, float]


@dataclass(frozen=True)
class Series:
    """Straight between its points, and level beyond them."""

    time: tuple[float, ...]
    values: tuple[float, ...]
    measured: float | None = None
    """For a file's series, the time of its last measured point. Later ones continue it."""

    def at(self, time: float) -> float:
        after = bisect.bisect_right(self.time, time)
        if after in (0, len(self.time)):
            return self.values[max(after - 1, 0)]
        share = (time - self.time[after - 1]) / (self.time[after] - self.time[after - 1])
        return self.values[after - 1] + share * (self.values[after] - self.values[after - 1])


@dataclass(frozen=True)
class Place:
    name: str
    costs: Costs = field(repr=False)
    """The place's own terms of the scenario's costs."""
    latitude: float | None = None
    longitude: float | None = None
    population: float | None = None
    cases: float | None = None
    """Reported so far, where the table says."""


def at_place(name: str, place: str | None) -> str:
    return name if place is None else f"{name}[{place}]"


def name_and_place(name: str) -> tuple[str, str | None]:
    """The inverse of `at_place`."""
    bare, bracket, place = name.partition("[")
    return bare, place[:-1] if bracket else None


class Built(dict[str, Any]):
    """It lives as long as its scenario, and no copy takes it along."""

    def __reduce__(self) -> tuple[type[Built], tuple[()]]:
        return Built, ()


@dataclass(frozen=True)
class Scenario:
    """One outbreak, its prices and its limits. Get one from `controlplan.load`.

    With places, it is one large scenario: each place has its own copy of every compartment, count
    and control, and of each parameter, series or definition that differs, named by `at_place`.
    A shared parameter that a programme acts on keeps its bare name, and has copies equal to it.
    Compartments, counts and controls are listed place by place.
    """

    name: str
    model: Model = field(repr=False)
    memory: Memory
    time: Time
    parameters: Mapping[str, Expression] = field(repr=False)
    """In an order in which each uses only earlier ones, `t` and series."""
    initial: Mapping[str, Expression] = field(repr=False)
    """For every compartment."""
    controls: tuple[Control, ...] = field(repr=False)
    """Those that the scenario sets, in the order of `model.controls`, and then its programmes."""
    costs: Costs = field(default_factory=Costs, repr=False)
    goal: Goal = field(default=Goal(), repr=False)
    limits: Limits = field(default=Limits(), repr=False)
    compare: Mapping[str, Mapping[str, float]] = field(default_factory=dict, repr=False)
    uncertain: Mapping[str, Distribution] = field(default_factory=dict, repr=False)
    fit: Fit | None = field(default=None, repr=False)
    resources: Mapping[str, Expression] = field(default_factory=dict, repr=False)
    """The amount of each per unit time, shared by all programmes and places."""
    series: Mapping[str, Series] = field(default_factory=dict, repr=False)
    places: tuple[Place, ...] = field(default=(), repr=False)
    travel: Mapping[tuple[str, str], float] = field(default_factory=dict, repr=False)
    """(home, visited place) to the share of time spent there. The model's rates already hold it."""
    notes: tuple[str, ...] = field(default=(), repr=False)
    """What the scenario's author wants every reader of a result to know."""
    warnings: tuple[str, ...] = field(default=(), repr=False)
    file_warnings: tuple[str, ...] = field(default=(), repr=False, compare=False)
    """Those of `warnings` that came from reading files, which `document` cannot give again."""
    document: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)
    """JSON values, with what its files hold inlined: loading them gives this scenario."""
    locations: Mapping[str, Location] = field(default_factory=dict, repr=False, compare=False)
    """Dotted key to where it was written."""
    folder: Path = field(default=Path(), repr=False, compare=False)
    """What relative paths in the scenario start from."""
    built: Built = field(default_factory=Built, init=False, repr=False, compare=False)
    """What has been made from this scenario, such as its graph."""

    def named_everywhere(self, name: str) -> tuple[str, ...]:
        """Each place's copy of a control, compartment, count, parameter or series; else `name`."""
        if not self.places or name in self.parameters:
            return (name,)
        copies = tuple(at_place(name, place.name) for place in self.places)
        model, controls = self.model, (control.name for control in self.controls)
        known = (self.initial, self.parameters, self.series, model.counts, model.controls, controls)
        return copies if any(copies[0] in names for names in known) else (name,)

    def error(self, key: str, problem: str) -> InputError:
        """An error at `key`, or at the nearest key above it that was written."""
        return InputError(problem, locate(self.locations, key))


@dataclass(frozen=True)
class Fit:
    observes: Expression
    estimate: Mapping[str, tuple[float, float]]
    error: Literal["negative-binomial", "poisson", "least-squares"] = "negative-binomial"
    drop_last: int = 0
    draws: Mapping[str, tuple[float, ...]] = field(default_factory=dict, repr=False)
    """The fit's joint uncertainty: the values in the same position belong to one draw."""
    observes_at: Mapping[str, Expression] = field(default_factory=dict, repr=False)
    """What each place reports. `observes` is their sum."""
    files: tuple[Path, ...] = ()
    """The files of cases, which make one series."""
    drift: str | None = None
    window: float | None = None
    series_draws: Mapping[str, tuple[tuple[float, ...], ...]] = field(
        default_factory=dict, repr=False
    )
    """A series to its values in each of the draws."""

    @property
    def data(self) -> Path | None:
        """The first of `files`."""
        return self.files[0] if self.files else None
