from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fishsim.experiments.surplus_production.history import chance_of_so_few_runs
from fishsim.fisheries.bayes import population
from fishsim.fisheries.bayes.priors import HalfNormal, InverseGamma, LogNormal, Uniform
from fishsim.fisheries.production import model
from fishsim.fisheries.production.observations import FLAT_SD
from tests.support import config_of
from tests.surplus_production.plain import exact

ONE_INDEX = {"simulation": {"survey": False, "reserve_after": None, "periods": 25}}


def fit_of(overrides):
    config = config_of("surplus_production", overrides)
    return config.fit(config.records())


@given(st.one_of(st.floats(0.05, 0.95), st.just(np.exp(-1))))
def test_production_peaks_at_bmsy_with_the_rate_fmsy(peak):
    shape, depletion = model.shape_of(peak), np.linspace(1e-4, 1, 10_000)
    production = depletion * model.growth_rate(np.log(depletion), 0.3, shape)
    assert depletion[production.argmax()] == pytest.approx(peak, abs=2e-4)
    assert production.max() == pytest.approx(model.fmsy(0.3, shape) * peak, rel=1e-3)


@pytest.mark.parametrize("q", ["flat_in_log", "uniform"])
@pytest.mark.parametrize(("r", "capacity", "peak"), [(0.4, 500, 0.5), (0.3, 650, 0.5), (0.25, 600, 0.4)])
def test_filter_and_smoother_agree_with_the_exact_model(r, capacity, peak, q):
    priors = {"r": r, "carrying_capacity": capacity, "process_sd": 0.06, "observation_sd": 0.12, "q": q}
    fit = fit_of(ONE_INDEX | {"priors": priors, "bmsy_over_k": peak})
    log_qs = np.linspace(-1, 1, 81)
    likelihood, last = exact(fit.data.catch, fit.data.index, r, capacity, model.shape_of(peak), 0.06, 0.12, log_qs)
    prior = (np.exp(log_qs) if q == "uniform" else np.ones(81)) * (log_qs[1] - log_qs[0])
    constants = np.log(FLAT_SD) - 24 / 2 * np.log(2 * np.pi)  # which the filter leaves out
    assert fit.log_likelihood(np.zeros((1, 0)))[0] + constants == pytest.approx(np.log(likelihood @ prior), abs=0.15)
    paths = fit.paths(fit.parameters(np.zeros((4000, 0))), np.random.default_rng(1))
    assert paths.log_depletion[-2].mean() == pytest.approx(last @ prior / (likelihood @ prior), abs=0.02)
    weights = np.exp(paths.log_weights)
    weighted = paths.log_depletion[-2] @ weights / weights.sum()
    assert weighted == pytest.approx(last @ prior / (likelihood @ prior), abs=0.008)


def test_sampler_recovers_a_curved_posterior_with_a_folded_score():
    def log_likelihood(scores):
        return -(((scores[:, 1] - scores[:, 0] ** 2) / 0.1) ** 2) / 2 - 1.5 * scores[:, 2] ** 2

    draws = population.sample(log_likelihood, np.array([False, False, True]), 6000, np.random.default_rng(1))
    first = np.linspace(-4, 4, 2001)
    marginal = stats.norm.pdf(first) * stats.norm.pdf(first**2, 0, np.hypot(1, 0.1))
    end = np.interp(0.95, np.cumsum(marginal) / marginal.sum(), first)
    assert np.quantile(abs(draws[:, 0]), 0.9) == pytest.approx(end, rel=0.06)  # the 90% interval that is reported
    assert (draws[:, 1] - draws[:, 0] ** 2).std() == pytest.approx(0.1, rel=0.06)
    assert draws[:, 2].mean() == pytest.approx(stats.halfnorm(scale=0.5).mean(), rel=0.04)


def test_priors_have_their_quantiles():
    scores = np.linspace(-3, 3, 14)
    levels = stats.norm.cdf(scores)
    for prior, expected in (
        (LogNormal(median=2, log_sd=0.4), stats.lognorm(0.4, scale=2).ppf(levels)),
        (HalfNormal(half_normal=0.3), stats.halfnorm(scale=0.3).ppf(levels)),
        (Uniform(low=1, high=3), 1 + 2 * levels),
        (InverseGamma(shape=4, scale=0.01), np.sqrt(stats.invgamma(4, scale=0.01).ppf(levels))),
    ):
        np.testing.assert_allclose(prior.at(scores), expected, rtol=1e-4)


@pytest.mark.parametrize("runs", range(2, 9))
def test_runs_test_counts_every_order(runs):
    orders = [np.isin(range(10), above) for above in combinations(range(10), 4)]
    expected = np.mean([1 + (order[1:] != order[:-1]).sum() <= runs for order in orders])
    assert chance_of_so_few_runs(runs, 4, 6) == pytest.approx(expected)


def test_seasons_and_a_reserve_are_told_from_growth():
    truth = {"periods": 96, "reserve_after": 60, "r": 0.1, "process_sd": 0.01, "season": 0.4, "gamma2": 0.7}
    fit, generator = fit_of({"periods_per_year": 12, "simulation": truth | {"survey": False}}), np.random.default_rng(1)
    parameters = fit.sample(400, generator)
    paths = fit.paths(parameters, generator)
    assert list(fit.coefficients(paths, "season").mean(axis=1)) == pytest.approx([0.4, 0, 0, 0], abs=0.05)
    for draws, true in ((np.log(parameters.r), 0.1), (fit.coefficients(paths, "reserve"), 0.7)):
        assert abs(draws.mean() - np.log(true)) < 3 * draws.std()
    assert np.quantile(fit.coefficients(paths, "reserve"), 0.95) < 0
