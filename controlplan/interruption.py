"""Ctrl-C that a solver cannot swallow.

CasADi may turn KeyboardInterrupt into another exception, or into a failed solve after which the
work would go on and give a result that was cut short.
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_pressed = threading.Event()


def stop_if_interrupted() -> None:
    """Within `remembering_ctrl_c`, raise again a Ctrl-C that something swallowed."""
    if _pressed.is_set():
        raise KeyboardInterrupt


@contextmanager
def remembering_ctrl_c() -> Iterator[None]:
    """After Ctrl-C, the block ends in KeyboardInterrupt and in no other way."""
    in_charge = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if in_charge:
        signal.signal(signal.SIGINT, _interrupt)
    try:
        yield
        stop_if_interrupted()
    except Exception:
        stop_if_interrupted()
        raise
    finally:
        if in_charge:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            _pressed.clear()


def _interrupt(*_: object) -> None:
    _pressed.set()
    raise KeyboardInterrupt
