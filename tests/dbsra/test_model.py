import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishsim.fisheries import dbsra, dbsra_kernel
from fishsim.fisheries.dbsra_inputs import Beta, Lognormal
from tests.dbsra import plain

RISE_AND_FALL = np.interp(np.arange(80), [0, 30, 55, 70, 79], [1, 60, 200, 20, 2])


def productivity(mortality, ratio, peak):
    return dbsra.Productivity(*np.broadcast_arrays(*np.atleast_1d(mortality, ratio, peak)))


def produced(draws, biomass):
    """Axes: biomass, draw."""
    return np.array([[dbsra_kernel.production(level, tuple(curve))[0] for curve in draws.curve] for level in biomass])


def test_each_accepted_cowcod_draw_of_fishmethods(shared):
    catches = pd.read_csv(shared("data/dbsra/cowcod_catch.csv"))["catch"].to_numpy()
    theirs = pd.read_csv(shared("data/dbsra/cowcod_draws.csv")).query("accepted == 1")
    draws = productivity(*theirs[["m", "fmsy_over_m", "bmsy_over_k"]].to_numpy().T)
    ours = dbsra.fit(draws, theirs["depletion"].to_numpy(), catches, 11, largest_k=15_000)
    assert (ours.outcome == dbsra.ACCEPTED).all()
    found = np.column_stack([ours.k, draws.msy_over_k * ours.k, ours.biomass[-1], ours.ofl])
    np.testing.assert_allclose(found, theirs[["k", "msy", "final_biomass", "ofl"]], rtol=1e-4)


@pytest.mark.parametrize(("lag", "depleted_after"), [(0, 80), (1, 80), (8, 80), (11, 58), (39, 80), (100, 80)])
def test_equals_a_plain_loop(lag, depleted_after):
    inputs = np.random.default_rng(lag).uniform([0.02, 0.5, 0.15, 0.02], [0.12, 1.1, 0.7, 0.7], (80, 4))
    ours = dbsra.fit(productivity(*inputs.T[:3]), inputs[:, 3], RISE_AND_FALL, lag, depleted_after)
    k, ofl, outcome = zip(
        *(plain.solve(*row, RISE_AND_FALL.tolist(), lag, depleted_after) for row in inputs), strict=True
    )
    accepted = np.equal(outcome, "accepted")
    assert accepted.any()
    assert np.take(dbsra.OUTCOMES, ours.outcome).tolist() == list(outcome)
    np.testing.assert_allclose(np.array([ours.k, ours.ofl])[:, accepted], np.array([k, ofl])[:, accepted], rtol=1e-5)


@given(st.floats(0.01, 0.99) | st.sampled_from([1 / np.e, 1 / np.e + 1e-9, 1 / np.e - 5e-5, 0.3, 0.5]))
def test_production_peaks_at_msy(peak):
    draw = productivity(0.1, 0.8, peak)
    biomass = np.array([peak, *np.linspace(-0.5, 1.5, 401)])[:, None]
    production = produced(draw, biomass.ravel())
    assert production[0] == pytest.approx(draw.msy_over_k, rel=1e-7)
    assert 0 <= production.min() <= production.max() <= production[0] * (1 + 1e-9)
    assert production[(biomass <= 0) | (biomass >= 1)] == pytest.approx(0)


def test_closed_forms_of_schaefer_and_fox():
    biomass = np.linspace(0.25, 1, 16)[:, None]
    draws = productivity(0.1, 0.8, [0.5, 1 / np.e])
    shapes = np.hstack([4 * biomass * (1 - biomass), -np.e * biomass * np.log(biomass)])
    np.testing.assert_allclose(produced(draws, biomass.ravel()), draws.msy_over_k * shapes, atol=1e-14)


@given(st.floats(8000, 1e6), st.floats(0.02, 0.08), st.floats(0.2, 0.7), st.integers(0, 8))
def test_recovers_a_known_k(k, mortality, peak, lag):
    catches, draw = RISE_AND_FALL[:60], productivity(mortality, 0.8, peak)
    truth = plain.trajectory(k, catches, lag, draw.exploitation_rate[0], peak, plain.exponent(peak))
    assert dbsra.fit(draw, np.array([truth[-1] / k]), catches, lag).k == pytest.approx(k, rel=1e-5)


def test_each_cause_of_rejection_and_its_year():
    def outcome(catches, depletion, lag=0, mortality=0.05, **options):
        found = dbsra.fit(productivity(mortality, 1, 0.5), np.array([depletion]), np.array(catches), lag, **options)
        return dbsra.OUTCOMES[found.outcome[0]], found.failed_after[0]

    assert outcome([60.0], 0.4, largest_k=101) == ("accepted", 0)
    assert outcome([60.0], 0.4, largest_k=99) == ("missed_depletion", 1)
    assert outcome([60.0, 10, 50], 0.4, depleted_after=1) == ("hit_zero", 3)
    # Half is taken, and from the fourth year 0.216 of K grows back each year: the third such year passes K.
    assert outcome([50.0, *[0] * 9], 0.5, lag=2, mortality=1, depleted_after=1) == ("passed_k", 6)


def test_priors_have_their_stated_moments():
    even = (np.arange(20_000) + 0.5) / 20_000
    share = dbsra.beta_quantile(Beta(mean=0.3, sd=0.12), even)
    logs = np.log(dbsra.lognormal_quantile(Lognormal(median=0.06, log_sd=0.4), even))
    assert [share.mean(), share.std(), logs.mean(), logs.std()] == pytest.approx([0.3, 0.12, np.log(0.06), 0.4], 1e-3)
