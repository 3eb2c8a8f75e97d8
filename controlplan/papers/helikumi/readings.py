"""The sets of values on which the paper's claims are tried."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

from controlplan.analysis.sensitivity import parameter_values
from controlplan.language.messages import tr
from controlplan.papers.courses import reproduction_number
from controlplan.papers.findings import short
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario

TABLE_RANGES = {"Lambda_v": (40, 800), "delta_v": (0, 1), "tau_h": (0, 1), "omega_h": (0, 1)}
"""Where Table 1 gives a range and no value. The three controls range from 0 to 1."""
CONTROLS = {"insecticide": "ε", "education": "θ", "prevention": "η"}


@dataclass(frozen=True)
class Readings:
    printed: Scenario
    """Table 1 at order 0.5, with values near the middle of its ranges."""
    lifespans: Scenario
    """The same, with the two mortalities of 27.9113 read as lifespans in days."""
    girardot: Scenario
    """The model with published rates, fitted to an outbreak."""

    @classmethod
    def of(cls, examples: Path) -> Readings:
        printed = load(examples / "table1.yaml")
        values = parameter_values(printed)
        inverted = {f"parameters.{name}": 1 / values[name] for name in ("mu_h", "mu_v")}
        return cls(printed, load(printed, inverted), load(examples / "girardot.yaml"))

    @property
    def levels(self) -> dict[str, float]:
        """The levels at which the paper says that the disease dies out."""
        given = {each.control: each.level for each in self.printed.model.published_thresholds}
        return {name: given[name] for name in CONTROLS}

    def biting_threshold(self, **levels: float) -> float:
        """The δ_v at which R0 is 1 with lifespans. R0 is in proportion to δ_v^order."""
        number = reproduction_number(self.lifespans, delta_v=1.0, **levels)
        return number ** (-1 / self.lifespans.memory.order)

    @property
    def window(self) -> tuple[float, float]:
        """The δ_v for which, with lifespans, the disease persists and every level ends it."""
        ending = (self.biting_threshold(**{name: level}) for name, level in self.levels.items())
        return self.biting_threshold(), min(ending)

    @property
    def few_bites(self) -> Scenario:
        """Lifespans, with δ_v in the (geometric) middle of that window."""
        middle = float(f"{math.sqrt(math.prod(self.window)):.1e}")
        return load(self.lifespans, {"parameters.delta_v": middle})

    @property
    def named(self) -> dict[str, Scenario]:
        def with_bites(scenario: Scenario) -> str:
            return tr(
                "lifespans, δ_v = {bites}", bites=short(parameter_values(scenario)["delta_v"])
            )

        few_bites = self.few_bites
        return {
            tr("Table 1 as printed"): self.printed,
            with_bites(self.lifespans): self.lifespans,
            with_bites(few_bites): few_bites,
            "Girardot": self.girardot,
        }


def counting_mosquitoes(scenario: Scenario) -> Scenario:
    """With the count `mosquito_infections`, which is what the paper calls new cases."""
    return load(
        scenario, {f"model.flows.{flow_into(scenario, 'E_v')}.count": "mosquito_infections"}
    )


def flow_into(scenario: Scenario, target: str) -> int:
    return [flow.target for flow in scenario.model.flows].index(target)
