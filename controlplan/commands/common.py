"""The keys that every result shares."""

from __future__ import annotations

import platform
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypedDict, Unpack, overload

from controlplan.language.messages import current_language, retold
from controlplan.result import FORMAT
from controlplan.version import __version__

if TYPE_CHECKING:
    from controlplan.results.common import Record, ScenarioRecord
    from controlplan.scenario.scenario import Scenario

_SOLVING_PACKAGES = {
    "fit": ("scipy",),
    "analyze": ("scipy",),
    "reproduce": ("scipy",),
    "schedule": ("pyomo", "highspy"),
    "allocate": ("pyomo", "highspy"),
}


class _Particulars(TypedDict, total=False):
    options: Mapping[str, Any] | None
    seed: int | None
    warnings: Iterable[str]


@overload
def record(command: str, scenario: None = None, **more: Unpack[_Particulars]) -> Record: ...
@overload
def record(command: str, scenario: Scenario, **more: Unpack[_Particulars]) -> ScenarioRecord: ...
def record(
    command: str, scenario: Scenario | None = None, **more: Unpack[_Particulars]
) -> Record | ScenarioRecord:
    """The start of a result. The scenario's own warnings come first."""
    warnings = [*(scenario.warnings if scenario else ()), *more.get("warnings", ())]
    options = more.get("options") or {}
    shared: Record = {
        "format": FORMAT,
        "command": command,
        "language": current_language(),
        "warnings": [*dict.fromkeys(map(retold, warnings))],
        "provenance": {
            "scenario": None if scenario is None else dict(scenario.document),
            "options": {name: value for name, value in options.items() if value is not None},
            "seed": more.get("seed"),
            "versions": _versions(("casadi", "numpy", *_SOLVING_PACKAGES.get(command, ()))),
        },
    }
    if scenario is None:
        return shared
    from controlplan.commands.setting_record import setting_record

    described: ScenarioRecord = {
        **shared,
        "name": scenario.name,
        "notes": list(scenario.notes),
        "setting": setting_record(scenario),
    }
    return described


def _versions(packages: Iterable[str]) -> dict[str, str]:
    def version(name: str) -> str:
        if known := getattr(sys.modules.get(name), "__version__", None):
            return str(known)
        from importlib import metadata

        return metadata.version(name)

    own = {"controlplan": __version__, "python": platform.python_version()}
    return own | {name: version(name) for name in packages}
