from collections import Counter
from functools import cache

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import linregress

from fishsim.core.streams import Streams
from fishsim.experiments.sav_habitat import model
from fishsim.experiments.sav_habitat.sample import lagged
from fishsim.experiments.sav_habitat.simulate import draw_multipliers
from fishsim.experiments.sav_habitat.values import effort_intervals, habitat_changes, interval, objection, yearly_values
from tests.sav_habitat import plain
from tests.support import config_of


@pytest.fixture(scope="module")
def chesapeake():
    return lagged(config_of("sav_habitat").data.frame, 2)


@cache
def fisheries(truth, replicates, **options):
    return [plain.fishery(truth, np.random.default_rng(seed), **options) for seed in range(replicates)]


def interval_of(effort_habitat, effort_squared, sample):
    """With these draws for both models."""
    columns = {
        "replicate": range(len(effort_habitat)),
        "effort_habitat": effort_habitat,
        "effort_squared": effort_squared,
    }
    bootstrap = pd.DataFrame({name: np.repeat(values, 2) for name, values in columns.items()})
    return interval(effort_intervals({"bootstrap": bootstrap}, [0])["facultative", 0], sample)


@pytest.mark.parametrize(
    ("truth", "right"),
    [("essential", model.ESSENTIAL), ("facultative", model.FACULTATIVE), ("irrelevant", model.NO_EVIDENCE)],
)
@pytest.mark.slow
def test_verdict_is_right_in_most_simulated_fisheries(truth, right):
    verdicts = Counter(model.verdict(model.fit("facultative", data)) for data in fisheries(truth, 200))
    assert verdicts[right] >= 180


def test_assuming_essential_invents_an_effect():
    fits = [model.fit("essential", data) for data in fisheries("irrelevant", 200)]
    assert np.mean([model.raises_harvest(fit, "effort_habitat") for fit in fits]) > 0.9


@pytest.mark.parametrize("truth", plain.TRUTHS)
def test_an_exact_fishery_gives_its_own_parameters_and_no_effect_from_rounding(truth):
    capacity, per_hectare = plain.TRUTHS[truth]
    terms = model.fit("facultative", fisheries(truth, 1, noise=0)[0]).terms
    expected = plain.CATCHABILITY * np.array([capacity, per_hectare, -plain.CATCHABILITY / plain.GROWTH])
    np.testing.assert_allclose(terms["estimate"], expected, rtol=1e-9)
    assert (terms["p_value"] < 0.05).tolist() == (expected != 0).tolist()


def test_a_stock_that_needs_a_least_area_is_not_called_facultative():
    data = fisheries("essential", 1, noise=0.01)[0]
    fit = model.fit("facultative", data.assign(habitat=data["habitat"] + 10_000))
    assert fit.terms.loc["effort", "estimate"] < 0
    assert fit.terms.loc["effort", "p_value"] < 0.001
    assert model.verdict(fit) == model.ESSENTIAL
    assert model.habitat_threshold(fit) == pytest.approx(10_000, rel=0.05)


@pytest.mark.parametrize(
    ("span", "options"),
    [(0, {"cov_type": "HC1"}), (3, {"cov_type": "HAC", "cov_kwds": {"maxlags": 3, "use_correction": True}})],
)
def test_errors_and_tests_equal_those_of_statsmodels(chesapeake, span, options):
    x = plain.regressors("facultative", chesapeake)
    theirs = sm.OLS(chesapeake["harvest"], x / x.max(axis=0)).fit(use_t=True, **options)
    ours = model.fit("facultative", chesapeake, span).terms
    np.testing.assert_allclose(ours["se"], theirs.bse / x.max(axis=0), rtol=1e-8)
    np.testing.assert_allclose(ours["p_value"], theirs.pvalues, rtol=1e-7)
    np.testing.assert_allclose(ours["estimate"], theirs.params / x.max(axis=0), rtol=1e-8)


@given(st.sets(st.integers(0, 18), max_size=8), st.integers(0, 4))
def test_newey_west_goes_by_year_across_gaps(chesapeake, gaps, span):
    sample = chesapeake.drop(list(gaps))
    x, y = plain.regressors("essential", sample), sample["harvest"].to_numpy()
    expected = plain.newey_west_errors(x, y, sample["year"].to_numpy(), span)
    np.testing.assert_allclose(model.fit("essential", sample, span).terms["se"], expected, rtol=1e-7)


@given(st.sampled_from(list(model.MODELS)), st.lists(st.integers(-9, 5), min_size=3, max_size=3))
def test_units_change_no_test(chesapeake, name, powers):
    scaled = chesapeake.copy()
    scaled[["habitat", "effort", "harvest"]] *= 10.0 ** np.array(powers)
    first, second = model.fit(name, chesapeake), model.fit(name, scaled)
    np.testing.assert_allclose(first.terms["p_value"], second.terms["p_value"], rtol=1e-7)
    assert first.r_squared == pytest.approx(second.r_squared)


