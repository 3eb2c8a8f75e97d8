"""The language is chosen by argument, option or environment, and changes words alone."""

import inspect
import json

import pytest

import controlplan
from controlplan.cli.main import main
from controlplan.language.messages import ntr, speaking

UNUSED = {"time.horizon": 28, "parameters.unused": 1}
WORDS = {"en": "line", "es": "línea", "pt": "linha"}


def test_every_public_function_takes_a_language():
    public = (getattr(controlplan, name) for name in controlplan.__all__)
    functions = [each for each in public if inspect.isfunction(each)]
    assert len(functions) > 15
    assert all("language" in inspect.signature(each).parameters for each in functions)


@pytest.mark.parametrize("language", WORDS)
def test_an_error_is_in_the_language_of_its_call(tmp_path, language):
    (tmp_path / "cases.csv").write_text("date,cases\n2016-01-03,1\n2016-01-10,-4\n")
    with pytest.raises(controlplan.InputError) as refusal:
        controlplan.data(tmp_path / "cases.csv", language=language)
    assert f"{WORDS[language]} 3" in str(refusal.value)


def test_an_unknown_language_is_refused(cases):
    with pytest.raises(controlplan.InputError, match="en, es, pt"):
        controlplan.load(cases / "town.yaml", language="fr")


def test_a_result_keeps_its_language_and_is_said_again_in_another(cases, tmp_path):
    town = controlplan.load(cases / "town.yaml", UNUSED)
    made = {language: controlplan.simulate(town, language=language) for language in WORDS}
    assert len({result.warnings[0] for result in made.values()}) == 3
    assert len({json.dumps(result.data["trajectory"]) for result in made.values()}) == 1
    assert str(made["es"]) == made["en"].summary("es") != str(made["en"])

    (tmp_path / "result.json").write_text(made["es"].to_json())
    again = controlplan.load_result(tmp_path, language="pt")
    assert (again.warnings, str(again)) == (made["pt"].warnings, str(made["pt"]))


def test_the_option_overrides_the_environment(cases, monkeypatch, capsys):
    monkeypatch.setenv("CONTROLPLAN_LANGUAGE", "pt_BR")
    words = ["simulate", str(cases / "town.yaml"), "--set=time.horizon=28", "--json"]
    for more, expected in (([], "pt"), (["--language", "es"], "es")):
        assert main([*words, *more]) == 0
        assert json.loads(capsys.readouterr().out)["language"] == expected


@pytest.mark.parametrize(
    ("language", "said"), [("en", "1.5 million"), ("es", "1,5 millones"), ("pt", "1,5 milhão")]
)
def test_a_fraction_takes_the_languages_own_number(language, said):
    with speaking(language):
        assert ntr("{count} million", "{count} million", 1.5) == said
