"""Whole seasons: the paper's tables, the rules of thumb, the summary and bad configs."""

import numpy as np
import pandas as pd
import pytest

from fishsim import FishsimError
from fishsim.experiments.baranov_nash.claims import CASES
from fishsim.experiments.baranov_nash.fishery import build_fishery
from fishsim.experiments.baranov_nash.model import season
from fishsim.verification import verify
from tests.baranov_nash import plain
from tests.baranov_nash.problems import CHASE, first_week
from tests.support import ROOT, config_of, refusal

NAME = "baranov_nash"
METHODS = ["gravity", "sequential", "sole_owner", "nash"]
OPTIMISERS = {"methods": ["sole_owner", "nash"]}
CRAB = {"species.crab": {"price": 900, "natural_mortality": [0.01, 0, 0.02], "biomass": [6000, 3000, 0]}}


def weeks_of(method, overrides):
    return season(build_fishery(config_of(NAME, overrides)), method)


@pytest.mark.slow
def test_claims_hold_and_only_the_known_ones_differ():
    verdicts = pd.DataFrame(verify(NAME, jobs=1))
    assert verdicts["status"].value_counts().to_dict() == {"reproduced": 102, "calibrated": 10, "differs": 2}


@pytest.mark.parametrize("case", ["identical", "catchability", "cost"])
def test_shipped_configs_give_the_papers_tables(case, run, shared):
    table = pd.read_csv(shared("tables/effort_allocation_totals.csv")).query("case == @case")
    table["area"] = table["area"].map({1: "near", 2: "middle", 3: "far"})
    config = ROOT / ("configs/baranov_nash.yaml" if case == "identical" else f"scenarios/baranov_nash_{case}.yaml")
    both = table.merge(run(config).summary["effort"], on=["method", "fleet", "area"])
    margin = both["method"].map({"gravity": 5e-4, "sequential": 1e-9, "sole_owner": 1, "nash": 1})
    assert len(both) == 24 and ((both["effort_x"] - both["effort_y"]).abs() <= margin).all()


def test_nash_season_matches_the_papers_algorithm():
    overrides = CASES["catchability"] | CRAB | {"weeks": 8, "fleets.low.catchability.crab": 0.0004}
    ours = [week.effort for week in weeks_of("nash", overrides)]
    np.testing.assert_allclose(ours, plain.season(first_week(overrides), 8, precision=1e-14), atol=2e-3)


