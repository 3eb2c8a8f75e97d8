"""R0, equilibria, sensitivity and sweeps, for any model."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from controlplan.analysis.disease_free import imports_infection
from controlplan.analysis.equilibria import equilibria
from controlplan.analysis.feasible_region import feasible_region
from controlplan.analysis.reproduction_number import changes_with_time, why_no_reproduction_number
from controlplan.analysis.sensitivity import Contour, elasticities, reproduction_plane
from controlplan.analysis.thresholds import thresholds
from controlplan.commands.common import record
from controlplan.commands.contour_planes import checked_planes, usual_planes
from controlplan.commands.mix_record import mix_record
from controlplan.commands.plan_record import reproduction_numbers
from controlplan.commands.prcc_record import REPRODUCTION_NUMBERS, checked_design, prcc_record
from controlplan.commands.sweep_record import checked_sweeps, sweep_record, usual_sweeps
from controlplan.commands.thresholds_record import thresholds_record
from controlplan.errors import ControlplanError
from controlplan.language.messages import tr
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem
from controlplan.progress import announce
from controlplan.public import public
from controlplan.result import Result
from controlplan.results.analyze import AnalyzeRecord, EquilibriumRow, Plane, PopulationBound
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario, name_and_place
from controlplan.uncertainty.failures import reason_for

_MOST_FOR_EQUILIBRIA = 64
"""Compartments in all places together. The search for endemic states grows with their cube."""
_MOST_PLACES_FOR_MIXES = 40
"""The cheapest mix and the usual contours take thousands of R0s."""


@public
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
    language: str | None = None,
) -> Result:
    """R0 and what moves it, the levels that bring it to 1, the equilibria, and sweeps.

    `outcome` is what the PRCC is of: `R0`, `R0_human_to_human`, a count, `objective`, `burden`,
    `spend`, `peak` or `peak_time`. Each of `contours` is two names, or maps two names to their
    ranges. `sweeps` maps the order, a parameter, a control, a compartment (its starting value) or
    a dotted key to the values to simulate. Simulations are shared among `workers` or on the Dask
    cluster at `scheduler`. A programme is varied by its cover, and swept by its work per unit time.
    """
    scenario = load(scenario)
    design = checked_design(scenario, outcome, samples, seed)
    planes = None if contours is None else checked_planes(scenario, contours)
    swept = usual_sweeps(scenario) if sweeps is None else checked_sweeps(scenario, sweeps)
    lacking = why_no_reproduction_number(scenario)
    is_simulated = outcome not in REPRODUCTION_NUMBERS
    if lacking and (planes or not (sweeps or is_simulated)):
        raise lacking

    left_out, warnings = _too_large(scenario, has_own_planes=planes is not None)
    options = {"outcome": outcome, "samples": design.samples, "contours": planes}
    options["sweeps"] = None if sweeps is None else swept
    data: AnalyzeRecord = {
        **record("analyze", scenario, options=options, seed=design.seed, warnings=warnings),
        "R0": None,
        "R0_human_to_human": None,
        "thresholds": dict.fromkeys(name_and_place(each.name)[0] for each in scenario.controls),
        "threshold_levels": [],
        "season": None,
        "no_action": None,
        "cheapest_mix": None,
        "cheapest_mix_at_start": None,
        "equilibria": [],
        "feasible_region": [] if "feasible_region" in left_out else _bounds(scenario),
        "elasticities": {},
        "contours": [],
        "prcc": [],
        "sampling": None,
        "sweeps": [],
        "left_out": left_out,
    }
    if lacking:
        said = tr("Whatever needs R0 is left out. {reason}", reason=lacking.problem)
        data["warnings"].append(said)
    else:
        announce(tr("Finding thresholds and equilibria"))
        _add_thresholds(data, problem := Problem(scenario))
        if "equilibria" not in left_out:
            _add_equilibria(data, scenario)
        data["warnings"] += _cautions(problem)
        slopes = elasticities(scenario)
        data["elasticities"] = {**slopes}
        if planes is None:
            planes = [] if "contours" in left_out else usual_planes(scenario, slopes)
        data["contours"] = [_plane(reproduction_plane(scenario, plane)) for plane in planes]
    if is_simulated or not lacking:
        found, warnings = prcc_record(scenario, design, workers, scheduler)
        data["prcc"], data["sampling"] = found["prcc"], found["sampling"]
        data["warnings"] += warnings
    data["sweeps"], warnings = sweep_record(scenario, swept, workers, scheduler)
    data["warnings"] += warnings
    return Result(data)


def _too_large(scenario: Scenario, has_own_planes: bool) -> tuple[list[str], list[str]]:
    """The keys that are left empty among so many places, and warnings that say so."""
    keys: list[str] = []
    warnings: list[str] = []
    if len(scenario.places) > 1 and len(scenario.model.compartments) > _MOST_FOR_EQUILIBRIA:
        keys += ["equilibria", "feasible_region"]
        said = tr(
            "Equilibria and the feasible region are left out: they are found for up to {most} "
            "compartments in all places together, and here there are {count:,}.",
            most=_MOST_FOR_EQUILIBRIA,
            count=len(scenario.model.compartments),
        )
        warnings.append(said)
    if len(scenario.places) > _MOST_PLACES_FOR_MIXES:
        keys += ["cheapest_mix", "cheapest_mix_at_start", *["contours"] * (not has_own_planes)]
        said = tr(
            "Past {most} places the cheapest mix is left out, and contours are drawn only with "
            "--contour.",
            most=_MOST_PLACES_FOR_MIXES,
        )
        warnings.append(said)
    return keys, warnings


def _add_thresholds(data: AnalyzeRecord, problem: Problem) -> None:
    """R0 and the thresholds stand even where the outbreak cannot be simulated to price them."""
    numbers = reproduction_numbers(problem, problem.idle)
    data["R0"], data["R0_human_to_human"] = numbers["R0"], numbers["R0_human_to_human"]
    try:
        no_action = evaluate(problem, problem.held())
        found = thresholds_record(no_action)
        data["thresholds"], data["season"] = found["thresholds"], found["season"]
        data["threshold_levels"] = found["threshold_levels"]
        if "cheapest_mix" not in data["left_out"]:
            data["cheapest_mix"], data["cheapest_mix_at_start"] = mix_record(no_action)
        data["no_action"] = {"burden": no_action.burden, "counts": no_action.counts}
    except ControlplanError as error:
        data["thresholds"] = {
            name: each.level if each.within_bounds else None
            for name, each in thresholds(problem.scenario).items()
        }
        said = tr(
            "No mix of controls is priced, as the outbreak cannot be simulated: {reason}",
            reason=reason_for(error),
        )
        data["warnings"].append(said)


def _add_equilibria(data: AnalyzeRecord, scenario: Scenario) -> None:
    found = equilibria(scenario)
    data["equilibria"] = [
        EquilibriumRow(
            kind=each.kind,
            state=each.state,
            eigenvalues=[[root.real, root.imag] for root in each.eigenvalues.tolist()],
            stable=each.stable,
        )
        for each in found
    ]
    if (data["R0"] or 0) < 1 and any(each.stable for each in found[1:]):
        said = tr(
            "R0 is below 1, yet a stable endemic state exists. In this model, bringing R0 to 1 "
            "keeps the infection out but need not end it where it is established."
        )
        data["warnings"].append(said)


def _cautions(problem: Problem) -> list[str]:
    system, inputs, said = problem.outbreak.system, problem.outbreak.inputs, []
    if imports_infection(system, system.forcing_for(problem.idle, inputs), inputs):
        words = tr(
            "This model brings infection in from outside, so it never dies out, and the "
            "disease-free state is not at rest. R0 and the thresholds are about local spread."
        )
        said.append(words)
    if changes_with_time(problem.scenario):
        words = tr(
            "The model changes with time. Figures that name no other time hold the season as it "
            "is at time 0, and another season has other values."
        )
        said.append(words)
    return said


def _bounds(scenario: Scenario) -> list[PopulationBound]:
    return [
        PopulationBound(
            compartments=list(each.compartments),
            start=each.start,
            capacity=each.capacity,
            bound=each.bound,
        )
        for each in feasible_region(scenario)
    ]


def _plane(found: Contour) -> Plane:
    x, y, numbers = found.x.tolist(), found.y.tolist(), found.R0.tolist()
    return Plane(x_name=found.x_name, y_name=found.y_name, x=x, y=y, R0=numbers)
