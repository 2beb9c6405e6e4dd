"""Untidy tickets, thin cells and bad input."""

import hashlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import fishsim
from fishsim.experiments.dungeness_fleet_fit import aggregates
from fishsim.experiments.dungeness_fleet_fit.behaviour import fit_exits, fit_trips
from fishsim.experiments.dungeness_fleet_fit.group_fits import fit_groups
from fishsim.experiments.dungeness_fleet_fit.panel import Panels
from fishsim.experiments.dungeness_fleet_fit.tickets import read_tickets
from fishsim.runner.plan.study import prepare
from tests.dungeness_fleet_fit import plain
from tests.support import refusal

COLUMNS = ["vessel", "date", "fishery", "revenue", "pounds", "tier"]


def crab(vessel, week, day=0, revenue=100, tier=300, fishery="crab"):
    return vessel, pd.Timestamp("2019-12-01") + pd.Timedelta(days=7 * (week - 1) + day), fishery, revenue, 50, tier


def tickets_with(*rows):
    """Three vessels that fish in the first week and the last, and these."""
    return pd.DataFrame([*(crab(one, week) for one in "ABC" for week in (1, 37)), *rows], columns=COLUMNS)


@pytest.fixture
def read(saved):
    def records(tickets, **changes):
        config = prepare(saved(tickets), changes).config(0)
        return config, read_tickets(config)

    return records


def test_tickets_of_one_day_are_one_trip_and_a_late_entrant_has_zero_weeks(read):
    late = [crab("D", 3, 0, 200), crab("D", 3, 0, 300), crab("D", 3, 6, 400), crab("D", 5, 0, 700)]
    config, records = read(tickets_with(*late))
    rows = Panels(config, records).observed("crable").query("vessel == 3")
    assert list(rows["trips"]) == [0, 0, 2, 0, 1]
    assert list(rows["revenue"]) == [100, 100, 900, 900, 700]
    assert list(rows["lagged_revenue"]) == [0, 100, 100, 900, 900]
    assert list(rows["exit"]) == [False] * 4 + [True]
    assert not records.warnings


def test_ids_that_differ_in_leading_zeros_are_different_vessels(read):
    _, records = read(tickets_with(crab("007", 1), crab("07", 1), crab("7", 1)))
    assert len(records.vessels) == 6
    assert "leading zeros" in records.warnings[0]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([crab("A", 38)], "after the closure"),
        ([crab("A", 60)], "mistyped dates"),
        ([crab("A", 1)], "alike in every column"),
        ([crab("A", 2, tier=500)], "tier changes"),
        ([crab("A", 2, revenue=0)], "no revenue"),
        ([crab("A", 60), crab("B", 60), crab("C", 60, revenue=0)], "fewer than three vessels are left out"),
        ([crab(one, 2, revenue=9 * (one == "A"), fishery="tuna") for one in "ABC"], "No revenue ratio"),
        ([crab("Z", 2, fishery="tuna")], "landed no crab"),
        ([*(crab(one, 2, fishery="sardine") for one in "ABC"), crab("A", 2, fishery="eel")], ": sardine and codes of"),
    ],
)
def test_what_is_left_out_or_decided_is_named(read, rows, words):
    _, records = read(tickets_with(*rows))
    assert len(records.warnings) == 1 and words in records.warnings[0]
    assert list(records.vessels["tier"]) == [300] * 3
    assert list(records.vessels["exit_week"]) == [37] * 3


def test_a_listed_code_that_no_ticket_has_is_named(read):
    _, records = read(tickets_with(), fisheries={"crab": ["CRAB"], "tuna": ["tuna", "albacroe"]})
    assert records.warnings == ["No ticket has these codes of the key fisheries, so check their spelling: albacroe."]


@pytest.mark.slow
def test_groups_are_fitted_once_for_a_sweep_over_the_biology_and_again_for_any_other_key(read):
    first = fit_groups(read(tickets_with())[0])
    assert fit_groups(read(tickets_with(), natural_mortality=0.03)[0]) is first
    assert fit_groups(read(tickets_with(), revenue_floor=5)[0]) is not first
    assert len(fit_groups(read(tickets_with(crab("D", 1)), revenue_floor=5)[0])[0].records.vessels) == 4


