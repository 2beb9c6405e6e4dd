from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from arviz_stats.base import array_stats

from fishsim.core.streams import Streams
from fishsim.experiments.gag_reserve import collapsed
from fishsim.experiments.gag_reserve.model import PARAMETERS
from fishsim.experiments.gag_reserve.simulate import sample_chain
from tests.gag_reserve.plain import PlainPosterior
from tests.support import config_of

SHORT = {"simulation": {"periods": 60, "reserve_after": 30}}
TRUTH = [0.08, 0.005, 0.032, 0.3, 1.2, 0.95, 0.05]


def chains(overrides, how_many=2):
    """Axes: chain, draw, parameter of the fit."""
    config = config_of("gag_reserve", overrides)
    draws = np.stack([sample_chain(config, chain, Streams(config.seed)) for chain in range(how_many)])
    fitted = [*config.bounds, *([] if config.sigma else ["sigma"])]
    return draws[..., [PARAMETERS.index(name) for name in fitted]]


def assert_agree(*samples):
    """Each parameter is below its pooled 10%, 50% and 90% quantiles equally often, within four standard errors."""
    for first, second in combinations(samples, 2):
        for index in range(first.shape[-1]):
            for level in np.quantile(np.append(first[..., index], second[..., index]), [0.1, 0.5, 0.9]):
                below = [(draws[..., index] < level).astype(float) for draws in (first, second)]
                error = np.hypot(*(array_stats.mcse(one, method="mean") for one in below))
                assert abs(below[0].mean() - below[1].mean()) < 4 * error < 0.15, (index, level)


def all_three(overrides):
    ours = chains(overrides | {"draws": 5000, "burn_in": 3000})
    papers = chains(overrides | {"sampler": "gibbs", "draws": 100_000, "most_stored": 5000})
    general = PlainPosterior(config_of("gag_reserve", overrides)).emcee(papers[0, ::50], 500, 1200)
    return ours, papers, general[:, ::5]


@pytest.mark.parametrize(
    "changes",
    [{}, {"sigma": 0.05, "priors.q": [0.009, None]}, {"priors.r": [0, 0.03]}, {"priors.k": [0, 0.01]}],
    ids=str,
)
@pytest.mark.slow
def test_both_samplers_and_emcee_agree(changes):
    samples = all_three(SHORT | changes)
    assert_agree(*samples)
    low, high = np.array(list(config_of("gag_reserve", changes).bounds.values())).T
    assert all(((low <= draws[..., :6]) & (draws[..., :6] <= high)).all() for draws in samples)


@pytest.mark.parametrize("name", ["r", "q", "k", "alpha"])
@pytest.mark.slow
def test_a_fixed_value_is_the_limit_of_a_narrow_prior(name):
    at = PARAMETERS.index(name)
    quick = SHORT | {"draws": 2500, "burn_in": 1500}
    narrow = chains(quick | {f"priors.{name}": [TRUTH[at] * 0.9999, TRUTH[at] * 1.0001]})
    fixed = chains(quick | {f"priors.{name}": TRUTH[at]})
    papers = chains(SHORT | {f"priors.{name}": TRUTH[at], "sampler": "gibbs", "draws": 100_000, "most_stored": 2500})
    np.testing.assert_allclose([fixed[..., at], papers[..., at]], TRUTH[at])
    assert_agree(*(np.delete(draws, at, axis=-1) for draws in (narrow, fixed, papers)))


@pytest.mark.slow
def test_they_agree_on_yellowfin(shared):
    table = pd.read_csv(shared("data/surplus_production/yellowfin.csv"))
    assert_agree(*all_three({"data": table.rename(columns={"year": "period", "catch": "harvest"})}))


@pytest.mark.slow
def test_every_order_of_r_q_and_k_gives_the_same_posterior(monkeypatch):
    samples = []
    for order in collapsed.ORDERS:
        monkeypatch.setattr(collapsed, "ORDERS", [order])
        samples.append(chains(SHORT | {"priors.k": [0, 0.025], "draws": 2500, "burn_in": 3000}))
    assert_agree(*samples)


@pytest.mark.parametrize(
    "priors",
    [{"r": [0, 0.005]}, {"q": [0.02, None]}, {"k": [0, 0.002]}, {"r": [0, 0.05], "k": [0.06, 1]}, {"alpha": [0.35, 1]}],
    ids=str,
)
@pytest.mark.slow
def test_default_sampler_keeps_mixing_when_a_bound_cuts_deep(priors):
    draws = chains(SHORT | {"priors": priors, "draws": 2500})
    assert array_stats.ess(draws, chain_axis=0, draw_axis=1).min() > 500
    assert array_stats.rhat(draws, chain_axis=0, draw_axis=1).max() < 1.01


@pytest.mark.slow
def test_intervals_cover_the_truth_nine_times_in_ten():
    settings = {"simulation": {"periods": 200, "reserve_after": 120}, "draws": 2500, "burn_in": 600}
    covered = []
    for seed in range(80):
        low, high = np.quantile(chains(settings | {"seed": seed}, 1)[0], [0.05, 0.95], axis=0)
        covered.append((low < TRUTH) & (high > TRUTH))
    assert np.mean(covered, axis=0) == pytest.approx(0.9, abs=3 * np.sqrt(0.9 * 0.1 / 80))
    assert np.mean(covered) == pytest.approx(0.9, abs=0.05)


@pytest.mark.parametrize("sampler", ["collapsed", "gibbs"])
@pytest.mark.parametrize(("harvest_unit", "effort_unit"), [(2204.6, 1), (1e-7, 24), (1e9, 1e-6)])
def test_units_change_only_q_k_and_sigma(sampler, harvest_unit, effort_unit):
    series = config_of("gag_reserve", SHORT).series()

    def fit(harvest, effort):
        data = pd.DataFrame({"period": series.period, "harvest": harvest, "effort": effort, "reserve": series.reserve})
        return chains({"data": data, "sampler": sampler, "draws": 500, "burn_in": 600}, 1)[0]

    expected = fit(series.harvest, series.effort)
    expected[:, 1] /= effort_unit ** expected[:, 3]
    expected[:, 2] *= effort_unit ** expected[:, 3] / harvest_unit
    expected[:, 6] *= harvest_unit
    changes = fit(series.harvest * harvest_unit, series.effort * effort_unit) / expected - 1
    assert np.median(abs(changes), axis=0).max() < 1e-3  # the same draws, but for rounding that the tuning magnifies


@pytest.mark.parametrize("sampler", ["collapsed", "gibbs"])
def test_longer_and_thinned_chains_are_the_same_chain(sampler):
    settings = SHORT | {"sampler": sampler, "burn_in": 300}
    whole = chains(settings | {"draws": 6000})
    np.testing.assert_array_equal(chains(settings | {"draws": 2600}), whole[:, :2600])
    np.testing.assert_array_equal(chains(settings | {"draws": 6000, "most_stored": 900}), whole[:, ::7])
    assert not np.isin(whole[0, :, 0], whole[1, :, 0]).any()
