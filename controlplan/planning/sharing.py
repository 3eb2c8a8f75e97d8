"""Simpler ways to share the effort among places, each judged on the linked system."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal

import numpy as np

from controlplan.errors import NoPlanError
from controlplan.language.messages import tr
from controlplan.model.expression import Expression
from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.optimum import optimal_plan
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.progress import announce
from controlplan.scenario.places import alone
from controlplan.scenario.scenario import at_place, name_and_place

Rule = Literal["population", "cases", "alone"]
_HALVINGS = 20
_LARGEST_FACTOR = 1e4


def outcomes(evaluation: Evaluation) -> Array:
    """(places,)"""
    outcome = evaluation.problem.scenario.model.outcome
    return np.array([at.counts[outcome] if outcome else at.burden for at in evaluation.by_place])


def shared_plans(joint: Evaluation, no_action: Evaluation) -> dict[Rule, Evaluation]:
    """By `population` and by `cases` without action, the joint plan's money goes to other places.

    `alone` is each place's own optimum, made as if nobody travelled.
    """
    problem, scenario = joint.problem, joint.problem.scenario
    if len(scenario.places) < 2 or not scenario.controls:
        return {}
    people = np.array([place.population or 0.0 for place in scenario.places])
    claims: dict[Rule, Array] = {"population": people, "cases": outcomes(no_action)}
    plans = {
        rule: _in_proportion(joint, claim / claim.sum())
        for rule, claim in claims.items()
        if claim.sum() > 0
    }
    claim = people if people.sum() > 0 else np.ones(len(scenario.places))
    plans["alone"] = _each_alone(no_action, claim / claim.sum())
    return {rule: evaluate(problem, plan, no_action.mesh) for rule, plan in plans.items()}


def _in_proportion(joint: Evaluation, shares: Array) -> Array:
    """Every place follows the joint plan's average calendar, scaled until it spends its share."""
    problem, gone = joint.problem, len(joint.problem.past)
    bare, places = np.array([name_and_place(name) for name in problem.controls]).T
    own = np.array([place.name for place in problem.scenario.places])[:, None] == places
    size = np.ones(len(bare))
    size[problem.outbreak.field_work.columns] = problem.outbreak.field_work.target
    calendar = (joint.plan - problem.idle)[gone:] / np.maximum(size, 1e-300)
    weight = joint.spend_by_period[gone:].sum(axis=0) @ own.T @ own
    alike = (bare[:, None] == bare) * (weight[:, None] if weight.any() else 1.0)
    calendar = size * (calendar @ alike) / np.maximum(alike.sum(axis=0), 1e-300)

    def plan(factors: Array) -> Array:
        levels = problem.held()
        scaled = problem.idle + (factors @ own) * calendar
        levels[gone:] = np.clip(scaled, problem.lowest, problem.highest)
        return levels

    base = _spend(joint, problem.held()) @ own.T
    allowance = base + shares * (_spend(joint, joint.plan).sum() - base.sum())
    low, high = (np.full(len(shares), sign * np.log(_LARGEST_FACTOR)) for sign in (-1, 1))
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        fits = _spend(joint, plan(np.exp(middle))) @ own.T <= allowance
        low, high = np.where(fits, middle, low), np.where(fits, high, middle)
    factors = np.where(low > -np.log(_LARGEST_FACTOR), np.exp(low), 0.0)
    return problem.work_limits.trimmed(plan(factors))


def _spend(joint: Evaluation, plan: Array) -> Array:
    """(controls,) about what `plan` costs, at the joint plan's states in mid-period."""
    problem, run = joint.problem, joint.run
    states, _, moments, inputs = run.arguments
    ahead = slice(len(problem.past), problem.periods)
    middles = ((run.mesh.first + run.mesh.last) // 2)[ahead]
    forcing = problem.outbreak.system.forcing_for(plan[ahead], inputs)
    read = problem.outputs.at(states[middles, -1], forcing, moments[middles, -1], inputs)
    return np.diff(run.mesh.edges)[ahead] @ read[:, problem.outputs.costs]


def _each_alone(idle: Evaluation, shares: Array) -> Array:
    """Each has its share of the budget that is left, and of the resources."""
    problem, scenario, plan = idle.problem, idle.problem.scenario, idle.plan.copy()
    index = {name: at for at, name in enumerate(problem.controls)}
    amounts = dict(zip(scenario.resources, problem.outbreak.field_work.resources, strict=True))
    for done, (place, share) in enumerate(zip(idle.by_place, shares, strict=True)):
        announce(tr("Planning each place alone"), done, len(shares))
        single, limits = alone(scenario, place.name), {}
        if (budget := scenario.limits.budget) is not None:
            limits["budget"] = place.spend + share * max(budget - idle.spend, 0.0)
        single = replace(
            single,
            limits=replace(single.limits, **limits),
            resources={name: Expression.of(share * amount) for name, amount in amounts.items()},
        )
        columns = [index[at_place(control.name, place.name)] for control in single.controls]
        planner = Planner(Problem(single, past=problem.past[:, columns]))
        unplanned = planner.search.no_action
        if unplanned.feasible and not unplanned.objective:
            continue
        try:
            plan[:, columns] = optimal_plan(planner, rivals=[unplanned]).evaluation.plan
        except NoPlanError:  # Its share cannot keep its limits: the row will show them broken.
            plan[:, columns] = planner.constants.mix().plan
    return plan
