"""What each name stands for, and which names may stand where."""

from __future__ import annotations

import graphlib
from collections.abc import Collection, Iterable, Mapping

from controlplan.errors import suggestion
from controlplan.language.messages import tr, translatable, translated
from controlplan.language.wording import listed, sentences
from controlplan.model.expression import Expression
from controlplan.model.parsing import excerpt
from controlplan.scenario.locations import Locations, join
from controlplan.scenario.scenario import name_and_place

RESERVED = {
    "t": translatable("the time"),
    "pi": translatable("the constant 3.14159…"),
    "R_e": translatable("the effective reproduction number"),
    "time": translatable("the time column of results"),
}
_KINDS = {
    "compartment": (translatable("a compartment"), translatable("compartments")),
    "definition": (translatable("a definition"), translatable("definitions")),
    "parameter": (translatable("a parameter"), translatable("parameters")),
    "control": (translatable("a control"), translatable("controls")),
    "programme": (translatable("a programme"), translatable("programmes")),
    "series": (translatable("a series"), translatable("series")),
    "count": (translatable("a count"), translatable("counts")),
}
OF_PARAMETERS = ("parameter",)
OF_TIME = (*OF_PARAMETERS, "series", "t")
OF_MODEL = ("compartment", "definition", "control", *OF_TIME)
OF_STATE = ("programme", *OF_MODEL)
_ONLY_IN = {
    "count": translatable("A count may stand only in limits.at_end and fit.observes."),
    "R_e": translatable("R_e may stand only in limits."),
}


class Vocabulary:
    """The names of one scenario, each of one kind, and the uses made of them."""

    def __init__(self, locations: Locations, places: Collection[str] = ()) -> None:
        self.places = places
        self.locations = locations
        self.kinds = {"t": "t", "R_e": "R_e"}
        self.declared_at: dict[str, str] = {}
        self.used: set[str] = set()
        self.expressions: dict[str, Expression] = {}
        """Every expression that was checked, by key."""

    def declare(self, name: str, kind: str, key: str) -> None:
        if name in RESERVED:
            problem = tr(
                "'{name}' is reserved for {meaning}. Choose another name.",
                name=name,
                meaning=tr(RESERVED[name]),
            )
            raise self.locations.error(key, problem)
        if self.kinds.setdefault(name, kind) != kind:
            problem = tr(
                "'{name}' is already {kind} ({key}), so it cannot be {other} too. Rename one.",
                name=name,
                kind=_one(self.kinds[name]),
                key=self.declared_at[name],
                other=_one(kind),
            )
            raise self.locations.error(key, problem)
        self.declared_at.setdefault(name, key)

    def bare(self, written: str, key: str) -> str:
        """The name without its place, once that place is known."""
        name, place = name_and_place(written)
        if place is not None and place not in self.places:
            raise self.locations.error(key, no_such_place(place, self.places))
        return name

    def of_kind(self, *kinds: str) -> list[str]:
        return [name for name, kind in self.kinds.items() if kind in kinds]

    def require(self, name: str, kind: str, key: str) -> None:
        """Refuse `name` unless it is a `kind`."""
        if self.kinds.get(name) != kind:
            nearest = suggestion(name, self.of_kind(kind))
            raise self.locations.error(
                key,
                tr(
                    "{name} is not {kind}. {nearest}",
                    name=excerpt(name),
                    kind=_one(kind),
                    nearest=nearest,
                ),
            )

    def check(self, expression: Expression, kinds: Collection[str], key: str) -> Expression:
        """`expression`, once every name in it is known to be of one of `kinds`."""
        for name in sorted(expression.names):
            kind = self.kinds.get(name)
            if kind is None:
                raise self.locations.error(key, self.unknown(name, kinds))
            if kind not in kinds:
                fitting = [tr("numbers"), *(tr(_KINDS[k][1]) if k in _KINDS else k for k in kinds)]
                problem = tr(
                    "'{name}' is {kind}, but only {kinds} fit here.",
                    name=name,
                    kind=_one(kind),
                    kinds=listed(fitting),
                )
                raise self.locations.error(
                    key, sentences(problem, translated(_ONLY_IN.get(kind, "")))
                )
        self.used |= expression.names
        self.expressions[key] = expression
        return expression

    def unknown(self, name: str, kinds: Collection[str]) -> str:
        if name.casefold() in ("nan", "inf", "infinity"):
            return tr("expected a finite number, not '{name}'.", name=name)
        nearest = suggestion("t" if name == "time" else name, self.of_kind(*kinds))
        return tr(
            "unknown name {name}. {nearest} If it is new, add it under parameters.",
            name=excerpt(name),
            nearest=nearest,
        )


def _one(kind: str) -> str:
    return tr(RESERVED.get(kind) or _KINDS[kind][0])


def no_such_place(name: str, places: Collection[str]) -> str:
    return tr(
        "there is no place {name} in places.table. {nearest}",
        name=excerpt(name),
        nearest=suggestion(name, places),
    )


def in_order_of_use(
    expressions: Mapping[str, Expression], locations: Locations, key: str
) -> dict[str, Expression]:
    """`expressions`, each after those that it uses, in one order however they were written."""
    needs = {
        n: sorted(filter(expressions.__contains__, expressions[n].names))
        for n in sorted(expressions)
    }
    try:
        return {
            name: expressions[name] for name in graphlib.TopologicalSorter(needs).static_order()
        }
    except graphlib.CycleError as error:
        circle = error.args[1][::-1]
    shown = " → ".join(circle if len(circle) < 12 else [*circle[:10], "…", circle[-1]])
    problem = tr(
        "'{name}' is circular: it depends on itself ({circle}). Give one of these a value of its "
        "own.",
        name=circle[0],
        circle=shown,
    )
    raise locations.error(join(key, circle[0]), problem)


def reached_from(names: Iterable[str], expressions: Mapping[str, Expression]) -> set[str]:
    """`names`, and every name that they use through `expressions`."""
    found, waiting = set(), list(names)
    while waiting:
        name = waiting.pop()
        if name not in found:
            found.add(name)
            waiting.extend(expressions[name].names if name in expressions else ())
    return found


def changing_with_time(
    parameters: Mapping[str, Expression], series: Iterable[str] = ()
) -> set[str]:
    """Those of `parameters`, given in order of use, that depend on `t` or on one of `series`."""
    changing = {"t", *series}
    for name, expression in parameters.items():
        if expression.names & changing:
            changing.add(name)
    return changing.intersection(parameters)
