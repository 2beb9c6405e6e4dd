"""Untidy tickets, bad input and the rule of three."""

import hashlib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fishsim.experiments.trawl_fleet_fit.pooling import assign_sub_fleets
from fishsim.fisheries.confidentiality import is_thin
from fishsim.fisheries.trawl_fleet import TABLES, fleet_problems
from tests.support import refusal
from tests.trawl_fleet_fit.tickets import MIDWATER, NAME, SHRIMP, fit, frame, steady, trip

YEARS = range(1990, 1994)


def warned(summary, words):
    return any(words in warning for warning in summary.warnings)


def landed(summary):
    """Kilograms of each group, as the published tables imply."""
    table = summary.tables["landings"].merge(summary.tables["strategies"], on=["year", "strategy"])
    return (table["kg_per_trip"] * table["trips"]).groupby(table["species_group"]).sum()


def test_several_tickets_on_one_day_are_one_trip():
    summary = fit(steady() + trip("001", "1990-01-15", "Other Trawl", DTS=600))
    assert summary.tables["strategies"]["trips"].tolist() == [6]
    assert landed(summary)["DTS"] == pytest.approx(6600)
    assert warned(summary, "were added up, as one trip")
    assert not warned(summary, "entered twice")
    assert warned(fit(steady() + steady()[:1]), "entered twice (see row 14 of the tickets)")


def test_a_vessel_counts_only_in_the_years_that_it_fishes():
    sub_fleets = fit(steady([1990, 1991]) + trip("004", "1991-11-01", DTS=5)).tables["sub_fleets"]
    assert sub_fleets["vessels"].tolist() == [3, 4]


def test_ids_keep_their_leading_zeros(tmp_path, run):
    frame(steady(vessels=["7", "07", "007"])).to_csv(tmp_path / "tickets.csv", index=False)
    results = run({"experiment": NAME, "tickets": str(tmp_path / "tickets.csv")})
    assert results.summary["sub_fleets"]["vessels"].tolist() == [3]


@pytest.mark.parametrize(
    ("rows", "overrides", "words"),
    [
        (steady() + steady([1991])[2::4], {}, "The tickets of 1991 span less than nine months"),
        (steady() + trip("001", "1990-05-05", DTS=0), {}, "Rows with no weight were left out (see row 14"),
        (steady() + trip("001", "1990-05-05", price=0, DTS=9), {}, "given their strategy by weight"),
        (steady(), {}, "DT (fewer than three usable years"),
        (steady(YEARS), {}, "does not clearly rise with biomass in DT"),
        (steady([1990]) + steady([1991], DTS=5), {}, "DT in 1991 (no canary in landings)"),
        (
            steady(YEARS),
            {"years": pd.DataFrame({"year": YEARS, "diesel_price": 1, "canary_biomass": [9e3, 9e3, 9e3, None]})},
            "DT (biomass hardly varies)",
        ),
        (
            steady(),
            {"trip_lengths": pd.DataFrame({"strategy": ["DT", "SR", "NF"], "trip_days": 200})},
            "more days than a year has",
        ),
    ],
)
def test_what_is_untidy_is_named(rows, overrides, words):
    summary = fit(rows, **overrides)
    assert warned(summary, words)
    assert summary.tables["strategies"]["strategy"].eq("DT").all()


def test_an_unknown_gear_is_not_quoted():
    message = refusal({"experiment": NAME}, {"tickets": frame(steady(gear="ZQX1") + steady(gear="ZQX2"))})
    assert "nor 1 other code further down" in message
    assert "ZQX" not in message


def test_a_listed_gear_that_no_ticket_has_is_named():
    summary = fit(steady() + steady(gear="POT"), gears={"left_out": ["pot", "lnogline"]})
    assert warned(summary, "No ticket has the gear 'lnogline', which")


def test_a_strategy_with_no_line_counts_as_a_failed_fit():
    assert [fit(steady(years)).converged for years in ([1990], YEARS)] == [False, True]


def test_other_gears_and_years_can_be_left_out():
    rows = steady() + steady(gear="POT", OTH=5) + trip("001", "1918-01-01", DTS=1)
    assert landed(fit(rows, first_year=1990, gears={"left_out": ["pot"]})).to_dict() == {"CAN": 60, "DTS": 6000}


