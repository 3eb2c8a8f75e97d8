"""Planning from a later date: which periods are over, and what was done in them."""

from __future__ import annotations

import datetime
import math
import re
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np

from controlplan.errors import InputError, Location, NoPlanError
from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.problem import Problem
from controlplan.scenario.scenario import Scenario, Time

Moment = datetime.date | float
_OPTION = Location(key="--from")


@dataclass(frozen=True)
class Past:
    problem: Problem
    """With the periods that are over frozen."""
    spend: float
    carried_on: Array | None
    """The whole plan that the user brought, where it goes on after the past."""
    warnings: list[str]

    @property
    def end(self) -> float:
        return self.problem.scenario.time.edges[len(self.problem.past)]


def read_moment(given: object) -> Moment:
    """A date, `today`, or a time in the scenario's unit."""
    if isinstance(given, datetime.datetime):
        given = given.date().isoformat()
    if isinstance(given, datetime.date):
        return given
    if isinstance(given, str | Real) and not isinstance(given, bool):
        text = str(given).strip()
        if text.casefold() == "today":
            return datetime.date.today()
        try:
            if parts := re.fullmatch(r"(\d{4})-(\d\d?)-(\d\d?)", text):
                return datetime.date(*map(int, parts.groups()))
            if math.isfinite(float(text)):
                return float(text)
        except ValueError:
            pass
    raise InputError(
        "expected a date as year-month-day (2016-01-31), 'today', or a time in the scenario's "
        f"unit, not {given!r}.",
        _OPTION,
    )


def frozen_past(scenario: Scenario, moment: Moment, used: Mapping[str, Array] | None) -> Past:
    """Freeze every period that began before `moment`, at the levels `used`, or idle."""
    time = scenario.time
    gone, warnings = _periods_gone(time, moment)
    whole = Problem(scenario)
    plan, covered = whole.held(), 0
    for name, column in (used or {}).items():
        covered = len(column)
        plan[:covered, whole.controls.index(name)] = column
    if covered < gone and scenario.controls:
        span = f"from {_words(time, time.edges[covered])} until {_words(time, time.edges[gone])}"
        cure = "If any were used, give their levels with --plan."
        if used:
            cure = "The plan given has no rows for that time: add them if controls were used."
        warnings.append(f"Controls are taken to have been idle {span}. {cure}")
    warnings += _check_levels(scenario, plan, gone)

    problem = Problem(scenario, past=plan[:gone])
    idle = evaluate(problem, problem.held())
    spend = float(idle.spend_by_period[:gone].sum())
    _refuse_overspent(idle, spend)
    if gone and scenario.goal.kind == "peak" and idle.peak_time <= time.edges[gone]:
        warnings.append(
            "The highest peak already lies in the past, so no plan can lower it. "
            "To plan for the time ahead, minimize cost or burden."
        )
    return Past(problem, spend, plan if covered > gone else None, warnings)


def _periods_gone(time: Time, moment: Moment) -> tuple[int, list[str]]:
    starts: list[Moment] = [*time.edges[: time.periods]]
    if isinstance(moment, datetime.date):
        if time.start is None:
            raise InputError(
                "the scenario has no dates. Set time.start to the date of time 0, or give the "
                f"{time.unit}s since then, as in --from {time.edges[1]:g}.",
                _OPTION,
            )
        starts = [time.date(start) or time.start for start in time.edges[: time.periods]]
        given = str(moment)
    else:
        given = f"{time.unit} {moment:.10g}"
        # A time copied from a report has been rounded.
        near = (s for s in time.edges if math.isclose(s, moment, abs_tol=time.period / 1000))
        moment = next(near, moment)
    if moment < starts[0]:  # type: ignore[operator]
        problem = f"{given} is before the scenario starts ({_words(time, 0)})."
        raise InputError(f"{problem} Leave out --from to plan the whole horizon.", _OPTION)
    gone = bisect_left(starts, moment)
    if gone == time.periods:
        last = _words(time, time.edges[time.periods - 1])
        problem = f"no period is left to plan from {given}: the last one begins on {last}."
        raise InputError(f"{problem} Lengthen time.horizon, or give an earlier date.", _OPTION)
    if starts[gone] == moment:
        return gone, []
    before, after = (_words(time, time.edges[period]) for period in (gone - 1, gone))
    return gone, [
        f"The period that began on {before} is under way on {given} and keeps its levels, so the "
        f"new plan begins on {after}."
    ]


def _words(time: Time, moment: float) -> str:
    return str(time.date(moment) or f"{time.unit} {moment:g}")


def _check_levels(scenario: Scenario, plan: Array, gone: int) -> list[str]:
    warnings = []
    for control, column in zip(scenario.controls, plan.T, strict=True):
        if column.min() < 0 and control.name in scenario.memory.raised:
            problem = f"{control.name} is raised to the order, so give it levels of 0 or more."
            raise InputError(problem, Location(key="--plan"))
        outside = np.flatnonzero(column != np.clip(column, control.minimum, control.maximum))
        if len(outside) and outside[0] < gone:
            when = _words(scenario.time, scenario.time.edges[outside[0]])
            warnings.append(
                f"The past has {control.name} at {column[outside[0]]:g} from {when}, outside its "
                f"bounds of {control.minimum:g} to {control.maximum:g}. It is taken as given."
            )
    return warnings


def _refuse_overspent(idle: Evaluation, spend: float) -> None:
    budget = idle.problem.scenario.limits.budget
    if budget is None or spend <= budget or (standing := idle.limit_statuses[-1]).kept:
        return
    raise NoPlanError(
        "infeasible",
        f"The budget of {budget:,.12g} is already overspent: the past cost {spend:,.12g}. "
        "Past spend counts against limits.budget, so set it to that sum plus what is left to "
        "spend.",
        {"limits": [replace(standing, reached=spend, slack=budget - spend).as_row()]},
    )
