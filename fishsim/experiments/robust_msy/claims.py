"""The paper's values. Its data are not public, so there are two ways to check it.

The lognormal method starts from its published estimates. Its own curve is a profile of its data, so the values read
from that get 10%. The assessment itself is run on the default data, which are simulated from those estimates.
"""

from collections.abc import Callable
from functools import partial
from math import exp
from typing import Any

import pandas as pd

from fishsim.plugin import Claim, Gap, Run, about, above, below, between, printed, within

_LEVELS = {"precaution": [0, 0.2, 0.45, 0.5, 0.9, 0.98], "closed_loop.replicates": 0}
_PUBLISHED = _LEVELS | {"method": "lognormal", "target_f": 0.65}
_FITTED = _LEVELS | {
    "msy_f_ratio": "last_year",
    "target_f": None,
    "starts": 1,
    "retrospective_years": 0,
    "omega_steps": 0,
}
"""With the ratio of male to female F that the paper takes."""

_OTHER_STOCK = {"natural_mortality": 0.6, "estimates.msy_cv": 0.15}
_OTHER_MODEL = {"natural_mortality": 0.4, "catch_sd": 0.5, "recruitment_sd.fixed": 3}
_RATIO = "The ratio of male to female F is not published: f_ratio.mean of 1.25 was chosen to give MSY and F_MSY."
_TOO_CLEAN = "The simulated data follow the model exactly, and so fix MSY better than the real ones did."


def _points(keys: dict[str, Any], run: Run) -> pd.DataFrame:
    return run(keys).summary["reference_points"].set_index("precaution")


def _at(level: float, column: str, keys: dict[str, Any] = _PUBLISHED) -> Callable[[Run], Any]:
    return lambda run: _points(keys, run).loc[level, column]


def _share_left(keys: dict[str, Any], run: Run) -> float:
    return 1 - _at(0.98, "buffer", keys)(run)


def _of_target(column: str, run: Run) -> float:
    return run(_PUBLISHED).summary["target"][column].iloc[0]


def _fall_of_f_over_that_of_msy(run: Run) -> float:
    points = _points(_PUBLISHED, run)
    return (1 - points["f"][0.9] / points["f"][0]) / points["buffer"][0.9]


def _fitted_cv(run: Run) -> float:
    msy = run(_FITTED).summary["estimates"].set_index("quantity").loc["msy"]
    return msy["estimate_se"] / msy["estimate"]


def _gap_to_lognormal(run: Run) -> float:
    points = _points(_FITTED, run).loc[:0.9]
    return (points["msy_lognormal"] / points["msy"] - 1).abs().max()


_buffer = partial(Claim, evidence="paper", finding="Precaution costs a fifth to a half of MSY", refuted_by=_OTHER_STOCK)
_best = partial(Claim, finding="MSY and F_MSY", calibrated=_RATIO, refuted_by=_OTHER_STOCK)
_robust = partial(Claim, finding="Robust MSY and F by level", refuted_by=_OTHER_STOCK)
_target = partial(Claim, finding="The managers' target amounts to 45% precaution", refuted_by=_OTHER_STOCK)
_arithmetic = partial(Claim, evidence="arithmetic")
_simulated = partial(Claim, evidence="simulation", refuted_by=_OTHER_MODEL)
_recovered = partial(_simulated, finding="The assessment recovers the published MSY and F_MSY from simulated data")
_profiled = partial(_simulated, finding="The profile's buffers, on simulated data")

CLAIMS = (
    _buffer("Buffer at 50%", "Results", about(0.2), _at(0.5, "buffer")),
    _buffer("Buffer at 90%", "Results", about(0.4), _at(0.9, "buffer")),
    _buffer(
        "Robust MSY at 98%, as a share of MSY",
        "Results",
        above(0.5),
        partial(_share_left, _PUBLISHED),
        Gap(0.494, "This is the lognormal, which the paper says departs from its profile in the far tail."),
    ),
    _best("F_MSY (per year)", "Results", printed("0.99"), _at(0, "f")),
    _best("MSY (millions)", "Results", about(500), _at(0, "msy")),
    _robust("Robust MSY at 50% (millions)", "Results", about(400), _at(0.5, "msy")),
    _robust("Robust MSY at 90% (millions)", "Results", about(300), _at(0.9, "msy")),
    _robust("Robust F at 45% (per year)", "Results, Discussion", between(0.65, 0.66), _at(0.45, "f")),
    _robust("Robust F at 90% (per year)", "Results", about(0.46), _at(0.9, "f")),
    Claim(
        "F falls at roughly the rate of MSY: its fall over MSY's, at 90%",
        "Results",
        about(1, 0.2),
        _fall_of_f_over_that_of_msy,
        Gap(1.41, "The yield curve is flat on top, so F falls faster: 54% against 40% by the paper's own figures."),
        refuted_by=_OTHER_STOCK,
    ),
    _target("Precaution of a target F of 0.65", "Results", about(0.45), partial(_of_target, "precaution")),
    _target(
        "The target's exploitation rate, as a share of that at MSY",
        "Introduction, Discussion",
        within(0.75, 0.012),  # the target is printed as both 0.65 and 0.66, and its exploitation rate as 0.33
        lambda run: _of_target("exploitation_rate", run) / _at(0, "exploitation_rate")(run),
    ),
    _arithmetic(
        "Exploitation rate at an F of 0.65",
        "Results",
        printed("0.33"),
        partial(_of_target, "exploitation_rate"),
        refuted_by=_OTHER_STOCK,
    ),
    _arithmetic(
        "P* at 20% precaution",
        "Discussion",
        printed("0.40"),
        _at(0.2, "p_star"),
        refuted_by=_at(0.45, "p_star"),
    ),
    _arithmetic(
        "Likelihood ratio at 90%",
        "Methods",
        within(0.258, 0.001),  # a χ² taken from a table as 2.71, not 2.7055, moves the last digit
        _at(0.9, "likelihood_ratio"),
        refuted_by=lambda run: exp(-4.605 / 2),  # χ² with two degrees of freedom
    ),
    _recovered("Fitted MSY (millions)", "Results", about(500), _at(0, "msy", _FITTED)),
    _recovered("Fitted F_MSY (per year)", "Results", about(0.99), _at(0, "f", _FITTED)),
    _profiled("CV of the fitted MSY", "Results", printed("0.31"), _fitted_cv, Gap(0.166, _TOO_CLEAN)),
    _profiled("Profile's buffer at 50%", "Results", about(0.2), _at(0.5, "buffer", _FITTED), Gap(0.105, _TOO_CLEAN)),
    _profiled("Profile's buffer at 90%", "Results", about(0.4), _at(0.9, "buffer", _FITTED), Gap(0.234, _TOO_CLEAN)),
    _profiled("Profile at 98%, as a share of MSY", "Results", above(0.5), partial(_share_left, _FITTED)),
    _simulated(
        "The lognormal is very like the profile: their largest relative gap, up to 90%",
        "Discussion",
        below(0.05),
        _gap_to_lognormal,
    ),
    _simulated(
        "Chance that F is above F_MSY, at 20% precaution",
        "Discussion",
        about(0.4),
        _at(0.2, "overfishing_probability", _FITTED),
        Gap(0.0207, "0.40 is the chance that the true MSY is below the robust one, not that of overfishing."),
    ),
)
