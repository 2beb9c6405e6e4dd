"""The paper's values. Table 1 rests on an effort series and a σ that it does not print, so its values get 10%.

Table 2's logbooks are confidential: only what follows from its printed estimates can be checked.
"""

from functools import partial
from statistics import NormalDist

import pandas as pd

from fishsim.experiments.gag_reserve.model import carrying_capacity, maximum_sustainable_yield
from fishsim.plugin import Claim, Gap, Run, about, below, printed

_TRUTH = {"r": 0.08, "q": 0.005, "k": 0.032, "alpha": 0.3, "gamma1": 1.2, "gamma2": 0.95}
_CRITICAL = round(NormalDist().inv_cdf(1 - 0.025 / len(_TRUTH)), 2)
"""Of a test at 5% of all six parameters together."""
_ZONE_6 = {"r": 0.46083, "q": 1.65410, "k": 0.00012}
_ZONE_6_CAPACITY, _ZONE_6_GAMMA1 = 234_774, 1.35215


def _posterior(run: Run) -> pd.DataFrame:
    return run().summary["posterior"].set_index("parameter")


def _mean(name: str, run: Run) -> float:
    return _posterior(run).loc[name, "mean"]


def _largest_miss(run: Run) -> float:
    posterior = _posterior(run)
    return ((posterior["mean"] - pd.Series(_TRUTH)) / posterior["sd"]).abs().max()


CLAIMS = (
    *(Claim(f"True {name}, recovered", "Table 1", about(true), partial(_mean, name)) for name, true in _TRUTH.items()),
    Claim("Largest miss of the truth (standard errors)", "Table 1 and its text", below(_CRITICAL), _largest_miss),
    Claim(
        "Zone 6 carrying capacity, from its r, q and k (lb)",
        "Table 2",
        printed("234,774"),
        lambda run: carrying_capacity(**_ZONE_6),
        gap=Gap(
            2322,
            "Equation 10 gives about a hundredth of the printed figure. Harvest was evidently fitted in hundreds of "
            "pounds, and k is printed to two digits.",
        ),
    ),
    Claim(
        "Zone 6 MSY without the reserve, from its r and K (lb)",
        "Table 2",
        printed("27,048"),
        lambda run: maximum_sustainable_yield(_ZONE_6["r"], _ZONE_6_CAPACITY),
    ),
    Claim(
        "Zone 6 MSY with the reserve, from its r, γ₁ and K (lb)",
        "Table 2",
        printed("36,573"),
        lambda run: maximum_sustainable_yield(_ZONE_6["r"], _ZONE_6_CAPACITY, _ZONE_6_GAMMA1),
    ),
)