def test_a_season_whose_tickets_stop_early_is_named(read):
    assert (
        "season 2020 (week 9)"
        in read(pd.DataFrame([crab(one, week) for one in "ABC" for week in (1, 9)], columns=COLUMNS))[1].warnings[0]
    )


def test_landings_of_zero_do_not_hide_a_vessel(read):
    tickets = tickets_with(*(crab(one, 9) for one in "ABC"))
    tickets.loc[6:, ["revenue", "pounds"]] = [[7000, 777], [0, 0], [0, 0]]
    config, records = read(tickets)
    weekly = records.crab.groupby(["season", "week"])[["pounds"]].sum().assign(vessels=3, predicted_vessels=3)
    assert list(next(aggregates.pooled_weeks(config, records, weekly))["pounds"]) == [150, 927]
    config, records = read(tickets.replace({"pounds": {0: 50}}))
    assert list(aggregates.prices(config, records)["price"]) == [2, pytest.approx(7300 / 927)]


def test_other_fisheries_pay_nothing_before_the_opening(read):
    """The simulation would divide such revenue by revenue_floor, a ratio that the fit never saw."""
    rows = [crab(one, week, fishery="tuna") for one in "ABC" for week in (4, 6)]
    _, records = read(tickets_with(*rows, *(crab(one, 5) for one in "ABC")).query("date > '2019-12-01'"))
    (table,) = aggregates.other_fisheries(records, {"saltun": {"ratio_tuna"}})
    assert table[["first_week", "last_week", "revenue"]].to_numpy().tolist() == [[6, 6, 100]]


def test_closed_weeks_scale_trips_and_exits_and_move_no_coefficient(read, simulated):
    config, _ = read(tickets_with(), significance=1)
    panel = simulated.panel.query("group == 'shrimp' and season < 2011").filter(regex="^(?!.*(ratio|fuel))")
    closed = (panel["season"] == 2009) & (panel["week"] < 9)
    late = panel.assign(
        open=~closed, **{name: panel[name] * ~closed for name in ("trips", "exit", "revenue", "lagged_revenue")}
    )
    trips, exits = fit_trips(late, config, "shrimp"), fit_exits(late, config, "shrimp")
    assert (
        trips.count.terms["lagged_revenue"] == fit_trips(panel[~closed], config, "shrimp").count.terms["lagged_revenue"]
    )
    assert not trips.expected_trips(late[closed]).any()
    zeros = {term: estimate for term, (estimate, _) in trips.inflation.delayed.items()}
    for week in (2, 8):
        rows = late[late["week"] == week]
        fishing = expit(-trips.inflation.predict(rows)[0]) * rows["open"].mean()
        assert expit(-zeros["constant"] - zeros[f"week_{week}"]) == pytest.approx(fishing)
    odds = [rows["exit"].sum() / (~one["exit"]).sum() for one in (rows, rows[rows["open"]])]
    assert exits.delayed["week_8"][0] - exits.terms["week_8"][0] == pytest.approx(np.log(odds[0] / odds[1]))
    assert "week_9" not in zeros | exits.delayed


def test_portfolios_follow_table_4_3_in_the_users_own_codes(read):
    landed = {
        "shrimple": "PINK limited_entry tuna",
        "shrimp": "pink open_access",
        "le": "limited_entry open_access salmon",
        "oasalmon": "open_access salmon tuna",
        "oatuna": "open_access tuna other",
        "oa": "open_access",
        "salmon": "salmon tuna",
        "tuna": "tuna other",
        "crab": "other",
    }
    rows = [
        crab(f"V{n}", 9, fishery=one) for n, codes in enumerate(landed.values()) for one in ["crab", *codes.split()]
    ]
    _, records = read(tickets_with(*rows), fisheries={"shrimp": ["Pink"]})
    assert list(records.vessels["portfolio"][3:]) == list(landed)
    groups = [plain.group_of(set(codes.lower().replace("pink", "shrimp").split())) for codes in landed.values()]
    assert list(records.vessels["own_group"][3:]) == groups


@pytest.mark.parametrize(("month", "season", "week"), [(12, 2020, 5), (1, 2020, 1), (11, 2020, 9)])
def test_weeks_count_from_the_opening_month(read, month, season, week):
    tickets = tickets_with().assign(date="2020-01-01").drop_duplicates()
    assert read(tickets, opening_month=month)[1].openings.to_dict() == {season: week}


