"""A plan beside constant programmes, thresholds and its own rebound, as the keys of a result."""

from __future__ import annotations

from typing import Any

import numpy as np

from controlplan.analysis.reproduction_number import why_no_reproduction_number
from controlplan.analysis.thresholds import thresholds
from controlplan.commands.plan_record import effective_reproduction, reproduction_numbers, totals
from controlplan.errors import ControlplanError
from controlplan.language.wording import percent
from controlplan.planning.comparison import Alternative
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.outputs import peak_expression
from controlplan.planning.rebound import averted, rebound
from controlplan.progress import announce
from controlplan.report.dates import Calendar

_NOTABLE_REBOUND = 0.05


def comparison_record(alternatives: list[Alternative]) -> tuple[dict[str, Any], list[str]]:
    """The keys and their warnings. No action is the first programme, and the plan is the last."""
    no_action, plan = alternatives[0].evaluation, alternatives[-1].evaluation
    announce("Comparing with thresholds, and looking past the horizon")
    returned, warnings = _rebound(plan, no_action)
    rows = [_row(alternative, no_action) for alternative in alternatives]
    return {"comparison": rows, **thresholds_record(no_action), "rebound": returned}, warnings


def _row(alternative: Alternative, no_action: Evaluation) -> dict[str, Any]:
    evaluation, levels = alternative.evaluation, alternative.levels
    problem, fall = evaluation.problem, averted(evaluation, no_action)
    broken = [standing.limit for standing in evaluation.limit_statuses if not standing.kept]
    ahead = evaluation.plan[len(problem.past) :]
    for control, column in zip(problem.scenario.controls, ahead.T, strict=True):
        broken += [f"{control.name} <= {control.maximum:g}"] * int(column.max() > control.maximum)
        broken += [f"{control.name} >= {control.minimum:g}"] * int(column.min() < control.minimum)
    return {
        "name": alternative.name,
        "kind": alternative.kind,
        **totals(evaluation),
        "averted": fall,
        "cost_per_averted": (evaluation.spend - no_action.spend) / fall if fall > 0 else None,
        "broken_limits": broken,
        "levels": None if levels is None else dict(zip(problem.controls, levels, strict=True)),
        **reproduction_numbers(problem, levels),
        "curves": {
            "peak_of": evaluation.peak_curve if peak_expression(problem.scenario) else None,
            "outcome": evaluation.outcome_curve,
        },
    }


def thresholds_record(no_action: Evaluation) -> dict[str, Any]:
    problem, scenario = no_action.problem, no_action.problem.scenario
    if why_no_reproduction_number(scenario):
        return {"thresholds": dict.fromkeys(problem.controls), "threshold_levels": []}
    found = thresholds(scenario, problem.outbreak.values)
    rows = []
    for name, threshold in found.items():
        rows.append({"origin": "scenario", **_held(no_action, name, threshold.level)})
        rows += [
            {
                "origin": "published",
                "statement": each.statement,
                **_held(no_action, name, each.level),
            }
            for each in scenario.model.published_thresholds
            if each.control == name
        ]
    within = {name: each.level if each.within_bounds else None for name, each in found.items()}
    return {"thresholds": within, "threshold_levels": rows}


def _held(no_action: Evaluation, control: str, level: float | None) -> dict[str, Any]:
    """What comes of holding one control at a level, the others idle."""
    row: dict[str, Any] = {"control": control, "level": level}
    row |= dict.fromkeys(("within_bounds", "R0", "ends_transmission"))
    row |= dict.fromkeys(("spend", "averted", "controlled_from"))
    if level is None:
        return row
    problem = no_action.problem
    levels = problem.levels_from({control: level})
    plan, number = problem.held(levels), reproduction_numbers(problem, levels)["R0"]
    ends = None if number is None or np.isnan(number) else number <= 1 + 1e-8
    row |= {"within_bounds": problem.allows(plan), "R0": number, "ends_transmission": ends}
    try:
        held = (
            no_action if (levels == problem.idle).all() else evaluate(problem, plan, no_action.mesh)
        )
    except ControlplanError:  # Far past its bounds, a control may make the model meaningless.
        return row
    row |= {"spend": held.spend, "averted": averted(held, no_action)}
    effective = effective_reproduction(held)
    if effective is not None:
        above = np.flatnonzero(~(effective[: problem.periods] <= 1 + 1e-6))
        first = above[-1] + 1 if len(above) else 0
        row["controlled_from"] = held.mesh.edges[first] if first < problem.periods else None
    return row


def _rebound(plan: Evaluation, no_action: Evaluation) -> tuple[dict[str, Any] | None, list[str]]:
    scenario = plan.problem.scenario
    try:
        found = rebound(plan, no_action)
    except ControlplanError as error:
        return None, [f"What happens after the plan ends could not be simulated: {error}"]
    if found is None:
        return None, []
    warnings = []
    if found.share >= _NOTABLE_REBOUND and (scenario.model.infected or scenario.model.outcome):
        time = scenario.time
        until = Calendar(time.unit, time.period, time.start).moment(found.until)
        warnings.append(
            f"Once the controls stop, {'all' if found.share >= 1 else percent(found.share)} of the "
            f"{scenario.model.outcome or 'burden'} averted would come back by {until}. "
            "Set time.follow_up to plan for that time too."
        )
    return {
        "until": found.until,
        "averted": found.within_run,
        "averted_until": found.averted_until,
        "share": found.share,
    }, warnings
