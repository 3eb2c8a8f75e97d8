import json
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

from controlplan.model.library import builtin_models
from controlplan.scenario.json_schema import REFERENCE_FILE, SCHEMA_FILE, json_schema
from controlplan.scenario.reference import reference_page
from controlplan.scenario.yaml_reading import read_file

REPOSITORY = Path(__file__).parents[2]
SCENARIOS = sorted([*REPOSITORY.glob("tests/cases/*.yaml"), *REPOSITORY.glob("scenarios/*.yaml")])
SCHEMA = json.loads(SCHEMA_FILE.read_text(encoding="utf-8"))
VALIDATOR = Draft202012Validator(SCHEMA)
LEAST = {"model": "zika-seair-sei", "time": {"horizon": 1, "period": 1}}


def test_the_shipped_schema_is_current():
    Draft202012Validator.check_schema(SCHEMA)
    made = json.loads(json.dumps(json_schema()))
    assert made == SCHEMA, "run: python -m controlplan.scenario.json_schema"


def test_the_manual_is_current_and_describes_every_key():
    manual = REFERENCE_FILE.read_text(encoding="utf-8")
    assert manual == reference_page(SCHEMA), "run: python -m controlplan.scenario.json_schema"
    for section in (SCHEMA, *SCHEMA["$defs"].values()):
        for key, described in section["properties"].items():
            assert f"`{key}`" in manual
            assert described["description"] in manual


@pytest.mark.parametrize("path", SCENARIOS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_the_examples_are_accepted(path):
    VALIDATOR.validate(read_file(path)[0])


@pytest.mark.parametrize("name", builtin_models())
def test_the_builtin_models_are_accepted(name):
    VALIDATOR.validate(LEAST | {"model": read_file(builtin_models()[name])[0]})


@pytest.mark.parametrize(
    "mistake",
    [
        {"memmory": {}},
        {"memory": {"order": 2}},
        {"time": {"horizon": 1}},
        {"controls": {"u": {"min": 0}}},
        {"minimize": "cases"},
        {"limits": {"always": ["I_h"]}},
        {"model": {"flows": [{"form": "S", "rate": 1}]}},
        {"uncertain": {"a": {"distribution": "gama"}}},
    ],
)
def test_an_editor_would_mark_a_mistake(mistake):
    assert VALIDATOR.is_valid(LEAST)
    assert not VALIDATOR.is_valid(LEAST | mistake)
