import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import controlplan
from controlplan.errors import InputError
from controlplan.language.messages import LANGUAGES, speaking
from controlplan.web.form import form_of
from controlplan.web.numbers import as_typed, read_number


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_number_with_one_reading_is_taken_in_any_language(language):
    meant = {"1234": 1234, "1 234": 1234, "1.234,5": 1234.5, "1,234.5": 1234.5, "0,125": 0.125}
    meant |= {"2.5": 2.5, "2,5": 2.5, "1.234.567": 1234567, "1,2340": 1.234, " 7 ": 7}
    with speaking(language):
        assert {text: read_number(text) for text in meant} == meant


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("text", ["1.234", "1,234", "", "1,23,4", "12 34", "nan", "1e999", "3 USD"])
def test_a_number_with_two_readings_or_none_is_refused(language, text):
    with speaking(language), pytest.raises(InputError):
        read_number(text)


@pytest.mark.parametrize(
    ("language", "own", "other"), [("en", ",", "."), ("es", ".", ","), ("pt", ".", ",")]
)
def test_a_count_takes_only_the_languages_own_mark_for_thousands(language, own, other):
    with speaking(language):
        assert read_number(f"250{own}000", is_count=True) == 250_000
        with pytest.raises(InputError, match="250000"):
            read_number(f"250{other}000", is_count=True)


@settings(deadline=None)
@given(st.integers(0, 999_999), st.integers(-9, 6), *[st.sampled_from(LANGUAGES)] * 2)
def test_what_is_shown_reads_back_the_same_in_every_language(digits, power, writer, reader):
    value = float(f"{digits}e{power}")
    with speaking(writer):
        text = as_typed(value)
    with speaking(reader):
        assert read_number(text) == read_number(text, is_count=True) == value


def test_values_are_shown_and_read_in_the_planners_units(village):
    fields = form_of(controlplan.load(village)).fields
    texts = {"target": "25 000", "uses.workers": "30", "cuts.Lambda_v": "50", "capacity": ""}
    assert {key: fields[f"programmes.larviciding.{key}"].text for key in texts} == texts
    assert fields["programmes.larviciding.uses.workers"].read("40") == 1 / 40
    assert fields["programmes.larviciding.cuts.Lambda_v"].read("35 %") == 0.35
    assert fields["limits.budget"].read("") is None


def test_a_stock_value_is_marked_with_its_source_until_it_is_changed(village):
    village["programmes"]["spraying"] = "indoor-spraying"
    key = "programmes.spraying.unit_cost"
    stock = form_of(controlplan.load(village)).fields[key]
    assert stock.is_stock
    assert "Ditsuwan" in stock.note
    changed = form_of(controlplan.load(village, {key: 4})).fields
    assert not changed[key].is_stock
    assert changed["programmes.spraying.reachable"].is_stock


def test_one_number_cannot_replace_what_varies(village):
    village["parameters"]["resistance"] = "t / 1000"
    village["programmes"]["spraying"]["adds"] = {"insecticide": "0.25 * (1 - resistance)"}
    village["places"] = {"table": [{"name": "A", "population": 9000}, {"name": "B"}]}
    fields = form_of(controlplan.load(village)).fields
    locked = {key.removeprefix("programmes.") for key, field in fields.items() if field.is_locked}
    assert locked == {"spraying.adds.insecticide", "spraying.target", "larviciding.target"}
    assert fields["costs.per_count.cases"].value == 400


def test_every_field_of_every_example_takes_its_own_value_back(repository):
    for file in (repository / "scenarios").glob("*.yaml"):
        scenario = controlplan.load(file)
        fields = form_of(scenario).fields
        typed = {key: each.read(each.text) for key, each in fields.items() if not each.is_locked}
        again = form_of(controlplan.load(scenario, typed)).fields
        assert [each.text for each in again.values()] == [each.text for each in fields.values()]
