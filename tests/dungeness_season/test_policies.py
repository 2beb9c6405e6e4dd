"""The rules of a season, against the plain version, and what a run says of them."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fishsim.experiments.dungeness_season.config import SeasonConfig
from fishsim.experiments.dungeness_season.figures import figures
from fishsim.fisheries.dungeness.chains import draw_recruitment
from fishsim.fisheries.dungeness.dates import season_day, season_span
from fishsim.plugin import Streams
from fishsim.report.style import render
from tests.dungeness_closure.direct import results_of, summary_of
from tests.dungeness_season import SMALL, plain
from tests.support import refusal

NAME = "dungeness_season"
CONFIG = {"experiment": NAME}


def day(week, weekday):
    return f"{date(2001, 12, 1) + timedelta(weeks=week - 1, days=weekday):%b %d}"


def with_policy(**rules):
    return {"policies": {"status_quo": {}, "mine": rules}}


@pytest.fixture(scope="module")
def default(run):
    return run(CONFIG, {"replicates": 4, "seasons": 10})


@settings(max_examples=12)
@given(st.integers(0, 10**6))
def test_any_mix_of_rules_equals_the_plain_version(seed):
    random = np.random.default_rng(seed)
    opens, first, last, closes = np.sort(random.choice(range(1, 38), 4, replace=False)).tolist()
    cut, share = int(random.integers(1, closes)), random.uniform(0.1, 1)
    weekday = random.integers(0, 7, 5).tolist()
    rules = {
        "opens": day(opens, weekday[0]),
        "closed": [f"{day(first, weekday[1])} – {day(last, weekday[2])}"],
        "closes": day(closes, weekday[3]),
        "pot_limit": {"from": day(cut, weekday[4]), "share": share},
    }
    config = SeasonConfig(
        **with_policy(**rules),
        **{"replicates": 2, "seasons": 1, "burn_in": 1, "calibrate": False},
        price_flexibility=random.uniform(-0.5, 0),
        pot_elasticity=random.uniform(0, 1),
        summer_limit=random.uniform(200, 2000),
        summer_limit_week=int(random.integers(25, 38)),
    )
    recruitment = draw_recruitment(config, config.recruitment, [1], Streams(config.seed))[:, 0]
    reference = plain.chain(config, recruitment, range(1, 38))
    open_weeks = [*range(opens, first), *range(last + 1, closes + 1)]
    theirs = plain.chain(config, recruitment, open_weeks, cut, share, reference)[1]
    fixed_prices = plain.chain(config, recruitment, open_weeks, cut, share)[1]

    ours = {
        name: table.query("replicate == 1 and policy == 'mine'")
        for name, table in results_of(NAME, config).items()
        if "policy" in table
    }
    np.testing.assert_allclose(ours["fleets"]["profit"], theirs["profit"], rtol=1e-5, atol=1e-3)
    for name in ("catch", "lines"):
        np.testing.assert_allclose(ours["weeks"][name], theirs[name], rtol=1e-5, atol=1e-3)
    totals, base = ours["policies"].iloc[0], reference[1]["profit"].sum()
    assert totals["spring_lines"] == pytest.approx(theirs["lines"][17:].sum(), rel=1e-5)
    assert totals["profit_change"] == pytest.approx(theirs["profit"].sum() - base, abs=1e-6 * base)
    assert totals["fixed_price_change"] == pytest.approx(fixed_prices["profit"].sum() - base, abs=1e-6 * base)


def test_a_late_opening_costs_money_only_because_prices_respond(default):
    late = default.summary["policies"].set_index("policy").loc["late_opening"]
    assert late["profit_change"] < 0 < late["fixed_price_change"]
    assert late["catch_percent"] < 0 < late["spring_lines_percent"]
    assert "One sign rests on the price response: if prices did not follow the catch, late opening" in default.finding
    assert not default.warnings


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"price_flexibility": 0}, "at Oregon's price flexibility of -0.16, late opening would lose"),
        ({"price_flexibility": -0.03}, "at Oregon's price flexibility of -0.16, late opening would lose"),
        (with_policy(closes="May 3"), "Each sign is the same at a price flexibility of 0 as at -0.16"),
        ({"policies": {"status_quo": {}}}, "No other policy was tried"),
        (with_policy(), "mine changes nothing. Spring lines in the water barely change"),
        (
            {"policies": {"status_quo": {}} | {str(week): {"opens": day(week, 0)} for week in range(2, 7)}},
            "Of the 5 other policies, at best",
        ),
        (with_policy(closes="Mar 1") | {"reference": "mine"}, "no lines in the water in spring"),
        ({"calibrate": False}, "is not fitted to the real landings"),
    ],
)
def test_finding_suits_the_config(changes, words):
    assert words in summary_of(NAME, SMALL | changes).whole_finding


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (with_policy(closes="Jun 15"), "15 Jun in mine acts as 21 Jun"),
        ({"reference": "late_opening"}, "status_quo fishes 4 weeks in which the reference is closed"),
        (with_policy(opens="Jan 5") | {"pot_elasticity": 0.5}, "no policy has a pot_limit"),
        ({"catchability": 2e-6}, "set calibrate: false"),
    ],
)
def test_warnings_suit_the_config(changes, words):
    assert words in " ".join(summary_of(NAME, SMALL | changes).warnings)


def test_each_date_is_given_its_week_and_the_tables_add_up(default):
    assert list(default.summary["dates"]["week"]) == [5, 9, 12, 18, 28]
    policies, weeks = default.summary["policies"].set_index("policy"), default.summary["weeks"]
    for table, columns in ((default.summary["fleets"], ["profit", "profit_change"]), (weeks, ["profit", "catch"])):
        np.testing.assert_allclose(table.groupby("policy", sort=False)[columns].sum(), policies[columns], atol=1e-3)
    closed = weeks.query("week <= 37 and catch == 0").groupby("policy")["week"].agg(["min", "max"])
    assert closed.T.to_dict("list") == {"early_closure": [29, 37], "late_opening": [1, 4], "toxin_closure": [9, 12]}


def test_rules_that_mean_the_same_give_the_same_season():
    policies = {
        "status_quo": {},
        "spelt_out": {"opens": "1 December", "closes": "Aug 14", "pot_limit": {"share": 1}},
        "late": {"opens": date(2025, 12, 29)},
        "closed_at_first": {"closed": "Dec 1-28"},
        "early": {"closes": "Mar 29"},
        "no_pots": {"pot_limit": {"from": "Mar 30", "share": 0}},
    }
    rows = summary_of(NAME, SMALL | {"policies": policies}).tables["policies"].set_index("policy")
    columns = ["profit", "catch", "spring_lines"]
    for first, second in (("status_quo", "spelt_out"), ("late", "closed_at_first"), ("early", "no_pots")):
        assert list(rows.loc[first, columns]) == list(rows.loc[second, columns])


def test_more_replicates_leave_the_first_one_unchanged():
    first, second = (results_of(NAME, SeasonConfig(**SMALL | {"replicates": count})) for count in (1, 22))
    for name in ("policies", "fleets", "weeks"):
        pd.testing.assert_frame_equal(first[name], second[name].query("replicate == 0"), check_exact=True)


@pytest.mark.parametrize(
    "text", ["Jan 5", "jan. 5", "5 January", "5-Jan", "January 5th, 2026", "2026-01-05", "2026/1/5"]
)
def test_dates_are_read_as_people_write_them(text):
    assert (season_day(text, 12), season_day(text, 1)) == (35, 4)


def test_a_day_above_12_tells_the_order_of_a_date_in_numbers():
    assert season_day("12/16/2025", 12) == season_day("16.12.2025", 12) == 15


@pytest.mark.parametrize(
    "text", ["Jan 5 – Jan 26", "Jan 5-Jan 26", "5 Jan to 26 Jan", "Jan 5—26", "2026-01-05 - 2026-01-26", "5-Jan-26-Jan"]
)
def test_spells_are_read_as_people_write_them(text):
    assert season_span(text, 12) == (35, 56)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            with_policy(closed=["Sep 1 - Sep 20"]),
            "mine.closed.0: 1 Sep is outside the season, 1 Dec to 16 Aug",
        ),
        (with_policy(opens="Nov 15"), "15 Nov is outside the season"),
        (with_policy(opens="Mar 1", closed=["Feb 1 - Feb 9"]), "runs outside this policy's season, 1 Mar to 16 Aug"),
        (with_policy(opens="Mar 1", closes="Jan 5"), "policies.mine.closes: 5 Jan is before the opening, 1 Mar"),
        (with_policy(closed=["Feb 9 - Feb 1"]), "ends before it starts"),
        (with_policy(closed=["Dec 1 - Aug 14"]), "leaves no week open"),
        (with_policy(closed=["Feb 9"]), "two dates"),
        (with_policy(pot_limit={"from": "Apr 1", "share": 80}), "policies.mine.pot_limit.share"),
        (with_policy(pot_limit={"from": "Apr 1", "share": -0.2}), "policies.mine.pot_limit.share"),
        (with_policy(closes="Mar 1", pot_limit={"from": "Apr 1", "share": 0.8}), "after the last open day"),
        (with_policy(opens="Feb 30"), "February has no day 30"),
        (with_policy(opens="01/02/2026"), "a date is written like Dec 29"),
        (with_policy(opens=5), "a date is written like Dec 29"),
        (with_policy(open="Jan 5"), "did you mean 'opens'"),
        ({"reference": "statusquo"}, "did you mean 'status_quo'"),
        ({"spring_starts": "Oct 1"}, "outside the season"),
        ({"price_flexibility": 0.16}, "price_flexibility"),
    ],
)
def test_a_policy_that_makes_no_season_is_refused(changes, words):
    assert words in refusal(CONFIG, changes)


@pytest.mark.slow
def test_figures_draw_many_policies_with_hostile_names_and_no_catch():
    policies = {name: {"opens": day(week, 0)} for week, name in enumerate(["status_quo", "_a", r"$\frac{", *"bcde"], 1)}
    summary = summary_of(NAME, SMALL | {"policies": policies, "calibrate": False, "catchability": 0})
    assert [render(plot)[1:4] for plot in figures(summary.tables, {})] == [b"PNG"] * 4
