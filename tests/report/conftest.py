import pytest

import controlplan


@pytest.fixture(scope="session")
def girardot(cases):
    changes = {"costs.illustrative": True, "notes": ["About 8% of the cases were reported."]}
    return controlplan.optimize(controlplan.load(cases / "girardot.yaml", changes))


@pytest.fixture(scope="session")
def girardot_folder(girardot, tmp_path_factory):
    return girardot.save(tmp_path_factory.mktemp("girardot"))
