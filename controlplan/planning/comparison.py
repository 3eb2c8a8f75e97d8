"""The constant alternatives that an optimal plan is set beside."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from controlplan.errors import ControlplanError
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import Evaluation, best_of, evaluate
from controlplan.planning.planner import Planner
from controlplan.progress import announce


@dataclass(frozen=True)
class Alternative:
    name: str
    kind: str
    evaluation: Evaluation

    @property
    def levels(self) -> Array | None:
        """(controls,) where they are constant once the past and the lead times are over."""
        problem, plan = self.evaluation.problem, self.evaluation.plan
        return plan[-1] if (plan == problem.held(plan[-1]))[len(problem.past) :].all() else None


def constant_alternatives(planner: Planner) -> tuple[list[Alternative], list[str]]:
    """The alternatives, no action first, and a warning for each that cannot be simulated."""
    problem, search = planner.problem, planner.search
    announce(tr("Finding the best constant plans"))
    alone = [
        Alternative(f"{name} alone", "alone", planner.constants.alone(name))
        for name in problem.by_bare_name
        if len(problem.by_bare_name) > 1
    ]
    stated = [
        (name, "own", problem.levels_from(named))
        for name, named in problem.scenario.compare.items()
    ]
    if len(problem.controls) and np.isfinite(problem.highest).all():
        utmost = problem.work_limits.held_together(problem.highest)
        stated.insert(0, ("all at maximum", "maximum", utmost))
    others, warnings = [], []
    for name, kind, levels in stated:
        try:
            others.append(
                Alternative(name, kind, evaluate(problem, problem.held(levels), search.mesh))
            )
        except ControlplanError as error:
            warnings.append(
                tr(
                    "The comparison leaves out '{name}', which cannot be simulated: {reason}",
                    name=name,
                    reason=getattr(error, "message", None) or str(error),
                )
            )
    allowed = [each.evaluation for each in alone + others if problem.allows(each.evaluation.plan)]
    best = best_of([planner.constants.mix(), *allowed])
    idle = Alternative("no action", "no action", search.no_action)
    return [idle, *alone, Alternative("best constant", "best constant", best), *others], warnings
