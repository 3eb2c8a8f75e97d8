"""The optimal plan for every subset of the controls and programmes, each in all places."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from controlplan.decisions.solved import Solved, solve
from controlplan.decisions.tasks import Run, Site
from controlplan.errors import NoPlanError
from controlplan.language.messages import tr
from controlplan.language.wording import listed
from controlplan.planning.evaluation import COST_TOLERANCE, evaluate
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.scenario.scenario import Scenario, name_and_place

MOST_CONTROLS = 10
Subset = tuple[str, ...]


@dataclass(frozen=True)
class Strategy:
    controls: Subset
    solved: Solved | None
    failure: NoPlanError | None = None
    """Why it is no option. No action has figures even then, since the others are set beside it."""
    same_as: Subset | None = None
    """The smaller strategy whose plan this is, where the further controls add nothing."""


def optimal_strategies(scenario: Scenario, run: Run) -> list[Strategy]:
    """No action, then every subset by size."""
    names = _free_controls(scenario)
    found: dict[Subset, Strategy] = {(): _no_action(scenario)}
    for size in range(1, len(names) + 1):
        subsets = list(combinations(names, size))
        smaller = [_best_within(subset, found.values()) for subset in subsets]
        tasks = [
            Site(scenario.document).task(
                controls=subset,
                starts=[best.solved.plan] if best and best.solved and best.controls else [],
            )
            for subset, best in zip(subsets, smaller, strict=True)
        ]
        activity = tr("Planning with {some} of {all} controls", some=size, all=len(names))
        for subset, outcome in zip(subsets, run(_plan, tasks, activity=activity), strict=True):
            if isinstance(outcome.error, NoPlanError):
                found[subset] = Strategy(subset, None, outcome.error)
            else:
                found[subset] = Strategy(subset, Solved.from_json(outcome.unwrap()))
    return reconciled(scenario, list(found.values()))


def reconciled(scenario: Scenario, found: list[Strategy]) -> list[Strategy]:
    """Give each strategy the best plan found with its controls, by whichever search.

    A gain too small for the check to confirm is no gain, so the smaller strategy's plan stands.
    Such strategies then tie exactly, and rounding never makes up a ratio between them.
    """
    plans: dict[Subset, list[Solved]] = {}
    for each in found:
        if each.solved and not each.failure:
            plans.setdefault(_controls_used(scenario, each.solved), []).append(each.solved)
    settled: list[Strategy] = []
    for each in found:
        own = min(plans.get(each.controls, ()), key=lambda solved: solved.objective, default=None)
        smaller = _best_within(each.controls, settled)
        if each.failure and not own:
            settled.append(each)
        elif smaller and smaller.solved and not (own and _beats(scenario, own, smaller.solved)):
            settled.append(Strategy(each.controls, smaller.solved, same_as=smaller.controls))
        else:
            settled.append(Strategy(each.controls, own))
    return settled


def _beats(scenario: Scenario, plan: Solved, other: Solved) -> bool:
    """Where the objective leaves spend out, as a peak does, a tie goes to the cheaper plan."""
    gain, noise = other.objective - plan.objective, COST_TOLERANCE * abs(other.objective)
    is_cheaper = scenario.goal.kind in ("burden", "peak") and plan.spend < 0.99 * other.spend
    return gain > noise or (gain >= -noise and is_cheaper)


def _controls_used(scenario: Scenario, solved: Solved) -> Subset:
    levels = zip(scenario.controls, solved.plan.T, strict=True)
    used = {name_and_place(each.name)[0] for each, column in levels if (column != each.idle).any()}
    return tuple(name for name in _free_controls(scenario) if name in used)


def _best_within(subset: Subset, strategies: Iterable[Strategy]) -> Strategy | None:
    """Of equals the first, which is the smallest."""
    within = [
        (each.solved.objective, each)
        for each in strategies
        if each.solved and not each.failure and set(each.controls) < set(subset)
    ]
    return min(within, key=lambda pair: pair[0])[1] if within else None


def _free_controls(scenario: Scenario) -> list[str]:
    free = {name_and_place(c.name)[0] for c in scenario.controls if c.minimum < c.maximum}
    everyone = dict.fromkeys(name_and_place(each.name)[0] for each in scenario.controls)
    names = [name for name in everyone if name in free]
    if not names:
        problem = tr("there is no control to choose. Add one whose max is above its min.")
        raise scenario.error("controls", problem)
    if len(names) > MOST_CONTROLS:
        raise scenario.error(
            "controls",
            tr(
                "{controls} controls make {strategies:,} strategies. Leave at most {most} free: "
                "remove the others, or give them equal min and max.",
                controls=len(names),
                strategies=2 ** len(names) - 1,
                most=MOST_CONTROLS,
            ),
        )
    return names


def _no_action(scenario: Scenario) -> Strategy:
    problem = Problem(scenario)
    idle = evaluate(problem, problem.held())
    broken = listed(each.limit for each in idle.limit_statuses if not each.kept)
    failure = (
        NoPlanError("infeasible", tr("It breaks {limits}.", limits=broken)) if broken else None
    )
    return Strategy((), Solved.of(idle, idle), failure)


def _plan(task: dict[str, Any]) -> dict[str, Any]:
    scenario = Site.scenario_of(task)
    controls = tuple(
        each
        if name_and_place(each.name)[0] in task["controls"]
        else replace(each, minimum=each.idle, maximum=each.idle)
        for each in scenario.controls
    )
    planner = Planner(Problem(replace(scenario, controls=controls)))
    return solve(planner, [np.array(plan) for plan in task["starts"]], rivals=True).as_json()
