"""A continuous problem that no calendar can beat, and that knows what the listed levels cost.

A calendar pays only for listed levels, so the cost in between may be anything. The straight line
between two is what alternating them costs, which under a convex cost is more than holding their
mean. A run lasts at most the horizon, so each moment of it also bears that share of a start.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from controlplan.decisions.calendars.rules import Campaigns, Rules
from controlplan.errors import NoPlanError
from controlplan.model.expression import Expression, Node, Operation
from controlplan.model.symbolic import Array
from controlplan.planning.planner import Planner
from controlplan.planning.search import LocalOptimum
from controlplan.progress import listening
from controlplan.scenario.scenario import Control

_ROUNDING = 0.04
"""The width of a corner, as a share of the least distance between two levels."""


def relaxed_optima(campaigns: Campaigns, starts: Sequence[Array]) -> list[LocalOptimum]:
    """Where `starts` lead, best first, among those that keep the limits."""
    scenario = campaigns.problem.scenario
    controls = list(scenario.controls)
    for rules in campaigns.rules:
        controls[rules.control] = _relaxed(controls[rules.control], rules, scenario.time.horizon)
    try:
        with listening(None):
            planner = Planner(campaigns.problem.changed(controls=tuple(controls)))
            found = planner.local_optima(starts, usual_starts=False)
    except NoPlanError:
        return []
    return [each for each in found if each.evaluation.feasible]


def _relaxed(control: Control, rules: Rules, horizon: float) -> Control:
    levels = sorted(rules.levels) if rules.max_starts else [control.idle]
    width = _ROUNDING * min((high - low for low, high in pairwise(levels)), default=0.0)

    def cost_at(level: float) -> Node:
        start = rules.start_cost / horizon * (level != control.idle)
        return _node("+", _substituted(control.cost.tree, control.name, level), start)

    def beyond(level: float) -> Node:
        """max(u − level, 0) with its corner rounded, yet exact at every listed level."""
        over = _node("-", control.name, level)
        if level == levels[0]:
            return over
        twice = _node("+", 1.0, _node("tanh", _node("/", over, width)))
        return _node("*", over, _node("/", twice, 2.0))

    cost = cost_at(levels[0])
    before: Node = 0.0
    for low, high in pairwise(levels):
        slope = _node("/", _node("-", cost_at(high), cost_at(low)), high - low)
        cost, before = _node("+", cost, _node("*", _node("-", slope, before), beyond(low))), slope
    return replace(control, maximum=levels[-1], cost=Expression(control.cost.text, cost))


def _node(name: str, *operands: Node) -> Node:
    return Operation(name, operands)


def _substituted(node: Node, name: str, value: float) -> Node:
    if isinstance(node, Operation):
        return _node(node.name, *(_substituted(each, name, value) for each in node.operands))
    return float(value) if node == name else node
