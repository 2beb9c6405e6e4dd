"""The paper does not study these policies. These claims set the calibrated model beside real landings, and beside the
paper's own calibration to its weekly records.
"""

import numpy as np

from fishsim.plugin import Claim, Gap, Run, about, below

_QUICK = {"replicates": 1, "seasons": 1}
_PAPERS_SETTINGS = {"calibrate": False}


def _worst_factor(run: Run) -> float:
    landings = run(_QUICK).summary["landings"]
    return np.exp(np.abs(np.log(landings["modelled"] / landings["observed"])).max())


def _mean_recruitment(run: Run) -> float:
    fitted = run(_QUICK).summary["calibration"]
    return fitted.loc[0, ["recruitment_low", "recruitment_high"]].mean() / 1e6


CLAIMS = (
    Claim(
        "Largest factor between a month's modelled and real mean landings",
        "ODFW landings, 2008-2014",
        below(1.6),
        _worst_factor,
        calibrated="Catchability and mean recruitment are fitted to these nine months.",
        evidence="real_data",
        refuted_by=_PAPERS_SETTINGS,
    ),
    Claim(
        "Mean recruitment that gives the real landings (M lb)",
        "section 4.5.1",
        about(73.74),
        _mean_recruitment,
        gap=Gap(
            60.4,
            "The paper matched the total and the first four weeks' share. Matching every month needs twice its "
            "catchability on our assumed pots, and so fewer recruits.",
        ),
        evidence="real_data",
        refuted_by={"natural_mortality": 0.01},
    ),
)
