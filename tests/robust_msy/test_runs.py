"""Whole runs, as a user makes them."""

import json
import signal
import threading
import time
from contextlib import suppress

import casadi
import numpy as np
import pandas as pd
import pytest

import fishsim
from fishsim.experiments.robust_msy.config import RobustMsyConfig
from fishsim.experiments.robust_msy.observations import data_warnings
from fishsim.experiments.robust_msy.profile import Point, Profile
from fishsim.experiments.robust_msy.reference import Precision, by_lognormal, target
from fishsim.experiments.robust_msy.solver import Solver
from fishsim.experiments.robust_msy.summary import mohns_rho
from fishsim.experiments.robust_msy.yields import YieldCurve
from fishsim.fisheries.equilibrium import BLUE_CRAB
from fishsim.plugin import Streams
from tests.support import ROOT, command, config_of, refusal
from tools import simulated_crab_surveys as truth

QUICK = {
    "precaution": [0, 0.5, 0.9],
    "starts": 1,
    "omega_steps": 0,
    "retrospective_years": 0,
    "closed_loop": {"replicates": 0},
}
BEST_ONLY = {"precaution": [0], "target_f": None}
DREDGE = {
    "juveniles": {"stage": "recruits", "sex": "both", "error": "lognormal", "sd": 0.3},
    "adult_females": {"stage": "adults", "sex": "female", "error": "normal", "sd": 0.1, "catchability": 1},
    "adult_males": {"stage": "adults", "sex": "male", "error": "normal", "sd": 0.1, "catchability": 1},
}
SURVEYS = {name: dict(one) for name, one in RobustMsyConfig().surveys.items()}
FOUR_SURVEYS = {name: SURVEYS[name] for name in ("dredge_recruits", "dredge_females", "dredge_males", "virginia_males")}


@pytest.fixture
def config_for(tmp_path):
    def write(data, **keys):
        data.to_csv(tmp_path / "crabs.csv", index=False)
        return {"experiment": "robust_msy", "data": str(tmp_path / "crabs.csv"), "surveys": FOUR_SURVEYS} | QUICK | keys

    return write


@pytest.fixture
def recent():
    return truth.simulate().data.tail(21).reset_index(drop=True)


@pytest.fixture
def dredge(shared):
    return pd.read_csv(shared("data/blue_crab/dredge_survey_and_catch.csv"))


def points_of(results):
    return results.summary["reference_points"].set_index("precaution")


def warnings_of(results):
    return " ".join(results.manifest["warnings"])


def blank(data, columns, years):
    return data.assign(**{name: data[name].mask(data["year"].isin(years)) for name in columns})


def test_published_scenario(run):
    results = run(ROOT / "scenarios" / "robust_msy_published.yaml")
    points = points_of(results)
    assert points.loc[[0, 0.5, 0.9], "msy"].round(1).tolist() == [490.6, 399.9, 298.1]
    assert points.loc[[0, 0.45, 0.9], "f"].round(3).tolist() == [0.992, 0.659, 0.444]
    assert points.loc[0.98, "msy"] / points.loc[0, "msy"] == pytest.approx(0.494, abs=5e-4)
    assert "0.66 amounts to 45% precaution" in results.manifest["finding"]
    assert "The robust MSY is not a safe quota: it collapses the stock in" in results.finding
    assert results.manifest["label"] == ""
    assert results.assumed_inputs == ["f_ratio.mean", "closed_loop.collapse_share", "closed_loop.highest_f"]
    assert points["overfishing_probability"].isna().all()


@pytest.mark.slow
def test_real_dredge_survey(run, config_for, dredge):
    keys = {"surveys": DREDGE, "f_ratio": {"mean": 1.25, "sd": 0.3}, "omega_steps": 5, "retrospective_years": 5}
    results = run(config_for(dredge, msy_f_ratio="last_year", **keys))
    points, diagnostics, path = points_of(results), results.summary["diagnostics"], results.summary["omega_path"]
    assert points.loc[[0, 0.9], "msy"].round().tolist() == [204, 140]
    assert points.loc[0, "f"] == pytest.approx(0.67, abs=0.005)
    assert diagnostics["last_year"].tolist() == list(range(2019, 2013, -1))
    assert (diagnostics["largest_gradient"] < 1e-4).all()
    assert diagnostics["positive_definite"].all()
    assert path["msy"].to_numpy() == pytest.approx(path["msy_constrained"], rel=0.005)
    assert "retrospective pattern is strong" in warnings_of(results)
    assert "0.66 amounts to under 1% precaution" in results.manifest["finding"]
    assert results.manifest["label"] == ""


