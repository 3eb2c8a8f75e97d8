"""Which campaign rules stand between a continuous plan and a calendar that keeps the limits."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from controlplan.decisions.calendars.audit import WithStartCosts, broken_rules, rule_key
from controlplan.decisions.calendars.rules import Campaigns, allowed_levels
from controlplan.decisions.calendars.searching import Allowance, Searched, searched
from controlplan.errors import NoPlanError
from controlplan.language.messages import ntr, tr
from controlplan.language.wording import listed, number, sentences
from controlplan.model.symbolic import Array
from controlplan.planning.problem import Problem
from controlplan.planning.search import LocalOptimum, Search
from controlplan.progress import announce
from controlplan.scenario.scenario import Campaign

_BRIEF = Allowance(for_all=10_000, for_improving=30_000, limits_only=True)
_LIFTED = Campaign()

Rule = tuple[int, str]
"""A control's index, and a key of its campaign."""


def no_calendar(search: Search, optima: Sequence[LocalOptimum], failed: Searched) -> NoPlanError:
    """Lift the rules, all together and then one by one, and name those that make the difference."""
    problem, nearest = search.problem, failed.best

    def without(rules: Sequence[Rule], plans: list[Array]) -> WithStartCosts | None:
        announce(tr("Looking for the rule that cannot be met"))
        eased = _eased(problem, rules)
        found = searched(Search(eased), Campaigns(eased), optima[:1], plans, _BRIEF).best
        return found if found.feasible else None

    rules = _liftable(problem, failed.trials.campaigns)
    witness = without(rules, [nearest.plan]) if rules else None
    if witness is None:
        blamed = [(control, "levels") for control in failed.trials.campaigns.ruled]
        cure = sentences(
            tr("Lifting the other rules did not help.") if rules else "",
            tr("A continuous plan keeps the limits, so list more levels, or ease the limit."),
        )
    else:
        plans = [witness.plan, nearest.plan]
        blamed = [rule for rule in rules if len(rules) == 1 or without([rule], plans)]
        cure = ntr(
            "Without that rule there is a calendar, so ease that, or ease the limit.",
            "Without any one of those rules there is a calendar, so ease that, or ease the limit.",
            len(blamed),
        )
        if not blamed:
            blamed = _needed_by(problem, witness, rules)
            cure = tr("Without those rules there is a calendar, so ease that, or ease the limit.")

    broken = [each for each in nearest.limit_statuses if not each.kept]
    misses = listed(
        tr("{limit} comes to {amount}", limit=each.limit, amount=number(each.reached, 6))
        for each in broken
    )
    stated = {
        "limits": listed(each.limit for each in nearest.limit_statuses),
        "rules": ", ".join(_stated(problem, rule) for rule in blamed),
    }
    message = sentences(
        tr("No calendar keeps {limits} under {rules}.", **stated)
        if failed.proved
        else tr("No calendar was found that keeps {limits} under {rules}.", **stated),
        tr("In the nearest, {misses}.", misses=misses),
        cure,
    )
    details = {
        "limits": [each.as_row() for each in broken],
        "rules": [rule_key(problem.scenario.controls[control], key) for control, key in blamed],
        "proved": failed.proved,
    }
    return NoPlanError("infeasible", message, details)


def _liftable(problem: Problem, campaigns: Campaigns) -> list[Rule]:
    keys = ["min_run", "min_rest", "max_starts"]
    keys += [] if problem.scenario.limits.budget is None else ["start_cost"]
    return [
        (control, key)
        for control in campaigns.ruled
        for key in keys
        if getattr(problem.scenario.controls[control].campaign, key) != getattr(_LIFTED, key)
    ]


def _eased(problem: Problem, rules: Sequence[Rule]) -> Problem:
    controls = list(problem.scenario.controls)
    for index, key in rules:
        campaign = replace(controls[index].campaign or _LIFTED, **{key: getattr(_LIFTED, key)})
        controls[index] = replace(controls[index], campaign=campaign)
    return problem.changed(controls=tuple(controls))


def _needed_by(problem: Problem, witness: WithStartCosts, rules: list[Rule]) -> list[Rule]:
    """Those of the lifted rules that this calendar breaks, or whose starts it did not pay for."""
    broken, controls = broken_rules(problem.scenario, witness.plan), problem.scenario.controls
    used = (witness.plan != problem.idle).any(axis=0)
    return [
        (control, key)
        for control, key in rules
        if rule_key(controls[control], key) in broken or (key == "start_cost" and used[control])
    ] or rules


def _stated(problem: Problem, rule: Rule) -> str:
    control, key = problem.scenario.controls[rule[0]], rule[1]
    values = allowed_levels(control) if key == "levels" else [getattr(control.campaign, key)]
    return f"{rule_key(control, key)} ({', '.join(f'{value:.12g}' for value in values)})"
