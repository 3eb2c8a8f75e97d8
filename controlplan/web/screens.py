"""The page's HTML, from what is on the desk."""

from __future__ import annotations

import copy
import json
import math
from collections.abc import Mapping
from functools import cache
from typing import Any
from urllib.parse import urlencode

from flask import render_template, request
from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from controlplan.commands.init import FOR_CASE_FILES, examples
from controlplan.errors import InputError
from controlplan.language.messages import current_language, retold, tr, translatable, translated
from controlplan.language.wording import capitalised, printable
from controlplan.surveillance import QuestionError
from controlplan.web import reports, uploads
from controlplan.web.desk import Desk
from controlplan.web.plans import order_grid, side_by_side
from controlplan.web.study import Answer, Study

_LANGUAGES = {"en": "English", "es": "Español", "pt": "Português"}
_FEATURED = {
    "town-programmes": translatable("A town with three field programmes"),
    "girardot-programmes": translatable("Zika in Girardot, Colombia, in 2015"),
    "dengue": translatable("Dengue in a city"),
    "province": translatable("A province of six places"),
}
_SLIDER_STEPS = 100


def prepare(environment: Environment) -> None:
    environment.undefined = StrictUndefined
    environment.trim_blocks = environment.lstrip_blocks = True
    environment.finalize = lambda value: value if isinstance(value, Markup) else printable(value)
    environment.globals.update(
        tr=tr,
        translated=translated,
        retold=retold,
        capitalised=capitalised,
        language=current_language,
        languages=_LANGUAGES,
        link=link,
        said=said,
        shown=reports.shown,
        document_of=reports.document_of,
        files=reports.FILES,
        order_grid=order_grid,
        as_json=json.dumps,
    )


@cache
def offered_examples() -> dict[str, str]:
    return {name: title for name, title in examples().items() if name not in FOR_CASE_FILES}


def link(path: str = "./", **query: Any) -> str:
    """An address that keeps the language, in which numbers are also typed, and the tab."""
    kept = {"language": current_language(), "view": request.args.get("view")} | query
    return f"{path}?{urlencode({name: value for name, value in kept.items() if value})}"


def said(error: Exception, study: Study, *, with_place: bool = True) -> str:
    words = (
        retold(error.problem) if isinstance(error, InputError) and not with_place else str(error)
    )
    return capitalised(uploads.without_folder(words, study.upload) if study.upload else words)


def page(desk: Desk, view: str, refusal: Mapping[str, str] | None = None) -> str:
    with desk.lock:  # Figures are drawn from a copy, so that drawing holds nothing up.
        study, pins, failure = copy.copy(desk.study), dict(desk.pins), desk.failure
        shared = {"version": desk.version, "progress": copy.copy(desk.progress), "study": study}
        if study:
            study.refused = dict(study.refused)
    if study is None or view == "start":
        others = {
            name: title for name, title in offered_examples().items() if name not in _FEATURED
        }
        return render_template(
            "start.html",
            **shared,
            featured=_FEATURED,
            others=others,
            refusal=refusal or {},
            most_bytes=uploads.MOST_BYTES,
        )
    tabs = {name: title for name, title in reports.TABS.items() if _has_tab(study, name)}
    own = [(tr("Your plan"), study.own)] if study.own else []
    current = [(tr("Best plan"), study.best), *own] if study.best else []
    return render_template(
        "study.html",
        **shared,
        form=study.form,
        slider=_slider(study),
        tabs=tabs,
        tab=view if view in tabs else next(iter(tabs), ""),
        failure=failure,
        question=failure if isinstance(failure, QuestionError) and not study.reading else None,
        is_unfinished=study.next_step() is not None,
        pins=pins,
        own_beside_best=lambda: side_by_side(current),
        pinned_beside_current=lambda: side_by_side(_pinned(pins) + current),
    )


def _has_tab(study: Study, name: str) -> bool:
    if name == "cases":
        return bool(study.case_files)
    return study.best is not None and (name != "own" or bool(study.shown_levels))


def _pinned(pins: Mapping[int, Answer]) -> list[tuple[str, Answer]]:
    return [(tr("Pinned plan {number}", number=number), answer) for number, answer in pins.items()]


def _slider(study: Study) -> dict[str, str] | None:
    """Up to a round sum that covers the budget, and a little more than any plan has spent."""
    budget = study.scenario.limits.budget if study.scenario else None
    highest = max(1.2 * study.highest_spend, budget or 0)
    if not study.best or highest <= 0:
        return None
    power = 10.0 ** math.floor(math.log10(highest))
    top = next(each * power for each in (1, 2, 5, 10) if each * power >= highest)
    numbers = {"max": top, "step": top / _SLIDER_STEPS, "value": top if budget is None else budget}
    return {name: f"{value:.12g}" for name, value in numbers.items()}
