import json
from types import SimpleNamespace

import pytest

from controlplan.cli.main import main


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command line in an empty folder; gives `status`, `out`, `err` and `json`."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main([str(word) for word in words])
        out, err = capsys.readouterr()
        parsed = json.loads(out) if "--json" in words else None
        return SimpleNamespace(status=status, out=out, err=err, json=parsed)

    return run
