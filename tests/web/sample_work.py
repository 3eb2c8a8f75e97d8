"""Work for the worker, which must be able to import it."""

import time

from controlplan.progress import announce


def endless(*, listens):
    announce("begun", 1, 2)
    while True:
        time.sleep(0.01)
        if listens:
            announce("going on")
