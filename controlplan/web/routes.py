"""What the browser may ask for. Every action ends by showing the whole page again."""

from __future__ import annotations

import json
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from io import BytesIO
from typing import Any

from flask import Blueprint, Flask, abort, g, redirect, request, send_file
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge
from werkzeug.wrappers import Response

from controlplan.commands.init import EXAMPLES
from controlplan.errors import InputError
from controlplan.language.messages import language_named, speaking, tr
from controlplan.report.html import style_sheet
from controlplan.surveillance import ReadingOptions
from controlplan.web import screens, uploads
from controlplan.web.desk import Desk
from controlplan.web.form import BUDGET, POPULATION, Field
from controlplan.web.guards import guard
from controlplan.web.plans import order_grid
from controlplan.web.reports import FILES, file_of
from controlplan.web.study import Study

_WAIT_SECONDS = 5
_pages = Blueprint("page", __name__)


def application(desk: Desk, token: str, language: str | None = None) -> Flask:
    """Without a `language`, the page starts in the browser's."""

    class Application(Flask):
        def full_dispatch_request(self) -> Any:
            asked = [request.args.get("language"), language, *request.accept_languages.values()]
            g.desk = desk
            with speaking(next(filter(None, map(language_named, filter(None, asked))), None)):
                return super().full_dispatch_request()

    app = Application(__name__, static_url_path=f"/{token}/static")
    screens.prepare(app.jinja_env)
    guard(app, token)
    app.register_blueprint(_pages, url_prefix=f"/{token}")
    app.register_error_handler(HTTPException, _refuse)
    return app


def _refuse(error: HTTPException) -> tuple[str, int, dict[str, str]]:
    words = _too_large() if isinstance(error, RequestEntityTooLarge) else error.description
    return words or "", error.code or 500, {"Content-Type": "text/plain; charset=utf-8"}


def _too_large() -> str:
    return tr(
        "The page takes up to {files} files at a time, of {size:g} GB in all.",
        files=uploads.MOST_FILES,
        size=uploads.MOST_BYTES / 1e9,
    )


@_pages.get("/")
def show() -> str:
    """With `after`, wait for something to have happened since that version of the page."""
    desk: Desk = g.desk
    with desk.lock:
        after = request.args.get("after", type=int)
        desk.lock.wait_for(lambda: desk.version != after, _WAIT_SECONDS)
    return screens.page(desk, request.args.get("view", ""))


@_pages.get("/parts.css")
def parts_style() -> Response:
    return Response(style_sheet(), mimetype="text/css")


@_pages.get("/download/<int:number>/<name>")
def download(number: int, name: str) -> Response:
    desk: Desk = g.desk
    with desk.lock:
        answers = [*desk.pins.values(), *((desk.study.best, desk.study.own) if desk.study else ())]
    answer = next((each for each in answers if each and each.number == number), None)
    if answer is None or name not in FILES:
        abort(404, tr("This plan is no longer on the page. Go back, and reload."))
    return send_file(BytesIO(file_of(answer, name)), as_attachment=True, download_name=name)


@_pages.post("/open")
def open_study() -> Response | tuple[str, int]:
    desk: Desk = g.desk
    _allow_uploads()
    example = request.form.get("example")
    if example is not None and example not in screens.offered_examples():
        abort(404)
    study = Study(upload=None if example else desk.new_folder())
    try:
        if not study.upload:
            study.open(EXAMPLES / f"{example}.yaml")
        elif "cases" in request.files:
            study.case_files = uploads.saved(request.files.getlist("cases"), study.upload)
        else:
            files = uploads.saved(request.files.getlist("scenario"), study.upload)
            study.open(uploads.scenario_among(files))
    except InputError as error:
        study.discard()
        refusal = {"cases" if "cases" in request.files else "scenario": screens.said(error, study)}
        return screens.page(desk, "start", refusal), 422
    desk.begin(study)
    return redirect(screens.link(view=""), 303)


def _allow_uploads() -> None:
    request.max_content_length = uploads.MOST_BYTES
    request.max_form_parts = uploads.MOST_FILES


