"""Khan, Ullah and Farhan (2019)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from controlplan.analysis.equilibria import equilibria
from controlplan.analysis.sensitivity import parameter_values, sampled, uniform
from controlplan.analysis.stability import is_stable
from controlplan.language.messages import tr, translatable
from controlplan.papers.courses import by_order, curves_figure, reproduction_number
from controlplan.papers.findings import Claim, Finding, section, short, verdict_on
from controlplan.papers.order_effects import lower_order_gives
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario

ORDERS = (1.0, 0.95, 0.9, 0.85, 0.8)
_SETS = 40
_BORROWED = translatable(
    "The paper prints no starting values; these runs take those of Rezapour et al."
)


def check(examples: Path) -> Iterator[Finding]:
    scenario = load(examples / "khan.yaml")
    yield from _stability(scenario)
    runs = by_order(scenario, np.arange(401.0), ORDERS)
    for more, name, key, words in (
        (
            True,
            "S_h",
            "more-susceptible-people",
            tr("A lower order gives more susceptible people."),
        ),
        (
            True,
            "S_m",
            "more-susceptible-mosquitoes",
            tr("A lower order gives more susceptible mosquitoes."),
        ),
        (False, "I_h", "fewer-infected-people", tr("A lower order gives fewer infected people.")),
        (
            False,
            "I_m",
            "fewer-infected-mosquitoes",
            tr("A lower order gives fewer infected mosquitoes."),
        ),
    ):
        claim = (key, section("7"), words)
        yield lower_order_gives(more, name, runs, claim, tr(_BORROWED))
    title = tr("Figures 1 to 4: each compartment by order")
    yield curves_figure("orders", title, tr(_BORROWED), "order", runs, scenario.model.compartments)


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
    method = tr(
        "The sets are the paper's own and {sets} drawn with each parameter from half to twice its "
        "value (β_1 to 20 times), at orders {highest:g} to {lowest:g}. Eigenvalues test local "
        "stability; the paper's global claim is a matter of proof.",
        sets=_SETS,
        highest=ORDERS[0],
        lowest=ORDERS[-1],
    )
    own = reproduction_number(scenario)
    yield Claim(
        "disease-free-stable",
        tr("Theorems 5.1 and 5.2"),
        tr("The disease-free state is stable where R0 is below 1."),
        verdict_on(below.values()),
        tr(
            "It is stable, and the only equilibrium, in {agreeing} of {sets} sets of values with "
            "R0 from {low} to {high}. At the paper's values R0 is {own}. {method}",
            agreeing=sum(below.values()),
            sets=len(below),
            low=short(min(below)),
            high=short(max(below)),
            own=short(own, 6),
            method=method,
        ),
        {"R0": own, "sets": len(below), "agreeing": sum(below.values())},
    )
    yield Claim(
        "endemic-stable",
        section("6"),
        tr("The endemic state is stable where R0 is above 1."),
        verdict_on(above.values()),
        tr(
            "There is one endemic state, which is stable, in {agreeing} of {sets} sets of values "
            "with R0 from {low} to {high}. {method}",
            agreeing=sum(above.values()),
            sets=len(above),
            low=short(min(above)),
            high=short(max(above)),
            method=method,
        ),
        {"sets": len(above), "agreeing": sum(above.values())},
    )
