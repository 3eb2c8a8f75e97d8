"""The next-generation matrix of any model, as a graph."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cached_property

import casadi as ca

from controlplan.dynamics.system import System
from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.model.expression import Expression, Node, Operation
from controlplan.model.symbolic import Batch, Symbolic, column, entries
from controlplan.scenario.scenario import name_and_place

MOST_IN_CLOSED_FORM = 40
"""Infected compartments. The inverse of V grows with their cube."""
SINGULAR = 1e-13
_SQUARINGS = 16


class NextGeneration:
    """F (new infections) and V (all other moves), linearised in the infected compartments.

    They are sparse functions of the system's arguments, so they hold at any state. The infected
    count as few, except below a fraction bar, where a total such as S + I + R keeps its size.
    """

    def __init__(self, system: System) -> None:
        model = system.model
        self._system = system
        few = ca.SX.sym("few", len(model.infected))
        infected = dict(zip(model.infected, entries(few), strict=False))
        pairs = zip(model.compartments, entries(system.state), strict=False)
        state = column([infected.get(name, whole) for name, whole in pairs])
        scope = system.scope_at(state, in_denominators=system.scope)

        def slopes(expressions: list[Expression]) -> Symbolic:
            rates = system.evaluate(expressions, scope, system.scope)
            return ca.sparsify(ca.substitute(ca.jacobian(rates, few), few, ca.SX.zeros(few.shape)))

        new = [model.new_infections.get(name, Expression.of(0)) for name in model.infected]
        self.infections = slopes(new)
        self.transitions = slopes(
            [*map(_difference, new, (model.equations[name] for name in model.infected))]
        )
        self.entries = [i for i, name in enumerate(model.infected) if name in model.new_infections]
        """The infected compartments that new infections enter: K's other rows are zero."""
        self.is_large = len(model.infected) > MOST_IN_CLOSED_FORM

    @cached_property
    def matrix_at(self) -> Batch:
        """K = F V⁻¹ among the entries. NaN unless every infected compartment empties."""
        dwelling, empties = _inverse(self.transitions)
        matrix = self.infections[self.entries, :] @ dwelling[:, self.entries]
        known = ca.if_else(empties, ca.densify(matrix), float("nan"))
        return Batch(self._system.arguments, known, matrix=True)

    @cached_property
    def nonzeros_at(self) -> Batch:
        """Those of F and then of V, column by column."""
        nonzeros = [*self.infections.nonzeros(), *self.transitions.nonzeros()]
        return Batch(self._system.arguments, column(nonzeros))

    @cached_property
    def spectral_radius(self) -> Symbolic:
        """R_e of the whole system."""
        return self.effective_number(None)

    def effective_number(self, place: str | None) -> Symbolic:
        """R_e as a smooth graph, for use in limits.

        That of a place counts the infections that its own infected cause anywhere. It is the
        place's own R_e without travel, and the whole system's where all places are alike.
        """
        names = self._named
        sources = [at for at in self.entries if place in (None, names[at][1])]
        reached = self._reached_from(sources)
        if place and len(reached) > MOST_IN_CLOSED_FORM:
            problem = tr(
                "R_e of a place is not available where the infected move among so many places. "
                "Put the limit on a compartment or a count instead."
            )
            raise InputError(problem, Location(key="limits"))
        dwelling, _ = _inverse(self.transitions[reached, reached])
        caused = self.infections[:, reached] @ dwelling[:, [reached.index(at) for at in sources]]
        if place is None:
            return _perron_root(caused[sources, :])
        kinds = [[at for at in self.entries if names[at][0] == names[own][0]] for own in sources]
        return _perron_root(ca.vertcat(*(ca.sum1(caused[rows, :]) for rows in kinds)))

    @cached_property
    def _named(self) -> list[tuple[str, str | None]]:
        return [name_and_place(name) for name in self._system.model.infected]

    def _reached_from(self, sources: list[int]) -> list[int]:
        """The compartments through which those who enter `sources` may pass."""
        starts, rows = self.transitions.sparsity().get_ccs()
        reached = list(sources)
        for at in reached:
            reached += [row for row in rows[starts[at] : starts[at + 1]] if row not in reached]
        return sorted(reached)


def _difference(first: Expression, second: Expression) -> Expression:
    """Without the terms that cancel, which would make V as dense between places as F is."""

    def terms(node: Node, sign: int) -> Iterator[tuple[Node, int]]:
        if isinstance(node, Operation) and node.name in ("+", "-", "negate"):
            *others, last = node.operands
            for other in others:
                yield from terms(other, sign)
            yield from terms(last, sign if node.name == "+" else -sign)
        else:
            yield node, sign

    times: Counter[Node] = Counter()
    for term, sign in (*terms(first.tree, 1), *terms(second.tree, -1)):
        times[term] += sign
    tree: Node = 0.0
    for term, count in times.items():
        for _ in range(abs(count)):
            tree = Operation("+" if count > 0 else "-", (tree, term))
    return Expression("", tree)


def _inverse(transitions: Symbolic) -> tuple[Symbolic, Symbolic]:
    """By Gauss–Jordan elimination, and whether V is a regular M-matrix: all its pivots are > 0."""
    size = transitions.shape[0]
    rows = ca.vertsplit(ca.horzcat(transitions, ca.SX.eye(size)))
    empties = ca.SX(1)
    for at in range(size):
        pivot = rows[at][at]
        empties = ca.logic_and(empties, pivot > SINGULAR * ca.fabs(transitions[at, at]))
        own = rows[at] / pivot
        rows = [row - row[at] * own if row.has_nz(0, at) else row for row in rows]
        rows[at] = own
    return ca.vertcat(*rows)[:, size:], empties


def _perron_root(matrix: Symbolic) -> Symbolic:
    size = matrix.shape[0]
    if size == 1:
        return ca.densify(matrix)
    if size == 2:
        mean, gap = (matrix[0, 0] + matrix[1, 1]) / 2, (matrix[0, 0] - matrix[1, 1]) / 2
        return mean + ca.sqrt(ca.fmax(gap**2 + matrix[0, 1] * matrix[1, 0], 1e-30))
    # The shift stops a host-vector cycle from alternating; squaring then isolates the root.
    power = matrix + ca.SX.eye(size)
    for _ in range(_SQUARINGS):
        power = power @ power
        power /= ca.trace(power)
    return ca.trace(matrix @ power)


def has_infections(system: System) -> bool:
    return any(name in system.model.new_infections for name in system.model.infected)


def next_generation(system: System) -> NextGeneration:
    return system.built("next generation", lambda: NextGeneration(system))
