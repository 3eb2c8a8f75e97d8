"""A colour per control and per strategy, from the colour-blind-safe sets of Okabe-Ito and Tol."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import cycle

INK = "#1c2733"
GREY = "#66717d"
PLAN = "#0072b2"
NO_ACTION = "#3b3b3b"
BEST_CONSTANT = "#e69f00"
MAXIMUM = "#999999"
GOOD = "#009e73"
BAD = "#d55e00"

_CONTROLS = ("#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#332288", "#999933", "#882255")
_OWN = ("#332288", "#999933", "#882255", "#44aa99", "#aa4499", "#661100")
_SERIES = (PLAN, BEST_CONSTANT, *_CONTROLS, NO_ACTION)
_BY_KIND = {
    "optimal": PLAN,
    "robust": "#004488",
    "no action": NO_ACTION,
    "best constant": BEST_CONSTANT,
    "maximum": MAXIMUM,
}


def series(index: int) -> str:
    """The colour for the `index`th of several things that have no colour of their own."""
    return _SERIES[index % len(_SERIES)]


def of_controls(names: Iterable[str]) -> dict[str, str]:
    """Each control's colour; pass `setting["controls"]`, so that every page agrees."""
    bare = {name: name.partition("[")[0] for name in names}  # It is the same in every place.
    colour = dict(zip(dict.fromkeys(bare.values()), cycle(_CONTROLS)))
    return {name: colour[each] for name, each in bare.items()}


def of_strategies(rows: Iterable[Mapping[str, object]], controls: Iterable[str]) -> list[str]:
    """The colour of each row of a comparison. A control used alone keeps its own colour."""
    own = of_controls(controls).items()
    alone = {f"{name.partition('[')[0]} alone": colour for name, colour in own}
    colours, others = [], 0
    for row in rows:
        kind = str(row.get("kind", row["name"]))
        colour = alone.get(str(row["name"])) if kind == "alone" else _BY_KIND.get(kind)
        if colour is None:
            colour, others = _OWN[others % len(_OWN)], others + 1
        colours.append(colour)
    return colours


def of_packages(packages: Iterable[list[str]], controls: Iterable[str]) -> list[str]:
    """A package of one control has that control's colour, and no other package has."""
    own = of_controls(controls)
    free = [each for each in (PLAN, BEST_CONSTANT, *_OWN) if each not in own.values()]
    others = cycle(free)
    return [own[package[0]] if len(package) == 1 else next(others) for package in packages]
