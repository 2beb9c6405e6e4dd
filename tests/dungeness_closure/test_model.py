"""The kernel against conservation, closed forms and the plain version."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fishsim.experiments.dungeness_closure.config import DungenessConfig
from fishsim.experiments.dungeness_closure.simulate import fish_closures
from fishsim.fisheries.compiled import compiled
from fishsim.fisheries.dungeness.calibration import abundance_of
from fishsim.fisheries.dungeness.chains import draw_recruitment, run_chains
from fishsim.fisheries.dungeness.exponential import exponentiate
from fishsim.fisheries.dungeness.fishery import build_fishery
from fishsim.fisheries.dungeness.kernel import fish_with_pots
from fishsim.fisheries.dungeness.records import CATCH, TRIPS, VESSELS, WEEKLY
from fishsim.fisheries.dungeness.stock import LEGAL, SOFT_SHELL, build_biology, legal_stock
from fishsim.plugin import Streams
from tests.dungeness_closure.plain import PlainModel

DEFAULT = DungenessConfig()


def fish(config, recruitment):
    fishery = build_fishery(config)
    return fish_closures(config, fishery, abundance_of(config, fishery), recruitment)


@st.composite
def configs(draw):
    """Any biology and closures, with a part of the fleet resized, and terms that the paper's tables do not use."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    fleets = DEFAULT.fleets.frame.sample(draw(st.integers(1, 10)), random_state=random)
    fleets = fleets.assign(vessels=random.uniform(0, 90, len(fleets)), last_week=random.integers(1, 53, len(fleets)))
    extra = [
        ("crable", "inflation", "lagged_revenue", -1e-5),
        ("oa", "inflation", "ratio_open_access", 0.3),
        ("oa", "count", "fuel_price", -0.1),
        ("saltun", "count", "constant", -7.0),
    ]
    trips = DEFAULT.trips.frame
    trips = pd.concat([trips, pd.DataFrame(extra[: draw(st.integers(0, 4))], columns=trips.columns[:4])])
    handling = dict(zip(("soft_shell", "sub_legal", "legal", "legal_late"), random.random(4), strict=True))
    return DungenessConfig(
        seasons=2,
        burn_in=draw(st.integers(0, 1)),
        closure_weeks=draw(st.lists(st.integers(1, 53), min_size=1, max_size=4)),
        baseline_week=draw(st.integers(1, 53)),
        natural_mortality=draw(st.sampled_from([0.0, 0.005, 0.02, 0.1])),
        catchability=draw(st.sampled_from([9.18e-7, 0.0, 1e-7, 2e-5])),
        handling_mortality=handling | {"late_week": draw(st.integers(1, 52))},
        moult={"shift_weeks": draw(st.integers(-26, 26)), "soft_weeks": draw(st.integers(1, 52))},
        fuel_price=random.uniform(0, 6),
        revenue_floor=random.uniform(1, 1000),
        most_trips=random.uniform(1, 7),
        fleets=fleets,
        trips=trips,
    )


@settings(max_examples=15)
@given(configs())
def test_kernel_equals_the_plain_version(config):
    recruitment = draw_recruitment(config, config.recruitment, range(2), Streams(1))
    chains, baseline = fish(config, recruitment), config.closures.index(config.baseline_week)
    ours = {
        "start_biomass": chains.start_biomass,
        "trips": chains.trips,
        "catch": chains.deaths[:, LEGAL],
        "soft_shell_deaths": chains.deaths[:, SOFT_SHELL],
        "profit": chains.profit.swapaxes(1, 2),
    }
    plain = PlainModel(config).chain(recruitment[:, 1])[config.burn_in :]
    for name, values in ours.items():
        second_replicate = values[:, ::-2]  # earliest closure first
        np.testing.assert_allclose(second_replicate, [one[name] for one in plain], rtol=1e-6, atol=1e-3, err_msg=name)
    weekly = np.array([one["weekly_catch"] for one in plain])[..., baseline]
    np.testing.assert_allclose(chains.weekly[:, :, CATCH, 1], weekly, rtol=1e-6, atol=1e-3)


@pytest.mark.slow
@settings(max_examples=15)
@given(configs(), st.integers(0, 10**6))
def test_biomass_is_conserved_every_week(config, seed):
    """What is gone is what fishing killed (4.6), and what died naturally (4.7): M/F as much, cohort by cohort."""
    biology, natural = build_biology(config, config.catchability), config.natural_mortality
    stock, random = legal_stock(2e7, 1), np.random.default_rng(seed)
    for _ in range(2):
        before = stock.cohorts.sum() + 7e7
        for week in range(52):
            pots = random.uniform(0, 2e5) * (week + 1 < config.baseline_week)
            catch = fish_with_pots(stock, biology, np.array([7e7]), week, np.array([[pots]]))[0, 0]
            fishing = config.catchability * biology.handling_mortality[week] * pots
            rate = np.maximum(fishing + natural, 1e-12)
            mean_biomass = stock.cohorts[:, 0] * np.expm1(rate) / rate
            assert catch == pytest.approx(fishing[LEGAL] * mean_biomass[LEGAL], rel=1e-9, abs=1e-6)
            assert stock.cohorts.sum() + (fishing + natural) @ mean_biomass == pytest.approx(before, rel=1e-9)
            assert stock.cohorts.min() >= -1e-6
            still_soft = stock.moulted[week - np.arange(config.moult.soft_weeks)]
            assert still_soft.sum() == pytest.approx(stock.cohorts[SOFT_SHELL, 0], rel=1e-9)
            before = stock.cohorts.sum()


