"""Every mistake in a file is refused with its line, its key and the cure."""

from pathlib import Path

import pytest

from controlplan import InputError

CASES = Path(__file__).parents[1] / "cases"
END = "# end\n"

# The text to replace, its replacement, the key blamed and words of the message. The line blamed
# is the one on which the replacement ends, unless a fifth entry gives text that stands on it.
TOWN = [
    ("memory:", "memmory:", "memmory", "Did you mean 'memory'?"),
    ("horizon:", "horison:", "time.horison", "Did you mean 'horizon'?"),
    ("horizon: 364, ", "", "time.horizon", "missing"),
    ("horizon: 364", "horizon:364", "time.horizon:364", "space after the colon"),
    ("horizon: 364", "horizon: 0", "time.horizon", "above 0"),
    ("horizon: 364", "horizon: .inf", "time.horizon", "finite"),
    ("horizon: 364", "horizon: 52 weeks", "time.horizon", "without a unit"),
    ("horizon: 364", "horizon: true", "time.horizon", "expected a number, not true"),
    ("period: 7", "period: 0.001", "time.period", "limit of 10,000 periods"),
    ("period: 7", "period: 7, follow_up: -1", "time.follow_up", "0 or more"),
    ("period: 7", "period: 7, start: 2016-02-30", "time.start", "no date 2016-02-30"),
    ("period: 7", "period: 7, start: 01/02/2016", "time.start", "year-month-day"),
    ("period: 7", "period: 7, start: 9999-01-01", "time.start", "calendar"),
    ("unit: day", "unit: days", "time.unit", "Did you mean 'day'?"),
    ("order: 0.8", "order: 1.2", "memory.order", "at most 1, not 1.2"),
    ("order: 0.8", "order: 0", "memory.order", "above 0"),
    ("order: 0.8", "order: 0,8", "memory.order", "decimal mark"),
    ("order: 0.8", "derivative: kaputo", "memory.derivative", "Did you mean 'caputo'?"),
    ("order: 0.8", "raise_to_order: all", "memory.raise_to_order", "time_scale"),
    ("time_scale: 30", "raise_to_order: [mu_x]", "memory.raise_to_order.0", "Did you mean 'mu_"),
    ("time_scale: 30", "raise_to_order: [population]", "memory.raise_to_order.0", "equations"),
    ("zika-seair-sei", "zika-seair-se", "model", "Did you mean 'zika-seair-sei'?"),
    ("zika-seair-sei", "dengue.yaml", "model", "no model file"),
    ("zika-seair-sei", "[S, I]", "model", "not a list"),
    ("tau_h: 0.6", "tau_h: 0.6\n  mu_v: 1", "parameters.mu_v", "twice, first on line 12"),
    ("tau_h: 0.6", "tau_h: .nan", "parameters.tau_h", "NaN"),
    ("tau_h: 0.6", "tau_h: NaN", "parameters.tau_h", "finite number"),
    ("tau_h: 0.6", "tau_h: 1e999", "parameters.tau_h", "too large"),
    ("tau_h: 0.6", "tau_h: 9^9^9", "parameters.tau_h", "too large"),
    ("tau_h: 0.6", "tau_h: 1 / (mu_v - mu_v)", "parameters.tau_h", "divides by zero"),
    ("tau_h: 0.6", "tau_h: (-8)^0.5", "parameters.tau_h", "no value"),
    ("tau_h: 0.6", "tau_h: sqrt(1 - t / 100)", "parameters.tau_h", "t = 10"),
    ("tau_h: 0.6", "tau_h: 0,6", "parameters.tau_h", "decimal mark"),
    ("tau_h: 0.6", "tau_h: 60%", "parameters.tau_h", "0.05, not 5%"),
    ("tau_h: 0.6", "tau_h:", "parameters.tau_h", "no value"),
    ("tau_h: 0.6", "tau_h: no", "parameters.tau_h", "unknown name 'no'"),
    ("tau_h: 0.6", "tau_h: I_h", "parameters.tau_h", "'I_h' is a compartment"),
    ("tau_h: 0.6", "tau_h: __import__('os')", "parameters.tau_h", "not a function"),
    ("tau_h: 0.6", "tau_h: !!python/name:os.getcwd", "parameters.tau_h", "tags"),
    ("tau_h: 0.6", "tau_h: *half", "parameters.tau_h", "anchor"),
    ("tau_h: 0.6", "tau_h: 2 * tau_h", "parameters.tau_h", "circular"),
    ("tau_h: 0.6", "tau_hh: 0.6", "parameters.tau_hh", "Did you mean 'tau_h'?"),
    ("  tau_h: 0.6\n", "", "parameters", "tau_h (Infectiousness", "parameters:"),
    ("tau_h: 0.6", "tau_h: 0.6\n  t: 1", "parameters.t", "reserved"),
    ("tau_h: 0.6", "tau_h: 0.6\n  pi: 3", "parameters.pi", "reserved"),
    ("tau_h: 0.6", "tau_h: 0.6\n  a-b: 3", "parameters.a-b", "expected a name"),
    ("tau_h: 0.6", "tau_h: 0.6\n  S_h: 3", "parameters.S_h", "already a compartment"),
    ("tau_h: 0.6", "tau_h: 0.6\n  education: 0", "parameters.education", "already a control"),
    ("3 * population", "3 * Lambda_v", "parameters.Lambda_v", "→ mosquitoes →", "Lambda_v:"),
    ("3 * population", "3 * populaton", "parameters.mosquitoes", "Did you mean 'population'?"),
    ("mu_v: 1 / 14", "mu_v: -1 / 14", "parameters.mu_v", "negative"),
    ("tau_h: 0.6", "tau_h: -0.1", "parameters.tau_h", "from S_v to E_v"),
    ("omega_h: 0.2", "omega_h: 20", "parameters.omega_h", "share"),
    ("delta_v: 0.5", "delta_v: 0.5 + sin(t / 58)", "parameters.delta_v", "at t = 21"),
    ("population: 100000", "population: -100000", "parameters.population", "starting value"),
    ("E_h: 50", "E_h: -50", "initial.E_h", "0 or more"),
    ("E_h: 50", "Eh: 50", "initial.Eh", "Did you mean 'E_h'?"),
    ("E_h: 50", "E_h: I_h", "initial.E_h", "is a compartment"),
    ("E_h: 50", "E_h: t", "initial.E_h", "the time"),
    ("E_h: 50", "E_h: 1,000", "initial.E_h", "thousands"),
    ("E_h: 50", "E_h: max(1, 2)", "initial.E_h", "quotes"),
    ("  prevention: {", "  prevension: {", "controls.prevension", "Did you mean 'prevention'?"),
    ("max: 0.5,", "", "controls.prevention.max", "missing"),
    ("max: 0.5,", "max: 0,5,", "controls.prevention.max", "decimal mark"),
    ("max: 0.5,", "max: 1.5,", "controls.prevention.max", "negative"),
    ("max: 0.5,", "min: 0.6, max: 0.5,", "controls.prevention.min", "above max"),
    ("max: 0.5,", "min: .inf, max: .inf,", "controls.prevention", "only max"),
    ("max: 0.005,", "min: -1, max: 0.005,", "controls.education.min", "negative"),
    ("4e4 * prevention^2", "4e4 prevention", "controls.prevention.cost", "write '*'"),
    ("4e4 * prevention^2", "cases", "controls.prevention.cost", "only in limits.at_end"),
    (
        "max: 0.5,",
        "max: 0.5, campaign: {levels: [0, 0.6]},",
        "controls.prevention.campaign.levels.1",
        "to max (0.5)",
    ),
    (
        "max: 0.5,",
        "max: 0.5, campaign: {levels: [0, 0,5]},",
        "controls.prevention.campaign.levels",
        "decimal mark",
    ),
    (
        "max: 0.5,",
        "max: 0.5, campaign: {min_run: 1.5},",
        "controls.prevention.campaign.min_run",
        "whole number",
    ),
    ("100 * I_h", "100 * Ih", "costs.illness", "Did you mean 'I_h'?"),
    ("100 * I_h", "R_e", "costs.illness", "only in limits"),
    ("100 * I_h", "I_h / (1 - 1)", "costs.illness", "divides by zero"),
    ("currency: USD", "per_count: {case: 1}", "costs.per_count.case", "Did you mean 'cases'?"),
    ("currency: USD", "per_count: {cases: -1}", "costs.per_count.cases", "0 or more"),
    ("currency: USD", "per_count: {cases: I_h}", "costs.per_count.cases", "is a compartment"),
    ("currency: USD", "discount: -0.03", "costs.discount", "0 or more"),
    ("currency: USD", "illustrative: yes", "costs.illustrative", "true or false"),
    ("steady spraying", "Best Constant", "compare.Best Constant", "Choose another"),
    ("steady spraying", "education alone", "compare.education alone", "Choose another"),
    ("{insecticide: 0.1}", "{insectiside: 0.1}", "compare.steady spraying.insectiside", "mean"),
    ("{insecticide: 0.1}", "0.1", "compare.steady spraying", "'name: value' entries"),
    (END, "novelty: 1\nformat: 2", "format", "Upgrade"),
    (END, "format: 0", "format", "expected 1"),
    (END, 'notes: ["\\e[2J"]', "notes.0", "U+001B"),
    (END, "minimize: costs", "minimize", "Did you mean 'cost'?"),
    (END, "minimize: peak(I_x)", "minimize", "unknown name 'I_x'"),
    (END, "budget: 5", "budget", "itself belongs under limits"),
    (END, "limits: {budget: -1}", "limits.budget", "0 or more"),
    (END, "limits: {always: [I_h = 5]}", "limits.always.0", "<= or >="),
    (END, "limits: {always: [0 <= I_h <= 5]}", "limits.always.0", "more than one"),
    (END, "limits: {always: [mu_v <= 5]}", "limits.always.0", "no plan can change"),
    (END, "limits: {always: [I_h <= 1 / 0]}", "limits.always.0", "divides by zero"),
    (END, "limits:\n  always:\n  - I_h <= 5\n  - cases <= 5", "limits.always.1", "limits.at_end"),
    (END, "limits: {at_end: [cases >= 5]}", "limits.at_end.0", "from above"),
    (END, "limits: {at_end: [5 <= cases]}", "limits.at_end.0", "from above"),
    (END, "limits: {at_end: [cases <= infections / 9]}", "limits.at_end.0", "from above"),
    (END, "limits: {at_end: [cases^2 <= 5]}", "limits.at_end.0", "constants"),
    (END, "limits: {at_end: [cases * I_h <= 5]}", "limits.at_end.0", "constants"),
    (END, "limits: {at_end: [1 / cases >= 5]}", "limits.at_end.0", "constants"),
    (END, "uncertain: {delta: [0, 1]}", "uncertain.delta", "Did you mean 'delta_v'?"),
    (END, "uncertain: {delta_v: [1, 0]}", "uncertain.delta_v", "low below high"),
    (END, "uncertain: {delta_v: [0,3,0,6]}", "uncertain.delta_v", "decimal mark"),
    (END, "fit: {estimate: {tau_h: [0, 1]}}", "fit.observes", "missing"),
    (END, "fit: {observes: cases, estimate: {}}", "fit.estimate", "at least one"),
    (END, "fit: {observes: cases, estimate: {tau: [0, 1]}}", "fit.estimate.tau", "'tau_h'?"),
    (END, "fit: {observes: cases, estimate: {order: [0, 1]}}", "fit.estimate.order", "above 0"),
    ("  mu_v: 1 / 14", "\tmu_v: 1 / 14", None, "tab"),
    ("  mu_v: 1 / 14", "   mu_v: 1 / 14", None, "indentation"),
    ("period: 7}", "period: 7", None, "bracket"),
    ("town of", "town: of", None, "quotes"),
    ("town of", "town\x07 of", None, "control character"),
    (END, "---\nname: another", "", "second document"),
]

