"""Quick descents that sort many starts into a few distinct candidates."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.search import Candidate, Search
from controlplan.progress import announce
from controlplan.solvers import ipopt
from controlplan.solvers.sqp import Effort, descend

_SCREENING = Effort(residual=1e-3, gain=1e-4, violation=1e-3, iterations=40, last_step=True)
_SAME_PLAN = 0.06
"""The mean distance, as a share of the levels in use, within which two plans are one."""


def screen(
    search: Search,
    variables: DecisionVariables,
    plans: Iterable[Array],
    solver: str = "sqp",
    activity: str | None = None,
) -> list[Candidate]:
    """The distinct places to which the plans descend on the rough mesh, best first."""
    program, problem = search.rough_program(variables), search.problem
    unused = variables.nearest(problem.held())
    reach = np.abs(variables.nearest(problem.held(search.strongest)) - unused) + 1e-300
    found: list[Candidate] = []

    def twin(unknowns: Array) -> Candidate | None:
        for other in found:
            theirs = other.point.unknowns if other.point else unused
            used = ((np.abs(unknowns - unused) + np.abs(theirs - unused)) / reach).sum() / 2
            if (np.abs(unknowns - theirs) / reach).sum() <= _SAME_PLAN * used + 1e-9:
                return other
        return None

    def known(unknowns: Array) -> bool:
        return twin(unknowns) is not None

    graph = None
    starts = {each.tobytes(): each for each in map(variables.nearest, plans)}
    for done, unknowns in enumerate(starts.values()):
        if activity:
            announce(activity, done, len(starts))
        if (point := program.at(unknowns)) is None:
            continue
        if solver == "ipopt":
            graph = graph or search.graph(program, point)
            end = ipopt.descend(program, graph, point, _SCREENING, search.typical)
        else:
            end = descend(
                program, point, _SCREENING, search.typical, None, known, search.lets_loose
            )
        rank = (end.violation if end.violation > _SCREENING.violation else 0.0, end.objective)
        same = twin(end.point.unknowns) or next((c for c in found if _ties(c.rank, rank)), None)
        if same:
            same.starts += 1
        else:
            plan, prices = variables.plan(end.point.unknowns), (end.multipliers, program.rows)
            found.append(Candidate(plan, rank, end.point, multipliers=None if rank[0] else prices))
    return sorted(found, key=lambda candidate: candidate.rank)


def _ties(one: tuple[float, float], other: tuple[float, float]) -> bool:
    if one[0] or other[0]:
        return bool(np.isclose(one[0], other[0], rtol=1e-2))
    return bool(np.isclose(one[1], other[1], rtol=2e-4, atol=0))
