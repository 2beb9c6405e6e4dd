"""What must hold for any problem, judged by the plain model and SciPy's optimisers."""

from functools import cache

import numpy as np
import pytest
from scipy.optimize import minimize

from fishsim.fisheries.allocation import allocate_effort
from tests.baranov_nash import plain
from tests.baranov_nash.problems import CHASE, first_week, harsh_problem, large_problem, random_problem


@cache
def solved(seed, method, **kind):
    """Several tests judge the same solutions."""
    problem = random_problem(seed, **kind)
    return problem, allocate_effort(**problem, method=method)


def keeps_limits(problem, effort, fleets=slice(None)):
    kept = (
        (effort >= 0).all(axis=1)
        & ~(problem["closed"] & (effort > 0)).any(axis=1)
        & (effort.sum(axis=1) <= problem["effort_limit"] * (1 + 1e-8))
        & (plain.catch(problem, effort).sum(axis=1) <= problem["catch_limit"] * (1 + 1e-8)).all(axis=1)
    )
    return kept[fleets].all()


def gain_by_deviating(problem, effort, fleet):
    """The best that SLSQP finds from the plan itself, from each area alone and at random, as a share of the plan's."""
    areas, days = effort.shape[1], effort[fleet].sum() + 1
    starts = [effort[fleet], *days * np.eye(areas), *days * np.random.default_rng(0).dirichlet(np.ones(areas), 3)]
    earned = []
    for start in starts:
        tried = effort.copy()
        tried[fleet] = plain.best_response(problem, effort, fleet, start, 1e-12)
        if keeps_limits(problem, tried, fleet):
            earned.append(plain.net_revenue(problem, tried)[fleet])
    own = plain.net_revenue(problem, effort)[fleet]
    return (max(earned) - own) / (own + 1)


@pytest.mark.parametrize("method", ["nash", "sole_owner"])
@pytest.mark.slow
def test_limits_hold_and_the_accounts_add_up(method):
    for seed in range(100):
        problem, found = solved(seed, method)
        assert found.converged and found.residual <= 1e-8, seed
        assert keeps_limits(problem, found.effort), seed
        np.testing.assert_allclose(found.catch, plain.catch(problem, found.effort))
        np.testing.assert_allclose(found.net_revenue.sum(axis=1), plain.net_revenue(problem, found.effort))
        fishing = found.effort.T @ problem["catchability"]
        deaths = problem["biomass"] - found.end_biomass
        np.testing.assert_allclose(found.catch.sum(axis=0) * (fishing + problem["natural_mortality"]), deaths * fishing)


@pytest.mark.slow
def test_no_fleet_gains_by_deviating():
    kinds = np.zeros(4, int)
    for seed in range(80):
        problem, found = solved(seed, "nash")
        for fleet, (days, tons) in enumerate(zip(found.effort_shadow_price, found.catch_shadow_price, strict=True)):
            assert abs(gain_by_deviating(problem, found.effort, fleet)) < 1e-6, (seed, fleet)
            kinds += [days == 0 and not tons.any(), days > 0, tons.any(), (tons > problem["price"]).any()]
    assert kinds.min() >= 15, "too few fleets that are unconstrained, effort-limited, catch-limited or choked"


@pytest.mark.slow
def test_sole_owner_never_earns_less_than_nash():
    gains = []
    for seed in range(150):
        kind = {"catch_limits": False} if seed % 3 else {}
        owner, nash = (solved(seed, one, **kind)[1].net_revenue.sum() for one in ("sole_owner", "nash"))
        gains.append((owner - nash) / (owner + 1))
    assert min(gains) > -1e-8
    assert max(gains) > 0.05


