"""The distributions that an uncertain parameter can have."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from controlplan.errors import suggestion
from controlplan.language.messages import tr
from controlplan.language.wording import listed
from controlplan.scenario.fields import (
    RANGE_SCHEMA,
    KeyMistake,
    expected,
    problem_of,
    read_number,
    read_range,
    unknown_key,
)
from controlplan.scenario.scenario import Distribution

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

_MOMENTS = ("mean", "sd")
FORMS: dict[str, tuple[tuple[str, ...], ...]] = {
    "uniform": (("low", "high"),),
    "loguniform": (("low", "high"),),
    "triangular": (("low", "mode", "high"),),
    "normal": (_MOMENTS, (*_MOMENTS, "low"), (*_MOMENTS, "high"), (*_MOMENTS, "low", "high")),
    "lognormal": (("median", "sigma"), _MOMENTS),
    "gamma": (("shape", "scale"), _MOMENTS),
    "beta": (("alpha", "beta"), _MOMENTS),
}
"""The sets of arguments that each takes. A mean and sd are turned into the first set."""

DISTRIBUTION_SCHEMA: dict[str, Any] = {
    "anyOf": [
        RANGE_SCHEMA,
        {
            "type": "object",
            "required": ["distribution"],
            "additionalProperties": False,
            "properties": {
                "distribution": {"enum": list(FORMS)},
                **{
                    argument: {"type": ["number", "string"]}
                    for forms in FORMS.values()
                    for form in forms
                    for argument in form
                },
            },
        },
    ]
}


def quantile(distribution: Distribution, probabilities: ArrayLike) -> NDArray[np.float64]:
    """The values below which the parameter lies with each of these probabilities."""
    import numpy as np

    p, given = np.asarray(probabilities, dtype=float), distribution.arguments
    low, high = given.get("low", -math.inf), given.get("high", math.inf)
    match distribution.name:
        case "uniform":
            values = low + p * (high - low)
        case "loguniform":
            values = low ** (1 - p) * high**p
        case "triangular":
            rise = (given["mode"] - low) / (high - low)
            share = np.where(p < rise, np.sqrt(p * rise), 1 - np.sqrt((1 - p) * (1 - rise)))
            values = low + share * (high - low)
        case "normal":
            from scipy.stats import truncnorm

            mean, sd = given["mean"], given["sd"]
            values = truncnorm.ppf(p, (low - mean) / sd, (high - mean) / sd, mean, sd)
        case "lognormal":
            from scipy.special import ndtri

            values = given["median"] * np.exp(given["sigma"] * ndtri(p))
        case "gamma":
            from scipy.special import gammaincinv

            values = given["scale"] * gammaincinv(given["shape"], p)
        case "beta":
            from scipy.special import betaincinv

            values = betaincinv(given["alpha"], given["beta"], p)
        case unknown:
            raise ValueError(f"unknown distribution {unknown!r}")
    return np.asarray(np.clip(values, low, high), dtype=float)


def read_distribution(given: Any) -> Distribution:
    """`[low, high]` or `{distribution: NAME, ...}`. A mistake raises ValueError."""
    if isinstance(given, list):
        return Distribution("uniform", dict(zip(("low", "high"), read_range(given), strict=True)))
    if not isinstance(given, dict) or "distribution" not in given:
        wanted = tr("[low, high], or a form such as {{distribution: gamma, mean: 0.5, sd: 0.1}}")
        if isinstance(given, dict):
            raise ValueError(tr("expected {wanted}.", wanted=wanted))
        raise expected(wanted, given)
    name = str(given["distribution"]).casefold().replace("-", "")
    if name not in FORMS:
        raise KeyMistake(
            "distribution", tr("unknown distribution. {nearest}", nearest=suggestion(name, FORMS))
        )
    known = list(dict.fromkeys(argument for form in FORMS[name] for argument in form))
    arguments = {}
    for key in sorted(given.keys() - {"distribution"}):
        if key not in known:
            raise KeyMistake(key, unknown_key(key, known))
        try:
            arguments[key] = read_number(given[key])
        except ValueError as error:
            raise KeyMistake(key, problem_of(error)) from None
    if not any(set(form) == arguments.keys() for form in FORMS[name]):
        forms = FORMS[name][: 1 if name == "normal" else None]
        first, *others = (listed(form) for form in forms)
        if others:
            raise ValueError(
                tr("{name} needs {first}, or {second}.", name=name, first=first, second=others[0])
            )
        raise ValueError(tr("{name} needs {keys}.", name=name, keys=first))
    _check(name, arguments)
    if name != "normal" and "mean" in arguments:
        arguments = _from_moments(name, arguments["mean"], arguments["sd"])
    return Distribution(name, arguments)


def _check(name: str, arguments: dict[str, float]) -> None:
    signed = {"uniform": arguments, "triangular": arguments, "normal": ("mean", "low", "high")}
    for key, value in arguments.items():
        if value <= 0 and key not in signed.get(name, ()):
            raise KeyMistake(key, tr("expected a number above 0, not {value:g}.", value=value))
    low, high = arguments.get("low", -math.inf), arguments.get("high", math.inf)
    if low >= high:
        raise KeyMistake(
            "low", tr("expected a number below high ({high:g}), not {low:g}.", high=high, low=low)
        )
    if not low <= arguments.get("mode", low) <= high:
        raise KeyMistake(
            "mode",
            tr("expected a number from low ({low:g}) to high ({high:g}).", low=low, high=high),
        )


def _from_moments(name: str, mean: float, sd: float) -> dict[str, float]:
    if not 1e-12 < sd / mean < 1e12:
        raise KeyMistake(
            "sd", tr("expected a number within twelve orders of magnitude of the mean.")
        )
    spread = (sd / mean) ** 2
    if name == "lognormal":
        return {"median": mean / math.sqrt(1 + spread), "sigma": math.sqrt(math.log1p(spread))}
    if name == "gamma":
        return {"scale": mean * spread, "shape": 1 / spread}
    if mean >= 1:
        raise KeyMistake("mean", tr("expected a number between 0 and 1, not {mean:g}.", mean=mean))
    size = (1 - mean) / mean / spread - 1
    if size <= 0:
        widest = math.sqrt(mean * (1 - mean))
        raise KeyMistake(
            "sd", tr("with this mean, expected a number below {widest:.3g}.", widest=widest)
        )
    return {"alpha": mean * size, "beta": (1 - mean) * size}
