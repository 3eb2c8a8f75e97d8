"""Changing a scenario by dotted key, from Python or from `--set`."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.model.parsing import excerpt
from controlplan.scenario import sizes
from controlplan.scenario.json_values import as_json
from controlplan.scenario.locations import Locations, join
from controlplan.scenario.yaml_reading import read_text

OPTION = "--set"


class Settings(dict[str, Any]):
    """Changes that came from `--set`, so that a mistake in one is reported there."""


def parse_settings(settings: Iterable[str] | None) -> dict[str, Any]:
    """`path.to.key=value` arguments, whose values are YAML, as the `changes` of `load`."""
    changes = Settings()
    for setting in settings or ():
        key, _, text = (part.strip() for part in setting.partition("="))
        if not key or not text:
            raise InputError(
                tr(
                    "expected KEY=VALUE, such as memory.order=0.9, not {setting}. To remove a "
                    "key, give it the value null.",
                    setting=excerpt(setting),
                ),
                Location(OPTION),
            )
        changes.pop(key, None)  # The last one wins, also over changes made in between.
        try:
            changes[key] = read_text(text, OPTION, key)[0]
        except InputError as error:
            raise InputError(error.problem, Location(OPTION, key=error.place.key or key)) from None
    return changes


def apply_change(
    document: dict[str, Any], locations: Locations, key: str, value: Any, origin: str | None
) -> None:
    """Put `value` at the dotted `key`, making the mappings above it. `None` removes the key."""
    here = Locations({"": Location(origin)})
    parts = re.split(r"\.(?![^[]*\])", as_json(key, here))  # A place's name may have dots.
    if not all(parts) or len(parts) > sizes.MAX_NESTING:
        raise here.error(key, tr("expected names joined by dots, such as memory.order."))
    value = as_json(value, here, key)
    holder: Any = document
    reached = ""
    while True:
        slot, parts = _next_slot(holder, parts, reached, here)
        reached = join(reached, slot)
        present = isinstance(holder, list) or slot in holder
        if not parts:
            break
        if not present or holder[slot] is None:
            if value is None:
                return
            holder[slot] = {}
            locations[reached] = Location(origin, key=reached)
        holder = holder[slot]
    if value is None and not present and origin is None:
        return
    locations.forget(reached)
    locations[reached] = Location(origin, key=reached)
    # A typed key with nothing to remove stays, blank, so that a misspelt one is refused.
    if value is None and present:
        del holder[slot]
    else:
        holder[slot] = value


def _next_slot(
    holder: Any, parts: list[str], reached: str, here: Locations
) -> tuple[str | int, list[str]]:
    """The key or index in `holder` that `parts` begin with, and the parts that are left."""
    if isinstance(holder, dict):
        # A label under `compare` may have dots of its own.
        for length in range(len(parts), 1, -1):
            if (name := ".".join(parts[:length])) in holder:
                return name, parts[length:]
        return parts[0], parts[1:]
    key = join(reached, ".".join(parts))
    if not isinstance(holder, list):
        raise here.error(
            key,
            tr("{reached} is a single value, with no keys in it. Set it whole.", reached=reached),
        )
    if not re.fullmatch("[0-9]{1,9}", parts[0]) or int(parts[0]) >= len(holder):
        problem = tr(
            "{key} is a list of {count}, numbered from 0. Name one of its items, or set it whole.",
            key=reached,
            count=len(holder),
        )
        raise here.error(key, problem)
    return int(parts[0]), parts[1:]