def test_rounded_coefficients_give_table_4(chesapeake):
    table_4 = [12639, 10363, 7908, 9201, 8372, 5445, 6987, 4869, 4896, 5366]
    table_4 += [4308, 7728, 7789, 7547, 4522, 5411, 4199, 5076, 5603]
    harvest = model.returns_to_effort(chesapeake)["harvest"] * model.effort_per_hectare(2.02e-5, -1.32e-9)
    assert harvest.round().tolist() == table_4


def test_value_is_the_change_in_the_equilibrium_harvest():
    data = fisheries("facultative", 1, noise=0)[0]
    stock = data["harvest"] / (plain.CATCHABILITY * data["effort"])
    equation_12 = plain.GROWTH * plain.TRUTHS["facultative"][1] * stock
    values = yearly_values(model.fit("facultative", data), data)
    np.testing.assert_allclose(values["harvest"], equation_12)
    np.testing.assert_allclose(values["revenue"], data["price"] * equation_12)


@pytest.mark.parametrize(
    ("habitat", "squared", "reason"), [(-1, -1, "habitat"), (-1, 1, "habitat"), (1, 1, "squared"), (1, 0, "squared")]
)
def test_wrong_signs_give_no_value(habitat, squared, reason):
    terms = pd.DataFrame({"estimate": {"effort_habitat": habitat, "effort_squared": squared}})
    assert reason in objection(model.Fit(terms, 0.5, np.empty(0)))


@pytest.mark.parametrize("name", model.VALUED)
def test_bootstrap_equals_refitting(chesapeake, name):
    multipliers = draw_multipliers(range(20), len(chesapeake), 0, Streams(1))
    ours = model.wild_bootstrap(name, chesapeake, multipliers)
    np.testing.assert_allclose(ours, plain.bootstrap(name, chesapeake, multipliers), rtol=1e-7)


def test_multipliers_are_correlated_as_the_newey_west_weights():
    multipliers = draw_multipliers(range(5000), 5, 2, Streams(1))
    np.testing.assert_allclose(np.cov(multipliers.T)[0], [1, 2 / 3, 1 / 3, 0, 0], atol=0.06)


@pytest.mark.slow
def test_interval_covers_the_true_value_about_95_times_in_100():
    multipliers, covered = draw_multipliers(range(1000), 19, 0, Streams(1)), []
    for data in fisheries("facultative", 300, years=19):
        draws = model.wild_bootstrap("facultative", data, multipliers)
        ends = interval_of(draws[:, 1], draws[:, 2], data)
        true_effort = plain.GROWTH * plain.TRUTHS["facultative"][1] / plain.CATCHABILITY
        covered.append(
            ends["harvest_low"] < true_effort * (data["harvest"] / data["effort"]).mean() < ends["harvest_high"]
        )
    assert 0.9 < np.mean(covered) < 0.99


def test_replicates_with_no_finite_value_open_the_interval(chesapeake):
    ends = interval_of(np.ones(100), [-1.0] * 95 + [0.5] * 5, chesapeake)
    assert ends["harvest_low"] == pytest.approx(np.mean(chesapeake["harvest"] / chesapeake["effort"]))
    assert np.isnan(ends["harvest_high"])


@pytest.mark.parametrize("span", [0, 2])
def test_power_equals_refitting_series_with_that_effect(chesapeake, span):
    x, y = plain.regressors("facultative", chesapeake), chesapeake["harvest"].to_numpy()
    fitted, habitat = plain.least_squares(x, y), chesapeake["habitat"].mean()
    capacity = fitted[0] + fitted[1] * habitat
    truth = x @ [0.3 * capacity, 0.7 * capacity / habitat, fitted[2]]
    noise = np.sqrt(np.sum((y - x @ fitted) ** 2) / 16)
    shocks = draw_multipliers(range(60), 19, span, Streams(1))
    fits = [model.fit("facultative", chesapeake.assign(harvest=truth + noise * row), span) for row in shocks]
    expected = [model.raises_harvest(fit, "effort_habitat") for fit in fits]
    assert 10 < sum(expected) < 50
    assert model.detections(chesapeake, 0.7, shocks, span).tolist() == expected


def test_fitted_trend_equals_scipys_and_goes_by_year():
    data = config_of("sav_habitat").data.frame.query("year != 2000")
    theirs = linregress(*data.query("year >= 1993")[["year", "habitat"]].to_numpy().T)
    assert habitat_changes(data, None)["fitted_trend"] == pytest.approx((theirs.slope, theirs.stderr, False))