@pytest.mark.slow
def test_sole_owner_matches_an_independent_optimiser():
    for seed in range(25):
        problem = random_problem(seed, catch_limits=False)
        shape, ours = problem["cost"].shape, allocate_effort(**problem, method="sole_owner").net_revenue.sum()
        unit, days = 1 / (problem["catchability"].max() or 1), problem["effort_limit"].clip(0, 1e6)
        theirs = minimize(
            lambda x, p=problem, u=unit, s=shape, o=ours: -plain.net_revenue(p, u * x.reshape(s)).sum() / (o + 1),
            np.zeros(shape).ravel(),
            method="SLSQP",
            bounds=[(0, 0 if closed else None) for closed in problem["closed"].ravel()],
            constraints={"type": "ineq", "fun": lambda x, d=days / unit, s=shape: d - x.reshape(s).sum(axis=1)},
            options={"ftol": 1e-12, "maxiter": 500},
        )
        assert -theirs.fun * (ours + 1) == pytest.approx(ours, rel=1e-6, abs=1e-6), seed


@pytest.mark.slow
def test_one_fleet_alone_is_the_sole_owner():
    for seed in range(60):
        problem = random_problem(seed, fleets=1)
        owner = allocate_effort(**problem, method="sole_owner")
        np.testing.assert_allclose(allocate_effort(**problem).effort, owner.effort, atol=1e-6)
        assert abs(gain_by_deviating(problem, owner.effort, 0)) < 1e-6, seed


@pytest.mark.parametrize("method", ["nash", "sole_owner"])
def test_order_and_units_do_not_matter(method):
    for seed in range(30):
        problem = random_problem(seed, catch_limits=False)
        in_kilograms_hours_and_cents = {
            "biomass": problem["biomass"][::-1] * 1000,
            "natural_mortality": problem["natural_mortality"][::-1],
            "price": problem["price"] / 10,
            "catchability": problem["catchability"][::-1] / 24,
            "cost": problem["cost"][::-1, ::-1] * 100 / 24,
            "effort_limit": problem["effort_limit"][::-1] * 24,
            "closed": problem["closed"][::-1, ::-1],
        }
        other = allocate_effort(**in_kilograms_hours_and_cents, method=method).effort[::-1, ::-1] / 24
        np.testing.assert_allclose(other, allocate_effort(**problem, method=method).effort, atol=1e-4)


def test_shadow_prices_are_the_worth_of_easing_a_limit():
    for seed in range(30):
        problem = random_problem(seed, fleets=1)
        found = allocate_effort(**problem)
        for key, prices in (("effort_limit", found.effort_shadow_price), ("catch_limit", found.catch_shadow_price)):
            eased = allocate_effort(**problem | {key: problem[key] * (1 + 1e-4)}).net_revenue.sum()
            expected = 1e-4 * (prices * np.nan_to_num(problem[key])).sum()
            assert eased - found.net_revenue.sum() == pytest.approx(expected, rel=0.01, abs=1e-9 * eased), seed


def test_twenty_fleets_in_a_hundred_areas():
    problem = large_problem(100)
    found = allocate_effort(**problem)
    assert found.converged and keeps_limits(problem, found.effort)
    reply = plain.best_response(problem, found.effort, 7, np.zeros(100))
    np.testing.assert_allclose(reply, found.effort[7], atol=0.01)


@pytest.mark.parametrize("seed", [287, 493, 557, 577, 799, 1105, 1337, 2185])
def test_equilibrium_that_looks_like_a_saddle_is_found(seed):
    """Damped steps alone stall short of these, and the fleets' replies go in a circle."""
    problem = harsh_problem(seed)
    found = allocate_effort(**problem)
    assert found.converged and keeps_limits(problem, found.effort)
    if len(found.effort) <= 4:  # SLSQP is slow on the larger ones
        assert max(gain_by_deviating(problem, found.effort, fleet) for fleet in range(len(found.effort))) < 1e-6


def test_replies_that_go_in_a_circle_are_not_passed_off_as_an_equilibrium():
    problem = first_week(CHASE)
    with pytest.warns(RuntimeWarning, match="did not converge.*There may be no equilibrium"):
        found = allocate_effort(**problem)
    assert not found.converged and found.residual > 0.1
    assert keeps_limits(problem, found.effort)
    gain = max(gain_by_deviating(problem, found.effort, fleet) for fleet in (0, 1))
    assert found.residual == pytest.approx(gain / (1 + gain), rel=1e-3)
