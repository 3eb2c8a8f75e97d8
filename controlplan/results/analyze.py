"""The result of `analyze`: R0, what would bring it to 1, equilibria, sensitivity and sweeps."""

from __future__ import annotations

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from controlplan.results.common import ScenarioRecord
from controlplan.results.plan import Columns, Reproduction
from controlplan.results.thresholds import Thresholds


class NoAction(TypedDict):
    """The outbreak with controls idle."""

    burden: float
    """Discounted."""
    counts: dict[str, float]
    """Count to its total."""


class MixLasting(TypedDict):
    """What a mix averts for good if it stops at the horizon."""

    until: float
    """The end of a run as far again, with controls idle."""
    averted: float
    """The outcome still averted by then."""
    postponed: float
    """The outcome averted within the run, but back by then."""
    still_growing: bool
    """Whether the outbreak is then still catching up, so that less will stay averted."""


class Mix(TypedDict):
    """Constant levels, held to the horizon. With places, each intensity is the same in all."""

    levels: dict[str, float]
    """Control to its level, and programme to its work per unit time."""
    cover: NotRequired[dict[str, float]]
    """Programme to the cover that this work keeps up or, where cover lasts, reaches."""
    R0: float
    """R0 at those levels and that cover."""
    R_e_at_start: float | None
    """R_e in the state from which it is held, with that cover in place."""
    spend: float
    """Undiscounted."""
    burden: float
    """Discounted."""
    counts: dict[str, float]
    """Count to its total."""
    averted: float
    """The outcome under no action less this one, within the run."""
    lasting: NotRequired[MixLasting | None]
    """Null where it averts nothing, or the longer run cannot be simulated."""


class Mixes(TypedDict):
    """The cheapest constant mixes; null where none within the bounds and resources will do."""

    cheapest_mix: Mix | None
    """The one that brings R0 to 1."""
    cheapest_mix_at_start: Mix | None
    """The one that brings R_e to 1 at the starting state."""


class EquilibriumRow(TypedDict):
    """A state at rest, with controls idle."""

    kind: str
    """`disease-free` or `endemic`."""
    state: dict[str, float]
    """Compartment to its size; null for one that only collects, such as the dead."""
    eigenvalues: list[list[float]]
    """The real and imaginary part of each eigenvalue of the Jacobian."""
    stable: bool | None
    """Whether small disturbances fade; null where the linearisation cannot tell."""


class PopulationBound(TypedDict):
    """Compartments whose total is bounded, with controls idle."""

    compartments: list[str]
    """Their names."""
    start: float
    """Their total at time 0."""
    capacity: float | None
    """The bound in the long run; null for a closed population or an unbounded one."""
    bound: float | None
    """The bound at all times; null where none was found."""


class Plane(TypedDict):
    """R0 over two parameters, controls or covers."""

    x_name: str
    """What varies across."""
    y_name: str
    """What varies upward."""
    x: list[float]
    """The values across."""
    y: list[float]
    """The values upward."""
    R0: list[list[float | None]]
    """A row for each of `y`."""


class Correlation(TypedDict):
    """A partial rank correlation. Null where the other inputs leave nothing to explain."""

    name: str
    """The parameter, control or programme that was varied."""
    prcc: float | None
    """From -1 to 1."""
    low: float | None
    """The lower end of its 95% interval."""
    high: float | None
    """The upper end."""
    p: float | None
    """The two-sided p-value."""


class Quantiles(TypedDict):
    """The outcome over the samples."""

    low: float
    """The 2.5% quantile."""
    median: float
    """The 50% quantile."""
    high: float
    """The 97.5% quantile."""


class Samples(TypedDict):
    """The Latin hypercube behind the PRCC."""

    outcome: str
    """What the PRCC is of."""
    samples: int
    """How many were drawn."""
    used: int
    """How many have an outcome."""
    origin: Literal["uncertain", "default"]
    """Whether the ranges are the scenario's own."""
    ranges: dict[str, dict[str, str | float]]
    """Name to its `distribution` and that one's arguments. A programme's range is of its cover."""
    quantiles: Quantiles
    """The outcome's spread."""
    inputs: dict[str, list[float]]
    """Name to its value in the first 400 samples."""
    output: list[float]
    """The outcome in those."""


class Sensitivity(TypedDict):
    """What an outcome follows, over ranges."""

    prcc: list[Correlation]
    """The strongest first."""
    sampling: Samples | None
    """The samples; null where there is no PRCC."""


class SweepRun(TypedDict):
    """One simulation of a sweep. Its figures are null where it failed."""

    name: str
    """What was swept."""
    value: float
    """Its value in this run; for a programme, the work per unit time."""
    error: str | None
    """Why the run failed."""
    R0: float | None
    """R0 at this value."""
    objective: float | None
    """The quantity under `minimize`."""
    burden: float | None
    """Discounted."""
    spend: float | None
    """Undiscounted."""
    counts: dict[str, float] | None
    """Count to its total."""
    counts_fade: bool | None
    """Whether a running total falls again as memory fades."""
    peak: float | None
    """The highest value of `setting.peak_of`."""
    peak_time: float | None
    """When it is reached."""
    trajectory: Columns | None
    """`time`, and each compartment."""


class AnalyzeRecord(ScenarioRecord, Reproduction, Thresholds, Mixes, Sensitivity):
    """R0 and what moves it, the levels that bring it to 1, the equilibria, and sweeps."""

    no_action: NoAction | None
    """Null where there is no R0, or the outbreak cannot be simulated."""
    equilibria: list[EquilibriumRow]
    """The disease-free state, then each endemic one that was found."""
    feasible_region: list[PopulationBound]
    """Bounds on the populations."""
    elasticities: dict[str, float | None]
    """Parameter to ∂ ln R0 / ∂ ln parameter. With places, it changes in all of them."""
    contours: list[Plane]
    """R0 over two values at a time."""
    sweeps: list[SweepRun]
    """A row for each run."""
    left_out: NotRequired[list[str]]
    """The keys that are empty because there are too many places."""
