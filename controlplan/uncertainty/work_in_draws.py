"""The limits on field work, where draws differ in crews, capacity and how fast cover builds up.

Capacity and resources must hold in every draw. `reachable` holds at the nominal values: in a draw,
work past it is wasted.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.planning.limit_status import LIMIT_TOLERANCE
from controlplan.planning.problem import Problem
from controlplan.planning.work_limits import WorkLimit


def work_limits_kept(
    nominal: Problem, values: Mapping[str, Array], plan: Array
) -> dict[str, Array]:
    """Each capacity and resource, by its text at the nominal values, to the draws that keep it."""
    system = nominal.outbreak.system
    if not len(system.programmes):
        return {}
    work = system.field_work_for(system.inputs_for(nominal.scenario, values))
    levels = plan[len(nominal.past) :, system.programmes]
    used = nominal.outbreak.field_work.uses.any(axis=1)
    reached = {"capacity": levels.max(axis=0), "resource": (work.uses @ levels.T).max(axis=-1)}
    capped = np.isfinite(nominal.outbreak.field_work.capacity)
    kept = {
        "capacity": iter((reached["capacity"] <= work.capacity * (1 + LIMIT_TOLERANCE)).T[capped]),
        "resource": iter((reached["resource"] <= work.resources * (1 + LIMIT_TOLERANCE)).T[used]),
    }
    limits = (limit for limit in nominal.work_limits.limits if limit.kind in kept)
    return {limit.text: next(kept[limit.kind]) for limit in limits}


def ceilings_of(draw: Problem, nominal: Problem) -> list[WorkLimit]:
    """The draw's `reachable` limits that a plan may pass while it keeps the nominal ones."""
    own, given = (
        [limit for limit in each.work_limits.limits if limit.kind == "reachable"]
        for each in (draw, nominal)
    )
    return [
        mine
        for mine, theirs in zip(own, given, strict=True)
        if (mine.carried > theirs.carried).any()
        or np.any(mine.left - mine.bound > theirs.left - theirs.bound)
    ]


def shared_limits(draws: Sequence[Problem], nominal: Problem) -> list[WorkLimit]:
    """Those that one plan must keep for all the draws, without any that another implies."""
    found = list(nominal.work_limits.limits)
    for limit in (each for draw in draws for each in draw.work_limits.limits):
        if limit.kind != "reachable" and not any(_implies(other, limit) for other in found):
            found = [other for other in found if not _implies(limit, other)] + [limit]
    return found


def _implies(one: WorkLimit, other: WorkLimit) -> bool:
    if one.kind != other.kind or not np.array_equal(one.controls, other.controls):
        return False
    return bool((one.per_unit * other.bound >= other.per_unit * one.bound).all())
