"""A calendar of rounds that keeps each control's campaign rules."""

from __future__ import annotations

from controlplan.commands.common import record
from controlplan.commands.comparison_record import comparison_record
from controlplan.commands.field_work_record import work_order_warnings
from controlplan.commands.plan_record import plan_record, plan_warnings
from controlplan.decisions.calendars.audit import WithStartCosts, broken_rules, rounds_of, rule_key
from controlplan.decisions.calendars.rules import allowed_levels, is_ruled
from controlplan.decisions.calendars.scheduling import best_calendar
from controlplan.language.messages import tr
from controlplan.planning.comparison import Alternative
from controlplan.planning.problem import Problem
from controlplan.public import public
from controlplan.result import Result
from controlplan.results.schedule import CampaignRules, Round, ScheduleRecord
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario, name_and_place


@public
def schedule(scenario: Scenario, *, language: str | None = None) -> Result:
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
    warnings = [*_rule_warnings(scenario), *found.warnings, *more, *plan_warnings(calendar)]
    planned, rounds, problem = plan_record(calendar), _rounds(calendar), calendar.problem
    warnings += work_order_warnings(planned, calendar)
    data: ScheduleRecord = {
        "status": "optimal" if found.proved else "feasible",
        **planned,
        "relaxed_objective": found.relaxed.objective,
        "gap": found.excess_over(found.relaxed.objective),
        "bound": found.bound,
        "search_gap": found.excess_over(found.bound),
        "relaxed_plan": {
            "time": scenario.time.edges[: problem.periods],
            **dict(zip(problem.controls, found.relaxed.plan.T.tolist(), strict=True)),
        },
        "rounds": rounds,
        "campaigns": _campaigns(scenario, rounds),
        "start_costs": float(calendar.start_costs.sum()),
        **compared,
        **record("schedule", scenario, warnings=warnings),
    }
    data["check"]["calendars_tried"] = found.tried
    return Result(data)


def _need_rules(scenario: Scenario) -> None:
    if any(map(is_ruled, scenario.controls)):
        return
    movable = [each for each in scenario.controls if each.minimum < each.maximum]
    if not movable:
        problem = tr("there is nothing to schedule. Add a control whose max is above its min.")
        raise scenario.error("controls", problem)
    key = rule_key(movable[-1], "").removesuffix(".")
    problem = tr(
        "no control has campaign rules, so there are no rounds to schedule. Add them, as in "
        "{option}, or start from 'controlplan init town-campaign'. For a plan without rules, use "
        "'controlplan optimize'.",
        option=f"--set '{key}={{min_run: 2}}'",
    )
    raise scenario.error(key.partition(".")[0], problem)


def _rounds(calendar: WithStartCosts) -> list[Round]:
    scenario = calendar.problem.scenario
    edges = scenario.time.edges
    return [
        {
            "control": scenario.controls[each.control].name,
            "level": each.level,
            "start": edges[each.first],
            "end": edges[each.stop],
            "periods": each.stop - each.first,
            "is_start": each.is_start,
            "start_cost": float(calendar.start_costs[each.first, each.control]),
            "spend": float(calendar.spend_by_period[each.first : each.stop, each.control].sum()),
        }
        for each in rounds_of(scenario, calendar.plan)
    ]


def _campaigns(scenario: Scenario, rounds: list[Round]) -> list[CampaignRules]:
    return [
        {
            "control": control.name,
            "levels": sorted(allowed_levels(control)),
            "min_run": campaign.min_run,
            "min_rest": campaign.min_rest,
            "max_starts": campaign.max_starts,
            "start_cost": campaign.start_cost,
            "starts": sum(each["is_start"] for each in rounds if each["control"] == control.name),
        }
        for control in scenario.controls
        if (campaign := control.campaign)
    ]


def _rule_warnings(scenario: Scenario) -> list[str]:
    warnings, periods = [], scenario.time.periods
    for control in filter(is_ruled, scenario.controls):
        campaign, name = control.campaign, name_and_place(control.name)[0]
        assert campaign is not None
        if campaign.min_run > periods:
            warnings.append(
                tr(
                    "{key} is {run} periods, and the horizon has only {periods}, so {name} can "
                    "never run. Shorten the run, which is counted in periods, or lengthen "
                    "time.horizon.",
                    key=rule_key(control, "min_run"),
                    run=campaign.min_run,
                    periods=periods,
                    name=name,
                )
            )
        elif not campaign.levels:
            warnings.append(
                tr(
                    "{key} is not given, so {name} runs at its maximum or not at all. List any "
                    "levels in between that a team can keep to.",
                    key=rule_key(control, "levels"),
                    name=name,
                )
            )
    return warnings
