import pytest

from fishsim.experiments.dungeness_closure.config import DungenessConfig
from tests.dungeness_closure import SMALL
from tests.dungeness_closure.direct import summary_of
from tests.support import refusal

CONFIG = {"experiment": "dungeness_closure"}
DEFAULT = DungenessConfig()


def warnings_of(changes):
    return " ".join(summary_of("dungeness_closure", SMALL | changes).warnings)


def edited(key, column, old, new):
    return {key: getattr(DEFAULT, key).frame.replace({column: {old: new}})}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"recruitment.low": 2e8}, ["recruitment.low", "above high", "lower it"]),
        ({"closure_weeks": []}, ["closure_weeks"]),
        ({"closure_weeks": [21, 54]}, ["closure_weeks", "53"]),
        ({"handling_mortality.soft_shell": 9}, ["handling_mortality.soft_shell", "9"]),
        ({"moult.soft_weeks": 0}, ["moult.soft_weeks"]),
        ({"catchability": -1e-7}, ["catchability"]),
        ({"revenue_floor": 0}, ["revenue_floor"]),
    ],
)
def test_bad_key_is_refused(changes, words):
    message = refusal(CONFIG, changes)
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("key", "row", "column", "value", "words"),
    [
        ("fleets", 0, "group", "crabel", "did you mean 'crable'"),
        ("fleets", 1, "vessels", -1, "-1"),
        ("fleets", 1, "fleet", "cr23", "cr23"),
        ("moult_schedule", 1, "last_week", 3, "before first_week"),
        ("moult_schedule", 1, "first_week", 17, "may not overlap"),
        ("moult_schedule", 2, "share", 5, "5"),
        ("other_fisheries", 3, "last_week", 2, "before first_week"),
        ("exit_hazard", 0, "term", "week_53", "unknown term 'week_53'"),
        ("exit_hazard", 0, "term", "lagged_revenue", "unknown term"),
        ("trips", 0, "term", "revenue", "lagged_revenue"),
        ("trips", 0, "estimate", 1e308, "estimate"),
    ],
)
def test_bad_cell_is_refused_by_row(tmp_path, key, row, column, value, words):
    frame = getattr(DEFAULT, key).frame
    frame.loc[row, column] = value
    frame.to_csv(tmp_path / "table.csv", index=False)
    message = refusal(CONFIG, {key: str(tmp_path / "table.csv")})
    assert "table.csv" in message and str(row + 2) in message.partition("table.csv")[2] and words in message, message


def test_inputs_without_effect_are_named():
    trips = DEFAULT.trips.frame.query("not (group == 'oa' and term == 'week_9')")
    others = DEFAULT.other_fisheries.frame.replace("salmon", "salmn")
    warnings = warnings_of({"trips": trips, "other_fisheries": others})
    assert "Group oa makes no trips in week 9" in warnings
    assert "salmn for saltun" in warnings


def with_tier(fleet, tier):
    fleets = DEFAULT.fleets.frame
    return {"fleets": fleets.assign(tier=fleets["tier"].mask(fleets["fleet"] == fleet, tier))}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (with_tier("sh5", 450), "behave as the lowest tier does: sh5 (tier 450)."),
        (with_tier("cr23", 250), "behave as the lowest tier does: cr23 (tier 250)."),
        (with_tier("st3", 30), "behave as the lowest tier does: st3 (tier 30)."),
        (with_tier("sh5", 200), "no effect: tier_500 of shrimp."),
        (edited("trips", "term", "tier_500", "tier_5000"), "no effect: tier_5000 of saltun and tier_5000 of shrimp"),
        (edited("exit_hazard", "term", "ratio_open_access", "ratio_open_acess"), "no effect: ratio_open_acess"),
        ({"trips": DEFAULT.trips.frame.assign(group=lambda rows: ["crabel", *rows["group"][1:]])}, "group crabel"),
        ({"opening_month": 1}, "set policies.NAME.opens in dungeness_season"),
        ({"fuel_price": 5}, "set cost_per_trip in fleets"),
        ({"initial_biomass": 9e7}, "set recruitment"),
        ({"summer_limit_week": 20}, "while summer_limit is null"),
        ({"averaged_weeks": 2}, "unless calibrate is true"),
        ({"calibrate": True, "catchability": 2e-6}, "replaces catchability"),
        ({"calibrate": True, "recruitment": {"low": 6e7}}, "replaces the level of recruitment"),
    ],
)
def test_a_name_that_matches_nothing_or_a_key_that_does_little_is_named(changes, words):
    assert words in warnings_of(changes)


def test_opening_month_changes_only_the_dates():
    usual, moved = (
        summary_of("dungeness_closure", SMALL | {"opening_month": month}).tables["closures"] for month in (12, 6)
    )
    assert usual.drop(columns="closure_date").equals(moved.drop(columns="closure_date"))
    assert (usual["closure_date"][0], moved["closure_date"][0]) == ("20 Apr", "19 Oct")


def test_no_other_fisheries_is_the_same_as_worthless_ones(run):
    others = DEFAULT.other_fisheries.frame
    empty, worthless = (run(CONFIG, SMALL | {"other_fisheries": one}) for one in (others[:0], others.assign(revenue=0)))
    assert empty.summary["closures"].equals(worthless.summary["closures"])
