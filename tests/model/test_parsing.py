import copy
import math
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from controlplan.errors import InputError, Location
from controlplan.model.parsing import MAX_LENGTH, MAX_NESTING, parse, parse_inequality

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + 2 * 3", 7),
        ("8 - 3 - 2", 3),
        ("8 / 4 / 2", 1),
        ("1 / 2 * 4", 2),
        ("-3^2", -9),
        ("-3**2", -9),
        ("(-3)^2", 9),
        ("2^3^2", 512),
        ("2**3^2", 512),
        ("2^-2", 0.25),
        ("2^-1 * 4", 2),
        ("2 * 3^2", 18),
        ("2 - -+1", 3),
        ("1e-3 + 1.0E6 + .5 + 2. + 1_000", 1001002.501),
        ("3 − 2 × 4 · 0.5", -1),
        ("cos(pi) + sin(pi / 2) + tanh(0)", 0),
        ("exp(2 * log(3)) + sqrt(16) + abs(-2)", 15),
        ("min(3, 1, 2) + max(0,5)", 6),
        ("gamma(5) + gamma(0.5)^2", 24 + math.pi),
    ],
)
def test_arithmetic_binds_as_in_mathematics(text, value):
    assert parse(text).evaluate({}) == pytest.approx(value, rel=1e-14, abs=1e-15)


def test_names_that_mean_something_elsewhere_are_ordinary():
    values = {"I": 2, "E": 3, "N": 5, "lambda": 7, "gamma": 11, "β": 13, "no": 17, "e": 19}
    expression = parse(" * ".join(values) + " * gamma(3)")
    assert expression.names == values.keys()
    assert expression.evaluate(values) == 2 * math.prod(values.values())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("0,5", "decimal mark"),
        ("exp(0,5)", "decimal mark"),
        ("max(0,5, x)", "decimal mark"),
        ("100 000", "thousands"),
        ("2x", "write '*'"),
        ("beta (1 - u)", "write '*'"),
        ("ln(x)", "Did you mean 'log'?"),
        ("(a + b", "never closed"),
        ("a + b)", "closes nothing"),
        ("a +", "found the end"),
        ("a // b", "found '/'"),
        ("min(a)", "two or more"),
        ("exp(a, b)", "one argument"),
        ("a.real", "not arithmetic"),
        ("a[0]", "not arithmetic"),
        ("a < b", "not arithmetic"),
        ("a if b else c", "operator"),
        ("open('x')", "not a function"),
        ("1e400", "too large"),
        ("x+" * MAX_LENGTH + "x", "limit of 20,000"),
        ("(" * 5000 + "x" + ")" * 5000, "nested"),
        ("-" * 5000 + "x", "nested"),
        ("x^" * 5000 + "x", "nested"),
        ("(" * 20 + "x" + "+1+1+1+1+1+1+1+1+1+1)" * 20, "nested"),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_not_arithmetic_is_refused_at_its_place(text, words):
    place = Location("s.yaml", 3, "costs.illness")
    with pytest.raises(InputError) as refusal:
        parse(text, place)
    assert words in refusal.value.problem
    assert refusal.value.place == place
    assert len(refusal.value.problem) < 400


def test_the_deepest_allowed_expression_evaluates_and_pickles():
    expression = parse("1 + 1 * (" * (MAX_NESTING - 1) + "x" + ")" * (MAX_NESTING - 1))
    assert expression.evaluate({"x": 1}) == MAX_NESTING
    assert pickle.loads(pickle.dumps(expression)) == copy.deepcopy(expression) == expression


def test_long_sums_and_products_need_no_deep_recursion():
    alternating = parse("".join(f"{'-+'[n % 2]}{n}" for n in range(1, 3002)))
    assert alternating.evaluate({}) == 1501
    assert pickle.loads(pickle.dumps(alternating)) == alternating
    telescoping = parse("x" + "".join(f"*{n + 1}/{n}" for n in range(1, 1500)))
    assert telescoping.evaluate({"x": 2}) == pytest.approx(3000, rel=1e-12)


@pytest.mark.parametrize(
    ("sign", "at_most"), [("<=", True), ("<", True), ("≤", True), (">=", False), ("≥", False)]
)
def test_inequalities(sign, at_most):
    limit = parse_inequality(f" I + A {sign} 0.01 * N ")
    assert (limit.quantity.text, limit.bound.text, limit.at_most) == ("I + A", "0.01 * N", at_most)


@pytest.mark.parametrize("text", ["I", "I = 5", "I =< 5", "I <== 5", "<= 5", "0 < I < 5"])
def test_other_comparisons_are_refused(text):
    with pytest.raises(InputError, match=r"inequality|comparison"):
        parse_inequality(text)


PIECES = [*"+-*/^(),.<>= xe_019%'", "**", "<=", "min(", "exp(", "pi", "β", "²", "1e308"]


@seeded
@given(st.one_of(st.text(max_size=30), st.lists(st.sampled_from(PIECES)).map("".join)))
def test_any_text_is_read_or_refused(text):
    for read in (parse, parse_inequality):
        try:
            assert read(text).text == text.strip()
        except InputError as refusal:
            assert refusal.problem.encode()


def _joined(parts):
    pairs = st.tuples(parts, st.sampled_from(["+", "-", "*", "/", "**", "* -", "** -"]), parts)
    return st.one_of(pairs.map(" ".join), parts.map("({})".format), parts.map("(-{})".format))


@seeded
@given(st.recursive(st.sampled_from(["x", "2.0", "0.5", "3.0"]), _joined, max_leaves=10))
def test_values_agree_with_pythons_own_arithmetic(text):
    try:
        expected = eval(text, {"x": 1.25})
        value = parse(text).evaluate({"x": 1.25})
    except (ArithmeticError, ValueError):  # Python goes on in complex numbers; we stop.
        return
    assert value == pytest.approx(expected, rel=1e-12, nan_ok=True)
