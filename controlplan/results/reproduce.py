"""The result of `reproduce`: a verdict on each claim of the published papers."""

from __future__ import annotations

from typing import Any

from typing_extensions import TypedDict

from controlplan.results.common import Record


class OfPaper(TypedDict):
    """Anything found in a paper."""

    paper: str
    """`helikumi`, `rezapour`, `khan` or `abboubakar`."""


class Paper(OfPaper):
    """A paper that was checked."""

    model: str
    """Its built-in model."""
    source: str
    """Its citation."""


class Finding(OfPaper):
    """A claim or a misprint."""

    id: str
    """A name that stays the same in every language."""
    where: str
    """Its place in the paper."""
    numbers: dict[str, object]
    """Its main figures, unrounded."""


class ClaimRow(Finding):
    """A printed statement, and whether it is true."""

    claim: str
    """The statement, in our words."""
    verdict: str
    """`holds`, `holds only under stated conditions`, `fails` or `cannot be tested`."""
    evidence: str
    """What was tried, and what came out."""


class MisprintRow(Finding):
    """An error in print."""

    printed: str
    """What the paper has."""
    effect: str
    """What it changes if taken at its word."""


class PublishedLevel(OfPaper):
    """A level that is said to end the disease, under one reading of the paper's values."""

    reading: str
    """Which values."""
    control: str
    """The control."""
    level: float
    """The paper's level."""
    R0_idle: float
    """R0 without the control."""
    R0: float
    """R0 at that level."""
    ends_transmission: bool
    """Whether R0 is above 1 without it, and at most 1 with it."""
    own_threshold: float | None
    """The level at which R0 is 1."""


class FigureRow(OfPaper):
    """The data from which one of the paper's figures is redrawn."""

    name: str
    """The end of its file's name."""
    title: str
    """Which figure it is."""
    caption: str
    """What differs from the paper's."""
    kind: str
    """`curves`, `prcc`, `samples`, `contours` or `fit`."""
    content: Any
    """Trajectories by label, a fit's curves, or `analyze`'s `prcc`, `sampling` or `contours`."""


class ReproduceRecord(Record):
    """Which published findings hold."""

    papers: list[Paper]
    """Those that were checked."""
    claims: list[ClaimRow]
    """A verdict on each claim."""
    misprints: list[MisprintRow]
    """The errors in print."""
    published_levels: list[PublishedLevel]
    """Helikumi et al.'s thresholds under each reading."""
    figures: list[FigureRow]
    """The figures to redraw."""
