"""What could make a division of a budget misleading."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from controlplan.commands.decision_record import budget_text
from controlplan.decisions.allocation import Allocation
from controlplan.language.messages import ntr, tr
from controlplan.language.wording import listed, sentences, units
from controlplan.results.allocate import FailedRegion, RegionRow
from controlplan.results.plan import WorkOrder
from controlplan.scenario.scenario import Scenario

_NOTABLE_GAIN = 0.005
_MOST_FAILURES, _MOST_NAMES = 10, 5


def failure_warnings(found: Allocation, failed: Sequence[FailedRegion]) -> list[str]:
    warnings = [
        tr(
            "'{place}' (line {line}) has no plan, and is left out of the division and of every "
            "total: {reason}",
            place=row["name"],
            line=row["line"],
            reason=row["message"],
        )
        for row in failed[:_MOST_FAILURES]
    ]
    if more := len(failed[_MOST_FAILURES:]):
        warnings.append(
            ntr(
                "{count} more place has no plan, and is left out too.",
                "{count} more places have no plan, and are left out too.",
                more,
            )
        )
    if found.reserved:
        floors = budget_text(found.reserved)
        warnings.append(tr("The floors of the places left out, {sum}, are set aside.", sum=floors))
    return warnings


def resource_warnings(scenario: Scenario, orders: Sequence[WorkOrder]) -> list[str]:
    """Only money moves between the places, so say whose the crews are."""
    if not scenario.resources:
        return []
    if scenario.places:
        return [
            tr(
                "The scenario's resources are divided among the places by population, or equally "
                "where that is unknown, and stay there. For crews that go where they are needed, "
                "use 'controlplan optimize'."
            )
        ]
    in_use = Counter[tuple[str, float]]()
    for order in orders:
        in_use.update({(name, order["start"]): used for name, used in order["resources"].items()})
    peaks = [
        units(max((used for key, used in in_use.items() if key[0] == name), default=0), name)
        for name in scenario.resources
    ]
    return [
        sentences(
            tr(
                "Each place is planned with the scenario's resources as its own, so together they "
                "use up to {amounts}.",
                amounts=listed(peaks),
            ),
            tr(
                "Write resources in terms of population, or to share crews, list the places "
                "under 'places' and use 'controlplan optimize'."
            ),
        )
    ]


def division_warnings(found: Allocation, rows: Sequence[RegionRow]) -> list[str]:
    divisions = {"population": "by population", "cases": "by cases"}
    rules = {"population": tr("by population"), "cases": tr("by cases")}
    warnings = [
        tr(
            "There is no comparison with sharing {rule}: give every place a number in a column "
            "'{column}'.",
            rule=rules[column],
            column=column,
        )
        for column, name in divisions.items()
        if name not in found.divisions
    ]
    if idle := [row for row in rows if (row["spend"] or 0) < 0.999 * row["floor"]]:
        warnings.append(
            tr(
                "Part of the floor goes unspent in {places}: more would not lower the burden.",
                places=_names(idle),
            )
        )
    if unsure := [row for row in rows if row["status"] == "feasible"]:
        warnings.append(
            tr(
                "The plan for {places} is the best found for another budget that fits, since the "
                "search at its own did not pass the check or ended worse. A better one may exist.",
                places=_names(unsure),
            )
        )
    for column, name in divisions.items():
        points = found.points(found.divisions[name]) if name in found.divisions else []
        if unsure := [rows[at] for at, point in enumerate(points) if point and not point.optimal]:
            warnings.append(
                tr(
                    "Sharing {rule} may do better than shown: the search at that share did not "
                    "pass the check for {places}.",
                    rule=rules[column],
                    places=_names(unsure),
                )
            )
    if found.estimated_gain > _NOTABLE_GAIN:
        warnings.append(
            tr(
                "The division did not settle: the places' frontiers suggest that another could "
                "lower the burden by a further {share:.1%}.",
                share=found.estimated_gain,
            )
        )
    return warnings


def _names(rows: Sequence[RegionRow]) -> str:
    names = ", ".join(f"'{row['name']}'" for row in rows[:_MOST_NAMES])
    more = len(rows[_MOST_NAMES:])
    return tr("{names} and {more} more", names=names, more=more) if more else names
