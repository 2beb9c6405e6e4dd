import numpy as np
import pandas as pd
import pytest

import fishsim
from fishsim.core import batches
from fishsim.experiments.dbsra.outputs import ESTIMATES, PRIORS
from fishsim.experiments.dbsra.summary import quantities_of
from fishsim.verification import verify
from tests.support import config_of, refusal


def history(*catches, first=2000):
    return pd.DataFrame({"year": range(first, first + len(catches)), "catch": catches})


@pytest.mark.slow
def test_cowcod_quantiles(run, shared):
    cowcod = {
        "catch_history": str(shared("data/dbsra/cowcod_catch.csv")),
        "age_at_maturity": 11,
        "natural_mortality.median": float(np.exp(-2.9)),
        "depletion_year": 2009,
        "largest_k": 15_000,
        "draws": 40_000,
    }
    ofl = run("dbsra", cowcod).summary["quantities"].set_index("quantity").loc["ofl"]
    assert ofl[["q025", "median", "q975"]].tolist() == pytest.approx([38.3, 89.0, 179.7], rel=0.03)


@pytest.mark.slow
def test_fixed_priors_give_the_closed_form_and_draw(run):
    fixed = {"natural_mortality.log_sd": 0, "fmsy_over_m.log_sd": 0, "bmsy_over_k.sd": 0, "depletion.sd": 0}
    results = run("dbsra", fixed | {"catch_history": history(10, 20, 30), "draws": 3}, report=True)
    rate = 0.8 / 1.8 * (1 - np.exp(-0.108))
    medians = results.summary["quantities"].set_index("quantity")["median"]
    assert medians[["k", "bmsy", "msy", "ofl"]].tolist() == pytest.approx([100, 40, 40 * rate, 40 * rate])
    assert results.summary["years"]["biomass_median"].tolist() == pytest.approx([100, 90, 70, 40])
    assert "none before 2003" in " ".join(results.manifest["warnings"])


def test_more_draws_leave_the_first_unchanged(run):
    few, many = (run("dbsra", {"draws": draws}).results["draws"] for draws in (300, 5100))
    pd.testing.assert_frame_equal(few, many[:300], check_exact=True, check_dtype=False)
    assert many["depletion"].is_unique


def test_rejected_draws_are_counted_warned_of_and_left_out(run):
    results = run("dbsra", {"draws": 1000, "largest_k": 60_000})
    draws, counts = results.results["draws"], results.summary["outcomes"].set_index("outcome")["draws"]
    assert counts.sum() == 1000
    assert counts["accepted"] == draws["k"].notna().sum() == draws["rejected_in"].isna().sum()
    assert draws["k"].max() <= 60_000
    assert f"in {counts['missed_depletion']} no allowed K gives the depletion" in results.manifest["warnings"][0]


def test_a_nearly_unfished_stock_is_said_to_have_no_usable_limit(run):
    assert "no basis for a limit" in run("dbsra", {"draws": 500, "depletion.mean": 0.95}).manifest["warnings"][0]
    assert run("dbsra", {"draws": 500}).manifest["warnings"] == []


def test_nearly_all_draws_rejected_names_the_year_and_cause(run):
    changes = {"catch_history": history(10, 10, 10, 5000, 10), "depletion_year": 2003, "draws": 100}
    with pytest.raises(fishsim.InputError, match=r"100 of 100 draws.*took the whole stock.*start of 2004"):
        run("dbsra", changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"catch_history": history(1, 2, 3, 4).drop(index=[1, 2])}, "no catch for 2001 and 2002"),
        ({"catch_history": history(0, 0)}, "every catch is zero"),
        ({"catch_history": history(0, 5, 5), "depletion_year": 2001}, "from 2002, after the first catch, to 2003"),
        ({"depletion_year": 1982}, "depletion_year: found 1982"),
        ({"depletion": {"mean": 0.1, "sd": 0.4}}, "keep it below 0.3"),
    ],
)
def test_bad_input(changes, message):
    assert message in refusal("dbsra", changes)


@pytest.mark.slow
def test_median_error_of_a_normal_sample():
    sample = np.random.default_rng(0).standard_normal(1_000_000)
    draws = pd.DataFrame({column.name: sample for column in (*ESTIMATES, *PRIORS)}, copy=False)
    error = quantities_of({"draws": draws}, len(sample)).loc["ofl", "median_se"]
    assert error == pytest.approx(np.sqrt(np.pi / 2 / len(sample)), rel=0.05)


def test_summaries_from_many_batches_are_those_of_one(run, monkeypatch):
    changes = {"draws": 1000, "largest_k": 60_000}
    whole = run("dbsra", changes)
    monkeypatch.setattr(batches, "BATCH_ROWS", 130)
    batched = run("dbsra", changes)
    for name in whole.summary:
        pd.testing.assert_frame_equal(batched.summary[name], whole.summary[name], rtol=1e-12)
    assert batched.manifest["warnings"] == whole.manifest["warnings"]


def test_another_stock_is_told_every_value_that_is_still_canarys(run):
    rising = history(*np.linspace(1, 300, 60))
    results = run("dbsra", {"catch_history": rising, "draws": 300, "natural_mortality.median": 0.1})
    (warning,) = results.manifest["warnings"]
    assert "for age_at_maturity (8), fmsy_over_m (0.8), bmsy_over_k (0.4) and depletion (0.4)." in warning
    assert "age_at_maturity" in results.assumed_inputs
    assert "canary rockfish" in results.manifest["finding"]
    own = {"age_at_maturity": 5, "natural_mortality.median": 0.1, "fmsy_over_m.median": 1, "bmsy_over_k.mean": 0.3}
    assert config_of("dbsra", own | {"catch_history": rising, "depletion.mean": 0.5}).borrowed_keys == []


def test_a_heavy_start_is_warned_of_with_what_the_missing_years_would_do(run):
    whole = history(*np.linspace(0, 100, 21)[1:], *[100] * 25)
    full, cut = (run("dbsra", {"catch_history": rows, "draws": 500}) for rows in (whole, whole[20:]))
    limits = [one.summary["quantities"].set_index("quantity").loc["ofl", "median"] for one in (full, cut)]
    assert f"would be {limits[0] / limits[1] - 1:.0%} higher" in cut.manifest["warnings"][-1]
    assert "heavy catches" in cut.manifest["finding"]
    assert "heavy catches" not in " ".join([full.manifest["finding"], *full.manifest["warnings"]])


def test_claim_holds():
    assert [verdict.status for verdict in verify("dbsra")] == ["calibrated"]
