import numpy as np
import pandas as pd
import pytest

from fishsim.experiments.sav_habitat.experiment import experiment
from fishsim.plugin import Streams
from fishsim.verification import verify
from tests.sav_habitat import SMALL, plain
from tests.support import ROOT, assert_same_tables, config_of, refusal

DATA = pd.read_csv(ROOT / "configs" / "data" / "sav_chesapeake.csv")


def changed(year, **cells):
    data = DATA.astype(float)
    data.loc[data["year"] == year, list(cells)] = list(cells.values())
    return data


def warnings_of(summary):
    return " ".join(summary.warnings)


def summary_of(data, **keys):
    """The experiment's own two steps, with no run folder."""
    config = config_of("sav_habitat", SMALL | {"data": data} | keys)
    return experiment.summarize(config, experiment.simulate(config, 0, Streams(config.seed)))


@pytest.fixture(scope="module")
def run_with(run):
    return lambda data, report=False, **keys: run("sav_habitat", SMALL | {"data": data} | keys, report=report)


def test_every_printed_coefficient_error_and_r_squared_is_reproduced():
    verdicts = list(verify("sav_habitat", SMALL, jobs=1))
    regressions = [one.status for one in verdicts if one.source in ("Table 3", "Table 5", "Table 6", "Table 7")]
    assert [one.claim for one in verdicts if one.status == "differs"] == [verdicts[-1].claim]
    assert regressions == ["reproduced"] * 66
    assert "failed" not in {one.status for one in verdicts}


@pytest.fixture(scope="module")
def default():
    return summary_of(DATA, replicates=2000)


def test_no_evidence_comes_with_its_power_and_interval(default):
    row = default.tables["verdicts"].iloc[-1]
    assert row["power"] == pytest.approx(0.31, abs=3 * row["power_se"])
    assert row["harvest_low"] < -6771 and row["harvest_high"] > 6771
    assert (
        f"weak: at lag 2 it would find a habitat that supplies 50% of the carrying capacity in {row['power']:.0%}"
        in (default.whole_finding)
    )
    assert default.tables["verdicts"]["habitat_threshold"].isna().all()


def test_the_change_from_end_to_end_is_called_no_trend_unless_it_is_one(default):
    assert "loss of 341 ha a year in totals is no trend" in warnings_of(default)
    assert "+165 ± 155 ha a year" in warnings_of(default)
    steady = DATA.assign(habitat=40_000 - 500 * (DATA["year"] - 1990) + 100 * (DATA["year"] % 2))
    results = summary_of(steady)
    assert len(results.tables["totals"])
    assert "trend" not in warnings_of(results)


def test_finding_gives_the_area_below_which_the_fishery_fails():
    data = plain.fishery("essential", np.random.default_rng(0), noise=0.01)
    results = summary_of(data.assign(habitat=data["habitat"] + 10_000), lags=[0], newey_west_years=3)
    (threshold,) = results.tables["verdicts"]["habitat_threshold"]
    assert threshold == pytest.approx(10_000, rel=0.05)
    assert f"fails below about {round(threshold, -2):,.0f} ha" in results.whole_finding
    assert "newey_west_years changes nothing" in warnings_of(results)


def test_default_withholds_the_facultative_value_and_says_why(default):
    results = default
    values = results.tables["marginal_values"].set_index("lag")
    assert set(values["model"]) == {"essential"}
    assert values.loc[2, "harvest_low"] < values.loc[2, "harvest"] < values.loc[2, "harvest_high"]
    assert values["harvest_high"].isna().tolist() == [True, False, False]
    for words in ("no value for a hectare at lags 0, 1 and 2", "no upper limit at lag 0", "extrapolation"):
        assert words in warnings_of(results)
    assert "any other place" not in warnings_of(results)
    assert "no evidence" in results.whole_finding
    assert "6,770 lb (95% interval" in results.whole_finding


def test_finding_quotes_no_interval_from_a_few_replicates():
    results = summary_of(DATA, replicates=5)
    assert "6,770 lb and $5,430" in results.whole_finding
    assert "Intervals from 5 replicates are rough" in warnings_of(results)


def test_only_the_true_lag_finds_the_effect_and_values_it():
    results = summary_of(plain.fishery("facultative", np.random.default_rng(0), lag=2), lags=[1, 2, 3])
    none = "no evidence of an effect"
    assert results.tables["verdicts"]["verdict"].tolist() == [none, "facultative", none]
    assert "not essential at lag 2. At lag 2 a hectare adds" in results.whole_finding
    assert "Chesapeake Bay's goal" in warnings_of(results)


