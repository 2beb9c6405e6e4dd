"""The stock and fisheries of an assessment, from the table that `report.py` makes, and their check."""

from functools import cached_property

import numpy as np
import pandas as pd

from fishsim.core.errors import InputError
from fishsim.fisheries.age_structured import FEMALE, Biology
from fishsim.fisheries.fishery import Fishery
from fishsim.fisheries.stock_synthesis.report import BENCHMARK_YEARS_BEFORE

_AXES = ("year", "fleet", "sex", "age")


class Assessment:
    """What a Report.sso says of a stock. Raises InputError if that cannot be projected.

    Numbers are thousands and weights kilograms, so biomass and catch are tonnes. Spawning output has the file's unit.

    Args:
        table: The columns of `report.REPORT`, sorted by its key.
    """

    def __init__(self, table: pd.DataFrame) -> None:
        self._columns = {name: table[name].to_numpy() for name in (*_AXES, "value")}
        self._rows = table.groupby("quantity").indices
        self.years = range(int(self.scalar("first_year")), int(self.scalar("last_year")) + 1)
        self.forecast_years = range(
            self.years.stop, self.years.stop + len(self._array("numbers", "year", "sex", "age"))
        )
        self.catches = self._array("catch", "year", "fleet").sum(axis=1)
        """Tonnes killed, from the first model year to the last forecast year. Axis: year."""
        self.biomass = self._array("biomass", "year")
        """Tonnes at the start of each of those years."""
        self.fishery = self._fishery(self._factor("dead_nums"), self._factor("dead*wt"), self._shares, self.years.stop)
        """The fishery of the forecast, with the fleets' shares of its last year."""

    def scalar(self, quantity: str) -> float:
        """A quantity that has no axes, such as "steepness"."""
        return float(self._array(quantity))

    def numbers(self, year: int) -> np.ndarray:
        """Thousands of fish at the start of a forecast year. Axes: sex, age."""
        return self._array("numbers", "year", "sex", "age")[self.forecast_years.index(year)]

    @property
    def bycatch_fleets(self) -> list[int]:
        """The fleets whose F the assessment may hold fixed while it scales the others'."""
        return self._columns["fleet"][self._rows.get("bycatch", [])].tolist()

    @property
    def landed_weight(self) -> np.ndarray:
        """Kilograms landed for each fish that `fishery` kills. Axes: sex, age."""
        return _ratio(np.tensordot(self._shares, self._factor("sel*ret*wt"), 1), self.fishery.selectivity)

    @cached_property
    def benchmark(self) -> Fishery:
        """The fishery of the file's reference points, which has years and fleet shares of its own."""
        selected = self._factor("Asel2")
        # Its rows do not say how much of what is caught dies, so that share is the forecast's.
        deaths = selected * _ratio(self._factor("dead_nums"), self._factor("sel_nums"))
        dead_weight = selected * self._factor("bodywt") * _ratio(self._factor("dead*wt"), self._factor("sel*wt"))
        if "F" in self._rows:
            rates = _ratio(self._factor("F").sum(axis=(1, 2)), selected.sum(axis=(1, 2)))
        else:  # version 3.24
            rates = self._array("rate", "year", "fleet")[len(self.years) - 1]
        shares = rates / rates.sum() if rates.any() else self._shares
        return self._fishery(deaths, dead_weight, shares, self.years.start - BENCHMARK_YEARS_BEFORE)

    def checks(self, year: int) -> dict[str, tuple[float, float]]:
        """Our figures beside the file's.

        Args:
            year: The forecast year in which a projection starts.

        Returns:
            Ours and the file's, by quantity. Catches are tonnes, and spawning output has the file's unit.
        """
        benchmark = self.benchmark
        unfished = benchmark.biology.unfished_spawning_output
        at_msy = benchmark.equilibrium(benchmark.rate_at_msy)
        ours = {"unfished": unfished, "msy": at_msy.catch, "spawning_at_msy": at_msy.depletion * unfished}
        # The file does not give its SPR target, but it does give the spawning output that the target leaves.
        target = self.scalar("spawning_at_spr_target") / unfished
        if 0 < target < 1 and (rate := benchmark.rate_at_depletion(target)) is not None:
            ours["catch_at_spr_target"] = benchmark.equilibrium(rate).catch
        checks = {name: (float(value), self.scalar(name)) for name, value in ours.items()}

        # Those are all of the benchmark's fishery. Two more figures test the numbers and fishery that are projected.
        rates, fishery = self._array("rate", "year", "fleet").sum(axis=1), self.fishery
        start = year - self.years.start
        spawning = fishery.depletion(self.numbers(year), rates[start]) * fishery.biology.unfished_spawning_output
        checks["first_spawning_output"] = float(spawning), self._array("spawning_output", "year")[start]
        last_catch = fishery.catch(self.numbers(self.forecast_years[-1]), rates[-1])
        return checks | {"last_forecast_catch": (float(last_catch), self.catches[-1])}

    @cached_property
    def _shares(self) -> np.ndarray:
        """Each fleet's share of F in the last year that has any, which as a rule ends the forecast."""
        rates = self._array("rate", "year", "fleet")
        fished = rates[rates.any(axis=1)]
        if not len(fished):
            raise InputError("no fleet fishes in any year of the report, so there is no fishery to project")
        return fished[-1] / fished[-1].sum()

    def _fishery(self, deaths: np.ndarray, dead_weight: np.ndarray, shares: np.ndarray, year: int) -> Fishery:
        """`deaths` and `dead_weight` are at an F of 1, and are not rescaled. Axes: fleet, sex, age."""
        selectivity = np.tensordot(shares, deaths, 1)
        weight = _ratio(np.tensordot(shares, dead_weight, 1), selectivity)
        biology = self._biology(year)
        if not (selectivity * weight).any() or not biology.fecundity[1:].any():
            raise InputError("AGE_SELEX gives no catch or no spawning at any age; the report is damaged")
        return Fishery(biology, selectivity, weight, bool(self.scalar("pulse")), self.scalar("spawning_time"))

    def _biology(self, year: int) -> Biology:
        natural = self._array("natural_mortality", "sex", "age")
        # R₀ is taken from the unfished fish of age 0, which have more digits than SR_LN(R0). If recruits settle late in
        # the year, these are already raised by the deaths that they are spared.
        recruits = self._array("unfished_numbers", "sex", "age")[:, 0]
        raised = recruits.sum() / self.scalar("unfished_recruits")
        if not (0.999 < raised < 1.001 * np.exp(natural[:, 0].max()) and recruits.all()):
            cause = "recruits settle at a later age, which cannot be projected, or the report is damaged"
            raise InputError(f"the unfished fish of age 0 are {raised:.3g} times the R0 of SR_LN(R0): {cause}")
        fecundity = self._array("Fecund", "year", "age")[0 if year < self.years.start else 1]
        return Biology(
            natural_mortality=natural,
            weight=self._array("weight", "sex", "age"),
            fecundity=fecundity * np.exp(-self.scalar("spawning_time") * natural[FEMALE]),
            unfished_recruits=recruits.sum(),
            steepness=self.scalar("steepness"),
            recruitment_sd=self.scalar("recruitment_sd"),
            female_share=recruits[FEMALE] / recruits.sum(),
        )

    def _factor(self, name: str) -> np.ndarray:
        return self._array(name, "fleet", "sex", "age")

    def _array(self, quantity: str, *axes: str) -> np.ndarray:
        rows = self._rows.get(quantity, [])
        shape = [len(np.unique(self._columns[axis][rows])) for axis in axes]
        if not len(rows) or np.prod(shape) != len(rows):
            raise InputError(f"the table lacks values of '{quantity}'; give the Report.sso itself")
        return self._columns["value"][rows].reshape(shape)


def _ratio(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    """Zero at the ages that are not selected."""
    return np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)
