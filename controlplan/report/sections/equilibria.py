"""The equilibria with their stability, and the bounds of the feasible region."""

from __future__ import annotations

import math

from controlplan.language.messages import ntr, tr
from controlplan.language.wording import joined, number, sentences
from controlplan.report.document import Bullets, Column, Paragraph, Part, Section, Table
from controlplan.results.analyze import AnalyzeRecord, EquilibriumRow, PopulationBound
from controlplan.results.common import MemorySetting


def equilibria_sections(data: AnalyzeRecord) -> list[Section]:
    rows, region = data["equilibria"], _region(data["feasible_region"])
    if not rows:
        return [Section(tr("Feasible region"), [region], in_terminal=True)] if region.items else []
    parts: list[Part] = [Paragraph(_words(data)), _states(rows), region]
    return [
        Section(tr("Equilibria"), parts, in_terminal=True),
        Section("", [_eigenvalues(rows, data["setting"]["memory"])]),
    ]


def _labels(rows: list[EquilibriumRow]) -> list[str]:
    endemic = [tr("Endemic {number}", number=at) for at in range(1, len(rows))]
    return [tr("Disease-free"), *([tr("Endemic")] if len(rows) == 2 else endemic)]


def _stability(row: EquilibriumRow) -> str:
    if row["stable"] is None:
        return tr("of undecided stability")
    return tr("stable") if row["stable"] else tr("unstable")


def _words(data: AnalyzeRecord) -> str:
    (free, *endemic), memory = data["equilibria"], data["setting"]["memory"]
    if memory.get("orders"):
        first = tr(
            "At each compartment's own order and with controls idle, the disease-free state is "
            "{stability}.",
            stability=_stability(free),
        )
    else:
        first = tr(
            "At order {order} and with controls idle, the disease-free state is {stability}.",
            order=number(memory["order"], 4),
            stability=_stability(free),
        )
    if not endemic:
        return sentences(first, tr("A search from many starting points found no endemic state."))
    second = ntr(
        "The search found {count} endemic state: {stabilities}.",
        "The search found {count} endemic states: {stabilities}.",
        len(endemic),
        stabilities=joined(map(_stability, endemic)),
    )
    return sentences(first, second)


def _states(rows: list[EquilibriumRow]) -> Table:
    names = list(rows[0]["state"])
    columns = [Column(tr("Compartment"), names, "text")]
    columns += [
        Column(label, [row["state"][name] for name in names], digits=5)
        for label, row in zip(_labels(rows), rows, strict=True)
    ]
    collects = any(None in row["state"].values() for row in rows)
    note = tr("A compartment without a figure only collects, and acts on no other.")
    return Table("equilibria", "", columns, note if collects else "")


def _eigenvalues(rows: list[EquilibriumRow], memory: MemorySetting) -> Table:
    labelled = zip(_labels(rows), rows, strict=True)
    found = [(label, a, b) for label, row in labelled for a, b in row["eigenvalues"]]
    angles = [math.degrees(abs(math.atan2(b, a))) if a or b else None for _, a, b in found]
    columns = [
        Column(tr("Equilibrium"), [each[0] for each in found], "text"),
        Column(tr("Real part"), [each[1] for each in found], digits=4),
        Column(tr("Imaginary part"), [each[2] for each in found], digits=4),
        Column(tr("Angle"), angles, "amount", tr("degrees"), digits=4),
    ]
    note = tr(
        "An equilibrium is stable where every eigenvalue's angle is above {angle} degrees: the "
        "order times 90.",
        angle=number(90 * memory["order"], 4),
    )
    if memory.get("orders"):
        note = tr(
            "With an order for each compartment, the angles do not decide stability. It is judged "
            "by the roots of the characteristic equation."
        )
    elif memory["derivative"] != "caputo" and memory["order"] < 1:
        note = tr(
            "Stability is judged by the test for the {name} derivative.",
            name=memory["derivative"].title(),
        )
    return Table("eigenvalues", tr("Eigenvalues of the Jacobian"), columns, note)


def _region(populations: list[PopulationBound]) -> Bullets:
    lines = []
    for each in populations:
        total = " + ".join(each["compartments"])
        if each["bound"] is None:
            lines.append(tr("{total}: no bound was found.", total=total))
        elif each["capacity"] is None or math.isclose(each["capacity"], each["bound"]):
            lines.append(f"{total} ≤ {number(each['bound'], 6)}")
        else:
            lines.append(
                tr(
                    "{total} ≤ {bound}, its starting size, and in the long run ≤ {capacity}",
                    total=total,
                    bound=number(each["bound"], 6),
                    capacity=number(each["capacity"], 6),
                )
            )
    return Bullets(lines, tr("Feasible region, with controls idle and nothing negative"))
