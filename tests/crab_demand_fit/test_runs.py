from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fishsim.experiments.chesapeake_policy.prices import substitution
from fishsim.experiments.crab_demand_fit.config import SIMULATED
from fishsim.experiments.crab_demand_fit.market import Market
from fishsim.experiments.crab_demand_fit.model import STARTS
from fishsim.experiments.crab_demand_fit.summary import summarize
from fishsim.fisheries.crab_market import SEASONS, DemandSystem, flexibility_frame
from tests.chesapeake_policy import SMALL as SMALL_POLICY
from tests.crab_demand_fit import plain
from tests.crab_demand_fit.sales import SALES, changed, weakly_informative
from tests.support import assert_same_tables, config_of, invoke, refusal
from tools.simulated_crab_sales import default_text, true_system


@pytest.fixture(scope="module")
def default(run):
    return run("crab_demand_fit")


@pytest.fixture
def one_start(monkeypatch):
    """For data whose likelihood has one maximum, where the other ten starts only take time."""
    monkeypatch.setattr("fishsim.experiments.crab_demand_fit.simulate.STARTS", STARTS[:1])


@pytest.fixture
def saved(tmp_path):
    def save(table, name="sales.csv"):
        table.to_csv(tmp_path / name, index=False)
        return str(tmp_path / name)

    return save


def warnings_of(results):
    return " ".join(results.manifest["warnings"])


def typical_log_quantity(results):
    return np.log(results.summary["seasons"]["quantity"].to_numpy()).reshape(3, 5)


def test_default_data_are_what_the_tool_simulates():
    assert Path(SIMULATED.path).read_text(encoding="utf-8") == default_text()
    assert np.log(SALES["quantity"]).between(12, 14.5).all()


def test_only_the_default_data_are_labelled_simulated(default, run, saved):
    assert default.manifest["label"] == "Simulated data"
    assert default.manifest["warnings"] == []
    shuffled = run("crab_demand_fit", {"data": saved(SALES.sample(frac=1, random_state=0))})
    assert shuffled.manifest["label"] == "Simulated data"
    assert_same_tables(default, shuffled)
    assert not config_of("crab_demand_fit", {"data": saved(SALES.tail(500), "mine.csv")}).simulated


def test_run_folder_keeps_the_hash_of_the_sales_and_no_copy(default):
    assert not list(default.folder.glob("inputs/*"))
    assert "sha256" in (default.folder / "config.yaml").read_text(encoding="utf-8")


def test_shares_add_up(default):
    sums = default.summary["coefficients"].groupby("term")["estimate"].sum()
    np.testing.assert_allclose(sums, sums.index == "alpha", atol=1e-12)
    np.testing.assert_allclose(default.results["shares"].groupby("period")[["share", "fitted_share"]].sum(), 1)
    np.testing.assert_allclose(default.summary["seasons"].groupby("season")["share"].sum(), 1)


def test_flexibilities_equal_numerical_derivatives_of_the_fitted_system(default):
    coefficients = DemandSystem.from_frame(default.summary["coefficients"]).coefficients
    numerical = [plain.flexibilities(coefficients, at, one) for one, at in enumerate(typical_log_quantity(default))]
    np.testing.assert_allclose(default.summary["flexibilities"]["flexibility"], np.ravel(numerical), atol=1e-7)
    own = np.diagonal(numerical, axis1=1, axis2=2)
    np.testing.assert_allclose(default.summary["seasons"]["own_price"], own.ravel(), atol=1e-7)


def test_printed_scale_is_equation_7_whichever_equation_is_dropped(default, run, one_start):
    seasons = run("crab_demand_fit", {"formulas": "printed", "dropped_equation": "female"}).summary["seasons"]
    beta = DemandSystem.from_frame(default.summary["coefficients"]).beta
    np.testing.assert_allclose(seasons["scale"], -1 + np.tile(beta, len(SEASONS)) / seasons["share"], atol=1e-6)


@pytest.mark.slow
def test_round_trip_from_table_a1_into_chesapeake_policy(default, run, saved):
    fitted = default.summary["coefficients"]
    assert (abs(fitted["estimate"] - true_system().coefficients.ravel()) < 3 * fitted["se"]).all()

    true = true_system().flexibilities(typical_log_quantity(default), np.arange(3))
    tables = [default.folder / "summary" / f"flexibilities.{ending}" for ending in ("csv", "parquet")]
    tables.append(saved(flexibility_frame(true, 0 * true)))
    runs = [
        run("chesapeake_policy", SMALL_POLICY | {"random_policies": 0, "market.price_model": "full"} | changes)
        for changes in [*({"flexibilities": str(table)} for table in tables), {}]
    ]
    assert ["simulated sales" in warnings_of(one) for one in runs] == [True, True, False, False]
    assert [one.manifest["label"].endswith("and demand") for one in runs] == [True, True, False, False]
    from_csv, from_parquet, from_truth, published = (one.summary["regulations"]["sustainable_revenue"] for one in runs)
    np.testing.assert_allclose(from_csv, from_parquet, rtol=1e-12)
    np.testing.assert_allclose(from_csv, from_truth, rtol=0.02)
    assert not np.allclose(from_csv, published, rtol=0.02)


