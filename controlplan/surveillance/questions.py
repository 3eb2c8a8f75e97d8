"""Questions about a file that reads in several ways. Each answer is tried before it is offered."""

from __future__ import annotations

import re
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, TypeVar

from controlplan.errors import InputError, Location
from controlplan.language.messages import tr, translatable
from controlplan.language.wording import listed, one_line, sentences
from controlplan.surveillance.options import CHOICES, ReadingOptions, flag
from controlplan.tables import AmbiguityError

Read = TypeVar("Read")
Candidate = Mapping[str, Any]
"""Options to add to those given."""

_MOST_TRIED, _MOST_YEARS, _MOST_IN_A_ROW = 12, 4, 5
_MEANINGS: dict[tuple[str, object], str] = {
    ("weeks", "epi"): translatable("epidemiological weeks, from Sunday"),
    ("weeks", "iso"): translatable("ISO weeks, from Monday"),
    ("weeks", "calendar"): translatable("weeks counted from 1 January"),
    ("dates", "day-first"): translatable("day, month, year"),
    ("dates", "month-first"): translatable("month, day, year"),
    ("dated", "start"): translatable("each date opens its week"),
    ("dated", "end"): translatable("each date closes its week"),
    ("decimal", "."): translatable("the point marks decimals"),
    ("decimal", ","): translatable("the comma marks decimals"),
    ("each", "case"): translatable("each row is one case"),
    ("each", "day"): translatable("the periods are days"),
    ("each", "week"): translatable("the periods are weeks"),
    ("each", "month"): translatable("the periods are months"),
    ("cumulative", True): translatable("they are running totals"),
    ("cumulative", False): translatable("they are new cases"),
    ("gaps", "zero"): translatable("absent rows and empty cells mean no cases"),
    ("revisions", "later"): translatable("the later figure stands"),
    ("region", "all"): translatable("all the regions together"),
}


@dataclass(frozen=True)
class Answer:
    """`options` are keyword arguments to add to those given; `flags` say the same as a command."""

    label: str
    options: Mapping[str, Any]
    flags: str


class QuestionError(InputError):
    """The file reads in several ways.

    Each of the `answers` reads it, or leads to a further question with an answer that does.
    """

    def __init__(self, question: str, place: Location, answers: tuple[Answer, ...]) -> None:
        self.question, self.answers = question, answers
        if self.option == "year":
            example = answers[0].flags
            problem = tr(
                "{question} Give that year, as in {example}.", question=question, example=example
            )
        else:
            choices = listed(map(_offer, answers), "or")
            problem = tr("{question} Give {choices}.", question=question, choices=choices)
        super().__init__(problem, place)
        self.args = (question, place, answers)

    @property
    def option(self) -> str:
        """The option that the first answer sets."""
        return next(iter(self.answers[0].options))


class UnsettledError(InputError):
    """A question whose answers are still to be tried. `cure` is said where none of them works."""

    def __init__(
        self, question: str, place: Location, candidates: Iterable[Candidate], cure: str = ""
    ) -> None:
        super().__init__(question, place)
        self.candidates, self.cure = list(islice(candidates, _MOST_TRIED)), cure


def either(option: str, *values: object) -> list[Candidate]:
    """A candidate for each of these values, or of all that the option takes."""
    return [{option: value} for value in values or CHOICES[option]]


def settled(read: Callable[[ReadingOptions], Read], options: ReadingOptions) -> Read:
    """What `read` gives, or its question with the answers that work."""
    try:
        return _asking(read, options)
    except UnsettledError as error:
        question = error
    failures: list[InputError] = []
    working = _working(read, options, question, [], failures)
    most = _MOST_YEARS if any("year" in each for each in question.candidates) else None
    if answers := tuple(_answer(each, options) for each in islice(working, most)):
        raise QuestionError(question.problem, question.place, answers)
    raise failures[0] if failures and not question.cure else _unanswerable(question)


def _asking(read: Callable[[ReadingOptions], Read], options: ReadingOptions) -> Read:
    try:
        return read(options)
    except AmbiguityError as error:
        candidates = either(error.setting, *error.choices)
        raise UnsettledError(error.question, error.place, candidates, error.cure) from None


def _working(
    read: Callable[[ReadingOptions], object],
    options: ReadingOptions,
    question: UnsettledError,
    answered: list[Candidate],
    failures: list[InputError],
) -> Iterator[Candidate]:
    for candidate in question.candidates:
        tried = replace(options, **_merged(candidate, options))
        # An answer that the next question takes back has not worked.
        if tried == options or any(_names(candidate) & _names(each) for each in answered):
            continue
        try:
            _asking(read, tried)
        except UnsettledError as further:
            onward = _working(read, tried, further, [*answered, candidate], failures)
            if len(answered) < _MOST_IN_A_ROW and next(onward, None):
                yield candidate
            else:
                failures.append(_unanswerable(further))
        except InputError as failure:
            failures.append(failure)
        else:
            yield candidate


def _unanswerable(question: UnsettledError) -> InputError:
    cure = question.cure or tr("No option reads it: correct the file.")
    return InputError(sentences(question.problem, cure), question.place)


def _names(candidate: Candidate) -> set[str]:
    return {*candidate, *(f"where {column}" for column in candidate.get("where", ()))} - {"where"}


def _merged(candidate: Candidate, options: ReadingOptions) -> dict[str, Any]:
    if "where" not in candidate:
        return dict(candidate)
    return {**candidate, "where": {**(options.where or {}), **candidate["where"]}}


def _answer(candidate: Candidate, options: ReadingOptions) -> Answer:
    name, value = next(iter(candidate.items()))
    if name == "where":
        label = one_line(" = ".join(next(iter(value.items()))))
    elif name == "each" and "column" in candidate:
        label = tr("the rows hold different cases, to be added up")
    else:
        label = tr(_MEANINGS[name, value]) if (name, value) in _MEANINGS else one_line(value)
    return Answer(label, _merged(candidate, options), as_flags(candidate))


def _offer(answer: Answer) -> str:
    name, value = next(iter(answer.options.items()))
    if name == "where" or (name, value) not in _MEANINGS or value in ("day", "week", "month"):
        return answer.flags
    return tr("{flags} ({meaning})", flags=answer.flags, meaning=answer.label)


def as_flags(candidate: Candidate) -> str:
    """The options as they are typed in a command."""
    flags = []
    for name, value in candidate.items():
        if isinstance(value, bool):
            flags.append(flag(name if value else f"no_{name}"))
        else:
            values = map("=".join, value.items()) if name == "where" else [value]
            flags += [f"{flag(name)} {_shell_word(one_line(each))}" for each in values]
    return " ".join(flags)


def _shell_word(text: str) -> str:
    if re.fullmatch(r"[\w.,-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'