def test_real_survey_says_what_msy_owes_to_a_ratio_that_no_catch_shows(run, config_for, dredge):
    results = run(config_for(dredge, surveys=DREDGE, **BEST_ONLY))
    assert points_of(results).loc[0, "msy"] == pytest.approx(252, abs=1)
    assert "At f_ratio's mean, 1.25, MSY would be 204 million" in warnings_of(results)
    assert "no recent catch by sex" in results.finding


@pytest.mark.slow
def test_real_survey_with_missing_years(run, config_for, dredge):
    results = run(
        config_for(blank(dredge, DREDGE, [1990, 1995, 1996, 2003, 2019]), surveys=DREDGE, msy_f_ratio="last_year")
    )
    assert points_of(results).loc[[0, 0.9], "msy"].tolist() == pytest.approx([204, 140], rel=0.1)
    assert results.summary["series"]["observations"].tolist() == [25, 25, 25, 30]
    assert len(results.summary["status"]) == 30


@pytest.mark.slow
def test_nothing_of_the_solver_reaches_the_terminal(tmp_path):
    (tmp_path / "ipopt.opt").write_text("print_level 5\nmax_iter 1\n")
    changes = [part for key, value in (QUICK | BEST_ONLY).items() for part in ("--set", f"{key}={json.dumps(value)}")]
    done = command("run", ROOT / "configs" / "robust_msy.yaml", *changes, "--no-report", "--jobs", 1, cwd=tmp_path)
    assert done.stdout.startswith("Robust reference points for blue crab (Simulated data)\n\nMSY is 450 million")
    assert not any(word in (done.stdout + done.stderr).lower() for word in ("ipopt", "casadi", "iter"))


@pytest.mark.slow
def test_msy_swings_with_the_last_years_ratio_and_holds_with_the_mean(run, config_for, recent):
    config = config_for(recent.tail(16), retrospective_years=3, **BEST_ONLY)
    swinging, steady = run(config, {"msy_f_ratio": "last_year"}), run(config)
    lowest, highest = swinging.summary["diagnostics"]["msy"].agg(["min", "max"])
    assert highest > 1.7 * lowest
    assert f"MSY moves from {lowest:.0f} million to {highest:.0f} million as years are peeled" in swinging.finding
    assert "try `msy_f_ratio: mean`" in warnings_of(swinging)
    assert steady.summary["diagnostics"]["msy"].max() < 1.2 * steady.summary["diagnostics"]["msy"].min()
    assert "peeled off" not in steady.finding + warnings_of(steady)
    ratios = steady.summary["status"].eval("f_male / f_female")
    assert steady.summary["diagnostics"]["f_ratio"][0] == pytest.approx(ratios.tail(10).mean())
    assert swinging.summary["diagnostics"]["f_ratio"][0] == pytest.approx(ratios.iloc[-1])


@pytest.mark.slow
def test_relative_indices_are_fitted_and_the_scale_is_said_to_be_weak(run, config_for):
    relative = {name: one | {"catchability": None} for name, one in SURVEYS.items()}
    known = truth.simulate()
    results = run(config_for(known.data, surveys=relative, msy_f_ratio=1.25, **BEST_ONLY))
    estimates = results.summary["estimates"].set_index("quantity")
    assert abs(estimates["estimate"]["msy"] - 490.6) < 2 * estimates["estimate_se"]["msy"]
    # The scale comes out too low, by more than its own error, which is why every such run is told so.
    assert 0.5 < estimates["estimate"]["mean_adults"] / known.adults.sum(axis=1).mean() < 1
    assert "the scale of the stock is weakly known" in results.finding
    assert "No survey is absolute" in warnings_of(results)


