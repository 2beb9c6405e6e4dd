"""Fits the assessment, profiles it, and lays the results out as tables."""

from collections.abc import Iterator
from typing import Any

import casadi
import numpy as np
import pandas as pd

from fishsim.experiments.robust_msy import reference
from fishsim.experiments.robust_msy.closed_loop import Belief, Unknowns, closed_loop
from fishsim.experiments.robust_msy.config import RobustMsyConfig
from fishsim.experiments.robust_msy.fit import LEAST_F, LEAST_TUNED_SD, Assessment, Fit
from fishsim.experiments.robust_msy.observations import data_problems
from fishsim.experiments.robust_msy.profile import Point, Profile
from fishsim.experiments.robust_msy.yields import NO_YIELD, distance_of, precaution_of
from fishsim.plugin import Streams, listing

Tables = dict[str, pd.DataFrame]


def by_profile(config: RobustMsyConfig, streams: Streams) -> Tables:
    """The fit to all the data, and all that rests on it."""
    fit = Assessment(config, config.observed).best_fit(streams)
    tables = {"diagnostics": _diagnostics(fit), "status": _status(fit)} | _fits(fit)
    if fit.msy_failure:
        points = reference.without_msy(config, fit.curve, fit.msy_failure)
        return tables | {"reference_points": points, "estimates": _estimates(fit, None)}
    return tables | _reference_tables(config, Profile(fit), streams)


def peel(config: RobustMsyConfig, years: int, streams: Streams) -> Tables:
    """The fit without the last few years, and without any survey that began in them."""
    frame = config.observed.iloc[:-years]
    surveys = {name: survey for name, survey in config.surveys.items() if frame[name].notna().any()}
    config, last_year = config.model_copy(update={"surveys": surveys}), frame["year"].max()
    if problem := next(data_problems(config.data, frame, surveys, config.f_ratio.years), None):
        row = dict.fromkeys(("msy", "f_ratio", "negative_log_likelihood", "largest_gradient"), np.nan)
        note = f"{problem.key}: {problem.message}" if problem.key else f"the shortened table {problem.message}"
        unfitted = {"converged": False, "positive_definite": False, "agreeing_starts": 0, "note": note}
        return {"diagnostics": pd.DataFrame([{"last_year": last_year} | row | unfitted])}
    fit = Assessment(config, frame).best_fit(streams)
    if fit.failure:
        return {"diagnostics": _diagnostics(fit)}
    history = {name: fit.values(expression) for name, expression in fit.assessment.model.history().items()}
    stock = pd.DataFrame({"last_year": last_year, "year": fit.assessment.model.years} | history)
    return {"diagnostics": _diagnostics(fit), "retrospective": stock}


def _reference_tables(config: RobustMsyConfig, profile: Profile, streams: Streams) -> Tables:
    def distance_to(catch: float) -> reference.Answer:
        point = profile.distance_to(catch)
        return point.distance, point.note

    fit = profile.fit
    points = {level: profile.at(distance_of(level)) for level in config.levels}
    curves = {0.0: fit.curve}
    for level in map(config.level_nearest, (0.5, config.focus_precaution, 1)):
        if points[level].solved:
            curves[level] = fit.assessment.curve_at(points[level].variables[:-1])
    cv = reference.Precision(profile.cv, profile.f_msy_cv)
    robust = reference.reference_points(config, fit.curve, cv, [(point.msy, point.note) for point in points.values()])
    return {
        "reference_points": robust,
        "estimates": _estimates(fit, profile),
        "yield_curves": reference.yield_curves(dict(sorted(curves.items()))),
        **_omega_path(profile, config.omega_steps),
        **reference.target(config, fit.curve, cv, distance_to),
        **closed_loop(config, belief_of(fit), fit.curve.f_msy, robust, streams),
    }


def belief_of(fit: Fit) -> Belief:
    """The parameters, and the stock at the start of the last year, with their covariance by the delta method."""
    model = fit.assessment.model
    history = model.history()
    start = [history[name][-1] for name in ("recruits", "female_adults", "male_adults")]
    unknowns = casadi.vertcat(*Unknowns.of(model.curve, model.mean_spawners(), start, casadi))
    slopes = fit.slopes(unknowns)
    return Belief(fit.values(unknowns), slopes @ fit.covariance @ slopes.T)


