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
    "allocate": "commands.allocate",
    "analyze": "commands.analyze",
    "data": "commands.data",
    "fit": "commands.fit",
    "frontier": "commands.frontier",
    "icer": "decisions.cost_effectiveness",
    "init": "commands.init",
    "load": "scenario.loading",
    "load_result": "result",
    "models": "commands.models",
    "optimize": "commands.optimize",
    "reproduce": "commands.reproduce",
    "schedule": "commands.schedule",
    "simulate": "commands.simulate",
    "strategies": "commands.strategies",
}
__all__ = ["ControlplanError", "InputError", "NoPlanError", "__version__", *_HOMES]

if TYPE_CHECKING:
    pass


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'controlplan' has no attribute {name!r}")
    return getattr(import_module(f"controlplan.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
