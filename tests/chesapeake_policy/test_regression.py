"""Marginal effects against a known surface and statsmodels, and the Pareto front against its definition."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as some

from fishsim.experiments.chesapeake_policy.pareto import beats, on_front
from fishsim.experiments.chesapeake_policy.policies import components, draw, written
from fishsim.experiments.chesapeake_policy.regression import Surface, evaluation_points
from fishsim.experiments.chesapeake_policy.regulations import TABLE_1, PolicyRanges

AT = components(written([TABLE_1["2009MDRegs"]])).iloc[0]


def surface_of(size=600, **ranges):
    drawn = components(draw(PolicyRanges(**ranges), size, np.random.default_rng(2)))
    return drawn, Surface(drawn, evaluation_points(drawn, AT))


@pytest.mark.parametrize("size", [100, 600])
def test_slopes_of_a_known_quadratic(size):
    drawn, surface = surface_of(size)
    generator = np.random.default_rng(3)
    linear, curvature = generator.normal(size=12), generator.normal(size=(12, 12)) / 100
    values, points = drawn.to_numpy(), evaluation_points(drawn, AT).to_numpy()
    fit = surface.fit((values @ linear + ((values @ curvature) * values).sum(axis=1))[None])
    assert fit.effect == pytest.approx(linear + np.diag(points @ (curvature + curvature.T)))
    assert fit.r_squared == pytest.approx(1)
    assert (len(surface.terms), surface.dropped) == (91, ["mature_female_maximum × mature_female_minimum"])


def test_a_limit_is_judged_among_the_policies_that_have_it():
    drawn, surface = surface_of(4000)
    outcome = np.maximum(180 - drawn["mature_female_maximum"], 0).to_numpy()
    assert surface.fit(outcome[None]).effect[10] == pytest.approx(-1, abs=0.03)


@pytest.mark.slow
def test_effects_and_errors_equal_statsmodels():
    from statsmodels.regression.linear_model import OLS

    drawn, surface = surface_of()
    outcome = np.sin(drawn.to_numpy() / 9).sum(axis=1)
    shifted = (drawn - AT).to_numpy()
    products = [shifted[:, i] * shifted[:, j] for i in range(12) for j in range(i, 12) if (i, j) != (10, 11)]
    theirs = OLS(outcome, np.column_stack([shifted, np.ones(len(drawn)), *products])).fit(cov_type="HC1")
    ours = surface.fit(outcome[None])
    assert ours.effect[:10] == pytest.approx(theirs.params[:10], rel=1e-5)
    assert ours.se[:10] == pytest.approx(theirs.bse[:10], rel=1e-5)
    assert ours.r_squared == pytest.approx(theirs.rsquared)


def test_a_made_up_closure_is_the_effect_in_a_regression_on_open_days():
    drawn, surface = surface_of()
    outcomes = np.sin(drawn.to_numpy() / 9).sum(axis=1) * [[1], [1.2]]
    by_open_days = [
        one.eval("female_season_length = female_season_length - female_closure_days")
        for one in (drawn, evaluation_points(drawn, AT))
    ]
    direct = Surface(*by_open_days).fit(outcomes)
    ours = surface.fit(outcomes)
    assert ours.made_up_closure == pytest.approx((direct.effect[4], direct.se[4]))
    assert np.delete(ours.effect, 4) == pytest.approx(np.delete(direct.effect, 4))


def test_the_error_includes_the_spread_between_cohorts():
    drawn, surface = surface_of()
    fit = surface.fit(np.outer([1, 3], drawn["soft_minimum"]))
    assert (fit.effect[9], fit.se[9]) == pytest.approx((2, 1))


@pytest.mark.parametrize(
    ("ranges", "unknown"),
    [
        ({"soft_minimum": (89, 89)}, ["soft_minimum"]),
        ({"mature_female_maximum": (160, 160)}, ["mature_female_maximum"]),
        ({"end": "Nov 10 – Nov 10"}, list(AT.index)),
    ],
)
def test_a_slope_that_the_policies_cannot_give_is_left_empty(ranges, unknown):
    drawn, surface = surface_of(**ranges)
    effect = surface.fit(drawn.sum(axis=1).to_numpy()[None]).effect
    assert list(drawn.columns[np.isnan(effect)]) == unknown
    assert effect[~np.isnan(effect)] == pytest.approx(1)


@given(some.lists(some.tuples(some.integers(0, 5), some.integers(0, 5)), min_size=1))
def test_the_front_is_what_nothing_beats(pairs):
    points = np.array(pairs, float)
    beaten = [any(other != (x, y) and other[0] >= x and other[1] >= y for other in pairs) for x, y in pairs]
    assert (~on_front(points)).tolist() == [beats(points, point).any() for point in points] == beaten