@pytest.mark.parametrize("method", ["sequential", "sole_owner", "nash"])
def test_equal_cost_differences_move_no_effort(method):
    dearer, same = (weeks_of(method, CASES[case]) for case in ("equal cost differences", "identical"))
    np.testing.assert_allclose([week.effort for week in dearer], [week.effort for week in same], atol=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_closures_hold_for_their_fleets_and_weeks_only(method):
    closures = [
        {"areas": ["near"], "fleets": ["high"], "first_week": 2, "last_week": 3},
        {"areas": ["near", "middle", "far"], "first_week": 5},
    ]
    overrides = {"weeks": 6, "closures": closures, "species.fish.biomass": [90_000, 60_000, 60_000]}
    effort = np.array([week.effort for week in weeks_of(method, overrides)])
    np.testing.assert_equal(effort[:, :, 0].T > 0, [[1, 1, 1, 1, 0, 0], [1, 0, 0, 1, 0, 0]])
    np.testing.assert_allclose(effort.sum(axis=2).T, [[70, 70, 70, 70, 0, 0]] * 2)


@pytest.mark.parametrize("method", METHODS)
def test_catch_limits_are_met_exactly_each_week(method):
    overrides = CRAB | {
        "weeks": 3,
        "species.fish.natural_mortality": 0,
        "species.crab.biomass": [6000, 5000, 4000],
        "fleets.low": {"catch_limit": {"fish": 500}, "cost": [100, 150, 5000]},
        "fleets.high": {"catchability": {"fish": None, "crab": 0.002}, "catch_limit": {"crab": 40}},
    }
    for week in weeks_of(method, overrides):
        np.testing.assert_allclose(week.catch.sum(axis=1), [[500, 0], [0, 40]])
        assert week.effort[0, 2] == 0


def test_gravity_scales_back_rival_fleets_together_and_keeps_their_shares():
    heavy = {"weeks": 1, "fleets.low.effort_limit": 9000, "fleets.high.effort_limit": 9000}
    limits = {"fleets.low.catch_limit.fish": 20_000, "fleets.high.catch_limit.fish": 63_000}
    (free,), (held,) = weeks_of("gravity", heavy), weeks_of("gravity", heavy | limits)
    np.testing.assert_allclose(plain.catch(first_week(), held.effort).sum(axis=(1, 2)), [20_000, 63_000])
    np.testing.assert_allclose(held.effort / held.effort.sum(axis=1, keepdims=True), free.effort / 9000)


def test_tables_agree_with_each_other(run):
    results = run(ROOT / "scenarios/baranov_nash_mixed_fishery.yaml", {"weeks": 3})
    catch, effort = (
        results.results[name].query("method == 'nash' and fleet == 'trawl'") for name in ("catch", "effort")
    )
    revenue = (catch["catch"] * catch["species"].map({"fish": 200, "crab": 900})).sum()
    costs = (effort["effort"] * effort["area"].map({"near": 900, "middle": 1000, "far": 1300})).sum()
    assert revenue - costs == pytest.approx(effort["net_revenue"].sum())
    prices = results.results["shadow_prices"].query("method == 'nash' and week == 1").fillna("")
    assert prices[["fleet", "limit", "species"]].to_numpy().tolist() == [
        ["line", "effort", ""],
        ["trawl", "catch", "fish"],
        ["trawl", "catch", "crab"],
    ]
    assert (prices["shadow_price"] > 0).all()
    np.testing.assert_allclose(catch.query("week == 1").groupby("species")["catch"].sum()[["fish", "crab"]], [1500, 6])
    assert any("nash, the catch limits on crab" in warning for warning in results.manifest["warnings"])


def test_non_convergence_is_recorded_and_reported(run):
    results = run(NAME, CHASE | {"weeks": 1})
    assert results.results["convergence"].set_index("method")["converged"].to_dict() == {
        "sole_owner": True,
        "nash": False,
    }
    assert results.summary["methods"]["weeks_not_converged"].tolist() == [0, 1]
    assert "1 weekly solution did not converge" in results.manifest["finding"]
    assert any(warning.startswith("nash did not converge in week 1.") for warning in results.manifest["warnings"])


def test_sweep_marks_the_cell_with_no_equilibrium(run):
    results = run(NAME, CHASE | {"weeks": 1, "methods": ["nash"]}, vary={"fleets.low.catch_limit.bycatch": [500, 5000]})
    assert results.summary["cells"]["converged"].tolist() == [False, True]


def test_keys_that_do_nothing_say_so(run):
    results = run(NAME, CRAB | {"weeks": 1, "methods": ["gravity"], "seed": 2, "fleets.low.catch_limit.crab": 5})
    idle = [warning.split(" has no effect")[0] for warning in results.manifest["warnings"]]
    assert idle == ["seed", "fleets.low.catch_limit.crab"]


def test_cost_of_competition_in_an_open_fishery(run):
    unlimited = OPTIMISERS | {"weeks": 1, "fleets.low.effort_limit": None, "fleets.high.effort_limit": None}
    problem = first_week(unlimited | {"species.fish.natural_mortality": 0})
    ratio = 3000 / np.array([100, 150, 200])
    owner = (200 * 60_000 * (1 - (1 + np.log(ratio)) / ratio)).sum()
    loss = owner - plain.net_revenue(problem, plain.nash(problem, tolerance=0.01)).sum()
    results = run(NAME, unlimited, vary={"species.fish.natural_mortality": [0, 0.004]})
    assert results.summary["cells"]["cost_of_competition"][0] == pytest.approx(loss, rel=1e-4)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"methods": ["gravity"]}, "net revenue is $1.17 M under the gravity rule."),
        ({"methods": ["nash"]}, "fleets that compete (Nash) net $1.17 M."),
        ({"fleets.high": None} | OPTIMISERS, "as much as a sole owner. The methods agree"),
        (
            {"fleets.low.effort_limit": None, "fleets.high.effort_limit": None, "weeks": 1} | OPTIMISERS,
            "and fishes 36,500 days against 130,000.",
        ),
        ({"species.fish.price": 1}, "no fleet fishes"),
    ],
)
def test_finding_fits_the_config(overrides, words, run):
    assert words in run(NAME, {"weeks": 3} | overrides).manifest["finding"]


