"""The demand system against numerical derivatives, and the two published tables against each other."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as some

from fishsim.fisheries import crab_market as market
from fishsim.fisheries.crab_market import CATEGORIES, SEASONS, DemandSystem

COEFFICIENTS = market.COEFFICIENTS.read(market.PUBLISHED_COEFFICIENTS)
FLEXIBILITIES = market.FLEXIBILITIES.read(market.PUBLISHED_FLEXIBILITIES)
PUBLISHED = DemandSystem.from_frame(COEFFICIENTS.frame)
LOG_QUANTITY = np.array(
    [[13.9, 12.6, 13.4, 12.9, 12.2], [14.2, 13.1, 13.8, 13.0, 12.5], [14.0, 12.8, 14.3, 12.6, 12.4]]
)
SEASON = np.arange(3)


def test_shares_are_equations_4_and_5_term_by_term():
    estimate = COEFFICIENTS.frame.set_index(["share_of", "term"])["estimate"]
    for season, logs, ours in zip(SEASONS, LOG_QUANTITY, PUBLISHED.shares(LOG_QUANTITY, SEASON), strict=True):
        log = dict(zip(CATEGORIES, logs, strict=True))
        level = {i: estimate[i, "alpha"] + estimate.get((i, f"lambda_{season}"), 0) for i in log}
        cross = {i: sum(estimate[i, f"gamma_{j}"] * log[j] for j in log) for i in log}
        index = sum(level[i] * log[i] + cross[i] * log[i] / 2 for i in log)
        assert ours == pytest.approx([level[i] + cross[i] + estimate[i, "beta"] * index for i in log])


@pytest.mark.parametrize("dropped", range(5))
def test_adding_up_recovers_a_printed_equation_and_makes_shares_sum_to_one(dropped):
    system = DemandSystem.adding_up(np.delete(PUBLISHED.coefficients, dropped, axis=0), dropped)
    assert system.coefficients == pytest.approx(PUBLISHED.coefficients, abs=0.00101)
    assert system.shares(LOG_QUANTITY, SEASON).sum(axis=1) == pytest.approx(1)


def test_flexibilities_are_the_derivatives_of_normalised_prices():
    def price(logs):
        return PUBLISHED.shares(logs, SEASON) / np.exp(logs)

    steps = 1e-6 * np.vstack([np.eye(5), np.ones(5)])
    slopes = [(price(LOG_QUANTITY + step) - price(LOG_QUANTITY - step)) / 2e-6 for step in steps]
    expected = np.stack(slopes, axis=-1) / price(LOG_QUANTITY)[..., None]
    assert PUBLISHED.flexibilities(LOG_QUANTITY, SEASON) == pytest.approx(expected, rel=1e-5, abs=1e-6)


def test_printed_forms_are_exact_only_with_symmetry_and_homogeneity():
    def gap(system):
        return np.abs(
            system.flexibilities(LOG_QUANTITY, SEASON, printed=True) - system.flexibilities(LOG_QUANTITY, SEASON)
        )

    restricted = PUBLISHED.coefficients.copy()
    restricted[:, 4:] = 0.1 * (np.eye(5) - 0.2)
    assert gap(DemandSystem(restricted)).max() < 1e-10
    assert gap(PUBLISHED).max() > 0.1


def test_mended_flexibilities_agree_with_the_other_seasons():
    """Equations 6 and 7 share a divisor, so (fᵢⱼ + δᵢⱼ)/(fᵢ + 1) changes little between seasons."""
    values = FLEXIBILITIES.frame.set_index(["price_of", "quantity_of", "season"])["flexibility"].sort_index()
    own = (values["male_2", "male_2"] + 1) / (values["male_2", "scale"] + 1)
    cross = values["soft_peeler", "male_1"] / (values["soft_peeler", "scale"] + 1)
    assert np.ptp(own) < 0.1
    assert np.ptp(cross) < 0.3


def test_only_two_flexibilities_differ_from_table_3(shared):
    keys = list(market.FLEXIBILITIES.key)
    printed = pd.read_csv(shared("tables/blue_crab_flexibilities.csv")).set_index(keys)["flexibility"]
    change = FLEXIBILITIES.frame.set_index(keys)["flexibility"] - printed
    assert list(change[change != 0].index) == [("fall", "male_2", "male_2"), ("spring", "soft_peeler", "male_1")]


def test_written_tables_are_read_back_as_they_are():
    flexibilities = PUBLISHED.flexibilities(LOG_QUANTITY, SEASON)
    table = market.FLEXIBILITIES.read(market.flexibility_frame(flexibilities, np.abs(flexibilities)))
    assert not list(market.flexibility_problems(table))
    assert np.array_equal(market.price_flexibilities(table.frame), flexibilities[..., :5])
    table = market.COEFFICIENTS.read(market.coefficient_frame(PUBLISHED.coefficients, np.ones((5, 9))))
    assert np.array_equal(DemandSystem.from_frame(table.frame).coefficients, PUBLISHED.coefficients)


BASE_QUANTITY, BASE_PRICE = np.array([9.0, 3, 12, 2, 1]), np.array([1, 0.45, 0.35, 1.3, 0.4])
QUANTITIES = some.lists(some.just(0.0) | some.floats(1e-3, 1e3), min_size=5, max_size=5).map(np.array)


def two_stage(quantity, rho=0.7, phi=-0.15, base=BASE_QUANTITY):
    return market.two_stage_prices(quantity, base, BASE_PRICE, rho, phi)


@given(QUANTITIES, QUANTITIES, some.integers(0, 4), some.floats(0.05, 1), some.floats(-0.99, 0))
def test_two_stage_revenue_rises_with_every_quantity(quantity, base, category, rho, phi):
    more = quantity + np.eye(5)[category]
    before, after = (np.nansum(one * two_stage(one, rho, phi, base)) for one in (quantity, more))
    assert after > before


def test_two_stage_prices_fall_by_phi_for_more_of_everything():
    assert two_stage(BASE_QUANTITY) == pytest.approx(BASE_PRICE)
    assert two_stage(3 * BASE_QUANTITY) == pytest.approx(BASE_PRICE * 3**-0.15)
    assert np.isnan(two_stage(BASE_QUANTITY * [1, 1, 0, 1, 1])).tolist() == [False, False, True, False, False]


@pytest.mark.parametrize("rho", [0.2, 0.74, 1])
def test_substitution_is_recovered_from_the_two_stage_models_own_flexibilities(rho):
    def log_price_over_spending(quantity):
        price = two_stage(quantity, rho)
        return np.log(price / (price * quantity).sum(axis=-1, keepdims=True))

    at, steps = BASE_QUANTITY * np.exp(LOG_QUANTITY - 13)[:, None], np.exp(1e-5 * np.vstack([np.eye(5), np.ones(5)]))
    slopes = (log_price_over_spending(at * steps) - log_price_over_spending(at / steps)).swapaxes(1, 2) / 2e-5
    table = market.flexibility_frame(slopes, np.abs(slopes))
    for frame in (table, table.drop(columns="se"), table.assign(se=np.nan)):
        assert market.fit_substitution(frame) == pytest.approx((rho, 0), abs=1e-7)


def test_substitution_in_table_3_equals_a_weighted_regression_on_dummies():
    rows = FLEXIBILITIES.frame.query("quantity_of != 'scale'")
    error = rows["se"].fillna(rows["se"].max()).to_numpy()
    intercepts = pd.get_dummies(rows["season"] + rows["quantity_of"])
    design = np.column_stack([rows["price_of"] == rows["quantity_of"], intercepts]) / error[:, None]
    estimates, (squares,), *_ = np.linalg.lstsq(design, rows["flexibility"] / error)
    expected = 1 + estimates[0], np.sqrt(squares / (75 - 16) * np.linalg.inv(design.T @ design)[0, 0])
    assert market.fit_substitution(FLEXIBILITIES.frame) == pytest.approx(expected)
    assert expected == pytest.approx((0.74, 0.04), abs=0.005)


def test_absent_rows_are_named():
    (problem,) = market.coefficient_problems(market.COEFFICIENTS.read(COEFFICIENTS.frame.iloc[1:]))
    assert "no row for female/alpha;" in problem.message


def test_flexibilities_a_hundred_times_too_large_are_refused():
    table = market.FLEXIBILITIES.read(FLEXIBILITIES.frame.eval("flexibility = 100 * flexibility"))
    (problem,) = market.flexibility_problems(table)
    assert "found 122.4, but beyond ±10" in problem.message
