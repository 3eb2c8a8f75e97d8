"""A calendar of rounds that keeps each control's campaign rules."""

from __future__ import annotations

from typing import Any

from controlplan.commands.common import record
from controlplan.commands.comparison_record import comparison_record
from controlplan.commands.plan_record import plan_record, plan_warnings
from controlplan.decisions.calendars.audit import WithStartCosts, broken_rules, rounds_of, rule_key
from controlplan.decisions.calendars.rules import allowed_levels, is_ruled
from controlplan.decisions.calendars.scheduling import Scheduled, best_calendar
from controlplan.planning.comparison import Alternative
from controlplan.planning.problem import Problem
from controlplan.result import Result
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario


def schedule(scenario: Scenario) -> Result:
    """Find a calendar with a low objective that keeps the campaign rules and the limits.

    `status` is `optimal` only where every calendar was simulated. Raises `NoPlanError`, naming the
    rule or the limit, where no calendar is found.
    """
    scenario = load(scenario)
    _need_rules(scenario)
    found = best_calendar(Problem(scenario))
    calendar = found.calendar
    alternatives = [
        *found.alternatives,
        Alternative("optimal", "optimal", found.relaxed),
        Alternative("calendar", "calendar", calendar),
    ]
    compared, more = comparison_record(alternatives)
    for row, alternative in zip(compared["comparison"], alternatives, strict=True):
        row["broken_rules"] = broken_rules(scenario, alternative.evaluation.plan)
    data = {"status": "optimal" if found.proved else "feasible", **plan_record(calendar)}
    data |= _relaxed_record(found) | _calendar_record(calendar) | compared
    data["check"]["calendars_tried"] = found.tried
    warnings = [*_rule_warnings(scenario), *found.warnings, *more, *plan_warnings(calendar)]
    return Result(data | record("schedule", scenario, warnings=warnings))


def _need_rules(scenario: Scenario) -> None:
    if any(map(is_ruled, scenario.controls)):
        return
    movable = [each.name for each in scenario.controls if each.minimum < each.maximum]
    if not movable:
        problem = "there is nothing to schedule. Add a control whose max is above its min."
        raise scenario.error("controls", problem)
    raise scenario.error(
        "controls",
        "no control has campaign rules, so there are no rounds to schedule. Add them, as in "
        f"--set 'controls.{movable[-1]}.campaign={{min_run: 2}}', or start from "
        "'controlplan init town-campaign'. For a plan without rules, use 'controlplan optimize'.",
    )


def _relaxed_record(found: Scheduled) -> dict[str, Any]:
    relaxed, problem = found.relaxed, found.relaxed.problem
    excess = found.calendar.objective - relaxed.objective
    levels = dict(zip(problem.controls, relaxed.plan.T, strict=True))
    return {
        "relaxed_objective": relaxed.objective,
        "gap": excess / abs(relaxed.objective) if relaxed.objective else None if excess else 0.0,
        "relaxed_plan": {"time": relaxed.mesh.edges[: problem.periods], **levels},
    }


def _calendar_record(calendar: WithStartCosts) -> dict[str, Any]:
    scenario, edges = calendar.problem.scenario, calendar.mesh.edges
    rounds = [
        {
            "control": scenario.controls[each.control].name,
            "level": each.level,
            "start": edges[each.first],
            "end": edges[each.stop],
            "periods": each.stop - each.first,
            "is_start": each.is_start,
            "start_cost": calendar.start_costs[each.first, each.control],
            "spend": calendar.spend_by_period[each.first : each.stop, each.control].sum(),
        }
        for each in rounds_of(scenario, calendar.plan)
    ]
    campaigns = [
        {
            "control": control.name,
            **vars(control.campaign),
            "levels": sorted(allowed_levels(control)),
            "starts": sum(each["is_start"] for each in rounds if each["control"] == control.name),
        }
        for control in scenario.controls
        if control.campaign
    ]
    return {"rounds": rounds, "campaigns": campaigns, "start_costs": calendar.start_costs.sum()}


def _rule_warnings(scenario: Scenario) -> list[str]:
    warnings, periods = [], scenario.time.periods
    for control in filter(is_ruled, scenario.controls):
        campaign = control.campaign
        assert campaign is not None
        if campaign.min_run > periods:
            warnings.append(
                f"{rule_key(control, 'min_run')} is {campaign.min_run} periods, and the horizon "
                f"has only {periods}, so {control.name} can never run. Shorten the run, which is "
                "counted in periods, or lengthen time.horizon."
            )
        elif not campaign.levels:
            warnings.append(
                f"{rule_key(control, 'levels')} is not given, so {control.name} runs at its "
                "maximum or not at all. List any levels in between that a team can keep to."
            )
    return warnings
