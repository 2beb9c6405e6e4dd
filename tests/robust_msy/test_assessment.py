"""The fit and the profile, against a plain second implementation and a simulated truth."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import approx_fprime
from scipy.stats import chi2, norm

from fishsim.experiments.robust_msy.config import RobustMsyConfig
from fishsim.experiments.robust_msy.fit import Assessment
from fishsim.experiments.robust_msy.fit_results import belief_of
from fishsim.experiments.robust_msy.profile import Profile
from fishsim.experiments.robust_msy.yields import NO_YIELD, distance_of, overfishing_probability
from fishsim.plugin import Streams
from tests.robust_msy.plain import PlainAssessment
from tools import simulated_crab_surveys as truth

TRUE_MSY, TRUE_F_MSY = 490.6, 0.992


def fit_of(**keys):
    config = RobustMsyConfig(**{"starts": 1} | keys)
    return Assessment(config, config.observed).best_fit(Streams(1))


def surveys_scaled(factor):
    return {name: dict(one) | {"sd": one.sd * factor} for name, one in RobustMsyConfig().surveys.items()}


@pytest.fixture(scope="module")
def fit():
    return fit_of(msy_f_ratio="last_year")


@pytest.fixture(scope="module")
def profile(fit):
    return Profile(fit)


@pytest.fixture(scope="module")
def precise():
    return fit_of(data=truth.simulate(noise=0.1).data, surveys=surveys_scaled(0.1), msy_f_ratio="last_year")


def test_default_data_are_the_simulation():
    pd.testing.assert_frame_equal(pd.read_csv(truth.DEFAULT_DATA), truth.simulate().data)


def test_likelihood_and_gradient_equal_the_plain_ones(fit):
    plain = PlainAssessment(fit.assessment.config)
    for shift in np.random.default_rng(1).normal(0, 0.1, (3, len(fit.parameters))):
        value, gradient = fit.assessment.misfit(fit.parameters + shift, fit.weights)
        assert float(value) == pytest.approx(plain.misfit(fit.parameters + shift), rel=1e-10)
    assert gradient.full().ravel() == pytest.approx(approx_fprime(fit.parameters + shift, plain.misfit), abs=1e-3)


def test_fit_recovers_the_truth_within_its_errors(fit, profile):
    assert not fit.msy_failure
    assert abs(np.log(fit.curve.msy / TRUE_MSY)) < 2 * profile.cv
    known, history = truth.simulate(), fit.assessment.model.history()
    for name, values in zip(history, (known.recruits, *known.adults.T, *known.f.T), strict=True):
        errors = (fit.values(history[name]) - values) / fit.standard_errors(fit.slopes(history[name]))
        assert 0.5 < np.sqrt(np.mean(errors**2)) < 1.5, name


def test_precise_surveys_give_the_stock_almost_exactly(precise):
    known, history = truth.simulate(), precise.assessment.model.history()
    assert precise.values(history["recruits"]) == pytest.approx(known.recruits, rel=0.08)
    assert precise.values(history["female_adults"]) == pytest.approx(known.adults[:, 0], rel=0.08)


@pytest.mark.slow
def test_estimates_centre_on_the_truth_over_many_data_sets():
    curves = [fit_of(data=truth.simulate(seed).data, msy_f_ratio=truth.F_RATIO).curve for seed in range(2, 10)]
    found = np.log([[one.msy, one.f_msy, one.stock.alpha, one.stock.beta] for one in curves])
    errors = found - np.log([TRUE_MSY, TRUE_F_MSY, truth.ALPHA, truth.BETA])
    assert (np.abs(errors.mean(axis=0)) < 3 * errors.std(axis=0, ddof=1) / np.sqrt(len(errors))).all()
    assert np.abs(errors.mean(axis=0)).max() < 0.15


def test_jittered_starts_reach_the_same_fit(fit):
    for jitter in np.random.default_rng(1).normal(0, 0.6, (8, len(fit.parameters))):
        again = fit.assessment.fit_from(fit.assessment.first_guess() + jitter)
        assert again.parameters == pytest.approx(fit.parameters, abs=1e-6)


@pytest.mark.slow
def test_more_precise_surveys_shrink_the_buffer(profile, precise):
    loose, tight = (1 - one.at(distance_of(0.9)).msy / one.fit.curve.msy for one in (profile, Profile(precise)))
    assert 0 < tight < 0.8 * loose


@pytest.mark.slow
def test_curve_falls_steadily_and_each_level_uses_up_its_likelihood(fit, profile):
    plain, levels = PlainAssessment(fit.assessment.config), fit.assessment.config.levels
    points = [profile.at(distance_of(level)) for level in levels]
    assert points[0].msy == fit.curve.msy
    assert all(0.9 * earlier.msy < later.msy < earlier.msy for earlier, later in pairwise(points))
    for level, point in zip(levels, points, strict=True):
        assert 2 * (plain.misfit(point.variables[:-1]) - fit.misfit) == pytest.approx(chi2.ppf(level, 1), abs=1e-6)
        assert plain.msy(point.variables[:-1]) == pytest.approx(point.msy)


def test_omega_path_agrees_with_the_constrained_solve(profile):
    path = list(profile.omega_path(np.linspace(0.002, 0.05, 8).tolist()))
    assert path[0].distance < distance_of(0.2) < distance_of(0.98) < path[-1].distance
    assert [profile.at(point.distance).msy for point in path] == pytest.approx([one.msy for one in path], rel=1e-5)


@pytest.mark.slow
def test_slsqp_finds_the_same_robust_msy():
    short = fit_of(data=truth.simulate().data.tail(10), recruitment_sd={"fixed": 0.34})
    plain = PlainAssessment(short.assessment.config)
    found = plain.robust(0.8, short.parameters, short.parameters, short.assessment.bounds)
    assert Profile(short).at(distance_of(0.8)).msy == pytest.approx(found, rel=1e-3)


def test_delta_method_is_the_slope_of_the_profile_at_the_best_fit(fit, profile):
    assert (1 - profile.at(0.01).msy / fit.curve.msy) / 0.01 == pytest.approx(profile.cv, rel=0.005)


def test_precaution_of_a_catch_inverts_the_curve(profile):
    assert profile.distance_to(profile.at(1.234).msy).distance == pytest.approx(1.234)


@pytest.mark.slow
def test_weak_stock_has_no_positive_msy_beyond_the_likeliest_collapse():
    profile = Profile(fit_of(data=truth.simulate(2, alpha=4, fishing=0.05).data, msy_f_ratio="last_year"))
    before, beyond = profile.at(0.98 * profile.collapse), profile.at(1.01 * profile.collapse)
    assert 0 < before.msy < 0.01 * profile.fit.curve.msy
    assert (beyond.msy, beyond.note) == (0, NO_YIELD)


def test_tuned_weights_are_those_that_the_fit_implies():
    tuned = fit_of(surveys=surveys_scaled(2), reweight=True, f_ratio={"years": [1994, 2006]})
    model = tuned.assessment.model
    ratios = pd.Series(tuned.values(model.f_ratios), model.years).loc[1994:2006]
    assert tuned.weights[:2] == pytest.approx([ratios.mean(), ratios.std()], rel=1e-3)
    assert tuned.weights[2:5].tolist() == [0.4, 0.2, 0.2]  # the dredge survey's normal errors are left alone
    residual_sds = [np.sqrt(np.mean(tuned.values(series.errors()) ** 2)) for series in model.series[3:9]]
    assert tuned.weights[5:] == pytest.approx(residual_sds, rel=1e-3)
    assert tuned.weights[5:].mean() == pytest.approx(0.3, rel=0.2)


@pytest.fixture(scope="module")
def general():
    """Keys with an M for each stage and CVs by year, some of them missing, for the last 14 years of such a stock."""
    data = truth.simulate(young_m=1.3).data.tail(14)
    cvs = np.random.default_rng(1).uniform(0.05, 0.5, (3, len(data)))
    data = data.assign(dredge_cv=cvs[0], trawl_cv=np.where(data["year"] > 2000, cvs[1], np.nan), catch_cv=cvs[2] / 3)
    surveys = surveys_scaled(1)
    surveys["dredge_recruits"] |= {"cv_column": "dredge_cv", "sd": None}
    surveys["maryland_males"] |= {"cv_column": "trawl_cv"}
    return {
        "data": data,
        "surveys": surveys,
        "catch_cv_column": "catch_cv",
        "recruit_natural_mortality": 1.3,
        "recruitment_sd": {"fixed": 0.34},
    }


@pytest.fixture(scope="module")
def general_fit(general):
    return fit_of(**general)


def test_mortality_by_stage_and_cvs_by_year_equal_the_plain_model(general_fit):
    fit, plain = general_fit, PlainAssessment(general_fit.assessment.config)
    assert fit.misfit == pytest.approx(plain.misfit(fit.parameters), rel=1e-10)
    assert approx_fprime(fit.parameters, plain.misfit)[fit.free] == pytest.approx(0, abs=1e-3)
    assert fit.curve.msy == pytest.approx(plain.msy(fit.parameters))
    recruits = fit.values(fit.assessment.model.history()["recruits"])
    assert np.log(recruits / truth.simulate(young_m=1.3).recruits[-14:]).mean() == pytest.approx(0, abs=0.1)


def test_fit_is_the_same_in_any_unit(general, general_fit):
    data = general["data"]
    scaled = data.assign(**data.drop(columns=["year", "dredge_cv", "trawl_cv", "catch_cv"]) * 1e6)
    assert fit_of(**general | {"data": scaled}).curve.msy == pytest.approx(general_fit.curve.msy * 1e6)


def test_reweighting_scales_yearly_cvs_and_keeps_their_pattern(general):
    tuned = fit_of(**general, reweight=True)
    series = next(one for one in tuned.assessment.model.series if one.name == "maryland_males")
    given = np.sqrt(np.log1p(general["data"]["trawl_cv"] ** 2)).fillna(0.3).to_numpy()
    factor = tuned.values(series.sd)[0] / np.sqrt(np.mean(given**2))
    standardised = np.log(series.observed.to_numpy() / tuned.values(series.expected)) / (factor * given)
    assert np.mean(standardised**2) == pytest.approx(1, rel=1e-3)


def test_draws_from_the_fit_have_its_errors_and_its_chance_of_overfishing(fit, profile):
    """Each draw's MSY and F_MSY come from a grid, and owe nothing to the derivatives of the profile."""
    drawn = belief_of(fit).draw(np.random.default_rng(1).standard_normal((8, 2000)))
    grid = np.linspace(0.5, 1.6, 221)
    catch = drawn.curve(fit.assessment.config).at(grid[:, None]).catch
    assert np.log(catch.max(axis=0)).std() == pytest.approx(profile.cv, rel=0.1)
    overfishing = overfishing_probability(0.9, fit.curve.f_msy, profile.f_msy_cv)
    assert (grid[catch.argmax(axis=0)] < 0.9).mean() == pytest.approx(overfishing, abs=0.03)
    assert overfishing == pytest.approx(norm.cdf(np.log(0.9 / fit.curve.f_msy) / profile.f_msy_cv), abs=1e-3)
    females = fit.assessment.model.history()["female_adults"][-1]
    assert np.exp(drawn.log_females).std() == pytest.approx(fit.standard_errors(fit.slopes(females))[0], rel=0.1)
