"""Random scenarios that nobody tuned. A seed gives the same one on every machine."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import brentq

import controlplan
from benchmarks.measuring import CASES, ROOT
from controlplan.analysis.reproduction_number import basic_reproduction
from controlplan.planning.problem import Problem

Document = dict[str, Any]
KINDS = {"controls": 300, "programmes": 100, "places": 50}
"""How many of each the corpus has."""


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


def random_scenario(seed: int, kind: str = "controls") -> Document:
    rng = np.random.default_rng([2016 + list(KINDS).index(kind), seed])
    family = FAMILIES[0 if kind == "places" else seed % len(FAMILIES)]
    document = _linked_outbreak(rng) if kind == "places" else _outbreak(family, rng)
    burden = _add_prices(document, rng)
    if kind == "programmes" or (kind == "places" and seed % 3 == 2):
        _add_programmes(document, family, burden, rng)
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


def _linked_outbreak(rng: np.random.Generator) -> Document:
    template = controlplan.load(CASES / "three-towns.yaml").document
    document = {key: dict(template[key]) for key in ("parameters", "initial", "controls")}
    table = [
        {
            "name": f"Place {number + 1}",
            "population": round(_log_uniform(rng, 3e3, 1e6)),
            "mosquitoes_per_person": _log_uniform(rng, 0.3, 6),
            "seeded": _log_uniform(rng, 1e-4, 5e-3) * (number == 0 or rng.random() < 0.3),
        }
        for number in range(rng.integers(2, 7))
    ]
    travel = [
        {"from": here["name"], "to": there["name"], "share": _log_uniform(rng, 1e-3, 0.15)}
        for here in table
        for there in table
        if here is not there and rng.random() < 0.45
    ]
    order = 1.0 if rng.random() < 0.25 else round(rng.uniform(0.5, 1), 2)
    memory: Document = {"order": order, "time_scale": float(rng.choice([7, 30]))}
    if rng.random() < 0.25:
        memory["orders"] = dict.fromkeys(("S_v", "E_v", "I_v"), 1)
    time = {"period": 14, "horizon": 14 * int(rng.integers(6, 21))}
    time["follow_up"] = 14 * int(rng.integers(2, 14)) * (rng.random() < 0.25)
    places = {"table": table, "travel": travel}
    return document | {"model": template["model"], "memory": memory, "time": time, "places": places}


def _tune_transmission(document: Document, family: Family, target: float) -> None:
    document["parameters"]["strength"] = 1.0
    _multiply(document, family.transmission, "strength")
    scenario = controlplan.load(document)

    def excess(logarithm: float) -> float:
        found = basic_reproduction(scenario, values={"strength": np.exp(logarithm)})
        return float(np.nan_to_num(np.log(found.per_generation / target), nan=50))

    document["parameters"]["strength"] = float(f"{np.exp(brentq(excess, -200, 200)):.5g}")


def _add_prices(document: Document, rng: np.random.Generator) -> float:
    """Returns the burden without action."""
    price = _log_uniform(rng, 1e-2, 1e4)
    style = rng.choice(["illness", "per_count", "both"], p=[0.5, 0.3, 0.2])
    document["costs"] = {"discount": 0.05 * (rng.random() < 0.3)}
    if style != "per_count":
        document["costs"]["illness"] = f"{price} * I_h"
    if style != "illness":
        document["costs"]["per_count"] = {"infections": 10 * price}
    burden = controlplan.simulate(document).burden
    daily = burden / document["time"]["horizon"]
    for name, control in document["controls"].items():
        share, at_maximum = f"{name} / {control['max']}", daily * _log_uniform(rng, 0.03, 10)
        shape = rng.choice(
            [f"({share})^2", share, f"({share} + ({share})^2) / 2"], p=[0.45, 0.3, 0.25]
        )
        cost = f"{at_maximum:.4g} * {shape}"
        if "places" in document:
            cost += " * population / total(population)"
        document["controls"][name] = {"max": control["max"], "cost": cost}
    return burden


def _add_programmes(
    document: Document, family: Family, burden: float, rng: np.random.Generator
) -> None:
    """One to three, which share a crew. They replace the controls, or all but one."""
    time, controls = document["time"], document["controls"]
    period, horizon, houses = time["period"], time["horizon"], _log_uniform(rng, 1e3, 1e6)
    if document["memory"].pop("raise_to_order", None):  # It cannot go with programmes.
        del document["parameters"]["strength"]
        for name in family.transmission:
            document["parameters"][name] = document["parameters"][name].replace("strength", "1")
        _tune_transmission(document, family, _log_uniform(rng, 1, 5))
        burden = controlplan.simulate(document).burden
    target = f"{houses} * population / total(population)" if "places" in document else houses
    pace = houses / period  # This covers everything in one period.
    document["programmes"] = {}
    for name in ("first", "second", "third")[: rng.integers(1, 4)]:
        reachable = round(rng.uniform(0.3, 1), 2)
        programme = {"unit": "house", "target": target, "reachable": reachable}
        fading = f" * exp(-t / {2 * horizon})" * (rng.random() < 0.2)
        if rng.random() < 0.5:
            cut = str(rng.choice(family.transmission))
            programme["cuts"] = {cut: f"{rng.uniform(0.2, 0.95):.2f}{fading}"}
        else:
            control = str(rng.choice(list(controls)))
            size = controls[control]["max"] * rng.uniform(0.1, 0.3)
            programme["adds"] = {control: f"{size:.3g}{fading}"}
        optional = {
            "half_life": (0.75, period * _log_uniform(rng, 0.5, 12)),
            "capacity": (0.5, pace * _log_uniform(rng, 0.03, 0.5)),
            "covered": (0.2, round(reachable * rng.random(), 3)),
            "lead_time": (0.3, round(0.3 * horizon * rng.random())),
            "delay": (0.3, round(4 * period * rng.random())),
            "uses": (0.6, {"workers": _log_uniform(rng, 0.02, 0.08)}),
        }
        programme |= {key: v for key, (chance, v) in optional.items() if rng.random() < chance}
        rounds = 1 + horizon / programme.get("half_life", np.inf)
        programme["unit_cost"] = float(
            f"{burden / houses / rounds * _log_uniform(rng, 0.02, 2):.4g}"
        )
        document["programmes"][name] = programme
    if any("uses" in each for each in document["programmes"].values()):
        document["resources"] = {"workers": 0.04 * pace * _log_uniform(rng, 0.03, 0.5)}
    added = {name for each in document["programmes"].values() for name in each.get("adds", ())}
    kept = [name for name in controls if name not in added][: int(rng.random() < 0.3)]
    document["controls"] = {name: controls[name] for name in kept}


def _add_goal_and_limits(document: Document, rng: np.random.Generator) -> None:
    goal = rng.choice(["cost", "burden", "spend", "peak(I_h)"], p=[0.65, 0.15, 0.1, 0.1])
    probe = {**document, "minimize": "peak(I_h)"}
    if "places" in document:
        goal = goal.replace("I_h", "total(I_h)")
        probe["minimize"] = "peak(total(I_h))"
    problem = Problem(controlplan.load(probe))
    most = problem.work_limits.held_together(problem.highest)
    strongest = dict(zip(problem.controls, most.tolist(), strict=True))
    idle, utmost = controlplan.simulate(probe), controlplan.simulate(probe, hold=strongest)
    document["minimize"], document["limits"] = str(goal), {}
    if goal not in ("cost", "spend") or rng.random() < 0.25:
        document["limits"]["budget"] = float(f"{utmost.spend * _log_uniform(rng, 0.005, 0.5):.4g}")
    if goal == "spend" or rng.random() < 0.25:
        share = rng.uniform(-0.1, 0.9)  # Below 0, not even every control at its maximum keeps it.
        if rng.random() < 0.7:
            cap = utmost.peak * (1.001 * idle.peak / utmost.peak) ** share
            document["limits"]["always"] = [f"I_h <= {cap:.6g}"]
        else:
            least, most = utmost.counts["infections"], idle.counts["infections"]
            document["limits"]["at_end"] = [f"infections <= {least * (most / least) ** share:.6g}"]
