"""The claims on what moves R0 (section 5.2)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from controlplan.analysis.prcc import partial_rank_correlations
from controlplan.analysis.sensitivity import (
    reproduction_plane,
    reproduction_with,
    sampled,
    uniform,
    usual_ranges,
)
from controlplan.language.messages import tr, translatable
from controlplan.language.wording import joined, listed
from controlplan.papers.findings import (
    Claim,
    Figure,
    Finding,
    rises,
    section,
    short,
    verdict_on,
)
from controlplan.papers.helikumi.readings import TABLE_RANGES, Readings
from controlplan.scenario.scenario import Scenario

_SAMPLES = 10_000
_SAMPLES_DRAWN = 400
_RAISING = ("Lambda_h", "Lambda_v", "delta_v", "alpha_v", "beta_h", "beta_v")
_LOWERING = ("mu_h", "mu_v", "education", "insecticide", "prevention")
_RANGES = translatable(
    "Table 1's ranges where it gives them, and its other values ±25%, at order 0.5"
)
# The two axes, each with the way that R0 is said to go as it rises; and the claim.
_PLANES = {
    "a": (
        {"insecticide": -1, "prevention": -1},
        translatable("R0 falls as insecticide ε and prevention η rise."),
    ),
    "b": (
        {"insecticide": -1, "delta_v": -1},
        translatable("R0 falls as insecticide ε and δ_v rise."),
    ),
    "c": (
        {"prevention": -1, "delta_v": 1},
        translatable("R0 rises as prevention η falls and δ_v rises."),
    ),
}


def check(readings: Readings) -> Iterator[Finding]:
    yield from _correlations(readings.printed)
    for letter in _PLANES:
        yield _plane(readings.printed, letter)
    planes = [dict.fromkeys(ways, (0.0, 1.0)) for ways, _ in _PLANES.values()]
    content = [vars(reproduction_plane(readings.printed, plane)) for plane in planes]
    yield Figure(
        "contours-printed", tr("Figure 9: R0 (Table 1 as printed)"), "", "contours", content
    )
    top, few_bites = 2 * readings.window[1], readings.few_bites
    planes = [plane | ({"delta_v": (0.0, top)} if "delta_v" in plane else {}) for plane in planes]
    content = [vars(reproduction_plane(few_bites, plane)) for plane in planes]
    caption = tr("δ_v is kept near the values at which the paper's thresholds hold.")
    yield Figure("contours-lifespans", tr("Figure 9: R0 (lifespans)"), caption, "contours", content)


def _correlations(scenario: Scenario) -> Iterator[Finding]:
    ranges = usual_ranges(scenario) | {name: uniform(*ends) for name, ends in TABLE_RANGES.items()}
    inputs = sampled(ranges, _SAMPLES, seed=0)
    output = reproduction_with(scenario, inputs).per_generation
    rows = partial_rank_correlations(np.column_stack(list(inputs.values())), output).rows(inputs)
    found = {row["name"]: row for row in rows}
    true = [(found[name]["low"] or 0) > 0 for name in _RAISING]
    true += [(found[name]["high"] or 0) < 0 for name in _LOWERING]
    figures = joined(
        tr("{name} {prcc:+.2f}", name=name, prcc=found[name]["prcc"])
        for name in (*_RAISING, *_LOWERING)
    )
    yield Claim(
        "prcc-signs",
        section("5.2"),
        tr(
            "The PRCC of R0 is positive for Λ_h, Λ_v, δ_v, α_v, β_h and β_v, and negative for "
            "μ_h, μ_v, θ, ε and η."
        ),
        verdict_on(true),
        tr(
            "On {samples:,} samples over {ranges}: {figures}. The 95% interval lies on the "
            "claimed side of 0 for {agreeing} of the {count}.",
            samples=_SAMPLES,
            ranges=tr(_RANGES),
            figures=figures,
            agreeing=sum(true),
            count=len(true),
        ),
        {"prcc": {name: row["prcc"] for name, row in found.items()}},
    )
    yield Figure(
        "prcc",
        tr("Figure 7: what R0 follows"),
        tr("Over {ranges}.", ranges=tr(_RANGES)),
        "prcc",
        rows,
    )
    drawn = ("education", "insecticide", "prevention", "mu_v", "delta_v")
    content = {
        "outcome": "R0",
        "inputs": {name: inputs[name][:_SAMPLES_DRAWN] for name in drawn},
        "output": output[:_SAMPLES_DRAWN],
    }
    yield Figure("samples", tr("Figure 8: R0 in each sample"), "", "samples", content)


def _plane(scenario: Scenario, letter: str) -> Claim:
    ways, words = _PLANES[letter]
    plane = reproduction_plane(scenario, dict.fromkeys(ways, (0.01, 0.99)))
    # Each has the named axis first.
    along = {plane.x_name: plane.R0.T, plane.y_name: plane.R0}
    true = [bool(rises(way * along[name]).all()) for name, way in ways.items()]
    ends = {name: numbers[[0, -1], numbers.shape[1] // 2] for name, numbers in along.items()}
    figures = listed(
        tr("from {first} to {last} along {name}", first=short(a), last=short(b), name=name)
        for name, (a, b) in ends.items()
    )
    wrong = [name for name, agrees in zip(ways, true, strict=True) if not agrees]
    outcome = (
        tr("It goes against the claim along {names}.", names=listed(wrong))
        if wrong
        else tr("It goes as claimed all over the plane.")
    )
    return Claim(
        f"plane-{'-'.join(ways)}",
        tr("Figure 9{letter}", letter=letter),
        tr(words),
        verdict_on([all(true)]),
        tr(
            "With Table 1 as printed and both from 0.01 to 0.99, R0 goes {figures}, the other at "
            "0.5. {finding}",
            figures=figures,
            finding=outcome,
        ),
        {"R0_at_the_ends": ends},
    )