def _omega_path(profile: Profile, steps: int) -> Tables:
    """Up to the largest ω that the levels needed, which spares the paper's trial and error."""
    highest = max(point.omega for point in profile.points)
    omegas = np.linspace(0, highest, steps + 1)[1:].tolist() if highest else []
    rows = []
    for omega, point in zip(omegas, profile.omega_path(omegas), strict=True):
        direct = profile.at(point.distance) if point.solved else Point()
        rows.append(
            {
                "omega": omega,
                "precaution": precaution_of(point.distance),
                "msy": point.msy,
                "msy_constrained": direct.msy,
                "converged": not np.isnan(direct.msy),
                "note": direct.note or point.note,
            }
        )
    return {"omega_path": pd.DataFrame(rows)} if rows else {}


def _estimates(fit: Fit, profile: Profile | None) -> pd.DataFrame:
    model = fit.assessment.model
    curve, mean_adults = model.curve, model.mean_adults()
    values = fit.curve.parameters() | {"mean_adults": fit.values(mean_adults)[0]}
    slopes = fit.slopes(casadi.vertcat(*curve.parameters().values(), mean_adults))
    if profile:
        values |= fit.curve.at_msy(fit.curve.f_msy)
        at_msy = curve.at_msy(casadi.exp(profile.log_f), casadi)
        slopes = np.vstack([slopes, profile.slopes(casadi.vertcat(*at_msy.values()))])
    errors = {name: error for name, error in zip(values, fit.standard_errors(slopes), strict=True) if error}
    return reference.estimates(values | {"f_ratio_mean": fit.weights[0], "f_ratio_sd": fit.weights[1]}, errors)


def _status(fit: Fit) -> pd.DataFrame:
    columns: dict[str, Any] = {"year": fit.assessment.model.years}
    for name, expression in fit.assessment.model.history().items():
        columns |= {name: fit.values(expression), f"{name}_se": fit.standard_errors(fit.slopes(expression))}
    f_msy = np.nan if fit.msy_failure else fit.curve.f_msy
    columns["relative_f"] = columns["f_female"] / f_msy
    columns["relative_females"] = columns["female_adults"] / fit.curve.at(f_msy).female_adults
    return pd.DataFrame(columns)


def _fits(fit: Fit) -> Tables:
    fits, rows = [], []
    for series in fit.assessment.model.series:
        observed, errors = series.observed, fit.values(series.errors())
        catchability, sd = fit.values(casadi.vertcat(series.catchability, series.sd))
        values = {"observed": observed.to_numpy(), "expected": fit.values(series.expected), "residual": errors / sd}
        fits.append(pd.DataFrame({"series": series.name, "year": observed.index} | values))
        rows.append((series.name, len(observed), catchability, sd, np.sqrt(np.mean(errors**2))))
    names = ["series", "observations", "catchability", "sd", "residual_sd"]
    return {"fits": pd.concat(fits), "series": pd.DataFrame(rows, columns=names)}


def _diagnostics(fit: Fit) -> pd.DataFrame:
    row = {
        "last_year": fit.assessment.model.years[-1],
        "converged": not fit.failure,
        "msy": fit.curve.msy if fit.msy_failure in ("", NO_YIELD) else np.nan,
        "f_ratio": fit.curve.f_ratio,
        "negative_log_likelihood": fit.misfit,
        "largest_gradient": fit.largest_gradient,
        "positive_definite": fit.covariance is not None,
        "agreeing_starts": fit.agreeing_starts,
        "note": fit.failure or " ".join(_cautions(fit)),
    }
    return pd.DataFrame([row])


def _cautions(fit: Fit) -> Iterator[str]:
    if fit.sd_on_bound:
        yield (
            f"σ_R sits on its lower bound of {fit.curve.stock.recruitment_sd:.3g}: the data cannot tell recruitment "
            "from survey error, and the buffer may be far too small. Set recruitment_sd.fixed."
        )
    config = fit.assessment.config
    sds = zip(["f_ratio", *config.surveys], fit.weights[1:], fit.assessment.weights[1:], strict=True)
    floored = [name for name, tuned, given in sds if tuned == LEAST_TUNED_SD and tuned != given]
    if floored:
        yield (
            f"The tuned SD of {listing(floored)} sits on its lower bound of {LEAST_TUNED_SD:g}, so the buffer may be "
            "too small. Give the SD instead of tuning it."
        )
    on_lower_bound, _ = fit.on_bounds
    years = fit.years_with_f_on(on_lower_bound)
    if len(years):
        yield f"F sits on its lower bound of {LEAST_F:g} in {listing(years, 6)}."