@settings(max_examples=15)
@given(configs())
def test_without_natural_deaths_a_season_loses_only_what_fishing_killed(config):
    stock, biology = legal_stock(2e7, 1), build_biology(config, config.catchability)._replace(natural_mortality=0.0)
    is_open = np.arange(1, 53) < config.baseline_week
    chains = run_chains(stock, biology, build_fishery(config), is_open, np.full((2, 1), 7e7))
    assert stock.cohorts.sum() + chains.deaths.sum() == pytest.approx(2e7 + 2 * 7e7, rel=1e-9)


@compiled
def exponentials(values):
    exponentiate(values, len(values))


def test_exponential_agrees_with_numpy():
    powers = np.concatenate([np.linspace(-700, 700, 20_001), np.random.default_rng(1).normal(0, 1, 10_000)])
    ours, ends = powers.copy(), np.array([-np.inf, -1e9, -701, 0, 701, 1e9, np.inf])
    exponentials(ours), exponentials(ends)
    np.testing.assert_allclose(ours, np.exp(powers), rtol=1e-15)
    assert list(ends) == [0, 0, 0, 1, np.inf, np.inf, np.inf]


def test_summer_limit_is_met_exactly_where_it_binds_and_changes_nothing_before():
    fleets = DEFAULT.fleets.frame.query("fleet == 'st5'").assign(vessels=300)
    free, limited = (
        fish(DungenessConfig(fleets=fleets, seasons=1, burn_in=0, summer_limit=limit), np.array([[7e7]])).weekly[0, :37]
        for limit in (None, 600)
    )
    assert (limited[:28] == free[:28]).all()
    landed, unlimited = (weekly[28:, CATCH] / weekly[28:, VESSELS] for weekly in (limited, free))
    assert (landed <= 600).all()
    binds = unlimited > 700
    assert 0 < binds.sum() < len(binds)
    np.testing.assert_allclose(landed[binds], 600, rtol=1e-5)
    assert limited[28:, TRIPS].sum() < free[28:, TRIPS].sum()


@pytest.mark.parametrize("no_fishing", [{"catchability": 0}, {"closure_weeks": [1], "baseline_week": 1}])
@pytest.mark.parametrize("natural", [0.01, 0.02, 0.05])
def test_unfished_stock_reaches_its_closed_form_equilibrium(no_fishing, natural):
    """All recruits moult and harden within the year, so B = (B + R)·e^(−52M)."""
    config = DungenessConfig(natural_mortality=natural, seasons=1, burn_in=35, **no_fishing)
    chains = fish(config, np.full((36, 1), 7.5e7))
    np.testing.assert_allclose(chains.start_biomass, 7.5e7 / np.expm1(52 * natural), rtol=1e-6)


def test_crab_are_soft_for_twelve_weeks_and_moult_once_a_season():
    schedule = pd.DataFrame({"first_week": [5], "last_week": [30], "share": [1.0]})
    config = DungenessConfig(moult_schedule=schedule, natural_mortality=0, catchability=0, seasons=1, burn_in=0)
    soft = fish(config, np.array([[1e6]])).weekly[0, :, WEEKLY.index("soft_shell"), 0]
    assert list(np.flatnonzero(soft) + 1) == list(range(5, 17))
    assert soft.max() == 1e6 + config.initial_biomass


def test_first_week_by_hand_from_tables_4_8_and_4_11():
    fleets = DEFAULT.fleets.frame.query("fleet == 'cr5'")
    weekly = fish(DungenessConfig(fleets=fleets, seasons=1, burn_in=0), np.array([[0.0]])).weekly[0, :, :, 0]
    first, second = (dict(zip(WEEKLY, values, strict=True)) for values in weekly[:2])
    trips = 70 * np.exp(-6.0538 + 7) / (1 + np.exp(18.1414 - 18.5135))
    fishing = 0.99 * 9.18e-7 * 290 * trips
    catch = 2.7e7 * 0.999 * fishing / (fishing + 0.02) * (1 - np.exp(-fishing - 0.02))
    revenue = 2.02 * catch / 70
    staying = 70 / (1 + np.exp(-3.675 + 0.3152 - 9.99e-6 * revenue + 0.1085 * 300 * 0.1 / revenue))
    assert (first["trips"], first["catch"], second["vessels"]) == pytest.approx((trips, catch, staying))
    assert first["profit"] == pytest.approx(2.02 * catch - trips * (245 + 290))