def test_zeros_and_a_harmful_effect_are_named():
    data = changed(1998, habitat=0, price=0)
    warnings = warnings_of(summary_of(data.assign(harvest=data["effort"] * (1 - data["habitat"] / 50_000)), lags=[0]))
    for words in ("habitat of 0 in 1998", "price of 0 in 1998", "significantly less harvest at lag 0"):
        assert words in warnings


def test_persistent_residuals_are_named_unless_the_errors_allow_for_them():
    independent = plain.fishery("facultative", np.random.default_rng(0))
    drifting = independent.assign(harvest=independent["harvest"] * np.linspace(0.7, 1.3, len(independent)))
    assert "persist" not in warnings_of(summary_of(independent, lags=[0]))
    assert "persist from year to year at lag 0" in warnings_of(summary_of(drifting, lags=[0]))
    assert "persist" not in warnings_of(summary_of(drifting, lags=[0], standard_errors="newey_west"))


def test_order_of_rows_changes_nothing(run_with):
    assert_same_tables(run_with(DATA), run_with(DATA.sample(frac=1, random_state=1)))


def test_more_replicates_and_other_lags_leave_the_draws_unchanged(run_with):
    few = run_with(DATA, replicates=2001, lags=[2]).results["bootstrap"]
    many = run_with(DATA, replicates=2100).results["bootstrap"].query("replicate < 2001 and lag == 2")
    pd.testing.assert_frame_equal(few, many.reset_index(drop=True), check_exact=True)


def test_a_gap_costs_the_years_that_need_it_and_names_them():
    results = summary_of(DATA[DATA["year"] != 2000])
    assert results.tables["verdicts"]["n"].tolist() == [18, 17, 17]
    assert "Lag 2 leaves out 2002: habitat is missing for 2000." in warnings_of(results)
    assert results.tables["years"].set_index(["lag", "year"]).loc[(2, 2001), "habitat"] == 26190
    assert results.tables["coefficients"].notna().all(axis=None)


@pytest.mark.parametrize(
    ("cells", "warning"),
    [
        ({"harvest": np.nan}, "leaves out 1999: effort or harvest is missing"),
        ({"effort": np.nan}, "leaves out 1999: effort or harvest is missing"),
        ({"effort": 0, "harvest": 0}, "leaves out 1999: there was no fishing"),
        ({"price": np.nan}, "leaves out 1999: the price is missing"),
    ],
)
def test_an_incomplete_year_is_named(cells, warning):
    results = summary_of(changed(1999, **cells))
    assert warning in warnings_of(results)
    assert results.tables["totals"].drop(columns="habitat_error").notna().all(axis=None)


def test_no_prices_and_no_goal():
    results = summary_of(DATA.drop(columns="price"), restoration_goal=None)
    assert "harvest only" in warnings_of(results)
    assert "$" not in results.whole_finding
    assert set(results.tables["totals"]["change"]) == {"trend", "fitted_trend"}


@pytest.mark.slow
def test_report_is_written_when_no_fit_values_a_hectare(run_with):
    results = run_with(DATA.assign(harvest=DATA["effort"] ** 2 / DATA["habitat"]), report=True, lags=[0])
    assert results.summary["marginal_values"].empty
    assert {path.stem for path in (results.folder / "figures").iterdir()} == {
        "habitat_effect",
        "value_of_a_hectare",
        "fishery",
    }


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"data": DATA.head(7)}, "at lags 0, 1 and 2, too few years have effort, harvest and habitat: 4"),
        ({"data": DATA.head(3)}, "too few years"),
        ({"data": DATA[DATA["year"] % 2 == 1]}, "at lag 1, too few years"),
        ({"lags": [0, 20]}, "gaps in habitat, which cost 17 years"),
        ({"data": DATA.assign(habitat=5000)}, "habitat is constant (5,000 in every year)"),
        ({"data": DATA.assign(effort=3)}, "effort is constant"),
        ({"data": DATA.assign(harvest=0)}, "harvest is constant"),
        (
            {"data": DATA.assign(effort=(7 + 0.37 * DATA["habitat"]).round())},
            "at lag 0, effort and habitat are collinear",
        ),
        ({"data": DATA.assign(habitat=5000 + (DATA["year"] == 2000) * 900), "lags": [0]}, "but for 2000"),
        ({"data": changed(1999, effort=0)}, "column 'effort': found 0 beside a harvest of 49,961,583"),
        ({"standard_errors": "newey_west", "newey_west_years": 10}, "use at most 9"),
    ],
)
def test_data_that_cannot_be_fitted_are_refused(changes, message):
    assert message in refusal("sav_habitat", changes)
