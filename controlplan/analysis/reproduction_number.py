"""R0 in both its meanings, and the effective reproduction number at any state."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from controlplan.analysis.disease_free import disease_free_states, is_regular
from controlplan.analysis.next_generation import has_infections, next_generation
from controlplan.dynamics.system import System, system_of
from controlplan.errors import InputError
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import Scenario


@dataclass(frozen=True)
class Reproduction:
    """Next-generation matrices (..., entries, entries); NaN where there is none."""

    matrices: Array
    hosts: Array
    """(entries,) which kinds of new infection are human."""

    @property
    def per_generation(self) -> Array:
        """The spectral radius: host to mosquito counts as one generation."""
        return _spectral_radius(self.matrices)

    @property
    def human_to_human(self) -> Array:
        """ρ(K_hh + K_hv (I − K_vv)⁻¹ K_vh). NaN without `hosts`, or where vectors need none."""
        hosts, vectors = np.flatnonzero(self.hosts), np.flatnonzero(~self.hosts)
        if not len(hosts):
            return np.full(self.matrices.shape[:-2], np.nan)

        def block(rows: Array, columns: Array) -> Array:
            return self.matrices[..., rows[:, None], columns]

        fades = np.expand_dims(_spectral_radius(block(vectors, vectors)) < 1, (-2, -1))
        among = np.eye(len(vectors)) - np.where(fades, block(vectors, vectors), 0.0)
        relayed = block(hosts, vectors) @ np.linalg.solve(among, block(vectors, hosts))
        return _spectral_radius(np.where(fades, block(hosts, hosts) + relayed, np.nan))


def _spectral_radius(matrices: Array) -> Array:
    known = np.asarray(np.isfinite(matrices).all(axis=(-2, -1)))
    spectrum = np.linalg.eigvals(np.where(known[..., None, None], matrices, 0.0))
    return np.where(known, np.abs(spectrum).max(axis=-1, initial=0.0), np.nan)


def reproduction_at(
    system: System, states: Array, forcing: Array, times: ArrayLike, inputs: Array
) -> Reproduction:
    """At the given states: R_e along a run, or R0 at the infection-free state."""
    graph, model = next_generation(system), system.model
    infections, transitions = np.split(
        graph.matrices_at(states, forcing, times, inputs), 2, axis=-2
    )
    regular = is_regular(transitions)[..., None, None]
    identity = np.eye(len(model.infected))
    dwelling = np.linalg.inv(np.where(regular, transitions, identity))[..., graph.entries]
    # Negative time in a compartment means that infection grows by moves not marked as new.
    regular &= ~(dwelling < -1e-9 * np.abs(dwelling).max()).any(axis=(-2, -1), keepdims=True)
    matrices = np.where(regular, infections[..., graph.entries, :] @ dwelling, np.nan)
    matrices[np.isnan(states).any(axis=-1) & np.ones(matrices.shape[:-2], dtype=bool)] = np.nan
    hosts = np.array([model.infected[entry] in model.hosts for entry in graph.entries])
    return Reproduction(matrices, hosts)


def basic_reproduction(
    scenario: Scenario,
    levels: ArrayLike | None = None,
    values: Mapping[str, ArrayLike] | None = None,
) -> Reproduction:
    """R0 under constant plain `levels` (..., controls), idle by default, with seasons at time 0.

    `values` replace parameters or `order`; arrays of them broadcast with the levels.
    """
    system = system_of(scenario)
    inputs = system.inputs_for(scenario, values or {})
    idle = [control.idle for control in scenario.controls]
    forcing = system.forcing_for(idle if levels is None else levels, inputs)
    return reproduction_at(
        system, disease_free_states(system, forcing, inputs), forcing, [0.0], inputs
    )


def why_no_reproduction_number(scenario: Scenario) -> InputError | None:
    """What to add to the model so that it has an R0, or `None` where it has one."""
    system = system_of(scenario)
    if not scenario.model.infected:
        return scenario.error(
            "model", "R0 needs the infected compartments. List them under the model's `infected`."
        )
    if not has_infections(system):
        return scenario.error(
            "model",
            "R0 needs to know which terms are new infections. Mark those flows with "
            "`infection: true`, or list the terms under `new_infections`.",
        )
    if np.isfinite(basic_reproduction(scenario).per_generation):
        return None
    inputs = system.inputs_for(scenario, {})
    forcing = system.forcing_for([control.idle for control in scenario.controls], inputs)
    if np.isnan(disease_free_states(system, forcing, inputs)).any():
        return scenario.error(
            "model",
            "R0 needs one infection-free state, and this model has none or many (as any model "
            "without births and deaths has). Give it under the model's `disease_free`.",
        )
    return scenario.error(
        "model",
        "R0 does not exist, because the transition matrix is singular or unstable: some infected "
        "compartment never empties. Give each one a way out (recovery or death), mark every flow "
        "that makes new infections, and list under `infected` only those that carry infection.",
    )
