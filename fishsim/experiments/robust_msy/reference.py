"""The tables of reference points that both methods give."""

from collections.abc import Callable, Mapping, Sequence
from math import exp, inf, log, nan
from typing import NamedTuple

import numpy as np
import pandas as pd

from fishsim.experiments.robust_msy.closed_loop import Belief, closed_loop
from fishsim.experiments.robust_msy.config import RobustMsyConfig
from fishsim.experiments.robust_msy.yields import (
    NO_YIELD,
    YieldCurve,
    distance_of,
    log_sd,
    lognormal_msy,
    overfishing_probability,
    precaution_of,
)
from fishsim.fisheries.equilibrium import exploitation_rate
from fishsim.plugin import Streams

Answer = tuple[float, str]
"""A number, and a note on it. If the number is NaN, the note says why."""


class Precision(NamedTuple):
    """Coefficients of variation. NaN where one is not known."""

    msy: float = nan
    f_msy: float = nan


def reference_points(
    config: RobustMsyConfig, best: YieldCurve, cv: Precision, robust: Sequence[Answer]
) -> pd.DataFrame:
    """From the robust MSY of each level."""
    levels = np.array(config.levels)
    msy = np.array([value for value, _ in robust], float)
    f = best.f_for(msy)
    lognormal = [lognormal_msy(best.msy, cv.msy, level) for level in levels]
    return pd.DataFrame(
        {
            "precaution": levels,
            "msy": msy,
            "f": f,
            "exploitation_rate": exploitation_rate(f, config.natural_mortality),
            "converged": ~np.isnan(msy),
            "p_star": (1 - levels) / 2,
            "overfishing_probability": [overfishing_probability(one, best.f_msy, cv.f_msy) for one in f],
            "buffer": 1 - msy / (best.msy or nan),
            "likelihood_ratio": [exp(-(distance_of(level) ** 2) / 2) for level in levels],
            "msy_lognormal": lognormal,
            "f_lognormal": best.f_for(lognormal),
            "note": [note for _, note in robust],
        }
    )


def without_msy(config: RobustMsyConfig, best: YieldCurve, reason: str) -> pd.DataFrame:
    """Every level, marked with the reason. A stock that cannot replace itself has an answer: zero."""
    msy = 0 if reason == NO_YIELD else nan
    return reference_points(config, best, Precision(), [(msy, reason)] * len(config.levels))


def target(
    config: RobustMsyConfig, best: YieldCurve, cv: Precision, distance_to: Callable[[float], Answer]
) -> dict[str, pd.DataFrame]:
    """`distance_to` gives the standard errors from the best fit at which a catch is the robust MSY."""
    if config.target_f is None:
        return {}
    catch = min(float(best.at(config.target_f).catch), best.msy)  # beside F_MSY, rounding can put it above
    distance, note = (nan, "it is above F_MSY") if config.target_f > best.f_msy else distance_to(catch)
    row = {
        "f": config.target_f,
        "exploitation_rate": exploitation_rate(config.target_f, config.natural_mortality),
        "catch": catch,
        "precaution": precaution_of(distance),
        "p_star": (1 - precaution_of(distance)) / 2,
        "overfishing_probability": overfishing_probability(config.target_f, best.f_msy, cv.f_msy),
        "note": note,
    }
    return {"target": pd.DataFrame([row])}


def yield_curves(curves: Mapping[float, YieldCurve]) -> pd.DataFrame:
    """Each from no fishing to the F that the stock cannot stand, or to four times F_MSY."""
    frames = []
    for level, curve in curves.items():
        f = np.linspace(0, min(curve.f_crash, 4 * curve.f_msy), 101)
        frames.append(pd.DataFrame({"precaution": level, "f": f, "catch": curve.at(f).catch}))
    return pd.concat(frames)


def estimates(values: Mapping[str, float], errors: Mapping[str, float]) -> pd.DataFrame:
    rows = [(name, value, errors.get(name, nan)) for name, value in values.items()]
    return pd.DataFrame(rows, columns=["quantity", "estimate", "estimate_se"])


def by_lognormal(config: RobustMsyConfig, streams: Streams) -> dict[str, pd.DataFrame]:
    """From an assessment's estimates and the CV of its MSY alone."""
    given = config.estimates
    f_ratio = config.f_ratio.mean if isinstance(config.msy_f_ratio, str) else config.msy_f_ratio
    best = YieldCurve.of(config, given.alpha, given.beta, given.recruitment_sd, f_ratio)
    if best.failure:
        return {
            "reference_points": without_msy(config, best, best.failure),
            "estimates": estimates(best.parameters(), {}),
        }

    def distance_to(catch: float) -> Answer:
        if not given.msy_cv or not catch:
            return inf, ""
        return log(best.msy / catch) / log_sd(given.msy_cv), ""

    cv = Precision(given.msy_cv, given.f_msy_cv or nan)
    robust = [(lognormal_msy(best.msy, cv.msy, level), "") for level in config.levels]
    points = reference_points(config, best, cv, robust)
    errors = {"msy": cv.msy * best.msy, "f_msy": cv.f_msy * best.f_msy}
    return {
        "reference_points": points,
        "estimates": estimates(best.parameters() | best.at_msy(best.f_msy), errors),
        "yield_curves": yield_curves({0.0: best}),
        **target(config, best, cv, distance_to),
        **closed_loop(config, Belief.at_msy(best, cv.msy), best.f_msy, points, streams),
    }
