"""Sobol' indices: the share of a variance that an input causes alone (first order), or with others (total)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fishsim.analysis.methods.effects import Regression

_GROUPS = 16


@dataclass(frozen=True)
class Estimate:
    """Both arrays are (input, outcome). They hold NaN for an outcome that never varies."""

    value: np.ndarray
    error: np.ndarray


def first_order(inputs: Sequence[np.ndarray], outcomes: np.ndarray) -> Estimate:
    """First-order indices from any one sample of independent inputs.

    Args:
        inputs: Each input's draws, as `effects` describes them.
        outcomes: (draw, outcome), with no NaN.
    """
    regression = Regression(inputs)

    def shares(rows: np.ndarray) -> np.ndarray:
        return _share(regression.effects(outcomes, rows).variances, outcomes[rows], ddof=1)

    estimate = _jackknife(shares, len(outcomes))
    return Estimate(estimate.value.clip(0, 1), estimate.error)


def saltelli(outcomes: np.ndarray) -> tuple[Estimate, Estimate]:
    """First-order and total indices from Saltelli's design, by the estimators of Saltelli et al. (2010).

    Args:
        outcomes: (base point, row, outcome), with no NaN. The rows are A, A with each input from B, and B.
    """
    centred = outcomes - outcomes.mean(axis=(0, 1))
    moved = centred[:, 1:-1] - centred[:, :1]

    def mean_share(terms: np.ndarray) -> Estimate:
        def shares(rows: np.ndarray) -> np.ndarray:
            return _share(terms[rows].mean(axis=0), np.vstack([outcomes[rows, 0], outcomes[rows, -1]]), ddof=0)

        return _jackknife(shares, len(outcomes))

    return mean_share(centred[:, -1:] * moved), mean_share(moved**2 / 2)


def varies(outcomes: np.ndarray) -> np.ndarray:
    """For each column, whether it differs between draws by more than rounding."""
    return np.ptp(outcomes, axis=0) > 1e-12 * np.abs(outcomes).max(axis=0)


def _share(variances: np.ndarray, outcomes: np.ndarray, ddof: int) -> np.ndarray:
    shares = variances / np.where(varies(outcomes), outcomes.var(axis=0, ddof=ddof), np.nan)
    return shares.round(12)  # so that no effect is 0, and not 1e-31


def _jackknife(statistic: Callable[[np.ndarray], np.ndarray], draws: int) -> Estimate:
    """Leaves out runs of draws in turn. Each run of a Sobol' sequence is itself evenly spread."""
    rows = np.arange(draws)
    groups = np.array_split(rows, min(_GROUPS, draws))
    value = statistic(rows)
    # An outcome that moves in one group alone is constant without it: no input then has any share.
    without = np.nan_to_num([statistic(np.delete(rows, group)) for group in groups])
    error = np.sqrt((len(groups) - 1) * without.var(axis=0))
    return Estimate(value, np.where(np.isnan(value), np.nan, error))
