"""The keys that every result shares. Times are in the scenario's unit, from time 0."""

from __future__ import annotations

from typing import Any, Literal, NotRequired

from typing_extensions import TypedDict

from controlplan.results.messages import SavedMessage


class TimeSetting(TypedDict):
    """The scenario's `time`."""

    unit: Literal["day", "week", "year"]
    """The unit of every time and rate."""
    horizon: float
    """The time that is planned."""
    period: float
    """The time for which a control keeps one level."""
    follow_up: float
    """The time after the horizon that still counts, with controls idle."""
    start: str | None
    """The ISO date of time 0."""
    plan_from: NotRequired[float]
    """Nothing is done before this time."""


class MemorySetting(TypedDict):
    """The scenario's `memory`."""

    order: float
    """The order of the derivative; 1 is the ordinary differential equation."""
    time_scale: float
    """The time that keeps every rate in its usual unit."""
    derivative: str
    """`caputo`, `atangana-baleanu` or `caputo-fabrizio`."""
    raised: list[str]
    """The parameters and controls that enter the equations raised to the order."""
    orders: NotRequired[dict[str, float]]
    """Compartment to an order of its own."""


class ControlSetting(TypedDict):
    """One column of a plan: a control, or a programme's work per unit time."""

    min: float | None
    """The lowest level; null where infinite."""
    max: float | None
    """The highest level; null where infinite."""
    idle: float
    """The level of no action."""
    cost: str
    """Money per unit time, as an expression."""


class ProgrammeSetting(TypedDict):
    """A programme's values at time 0."""

    description: str
    """What the work is."""
    unit: str
    """The word for one unit of work."""
    target: float
    """How many such units there are."""
    unit_cost: float
    """Money for each unit done."""
    reachable: float
    """The highest share that can be covered."""
    covered: float
    """The share covered at time 0."""
    half_life: float | None
    """The time in which cover halves; null where it lasts."""
    capacity: float | None
    """The most units per unit time; null where there is no such limit."""
    lead_time: float
    """No work is done in periods that start before it. It counts from `time.plan_from`."""
    delay: float
    """The time from the work to its effect."""
    uses: dict[str, float]
    """Resource to the amount for one unit."""
    cuts: dict[str, float]
    """Parameter or control to the share by which full cover lowers it."""
    adds: dict[str, float]
    """Parameter or control to what full cover adds to it."""
    sources: dict[str, str]
    """Each key whose value is the library's, to its source; empty where it is illustrative."""


class Journey(TypedDict):
    """Time that the residents of one place spend in another."""

    home: str
    """Where they live."""
    visited: str
    """Where they go."""
    share: float
    """The part of their time spent there."""


class Setting(TypedDict):
    """What a reader needs to interpret the numbers."""

    model: str
    """The model's name."""
    source: str
    """The model's citation."""
    time: TimeSetting
    """The horizon, the period and their unit."""
    memory: MemorySetting
    """The derivative and its order."""
    minimize: str
    """`cost`, `burden`, `spend` or `peak(...)`."""
    currency: str
    """The label of money."""
    discount: float
    """The yearly discount rate."""
    illustrative: bool
    """Whether the scenario says that its prices are examples."""
    outcome: str | None
    """The count that "averted" refers to, summed over any places; null means the burden."""
    peak_of: str | None
    """The expression whose peak is reported: that of `minimize`, else of `hosts` or `infected`."""
    controls: dict[str, ControlSetting]
    """Each column of a plan, programmes included, to its bounds and cost."""
    parameters: dict[str, float]
    """Name to plain value at time 0."""
    initial: dict[str, float]
    """Compartment to its value at time 0."""
    descriptions: dict[str, str]
    """Compartment, parameter, control or count to the model's words for it."""
    budget: NotRequired[float | None]
    """The cap on spend."""
    programmes: NotRequired[dict[str, ProgrammeSetting]]
    """Those of `controls` that are field work, to their units, values and sources."""
    resources: NotRequired[dict[str, float]]
    """Resource to its amount per unit time, shared by all programmes and places."""
    places: NotRequired[list[str]]
    """The names of the places; empty where the scenario is one place."""
    travel: NotRequired[list[Journey]]
    """The links between places."""


class Provenance(TypedDict):
    """What is needed to make the result again."""

    scenario: dict[str, Any] | None
    """The scenario, resolved and with its model inlined; null where there is none."""
    options: dict[str, Any]
    """The command's options that were given."""
    seed: int | None
    """The seed of any random draws."""
    versions: dict[str, str]
    """Package to version."""
    arguments: NotRequired[list[str]]
    """From the command line: the words typed after the command, without --out and --json."""


class Record(TypedDict):
    """The keys of every result."""

    format: int
    """1. Later releases open it; a higher number is refused."""
    command: str
    """The command that made it."""
    warnings: list[str]
    """Sentences on what could make the result wrong or misleading."""
    provenance: Provenance
    """The scenario, options, seed and versions."""
    language: NotRequired[str]
    """The language of its sentences: `en`, `es` or `pt`."""
    messages: NotRequired[list[SavedMessage]]
    """How each of its sentences was made, so that it can be said again in another language."""


class ScenarioRecord(Record):
    """The keys of every result of a command that reads a scenario."""

    name: str
    """The scenario's name."""
    notes: list[str]
    """What the scenario's author wants every reader to know."""
    setting: Setting
    """What a reader needs to interpret the numbers."""
