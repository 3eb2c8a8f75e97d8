"""Ends the process after Ctrl-C where a long native call keeps Python from handling it."""

from __future__ import annotations

import os
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

GRACE_SECONDS = 1.5
"""How long an interrupted command has to tidy up."""


@contextmanager
def watchdog(farewell: Callable[[], int]) -> Iterator[None]:
    """Exit with the status `farewell()` if the block goes on for long after Ctrl-C."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    # The interpreter writes each signal's number to this socket at once, even in a native call.
    receiver, sender = socket.socketpair()
    sender.setblocking(False)
    finished = threading.Event()
    output = sys.stdout

    def watch() -> None:
        with receiver:
            while number := receiver.recv(1):
                if number[0] == signal.SIGINT and not finished.wait(GRACE_SECONDS):
                    sys.stdout = output  # The work that is stuck has it redirected.
                    os._exit(farewell())

    threading.Thread(target=watch, daemon=True).start()
    earlier_socket = signal.set_wakeup_fd(sender.fileno(), warn_on_full_buffer=False)
    try:
        yield
    finally:
        finished.set()
        signal.set_wakeup_fd(earlier_socket)
        sender.close()
