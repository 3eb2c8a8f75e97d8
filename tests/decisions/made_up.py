"""Outbreaks so simple that the burden of any spend is a formula."""

import numpy as np

import controlplan


def one_period(rate, controls, parameters=None, **keys):
    """The burden is `rate`, which accrues as cases for one unit of time."""
    model = {"equations": {"x": rate}, "counts": {"cases": rate}}
    scenario = {
        "model": model,
        "time": {"horizon": 1, "period": 1},
        "parameters": parameters or {},
        "controls": controls,
        "costs": {"per_count": {"cases": 1}},
    }
    return controlplan.load(scenario | keys)


def towns(**keys):
    """Spraying does little until it nears a threshold, so no frontier is convex."""
    return one_period(
        "population * (0.02 + 1 / (1 + exp(12 * (spray - threshold))))",
        {"spray": {"max": 1, "cost": "price * spray"}},
        {"population": 1000, "threshold": 0.5, "price": 100},
        **keys,
    )


def town_burden(spend, population=1000, threshold=0.5, price=100, **_):
    spray = np.minimum(spend / price, 1)
    return population * (0.02 + 1 / (1 + np.exp(12 * (spray - threshold))))
