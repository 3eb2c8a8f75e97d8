import math
from fractions import Fraction
from itertools import permutations

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import controlplan
from controlplan.decisions.cost_effectiveness import rank


def table(*rows):
    return pd.DataFrame(list(rows), columns=["name", "cost", "effect"])


def test_the_va_herc_example():
    given_table = table(
        ("UC", 5000, 1),
        ("A", 12000, 1.5),
        ("B", 10000, 2),
        ("C", 25000, 3),
        ("D", 35000, 4),
        ("E", 55000, 5),
    )
    ranked = controlplan.icer(given_table).set_index("name")
    assert ranked["icer"].dropna().to_dict() == {"B": 5000, "D": 12500, "E": 20000}
    assert list(ranked["dominance"]) == [
        *("frontier", "dominated", "frontier", "extended", "frontier", "frontier")
    ]
    assert "icer" not in given_table


def test_the_first_of_equal_rows_stands():
    assert rank([0, 5, 5], [0, 1, 1]) == ([None, 5, None], ["frontier", "frontier", "dominated"])


def test_rows_on_one_line_stay_whatever_the_rounding():
    # In floating point, 1 / (0.3 - 0.2) and 1 / (0.4 - 0.3) differ.
    assert rank([1, 2, 3, 4], [0.1, 0.2, 0.3, 0.4]) == ([None, 10, 10, 10], ["frontier"] * 4)


def test_averting_nothing_or_doing_harm_is_dominated_unless_it_saves_money():
    ratios, dominance = rank([0, 3, 4, -6], [0, 0, -1, -2])
    assert dominance == ["frontier", "dominated", "dominated", "frontier"]
    assert ratios == [3, None, None, None]


def test_other_columns_and_a_repeated_index_are_kept():
    given_table = table(("b", 4, 2), ("a", 0, 0)).assign(note=["x", "y"]).set_axis([7, 7])
    ranked = controlplan.icer(given_table)
    pd.testing.assert_frame_equal(ranked[given_table.columns], given_table)
    assert ranked["icer"].iloc[0] == 2


def test_an_empty_table_gains_the_columns():
    assert list(controlplan.icer(table())) == ["name", "cost", "effect", "icer", "dominance"]


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        ([("a", 1, 1)], "expected a pandas DataFrame"),
        (table().rename(columns={"cost": "Costs"}), "column 'cost'. Did you mean 'Costs'"),
        (pd.DataFrame(columns=["name", "cost", "cost", "effect"]), "more than one column 'cost'"),
        (table(("a", math.nan, 1)), "cost of 'a': expected a finite number"),
        (table(("a", 1, math.inf)), "effect of 'a'"),
        (table(("a", "1,5", 1)), "not '1,5'"),
        (table(("a", 1, 1), ("b", None, 1)).convert_dtypes(), "cost of 'b'"),
    ],
)
def test_bad_tables_are_refused(frame, message):
    with pytest.raises(controlplan.InputError, match=message):
        controlplan.icer(frame)


def by_definition(rows, index):
    cost, effect = rows[index]
    if rows.index(rows[index]) < index or any(
        c <= cost and e >= effect and (c, e) != (cost, effect) for c, e in rows
    ):
        return "dominated"
    for (low_cost, low), (high_cost, high) in permutations(rows, 2):
        if low < effect < high:
            share = Fraction(effect - low, high - low)
            if low_cost + share * (high_cost - low_cost) < cost:
                return "extended"
    return "frontier"


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(-3, 12), st.integers(-3, 8)), min_size=1, max_size=9))
def test_agrees_with_brute_force(rows):
    ratios, dominance = rank(*zip(*rows, strict=True))
    assert dominance == [by_definition(rows, index) for index in range(len(rows))]
    for (cost, effect), ratio, verdict in zip(rows, ratios, dominance, strict=True):
        # The least willingness to pay at which the row is as good as every less effective one.
        prices = [(cost - c) / (effect - e) for c, e in rows if e < effect and c < cost]
        assert ratio == (max(prices, default=None) if verdict == "frontier" else None)
