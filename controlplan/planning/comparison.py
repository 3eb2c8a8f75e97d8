"""The constant programmes that an optimal plan is set beside."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from controlplan.errors import ControlplanError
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
        """(controls,) where they are constant once the past is over."""
        ahead = self.evaluation.plan[len(self.evaluation.problem.past) :]
        return ahead[0] if (ahead == ahead[0]).all() else None


def constant_alternatives(planner: Planner) -> tuple[list[Alternative], list[str]]:
    """The programmes, no action first, and a warning for each that cannot be simulated."""
    problem, search = planner.problem, planner.search
    announce("Finding the best constant programmes")
    alone = [
        Alternative(f"{name} alone", "alone", planner.constants.alone(index))
        for index, name in enumerate(problem.controls)
        if len(problem.controls) > 1
    ]
    stated = [
        (name, "own", problem.levels_from(named))
        for name, named in problem.scenario.compare.items()
    ]
    if len(problem.controls) and np.isfinite(problem.highest).all():
        stated.insert(0, ("all at maximum", "maximum", problem.highest))
    others, warnings = [], []
    for name, kind, levels in stated:
        try:
            others.append(
                Alternative(name, kind, evaluate(problem, problem.held(levels), search.mesh))
            )
        except ControlplanError as error:
            warnings.append(
                f"The comparison leaves out '{name}', which cannot be simulated: {error}"
            )
    allowed = [each.evaluation for each in alone + others if problem.allows(each.evaluation.plan)]
    best = best_of([planner.constants.mix(), *allowed])
    idle = Alternative("no action", "no action", search.no_action)
    return [idle, *alone, Alternative("best constant", "best constant", best), *others], warnings
