"""What every user of DB-SRA asks for: its priors, and a catch history with no gaps."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Self

from pydantic import model_validator

from fishsim.core.config import Section, required
from fishsim.core.errors import InputError, Problem
from fishsim.core.ranges import Range
from fishsim.core.wording import listing, number
from fishsim.tables import Table


class Lognormal(Section):
    median: float = required("Median", ge=1e-4, le=10)
    log_sd: float = required("Standard deviation of the logarithm; 0 fixes the value", ge=0, le=3)


class Beta(Section):
    mean: float = required("Mean", ge=0.001, le=0.999)
    sd: float = required("Standard deviation; 0 fixes the value", ge=0)

    @model_validator(mode="after")
    def _exists(self) -> Self:
        most = math.sqrt(self.mean * (1 - self.mean))
        if self.sd >= most:
            message = f"{number(self.sd)} is too wide for a share with mean {self.mean:g}; keep it below {number(most)}"
            raise InputError(Problem(message, "sd"))
        return self


# For canary rockfish. The dissertation does not print its priors.
NATURAL_MORTALITY = Lognormal(median=0.06, log_sd=0.4)
FMSY_OVER_M = Lognormal(median=0.8, log_sd=0.2)
BMSY_OVER_K = Beta(mean=0.4, sd=0.05)
AGE_AT_MATURITY = 8

# How far each prior's centre may be off: as far as the prior says that the value itself may be.
_AS_THE_PRIOR = "the spread of the prior itself"
NATURAL_MORTALITY_RANGE = {"median": Range(log_sd=NATURAL_MORTALITY.log_sd, source=_AS_THE_PRIOR)}
FMSY_OVER_M_RANGE = {"median": Range(log_sd=FMSY_OVER_M.log_sd, source=_AS_THE_PRIOR)}
BMSY_OVER_K_RANGE = {"mean": Range(sd=BMSY_OVER_K.sd, source=_AS_THE_PRIOR)}


def gap_problems(catch_history: Table) -> Iterator[Problem]:
    """A problem for each run of missing years.

    Args:
        catch_history: A table that is sorted by its column `year`.
    """
    years = catch_history.frame["year"].tolist()
    for row, (before, year) in enumerate(pairwise(years), 1):
        missing = range(before + 1, year)
        if missing:
            named = listing(missing) if len(missing) < 4 else f"{missing[0]} to {missing[-1]}"
            message = f"no catch for {named}, before this row; give every year a row, with 0 if nothing was caught"
            yield catch_history.problem(message, row, "year")
