"""What checking a paper gives: verdicts on its claims, its misprints, and figures to redraw."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from controlplan.language.messages import retold, speaking, tr
from controlplan.language.wording import listed, number
from controlplan.model.symbolic import Array

HOLDS = "holds"
CONDITIONAL = "holds only under stated conditions"
FAILS = "fails"
UNTESTABLE = "cannot be tested"


@dataclass(frozen=True)
class Claim:
    id: str
    where: str
    claim: str
    """The printed statement, in our words."""
    verdict: str
    evidence: str
    numbers: Mapping[str, Any] = field(default_factory=dict)
    """What the evidence quotes, unrounded."""


@dataclass(frozen=True)
class Misprint:
    id: str
    where: str
    printed: str
    effect: str
    numbers: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Figure:
    """`kind` is `curves`, `prcc`, `samples`, `contours` or `fit`, and says what `content` holds."""

    name: str
    title: str
    caption: str
    kind: str
    content: Any


@dataclass(frozen=True)
class Threshold:
    """A published level of one control under one reading of the paper's values."""

    reading: str
    control: str
    level: float
    R0_idle: float
    R0: float
    ends_transmission: bool
    """R0 is above 1 without the control, and at most 1 with it."""
    own_threshold: float | None


@dataclass(frozen=True)
class Caution:
    text: str


Finding = Claim | Misprint | Figure | Threshold | Caution


def verdict_on(cases: Iterable[bool] | Array) -> str:
    """For a claim that covers all these cases."""
    true = [bool(case) for case in cases]
    return HOLDS if all(true) else CONDITIONAL if any(true) else FAILS


def rises(values: Sequence[Any] | Array) -> Array:
    """Whether the values rise strictly along the first axis, for each entry of the others."""
    return np.asarray((np.diff(values, axis=0) > 0).all(axis=0))


def short(value: float, digits: int = 3) -> str:
    """A number for a sentence: 17,285; 2.24; 1.63e-7."""
    return number(float(value), digits)


def series(values: Iterable[float], digits: int = 3) -> str:
    """1, 2 and 3."""
    return listed(short(value, digits) for value in values)


def section(numbered: str) -> str:
    return tr("Section {number}", number=numbered)


def as_key(name: str) -> str:
    """Keys of a result stay English."""
    with speaking("en"):
        return str(retold(name))
