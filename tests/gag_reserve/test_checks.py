"""What guards a user's own data: the fit that allows for noise, and the reading of periods."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from fishsim.plugin import band
from tests.support import config_of

CASES = Path(__file__).parent / "cases"
SETTINGS = {"chains": 2, "draws": 2500, "burn_in": 1500}


def logbooks(**truth):
    monthly = {"periods": 96, "reserve_after": 60, "r": 0.08, "process_sd": 0.01, "effort_spread": 0.4}
    records = config_of("surplus_production", {"periods_per_year": 12, "simulation": monthly | truth}).records()
    effort = records.catch / records.indices["index"][:96]
    return pd.DataFrame({"period": range(96), "harvest": records.catch, "effort": effort, "reserve": records.reserve})


@pytest.mark.slow
@pytest.mark.parametrize(("truth", "opening"), [({}, "NOISY DATA"), ({"season": 0.3}, "SEASONAL DATA")])
def test_noise_or_a_season_comes_first_and_withholds_the_verdict(run, truth, opening):
    finding = run({"experiment": "gag_reserve"}, SETTINGS | {"data": logbooks(**truth)}).finding
    assert finding.startswith(opening)
    assert "no verdict on the reserve: run surplus_production" in finding
    assert "with the reserve" not in finding


@pytest.mark.slow
def test_precise_data_keep_their_verdict(run):
    finding = run({"experiment": "gag_reserve"}, SETTINGS | {"data": str(CASES / "months_as_numbers.csv")}).finding
    assert "So growth rose with the reserve" in finding
    assert "allows for noise agrees" in finding


def series_of(name):
    return config_of("gag_reserve", {"data": str(CASES / f"{name}.csv")}).series()


def test_months_as_numbers_lose_no_step():
    series = series_of("months_as_numbers")
    assert series.used.all()
    assert list(series.period) == list(pd.date_range("2015-01-01", periods=36, freq="MS"))


def test_day_numbers_get_a_warning():
    assert "day numbers, starting on 2015-01-15" in " ".join(series_of("day_numbers").warnings())


def test_a_band_breaks_at_a_gap_but_not_on_an_uneven_axis():
    for x, pieces in ((series_of("gap_logbook").period, 2), (np.geomspace(1, 1000, 28), 1)):
        axes, ones = Figure().subplots(), np.ones(28)
        band(axes, x, ones, ones / 2, ones * 2)
        assert np.isnan(axes.lines[0].get_ydata()).sum() == pieces - 1
        assert len(axes.collections[0].get_paths()) == pieces
