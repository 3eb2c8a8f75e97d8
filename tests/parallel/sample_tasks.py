"""Functions that worker processes can import."""

import os
import signal
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_info

from controlplan import progress
from controlplan.errors import InputError, Location, NoPlanError


def eigenvalues(seed):
    matrix = np.random.default_rng(seed).normal(size=(60, 60))
    threads = {library["num_threads"] for library in threadpool_info()}
    return {"values": np.linalg.eigvalsh(matrix @ matrix.T), "threads": sorted(threads)}


def obey(order):
    progress.announce("inner work")
    match order:
        case "divide":
            return 1 / 0
        case "refuse":
            raise InputError("expected a number.", Location("places.csv", 3))
        case "give up":
            raise NoPlanError("infeasible", "the budget is too small.", {"short": 5})
        case "die":
            os._exit(9)
        case "swallow Ctrl-C":
            with suppress(KeyboardInterrupt):
                signal.raise_signal(signal.SIGINT)
        case {"hang once": marker} if not Path(marker).exists():
            Path(marker).write_text(str(os.getpid()))
            time.sleep(120)
    return order


_HOARD = []


def hoard(_):
    _HOARD.append(np.ones(1_000_000))
    time.sleep(1.1)  # loky looks at a worker's memory at most once a second.
    return os.getpid()
