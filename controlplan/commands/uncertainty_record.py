"""Every alternative of a comparison in every draw, as the key `uncertainty` of a result."""

from __future__ import annotations

import numpy as np

from controlplan.commands.sampling import Sampling, left_out
from controlplan.language.messages import tr
from controlplan.language.wording import listed, percent
from controlplan.model.symbolic import Array
from controlplan.planning.comparison import Alternative
from controlplan.planning.evaluation import Evaluation
from controlplan.planning.outputs import peak_expression
from controlplan.planning.problem import Problem
from controlplan.results.uncertainty import (
    AlternativeOverDraws,
    Drawn,
    LastingOverDraws,
    RobustFit,
    Uncertainty,
)
from controlplan.uncertainty.draw_totals import Figures
from controlplan.uncertainty.draws import Draws
from controlplan.uncertainty.ensemble import simulate_draws
from controlplan.uncertainty.ensemble_statistics import LEVEL, chances_of_best, gain, interval
from controlplan.uncertainty.lasting_in_draws import LastingInDraws, lasting_in_draws
from controlplan.uncertainty.risk import TAILS, tail_mean
from controlplan.uncertainty.work_in_draws import work_limits_kept

_FEW_DRAWS = 40
_NOTABLE_RISK = 0.05


def uncertainty_record(
    alternatives: list[Alternative], draws: Draws, sampling: Sampling, fit: RobustFit | None = None
) -> tuple[Uncertainty, list[str]]:
    """The key's value and its warnings.

    No action is the first alternative, and the plan is the last; the nominal optimum comes just
    before a robust plan.
    """
    problem = alternatives[0].evaluation.problem
    scenario, plans = problem.scenario, [each.evaluation for each in alternatives]
    sharing = sampling.workers, sampling.scheduler
    ensemble = simulate_draws(plans, draws, *sharing)
    counts, warnings = left_out(scenario, len(draws), draws.invalid, ensemble.failed)
    figures, used = ensemble.figures, ensemble.used

    values = {name: column[used] for name, column in draws.varied.items()}
    limits = [_limits_kept(*pair, values) for pair in zip(plans, figures, strict=True)]
    feasible = np.array(
        [
            np.all([np.full(len(used), problem.allows(each.plan)), *kept.values()], axis=0)
            for each, kept in zip(plans, limits, strict=True)
        ]
    )
    objectives = np.array([each.objective for each in figures])
    chances = np.column_stack([chances_of_best(objectives, feasible), feasible.mean(axis=1)])

    def rows(figures: list[Figures]) -> list[AlternativeOverDraws]:
        table = zip(alternatives, figures, limits, chances.tolist(), strict=True)
        found = [_row(each, own, figures[0], kept, *pair) for each, own, kept, pair in table]
        for at in [0, -2, -1] if sampling.risk else [0, -1]:
            peak = interval(figures[at].peak_curve) if peak_expression(scenario) else None
            found[at]["curves"] = {"peak_of": peak, "outcome": interval(figures[at].outcome_curve)}
        return found

    is_outbreak = scenario.model.infected or scenario.model.outcome
    lasting = (
        lasting_in_draws(plans[0], plans[-1], ensemble, draws, *sharing) if is_outbreak else None
    )
    data: Uncertainty = {
        "draws": counts,
        "level": LEVEL,
        "parameters": _parameters(problem, draws, used),
        "series": list(draws.series),
        "comparison": rows(figures),
        "lasting": _lasting(lasting) if lasting else None,
        "check": {
            "simulations": objectives.size,
            "checked": int(sum(each.checked.sum() for each in figures)),
            "objective_error": float(max(each.error.max() for each in figures)),
        },
        "robust": None,
    }
    if scenario.time.plan_from:
        data["comparison_ahead"] = rows([each.ahead(len(problem.past)) for each in figures])
    if fit and sampling.risk:
        nominal, robust = objectives[-2:]
        data["robust"] = {
            **fit,
            "gain": gain(nominal, robust, TAILS[sampling.risk]),
            "chance_lower": float((robust < nominal).mean()),
        }
    return data, [*warnings, *_cautions(problem, draws, data)]


