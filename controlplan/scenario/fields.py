"""The kinds of value that scenario and model files hold, and their mistakes in plain words."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Callable, Iterator
from typing import Annotated, Any, TypeVar, get_args, get_origin

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainValidator,
    ValidationError,
    WithJsonSchema,
    model_validator,
)

from controlplan.errors import InputError, suggestion
from controlplan.language.messages import tr, translatable, translated
from controlplan.language.wording import listed, sentences
from controlplan.model.expression import Expression
from controlplan.model.parsing import DECIMAL_MARK, NAME, excerpt, parse
from controlplan.scenario.hints import nearest_name
from controlplan.scenario.locations import Locations, join

_INFINITY = re.compile(r"[-+]?\.?inf(inity)?", re.IGNORECASE)


class KeyMistake(ValueError):
    """A mistake at one key of the mapping that is being validated."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


class _UnknownKey(KeyMistake):
    pass


class Section(BaseModel):
    """A mapping with fixed keys. A key with no value counts as absent."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, given: Any) -> Any:
        fields = {field.alias or name: field for name, field in cls.model_fields.items()}
        if not isinstance(given, dict):
            raise expected(tr("'key: value' entries ({keys})", keys=", ".join(fields)), given)
        for key in given:
            if key not in fields:
                raise _UnknownKey(key, unknown_key(key, list(fields)))
        for key, field in fields.items():
            if field.is_required() and given.get(key) is None:
                problem = tr("this key is missing. Add it.")
                raise KeyMistake(key, sentences(problem, translated(field.description or "")))
        return {key: value for key, value in given.items() if value is not None}


SectionType = TypeVar("SectionType", bound=Section)


def validate(
    section: type[SectionType], given: Any, locations: Locations, key: str = ""
) -> SectionType:
    """`given` as a `section`, or an InputError for its first mistake."""
    try:
        return section.model_validate(given)
    except ValidationError as error:
        first = error.errors()[0]
    for part in first["loc"]:
        key = key if part == "[key]" else join(key, part)
    cause = first.get("ctx", {}).get("error")
    if cause is None:
        wanted = {
            "dict_type": tr("'name: value' entries"),
            "list_type": tr("a list, such as [a, b]"),
            "bool_type": tr("true or false"),
        }
        cause = expected(wanted.get(first["type"], tr("something else")), first["input"])
    problem = problem_of(cause)
    if isinstance(cause, _UnknownKey) and (homes := list(_homes(cause.key, section, ""))):
        where = listed(homes, "or")
        problem = sentences(
            problem, tr("'{key}' itself belongs {where}.", key=cause.key, where=where)
        )
    raise locations.error(join(key, cause.key) if isinstance(cause, KeyMistake) else key, problem)


def problem_of(error: Exception) -> str:
    """Its message itself: `str` would lose the means to say it in another language."""
    problem: str = error.args[0]
    return problem


def _homes(wanted: str, kind: Any, key: str) -> Iterator[str]:
    """Where a key that stands in the wrong place, often by its indentation, would be known."""
    if isinstance(kind, type) and issubclass(kind, Section):
        for name, field in kind.model_fields.items():
            if (field.alias or name) == wanted:
                yield tr("under {key}", key=key) if key else tr("at the top level, not indented")
            yield from _homes(wanted, field.annotation, join(key, name))
    for inner in get_args(kind):
        yield from _homes(wanted, inner, join(key, "NAME") if get_origin(kind) is dict else key)


def unknown_key(key: str, known: list[str]) -> str:
    if ":" in key:
        return tr("unknown key. Put a space after the colon.")
    if not (nearest := nearest_name(key, known)):
        return tr("unknown key. {nearest}", nearest=suggestion(key, known))
    return tr(
        "unknown key. {nearest} The keys here are {keys}.", nearest=nearest, keys=", ".join(known)
    )


def expected(wanted: str, given: Any, cure: str = "") -> ValueError:
    found = excerpt(given) if isinstance(given, str) else str(given).lower()
    if isinstance(given, list | dict):
        found = tr("a list") if isinstance(given, list) else tr("'key: value' entries")
    problem = tr("expected {wanted}, not {found}.", wanted=wanted, found=found)
    if given is None:
        problem = tr("expected {wanted}, but there is no value.", wanted=wanted)
    elif isinstance(given, str) and re.match(r"\w+:\S", given):
        cure = sentences(tr("Put a space after each colon."), cure)
    return ValueError(sentences(problem, cure))


def read_formula(given: Any) -> Expression:
    if isinstance(given, bool) or not isinstance(given, int | float | str):
        raise expected(tr("a number or an expression"), given)
    if not isinstance(given, str):
        return Expression(repr(given), float(given))
    if given in (".inf", "-.inf"):
        raise expected(tr("a finite number"), given)
    try:
        return parse(given)
    except InputError as error:
        raise ValueError(error.problem) from None


def read_number(given: Any) -> float:
    """A finite number, which may be written as arithmetic: `52 * 7`."""
    if isinstance(given, bool) or not isinstance(given, int | float | str):
        raise expected(tr("a number"), given)
    if isinstance(given, str) and re.fullmatch(r"[0-9][0-9.]* *[^\W\d]+", given):
        raise expected(tr("a number without a unit"), given)
    formula = read_formula(given)
    if formula.names:
        raise expected(tr("a number (names cannot stand here)"), given)
    try:
        value: float = formula.evaluate({})
    except (ArithmeticError, ValueError):
        value = math.nan
    if not math.isfinite(value):
        raise expected(tr("a finite number"), given)
    return value


def read_range(given: Any) -> tuple[float, float]:
    if not isinstance(given, list):
        raise expected(tr("[low, high]"), given)
    if len(given) != 2:
        problem = tr("expected two numbers, [low, high], not {count}.", count=len(given))
        raise ValueError(sentences(problem, tr(DECIMAL_MARK) if len(given) > 2 else ""))
    low, high = map(read_number, given)
    if low >= high:
        raise ValueError(
            tr(
                "expected [low, high] with low below high, not [{low:g}, {high:g}].",
                low=low,
                high=high,
            )
        )
    return low, high


def read_text(given: Any) -> str:
    if given is None or isinstance(given, list | dict):
        cure = tr("Put quotes around text that holds ': '.") if isinstance(given, dict) else ""
        raise expected(tr("text"), given, cure)
    return str(given).strip()


def read_name(given: Any) -> str:
    if not isinstance(given, str) or not NAME.fullmatch(given.strip()):
        raise expected(tr("a name (letters, digits and _, not starting with a digit)"), given)
    return given.strip()


def _read_placed_name(given: Any) -> str:
    """A name, which may be that of one place's copy: `seeded[Port]`."""
    if isinstance(given, str) and (parts := re.fullmatch(r"(.*?)\[(.+)\]", given.strip())):
        return f"{read_name(parts[1])}[{' '.join(parts[2].split())}]"
    return read_name(given)


