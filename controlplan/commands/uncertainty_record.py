"""Every programme of a comparison in every draw, as the key `uncertainty` of a result."""

from __future__ import annotations

from typing import Any

import numpy as np

from controlplan.commands.sampling import Sampling, left_out
from controlplan.model.symbolic import Array
from controlplan.planning.comparison import Alternative
from controlplan.planning.outputs import peak_expression
from controlplan.planning.problem import Problem
from controlplan.uncertainty.draws import Draws
from controlplan.uncertainty.ensemble import Figures, simulate_draws
from controlplan.uncertainty.ensemble_statistics import LEVEL, chances_of_best, gain, interval
from controlplan.uncertainty.risk import TAILS, tail_mean

_FEW_DRAWS = 40
_NOTABLE_RISK = 0.05


def uncertainty_record(
    alternatives: list[Alternative], draws: Draws, sampling: Sampling
) -> tuple[dict[str, Any], list[str]]:
    """The key's value and its warnings.

    No action is the first programme, and the plan is the last; the nominal optimum comes just
    before a robust plan.
    """
    problem = alternatives[0].evaluation.problem
    scenario, plans = problem.scenario, [each.evaluation for each in alternatives]
    curved = [0, -2, -1] if sampling.risk else [0, -1]
    ensemble = simulate_draws(plans, draws, curved, sampling.workers, sampling.scheduler)
    counts, warnings = left_out(scenario, len(draws), draws.invalid, ensemble.failed, "draws")
    figures, used = ensemble.figures, [at for at in draws.valid if at not in ensemble.failed]

    objectives = np.array([each["objective"] for each in figures])
    feasible = np.array([each["kept"].all(axis=1) for each in figures])
    feasible &= np.array([[problem.allows(each.plan)] for each in plans])
    best = chances_of_best(objectives, feasible)
    rows = [
        _row(alternative, own, figures[0], chance, kept)
        for alternative, own, chance, kept in zip(
            alternatives, figures, best, feasible, strict=True
        )
    ]
    for at in curved:
        peak = interval(figures[at]["peak_curve"]) if peak_expression(scenario) else None
        rows[at]["curves"] = {"peak_of": peak, "outcome": interval(figures[at]["outcome_curve"])}
    data = {
        "draws": counts,
        "level": LEVEL,
        "parameters": _parameters(problem, draws, used),
        "comparison": rows,
        "check": {
            "simulations": objectives.size,
            "checked": int(sum(each["checked"].sum() for each in figures)),
            "objective_error": ensemble.objective_error,
        },
        "robust": None,
    }
    if sampling.risk:
        nominal, robust = objectives[-2:]
        fresh = {"gain": gain(nominal, robust, TAILS[sampling.risk])}
        data["robust"] = fresh | {"chance_lower": float((robust < nominal).mean())}
    return data, [*warnings, *_cautions(problem, draws, rows[-1], len(used), sampling)]


def _row(
    alternative: Alternative, own: Figures, no_action: Figures, chance_best: float, feasible: Array
) -> dict[str, Any]:
    evaluation = alternative.evaluation
    worst = tail_mean(own["objective"], TAILS["worst-tenth"])
    return {
        "name": alternative.name,
        "kind": alternative.kind,
        "objective": interval(own["objective"]) | {"worst_tenth": worst},
        "burden": interval(own["burden"]),
        "spend": interval(own["spend"]),
        "counts": dict(zip(evaluation.counts, map(interval, own["counts"].T), strict=True)),
        "averted": interval(no_action["outcome"] - own["outcome"]),
        "peak": interval(own["peak"]) if peak_expression(evaluation.problem.scenario) else None,
        "chance_best": chance_best,
        "chance_feasible": feasible.mean(),
        "limits": [
            {"limit": standing.limit, "chance_kept": kept.mean()}
            for standing, kept in zip(evaluation.limit_statuses, own["kept"].T, strict=True)
        ],
        "curves": None,
    }


def _parameters(problem: Problem, draws: Draws, used: list[int]) -> list[dict[str, Any]]:
    outbreak, system = problem.outbreak, problem.outbreak.system
    at_start = [*system.parameters_at([0.0], outbreak.inputs), *outbreak.start]
    nominal = {"order": outbreak.memory.order} | dict(zip(system.settable, at_start, strict=False))
    return [
        {
            "name": name,
            "source": "fit" if name in draws.fitted else "uncertain",
            "nominal": nominal[name],
            **interval(column[used]),
        }
        for name, column in draws.columns.items()
    ]


def _cautions(
    problem: Problem, draws: Draws, plan: dict[str, Any], used: int, sampling: Sampling
) -> list[str]:
    scenario, warnings = problem.scenario, []
    if twice := sorted(draws.fitted & scenario.uncertain.keys()):
        warnings.append(
            f"The fit's draws replace the ranges under uncertain for {', '.join(twice)}."
        )
    if scenario.fit and not draws.fitted:
        warnings.append(
            "The draws vary only what is under uncertain. For the uncertainty of a fit too, run "
            "'controlplan fit' and plan with the scenario that it writes."
        )
    if used < _FEW_DRAWS:
        warnings.append(f"From {used} draws, intervals and chances are rough. Raise --samples.")
    broken = [each for each in plan["limits"] if each["chance_kept"] < 1 - _NOTABLE_RISK]
    if broken:
        risks = (f"{each['limit']} in {1 - each['chance_kept']:.0%}" for each in broken)
        cure = "More --samples make it safer." if sampling.risk else "--robust plans for them all."
        warnings.append(f"The plan breaks {' and '.join(risks)} of the draws. {cure}")
    return warnings
