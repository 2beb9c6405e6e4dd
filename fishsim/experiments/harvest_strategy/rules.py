"""The stage that advises: each kind of rule as a function from what is known to a catch in tonnes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Real

import numpy as np

from fishsim.experiments.harvest_strategy.config import HarvestConfig
from fishsim.experiments.harvest_strategy.rule_keys import Rule
from fishsim.experiments.harvest_strategy.start import INDEX_YEARS, Start
from fishsim.fisheries import control_rules, dbsra
from fishsim.fisheries.age_structured import FEMALE
from fishsim.fisheries.catch_curve import CatchCurve
from fishsim.fisheries.dbsra_inputs import NATURAL_MORTALITY
from fishsim.plugin import InputError, Problem, PythonCode, Streams


@dataclass(frozen=True)
class Known:
    """What the managers of many replicates know at the start of a year. Every array's first axis is the replicate."""

    year: int
    error: np.ndarray
    """The assessment's numbers over the true ones. A rule uses it only to scale the truth to the estimate."""
    true_biomass: np.ndarray
    true_depletion: np.ndarray
    true_curve: CatchCurve
    index: np.ndarray
    """Up to this year. Axes: replicate, year."""
    catches: np.ndarray
    """Up to last year, from the start of the record. Axes: replicate, year."""
    last_advice: np.ndarray

    @property
    def depletion(self) -> np.ndarray:
        return self.error * self.true_depletion

    def catch_at(self, rate: float | np.ndarray) -> np.ndarray:
        return self.error * self.true_curve.catch(rate)


@dataclass(frozen=True)
class Observed:
    """What a user's own rule is given: one replicate, at the start of one year. Catches and biomass are tonnes."""

    year: int
    biomass: float
    """Total biomass, as the assessment estimates it."""
    depletion: float
    """Spawning output over the unfished, as estimated."""
    index: np.ndarray
    """The index, oldest first and up to this year."""
    catches: np.ndarray
    """Oldest first, and up to last year."""
    last_advice: float
    f_msy: float
    msy: float
    catch_at: Callable[[float], float]
    """The catch that an F would take from the estimated stock."""


