import pytest

from controlplan.model.library import builtin_models
from controlplan.scenario.loading import load_model
from controlplan.scenario.values import evaluated


@pytest.mark.parametrize("name", builtin_models())
def test_a_builtin_model_describes_everything_that_reports_print(name):
    model = load_model(name)
    assert model.name == name
    assert model.source
    printed = {*model.compartments, *model.parameters, *model.controls, *model.counts}
    assert printed <= model.descriptions.keys()


def test_the_zika_flows_add_up_to_the_papers_equations():
    model = load_model("zika-seair-sei")
    names = (*model.compartments, *model.parameters, *model.controls)
    v = {name: 0.1 + 0.03 * n for n, name in enumerate(names)}
    bites = (1 - v["prevention"]) * v["delta_v"]
    people = bites * v["beta_h"] * v["S_h"] * v["I_v"]
    mosquitoes = bites * v["beta_v"] * (v["I_h"] + v["tau_h"] * v["A_h"]) * v["S_v"]
    mu, death, onset = v["mu_h"], v["mu_v"] + v["insecticide"], v["alpha_h"] * v["E_h"]
    recovered = v["kappa_h"] * v["A_h"] + v["gamma_h"] * v["I_h"]
    scope = evaluated(model.definitions, v)

    def values(expressions):
        return pytest.approx({name: rate.evaluate(scope) for name, rate in expressions.items()})

    assert values(model.equations) == {
        "S_h": v["Lambda_h"] - people - (mu + v["education"]) * v["S_h"],
        "E_h": people - onset - mu * v["E_h"],
        "A_h": (1 - v["omega_h"]) * onset - (v["kappa_h"] + mu) * v["A_h"],
        "I_h": v["omega_h"] * onset - (v["gamma_h"] + mu) * v["I_h"],
        "R_h": recovered + v["education"] * v["S_h"] - mu * v["R_h"],
        "S_v": v["Lambda_v"] - mosquitoes - death * v["S_v"],
        "E_v": mosquitoes - (death + v["alpha_v"]) * v["E_v"],
        "I_v": v["alpha_v"] * v["E_v"] - death * v["I_v"],
    }
    assert values(model.new_infections) == {"E_h": people, "E_v": mosquitoes}
    assert values(model.counts) == {"infections": people, "cases": v["omega_h"] * onset}
    assert model.compartments == ("S_h", "E_h", "A_h", "I_h", "R_h", "S_v", "E_v", "I_v")
    assert model.controls == ("prevention", "education", "insecticide")
    assert (model.outcome, model.hosts) == ("cases", ("E_h", "A_h", "I_h"))
