"""The search, on functions whose answers are known."""

import math

import numpy as np
import pytest

from fishsim.analysis.methods.search import Search


def search_of(function, low=0.0, high=1.0, whole=False, error=0.001):
    return Search(lambda value: (function(value), error), low, high, whole)


@pytest.mark.parametrize(
    ("function", "root", "slope"),
    [
        (lambda x: 2 * x - 0.6, 0.3, 2),
        (lambda x: math.exp(8 * x) - 3, math.log(3) / 8, 24),
        (lambda x: math.exp(20 * x) - 30, math.log(30) / 20, 600),
        (lambda x: 0.01 - x**5, 0.01**0.2, 5 * 0.01**0.8),
        (lambda x: math.tanh(20 * (x - 0.7)), 0.7, 20),
        (lambda x: x * (1 - x) - 0.16, 0.2, 0.6),  # both ends fall short, and the lower crossing is given
    ],
)
def test_a_smooth_crossing_and_its_error_take_at_most_15_tries(function, root, slope):
    search = search_of(function)
    solution = search.until(0)
    assert (solution.ending, *solution.values) == ("crossing", pytest.approx(root, rel=1e-4))
    assert solution.error == pytest.approx(0.001 / slope, rel=0.1)
    assert len(search.tried) <= 15


def test_random_smooth_outcomes_take_at_most_15_tries():
    generator = np.random.default_rng(1)
    for bend, place in zip(generator.uniform(-8, 8, 100), generator.uniform(0.02, 0.98, 100), strict=True):
        search = search_of(lambda x, bend=bend: math.exp(bend * x))
        assert search.until(math.exp(bend * place)).values == pytest.approx((place,), abs=1e-3)
        assert len(search.tried) <= 15
        search = search_of(lambda x, place=place: x * math.exp(-x / place))
        assert search.greatest().values == pytest.approx((place,), abs=2e-3)
        assert len(search.tried) <= 15


def test_a_step_is_bracketed():
    solution = search_of(lambda x: math.floor(10 * x)).until(3.5)
    left, right = solution.values
    assert solution.ending == "step"
    assert 0.4 - 1e-4 < left < 0.4 <= right < 0.4 + 1e-4
    assert math.isnan(solution.error)


def test_small_steps_have_the_error_of_their_trend():
    solution = search_of(lambda x: math.floor(1000 * x) / 500, error=0.02).until(0.501)
    assert (solution.ending, solution.error) == ("step", pytest.approx(0.01, rel=0.1))


def test_whole_numbers():
    assert search_of(lambda x: x, 0, 100, whole=True).until(37.3).values == (37, 38)
    assert search_of(lambda x: x, 0, 100, whole=True).until(37).values == (37,)
    assert search_of(lambda x: (x - 37.3) ** 2, 0, 100, whole=True).greatest(-1).values == (37,)


@pytest.mark.parametrize(
    ("function", "peak"),
    [
        (lambda x: x * max(0, 1 - x / 0.4), 0.2),
        (lambda x: x * max(0, 1 - x / 0.1), 0.05),  # zero at every evenly spaced try
        (lambda x: -((x - 0.375) ** 2), 0.375),  # two of those tries tie
        (lambda x: -((x - 0.97) ** 2), 0.97),
    ],
)
def test_a_peak_is_found(function, peak):
    solution = search_of(function).greatest()
    assert (solution.ending, *solution.values) == ("peak", pytest.approx(peak, abs=2e-3))


def test_the_error_of_a_peak_is_where_the_outcome_falls_by_its_own():
    assert search_of(lambda x: -10 * (x - 0.4) ** 2).greatest().error == pytest.approx(0.01, rel=0.01)


def test_endings_with_no_solution_inside():
    assert search_of(lambda x: x).until(2).ending == "no_crossing"
    assert search_of(lambda x: 1.0).greatest().ending == "flat"
    solution = search_of(lambda x: x).greatest()
    assert (solution.ending, solution.values) == ("end", (1,))
