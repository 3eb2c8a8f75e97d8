"""Ctrl-C stops a command promptly, whatever a solver makes of it.

CasADi may turn KeyboardInterrupt into another exception, or into a failed solve after which
planning would go on; and Python handles no signal during a long native call.
"""

from __future__ import annotations

import os
import signal
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

GRACE_SECONDS = 1.5
"""How long an interrupted command has to tidy up before the process ends regardless."""

_pressed = threading.Event()


def stop_if_interrupted() -> None:
    """Raise again a Ctrl-C that something swallowed."""
    if _pressed.is_set():
        raise KeyboardInterrupt


@contextmanager
def stopping_on_ctrl_c(farewell: Callable[[], int]) -> Iterator[None]:
    """After Ctrl-C the block raises KeyboardInterrupt, or the process exits with `farewell()`."""
    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGINT) is signal.SIG_IGN  # As in a script's background job.
    ):
        yield
        return
    with _watchdog(farewell):
        earlier_handler = signal.signal(signal.SIGINT, _interrupt)
        try:
            yield
        except Exception:
            stop_if_interrupted()
            raise
        finally:
            signal.signal(signal.SIGINT, earlier_handler)
            _pressed.clear()


def _interrupt(*_: object) -> None:
    _pressed.set()
    raise KeyboardInterrupt


@contextmanager
def _watchdog(farewell: Callable[[], int]) -> Iterator[None]:
    # The interpreter writes each signal's number to this socket at once, even in a native call.
    receiver, sender = socket.socketpair()
    sender.setblocking(False)
    finished = threading.Event()

    def watch() -> None:
        with receiver:
            while number := receiver.recv(1):
                if number[0] == signal.SIGINT and not finished.wait(GRACE_SECONDS):
                    os._exit(farewell())

    threading.Thread(target=watch, daemon=True).start()
    earlier_socket = signal.set_wakeup_fd(sender.fileno(), warn_on_full_buffer=False)
    try:
        yield
    finally:
        finished.set()
        signal.set_wakeup_fd(earlier_socket)
        sender.close()
