import numpy as np
import pandas as pd
import pytest

import fishsim
from fishsim.verification import verify
from tests.gag_reserve import SMALL
from tests.gag_reserve.plain import equation_4
from tests.support import config_of, invoke, refusal

GAG = {"experiment": "gag_reserve"}
WIDE = {"r": [0, 2], "alpha": [0, 2], "gamma1": [0.1, 5], "gamma2": [0.1, 5]}


def table(**truth):
    series = config_of("gag_reserve", {"simulation": {"periods": 60, "reserve_after": 30} | truth}).series()
    return pd.DataFrame({name: getattr(series, name) for name in ("period", "harvest", "effort", "reserve")})


def warnings_of(results):
    return " ".join(results.manifest["warnings"])


@pytest.fixture(scope="module")
def default(run):
    return run(GAG)


def test_default_run_converges_and_recovers_table_1(default):
    posterior = default.summary["posterior"].set_index("parameter")
    assert posterior["r_hat"].max() < 1.01
    assert posterior[["ess", "ess_tail"]].min(axis=None) > 4000
    truth = pd.Series({"r": 0.08, "q": 0.005, "k": 0.032, "alpha": 0.3, "gamma1": 1.2, "gamma2": 0.95})
    assert ((posterior["mean"] - truth) / posterior["sd"]).abs().max() < 3
    assert list(posterior.loc[["carrying_capacity", "msy", "msy_reserve"], "truth"]) == pytest.approx([500, 10, 12])
    assert default.manifest["label"] == "Simulated data"
    assert "does not test" in default.manifest["finding"]
    assert "cannot test for no effect" in warnings_of(default)
    assert "cannot pin down" not in default.manifest["finding"]


def test_summaries_follow_from_the_draws(default):
    draws, posterior = default.results["draws"], default.summary["posterior"].set_index("parameter")
    yields = draws["r"] ** 2 * draws["gamma1"] / (4 * draws["q"] * draws["k"])
    assert list(posterior.loc["msy_reserve", ["q05", "median", "q95"]]) == pytest.approx(
        list(yields.quantile([0.05, 0.5, 0.95]))
    )
    assert np.isnan(posterior.loc["carrying_capacity", "mean"])

    series, fit, stock = config_of("gag_reserve").series(), default.summary["fit"], default.summary["stock"]
    predicted = equation_4(series.harvest, series.effort, series.reserve, *posterior["mean"][:6])
    np.testing.assert_allclose(fit["residual"], series.harvest[1:] - predicted, atol=0.01)
    assert fit["harvest"].between(fit["q05"], fit["q95"]).mean() == pytest.approx(0.9, abs=0.04)
    last = series.harvest[-1] / (draws["q"] * series.effort[-1] ** draws["alpha"] * draws["gamma2"])
    assert stock["median"].iloc[-1] == pytest.approx(last.median(), rel=0.01)


@pytest.mark.parametrize(
    ("gamma1", "gamma2", "words"),
    [
        (2, 0.8, "growth rose with the reserve, and catchability fell"),
        (0.6, 1.3, "growth fell with the reserve, and catchability rose"),
    ],
)
def test_finding_gives_the_direction_of_each_effect(run, gamma1, gamma2, words):
    results = run(GAG, SMALL | {"priors": WIDE, "simulation": {"gamma1": gamma1, "gamma2": gamma2}})
    assert words in results.manifest["finding"]
    effects = results.summary["effects"]
    assert list(effects["probability"]) == pytest.approx([float(gamma1 > 1), float(gamma2 < 1)], abs=0.01)
    assert list(effects["prior_probability"]) == pytest.approx([4 / 4.9, 0.9 / 4.9])
    assert not warnings_of(results)


@pytest.mark.slow
def test_yellowfin_is_fitted_and_its_limits_are_stated(run, shared):
    data = {"path": str(shared("data/surplus_production/yellowfin.csv"))}
    results = run(GAG, {"data": data | {"columns": {"period": "year", "harvest": "catch"}}})
    loose = results.manifest["finding"].partition("These data cannot pin down")[2]
    assert all(words in loose for words in ("growth", "catchability", "carrying capacity", "sustainable yield"))
    assert "no useful upper limit" in warnings_of(results)
    assert not results.summary["posterior"]["parameter"].str.contains("gamma|reserve").any()
    assert list(results.summary["stock"]["period"]) == list(range(1934, 1956))
    assert results.manifest["label"] == ""


def test_a_bound_that_cuts_the_posterior_is_reported(run):
    assert "presses on a prior bound (r at 0.07)" in warnings_of(run(GAG, SMALL | {"priors.r": [0, 0.07]}))


@pytest.mark.slow
def test_an_unconverged_fit_says_so_above_its_estimates(tmp_path):
    config = tmp_path / "short.yaml"
    config.write_text("experiment: gag_reserve\nsampler: gibbs\ndraws: 200\nburn_in: 50\n")
    shown = " ".join(invoke("run", config, "--out", tmp_path / "out", "--no-report").stdout.split())
    assert shown.index("NOT CONVERGED") < shown.index("Try sampler: collapsed") < shown.index("multiplies growth")
    assert "sizes the effects" not in shown


@pytest.mark.parametrize("sampler", ["collapsed", "gibbs"])
def test_priors_that_leave_no_likelihood_are_bad_input(run, sampler):
    with pytest.raises(fishsim.InputError, match="no computable likelihood"):
        run(GAG, SMALL | {"sampler": sampler, "priors.k": [0, 1e-30]})


@pytest.mark.parametrize("sampler", ["collapsed", "gibbs"])
@pytest.mark.slow
def test_the_smallest_run_ends_unconverged_with_its_report(run, sampler):
    results = run(GAG, {"sampler": sampler, "chains": 1, "draws": 10, "burn_in": 0}, report=sampler == "gibbs")
    assert results.manifest["finding"].startswith("NOT CONVERGED")


