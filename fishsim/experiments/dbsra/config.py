"""The keys and input table of dbsra."""

from collections.abc import Iterator
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from fishsim.fisheries import dbsra_inputs
from fishsim.fisheries.dbsra_inputs import Beta, Lognormal
from fishsim.plugin import (
    Column,
    Config,
    Problem,
    Range,
    Table,
    TableSpec,
    assumed,
    derived,
    refuse,
    setting,
    shipped,
)

CATCH_HISTORY = TableSpec(
    Column("year", "Year", kind="integer", minimum=0, maximum=9999),
    Column("catch", "All that was removed, discards included", "t", minimum=0, maximum=1e12),
    key=("year",),
)
_FOR_CANARY = "chosen for canary rockfish"
_STOCK_KEYS = ("age_at_maturity", "natural_mortality", "fmsy_over_m", "bmsy_over_k", "depletion")
_CANARY_YEARS, _CANARY_TONNES = range(1916, 1982), 61_600
"""The default history's span and total, by which it is known."""


class DbsraConfig(Config):
    catch_history: Annotated[Table, CATCH_HISTORY] = derived(
        shipped("dbsra_catch.csv"),
        "Catch in every year since the stock was unfished",
        source="canary rockfish to 1980, as means over periods of the 2009 assessment's catches",
    )
    draws: int = setting(10_000, "Draws from the priors", ge=1, le=10**8)
    age_at_maturity: int = assumed(
        dbsra_inputs.AGE_AT_MATURITY,
        "Lag of production",
        source="canary rockfish's, from Table 2.1",
        unit="years",
        ge=0,
        le=100,
        uncertain=Range(low=6, high=10),
    )
    natural_mortality: Lognormal = assumed(
        dbsra_inputs.NATURAL_MORTALITY,
        "Prior of M",
        source=_FOR_CANARY,
        unit="per year",
        uncertain=dbsra_inputs.NATURAL_MORTALITY_RANGE,
    )
    fmsy_over_m: Lognormal = assumed(
        dbsra_inputs.FMSY_OVER_M, "Prior of F_MSY/M", source=_FOR_CANARY, uncertain=dbsra_inputs.FMSY_OVER_M_RANGE
    )
    bmsy_over_k: Beta = assumed(
        dbsra_inputs.BMSY_OVER_K, "Prior of B_MSY/K", source=_FOR_CANARY, uncertain=dbsra_inputs.BMSY_OVER_K_RANGE
    )
    depletion: Beta = assumed(
        Beta(mean=0.4, sd=0.1),
        "Prior of the share of K that is left in depletion_year",
        source=_FOR_CANARY,
        uncertain={"mean": Range(low=0.2, high=0.6, source="the catches cannot check it")},
    )
    depletion_year: int | None = assumed(
        None, "Year at whose start depletion holds; null is the one after the last catch"
    )
    largest_k: float | None = assumed(
        None, "Draws that need a larger K are rejected; null sets no limit", unit="t", gt=0
    )

    @property
    def years(self) -> range:
        """From the first catch to the year after the last."""
        years = self.catch_history.contents["year"].to_numpy()
        return range(int(years[0]), int(years[-1]) + 2)

    @property
    def depleted_in(self) -> int:
        return self.years[-1] if self.depletion_year is None else self.depletion_year

    @property
    def catches(self) -> np.ndarray:
        return self.catch_history.contents["catch"].to_numpy()

    @property
    def borrowed_keys(self) -> list[str]:
        """The keys that keep canary's values, though the catches are not the default ones."""
        if self.years == _CANARY_YEARS and self.catches.sum() == _CANARY_TONNES:
            return []
        return [key for key in _STOCK_KEYS if getattr(self, key) == type(self).model_fields[key].default]

    @model_validator(mode="after")
    def _history_serves(self) -> Self:
        refuse([*dbsra_inputs.gap_problems(self.catch_history), *self._depletion_problems()])
        return self

    def _depletion_problems(self) -> Iterator[Problem]:
        history = self.catch_history.frame
        fished = history["year"][history["catch"] > 0]
        if fished.empty:
            yield self.catch_history.problem("every catch is zero, so nothing shows the size of the stock; add catches")
        elif not fished.iloc[0] < self.depleted_in <= self.years[-1]:
            allowed = f"from {fished.iloc[0] + 1}, after the first catch, to {self.years[-1]}, after the last"
            yield Problem(f"found {self.depleted_in}; give a year {allowed}", "depletion_year")
