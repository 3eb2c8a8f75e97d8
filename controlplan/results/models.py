"""The record of `models`."""

from __future__ import annotations

from typing import NotRequired

from typing_extensions import TypedDict

from controlplan.results.common import Record


class ModelSummary(TypedDict):
    """A model's names."""

    name: str
    """What a scenario calls it."""
    source: str
    """Where it comes from."""
    compartments: list[str]
    """In the order of results."""
    parameters: list[str]
    """The names that a scenario must give a value or a series."""
    controls: list[str]
    """What a plan can set."""
    counts: list[str]
    """Its running totals."""


class StockValue(TypedDict):
    """One value of a programme in the library."""

    key: str
    """Its key under `programmes.NAME`."""
    value: str
    """As a scenario whose unit of time is the day would write it."""
    source: str
    """What it rests on; empty where it is illustrative."""


class StockProgramme(TypedDict):
    """A programme that a scenario can take by name."""

    name: str
    """What `from` calls it."""
    description: str
    """What the work is."""
    unit: str
    """The word for one unit of work."""
    values: list[StockValue]
    """Its numbers, each with its source."""


class ModelsRecord(Record):
    """The built-in models and programmes, or the one that was named."""

    models: list[ModelSummary]
    """All that are built in, or the one named; none where a programme was named."""
    programmes: NotRequired[list[StockProgramme]]
    """The library of programmes, or the one named."""
    equations: NotRequired[dict[str, str]]
    """The named model's compartments, to their right-hand sides."""
    definitions: NotRequired[dict[str, str]]
    """Its named sub-expressions."""
    descriptions: NotRequired[dict[str, str]]
    """Its names, to their meanings."""
    text: NotRequired[str]
    """Its equations as plain text."""
    latex: NotRequired[str]
    """Its equations as LaTeX."""
