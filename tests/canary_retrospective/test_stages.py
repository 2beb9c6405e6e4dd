from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishsim.experiments.canary_retrospective.fleet import CANARY_ROW, fish
from fishsim.experiments.canary_retrospective.model import Model
from fishsim.experiments.canary_retrospective.rules import Assessment, forty_ten
from fishsim.fisheries.age_structured import grow
from fishsim.fisheries.control_rules import median_limit
from fishsim.fisheries.fishery import rates_by_fleet
from fishsim.fisheries.noise import lognormal_errors
from fishsim.fisheries.stock_inputs import DataModerate
from fishsim.fisheries.trawl_fleet import STRATEGY_CODES, fuel_cost
from tests.canary_retrospective import plain
from tests.support import config_of


@pytest.fixture(scope="module")
def model():
    return Model(config_of("canary_retrospective"))


def settle(biology, fishing):
    numbers = biology.unfished
    for _ in range(1500):
        numbers = biology.recruit(grow(biology.survivors(numbers, fishing)))
    return numbers


def test_unfished_stock_stays_at_equilibrium(model):
    np.testing.assert_allclose(settle(model.biology, 0), model.biology.unfished, rtol=1e-11)
    assert model.biology.unfished_spawning_output == pytest.approx(25_574, abs=0.5)


def test_f50_halves_spawning_per_recruit(model):
    numbers = settle(model.biology, model.reference.fishing(model.target_rate))
    per_recruit = plain.spawners(numbers) / numbers[:, 0].sum()
    assert per_recruit == pytest.approx(0.5 * plain.spawners(plain.equilibrium(0)) / plain.RECRUITS, rel=1e-8)


def test_steepness_and_bias_correction(model):
    assert model.biology.recruits(0.2, np.nan) == pytest.approx(0.511 * plain.RECRUITS)
    assert model.biology.recruits(1, 0.0) == pytest.approx(plain.RECRUITS * np.exp(-0.125))


@pytest.mark.parametrize("year", [1916, 1994, 1995, 1999, 2000])
def test_selectivity_and_its_time_blocks(model, year):
    expected = [plain.selectivity(code, year) for code in STRATEGY_CODES]
    np.testing.assert_allclose(model.selectivity[model.years.index(year)], expected, rtol=1e-10)


@given(st.lists(st.just(0.0) | st.floats(1e-9, 0.3) | st.floats(0.3, 2), min_size=6, max_size=6), st.integers(65, 90))
def test_solved_rates_take_each_strategys_catch(model, truth, index):
    numbers, curves = model.first_numbers, model.selectivity[index]

    def catches(rates):
        own = np.reshape(rates, (-1, 1, 1)) * curves
        return np.array([plain.baranov(numbers, one, own.sum(axis=0)) for one in own])

    rates = rates_by_fleet(model.biology, numbers, curves, catches(truth))
    np.testing.assert_allclose(catches(rates), catches(truth), rtol=1e-11, atol=0)
    np.testing.assert_allclose(rates, truth, rtol=1e-7)


@pytest.mark.parametrize("catches", [[1e6, 0], [18_000, 18_000]])
def test_catches_beyond_the_stock_have_no_rates(model, catches):
    assert (
        rates_by_fleet(model.biology, model.first_numbers, model.selectivity[65, :2], np.array(catches, float)) is None
    )


@pytest.mark.parametrize(("depletion", "share"), [(0.05, 0), (0.1, 0), (0.2, 2 / 3), (0.25, 0.8), (0.4, 1), (0.9, 1)])
def test_forty_ten(model, depletion, share):
    numbers, target = depletion * model.biology.unfished, model.reference.fishing(model.target_rate)
    assessment = Assessment(1981, model.reference, numbers, model.target_rate, np.ones(1), 0, None)
    assert forty_ten(model.config, assessment) == pytest.approx(
        share * plain.baranov(numbers, target, target), abs=1e-9
    )


@given(st.integers(0, 25), st.just(0) | st.integers(1, 6000), st.integers(5000, 70_000))
def test_no_limit_is_exceeded_and_duals_are_gains(model, step, limit, biomass):
    fleet = model.fleets[step].at_biomass(biomass).with_canary_limit(limit)
    season = fish(fleet)
    assert (season.landings.sum(axis=1) <= fleet.limits + 1e-6).all()  # a gram, for rounding
    assert (season.trips @ fleet.trip_days <= fleet.capacity + 1e-6).all()
    assert (season.trips >= 0).all()
    assert not season.trips[~fleet.open_to].any()
    for group in np.flatnonzero(np.isfinite(fleet.limits)):
        kilogram = 0.001 * (np.arange(len(fleet.limits)) == group)
        gain = fish(replace(fleet, limits=fleet.limits + kilogram)).profit - season.profit
        assert season.shadow_prices[group] == pytest.approx(gain, rel=1e-4, abs=1e-5)


def test_dual_at_a_kink_is_the_gain_and_not_the_loss(model):
    free = fish(model.fleets[0])
    just_enough = fish(model.fleets[0].with_canary_limit(free.landings[CANARY_ROW].sum() - 1e-10))
    assert just_enough.shadow_prices[CANARY_ROW] == 0


def test_assessment_error_has_its_stated_moments():
    shocks = np.random.default_rng(0).standard_normal((3, 200_000))
    errors = lognormal_errors(shocks, log_sd=0.4, correlation=0.6)
    assert errors.mean(axis=1) == pytest.approx(1, rel=0.01)
    assert np.log(errors).std(axis=1) == pytest.approx(0.4, rel=0.01)
    assert np.corrcoef(np.log(errors))[0, 1:] == pytest.approx([0.6, 0.36], abs=0.01)


def test_fuel_cost_by_hand():
    assert fuel_cost(["DT", "SH"], 2, 1.5) == pytest.approx([16 * 1.5 * 34.69, 16 * 1.5 * 32.6])


def test_a_season_does_not_depend_on_the_one_solved_before(model):
    fleet = model.fleets[3].with_canary_limit(1500)
    first = fish(fleet)
    fish(model.fleets[20].with_canary_limit(40))
    np.testing.assert_array_equal(fish(fleet).trips, first.trips)


@pytest.mark.slow
def test_the_default_draws_give_as_precise_a_limit_as_500_at_random(model):
    def limits(draws):
        rules = (DataModerate(draws=draws).rule(np.random.default_rng(seed)) for seed in range(60))
        return np.log([median_limit(rule.fit(model.recorded[:70], 0.45)) for rule in rules])

    even, random = limits(DataModerate().draws), limits(500)
    # 60 seeds give the ratio of two standard deviations to 13%, and the difference of the means to 0.005.
    assert even.std() < 1.3 * random.std()
    assert even.mean() == pytest.approx(random.mean(), abs=0.015)
