"""The calibration: on a simulated truth, on Oregon's real seasons, and on tables that it cannot fit."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import fishsim
from fishsim.experiments.dungeness_season.config import OREGON_FLEXIBILITY, SeasonConfig
from fishsim.fisheries.dungeness.calibration import LandingsModel, abundance_of, modelled_means, observed_means
from fishsim.fisheries.dungeness.fishery import build_fishery
from tests.dungeness_closure.direct import summary_of
from tests.dungeness_season import SMALL, plain
from tests.support import refusal

NAME = "dungeness_season"
DEFAULT = SeasonConfig()
MONTHS = [12, *range(1, 9)]
OPENED = dict(zip(range(2008, 2015), ["Dec 1"] * 4 + ["Dec 15", "Dec 29", "Dec 15"], strict=True))
"""Of the seasons that the shipped means are of, by the year in which they ended."""


def table(pounds, months=MONTHS, **columns):
    return pd.DataFrame({"month": months[: len(pounds)], "pounds": pounds, **columns})


def ratios(summary):
    return summary.tables["landings"].query("observed > 0").set_index("month").eval("modelled / observed")


@pytest.fixture(scope="module")
def oregon(shared):
    rows = pd.read_csv(shared("data/dungeness/monthly_landings.csv")).rename(columns={"landings_lb": "pounds"})
    return rows.assign(opened=rows["season"].str[-4:].astype(int).map(OPENED))


@pytest.mark.slow
def test_every_month_is_within_a_factor_of_1_6():
    found = ratios(summary_of(NAME, SMALL))
    assert list(found.index) == MONTHS
    assert found.between(1 / 1.6, 1.6).all()


def test_the_fit_is_scipys_least_deviance():
    fishery, seasons = build_fishery(DEFAULT), DEFAULT.fitted_seasons
    model, observed = LandingsModel(DEFAULT, fishery, seasons, 4), observed_means(seasons)[:9]

    def deviance(logs):
        modelled = modelled_means(seasons, model.pounds(np.exp(logs[0]), np.exp(logs[1:]))[0][0])[:9]
        return np.sum(observed * np.log(observed / modelled) - observed + modelled)

    best = optimize.minimize(deviance, np.log([1e-6, 1e8]), method="Nelder-Mead")
    ours = abundance_of(DEFAULT, fishery)
    assert [ours.catchability, ours.mean_recruitment] == pytest.approx(np.exp(best.x), rel=1e-3)
    assert ours.recruitment.high == pytest.approx(2 * ours.recruitment.low)


@pytest.mark.parametrize(
    ("catchability", "recruits", "opening_month", "opens"),
    [(3e-6, 4e7, 12, 1), (6e-7, 2e8, 12, 7), (2.5e-6, 5e6, 11, 3)],
    ids=["Oregon", "a January opening", "a small November fishery"],
)
def test_the_fit_recovers_a_simulated_truth(catchability, recruits, opening_month, opens):
    truth = SeasonConfig(catchability=catchability, calibrate=False, initial_biomass=recruits / 3)
    weekly = plain.chain(truth, [recruits] * 6, range(opens, 38))[-1]["catch"]
    days = pd.date_range(f"2001-{opening_month}-01", periods=364)
    monthly = pd.Series(weekly.repeat(7) / 7).groupby(days.month).sum().loc[lambda pounds: pounds > 0]
    landings = pd.DataFrame({"month": monthly.index, "pounds": monthly, "opened": f"{days[7 * opens - 7]:%b %d}"})
    summary = summary_of(NAME, SMALL | {"landings": landings, "opening_month": opening_month})
    fitted = summary.tables["calibration"].iloc[0]
    assert [fitted["catchability"], fitted["recruitment_high"] * 0.75] == pytest.approx([catchability, recruits], 0.01)
    assert ratios(summary).between(0.98, 1.02).all()
    assert "fleets and prices still describe Oregon" in " ".join(summary.warnings)


def test_the_shipped_means_are_those_of_the_real_seasons(oregon):
    real = oregon.dropna(subset="opened").groupby("month")["pounds"].mean().round(-3)
    assert DEFAULT.landings.frame.astype({"month": int}).set_index("month")["pounds"].to_dict() == real.to_dict()


def test_real_seasons_that_were_fitted_and_those_that_were_not(oregon):
    others = list(oregon.loc[oregon["opened"].isna(), "season"].unique())
    summary = summary_of(NAME, SMALL | {"landings": oregon, "held_out": others})
    seasons = summary.tables["season_fit"]
    assert seasons.groupby("fitted").size().to_dict() == {False: 4, True: 7}
    assert list(seasons["opening_guessed"]) == list(~seasons["fitted"])
    misplaced = seasons.groupby("fitted")["misplaced_percent"].mean()
    assert misplaced[True] < 10 < misplaced[False] < 20
    assert f"{misplaced[False]:.0f}% of the catch in the wrong month in the 4 seasons held out" in summary.limit
    assert ratios(summary).between(1 / 1.6, 1.6).all()

    changed = oregon.assign(pounds=oregon["pounds"].mask(oregon["opened"].isna(), 1e6))
    again = summary_of(NAME, SMALL | {"landings": changed, "held_out": others})
    assert again.tables["calibration"].equals(summary.tables["calibration"])


def test_the_agencys_file_runs_as_it_is(shared):
    source = {"path": str(shared("data/dungeness/monthly_landings.csv")), "columns": {"pounds": "landings_lb"}}
    summary = summary_of(NAME, SMALL | {"landings": source})
    assert "2012-2013 31 Dec" in " ".join(summary.warnings)  # it opened at the end of December
    assert ratios(summary).between(1 / 2, 2).all()


def test_the_price_flexibility_is_that_of_the_real_landings(oregon):
    """Log price on log pounds, with an effect for each month and each season."""
    rows = oregon.query("value_usd > 0")
    effects = pd.get_dummies(rows[["month", "season"]].astype(str), dtype=float)
    design = np.column_stack([np.log(rows["pounds"]), effects])
    slope = np.linalg.lstsq(design, np.log(rows["value_usd"] / rows["pounds"]))[0][0]
    assert slope == pytest.approx(OREGON_FLEXIBILITY, abs=0.005)


def test_a_washington_season_opens_late_and_runs_into_september():
    """Made-up figures, of the shape of that state's."""
    pounds = 1e3 * np.array([6500, 3100, 1100, 520, 260, 110, 90, 60, 30])
    names = ["Jan", "February", "Mar", "Apr", "May", "June", "Jul", "Aug", "Sept"]
    summary = summary_of(NAME, SMALL | {"landings": table(pounds, names)})
    assert summary.tables["landings"].iloc[0].tolist() == [12, 0, 0]
    assert ratios(summary)[:3].between(1 / 1.6, 1.6).all()
    warnings = " ".join(summary.warnings)
    assert "September are left out" in warnings and "guessed from the landings: 1 Jan" in warnings


