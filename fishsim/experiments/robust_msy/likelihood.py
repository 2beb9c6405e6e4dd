"""How far a series of observations lies from the model: equations A8 to A11, in CasADi symbols."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from casadi import DM, SX, dot, exp, log, sum1, sumsqr


class Spread(NamedTuple):
    """The SDs that were given for a series, split so that reweighting can scale them all and keep their pattern."""

    typical: float
    """Their root mean square."""
    relative: np.ndarray
    """Each observation's SD over the typical one."""

    @classmethod
    def of(cls, rows: pd.DataFrame, cv_column: str | None, sd: float | None, lognormal: bool) -> Self:
        """From each row's CV where it has one, and else from `sd`."""
        if not cv_column and sd:
            return cls(sd, np.ones(len(rows)))
        cv = rows[cv_column].to_numpy(float)
        sds = np.sqrt(np.log1p(cv**2)) if lognormal else cv
        sds = np.where(np.isnan(sds), sd or np.nan, sds)
        typical = float(np.sqrt(np.mean(sds**2)))
        return cls(typical, sds / typical)


@dataclass(frozen=True)
class Series:
    """One column of the data beside the model's values, in the years that it has."""

    name: str
    observed: pd.Series
    expected: SX
    catchability: SX
    sd: SX
    """The typical SD, after any reweighting."""
    spread: Spread
    lognormal: bool

    def errors(self) -> SX:
        """Observed against expected, each scaled so that its SD is `sd`."""
        ratio = DM(self.observed.to_numpy()) / self.expected
        return (log(ratio) if self.lognormal else ratio - 1) / DM(self.spread.relative)

    def misfit(self) -> SX:
        """A10, or A11, whose SD is the CV times the expected value."""
        misfit = normal_misfit(self.errors(), self.sd) + float(np.log(self.spread.relative).sum())
        return misfit if self.lognormal else misfit + sum1(log(self.expected))


def normal_misfit(errors: SX, sd: SX) -> SX:
    """k·ln σ + Σe²/2σ², the form of A10, A12 and A13."""
    return errors.numel() * log(sd) + sumsqr(errors) / (2 * sd**2)


def catchability_of(observed: pd.Series, abundance: SX, spread: Spread) -> SX:
    """A8 and A9: the geometric mean of index over abundance, in which a year counts by its precision."""
    precision = spread.relative**-2
    return exp(dot(DM(precision), log(DM(observed.to_numpy()) / abundance)) / float(precision.sum()))
