"""The value of a hectare, its bootstrap interval, and the totals that follow."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from fishsim.experiments.sav_habitat.model import LEVEL, VALUED, Fit, critical_t, effort_per_hectare, returns_to_effort
from fishsim.experiments.sav_habitat.sample import fished_years
from fishsim.plugin import Frames, in_batches, quantiles


def objection(fitted: Fit) -> str:
    """Why a fit's signs make the value of a hectare meaningless (section 3.2), if they do."""
    estimate = fitted.terms["estimate"]
    if estimate["effort_habitat"] <= 0:
        return "its habitat coefficient is not positive, as if habitat did the stock harm or no good"
    if estimate["effort_squared"] >= 0:
        return "its coefficient of effort squared is not negative, as if fishing did not thin the stock"
    return ""


def yearly_values(fitted: Fit, sample: pd.DataFrame) -> pd.DataFrame:
    """Equations 14 and 15 in each year, as in Table 4."""
    estimate = fitted.terms["estimate"]
    return returns_to_effort(sample) * float(effort_per_hectare(estimate["effort_habitat"], estimate["effort_squared"]))


def effort_intervals(results: Frames, lags: Sequence[int]) -> dict[tuple[str, int], np.ndarray]:
    """The ends of dE/dS's bootstrap interval, by model and lag. Replicates with no finite value count too."""
    fits = [(model, lag) for lag in lags for model in VALUED]  # the order of each replicate's rows

    def read() -> Iterator[np.ndarray]:
        for batch in in_batches(results, "bootstrap", together="replicate"):
            effort = effort_per_hectare(batch["effort_habitat"].to_numpy(), batch["effort_squared"].to_numpy())
            yield effort.reshape(-1, len(fits))

    ends = quantiles(read, [LEVEL / 2, 1 - LEVEL / 2], "inverted_cdf")
    return dict(zip(fits, ends.T, strict=True))


def interval(effort_ends: np.ndarray, sample: pd.DataFrame) -> dict[str, float]:
    """The interval of the mean value of a hectare, from that of dE/dS. An infinite end is left empty."""
    return {
        f"{name}_{end}": effort * rate if np.isfinite(effort) else np.nan
        for name, rate in returns_to_effort(sample).mean().items()
        for end, effort in zip(("low", "high"), effort_ends, strict=True)
    }


class Change(NamedTuple):
    """In hectares."""

    area: float
    error: float = np.nan
    significant: bool = False


def habitat_changes(data: pd.DataFrame, goal: float | None) -> dict[str, Change]:
    """The yearly change over the fished years, end to end (section 3.1) and fitted, and what is left to restore."""
    surveyed, years = data.set_index("year")["habitat"].dropna(), fished_years(data)["year"]
    span = surveyed.loc[years.min() : years.max()]
    changes = {}
    if len(span) > 1:
        changes["trend"] = Change((span.iloc[-1] - span.iloc[0]) / np.ptp(span.index))
    if len(span) > 2:
        changes["fitted_trend"] = _fitted_trend(span)
    if goal is not None:
        changes["restoration"] = Change(goal - surveyed.iloc[-1])
    return changes


def _fitted_trend(habitat: pd.Series) -> Change:
    """The slope of a straight line through the years, with its ordinary standard error."""
    years = habitat.index.to_numpy()
    (slope, _), covariance = np.polyfit(years - years.mean(), habitat.to_numpy(), 1, cov=True)
    error = np.sqrt(covariance[0, 0])
    return Change(slope, error, abs(slope) > critical_t(len(years) - 2) * error)