LOCKDOWN = [
    ("[S, I, R]", "[S, I, R, I]", "model.compartments.3", "twice"),
    ("[S, I, R]", "[S, I, R, time]", "model.compartments.3", "reserved"),
    ("[S, I, R]", "{S: 990, I: 10, R: 0}", "model.compartments.S", "Values belong"),
    ("  compartments: [S, I, R]\n", "", "model.compartments", "List them", "model:"),
    ("  infected: [I]\n", "", "model.infected", "for R0", "model:"),
    ("infected: [I]", "infected: [i]", "model.infected.0", "Did you mean 'I'?"),
    ("infected: [I]", "infected: [R]", "model.flows.0.to", "add it to 'infected'", "from: S"),
    ("infected: [I]", "infected: [I]\n  hosts: [S]", "model.hosts.0", "infected compartments"),
    ("infected: [I]", "infected: [I]\n  outcome: case", "model.outcome", "Did you mean 'cases'?"),
    ("infected: [I]", "infected: [I]\n  equations: {S: 1}", "model.equations", "not both"),
    ("infected: [I]", "infected: [I]\n  counts: {c: I}", "model.counts", "count: NAME"),
    ("infected: [I]", "infected: [I]\n  definitions: {a: b, b: a}", "model.definitions.a", "circ"),
    (
        "infected: [I]",
        "infected: [I]\n  descriptions: {case: x}",
        "model.descriptions.case",
        "mean",
    ),
    ("to: R,", "to: Q,", "model.flows.1.to", "not a compartment"),
    ("to: R,", "to: I,", "model.flows.1", "different compartments"),
    ("from: I, to: R,", "", "model.flows.1", "expected 'from', 'to'"),
    ("from: I,", "form: I,", "model.flows.1.form", "Did you mean 'from'?"),
    ("0.25 * I", "gamma * I", "model.flows.1.rate", "add it under parameters"),
    ("0.25 * I", "-0.25 * I", "model.flows.1.rate", "negative"),
    ("0.25 * I", "cases", "model.flows.1.rate", "is a count"),
    ("0.25 * I", "log(I - 1)", "model.flows.1.rate", "no finite value"),
    ("0.25 * I}", "0.25 * I}\n    - {from: R, rate: -R}", "model.flows.2.rate", "negative"),
    ("1 - lockdown", "1 - lockdwn", "model.flows.0.rate", "Did you mean 'lockdown'?"),
    ("count: cases", "count: R", "model.flows.0.count", "already a compartment"),
    ("{S: 1}", "{S: 1, I: 1}", "model.disease_free.I", "is infected"),
    ("{S: 1}", "{S: R}", "model.disease_free.S", "is a compartment"),
]

