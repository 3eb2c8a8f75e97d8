"""R0 in both its meanings, and the effective reproduction number at any state."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from controlplan.analysis.disease_free import disease_free_states
from controlplan.analysis.next_generation import has_infections, next_generation
from controlplan.analysis.spectral_radius import DenseReproduction, Reproduction, SparseReproduction
from controlplan.dynamics.system import System, system_of
from controlplan.errors import InputError
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.scenario.names import changing_with_time
from controlplan.scenario.scenario import Scenario


def reproduction_at(
    system: System, states: Array, forcing: Array, times: ArrayLike, inputs: Array
) -> Reproduction:
    """At the given states: R_e along a run, or R0 at the infection-free state."""
    graph, model, human = next_generation(system), system.model, set(system.model.hosts)
    hosts = np.array([model.infected[entry] in human for entry in graph.entries])
    evaluate = graph.nonzeros_at if graph.is_large else graph.matrix_at
    found = evaluate(states, forcing, times, inputs)
    if (unknown := np.isnan(states).any(axis=-1)).any():
        found[np.broadcast_to(unknown, found.shape[: -1 if graph.is_large else -2])] = np.nan
    if graph.is_large:
        return SparseReproduction(graph, found, hosts)
    return DenseReproduction(found, hosts)


def reproduction_under(
    system: System, forcing: Array, inputs: Array, moment: ArrayLike = (0.0,)
) -> Reproduction:
    """R0 under a forcing and a season that are held for ever: by default, that of time 0."""
    states = disease_free_states(system, forcing, inputs, moment)
    return reproduction_at(system, states, forcing, moment, inputs)


def basic_reproduction(
    scenario: Scenario,
    levels: ArrayLike | None = None,
    values: Mapping[str, ArrayLike] | None = None,
) -> Reproduction:
    """R0 under constant plain `levels` (..., controls), idle by default, with seasons at time 0.

    A programme counts with the cover that its level leads to in the long run. So at idle, starting
    cover that wears off is gone, and starting cover that lasts is kept.

    `values` replace parameters or `order`; arrays of them broadcast with the levels.
    """
    system = system_of(scenario)
    inputs = system.inputs_for(scenario, values or {})
    idle = [control.idle for control in scenario.controls]
    forcing = system.forcing_for(idle if levels is None else levels, inputs)
    return reproduction_under(system, forcing, inputs)


def changes_with_time(scenario: Scenario) -> bool:
    """Whether any rate does, or the size of any programme's effect."""
    used = set(scenario.model.names_in_rates())
    for programme in filter(None, (control.programme for control in scenario.controls)):
        used.update(*(size.names for size in (*programme.cuts.values(), *programme.adds.values())))
    seasonal = changing_with_time(scenario.parameters, scenario.series)
    return bool(used & {"t", *scenario.series, *seasonal})


def why_no_reproduction_number(scenario: Scenario) -> InputError | None:
    """What to add to the model so that it has an R0, or `None` where it has one."""
    system = system_of(scenario)
    if not scenario.model.infected:
        return scenario.error(
            "model",
            tr("R0 needs the infected compartments. List them under the model's `infected`."),
        )
    if not has_infections(system):
        return scenario.error(
            "model",
            tr(
                "R0 needs to know which terms are new infections. Mark those flows with "
                "`infection: true`, or list the terms under `new_infections`."
            ),
        )
    if np.isfinite(basic_reproduction(scenario).per_generation):
        return None
    inputs = system.inputs_for(scenario, {})
    forcing = system.forcing_for([control.idle for control in scenario.controls], inputs)
    if np.isnan(disease_free_states(system, forcing, inputs)).any():
        return scenario.error(
            "model",
            tr(
                "R0 needs one infection-free state, and this model has none or many (as any model "
                "without births and deaths has). Give it under the model's `disease_free`."
            ),
        )
    return scenario.error(
        "model",
        tr(
            "R0 does not exist, because the transition matrix is singular or unstable: some "
            "infected compartment never empties. Give each one a way out (recovery or death), "
            "mark every flow that makes new infections, and list under `infected` only those that "
            "carry infection."
        ),
    )
