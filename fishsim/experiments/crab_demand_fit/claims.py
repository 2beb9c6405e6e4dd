"""The paper's sales are not public, so these claims show only that the fit recovers what it was simulated from."""

from functools import partial

from fishsim.plugin import Claim, Run, about, above, below

_SIMULATED = "The default data are simulated from Table A.1."
_TABLE_A1 = {
    ("male_1", "gamma_male_1"): 0.233,
    ("male_2", "gamma_male_2"): 0.039,
    ("female", "gamma_female"): 0.155,
    ("soft_peeler", "gamma_soft_peeler"): 0.134,
    ("mixed", "gamma_mixed"): 0.024,
    ("male_1", "beta"): -0.066,
    ("soft_peeler", "beta"): 0.090,
}
"""Each category's response to its own quantity, and the two large responses to the index."""


def _coefficient(key: tuple[str, str], run: Run) -> float:
    return run().summary["coefficients"].set_index(["share_of", "term"]).loc[key, "estimate"]


def _scale(category: str, pick: str, run: Run) -> float:
    return run({"formulas": "printed"}).summary["seasons"].groupby("category")["scale"].agg(pick)[category]


CLAIMS = (
    *(
        Claim(
            f"{key[1]} in the share of {key[0]}",
            "Table A.1",
            about(value),
            partial(_coefficient, key),
            calibrated=_SIMULATED,
        )
        for key, value in _TABLE_A1.items()
    ),
    Claim(
        "Highest scale flexibility of male_1, a necessity",
        "Table 3",
        below(-1),
        partial(_scale, "male_1", "max"),
        calibrated=_SIMULATED,
    ),
    Claim(
        "Lowest scale flexibility of soft_peeler, a luxury",
        "Table 3",
        above(-1),
        partial(_scale, "soft_peeler", "min"),
        calibrated=_SIMULATED,
    ),
)
