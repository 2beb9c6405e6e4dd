"""The one result of DB-SRA alone that chapter 2 prints. Its priors are not printed, so it gets 10%."""

from fishsim.plugin import Claim, Run, about

_CATCH_IN_1981 = 3532.0
"""Tonnes, from the 2009 assessment."""


def _change(run: Run) -> float:
    return 100 * (run().summary["quantities"].set_index("quantity").loc["ofl", "median"] / _CATCH_IN_1981 - 1)


CLAIMS = (
    Claim(
        "Canary's 1981 limit, against that year's catch (%)",
        "section 2.3.1",
        about(-64),
        _change,
        calibrated="The paper does not give its prior of depletion. A mean of 0.4 comes near its limit.",
        evidence="assumed_inputs",
        finding="DB-SRA would have cut canary's catch by about two thirds in 1981",
        refuted_by={"depletion.mean": 0.6},
    ),
)