def _limits_kept(plan: Evaluation, own: Figures, values: dict[str, Array]) -> dict[str, Array]:
    """Each limit's text to the draws that keep it."""
    on_work = {limit.text for limit in plan.problem.work_limits.limits}
    others = (status.limit for status in plan.limit_statuses if status.limit not in on_work)
    kept: dict[str, Array] = {}
    for text, draws in zip(others, own.kept.T, strict=True):
        kept[text] = draws & kept.get(text, True)  # One limit may hold both always and at the end.
    return kept | work_limits_kept(plan.problem, values, plan.plan)


def _row(
    alternative: Alternative,
    own: Figures,
    no_action: Figures,
    limits: dict[str, Array],
    chance_best: float,
    chance_feasible: float,
) -> AlternativeOverDraws:
    evaluation = alternative.evaluation
    worst = tail_mean(own.objective, TAILS["worst-tenth"])
    return {
        "name": alternative.name,
        "kind": alternative.kind,
        "objective": {**interval(own.objective), "worst_tenth": worst},
        "burden": interval(own.burden),
        "spend": interval(own.spend),
        "counts": dict(zip(evaluation.counts, map(interval, own.counts.T), strict=True)),
        "averted": interval(no_action.outcome - own.outcome),
        "peak": interval(own.peak) if peak_expression(evaluation.problem.scenario) else None,
        "chance_best": chance_best,
        "chance_feasible": chance_feasible,
        "limits": [
            {"limit": text, "chance_kept": float(kept.mean())} for text, kept in limits.items()
        ],
        "curves": None,
    }


def _lasting(found: LastingInDraws) -> LastingOverDraws:
    averted = interval(found.averted)
    price = float(found.extra_spend.mean()) / averted["mean"] if averted["mean"] > 0 else None
    return {
        "until": found.until,
        "draws": len(found.averted),
        "averted": averted,
        "postponed": interval(found.postponed),
        "chance_most_returns": float((found.postponed > found.averted).mean()),
        "spend_per_averted": price,
    }


def _parameters(problem: Problem, draws: Draws, used: list[int]) -> list[Drawn]:
    outbreak, system = problem.outbreak, problem.outbreak.system
    at_start = np.append(system.parameters_at([0.0], outbreak.inputs), outbreak.start).tolist()
    nominal = {"order": outbreak.memory.order} | dict(zip(system.settable, at_start, strict=False))
    return [
        {
            "name": name,
            "source": "fit" if name in draws.fitted else "uncertain",
            "nominal": nominal[name],
            **interval(column[used]),
        }
        for name, column in draws.columns.items()
    ]


def _cautions(problem: Problem, draws: Draws, data: Uncertainty) -> list[str]:
    scenario, warnings = problem.scenario, []
    if twice := sorted(draws.fitted & scenario.uncertain.keys()):
        said = tr(
            "The fit's draws replace the ranges under uncertain for {names}.", names=listed(twice)
        )
        warnings.append(said)
    if scenario.fit and not draws.fitted:
        said = tr(
            "The draws vary only what is under uncertain. For the uncertainty of a fit too, run "
            "'controlplan fit' and plan with the scenario that it writes."
        )
        warnings.append(said)
    if (used := data["draws"]["used"]) < _FEW_DRAWS:
        said = tr(
            "From {count} draws, intervals and chances are rough. Raise --samples.", count=used
        )
        warnings.append(said)
    risks = [
        tr("{limit} in {share}", limit=each["limit"], share=percent(1 - each["chance_kept"]))
        for each in data["comparison"][-1]["limits"]
        if each["chance_kept"] < 1 - _NOTABLE_RISK
    ]
    if risks:
        cure = (
            tr("More --samples make it safer.")
            if data["robust"]
            else tr("--robust plans for them all.")
        )
        warnings.append(
            tr("The plan breaks {risks} of the draws. {cure}", risks=listed(risks), cure=cure)
        )
    return warnings