@dataclass
class Adviser:
    """One rule, for a block of replicates. Each kind of rule is the method of its name, behind an underscore."""

    name: str
    rule: Rule
    config: HarvestConfig
    start: Start
    replicates: Sequence[int]
    streams: Streams
    _aim: np.ndarray = field(init=False)
    """What the rule last advised, before any cap on its change."""

    @property
    def interval(self) -> int:
        return self.rule.interval or self.config.interval

    def advise(self, known: Known) -> tuple[np.ndarray, np.ndarray]:
        """This year's advice, and where the rule failed to give any, so that the last stands. Axis: replicate."""
        since = (known.year - self.start.year) % self.interval
        if since == 0:
            fresh = getattr(self, f"_{self.rule.rule}")(known)
            failed = np.isnan(fresh)
            self._aim = np.where(failed, known.last_advice, fresh)
            advice = self._aim
        else:
            # Between assessments the advice stands, except that a P* buffer tightens as the last one ages.
            failed = np.zeros(len(known.error), bool)
            aged = self._buffer(known.year) / self._buffer(known.year - since) if self.rule.p_star else 1
            advice = self._aim * aged
        if self.rule.max_change is not None:
            advice = control_rules.limit_change(advice, known.last_advice, self.rule.max_change)
        return advice, failed

    def _buffer(self, year: int) -> float:
        rule = self.rule
        if rule.p_star is None:
            return rule.buffer
        since = (year - self.start.year) % self.interval if rule.assessed_in is None else year - rule.assessed_in
        return control_rules.p_star_buffer(rule.p_star, rule.sigma, since)

    @cached_property
    def _target_rate(self) -> float:
        return self.start.target_rate(self.rule) or 0.0

    def _constant_f(self, known: Known) -> np.ndarray:
        return known.catch_at(self._target_rate)

    def _constant_catch(self, known: Known) -> np.ndarray:
        multiple = self.rule.catch_over_msy
        catch = self.rule.catch if multiple is None else multiple * self.start.at_msy.catch
        return np.full(len(known.error), catch, float)

    def _ramp(self, known: Known) -> np.ndarray:
        share = control_rules.ramp(known.depletion, self.rule.threshold, self.rule.cutoff) * self._buffer(known.year)
        if self.rule.applies_to == "f":
            return known.catch_at(share * self._target_rate)
        return share * known.catch_at(self._target_rate)

    def _index_slope(self, known: Known) -> np.ndarray:
        return known.last_advice * control_rules.index_slope(known.index[:, -self.rule.slope_years :], self.rule.gain)

    def _ices_rb(self, known: Known) -> np.ndarray:
        # The trigger is set once, from the index up to the first advice. If it followed a falling stock, b could not.
        lowest = known.index[:, : INDEX_YEARS + 1].min(axis=1)
        return known.last_advice * control_rules.ices_rb(known.index, lowest, self.rule.multiplier)

    def _dbsra(self, known: Known) -> np.ndarray:
        """NaN where too few draws are accepted."""
        limits, depletion = np.full(len(known.error), np.nan), known.depletion
        for row, draws in enumerate(self._dbsra_draws):
            found = draws.fit(known.catches[row], self.config.dbsra.fixed_depletion or depletion[row])
            if np.mean(found.outcome == dbsra.ACCEPTED) >= dbsra.LEAST_ACCEPTED:
                limits[row] = control_rules.median_limit(found)
        return limits * self._buffer(known.year)

    @cached_property
    def _dbsra_draws(self) -> list[control_rules.DbsraRule]:
        priors, biology = self.config.dbsra, self.start.fishery.biology
        own: dict[str, object] = {}
        if priors.natural_mortality is None:
            mortality = np.average(
                biology.natural_mortality[FEMALE], weights=biology.unfished[FEMALE] * biology.fecundity
            )
            own["natural_mortality"] = NATURAL_MORTALITY.model_copy(update={"median": float(mortality)})
        if priors.age_at_maturity is None:
            # A report gives no age at maturity: this is the first at which a kilogram spawns half of the most it will.
            per_kilogram = biology.fecundity / np.maximum(biology.weight[FEMALE], 1e-12)
            own["age_at_maturity"] = int(np.argmax(per_kilogram >= per_kilogram.max() / 2))
        priors = priors.model_copy(update=own)
        return [priors.rule(self.streams.generator("dbsra", replicate)) for replicate in self.replicates]

    @cached_property
    def _own_function(self) -> Callable[[Observed], object]:
        assert self.rule.function is not None and self.config.own_rules is not None
        return PythonCode.load(self.config.own_rules, self.rule.function)

    def _function(self, known: Known) -> np.ndarray:
        advice = np.empty(len(known.error))
        for row, replicate in enumerate(self.replicates):
            try:
                answer = self._own_function(self._observed(known, row))
            except Exception as error:  # the user's code may raise anything
                raise self._fault(f"raised {type(error).__name__}: {error}", known, replicate) from error
            if isinstance(answer, np.ndarray) and answer.ndim == 0:
                answer = answer.item()
            if isinstance(answer, bool) or not isinstance(answer, Real) or not 0 <= float(answer) < math.inf:
                raise self._fault(f"returned {answer!r:.60}, but advice is tonnes, from 0 up", known, replicate)
            advice[row] = answer
        return advice

    def _observed(self, known: Known, row: int) -> Observed:
        error, curve = float(known.error[row]), known.true_curve

        def catch_at(rate: float) -> float:
            if not 0 <= rate <= curve.highest_rate:
                raise ValueError(f"catch_at takes an F from 0 to {curve.highest_rate:g}, not {rate:g}")
            return error * curve.catch_of_one(row, rate)

        return Observed(
            year=known.year,
            biomass=error * float(known.true_biomass[row]),
            depletion=error * float(known.true_depletion[row]),
            index=known.index[row].copy(),
            catches=known.catches[row].copy(),
            last_advice=float(known.last_advice[row]),
            f_msy=self.start.fishery.rate_at_msy,
            msy=float(self.start.at_msy.catch),
            catch_at=catch_at,
        )

    def _fault(self, what: str, known: Known, replicate: int) -> InputError:
        message = f"in year {known.year} of replicate {replicate}, your function {what}"
        return InputError(Problem(message, f"rules.{self.name}.function"))
