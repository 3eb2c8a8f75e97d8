"""A plan beside its alternatives, the thresholds and what lasts, as the keys of a result."""

from __future__ import annotations

import numpy as np

from controlplan.commands.lasting_record import lasting_record
from controlplan.commands.plan_record import reproduction_numbers, totals
from controlplan.commands.thresholds_record import thresholds_record
from controlplan.language.messages import tr
from controlplan.planning.break_even import break_even
from controlplan.planning.comparison import Alternative
from controlplan.planning.evaluation import Evaluation
from controlplan.planning.lasting import averted
from controlplan.planning.outputs import peak_expression
from controlplan.progress import announce
from controlplan.results import optimize as records

_UNSEEN = 1e-4


def comparison_record(alternatives: list[Alternative]) -> tuple[records.Comparison, list[str]]:
    """The keys and their warnings. No action is the first alternative, and the plan is the last."""
    no_action, plan = alternatives[0].evaluation, alternatives[-1].evaluation
    announce(tr("Comparing with thresholds, and looking past the horizon"))
    lasting, warnings = lasting_record(plan, no_action)
    return {
        "comparison": [_row(alternative, no_action) for alternative in alternatives],
        **thresholds_record(no_action),
        **lasting,
        "break_even": break_even(plan),
    }, warnings


def _row(alternative: Alternative, no_action: Evaluation) -> records.Alternative:
    evaluation, levels = alternative.evaluation, alternative.levels
    problem, fall = evaluation.problem, averted(evaluation, no_action)
    has_peak = peak_expression(problem.scenario) is not None
    may_repeat = alternative.kind in ("alone", "best constant", "maximum")
    return {
        "name": alternative.name,
        "kind": alternative.kind,
        **totals(evaluation),
        "averted": fall,
        "cost_per_averted": (evaluation.spend - no_action.spend) / fall if fall > 0 else None,
        "broken_limits": _broken_limits(evaluation),
        "levels": None
        if levels is None
        else dict(zip(problem.controls, levels.tolist(), strict=True)),
        **reproduction_numbers(problem, levels),
        "curves": {
            "peak_of": evaluation.peak_curve.tolist() if has_peak else None,
            "outcome": evaluation.outcome_curve.tolist(),
        },
        "repeats_no_action": may_repeat and _alike(evaluation, no_action),
    }


def _broken_limits(evaluation: Evaluation) -> list[str]:
    problem = evaluation.problem
    broken = [status.limit for status in evaluation.limit_statuses if not status.kept]
    ahead = evaluation.plan[len(problem.past) :]
    for control, column in zip(problem.scenario.controls, ahead.T, strict=True):
        if column.max() > control.maximum and not control.programme:
            broken.append(f"{control.name} <= {control.maximum:g}")
        if column.min() < control.minimum:
            broken.append(f"{control.name} >= {control.minimum:g}")
    return broken


def _alike(plan: Evaluation, no_action: Evaluation) -> bool:
    if same_levels(plan, no_action):
        return True
    money = _UNSEEN * (abs(no_action.burden) + abs(no_action.spend))
    return (
        abs(plan.spend - no_action.spend) + abs(plan.burden - no_action.burden) <= money
        and abs(plan.outcome - no_action.outcome) <= _UNSEEN * abs(no_action.outcome)
        and abs(plan.objective - no_action.objective) <= _UNSEEN * abs(no_action.objective)
        and plan.feasible == no_action.feasible
    )


def same_levels(one: Evaluation, other: Evaluation) -> bool:
    """Whether two plans differ by no more than a solver's rounding."""
    ranges = one.problem.highest - one.problem.lowest
    scale = np.where(np.isfinite(ranges), ranges, np.maximum(np.abs(one.plan).max(axis=0), 1.0))
    return bool((np.abs(one.plan - other.plan) <= 1e-6 * scale).all())
