"""The keys that every result shares, as `docs/results.md` lists them."""

from __future__ import annotations

import platform
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from controlplan.result import FORMAT
from controlplan.version import __version__

if TYPE_CHECKING:
    from controlplan.scenario.scenario import Scenario

_SOLVING_PACKAGES = {
    "fit": ("scipy",),
    "analyze": ("scipy",),
    "reproduce": ("scipy",),
    "schedule": ("pyomo", "highspy"),
    "allocate": ("pyomo", "highspy"),
}


def record(
    command: str,
    scenario: Scenario | None = None,
    *,
    options: Mapping[str, Any] | None = None,
    seed: int | None = None,
    warnings: Iterable[str] = (),
) -> dict[str, Any]:
    """The start of a result. The scenario's own warnings come first."""
    data: dict[str, Any] = {"format": FORMAT, "command": command}
    if scenario is not None:
        data |= {"name": scenario.name, "notes": scenario.notes, "setting": _setting(scenario)}
        warnings = [*scenario.warnings, *warnings]
    data["warnings"] = list(dict.fromkeys(warnings))
    data["provenance"] = {
        "scenario": None if scenario is None else scenario.document,
        "options": {name: value for name, value in (options or {}).items() if value is not None},
        "seed": seed,
        "versions": _versions(("casadi", "numpy", *_SOLVING_PACKAGES.get(command, ()))),
    }
    return data


def _versions(packages: Iterable[str]) -> dict[str, str]:
    def version(name: str) -> str:
        if known := getattr(sys.modules.get(name), "__version__", None):
            return str(known)
        from importlib import metadata

        return metadata.version(name)

    own = {"controlplan": __version__, "python": platform.python_version()}
    return own | {name: version(name) for name in packages}


def _setting(scenario: Scenario) -> dict[str, Any]:
    from controlplan.dynamics.outbreak import Outbreak
    from controlplan.planning.outputs import peak_expression

    model, time, memory, costs = scenario.model, scenario.time, scenario.memory, scenario.costs
    outbreak, peak = Outbreak(scenario), peak_expression(scenario)
    values = outbreak.system.parameters_at([0.0], outbreak.inputs)
    goal = scenario.goal
    return {
        "model": model.name,
        "source": model.source,
        "time": {
            key: getattr(time, key) for key in ("unit", "horizon", "period", "follow_up", "start")
        },
        "memory": {**vars(memory), "raised": sorted(memory.raised)},
        "minimize": f"peak({goal.peak_of.text})" if goal.peak_of else goal.kind,
        "currency": costs.currency,
        "discount": costs.discount,
        "illustrative": costs.illustrative,
        "outcome": model.outcome,
        "peak_of": peak and peak.text,
        "controls": {
            each.name: {
                "min": each.minimum,
                "max": each.maximum,
                "idle": each.idle,
                "cost": each.cost.text,
            }
            for each in scenario.controls
        },
        "parameters": dict(zip(sorted(scenario.parameters), values, strict=True)),
        "initial": dict(zip(model.compartments, outbreak.start, strict=False)),
        "descriptions": model.descriptions,
    }
