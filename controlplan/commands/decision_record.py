"""What the results of `strategies`, `frontier` and `allocate` say of each of their plans."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from controlplan.commands.plan_record import plan_warnings
from controlplan.decisions.solved import Solved
from controlplan.errors import InputError, Location
from controlplan.parallel import Outcome, run_tasks
from controlplan.planning.evaluation import evaluate
from controlplan.planning.problem import Problem
from controlplan.planning.rebound import rebound
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario

Row = dict[str, Any]
_NOTABLE_REBOUND = 0.05


def amount(value: object, option: str) -> float:
    """A sum of money given as an option."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise InputError(
            f"expected a sum of money, 0 or more, not {value!r}.", Location(key=option)
        )
    return float(value)


def figures(solved: Solved | None) -> Row:
    if solved is None:
        return dict.fromkeys(("spend", "burden", "counts", "averted"))
    return {key: getattr(solved, key) for key in ("spend", "burden", "counts", "averted")}


def evidence(scenario: Scenario, solved: Solved | None) -> Row:
    """The plan and its check. `add_rebounds` fills in `rebound`."""
    if solved is None:
        return dict.fromkeys(("rebound", "check", "plan"))
    levels = zip(scenario.controls, solved.plan.T, strict=True)
    return {
        "rebound": None,
        "check": {
            "objective_error": solved.objective_error,
            "optimality_residual": solved.residual,
        },
        "plan": {
            "time": scenario.time.edges[: scenario.time.periods],
            **{control.name: column for control, column in levels},
        },
    }


def add_rebounds(
    scenario: Scenario,
    rows: Mapping[str, Row],
    run: Callable[..., list[Outcome]] = run_tasks,
) -> list[str]:
    """Look past the horizon for each row that has a plan, and return the warnings on them all.

    `rows` are keyed by the words that name them in a warning.
    """
    planned = {label: row for label, row in rows.items() if row["plan"]}
    tasks = [
        {
            "scenario": scenario.document,
            "changes": row.get("changes"),
            "levels": [row["plan"][control.name] for control in scenario.controls],
        }
        for row in planned.values()
    ]
    outcomes = run(_review, tasks, activity="Looking past the horizon")
    alike: dict[str, list[tuple[str, str]]] = {}
    for (label, row), outcome in zip(planned.items(), outcomes, strict=True):
        if outcome.error:
            said = [f"What happens after the plan ends could not be simulated: {outcome.error}"]
        else:
            row["rebound"], said = outcome.value["rebound"], outcome.value["warnings"]
        for warning in said:
            kind = "".join(letter for letter in warning if not letter.isdigit())
            alike.setdefault(kind, []).append((label, warning))
    return [*map(_once, alike.values()), *_rebound_warning(scenario, planned)]


def _once(said: Sequence[tuple[str, str]]) -> str:
    label, warning = said[0]
    others = len(said) - 1
    more = f" (and likewise for {others} more)" if others else ""
    return f"For {label}{more}: {warning}"


def _rebound_warning(scenario: Scenario, rows: Mapping[str, Row]) -> list[str]:
    shares = {label: row["rebound"] or 0.0 for label, row in rows.items()}
    notable = [label for label, share in shares.items() if share >= _NOTABLE_REBOUND]
    if not notable or not (scenario.model.infected or scenario.model.outcome):
        return []
    worst = max(notable, key=lambda label: shares[label])
    time = scenario.time
    return [
        f"With controls idle after the plan, {_NOTABLE_REBOUND:.0%} or more of the averted "
        f"{scenario.model.outcome or 'burden'} would come back by {time.unit} "
        f"{2 * time.edges[-1]:g} in {len(notable)} of the {len(rows)} plans: {shares[worst]:.0%} "
        f"for {worst}. Set time.follow_up to make the plans answer for that time too."
    ]


def _review(task: dict[str, Any]) -> dict[str, Any]:
    problem = Problem(load(task["scenario"], task["changes"]))
    levels = np.array(task["levels"], dtype=float).reshape(-1, problem.periods).T
    plan = evaluate(problem, levels)
    found = rebound(plan, evaluate(problem, problem.held()))
    return {"rebound": found and found.share, "warnings": plan_warnings(plan)}
