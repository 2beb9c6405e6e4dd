"""The keys of surplus_production, and the fit that they describe."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, WrapValidator, model_validator

from fishsim.experiments.surplus_production.demonstration import Simulation, simulated_fishery
from fishsim.experiments.surplus_production.records import DATA, INDICES, Records, read_records
from fishsim.fisheries.bayes.priors import HalfNormal, InverseGamma, LogNormal, Uniform
from fishsim.fisheries.periods import Calendar
from fishsim.fisheries.production.fit import PEAK_RANGE, RESERVE_PRIOR, Fit, WeakPriors
from fishsim.fisheries.production.observations import FEWEST_VALUES, Observations
from fishsim.plugin import (
    Config,
    InputError,
    Problem,
    Range,
    Section,
    Streams,
    Table,
    assumed,
    count,
    refuse,
    section,
    setting,
    suggestion,
)

FEWEST_INDICES = 5


def _one_of(forms: str) -> WrapValidator:
    """One message in place of one for each form. [low, high] is short for a uniform prior."""

    def check(given: Any, validate: ValidatorFunctionWrapHandler) -> Any:
        pair = isinstance(given, list | tuple) and len(given) == 2
        try:
            return validate({"low": given[0], "high": given[1]} if pair else given)
        except ValidationError:
            raise InputError(f"found {given!r}, but this prior is {forms}") from None

    return WrapValidator(check)


_Positive = Annotated[float, Field(gt=0, le=1e30)]
_LOGNORMAL = "a fixed value above 0 or {median, log_sd}"
_EITHER = "a fixed value above 0, {median, log_sd}, or [low, high] with 0 <= low < high"
_OF_SD = (
    "auto, a fixed value from 0 to 2, {half_normal: SCALE}, {median, log_sd}, [low, high], or {shape, scale} for an "
    "inverse-gamma variance"
)
LogNormalPrior = Annotated[_Positive | LogNormal, _one_of(_LOGNORMAL)]
PositivePrior = Annotated[_Positive | LogNormal | Uniform, _one_of(_EITHER)]
AutomaticPrior = Annotated[Literal["auto"] | _Positive | LogNormal | Uniform, _one_of(f"auto, {_EITHER}")]
SdPrior = Annotated[
    Literal["auto"] | Annotated[float, Field(ge=0, le=2)] | HalfNormal | LogNormal | Uniform | InverseGamma,
    _one_of(_OF_SD),
]
ReservePrior = Annotated[Literal["auto"] | _Positive | LogNormal, _one_of(f"auto, {_LOGNORMAL}")]


class Priors(Section):
    r: AutomaticPrior = setting("auto", "Intrinsic growth", unit="per period")
    carrying_capacity: AutomaticPrior = setting("auto", "Carrying capacity, K", unit="catch units")
    first_depletion: PositivePrior = assumed(
        1.0, "Median of the first period's biomass over K", uncertain=Range(low=0.7, high=1.0)
    )
    process_sd: SdPrior = setting("auto", "SD of the log of biomass about its prediction", unit="per period")
    observation_sd: SdPrior = setting("auto", "Each index's own SD of the log, beside its cv and added_cv")
    q: Literal["flat_in_log", "uniform"] = assumed(
        "flat_in_log",
        "Catchability: flat_in_log, or JABBA's uniform",
        uncertain=Range(values=["flat_in_log", "uniform"]),
    )
    known_q: dict[str, LogNormalPrior] = setting({}, "By series, a prior for a q that is known, as a survey's may be")
    gamma1: AutomaticPrior = assumed("auto", f"The reserve's factor on growth; auto is {RESERVE_PRIOR}")
    gamma2: ReservePrior = assumed("auto", f"The reserve's factor on catchability; auto is {RESERVE_PRIOR}")


class Retrospective(Section):
    peels: int = setting(5, "Refits, each without one more of the last years", ge=0, le=30)


class Projection(Section):
    catches: Literal["auto"] | list[Annotated[float, Field(ge=0, le=1e18)]] = setting(
        "auto", "Constant catches to try; auto is from 0 to 1.5 times the last year's", unit="catch units a year"
    )
    years: int = setting(10, "Years to project", ge=1, le=100)
    green_chance: float = setting(0.6, "The chance of the Kobe plot's green quarter that a catch must give", gt=0, lt=1)


class SurplusConfig(Config):
    data: Annotated[Table, DATA] | None = setting(None, "Catch by period, with any one index; simulated when absent")
    indices: Annotated[Table, INDICES] | None = setting(None, "Any number of indices, a row to each value")
    leave_out: list[str] = setting([], "Series that are not fitted")
    missing_catch: Literal["refuse", "interpolate"] = setting("refuse", "A period with no catch: refuse or interpolate")
    periods_per_year: float | None = setting(
        None, "12 for months; null takes it from the dates, or else takes periods for years", ge=0.1, le=366
    )
    seasonal_harmonics: int = setting(
        2, "Pairs of sines and cosines in each index's cycle within the year; 0 for none", ge=0, le=6
    )
    added_cv: float = setting(0.0, "An SD of the log that is added, in squares, to every index's cv", ge=0, le=2)
    bmsy_over_k: PositivePrior = assumed(
        0.5,
        "Where production peaks: 0.5 is Schaefer's curve, 0.368 Fox's; or a prior",
        uncertain=Range(low=0.3, high=0.55),
    )
    priors: Priors = section(Priors, "Each is a fixed value, {median, log_sd} or [low, high]; auto is from auto_priors")
    auto_priors: WeakPriors = section(WeakPriors, "What auto means, whatever the unit of catch and length of a period")
    chains: int = setting(4, "Independent searches and samples, which are compared", ge=1, le=32)
    draws: int = setting(1500, "Draws of each chain", ge=10, le=50_000)
    retrospective: Retrospective = section(Retrospective, "Does the status hold as the last years are removed?")
    leave_one_out: bool = setting(True, "Whether to refit without each index in turn")
    projection: Projection = section(Projection, "The stock's future under constant catches")
    simulation: Simulation = section(Simulation, "The truth behind the simulated data; unused with data")

    def records(self) -> Records:
        if self.data is not None:
            return read_records(self.data, self.indices, self.missing_catch == "interpolate")
        made = simulated_fishery(self.simulation, self.periods_per_year or 1, Streams(self.seed))
        calendar = Calendar(np.arange(1.0, self.simulation.periods + 1))
        return Records(calendar, made.catch, made.reserve, made.indices, true_biomass=made.biomass)

    def fit(self, records: Records) -> Fit:
        per_year = self.periods_per_year or records.calendar.periods_per_year or 1
        indices = records.indices[~records.indices["series"].isin(self.leave_out)].sort_values(["position", "series"])
        series, names = pd.factorize(indices["series"], sort=True)
        data = Observations(
            catch=records.catch,
            reserve=records.reserve,
            period=indices["position"].to_numpy(int),
            series=series,
            index=indices["index"].to_numpy(float),
            known_sd=np.hypot(indices["cv"].to_numpy(float), self.added_cv),
            names=tuple(names),
            periods_per_year=per_year,
            harmonics=min(self.seasonal_harmonics, int(per_year / 2)),
        )
        priors = self.auto_priors.of(records.catch, per_year) | {"bmsy_over_k": self.bmsy_over_k}
        priors |= {name: prior for name, prior in self.priors if name in priors and prior != "auto"}
        gamma2 = RESERVE_PRIOR if self.priors.gamma2 == "auto" else self.priors.gamma2
        return Fit(data, priors, gamma2, self.priors.known_q, self.priors.q == "uniform")

    def idle_keys(self) -> dict[str, str]:
        """The keys that have no effect on this run, and why."""
        replaced = [name for name, _ in self.auto_priors if getattr(self.priors, name) != "auto"]
        idle = {f"auto_priors.{name}": f"priors.{name} is given" for name in replaced}
        if self.data is None:
            idle["missing_catch"] = "simulated data have no gaps"
            has_reserve = self.simulation.reserve_after is not None
        else:
            idle["simulation"] = "there are data; use priors to say what is known of them"
            has_reserve = "reserve" in self.data.contents
        if not has_reserve:
            reason = "there is no reserve; it comes from the data's column reserve, or simulation.reserve_after"
            idle |= {f"{group}.gamma{which}": reason for group in ("priors", "simulation") for which in (1, 2)}
        if (self.periods_per_year or self.records().calendar.periods_per_year or 1) < 2:
            idle |= dict.fromkeys(("seasonal_harmonics", "simulation.season"), "periods_per_year is under 2")
        return idle

    def unused_keys(self) -> set[str]:
        return set(self.idle_keys())

    @model_validator(mode="after")
    def _can_be_fitted(self) -> Self:
        if self.data is None and self.indices is not None:
            raise InputError(Problem("indices need the catches too; give those as data", "indices"))
        records = self.records()
        refuse(self._key_problems(records))
        refuse(self._data_problems(self.fit(records).data))
        return self

    def _key_problems(self, records: Records) -> Iterator[Problem]:
        known = list(records.indices["series"].unique())
        for key, names in (("leave_out", self.leave_out), ("priors.known_q", self.priors.known_q)):
            for name in names:
                if name not in known:
                    yield Problem(f"there is no series '{name}'; {suggestion(name, known)}", key)
        from_dates = records.calendar.dated and records.calendar.periods_per_year
        if from_dates and self.periods_per_year and abs(self.periods_per_year / from_dates - 1) > 0.05:
            yield Problem(f"the dates give {from_dates:.3g} periods a year; remove this key", "periods_per_year")
        peak = self.bmsy_over_k
        given = [peak] if isinstance(peak, float) else [value for name, value in peak if name != "log_sd"]
        if min(given) < PEAK_RANGE[0] or max(given) > PEAK_RANGE[1]:
            yield Problem("it must be from {} to {}".format(*PEAK_RANGE), "bmsy_over_k")
        if self.projection.catches == []:
            yield Problem("give at least one catch, or auto", "projection.catches")

    def _data_problems(self, data: Observations) -> Iterator[Problem]:
        key = "data" if self.indices is None else "indices"
        if len(data.index) < FEWEST_INDICES:
            message = (
                f"there are {count(len(data.index), 'value')} of any index to fit, and a fit needs {FEWEST_INDICES}"
            )
            yield Problem(message, "leave_out" if self.leave_out else key)
            return
        for name, values in zip(data.names, np.bincount(data.series), strict=True):
            if values < FEWEST_VALUES:
                yield Problem(f"series '{name}' has one value, which shows no trend; add it to leave_out", key)
        if self.data is None or "reserve" not in self.data.contents:
            return
        remedy = "so its effect cannot be estimated; give periods on both sides, or remove the column"
        with_reserve = pd.Series(data.reserve[data.period]).groupby(data.series).mean()
        if data.reserve.all() or not data.reserve.any():
            side = "without" if data.reserve.all() else "with"
            yield self.data.problem(f"there is no period {side} the reserve, {remedy}", column="reserve")
        elif not with_reserve.between(0, 1, inclusive="neither").any():
            message = f"no index has values both with and without the reserve, {remedy}"
            yield self.data.problem(message, column="reserve")
