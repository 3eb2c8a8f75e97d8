"""Parts that many messages about a scenario share."""

from __future__ import annotations

import difflib
from collections.abc import Iterable

from controlplan.errors import suggestion
from controlplan.language.messages import tr


def about(key: str, problem: str) -> str:
    """A warning that names its key."""
    return tr("{key}: {problem}", key=key, problem=problem)


def nearest_name(name: str, known: Iterable[str]) -> str:
    """As `suggestion`, but nothing where no name is near."""
    names = {each.casefold(): each for each in sorted(known)}
    near = difflib.get_close_matches(name[:100].casefold(), names, n=1, cutoff=0.5)
    return suggestion(name, [names[near[0]]]) if near else ""
