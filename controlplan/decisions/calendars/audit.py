"""Any plan read against the campaign rules as the scenario states them.

This shares no logic with the search, so it is also the check on the search's answer.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import Evaluation
from controlplan.scenario.scenario import Control, Scenario, name_and_place


@dataclass(frozen=True)
class Round:
    """One control at one level, from period `first` up to, but not including, `stop`."""

    control: int
    level: float
    first: int
    stop: int
    is_start: bool


def rounds_of(scenario: Scenario, plan: Array) -> list[Round]:
    """Those of the controls that have campaign rules, earliest first."""
    rounds = []
    for index, control in enumerate(scenario.controls):
        first, before = 0, control.idle
        for level, periods in groupby(plan[:, index].tolist() if control.campaign else ()):
            stop = first + len(list(periods))
            if level != control.idle:
                rounds.append(Round(index, level, first, stop, before == control.idle))
            first, before = stop, level
    return sorted(rounds, key=lambda each: (each.first, each.control))


def broken_rules(scenario: Scenario, plan: Array) -> list[str]:
    """Dotted keys, such as `controls.insecticide.campaign.min_run`."""
    rounds = rounds_of(scenario, plan)
    keys = (
        rule_key(control, rule)
        for index, control in enumerate(scenario.controls)
        for rule in _broken(control, [each for each in rounds if each.control == index])
    )
    return list(dict.fromkeys(keys))


def rule_key(control: Control, rule: str) -> str:
    """As the scenario writes it, which is once for all places."""
    section = "programmes" if control.programme else "controls"
    return f"{section}.{name_and_place(control.name)[0]}.campaign.{rule}"


def _broken(control: Control, rounds: list[Round]) -> Iterator[str]:
    campaign, runs = control.campaign, list[tuple[int, int]]()
    if campaign is None:
        return
    for each in rounds:
        runs.append((each.first if each.is_start else runs.pop()[0], each.stop))
    if any(each.level not in (campaign.levels or [control.maximum]) for each in rounds):
        yield "levels"
    if any(stop - first < campaign.min_run for first, stop in runs):
        yield "min_run"
    if any(first - stop < campaign.min_rest for (_, stop), (first, _) in pairwise(runs)):
        yield "min_rest"
    if campaign.max_starts is not None and len(runs) > campaign.max_starts:
        yield "max_starts"


class WithStartCosts(Evaluation):
    """An evaluation in which each start is paid for, at the beginning of its period."""

    def __init__(self, running: Evaluation) -> None:
        vars(self).update(vars(running))
        vars(self).pop("limit_statuses", None)
        self.running = running
        """The same run without the start costs."""
        scenario = self.problem.scenario
        self.start_costs = np.zeros_like(running.spend_by_period)
        """(periods, controls) undiscounted."""
        for each in rounds_of(scenario, self.plan):
            campaign = scenario.controls[each.control].campaign
            if campaign and each.is_start:
                self.start_costs[each.first, each.control] = campaign.start_cost
        discounted = self.start_costs.sum(axis=1) * self.problem.discount(self.mesh.edges[:-1])
        self.spend_by_period = running.spend_by_period + self.start_costs
        self.discounted_spend_by_period = running.discounted_spend_by_period + discounted

    @property
    def objective_error(self) -> float:
        return self.running.objective_error  # Start costs are exact.
