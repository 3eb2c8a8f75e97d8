"""Every sentence has a translation that takes the same fields and names the same options."""

import re

import pytest

from controlplan.language.messages import LANGUAGES
from controlplan.scenario.programme_library import library
from tools.catalogues import read_catalogue, sentences

FIELD = re.compile(r"\{\{|\}\}|\{\w+(?::[^}]*)?\}")
TYPED = re.compile(r"(?<![\w-])--[a-z][a-z-]*")


@pytest.fixture(scope="module")
def said():
    return set(sentences())


@pytest.fixture(scope="module", params=LANGUAGES[1:])
def entries(request):
    return {entry.id: entry for entry in read_catalogue(request.param) if entry.id}


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def test_every_sentence_is_translated(said, entries):
    done = {key for key, entry in entries.items() if all(forms(entry.string)) and not entry.fuzzy}
    assert not said - done, "Run 'python run.py catalogues', and fill in the empty entries."


def test_the_built_ins_and_the_examples_are_among_them(said):
    note = "The town is made up, and its case reports are simulated."
    assert {library()["screens"]["description"], "Susceptible people", note} <= said


def test_no_entry_is_left_over(said, entries):
    assert not entries.keys() - said, "Run 'python run.py catalogues'."


@pytest.mark.parametrize("pattern", [FIELD, TYPED], ids=["fields", "options"])
def test_a_translation_keeps_what_is_not_language(entries, pattern):
    changed = [
        (english, translation)
        for key, entry in entries.items()
        for english, translation in zip(forms(key), forms(entry.string), strict=True)
        if set(pattern.findall(english)) != set(pattern.findall(translation))
    ]
    assert not changed
