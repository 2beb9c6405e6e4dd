"""The chain against the day-by-day version, closed forms and its own invariants."""

from copy import copy
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as some

from fishsim.core.streams import Streams
from fishsim.experiments.chesapeake_policy import growth
from fishsim.experiments.chesapeake_policy.dates import season_text
from fishsim.experiments.chesapeake_policy.growth import FEMALE, MATURE, PEELER, SOFT, grow
from fishsim.experiments.chesapeake_policy.harvest import CHUNK, harvest, spells_of
from fishsim.experiments.chesapeake_policy.model import evaluate
from fishsim.experiments.chesapeake_policy.policies import components, draw, written
from fishsim.experiments.chesapeake_policy.prices import base_prices, prices
from fishsim.experiments.chesapeake_policy.regulations import TABLE_1, Regulation
from fishsim.experiments.chesapeake_policy.simulate import simulate
from tests.chesapeake_policy.plain import PlainModel, as_regulation
from tests.support import config_of

STREAMS = Streams(5)
ALL_YEAR = {"male_season": "Jan 1 – Dec 31", "female_season": "Jan 1 – Dec 31"}
EVERYTHING = Regulation(**ALL_YEAR, hard_minimum=0, peeler_minimum=0, soft_minimum=0)
NOTHING = Regulation(male_season="closed", female_season="closed")
BASE = Regulation(male_season="Mar 15 – Dec 15", female_season="Mar 15 – Dec 15")
WARM = {"growth.base_temperature": 0, "growth.peeler_days": 12, "growth.soft_days": 5, "growth.initial_width": 10}


def cohort(overrides=None):
    config = config_of("chesapeake_policy", {"individuals": 101} | (overrides or {}))
    return config, spells_of(grow(config, 0, STREAMS), config.market.male_1_width)


CONFIG, SPELLS = cohort()
FULL, _ = cohort({"market.price_model": "full"})
PLAIN = PlainModel(CONFIG, 0, STREAMS)
PLAIN.quantity = cache(PLAIN.quantity)  # the price models share their catches


@pytest.mark.parametrize("overrides", [{}, WARM], ids=["default", "moults all year, stages overlapping"])
def test_life_histories_equal_daily_growth(overrides):
    config, _ = cohort(overrides)
    plain = PlainModel(config, 3, STREAMS)
    width, stage = grow(config, 3, STREAMS).state(np.arange(730)[None])
    np.testing.assert_allclose(width.T, plain.width[:730], rtol=1e-12)
    assert np.array_equal(stage.T == SOFT, plain.soft[:730])
    assert np.array_equal(stage.T == PEELER, plain.peeler[:730])
    assert np.array_equal(stage.T == MATURE, (plain.mature & ~plain.soft)[:730])


def test_growth_curves_at_100_mm():
    width, defaults = np.array([100.0]), CONFIG.growth
    assert growth.degree_days_to_moult(defaults, width, np.array([0, 1])) == pytest.approx([305.9, 522.1], abs=0.1)
    assert growth.width_after_moult(defaults, np.arange(2), width, np.ones(2)) == pytest.approx([131, 135.89])
    assert growth.chance_of_maturing(defaults, np.array([117.98, 1e-9, 500])) == pytest.approx([0.4997, 0, 0.9994])


def test_mature_females_stop_moulting_and_males_never_mature():
    crabs = grow(CONFIG, 0, STREAMS)
    last = np.where(crabs.moult_days < growth.NEVER, crabs.moult_days, -1).max(axis=1)
    assert np.array_equal(crabs.maturity_day < growth.NEVER, crabs.sex == FEMALE)
    assert np.array_equal(last[crabs.sex == FEMALE], crabs.maturity_day[crabs.sex == FEMALE])


