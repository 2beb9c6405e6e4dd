"""What a parameter's draws say, and how far to trust them (Vehtari et al. 2021). Axes of all draws: chain, draw."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fishsim.core.columns import Column, with_error
from fishsim.core.wording import compact

QUANTILES = {"q05": 0.05, "median": 0.5, "q95": 0.95}
MOST_R_HAT = 1.01
FEWEST_EFFECTIVE = 400


def interval(draws: np.ndarray, axis: int = -1) -> dict[str, Any]:
    """The median and the 90% interval, as q05, median and q95.

    Args:
        draws: Any array.
        axis: The one that holds the draws.
    """
    return dict(zip(QUANTILES, np.quantile(draws, list(QUANTILES.values()), axis=axis), strict=True))


def describe(draws: np.ndarray) -> dict[str, Any]:
    """Quantiles and convergence, neither of which needs the posterior to have a mean.

    Args:
        draws: Of one parameter, in their order. Axes: chain, draw.

    Returns:
        q05, median, q95, ess, ess_tail and r_hat.
    """
    quantiles = interval(draws.ravel())
    if (draws == draws[:, :1]).all():  # chains that never moved are worth a draw each
        return quantiles | {"ess": len(draws), "ess_tail": len(draws), "r_hat": np.nan}

    from arviz_stats.base import array_stats

    half = draws.shape[1] // 2
    chains = draws if len(draws) > 1 else draws[0, : 2 * half].reshape(2, half)  # R-hat needs two to compare
    with np.errstate(divide="ignore", invalid="ignore"):
        r_hat = float(array_stats.rhat(chains))
        return quantiles | {
            "ess": float(array_stats.ess(draws, method="bulk")),
            "ess_tail": float(array_stats.ess(draws, method="tail", prob=(0.05, 0.95))),
            "r_hat": r_hat if np.isfinite(r_hat) else np.nan,
        }


def moments(draws: np.ndarray) -> dict[str, float]:
    """The mean, its Monte Carlo error (mean_se) and the sd.

    Args:
        draws: Of one parameter, in their order. Axes: chain, draw.
    """
    from arviz_stats.base import array_stats

    mean, spread = draws.mean(), draws.std(ddof=1)
    # Standardised, because ArviZ takes draws that differ by less than 1e-15 for a constant.
    error = spread * float(array_stats.mcse((draws - mean) / spread, method="mean")) if spread else 0.0
    return {"mean": mean, "mean_se": error, "sd": spread}


class Convergence(NamedTuple):
    """The worst R-hat and the fewest effective draws of any parameter."""

    r_hat: float
    effective: float

    @classmethod
    def of(cls, posterior: pd.DataFrame) -> "Convergence":
        """From a table with a row of `describe` for each parameter."""
        return cls(posterior["r_hat"].fillna(math.inf).max(), posterior[["ess", "ess_tail"]].min(axis=None))

    @property
    def reached(self) -> bool:
        return bool(self.r_hat < MOST_R_HAT and self.effective >= FEWEST_EFFECTIVE)

    @property
    def alarm(self) -> str:
        """What a finding opens with when it has not been reached."""
        r_hat = f"R-hat is up to {self.r_hat:.3f}" if math.isfinite(self.r_hat) else "The chains are stuck"
        return (
            f"NOT CONVERGED: do not use these estimates. {r_hat}, with as few as {self.effective:,.0f} effective "
            f"draws; a fit needs R-hat below {MOST_R_HAT} and {FEWEST_EFFECTIVE} effective draws."
        )


def estimate(row: Any, words: str = "", digits: int = 3) -> str:
    """A median and its interval for a sentence, with enough digits to tell the interval's ends apart.

    Args:
        row: A mapping with q05, median and q95.
        words: What opens the brackets, such as "90% interval ".
        digits: The fewest significant digits.
    """
    low, median, high = (row[name] for name in QUANTILES)
    enough = (more for more in range(digits, 7) if compact(low, more) != compact(high, more))
    digits = next(enough, digits)
    return f"{compact(median, digits)} ({words}{compact(low, digits)} to {compact(high, digits)})"


def interval_columns(what: str, unit: str = "") -> tuple[Column, ...]:
    """The declarations of `interval`'s columns, for the quantity that `what` names, in `unit`."""
    return (
        Column("q05", f"5% quantile of {what}", unit, heading="5%"),
        Column("median", f"Median of {what}", unit),
        Column("q95", f"95% quantile of {what}", unit, heading="95%"),
    )


def posterior_columns(mean_missing: str = "") -> tuple[Column, ...]:
    """The declarations of the columns of `moments` and `describe`, and of the truth behind simulated data.

    Args:
        mean_missing: Words that say where the mean and SD are empty, if anywhere.
    """
    return (
        *with_error(Column("mean", f"Mean{mean_missing}", missing=True)),
        Column("sd", f"Standard deviation{mean_missing}", missing=True, heading="SD"),
        *interval_columns("the posterior"),
        Column("ess", "Effective draws in the bulk", heading="ESS", decimals=0),
        Column("ess_tail", "Effective draws at the 5% and 95% quantiles", heading="Tail ESS", decimals=0),
        Column(
            "r_hat", "Rank-normalised split R-hat; empty if no chain moved", missing=True, heading="R-hat", decimals=3
        ),
        Column("truth", "The value behind simulated data", missing=True),
    )
