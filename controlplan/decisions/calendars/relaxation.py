"""A continuous problem that no calendar can beat, and that knows what the listed levels cost.

A calendar pays only for listed levels, so the cost in between may be anything. The straight line
between them is what alternating two levels costs, where the scenario's own curve would be cheaper.
A run lasts at most the horizon, so each moment of it also bears at least that share of a start.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

from controlplan.decisions.calendars.rules import Campaigns, Rules
from controlplan.model.expression import Expression, Node, Operation
from controlplan.planning.problem import Problem
from controlplan.scenario.scenario import Control


def relaxed_problem(campaigns: Campaigns) -> Problem:
    scenario = campaigns.problem.scenario
    controls = list(scenario.controls)
    for rules in campaigns.rules:
        controls[rules.control] = _relaxed(controls[rules.control], rules, scenario.time.horizon)
    return campaigns.problem.changed(controls=tuple(controls))


def _relaxed(control: Control, rules: Rules, horizon: float) -> Control:
    levels = sorted(rules.levels) if rules.max_starts else [control.idle]

    def cost_at(level: float) -> Node:
        start = rules.start_cost / horizon * (level != control.idle)
        return Operation("+", (_substituted(control.cost.tree, control.name, level), start))

    cost = cost_at(levels[0])
    for low, high in pairwise(levels):
        level: Node = control.name
        level = Operation("max", (level, low)) if low > levels[0] else level
        level = Operation("min", (level, high)) if high < levels[-1] else level
        share = Operation("/", (Operation("-", (level, low)), high - low))
        rise = Operation("-", (cost_at(high), cost_at(low)))
        cost = Operation("+", (cost, Operation("*", (share, rise))))
    return replace(control, maximum=levels[-1], cost=Expression(control.cost.text, cost))


def _substituted(node: Node, name: str, value: float) -> Node:
    if isinstance(node, Operation):
        return Operation(node.name, tuple(_substituted(n, name, value) for n in node.operands))
    return float(value) if node == name else node