@pytest.mark.parametrize(
    ("tickets", "changes", "words"),
    [
        (tickets_with().query("vessel != 'C'"), {}, "three vessels"),
        (tickets_with().assign(fishery="DCRB"), {}, "fisheries.crab"),
        (tickets_with().assign(pounds=0), {}, "three vessels"),
        (tickets_with(crab("A", 2, tier=None)), {}, "row 8, column 'tier': is empty on a crab ticket"),
        (tickets_with(crab("A", 2, revenue=-5)), {}, "row 8"),
        (tickets_with().assign(tier=250), {}, "no row for crable at tier 250"),
        (tickets_with(), {"fuel_prices": pd.DataFrame({"date": ["2019-12-01"], "price": [3]})}, "days of 2020-01-22"),
        (tickets_with(), {"fisheries": {"tuna": ["Salmon"]}}, "list it once"),
    ],
)
def test_bad_input_is_refused(saved, tickets, changes, words):
    assert words in refusal(saved(tickets), changes)


def test_real_tickets_are_not_fitted_to_the_simulated_fuel_prices(run, saved):
    results = run({key: value for key, value in saved(tickets_with()).items() if key != "fuel_prices"})
    assert "No fuel term was fitted" in results.warnings[0]
    assert "fuel_price" not in set(results.summary["terms"]["term"])
    assert "fuel_prices" not in results.assumed_inputs


def test_a_failed_calibration_counts_as_not_converged(run, saved):
    sweep = run(saved(tickets_with()), vary={"seed": [1, 2]})
    assert not sweep.summary["cells"]["converged"].any()
    assert list(sweep.summary["cells"]["warnings"].str.contains("seed has no effect")) == [False, True]


def test_three_vessels_and_pots_by_tier_alone_are_enough(run, saved):
    results = run(saved(tickets_with()), {"pots_per_trip": pd.DataFrame({"tier": [300], "pots_per_trip": [100]})})
    assert results.summary["exit_hazard"][["term", "estimate"]].to_numpy().tolist() == [["week_37", 20]]
    assert results.summary["groups"].loc[0, ["pots", "predicted_pots"]].tolist() == pytest.approx([600, 600], rel=1e-3)
    assert "could not be calibrated" in results.finding
    assert not results.manifest["label"]
    for words in ("left in week 1–36", "fished in week 2–36", "did not converge", "cost_per_trip", "fewer than 20"):
        assert words in " ".join(results.warnings)


@pytest.fixture(scope="module")
def thin_tickets(simulated):
    """Two seasons, of which 2009 opens four weeks late. Two shrimpers, two vessels of tier 500 with oa, a straggler."""
    numbers = [*range(1, 166, 6), *range(166, 200, 3), 208, 211, 220]
    tickets = simulated.tickets[simulated.tickets["vessel"].isin([f"SIM-{number:04}" for number in numbers])]
    tickets = tickets[(tickets["date"] < "2008-12-01") | tickets["date"].between("2008-12-29", "2009-11-30")]
    late_crab = (tickets["fishery"] == "crab") & tickets["date"].dt.month.between(6, 8)
    tickets = tickets[~late_crab | (tickets["vessel"] >= "SIM-0166")]
    straggler = pd.DataFrame([("SIM-0001", pd.Timestamp("2008-07-20"), "crab", 987_654, 123_457, 300)], columns=COLUMNS)
    tickets = pd.concat([tickets, straggler], ignore_index=True)
    return tickets.assign(vessel=tickets["vessel"].str.replace("SIM-", "00ORX"))


@pytest.fixture(scope="module")
def thin(run, saved, thin_tickets):
    config = saved(thin_tickets)
    return run(config, {"significance": 1}, report=True), Path(config["tickets"])


@pytest.mark.slow
def test_late_opening_empty_weeks_and_thin_cells_are_named(thin):
    warnings = " ".join(thin[0].warnings)
    for words in (
        "season 2009 (week 5)",
        "No vessel of oa left",
        "the groups oa and shrimp",
        "tiers 300–500",
        "crable, weeks",
    ):
        assert words in warnings


