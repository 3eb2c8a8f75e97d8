"""Planning from a later date: which periods are over, and what was done in them."""

from __future__ import annotations

import datetime
import math
import re
from bisect import bisect_left
from dataclasses import dataclass, replace
from numbers import Real

import numpy as np

from controlplan.commands.level_checks import from_lead_times, refuse_negative
from controlplan.commands.plan_file import GivenPlan
from controlplan.errors import InputError, Location, NoPlanError
from controlplan.language.messages import tr
from controlplan.language.wording import number, sentences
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
        tr(
            "expected a date as year-month-day (2016-01-31), 'today', or a time in the scenario's "
            "unit, not {given}.",
            given=repr(given),
        ),
        _OPTION,
    )


def frozen_past(scenario: Scenario, moment: Moment, used: GivenPlan | None) -> Past:
    """Freeze every period that began before `moment`, at the levels `used`, or idle."""
    time = scenario.time
    gone, warnings = _periods_gone(time, moment)
    whole = Problem(scenario)
    plan, covered = whole.held(), 0
    for name, column in (used.levels if used else {}).items():
        covered = max(covered, len(column))
        plan[: len(column), whole.controls.index(name)] = column
    covered = max(covered, bisect_left(time.edges, time.plan_from - time.period / 2))
    if covered < gone and scenario.controls:
        finding = tr(
            "Controls are taken to have been idle from {start} until {end}.",
            start=_words(time, time.edges[covered]),
            end=_words(time, time.edges[gone]),
        )
        cure = tr("If any were used, give their levels with --plan.")
        if used:
            cure = tr("The plan given has no rows for that time: add them if controls were used.")
        warnings.append(sentences(finding, cure))
    refuse_negative(whole, plan)
    plan, early = from_lead_times(whole, plan)
    warnings += [*(used.warnings if used else ()), *early, *_beyond_bounds(whole, plan, gone)]

    problem = Problem(scenario, past=plan[:gone])
    idle = evaluate(problem, problem.held())
    spend = float(idle.spend_by_period[:gone].sum())
    _refuse_overspent(idle, spend)
    if gone and scenario.goal.kind == "peak" and idle.peak_time <= time.edges[gone]:
        warnings.append(
            tr(
                "The highest peak already lies in the past, so no plan can lower it. "
                "To plan for the time ahead, minimize cost or burden."
            )
        )
    return Past(problem, spend, plan if covered > gone else None, warnings)


def _periods_gone(time: Time, moment: Moment) -> tuple[int, list[str]]:
    starts: list[Moment] = [*time.edges[: time.periods]]
    if isinstance(moment, datetime.date):
        if time.start is None:
            problem = tr(
                "the scenario has no dates. Set time.start to the date of time 0, or give the "
                "time since then, as in --from {time}.",
                time=f"{time.edges[1]:g}",
            )
            raise InputError(problem, _OPTION)
        starts = [time.date(start) or time.start for start in time.edges[: time.periods]]
        given = str(moment)
    else:
        given = _time_words(time, moment)
        # A time copied from a report has been rounded.
        near = (s for s in time.edges if math.isclose(s, moment, abs_tol=time.period / 1000))
        moment = next(near, moment)
    if moment < starts[0]:  # type: ignore[operator]
        problem = tr(
            "{given} is before the scenario starts ({start}). Leave out --from to plan the whole "
            "horizon.",
            given=given,
            start=_words(time, 0),
        )
        raise InputError(problem, _OPTION)
    gone = bisect_left(starts, moment)
    if gone == time.periods:
        problem = tr(
            "no period is left to plan from {given}: the last one begins on {last}. Lengthen "
            "time.horizon, or give an earlier date.",
            given=given,
            last=_words(time, time.edges[time.periods - 1]),
        )
        raise InputError(problem, _OPTION)
    if starts[gone] == moment:
        return gone, []
    return gone, [
        tr(
            "The period that began on {before} is under way on {given} and keeps its levels, so "
            "the new plan begins on {after}.",
            before=_words(time, time.edges[gone - 1]),
            given=given,
            after=_words(time, time.edges[gone]),
        )
    ]


def _words(time: Time, moment: float) -> str:
    """As --from takes it."""
    day = time.date(moment)
    return str(day) if day else _time_words(time, moment)


def _time_words(time: Time, moment: float) -> str:
    if time.unit == "day":
        return tr("day {time:.10g}", time=moment)
    if time.unit == "week":
        return tr("week {time:.10g}", time=moment)
    return tr("year {time:.10g}", time=moment)


def _beyond_bounds(problem: Problem, plan: Array, gone: int) -> list[str]:
    time, warnings = problem.scenario.time, []
    for control, column in zip(problem.scenario.controls, plan[:gone].T, strict=True):
        outside = np.flatnonzero(column != np.clip(column, control.minimum, control.maximum))
        if len(outside) and not control.programme:
            warnings.append(
                tr(
                    "The past has {name} at {level:g} from {start}, outside its bounds of {low:g} "
                    "to {high:g}. It is taken as given.",
                    name=control.name,
                    level=float(column[outside[0]]),
                    start=_words(time, time.edges[outside[0]]),
                    low=control.minimum,
                    high=control.maximum,
                )
            )
    done = np.where(np.arange(len(plan))[:, None] < gone, plan, problem.idle)
    return warnings + [
        tr(
            "The past work breaks the limit {limit}: it comes to {reached}. It is taken as given, "
            "but cover stops at what is reachable.",
            limit=status.limit,
            reached=number(status.reached, 4),
        )
        for status in (limit.status(done) for limit in problem.work_limits.limits)
        if not status.kept
    ]


def _refuse_overspent(idle: Evaluation, spend: float) -> None:
    budget = idle.problem.scenario.limits.budget
    if budget is None or spend <= budget or (status := idle.limit_statuses[-1]).kept:
        return
    raise NoPlanError(
        "infeasible",
        tr(
            "The budget of {budget:,.12g} is already overspent: the past cost {spend:,.12g}. Past "
            "spend counts against limits.budget, so set it to that sum plus what is left to spend.",
            budget=budget,
            spend=spend,
        ),
        {"limits": [replace(status, reached=spend, slack=budget - spend).as_row()]},
    )
