"""What the results of `strategies`, `frontier` and `allocate` say of each of their plans."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np

from controlplan.commands.field_work_record import field_work_record, work_order_warnings
from controlplan.commands.plan_record import plan_warnings
from controlplan.decisions.solved import Solved
from controlplan.decisions.staying import Effect
from controlplan.decisions.tasks import Run, Site
from controlplan.errors import ControlplanError, InputError, Location
from controlplan.language.messages import Message, recipe_of, said_again, tr
from controlplan.language.wording import count_name, number, percent, sentences, time_unit
from controlplan.parallel import run_tasks
from controlplan.planning.evaluation import evaluate
from controlplan.planning.lasting import NOTABLE_SHARE, Sequel
from controlplan.planning.problem import Problem
from controlplan.results.decisions import Figures, PlanRow, Staying
from controlplan.results.plan import OrdersCheck, WorkOrder
from controlplan.scenario.scenario import Scenario
from controlplan.uncertainty.failures import reason_for

_PLANS_PER_TASK = 32


def amount(value: object, option: str) -> float:
    """A sum of money given as an option."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        problem = tr("expected a sum of money, 0 or more, not {value}.", value=repr(value))
        raise InputError(problem, Location(key=option))
    return float(value)


def budget_text(budget: float) -> str:
    """In full, since near budgets must be told apart."""
    return number(budget, 12)


@dataclass(frozen=True)
class Review:
    """A plan simulated once more, and past its horizon."""

    effect: Effect | None = None
    """`None` where the longer run failed."""
    follow_up: float | None = None
    warnings: Sequence[str] = ()
    work_orders: list[WorkOrder] = field(default_factory=list)
    orders_check: OrdersCheck | None = None


def reviewed(
    plans: Iterable[tuple[Site, Iterable[Solved]]],
    to_carry_out: Collection[Solved] = (),
    run: Run = run_tasks,
) -> dict[Solved, Review]:
    """The plans of one site share its runs without action. Those `to_carry_out` get work orders."""
    batches, tasks = [], []
    for site, given in plans:
        distinct = list(dict.fromkeys(given))
        for first in range(0, len(distinct), _PLANS_PER_TASK):
            batches.append(batch := distinct[first : first + _PLANS_PER_TASK])
            ordered = [each in to_carry_out for each in batch]
            tasks.append(site.task(plans=[each.plan for each in batch], ordered=ordered))
    outcomes = run(_review, tasks, activity=tr("Looking past the horizon"))
    reviews = {}
    for batch, outcome in zip(batches, outcomes, strict=True):
        values = [_failure(outcome.error)] * len(batch) if outcome.error else outcome.value
        for solved, value in zip(batch, values, strict=True):
            effect = Effect(*value["effect"]) if "effect" in value else None
            made = {"effect": effect, "warnings": said_again(value["warnings"])}
            reviews[solved] = Review(**(value | made))
    return reviews


def _review(task: dict[str, Any]) -> list[dict[str, Any]]:
    problem = Problem(Site.scenario_of(task))
    sequel, reviews = Sequel(evaluate(problem, problem.held())), []
    returning = []
    for levels, ordered in zip(task["plans"], task["ordered"], strict=True):
        try:
            plan = evaluate(problem, np.reshape(levels, (problem.periods, -1)).astype(float))
            found = sequel.lasting(plan)
        except ControlplanError as error:
            reviews.append(_failure(error))
            continue
        effect = Effect.of(plan, sequel.no_action, found)
        review: dict[str, Any] = {"effect": [*effect], "warnings": recipe_of(plan_warnings(plan))}
        if ordered:
            work = field_work_record(plan)
            review["work_orders"] = work.get("work_orders", [])
            review["orders_check"] = work.get("work_orders_check")
            review["warnings"] += recipe_of(work_order_warnings(work, plan))
        if found and found.share >= NOTABLE_SHARE:
            returning.append((plan, found, review))
        reviews.append(review)
    if returning:
        plan, found, review = max(returning, key=lambda each: each[1].postponed)
        review["follow_up"] = sequel.follow_up(plan, found)
    return reviews


def _failure(error: ControlplanError) -> dict[str, Any]:
    warning = tr(
        "What happens after the plan ends could not be simulated: {reason}",
        reason=reason_for(error),
    )
    return {"warnings": [recipe_of(warning)]}


def staying(effect: Effect | None) -> Staying | None:
    if effect is None or effect.within_run <= 0:
        return None
    return {
        "averted": effect.lasting,
        "postponed": effect.postponed,
        "spend_per_averted": effect.spend_per_lasting,
    }


def no_figures() -> Figures:
    return {"spend": None, "burden": None, "counts": None, "averted": None, "lasting": None}


def plan_row(scenario: Scenario, solved: Solved | None, reviews: dict[Solved, Review]) -> PlanRow:
    if solved is None:
        return {**no_figures(), "rebound": None, "check": None, "plan": None}
    effect = reviews.get(solved, Review()).effect
    levels = zip(scenario.controls, solved.plan.T.tolist(), strict=True)
    return {
        "spend": solved.spend,
        "burden": solved.burden,
        "counts": solved.counts,
        "averted": solved.averted,
        "lasting": staying(effect),
        "rebound": effect.share_returning if effect else None,
        "check": {
            "objective_error": solved.objective_error,
            "optimality_residual": solved.residual,
        },
        "plan": {
            "time": scenario.time.edges[: scenario.time.periods],
            **{control.name: column for control, column in levels},
        },
    }


def lasting_until(scenario: Scenario) -> float:
    return 2 * scenario.time.edges[-1]


def review_warnings(scenario: Scenario, named: Sequence[tuple[str, Review]]) -> list[str]:
    """Each review comes with the words that name its plan. Like warnings are given once."""
    alike: dict[str, list[tuple[str, str]]] = {}
    for name, review in named:
        for warning in review.warnings:
            kind = str(warning.recipe[:2]) if isinstance(warning, Message) else warning
            alike.setdefault(kind, []).append((name, warning))
    return [*map(_once, alike.values()), *_rebound_warning(scenario, named)]


def _once(said: Sequence[tuple[str, str]]) -> str:
    (name, warning), others = said[0], len(said) - 1
    if not others:
        return tr("For {plan}: {warning}", plan=name, warning=warning)
    return tr(
        "For {plan} (and likewise for {others} more): {warning}",
        plan=name,
        others=others,
        warning=warning,
    )


def _rebound_warning(scenario: Scenario, named: Sequence[tuple[str, Review]]) -> list[str]:
    shares = [(each.effect.share_returning or 0.0, name) for name, each in named if each.effect]
    notable = [pair for pair in shares if pair[0] >= NOTABLE_SHARE]
    if not notable or not (scenario.model.infected or scenario.model.outcome):
        return []
    most, worst = max(notable, key=lambda pair: pair[0])
    finding = tr(
        "With controls idle after the plan, {least} or more of the averted {outcome} would come "
        "back by {unit} {until:g} in {some} of the {all} plans: {most} for {plan}.",
        least=percent(NOTABLE_SHARE),
        outcome=count_name(scenario.model.outcome),
        unit=time_unit(scenario.time.unit),
        until=lasting_until(scenario),
        some=len(notable),
        all=len(named),
        most=percent(most),
        plan=worst,
    )
    if not (longer := [each.follow_up for _, each in named if each.follow_up]):
        return [finding]
    option = f"--set time.follow_up={max(longer):g}"
    cure = tr("Add {option} to make the plans answer for that time too.", option=option)
    return [sentences(finding, cure)]
