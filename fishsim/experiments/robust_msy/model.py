"""The sex-specific catch multiple survey analysis of Appendix A, in CasADi symbols. Vectors run over the years."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import casadi
import numpy as np
import pandas as pd
from casadi import SX, exp, log, sum1

from fishsim.experiments.robust_msy.config import RATIO_YEARS, RobustMsyConfig
from fishsim.experiments.robust_msy.likelihood import Series, Spread, catchability_of, normal_misfit
from fishsim.experiments.robust_msy.observations import (
    Survey,
    catches_of,
    fished_years,
    years_by_sex,
    years_of_ratio_penalty,
)
from fishsim.experiments.robust_msy.yields import YieldCurve
from fishsim.fisheries.equilibrium import Quantity, exploitation_rate

SEXES = {"female": ["female"], "male": ["male"], "both": ["female", "male"]}


class Parameters(NamedTuple):
    """What is estimated. Recruits stand in for their deviations δ: the same model, and a far better conditioned one."""

    log_alpha: Quantity
    crowding: Quantity
    """β times the typical catch, so that the fit is the same in any unit."""
    log_recruitment_sd: Quantity
    log_first_adults: Quantity
    log_recruits: Quantity
    log_f_female: Quantity
    log_f_male: Quantity


class States:
    """Positive quantities that follow from the parameters, each given a symbol for its log and an equation.

    To the solver they are variables tied by those equations. Each year then touches only the next, so the Hessian is
    sparse.
    """

    def __init__(self) -> None:
        self.symbols: list[SX] = []
        self.equations: list[SX] = []

    def tie(self, log_symbols: SX, values: SX) -> None:
        """Each value may depend on the states before its own."""
        self.symbols += casadi.vertsplit(log_symbols)
        self.equations += casadi.vertsplit(log(values))

    def add(self, value: SX) -> SX:
        log_symbol = SX.sym("state")
        self.tie(log_symbol, value)
        return exp(log_symbol)

    @cached_property
    def solved(self) -> SX:
        """Every state in terms of the parameters alone."""
        return casadi.vertcat(*casadi.substitute_inplace(self.symbols, self.equations, [], False)[0])

    def eliminate(self, expression: SX) -> SX:
        return casadi.substitute(expression, casadi.vertcat(*self.symbols), self.solved)


@dataclass(frozen=True)
class Sex:
    """One sex through the years."""

    config: RobustMsyConfig
    f: SX
    recruits: SX
    """One year longer than the rest, if a survey has seen the next year's."""
    first_adults: SX
    states: States

    @property
    def recruit_mortality(self) -> float:
        return self.config.recruit_natural_mortality or self.config.natural_mortality

    @cached_property
    def recruit_f(self) -> SX:
        return self.config.partial_recruitment * self.f

    @cached_property
    def fished_recruits(self) -> SX:
        """Without the next year's."""
        return self.recruits[: self.f.numel()]

    def adult_survival(self, share_of_year: float) -> SX:
        return exp(-share_of_year * (self.config.natural_mortality + self.f))

    def recruits_left(self, share_of_year: float) -> SX:
        return self.fished_recruits * exp(-share_of_year * (self.recruit_mortality + self.recruit_f))

    @cached_property
    def adults(self) -> SX:
        """A1: N_y+1 = N_y·e^−(M + F) + R_y·e^−(M + ηF)."""
        surviving, maturing = self.adult_survival(1), self.recruits_left(1)
        log_later = SX.sym("log_adults", self.f.numel() - 1)
        adults = casadi.vertcat(self.first_adults, exp(log_later))
        self.states.tie(log_later, (adults * surviving + maturing)[:-1])
        return adults

    def spawners(self) -> SX:
        """A2."""
        return self.adults * self.adult_survival(self.config.spawning_time)

    def catch(self) -> SX:
        """A3, with the recreational catch in it."""
        of_adults = exploitation_rate(self.f, self.config.natural_mortality, casadi) * self.adults
        of_recruits = exploitation_rate(self.recruit_f, self.recruit_mortality, casadi) * self.fished_recruits
        return of_adults + of_recruits

    def seen_by(self, survey: Survey) -> SX:
        """A5 to A7, before catchability."""
        if survey.stage == "recruits":
            return self.recruits[1:] if survey.timing else self.recruits
        if survey.timing:
            return self.adults * self.adult_survival(survey.timing) + self.recruits_left(survey.timing)
        return self.adults


