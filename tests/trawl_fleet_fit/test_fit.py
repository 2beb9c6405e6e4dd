"""The fit against the paper's rules, a plain implementation and a simulated truth."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from fishsim.core.shipped import CONFIGS
from fishsim.core.streams import Streams
from fishsim.experiments.trawl_fleet_fit.demonstration import simulate_tickets
from fishsim.experiments.trawl_fleet_fit.regression import fit_line
from fishsim.fisheries.trawl_fleet import GROUP_CODES, TABLES
from tests.support import config_of
from tests.trawl_fleet_fit.plain import plain_fleet
from tests.trawl_fleet_fit.tickets import BOTTOM, MIDWATER, NAME, SHRIMP, fit, frame, steady


def shipped(name):
    return pd.read_csv(CONFIGS / "data" / f"{name}.csv")


def test_table_2_2():
    cases = [
        (BOTTOM, {"DTS": 33, "ORF": 67}, "DT"),
        (BOTTOM, {"DTS": 32, "ORF": 68}, "SR"),
        (BOTTOM, {"CAN": 26, "ORF": 25, "OFF": 49}, "SR"),
        (BOTTOM, {"ORF": 50, "OFF": 50}, "NF"),
        (BOTTOM, {"PWH": 100}, "NF"),
        (MIDWATER, {"PWH": 50, "ORF": 50}, "PW"),
        (MIDWATER, {"PWH": 49, "DTS": 51}, "PY"),
        (SHRIMP, {"DTS": 100}, "SH"),
    ]
    a_year_each = enumerate(cases, 1990)
    rows = [row for year, (gear, kg, _) in a_year_each for row in steady([year], gear=gear, price=0.07, **kg)]
    assert fit(rows).tables["strategies"]["strategy"].tolist() == [strategy for *_, strategy in cases]


def test_a_fleet_worked_by_hand():
    tables = fit(steady()).tables
    assert tables["strategies"].loc[0, ["trips", "trip_days"]].tolist() == [6, 3.5]
    assert tables["strategies"].loc[0, "cost_per_trip"] == pytest.approx(28 * (13.15 + 11.58 + 9.96) * 0.76)
    assert tables["sub_fleets"].loc[0, "capacity"] == pytest.approx(1.05 * 6 * 3.5)
    assert tables["landings"][["kg_per_trip", "price"]].to_numpy().tolist() == [[10, 2], [1000, 2]]
    limits = tables["limits"].set_index("species_group")["limit"]
    assert limits[limits > 0].to_dict() == pytest.approx({"DTS": 6.3})


def test_random_tickets_agree_with_the_plain_implementation():
    random, rows = np.random.default_rng(1), 2000
    vessel = random.integers(0, 40, rows)
    tickets = frame(
        {
            "vessel": vessel.astype(str),
            "date": np.datetime64("1990-01-01") + 9 * random.integers(0, 81, rows),
            "gear": np.array([BOTTOM, MIDWATER, SHRIMP])[np.minimum(vessel % 3, random.integers(0, 3, rows))],
            "species_group": random.choice(GROUP_CODES, rows),
            "kg": random.lognormal(5, 1, rows),
            "revenue": random.lognormal(5, 1, rows),
        }
    )
    sisters = (tickets.assign(vessel=tickets["vessel"] + name, kg=random.permutation(tickets["kg"])) for name in "abc")
    tickets = pd.concat(sisters, ignore_index=True).astype({"date": "datetime64[us]"})  # so that no cell is thin
    days = {"DT": 4.0, "SR": 3.0, "PW": 1.0, "PY": 2.0, "SH": 3.5, "NF": 1.5}
    summary = fit(tickets, trip_lengths=pd.DataFrame(days.items(), columns=["strategy", "trip_days"]))
    ours = summary.tables
    assert not [warning for warning in summary.warnings if warning.startswith("Pooled")]
    for name, plain in plain_fleet(tickets, days, {1990: 0.76, 1991: 0.76}).items():
        pd.testing.assert_frame_equal(ours[name][plain.columns], plain.reset_index(drop=True), check_dtype=False)


def test_the_regression_agrees_with_statsmodels():
    random = np.random.default_rng(2)
    biomass = pd.Series(random.uniform(5e3, 4e4, 12))
    kg = 0.5 * biomass**0.6 * random.lognormal(0, 0.3, 12)
    ours, line = fit_line(biomass, kg)
    theirs = sm.OLS(np.log(kg.to_numpy()), sm.add_constant(np.log(biomass.to_numpy()))).fit()
    names = ["intercept", "slope", "intercept_se", "slope_se", "p_value", "r_squared"]
    assert [ours[name] for name in names] == pytest.approx(
        [*theirs.params, *theirs.bse, theirs.pvalues[1], theirs.rsquared]
    )
    assert line[["fitted_low", "fitted_high"]].to_numpy() == pytest.approx(np.exp(theirs.get_prediction().conf_int()))


def test_years_with_no_logbooks_take_the_nearest_years_lengths():
    lengths = pd.DataFrame(
        [(year, code, days) for code in ("DT", "SR", "NF") for year, days in ((1987, 2), (1988, 3), (1990, 5))],
        columns=["year", "strategy", "trip_days"],
    )
    summary = fit(steady(range(1986, 1992)), trip_lengths=lengths)
    assert summary.tables["strategies"]["trip_days"].tolist() == [2.5, 2, 3, 4, 5, 4]
    assert "trip_lengths has no row for DT (1986, 1989, 1991)" in " ".join(summary.warnings)


def test_a_years_tickets_do_not_depend_on_the_other_years():
    one, two = (
        simulate_tickets(config_of(NAME, {"first_year": first, "last_year": 2001}), Streams(1))
        for first in (2001, 2000)
    )
    pd.testing.assert_frame_equal(one, two.tail(len(one)).reset_index(drop=True), check_exact=True)


@pytest.fixture(scope="module")
def fitted(run):
    return run({"experiment": NAME})


@pytest.mark.slow
def test_the_demonstration_fleet_comes_back(fitted):
    def beside(name):
        keys, truth = list(TABLES[name].key), shipped(f"trawl_fleet_{name}")
        assert len(fitted.summary[name]) == len(truth)
        assert fitted.summary[name]["demonstration"].all()
        return truth.merge(fitted.summary[name], "left", keys, suffixes=("", "_fitted"))

    strategies, landings = beside("strategies"), beside("landings")
    assert strategies["trips_fitted"].tolist() == strategies["trips"].tolist()
    for table, column in ((strategies, "cost_per_trip"), (beside("sub_fleets"), "capacity"), (landings, "price")):
        assert table[f"{column}_fitted"].to_numpy() == pytest.approx(table[column], rel=1e-4)
    trips = landings.merge(strategies, on=["year", "strategy"])["trips"]
    errors = (landings["kg_per_trip_fitted"] / landings["kg_per_trip"] - 1) / np.sqrt(np.expm1(0.5**2) / trips)
    assert errors.abs().max() < 4.5
    assert errors.std() == pytest.approx(1, abs=0.2)


@pytest.mark.slow
def test_table_2_4_comes_back_within_its_errors(fitted):
    rates = shipped("canary_rates").merge(fitted.summary["canary_rates"], on="strategy", suffixes=("_true", ""))
    assert len(rates) == 4
    for name in ("intercept", "slope"):
        assert ((rates[name] - rates[f"{name}_true"]).abs() < 3 * rates[f"{name}_se"]).all()


RETROSPECTIVE = {"experiment": "canary_retrospective", "replicates": 0, "scenarios": ["data_rich"]}


@pytest.fixture(scope="module")
def on_the_true_fleet(run):
    return run(RETROSPECTIVE)


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["csv", "parquet"])
def test_canary_retrospective_runs_on_the_fit_as_on_the_true_fleet(fitted, on_the_true_fleet, run, ending):
    refitted = run(RETROSPECTIVE, {name: str(fitted.folder / "summary" / f"{name}.{ending}") for name in TABLES})
    ours, truth = (one.summary["years"].query("year >= 1981") for one in (refitted, on_the_true_fleet))
    assert ours["depletion"].to_numpy() == pytest.approx(truth["depletion"], abs=0.01)
    assert ours["profit"].sum() == pytest.approx(truth["profit"].sum(), rel=0.02)
    assert fitted.manifest["label"] == "Simulated tickets"
    assert "emonstration" in refitted.manifest["label"]
