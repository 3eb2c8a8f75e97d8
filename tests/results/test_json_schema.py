"""The published schema and the manual's page follow the records, and real results follow them."""

import json

import pytest
from jsonschema import Draft202012Validator

import controlplan
from controlplan.cli.failures import failure_record
from controlplan.results.json_schema import SCHEMA_FILE, json_schema, manual_page

CURE = "Run: python -m controlplan.results.json_schema docs/results.md"


@pytest.fixture(scope="module")
def schema():
    return json_schema()


def faults(schema, data):
    errors = Draft202012Validator(schema).iter_errors(data)
    return [f"{error.json_path}: {error.message[:200]}" for error in errors]


def test_the_published_files_are_current(schema, repository):
    assert json.loads(SCHEMA_FILE.read_bytes()) == schema, CURE
    assert (repository / "docs/results.md").read_text(encoding="utf-8") == manual_page(), CURE


def test_every_key_has_a_meaning(schema):
    assert [
        f"{name}.{key}"
        for name, record in schema["$defs"].items()
        for key, field in record.get("properties", {}).items()
        if not field["description"]
    ] == []


def test_released_results_are_valid(schema, repository):
    files = sorted(repository.glob("tests/released/format-*/results/*.json"))
    found = {file.name: faults(schema, json.loads(file.read_bytes())) for file in files}
    assert len(found) >= 13
    assert {name: each for name, each in found.items() if each} == {}


@pytest.mark.parametrize(
    ("command", "case", "changes"),
    [
        ("optimize", "town-programmes", {"time.horizon": 42, "time.follow_up": 14}),
        ("optimize", "three-towns", {"time.horizon": 42}),
        ("simulate", "relaxation", {}),
    ],
)
def test_fresh_results_are_valid_and_have_no_key_undeclared(schema, cases, command, case, changes):
    closed = {
        name: {**each, "additionalProperties": False} for name, each in schema["$defs"].items()
    }
    data = getattr(controlplan, command)(controlplan.load(cases / f"{case}.yaml", changes)).data
    assert faults(schema | {"$defs": closed}, data) == []
    assert faults(schema, data | {"spend": "much"})


def test_failures_are_valid(schema):
    failures = [
        controlplan.InputError("no"),
        controlplan.NoPlanError("infeasible", "no"),
        OSError(),
    ]
    assert [faults(schema, failure_record(each, "optimize")) for each in failures] == [[]] * 3
    assert faults(schema, {"format": 1, "command": "optimize"})
