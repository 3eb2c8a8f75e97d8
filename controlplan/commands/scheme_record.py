"""`simulate --scheme`: a paper's scheme, measured against the checked solver."""

from __future__ import annotations

import math
from numbers import Real

import numpy as np

from controlplan.dynamics.fixed_step import MOST_STEPS, fixed_step_run, steps_in
from controlplan.dynamics.schemes import SCHEMES, Scheme
from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.planning.cost_totals import CostTotals
from controlplan.planning.evaluation import Evaluation
from controlplan.results import simulate as records
from controlplan.scenario.scenario import Scenario

_USUAL_STEPS = 4000
_NOTABLE_DIFFERENCE = 0.01


def chosen_scheme(
    scenario: Scenario, name: str | None, step: float | None
) -> tuple[Scheme, float] | None:
    """The scheme and its step, which by default divides a period evenly."""
    if name is None:
        if step is not None:
            problem = tr("only a fixed-step scheme has a step. Add --scheme, or leave this out.")
            raise InputError(problem, Location(key="--step"))
        return None
    if not isinstance(name, str) or name not in SCHEMES:
        known = ", ".join(f"{each.name} ({each.title})" for each in SCHEMES.values())
        problem = tr("there is no scheme '{name}'. Choose from: {known}.", name=name, known=known)
        raise InputError(problem, Location(key="--scheme"))
    scheme, memory, time = SCHEMES[name], scenario.memory, scenario.time
    if memory.order < 1 and memory.derivative != scheme.derivative:
        raise InputError(
            tr(
                "{name} is a scheme for the {needed} derivative, and this scenario's is "
                "{derivative}. Add --set memory.derivative={needed}, which is "
                "another model, or choose another scheme.",
                name=name,
                needed=scheme.derivative,
                derivative=memory.derivative,
            ),
            Location(key="--scheme"),
        )
    span = time.horizon + time.follow_up
    if step is None:
        period = min(time.period, time.horizon)
        return scheme, period / math.ceil(_USUAL_STEPS * period / span)
    if not isinstance(step, Real) or not span / MOST_STEPS <= step <= span:
        raise InputError(
            tr(
                "expected a number from {least:g} ({steps:,} steps) to {most:g} "
                "(one step), not {given}.",
                least=span / MOST_STEPS,
                steps=MOST_STEPS,
                most=span,
                given=repr(step),
            ),
            Location(key="--step"),
        )
    return scheme, float(step)


class SchemeEvaluation(Evaluation):
    """The plan of `checked` as the scheme has it. Its errors are differences from `checked`."""

    def __init__(self, checked: Evaluation, scheme: Scheme, step: float) -> None:
        CostTotals.__init__(self, checked.problem, fixed_step_run(scheme, step, checked.run))
        self.plan, self.mesh = checked.plan, checked.mesh
        self._checked, self._scheme, self._step = checked, scheme, step
        peaks = np.abs(checked.run.states).max(axis=(0, 1))
        gaps = np.abs(self.run.at_edges - checked.run.at_edges)
        self.trajectory_error = float((gaps / (peaks + 1e-13 * peaks.max() + 1e-300)).max())

    @property
    def objective_error(self) -> float:
        size = np.abs(self._checked.objective_terms).sum()
        return float(abs(self.objective - self._checked.objective) / size) if size else 0.0

    @property
    def description(self) -> records.Scheme:
        return {
            "name": self._scheme.name,
            "title": self._scheme.title,
            "step": self._step,
            "steps": steps_in(self.run.mesh.edges[-1], self._step),
            "checked_objective": self._checked.objective,
            "checked_counts": self._checked.counts,
        }

    @property
    def warnings(self) -> list[str]:
        worst = max(self.trajectory_error, self.objective_error)
        words = tr(
            "At a step of {step:g}, the {title} scheme is off by up to "
            "{error:.1%}. Shorten --step, or leave out --scheme for the checked solver.",
            step=self._step,
            title=self._scheme.title,
            error=worst,
        )
        return [words] if worst > _NOTABLE_DIFFERENCE else []
