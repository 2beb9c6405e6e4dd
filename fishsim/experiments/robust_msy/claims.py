"""The paper's values, by the lognormal method from its published estimates. Its data are not public.

Its own curve is a profile of those data, so the values read from it get 10%.
"""

from collections.abc import Callable
from typing import Any

from fishsim.plugin import Claim, Gap, Run, about, above, between, printed

_PUBLISHED = {"method": "lognormal", "precaution": [0, 0.2, 0.45, 0.5, 0.9, 0.98]}
_RATIO = "The ratio of male to female F is not published: f_ratio.mean of 1.25 was chosen to give MSY and F_MSY."


def _at(level: float, column: str) -> Callable[[Run], Any]:
    return lambda run: run(_PUBLISHED).summary["reference_points"].set_index("precaution").loc[level, column]


def _of_target(column: str) -> Callable[[Run], Any]:
    return lambda run: run(_PUBLISHED | {"target_f": 0.65}).summary["target"][column].iloc[0]


CLAIMS = (
    Claim("F_MSY (per year)", "Results", printed("0.99"), _at(0, "f"), calibrated=_RATIO),
    Claim("MSY (millions)", "Results", about(500), _at(0, "msy"), calibrated=_RATIO),
    Claim("Robust MSY at 50% (millions)", "Results", about(400), _at(0.5, "msy")),
    Claim("Robust MSY at 90% (millions)", "Results", about(300), _at(0.9, "msy")),
    Claim("Buffer at 50%", "Results", about(0.2), _at(0.5, "buffer")),
    Claim("Buffer at 90%", "Results", about(0.4), _at(0.9, "buffer")),
    Claim(
        "Robust MSY at 98%, as a share of MSY",
        "Results",
        above(0.5),
        lambda run: 1 - _at(0.98, "buffer")(run),
        gap=Gap(
            0.494,
            "Without the paper's data only the lognormal method can be run, and the paper says that it departs from "
            "the profile in the far tail.",
        ),
    ),
    Claim("Robust F at 45% (per year)", "Results, Discussion", between(0.65, 0.66), _at(0.45, "f")),
    Claim("Robust F at 90% (per year)", "Results", about(0.46), _at(0.9, "f")),
    Claim("Precaution of a target F of 0.65", "Results", about(0.45), _of_target("precaution")),
    Claim("Exploitation rate at an F of 0.65", "Results", printed("0.33"), _of_target("exploitation_rate")),
    Claim("P* at 20% precaution", "Discussion", printed("0.40"), _at(0.2, "p_star")),
    Claim(
        "Likelihood ratio at 90%",
        "Methods",
        printed("0.258"),
        _at(0.9, "likelihood_ratio"),
        gap=Gap(0.2585, "exp(−χ²/2) is 0.25852, which rounds to 0.259. A χ² rounded to 2.71 gives the paper's 0.258."),
    ),
)