@pytest.mark.slow
@pytest.mark.parametrize(
    "overrides",
    [
        {},
        {"market.price_model": "full"},
        WARM | {"nominal_f": 1.1, "market.price_model": "own_price", "market.clip": 1.5, "stock.female_share": 0.4},
    ],
    ids=["default", "full", "changed"],
)
def test_stored_outcomes_equal_the_day_by_day_chain(overrides):
    config, _ = cohort(overrides | {"random_policies": 300})
    plain = PlainModel(config, 0, STREAMS) if "nominal_f" in overrides else copy(PLAIN)
    plain.config, tables = config, simulate(config, 0, STREAMS)
    base = plain.quantity(BASE)
    _, reference, _ = plain.outcome(TABLE_1["2007MDRegs"], base)
    drawn = [Regulation(**as_regulation(rules)) for rules in tables["rules"][::15].itertuples()]
    for ours, regulations in ((tables["policies"][::15], drawn), (tables["regulations"], TABLE_1.values())):
        total, revenue, clipped = np.transpose([plain.outcome(regulation, base) for regulation in regulations])
        np.testing.assert_allclose(ours["sustainable_yield"], total, rtol=1e-10)
        np.testing.assert_allclose(ours["sustainable_revenue"], 100 * revenue / reference, rtol=1e-10)
        np.testing.assert_allclose(ours["clipped_share"], clipped / revenue, rtol=1e-10)


def test_stored_fates_equal_the_daily_count():
    fates = simulate(CONFIG.model_copy(update={"random_policies": 0}), 0, STREAMS)["mortality"]
    catch, deaths, survivors = PLAIN.fish(TABLE_1["2009MDRegs"])
    expected = np.stack([catch.sum(axis=(2, 3)), deaths, survivors], axis=-1).reshape(4, 3)
    ours = fates.query("scenario == '2009MDRegs'")[["caught", "natural_deaths", "survivors"]]
    np.testing.assert_allclose(ours, expected, rtol=1e-10)


WIDTHS = some.floats(0, 200)
LIMITS = WIDTHS | some.tuples(WIDTHS, WIDTHS) | some.just("forbidden")
SEASONS = (
    some.sets(some.integers(0, 364), max_size=8)
    .map(sorted)
    .map(lambda days: season_text(zip(days[::2], days[1::2], strict=False)))
)
REGULATIONS = some.builds(
    Regulation,
    male_season=SEASONS,
    female_season=SEASONS,
    hard_minimum=LIMITS,
    peeler_minimum=LIMITS,
    soft_minimum=LIMITS,
    mature_female_minimum=some.none() | some.floats(100, 139),
    mature_female_maximum=some.none() | some.floats(140, 200),
)


@settings(max_examples=30)
@given(REGULATIONS)
def test_any_regulation_equals_the_daily_loop_and_loses_no_crab(regulation):
    ours, (catch, deaths, survivors) = harvest(CONFIG, SPELLS, written([regulation])), PLAIN.fish(regulation)
    np.testing.assert_allclose(ours.catch[0], catch, rtol=1e-10)
    np.testing.assert_allclose(ours.survivors[0], survivors, rtol=1e-10)
    assert deaths.sum(axis=1) + ours.catch[0].sum(axis=(1, 2, 3)) + ours.survivors[0, :, 1] == pytest.approx(1, 1e-12)


@pytest.mark.parametrize("nominal_f", [0, 1e-6, 0.5, 2.9, 100])
@pytest.mark.parametrize(("form", "share"), [("baranov", 1), ("printed", 0.5)])
def test_with_everything_legal_realised_f_is_nominal(nominal_f, form, share):
    config = CONFIG.model_copy(update={"nominal_f": nominal_f, "realised_f": form})
    np.testing.assert_allclose(evaluate(config, SPELLS, written([EVERYTHING])).realised_f, share * nominal_f, 1e-10)


def test_a_closed_fishery_yields_nothing():
    closed = evaluate(CONFIG, SPELLS, written([NOTHING]))
    assert closed.sustainable_yield == closed.revenue == closed.clipped_share == 0
    np.testing.assert_allclose(closed.harvest.survivors[0], np.exp([[-0.9, -1.8]] * 2))


