"""The equilibria with their stability, and the bounds of the feasible region."""

from __future__ import annotations

import math

from controlplan.language.wording import capitalised, counted, number
from controlplan.report.document import Bullets, Column, Data, Paragraph, Part, Section, Table

_STABILITY = {True: "stable", False: "unstable", None: "of undecided stability"}


def equilibria_sections(data: Data) -> list[Section]:
    rows, region = data["equilibria"], _region(data["feasible_region"])
    if not rows:
        return [Section("Feasible region", [region], in_terminal=True)]
    parts: list[Part] = [Paragraph(_words(data)), _states(rows), region]
    return [
        Section("Equilibria", parts, in_terminal=True),
        Section("", [_eigenvalues(rows, data["setting"]["memory"])]),
    ]


def _labels(rows: list[Data]) -> list[str]:
    return [
        capitalised(row["kind"]) + (f" {index}" if index and len(rows) > 2 else "")
        for index, row in enumerate(rows)
    ]


def _words(data: Data) -> str:
    free, *endemic = data["equilibria"]
    words = (
        f"At order {number(data['setting']['memory']['order'], 4)} and with controls idle, the "
        f"disease-free state is {_STABILITY[free['stable']]}."
    )
    if not endemic:
        return f"{words} A search from many starting points found no endemic state."
    states = ", ".join(_STABILITY[row["stable"]] for row in endemic)
    return f"{words} The search found {counted(len(endemic), 'endemic state')}: {states}."


def _states(rows: list[Data]) -> Table:
    names = list(rows[0]["state"])
    columns = [Column("Compartment", names, "text")]
    columns += [
        Column(label, [row["state"][name] for name in names], digits=5)
        for label, row in zip(_labels(rows), rows, strict=True)
    ]
    collects = any(None in row["state"].values() for row in rows)
    note = "A compartment without a figure only collects, and acts on no other." if collects else ""
    return Table("equilibria", "", columns, note)


def _eigenvalues(rows: list[Data], memory: Data) -> Table:
    labelled = zip(_labels(rows), rows, strict=True)
    found = [(label, a, b) for label, row in labelled for a, b in row["eigenvalues"]]
    angles = [math.degrees(abs(math.atan2(b, a))) if a or b else None for _, a, b in found]
    columns = [
        Column("Equilibrium", [each[0] for each in found], "text"),
        Column("Real part", [each[1] for each in found], digits=4),
        Column("Imaginary part", [each[2] for each in found], digits=4),
        Column("Angle", angles, "amount", "degrees", digits=4),
    ]
    note = (
        "An equilibrium is stable where every eigenvalue's angle is above "
        f"{number(90 * memory['order'], 4)} degrees: the order times 90."
    )
    if memory["derivative"] != "caputo" and memory["order"] < 1:
        note = f"Stability is judged by the test for the {memory['derivative'].title()} derivative."
    return Table("eigenvalues", "Eigenvalues of the Jacobian", columns, note)


def _region(populations: list[Data]) -> Bullets:
    lines = []
    for each in populations:
        total = " + ".join(each["compartments"])
        if each["bound"] is None:
            lines.append(f"{total}: no bound was found.")
        elif each["capacity"] is None or math.isclose(each["capacity"], each["bound"]):
            lines.append(f"{total} ≤ {number(each['bound'], 6)}")
        else:
            lines.append(
                f"{total} ≤ {number(each['bound'], 6)}, its starting size, and in the long run "
                f"≤ {number(each['capacity'], 6)}"
            )
    return Bullets(lines, "Feasible region, with controls idle and nothing negative")
