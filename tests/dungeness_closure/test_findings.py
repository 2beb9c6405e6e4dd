"""The paper's findings, the real landings, and what a run says about them."""

import pandas as pd
import pytest

from fishsim.experiments.dungeness_closure.config import DungenessConfig
from fishsim.experiments.dungeness_closure.figures import figures
from fishsim.experiments.dungeness_closure.summary import summarize
from fishsim.plugin import mean_with_error
from fishsim.report.style import render
from fishsim.verification import verify
from tests.dungeness_closure import SMALL
from tests.dungeness_closure.direct import results_of, summary_of
from tests.support import ROOT, config_of

CONFIG = {"experiment": "dungeness_closure"}
MORTALITY = "handling_mortality.soft_shell"


@pytest.fixture(scope="module")
def default(run):
    return run(CONFIG)


def test_every_early_closure_loses_money_at_9_percent(default):
    early = default.summary["closures"].query("closure_week < 38")
    assert list(early["closure_week"]) == list(range(21, 38))
    assert (early["profit_change"] + 2 * early["profit_change_se"] < 0).all()
    assert "no early closure pays" in default.finding


def test_shrimp_fleets_gain_and_open_access_fleets_lose(default):
    fleets = default.summary["fleets"].query("closure_week < 38")
    shrimp, open_access = (fleets[fleets["fleet"].str.startswith(prefix)] for prefix in ("sh", "oa"))
    assert (len(shrimp), len(open_access)) == (2 * 17, 3 * 17)
    assert (shrimp["share_better"] == 1).all()
    assert (open_access["profit_change"] < 0).all()


def test_best_closure_is_near_week_29_at_36_percent(run):
    results = run(CONFIG, {MORTALITY: 0.36, "seasons": 10})
    best = results.summary["closures"].set_index("closure_week")["profit_change"].idxmax()
    assert abs(best - 29) <= 1
    assert f"closing in week {best} " in results.finding


def test_catch_is_within_15_percent_of_oregon_landings(default, shared):
    landings = pd.read_csv(shared("data/dungeness/monthly_landings.csv")).groupby("season")["landings_lb"].sum()
    real = landings["2007-2008":"2013-2014"]
    assert len(real) == 7
    assert default.summary["closures"]["catch"].iloc[-1] == pytest.approx(real.mean(), rel=0.15)


def test_release_1s_numbers_stand(default):
    closures = default.summary["closures"].set_index("closure_week")
    ours = [closures.loc[38, "profit"], *closures.loc[[21, 29], "profit_change"], closures.loc[29, "profit_change_se"]]
    assert ours == pytest.approx([42_447_822, -2_324_324, -397_933, 4_826], abs=0.5)


def test_finding_says_how_far_the_late_season_is_from_the_real_one(default):
    landings = default.summary["landings"].set_index("month")
    assert list(landings.index) == [12, *range(1, 9)]
    daily = pd.Series(default.summary["weeks"]["catch"].to_numpy().repeat(7) / 7, pd.date_range("2001-12", periods=364))
    by_month = daily.groupby(daily.index.month).sum()[landings.index]
    assert list(landings["modelled"]) == pytest.approx(list(by_month), rel=0.03)
    assert (
        "From April on, the model lands 1.8 times the real catch (3.5 times in August), so it over" in default.finding
    )
    assert "scenarios/dungeness_calibrated.yaml" in default.finding
    assert not default.warnings


def test_calibrated_scenario_matches_every_month_and_prices_a_closure_lower(run, default):
    calibrated = run(ROOT / "scenarios" / "dungeness_calibrated.yaml", {"seasons": 10})
    ratios = calibrated.summary["landings"].eval("modelled / observed")
    assert ratios.between(1 / 1.6, 1.6).all() and len(ratios) == 9
    ours, papers = (one.summary["closures"].set_index("closure_week")["profit_change"] for one in (calibrated, default))
    assert (papers / ours)[[21, 29, 37]].between(3, 4.5).all()
    assert "overstates" not in calibrated.finding and not calibrated.warnings


def test_calibrated_break_even_rate_is_inside_the_published_range(run):
    sweep = run(ROOT / "scenarios" / "dungeness_calibrated_mortality.yaml", SMALL, vary={MORTALITY: [0.09, 0.16]})
    assert "inside the published range" in sweep.finding


def test_means_in_batches_equal_those_of_the_whole_table(monkeypatch):
    config = config_of("dungeness_closure", SMALL | {"replicates": 23, "closure_weeks": [29]})
    results = results_of("dungeness_closure", config)
    monkeypatch.setattr("fishsim.core.batches.BATCH_ROWS", 150)
    tables = summarize(config, results).tables
    whole = mean_with_error(results["fleets"], ["closure_week", "fleet"], ["profit", "profit_change", "share_better"])
    ours = whole[["closure_week", "fleet"]].merge(tables["fleets"])
    pd.testing.assert_frame_equal(ours[whole.columns], whole, rtol=1e-9)
    by_week = results["weeks"].groupby("week")
    assert list(tables["weeks"]["catch_low"]) == list(by_week["catch_low"].min())
    assert list(tables["weeks"]["catch_high"]) == list(by_week["catch_high"].max())


