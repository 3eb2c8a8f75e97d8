"""Least-cost, week-by-week control plans for mosquito-borne disease.

This is the whole public interface. Names load on first use, so that the command line starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from controlplan.errors import ControlplanError, InputError, NoPlanError
from controlplan.version import __version__

_HOMES = {
    "Result": "result",
    "Scenario": "scenario.scenario",
    "advise": "commands.advise",
    "allocate": "commands.allocate",
    "analyze": "commands.analyze",
    "backtest": "commands.backtest",
    "data": "commands.data",
    "fit": "commands.fit",
    "forecast": "commands.forecast",
    "frontier": "commands.frontier",
    "icer": "decisions.cost_effectiveness",
    "init": "commands.init",
    "load": "scenario.loading",
    "load_result": "result",
    "models": "commands.models",
    "optimize": "commands.optimize",
    "reproduce": "commands.reproduce",
    "schedule": "commands.schedule",
    "serve": "web.server",
    "simulate": "commands.simulate",
    "strategies": "commands.strategies",
    "transcribe": "commands.transcribe",
}
__all__ = ["ControlplanError", "InputError", "NoPlanError", "__version__", *_HOMES]

if TYPE_CHECKING:
    from controlplan.commands.advise import advise as advise
    from controlplan.commands.allocate import allocate as allocate
    from controlplan.commands.analyze import analyze as analyze
    from controlplan.commands.backtest import backtest as backtest
    from controlplan.commands.data import data as data
    from controlplan.commands.fit import fit as fit
    from controlplan.commands.forecast import forecast as forecast
    from controlplan.commands.frontier import frontier as frontier
    from controlplan.commands.init import init as init
    from controlplan.commands.models import models as models
    from controlplan.commands.optimize import optimize as optimize
    from controlplan.commands.reproduce import reproduce as reproduce
    from controlplan.commands.schedule import schedule as schedule
    from controlplan.commands.simulate import simulate as simulate
    from controlplan.commands.strategies import strategies as strategies
    from controlplan.commands.transcribe import transcribe as transcribe
    from controlplan.decisions.cost_effectiveness import icer as icer
    from controlplan.result import Result as Result
    from controlplan.result import load_result as load_result
    from controlplan.scenario.loading import load as load
    from controlplan.scenario.scenario import Scenario as Scenario
    from controlplan.web.server import serve as serve


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'controlplan' has no attribute {name!r}")
    return getattr(import_module(f"controlplan.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
