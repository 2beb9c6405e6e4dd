"""The equilibrium yield that the blue crab experiments share, and the search for its maximum."""

from dataclasses import replace

import casadi
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishsim.experiments.robust_msy.yields import YieldCurve
from fishsim.fisheries.equilibrium import BLUE_CRAB, Fishing, equilibrium
from tests.robust_msy.plain import baranov


def project(stock, young_f, adult_f):
    """A1 to A3 for 2,000 years, with recruitment times exp(σ²/2). Rates are by sex, female first."""
    m, shares = stock.natural_mortality, np.array([stock.female_share, 1 - stock.female_share])
    young_m = stock.recruit_natural_mortality or m
    recruits, adults = 100.0, np.array([50.0, 50.0])
    for _ in range(2000):
        spawners = adults * np.exp(-stock.spawning_time * (m + adult_f))
        adults = adults * np.exp(-m - adult_f) + recruits * shares * np.exp(-young_m - young_f)
        recruits = stock.alpha * spawners[0] * np.exp(-stock.beta * spawners.sum() + stock.recruitment_sd**2 / 2)
    catch = baranov(adult_f, m) * adults + baranov(young_f, young_m) * recruits * shares
    return [recruits, *adults, *spawners, *catch]


@pytest.mark.parametrize(
    ("young", "adult"),
    [((0.595, 0.744), (0.992, 1.24)), ((0.1, 0.9), (1.5, 0.2)), ((0.3, 0), (0.4, 0)), ((2, 1), (3, 1))],
    ids=["at MSY", "F by sex and age", "males unfished", "collapsed"],
)
def test_equilibrium_is_where_a_long_projection_ends(young, adult):
    steady = equilibrium(BLUE_CRAB, Fishing(young[0], adult[0]), Fishing(young[1], adult[1]))
    assert list(steady) == pytest.approx(project(BLUE_CRAB, np.array(young), np.array(adult)), rel=1e-8, abs=1e-8)


def test_so_it_is_with_a_natural_mortality_for_each_stage():
    stock = replace(BLUE_CRAB, natural_mortality=0.6, recruit_natural_mortality=1.3)
    steady = equilibrium(stock, Fishing(0.3, 0.5), Fishing(0.4, 0.7))
    assert list(steady) == pytest.approx(project(stock, np.array([0.3, 0.4]), np.array([0.5, 0.7])), rel=1e-8)


def test_many_policies_at_once_equal_each_alone():
    rates = np.random.default_rng(1).uniform(0, 2, (4, 30))
    rates[:, 0], rates[:, 1] = 0, 1e4
    together = equilibrium(BLUE_CRAB, Fishing(*rates[:2]), Fishing(*rates[2:])).catch
    alone = [equilibrium(BLUE_CRAB, Fishing(*policy[:2]), Fishing(*policy[2:])).catch for policy in rates.T]
    assert together == pytest.approx(alone)
    assert together[:2].tolist() == [0, 0]
    assert together.max() > 300


@pytest.mark.filterwarnings("error")
def test_symbols_give_the_same_yield_and_its_slope():
    curve, f = YieldCurve(BLUE_CRAB, 0.6, 1.25), casadi.SX.sym("f")
    catch = curve.at(f, casadi).catch
    value, slope = map(float, casadi.Function("catch", [f], [catch, casadi.gradient(catch, f)])(0.5))
    assert value == pytest.approx(curve.at(0.5).catch)
    assert slope == pytest.approx((curve.at(0.50001).catch - curve.at(0.49999).catch) / 2e-5)


@given(st.floats(6, 500), st.floats(0.1, 1), st.floats(0.1, 10), st.floats(0.01, 0.99))
def test_no_f_yields_more_than_msy_and_each_lesser_catch_has_its_f(alpha, partial_recruitment, f_ratio, share):
    curve = YieldCurve(replace(BLUE_CRAB, alpha=alpha), partial_recruitment, f_ratio)
    assert curve.at(np.linspace(0, 20, 5000)).catch.max() <= curve.msy * (1 + 1e-9)
    f = curve.f_for(share * curve.msy)
    assert 0 < f < curve.f_msy
    assert curve.at(f).catch == pytest.approx(share * curve.msy)
    assert curve.replacement(f) * curve.catch_per_spawner(f) / BLUE_CRAB.beta == pytest.approx(share * curve.msy)