def test_flat_indices_and_catch_give_no_scale_and_no_result(run, config_for):
    flat = pd.DataFrame({"year": range(2000, 2008), "catch": 100, "index": 1})
    results = run(config_for(flat, surveys={"index": {"stage": "adults", "sd": 0.3}}))
    assert "do not fix the scale of this stock" in results.finding
    assert points_of(results)["msy"].isna().all()


@pytest.mark.slow
def test_sweep_marks_the_cell_that_has_no_fit_and_repeats_no_label(run):
    config = {"experiment": "robust_msy", "surveys": FOUR_SURVEYS} | QUICK | BEST_ONLY
    results = run(config, vary={"partial_recruitment": [0, 0.6]})
    assert results.summary["cells"]["converged"].tolist() == [False, True]
    assert results.manifest["label"] == "Simulated data"


def test_keys_that_do_nothing_say_so(run):
    keys = {"method": "lognormal", "catch_sd": 0.2, "msy_f_ratio": 2, "f_ratio.mean": 3, "focus_precaution": 0.8}
    results = run("robust_msy", QUICK | keys | {"closed_loop.years": 9, "estimates.f_msy_cv": 0.2})
    for key in ("catch_sd", "f_ratio.mean", "closed_loop.years"):
        assert f"{key} has no effect" in warnings_of(results)
    assert "the finding is for 90%" in warnings_of(results)
    assert "not a safe quota" in results.finding
    assert results.summary["estimates"].set_index("quantity")["estimate"]["f_ratio"] == 2
    assert points_of(results).loc[0, "overfishing_probability"] == 0.5


@pytest.mark.slow
def test_a_peel_is_the_fit_to_the_shorter_table(run, config_for, recent):
    data = recent.tail(12)
    peeled = run(config_for(data, retrospective_years=2, **BEST_ONLY)).summary
    shorter = run(config_for(data.iloc[:-2], **BEST_ONLY)).summary["status"]
    peel = peeled["retrospective"].query("last_year == 2008")
    assert peel["female_adults"].to_numpy() == pytest.approx(shorter["female_adults"])
    assert peeled["mohns_rho"]["peels"].tolist() == [2] * 5


def test_mohns_rho_by_hand():
    def table(values, **keys):
        names = ["recruits", "female_adults", "male_adults", "f_female", "f_male"]
        return pd.DataFrame(keys | dict.fromkeys(names, values))

    peels = table([7, 30, 9], last_year=[2, 2, 1], year=[1, 2, 1])
    assert mohns_rho(table([10, 20, 40], year=[1, 2, 3]), peels)["rho"].tolist() == pytest.approx([(0.5 - 0.1) / 2] * 5)


def test_peel_that_cannot_be_fitted_is_marked(run, config_for, recent):
    results = run(config_for(recent.tail(7), retrospective_years=2, **BEST_ONLY))
    assert results.summary["diagnostics"]["converged"].tolist() == [True, True, False]
    assert "ends in 2008 failed, and is not in Mohn's rho" in warnings_of(results)


@pytest.mark.slow
def test_target_f_has_the_precaution_whose_robust_f_it_is(run, config_for, recent):
    config = config_for(recent.tail(12), precaution=[0.5])
    robust_f = points_of(run(config)).loc[0.5, "f"]
    targets = run(config, vary={"target_f": [robust_f, 5]}).summary["target"]
    assert targets.loc[0, ["precaution", "p_star"]].tolist() == pytest.approx([0.5, 0.25])
    assert np.isnan(targets.loc[1, "precaution"])
    assert targets.loc[1, "note"] == "it is above F_MSY"


def test_target_a_rounding_error_below_f_msy_has_no_precaution():
    curve = YieldCurve(BLUE_CRAB, 0.6, 1.25)
    for f in curve.f_msy - np.linspace(0, 2e-8, 20):
        row = target(
            RobustMsyConfig.model_construct(target_f=f), curve, Precision(), lambda catch: (curve.msy - catch, "")
        )
        assert 0 <= row["target"].loc[0, "precaution"] < 1e-9