def test_a_rule_that_fishes_at_a_loss_and_the_chosen_mortality_are_named(run):
    results = run(NAME, {"weeks": 1, "methods": ["gravity"], "fleets.low.effort_limit": 1e6, "fleets.high": None})
    assert "lose money under the gravity rule" in results.manifest["warnings"][0]
    assert results.assumed_inputs == ["species"]


def test_one_fished_area_says_nothing_about_equal_returns(run):
    results = run(NAME, {"weeks": 2, "closures": [{"areas": ["near", "far"]}, {"areas": ["middle"], "first_week": 9}]})
    assert results.summary["methods"][["spread", "equalised"]].isna().all(axis=None)
    assert any("from week 9 has no effect" in warning for warning in results.manifest["warnings"])


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"fleets.low.cost": [1, 2]}, "fleets.low.cost: found 2 values for 3 areas"),
        ({"species.fish.biomass": [1]}, "species.fish.biomass: found 1 value for 3 areas"),
        ({"species.fish.natural_mortality": [0] * 4}, "species.fish.natural_mortality: found 4 values"),
        ({"fleets.low.catchability.fsh": 1}, "fleets.low.catchability.fsh: unknown species 'fsh'; did you mean 'fish'"),
        ({"fleets.low.catch_limit.cod": 1}, "fleets.low.catch_limit.cod: unknown species 'cod'"),
        ({"fleets.low.effort_limit": None}, "fleets.low.effort_limit: missing, but needed by gravity and sequential"),
        ({"fleets.low": {"effort_limit": None, "cost": [0, 0, 0]}}, "fleets.low.cost: no finite answer"),
        (
            OPTIMISERS | {"fleets.low": {"effort_limit": None, "cost": [1, 0, 1]}},
            "fleets.low.cost: no finite answer: fishing in 'middle' has no cost and no limit",
        ),
        (
            OPTIMISERS
            | {
                "fleets.low": {"effort_limit": None, "cost": [1, 0, 1]},
                "closures": [{"areas": ["middle"], "last_week": 9}],
            },
            "fleets.low.cost: no finite answer",
        ),
        ({"areas": ["a", "b", "a"]}, "areas: 'a' is listed 2 times"),
        ({"methods": ["nash", "nash"]}, "methods: 'nash' is listed 2 times"),
        ({"closures": [{"areas": ["nearr"]}]}, "closures.0.areas: unknown area 'nearr'"),
        ({"closures": [{"areas": ["near"], "fleets": ["x"]}]}, "closures.0.fleets: unknown fleet 'x'"),
        (
            {"closures": [{"areas": ["near"], "first_week": 5, "last_week": 4}]},
            "closures.0.last_week: week 4 is before",
        ),
    ],
)
def test_bad_config_is_refused_by_name(overrides, message):
    assert message in refusal(NAME, overrides)


def test_free_fishing_is_refused_once_the_stock_falls_to_the_catch_limit():
    free = {"methods": ["nash"], "fleets.low": {"effort_limit": None, "cost": [0, 0, 0], "catch_limit": {"fish": 2e4}}}
    with pytest.raises(FishsimError, match=r"fleets.low.cost: no finite answer.*by week \d"):
        weeks_of("nash", free)
