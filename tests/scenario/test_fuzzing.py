"""Whatever is done to a scenario, it either loads soundly or gets a clear refusal.

Set CONTROLPLAN_FUZZ_EXAMPLES to search for longer.
"""

import json
import os
from functools import cache
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from controlplan import InputError, load
from controlplan.scenario.changes import parse_settings
from controlplan.scenario.writing import to_yaml
from controlplan.scenario.yaml_reading import read_text

CASES = Path(__file__).parents[1] / "cases"
EXAMPLES = int(os.environ.get("CONTROLPLAN_FUZZ_EXAMPLES", "150"))
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=EXAMPLES)

YAML_PIECES = [
    *":-,[]{}#&*!|>'\"%@`?\\\t\n .0e\0\ufeff\u2028\x85é",
    *(": ", "- ", "\n  ", "? ", "&a ", "*a", "<<: ", "---\n", "...\n", "!!str ", "!!set ", "~"),
    *("%YAML 1.9\n---\n", "%YAML 1.1\n---\n", '"\\U7fffffff"', '"\\ud800"', ".nan", "1e999"),
]
WORDS = [
    *("S", "I", "x", "u", "t", "pi", "a", "R_e", "cases", "lockdown", "all", "order", "", "-.inf"),
    *("-I", "1 / a", "a^t", "log(S)", "gamma(a)", "sqrt(5 - t)", "1e308 * a", "a * (1 - u)"),
    *("I <= a", "cases / a <= 1", "R_e >= I", "peak(I)", "2016-02-29", "week", "zika-seair-sei"),
    *("beta", "normal", "distribution", "mean", "sd", "max", "rate", "~x/y", "a" * 300),
]
KEYS = """format name notes model model.name model.compartments model.flows model.flows.0
    model.flows.1.rate model.flows.1.from model.flows.0.to model.flows.1.count model.equations.x
    model.flows.1.infection model.new_infections.x model.counts.cases model.infected model.hosts
    model.outcome model.definitions.d model.disease_free.S model.parameters model.controls
    model.descriptions.S model.published_thresholds memory memory.order memory.time_scale
    memory.raise_to_order memory.derivative time.horizon time.period time.unit time.start
    time.follow_up parameters parameters.a initial.S initial.x controls.u controls.u.min
    controls.u.max controls.lockdown.min controls.lockdown.max controls.lockdown.cost
    controls.lockdown.campaign.levels controls.lockdown.campaign.min_run costs.illness
    costs.per_count.cases costs.discount costs.currency minimize limits.budget limits.always
    limits.at_end compare compare.own.lockdown uncertain.a uncertain.a.mean uncertain.a.sd
    fit.data fit.observes fit.estimate.a fit.estimate.order fit.drop_last""".split()  # noqa: SIM905
PLACE_KEYS = """places places.table places.table.0 places.table.0.name places.table.0.a
    places.table.1.S places.table.0.population places.table.0.latitude places.table.1.cases
    places.travel places.travel.0 places.travel.0.to places.travel.0.share places.gravity
    places.gravity.away parameters.a parameters.a[x] initial.I[u] uncertain.a[x] compare.own.p[x]
    series series.s series.s[x] series.s.time series.s.values series.s.file series.d.first
    series.d.days series.d.values programmes programmes.p programmes.q programmes.p.from
    programmes.p.library programmes.p.target programmes.p.unit programmes.p.unit_cost
    programmes.p.reachable programmes.p.half_life programmes.p.capacity programmes.p.delay
    programmes.p.lead_time programmes.p.uses.r programmes.p.cuts.a programmes.p.adds.lockdown
    programmes.p.campaign.levels resources resources.r memory.orders memory.orders.S time.start
    time.horizon time.unit fit.draws fit.draws.a fit.drift fit.series_draws.s fit.data
    limits.at_end minimize costs.final""".split()  # noqa: SIM905

