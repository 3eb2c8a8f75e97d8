"""The plan that does best over many draws and keeps the limits in each, or why there is none."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from controlplan.errors import NoPlanError
from controlplan.language.messages import tr
from controlplan.language.wording import listed
from controlplan.planning.limit_status import LimitStatus
from controlplan.planning.optimum import Optimum
from controlplan.planning.planner import Planner
from controlplan.planning.program_functions import ProgramFunctions
from controlplan.planning.search import OPTIMAL_RESIDUAL
from controlplan.uncertainty.robust_search import RobustSearch
from controlplan.uncertainty.trial import Trial

_MOST_DRAWS = 200
_FEWEST_DRAWS = 10
_MOST_NUMBERS = 3e7
"""In the Jacobian and the linearised marches. This keeps a solve within about 1 GB."""


@dataclass(frozen=True)
class RobustOptimum:
    optima: tuple[Trial, ...]
    """Distinct local optima, best first. Each has passed every check."""
    nominal: Trial
    """The nominal optimum in the same draws."""
    starts: int


def most_draws(planner: Planner) -> int:
    """How many draws a robust plan for this problem can take."""
    problem, search = planner.problem, planner.search
    blocks = problem.outbreak.system.blocks
    weights = problem.outbreak.weights(search.mesh)
    jacobian = ProgramFunctions(problem, weights, search.aim).shape.size * len(planner.variables)
    marches = len(search.mesh) * (weights.nodes * blocks.shape[1]) ** 2 * len(blocks)
    return int(np.clip(_MOST_NUMBERS / (jacobian + marches), _FEWEST_DRAWS, _MOST_DRAWS))


def robust_plan(planner: Planner, search: RobustSearch, nominal: Optimum) -> RobustOptimum:
    """The best plan over the search's draws, never worse there than the nominal plan.

    Raises `NoPlanError` unless a plan passes every check.
    """
    problem = planner.problem
    strongest = problem.work_limits.held_together(planner.search.strongest)
    known = search.trial(nominal.evaluation.plan)
    starts = [each.evaluation.plan for each in nominal.optima[:3]]
    starts += [each.plan for each in planner.constants.screened_mixes[:1]]
    starts += [problem.held(), problem.held(strongest)]
    found = [
        replace(search.polish(plan), starts=count) for plan, count in search.screen(starts, known)
    ]
    if not found or known.rank < _best(found).rank:
        found.append(replace(search.polish(known.plan), starts=1))
    if not _best(found).feasible:
        plans = (_best(found).plan, problem.held(strongest))
        nearest = _best([search.polish(plan, limits_only=True) for plan in plans])
        if not nearest.feasible:
            raise _infeasible(nearest)
        found.append(search.polish(nearest.plan, urgency=1e3))
    if not _distinct(found)[0].is_optimal:
        found.append(search.polish(_best(found).plan))

    distinct = _distinct(found)
    best = distinct[0]
    if not best.is_optimal or (known.rank < best.rank and not _same(known, best)):
        raise NoPlanError(
            "not converged",
            tr(
                "No robust plan passed the check. The best one found has an objective of "
                "{objective:.6g} over the draws and an optimality residual of "
                "{residual:.1e} (at most {most:g} passes). Narrow the ranges, ease "
                "limits that can only just be kept, or use longer periods. Without --robust, "
                "--samples shows how the nominal plan fares.",
                objective=best.objective,
                residual=best.residual,
                most=OPTIMAL_RESIDUAL,
            ),
        )
    optima = tuple(each for each in distinct if each.is_optimal)
    return RobustOptimum(optima, known, sum(each.starts for each in found))


def _best(found: Sequence[Trial]) -> Trial:
    return min(found, key=lambda trial: trial.rank)


def _same(one: Trial, other: Trial) -> bool:
    close = np.isclose(one.objective, other.objective, rtol=1e-4, atol=0)
    return bool(close and one.feasible and other.feasible)


def _distinct(found: Sequence[Trial]) -> list[Trial]:
    groups: list[list[Trial]] = []
    for trial in sorted(found, key=lambda each: each.rank):
        if not groups or not _same(groups[-1][0], trial):
            groups.append([])
        groups[-1].append(trial)
    return [
        replace(max(group, key=lambda each: each.is_optimal), starts=sum(t.starts for t in group))
        for group in groups
    ]


def _infeasible(nearest: Trial) -> NoPlanError:
    broken: dict[str, list[LimitStatus]] = {}
    for each in (status for draw in nearest.limit_statuses for status in draw if not status.kept):
        broken.setdefault(each.limit, []).append(each)
    worst = [min(draws, key=lambda each: each.slack) for draws in broken.values()]
    misses = (
        tr(
            "{limit} in {count}, reaching {reached:,.6g}",
            limit=each.limit,
            count=len(broken[each.limit]),
            reached=each.reached,
        )
        for each in worst
    )
    message = tr(
        "No plan was found that keeps the limits in all {count} draws. "
        "The nearest breaks {misses}. Ease the limits or narrow the ranges. "
        "Without --robust, --samples gives each plan's chance of keeping them.",
        count=len(nearest.limit_statuses),
        misses=listed(misses),
    )
    status = "infeasible" if nearest.settled else "not converged"
    return NoPlanError(status, message, {"limits": [each.as_row() for each in worst]})
