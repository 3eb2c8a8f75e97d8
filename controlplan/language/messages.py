"""Whole sentences in the reader's language, which remember how they were made.

    tr("The plan spends {spend} by {day}.", spend=money(total, "USD"), day=day_text(last))
    ntr("{count} week is missing.", "{count} weeks are missing.", len(gaps))

A `Message` is a string in the language being spoken. It keeps its recipe, so a saved warning can be
said again in another language. Any string operation on it gives a plain string, which cannot be.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec

from controlplan.language.catalogues import catalogue, is_singular, separators

LANGUAGES = ("en", "es", "pt")
VARIABLE = "CONTROLPLAN_LANGUAGE"

Arguments = ParamSpec("Arguments")
_spoken: ContextVar[str | None] = ContextVar("language", default=None)
_PHRASES: dict[str, Callable[..., str]] = {}
# Narrower than str.format, since a template may come from a saved file.
_FIELD = re.compile(r"\{\{|\}\}|\{(\w+)(?::([z+]*,?(?:\.\d\d?)?[defg%]?))?\}")


def language_named(name: str) -> str | None:
    """`pt` for pt, PT, pt-BR or pt_BR.UTF-8; `None` for a language that is not offered."""
    code = re.split(r"[-_.]", name.strip().lower())[0]
    return code if code in LANGUAGES else None


def chosen_language() -> str | None:
    """The language that was asked for outright, which the environment's is not."""
    return _spoken.get()


def current_language() -> str:
    return _spoken.get() or language_named(os.environ.get(VARIABLE, "")) or "en"


@contextmanager
def speaking(language: str | None) -> Iterator[None]:
    """Use one of `LANGUAGES` within the block; `None` keeps the current one."""
    token = _spoken.set(language or _spoken.get())
    try:
        yield
    finally:
        _spoken.reset(token)


class Message(str):
    """`recipe` is a phrase's name, its arguments and its keyword arguments."""

    recipe: tuple[str, tuple[Any, ...], dict[str, Any]]

    def __deepcopy__(self, memo: object) -> Message:
        return self


def phrase(function: Callable[Arguments, str]) -> Callable[Arguments, str]:
    """Make a function's text a `Message`. Its arguments are JSON values, dates or messages."""

    @wraps(function)
    def say(*arguments: Arguments.args, **fields: Arguments.kwargs) -> Message:
        message = Message(function(*arguments, **fields))
        message.recipe = (function.__name__, arguments, fields)
        return message

    _PHRASES[function.__name__] = say
    return say


@phrase
def tr(template: str, /, **fields: Any) -> str:
    """The sentence, translated, with its named fields filled in. `{size:,.0f}` is localised."""
    return _filled(catalogue(current_language()).gettext(template), fields)


@phrase
def ntr(singular: str, plural: str, count: float, /, **fields: Any) -> str:
    """Likewise, in the form that goes with `count`, which is also the field `{count}`."""
    # 1.5 weeks, but 1,5 semana in Portuguese.
    whole = int(count) if count == int(count) else 2 - is_singular(current_language(), count)
    shown = localised(f"{count:,}" if isinstance(count, int) else f"{count:,.6g}")
    template = catalogue(current_language()).ngettext(singular, plural, whole)
    return _filled(template, {"count": shown, **fields})


@phrase
def translated(text: str) -> str:
    """Text that is held as data, such as a built-in model's description; else as it is."""
    return catalogue(current_language()).gettext(text) if text else text


def translatable(text: str) -> str:
    """Put a constant in the catalogues. `tr` or `translated` says it later."""
    return text


def localised(digits: str) -> str:
    """1,234.5 as the current language writes it."""
    language = current_language()
    return digits if language == "en" else digits.translate(separators(language))


def _filled(template: str, fields: Mapping[str, Any]) -> str:
    def field(found: re.Match[str]) -> str:
        name, form = found.groups()
        if name is None:
            return found[0][0]
        return localised(format(fields[name], form)) if form else str(fields[name])

    return _FIELD.sub(field, template)


def recipe_of(value: Any) -> Any:
    """A message as JSON values, from which `said_again` makes it."""
    if isinstance(value, Message):
        name, arguments, fields = value.recipe
        made = {key: recipe_of(each) for key, each in fields.items()}
        return {"phrase": name, "arguments": recipe_of(arguments), "fields": made}
    if isinstance(value, list | tuple):
        return [recipe_of(each) for each in value]
    if hasattr(value, "tolist"):
        return recipe_of(value.tolist())
    return value if value is None or isinstance(value, bool | int | float) else str(value)


def said_again(recipe: Any) -> Any:
    """The message of a recipe, in the current language."""
    import controlplan.language.dates
    import controlplan.language.wording  # noqa: F401  (Importing enters their phrases.)

    if isinstance(recipe, list):
        return [said_again(each) for each in recipe]
    if not isinstance(recipe, dict):
        return recipe
    fields = {key: said_again(each) for key, each in recipe["fields"].items()}
    return _PHRASES[recipe["phrase"]](*said_again(recipe["arguments"]), **fields)


def retold(text: str) -> str:
    """A message in the current language, whichever it was made in; other text as it is."""
    return said_again(recipe_of(text)) if isinstance(text, Message) else text