def _action(act: Callable[[Desk, Study], None]) -> Callable[[Desk, Study], None]:
    """Serve `act` under its name. A page that shows an earlier study changes nothing."""

    def respond() -> Response:
        desk: Desk = g.desk
        with desk.lock:
            if desk.study and request.args.get("study", type=int) == desk.study.number:
                act(desk, desk.study)
                desk.changed()
        return redirect(screens.link(view=g.get("view", request.args.get("view", ""))), 303)

    _pages.add_url_rule(f"/{act.__name__}", act.__name__, respond, methods=["POST"])
    return act


@_action
def change(desk: Desk, study: Study) -> None:
    """One field. The others are not sent, so their values are never rounded as they are shown."""
    key, text = request.form["key"], request.form["value"]
    form = study.form
    key, is_slid = (BUDGET, True) if key == "slider" else (key, False)
    study.refused.pop(key, None)
    try:
        if key in (group.key for group in form.groups):
            study.switch(key, text == "on")
        elif key == "own-prices":
            study.change("costs.illustrative", text != "on")
        elif is_slid:
            study.change(BUDGET, _slid(text))
        elif field := _typed_in(form.fields.get(key), text):
            study.change(key, field.read(text))
        else:
            return
    except InputError as error:
        study.refused[key] = text, error
    else:
        desk.carry_on()


def _typed_in(field: Field | None, text: str) -> Field | None:
    """The field, unless it cannot be changed or has this value already."""
    return field if field and not field.is_locked and text != field.text else None


def _slid(text: str) -> float:
    with suppress(ValueError):
        if math.isfinite(budget := float(text)):
            return int(budget) if budget.is_integer() else budget
    abort(400)


@_action
def order(desk: Desk, study: Study) -> None:
    key, text = request.form["key"], request.form["value"]
    rows = order_grid(study).values() if study.best else ()
    cell = next((cell for row in rows for cell in row if cell.field.key == key), None)
    study.refused.pop(key, None)
    if not cell or not _typed_in(cell.field, text):
        return
    try:
        amount = float(cell.field.read(text.strip() or "0") or 0)
        if cell.field.kind == "count" and not amount.is_integer():
            raise InputError(tr("Write a whole number."))
    except InputError as error:
        study.refused[key] = text, error
    else:
        study.set_level(cell.name, cell.period, amount / cell.per_level)
        desk.carry_on()


@_action
def undo(desk: Desk, study: Study) -> None:
    study.levels = study.own = None
    study.refused = {k: why for k, why in study.refused.items() if not k.startswith("order.")}
    desk.carry_on()


@_action
def read(desk: Desk, study: Study) -> None:
    """`options` holds the answers so far; other fields are options that the user typed."""
    known = {each.name for each in fields(ReadingOptions)}
    try:
        options = dict(json.loads(request.form["options"]))
    except (ValueError, TypeError):
        abort(400)
    options |= {name: request.form[name].strip() or None for name in known & {*request.form}}
    if str(options.get("year")).isdecimal():
        options["year"] = int(options["year"])
    if study.case_files:
        study.read_again({name: options[name] for name in known if options.get(name) is not None})
        desk.carry_on()


@_action
def fit(desk: Desk, study: Study) -> None:
    _allow_uploads()
    if not (study.upload and study.reading):
        return
    if POPULATION not in study.changes:
        study.refused.setdefault(
            POPULATION, ("", InputError(tr("Write how many people live there.")))
        )
    study.refused.pop("weather", None)
    weather = (study.fit_options or {}).get("weather")
    try:
        if any(files := request.files.getlist("weather")):
            weather = uploads.saved(files[:1], study.upload, kept=study.case_files)[0]
    except InputError as error:
        study.refused["weather"] = "", error
    if not study.refused.keys() & {*study.form.fields, "weather"}:
        study.fit_again({"disease": request.form.get("disease") or None, "weather": weather})
        g.view = ""
        desk.carry_on()


@_action
def cancel(desk: Desk, study: Study) -> None:
    if desk.progress:
        desk.cancel()


@_action
def retry(desk: Desk, study: Study) -> None:
    desk.carry_on()


@_action
def pin(desk: Desk, study: Study) -> None:
    number = request.form.get("plan", type=int)
    for answer in (study.best, study.own):
        if answer and answer.number == number and answer not in desk.pins.values():
            desk.pins[max(desk.pins, default=0) + 1] = answer


@_action
def unpin(desk: Desk, study: Study) -> None:
    desk.pins.pop(request.form.get("pin", 0, type=int), None)