@pytest.mark.parametrize(
    ("rows", "overrides", "words"),
    [
        (steady(gear="GFT"), {}, "column 'gear': the key gears does not list this row's code;"),
        (steady() + trip("001", "1991-01-02", DTS=1), {}, "row 14, column 'date': fewer than three vessels"),
        (steady([1990, 1992]), {}, "no trawl landings in 1991"),
        (steady([2010]), {}, "has no row for 2010"),
        (steady(), {"first_year": 1995}, "has no trawl landings to fit"),
        (steady(), {"trip_lengths": pd.DataFrame({"strategy": ["DT"], "trip_days": 3})}, "has no row for NF and SR"),
        (steady(), {"limit_factors": {"CAN": 1}}, "each scenario sets canary's limit"),
        (steady(), {"gears": {"left_out": [SHRIMP]}}, "is also under left_out"),
        (steady(), {"regression": {"first_year": 2003}}, "2003 is after last_year (1999)"),
        (steady(COD=1), {}, "a confidential value, but that is not one of the choices"),
    ],
)
def test_refusals(rows, overrides, words):
    assert words in refusal({"experiment": NAME}, {"tickets": frame(rows)} | overrides)


def test_a_thin_strategy_counts_as_another_and_leaves_the_regression():
    summary = fit(steady(YEARS) + trip("004", "1991-06-01", ORF=700))
    strategies = summary.tables["strategies"].set_index("year")
    assert strategies.loc[1991, ["strategy", "includes", "trips"]].tolist() == ["DT", "DT+SR", 7]
    assert warned(summary, "SR counted as DT (1991)")
    assert summary.tables["canary_rates"]["years"].tolist() == [3]
    assert "Over 1990, 1992-1993," in summary.finding


def test_a_thin_strategy_joins_one_of_its_own_gear_before_a_smaller_one():
    rows = steady(vessels="abcd") + steady(gear=MIDWATER, PWH=9) + trip("e", "1990-06-01", OFF=7)
    assert fit(rows).tables["strategies"]["includes"].tolist() == ["DT+NF", "PW"]
    one_of_each = steady(vessels="a") + steady(vessels="b", gear=MIDWATER) + steady(vessels="c", gear=SHRIMP)
    assert fit(one_of_each).tables["strategies"]["includes"].tolist() == ["DT+PY+SH"]


def test_a_thin_year_of_a_species_is_averaged_with_the_next():
    rows = steady(YEARS) + steady([1992], SHS=1, price=1) + trip("001", "1991-01-15", SHS=6, price=7)
    summary = fit(rows)
    sharks = summary.tables["landings"].query("species_group == 'SHS'")
    assert sharks[["year", "kg_per_trip", "price"]].to_numpy().tolist() == [[1991, 1, 4], [1992, 1, 4]]
    assert warned(summary, "SHS of DT (1991-1992)")


def test_a_rare_species_counts_as_another_but_not_as_canary():
    rare = trip("001", "1990-01-15", HMS=6)
    assert landed(fit(steady() + rare)).to_dict() == pytest.approx({"CAN": 60, "DTS": 6006})
    summary = fit(steady() + rare + steady(OTH=1))
    assert landed(summary).to_dict() == pytest.approx({"CAN": 60, "DTS": 6000, "OTH": 12})
    assert warned(summary, "HMS of DT counted as OTH")


def test_thin_sub_fleets_are_pooled_so_that_subtraction_gives_no_vessels_trips():
    """Were 001's shrimp trip in the pooled sub-fleet, it would be SH's 9 trips less the 8 of the sub-fleet SH."""
    shrimpers = steady(vessels="abcd", gear=SHRIMP, SHR=9)
    summary = fit(steady() + shrimpers + trip("001", "1990-06-01", SHRIMP, SHR=9))
    table = summary.tables["sub_fleets"]
    assert table[["sub_fleet", "strategies", "vessels", "pooled"]].to_numpy().tolist() == [
        ["SH", "SH", 5, True],
        ["pooled", "DT", 3, True],
    ]
    assert table["capacity"].tolist() == pytest.approx([1.05 * 3.5 * 9, 1.05 * 3.5 * 6])
    assert "vessels" not in summary.tables["strategies"]
    assert warned(summary, "the smallest sub-fleets, in 1990")


