"""Random scenarios that nobody tuned. A seed gives the same one on every machine."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq

import controlplan
from benchmarks.measuring import ROOT
from controlplan.analysis.reproduction_number import basic_reproduction

Document = dict[str, Any]


@dataclass(frozen=True)
class Family:
    """A shipped scenario, and which of its parameters play which part."""

    file: str
    people: float
    grow_with_people: tuple[str, ...]
    shrink_with_people: tuple[str, ...]
    transmission: tuple[str, ...]
    """The last is the one that follows the seasons."""
    mosquito_rates: tuple[str, ...]
    varied: tuple[str, ...]


FAMILIES = (
    Family("town", 1e5, ("population",), (), ("beta_h", "beta_v"), ("mu_v", "alpha_v"),
           ("mu_v", "alpha_h", "alpha_v", "kappa_h", "gamma_h", "mosquitoes")),
    Family("rezapour", 1e3, ("Lambda_h", "Lambda_m"), ("beta_1", "beta_2", "mu"),
           ("beta_1", "mu", "beta_2"), ("k_2", "Lambda_m", "mu"), ("k_1", "k_2", "beta_1")),
    Family("khan", 1e3, ("Lambda_h", "Lambda_m"), ("beta_1", "beta_2"), ("beta_1", "beta_2"),
           ("d_2", "Lambda_m", "beta_2"), ("d_1", "d_2", "beta_1")),
    Family("abboubakar", 1e5, ("H",), (), ("beta", "b", "c"), ("mu_v", "c"),
           ("mu_v", "gamma", "M", "beta")),
)  # fmt: skip


def random_scenario(seed: int) -> Document:
    rng = np.random.default_rng([2016, seed])
    family = FAMILIES[seed % len(FAMILIES)]
    document = _outbreak(family, rng)
    _add_prices(document, rng)
    _add_goal_and_limits(document, rng)
    return document


def _log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(f"{np.exp(rng.uniform(np.log(low), np.log(high))):.4g}")


def _multiply(document: Document, names: tuple[str, ...], factor: float | str) -> None:
    for name in names:
        document["parameters"][name] = f"({document['parameters'][name]}) * {factor}"


def _outbreak(family: Family, rng: np.random.Generator) -> Document:
    template = controlplan.load(ROOT / "scenarios" / f"{family.file}.yaml")
    kept = ("parameters", "controls")
    document: Document = {key: dict(template.document[key]) for key in kept}
    document["model"] = template.model.name
    for name in family.varied:
        _multiply(document, (name,), _log_uniform(rng, 0.6, 1.7))
    if rng.random() < 0.2:
        _multiply(document, family.mosquito_rates, _log_uniform(rng, 20, 500))
    growth = _log_uniform(rng, 1e3, 5e7) / family.people
    _multiply(document, family.grow_with_people, growth)
    _multiply(document, family.shrink_with_people, 1 / growth)

    start = controlplan.simulate(template).data["setting"]["initial"]
    seeding = _log_uniform(rng, 0.01, 3)
    document["initial"] = {
        name: value * growth * (seeding if name in template.model.infected else 1)
        for name, value in start.items()
    }
    period, periods = template.time.period, int(rng.integers(8, 53))
    document["time"] = {
        "period": period,
        "horizon": period * (periods - 0.5 * (rng.random() < 0.2)),
    }
    if rng.random() < 0.2:
        document["time"]["follow_up"] = period * int(rng.integers(2, 20))
    order = 1.0 if rng.random() < 0.2 else round(rng.uniform(0.1, 1), 2)
    document["memory"] = {"order": order, "time_scale": float(rng.choice([1, 7, 30]))}
    if rng.random() < 0.15:
        raised = list(document["controls"])
        if rng.random() >= 0.5:  # The rates too. A number of people or a share is no rate.
            raised += sorted(set(template.model.parameters) - {"H", "M", "theta"})
        document["memory"] = {"order": order, "raise_to_order": raised}

    _tune_transmission(document, family, _log_uniform(rng, 0.5, 8))
    if rng.random() < 0.25:
        season = f"(1 + {rng.uniform(0.2, 0.9):.2f} * sin(2 * pi * t / {rng.choice([182, 365])}))"
        _multiply(document, family.transmission[-1:], season)
    return document


def _tune_transmission(document: Document, family: Family, target: float) -> None:
    document["parameters"]["strength"] = 1.0
    _multiply(document, family.transmission, "strength")
    scenario = controlplan.load(document)

    def excess(logarithm: float) -> float:
        found = basic_reproduction(scenario, values={"strength": np.exp(logarithm)})
        return float(np.nan_to_num(np.log(found.per_generation / target), nan=50))

    document["parameters"]["strength"] = float(f"{np.exp(brentq(excess, -200, 200)):.5g}")


def _add_prices(document: Document, rng: np.random.Generator) -> None:
    price = _log_uniform(rng, 1e-2, 1e4)
    style = rng.choice(["illness", "per_count", "both"], p=[0.5, 0.3, 0.2])
    document["costs"] = {"discount": 0.05 * (rng.random() < 0.3)}
    if style != "per_count":
        document["costs"]["illness"] = f"{price} * I_h"
    if style != "illness":
        document["costs"]["per_count"] = {"infections": 10 * price}
    daily = controlplan.simulate(document).burden / document["time"]["horizon"]
    for name, control in document["controls"].items():
        share, at_maximum = f"{name} / {control['max']}", daily * _log_uniform(rng, 0.03, 10)
        shape = rng.choice(
            [f"({share})^2", share, f"({share} + ({share})^2) / 2"], p=[0.45, 0.3, 0.25]
        )
        document["controls"][name] = {"max": control["max"], "cost": f"{at_maximum:.4g} * {shape}"}


def _add_goal_and_limits(document: Document, rng: np.random.Generator) -> None:
    goal = rng.choice(["cost", "burden", "spend", "peak(I_h)"], p=[0.65, 0.15, 0.1, 0.1])
    strongest = {name: control["max"] for name, control in document["controls"].items()}
    probe = {**document, "minimize": "peak(I_h)"}
    idle, utmost = controlplan.simulate(probe), controlplan.simulate(probe, hold=strongest)
    document["minimize"], document["limits"] = str(goal), {}
    if goal in ("burden", "peak(I_h)") or rng.random() < 0.25:
        document["limits"]["budget"] = float(f"{utmost.spend * _log_uniform(rng, 0.005, 0.5):.4g}")
    if goal == "spend" or rng.random() < 0.25:
        share = rng.uniform(-0.1, 0.9)  # Below 0, not even every control at its maximum keeps it.
        if rng.random() < 0.7:
            cap = utmost.peak * (1.001 * idle.peak / utmost.peak) ** share
            document["limits"]["always"] = [f"I_h <= {cap:.6g}"]
        else:
            least, most = utmost.counts["infections"], idle.counts["infections"]
            document["limits"]["at_end"] = [f"infections <= {least * (most / least) ** share:.6g}"]
