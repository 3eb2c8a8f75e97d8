"""`--language`, which every command takes."""

import inspect
from collections.abc import Callable
from contextlib import ExitStack
from functools import wraps
from typing import Annotated, Any

import typer

from controlplan.errors import known_language
from controlplan.language.messages import VARIABLE, speaking

_OPTION = typer.Option(
    metavar="en|es|pt",
    help=f"The language of reports and messages. {VARIABLE} sets the default.",
)


def with_language(command: Callable[..., None], run: ExitStack) -> Callable[..., None]:
    """The command with that option. The language holds until `run` ends, so errors are in it."""

    @wraps(command)
    def spoken(*, language: str | None = None, **options: Any) -> None:
        run.enter_context(speaking(known_language(language, "--language")))
        command(**options)

    own = inspect.signature(command, eval_str=True)
    added = inspect.Parameter(
        "language",
        inspect.Parameter.KEYWORD_ONLY,
        default=None,
        annotation=Annotated[str | None, _OPTION],
    )
    parameters = [*own.parameters.values(), added]
    spoken.__signature__ = own.replace(parameters=parameters)  # type: ignore[attr-defined]
    spoken.__annotations__ = {each.name: each.annotation for each in parameters}
    return spoken