def test_every_strategy_of_every_sub_fleet_has_three_vessels():
    random = np.random.default_rng(3)
    cells = pd.MultiIndex.from_product([range(40), range(25), ["DT", "SR", "PW", "SH"]]).to_frame(index=False)
    trips = cells.set_axis(["year", "vessel", "strategy"], axis=1)[random.random(len(cells)) < 0.35]
    assigned = assign_sub_fleets(trips[~is_thin(trips, ["year", "strategy"])])
    assert len(assigned) == (~is_thin(trips, ["year", "strategy"])).sum()
    assert not is_thin(assigned, ["year", "sub_fleet", "strategy"]).any()
    moved = assigned[assigned["pooled"] & (assigned["sub_fleet"] != "pooled")]
    assert len(moved)
    assert all(row.strategy in row.sub_fleet for row in moved.itertuples())


@pytest.mark.slow
@settings(max_examples=15)
@given(
    st.lists(
        st.tuples(
            st.integers(0, 4),
            st.sampled_from([f"{year}-06-0{day}" for year in (1990, 1991, 1992) for day in (1, 2)]),
            st.sampled_from([MIDWATER, SHRIMP]),
            st.sampled_from(["CAN", "DTS", "HMS", "OTH"]),
        ),
        min_size=10,
        max_size=60,
    )
)
def test_no_figure_is_drawn_from_fewer_than_three_vessels_and_no_weight_is_lost(extra):
    """Vessel v is paid 100^v a row, so a cell's revenue, written in base 100, shows the vessels behind it."""
    rows = [(vessel, f"{year}-01-01", SHRIMP, "SHR") for vessel in range(3) for year in (1990, 1991, 1992)] + extra
    summary = fit([(*row, 1000, 100 ** row[0]) for row in rows])
    tables = summary.tables
    cells = tables["landings"].merge(tables["strategies"], on=["year", "strategy"])
    cells["revenue"] = cells.eval("kg_per_trip * trips * price")
    revenue = cells.groupby(["strategy", "species_group", "price"])["revenue"].sum().round().to_numpy(np.int64)
    assert np.count_nonzero(revenue[:, None] // 100 ** np.arange(5) % 100, axis=1).min() >= 3
    assert tables["sub_fleets"]["vessels"].min() >= 3
    assert landed(summary).sum() == pytest.approx(1000 * len(rows))
    assert not list(fleet_problems(*(TABLES[name].read(tables[name]) for name in list(TABLES)[:4])))


@pytest.mark.slow
def test_the_run_folder_holds_the_hash_and_no_vessel(tmp_path, run):
    vessels = [f"ZQX{number}" for number in range(4)]
    rows = steady(YEARS, vessels[:3]) + trip(vessels[3], "1991-06-01", MIDWATER, price=3.21789, PWH=54321)
    frame(rows).to_csv(path := tmp_path / "tickets.csv", index=False)
    results = run({"experiment": NAME, "tickets": str(path)}, report=True)
    assert hashlib.sha256(path.read_bytes()).hexdigest() in (results.folder / "config.yaml").read_text()
    assert not results.summary["landings"]["demonstration"].any()
    for file in (file for file in results.folder.rglob("*") if file.suffix in (".parquet", ".csv", ".json", ".yaml")):
        text = pd.read_parquet(file).to_csv() if file.suffix == ".parquet" else file.read_text(encoding="utf-8")
        assert not any(secret in text for secret in ("ZQX", "3.21789", "54321.0", "1991-06-01")), file
    page = (results.folder / "report.html").read_text(encoding="utf-8")
    assert "Pooled so that" in page
    assert not any(vessel in "".join(part for part in page.split('"') if "base64" not in part) for vessel in vessels)


def test_a_fleet_with_no_regression_still_feeds_canary_retrospective(tmp_path, run):
    frame(steady([1981, 1982])).to_csv(tmp_path / "tickets.csv", index=False)
    fitted = run({"experiment": NAME, "tickets": str(tmp_path / "tickets.csv")})
    assert fitted.summary["canary_rates"].empty
    tables = {name: str(fitted.folder / "summary" / f"{name}.csv") for name in TABLES}
    results = run({"experiment": "canary_retrospective", "replicates": 0, "scenarios": ["data_rich"]}, tables)
    assert results.summary["years"].query("year >= 1981")["catch"].tolist() == pytest.approx([1.05 * 0.06] * 4)