@pytest.mark.slow
def test_run_folder_holds_the_hash_of_the_tickets_and_no_id_or_single_landing(thin):
    results, path = thin
    assert hashlib.sha256(path.read_bytes()).hexdigest() in (results.folder / "config.yaml").read_text(encoding="utf-8")
    files = [file for file in results.folder.rglob("*") if file.is_file()]
    assert {"report.html", "manifest.json", "weeks.csv"} <= {file.name for file in files}
    for file in files:
        content = pd.read_parquet(file).to_csv().encode() if file.suffix == ".parquet" else file.read_bytes()
        assert not any(secret in content for secret in (b"00ORX", b",123457.0", b"123,457", b"987,654")), file


@pytest.mark.slow
def test_every_published_cell_is_drawn_from_three_vessels(thin, thin_tickets):
    """Counted again from the tickets, by the plain version."""
    summary, panel = thin[0].summary, plain.panel(thin_tickets).replace({"group": {"shrimp": "oa"}})
    for name in summary:
        pd.testing.assert_frame_equal(summary[name], thin[0].results[name])
    for row in summary["weeks"].itertuples():
        rows = panel[(panel["season"] == row.season) & panel["week"].between(row.first_week, row.last_week)]
        assert row.trips == rows["trips"].sum()
        assert rows["vessel"].nunique() >= 3 and rows.query("trips > 0")["vessel"].nunique() not in (1, 2)
    assert summary["weeks"]["trips"].sum() == panel["trips"].sum()
    for row in summary["survival"].itertuples():
        assert panel[(panel["group"] == row.group) & (panel["week"] == row.first_week)]["vessel"].nunique() >= 3
    assert summary["groups"]["vessels"].min() >= 3
    for row in summary["fleets"].itertuples():
        assert panel[(panel["group"] == row.group) & (panel["tier"] == row.tier)]["vessel"].nunique() >= 3
    assert summary["fleets"]["vessels"].sum() == panel["exit"].sum() / 2
    for table in (summary["exit_hazard"], summary["trips"].query("part == 'count'")):
        terms = table[table["term"].str.match("week|tier")].replace({"group": {"shrimp": "oa"}})
        cells = terms["term"].str.split("_", expand=True).astype({1: int})
        for (group, kind, _), values in cells[1].groupby([terms["group"], cells[0], terms["estimate"]]):
            assert panel[(panel["group"] == group) & panel[kind].isin(values)]["vessel"].nunique() >= 3


@pytest.mark.slow
def test_a_pooled_cell_has_its_pools_value_and_the_simulation_runs_on_it(thin, run):
    results = thin[0]
    for name in ("exit_hazard", "trips"):
        table = results.summary[name]
        terms = table[table.get("part", table["group"]) != "inflation"].set_index(["group", "term"])["estimate"]
        assert terms["shrimp"].equals(terms["oa"])
        assert terms["oa", "tier_500"] == terms["oa", "tier_300"] != 0
        assert np.ptp([terms["crable", f"week_{week}"] for week in range(28, 38)]) == 0
    names = ("exit_hazard", "trips", "fleets", "prices", "other_fisheries")
    tables = {name: str(results.folder / "summary" / f"{name}.csv") for name in names}
    closure = run({"experiment": "dungeness_closure", "replicates": 2, "seasons": 2} | tables)
    assert not closure.warnings
    observed = results.summary["groups"]["trips"].sum() / 2
    assert closure.summary["closures"]["trips"].iloc[-1] == pytest.approx(observed, rel=0.25)


def test_one_season_cannot_tell_the_fuel_price_from_the_weeks_even_where_they_are_pooled(
    run, saved, simulated, thin_tickets
):
    tickets = thin_tickets.query("date < '2008-12-01' and vessel < '00ORX0166'")
    terms = run(saved(tickets, simulated.fuel_prices), {"significance": 1}).summary["terms"]
    assert list(terms.query("term == 'fuel_price'")["outcome"]) == ["not estimable"] * 2


def test_a_fit_that_does_not_converge_fails_the_run(run, saved, thin_tickets):
    with pytest.raises(fishsim.RunError, match="model of crable did not converge in 1 iterations"):
        run(saved(thin_tickets), {"most_iterations": 1})
