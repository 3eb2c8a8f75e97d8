"""What every public function does around its own work."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from controlplan.errors import ControlplanError, known_language
from controlplan.language.messages import speaking
from controlplan.threads import BLAS_THREAD_VARIABLES

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


def public(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """Act on the function's `language` argument, and compute on one thread as the commands do."""

    @wraps(function)
    def call(*arguments: Arguments.args, **options: Arguments.kwargs) -> Answer:
        language = known_language(options.get("language"))
        try:
            with speaking(language), _one_thread():
                return function(*arguments, **options)
        except ControlplanError as error:
            error._language = language or error._language
            raise

    return call


def _one_thread() -> AbstractContextManager[Any]:
    if all(os.environ.get(name) == "1" for name in BLAS_THREAD_VARIABLES):
        return nullcontext()
    from threadpoolctl import threadpool_limits

    return threadpool_limits(1)
