"""R0, equilibria, sensitivity and sweeps, for any model."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from controlplan.analysis.equilibria import Equilibrium, equilibria
from controlplan.analysis.feasible_region import feasible_region
from controlplan.analysis.reproduction_number import why_no_reproduction_number
from controlplan.analysis.sensitivity import elasticities, reproduction_plane
from controlplan.analysis.thresholds import thresholds
from controlplan.commands.common import record
from controlplan.commands.comparison_record import thresholds_record
from controlplan.commands.contour_planes import checked_planes, usual_planes
from controlplan.commands.mix_record import mix_record
from controlplan.commands.plan_record import reproduction_numbers
from controlplan.commands.prcc_record import REPRODUCTION_NUMBERS, checked_design, prcc_record
from controlplan.commands.sweep_record import checked_sweeps, sweep_record, usual_sweeps
from controlplan.errors import ControlplanError
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem
from controlplan.progress import announce
from controlplan.result import Result
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario

_NEEDING_R0 = ("R0", "R0_human_to_human", "cheapest_mix", "cheapest_mix_at_start", "no_action")


def analyze(
    scenario: Scenario,
    *,
    outcome: str = "R0",
    samples: int | None = None,
    seed: int = 0,
    contours: Sequence[Sequence[str] | Mapping[str, tuple[float, float] | None]] | None = None,
    sweeps: Mapping[str, Iterable[float]] | None = None,
    workers: int = 1,
    scheduler: str | None = None,
) -> Result:
    """R0 and what moves it, the levels that bring it to 1, the equilibria, and sweeps.

    `outcome` is what the PRCC is of: `R0`, `R0_human_to_human`, a count, `objective`, `burden`,
    `spend`, `peak` or `peak_time`. Each of `contours` is two names, or maps two names to their
    ranges. `sweeps` maps the order, a parameter, a control, a compartment (its starting value) or
    a dotted key to the values to simulate. Simulations are shared among `workers` or on the Dask
    cluster at `scheduler`.
    """
    scenario = load(scenario)
    design = checked_design(scenario, outcome, samples, seed)
    planes = None if contours is None else checked_planes(scenario, contours)
    swept = usual_sweeps(scenario) if sweeps is None else checked_sweeps(scenario, sweeps)
    lacking, is_simulated = (
        why_no_reproduction_number(scenario),
        outcome not in REPRODUCTION_NUMBERS,
    )
    if lacking and (planes or not (sweeps or is_simulated)):
        raise lacking

    data: dict[str, Any] = dict.fromkeys(_NEEDING_R0)
    data |= {"thresholds": dict.fromkeys(c.name for c in scenario.controls), "threshold_levels": []}
    data |= {"elasticities": {}, "equilibria": [], "contours": [], "prcc": [], "sampling": None}
    warnings = [f"Whatever needs R0 is left out. {lacking.problem}"] if lacking else []
    if not lacking:
        announce("Finding thresholds and equilibria")
        warnings += _add_thresholds(data, Problem(scenario))
        found = equilibria(scenario)
        data["equilibria"] = [_equilibrium_row(each) for each in found]
        warnings += _equilibrium_warnings(scenario, found, data["R0"])
        data["elasticities"] = elasticities(scenario)
        shown = usual_planes(scenario, data["elasticities"]) if planes is None else planes
        data["contours"] = [vars(reproduction_plane(scenario, plane)) for plane in shown]
    data["feasible_region"] = [vars(population) for population in feasible_region(scenario)]
    if is_simulated or not lacking:
        correlations, doubts = prcc_record(scenario, design, workers, scheduler)
        data, warnings = data | correlations, warnings + doubts
    data["sweeps"], doubts = sweep_record(scenario, swept, workers, scheduler)
    options = {"outcome": outcome, "samples": design.samples, "contours": planes}
    options["sweeps"] = None if sweeps is None else swept
    shared = record(
        "analyze", scenario, options=options, seed=design.seed, warnings=warnings + doubts
    )
    return Result(data | shared)


def _add_thresholds(data: dict[str, Any], problem: Problem) -> list[str]:
    """R0 and the thresholds stand even where the outbreak cannot be simulated to price them."""
    data |= reproduction_numbers(problem, problem.idle)
    try:
        no_action = evaluate(problem, problem.held())
        data["no_action"] = {"burden": no_action.burden, "counts": no_action.counts}
        data |= thresholds_record(no_action)
        data |= mix_record(no_action)
    except ControlplanError as error:
        data["no_action"] = None
        data["thresholds"] = {
            name: each.level if each.within_bounds else None
            for name, each in thresholds(problem.scenario).items()
        }
        return [f"No mix of controls is priced, as the outbreak cannot be simulated: {error}"]
    return []


def _equilibrium_row(found: Equilibrium) -> dict[str, Any]:
    eigenvalues = [[each.real, each.imag] for each in found.eigenvalues.tolist()]
    return vars(found) | {"eigenvalues": eigenvalues}


def _equilibrium_warnings(scenario: Scenario, found: list[Equilibrium], number: float) -> list[str]:
    model, warnings = scenario.model, []
    if number < 1 and any(each.stable for each in found[1:]):
        warnings.append(
            "R0 is below 1, yet a stable endemic state exists. In this model, bringing R0 to 1 "
            "keeps the infection out but need not end it where it is established."
        )
    used = {"t"}
    for name, expression in scenario.parameters.items():
        if expression.names & used:
            used.add(name)
    if any(e.names & used for e in (*model.equations.values(), *model.definitions.values())):
        warnings.append(
            "The model changes with time. R0, thresholds and equilibria hold the season as it is "
            "at time 0, and another season has other values."
        )
    return warnings
