"""What every test shares: one BLAS thread, a working Ctrl-C, and the folders of reference input."""

import os
import signal
from pathlib import Path

import pytest

from controlplan.threads import BLAS_THREAD_VARIABLES

# Before numpy loads: tests run side by side, and must not depend on the number of cores.
os.environ.update(dict.fromkeys(BLAS_THREAD_VARIABLES, "1"))

# A shell's background job starts with Ctrl-C ignored, and would pass that on to every child.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)

REPOSITORY = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def repository():
    return REPOSITORY


@pytest.fixture(scope="session")
def cases():
    """The folder of scenarios with known answers."""
    return REPOSITORY / "tests" / "cases"


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real surveillance files, which are not ours to distribute."""
    folder = REPOSITORY.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the surveillance files are not in ../shared/data, beside the repository")
    return folder