def read_bound(given: Any) -> float:
    if isinstance(given, str) and _INFINITY.fullmatch(given):
        return -math.inf if given.startswith("-") else math.inf
    return read_number(given)


def _read_date(given: Any) -> datetime.date:
    parts = re.fullmatch(r"(\d{4})[-/](\d\d?)[-/](\d\d?)([T ]00:00(:00)?Z?)?", str(given).strip())
    if not parts:
        raise expected(tr("a date as year-month-day, such as 2016-01-31"), given)
    try:
        return datetime.date(*map(int, parts.groups()[:3]))
    except ValueError:
        raise ValueError(
            tr("there is no date {date}. Write it as year-month-day.", date=str(given))
        ) from None


def _read_moment(given: Any) -> datetime.date | float:
    if re.match(r"\d+[-/]\d+[-/]\d", str(given).strip()):
        return _read_date(given)
    return read_number(given)


def reader(read: Callable[[Any], Any], **json_schema: Any) -> PlainValidator:
    """A field that `read` makes, and that editors know by `json_schema`."""
    described = Annotated[Any, WithJsonSchema(json_schema)]
    return PlainValidator(read, json_schema_input_type=described)


def number(wanted: str, holds: Callable[[float], bool], **json_schema: Any) -> PlainValidator:
    def read(given: Any) -> float:
        value = read_number(given)
        if not holds(value):
            raise expected(tr(wanted), given)
        return value

    return reader(read, type=["number", "string"], **json_schema)


