"""One joint plan for many linked places."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from benchmarks.measuring import CASES, Figure, timed

COUNTRY = CASES / "thirty-two-places.yaml"
BEST_KNOWN = 426_011
"""From one start of IPOPT, in a separate implementation."""
_SHARES = (0.03, 0.01, 0.005)


def figures(quick: bool) -> Iterator[Figure]:
    few = timed(_planning, 1)
    yield Figure("32 places", few.seconds, "s", 60)
    yield Figure("32 places: memory", few.megabytes, "MB", 1000)
    yield Figure("32 places: objective", few.value, at_most=BEST_KNOWN * 1.0001)
    if not quick:
        many = timed(_planning, 10)
        note = f"{many.seconds:.0f} s"
        yield Figure("320 places against 32", many.seconds / few.seconds, "×", 20, note=note)
        yield Figure("320 places: memory", many.megabytes, "MB", 4000)


def country(copies: int) -> Any:
    """Each place so many times over, with three links each to places drawn by population."""
    import controlplan

    scenario = controlplan.load(COUNTRY)
    if copies == 1:
        return scenario
    document, random = scenario.document, np.random.default_rng(0)
    table = [
        {**row, "name": f"{row['name']}-{copy}"}
        for copy in range(copies)
        for row in document["places"]["table"]
    ]
    people, travel = np.array([row["population"] for row in table], dtype=float), []
    for home, row in enumerate(table):
        pull = people * (np.arange(len(table)) != home)
        visited = random.choice(len(table), len(_SHARES), replace=False, p=pull / pull.sum())
        travel += [
            {"from": row["name"], "to": table[to]["name"], "share": share}
            for to, share in zip(visited, _SHARES, strict=True)
        ]
    budget = copies * document["limits"]["budget"]
    changes = {"places.table": table, "places.travel": travel, "limits.budget": budget}
    return controlplan.load(scenario, changes)


def _planning(copies: int) -> Callable[[], float]:
    from controlplan import optimize

    scenario = country(copies)
    return lambda: optimize(scenario).objective