def test_catch_rises_again_as_crab_harden(default):
    catch = default.summary["weeks"].set_index("week")["catch"]
    assert catch[37] > 2 * catch[30]
    assert (catch.loc[38:] == 0).all()


def test_the_tables_add_up_to_each_other(default):
    closures, weeks = default.summary["closures"].set_index("closure_week"), default.summary["weeks"]
    by_fleet = default.summary["fleets"].groupby("closure_week")["profit"].sum()
    assert list(by_fleet) == pytest.approx(list(closures["profit"]))
    totals = ["catch", "trips", "profit"]
    assert list(weeks[totals].sum()) == pytest.approx(list(closures.loc[38, totals]))
    assert closures["share_best"].sum() == pytest.approx(1)
    chains = default.results["seasons"].pivot_table("profit", "replicate", "closure_week")
    assert closures.loc[29, "profit_change_se"] == pytest.approx((chains[29] - chains[38]).sem())


def test_sources_of_the_gain_match_the_gain_with_nothing_caught(run):
    """With no legal crab killed, the gain is the handling deaths avoided, and those of the seasons before."""
    changes = {"handling_mortality": {"legal": 0, "legal_late": 0, "soft_shell": 0.02}, "natural_mortality": 0.1}
    steady = {"recruitment": {"low": 7e7, "high": 7e7}}
    gain = run(CONFIG, SMALL | changes | steady).summary["biomass_gain"].iloc[0]
    assert gain["biomass_gain"] > 0
    assert gain["from_soft_shell"] + gain["from_sub_legal"] == pytest.approx(gain["biomass_gain"], rel=0.02)


@pytest.mark.parametrize(("few", "many"), [(1, 3), (21, 23)])
def test_more_replicates_leave_the_first_ones_unchanged(run, few, many):
    first, second = (run(CONFIG, SMALL | {"replicates": replicates}).results for replicates in (few, many))
    for name in first:
        same = second[name].query("replicate < @few") if "replicate" in second[name] else second[name]
        pd.testing.assert_frame_equal(first[name], same, check_exact=True)


def test_a_changed_parameter_makes_a_claim_fail():
    def first_status(changes):
        return next(verify("dungeness_closure", SMALL | changes)).status

    assert first_status({}) == "reproduced"
    assert first_status({MORTALITY: 0.5}) == "failed"


def test_break_even_rate_is_where_the_change_in_profit_is_zero(run):
    sweep = run(CONFIG, SMALL, vary={MORTALITY: [0.09, 0.21, 0.27, 0.36]})
    week, rate = sweep.summary["break_even"].sort_values("soft_shell_mortality").iloc[0]
    assert f"{rate:.1%}" in sweep.finding
    assert list(sweep.summary["cells"]["best_week"] == 38) == [True, True, False, False]
    closures = run(CONFIG, SMALL | {MORTALITY: float(rate)}).summary["closures"].set_index("closure_week")
    assert abs(closures.loc[week, "profit_change"]) < 1000


@pytest.mark.parametrize(
    ("changes", "finding", "warning"),
    [
        ({"closure_weeks": [38]}, "No other closure was tried", ""),
        ({"closure_weeks": [45]}, "every closure earns the same", "has left after week 37"),
        ({"closure_weeks": [21, 45]}, "week 45 (5 Oct) changes nothing, and in week 21", "has left after week 37"),
        ({"closure_weeks": [38], "baseline_week": 21}, "week 38 (17 Aug) pays best", ""),
        ({"closure_weeks": [21], "replicates": 1, "seasons": 1}, "the fleet loses", "no standard errors"),
        ({"closure_weeks": [21], "trip_offset": 14}, "", "set trip_offset"),
    ],
)
def test_finding_and_warnings_suit_the_config(changes, finding, warning):
    results = summary_of("dungeness_closure", SMALL | changes)
    assert finding in results.finding
    assert warning in " ".join(results.warnings) if warning else not results.warnings


@pytest.mark.slow
def test_figures_draw_hostile_fleet_names_and_a_single_closure(run):
    names = ["$a_b$", r"$\frac{", "<script>", "=1+1"]
    fleets = DungenessConfig().fleets.frame.iloc[:4].assign(fleet=names)
    results = run(CONFIG, {"fleets": fleets, "closure_weeks": [38], "replicates": 1, "seasons": 1})
    assert set(results.summary["fleets"]["fleet"]) == set(names)
    assert [render(plot)[1:4] for plot in figures(results.summary, results.results)] == [b"PNG"] * 5
