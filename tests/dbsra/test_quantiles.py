import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishsim.plugin import quantiles

POINTS = [0, 0.025, 0.3, 0.5, 0.975, 1]


@given(st.integers(0, 99), st.lists(st.integers(0, 5000), min_size=1, max_size=5).filter(any))
def test_equal_to_numpy_with_ties_drift_and_empty_batches(seed, sizes):
    generator, rows = np.random.default_rng(seed), sum(sizes)
    noise = generator.standard_normal(rows)
    values = np.column_stack([noise, noise.round(), np.full(rows, 7.0), np.arange(rows), -np.arange(rows)])
    batches = np.split(values, np.cumsum(sizes)[:-1])
    np.testing.assert_allclose(quantiles(lambda: batches, POINTS), np.quantile(values, POINTS, axis=0), atol=1e-10)


@pytest.mark.parametrize("infinite", [0.0, 0.02, 0.1])
def test_inverted_cdf_counts_infinite_values(infinite):
    values = np.random.default_rng(1).uniform(-1, 1, (4000, 2))
    values = np.where(abs(values) > 1 - 2 * infinite, np.copysign(np.inf, values), values)
    ours = quantiles(lambda: np.split(values, 4), POINTS, "inverted_cdf")
    np.testing.assert_array_equal(ours, np.quantile(values, POINTS, axis=0, method="inverted_cdf"))


def test_memory_does_not_follow_the_batches():
    def peak(batches):
        def read():
            for seed in range(batches):
                yield np.column_stack([np.random.default_rng(seed).random(20_000), np.ones(20_000)])

        tracemalloc.start()
        quantiles(read, [0.5])
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    assert peak(100) < 1.2 * peak(10)
