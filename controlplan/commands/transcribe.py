"""The nonlinear program that `optimize` solves, as CasADi expressions."""

from __future__ import annotations

import datetime
import os
from typing import TYPE_CHECKING

from controlplan.commands.optimize import read_past
from controlplan.planning.planner import Planner
from controlplan.planning.problem import Problem
from controlplan.planning.transcription import Transcription
from controlplan.public import public
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd


@public
def transcribe(
    scenario: Scenario,
    *,
    from_: datetime.date | str | float | None = None,
    plan: str | os.PathLike[str] | pd.DataFrame | None = None,
    language: str | None = None,
) -> Transcription:
    """Write the scenario as a program that any CasADi solver takes.

        program = controlplan.transcribe(scenario)
        found = casadi.nlpsol("solver", "ipopt", program.nlp)(**program.arguments)
        controlplan.simulate(scenario, plan=program.plan(found["x"]))

    The objective is `program.scale * found["f"]`. `program.levels` and `program.trajectory` are
    expressions from which to write further constraints. `from_` and `plan` freeze a past, as in
    `optimize`. Nothing checks what a solver returns, so simulate its plan.
    """
    scenario = load(scenario)
    past = read_past(scenario, from_, plan)
    return Transcription(Planner(past.problem if past else Problem(scenario)))
