"""Regulations as people write them, and what is refused."""

import numpy as np
import pandas as pd
import pytest

from fishsim.experiments.chesapeake_policy.regulations import TABLE_1, Regulation
from fishsim.runner.plan.study import prepare
from tests.support import ROOT, config_of, refusal

NAME = "chesapeake_policy"


@pytest.mark.parametrize(
    "season",
    [
        "Apr 1 – May 31, Sep 5 – Oct 2",
        "Apr 1-May 31; Sept. 5—Oct 2",
        "5 September to 2nd October, 1 april through 31 MAY",
        "Apr\u00a01 -- May31 ,  Sep 05 − Oct 2",
        ["April 1st - May 31", "Sep 5 – Oct 2"],
    ],
)
def test_spellings_of_one_season(season):
    assert Regulation(female_season=season).female_season == "Apr 1 – May 31, Sep 5 – Oct 2"


def test_a_few_lines_add_a_regulation_to_table_1(tmp_path):
    lines = [
        f"experiment: {NAME}",
        "regulations:",
        "  mine:",
        "    male_season: Apr 1 – May 31",
        "    soft_minimum: 95 mm",
    ]
    (tmp_path / "mine.yaml").write_text("\n".join(lines), encoding="utf-8")
    named = prepare(tmp_path / "mine.yaml").config(0).named
    assert named == TABLE_1 | {"mine": Regulation(male_season="Apr 1 – May 31", soft_minimum=95)}


@pytest.mark.parametrize(
    ("config", "overrides"),
    [({}, {"regulations.2009MDRegs.soft_minimum": 80}), ({"regulations": {"2009MDRegs": {"soft_minimum": 80}}}, {})],
    ids=["set", "written"],
)
def test_changing_one_key_of_a_published_regulation_keeps_its_others(config, overrides):
    changed = prepare({"experiment": NAME} | config, overrides).config(0).named["2009MDRegs"]
    assert (changed.soft_minimum, changed.female_season) == (80, TABLE_1["2009MDRegs"].female_season)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("male_season", "Apr 31 – May 5", "'Apr 31' is impossible: April has days 1 to 30"),
        ("male_season", "Feb 29 – May 5", "February has days 1 to 28"),
        ("male_season", "Apr 0 – May 5", "'Apr 0' is impossible"),
        ("male_season", "Avril 1 – May 5", "'Avril 1' is not a date"),
        ("male_season", "4/1 – 5/31", "'4/1' is not a date"),
        ("male_season", "Apr 1", "is not a span of dates"),
        ("male_season", "", "is not a span of dates"),
        ("male_season", 5, "found 5, but it must be text"),
        ("male_season", None, "found nothing"),
        ("female_season", "Dec 1 – Mar 31", "split a season that runs over New Year: 'Jan 1 – Mar 31, Dec 1 – Dec 31'"),
        ("female_season", "Apr 1 – Jun 1, Jun 1 – Jul 1", "'Apr 1 – Jun 1' and 'Jun 1 – Jul 1' overlap"),
        ("female_season", "May 1 – May 2, Apr 1 – Jul 1", "overlap"),
        ("hard_minimum", -1, "found -1"),
        ("hard_minimum", "5 in", "found '5 in'"),
        ("hard_minimum", [127, 130, 133], "found [127, 130, 133]"),
        ("peeler_minimum", False, "found true or false"),
        ("peeler_minimun", 80, "did you mean 'peeler_minimum'?"),
    ],
)
def test_a_bad_regulation_is_refused_by_name(key, value, words):
    message = refusal(NAME, {"regulations.mine": {key: value}})
    assert f"regulations.mine.{key}: " in message
    assert words in message


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        (
            {"regulations.152_MaxFemCW.mature_female_minimum": 160},
            "152_MaxFemCW.mature_female_minimum: 160 mm is not below mature_female_maximum (152 mm)",
        ),
        ({"random_policies": 99}, "random_policies: 99 is too few for the regression"),
        ({"policy_ranges.hard_minimum": [135, 120]}, "hard_minimum: the minimum, 135, is above the maximum, 120"),
        ({"policy_ranges.start": "Apr 1 – Mar 15"}, "policy_ranges.start: 'Apr 1 – Mar 15' is reversed"),
        ({"policy_ranges.end": "Mar 20 – Dec 1"}, "policy_ranges.end: a season could run from Apr 1 to Mar 20"),
        ({"policy_ranges.end": "May 1 – Dec 1"}, "too short to hold a closure of 30 days"),
        ({"market.base_opening": "Mar 32"}, "market.base_opening: 'Mar 32' is impossible"),
        ({"market.substitution": 0}, "market.substitution: found 0"),
        ({"market.total_flexibility": -1}, "market.total_flexibility: found -1"),
        ({"regulations": {" ": {}}}, "regulations: a regulation has a blank name"),
        ({"reference": "2007MD"}, "reference: no regulation is called '2007MD'"),
        ({"effects_at": "No_Peeler"}, "effects_at: the peeler_minimum of 'No_Peeler' is forbidden"),
        ({"regulations.No_Peeler": None}, "regulations.No_Peeler: Table 1's regulations always run"),
    ],
)
def test_bad_keys_are_refused_by_name(overrides, words):
    assert words in refusal(NAME, overrides)


def test_the_default_total_flexibility_is_the_slope_in_the_bays_landings():
    years = pd.read_csv(ROOT / "configs" / "data" / "sav_chesapeake.csv").dropna()
    design = np.column_stack([np.log(years["harvest"]), years["year"], np.ones(len(years))])
    slope = np.linalg.lstsq(design, np.log(years["price"]))[0][0]
    assert config_of(NAME).market.total_flexibility == pytest.approx(slope, abs=5e-4)


def test_bad_tables_are_refused(tmp_path):
    config_of(NAME).flexibilities.frame.query("season != 'fall'").to_csv(tmp_path / "two.csv", index=False)
    assert "no row for fall/male_1/male_1" in refusal(NAME, {"flexibilities": tmp_path / "two.csv"})
    pd.DataFrame({"day_of_year": [1, 200], "temperature": [39, 82]}).to_csv(tmp_path / "fahrenheit.csv", index=False)
    assert "row 3, column 'temperature'" in refusal(NAME, {"water_temperature": tmp_path / "fahrenheit.csv"})
