import pytest
from ruamel.yaml import YAML

from controlplan.scenario.writing import to_yaml
from controlplan.web.server import running
from tests.web.visitor import Visitor


@pytest.fixture(scope="package")
def _served():
    with running() as served:
        yield served


@pytest.fixture
def served(_served):
    """A server on loopback, with a warm worker and nothing on its desk."""
    with _served.desk.lock:
        _served.desk.study, _served.desk.pins = None, {}
        _served.desk.cancel()
    return _served


@pytest.fixture
def visitor(served):
    return Visitor(served)


@pytest.fixture
def village(cases):
    """The town's keys, over so few weeks that it plans at once."""
    keys = YAML(typ="safe", pure=True).load(cases / "town-programmes.yaml")
    keys["time"] = {"horizon": 28, "period": 7, "follow_up": 28, "start": "2027-01-03"}
    keys["programmes"] = {"spraying": keys["programmes"]["spraying"], "larviciding": {}}
    keys["compare"] = {"routine": {"spraying": 100}}
    del keys["memory"]
    return keys


@pytest.fixture
def village_file(village, tmp_path):
    (tmp_path / "village.yaml").write_text(to_yaml(village), encoding="utf-8")
    return tmp_path / "village.yaml"