def test_a_month_without_landings_was_closed_and_a_poor_fit_is_named():
    summary = summary_of(NAME, SMALL | {"landings": table(1e3 * np.array([9000, 4000, 0, 1200, 600, 900]))})
    assert summary.tables["landings"].set_index("month").loc[2, "modelled"] == 0
    assert "more than a factor of 1.6" in " ".join(summary.warnings)
    assert "at worst, in May" in summary.limit


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"landings": table([0, 0, 0])}, "it has no landings"),
        ({"landings": table([9e6, 4e6])}, "3 months or more, and it has 2"),
        ({"landings": table([1e6] * 9)}, "do not fall through the season"),
        ({"landings": table(np.arange(1, 10) * 1e6)}, "do not fall through the season"),
        ({"landings": table([5e6, 6e6, 2e6, 1e6], [11, 12, 1, 2])}, "most of them in November. Set opening_month"),
        ({"landings": table([9e6, 4e6, -1])}, "row 4"),
        ({"landings": table([9e6, 4e6, 1e6], [12, 1, 13])}, "found '13', but a month is 1 to 12"),
        ({"landings": table([9e6, 4e6, 1e6], ["12", "Dec", "1"])}, "December is given twice"),
        ({"landings": table([9e6, 4e6, 1e6], opened="late")}, "a date is written like"),
        ({"landings": table([9e6, 4e6, 1e6], opened="Nov 15")}, "it opened on 15 Nov, outside"),
        ({"landings": table([9e6, 4e6, 1e6, 5e5], opened="Jan 15")}, "before it opened on 15 Jan"),
        ({"landings": table([9e6, 4e6, 1e6], opened=["Dec 1", "Dec 8", None])}, "differs from another row"),
        ({"landings": table([9e6, 4e6, 1e6], season="2020"), "held_out": [2020]}, "leaves no season to fit"),
        ({"landings": table([9e6, 4e6, 1e6], season="2020"), "held_out": ["2021"]}, "'2021' is not a season"),
        ({"handling_mortality.legal": 0}, "cannot be fitted"),
        ({"fleets": DEFAULT.fleets.frame.assign(vessels=0)}, "cannot be fitted"),
    ],
)
def test_landings_that_cannot_be_fitted_are_refused_before_computing(changes, words):
    assert words in refusal({"experiment": NAME}, changes)


def test_landings_that_fall_too_slowly_for_any_catchability_stop_the_run():
    with pytest.raises(fishsim.InputError, match="fall more slowly than any catchability"):
        summary_of(NAME, SMALL | {"landings": table(1e6 * np.linspace(2, 1, 9))})
