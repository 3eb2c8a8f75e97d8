"""A record's sentences, saved with their recipes so that they can be said in another language."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from typing_extensions import TypedDict

from controlplan.language.messages import Message, current_language, recipe_of, said_again

DAMAGE = (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError)
"""What using a value of the wrong kind may raise."""


class SavedMessage(TypedDict):
    """A sentence of a result, and how it was made."""

    key: str
    """The key under which it stands."""
    text: str
    """The sentence."""
    recipe: dict[str, Any]
    """Its template and fields."""


def saved_messages(record: Mapping[str, Any]) -> list[SavedMessage]:
    """Those that the record has saved already, and every `Message` in it."""
    known = _saved(record)
    found = {place: recipe_of(message) for place, message in _messages_in(record, "")}
    return [
        {"key": key, "text": text, "recipe": recipe}
        for (key, text), recipe in (known | found).items()
    ]


def with_messages(record: Mapping[str, Any]) -> dict[str, Any]:
    """A copy whose sentences are messages in the current language.

    A sentence without a recipe, or with a damaged one, stays as it was saved.
    """
    recipes = _saved(record)

    def retold(value: Any, key: str) -> Any:
        if isinstance(value, Mapping):
            return {name: retold(entry, name) for name, entry in value.items()}
        if isinstance(value, list):
            return [retold(entry, key) for entry in value]
        if isinstance(value, str) and (key, value) in recipes:
            return _said(recipes[key, value]) or value
        return value

    copy = {key: retold(value, key) for key, value in record.items() if key != "messages"}
    return copy | {"language": current_language()}


def _said(recipe: Any) -> str | None:
    try:
        message = said_again(recipe)
    except DAMAGE:
        return None
    return message if isinstance(message, Message) else None


def _saved(record: Mapping[str, Any]) -> dict[tuple[str, str], Any]:
    """By key as well as text, so that a user's name is never taken for one of our sentences."""
    rows = record.get("messages")
    return {
        (row["key"], row["text"]): row.get("recipe")
        for row in (rows if isinstance(rows, list) else ())
        if isinstance(row, dict) and all(isinstance(row.get(part), str) for part in ("key", "text"))
    }


def _messages_in(value: Any, key: str) -> Iterator[tuple[tuple[str, str], Message]]:
    if isinstance(value, Message):
        yield (key, str(value)), value
    elif isinstance(value, Mapping):
        for name, entry in value.items():
            yield from _messages_in(entry, str(name))
    elif isinstance(value, list | tuple):
        for entry in value:
            if not isinstance(entry, float):
                yield from _messages_in(entry, key)