TABLE1 = [
    ("tau_h: 0.5", "tau_h: -0.5", "parameters.tau_h", "raised to the order"),
    ("education: {", "education: {min: -1, ", "controls.education.min", "raised to the order"),
    (END, "compare: {a: {education: -1}}", "compare.a.education", "raised to the order"),
]

AGRAWAL = [
    (END, "limits: {always: [R_e <= 1]}", "limits.always.0", "marks its infections"),
    ("-x + u}", "-x + u}\n  compartments: [x, y]", "model.compartments.1", "no equation"),
    ("-x + u}", "-x + u}\n  new_infections: {y: x}", "model.new_infections.y", "not a compartment"),
    ("{x: -x + u}", "{}", "model", "or 'equations'", "model:"),
]

MISTAKES = [
    pytest.param(case, *row[:4], row[4] if row[4:] else None, id=f"{case}: {row[1] or row[2]}")
    for case, rows in (
        ("town", TOWN),
        ("lockdown", LOCKDOWN),
        ("table1", TABLE1),
        ("agrawal", AGRAWAL),
    )
    for row in rows
]


@pytest.mark.parametrize(("case", "old", "new", "key", "words", "marker"), MISTAKES)
def test_a_mistake_is_refused_at_its_line_and_key(load_text, case, old, new, key, words, marker):
    before, found, after = ((CASES / f"{case}.yaml").read_text("utf-8") + END).rpartition(old)
    assert found
    text = before + new + after
    leading = before + new if marker is None else text[: text.index(marker)]
    with pytest.raises(InputError) as refusal:
        load_text(text)
    place = refusal.value.place
    assert words in refusal.value.problem
    assert (Path(place.file).name, place.line, place.key) == (
        "s.yaml",
        leading.count("\n") + 1,
        key,
    )
