"""From Tables 4.8 and 4.11 to vessels, to tickets, to fitted tables, and back into the simulation."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

from fishsim.core.shipped import CONFIGS
from fishsim.experiments.dungeness_closure.config import DungenessConfig
from fishsim.experiments.dungeness_fleet_fit.behaviour import fit_exits, fit_trips
from fishsim.experiments.dungeness_fleet_fit.calibration import calibrate
from fishsim.experiments.dungeness_fleet_fit.panel import Panels
from fishsim.experiments.dungeness_fleet_fit.tickets import read_tickets
from fishsim.fisheries.dungeness.chains import run_chains
from fishsim.fisheries.dungeness.fishery import build_fishery
from fishsim.fisheries.dungeness.stock import build_biology, legal_stock
from fishsim.runner.plan.study import prepare
from tests.dungeness_closure.plain import PlainModel
from tests.dungeness_fleet_fit import plain
from tests.support import config_of
from tools.dungeness_tickets import RECRUITMENT, default_files, simulate_tickets

pytestmark = pytest.mark.slow

CLOSURE = {"experiment": "dungeness_closure", "replicates": 4, "seasons": 10}


@pytest.fixture(scope="module")
def keep_all():
    return config_of("dungeness_fleet_fit", {"significance": 1})


@pytest.fixture(scope="module")
def fitted(run, saved, simulated):
    return run(saved(simulated.tickets, simulated.fuel_prices))


def z_scores(equation, table, skipped):
    """Every estimate with an error, against the truth; a candidate that the table lacks is truly zero."""
    true = table.set_index("term")["estimate"]
    scores = {
        term: (estimate - true.get(term, 0)) / error
        for term, (estimate, error) in equation.terms.items()
        if np.isfinite(error) and term not in skipped
    }
    return scores | {f"season_{year}": effect / error for year, (effect, error) in equation.seasons.items()}


def test_coefficients_come_back_within_their_errors_on_the_true_panel(truth, simulated, keep_all):
    scores = {}
    for group, panel in simulated.panel.groupby("group"):
        by_week = panel.groupby("week")
        thin = range(by_week["vessel"].nunique().loc[lambda vessels: vessels >= 3].index.max(), 38)
        capped = (
            by_week["rate"].agg(lambda rate: stats.poisson.sf(7, rate).mean()).loc[lambda share: share > 0.01].index
        )
        exits, trips = fit_exits(panel, keep_all, group), fit_trips(panel, keep_all, group)
        true_trips = truth.trips.frame.query("group == @group")
        for model, equation, table, weeks in (
            ("exit", exits, truth.exit_hazard.frame.query("group == @group"), thin),
            ("trips", trips.count, true_trips.query("part == 'count'"), [*thin[len(thin) == 1 :], *capped]),
        ):
            assert {term for term in table["term"] if not term.startswith("week_")} <= set(equation.terms)
            found = z_scores(equation, table, {f"week_{week}" for week in weeks})
            scores |= {(group, model, term): score for term, score in found.items()}
        zeros = true_trips.query("part == 'inflation'").set_index("term")["estimate"]
        for week in (1, 2, 3, 9):  # the table's constant and week terms are near ∓∞, so compare their shares
            ours = special.expit(trips.inflation.predict(panel[panel["week"] == week])[0])
            true = special.expit(zeros["constant"] + zeros.get(f"week_{week}", 0))
            assert abs(ours - true) < 3 / np.sqrt(by_week.size()[week]), (group, week)
    scores = pd.Series(scores)
    assert len(scores) > 300
    assert scores.abs().max() < stats.norm.isf(0.005 / len(scores)), scores.abs().nlargest(5)
    assert (scores.abs() < 1.96).mean() > 0.9
    assert 0.75 < np.sqrt((scores**2).mean()) < 1.25


def test_panel_from_tickets_is_the_true_panel_up_to_each_last_delivery(saved, simulated):
    config = prepare(saved(simulated.tickets, simulated.fuel_prices)).config(0)
    panels, ids = Panels(config, read_tickets(config)), config.tickets.frame["vessel"].unique()
    true = simulated.panel.set_index(["vessel", "season", "week"])
    last = true.query("trips > 0").reset_index().groupby(["vessel", "season"])["week"].max()
    rows = 0
    for group in ("crable", "oa", "saltun", "shrimp"):
        ours = panels.observed(group)
        ours = ours.assign(vessel=ids[ours["vessel"]]).set_index(true.index.names)
        assert (true.loc[ours.index, "group"] == group).all()
        assert ours.query("exit").index.isin(last.reset_index().set_index(true.index.names).index).all()
        columns = ours.columns.drop(["open", "present", "exit", "fuel_price"])
        shift = (ours["fuel_price"] - true.loc[ours.index, "fuel_price"]).groupby("week")
        assert (shift.max() - shift.min()).max() < 1e-9
        # A vessel that lands no crab is unknown to the tickets, which moves the other fisheries' means a little.
        same = np.isclose(ours[columns], true.loc[ours.index, columns]).mean(axis=0)
        assert all(share == 1 or ("ratio" in name and share > 0.9) for name, share in zip(columns, same, strict=True))
        rows += len(ours)
    assert rows == last.sum()


def test_exit_model_equals_the_plain_version(simulated, keep_all):
    rows = plain.panel(simulated.tickets.query("date < '2008-12-01'")).query("group == 'crable'")
    ours, theirs = fit_exits(rows.assign(open=True), keep_all, "crable").terms, plain.exit_model(rows)
    small_sample = np.sqrt((theirs.nobs - 1) / theirs.df_resid)  # statsmodels applies it; Stata does not
    for term, unit in {"week_9": 1, "tier_500": 1, "revenue": 1e4}.items():
        expected = theirs.params[term], theirs.bse[term] / small_sample
        assert np.multiply(ours[term], unit) == pytest.approx(expected, rel=1e-4)


def test_fit_to_tickets_predicts_the_observed_vessels_and_trips(fitted, simulated):
    groups, weeks = fitted.summary["groups"], fitted.summary["weeks"]
    assert groups["trips"].sum() == weeks["trips"].sum() == simulated.panel["trips"].sum()
    for name in ("vessel_weeks", "trips", "pots"):
        np.testing.assert_allclose(groups[f"predicted_{name}"], groups[name], rtol=0.1)
    for name in ("vessels", "trips", "pots"):
        assert (weeks[f"predicted_{name}"] - weeks[name]).abs().sum() < 0.1 * weeks[name].sum()
    assert fitted.manifest["label"] == "Simulated tickets"


def test_calibration_to_tickets_recovers_catchability_and_recruitment(fitted, truth):
    seasons, parameters = fitted.summary["seasons"], fitted.summary["parameters"].set_index("key")
    assert ((seasons["recruitment"] - np.array(RECRUITMENT)).abs() < 3.5 * seasons["recruitment_se"]).all()
    np.testing.assert_allclose(seasons["recruitment"][:-1], RECRUITMENT[:-1], rtol=0.03)
    for key in ("catchability", "initial_biomass"):
        estimate, error = parameters.loc[key]
        assert abs(estimate - getattr(truth, key)) < 3.5 * error < 0.05 * estimate


@pytest.mark.parametrize("kept", [[0, 1, 2, 3], [0, 2, 3], [1]], ids=["every season", "a gap", "one season"])
def test_calibration_is_exact_on_the_plain_simulation(kept):
    config, recruitment = DungenessConfig(catchability=2e-6, closure_weeks=[38]), np.array([4e7, 9e7, 6e7, 8e7])
    seasons = PlainModel(config).chain(recruitment)
    pots, catch = (np.array([one[name] for one in seasons])[kept, :37, 0] for name in ("weekly_pots", "weekly_catch"))
    found = calibrate(config, 2000 + np.array(kept), pots, catch)
    assert found.catchability[0] == pytest.approx(2e-6, rel=1e-4)
    np.testing.assert_allclose(found.recruitment[:, 0], recruitment[kept], rtol=1e-4)


def test_calibration_gives_up_when_catch_per_pot_does_not_fall():
    pots = np.full((2, 15), 5e4)
    assert calibrate(DungenessConfig(), np.array([2000, 2001]), pots, pots * np.linspace(5, 9, 15)) is None


@pytest.mark.parametrize(
    ("names", "ending"),
    [(["exit_hazard", "trips"], "csv"), (["exit_hazard", "trips", "fleets", "prices", "other_fisheries"], "parquet")],
)
def test_dungeness_closure_runs_on_the_fitted_tables_as_they_are(run, fitted, truth, names, ending):
    tables = {name: str(fitted.folder / "summary" / f"{name}.{ending}") for name in names}
    others = {"other_fisheries": truth.other_fisheries.frame}
    ours, true = run(CLOSURE | others | tables), run(CLOSURE | others)
    assert "no early closure pays" in ours.finding
    assert not [warning for warning in ours.warnings if "no trips" in warning]
    for name in ("catch", "trips", "profit"):
        np.testing.assert_allclose(ours.summary["closures"][name], true.summary["closures"][name], rtol=0.1)


def test_the_fit_foretells_which_groups_the_simulation_will_miss(run, saved):
    rare = DungenessConfig().trips.frame.copy()
    rare.loc[rare["part"].eq("count") & rare["term"].str.startswith("week"), "estimate"] -= 1
    recruitment = RECRUITMENT[:4]
    fitted = run(saved(simulate_tickets(DungenessConfig(trips=rare), recruitment).tickets))
    names = ("exit_hazard", "trips", "fleets", "prices", "other_fisheries")
    config = DungenessConfig(**{name: fitted.summary[name].drop(columns="se", errors="ignore") for name in names})
    fishery, biology = build_fishery(config), build_biology(config, config.catchability)
    free, dear = (  # costs change no behaviour, so at $1 a trip each sub-fleet's profit falls by its trips
        run_chains(
            legal_stock(config.initial_biomass, 1),
            biology,
            fishery._replace(cost_per_trip=np.full_like(fishery.cost_per_trip, cost)),
            np.arange(1, 53) < 38,
            np.array([[np.mean(recruitment)]]),
        ).profit[0, :, 0]
        for cost in (0, 1)
    )
    trips = free - dear
    observed = fitted.summary["groups"].set_index("group")["trips"] / len(recruitment)
    misses = pd.Series(trips, config.fleets.frame["group"]).groupby("group").sum() / observed - 1
    said = re.findall(r"give (\w+) roughly (\d+)% (more|fewer)", " ".join(fitted.warnings))
    foretold = {group: int(percent) / (100 if way == "more" else -100) for group, percent, way in said}
    assert foretold
    for group, miss in misses.items():
        assert abs(miss - foretold[group]) < 0.05 if group in foretold else abs(miss) < 0.15


def test_the_default_tickets_are_the_simulated_ones():
    for name, text in default_files().items():
        same = (CONFIGS / "data" / name).read_text(encoding="utf-8") == text
        assert same, f"run `python -m tools.dungeness_tickets` to rewrite {name}"