def test_msy_that_hangs_on_the_last_ratio_of_f_is_reported(run, config_for, recent):
    data = recent.tail(12).assign(catch=recent["catch_female"] + recent["catch_male"])
    keys = BEST_ONLY | {"f_ratio": {"mean": 3, "sd": 0.01}, "msy_f_ratio": "last_year"}
    results = run(config_for(blank(data, ["catch_female", "catch_male"], [2010]), **keys))
    best = results.summary["estimates"].set_index("quantity")["estimate"]
    usual = results.summary["status"].query("2005 <= year <= 2009").eval("f_male / f_female").median()
    estimates = best[["alpha", "beta", "recruitment_sd"]].to_dict()
    at_usual = RobustMsyConfig(method="lognormal", estimates=estimates, f_ratio={"mean": usual}, **QUICK)
    points = by_lognormal(at_usual, Streams(1))["reference_points"]
    assert "2010's ratio of male to female F, 3.00, which leans on f_ratio" in warnings_of(results)
    assert f"would be {points.loc[0, 'msy']:.0f} million" in warnings_of(results)


def test_result_rests_on_f_ratio_only_if_a_year_lacks_catch_by_sex(recent):
    assert "f_ratio" in RobustMsyConfig(data=recent.tail(17)).unused_keys()
    assert "f_ratio" not in RobustMsyConfig(data=recent.tail(18)).unused_keys()
    assert "f_ratio" not in RobustMsyConfig(data=recent.tail(17).query("year != 2000")).unused_keys()


def test_tuned_sd_on_its_bound_is_reported(run, config_for, recent):
    data = blank(recent.tail(8), ["virginia_males"], range(2010))
    assert "virginia_males sits on its lower bound" in warnings_of(run(config_for(data, reweight=True, **BEST_ONLY)))


def test_catch_of_one_sex_alone_is_reported(recent):
    (warning,) = data_warnings(blank(recent, ["catch_male"], [2000]))
    assert "only one sex for 2000" in warning


def test_failed_fit_keeps_every_level_and_says_why(run, config_for, recent):
    catches = {name: recent[name] * 1e6 for name in ("catch", "catch_female", "catch_male")}
    results = run(config_for(recent.assign(**catches).tail(8)))
    points = points_of(results)
    assert points["converged"].tolist() == [False] * 3
    assert points[["msy", "f", "msy_lognormal"]].isna().all(axis=None)
    assert "check their units" in results.manifest["finding"]
    assert results.manifest["label"] == "Failed fit"


@pytest.mark.slow
def test_failed_level_is_marked_and_the_others_stand(run, config_for, recent, monkeypatch):
    step = Profile._step
    monkeypatch.setattr(Profile, "_step", lambda self, known, z: Point(note="stuck") if z > 1 else step(self, known, z))
    results = run(config_for(recent.tail(12), target_f=None))
    points = points_of(results)
    assert points["converged"].tolist() == points["msy"].notna().tolist() == [True, True, False]
    assert "At 90% precaution there is no result: stuck." in results.manifest["finding"]


def test_interruption_stops_the_fit_and_saves_nothing_of_it(run, config_for, recent, monkeypatch, tmp_path):
    class Stopped(BaseException):
        pass

    def stop(*_):
        raise Stopped

    def interrupted_solve(*arguments):
        with suppress(Stopped):  # as CasADi does
            if not solved:
                signal.pthread_kill(threading.main_thread().ident, signal.SIGUSR1)
            time.sleep(0.02)
        solved.append(solve(*arguments))
        return solved[-1]

    solve, solved, before = Solver.solve, [], signal.signal(signal.SIGUSR1, stop)
    monkeypatch.setattr(Solver, "solve", interrupted_solve)
    try:
        with pytest.raises(Stopped):
            run(config_for(recent.tail(6), starts=50), out=tmp_path / "run")
    finally:
        signal.signal(signal.SIGUSR1, before)
    assert len(solved) < 50
    assert not list((tmp_path / "run").glob("results/**/*.parquet"))


def test_solve_stopped_from_outside_fails_the_run_and_is_no_result(run, config_for, recent, monkeypatch):
    stopped = {"return_status": "NonIpopt_Exception_Thrown", "success": False}
    monkeypatch.setattr(casadi.Function, "stats", lambda _: stopped)
    with pytest.raises(fishsim.RunError, match="IPOPT was stopped from outside"):
        run(config_for(recent.tail(6)))


