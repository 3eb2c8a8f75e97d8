"""`tests/cases/town.yaml` written out, in arithmetic that suits both NumPy and CasADi."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

WEEK = 7.0
TIME_SCALE = 30.0
PEOPLE, MOSQUITOES = 1e5, 3e5
START = np.array([PEOPLE - 100, 50, 40, 10, 0, MOSQUITOES - 150, 100, 50])
"""S_h, E_h, A_h, I_h, R_h, S_v, E_v, I_v"""
CONTROLS = ("prevention", "education", "insecticide")
HIGHEST = np.array([0.5, 0.005, 0.15])
PRICES = np.array([4e4, 4e8, 4e5])
"""A day's cost of each control is its price times its level squared."""

FIRST_GUESS = 0.3
"""Every planner starts from this share of the bounds."""
TYPICAL_STATE = np.array([PEOPLE, 100, 100, 100, PEOPLE, MOSQUITOES, 100, 100])
TYPICAL_WEEKLY_COST = 2e4
"""For scaling the nonlinear programs."""


@dataclass(frozen=True)
class Solution:
    objective: float
    """By the method's own discretisation."""
    plan: np.ndarray
    """(weeks, controls)"""
    effort: str


def rates(state: Any, levels: Any) -> list[Any]:
    s_h, e_h, a_h, i_h, r_h, s_v, e_v, i_v = (state[i] for i in range(len(START)))
    prevention, education, insecticide = levels[0], levels[1], levels[2]
    mu_h, mu_v = 1 / (75 * 365), 1 / 14
    bites, death = 0.5 * (1 - prevention), mu_v + insecticide
    people_infected = bites * (0.4 / PEOPLE) * s_h * i_v
    mosquitoes_infected = bites * (0.5 / PEOPLE) * (i_h + 0.6 * a_h) * s_v
    leaving = 1 / 6 + mu_h
    return [
        mu_h * PEOPLE - people_infected - (education + mu_h) * s_h,
        people_infected - leaving * e_h,
        0.8 / 6 * e_h - leaving * a_h,
        0.2 / 6 * e_h - leaving * i_h,
        (a_h + i_h) / 6 + education * s_h - mu_h * r_h,
        mu_v * MOSQUITOES - mosquitoes_infected - death * s_v,
        mosquitoes_infected - (0.1 + death) * e_v,
        0.1 * e_v - death * i_v,
    ]


def illness(state: Any) -> Any:
    """Money per day."""
    return 100 * state[3] + 20 * state[2]


def spending(levels: Any) -> Any:
    """Money per day."""
    return sum(price * levels[i] ** 2 for i, price in enumerate(PRICES.tolist()))


def spend(plan: np.ndarray) -> float:
    return WEEK * float(spending(plan.T).sum())


def speed(order: float) -> float:
    """c in x = x0 + c I^order f."""
    return TIME_SCALE ** (1 - order)