@pytest.mark.parametrize("sampler", ["collapsed", "gibbs"])
def test_a_gap_no_effort_and_an_empty_cell_drop_the_same_steps(run, sampler):
    data, settings = table(), SMALL | {"sampler": sampler, "noise_check": False}
    gap = run(GAG, settings | {"data": data.drop(index=9)})
    assert "drops 1 of the 58 steps" in warnings_of(gap)
    assert "a gap after 9" in warnings_of(gap)
    assert set(range(2, 61)) - set(gap.summary["fit"]["period"]) == {10, 11}
    for column, value, words in (
        ("effort", 0, "no effort in 10"),
        ("harvest", np.nan, "empty harvest or effort in 10"),
    ):
        other = run(GAG, settings | {"data": data.assign(**{column: data[column].mask(data.index == 9, value)})})
        assert words in warnings_of(other)
        np.testing.assert_allclose(other.results["draws"], gap.results["draws"], rtol=1e-4)


@pytest.mark.slow
def test_monthly_dates_in_any_order_fit_as_numbers_do(run):
    data = table()
    months = pd.date_range("1998-01-01", periods=60, freq="MS")
    settings = SMALL | {"noise_check": False}
    dated = run(GAG, settings | {"data": data.assign(period=months)[::-1]}, report=True)
    pd.testing.assert_frame_equal(dated.results["draws"], run(GAG, settings | {"data": data}).results["draws"])
    assert list(dated.summary["stock"]["date"]) == list(months)
    assert "gap" not in warnings_of(dated)


def test_data_with_no_error_are_fitted_with_a_warning(run):
    results = run(GAG, {"data": table(sigma=1e-15), "chains": 2, "draws": 1000, "noise_check": False})
    medians = results.summary["posterior"]["median"][:6]
    assert list(medians) == pytest.approx([0.08, 0.005, 0.032, 0.3, 1.2, 0.95], rel=1e-3)
    assert "intervals reflect rounding" in warnings_of(results)


@pytest.mark.slow
def test_a_sweep_over_seeds_counts_coverage(run):
    results = run(GAG, SMALL | {"simulation": {"periods": 60, "reserve_after": 30}}, vary={"seed": [1, 2, 3, 4]})
    sigma = results.summary["posterior"].query("parameter == 'sigma'")
    coverage = results.summary["coverage"].set_index("parameter")["coverage"]
    assert coverage["sigma"] == ((sigma["q05"] < 0.05) & (sigma["q95"] > 0.05)).mean()
    assert "Over 4 simulated data sets" in results.manifest["finding"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda data: data.assign(reserve=0), "column 'reserve': never changes"),
        (lambda data: data.assign(reserve=1), "or remove the column"),
        (lambda data: data.assign(effort=data["effort"] * (1 - data["reserve"])), "column 'reserve': never changes"),
        (lambda data: data.assign(effort=data["effort"].mask(data.index == 3, 1e-200)), "write 0 for no effort"),
        (lambda data: data.assign(effort=7), "column 'effort': never changes"),
        (lambda data: data.assign(harvest=7), "column 'harvest': never changes"),
        (lambda data: data[25:35], "too few periods: 10 rows make 9 steps"),
        (lambda data: data[:1], "too few periods"),
        (lambda data: data.assign(harvest=0), "too few periods"),
        (lambda data: data.assign(harvest=data["harvest"].mask(data.index == 3, -2)), "row 5, column 'harvest'"),
        (lambda data: data.assign(effort=data["effort"].mask(data.index == 3, -2)), "row 5, column 'effort'"),
        (lambda data: data.assign(period=data["period"].replace(5, 4.2)), "row 6, column 'period': 4.2 follows 4"),
    ],
)
def test_unusable_data_are_refused(change, words):
    assert words in refusal(GAG, {"data": change(table())})


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"priors.r": [1, 0.5]}, "priors.r: the low bound, 1, is not below the high bound, 0.5"),
        ({"priors.q": [0.1, 0.1]}, "priors.q: the low bound"),
        ({"priors.k": [-1, None]}, "cannot be negative"),
        ({"priors.gamma1": [0, None]}, "only q and k may have no upper bound"),
        ({"priors.alpha": "wide"}, "a prior is auto or [low, high]"),
        ({"priors.alpha": 0}, "a fixed value must be above 0"),
        ({"priors.alpha": [0, 50]}, "use 5 or less"),
        ({"simulation.reserve_after": 500}, "leaves no period with a reserve"),
        ({"simulation.sigma": 20}, "must stay above 0"),
    ],
)
def test_bad_keys_are_refused(overrides, words):
    assert words in refusal(GAG, overrides)


@pytest.mark.slow
def test_claims_fail_when_the_truth_is_changed():
    statuses = {one.claim: one.status for one in verify("gag_reserve", SMALL | {"simulation.alpha": 0.36})}
    assert statuses["True alpha, recovered"] == "failed"
    assert statuses["True gamma2, recovered"] == "reproduced"
    statuses = {one.claim: one.status for one in verify("gag_reserve", SMALL | {"simulation.gamma2": 1})}
    assert statuses["True gamma2, recovered"] == "failed"


def test_fixed_parameters_do_not_count_against_convergence(run):
    results = run(GAG, SMALL | {"priors": {"alpha": 0.3, "q": 0.005, "gamma2": 1}, "simulation.gamma2": 1})
    assert "catchability by 1 (fixed)" in results.finding
    assert results.manifest["label"] == "Simulated data"
    assert "presses" not in warnings_of(results)
