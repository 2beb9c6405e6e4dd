import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fishsim.experiments.gag_reserve import conditional, gibbs, model
from fishsim.experiments.gag_reserve.series import Series
from tests.gag_reserve.plain import equation_4
from tests.support import config_of

INTERVALS = [(-np.inf, np.inf), (-1, np.inf), (-0.5, 0.7), (-3, 0.1), (2, 2.1), (1, 4), (40, np.inf), (-300, -299)]


@given(st.floats(0.05, 1), st.floats(0.1, 1), st.floats(0.5, 2), st.floats(0.5, 1.5), st.integers(0, 1000))
def test_equations_4_and_11_follow_from_1_and_3(r, alpha, gamma1, gamma2, seed):
    generator = np.random.default_rng(seed)
    effort, reserve = generator.uniform(1, 30, 25), generator.integers(0, 2, 25).astype(float)
    q, capacity, stock, harvest = 0.004, 900.0, 700.0, np.empty(25)
    for t in range(25):
        harvest[t] = q * effort[t] ** alpha * gamma2 ** reserve[t] * stock
        stock += r * gamma1 ** reserve[t] * stock * (1 - stock / capacity) - harvest[t]
    k = r / (q * capacity)
    terms = Series(np.arange(25.0), harvest, effort, reserve).steps.terms(alpha, gamma1, gamma2)
    np.testing.assert_allclose(model.next_harvest(terms, r, q, k), harvest[1:], rtol=1e-10)
    np.testing.assert_allclose(equation_4(harvest, effort, reserve, r, q, k, alpha, gamma1, gamma2), harvest[1:])
    assert model.carrying_capacity(r, q, k) == pytest.approx(capacity)


def test_simulated_data_are_equation_4_with_normal_errors():
    series = config_of("gag_reserve", {"simulation.periods": 5000}).series()
    predicted = equation_4(series.harvest, series.effort, series.reserve, 0.08, 0.005, 0.032, 0.3, 1.2, 0.95)
    assert stats.kstest((series.harvest[1:] - predicted) / 0.05, "norm").pvalue > 0.001
    assert series.true_stock[0] == pytest.approx(500)
    assert list(series.reserve[299:301]) == [0, 1]


@pytest.mark.parametrize(("low", "high"), INTERVALS)
def test_truncated_normal_quantiles_and_probability(low, high):
    scores = np.linspace(-4, 4, 17)
    quantiles, log_probability = conditional.truncated_normal(np.full(17, low), np.full(17, high), scores)
    exact = stats.truncnorm(low, high)
    np.testing.assert_allclose(quantiles, exact.ppf(stats.norm.cdf(scores)), atol=1e-8)
    np.testing.assert_allclose(log_probability, stats.norm.logpdf(quantiles) - exact.logpdf(quantiles), atol=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize(("low", "high"), INTERVALS)
def test_truncated_normal_draws(low, high):
    generator = np.random.default_rng(1)
    draws = [gibbs.truncated_normal(float(low), float(high), generator) for _ in range(3000)]
    assert stats.kstest(draws, stats.truncnorm(low, high).cdf).pvalue > 0.001
