import math

import pytest

from controlplan import InputError, load
from controlplan.scenario import sizes
from controlplan.scenario.yaml_reading import read_text

SMALL = """name: San Andrés – 5 € a net
model:
  equations: {y: -año * y}
time: {horizon: 1, period: 1}
parameters:
  año: 1e-3
"""


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e-3", 0.001),
        ("1.0e6", 1e6),
        ("010", 10),
        ("-.inf", -math.inf),
        ("no", "no"),
        ("on", "on"),
        ("1:30", "1:30"),
        ("2016-01-03", "2016-01-03"),
        ("'1.5'", "1.5"),
        ("true", True),
        ("[0,5]", [0, 5]),
        ("{no: 1, null: 2, 2.50: 3}", {"no": 1, "null": 2, "2.50": 3}),
        ("[&a {x: 1, y: 2}, {<<: *a, y: 3}]", [{"x": 1, "y": 2}, {"x": 1, "y": 3}]),
    ],
)
def test_values_follow_yaml_1_2(text, value):
    assert read_text(f"---\nkey: {text}\n...\n", "s.yaml")[0] == {"key": value}


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends_read_the_same(load_text, encoding, line_end):
    scenario = load_text(SMALL.replace("\n", line_end).encode(encoding))
    assert scenario == load_text(SMALL)
    assert scenario.name == "San Andrés – 5 € a net"
    assert scenario.locations["parameters.año"].line == 6


@pytest.mark.parametrize(
    ("old", "new"),
    [("  ", "\xa0\xa0"), (": ", ":\xa0"), ("-año", "-an\u0303o"), ("\n", " \t\n"), (": ", ":\t")],
    ids=["no-break indent", "no-break space", "combining accent", "trailing tab", "inner tab"],
)
def test_invisible_differences_read_the_same(load_text, old, new):
    assert load_text(SMALL.replace(old, new)) == load_text(SMALL)


@pytest.mark.parametrize(
    ("name", "garbled"),
    [
        ("Вспышка".encode("cp1251"), True),
        ("São José, ".encode() + "Andrés".encode("cp1252"), True),
        ("SÃO JOÃO: vacinação – ¿«sí»?".encode("cp1252"), False),
    ],
)
def test_text_in_another_code_page_gets_a_warning(load_text, name, garbled):
    rest = SMALL.partition("\n")[2].encode("cp1252")
    warnings = load_text(b'name: "' + name + b'"\n' + rest).warnings
    assert ["UTF-8" in warning for warning in warnings] == [True] * garbled


def test_a_change_to_an_anchored_value_leaves_its_aliases_alone(load_text):
    text = SMALL + "controls: {u: &same {max: 1}, v: *same}"
    controls = load_text(text, {"controls.u.max": 2}).controls
    assert [control.maximum for control in controls] == [2, 1]


def doubling(first, times):
    return f"a0: &a0 {first}\n" + "".join(
        f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}*a{n}]\n" for n in range(times)
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        pytest.param("", "empty", id="empty"),
        pytest.param("date,cases\n2016-01-03,5\n", "not a scenario", id="a table"),
        pytest.param(b"PK\x03\x04\x00\x00\x81", "not text", id="a workbook"),
        pytest.param("a: &a [*a]", "anchor", id="its own alias"),
        pytest.param("#" * (sizes.MAX_FILE_BYTES + 1), "limit of 5 MB", id="size"),
        pytest.param("a: " + "[" * 100_000, "nesting than the limit of 20", id="nesting"),
        pytest.param("- " * 100_000, "nesting than the limit of 20", id="block nesting"),
        pytest.param("a: &a 1\nb:\n" + "- *a\n" * 1001, "aliases than the limit", id="aliases"),
        pytest.param(doubling("1", 12), "values .* limit of 50,000", id="alias bomb"),
        pytest.param(doubling("x" * 9000, 3), "characters .* limit", id="text bomb"),
        pytest.param(
            "model:\n  equations:\n" + "".join(f"    x{n}: 0\n" for n in range(9000)),
            "compartments than the limit of 500",
            id="compartments",
        ),
    ],
)
def test_files_past_a_limit_or_of_another_kind_are_refused(load_text, text, words):
    with pytest.raises(InputError, match=words):
        load_text(text)


def test_a_dict_has_the_same_limits():
    time, endless = {"horizon": 1, "period": 1}, {}
    endless["model"] = endless
    with pytest.raises(InputError, match="nesting"):
        load(endless)
    with pytest.raises(InputError, match="compartments than the limit of 500"):
        load({"model": {"equations": {f"x{n}": 0 for n in range(501)}}, "time": time})


def test_the_largest_models_and_horizons_load():
    names = [f"x{n}" for n in range(sizes.MAX_COMPARTMENTS)]
    into_first = [{"from": name, "to": "x0", "rate": f"k1999 * {name} / N"} for name in names[1:]]
    scenario = load(
        {
            "model": {
                "compartments": names,
                "definitions": {"N": " + ".join(names)},
                "flows": into_first * 3,
            },
            "time": {"horizon": sizes.MAX_PERIODS, "period": 1},
            "parameters": {"k0": 1} | {f"k{n}": f"k{n - 1}" for n in range(1, 2000)},
        }
    )
    ones = dict.fromkeys([*names, "N", "k1999"], 1)
    assert scenario.model.equations["x0"].evaluate(ones) == 3 * 499
    assert scenario.time.periods == 10_000
