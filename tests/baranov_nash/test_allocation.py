"""The public solver: closed forms, edge cases, bad arguments and the worked example."""

import dataclasses
import doctest
import inspect
import re

import numpy as np
import pytest

from fishsim import InputError
from fishsim.fisheries import allocation
from fishsim.fisheries.allocation import allocate_effort
from tests.baranov_nash.problems import first_week
from tests.support import ROOT

PAPER = {
    "biomass": [[60_000]] * 3,
    "catchability": [[0.00025]] * 2,
    "price": 200,
    "cost": [[100, 150, 200]] * 2,
    "natural_mortality": 0.004,
    "effort_limit": 70,
}
both_methods = pytest.mark.parametrize("method", ["nash", "sole_owner"])


@pytest.mark.slow
def test_worked_example_in_the_docs():
    page = (ROOT / "docs" / "experiments" / "baranov_nash.md").read_text(encoding="utf-8")
    source = "\n".join(re.findall(r"```pycon\n(.*?)```", page, re.DOTALL))
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(source, {}, "page", None, 0))
    assert outcome.attempted >= 5 and outcome.failed == 0


def test_public_interface_is_as_released():
    assert [name for name in dir(allocation) if not name.startswith("_")] == ["Allocation", "allocate_effort"]
    arguments = "biomass catchability price cost natural_mortality effort_limit catch_limit closed method"
    assert " ".join(inspect.signature(allocate_effort).parameters) == arguments
    fields = "effort catch net_revenue end_biomass effort_shadow_price catch_shadow_price residual converged"
    assert " ".join(field.name for field in dataclasses.fields(allocation.Allocation)) == fields


def test_lone_fleet_with_no_natural_mortality_fishes_down_to_its_cost():
    """p·q·N·exp(−q·f) = v, and no effort where p·q·N ≤ v."""
    found = allocate_effort(biomass=[[5e4]] * 4, catchability=[[1e-3]], price=20, cost=[[10, 400, 1000, 2000]])
    np.testing.assert_allclose(found.effort, [[1000 * np.log(100), 1000 * np.log(2.5), 0, 0]], rtol=1e-8)


@pytest.mark.parametrize("fleets", [2, 5, 60])
def test_identical_fleets_follow_the_cournot_condition(fleets):
    """With no natural mortality, v = p·q·N·(exp(−F)/n + (1 − 1/n)·(1 − exp(−F))/F)."""
    found = allocate_effort(biomass=[[5e4]], catchability=[[1e-3]] * fleets, price=20, cost=300)
    total = 1e-3 * found.effort.sum()
    assert 1000 * (np.exp(-total) / fleets - (1 - 1 / fleets) * np.expm1(-total) / total) == pytest.approx(300)
    np.testing.assert_allclose(found.effort, found.effort.mean())


def test_catch_limit_is_met_with_the_effort_that_baranov_needs():
    found = allocate_effort(biomass=[[1000]], catchability=[[0.01]], price=20, cost=5, catch_limit=400)
    assert found.effort[0, 0] == pytest.approx(-100 * np.log(0.6))
    assert found.catch_shadow_price[0, 0] == pytest.approx(20 - 5 / (0.01 * 600))


def test_choked_fleet_fishes_one_area_down_rather_than_two_evenly():
    """The even split meets the first-order conditions too, but it is the worst way to use the limit."""
    found = allocate_effort(
        biomass=[[1e5, 1000]] * 2, catchability=[[1e-4, 0.01]], price=[100, 0], cost=10, catch_limit=[[np.inf, 800]]
    )
    np.testing.assert_allclose(np.sort(found.effort[0]), [0, 100 * np.log(5)], rtol=1e-8)


@pytest.mark.parametrize(
    ("change", "days"),
    [
        ({}, [70, 70]),
        ({"cost": [[100, 150, 200], [600.1, 650.1, 700.1]]}, [70, 70]),
        ({"cost": [[100, 150, 200], [200, 250, 300]], "effort_limit": [30, 200]}, [30, 200]),
        ({"catch_limit": 1e6, "effort_limit": [30, 200]}, [30, 200]),
    ],
)
def test_sole_owner_splits_like_fleets_evenly(change, days):
    effort = allocate_effort(**PAPER | change, method="sole_owner").effort
    np.testing.assert_allclose(effort, np.outer(days, effort.sum(axis=0)) / sum(days))


