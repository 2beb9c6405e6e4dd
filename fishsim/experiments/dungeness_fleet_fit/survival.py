"""Kaplan–Meier curves, and rank tests for a difference between them (section 4.3.1.1)."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy import special
from statsmodels.duration.survfunc import SurvfuncRight

WEIGHTS: dict[str, Callable[[np.ndarray, np.ndarray], np.ndarray]] = {
    "wilcoxon": lambda at_risk, events: at_risk,  # Gehan and Breslow's, which the paper uses
    "log_rank": lambda at_risk, events: np.ones_like(at_risk),
    "tarone_ware": lambda at_risk, events: np.sqrt(at_risk),
    "peto": lambda at_risk, events: np.cumprod(1 - events / (at_risk + 1)),
}


def kaplan_meier(times: Any, observed: Any) -> pd.DataFrame:
    """4.9 at each time with an event, and Greenwood's standard error, which is 0 once none is left."""
    with np.errstate(divide="ignore", invalid="ignore"):
        curve = SurvfuncRight(np.asarray(times), np.asarray(observed, int))
    errors = np.where(curve.surv_prob > 1e-12, curve.surv_prob_se, 0)
    return pd.DataFrame({"survival": curve.surv_prob.round(12), "survival_se": errors}, curve.surv_times)


def rank_tests(times: Any, observed: Any, groups: Any) -> pd.DataFrame:
    """A row for each weighting of the log-rank test. statsmodels' survdiff lacks Peto's, and fails on full ties."""
    cells = tuple(np.unique(np.asarray(values), return_inverse=True)[1] for values in (times, groups))
    ended, events = np.zeros((2, cells[0].max() + 1, cells[1].max() + 1))  # axes: time, group
    np.add.at(ended, cells, 1)
    np.add.at(events, cells, np.asarray(observed, float))
    at_risk = ended[::-1].cumsum(axis=0)[::-1]
    all_events, all_at_risk = events.sum(axis=1), at_risk.sum(axis=1)
    shares = at_risk / all_at_risk[:, None]
    spread = all_events * (all_at_risk - all_events) / np.maximum(all_at_risk - 1, 1)  # hypergeometric
    freedom, rows = events.shape[1] - 1, []
    for name, weighting in WEIGHTS.items():
        weights = weighting(all_at_risk, all_events)
        excess = (weights @ (events - all_events[:, None] * shares))[1:]
        variance = weights**2 * spread
        # The excesses add up to zero, so the first group's is left out.
        covariance = (np.diag(variance @ shares) - shares.T * variance @ shares)[1:, 1:]
        chi_squared = excess @ np.linalg.pinv(covariance, hermitian=True) @ excess
        rows.append((name, chi_squared, freedom, special.chdtrc(freedom, abs(chi_squared))))
    return pd.DataFrame(rows, columns=["test", "chi_squared", "degrees_of_freedom", "p_value"])