words = st.sampled_from(WORDS)
scalars = st.one_of(
    words,
    st.sampled_from([0, 1, -1, 0.5, 2, 1e-320, 1e308, -1e308, True, None]),
    st.floats(),
    st.text(max_size=6),
)
values = st.one_of(
    scalars, st.lists(scalars, max_size=3), st.dictionaries(words, scalars, max_size=3)
)


@cache
def base(name):
    added = {
        "parameters.a": 0.25,
        "uncertain.a": {"distribution": "beta", "mean": 0.25, "sd": 0.1},
        "fit": {"observes": "a", "estimate": {"a": [0, 1]}},
    }
    rate = {"lockdown": {"model.flows.1.rate": "a * I"}, "agrawal": {"model.equations.x": "a * u"}}
    return load(CASES / f"{name}.yaml", added | rate[name])


@cache
def with_places():
    rows = [
        {"name": name, "a": 0.2, "population": 9, "latitude": n, "longitude": 0}
        for n, name in enumerate("xu")
    ]
    programme = {"target": 9, "unit_cost": 1, "uses": {"r": 1}, "cuts": {"a": 0.5}}
    changes = {
        "model.flows.1.rate": "a * s * d * I * visited(S)",
        "places": {"table": rows, "travel": [{"from": "x", "to": "u", "share": 0.1}]},
        "series.s": {"time": [0, 9], "values": [1, 2]},
        "series.d": {"first": "2020-01-01", "days": 92, "values": [1, 2, 3, 4]},
        "programmes.p": programme,
        "resources.r": 2,
    }
    return load(base("lockdown"), changes)


def loads_or_is_refused(attempt):
    try:
        scenario = attempt()
    except InputError as refusal:
        assert len(str(refusal).encode()) < 2000
        assert refusal.problem.endswith((".", "?"))
        return
    assert scenario.time.periods >= 1
    assert load(json.loads(json.dumps(scenario.document, allow_nan=False))) == scenario
    assert load(read_text(to_yaml(scenario.document), "written")[0]) == scenario


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzzing") / "s.yaml"


@seeded
@given(
    name=st.sampled_from(["lockdown", "agrawal"]),
    edits=st.lists(
        st.tuples(st.integers(0, 600), st.integers(0, 6), st.sampled_from(YAML_PIECES)),
        min_size=1,
        max_size=3,
    ),
)
def test_damaged_files(scratch, name, edits):
    text = (CASES / f"{name}.yaml").read_text(encoding="utf-8").partition("\n")[2]
    for at, length, piece in edits:
        at %= len(text)
        text = text[:at] + piece + text[at + length :]
    scratch.write_bytes(text.encode())
    loads_or_is_refused(lambda: load(scratch))


@seeded
@given(st.binary(max_size=40) | st.lists(st.sampled_from(YAML_PIECES)).map("".join).map(str.encode))
def test_arbitrary_files(scratch, content):
    scratch.write_bytes(content)
    loads_or_is_refused(lambda: load(scratch))


@seeded
@given(
    st.sampled_from(["lockdown", "agrawal"]),
    st.dictionaries(st.sampled_from(KEYS), values, min_size=1, max_size=3),
)
def test_any_value_at_any_key(name, changes):
    loads_or_is_refused(lambda: load(base(name), changes))


@seeded
@given(
    st.sampled_from(KEYS) | st.text("amodel.0 ", max_size=9),
    st.lists(st.sampled_from(YAML_PIECES + WORDS), max_size=3).map("".join),
)
def test_any_setting(key, text):
    loads_or_is_refused(lambda: load(base("lockdown"), parse_settings([f"{key}={text}"])))


@seeded
@given(st.dictionaries(st.sampled_from(PLACE_KEYS), values, min_size=1, max_size=2))
def test_any_value_among_places_programmes_and_series(changes):
    loads_or_is_refused(lambda: load(with_places(), changes))
