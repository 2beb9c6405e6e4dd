"""Table 4: outcomes regressed on the twelve components, their squares and their interactions."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
import pandas as pd

from fishsim.experiments.chesapeake_policy.regulations import NO_MAXIMUM, NO_MINIMUM

NO_LIMIT = {"mature_female_maximum": NO_MAXIMUM, "mature_female_minimum": NO_MINIMUM}
_ROUNDING = 1e-8


@dataclass(frozen=True)
class Fit:
    effect: np.ndarray
    """By component. NaN where the policies cannot tell."""
    se: np.ndarray
    r_squared: float
    made_up_closure: tuple[float, float]
    """The effect and error of a closed day for females that is made up at the end, so that open days stay the same."""


def evaluation_points(components: pd.DataFrame, regulation: pd.Series) -> pd.DataFrame:
    """Where each component's slope is taken, a row to each.

    A slope at the code for no limit would mean nothing. So a mature-female limit is set to its mean among the policies
    that have it, with the other limit absent, as it is in those policies.
    """
    points = pd.DataFrame([regulation] * len(regulation), index=regulation.index, dtype=float)
    for name, absent in NO_LIMIT.items():
        limits = components.loc[components[name] != absent, name]
        points.loc[name, list(NO_LIMIT)] = list(NO_LIMIT.values())
        points.loc[name, name] = limits.mean() if len(limits) else absent
    return points


class Surface:
    """A quadratic in the components of some policies, ready to be fitted to any outcome of theirs."""

    def __init__(self, components: pd.DataFrame, points: pd.DataFrame) -> None:
        # With a leading 1, the products of all pairs are the constant, the linear terms, the squares and interactions.
        names = ["", *components.columns]
        pairs = list(combinations_with_replacement(range(len(names)), 2))
        self.terms = [" × ".join(filter(None, (names[one], names[other]))) or "constant" for one, other in pairs]
        left, right = np.transpose(pairs)

        # In standard units, so that days and squared millimetres are of one size.
        centre, spread = components.mean(), components.std()
        spread = spread.where(spread > _ROUNDING, 1.0)

        def standardised(frame: pd.DataFrame) -> np.ndarray:
            return np.insert(((frame[components.columns] - centre) / spread).to_numpy(), 0, 1.0, axis=1)

        values, at = standardised(components), standardised(points)
        design = values[:, left] * values[:, right]
        # Each term's slope for one more day or mm of each component, by the product rule. Axes: component, term.
        step = np.eye(len(names))[1:] / spread.to_numpy()[:, None]
        slopes = step[:, left] * at[:, right] + at[:, left] * step[:, right]
        # A last row: a closed day that is made up also lengthens the span by a day.
        made_up = components.columns.isin(["female_closure_days", "female_season_length"])
        slopes = np.vstack([slopes, slopes[made_up].sum(axis=0)])

        kept = _independent_columns(design)
        self.dropped = [term for term, keep in zip(self.terms, kept, strict=True) if not keep]
        self.basis, triangle = np.linalg.qr(design[:, kept])
        contrasts = np.linalg.solve(triangle.T, slopes[:, kept].T).T
        self.weights = contrasts @ self.basis.T
        """Each effect is a weighted sum of the policies' outcomes. Axes: slope, policy."""
        # A slope is known only if it would be the same whichever of the aliased terms had been dropped.
        self.weights[np.abs(self.weights @ design - slopes).max(axis=1) > 1e-6] = np.nan

    def fit(self, cohorts: Iterable[np.ndarray]) -> Fit:
        """Takes each cohort's outcome under every policy, one cohort at a time.

        The error joins two independent parts: which policies were drawn (White's estimator, HC1, since the quadratic
        fits some kinds of policy better than others), and which crabs, where there are replicates to tell.
        """
        policies, terms = self.basis.shape
        total, effects = np.zeros(policies), []
        for outcome in cohorts:
            total += outcome
            effects.append(self.weights @ outcome)
        mean = total / len(effects)
        residual = mean - self.basis @ (self.basis.T @ mean)
        variance = self.weights**2 @ residual**2 * policies / (policies - terms)
        if len(effects) > 1:
            variance += np.var(effects, axis=0, ddof=1) / len(effects)
        r_squared = 1 - residual.var() / mean.var() if np.ptp(mean) > 0 else np.nan
        effect, error = np.mean(effects, axis=0), np.sqrt(variance)
        return Fit(effect[:-1], error[:-1], r_squared, made_up_closure=(effect[-1], error[-1]))


def _independent_columns(design: np.ndarray) -> np.ndarray:
    """Whether each column adds to those before it."""
    columns = np.asarray(np.linalg.qr(design, mode="r"))  # square, with the same lengths and angles
    basis, kept = np.empty((len(columns), 0)), []
    for column in columns.T:
        rest = column - basis @ (basis.T @ column)
        rest -= basis @ (basis.T @ rest)  # a second pass removes the first one's rounding error
        kept.append(np.linalg.norm(rest) > _ROUNDING * np.sqrt(len(design)))
        if kept[-1]:
            basis = np.column_stack([basis, rest / np.linalg.norm(rest)])
    return np.array(kept)
