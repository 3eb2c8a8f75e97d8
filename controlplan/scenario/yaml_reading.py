"""YAML 1.2 text to plain values, with the line of every key.

Values are built from the parser's events, not by its constructor: that way no tag can make an
object, keys stay as they were typed, and an oversized file is refused before its end is read.
"""

from __future__ import annotations

import math
import re
import warnings
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.reader import ReaderError

from controlplan import files
from controlplan.errors import InputError, Location
from controlplan.language.messages import tr
from controlplan.language.wording import sentences
from controlplan.model.parsing import DECIMAL_MARK, decimal_comma_found, excerpt
from controlplan.scenario import sizes
from controlplan.scenario.json_values import unprintable
from controlplan.scenario.locations import Locations, join

_WORDS: dict[str, Any] = {
    **dict.fromkeys(("", "~", "null", "Null", "NULL")),
    **dict.fromkeys(("true", "True", "TRUE"), True),
    **dict.fromkeys(("false", "False", "FALSE"), False),
    **dict.fromkeys((".nan", ".NaN", ".NAN"), math.nan),
    **{sign + word: math.inf for sign in ("", "+") for word in (".inf", ".Inf", ".INF")},
    **{f"-{word}": -math.inf for word in (".inf", ".Inf", ".INF")},
}
_INTEGER = re.compile(r"[-+]?[0-9]{1,30}")
_OTHER_BASE = re.compile(r"0o[0-7]{1,30}|0x[0-9a-fA-F]{1,30}")
_FLOAT = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_STANDARD = "tag:yaml.org,2002:"
_HARMLESS_TAGS = {
    _STANDARD + name for name in ("str", "int", "float", "bool", "null", "map", "seq")
}
_COMPARTMENT_KEYS = ("model.compartments", "model.equations")


def read_file(path: Path, key: str = "", shown_as: str | None = None) -> tuple[Any, Locations]:
    """The file's values and places. `key` is where they belong in a scenario."""
    name = shown_as or str(path)
    text, _ = files.decode(files.read_bytes(path, sizes.MAX_FILE_BYTES), Location(name))
    return read_text(text, name, key)


def read_text(text: str, file: str, key: str = "") -> tuple[Any, Locations]:
    """As `read_file`, for text that came from `file`."""
    text = "\n".join(map(_with_plain_spaces, text.split("\n")))
    builder = _Builder(text, file)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return builder.document(key), builder.locations
    except ReaderError as error:
        place = Location(file, text.count("\n", 0, error.position) + 1)
        raise InputError(tr("there is a control character here. Delete it."), place) from None
    # The parser asserts on an unknown %YAML version, and overflows on escapes past Unicode's end.
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:
        raise _syntax_error(error, text, file) from None


def _with_plain_spaces(line: str) -> str:
    """Pasted text has no-break spaces, and YAML 1.2 allows more tabs than the parser takes.

    A tab that indents a key stays, to be refused: nobody can tell how wide it was meant to be.
    """
    content = line.lstrip(" \t\xa0")
    indent = line[: len(line) - len(content)].replace("\xa0", " ")
    if not content or content.startswith("#"):
        indent = indent.replace("\t", " ")
    return indent + re.sub("\t|(?<=[:,-])\xa0|\xa0(?=#)", " ", content)


def _syntax_error(error: Exception, text: str, file: str) -> InputError:
    if not isinstance(error, MarkedYAMLError) or error.problem_mark is None:
        return InputError(
            tr("this is not valid YAML 1.2. Check its escapes and % lines."), Location(file)
        )
    mark, problem, context = error.problem_mark, str(error.problem), error.context or ""
    cure = tr(
        "Check the indentation, and put quotes around text that holds ': ' or starts with a sign."
    )
    if text[mark.index : mark.index + 1] == "\t":
        problem, cure = tr("there is a tab"), tr("Use spaces instead.")
    elif error.context_mark and ("flow" in context or "quoted" in context):
        mark = error.context_mark
        cure = tr("Check that the bracket or quote opened on this line is closed, and its commas.")
    elif error.context_mark and "simple key" in context:
        mark, cure = error.context_mark, tr("Write 'key: value', with a space after the colon.")
    return InputError(
        tr("this is not valid YAML: {problem}. {cure}", problem=problem, cure=cure),
        Location(file, mark.line + 1),
    )


def _scalar(event: events.ScalarEvent) -> Any:
    text: str = event.value
    if event.tag == f"{_STANDARD}str" or (event.style and not event.tag):
        return text
    if text in _WORDS:
        return _WORDS[text]
    if _INTEGER.fullmatch(text):
        return int(text)
    if _OTHER_BASE.fullmatch(text):
        return int(text, 0)
    if _FLOAT.fullmatch(text) and math.isfinite(float(text)):
        return float(text)
    return text


