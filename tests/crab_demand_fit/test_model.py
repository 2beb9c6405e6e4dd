from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import approx_fprime

from fishsim import RunError
from fishsim.experiments.crab_demand_fit.market import Market
from fishsim.experiments.crab_demand_fit.model import STARTS, Equations, best_of, iterate
from tests.crab_demand_fit import plain
from tests.crab_demand_fit.sales import weakly_informative
from tools.simulated_crab_sales import simulate_sales, true_system


def market_of(seed, **options):
    return Market.from_sales(simulate_sales(np.random.default_rng(seed), **options), "date")


def fit_to(market, dropped=4):
    return iterate(market, STARTS[0], dropped, 200)


def flexibilities_in(market):
    return lambda system: system.flexibilities(market.typical_log_quantity, np.arange(3))


@pytest.fixture(scope="module")
def market():
    return market_of(0)


def test_exact_shares_give_table_a1_back():
    fit = fit_to(market_of(0, noise=0))
    assert fit.converged
    np.testing.assert_allclose(fit.system.coefficients, true_system().coefficients, atol=1e-9)


def test_estimates_and_errors_equal_those_of_a_plain_fit(market):
    coefficients, covariance = plain.fit(market.shares, market.log_quantity, market.season)
    fit = fit_to(market)
    estimates, errors = fit.with_errors(lambda system: system.coefficients)
    np.testing.assert_allclose(estimates, coefficients, atol=1e-6)
    np.testing.assert_allclose(errors[:4].ravel(), np.sqrt(np.diag(covariance)), rtol=1e-3)


@pytest.mark.slow
def test_errors_are_the_spread_of_estimates_over_simulated_markets():
    scores = {"coefficients": [], "flexibilities": []}
    for market in map(market_of, range(60)):
        fit = fit_to(market)
        for name, statistic in zip(scores, (lambda system: system.coefficients, flexibilities_in(market)), strict=True):
            estimates, errors = fit.with_errors(statistic)
            scores[name].append((estimates - statistic(true_system())) / errors)
    for score in map(np.array, scores.values()):
        assert 0.92 < np.mean(abs(score) < 1.96) < 0.98
        assert abs(score.mean(axis=0)).max() < 4 / np.sqrt(len(score))


@given(st.integers(0, 4), st.integers(0, 2**32))
def test_jacobian_equals_numerical_derivatives(market, dropped, seed):
    generator, equations = np.random.default_rng(seed), Equations(market, dropped)
    parameters, whitening = generator.normal(0, 0.1, 36), generator.normal(size=(4, 4))
    numerical = approx_fprime(parameters, lambda one: -(equations.residuals(one) @ whitening.T).ravel())
    np.testing.assert_allclose(equations.jacobian(parameters, whitening), numerical, atol=1e-3)


@pytest.mark.parametrize("dropped", range(4))
def test_dropped_equation_does_not_matter(market, dropped):
    ours, theirs = fit_to(market, dropped), fit_to(market)
    for statistic in (lambda system: system.coefficients, flexibilities_in(market)):
        np.testing.assert_allclose(ours.with_errors(statistic), theirs.with_errors(statistic), atol=1e-7)


@pytest.mark.slow
def test_dropped_equation_does_not_choose_among_several_maxima():
    market = Market.from_sales(weakly_informative(), "date")
    first, last = ([iterate(market, beta, dropped, 200).log_likelihood for beta in STARTS] for dropped in (0, 4))
    assert np.ptp(first) > 1
    np.testing.assert_allclose(first, last, atol=1e-6)


def test_the_best_fit_is_the_highest_and_must_have_converged(market):
    high = fit_to(market)
    low = replace(high, log_likelihood=high.log_likelihood - 1)
    assert best_of([low, high, replace(low, last_move=1)]) is high
    with pytest.raises(RunError, match="did not converge"):
        best_of([low, replace(high, last_move=1)])


def test_a_fit_that_cannot_tell_its_coefficients_apart_is_reported(market):
    linear = Market(market.log_quantity, np.full_like(market.shares, 0.2), market.season, market.unsold)
    with pytest.raises(RunError, match="cannot tell its coefficients apart"):
        best_of([fit_to(linear)])
