"""One task, run in the same way wherever it runs."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from threadpoolctl import threadpool_limits

from controlplan import progress
from controlplan.errors import ControlplanError, NoPlanError

Function = Callable[[Any], Any]


@dataclass(frozen=True)
class Outcome:
    """What one task gave: a JSON `value`, or else an `error`."""

    value: Any = None
    error: ControlplanError | None = None
    """The task's own InputError or NoPlanError; any other failure is `not converged`."""
    reused: bool = False
    """The value was kept from an earlier run."""

    @classmethod
    def failed(cls, reason: str) -> Outcome:
        return cls(error=NoPlanError("not converged", reason))

    def unwrap(self) -> Any:
        """The value, for callers that cannot go on without it."""
        if self.error is not None:
            raise self.error
        return self.value


def encode(value: Any) -> str:
    """JSON that gives back every float exactly, infinities too; numpy arrays become lists."""

    def plain(item: Any) -> Any:
        if not hasattr(item, "tolist"):
            raise TypeError(f"a task takes and gives JSON values, not {type(item).__name__}")
        return item.tolist()

    return json.dumps(value, default=plain)


def attempt(function: Function, task: str) -> Outcome:
    """Both task and value pass through JSON, so that no way of running can differ from another."""
    try:
        with threadpool_limits(1), progress.listening(None):
            return Outcome(json.loads(encode(function(json.loads(task)))))
    except ControlplanError as error:
        error.__context__ = error.__cause__ = None
        return Outcome(error=error.with_traceback(None))  # Frames would hold a whole solver.
    except Exception as error:
        return Outcome.failed(f"the work failed ({type(error).__name__}: {error})")