def test_sole_owner_gives_identical_fleets_equal_days_as_far_as_they_can_take_them():
    effort = allocate_effort(
        biomass=[[5e4]],
        catchability=[[1e-3]] * 3,
        price=20,
        cost=400,
        effort_limit=[900, 50, np.inf],
        method="sole_owner",
    ).effort
    rest = (1000 * np.log(2.5) - 50) / 2
    np.testing.assert_allclose(effort[:, 0], [rest, 50, rest])


@both_methods
@pytest.mark.parametrize("key", ["effort_limit", "catch_limit"])
def test_limit_of_zero_is_priced_like_one_just_above_it(key, method):
    def solved(limit):
        problem = first_week()
        problem[key][0] = limit
        return allocate_effort(**problem, method=method)

    zero, small = solved(0), solved(1e-3)
    assert not zero.effort[0].any()
    np.testing.assert_allclose(zero.effort_shadow_price, small.effort_shadow_price, rtol=1e-5)
    np.testing.assert_allclose(zero.catch_shadow_price, small.catch_shadow_price, rtol=1e-5)


@both_methods
@pytest.mark.parametrize(
    "change",
    [
        {"closed": True},
        {"biomass": [[0]] * 3},
        {"biomass": [[1e-310]] * 3, "cost": 0},
        {"price": 0, "cost": 0, "effort_limit": np.inf},
        {"catchability": [[0]] * 2},
        {"cost": 3000},
        {"effort_limit": 0},
        {"catch_limit": 0, "cost": 0, "effort_limit": np.inf},
    ],
)
def test_nobody_fishes(change, method):
    found = allocate_effort(**PAPER | change, method=method)
    assert found.converged and not found.effort.any() and not found.net_revenue.any()


@both_methods
def test_free_fishing_is_finite_under_either_limit(method):
    np.testing.assert_allclose(allocate_effort(**PAPER | {"cost": 0}, method=method).effort, 70 / 3)
    found = allocate_effort(**PAPER | {"cost": 0, "effort_limit": np.inf, "catch_limit": 900}, method=method)
    np.testing.assert_allclose(found.catch.sum(axis=1), 900)


def test_arguments_are_left_as_they_were():
    problem = first_week({"closures": [{"areas": ["near"]}]})
    copies = {name: values.copy() for name, values in problem.items()}
    allocate_effort(**problem)
    np.testing.assert_equal(problem, copies)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"cost": [100, 150, 200]}, "cost: found shape (3,), but it must have the axes fleet (2) × area (3)"),
        ({"cost": [[1, 2, 3], [1, 2]]}, "cost: found rows of different lengths"),
        ({"biomass": [1, 2, 3]}, "biomass: found shape (3,)"),
        ({"biomass": 5}, "biomass: found shape ()"),
        ({"biomass": [[]]}, "biomass: found shape (1, 0)"),
        (
            {"catchability": [[1, 2]]},
            "catchability: found shape (1, 2), but it must have the axes fleet (1) × species (1)",
        ),
        ({"biomass": [[1], [np.nan], [1]]}, "biomass[1, 0]: found nan"),
        ({"biomass": np.ma.masked_equal([[1], [2], [3]], 2)}, "biomass: found masked"),
        ({"price": -1}, "price[0]: found -1"),
        ({"price": "200"}, "price: found '200', but it must hold only numbers"),
        ({"price": True}, "price: found True"),
        ({"natural_mortality": np.inf}, "natural_mortality[0, 0]: found inf"),
        ({"effort_limit": [70, None]}, "write math.inf for no limit"),
        ({"closed": [[0, 1, 2]] * 2}, "closed: found [[0, 1, 2], [0, 1, 2]], but it must hold only True or False"),
        ({"method": "Nash"}, "did you mean 'nash'?"),
        ({"cost": [[1, 1, 1], [1, 1, 0]], "effort_limit": np.inf}, "cost[1, 2]: no finite answer"),
        ({"cost": 0, "effort_limit": np.inf, "catch_limit": 40_000}, "cost[0, 0]: no finite answer"),
    ],
)
def test_bad_argument_is_refused_by_name(change, message):
    with pytest.raises(InputError, match=re.escape(message)):
        allocate_effort(**PAPER | change)


def test_all_bad_arguments_are_listed_at_once():
    with pytest.raises(ValueError, match=r"price.*\ncost.*\ncatch_limit"):
        allocate_effort(**PAPER | {"price": -1, "cost": [1], "catch_limit": np.nan})