def whole_number(least: int, most: int = 10**9) -> PlainValidator:
    def read(given: Any) -> int:
        value = read_number(given)
        if not (least <= value <= most and value.is_integer()):
            wanted = tr("a whole number, {least} or more", least=least)
            if value > most:
                wanted = tr("a whole number, at most {most:,d}", most=most)
            raise expected(str(least) if least == most else wanted, given)
        return int(value)

    return reader(read, type="integer", minimum=least, maximum=most)


def choice(*options: str) -> PlainValidator:
    def read(given: Any) -> str:
        word = str(given).strip().casefold().replace("–", "-")
        if word not in options:
            raise expected(listed(options, "or"), given, nearest_name(word, options))
        return word

    return reader(read, enum=list(options))


def one_or_more(item: Any) -> BeforeValidator:
    """A list, whose brackets may be left off around a single piece of text."""
    return BeforeValidator(
        lambda given: [given] if isinstance(given, str) else given,
        json_schema_input_type=list[item] | item,
    )


def or_named(kind: Any) -> BeforeValidator:
    """Tells editors of a name, which the loader replaces before it validates."""
    return BeforeValidator(lambda given: given, json_schema_input_type=str | kind)


def _read_row(given: Any) -> tuple[float, ...]:
    """A list, or text with spaces between the numbers, which loads far faster."""
    if isinstance(given, list):
        numbers = []
        for n, each in enumerate(given):
            try:
                numbers.append(read_number(each))
            except ValueError as error:
                raise KeyMistake(str(n), problem_of(error)) from None
        return tuple(numbers)
    try:
        row = tuple(map(float, read_text(given).split()))
    except ValueError:
        row = (math.nan,)
    if not all(map(math.isfinite, row)):
        raise expected(tr("numbers with spaces between them"), given)
    return row


Row = Annotated[tuple[float, ...], reader(_read_row, type=["array", "string", "number"])]
Formula = Annotated[Expression, reader(read_formula, type=["number", "string"])]
Number = Annotated[float, reader(read_number, type=["number", "string"])]
Positive = Annotated[
    float, number(translatable("a number above 0"), lambda x: x > 0, exclusiveMinimum=0)
]
NotNegative = Annotated[
    float, number(translatable("a number, 0 or more"), lambda x: x >= 0, minimum=0)
]
Share = Annotated[
    float, number(translatable("a share from 0 to 1"), lambda x: 0 <= x <= 1, minimum=0, maximum=1)
]
Bound = Annotated[float, reader(read_bound, type=["number", "string"])]
RANGE_SCHEMA = {
    "type": "array",
    "items": {"type": ["number", "string"]},
    "minItems": 2,
    "maxItems": 2,
}
Range = Annotated[tuple[float, float], reader(read_range, **RANGE_SCHEMA)]
Text = Annotated[str, reader(read_text, type=["string", "number"])]
Name = Annotated[str, reader(read_name, type="string")]
PlacedName = Annotated[str, reader(_read_placed_name, type="string")]
Names = Annotated[list[Name], one_or_more(Name)]
Date = Annotated[datetime.date, reader(_read_date, type="string", format="date")]
Moment = Annotated[Any, reader(_read_moment, type=["number", "string"])]
