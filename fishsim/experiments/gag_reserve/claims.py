"""The paper's values.

Table 1 rests on an effort series and a σ that it does not print, so all that can be checked is that we too recover its
truth, as closely as its standard errors say. Table 2's logbooks are confidential: only its arithmetic can be checked.
"""

from functools import partial
from statistics import NormalDist

import pandas as pd

from fishsim.experiments.gag_reserve.model import carrying_capacity, maximum_sustainable_yield
from fishsim.plugin import Claim, Gap, Run, above, below, printed, within

_TRUTH = {"r": 0.08, "q": 0.005, "k": 0.032, "alpha": 0.3, "gamma1": 1.2, "gamma2": 0.95}
_CRITICAL = round(NormalDist().inv_cdf(1 - 0.025 / len(_TRUTH)), 2)
"""Of a test at 5% of all six parameters together."""
_ERRORS = {"r": 0.0091, "q": 0.0010, "k": 0.0035, "alpha": 0.0006, "gamma1": 0.1078, "gamma2": 0.0017}
_ESTIMATES = {"r": 0.0760, "q": 0.0041, "k": 0.0315, "alpha": 0.3006, "gamma1": 1.2993, "gamma2": 0.9498}
_OTHER_TRUTH = {"r": 0.12, "q": 0.003, "k": 0.05, "alpha": 0.33, "gamma1": 1.0, "gamma2": 1.0}
_WRONG = {f"simulation.{name}": value for name, value in _OTHER_TRUTH.items()} | {"chains": 2, "draws": 2500}
_RECOVERY = "The sampler recovers a simulated truth"
_NO_EFFECT = "The reserve has no significant effect in Zone 6"
_YIELDS = "Zone 6's estimates imply its carrying capacity and yields"
_ZONE_6 = {"r": 0.46083, "q": 1.65410, "k": 0.00012}
_ZONE_6_ESTIMATES = pd.Series(_ZONE_6 | {"alpha": 1.03811, "gamma1": 1.35215, "gamma2": 1.04560})
_ZONE_6_ERRORS = pd.Series([0.15457, 0.54001, 0.00005, 0.10200, 0.50517, 0.19261], _ZONE_6_ESTIMATES.index)
_ZONE_6_CAPACITY, _ZONE_6_GAMMA1 = 234_774, 1.35215


def _posterior(run: Run) -> pd.DataFrame:
    return run().summary["posterior"].set_index("parameter")


def _mean(name: str, run: Run) -> float:
    return _posterior(run).loc[name, "mean"]


def _largest_miss(run: Run) -> float:
    posterior = _posterior(run)
    return ((posterior["mean"] - pd.Series(_TRUTH)) / posterior["sd"]).abs().max()


def _t(null: float) -> pd.Series:
    """Of each of Table 2's estimates, against this value."""
    return (_ZONE_6_ESTIMATES - null) / _ZONE_6_ERRORS


def _table_1_miss(truth: dict[str, float]) -> float:
    return max(abs(_ESTIMATES[name] - truth[name]) / _ERRORS[name] for name in truth)


def _zone_6_msy(gamma1: float) -> float:
    return maximum_sustainable_yield(_ZONE_6["r"], _ZONE_6_CAPACITY, gamma1)


_simulated = partial(Claim, evidence="simulation", finding=_RECOVERY, refuted_by=_WRONG)
_arithmetic = partial(Claim, evidence="arithmetic")

CLAIMS = (
    # The narrower of 10% and the paper's own test. By 10% alone, a γ₂ of 1 would pass for 0.95.
    *(
        _simulated(
            f"True {name}, recovered",
            "Table 1",
            within(true, min(0.1 * true, _CRITICAL * _ERRORS[name])),
            partial(_mean, name),
        )
        for name, true in _TRUTH.items()
    ),
    _simulated("Largest miss of the truth (standard errors)", "Table 1 and its text", below(_CRITICAL), _largest_miss),
    _arithmetic(
        "Largest miss of the paper's own estimates (standard errors)",
        "Table 1 and its text",
        below(1.96),
        lambda run: _table_1_miss(_TRUTH),
        finding="None of Table 1's estimates differs significantly from its truth",
        refuted_by=lambda run: _table_1_miss(_OTHER_TRUTH),
    ),
    _arithmetic(
        "Smallest t against zero in Zone 6",
        "Table 2 and its text",
        above(1.96),
        lambda run: _t(0).min(),
        finding="Every parameter in Zone 6 differs from zero",
        refuted_by=lambda run: _t(1).min(),
    ),
    _arithmetic(
        "t of no effect on growth",
        "Table 2 and its text",
        printed("0.70"),
        lambda run: _t(1)["gamma1"],
        finding=_NO_EFFECT,
        refuted_by=lambda run: _t(0)["gamma1"],
    ),
    _arithmetic(
        "t of no effect on catchability",
        "Table 2 and its text",
        printed("0.21"),
        lambda run: _t(1)["gamma2"],
        gap=Gap(0.237, "Table 2's estimate and error give 0.24, not the text's 0.21. Neither is significant."),
        finding=_NO_EFFECT,
        refuted_by=lambda run: _t(0)["gamma2"],
    ),
    _arithmetic(
        "Zone 6 carrying capacity, from its r, q and k (lb)",
        "Table 2",
        printed("234,774"),
        lambda run: carrying_capacity(**_ZONE_6),
        gap=Gap(
            2322,
            "Equation 10 gives about a hundredth of the printed figure. Harvest was evidently fitted in hundreds of "
            "pounds, and k is printed to two digits.",
        ),
        finding=_YIELDS,
        refuted_by=lambda run: carrying_capacity(**_ZONE_6 | {"q": 1.0}),
    ),
    _arithmetic(
        "Zone 6 MSY without the reserve, from its r and K (lb)",
        "Table 2",
        printed("27,048"),
        lambda run: _zone_6_msy(1),
        finding=_YIELDS,
        refuted_by=lambda run: _zone_6_msy(_ZONE_6_GAMMA1),
    ),
    _arithmetic(
        "Zone 6 MSY with the reserve, from its r, γ₁ and K (lb)",
        "Table 2",
        printed("36,573"),
        lambda run: _zone_6_msy(_ZONE_6_GAMMA1),
        finding=_YIELDS,
        refuted_by=lambda run: _zone_6_msy(1),
    ),
)
