"""How large a scenario or model may be. docs/inputs.md states these limits."""

from controlplan.language.messages import tr, translatable

MAX_FILE_BYTES = 5_000_000
MAX_NESTING = 20
MAX_ALIASES = 1_000
MAX_ENTRIES = 10_000
"""In one list or mapping."""
MAX_VALUES = 50_000
"""In one document, with its aliases written out."""
MAX_CHARACTERS = 5_000_000
"""Of text in one document, with its aliases written out."""
MAX_KEY_LENGTH = 200
MAX_COMPARTMENTS = 500
MAX_PLACES = 500
MAX_PLACED_COMPARTMENTS = 6_000
"""In all places together."""
MAX_LINKS = 5_000
MAX_WARNINGS = 20
"""Of one kind, where every place could bring its own."""
MAX_PERIODS = 10_000
"""The follow-up's included."""

_THINGS = {
    "aliases": translatable("aliases"),
    "characters": translatable("characters (aliases written out)"),
    "compartments": translatable("compartments"),
    "entries": translatable("entries"),
    "key": translatable("characters in a key"),
    "nesting": translatable("levels of nesting"),
    "values": translatable("values (aliases written out)"),
}


def too_many_places(count: int, limit: int) -> str:
    return tr(
        "there are {count:,d} places, and the limit for this model is {limit:,d}. Merge small "
        "neighbours, or use allocate, which plans each place alone.",
        count=count,
        limit=limit,
    )


def too_many_links() -> str:
    return tr(
        "there are more links between places than the limit of {limit:,d}. Keep the largest "
        "shares.",
        limit=MAX_LINKS,
    )


def too_many(what: str, limit: int) -> str:
    """`what` is a key of `_THINGS`."""
    return tr(
        "there are more {things} than the limit of {limit:,d}. Use fewer.",
        things=tr(_THINGS[what]),
        limit=limit,
    )
