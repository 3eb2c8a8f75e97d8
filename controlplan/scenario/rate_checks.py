"""Finding a flow that would run backwards, and the parameter or bound that makes it so."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import partial

from controlplan.language.messages import tr
from controlplan.model.model import Flow
from controlplan.model.parsing import excerpt
from controlplan.scenario.names import reached_from
from controlplan.scenario.scenario import Scenario
from controlplan.scenario.values import (
    at_time,
    controls_by_name,
    evaluated,
    idle_levels,
    is_negative,
    model_scope,
    moment,
    showing,
    value_of,
)

Values = Mapping[str, float]
_MOST_SUSPECTS = 30  # Each costs a pass over the whole model, so large ones are only sampled.


class RateCheck:
    def __init__(self, scenario: Scenario, parameters: Values) -> None:
        """`parameters` holds their plain values at the start, and `t`."""
        self.scenario = scenario
        self.model = scenario.model
        self.parameters = parameters
        self._scope = partial(model_scope, scenario)
        self._series = (
            self.model.names_in_rates().intersection(scenario.series) if scenario.series else ()
        )
        idle = idle_levels(scenario)
        initial = {name: value_of(value, parameters) for name, value in scenario.initial.items()}
        if self.model.flows:  # By now, only rounding can have left one below 0.
            initial = {name: max(value, 0.0) for name, value in initial.items()}
        trace = 1e-6 * (max(map(abs, initial.values())) or 1.0)
        self.start = idle | initial
        # An empty compartment hides the sign of every rate that it multiplies.
        self.seeded = idle | {name: value or trace for name, value in initial.items()}

    def check_start(self) -> None:
        """Every rate has a value at the start, and no flow's is negative at any allowed level."""
        start = self._scope(self.parameters, self.start)
        seeded = self._scope(self.parameters, self.seeded)
        self._check_defined(start)
        for n, flow in enumerate(self.model.flows):
            if value_of(flow.rate, start) > 0:
                continue
            if is_negative(flow.rate, start):
                self._refuse(n, self.parameters, self.start)
            if flow.source and is_negative(flow.rate, seeded):
                self._refuse(n, self.parameters, self.seeded)
        for copies in controls_by_name(self.scenario).values() if self.model.flows else ():
            maxima = {each.name: each.maximum for each in copies if math.isfinite(each.maximum)}
            highest = self._scope(self.parameters, self.seeded | maxima)
            changed = {name for name, value in highest.items() if value != seeded[name]}
            for flow in (each for each in self.model.flows if each.rate.names & changed):
                if is_negative(flow.rate, highest) and not is_negative(flow.rate, seeded):
                    reached = reached_from(flow.rate.names, self.model.definitions)
                    name = max(sorted(reached.intersection(maxima)), key=maxima.__getitem__)
                    raise self.scenario.error(
                        f"controls.{name}.max",
                        tr(
                            "at {level:g}, {rate} is negative. Lower the maximum.",
                            level=maxima[name],
                            rate=_rate_of(flow),
                        ),
                    )

        self._check_full_cover(seeded)

    def _check_full_cover(self, seeded: Values) -> None:
        """With programmes at their reachable cover, and the controls that they add to at most."""
        programmes = {c.name: c.programme for c in self.scenario.controls if c.programme}
        adding = {name: label for label, each in programmes.items() for name in each.adds}
        if not adding or not self.model.flows:
            return
        values = {**self.parameters, **self.seeded}
        for control in self.scenario.controls:
            if control.name in adding and math.isfinite(control.maximum):
                values[control.name] = control.maximum
        covers = [(each, value_of(each.reachable, values)) for each in programmes.values()]
        for programme, cover in covers:
            for name, size in programme.adds.items():
                values[name] += cover * value_of(size, self.parameters)
        covered = self._scope(values, {})
        for flow in self.model.flows:
            if is_negative(flow.rate, covered) and not is_negative(flow.rate, seeded):
                name = min(
                    reached_from(flow.rate.names, self.model.definitions).intersection(adding)
                )
                problem = tr(
                    "at the reachable cover, {name} can come to {value:g}, which makes {rate} "
                    "negative. Lower what is added, or use cuts, which cannot overshoot.",
                    name=name,
                    value=values[name],
                    rate=_rate_of(flow),
                )
                raise self.scenario.error(f"programmes.{adding[name]}.adds.{name}", problem)

    def check_negative_parameters(self, parameters: Values, *, each_emptied: bool) -> None:
        """No flow's rate turns negative, in a state near the start, for a parameter's sign."""
        inputs = (*self.model.parameters, *self._series)
        if not self.model.flows or all(parameters[name] >= 0 for name in inputs):
            return
        mended = {name: abs(value) for name, value in parameters.items()}
        emptied = self.model.compartments[:_MOST_SUSPECTS] if each_emptied else ()
        for state in (self.seeded, *(self.seeded | {name: 0.0} for name in emptied)):
            scope, if_mended = self._scope(parameters, state), self._scope(mended, state)
            for n, flow in enumerate(self.model.flows):
                if is_negative(flow.rate, scope) and value_of(flow.rate, if_mended) >= 0:
                    self._refuse(n, parameters, state)

    def _key_of(self, flow: int) -> str:
        written = len(self.model.flows) // max(len(self.scenario.places), 1)
        return f"model.flows.{flow % written}.rate"

    def _check_defined(self, start: Values) -> None:
        # 0 / 0 in an empty model, or t^-0.5, is undefined at the very start only.
        soon = {"t": 1e-6 * self.scenario.time.period}
        after = self._scope({**self.parameters, **soon}, self.seeded)
        rates = [(self._key_of(n), flow.rate) for n, flow in enumerate(self.model.flows)]
        rates = rates or [
            (f"model.equations.{n}", rate) for n, rate in self.model.equations.items()
        ]
        for key, rate in rates:
            if math.isnan(value_of(rate, start)) and math.isnan(value_of(rate, after)):
                inputs = reached_from(rate.names, self.model.definitions)
                raise self.scenario.error(
                    key,
                    tr(
                        "{text} has no finite value at the start{inputs}. Check the starting "
                        "values and parameters.",
                        text=excerpt(rate.text),
                        inputs=showing(inputs - self.model.definitions.keys(), start),
                    ),
                )

    def _refuse(self, n: int, parameters: Values, state: Values) -> None:
        flow, written = self.model.flows[n], self.scenario.parameters
        sources = reached_from(flow.rate.names, {**self.model.definitions, **written})
        used = [name for name in (*self.scenario.series, *written) if name in sources]
        when = at_time(parameters["t"]) if parameters["t"] else ""
        negative = [name for name in used if parameters[name] < 0]
        # The usual slips are a wrong sign, and a share above 1.
        suspects = [(name, -parameters[name]) for name in negative]
        suspects += [(name, 1.0) for name in used if parameters[name] > 1]
        culprits = []
        for name, better in suspects[:_MOST_SUSPECTS]:
            changed = evaluated(written, moment(self.scenario, parameters["t"]) | {name: better})
            if value_of(flow.rate, self._scope(changed, state)) >= 0:
                culprits.append(name)
        for name in (culprits or negative)[:1]:
            cure = (
                tr("Make it 0 or more.")
                if name in negative
                else tr("If it is a share, keep it to 1.")
            )
            raise self.scenario.error(
                f"parameters.{name}" if name in written else f"series.{name}",
                tr(
                    "{name} is {value:g}{when}, which makes {rate} negative. {cure}",
                    name=name,
                    value=parameters[name],
                    when=when,
                    rate=_rate_of(flow),
                    cure=cure,
                ),
            )
        for control in (each for each in self.scenario.controls if each.name in sources):
            at_zero = self._scope(parameters, {**state, control.name: 0.0})
            if value_of(flow.rate, at_zero) >= 0:
                problem = tr(
                    "at {level:g}, {rate} is negative. Change the minimum.",
                    level=control.idle,
                    rate=_rate_of(flow),
                )
                raise self.scenario.error(f"controls.{control.name}.min", problem)
        inputs = showing(flow.rate.names, self._scope(parameters, state))
        raise self.scenario.error(
            self._key_of(n),
            tr(
                "{rate} is negative{inputs}. Expected 0 or more: 'from' and 'to' give a flow its "
                "direction.",
                rate=_rate_of(flow),
                inputs=inputs,
            ),
        )


def _rate_of(flow: Flow) -> str:
    named = {"source": flow.source, "target": flow.target, "text": excerpt(flow.rate.text)}
    if flow.source and flow.target:
        return tr("the rate from {source} to {target}, {text},", **named)
    if flow.source:
        return tr("the rate from {source}, {text},", **named)
    return tr("the rate to {target}, {text},", **named)
