"""What a plan averts for good, and what keeping the rest would take, as the keys of a result."""

from __future__ import annotations

from controlplan.calibration.drift import walk_name
from controlplan.errors import ControlplanError
from controlplan.language.messages import tr
from controlplan.language.wording import count_name, listed, percent, sentences
from controlplan.planning.evaluation import Evaluation
from controlplan.planning.holding import Holding, holding
from controlplan.planning.lasting import NOTABLE_SHARE, Lasting, Sequel, no_action_as_good
from controlplan.report.dates import Calendar
from controlplan.results import plan as records
from controlplan.scenario.scenario import Scenario, name_and_place


def lasting_record(plan: Evaluation, no_action: Evaluation) -> tuple[records.Advice, list[str]]:
    """The keys and their warnings."""
    sequel, scenario = Sequel(no_action), plan.problem.scenario
    data: records.Advice = {
        "rebound": None,
        "lasting": None,
        "no_action_as_good": no_action_as_good(plan, no_action),
    }
    try:
        if (found := sequel.lasting(plan)) is None:
            return data, []
        is_disease = scenario.model.infected or scenario.model.outcome
        later = sequel.later(plan, found) if is_disease else None
        follow_up = sequel.follow_up(plan, found) if is_disease else None
        if later and not scenario.time.follow_up:
            follow_up = sequel.further.follow_up(plan, later) or follow_up
        held = holding(plan, found, sequel) if is_disease else "not needed"
    except ControlplanError as error:
        words = tr("What happens after the plan ends could not be simulated: {error}", error=error)
        return data, [words]
    warning = None if follow_up is None else _warning(scenario, later or found, follow_up)
    data["rebound"] = _rebound(found)
    data["lasting"] = {
        "averted": found.averted,
        "postponed": found.postponed,
        "spend_per_averted": found.spend_per_averted,
        "holding": _holding(plan, held) if isinstance(held, Holding) else None,
        "holding_status": "found" if isinstance(held, Holding) else held,
        "still_growing": sequel.still_growing(found),
        "expected": sequel.expected,
        "later": _rebound(later) if later else None,
        "follow_up": follow_up,
        "warning": warning,
    }
    doubts = _ended_series(scenario, found) if is_disease else []
    return data, [warning, *doubts] if warning else doubts


def _ended_series(scenario: Scenario, found: Lasting) -> list[str]:
    """A season that is written for one year never returns, and neither do the cases."""
    time = scenario.time
    walk = scenario.fit and walk_name(scenario)  # It has faded by its last point.
    ended = {
        name_and_place(name)[0]: each.time[-1]
        for name, each in scenario.series.items()
        if each.measured is None
        and name_and_place(name)[0] != walk
        and time.plan_from < each.time[-1] < found.until
        and min(each.values) < max(each.values)
    }
    if not ended or found.share >= 0.5:
        return []
    calendar = Calendar(time.unit, time.period, time.start)
    words = tr(
        "What stays averted is counted {by_then}, but {names} is taken to stay level {since}. "
        "If its season returns, so may the cases: extend the series.",
        by_then=calendar.by(found.until),
        names=listed(ended),
        since=calendar.since(max(ended.values())),
    )
    return [words]


def _rebound(found: Lasting) -> records.Rebound:
    return {
        "until": found.until,
        "averted": found.within_run,
        "averted_until": found.averted_until,
        "share": found.share,
    }


def _holding(plan: Evaluation, held: Holding) -> records.Holding:
    problem, work = plan.problem, plan.problem.outbreak.field_work
    used = (work.uses @ held.levels[work.columns]).tolist()
    return {
        "levels": dict(zip(problem.controls, held.levels.tolist(), strict=True)),
        "spend_per_year": held.spend_per_year,
        "averted": held.averted,
        "resources": dict(zip(problem.scenario.resources, used, strict=True)),
    }


def _warning(scenario: Scenario, found: Lasting, follow_up: float) -> str:
    time = scenario.time
    by_then = Calendar(time.unit, time.period, time.start).by(found.until)
    outcome = count_name(scenario.model.outcome)
    if found.share >= 1:
        finding = tr(
            "Once the controls stop, all of the {outcome} averted would come back {by_then}.",
            outcome=outcome,
            by_then=by_then,
        )
    elif found.share >= NOTABLE_SHARE:
        finding = tr(
            "Once the controls stop, {share} of the {outcome} averted would come back {by_then}.",
            share=percent(found.share),
            outcome=outcome,
            by_then=by_then,
        )
    else:
        finding = tr(
            "Once the controls stop, the infection is growing again {by_then}, so more of what "
            "is averted would come back after that.",
            by_then=by_then,
        )
    cure = tr("Set time.follow_up to {span} to plan for that time too.", span=f"{follow_up:.12g}")
    return sentences(finding, cure)
