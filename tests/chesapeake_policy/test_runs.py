"""Whole runs, as a user makes them."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from fishsim.core.streams import Streams
from fishsim.experiments.chesapeake_policy import simulate as tasks
from fishsim.experiments.chesapeake_policy.cautions import warnings
from fishsim.experiments.chesapeake_policy.figures import figures
from fishsim.experiments.chesapeake_policy.growth import daily_temperature
from fishsim.experiments.chesapeake_policy.summary import summarize
from fishsim.verification import verify
from tests.chesapeake_policy import SMALL
from tests.chesapeake_policy.plain import as_regulation
from tests.support import ROOT, config_of

NAME = "chesapeake_policy"
NAMED_ONLY = SMALL | {"random_policies": 0}
FLEXIBILITIES = config_of(NAME).flexibilities.frame
OUTCOMES = ["sustainable_yield", "sustainable_revenue"]


def named(results):
    return results.summary["regulations"].set_index("scenario")


def drawn(results):
    plots = list(figures(results.summary, results.results))
    for plot in plots:
        plot.draw(Figure(layout="constrained"))
    return [plot.name for plot in plots]


def warned(results):
    return " ".join(results.manifest["warnings"])


@pytest.fixture(scope="module")
def small(run):
    return run(NAME, SMALL)


@pytest.fixture(scope="module")
def full(run):
    return run(NAME, NAMED_ONLY | {"market.price_model": "full"})


@pytest.fixture(scope="module")
def seeds(run):
    """The named regulations at the default size."""
    return run(NAME, {"random_policies": 0}, vary={"seed": [1, 2, 3]}).summary["regulations"]


@pytest.mark.parametrize("outcome", OUTCOMES)
@pytest.mark.slow
def test_ranks_that_differ_by_over_two_percent_hold_across_seeds(seeds, outcome):
    values = seeds.pivot(index="seed", columns="scenario", values=outcome).to_numpy()
    ratios = values[:, :, None] / values[:, None, :]
    apart = (ratios > 1.02).any(axis=0)
    assert apart.sum() > 80
    assert (ratios[:, apart] > 1).all()


@pytest.mark.slow
def test_errors_are_the_size_of_the_differences_between_seeds(seeds):
    by_name = seeds.groupby("scenario")
    ratio = by_name["sustainable_yield"].var().sum() / (by_name["sustainable_yield_se"].mean() ** 2).sum()
    assert 0.1 < ratio < 5


def test_every_outcome_has_an_error(small):
    for table in ("regulations", "policies"):
        errors = small.summary[table][[f"{outcome}_se" for outcome in OUTCOMES]]
        assert (errors > 0).sum(axis=None) == errors.size - (table == "regulations")  # the reference is always 100
    assert named(small).loc["2007MDRegs", "sustainable_revenue"] == 100
    assert (small.summary["marginal_effects"]["se"] > 0).sum() == 24


def test_more_replicates_and_policies_leave_the_first_unchanged(small, run):
    more = run(NAME, SMALL | {"replicates": 3, "random_policies": 350}).results["policies"]
    first = more.query("replicate < 2 and policy < 300").reset_index(drop=True)
    pd.testing.assert_frame_equal(first, small.results["policies"], check_exact=True)


def test_blocks_hold_each_policy_once_and_draw_different_ones():
    config = config_of(NAME, {"replicates": 1, "individuals": 10, "random_policies": tasks.BLOCK + 5})
    rules = pd.concat(tasks.simulate(config, task, Streams(1))["rules"] for task in tasks.tasks(config))
    assert rules["policy"].tolist() == list(range(tasks.BLOCK + 5))
    assert rules["soft_minimum"].is_unique


def test_a_random_policy_written_out_lands_in_the_same_place(small, run):
    policies = small.summary["policies"]
    middling = next(policies[150:].itertuples())
    again = run(NAME, SMALL | {"regulations.mine": as_regulation(middling)})
    mine = named(again).loc["mine"]
    assert mine[OUTCOMES].tolist() == pytest.approx([middling.sustainable_yield, middling.sustainable_revenue])
    better = (policies[OUTCOMES] > mine[OUTCOMES] + 1e-6).all(axis=1)
    assert mine["beaten_by"] == pytest.approx(better.mean(), abs=1.01 / len(policies))
    above = (named(small)[OUTCOMES] > mine[OUTCOMES]).sum() + 1
    assert f"mine ranks {above.iloc[0]} in yield and {above.iloc[1]} in revenue" in again.manifest["finding"]


def test_the_lowest_yield_no_longer_earns_most(small):
    revenue = named(small)["sustainable_revenue"]
    assert named(small)["sustainable_yield"].idxmin() == "152_MinFemCW"
    assert revenue["152_MinFemCW"] < revenue["152_MaxFemCW"]
    assert revenue.idxmin() == "No_Peeler"
    assert not warned(small)


def test_season_effects_differ_only_in_a_closed_day(small):
    effects = small.summary["season_effects"].set_index(["length_as", "component", "outcome"])["effect"].sort_index()
    span, open_days = effects["span"], effects["open_days"]
    assert (
        span.to_dict().items()
        <= small.summary["marginal_effects"].set_index(["component", "outcome"])["effect"].to_dict().items()
    )
    assert open_days.drop("female_closure_days").equals(span.drop("female_closure_days"))
    np.testing.assert_allclose(
        open_days["female_closure_days"], span["female_closure_days"] + span["female_season_length"]
    )


def test_payback_and_present_value_follow_from_the_stored_path(small):
    path = small.summary["transition"].query("scenario == '2009MDRegs'")
    row, steady = named(small).loc["2009MDRegs"], named(small).loc["2007MDRegs", "sustainable_yield"]
    assert path["year"].tolist() == list(range(1, 21))
    assert row["payback_year"] == path["year"][(path["catch"] - steady).cumsum() > 0].iloc[0] > 1
    assert row["revenue_payback_year"] == path["year"][(path["revenue"] - 100).cumsum() > 0].iloc[0]
    assert row["present_value"] == pytest.approx(((path["revenue"] - 100) / 1.05 ** (path["year"] - 1)).sum())
    assert named(small).loc[["2007MDRegs", "No_Peeler"], "payback_year"].isna().all()
    assert named(small).loc["2007MDRegs", "present_value"] == 0


def test_summaries_are_the_same_when_read_in_batches(small, monkeypatch):
    monkeypatch.setattr("fishsim.core.batches.BATCH_ROWS", 250)
    tables = summarize(config_of(NAME, SMALL), small.results).tables
    for name in ("marginal_effects", "transition", "market"):
        columns = small.summary[name].select_dtypes(float).columns
        np.testing.assert_allclose(tables[name][columns], small.summary[name][columns], atol=1e-9)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"market.clip": 2},
            "market.clip is changed, but has no effect on this run. To use it, set market.price_model",
        ),
        ({"market.price_model": "full", "market.total_flexibility": -0.5}, "market.total_flexibility is changed"),
        ({"random_policies": 0, "effects_at": "2008MDRegs"}, "effects_at is changed"),
        (
            {"market.substitution": 0.5, "flexibilities": FLEXIBILITIES.assign(flexibility=0)},
            "flexibilities is changed",
        ),
        ({"flexibilities": FLEXIBILITIES.eval("flexibility = -flexibility")}, "substitution of 1.26, which two-stage"),
        (
            {"flexibilities": FLEXIBILITIES.eval("flexibility = flexibility + 2 * sin(index)")},
            "hardly fix the substitution",
        ),
    ],
)
def test_a_key_that_does_nothing_or_a_table_that_misleads_is_named(small, changes, words):
    assert words in " ".join(warnings(config_of(NAME, SMALL | changes), small.summary))


def test_revenue_that_rests_on_the_clip_is_flagged(full):
    assert "“Female minimum 152 mm” earns most" in full.manifest["finding"]
    assert "beyond the demand model's range" in full.manifest["finding"]
    assert "do not rank revenue by it" in full.manifest["finding"]
    assert "152_MinFemCW rests on a clipped quantity ratio" in warned(full)


def test_prices_that_rise_with_the_catch_are_named(full):
    assert "soft_peeler in fall (+1.22), male_2 in spring (+0.15) and female in summer (+0.17)" in warned(full)
    assert full.manifest["label"] == "Simulated crabs"


@pytest.mark.slow
def test_the_price_sweep_flags_the_ranks_and_signs_that_change(run):
    scenario = ROOT / "scenarios" / "chesapeake_price_model.yaml"
    sweep = run(scenario, {"replicates": 2, "individuals": 500, "random_policies": 1000}).summary
    own = sweep["regulations"][sweep["regulations"]["market.price_model"] == "own_price"].set_index("scenario")
    assert own["sustainable_revenue"].idxmin() == "No_Peeler"
    changes = sweep["rank_changes"].set_index("scenario")
    assert changes.loc["No_Peeler", ["best_revenue_rank", "worst_revenue_rank"]].tolist() == [14, 15]
    assert changes.loc["152_MinFemCW", "revenue_rank_changes"]
    assert changes["best_yield_rank"].equals(changes["worst_yield_rank"])
    assert {"hard_minimum", "hard_minimum_rise", "mature_female_minimum"} <= set(sweep["sign_changes"]["component"])


def test_no_fishing_yields_nothing(run):
    results = run(NAME, SMALL | {"nominal_f": 0})
    assert drawn(results) == ["yield_and_revenue", "revenue_by_component", "marginal_effects", "growth"]
    assert (named(results)[OUTCOMES] == 0).all(axis=None)
    assert results.manifest["finding"].startswith("At a nominal F of 0, no named regulation sustains any yield.")


def test_when_the_reference_collapses_yield_alone_is_compared(run):
    results = run(NAME, SMALL | {"nominal_f": 7})
    assert drawn(results) == ["marginal_effects", "growth"]
    assert named(results)[["payback_year", "present_value"]].isna().all(axis=None)
    assert "no payback year" in warned(results)
    assert named(results).loc["2007MDRegs", "sustainable_yield"] == 0
    assert named(results)[["sustainable_revenue", "revenue_rank"]].isna().all(axis=None)
    assert "earns most" not in results.manifest["finding"]
    assert "revenue has no index" in warned(results)
    assert "cannot replace itself" in warned(results)


def test_doubtful_inputs_are_warned_of(run, tmp_path):
    pd.DataFrame({"day_of_year": [20, 200, 366], "temperature": [3, 28, 40]}).to_csv(tmp_path / "few.csv", index=False)
    overrides = {
        "replicates": 1,
        "water_temperature": tmp_path / "few.csv",
        "regulations.inches.hard_minimum": 5,
        "regulations.2009MDregs.soft_minimum": 80,
        "transition.years": 3,
        "policy_ranges.soft_minimum": [89, 89],
        "policy_ranges.hard_minimum": [130, 135],
    }
    text = warned(run(NAME, SMALL | overrides))
    for words in ("Day 366", "184 days running", "limit of inches", "One replicate", "effect of soft_minimum"):
        assert words in text
    assert "To change 2009MDRegs, spell it that way" in text
    assert "After 3 years the catch under" in text
    assert "outside the random policies in hard_minimum" in text
    temperature = daily_temperature(config_of(NAME, overrides))
    assert temperature[[19, 109, 199, 364]] == pytest.approx([3, 15.5, 28, 3 + 25 * 20 / 185])


def test_the_default_temperatures_are_the_cosine():
    expected = 15.8 + 12.3 * np.cos(2 * np.pi * (np.arange(1, 366) - 216) / 365)
    assert daily_temperature(config_of(NAME)) == pytest.approx(expected, abs=0.005)


@pytest.mark.slow
def test_real_buoy_temperatures_give_nearly_the_same_answer(run, shared, seeds):
    results = run(NAME, {"random_policies": 0, "water_temperature": shared("data/blue_crab/water_temperature.csv")})
    ratio = named(results)[OUTCOMES] / seeds.query("seed == 1").set_index("scenario")[OUTCOMES]
    assert 0 < np.abs(ratio - 1).max(axis=None) < 0.05
    assert "water_temperature" not in warned(results)


def test_flexibilities_of_zero_fix_the_prices(run, tmp_path):
    config_of(NAME).flexibilities.frame.assign(flexibility=0).to_csv(tmp_path / "flat.csv", index=False)
    full, table = NAMED_ONLY | {"market.price_model": "full"}, {"flexibilities": tmp_path / "flat.csv"}
    flat = named(run(NAME, full | table))
    for fixed in (full | {"market.clip": 1}, NAMED_ONLY | table | {"market.total_flexibility": 0}):
        pd.testing.assert_frame_equal(flat[OUTCOMES], named(run(NAME, fixed))[OUTCOMES])
    assert not flat["clipped_share"].any()


@pytest.mark.slow
def test_claims_hold_and_cover_table_4():
    verdicts = list(verify(NAME, jobs=1))
    assert {verdict.status for verdict in verdicts} == {"reproduced", "differs"}
    signs = {verdict.claim: verdict.status for verdict in verdicts if verdict.source == "Table 4"}
    assert len(signs) == 24
    for component in ("Male season length", "Female season length", "Mature female maximum"):
        assert {signs[f"{component}: effect on {outcome}"] for outcome in ("yield", "revenue")} == {"reproduced"}
