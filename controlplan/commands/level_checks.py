"""Where a plan of the user's own goes beyond what the scenario allows."""

from __future__ import annotations

import numpy as np

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.language.wording import number, percent
from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import Evaluation
from controlplan.planning.problem import Problem
from controlplan.report.dates import Calendar


def refuse_negative(problem: Problem, plan: Array) -> None:
    for control, column in zip(problem.scenario.controls, plan.T, strict=True):
        if column.min() < 0 and control.programme:
            words = tr("work cannot be below 0. Give 0 or more.")
            raise InputError(words, Location(key=control.name))
        if column.min() < 0 and control.name in problem.scenario.memory.raised:
            words = tr("a level below 0 cannot be raised to the order. Give 0 or more.")
            raise InputError(words, Location(key=control.name))


def from_lead_times(problem: Problem, plan: Array) -> tuple[Array, list[str]]:
    """The plan without work before each programme's lead time, and a warning where it had any."""
    time = problem.scenario.time
    calendar = Calendar(time.unit, time.period, time.start)
    early = (np.arange(problem.periods)[:, None] < problem.opens) & (plan != problem.idle)
    warnings = [
        tr(
            "Work on {name} counts only {since}, after its lead time: earlier work is neither "
            "done nor paid for. If it can start sooner, lower its lead_time.",
            name=problem.controls[at],
            since=calendar.since(time.edges[problem.opens[at]]),
        )
        for at in np.flatnonzero(early.any(axis=0))
    ]
    return np.where(early, problem.idle, plan), warnings


def bound_warnings(problem: Problem, plan: Array) -> list[str]:
    """Of controls. A programme's bounds are among the limits."""
    return [
        tr(
            "{name} is set outside its bounds, {low:g} to {high:g}.",
            name=control.name,
            low=control.minimum,
            high=control.maximum,
        )
        for control, column in zip(problem.scenario.controls, plan.T, strict=True)
        if not control.programme
        and not np.all((control.minimum <= column) & (column <= control.maximum))
    ]


def broken_limit_warnings(plan: Evaluation) -> list[str]:
    problem, warnings = plan.problem, []
    of_work = {limit.text: limit for limit in problem.work_limits.limits}
    for status in plan.limit_statuses:
        if status.kept:
            continue
        if status.kind == "reachable":
            warning = tr(
                "This plan would take the cover of {name} to {cover}, and only {reachable} can be "
                "reached. The work beyond that is paid for and has no effect.",
                name=problem.controls[of_work[status.limit].controls[0]],
                cover=percent(status.reached, 3),
                reachable=percent(status.bound, 3),
            )
        elif status.kind in ("capacity", "resource"):
            warning = tr(
                "This plan needs more than the teams have: it breaks the limit {limit}, and comes "
                "to {reached}. It is simulated as if they had enough.",
                limit=status.limit,
                reached=number(status.reached, 4),
            )
        else:
            warning = tr(
                "This plan breaks the limit {limit}: it comes to {reached}.",
                limit=status.limit,
                reached=number(status.reached, 7),
            )
        warnings.append(warning)
    return warnings