def test_two_stage_prices_take_the_substitution_that_the_fit_reports(default):
    config = config_of("chesapeake_policy", {"flexibilities": default.folder / "summary" / "flexibilities.csv"})
    assert substitution(config) == pytest.approx(
        summarize(config_of("crab_demand_fit"), default.results).headline["substitution"]
    )
    assert substitution(config) != pytest.approx(substitution(config_of("chesapeake_policy")), abs=0.05)
    assert config.simulated_demand


def test_zero_and_absent_quantities_are_left_out_and_reported(run, saved, one_start):
    sales = changed([1, 6], quantity=0, price=np.nan).drop(14)
    results = run("crab_demand_fit", {"data": saved(sales)})
    expected = "leaves out 3 of 112 periods (no male_2 in 2 and no mixed in 1)."
    assert expected in warnings_of(results)
    assert "1994" not in warnings_of(results)  # the table is confidential
    assert results.manifest["label"] == ""
    assert not results.summary["flexibilities"]["demonstration"].any()
    assert_same_tables(results, run("crab_demand_fit", {"data": saved(SALES[15:], "without.csv")}))


@pytest.mark.parametrize(("period", "later"), [("date", 0), ("week", 0), ("month", 20)])
def test_sales_in_one_period_are_added_up_at_their_weighted_price(period, later):
    second = SALES.assign(date=SALES["date"] + pd.Timedelta(days=later), quantity=SALES["quantity"] * 0.75)
    parts = [SALES.assign(quantity=SALES["quantity"] / 4, price=SALES["price"] * 2.5), second.eval("price = price / 2")]
    whole, split = Market.from_sales(SALES, "date"), Market.from_sales(pd.concat(parts, ignore_index=True), period)
    np.testing.assert_allclose(split.log_quantity, whole.log_quantity)
    np.testing.assert_allclose(split.shares, whole.shares)


def test_repeats_a_short_series_and_a_drift_are_named(run, saved, one_start):
    sales = SALES.head(280)
    drifting = sales.assign(price=sales["price"] * np.where(sales["category"] == "male_1", 1 + sales.index / 150, 1))
    warnings = warnings_of(run("crab_demand_fit", {"data": saved(pd.concat([drifting, drifting.head(1)]))}))
    for words in ("come again in 1 row", "exact copy", "as few as 56 periods", "The residuals of male_1"):
        assert words in warnings


@pytest.mark.slow
def test_rival_maxima_are_named(run, saved):
    assert "fit these data almost as well" in warnings_of(run("crab_demand_fit", {"data": saved(weakly_informative())}))


def test_a_price_that_rises_with_quantity_is_named(run, saved, one_start):
    rising = SALES.assign(price=np.where(SALES["category"] == "mixed", SALES["quantity"] ** 0.5 / 700, SALES["price"]))
    assert "rises with its own quantity for mixed in" in warnings_of(run("crab_demand_fit", {"data": saved(rising)}))


def test_a_fit_that_does_not_converge_fails_and_leaves_no_flexibilities(tmp_path):
    (tmp_path / "fit.yaml").write_text("experiment: crab_demand_fit\nmost_iterations: 1\n")
    finished = invoke("run", tmp_path / "fit.yaml", "--out", tmp_path / "run", "--jobs", 1, "--no-report")
    assert finished.returncode == 1
    assert "did not converge in 1 iteration" in " ".join(finished.stderr.split())
    assert not list(tmp_path.glob("run/summary/flexibilities*"))


FEMALE, MIXED = SALES["category"] == "female", SALES["category"] == "mixed"


@pytest.mark.parametrize(
    ("sales", "message"),
    [
        (SALES.head(50), "all five categories: 10, and a fit needs 24"),
        (SALES[~MIXED], "zero quantities leave out 112 periods (no mixed in 112)"),
        (SALES.assign(quantity=0), "all five categories: 0"),
        (SALES[SALES["date"].dt.month > 5], "0 in spring, and each season needs 3"),
        (changed(FEMALE, quantity=1000), "the quantity of female is constant"),
        (SALES.assign(quantity=SALES["quantity"].mask(MIXED, SALES["quantity"].shift(2) / 2)), "female and mixed is"),
        (SALES.assign(price=1 / SALES["quantity"]), "check that price is per pound"),
        (changed([3], price=0), "row 5, column 'price': found 0, but crab were sold"),
        (changed(FEMALE, price=np.nan), "missing in 102 more rows"),
        (changed([3], quantity=-1), "row 5, column 'quantity'"),
        (changed([3], category="jumbo"), "not one of the choices"),
    ],
)
def test_data_that_cannot_be_fitted_are_refused(saved, sales, message):
    assert message in refusal("crab_demand_fit", {"data": saved(sales)})