class _Builder:
    def __init__(self, text: str, file: str) -> None:
        self.text = text
        self.file = file
        self.events = YAML(typ="safe", pure=True).parse(text)
        self.locations = Locations()
        self.anchors: dict[str, Any] = {}
        self.aliases = 0

    def document(self, key: str) -> Any:
        self.locations[key] = Location(self.file)
        content = None
        for event in self.events:
            if isinstance(event, events.NodeEvent):
                value = self.value(event, key, 0)
                if value is not None and content is not None:
                    raise self.error(
                        event, key, tr("a second document begins here. Keep one a file.")
                    )
                content = content if value is None else value
        return content

    def value(self, event: Any, key: str, depth: int) -> Any:
        if isinstance(event, events.AliasEvent):
            return self.alias(event, key)
        if event.tag and event.tag not in _HARMLESS_TAGS:
            raise self.error(event, key, tr("YAML tags (!) are not read. Write a plain value."))
        if depth > sizes.MAX_NESTING:
            raise self.error(event, key, sizes.too_many("nesting", sizes.MAX_NESTING))
        if isinstance(event, events.ScalarEvent):
            value = _scalar(event)
        elif isinstance(event, events.SequenceStartEvent):
            value = self.sequence(event, key, depth + 1)
        else:
            value = self.mapping(event, key, depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = value
        return value

    def alias(self, event: Any, key: str) -> Any:
        self.aliases += 1
        if self.aliases > sizes.MAX_ALIASES:
            raise self.error(event, key, sizes.too_many("aliases", sizes.MAX_ALIASES))
        if event.anchor not in self.anchors:
            problem = tr(
                "the alias {alias} needs its anchor (&) before it. If it is text, put it in "
                "quotes.",
                alias=excerpt(f"*{event.anchor}"),
            )
            raise self.error(event, key, problem)
        return self.anchors[event.anchor]

    def sequence(self, start: Any, key: str, depth: int) -> list[Any]:
        items: list[Any] = []
        split_number, spaced = None, False
        while not isinstance(event := next(self.events), events.SequenceEndEvent):
            self.check_size(event, key, len(items))
            inner = join(key, len(items))
            self.locations[inner] = self.place(event, inner)
            if start.flow_style and items:
                if self.follows_decimal_comma(event):
                    split_number = event
                else:
                    spaced = True
            items.append(self.value(event, inner, depth))
            self.check_brackets(start, event, inner)
        # `[0,5]` is two numbers, but in `[0, 0,5]` the commas differ for a reason.
        if split_number and spaced:
            cure = tr("Put a space after each item's comma.")
            raise self.error(split_number, key, sentences(decimal_comma_found(), cure))
        return items

    def mapping(self, start: Any, key: str, depth: int) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        inner = key
        while not isinstance(label := next(self.events), events.MappingEndEvent):
            self.check_size(label, key, len(entries))
            if not isinstance(label, events.ScalarEvent):
                raise self.error(label, key, tr("expected a name before the colon."))
            event, name = next(self.events), label.value.strip()
            bare = isinstance(event, events.ScalarEvent) and not event.value
            if start.flow_style and bare and self.follows_decimal_comma(label):
                raise self.error(label, inner, decimal_comma_found())
            if len(name) > sizes.MAX_KEY_LENGTH:
                problem = sizes.too_many("key", sizes.MAX_KEY_LENGTH)
                raise self.error(label, key, problem)
            if problem := unprintable(name):
                raise self.error(label, key, problem)
            inner = join(key, name)
            if name in entries:
                first = self.locations[inner].line
                problem = tr("this key is given twice, first on line {line}. Keep one.", line=first)
                raise self.error(label, inner, problem)
            self.locations[inner] = self.place(label, inner)
            entries[name] = self.value(event, inner, depth)
            self.check_brackets(start, event, inner)
        return self.merged(entries, key) if "<<" in entries else entries

    def merged(self, entries: dict[str, Any], key: str) -> dict[str, Any]:
        """`entries`, with those that it borrows through `<<: *anchor`."""
        borrowed = entries.pop("<<")
        for source in borrowed if isinstance(borrowed, list) else [borrowed]:
            if not isinstance(source, dict):
                raise self.locations.error(join(key, "<<"), tr("expected the alias of a mapping."))
            entries = source | entries
        if len(entries) > sizes.MAX_ENTRIES:
            raise self.locations.error(key, sizes.too_many("entries", sizes.MAX_ENTRIES))
        return entries

    def check_size(self, event: Any, key: str, entries: int) -> None:
        if key in _COMPARTMENT_KEYS and entries >= sizes.MAX_COMPARTMENTS:
            raise self.error(event, key, sizes.too_many("compartments", sizes.MAX_COMPARTMENTS))
        if entries >= sizes.MAX_ENTRIES:
            raise self.error(event, key, sizes.too_many("entries", sizes.MAX_ENTRIES))
        if len(self.locations) > sizes.MAX_VALUES:
            raise self.error(event, key, sizes.too_many("values", sizes.MAX_VALUES))

    def check_brackets(self, container: Any, event: Any, key: str) -> None:
        """Within { } or [ ], YAML cuts `min(a, b)` in two at its comma."""
        if not container.flow_style or not isinstance(event, events.ScalarEvent) or event.style:
            return
        cut = self.text[event.end_mark.index : event.end_mark.index + 1] == ","
        if cut and event.value.count("(") > event.value.count(")"):
            problem = tr(
                "{text} ends at the comma, with a '(' still open.", text=excerpt(event.value)
            )
            cure = tr("Within {{ }} or [ ], put quotes around a value that holds a comma.")
            if re.fullmatch("[0-9],[0-9]", self.text[event.end_mark.index - 1 :][:3]):
                cure = sentences(tr(DECIMAL_MARK), cure)
            raise self.error(event, key, sentences(problem, cure))

    def follows_decimal_comma(self, event: Any) -> bool:
        at = event.start_mark.index
        return re.fullmatch("[0-9],[0-9]", self.text[max(at - 2, 0) : at + 1]) is not None

    def place(self, event: Any, key: str) -> Location:
        return Location(self.file, event.start_mark.line + 1, key)

    def error(self, event: Any, key: str, problem: str) -> InputError:
        return InputError(problem, self.place(event, key))
