from pathlib import Path

import pytest

from controlplan import load

CASES = Path(__file__).parents[1] / "cases"


@pytest.fixture(scope="session")
def town_scenario():
    return load(CASES / "town.yaml")


@pytest.fixture(scope="session")
def lockdown_scenario():
    return load(CASES / "lockdown.yaml")


@pytest.fixture
def load_text(tmp_path):
    """Load a scenario from its text or bytes, saved as s.yaml."""

    def load_text(content, changes=None):
        path = tmp_path / "s.yaml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load(path, changes)

    return load_text
