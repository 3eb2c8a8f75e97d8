"""The result of `advise`: a plan, with the fit and the forecast that it rests on."""

from __future__ import annotations

from typing import Literal

from typing_extensions import TypedDict

from controlplan.results.backtest import Backtest
from controlplan.results.fit import Fit
from controlplan.results.forecast import Forecast
from controlplan.results.optimize import OptimizeRecord
from controlplan.results.uncertainty import Spread


class StockValue(TypedDict):
    """A value that is the library's, and how far it must move to change the advice."""

    key: str
    """Its key in the scenario."""
    kind: Literal["price", "effect", "illness"]
    """A programme's price or effect, or the cost of illness."""
    programme: str | None
    """The programme that would start or cease to pay; null for the plan as a whole."""
    used: bool
    """Whether the plan uses it."""
    factor: float
    """The multiple of the stock value at which that happens, the rest of the plan held."""


class Odds(TypedDict):
    """Some work against none, in draws from the fit."""

    trial_of: str | None
    """Null for the plan. Where that is to do nothing: the programme nearest to paying."""
    draws: int
    """How many draws were used."""
    spend: float
    """What the work costs."""
    saving: Spread
    """The burden that it saves."""
    chance_pays: float
    """The share of the draws in which it saves more than it costs."""


class Evidence(TypedDict):
    """What the case file says."""

    disease: str
    """`zika`, `chikungunya` or `dengue`: as given, or as taken from the file's length."""
    fit: Fit
    """The estimates, as `fit` gives them."""
    forecast: Forecast
    """The coming periods, as `forecast` gives them."""
    backtest: Backtest | None
    """Forecasts from earlier dates, scored; null where the file is too short for any."""
    understood: list[str]
    """How the file was read."""
    fit_warnings: list[str]
    """Those of `warnings` that are about the file and the fit, and not about the plan."""


class AdviseRecord(OptimizeRecord, Evidence):
    """`advise`: from a case file to a plan for the coming half year."""

    stock_values: list[StockValue]
    """Those that the smallest change would make matter come first."""
    odds: Odds | None
    """Null without programmes."""
