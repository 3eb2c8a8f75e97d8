import math

from hypothesis import given, settings
from hypothesis import strategies as st

from controlplan.report.phases import MOST_PHASES, phase_words, phases_of

HALF = {"min": 0, "max": 0.5, "idle": 0}
UNBOUNDED = {"min": None, "max": None, "idle": 0}


def told(levels, control):
    return [(p.first, p.stop, phase_words(p, control)) for p in phases_of(levels, control)]


def test_one_block_at_full_strength_is_told_as_such():
    levels = [1e-9] * 14 + [0.5 - 1e-9] * 20 + [1e-9] * 66
    assert told(levels, HALF) == [
        (0, 14, "none"),
        (14, 34, "at its maximum, 0.5"),
        (34, 100, "none"),
    ]


def test_a_solvers_noise_is_not_advice():
    assert told([3e-9, 1e-8, 2e-9], HALF) == [(0, 3, "none")]


def test_small_use_under_a_generous_maximum_is_advice():
    ((_, _, words),) = told([0.05] * 4, {"min": 0, "max": 1e6, "idle": 0})
    assert words.startswith("at 0.05")


def test_a_floor_is_not_called_nothing():
    control = {"min": 0.05, "max": 0.95, "idle": 0.05}
    assert told([0.95, 0.05], control)[1] == (1, 2, "at its minimum, 0.05")


def test_negative_levels_keep_their_sign():
    assert told([-0.4, -0.4, 0.2, 0.2], UNBOUNDED) == [(0, 2, "at -0.4"), (2, 4, "at 0.2")]


def test_ten_seasons_are_a_few_phases_that_claim_no_trend():
    levels = [max(0.4 * math.sin(2 * math.pi * week / 52), 0) for week in range(520)]
    phases = phases_of(levels, HALF)
    longest = max(phases, key=lambda phase: len(phase.levels))
    assert len(phases) <= MOST_PHASES
    assert phase_words(longest, HALF) == "between 0 and 0.4"


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(st.lists(st.floats(0, 0.5) | st.sampled_from([0.0, 0.5]), min_size=1, max_size=40))
def test_phases_cover_the_plan_and_their_words_are_true(levels):
    phases = phases_of(levels, HALF)
    assert len(phases) <= MOST_PHASES
    assert [level for phase in phases for level in phase.levels] == levels
    for phase in phases:
        low, high = min(phase.levels), max(phase.levels)
        assert {
            "idle": high <= max(0.01 * max(levels), 1e-5),
            "maximum": low >= 0.495,
            "steady": high - low <= 0.1 * max(levels),
            "rising": phase.levels[0] < phase.levels[-1],
            "falling": phase.levels[0] > phase.levels[-1],
            "hump": max(phase.levels[0], phase.levels[-1]) < high,
            "varying": low < high,
        }[phase.shape]
