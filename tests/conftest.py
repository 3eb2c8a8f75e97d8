"""What every test shares: one BLAS thread, and the folders of reference input."""

import os
from pathlib import Path

import pytest

from controlplan.threads import BLAS_THREAD_VARIABLES

# Before numpy loads: tests run side by side, and must not depend on the number of cores.
os.environ.update(dict.fromkeys(BLAS_THREAD_VARIABLES, "1"))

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
