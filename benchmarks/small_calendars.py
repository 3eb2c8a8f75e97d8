"""Seeded scheduling problems that are small enough to solve by trying every calendar."""

from __future__ import annotations

from dataclasses import replace
from itertools import groupby, product
from typing import Any

import numpy as np

import controlplan
from benchmarks.measuring import CASES
from controlplan.planning.decision_variables import DecisionVariables
from controlplan.planning.evaluation import evaluate
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.scenario.scenario import Control, Scenario

_MAXIMA = {"insecticide": 0.15, "prevention": 0.5}
_AIMS = ("cost", "cost on a budget", "burden on a budget", "spend under a cap", "peak on a budget")


def small_case(seed: int) -> Scenario:
    """The town in a few long periods. Seeds go through each aim, and then through each layout."""
    random = np.random.default_rng(seed)
    aim, layout = _AIMS[seed % len(_AIMS)], seed // len(_AIMS) % 4
    # Periods, and each control's number of levels; 0 leaves it continuous.
    periods, counts = [(12, [1]), (8, [2]), (6, [1, 1]), (6, [1, 0])][layout]
    length, controls = 7 * int(random.integers(1, 3)), {}
    for (name, most), count in zip(_MAXIMA.items(), counts, strict=False):
        power = random.choice([1, 2]) if count else 2
        controls[name] = {"max": most, "cost": f"9000 * ({name} / {most})^{power}"}
        if count:
            controls[name]["campaign"] = {
                "levels": [most * (n + 1) / count for n in range(count)],
                "min_run": int(random.integers(1, 4)),
                "min_rest": int(random.integers(1, 3)),
                "max_starts": int(random.integers(1, 4)),
                "start_cost": float(random.choice([0, 3000, 20000])),
            }
    changes: dict[str, Any] = {
        "controls": controls,
        "compare": None,
        "time": {"horizon": periods * length, "period": length},
        "memory.order": float(random.choice([1, 0.9, 0.8, 0.6])),
        "costs.illness": f"{random.uniform(10, 100):.0f} * (I_h + 0.2 * A_h)",
        "costs.discount": float(random.choice([0, 0.1])),
        "minimize": "peak(I_h)" if "peak" in aim else aim.split()[0],
    }
    if "budget" in aim:
        changes["limits.budget"] = round(random.uniform(0.3, 0.7) * 9000 * periods * length)
    if "cap" in aim:
        problem = Problem(
            controlplan.load(CASES / "town.yaml", changes | {"minimize": "peak(I_h)"})
        )
        low, high = (evaluate(problem, problem.held(u)).peak for u in (problem.highest, None))
        changes["limits.always"] = [f"I_h <= {low * (high / low) ** random.uniform(0.2, 0.7):.4g}"]
    return controlplan.load(CASES / "town.yaml", changes)


def exhaustive_objective(scenario: Scenario) -> float:
    """The lowest of all calendars. Nothing here comes from the scheduler, its rules included."""
    problem, best = Problem(scenario), np.inf
    budget, time = scenario.limits.budget, scenario.time
    groups = np.where(
        [each.campaign is None for each in scenario.controls], np.arange(time.periods)[:, None], -1
    )
    for columns in product(*(_columns(each, time.periods) for each in scenario.controls)):
        plan = np.array([levels for levels, _ in columns]).T
        charges = np.sum([charges for _, charges in columns], axis=0)
        left = None if budget is None else budget - charges.sum()
        if left is not None and left <= 0:
            continue
        rest = problem.changed(limits=replace(scenario.limits, budget=left))
        found = evaluate(rest, plan)
        if (groups >= 0).any() and (left is None or found.spend < left):
            found = (
                Planner(rest, DecisionVariables(rest, groups, plan)).local_optima()[0].evaluation
            )
        if found.feasible:
            years = np.arange(time.periods) * time.period / 365.25
            paid = charges @ (1 + scenario.costs.discount) ** -years
            best = min(best, found.objective + paid * (scenario.goal.kind in ("cost", "spend")))
    return best


def _columns(control: Control, periods: int) -> list[tuple[tuple[float, ...], list[float]]]:
    """Each allowed sequence of levels, with the start cost that falls in each period."""
    rules, found = control.campaign, []
    if rules is None:
        return [((0.0,) * periods, [0.0] * periods)]
    for levels in product((0.0, *rules.levels), repeat=periods):
        text = "".join("x" if level else "." for level in levels)
        lengths = [len(list(stretch)) for _, stretch in groupby(text.strip("."))]
        runs, rests = lengths[::2], lengths[1::2]
        if (
            all(run >= rules.min_run for run in runs)
            and all(rest >= rules.min_rest for rest in rests)
            and (rules.max_starts is None or len(runs) <= rules.max_starts)
        ):
            starts = [f".{text}"[k : k + 2] == ".x" for k in range(periods)]
            found.append((levels, [rules.start_cost * start for start in starts]))
    return found
