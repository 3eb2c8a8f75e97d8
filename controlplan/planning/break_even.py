"""The share of its stated effect at which a programme only just pays."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from controlplan.dynamics.march import CLOSELY, Run, UnsolvedElement, march
from controlplan.model.expression import Expression, Operation
from controlplan.model.symbolic import Array
from controlplan.planning.cost_totals import CostTotals
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.problem import Problem
from controlplan.scenario.scenario import Control, Scenario, name_and_place

_TOLERANCE = 5e-4


def break_even(plan: Evaluation) -> dict[str, float | None]:
    """For each programme, in all places together: `None` where it is unused, or has no such share.

    Only a total cost weighs a programme's price against its effect, so other goals have none.
    """
    problem = plan.problem
    names = np.array([name_and_place(name)[0] for name in problem.controls])
    programmes = [str(name) for name in names[problem.outbreak.field_work.columns]]
    found: dict[str, float | None] = dict.fromkeys(programmes)
    if not found or problem.scenario.goal.kind != "cost":
        return found
    scalable = _with_shares(problem.scenario)
    units = np.diff(plan.mesh.edges)[: problem.periods, None] * plan.plan
    for name in found:
        if units[len(problem.past) :, names == name].sum() >= 0.5:
            without = plan.plan.copy()
            without[len(problem.past) :, names == name] = 0.0
            found[name] = _share_that_pays(plan, without, scalable, _share_of(name))
    return found


def _share_of(programme: str) -> str:
    """A parameter's name that no scenario can hold."""
    return f"share of {name_and_place(programme)[0]}"


def _with_shares(scenario: Scenario) -> Scenario:
    """Each programme's effects times a parameter, so that one graph serves every trial."""

    def scaled(effects: Mapping[str, Expression], share: str) -> dict[str, Expression]:
        return {
            name: Expression(size.text, Operation("*", (share, size.tree)))
            for name, size in effects.items()
        }

    def changed(control: Control) -> Control:
        if (programme := control.programme) is None:
            return control
        share = _share_of(control.name)
        cuts, adds = scaled(programme.cuts, share), scaled(programme.adds, share)
        return replace(control, programme=replace(programme, cuts=cuts, adds=adds))

    shares = {
        _share_of(each.name): Expression.of(1) for each in scenario.controls if each.programme
    }
    controls = tuple(map(changed, scenario.controls))
    return replace(scenario, parameters={**shares, **scenario.parameters}, controls=controls)


def _share_that_pays(
    plan: Evaluation, without: Array, scalable: Scenario, parameter: str
) -> float | None:
    problem = plan.problem
    # Near the root the outbreak is as large as without the programme, so that mesh holds both.
    left_out = evaluate(problem, without, plan.mesh)
    weights, near = left_out.coarse.run.weights, left_out.coarse.run
    changed = (without != plan.plan).any(axis=0)
    running = CostTotals(problem, plan.run)
    start_costs = (plan.spend_by_period - running.spend_by_period)[:, changed].sum(axis=1)
    charged = float(start_costs @ problem.discount(plan.mesh.edges[:-1]))
    acts_anyway = left_out.run.cover[:, changed[problem.outbreak.field_work.columns]].any()

    def objective(varied: Problem, levels: Array) -> float:
        nonlocal near
        forcing = varied.outbreak.forcing(levels, weights.mesh)
        try:
            run: Run = march(varied.outbreak, weights, forcing, near, CLOSELY)
        except UnsolvedElement:
            return evaluate(varied, levels, left_out.mesh).objective
        near = run
        return CostTotals(varied, run).objective

    def loss(share: float) -> float:
        varied = Problem(scalable, {**problem.outbreak.values, parameter: share}, problem.past)
        rival = objective(varied, without) if acts_anyway else left_out.coarse.objective
        return objective(varied, plan.plan) + charged - rival

    at_full = running.objective + charged - left_out.objective
    at_none = loss(0.0)
    return _root(loss, at_none, at_full) if at_none > 0 > at_full else None


def _root(function: Callable[[float], float], at_0: float, at_1: float) -> float:
    """By false position, with Anderson and Björck's weight on an end that stays."""
    (kept, at_kept), (last, at_last) = (0.0, at_0), (1.0, at_1)
    for _ in range(30):
        trial = last - at_last * (last - kept) / (at_last - at_kept)
        if abs(trial - last) <= _TOLERANCE and abs(at_last) <= 0.01 * at_0:
            break
        value = function(trial)
        if value * at_last < 0:
            kept, at_kept = last, at_last
        else:
            weight = 1 - value / at_last
            at_kept *= weight if weight > 0 else 0.5
        last, at_last = trial, value
    return trial
