"""Khan, Ullah and Farhan (2019)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from controlplan.analysis.equilibria import equilibria
from controlplan.analysis.sensitivity import parameter_values, sampled, uniform
from controlplan.analysis.stability import is_stable
from controlplan.papers.courses import by_order, curves_figure, reproduction_number
from controlplan.papers.findings import Claim, Finding, short, verdict_on
from controlplan.papers.order_effects import lower_order_gives
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario

ORDERS = (1.0, 0.95, 0.9, 0.85, 0.8)
_SETS = 40
_BORROWED = "The paper prints no starting values; these runs take those of Rezapour et al."


def check(examples: Path) -> Iterator[Finding]:
    scenario = load(examples / "khan.yaml")
    yield from _stability(scenario)
    runs = by_order(scenario, np.arange(401.0), ORDERS)
    for more, name, key, words in (
        (True, "S_h", "more-susceptible-people", "more susceptible people"),
        (True, "S_m", "more-susceptible-mosquitoes", "more susceptible mosquitoes"),
        (False, "I_h", "fewer-infected-people", "fewer infected people"),
        (False, "I_m", "fewer-infected-mosquitoes", "fewer infected mosquitoes"),
    ):
        claim = (key, "Section 7", f"A lower order gives {words}.")
        yield lower_order_gives(more, name, runs, claim, _BORROWED)
    title = "Figures 1 to 4: each compartment by order"
    yield curves_figure("orders", title, _BORROWED, "order", runs, scenario.model.compartments)


def _stability(scenario: Scenario) -> Iterator[Claim]:
    printed = parameter_values(scenario)
    ranges = {name: uniform(value / 2, 2 * value) for name, value in printed.items()}
    ranges["beta_1"] = uniform(printed["beta_1"] / 2, 20 * printed["beta_1"])
    draws = sampled(ranges, _SETS, seed=0)
    below: dict[float, bool] = {}
    above: dict[float, bool] = {}
    for values in (printed, *({name: draws[name][k] for name in draws} for k in range(_SETS))):
        free, *endemic = (
            {is_stable(each.eigenvalues, replace(scenario.memory, order=o)) for o in ORDERS}
            for each in equilibria(scenario, values)
        )
        number = reproduction_number(scenario, **values)
        if number < 1:
            below[number] = free == {True} and not endemic
        else:
            above[number] = free == {False} and endemic == [{True}]
    method = (
        f"The sets are the paper's own and {_SETS} drawn with each parameter from half to twice "
        f"its value (β_1 to 20 times), at orders {ORDERS[0]:g} to {ORDERS[-1]:g}. Eigenvalues test "
        "local stability; the paper's global claim is a matter of proof."
    )
    own = reproduction_number(scenario)
    yield Claim(
        "disease-free-stable",
        "Theorems 5.1 and 5.2",
        "The disease-free state is stable where R0 is below 1.",
        verdict_on(below.values()),
        f"It is stable, and the only equilibrium, in {sum(below.values())} of {len(below)} sets of "
        f"values with R0 from {short(min(below))} to {short(max(below))}. At the paper's values R0 "
        f"is {short(own, 6)}. {method}",
        {"R0": own, "sets": len(below), "agreeing": sum(below.values())},
    )
    yield Claim(
        "endemic-stable",
        "Section 6",
        "The endemic state is stable where R0 is above 1.",
        verdict_on(above.values()),
        f"There is one endemic state, which is stable, in {sum(above.values())} of {len(above)} "
        f"sets of values with R0 from {short(min(above))} to {short(max(above))}. {method}",
        {"sets": len(above), "agreeing": sum(above.values())},
    )
