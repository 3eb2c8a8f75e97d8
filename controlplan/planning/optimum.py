"""The optimal plan, or the reason why there is none."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from controlplan.errors import NoPlanError
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import Evaluation, best_of
from controlplan.planning.infeasibility import infeasible, nearest_plan
from controlplan.planning.planner import Planner, best_first, same_objective
from controlplan.planning.search import OPTIMAL_RESIDUAL, LocalOptimum
from controlplan.progress import announce


@dataclass(frozen=True)
class Optimum:
    """Distinct local optima that keep the limits, best first. The first has passed every check."""

    optima: tuple[LocalOptimum, ...]
    starts: int

    @property
    def evaluation(self) -> Evaluation:
        return self.optima[0].evaluation


def optimal_plan(
    planner: Planner,
    starts: Sequence[Array] = (),
    rivals: Sequence[Evaluation] = (),
    usual_starts: bool = True,
) -> Optimum:
    """The best plan, never worse than any of `rivals` that keeps the limits and the bounds.

    Raises `NoPlanError` unless a plan passes every check.
    """
    found = planner.local_optima(starts, usual_starts)
    allowed = [each for each in rivals if each.feasible and planner.problem.allows(each.plan)]
    rival = best_of(allowed) if allowed else None
    if rival and _beats(rival, found[0]):
        found = best_first(found + planner.local_optima([rival.plan], usual_starts=False))
    if not found[0].evaluation.feasible:
        found = _from_feasibility(planner, found)
    if found[0].evaluation.feasible and not found[0].is_optimal:
        again = planner.local_optima([found[0].evaluation.plan], usual_starts=False)
        found = best_first([*found, replace(again[0], starts=0)])
    if not found[0].is_optimal and (other := planner.stand_in()):
        announce(tr("Trying again with IPOPT"))
        again = other.local_optima([found[0].evaluation.plan], usual_starts=False)
        found = best_first([*found, replace(again[0], starts=0)])
    best = found[0]
    if not best.is_optimal:
        raise _not_converged(best)
    if rival and _beats(rival, best):
        if not same_objective(rival, best.evaluation):
            raise _not_converged(best)
        # The two differ by less than the mesh can tell, so the simpler plan stands.
        found[0] = replace(best, evaluation=rival)
    optima = tuple(each for each in found if each.is_optimal)
    return Optimum(optima, sum(each.starts for each in found))


def _beats(rival: Evaluation, found: LocalOptimum) -> bool:
    return best_of([found.evaluation, rival]) is rival


def _from_feasibility(planner: Planner, found: list[LocalOptimum]) -> list[LocalOptimum]:
    """Seek the limits alone; then plan from there, or say why they cannot be kept."""
    announce(tr("Looking for any plan that keeps the limits"))
    nearest = nearest_plan(planner.problem, planner.variables, [found[0].evaluation.plan])
    if not (nearest.evaluation.feasible or nearest.settled) and (other := planner.stand_in()):
        tried = other.local_optima([nearest.evaluation.plan], usual_starts=False)[0]
        nearest = tried if tried.evaluation.feasible else nearest
    if not nearest.evaluation.feasible:
        raise infeasible(planner.problem, planner.variables, nearest)
    again = planner.local_optima([nearest.evaluation.plan], usual_starts=False, urgency=1e3)
    return best_first(found + again)


def _not_converged(best: LocalOptimum) -> NoPlanError:
    return NoPlanError(
        "not converged",
        tr(
            "No plan passed the check. The best one found has an objective of {objective:.6g} "
            "and an optimality residual of {residual:.1e} (at most {allowed:g} passes). Give "
            "every control finite bounds and a cost that rises with its level, ease limits that "
            "can only just be kept, or use longer periods.",
            objective=best.evaluation.objective,
            residual=best.residual,
            allowed=OPTIMAL_RESIDUAL,
        ),
    )