class Model:
    """The negative log-likelihood of one table, as a function of `parameters` and of `weights`.

    The weights are what a fit may tune from outside: the mean and SD of the F ratio, then each survey's SD.
    """

    def __init__(self, config: RobustMsyConfig, frame: pd.DataFrame) -> None:
        self.config = config
        self.years = pd.RangeIndex(frame["year"].min(), frame["year"].max() + 1)
        self.data, self.by_sex = frame.set_index("year"), years_by_sex(frame)
        self.catches = catches_of(frame).dropna(how="all")
        self.catches.loc[self.by_sex, "catch"] = np.nan  # the sexes already hold it
        self.typical_catch = float(self.catches.sum(axis=1).median())
        self.fished_years = fished_years(frame)

        sees_next_year = any(
            survey.stage == "recruits" and survey.timing and pd.notna(self.data[name].iloc[-1])
            for name, survey in config.surveys.items()
        )
        recruit_years = len(self.years) + 1 if sees_next_year else len(self.years)
        self.sizes = Parameters(1, 1, 1, 1, recruit_years, len(self.fished_years), len(self.fished_years))
        self.named = Parameters(*map(SX.sym, Parameters._fields, self.sizes))
        self.parameters = casadi.vertcat(*self.named)
        self.weights = SX.sym("weights", 2 + len(config.surveys))

        self.states = States()
        self.sexes = {
            "female": self._sex(config.female_share, self.named.log_f_female),
            "male": self._sex(1 - config.female_share, self.named.log_f_male),
        }
        self.f_ratios = exp(self.named.log_f_male - self.named.log_f_female)
        self.curve = YieldCurve.of(
            config,
            exp(self.named.log_alpha),
            self.named.crowding / self.typical_catch,
            exp(self.named.log_recruitment_sd),
            self.msy_ratio(self.f_ratios),
        )
        self.series = [*self._survey_series(), *self._catch_series()]
        self.misfit = sum(series.misfit() for series in self.series) + self._recruitment_misfit()
        self.misfit += self._ratio_misfit(years_of_ratio_penalty(frame))

    def msy_ratio(self, f_ratios: Quantity) -> Quantity:
        """Male over female F at MSY, from that of each fished year: symbols or numbers."""
        choice = self.config.msy_f_ratio
        if not isinstance(choice, str):
            return choice
        years = 1 if choice == "last_year" else min(RATIO_YEARS, len(self.fished_years))
        return sum(f_ratios[-back] for back in range(1, years + 1)) / years

    def positions(self, years: pd.Index) -> list[int]:
        return list((years - self.years[0]).tolist())

    def pack(self, values: Parameters) -> np.ndarray:
        """A parameter vector. One number serves for every year."""
        return np.concatenate([np.broadcast_to(value, size) for value, size in zip(values, self.sizes, strict=True)])

    def unpack(self, vector: np.ndarray) -> Parameters:
        return Parameters(*np.split(vector, np.cumsum(self.sizes)[:-1]))

    def history(self) -> dict[str, SX]:
        """The stock in each year of the data."""
        return {
            "recruits": exp(self.named.log_recruits[: len(self.years)]),
            **{f"{name}_adults": sex.adults for name, sex in self.sexes.items()},
            **{f"f_{name}": sex.f for name, sex in self.sexes.items()},
        }

    def mean_adults(self) -> SX:
        """Both sexes, over all years: the scale of the stock."""
        return sum1(self.sexes["female"].adults + self.sexes["male"].adults) / len(self.years)

    def mean_spawners(self) -> SX:
        return sum1(self.sexes["female"].spawners() + self.sexes["male"].spawners()) / len(self.years)

    def function(self, *expressions: SX) -> casadi.Function:
        """Of the parameters and the weights."""
        return casadi.Function("model", [self.parameters, self.weights], list(map(self.states.eliminate, expressions)))

    def _sex(self, share: float, log_f: SX) -> Sex:
        """Years after the last catch keep its F."""
        last_fished = len(self.fished_years) - 1
        positions = [min(position, last_fished) for position in range(len(self.years))]
        f = exp(log_f)[positions]
        recruits, adults = share * exp(self.named.log_recruits), share * exp(self.named.log_first_adults)
        return Sex(self.config, f, recruits, adults, self.states)

    def _survey_series(self) -> Iterator[Series]:
        for index, (name, survey) in enumerate(self.config.surveys.items()):
            observed = self.data[name].dropna()
            positions = self.positions(observed.index)
            seen = sum(self.sexes[sex].seen_by(survey)[positions] for sex in SEXES[survey.sex])
            lognormal = survey.error == "lognormal"
            spread = Spread.of(self.data.loc[observed.index], survey.cv_column, survey.sd, lognormal)
            if survey.catchability:
                catchability = SX(survey.catchability)
            else:
                catchability = self.states.add(catchability_of(observed, seen, spread))
            yield Series(name, observed, catchability * seen, catchability, self.weights[2 + index], spread, lognormal)

    def _catch_series(self) -> Iterator[Series]:
        config = self.config
        reported = SX(1 / (1 + config.recreational_share))
        catches = {name: sex.catch() for name, sex in self.sexes.items()}
        for name, sexes in {"catch": "both", "catch_female": "female", "catch_male": "male"}.items():
            observed = self.catches[name].dropna()
            if observed.empty:
                continue
            caught = sum(catches[sex][self.positions(observed.index)] for sex in SEXES[sexes])
            spread = Spread.of(self.data.loc[observed.index], config.catch_cv_column, config.catch_sd, lognormal=True)
            yield Series(name, observed, reported * caught, reported, SX(spread.typical), spread, lognormal=True)

    def _recruitment_misfit(self) -> SX:
        """A12, where δ is the log of recruits over the Ricker median α·SP_f·e^−β(SP_f + SP_m)."""
        stock, log_recruits = self.curve.stock, self.named.log_recruits[1:]
        females, males = (sex.spawners()[: log_recruits.numel()] for sex in self.sexes.values())
        log_median = self.named.log_alpha + log(females) - stock.beta * (females + males)
        return normal_misfit(log_recruits - log_median, stock.recruitment_sd)

    def _ratio_misfit(self, years: pd.Index) -> SX:
        """A13."""
        positions = self.positions(years)
        return normal_misfit(self.f_ratios[positions] - self.weights[0], self.weights[1]) if positions else 0
