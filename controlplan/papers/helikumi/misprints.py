"""The paper's errors in print, and what each would change if taken at its word."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from controlplan.analysis.equilibria import equilibria
from controlplan.analysis.sensitivity import elasticities, parameter_values
from controlplan.language.messages import tr
from controlplan.language.wording import listed
from controlplan.papers.courses import Course, course, reproduction_number
from controlplan.papers.findings import Misprint, section, short
from controlplan.papers.helikumi.readings import Readings, counting_mosquitoes, flow_into
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario


def check(readings: Readings) -> Iterator[Misprint]:
    yield from _in_the_equations(readings.girardot)
    yield from _in_the_reproduction_number(readings)
    yield from _in_the_values(readings)
    yield from _in_the_method(readings)
    yield from _in_the_prose(readings.girardot)


def _whole(scenario: Scenario) -> Course:
    return course(scenario, np.array(scenario.time.edges))


def _unbalanced(scenario: Scenario, target: str, arriving: str) -> Scenario:
    """The flow into `target` still leaves its source, but what arrives is another rate."""
    flows: list[dict[str, Any]] = [dict(flow) for flow in scenario.document["model"]["flows"]]
    leaving = flows[flow_into(scenario, target)]
    leaving.pop("to"), leaving.pop("infection", None)
    added = {"to": target, "rate": arriving, "infection": True}
    return load(scenario, {"model.flows": [*flows, added]})


def _in_the_equations(girardot: Scenario) -> Iterator[Misprint]:
    wrong = _unbalanced(girardot, "I_v", "alpha_h * E_h")
    right, printed = reproduction_number(girardot), reproduction_number(wrong)
    cases = [_whole(each)["cases"][-1] for each in (girardot, wrong)]
    yield Misprint(
        "infectious-mosquitoes",
        tr("Equations (3)"),
        tr("The I_v equation has α_h E_h for α_v E_v."),
        tr(
            "Infected people would turn into infectious mosquitoes, and no mosquito would need to "
            "bite anyone infected. In Girardot R0 would be {printed}, not {right}, and the cases "
            "{cases_printed}, not {cases}.",
            printed=short(printed),
            right=short(right),
            cases_printed=short(cases[1]),
            cases=short(cases[0]),
        ),
        {"R0_printed": printed, "R0": right, "cases_printed": cases[1], "cases": cases[0]},
    )
    halved = _unbalanced(girardot, "E_h", "bites / 2 * beta_h * S_h * I_v")
    run = _whole(halved)
    people = sum(run[name] for name in ("S_h", "E_h", "A_h", "I_h", "R_h"))
    lost = float(np.max(people) - np.min(people))
    yield Misprint(
        "biting-rate",
        tr("Equations (3)"),
        tr("The E_h equation has δ_h for δ_v."),
        tr(
            "Nothing changes if they are one rate, as Table 1 suggests. If not, people leave S_h "
            "at one rate and reach E_h at another: with δ_h half of δ_v, {lost} of Girardot's "
            "people vanish, and R0 is {number}.",
            lost=short(lost),
            number=short(reproduction_number(halved)),
        ),
        {"people_lost": lost, "R0_printed": reproduction_number(halved)},
    )


def _in_the_reproduction_number(readings: Readings) -> Iterator[Misprint]:
    cases = {tr("with Table 1 as printed"): readings.printed, tr("in Girardot"): readings.girardot}
    matrix, numerator = {}, {}
    for name, scenario in cases.items():
        right, memory = reproduction_number(scenario), scenario.memory
        v = {
            key: value ** (memory.order if key in memory.raised else 1)
            for key, value in parameter_values(scenario).items()
        }
        omega, tau = v["omega_h"], v["tau_h"]
        unseen, ill = v["kappa_h"] + v["mu_h"], v["gamma_h"] + v["mu_h"]
        ratio = (omega * (unseen - tau) + tau) / (omega * unseen + tau * (1 - omega) * ill)
        numerator[name] = (right * math.sqrt(ratio), right)
        ratio = (v["mu_v"] + v["alpha_v"]) / (v["mu_v"] + v["kappa_h"])
        matrix[name] = (right * math.sqrt(ratio), right)

    def words(pairs: dict[str, tuple[float, float]]) -> str:
        return listed(
            tr("{printed}, not {right}, {reading}", printed=short(a), right=short(b), reading=name)
            for name, (a, b) in pairs.items()
        )

    yield Misprint(
        "transition-matrix",
        tr("Equation (22)"),
        tr("The matrix V has κ_v for α_v."),
        tr(
            "κ_v is defined nowhere. If it is taken as κ_h, R0 is {numbers}. The paper's formula "
            "for R0 does not share the error.",
            numbers=words(matrix),
        ),
        {"R0_printed_and_right": list(matrix.values())},
    )
    yield Misprint(
        "R0-numerator",
        section("4"),
        tr(
            "R0's numerator has ω (κ + μ − τ) + τ. The matrices give ω (κ + μ) + τ (1 − ω) (γ + μ)."
        ),
        tr(
            "The printed formula gives {numbers}. It adds a share to a rate, so it also changes "
            "with the unit of time.",
            numbers=words(numerator),
        ),
        {"R0_printed_and_right": list(numerator.values())},
    )
    level = readings.levels["education"]
    free = equilibria(load(readings.printed, {"controls.education.min": level, "compare": None}))
    state = free[0].state
    yield Misprint(
        "disease-free-state",
        section("4"),
        tr("The disease-free state has R_h = 0. It is θ S_h / μ_h."),
        tr(
            "With Table 1 and θ = {level:g}, R_h is {recovered} beside an S_h of {susceptible}. "
            "R0 does not change, as R_h is not in it.",
            level=level,
            recovered=short(state["R_h"]),
            susceptible=short(state["S_h"]),
        ),
        {"R_h": state["R_h"], "S_h": state["S_h"]},
    )


def _in_the_values(readings: Readings) -> Iterator[Misprint]:
    printed, inverted = map(reproduction_number, (readings.printed, readings.lifespans))
    minutes, (low, high) = 1440 / parameter_values(readings.printed)["mu_h"], readings.window
    yield Misprint(
        "mortalities",
        tr("Table 1"),
        tr("People and mosquitoes both die at 27.9113 a day."),
        tr(
            "That is a life of {minutes:.0f} minutes, and R0 is {printed}. Read as a life of "
            "27.9113 days, R0 is {inverted} at the same δ_v, and the claims that the disease "
            "persists and that each control ends it hold together for δ_v from {low} to {high}.",
            minutes=minutes,
            printed=short(printed),
            inverted=short(inverted),
            low=short(low),
            high=short(high),
        ),
        {"R0_printed": printed, "R0_lifespans": inverted, "delta_v_window": (low, high)},
    )
    yield Misprint(
        "days-or-weeks",
        section("5.1"),
        tr("The data are called both 36 days and 36 weeks, and are not printed."),
        tr(
            "Every rate fitted on one reading is 7 times that on the other, and the fit cannot be "
            "repeated. We take weeks, which is how Colombia reported."
        ),
    )


def _in_the_method(readings: Readings) -> Iterator[Misprint]:
    run = _whole(counting_mosquitoes(readings.girardot))
    mosquitoes, cases = run["mosquito_infections"][-1], run["cases"][-1]
    yield Misprint(
        "new-cases",
        section("5.1"),
        tr("The term fitted as new cases is the flow that infects mosquitoes."),
        tr(
            "In Girardot it adds up to {mosquitoes} mosquitoes, where {cases} people fall ill.",
            mosquitoes=short(mosquitoes),
            cases=short(cases),
        ),
        {"mosquito_infections": mosquitoes, "cases": cases},
    )
    other = load(readings.printed, {"memory.derivative": "atangana-baleanu"})
    caputo, scheme = (_whole(each) for each in (readings.printed, other))
    day, infected = caputo["time"][1], [each["I_h"][1] for each in (scheme, caputo)]
    totals = [each["infections"][-1] for each in (scheme, caputo)]
    yield Misprint(
        "scheme",
        tr("Equation (27)"),
        tr("The scheme is for the Atangana–Baleanu derivative, while the model has Caputo's."),
        tr(
            "It solves another model. With Table 1, I_h on day {day:g} is {ill_printed}, not "
            "{ill}, and {total_printed} people are infected in 80 days, not {total}. 'simulate "
            "--scheme ab-euler' runs it.",
            day=day,
            ill_printed=short(infected[0]),
            ill=short(infected[1]),
            total_printed=short(totals[0]),
            total=short(totals[1]),
        ),
        {"I_h_printed_and_right": infected, "infections_printed_and_right": totals},
    )


def _in_the_prose(girardot: Scenario) -> Iterator[Misprint]:
    slope = elasticities(girardot)["delta_v"]
    yield Misprint(
        "biting-as-mortality",
        section("5.2"),
        tr("δ_v is called a mortality, and R0 is said to fall as it rises. It is the biting rate."),
        tr(
            "The advice is reversed: in Girardot, 1% more bites change R0 by {slope:+.2f}%.",
            slope=slope,
        ),
        {"elasticity": slope},
    )
    numbers = [reproduction_number(girardot, prevention=level) for level in (0.0, 1.0)]
    yield Misprint(
        "prevention-near-zero",
        section("5.5"),
        tr("The disease is said to die out at η ≈ 0. It must mean η ≈ 1."),
        tr(
            "In Girardot R0 is {none} at η = 0, and {full} at η = 1.",
            none=short(numbers[0]),
            full=short(numbers[1]),
        ),
        {"R0_at_0_and_1": numbers},
    )