def test_a_stock_that_cannot_replace_itself_yields_nothing():
    outcomes = evaluate(CONFIG, SPELLS, written([EVERYTHING]))
    assert outcomes.harvest.catch.sum() > 1
    assert outcomes.sustainable_yield == 0


@pytest.mark.parametrize("config", [CONFIG, FULL], ids=["two_stage", "full"])
def test_the_base_scenario_gets_the_base_prices(config):
    base = evaluate(config, SPELLS, written([BASE]))
    assert base.quantity[0, 2].sum() > 0
    np.testing.assert_allclose(base.price[0], base_prices(CONFIG), rtol=1e-12)
    assert base.price[0, 4] == pytest.approx(1.9 * np.array([1, 0.45, 0.35, 1.3, 0.4]))
    assert not base.clipped.any()


def test_prices_follow_table_3():
    base, quantity = np.ones((1, 12, 5)), np.ones((1, 12, 5))
    quantity[0, 6, 2], quantity[0, 11, 2], base[0, 0] = 2, 0, 0
    price, clipped = prices(FULL, quantity, base)
    response = price[0] / base_prices(CONFIG)
    assert response[6] == pytest.approx(2 ** np.array([-0.155, -0.042, 0.168, -0.305, -0.125]))
    assert response[11] == pytest.approx(0.25 ** np.array([-0.227, -0.107, -0.626, -0.701, -0.149]))
    assert response[0] == pytest.approx(1)
    assert np.flatnonzero(clipped[0].any(axis=1)).tolist() == [0, 11]


@pytest.mark.parametrize("config", [CONFIG, FULL], ids=["two_stage", "full"])
def test_catch_in_a_month_with_no_base_counts_as_clipped(config):
    winter = evaluate(config, SPELLS, written([Regulation(**dict.fromkeys(ALL_YEAR, "Jan 1 – Feb 28"))]))
    np.testing.assert_allclose(winter.price[0, :2], base_prices(CONFIG)[:2])
    assert winter.clipped_share == pytest.approx([1])


def test_a_policy_is_unaffected_by_those_fished_with_it():
    policies = draw(CONFIG.policy_ranges, CHUNK + 9, STREAMS.generator("policies"))
    together, alone = harvest(CONFIG, SPELLS, policies), harvest(CONFIG, SPELLS, policies[CHUNK + 3 : CHUNK + 4])
    assert np.array_equal(together.catch[CHUNK + 3], alone.catch[0])
    assert np.array_equal(together.survivors[CHUNK + 3], alone.survivors[0])


def test_components_of_maryland_in_2009():
    measured = components(written([TABLE_1["2009MDRegs"]])).iloc[0]
    assert measured.tolist() == [91, 259, 91, 224, 24, 127, 6, 82.5, 6.5, 89, 250, 0]


def test_random_policies_fill_their_ranges():
    drawn = components(draw(CONFIG.policy_ranges, 6000, STREAMS.generator("policies")))
    for sex in ("male", "female"):
        assert set(drawn[f"{sex}_start"]) == set(range(74, 92))
        assert set(drawn[f"{sex}_start"] + drawn[f"{sex}_season_length"] - 1) == set(range(273, 350))
    low, high = drawn["mature_female_minimum"], drawn["mature_female_maximum"]
    assert not ((low > 0) & (high < 250)).any()
    thirds = [(low > 0).mean(), (high < 250).mean(), (drawn["female_closure_days"] == 0).mean()]
    assert thirds == pytest.approx([1 / 3] * 3, abs=0.02)
    widths = [*(drawn[name] for name in drawn.columns[5:10]), low[low > 0], high[high < 250]]
    ranges = [(120, 135), (0, 8), (76, 90), (0, 8), (80, 95), (130, 160), (145, 175)]
    np.testing.assert_allclose([(one.min(), one.max()) for one in widths], ranges, atol=0.1)
    assert np.abs(drawn.iloc[:, 5:10].corr() - np.eye(5)).max(axis=None) < 0.05
    assert drawn[:50].equals(components(draw(CONFIG.policy_ranges, 50, STREAMS.generator("policies"))))
