"""Digests of the code that a task's value depends on."""

from __future__ import annotations

import hashlib
import inspect
from functools import cache
from importlib.metadata import version
from pathlib import Path

from controlplan.parallel.attempt import Function

_PACKAGE = Path(__file__).resolve().parent.parent
_NUMERICAL_LIBRARIES = ("casadi", "highspy", "numpy", "pyomo", "scipy")


def digest(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode("utf-8", "surrogatepass")).hexdigest()


@cache
def package_fingerprint() -> str:
    """Of the version, code and built-in models: the same for a wheel and a clone, on any system."""
    files = {
        file.relative_to(_PACKAGE).as_posix(): file
        for pattern in ("*.py", "*.yaml")
        for file in _PACKAGE.rglob(pattern)
    }
    names = sorted(name for name in files if not name.startswith("examples/"))
    return digest(*(digest(name, files[name].read_text(encoding="utf-8")) for name in names))


def function_fingerprint(function: Function) -> str:
    """Of the function, the package and the libraries that do its arithmetic."""
    if not inspect.isfunction(function) or "<" in function.__qualname__:
        raise TypeError(
            "only a module's own function can have its values kept: a closure, method or "
            "partial holds input that is not in the task"
        )
    return digest(
        function.__module__,
        function.__qualname__,
        inspect.getsource(function),
        package_fingerprint(),
        *map(version, _NUMERICAL_LIBRARIES),
    )
