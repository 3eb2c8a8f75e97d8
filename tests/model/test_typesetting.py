import pytest

from controlplan.model.library import builtin_models
from controlplan.model.parsing import parse
from controlplan.model.typesetting import as_latex, as_text, equations_as_latex
from controlplan.scenario.loading import load_model


@pytest.mark.parametrize(
    "text",
    [
        "a - (b - c)",
        "a - (b + c) * -a",
        "a / (b * c) / (a / b)",
        "a * (b / c) + (-b + c)",
        "-a^b + (-a)^2",
        "a^b^c - (a^b)^c",
        "-(a + b) - -c",
        "min(a, b - c, 1e-7) * 2^-a",
    ],
)
def test_text_keeps_the_value(text):
    values = {"a": 1.3, "b": 0.7, "c": 2.9}
    printed = as_text(parse(text))
    assert parse(printed).evaluate(values) == pytest.approx(parse(text).evaluate(values), 1e-14)


def test_text_drops_needless_brackets():
    assert as_text(parse("((a * b)) + (c) - (2.0 * d)")) == "a * b + c - 2 * d"


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("beta_h * S / N", r"\frac{\beta_{h} \, S}{N}"),
        ("β1 * Λ_v", r"\beta_{1} \, \Lambda_{v}"),
        ("2 * 3 * safe_sex", r"2 \cdot 3 \, \text{safe\_sex}"),
        ("(a - b)^2 - (a + b)", r"{\left(a - b\right)}^{2} - \left(a + b\right)"),
        ("gamma(gamma) + sqrt(1e-7)", r"\Gamma\left(\gamma\right) + \sqrt{1 \times 10^{-7}}"),
        ("input", r"\text{input}"),
    ],
)
def test_latex(text, latex):
    assert as_latex(parse(text)) == latex


@pytest.mark.parametrize("name", builtin_models())
def test_latex_has_a_balanced_row_for_each_equation(name):
    model = load_model(name)
    latex = equations_as_latex(model)
    assert latex.count("&=") == len(model.compartments) + len(model.definitions)
    assert latex.count("{") == latex.count("}")
    assert all(row.count(r"\left") == row.count(r"\right") for row in latex.split(r"\\"))
