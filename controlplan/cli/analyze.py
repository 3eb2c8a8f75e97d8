"""`controlplan analyze`."""

from typing import Annotated

import typer

import controlplan
from controlplan.cli.options import AsJson, Out, ScenarioFile, Scheduler, Seed, Settings, Workers
from controlplan.cli.runner import read_scenario, run
from controlplan.errors import InputError, Location
from controlplan.language.messages import tr

_MOST_VALUES = 1000


def command(
    scenario: ScenarioFile,
    outcome: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="What the PRCC is of: R0, R0_human_to_human, a count, objective, burden, spend, "
            "peak or peak_time.",
        ),
    ] = "R0",
    samples: Annotated[
        int | None,
        typer.Option(metavar="N", help="For the PRCC: 2,000 of R0 or 200 simulations by default."),
    ] = None,
    seed: Seed = 0,
    contour: Annotated[
        list[str] | None,
        typer.Option(
            metavar="X,Y",
            help="R0 over two parameters, controls or programmes' covers, as in --contour "
            "delta_v=0.1:1,insecticide. Repeatable.",
        ),
    ] = None,
    sweep: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUES",
            help="Simulate each value, as in --sweep order=1,0.8,0.6 or (five values) --sweep "
            "delta_v=0.3:0.7:5. Repeatable.",
        ),
    ] = None,
    workers: Workers = 1,
    scheduler: Scheduler = None,
    settings: Settings = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """R0, thresholds, equilibria, sensitivity and sweeps."""
    run(
        "analyze",
        lambda: controlplan.analyze(
            read_scenario(scenario, settings),
            outcome=outcome,
            samples=samples,
            seed=seed,
            contours=[_plane(text) for text in contour] if contour else None,
            sweeps=_sweeps(sweep) if sweep else None,
            workers=workers,
            scheduler=scheduler,
        ),
        out,
        as_json,
    )


def _plane(text: str) -> dict[str, tuple[float, float] | None]:
    plane: dict[str, tuple[float, float] | None] = {}
    try:
        across, up = text.split(",")
        for name, equals, ends in (across.partition("="), up.partition("=")):
            low, _, high = ends.partition(":")
            plane[name.strip()] = (float(low), float(high)) if equals else None
    except ValueError:
        plane = {}
    if len(plane) != 2:
        problem = tr(
            "expected two different names, with or without a range: delta_v=0.1:1,insecticide."
        )
        raise InputError(problem, Location(key=f"--contour {text}"))
    return plane


def _sweeps(texts: list[str]) -> dict[str, list[float]]:
    sweeps: dict[str, list[float]] = {}
    for text in texts:
        name, _, values = (part.strip() for part in text.partition("="))
        try:
            sweeps.setdefault(name, []).extend(_values(values))
        except ValueError:
            raise InputError(
                tr(
                    "expected NAME=A,B,... or NAME=LOW:HIGH:COUNT, with a point as the decimal "
                    "mark and a COUNT from 2 to {most:,}.",
                    most=_MOST_VALUES,
                ),
                Location(key=f"--sweep {text}"),
            ) from None
    return sweeps


def _values(text: str) -> list[float]:
    if ":" not in text:
        return [float(value) for value in text.split(",")]
    low, high, count = text.split(":")
    last = int(count) - 1
    if not 0 < last < _MOST_VALUES:
        raise ValueError(count)
    exact = ((float(low) * (last - k) + float(high) * k) / last for k in range(last + 1))
    return [float(f"{value:.14g}") for value in exact]
