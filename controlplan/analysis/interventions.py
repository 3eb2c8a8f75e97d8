"""Controls and programmes held for the long run, each at one intensity in every place."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from controlplan.analysis.reproduction_number import reproduction_under
from controlplan.analysis.spectral_radius import Reproduction
from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.system import system_of
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import Scenario, name_and_place


class Interventions:
    """An intensity is a control's level or a programme's cover. Arrays of them end in `names`.

    R0 follows cover and not work: where cover lasts, any pace of work ends at the same cover.
    """

    def __init__(
        self,
        scenario: Scenario,
        values: Mapping[str, ArrayLike] | None = None,
        time: float = 0.0,
    ) -> None:
        """R0 is for the season at `time`."""
        self.scenario, self.system = scenario, system_of(scenario)
        self.inputs = self.system.inputs_for(scenario, values or {})
        self.moment = Outbreak(scenario, values).moments(time) if time else np.zeros(1)
        self.work = work = self.system.field_work_for(self.inputs)
        bare = [name_and_place(control.name)[0] for control in scenario.controls]
        self.names = tuple(dict.fromkeys(bare))
        self.of_control = np.array([self.names.index(name) for name in bare], dtype=int)
        """(controls,) the intervention that each belongs to."""
        self.programmes = np.array(self.system.programmes, dtype=int)
        self.is_programme = np.isin(np.arange(len(self.names)), self.of_control[self.programmes])
        self.lasts = work.decay == 0
        self._idle_cover = np.where(self.lasts, work.covered, 0.0)

    @cached_property
    def idle(self) -> Array:
        return self._extreme("idle", self._idle_cover, np.minimum)

    @cached_property
    def lowest(self) -> Array:
        return self._extreme("minimum", self._idle_cover, np.minimum)

    @cached_property
    def highest(self) -> Array:
        return self._extreme("maximum", self.work.reachable, np.maximum)

    def _extreme(self, bound: str, cover: Array, pick: np.ufunc) -> Array:
        own = np.array([getattr(control, bound) for control in self.scenario.controls], dtype=float)
        own[self.programmes] = cover
        return np.array([pick.reduce(own[self.of_control == at]) for at in range(len(self.names))])

    def _cover(self, by_control: Array, past_reach: bool) -> Array:
        most = 1.0 if past_reach else self.work.reachable
        return np.clip(by_control[..., self.programmes], self._idle_cover, most)

    def forcing_by_control(self, by_control: Array, past_reach: bool = False) -> Array:
        """From (..., controls), an intensity for each place."""
        if not len(self.programmes):
            return self.system.forcing_for(by_control, self.inputs)
        cover = self._cover(by_control, past_reach)
        levels = np.broadcast_to(by_control, (*cover.shape[:-1], by_control.shape[-1])).copy()
        levels[..., self.programmes] = cover * self.work.target * self.work.decay
        return self.system.forcing_at_cover(levels, cover, self.inputs)

    def forcing(self, intensities: Array, past_reach: bool = False) -> Array:
        """Each place's cover stops at its `reachable`, unless asked what lies past it."""
        return self.forcing_by_control(intensities[..., self.of_control], past_reach)

    def reproduction(self, intensities: Array, past_reach: bool = False) -> Reproduction:
        with np.errstate(all="ignore"):
            forcing = self.forcing(intensities, past_reach)
            return reproduction_under(self.system, forcing, self.inputs, self.moment)

    def units_to_reach(self, intensities: Array, past_reach: bool = False) -> Array:
        """(..., programmes) the work that takes cover there from where it starts."""
        return self._units(intensities[..., self.of_control], past_reach)

    def _units(self, by_control: Array, past_reach: bool) -> Array:
        cover = self._cover(by_control, past_reach)
        return np.maximum(cover - self.work.covered, 0.0) * self.work.target

    def levels(self, intensities: Array, past_reach: bool = False) -> Array:
        """(..., controls) to hold: they make up for wear, or reach lasting cover by the horizon."""
        return self.levels_by_control(intensities[..., self.of_control], past_reach)

    def levels_by_control(self, by_control: Array, past_reach: bool = False) -> Array:
        levels = by_control.copy()
        upkeep = self._cover(levels, past_reach) * self.work.target * self.work.decay
        working = np.maximum(self.scenario.time.horizon - self.work.lead_time, 1e-100)
        pace = self._units(levels, past_reach) / working
        levels[..., self.programmes] = np.where(self.lasts, pace, upkeep)
        return levels

    def strain(self, intensities: Array) -> Array:
        """(..., resources + programmes) the share of each resource and capacity that is taken."""
        return self.strain_of(self.levels(intensities)[..., self.programmes])

    def strain_of(self, work: Array) -> Array:
        """Likewise, from (..., programmes) units per unit time."""
        taken = np.concatenate([work @ self.work.uses.T, work], axis=-1)
        available = np.append(self.work.resources, self.work.capacity)
        return taken / np.maximum(available, 1e-100)
