"""One place under study: what the user has said of it, and the answers found so far."""

from __future__ import annotations

import json
import os
import shutil
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import count
from pathlib import Path
from typing import Any

import controlplan
from controlplan.errors import InputError
from controlplan.files import confined_to
from controlplan.language.messages import tr
from controlplan.report.work import Work
from controlplan.result import Result
from controlplan.scenario.scenario import Scenario, name_and_place
from controlplan.web.form import BUDGET, POPULATION, WORKERS, Form, first_form, form_of
from controlplan.web.uploads import without_folder

Source = str | os.PathLike[str] | Mapping[str, Any] | Scenario
Levels = Mapping[str, tuple[float, ...]]
_NUMBERS = count(1)


@dataclass(frozen=True, eq=False)
class Answer:
    """A result, with what was asked. `levels` are the user's own, where the plan is theirs."""

    result: Result
    scenario: Scenario | None = None
    levels: Levels | None = None
    number: int = field(default_factory=partial(next, _NUMBERS))

    @cached_property
    def data(self) -> Any:
        return self.result.data


@dataclass(frozen=True)
class Step:
    """`work` goes to another process, and `accept` takes what it gives."""

    title: str
    work: Callable[[], Result]
    accept: Callable[[Result], None]


@dataclass(eq=False)
class Study:
    upload: Path | None = None
    """The folder outside which nothing may be read. Examples and the user's own file have none."""
    number: int = field(default_factory=partial(next, _NUMBERS))

    case_files: list[Path] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)
    """The answers to the reader's questions."""
    reading: Answer | None = None
    fit_options: dict[str, Any] | None = None
    """The disease and the weather file, once the user has asked for a plan."""
    advice: Result | None = None

    changes: dict[str, Any] = field(default_factory=dict)
    off: frozenset[str] = frozenset()
    scenario: Scenario | None = None
    """With the changes, and still with what is switched off."""
    planned: Scenario | None = None
    best: Answer | None = None
    levels: Levels | None = None
    own: Answer | None = None
    highest_spend: float = 0.0
    refused: dict[str, tuple[str, InputError]] = field(default_factory=dict)
    """What was typed in a field and cannot be used, with the reason."""

    def confined(self) -> AbstractContextManager[None]:
        return confined_to(self.upload) if self.upload else nullcontext()

    def discard(self) -> None:
        if self.upload:
            shutil.rmtree(self.upload, ignore_errors=True)

    @property
    def form(self) -> Form:
        if self.scenario is None:
            return first_form(self.changes)
        return form_of(self.scenario, given=self.changes if self.case_files else None)

    def open(self, source: Source) -> None:
        self._revise(source, {}, self.off)

    def change(self, key: str, value: Any) -> None:
        if self.case_files and key == POPULATION:
            self.fit_again(self.fit_options)
        elif self.scenario:
            self._revise(self.scenario, {key: value}, self.off)
        self.changes[key] = value

    def switch(self, key: str, is_on: bool) -> None:
        assert self.scenario
        self._revise(self.scenario, {}, self.off - {key} if is_on else self.off | {key})

    def _revise(self, source: Source, changes: Mapping[str, Any], off: frozenset[str]) -> None:
        """All or nothing: a mistake leaves the study as it was."""
        with self.confined():
            scenario = controlplan.load(source, changes)
            planned = controlplan.load(scenario, _without(off, scenario))
        self.scenario, self.planned, self.off = scenario, planned, off

    def read_again(self, options: dict[str, Any]) -> None:
        self.options, self.reading = options, None
        self.fit_again(None)

    def fit_again(self, fit_options: dict[str, Any] | None) -> None:
        self.fit_options = fit_options
        self.advice = self.scenario = self.planned = self.best = self.levels = self.own = None

    @property
    def shown_levels(self) -> Levels:
        """The user's own plan, which starts as the best one, for what is now switched on."""
        assert self.best
        own = self.levels or {}
        return {
            name: own.get(name, tuple(best)) for name, best in Work(self.best.data).levels.items()
        }

    def set_level(self, name: str, period: int, level: float) -> None:
        shown = self.shown_levels
        edited = (*shown[name][:period], level, *shown[name][period + 1 :])
        self.levels = {**(self.levels or {}), **shown, name: edited}

    def is_current(self, answer: Answer | None) -> bool:
        if answer is None or answer.scenario is not self.planned:
            return False
        return answer.levels is None or answer.levels is self.levels

    def next_step(self) -> Step | None:
        """The first piece of work that the answers lack."""
        if self.case_files and not self.reading:
            work = partial(_call, "data", self.case_files, **self.options)
            return Step(tr("Reading the file"), work, self._take_reading)
        if self.fit_options is not None and not self.advice:
            changes = dict(self.changes)
            asked = {"population": POPULATION, "budget": BUDGET, "workers_available": WORKERS}
            given = {name: changes.pop(key, None) for name, key in asked.items()}
            options = given | self.fit_options | self.options
            work = partial(_call, "advise", self.case_files, changes=changes, **options)
            return Step(tr("Fitting the model to the cases"), work, self._take_advice)
        if self.planned and not self.is_current(self.best):
            work = partial(_plan, self.planned, self.advice)
            return Step(tr("Planning"), work, self._take_best)
        if self.planned and self.levels and not self.is_current(self.own):
            work = partial(_simulate, self.planned, self.shown_levels)
            return Step(tr("Simulating your plan"), work, self._take_own)
        return None

    def _take_reading(self, result: Result) -> None:
        self.reading = self._answer(result)

    def _take_advice(self, result: Result) -> None:
        self.open(result.data["provenance"]["scenario"])
        self.advice = result
        if not self.off:  # Otherwise it must be planned again without them.
            self._take_best(result)

    def _take_best(self, result: Result) -> None:
        self.best = self._answer(result)
        self.highest_spend = max(self.highest_spend, self.best.data["spend"])

    def _take_own(self, result: Result) -> None:
        self.own = self._answer(result, self.levels)

    def _answer(self, result: Result, levels: Levels | None = None) -> Answer:
        if self.upload:
            result = Result(json.loads(without_folder(result.to_json(), self.upload)))
        return Answer(result, self.planned, levels)


def _without(off: frozenset[str], scenario: Scenario) -> dict[str, None]:
    """The changes that remove these programmes or controls, and the alternatives that use them."""
    names = {key.partition(".")[2] for key in off}
    rivals = [
        f"compare.{label}"
        for label, levels in scenario.compare.items()
        if any(name_and_place(name)[0] in names for name in levels)
    ]
    return dict.fromkeys([*sorted(off), *rivals])


def _call(command: str, /, *arguments: Any, **options: Any) -> Result:
    """By name, so that only the worker loads the solvers."""
    result: Result = getattr(controlplan, command)(*arguments, **options)
    return result


def _plan(scenario: Scenario, advice: Result | None) -> Result:
    if advice is None:
        return controlplan.optimize(scenario)
    from controlplan.commands.advise import planned_again

    return planned_again(advice, scenario)


def _simulate(scenario: Scenario, levels: Levels) -> Result:
    import pandas as pd

    starts = scenario.time.edges[: scenario.time.periods]
    return controlplan.simulate(scenario, plan=pd.DataFrame({"time": starts, **levels}))
