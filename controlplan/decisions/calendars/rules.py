"""Campaign rules in the form that a search needs: for many calendars at once.

A calendar is an array (periods, ruled controls) of indices into each control's `levels`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product

import numpy as np
from numpy.typing import ArrayLike

from controlplan.decisions.calendars.audit import rule_key
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.planning.problem import Problem
from controlplan.scenario.scenario import Control


@dataclass(frozen=True)
class Rules:
    """Those of one control."""

    control: int
    levels: tuple[float, ...]
    """Idle comes first."""
    min_run: int
    min_rest: int
    max_starts: int
    start_cost: float
    opens: int = 0
    """The first period after any lead time."""

    def kept_by(self, columns: Array) -> Array:
        """For `columns` (..., periods) of a calendar."""
        running = np.ascontiguousarray(np.moveaxis(columns > 0, -1, 0))
        starts, stops = running.copy(), running[:-1] & ~running[1:]
        starts[1:] &= ~running[:-1]
        broken = running[: self.opens].any(axis=0)
        broken |= starts[len(running) - self.min_run + 1 :].any(axis=0)
        for later in range(1, self.min_run):
            broken |= (starts[:-later] & ~running[later:]).any(axis=0)
        for later in range(1, self.min_rest):
            broken |= (stops[:-later] & running[later + 1 :]).any(axis=0)
        return ~broken & (starts.sum(axis=0) <= self.max_starts)

    def columns(self, periods: int, starts: int = 0) -> Iterator[tuple[int, ...]]:
        """Every way to fill so many periods, after so many `starts` and a full rest."""
        yield (0,) * periods
        if starts == self.max_starts:
            return
        for left in range(self.min_run, periods + 1 - (0 if starts else self.opens)):
            for length in range(self.min_run, left + 1):
                rest = min(self.min_rest, left - length)
                for run in product(range(1, len(self.levels)), repeat=length):
                    head = (0,) * (periods - left) + run + (0,) * rest
                    for tail in self.columns(left - length - rest, starts + 1):
                        yield head + tail


def is_ruled(control: Control) -> bool:
    return control.campaign is not None and control.minimum < control.maximum


class Campaigns:
    """The rules of every ruled control in a problem. The other controls stay continuous."""

    def __init__(self, problem: Problem) -> None:
        self.problem, controls = problem, problem.scenario.controls
        self.rules = [_rules(problem, at) for at, each in enumerate(controls) if is_ruled(each)]
        self.ruled = [rules.control for rules in self.rules]
        self.idle = np.zeros((problem.periods, len(self.rules)), dtype=np.int16)

    def constant(self, levels: ArrayLike) -> Array:
        """The calendar that holds these (ruled controls,) from the end of each one's lead time."""
        is_open = np.arange(len(self.idle))[:, None] >= [rules.opens for rules in self.rules]
        return (is_open * np.asarray(levels)).astype(self.idle.dtype)

    def kept_by(self, calendars: Array) -> Array:
        """For `calendars` (..., periods, ruled controls)."""
        kept = [rules.kept_by(calendars[..., at]) for at, rules in enumerate(self.rules)]
        return np.all(kept, axis=0)

    def start_costs(self, calendars: Array) -> Array:
        """(..., periods) undiscounted."""
        starts = calendars > 0
        starts[..., 1:, :] &= calendars[..., :-1, :] == 0
        costs = np.array([rules.start_cost for rules in self.rules])
        return (starts.reshape(-1, len(costs)) @ costs).reshape(starts.shape[:-1])

    def laid_over(self, plan: Array, calendar: Array) -> Array:
        """The plan, with the calendar's levels for the ruled controls."""
        plan = plan.copy()
        for rules, column in zip(self.rules, calendar.T, strict=True):
            plan[:, rules.control] = np.array(rules.levels)[column]
        return plan

    def calendar_of(self, plan: Array) -> Array | None:
        """`None` where the plan breaks a rule."""
        calendar = self.idle.copy()
        for at, rules in enumerate(self.rules):
            matches = plan[:, rules.control, None] == rules.levels
            if not matches.any(axis=1).all():
                return None
            calendar[:, at] = matches.argmax(axis=1)
        return calendar if self.kept_by(calendar) else None

    def every_calendar(self, at_most: int) -> Array | None:
        """(calendars, periods, ruled controls), or `None` where there are more."""
        columns = []
        for rules in self.rules:
            columns.append(list(islice(rules.columns(self.problem.periods), at_most + 1)))
            at_most //= len(columns[-1])
            if not at_most:
                return None
        return np.array(list(product(*columns)), dtype=self.idle.dtype).swapaxes(1, 2)


def allowed_levels(control: Control) -> tuple[float, ...]:
    """Idle, and then the listed levels. Where none is listed, the control runs at its maximum."""
    listed = (control.campaign and control.campaign.levels) or (control.maximum,)
    return tuple(dict.fromkeys((control.idle, *listed)))


def _rules(problem: Problem, index: int) -> Rules:
    control, periods = problem.scenario.controls[index], problem.periods
    campaign, levels = control.campaign, allowed_levels(control)
    assert campaign is not None
    if not np.isfinite(levels).all():
        raise problem.scenario.error(
            rule_key(control, "levels"),
            tr("this control has no maximum to run at. List its levels, as in levels: [0.5, 1]."),
        )
    opens = int(problem.opens[index])
    most = periods if campaign.max_starts is None else min(campaign.max_starts, periods)
    can_run = len(levels) > 1 and campaign.min_run <= periods - opens
    run, rest = min(campaign.min_run, periods), min(campaign.min_rest, periods)
    return Rules(index, levels, run, rest, most if can_run else 0, campaign.start_cost, opens)