def test_stock_that_cannot_replace_itself(run):
    results = run({"experiment": "robust_msy", "method": "lognormal", "estimates": {"alpha": 1}})
    assert (points_of(results)[["msy", "f"]] == 0).all(axis=None)
    assert results.manifest["finding"].startswith("There is no positive MSY at any level")


@pytest.mark.slow
def test_recruitment_sd_on_its_bound_is_reported_and_can_be_fixed(run, config_for, recent):
    bounded = run(config_for(recent.tail(10), recruitment_sd={"minimum": 0.8}, target_f=None))
    assert "σ_R sits on its lower bound of 0.8" in warnings_of(bounded)
    fixed = run(config_for(recent.tail(10), recruitment_sd={"fixed": 0.8}, target_f=None))
    assert "σ_R" not in warnings_of(fixed)
    assert points_of(fixed)["msy"].to_numpy() == pytest.approx(points_of(bounded)["msy"], rel=1e-5)


def test_years_without_catch_are_reported(run, config_for, recent):
    results = run(
        config_for(
            blank(recent[recent["year"] != 2000].tail(13), ["catch_female", "catch_male"], [2010]), target_f=None
        )
    )
    f = results.summary["status"].set_index("year")["f_female"]
    assert f[2010] == f[2009]
    assert points_of(results)["converged"].all()
    assert "no catch for 2000, so F there rests on the surveys alone" in warnings_of(results)
    assert "no catch for 2010, so F there is held at that of 2009" in warnings_of(results)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: data.drop(columns=["catch", "catch_female", "catch_male"]), "has no catch, so it cannot fix"),
        (lambda data: data.tail(3), "has a catch in 3 years"),
        (lambda data: data.assign(virginia_males=np.nan), "column 'virginia_males': has no values"),
        (lambda data: data.assign(catch=data["catch"] * (data["year"] != 1991)), "row 3, column 'catch': found 0"),
        (lambda data: data.replace({"year": {1990: 199}}), "runs from 199 to 2010"),
        (lambda data: data.drop(columns="dredge_males"), "dredge_males"),
    ],
)
def test_unusable_data_are_refused(config_for, recent, change, message):
    assert message in refusal(config_for(change(recent)))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"surveys": {}}, "there is no survey"),
        ({"surveys": {"virginia_males": {"stage": "adults"}}}, "name a column of yearly CVs"),
        ({"surveys": {"virginia_males": {"stage": "adults", "cv_column": "males_cv"}}}, "males_cv"),
        ({"catch_cv_column": "catch"}, "is named as a column of CVs"),
        ({"msy_f_ratio": "last"}, "must be mean, last_year, or a number"),
        ({"msy_f_ratio": 0}, "must be mean, last_year, or a number"),
        ({"natural_mortality": {"recruits": 1.2, "adults": 0.8}}, "recruit_natural_mortality"),
        ({"surveys": {"catch": {"stage": "adults", "sd": 0.3}}}, "rename the survey"),
        ({"precaution": [90]}, "write 90% as 0.9"),
        ({"f_ratio": {"years": [1970, 1994]}}, "catch by sex in 1 year from 1970 to 1994"),
    ],
)
def test_unusable_keys_are_refused(keys, message):
    assert message in refusal({"experiment": "robust_msy"} | keys)


@pytest.mark.parametrize(("cv", "message"), [(np.nan, "is empty, though virginia_males has"), (25, "25"), (0, "0.001")])
def test_unusable_cv_is_refused_with_its_row(config_for, recent, cv, message):
    data = recent.assign(cv=np.where(recent["year"] == 1991, cv, 0.2))
    refused = refusal(config_for(data, surveys={"virginia_males": {"stage": "adults", "cv_column": "cv"}}))
    assert "row 3, column 'cv'" in refused and message in refused


def test_default_data_are_simulated_whichever_surveys_are_used():
    assert config_of("robust_msy", {"surveys.virginia_males": None}).simulated
