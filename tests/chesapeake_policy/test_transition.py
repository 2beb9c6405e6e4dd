"""The way to equilibrium, against the equilibrium's closed form and a year-by-year count."""

from math import exp

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as some

from fishsim.experiments.chesapeake_policy.model import evaluate, steady_state
from fishsim.experiments.chesapeake_policy.policies import written
from fishsim.experiments.chesapeake_policy.regulations import TABLE_1
from fishsim.experiments.chesapeake_policy.transition import payback_year, present_value, project, transition
from tests.chesapeake_policy.test_model import CONFIG, NOTHING, SPELLS, cohort

REFERENCE = list(TABLE_1).index("2007MDRegs")
RATES = some.lists(some.floats(0, 1.2), min_size=8, max_size=8).map(lambda rates: np.reshape(rates, (2, 2, 2)))


def counted(stock, old, new, years):
    """Table 2's stock for 600 years at the old Fs, and then at the new. Their axes: sex (males first), age."""
    natural, shares = stock.natural_mortality, (1 - stock.female_share, stock.female_share)
    recruits, adults, catches = 500.0, [100.0, 100.0], []
    for rates in [old.tolist()] * 600 + [new.tolist()] * years:
        spawners, catch = [], 0
        for sex, (young, grown) in enumerate(rates):
            spawners.append(adults[sex] * exp(-stock.spawning_time * (natural + grown)))
            groups = (shares[sex] * recruits, young), (adults[sex], grown)
            catch += sum(number * rate / (natural + rate) * (1 - exp(-natural - rate)) for number, rate in groups)
            adults[sex] = sum(number * exp(-natural - rate) for number, rate in groups)
        recruits = stock.alpha * spawners[1] * exp(stock.recruitment_sd**2 / 2 - stock.beta * sum(spawners))
        catches.append(catch)
    return catches[-years:]


@given(RATES)
def test_any_change_of_f_gives_the_counted_catches(rates):
    rates[0] = 0.3 + rates[0] / 3  # a stock that settles within the 600 years
    catch, _ = project(CONFIG, rates, 0)
    assert catch[1] == pytest.approx(counted(CONFIG.stock, *rates, years=20), rel=1e-8)
    assert catch[0] == pytest.approx(steady_state(CONFIG, rates).catch[0])


@pytest.mark.parametrize("price_model", ["two_stage", "full"])
def test_every_path_ends_at_its_sustainable_yield_and_revenue(price_model):
    config, _ = cohort({"transition.years": 300, "market.price_model": price_model})
    named = evaluate(config, SPELLS, written([*TABLE_1.values(), NOTHING]))
    catch, takings = transition(config, named, REFERENCE)
    np.testing.assert_allclose(catch[:, -1], named.sustainable_yield, rtol=1e-9)
    np.testing.assert_allclose(takings[:, -1], named.revenue, rtol=1e-9)
    np.testing.assert_allclose(takings[REFERENCE], named.revenue[REFERENCE], rtol=1e-9)


@pytest.mark.parametrize(
    ("changes", "year"),
    [
        ([-8, 1, 11, 17], 3),
        ([2, 2, 2], 1),
        ([1, -5, 3, 3], 4),  # an early gain that is lost again does not count
        ([9, 1, -1], np.nan),  # still ahead, but losing every year
        ([-9, 1, 1], np.nan),
        ([1e-12, 1e-12], np.nan),
        ([np.nan, np.nan], np.nan),
    ],
)
def test_payback_year(changes, year):
    assert payback_year(np.array(changes, float)) == pytest.approx(year, nan_ok=True)


def test_present_value_of_a_steady_gain_is_an_annuity():
    assert present_value(np.full(20, 3.0), 0.05) == pytest.approx(3 * (1 - 1.05**-20) / (1 - 1 / 1.05))
