"""The constant level of each control, and the cover of each programme, at which R0 is 1."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from controlplan.analysis.crossings import first_roots
from controlplan.analysis.interventions import Interventions
from controlplan.analysis.next_generation import next_generation
from controlplan.analysis.reproduction_number import reproduction_under
from controlplan.analysis.spectral_radius import Reproduction
from controlplan.dynamics.system import System, system_of
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import DAYS_IN, Scenario

Obstacle = Literal["no cover", "reach", "capacity", "resource"]
_ROUNDING = 1 + 1e-9


@dataclass(frozen=True)
class ThresholdWork:
    """What a programme alone must do to hold R0 at 1, summed over places."""

    cover: float | None
    """The same in every place, as far as each can reach. `None` where full cover does not do."""
    reachable: float
    R0_at_most_cover: float
    lasts: bool
    obstacle: Obstacle | None
    resource: str | None = None
    """The one that runs short."""
    units_per_week: float | None = None
    spend_per_year: float | None = None
    """These two make up for wear, so they are 0 where cover lasts."""
    units_once: float | None = None
    spend_once: float | None = None
    """These two take cover there from where it starts."""
    resources: dict[str, float] = field(default_factory=dict)
    """What the threshold's level takes of each."""
    time_needed: float | None = None
    """Where cover lasts: the lead time, the work at full pace, and the delay."""


@dataclass(frozen=True)
class Threshold:
    level: float | None
    """Also where it lies past the bounds; `None` where no level brings R0 to 1.

    A control has it in every place. A programme's is its work per unit time in all places together.
    """
    within_bounds: bool
    levels: Array | None = field(default=None, compare=False)
    """(controls,) with the others idle."""
    work: ThresholdWork | None = None


def thresholds(
    scenario: Scenario, values: Mapping[str, float] | None = None, time: float = 0.0
) -> dict[str, Threshold]:
    """By bare name, the least that each control or programme must do alone to bring R0 to 1.

    The season is that at `time`.
    """
    held = Interventions(scenario, values, time)
    spans = held.highest - held.idle
    spans = np.where((spans > 0) & (spans < np.inf), spans, 1.0)
    within = _alone(held, spans, np.arange(len(spans)), past_reach=False)
    short = np.flatnonzero(held.is_programme & np.isnan(within))
    found = within.copy()
    found[short] = _alone(held, 1 - held.idle, short, past_reach=True)
    return {
        name: _of_programme(held, at, found[at], at in short)
        if held.is_programme[at]
        else _of_control(held, at, found[at])
        for at, name in enumerate(held.names)
    }


def _alone(held: Interventions, spans: Array, chosen: Array, past_reach: bool) -> Array:
    """The intensity at which each of the chosen brings R0 to 1, or NaN."""
    shares = _crossings(
        held.system,
        lambda intensities: held.reproduction(intensities, past_reach),
        held.idle,
        np.diag(spans)[chosen],
        np.where(held.is_programme[chosen], 1.0, 1e4),
    )
    return held.idle[chosen] + shares * spans[chosen]


def _with(held: Interventions, at: int, intensity: float) -> Array:
    return np.where(np.arange(len(held.names)) == at, intensity, held.idle)


def _of_control(held: Interventions, at: int, level: float) -> Threshold:
    if np.isnan(level):
        return Threshold(None, False)
    levels = held.levels(_with(held, at, level))
    return Threshold(float(level), bool(level <= held.highest[at]), levels)


def _of_programme(held: Interventions, at: int, cover: float, past_reach: bool) -> Threshold:
    own, work = held.of_control[held.programmes] == at, held.work
    reachable, lasts = float(held.highest[at]), bool(held.lasts[own].all())
    least = float(held.reproduction(_with(held, at, reachable)).per_generation)
    if np.isnan(cover):
        return Threshold(
            None, False, None, ThresholdWork(None, reachable, least, lasts, "no cover")
        )

    intensities, names = _with(held, at, cover), list(held.scenario.resources)
    levels = held.levels(intensities, past_reach)
    pace = levels[held.programmes] * own
    upkeep, once = pace * ~held.lasts, held.units_to_reach(intensities, past_reach) * own
    strain, time_needed = held.strain_of(pace), None
    keeps_up = bool(strain.max() <= _ROUNDING)
    obstacle: Obstacle | None = None
    if lasts and not past_reach:  # Slow work only takes longer, unless none can be done.
        working = held.strain_of(once).max()
        ahead = work.lead_time - held.scenario.time.plan_from + work.delay
        waiting = ahead[own].max() if once.any() else 0.0
        time_needed = float(waiting + working) if working < 1e50 else None
    if past_reach:
        obstacle = "reach"
    elif not keeps_up and time_needed is None:
        obstacle = "resource" if strain.argmax() < len(names) else "capacity"
    per_day = 1 / DAYS_IN[held.scenario.time.unit]
    needs = ThresholdWork(
        float(cover),
        reachable,
        least,
        lasts,
        obstacle,
        resource=names[strain.argmax()] if obstacle == "resource" else None,
        units_per_week=float(upkeep.sum() * per_day * DAYS_IN["week"]),
        spend_per_year=float(upkeep @ work.unit_cost * per_day * DAYS_IN["year"]),
        units_once=float(once.sum()),
        spend_once=float(once @ work.unit_cost),
        resources={n: float(use) for n, use in zip(names, work.uses @ pace, strict=True) if use},
        time_needed=time_needed,
    )
    return Threshold(float(pace.sum()), keeps_up and not past_reach, levels, needs)


def first_crossings(
    scenario: Scenario,
    origin: Array,
    directions: Array,
    values: Mapping[str, float] | None = None,
    bracket: float = 1e-5,
) -> list[float | None]:
    """For each direction, the least s ≥ 0 at which R0 is at most 1 under origin + s · direction."""
    system = system_of(scenario)
    inputs = system.inputs_for(scenario, values or {})

    def under(levels: Array) -> Reproduction:
        return reproduction_under(system, system.forcing_for(levels, inputs), inputs)

    shares = _crossings(system, under, origin, directions, np.full(len(directions), 1e4), bracket)
    return [None if np.isnan(share) else share for share in shares.tolist()]


def _crossings(
    system: System,
    under: Callable[[Array], Reproduction],
    origin: Array,
    directions: Array,
    farthest: Array,
    bracket: float = 1e-5,
) -> Array:
    def excess(lines: Array, shares: Array) -> Array:
        return under(origin + shares[:, None] * directions[lines]).per_generation - 1

    # A small model costs by the call, and a large one by the point.
    per_decade = 1 if next_generation(system).is_large else 4
    grid = np.append(0.0, np.logspace(-6, 4, 10 * per_decade + 1))
    return first_roots(excess, [grid[grid <= end] for end in farthest], bracket)
